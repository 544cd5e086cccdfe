/* A plan's sections cut into chunks of pages. The first chunks stay in memory; the rest are
 * streamed. A row belongs to the chunk that holds its last page. */
#ifndef HW_ENGINE_CHUNKS_H
#define HW_ENGINE_CHUNKS_H

#include "engine/strategy.h"
#include "store/shards.h"

/* Room for one chunk. */
typedef struct hw_window {
    uint8_t *pages;
    uint64_t *first_rows; /* of each page */
} hw_window;

typedef struct hw_chunk {
    const hw_section *section;
    uint64_t first_page;
    size_t pages;
    hw_window window; /* of a chunk that stays */
} hw_chunk;

/* The chunks of one section. */
typedef struct hw_chunk_range {
    uint32_t first;
    unsigned shift;
    uint32_t *guesses; /* for row >> shift: the chunk of the lowest such row */
} hw_chunk_range;

typedef struct hw_chunks {
    hw_course *course;
    size_t chunk_pages;
    uint32_t count, kept;
    hw_chunk *list;
    uint64_t *row_ends; /* for each chunk, the first row that belongs to a later one */
    hw_chunk_range ranges[HW_MAX_SECTIONS];
    hw_window kept_room;
} hw_chunks;

/* What a chunk costs in tables, and a page in a window. */
enum { HW_CHUNK_MEMORY = 160, HW_WINDOW_PAGE_MEMORY = HW_PAGE + 8 };

uint64_t hw_chunk_count(const hw_course *course, size_t chunk_pages);

/* Loads as many chunks as `kept_pages` allows. Release `chunks` even if this fails. */
hw_status hw_chunks_init(hw_chunks *chunks, hw_course *course, size_t chunk_pages,
                         uint64_t kept_pages);
void hw_chunks_release(hw_chunks *chunks);

hw_status hw_window_init(hw_context *context, hw_window *window, uint64_t pages);
void hw_window_release(hw_context *context, hw_window *window);

hw_status hw_chunk_load(const hw_chunk *chunk, hw_shards *shards, hw_window window);

/* The chunk of a row below the section's count; `place` is the section's in the course. */
static inline uint32_t hw_chunk_of_row(const hw_chunks *chunks, unsigned place, uint64_t row) {
    const hw_chunk_range *range = &chunks->ranges[place];
    uint32_t chunk = range->guesses[row >> range->shift];
    chunk += row >= chunks->row_ends[chunk];
    while (row >= chunks->row_ends[chunk])
        chunk++;
    return chunk;
}

/* The last page of a loaded chunk that starts at or before the row. */
static inline size_t hw_window_page_of(const hw_window *window, size_t pages, uint64_t row) {
    size_t low = 0;
    for (; pages > 1; pages -= pages / 2)
        low += window->first_rows[low + pages / 2] <= row ? pages / 2 : 0;
    return low;
}

#endif
