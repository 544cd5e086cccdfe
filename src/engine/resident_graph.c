/* Loads the resident graph. Workers map or read the sections a batch of pages at a time, and build
 * the records from each batch while it is still in the processor's cache. */
#include "engine/resident_graph.h"

#include "base/memory.h"
#include "base/threads.h"
#include "store/locate.h"
#include "store/shards.h"

enum {
    BATCH_PAGES = 512,
    COLUMN_BATCH_PAGES = 32,
    ITEM_COUNT_BITS = 16 /* the low bits of a page_counts word; `earlier` lies above */
};

#define WORKER_MEMORY (HW_SHARDS_MEMORY + (size_t)COLUMN_BATCH_PAGES * HW_PAGE)

/* The first page of each section that no worker has taken, and the pages done in all. */
typedef struct load_queue {
    hw_resident_graph *graph;
    uint64_t pages; /* to be done */
    atomic_uint_least64_t next[HW_MAX_SECTIONS], done;
} load_queue;

uint64_t hw_resident_graph_memory(const hw_plan *plan) {
    uint64_t bytes = (uint64_t)plan->workload.workers * WORKER_MEMORY;
    for (unsigned i = 0; i < plan->section_count; i++) {
        const hw_section *section = plan->sections[i];
        if (section->pages >= HW_RESIDENT_MAX_PAGES)
            return UINT64_MAX;
        if (section->layout == HW_ROWS)
            bytes += (section->pages + 18) * (HW_PAGE + sizeof(uint64_t));
    }
    for (unsigned i = 0; i < plan->workload.view_count; i++) {
        const hw_view *view = &plan->workload.views[i];
        bytes += view->count ? view->nodes * view->count * sizeof(uint64_t) + 2UL * HW_PAGE : 0;
    }
    return bytes;
}

uint64_t hw_long_row_bit(const hw_resident_section *rows, uint64_t property, uint64_t item) {
    uint64_t page = (property & ~HW_LONG_ROW) >> HW_LONG_LENGTH_BITS;
    uint64_t earlier = rows->page_counts[page] >> ITEM_COUNT_BITS, index = item - earlier;
    if (item < earlier) {
        hw_item_location location = hw_item_location_before(rows->section, page, earlier - item);
        uint64_t items = rows->page_counts[location.page] & ((1U << ITEM_COUNT_BITS) - 1);
        if (location.from_end >= items)
            return UINT64_MAX;
        page = location.page;
        index = items - 1 - location.from_end;
    }
    return (page * HW_PAGE + HW_PAGE_HEADER) * 8 + index * rows->section->width;
}

/* Writes the property of each row that ends in this page. */
static void record_rows(const hw_resident_view *view, unsigned slot, unsigned width, uint64_t page,
                        const uint8_t *bytes) {
    hw_page_trailer trailer = hw_page_trailer_of(bytes);
    size_t count =
        hw_min((size_t)trailer.rows - trailer.continues, view->nodes - trailer.first_row);
    uint64_t *properties = view->records + trailer.first_row * view->stride + slot;
    const uint64_t first_bit = (page * HW_PAGE + HW_PAGE_HEADER) * 8;
    const size_t stride = view->stride;
    uint64_t start = 0;
    for (size_t row = 0; row < count; row++) {
        uint64_t end = hw_page_row_start(bytes, row + 1);
        properties[row * stride] =
            (first_bit + start * width) << HW_SHORT_LENGTH_BITS | (end - start);
        start = end;
    }
    if (count > 0 && trailer.earlier > 0)
        properties[0] = HW_LONG_ROW | page << HW_LONG_LENGTH_BITS |
                        (trailer.earlier + hw_page_row_start(bytes, 1));
}

