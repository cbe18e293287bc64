// The device, through CUDA's runtime.
#include "device.h"

#include <cuda_runtime.h>
#include <stdlib.h>
#include <string.h>

#include "support.h"

#define WARP 32

// From kernel.cu.
cudaError_t cs_launch(double *cells, double *scratch, unsigned tiles);

static void *stores[2];
static size_t most_pitch;

static void check(cudaError_t error, const char *action) {
  if (error == cudaSuccess) return;
  const char *remedy = "Check that the driver and the GPU suit this version of nvcc.";
  if (error == cudaErrorMemoryAllocation) remedy = "Take less of the device's memory with CELLSTEP_DEVICE_MEMORY.";
  if (error == cudaErrorLaunchTimeout) remedy = "A GPU that drives a display ends long launches. Use another device, or c.";
  die(FAILED, remedy, "CUDA cannot %s: %s (%s)", action, cudaGetErrorString(error), cudaGetErrorName(error));
}

static struct cudaDeviceProp properties_of(int index) {
  struct cudaDeviceProp properties;
  check(cudaGetDeviceProperties(&properties, index), "describe a device");
  return properties;
}

static int chosen_index(void) {
  int count = 0;
  cudaError_t error = cudaGetDeviceCount(&count);
  if (error != cudaSuccess || count == 0) {
    die(FAILED, "It needs an NVIDIA GPU and its driver (Debian: apt install nvidia-driver). Without one, use opencl or c.",
        "CUDA finds no device: %s", error == cudaSuccess ? "none is installed" : cudaGetErrorString(error));
  }
  struct cudaDeviceProp *all = ALLOCATE(struct cudaDeviceProp, count);
  char **names = ALLOCATE(char *, count);
  for (int i = 0; i < count; i++) {
    all[i] = properties_of(i);
    names[i] = all[i].name;
  }
  int index = choose_device(names, count, 0);
  free(names);
  free(all);
  return index;
}

Device device_open(void) {
  static struct cudaDeviceProp chosen;
  int index = chosen_index();
  chosen = properties_of(index);
  if (cs_members > 1 && chosen.major < 7) {
    die(FAILED, "Leave out --split, or use another device.", "--split needs compute capability 7.0, and %s has %d.%d", chosen.name,
        chosen.major, chosen.minor);
  }
  most_pitch = chosen.memPitch;
  check(cudaSetDevice(index), "use the device");
  size_t available, total;
  check(cudaMemGetInfo(&available, &total), "measure the device's memory");
  size_t threads = (size_t)chosen.multiProcessorCount * (size_t)chosen.maxThreadsPerMultiProcessor;
  // The rest is for the threads' stacks.
  return (Device){chosen.name, WARP, threads / (size_t)cs_members, 0.7 * (double)available};
}

void device_allocate(Store store, size_t bytes) {
  check(cudaMalloc(&stores[store], bytes), "allocate the workspace");
  check(cudaMemset(stores[store], 0, bytes), "clear the workspace");
}

void device_free(Store store) { check(cudaFree(stores[store]), "free the workspace"); }

// cudaMemcpy2D refuses a pitch above the device's limit, which is 2 GiB. Few tiles of that size fit, so each goes alone.
static cudaError_t copy_rows(void *to, size_t to_pitch, const void *from, size_t from_pitch, size_t width, size_t rows,
                             enum cudaMemcpyKind kind) {
  if (to_pitch <= most_pitch && from_pitch <= most_pitch) return cudaMemcpy2D(to, to_pitch, from, from_pitch, width, rows, kind);
  cudaError_t error = cudaSuccess;
  for (size_t row = 0; row < rows && error == cudaSuccess; row++) {
    error = cudaMemcpy((char *)to + row * to_pitch, (const char *)from + row * from_pitch, width, kind);
  }
  return error;
}

static char *corner_of(Rectangle a) { return (char *)stores[a.store] + a.first_tile * a.pitch + a.offset; }

void device_write(Rectangle a) {
  check(copy_rows(corner_of(a), a.pitch, a.host, a.host_pitch, a.width, a.tiles, cudaMemcpyHostToDevice), "copy to the device");
}

void device_read(Rectangle a) {
  check(copy_rows(a.host, a.host_pitch, corner_of(a), a.pitch, a.width, a.tiles, cudaMemcpyDeviceToHost), "copy from the device");
}

void device_advance(size_t first, size_t tiles) {
  double *cells = (double *)stores[CELLS] + first * WARP * cs_cell_size;
  check(cs_launch(cells, stores[SCRATCH], (unsigned)tiles), "launch the kernel");
  check(cudaDeviceSynchronize(), "run the kernel");
}
