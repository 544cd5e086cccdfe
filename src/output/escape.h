/* The escapes that keep users' text as text in a table or in JSON; docs/cli.md lists them. */
#ifndef HW_OUTPUT_ESCAPE_H
#define HW_OUTPUT_ESCAPE_H

#include "hopwalk.h"

/* What is written for one character. */
typedef struct hw_escaped {
    char text[8]; /* NUL-terminated */
    size_t taken; /* the bytes that it stands for, at least 1 */
} hw_escaped;

/* Escapes the character at `at`, which lies in the NUL-terminated `cell`, before its end. */
hw_escaped hw_escape(hw_style style, const char *cell, const char *at);

#endif
