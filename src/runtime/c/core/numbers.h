// Prints a double with the fewest digits that read back exactly, in JavaScript's format.
#ifndef NUMBERS_H
#define NUMBERS_H

// The most bytes that write_number touches.
#define NUMBER_BYTES 25

// Call once, before any number is written.
void prepare_numbers(void);

// Returns the end of the text, which has no terminator.
char *write_number(char *out, double x);

#endif
