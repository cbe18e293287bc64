// As much of CUDA as generated programs use, on the CPU. Each thread of a block is a real thread; blocks run in turn.
// EMULATED_GPUS lists the devices' compute capabilities, like "61,86". EMULATED_PITCH lowers the largest pitch. With
// EMULATED_TIMEOUT, the driver ends every launch.
#ifndef EMULATED_CUDA_H
#define EMULATED_CUDA_H

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

typedef enum {
  cudaSuccess,
  cudaErrorInvalidValue,
  cudaErrorMemoryAllocation,
  cudaErrorInvalidPitchValue,
  cudaErrorLaunchTimeout
} cudaError_t;
enum cudaMemcpyKind { cudaMemcpyHostToDevice = 1, cudaMemcpyDeviceToHost };
struct cudaDeviceProp {
  char name[256];
  int multiProcessorCount, maxThreadsPerMultiProcessor, major, minor;
  size_t memPitch;
};

#ifndef __cplusplus
static inline const char *cudaGetErrorName(cudaError_t error) {
  return (const char *[]){"cudaSuccess", "cudaErrorInvalidValue", "cudaErrorMemoryAllocation", "cudaErrorInvalidPitchValue",
                          "cudaErrorLaunchTimeout"}[error];
}
static inline const char *cudaGetErrorString(cudaError_t error) {
  return (const char *[]){"no error", "invalid argument", "out of memory", "invalid pitch argument",
                          "the launch timed out and was terminated"}[error];
}

// The two latest allocations.
static char *emulated_starts[2];
static size_t emulated_lengths[2], emulated_count;

// 0 past the last device. As on a real machine, an empty CUDA_VISIBLE_DEVICES hides them all.
static inline int emulated_capability(int index) {
  char *visible = getenv("CUDA_VISIBLE_DEVICES"), *list = getenv("EMULATED_GPUS") ?: "75";
  while (index-- > 0) list = strchr(list, ',') ? strchr(list, ',') + 1 : "";
  return visible && !*visible ? 0 : atoi(list);
}
static inline size_t emulated_pitch(void) { return (size_t)atol(getenv("EMULATED_PITCH") ?: "2147483647"); }

static inline cudaError_t cudaGetDeviceCount(int *count) {
  for (*count = 0; emulated_capability(*count);) ++*count;
  return cudaSuccess;
}
static inline cudaError_t cudaSetDevice(int index) { return emulated_capability(index) ? cudaSuccess : cudaErrorInvalidValue; }
static inline cudaError_t cudaGetDeviceProperties(struct cudaDeviceProp *properties, int index) {
  const int capability = emulated_capability(index);
  *properties = (struct cudaDeviceProp){"Emulated GPU", 2, 128, capability / 10, capability % 10, emulated_pitch()};
  return cudaSetDevice(index);
}
static inline cudaError_t cudaMemGetInfo(size_t *available, size_t *total) {
  *available = *total = (size_t)1 << 30;
  return cudaSuccess;
}
// New memory is full of NaN.
static inline cudaError_t cudaMalloc(void **start, size_t length) {
  const size_t n = emulated_count++ % 2;
  if (!(*start = emulated_starts[n] = malloc(emulated_lengths[n] = length))) return cudaErrorMemoryAllocation;
  memset(*start, 0xff, length);
  return cudaSuccess;
}
static inline cudaError_t cudaFree(void *start) {
  free(start);
  return cudaSuccess;
}
static inline int emulated_holds(const char *start, size_t length) {
  for (int n = 0; n < 2; n++) {
    if (start >= emulated_starts[n] && start + length <= emulated_starts[n] + emulated_lengths[n]) return 1;
  }
  return 0;
}
static inline cudaError_t cudaMemset(void *start, int byte, size_t length) {
  if (!emulated_holds(start, length)) return cudaErrorInvalidValue;
  memset(start, byte, length);
  return cudaSuccess;
}
static inline cudaError_t cudaMemcpy(void *to, const void *from, size_t length, enum cudaMemcpyKind kind) {
  if (!emulated_holds(kind == cudaMemcpyHostToDevice ? to : from, length)) return cudaErrorInvalidValue;
  memcpy(to, from, length);
  return cudaSuccess;
}
static inline cudaError_t cudaMemcpy2D(void *to, size_t to_pitch, const void *from, size_t from_pitch, size_t width,
                                       size_t height, enum cudaMemcpyKind kind) {
  if (width > to_pitch || width > from_pitch) return cudaErrorInvalidValue;
  if (to_pitch > emulated_pitch() || from_pitch > emulated_pitch()) return cudaErrorInvalidPitchValue;
  for (size_t row = 0; row < height; row++) {
    if (cudaMemcpy((char *)to + row * to_pitch, (const char *)from + row * from_pitch, width, kind)) return cudaErrorInvalidValue;
  }
  return cudaSuccess;
}
static inline cudaError_t cudaDeviceSynchronize(void) { return getenv("EMULATED_TIMEOUT") ? cudaErrorLaunchTimeout : cudaSuccess; }

#else
#define __global__
#define __device__
// One copy serves, since one block runs at a time.
#define __shared__
#define __forceinline__ inline
#define __launch_bounds__(threads)
#include <math.h>
// After the system's headers, which use this word themselves.
#define __noinline__ __attribute__((noinline))

struct dim3 {
  unsigned x;
  constexpr dim3(unsigned count = 1) : x(count) {}
};
static thread_local dim3 threadIdx, blockIdx;

// The end of a block has a barrier of its own, so a thread that misses one of the kernel's hangs the test.
static pthread_barrier_t emulated_barrier, emulated_block_end;
static inline void __barrier_sync(unsigned) { pthread_barrier_wait(&emulated_barrier); }

// Only the form for C, which every toolkit has.
inline cudaError_t cudaLaunchKernel(const void *entry, dim3 grid, dim3 block, void **arguments, size_t, int) {
  typedef double *Argument;
  const auto kernel = (void (*)(Argument, Argument))entry;
  if (grid.x == 0 || block.x == 0 || block.x > 1024) return cudaErrorInvalidValue;
  struct Thread {
    pthread_t id;
    void (*kernel)(Argument, Argument);
    Argument cells, scratch;
    unsigned index, blocks;
  } threads[1024];
  const auto run = [](void *given) -> void * {
    const Thread *own = (Thread *)given;
    threadIdx = own->index;
    for (blockIdx = 0; blockIdx.x < own->blocks; blockIdx.x++) {
      own->kernel(own->cells, own->scratch);
      pthread_barrier_wait(&emulated_block_end);
    }
    return NULL;
  };
  pthread_barrier_init(&emulated_barrier, NULL, block.x);
  pthread_barrier_init(&emulated_block_end, NULL, block.x);
  for (unsigned i = 0; i < block.x; i++) {
    threads[i] = {{}, kernel, *(Argument *)arguments[0], *(Argument *)arguments[1], i, grid.x};
    if (pthread_create(&threads[i].id, NULL, run, &threads[i])) abort();
  }
  for (unsigned i = 0; i < block.x; i++) pthread_join(threads[i].id, NULL);
  pthread_barrier_destroy(&emulated_barrier);
  pthread_barrier_destroy(&emulated_block_end);
  return cudaSuccess;
}
#endif

#endif
