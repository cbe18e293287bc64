// What scheduler.c needs of CUDA or OpenCL. A call that fails ends the program with a message.
//
// The device has two stores: the cells, and the scratch of the lanes in flight, which keeps nothing of a cell.
// Each is a row of tiles. Element i of a tile's lane l is its double number i * tile + l.
#ifndef DEVICE_H
#define DEVICE_H

#include "job.h"

// From the kernel: the lengths of a cell and of a lane's scratch. A workspace is the one and then the other.
extern const size_t cs_cell_size, cs_scratch_size;
extern const int cs_members;

typedef enum { CELLS, SCRATCH } Store;

// The same bytes of several tiles in a row. A pitch is the bytes from one tile to the next.
typedef struct {
  Store store;
  size_t first_tile, tiles, pitch;
  size_t offset, width;
  void *host;
  size_t host_pitch;
} Rectangle;

typedef struct {
  const char *name;
  size_t tile;       // lanes in a tile
  size_t most_lanes; // more would only wait their turn
  double bytes;      // free for the workspaces
} Device;

// choice.c

// From --device: a number, or a part of a name. Without it CELLSTEP_DEVICE decides.
extern const char *device_choice;
// The index of the device that is asked for, or else `usual`.
int choose_device(char *const *names, int count, int usual);

// device.c

// It stays open until the program ends.
Device device_open(void);
// The memory is zeroed.
void device_allocate(Store store, size_t bytes);
void device_write(Rectangle area);
void device_read(Rectangle area);
// Runs the kernel on some tiles of cells, with the first tiles of the scratch, and waits for it.
void device_advance(size_t first, size_t tiles);
void device_free(Store store);

#endif
