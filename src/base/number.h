/* Real numbers as text, with a decimal point whatever the caller's locale. */
#ifndef HW_BASE_NUMBER_H
#define HW_BASE_NUMBER_H

#include <stdbool.h>
#include <stddef.h>

/* Parses `length` bytes into `*value`. False unless they are one finite decimal number. */
bool hw_parse_real(const char *text, size_t length, double *value);

typedef struct hw_real_text {
    char text[32];
} hw_real_text;

/* `value` with that many significant digits; with 0, as few as read back as the same value. */
hw_real_text hw_real(double value, int digits);

#endif
