// Errors, memory and the clock.
#ifndef SUPPORT_H
#define SUPPORT_H

#ifdef _WIN32
#error "this program needs POSIX: on Windows, build it in WSL, or compile the model for wasm or java"
#endif

#include <stdbool.h>
#include <stddef.h>

enum { FAILED = 1, WRONG_CALL = 2 };

// Whether a progress line stands on the terminal.
extern bool progress_shown;
void clear_progress(void);

// Prints an error, and a remedy unless it is NULL, and exits.
_Noreturn void die(int status, const char *remedy, const char *format, ...) __attribute__((format(printf, 3, 4)));
void caution(const char *remedy, const char *format, ...) __attribute__((format(printf, 2, 3)));

// Memory that is not cleared. Running out of it is an error.
void *reallocate(void *memory, size_t count, size_t size);
#define ALLOCATE(type, count) ((type *)reallocate(NULL, count, sizeof(type)))

// All of a file, with four zeros after it.
char *read_file(const char *path, size_t *length);

double seconds_now(void);
// Sleeps while there is nothing to do, the longer the more `naps` came just before.
void nap(long naps);

#endif
