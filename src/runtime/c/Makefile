# Builds ./simulate with gcc or clang. For a program that runs on other processors too: make ARCH=
# make mpi builds ./simulate-mpi, for mpirun or srun.
include flags.mk

# Its argument, if the compiler can build a program with it.
accepted = $(shell echo 'int main(void) { return 0; }' | $(CC) $(1) -x c - -o /dev/null 2>/dev/null && echo $(1))
ARCH := $(call accepted,-march=native)
OPENMP := $(shell sh openmp.sh $(CC) $(CFLAGS) $(LDFLAGS))
OPENMP_CFLAGS = $(filter-out -L% -l% -Wl%,$(OPENMP))
WARNINGS = -Wall -Wextra
MPICC ?= mpicc

simulate: kernel.o $(HOST)
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(OPENMP) -lm
	$(if $(OPENMP),,@echo "note: $(CC) has no OpenMP, so ./simulate runs on one thread. Install libomp, or name gcc in CC.")
	$(if $(ARCH)$(filter-out file,$(origin ARCH)),,@echo "note: $(CC) refuses -march=native, so ./simulate may use narrower vectors. Give other flags in ARCH.")

kernel.o: kernel.c
	$(CC) $(KERNEL_FLAGS) $(ARCH) $(OPENMP_CFLAGS) $(WARNINGS) $(CFLAGS) -c -o $@ $<

$(HOST): %.o: %.c $(wildcard *.h)
	$(CC) $(HOST_FLAGS) $(ARCH) $(OPENMP_CFLAGS) $(WARNINGS) $(CFLAGS) -c -o $@ $<

MPI_HOST = $(patsubst %.o,%.mpi.o,$(HOST) $(RANKS))

mpi: simulate-mpi

simulate-mpi: kernel.mpi.o $(MPI_HOST)
	$(MPICC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(OPENMP) -lm

kernel.mpi.o: kernel.c | has-mpi
	$(MPICC) -DCS_RANKS $(KERNEL_FLAGS) $(ARCH) $(WARNINGS) $(CFLAGS) -c -o $@ $<

$(MPI_HOST): %.mpi.o: %.c $(wildcard *.h) | has-mpi
	$(MPICC) -DCS_RANKS $(HOST_FLAGS) $(ARCH) $(OPENMP_CFLAGS) $(WARNINGS) $(CFLAGS) -c -o $@ $<

has-mpi:
	@echo '#include <mpi.h>' | $(MPICC) $(CFLAGS) -E -x c - >/dev/null 2>&1 || { \
	  echo "error: $(MPICC) cannot build MPI programs" >&2; \
	  echo "  = Load your cluster's MPI module, or install Open MPI (Debian: apt install openmpi-bin libopenmpi-dev)." >&2; \
	  exit 1; }

clean:
	rm -f simulate simulate-mpi kernel.o kernel.mpi.o $(HOST) $(MPI_HOST)

.PHONY: clean has-mpi mpi
