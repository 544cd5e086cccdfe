/* Cuts the sections into chunks, builds the tables that find a row's chunk and page, and loads the
 * chunks that are kept in memory. */
#include "engine/chunks.h"

#include "base/memory.h"
#include "base/threads.h"
#include "store/reader.h"

enum { HINTS_PER_CHUNK = 16 };

/* Hands out the kept chunks to the workers that load them. */
typedef struct load_queue {
    hw_chunks *chunks;
    atomic_uint next;
} load_queue;

static uint64_t chunks_in(const hw_section *section, size_t chunk_pages) {
    return (section->pages + chunk_pages - 1) / chunk_pages;
}

uint64_t hw_chunk_count(const hw_plan *plan, size_t chunk_pages) {
    uint64_t count = 0;
    for (unsigned i = 0; i < plan->section_count; i++)
        count += chunks_in(plan->sections[i], chunk_pages);
    return count;
}

hw_status hw_chunk_buffer_init(hw_context *context, hw_chunk_buffer *buffer, uint64_t pages) {
    buffer->pages = hw_pages_alloc(context, pages);
    buffer->row_ends = hw_alloc(context, pages, sizeof *buffer->row_ends);
    buffer->hints = hw_alloc(context, pages * HW_HINTS_PER_PAGE, sizeof *buffer->hints);
    return hw_check(context);
}

void hw_chunk_buffer_release(hw_context *context, hw_chunk_buffer *buffer) {
    hw_free(context, buffer->pages);
    hw_free(context, buffer->row_ends);
    hw_free(context, buffer->hints);
}

hw_chunk_buffer hw_chunk_buffer_after(hw_chunk_buffer buffer, uint64_t pages) {
    return (hw_chunk_buffer){.pages = buffer.pages + pages * HW_PAGE,
                             .row_ends = buffer.row_ends + pages,
                             .hints = buffer.hints + pages * HW_HINTS_PER_PAGE};
}

hw_status hw_chunk_load(const hw_chunk *chunk, hw_shards *shards, hw_chunk_buffer *buffer) {
    HW_TRY(hw_shards_load(shards, chunk->section, chunk->first_page, chunk->pages, buffer->pages));
    size_t last = chunk->pages - 1, hints = chunk->pages * HW_HINTS_PER_PAGE, hint = 0;
    hw_page_trailer end = hw_page_trailer_of(buffer->pages + last * HW_PAGE);
    buffer->first_row = hw_page_trailer_of(buffer->pages).first_row;
    buffer->scale = (hints << 32) / hw_max(end.first_row + end.rows - buffer->first_row, 1);
    for (size_t page = 0; page <= last; page++) {
        size_t hint_end = hints;
        buffer->row_ends[page] = UINT64_MAX;
        if (page < last) {
            buffer->row_ends[page] =
                hw_page_trailer_of(buffer->pages + (page + 1) * HW_PAGE).first_row;
            hint_end = ((buffer->row_ends[page] - buffer->first_row) * buffer->scale >> 32) + 1;
        }
        for (; hint < hw_min(hint_end, hints); hint++)
            buffer->hints[hint] = (uint32_t)page;
    }
    return HW_OK;
}

/* Appends the section's chunks to the list, and builds its hints. */
static hw_status cut_section(hw_chunks *chunks, unsigned section_index, hw_reader *reader) {
    const hw_section *section = chunks->plan->sections[section_index];
    hw_chunk_range *range = &chunks->ranges[section_index];
    range->first = chunks->count;
    for (uint64_t page = 0; page < section->pages; page += chunks->chunk_pages) {
        size_t pages = hw_min(chunks->chunk_pages, section->pages - page);
        uint64_t *end = &chunks->row_ends[chunks->count];
        chunks->list[chunks->count++] = (hw_chunk){section, page, pages, {0}};
        *end = page + pages == section->pages ? UINT64_MAX : (page + pages) * section->capacity;
        if (section->directory && *end != UINT64_MAX)
            HW_TRY(hw_reader_value(reader, section->directory, page + pages, end));
    }
    while (section->rows >> range->shift >= (chunks->count - range->first) * HINTS_PER_CHUNK)
        range->shift++;
    uint64_t hints = (section->rows >> range->shift) + 1;
    range->hints = hw_alloc(chunks->plan->dataset->context, hints, sizeof *range->hints);
    uint32_t chunk = range->first;
    for (uint64_t i = 0; range->hints && i < hints; i++) {
        while (i << range->shift >= chunks->row_ends[chunk])
            chunk++;
        range->hints[i] = chunk;
    }
    return hw_check(chunks->plan->dataset->context);
}

