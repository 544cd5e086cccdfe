/* For sweeps: a workload's sections cut into chunks of consecutive pages. The first chunks are kept
 * in memory, and the rest are streamed. A row belongs to the chunk that holds its last page.
 *
 * A row's chunk, and its page within that chunk, are found in the same way. A table of hints,
 * indexed by the row's number scaled down, gives a chunk or page at or before the right one; a
 * short scan of `row_ends` does the rest. */
#ifndef HW_ENGINE_CHUNKS_H
#define HW_ENGINE_CHUNKS_H

#include "engine/strategy.h"
#include "store/shards.h"

enum { HW_HINTS_PER_PAGE = 4 };

/* Memory for the pages of one chunk, with the tables that find a row among them. */
typedef struct hw_chunk_buffer {
    uint8_t *pages;
    uint64_t *row_ends; /* for each page, the first row that belongs to a later one */
    uint32_t *hints;    /* for (row - first_row) * scale >> 32: the page of the lowest such row */
    uint64_t first_row, scale;
} hw_chunk_buffer;

typedef struct hw_chunk {
    const hw_section *section;
    uint64_t first_page;
    size_t pages;
    hw_chunk_buffer buffer; /* of a kept chunk */
} hw_chunk;

/* The chunks of one section. */
typedef struct hw_chunk_range {
    uint32_t first;
    unsigned shift;
    uint32_t *hints; /* for row >> shift: the chunk of the lowest such row */
} hw_chunk_range;

typedef struct hw_chunks {
    hw_plan *plan;
    size_t chunk_pages;
    uint32_t count, kept; /* the first `kept` of them stay in memory */
    hw_chunk *list;
    uint64_t *row_ends; /* for each chunk, the first row that belongs to a later one */
    hw_chunk_range ranges[HW_MAX_SECTIONS];
    hw_chunk_buffer kept_buffer; /* one allocation, divided among the kept chunks */
} hw_chunks;

/* The bytes of tables for each chunk, and of a buffer for each page. */
enum { HW_CHUNK_MEMORY = 192, HW_BUFFERED_PAGE_MEMORY = HW_PAGE + 8 + 4 * HW_HINTS_PER_PAGE };

/* How many chunks of at most `chunk_pages` pages the plan's sections make. */
uint64_t hw_chunk_count(const hw_plan *plan, size_t chunk_pages);

/* Cuts the plan's sections into a zeroed `chunks`, and loads the first chunks, up to `kept_pages`
 * pages in all. Release `chunks` even if this fails. */
hw_status hw_chunks_init(hw_chunks *chunks, hw_plan *plan, size_t chunk_pages, uint64_t kept_pages);
void hw_chunks_release(hw_chunks *chunks);

/* Allocates a buffer of `pages` pages. Release it even if this fails. */
hw_status hw_chunk_buffer_init(hw_context *context, hw_chunk_buffer *buffer, uint64_t pages);
void hw_chunk_buffer_release(hw_context *context, hw_chunk_buffer *buffer);

/* The part of a buffer that starts `pages` pages in. It shares the buffer's memory. */
hw_chunk_buffer hw_chunk_buffer_after(hw_chunk_buffer buffer, uint64_t pages);

/* Reads and checks the chunk's pages into a buffer that is large enough, and fills in its tables.
 */
hw_status hw_chunk_load(const hw_chunk *chunk, hw_shards *shards, hw_chunk_buffer *buffer);

/* The chunk of a row in the plan's section of that index. Requires that the section has the row. */
static inline uint32_t hw_chunk_of_row(const hw_chunks *chunks, unsigned section_index,
                                       uint64_t row) {
    const hw_chunk_range *range = &chunks->ranges[section_index];
    uint32_t chunk = range->hints[row >> range->shift];
    chunk += row >= chunks->row_ends[chunk];
    while (row >= chunks->row_ends[chunk])
        chunk++;
    return chunk;
}

/* The index of a row's hint, in a buffer that holds a chunk of `pages` pages. */
static inline size_t hw_chunk_buffer_hint(const hw_chunk_buffer *buffer, size_t pages,
                                          uint64_t row) {
    return hw_min((row - buffer->first_row) * buffer->scale >> 32, pages * HW_HINTS_PER_PAGE - 1);
}

/* The last of the buffer's `pages` pages that starts at or before the row. */
static inline size_t hw_chunk_buffer_page_of(const hw_chunk_buffer *buffer, size_t pages,
                                             uint64_t row) {
    size_t page = buffer->hints[hw_chunk_buffer_hint(buffer, pages, row)];
    page += row >= buffer->row_ends[page];
    while (row >= buffer->row_ends[page])
        page++;
    return page;
}

#endif
