/* A parallel external sort of pairs of integers. Equal pairs come out once. */
#ifndef HW_BASE_SORT_H
#define HW_BASE_SORT_H

#include "base/context.h"

typedef struct hw_pair {
    uint64_t major, minor;
} hw_pair;

typedef struct hw_sorter hw_sorter;

typedef struct hw_sorter_options {
    uint64_t major_bound, minor_bound; /* every value is below its bound; 0 for any */
    size_t memory;                     /* the most it may hold; at least 2 MiB */
    const char *temp_dir;              /* as hw_temp_file's fallback */
} hw_sorter_options;

hw_status hw_sorter_new(hw_context *context, const hw_sorter_options *options, hw_sorter **sorter);

/* One caller at a time. */
hw_status hw_sorter_add(hw_sorter *sorter, const hw_pair *pairs, size_t count);

/* The next pairs in order, valid until the next call; none at the end. No adding after it. */
hw_status hw_sorter_next(hw_sorter *sorter, const hw_pair **pairs, size_t *count);

void hw_sorter_free(hw_sorter *sorter);

#endif
