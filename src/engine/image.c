/* Maps or reads the sections, and builds the records while each batch of pages is in the cache. */
#include "engine/image.h"

#include "base/memory.h"
#include "base/threads.h"
#include "store/locate.h"
#include "store/mapping.h"

enum {
    BATCH_PAGES = 512,
    COLUMN_BATCH_PAGES = 32,
    TLB_PAGES = 4096,
    MOVES_FOR_A_COPIED_PAGE = 100
};

#define WORKER_MEMORY (HW_SHARDS_MEMORY + (size_t)COLUMN_BATCH_PAGES * HW_PAGE)

typedef struct loading {
    hw_image *image;
    atomic_uint_least64_t next[HW_MAX_SECTIONS], done;
} loading;

uint64_t hw_image_memory(const hw_plan *plan) {
    uint64_t bytes = (uint64_t)plan->workload.workers * WORKER_MEMORY;
    for (unsigned i = 0; i < plan->section_count; i++) {
        const hw_section *section = plan->sections[i];
        if (section->pages >= HW_IMAGE_MAX_PAGES)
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

uint64_t hw_image_long_row_bit(const hw_image_section *rows, uint64_t property, uint64_t item) {
    uint64_t page = (property & ~HW_LONG_ROW) >> HW_LONG_LENGTH_BITS;
    uint64_t earlier = rows->spans[page] >> 16, slot = item - earlier;
    if (item < earlier) {
        hw_item_location place = hw_item_location_before(rows->section, page, earlier - item);
        uint64_t items = rows->spans[place.page] & 0xffff;
        if (place.from_end >= items)
            return UINT64_MAX;
        page = place.page;
        slot = items - 1 - place.from_end;
    }
    return (page * HW_PAGE + HW_PAGE_HEADER) * 8 + slot * rows->section->width;
}

static void record_rows(const hw_image_view *view, unsigned slot, unsigned width, uint64_t page,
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

static bool record_cells(const hw_image_view *view, unsigned slot, const hw_section *section,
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

static hw_status record_page(hw_image *image, const hw_image_section *rows, uint64_t page,
                             const uint8_t *bytes) {
    const hw_workload *workload = &image->plan->workload;
    const hw_section *section = rows->section;
    hw_page_trailer trailer = hw_page_trailer_of(bytes);
    if (rows->spans)
        rows->spans[page] = trailer.earlier << 16 | trailer.items;
    for (unsigned i = 0; i < workload->view_count; i++) {
        for (unsigned slot = 0; slot < workload->views[i].count; slot++) {
            if (workload->views[i].slots[slot] != section ||
                trailer.first_row >= workload->views[i].nodes)
                continue;
            if (section->layout == HW_ROWS)
                record_rows(&image->views[i], slot, section->width, page, bytes);
            else if (!record_cells(&image->views[i], slot, section, bytes))
                return hw_fail_item_past_bound(image->plan->dataset, section, page);
        }
    }
    return HW_OK;
}

static hw_status load_batch(hw_image *image, hw_shards *shards, const hw_image_section *rows,
                            uint64_t first, size_t count, uint8_t *pages) {
    if (!rows->mapped)
        HW_TRY(hw_shards_load(shards, rows->section, first, count, pages));
    for (size_t i = 0; i < count; i++) {
        const uint8_t *bytes = pages + i * HW_PAGE;
        if (rows->mapped)
            HW_TRY(hw_shards_check_page(shards, rows->section, first + i, bytes, HW_PAGE, NULL));
        HW_TRY(record_page(image, rows, first + i, bytes));
    }
    return HW_OK;
}

static hw_status load_share(loading *work, hw_shards *shards, uint8_t *column_pages) {
    hw_plan *plan = work->image->plan;
    for (unsigned i = 0; i < plan->section_count; i++) {
        const hw_image_section *rows = &work->image->sections[i];
        size_t batch = rows->pages ? BATCH_PAGES : COLUMN_BATCH_PAGES;
        uint64_t first;
        while ((first = atomic_fetch_add(&work->next[i], batch)) < rows->section->pages) {
            size_t count = hw_min(batch, rows->section->pages - first);
            HW_TRY(load_batch(work->image, shards, rows, first, count,
                              rows->pages ? rows->pages + first * HW_PAGE : column_pages));
            HW_TRY(hw_progress(plan->dataset->context, "loading",
                               atomic_fetch_add(&work->done, count) * HW_PAGE,
                               plan->pages * HW_PAGE, "bytes"));
        }
    }
    return HW_OK;
}

static hw_status load_worker(void *shared, unsigned worker) {
    (void)worker;
    loading *work = shared;
    hw_dataset *dataset = work->image->plan->dataset;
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

/* A mapping starts sooner, but the page cache keeps a file on huge pages only on some systems and
 * only while memory is unfragmented. Without them a step misses the TLB, which a long job feels
 * more than it does one copy. */
static bool repays_a_copy(const hw_plan *plan, const hw_section *section) {
    return section->pages > TLB_PAGES &&
           plan->workload.moves > MOVES_FOR_A_COPIED_PAGE * (double)plan->pages;
}

static hw_status make_room(const hw_plan *plan, const hw_section *section, hw_image_section *rows) {
    hw_dataset *dataset = plan->dataset;
    rows->section = section;
    if (section->layout == HW_CELLS)
        return HW_OK;
    rows->spans = hw_alloc(dataset->context, section->pages, sizeof *rows->spans);
    if (!repays_a_copy(plan, section))
        HW_TRY(hw_section_map(dataset, section, &rows->pages));
    if (rows->pages)
        rows->mapped = section->pages * HW_PAGE;
    else
        rows->pages = hw_pages_alloc(dataset->context, section->pages);
    return hw_check(dataset->context);
}

static hw_route route_of(const hw_image_view *view, unsigned slot, const hw_image_section *rows) {
    hw_route route = {.properties = view->records + slot,
                      .nodes = view->nodes,
                      .stride = view->stride,
                      .mask = UINT64_MAX,
                      .bound = view->nodes,
                      .rows = rows};
    if (rows) {
        route.pages = rows->pages;
        route.width = rows->section->width;
        route.mask = hw_width_mask(rows->section->width);
        route.bound = rows->section->bound ? rows->section->bound : UINT64_MAX;
    }
    return route;
}

hw_status hw_image_load(hw_image *image, hw_plan *plan) {
    hw_context *context = plan->dataset->context;
    image->plan = plan;
    image->outright = (hw_route){.pages = (const uint8_t *)&image->no_properties, .bound = 1};
    for (unsigned i = 0; i < plan->section_count; i++)
        HW_TRY(make_room(plan, plan->sections[i], &image->sections[i]));
    for (unsigned i = 0; i < plan->workload.view_count; i++) {
        const hw_view *view = &plan->workload.views[i];
        hw_image_view *held = &image->views[i];
        held->stride = view->count;
        held->last = hw_max(view->count, 1) - 1;
        held->nodes = view->count ? view->nodes : UINT64_MAX;
        held->records = view->count ? hw_alloc(context, view->nodes * view->count + 1, 8)
                                    : &image->no_properties;
        for (unsigned slot = 0; held->records && slot < view->count; slot++)
            image->routes[i][slot] = route_of(
                held, slot, view->slots[slot] ? &image->sections[plan->places[i][slot]] : NULL);
    }
    HW_TRY(hw_check(context));
    loading work = {.image = image};
    unsigned workers =
        (unsigned)hw_min(plan->pages / BATCH_PAGES + 1, hw_worker_count(context, WORKER_MEMORY));
    return hw_parallel(context, workers, load_worker, &work);
}

void hw_image_release(hw_image *image) {
    hw_context *context = image->plan->dataset->context;
    for (unsigned i = 0; i < image->plan->section_count; i++) {
        hw_image_section *rows = &image->sections[i];
        if (rows->mapped)
            hw_section_unmap(context, rows->pages, rows->mapped);
        else
            hw_free(context, rows->pages);
        hw_free(context, rows->spans);
    }
    for (unsigned i = 0; i < HW_MAX_VIEWS; i++)
        if (image->views[i].stride > 0)
            hw_free(context, image->views[i].records);
}