/* Copies the page's cells into the records. False if one is past the section's bound. */
static bool record_cells(const hw_resident_view *view, unsigned slot, const hw_section *section,
                         const uint8_t *bytes) {
    hw_page_trailer trailer = hw_page_trailer_of(bytes);
    size_t count = hw_min(trailer.items, view->nodes - trailer.first_row);
    uint64_t *properties = view->records + trailer.first_row * view->stride + slot, largest = 0;
    for (size_t i = 0; i < count; i++) {
        properties[i * view->stride] = hw_page_item(bytes, section->width, i);
        largest = hw_max(largest, properties[i * view->stride]);
    }
    return hw_within_bound(section, largest);
}

/* Whether the slot names the section, in a view whose records are still to be filled. */
static bool awaits(const hw_resident_graph *graph, unsigned view, unsigned slot,
                   const hw_section *section) {
    return graph->plan->workload.views[view].slots[slot] == section &&
           !graph->arrays.views[view]->is_filled;
}

/* Whether the section's pages were kept from an earlier call, and so are checked already. */
static bool is_kept(const hw_resident_graph *graph, const hw_resident_section *rows) {
    return rows->pages && graph->arrays.sections[rows - graph->sections]->is_filled;
}

static bool needs_pass(const hw_resident_graph *graph, const hw_resident_section *rows) {
    const hw_workload *workload = &graph->plan->workload;
    for (unsigned i = 0; i < workload->view_count; i++)
        for (unsigned slot = 0; slot < workload->views[i].count; slot++)
            if (awaits(graph, i, slot, rows->section))
                return true;
    return rows->pages && !is_kept(graph, rows);
}

/* Fills in every slot that awaits the page's section. */
static hw_status record_page(hw_resident_graph *graph, const hw_resident_section *rows,
                             uint64_t page, const uint8_t *bytes) {
    const hw_workload *workload = &graph->plan->workload;
    const hw_section *section = rows->section;
    hw_page_trailer trailer = hw_page_trailer_of(bytes);
    if (rows->page_counts && !is_kept(graph, rows))
        rows->page_counts[page] = trailer.earlier << ITEM_COUNT_BITS | trailer.items;
    for (unsigned i = 0; i < workload->view_count; i++) {
        for (unsigned slot = 0; slot < workload->views[i].count; slot++) {
            if (!awaits(graph, i, slot, section) || trailer.first_row >= workload->views[i].nodes)
                continue;
            if (section->layout == HW_ROWS)
                record_rows(&graph->views[i], slot, section->width, page, bytes);
            else if (!record_cells(&graph->views[i], slot, section, bytes))
                return hw_fail_item_past_bound(graph->plan->dataset, section, page);
        }
    }
    return HW_OK;
}

static hw_status load_batch(hw_resident_graph *graph, hw_shards *shards,
                            const hw_resident_section *rows, uint64_t first, size_t count,
                            uint8_t *pages) {
    const bool is_new = !is_kept(graph, rows);
    if (is_new && !rows->mapped)
        HW_TRY(hw_shards_load(shards, rows->section, first, count, pages));
    for (size_t i = 0; i < count; i++) {
        const uint8_t *bytes = pages + i * HW_PAGE;
        if (is_new && rows->mapped)
            HW_TRY(hw_shards_check_page(shards, rows->section, first + i, bytes, HW_PAGE, NULL));
        HW_TRY(record_page(graph, rows, first + i, bytes));
    }
    return HW_OK;
}

static hw_status load_share(load_queue *work, hw_shards *shards, uint8_t *column_pages) {
    hw_plan *plan = work->graph->plan;
    for (unsigned i = 0; i < plan->section_count; i++) {
        const hw_resident_section *rows = &work->graph->sections[i];
        size_t batch = rows->pages ? BATCH_PAGES : COLUMN_BATCH_PAGES;
        uint64_t first;
        while ((first = atomic_fetch_add(&work->next[i], batch)) < rows->section->pages) {
            size_t count = hw_min(batch, rows->section->pages - first);
            HW_TRY(load_batch(work->graph, shards, rows, first, count,
                              rows->pages ? rows->pages + first * HW_PAGE : column_pages));
            hw_keeper_renew_turn(plan->dataset->link.keeper, hw_now());
            HW_TRY(hw_progress(plan->dataset->context, "loading",
                               atomic_fetch_add(&work->done, count) * HW_PAGE,
                               work->pages * HW_PAGE, "bytes"));
        }
    }
    return HW_OK;
}

