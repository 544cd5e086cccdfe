/* Cuts the sections, finds the rows at the cuts, and loads the chunks that stay. */
#include "engine/chunks.h"

#include "base/memory.h"
#include "base/threads.h"
#include "store/reader.h"

enum { GUESSES_PER_CHUNK = 16 };

typedef struct keeping {
    hw_chunks *chunks;
    atomic_uint next;
} keeping;

static uint64_t chunks_in(const hw_section *section, size_t chunk_pages) {
    return (section->pages + chunk_pages - 1) / chunk_pages;
}

uint64_t hw_chunk_count(const hw_plan *plan, size_t chunk_pages) {
    uint64_t count = 0;
    for (unsigned i = 0; i < plan->section_count; i++)
        count += chunks_in(plan->sections[i], chunk_pages);
    return count;
}

hw_status hw_window_init(hw_context *context, hw_window *window, uint64_t pages) {
    window->pages = hw_pages_alloc(context, pages);
    window->row_ends = hw_alloc(context, pages, sizeof *window->row_ends);
    window->guesses = hw_alloc(context, pages * HW_GUESSES_PER_PAGE, sizeof *window->guesses);
    return hw_check(context);
}

void hw_window_release(hw_context *context, hw_window *window) {
    hw_free(context, window->pages);
    hw_free(context, window->row_ends);
    hw_free(context, window->guesses);
}

hw_window hw_window_after(hw_window window, uint64_t pages) {
    return (hw_window){.pages = window.pages + pages * HW_PAGE,
                       .row_ends = window.row_ends + pages,
                       .guesses = window.guesses + pages * HW_GUESSES_PER_PAGE};
}

hw_status hw_chunk_load(const hw_chunk *chunk, hw_shards *shards, hw_window *window) {
    HW_TRY(hw_shards_load(shards, chunk->section, chunk->first_page, chunk->pages, window->pages));
    size_t last = chunk->pages - 1, guesses = chunk->pages * HW_GUESSES_PER_PAGE, guess = 0;
    hw_page_trailer end = hw_page_trailer_of(window->pages + last * HW_PAGE);
    window->first_row = hw_page_trailer_of(window->pages).first_row;
    window->scale = (guesses << 32) / hw_max(end.first_row + end.rows - window->first_row, 1);
    for (size_t page = 0; page <= last; page++) {
        size_t reach = guesses;
        window->row_ends[page] = UINT64_MAX;
        if (page < last) {
            window->row_ends[page] =
                hw_page_trailer_of(window->pages + (page + 1) * HW_PAGE).first_row;
            reach = ((window->row_ends[page] - window->first_row) * window->scale >> 32) + 1;
        }
        for (; guess < hw_min(reach, guesses); guess++)
            window->guesses[guess] = (uint32_t)page;
    }
    return HW_OK;
}

static hw_status cut_section(hw_chunks *chunks, unsigned place, hw_reader *reader) {
    const hw_section *section = chunks->plan->sections[place];
    hw_chunk_range *range = &chunks->ranges[place];
    range->first = chunks->count;
    for (uint64_t page = 0; page < section->pages; page += chunks->chunk_pages) {
        size_t pages = hw_min(chunks->chunk_pages, section->pages - page);
        uint64_t *end = &chunks->row_ends[chunks->count];
        chunks->list[chunks->count++] = (hw_chunk){section, page, pages, {0}};
        *end = page + pages == section->pages ? UINT64_MAX : (page + pages) * section->capacity;
        if (section->directory && *end != UINT64_MAX)
            HW_TRY(hw_reader_value(reader, section->directory, page + pages, end));
    }
    while (section->rows >> range->shift >= (chunks->count - range->first) * GUESSES_PER_CHUNK)
        range->shift++;
    uint64_t guesses = (section->rows >> range->shift) + 1;
    range->guesses = hw_alloc(chunks->plan->dataset->context, guesses, sizeof *range->guesses);
    uint32_t chunk = range->first;
    for (uint64_t i = 0; range->guesses && i < guesses; i++) {
        while (i << range->shift >= chunks->row_ends[chunk])
            chunk++;
        range->guesses[i] = chunk;
    }
    return hw_check(chunks->plan->dataset->context);
}

static hw_status cut(hw_chunks *chunks) {
    hw_reader *reader;
    hw_status status = hw_reader_new(chunks->plan->dataset, HW_READER_MIN_MEMORY, &reader);
    for (unsigned i = 0; status == HW_OK && i < chunks->plan->section_count; i++)
        status = cut_section(chunks, i, reader);
    hw_reader_free(reader);
    return status;
}

static hw_status keep_worker(void *shared, unsigned worker) {
    (void)worker;
    keeping *work = shared;
    const hw_chunks *chunks = work->chunks;
    hw_dataset *dataset = chunks->plan->dataset;
    hw_shards *shards;
    hw_status status = hw_shards_new(dataset, HW_SEQUENTIAL, &shards);
    for (unsigned i; status == HW_OK && (i = atomic_fetch_add(&work->next, 1)) < chunks->kept;) {
        status = hw_chunk_load(&chunks->list[i], shards, &chunks->list[i].window);
        if (status == HW_OK)
            status = hw_progress(dataset->context, "loading", i, chunks->kept, "chunks");
    }
    hw_shards_free(shards);
    return status;
}

static hw_status keep(hw_chunks *chunks, uint64_t most) {
    hw_context *context = chunks->plan->dataset->context;
    uint64_t pages = 0;
    while (chunks->kept < chunks->count && pages + chunks->list[chunks->kept].pages <= most)
        pages += chunks->list[chunks->kept++].pages;
    if (pages == 0)
        return HW_OK;
    HW_TRY(hw_window_init(context, &chunks->kept_room, pages));
    hw_window next = chunks->kept_room;
    for (uint32_t i = 0; i < chunks->kept; i++) {
        chunks->list[i].window = next;
        next = hw_window_after(next, chunks->list[i].pages);
    }
    keeping work = {.chunks = chunks};
    unsigned workers = (unsigned)hw_min(hw_worker_count(context, HW_SHARDS_MEMORY), chunks->kept);
    return hw_parallel(context, workers, keep_worker, &work);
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
    HW_TRY(cut(chunks));
    return keep(chunks, kept_pages);
}

void hw_chunks_release(hw_chunks *chunks) {
    hw_context *context = chunks->plan->dataset->context;
    for (unsigned i = 0; i < chunks->plan->section_count; i++)
        hw_free(context, chunks->ranges[i].guesses);
    hw_window_release(context, &chunks->kept_room);
    hw_free(context, chunks->list);
    hw_free(context, chunks->row_ends);
}