static hw_status cut_sections(hw_chunks *chunks) {
    hw_reader *reader;
    hw_status status = hw_reader_new(chunks->plan->dataset, HW_READER_MIN_MEMORY, &reader);
    for (unsigned i = 0; status == HW_OK && i < chunks->plan->section_count; i++)
        status = cut_section(chunks, i, reader);
    hw_reader_free(reader);
    return status;
}

static hw_status load_worker(void *shared, unsigned worker) {
    (void)worker;
    load_queue *work = shared;
    const hw_chunks *chunks = work->chunks;
    hw_dataset *dataset = chunks->plan->dataset;
    hw_shards *shards;
    hw_status status = hw_shards_new(dataset, HW_SEQUENTIAL, &shards);
    for (unsigned i; status == HW_OK && (i = atomic_fetch_add(&work->next, 1)) < chunks->kept;) {
        status = hw_chunk_load(&chunks->list[i], shards, &chunks->list[i].buffer);
        if (status == HW_OK)
            status = hw_progress(dataset->context, "loading", i, chunks->kept, "chunks");
    }
    hw_shards_free(shards);
    return status;
}

static hw_status load_kept_chunks(hw_chunks *chunks, uint64_t max_pages) {
    hw_context *context = chunks->plan->dataset->context;
    uint64_t pages = 0;
    while (chunks->kept < chunks->count && pages + chunks->list[chunks->kept].pages <= max_pages)
        pages += chunks->list[chunks->kept++].pages;
    if (pages == 0)
        return HW_OK;
    HW_TRY(hw_chunk_buffer_init(context, &chunks->kept_buffer, pages));
    hw_chunk_buffer next = chunks->kept_buffer;
    for (uint32_t i = 0; i < chunks->kept; i++) {
        chunks->list[i].buffer = next;
        next = hw_chunk_buffer_after(next, chunks->list[i].pages);
    }
    load_queue work = {.chunks = chunks};
    unsigned workers = (unsigned)hw_min(hw_worker_count(context, HW_SHARDS_MEMORY), chunks->kept);
    return hw_parallel(context, workers, load_worker, &work);
}

hw_status hw_chunks_init(hw_chunks *chunks, hw_plan *plan, size_t chunk_pages,
                         uint64_t kept_pages) {
    hw_context *context = plan->dataset->context;
    uint64_t count = hw_chunk_count(plan, chunk_pages);
    chunks->plan = plan;
    chunks->chunk_pages = chunk_pages;
    chunks->list = hw_alloc(context, count + 1, sizeof *chunks->list);
    chunks->row_ends = hw_alloc(context, count + 1, sizeof *chunks->row_ends);
    if (!chunks->list || !chunks->row_ends)
        return hw_check(context);
    HW_TRY(cut_sections(chunks));
    return load_kept_chunks(chunks, kept_pages);
}

void hw_chunks_release(hw_chunks *chunks) {
    hw_context *context = chunks->plan->dataset->context;
    for (unsigned i = 0; i < chunks->plan->section_count; i++)
        hw_free(context, chunks->ranges[i].hints);
    hw_chunk_buffer_release(context, &chunks->kept_buffer);
    hw_free(context, chunks->list);
    hw_free(context, chunks->row_ends);
}
