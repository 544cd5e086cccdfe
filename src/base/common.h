/* What depends on nothing: array length, byte units, minimum, maximum, and the limit on an id. */
#ifndef HW_BASE_COMMON_H
#define HW_BASE_COMMON_H

#include <stddef.h>
#include <stdint.h>

#define HW_PRINTF(format_index) __attribute__((format(printf, format_index, (format_index) + 1)))
#define HW_COUNT(array) (sizeof(array) / sizeof((array)[0]))
#define HW_KIB ((size_t)1 << 10)
#define HW_MIB ((size_t)1 << 20)

static inline uint64_t hw_min(uint64_t a, uint64_t b) {
    return a < b ? a : b;
}

static inline uint64_t hw_max(uint64_t a, uint64_t b) {
    return a > b ? a : b;
}

/* The most bytes in a node's id or an attribute's value. Neither may hold a NUL. */
#define HW_MAX_ID 4000

#endif
