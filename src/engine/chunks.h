/* A workload's sections cut into chunks of pages. The first chunks stay in memory; the rest are
 * streamed. A row belongs to the chunk that holds its last page. */
#ifndef HW_ENGINE_CHUNKS_H
#define HW_ENGINE_CHUNKS_H

#include "engine/strategy.h"
#include "store/shards.h"

enum { HW_GUESSES_PER_PAGE = 4 };

/* Room for one chunk, and the way from a row to its page there. */
typedef struct hw_window {
    uint8_t *pages;
    uint64_t *row_ends; /* for each page, the first row that belongs to a later one */
    uint32_t *guesses;  /* for (row - first_row) * scale >> 32: the page of the lowest such row */
    uint64_t first_row, scale;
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
    hw_plan *plan;
    size_t chunk_pages;
    uint32_t count, kept;
    hw_chunk *list;
    uint64_t *row_ends; /* for each chunk, the first row that belongs to a later one */
    hw_chunk_range ranges[HW_MAX_SECTIONS];
    hw_window kept_room;
} hw_chunks;

/* What a chunk costs in tables, and a page in a window. */
enum { HW_CHUNK_MEMORY = 192, HW_WINDOW_PAGE_MEMORY = HW_PAGE + 8 + 4 * HW_GUESSES_PER_PAGE };

uint64_t hw_chunk_count(const hw_plan *plan, size_t chunk_pages);

/* Loads as many chunks as `kept_pages` allows. Release `chunks` even if this fails. */
hw_status hw_chunks_init(hw_chunks *chunks, hw_plan *plan, size_t chunk_pages, uint64_t kept_pages);
void hw_chunks_release(hw_chunks *chunks);

hw_status hw_window_init(hw_context *context, hw_window *window, uint64_t pages);
void hw_window_release(hw_context *context, hw_window *window);

/* The part of a window that starts `pages` further on. */
hw_window hw_window_after(hw_window window, uint64_t pages);

hw_status hw_chunk_load(const hw_chunk *chunk, hw_shards *shards, hw_window *window);

/* The chunk of a row below the section's count; `place` is the section's in the plan. */
static inline uint32_t hw_chunk_of_row(const hw_chunks *chunks, unsigned place, uint64_t row) {
    const hw_chunk_range *range = &chunks->ranges[place];
    uint32_t chunk = range->guesses[row >> range->shift];
    chunk += row >= chunks->row_ends[chunk];
    while (row >= chunks->row_ends[chunk])
        chunk++;
    return chunk;
}

static inline size_t hw_window_guess(const hw_window *window, size_t pages, uint64_t row) {
    return hw_min((row - window->first_row) * window->scale >> 32, pages * HW_GUESSES_PER_PAGE - 1);
}

/* The last page of a loaded chunk that starts at or before the row. */
static inline size_t hw_window_page_of(const hw_window *window, size_t pages, uint64_t row) {
    size_t page = window->guesses[hw_window_guess(window, pages, row)];
    page += row >= window->row_ends[page];
    while (row >= window->row_ends[page])
        page++;
    return page;
}

#endif
