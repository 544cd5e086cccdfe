/* One thread's access to the rows that a hop draws from, many at a time so that their cache misses
 * or reads overlap. They come from the resident graph; or else from the chunk that a sweep has
 * loaded, and from an overlapped reader for every other page. */
#ifndef HW_NEIGHBOURHOODS_ROWS_H
#define HW_NEIGHBOURHOODS_ROWS_H

#include "engine/chunks.h"
#include "neighbourhoods/job.h"
#include "store/overlapped_reader.h"

enum { HW_ROWS_AT_ONCE = 128, HW_WEIGHTS_AT_ONCE = 8192 };

/* Where a row lies: as in an hw_row_end, but valid when its page has left the cache. */
typedef struct hw_row_place {
    uint64_t page, earlier;
    unsigned start;
} hw_row_place;

typedef struct hw_open_row {
    uint64_t node; /* in its own layer */
    uint64_t length;
    uint64_t property;           /* in the resident graph */
    hw_row_place edges, weights; /* on disk */
    uint64_t *items;             /* for hw_rows_follow */
    size_t count;
} hw_open_row;

typedef struct hw_rows {
    /* Set by the caller: `graph` or `reader`; and a chunk of the hop's edges that holds every row
     * to be opened, or NULL. */
    hw_dataset *dataset;
    const hw_resident_graph *graph;
    hw_overlapped_reader *reader;
    const hw_chunk *chunk;
    hw_chunk_buffer buffer;
    const hw_hop *hop;

    hw_open_row open[HW_ROWS_AT_ONCE];
    uint64_t codes[HW_WEIGHTS_AT_ONCE];
    double weights[HW_WEIGHTS_AT_ONCE];
} hw_rows;

/* Finds the first `count` rows of `open`, whose `node` is set, and sets their lengths. */
hw_status hw_rows_open(hw_rows *rows, size_t count);

/* Together these replace each of an open row's `items`, a position in the row, by the node there.
 * The first prefetches them, and the second reads those of `count` rows, whose items must be
 * consecutive in memory. */
hw_status hw_rows_prefetch(const hw_rows *rows, const hw_open_row *row);
hw_status hw_rows_follow(hw_rows *rows, hw_open_row *first, size_t count);

/* Fills `weights` with those of an open row from position `first`, and sets how many they are. */
hw_status hw_rows_read_weights(hw_rows *rows, const hw_open_row *row, uint64_t first,
                               size_t *count);

#endif
