// The device, through OpenCL 1.2.
#include "device.h"

#define CL_TARGET_OPENCL_VERSION 120
#ifdef __APPLE__
#include <OpenCL/opencl.h>
#else
#include <CL/cl.h>
#endif
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "model.h"
#include "support.h"

// On a CPU a cell keeps its cache lines to itself. Groups of one also leave the compiler no work-items to vectorise.
#ifndef CPU_TILE
#define CPU_TILE 1
#endif
#define MOST_DEVICES 64
#define NAME_BYTES 1024
#define INSTALL "Install your GPU's OpenCL driver, or PoCL to run on the CPU (Debian: apt install pocl-opencl-icd)."

static cl_device_id device;
static cl_context context;
static cl_command_queue queue;
static cl_program program;
static cl_kernel kernel;
static cl_mem buffers[4]; // the kernel's first arguments: the two stores, and the two pools of tables
static size_t tile;

static void check(cl_int error, const char *action) {
  if (error == CL_SUCCESS) return;
  bool full = error == CL_MEM_OBJECT_ALLOCATION_FAILURE || error == CL_OUT_OF_RESOURCES ||
              error == CL_OUT_OF_HOST_MEMORY || error == CL_INVALID_BUFFER_SIZE;
  die(FAILED, full ? "Take less of the device's memory with CELLSTEP_DEVICE_MEMORY." : "Try another --device.",
      "OpenCL cannot %s: %s (error %d)", action, full ? "out of resources" : "the driver refuses", error);
}

#define ASK(id, what, answer) check(clGetDeviceInfo(id, what, sizeof answer, &answer, NULL), "tell " #what)

static bool has_doubles(cl_device_id id) {
  cl_device_fp_config config = 0;
  // An older device without them does not know the question.
  return clGetDeviceInfo(id, CL_DEVICE_DOUBLE_FP_CONFIG, sizeof config, &config, NULL) == CL_SUCCESS && config != 0;
}

static bool is_cpu(cl_device_id id) {
  cl_device_type type;
  ASK(id, CL_DEVICE_TYPE, type);
  return type & CL_DEVICE_TYPE_CPU;
}

static int list_devices(cl_device_id *ids) {
  cl_platform_id platforms[MOST_DEVICES];
  cl_uint platform_count = 0, count = 0;
  cl_int error = clGetPlatformIDs(MOST_DEVICES, platforms, &platform_count);
  if (error != CL_SUCCESS || platform_count == 0) die(FAILED, INSTALL, "OpenCL finds no driver (error %d)", error);
  for (cl_uint i = 0; i < platform_count && i < MOST_DEVICES && count < MOST_DEVICES; i++) {
    cl_uint found, room = MOST_DEVICES - count;
    // A driver whose hardware is absent fails here, and must not hide the others.
    error = clGetDeviceIDs(platforms[i], CL_DEVICE_TYPE_ALL, room, ids + count, &found);
    if (error == CL_SUCCESS) count += found < room ? found : room;
  }
  if (count == 0) die(FAILED, INSTALL, "OpenCL finds no device (error %d)", error);
  return (int)count;
}

static int merit(cl_device_id id) { return has_doubles(id) ? 2 - is_cpu(id) : 0; }

// Sets the device, and returns its name.
static const char *pick_device(void) {
  static char texts[MOST_DEVICES][NAME_BYTES];
  cl_device_id ids[MOST_DEVICES];
  char *names[MOST_DEVICES];
  int count = list_devices(ids), best = 0;
  for (int i = 0; i < count; i++) {
    ASK(ids[i], CL_DEVICE_NAME, texts[i]);
    names[i] = texts[i];
    if (merit(ids[i]) > merit(ids[best])) best = i;
  }
  int index = choose_device(names, count, best);
  device = ids[index];
  if (!has_doubles(device)) {
    die(FAILED, has_doubles(ids[best]) ? "Choose another --device." : INSTALL,
        "%s has no double precision (cl_khr_fp64)", names[index]);
  }
  return names[index];
}

static _Noreturn void report_build(const char *name) {
  size_t length;
  check(clGetProgramBuildInfo(program, device, CL_PROGRAM_BUILD_LOG, 0, NULL, &length), "give the compiler's log");
  char *text = ALLOCATE(char, length + 1);
  check(clGetProgramBuildInfo(program, device, CL_PROGRAM_BUILD_LOG, length, text, NULL), "give the compiler's log");
  text[length] = 0;
  const char *first = strstr(text, "error") ? strstr(text, "error") : text;
  die(FAILED, "Try another --device.", "%s cannot build the kernel: %.*s", name, (int)strcspn(first, "\n"), first);
}

