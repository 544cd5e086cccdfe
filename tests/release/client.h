/* What the releases' clients share. Their structs have garbage in their padding and after their
 * end, as a real caller's may. */
#ifndef HW_TESTS_RELEASE_CLIENT_H
#define HW_TESTS_RELEASE_CLIENT_H

#include <hopwalk.h>

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { GARBAGE = 0xa5, TRAILING_BYTES = 64 };

/* Declares `name`, a pointer to a struct that is zero up to the end of its `last` field. */
#define DECLARE(type, name, last)                                                                  \
    _Alignas(type) unsigned char name##_bytes[sizeof(type) + TRAILING_BYTES];                      \
    memset(name##_bytes, GARBAGE, sizeof name##_bytes);                                            \
    memset(name##_bytes, 0, offsetof(type, last) + sizeof(((type *)0)->last));                     \
    type *const name = (type *)name##_bytes; /* NOLINT(bugprone-macro-parentheses) */              \
    (name)->size = sizeof(type)

static inline void check(hw_context *context, hw_status status) {
    if (status == HW_OK)
        return;
    fprintf(stderr, "status %d: %s\n", (int)status, hw_context_error(context));
    exit(1);
}

/* Prints one column of a result's table, and frees the result. */
static inline void print_column(const char *label, hw_result *result, const char *column) {
    printf("%s:", label);
    for (size_t row = 0; row < hw_result_rows(result); row++)
        printf(" %.12g", hw_result_number(result, row, column));
    printf("\n");
    hw_result_free(result);
}

#endif