static hw_status load_worker(void *shared, unsigned worker) {
    (void)worker;
    load_queue *work = shared;
    hw_dataset *dataset = work->graph->plan->dataset;
    hw_shards *shards = NULL;
    uint8_t *column_pages = hw_alloc(dataset->context, COLUMN_BATCH_PAGES, HW_PAGE);
    hw_status status = column_pages ? hw_shards_new(dataset, HW_SEQUENTIAL, &shards)
                                    : hw_failure(dataset->context);
    if (status == HW_OK)
        status = load_share(work, shards, column_pages);
    hw_shards_free(shards);
    hw_free(dataset->context, column_pages);
    return status;
}

static hw_row_accessor accessor_of(const hw_resident_view *view, unsigned slot,
                                   const hw_resident_section *rows) {
    hw_row_accessor accessor = {.properties = view->records + slot,
                                .nodes = view->nodes,
                                .stride = view->stride,
                                .mask = UINT64_MAX,
                                .bound = view->nodes,
                                .rows = rows};
    if (rows) {
        accessor.pages = rows->pages;
        accessor.width = rows->section->width;
        accessor.mask = hw_width_mask(rows->section->width);
        accessor.bound = rows->section->bound ? rows->section->bound : UINT64_MAX;
    }
    return accessor;
}

/* Points the graph's sections, views and accessors into its arrays. */
static void lay_out(hw_resident_graph *graph) {
    const hw_plan *plan = graph->plan;
    graph->direct = (hw_row_accessor){.pages = (const uint8_t *)&graph->zero, .bound = 1};
    for (unsigned i = 0; i < plan->section_count; i++) {
        const hw_resident_array *array = graph->arrays.sections[i];
        graph->sections[i] = array ? (hw_resident_section){plan->sections[i], array->pages,
                                                           array->words, array->mapped}
                                   : (hw_resident_section){.section = plan->sections[i]};
    }
    for (unsigned i = 0; i < plan->workload.view_count; i++) {
        const hw_view *view = &plan->workload.views[i];
        hw_resident_view *loaded = &graph->views[i];
        loaded->stride = view->count;
        loaded->last = hw_max(view->count, 1) - 1;
        loaded->nodes = view->count ? view->nodes : UINT64_MAX;
        loaded->records = view->count ? graph->arrays.views[i]->words : &graph->zero;
        for (unsigned slot = 0; slot < view->count; slot++)
            graph->accessors[i][slot] = accessor_of(
                loaded, slot,
                view->slots[slot] ? &graph->sections[plan->section_index[i][slot]] : NULL);
    }
}

static hw_status fill_arrays(hw_resident_graph *graph) {
    hw_context *context = graph->plan->dataset->context;
    load_queue work = {.graph = graph};
    for (unsigned i = 0; i < graph->plan->section_count; i++) {
        uint64_t pages = graph->sections[i].section->pages;
        if (needs_pass(graph, &graph->sections[i]))
            work.pages += pages;
        else
            atomic_store(&work.next[i], pages);
    }
    unsigned workers =
        (unsigned)hw_min(work.pages / BATCH_PAGES + 1, hw_worker_count(context, WORKER_MEMORY));
    return work.pages > 0 ? hw_parallel(context, workers, load_worker, &work) : HW_OK;
}

hw_status hw_resident_graph_load(hw_resident_graph *graph, hw_plan *plan) {
    graph->plan = plan;
    HW_TRY(hw_resident_arrays_open(&graph->arrays, plan));
    lay_out(graph);
    HW_TRY(fill_arrays(graph));
    hw_resident_arrays_keep(&graph->arrays, plan);
    return HW_OK;
}

void hw_resident_graph_release(hw_resident_graph *graph) {
    hw_resident_arrays_close(&graph->arrays, graph->plan);
}