static void build_kernel(const char *name) {
  cl_int error;
  const char *source = cs_source;
  program = clCreateProgramWithSource(context, 1, &source, NULL, &error);
  check(error, "take the kernel's source");
  char options[64];
  snprintf(options, sizeof options, "-w -cl-std=CL1.2 -DCS_TILE=%zu -DCS_CPU=%d", tile, is_cpu(device));
  error = clBuildProgram(program, 1, &device, options, NULL, NULL);
  if (error == CL_BUILD_PROGRAM_FAILURE) report_build(name);
  check(error, "build the kernel");
  kernel = clCreateKernel(program, "cs_kernel", &error);
  check(error, "find the kernel");
}

// The buffer is read-only if it has contents.
static void give_buffer(cl_uint argument, size_t length, const void *contents) {
  cl_int error;
  cl_mem_flags flags = contents ? CL_MEM_READ_ONLY | CL_MEM_COPY_HOST_PTR : CL_MEM_READ_WRITE;
  buffers[argument] = clCreateBuffer(context, flags, length, (void *)contents, &error);
  check(error, "allocate memory");
  check(clSetKernelArg(kernel, argument, sizeof(cl_mem), &buffers[argument]), "give the kernel its memory");
}

Device device_open(void) {
  const char *name = pick_device();
  cl_uint units;
  cl_ulong total, largest;
  size_t widest;
  ASK(device, CL_DEVICE_MAX_COMPUTE_UNITS, units);
  ASK(device, CL_DEVICE_GLOBAL_MEM_SIZE, total);
  ASK(device, CL_DEVICE_MAX_MEM_ALLOC_SIZE, largest);
  ASK(device, CL_DEVICE_MAX_WORK_GROUP_SIZE, widest);
  tile = is_cpu(device) ? CPU_TILE : widest < 64 ? widest : 64;
  cl_int error;
  context = clCreateContext(NULL, 1, &device, NULL, NULL, &error);
  check(error, "open the device");
  queue = clCreateCommandQueue(context, device, 0, &error);
  check(error, "make a queue");
  build_kernel(name);
  give_buffer(2, cs_reals.length, cs_reals.start);
  give_buffer(3, cs_ints.length, cs_ints.start);
  return (Device){name, tile, (size_t)units * (is_cpu(device) ? 64 : 2048), fmin((double)largest, 0.7 * (double)total)};
}

void device_allocate(Store store, size_t bytes) {
  const double zero = 0;
  give_buffer(store, bytes, NULL);
  check(clEnqueueFillBuffer(queue, buffers[store], &zero, sizeof zero, 0, bytes, 0, NULL, NULL), "clear the workspace");
}

void device_free(Store store) { check(clReleaseMemObject(buffers[store]), "free memory"); }

// The buffer, the corners on the device and on the host, the size, the pitches, and the host's memory.
#define RECTANGLE(a)                                                                                             \
  queue, buffers[a.store], CL_TRUE, (size_t[]){a.offset, a.first_tile, 0}, (size_t[]){0, 0, 0},                  \
      (size_t[]){a.width, a.tiles, 1}, a.pitch, 0, a.host_pitch, 0, a.host, 0, NULL, NULL

void device_write(Rectangle area) { check(clEnqueueWriteBufferRect(RECTANGLE(area)), "copy to the device"); }

void device_read(Rectangle area) { check(clEnqueueReadBufferRect(RECTANGLE(area)), "copy from the device"); }

void device_advance(size_t first, size_t tiles) {
  size_t lanes = tiles * tile;
  check(clSetKernelArg(kernel, 4, sizeof(cl_ulong), &(cl_ulong){first * tile}), "tell the kernel its cells");
  cl_event done;
  check(clEnqueueNDRangeKernel(queue, kernel, 1, NULL, &lanes, &tile, 0, NULL, &done), "launch the kernel");
  // Unlike clFinish, this fails if the kernel did.
  check(clWaitForEvents(1, &done), "run the kernel");
  check(clReleaseEvent(done), "release an event");
}
