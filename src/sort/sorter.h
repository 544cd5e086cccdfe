/* A parallel external sort of pairs of integers. Equal pairs come out once, unless they are to be
 * kept. */
#ifndef HW_SORT_SORTER_H
#define HW_SORT_SORTER_H

#include "base/context.h"

#define HW_SORTER_MIN_MEMORY (2 * HW_MIB)
#define HW_SORTER_MAX_WORKERS 16

typedef struct hw_pair {
    uint64_t major, minor;
} hw_pair;

typedef struct hw_sorter hw_sorter;

/* Pairs whose two bounds fit 64 bits together sort about three times as fast as others. */
typedef struct hw_sorter_options {
    uint64_t major_bound, minor_bound; /* every value is below its bound; 0 for any */
    size_t memory;                     /* the most it may hold; at least HW_SORTER_MIN_MEMORY */
    const char *temp_dir;              /* as hw_temp_file's fallback; must outlive the sorter */
    uint64_t expected;                 /* about how many pairs will come; 0 when unknown */
    bool keep_equal;                   /* a pair comes out as often as it was added */
} hw_sorter_options;

/* Makes an empty sorter. `*sorter` is NULL on failure. */
hw_status hw_sorter_new(hw_context *context, const hw_sorter_options *options, hw_sorter **sorter);

/* Adds pairs that are within the bounds. One caller at a time, and only before reading starts. */
hw_status hw_sorter_add(hw_sorter *sorter, const hw_pair *pairs, size_t count);

/* How many threads may add at once. */
unsigned hw_sorter_workers(const hw_sorter *sorter);
/* As hw_sorter_add, with one caller at a time for each `worker` below hw_sorter_workers. */
hw_status hw_sorter_add_on(hw_sorter *sorter, unsigned worker, const hw_pair *pairs, size_t count);

/* The next pairs in order, valid until the next call; none at the end. No adding after it. */
hw_status hw_sorter_next(hw_sorter *sorter, const hw_pair **pairs, size_t *count);

/* Instead of hw_sorter_next, and faster: gives all the pairs to `consume`, in order, on one thread
 * at a time while the others sort ahead. */
typedef hw_status (*hw_pair_consumer)(void *self, const hw_pair *pairs, size_t count);
hw_status hw_sorter_drain(hw_sorter *sorter, hw_pair_consumer consume, void *self);

/* Frees the sorter, which may be NULL, and its temporary file. */
void hw_sorter_free(hw_sorter *sorter);

#endif
