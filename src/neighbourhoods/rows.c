/* Reads rows from memory with prefetches, and from disk as tasks of the overlapped reader. */
#include "neighbourhoods/rows.h"

#include "engine/resident_graph.h"
#include "store/edge_weights.h"
#include "store/read_queue.h"

enum { EDGES_SLOT, WEIGHTS_SLOT };
enum { WEIGHTS_IN_A_TASK = 512, PAGE_BITS = HW_PAGE * 8 };

/* What the tasks of one run of the reader share. */
typedef struct reading {
    hw_rows *rows;
    hw_open_row *open;
    hw_row_place place; /* of the row whose weights are read, from `first` */
    uint64_t first;
    size_t count;
    size_t *done; /* by entry: the items that its task has read */
} reading;

static hw_lookup_status failed(hw_status recorded) {
    (void)recorded;
    return HW_LOOKUP_FAILED;
}

/* NULL if the page must be read. Without a cache, the section is the resident graph's weights. */
static const uint8_t *find_page(const hw_rows *rows, hw_cache *cache, const hw_section *section,
                                uint64_t page) {
    const hw_chunk *chunk = rows->chunk;
    if (!cache)
        return rows->graph->accessors[rows->hop->view][WEIGHTS_SLOT].pages + page * HW_PAGE;
    if (chunk && chunk->section == section && page - chunk->first_page < chunk->pages)
        return rows->buffer.pages + (page - chunk->first_page) * HW_PAGE;
    return hw_cache_find(cache, section, page);
}

/* Copies `count` consecutive items of a row, or fewer where their page ends, and counts them in
 * `*done`. */
HW_INLINE hw_lookup_status read_items(const hw_rows *rows, hw_cache *cache,
                                      const hw_section *section, hw_row_place place, uint64_t first,
                                      size_t count, uint64_t *items, size_t *done) {
    hw_item_location at = {place.page, 0};
    if (first < place.earlier)
        at = hw_item_location_before(section, place.page, place.earlier - first);
    const uint8_t *bytes = find_page(rows, cache, section, at.page);
    if (!bytes)
        return HW_MISSING;
    size_t start = place.start + (first - place.earlier);
    if (first < place.earlier) {
        unsigned in_page = hw_page_trailer_of(bytes).items;
        if (at.from_end >= in_page)
            return failed(hw_page_damaged(rows->dataset, section, at.page, "is malformed"));
        start = in_page - 1 - at.from_end;
        count = hw_min(count, at.from_end + 1);
    }
    for (size_t i = 0; i < count; i++) {
        items[i] = hw_page_item(bytes, section->width, start + i);
        if (!hw_within_bound(section, items[i]))
            return failed(hw_fail_item_past_bound(rows->dataset, section, at.page));
    }
    *done += count;
    return HW_FOUND;
}

static hw_lookup_status locate_in_chunk(const hw_rows *rows, uint64_t node, hw_row_end *end) {
    const hw_chunk *chunk = rows->chunk;
    size_t page = node < rows->buffer.first_row
                      ? 0
                      : hw_chunk_buffer_page_of(&rows->buffer, chunk->pages, node);
    const uint8_t *bytes = rows->buffer.pages + page * HW_PAGE;
    hw_page_trailer trailer = hw_page_trailer_of(bytes);
    uint64_t index = node - trailer.first_row;
    if (index >= (uint64_t)trailer.rows - trailer.continues)
        return failed(hw_fail_no_such_row(rows->dataset, chunk->section, node));
    unsigned start = hw_page_row_start(bytes, index);
    *end = (hw_row_end){bytes, chunk->first_page + page, index == 0 ? trailer.earlier : 0, start,
                        hw_page_row_start(bytes, index + 1) - start};
    return HW_FOUND;
}

/* `done` tells whether the edges have been found. */
static hw_lookup_status open_task(void *user, hw_cache *cache, uint64_t task, unsigned entry,
                                  bool resumed) {
    const reading *work = user;
    const hw_rows *rows = work->rows;
    hw_open_row *row = &work->open[task];
    hw_row_end end;
    hw_lookup_status found;
    if (!resumed || !work->done[entry]) {
        found = rows->chunk ? locate_in_chunk(rows, row->node, &end)
                            : hw_locate_row(cache, rows->hop->edges, row->node, &end);
        work->done[entry] = found == HW_FOUND;
        if (found != HW_FOUND)
            return found;
        row->edges = (hw_row_place){end.page, end.earlier, end.start};
        row->length = end.earlier + end.count;
    }
    if (!rows->hop->weights)
        return HW_FOUND;
    found = hw_locate_row(cache, rows->hop->weights, row->node, &end);
    if (found != HW_FOUND)
        return found;
    row->weights = (hw_row_place){end.page, end.earlier, end.start};
    return end.earlier + end.count == row->length
               ? HW_FOUND
               : failed(hw_fail_unmatched_rows(rows->dataset, rows->hop->weights));
}

static hw_status run_tasks(reading work, size_t count, hw_read_task task) {
    size_t done[HW_MAX_READS];
    work.done = done;
    return hw_overlapped_reader_run(work.rows->reader, count, task, &work);
}

hw_status hw_rows_open(hw_rows *rows, size_t count) {
    if (!rows->graph)
        return run_tasks((reading){.rows = rows, .open = rows->open}, count, open_task);
    const hw_row_accessor *edges = &rows->graph->accessors[rows->hop->view][EDGES_SLOT];
    for (size_t i = 0; i < count; i++)
        __builtin_prefetch(&edges->properties[rows->open[i].node * edges->stride]);
    for (hw_open_row *row = rows->open; row < rows->open + count; row++) {
        const uint64_t *properties = &edges->properties[row->node * edges->stride];
        row->property = properties[EDGES_SLOT];
        row->length = hw_row_length(row->property);
        /* Asking for one line of each row first lets their misses of the TLB overlap. */
        if (!(row->property & HW_LONG_ROW) && row->length > 0)
            __builtin_prefetch(edges->pages + (row->property >> HW_SHORT_LENGTH_BITS) / 8);
        if (rows->hop->weights && hw_row_length(properties[WEIGHTS_SLOT]) != row->length)
            return hw_fail_unmatched_rows(rows->dataset, rows->hop->weights);
    }
    return HW_OK;
}

static hw_lookup_status follow_task(void *user, hw_cache *cache, uint64_t task, unsigned entry,
                                    bool resumed) {
    const reading *work = user;
    const hw_open_row *row = &work->open[task];
    size_t done = resumed ? work->done[entry] : 0;
    hw_lookup_status found = HW_FOUND;
    while (found == HW_FOUND && done < row->count)
        found = read_items(work->rows, cache, work->rows->hop->edges, row->edges, row->items[done],
                           1, &row->items[done], &done);
    work->done[entry] = done;
    return found;
}

/* In the resident graph, each item becomes the bit at which it lies. */
hw_status hw_rows_prefetch(const hw_rows *rows, const hw_open_row *row) {
    uint64_t *items = row->items;
    const size_t count = row->count;
    if (rows->graph) {
        const hw_row_accessor *edges = &rows->graph->accessors[rows->hop->view][EDGES_SLOT];
        const uint64_t property = row->property, width = edges->width;
        const uint8_t *pages = edges->pages;
        for (size_t i = 0; i < count; i++) {
            uint64_t bit = (property >> HW_SHORT_LENGTH_BITS) + items[i] * width;
            if (HW_UNLIKELY(property & HW_LONG_ROW) &&
                (bit = hw_long_row_bit(edges->rows, property, items[i])) == UINT64_MAX)
                return hw_fail_no_such_row(rows->dataset, rows->hop->edges, row->node);
            __builtin_prefetch(pages + bit / 8);
            items[i] = bit;
        }
    } else if (rows->chunk && row->edges.earlier == 0) {
        const uint8_t *page =
            rows->buffer.pages + (row->edges.page - rows->chunk->first_page) * HW_PAGE;
        for (size_t i = 0; i < count; i++)
            __builtin_prefetch(page + HW_PAGE_HEADER +
                               (row->edges.start + items[i]) * rows->hop->edges->width / 8);
    }
    return HW_OK;
}

static hw_status follow_resident(const hw_rows *rows, hw_open_row *first, size_t count) {
    const hw_row_accessor edges = rows->graph->accessors[rows->hop->view][EDGES_SLOT];
    const uint64_t *end = first[count - 1].items + first[count - 1].count;
    uint64_t largest = 0;
    for (uint64_t *at = first->items; at < end; at++) {
        *at = hw_load64(edges.pages + *at / 8) >> *at % 8 & edges.mask;
        largest = hw_max(largest, *at);
    }
    return largest < edges.bound
               ? HW_OK
               : hw_fail(rows->dataset->context, HW_ERROR_CORRUPT,
                         "%s is damaged: section %s names a node that does not exist; run hopwalk "
                         "verify",
                         rows->dataset->path, rows->hop->edges->name);
}

hw_status hw_rows_follow(hw_rows *rows, hw_open_row *first, size_t count) {
    return rows->graph ? follow_resident(rows, first, count)
                       : run_tasks((reading){.rows = rows, .open = first}, count, follow_task);
}

/* Reads the codes from `*done` up to `end`. */
static hw_lookup_status read_codes(const reading *work, hw_cache *cache, size_t *done, size_t end) {
    hw_rows *rows = work->rows;
    hw_lookup_status found = HW_FOUND;
    while (found == HW_FOUND && *done < end)
        found = read_items(rows, cache, rows->hop->weights, work->place, work->first + *done,
                           end - *done, &rows->codes[*done], done);
    return found;
}

static hw_lookup_status weights_task(void *user, hw_cache *cache, uint64_t task, unsigned entry,
                                     bool resumed) {
    const reading *work = user;
    if (!resumed)
        work->done[entry] = task * WEIGHTS_IN_A_TASK;
    return read_codes(work, cache, &work->done[entry],
                      hw_min((task + 1) * WEIGHTS_IN_A_TASK, work->count));
}

static hw_row_place resident_weights(const hw_rows *rows, uint64_t node) {
    const hw_row_accessor *weights = &rows->graph->accessors[rows->hop->view][WEIGHTS_SLOT];
    uint64_t property = weights->properties[node * weights->stride];
    uint64_t bit = property >> HW_SHORT_LENGTH_BITS;
    if (!(property & HW_LONG_ROW))
        return (hw_row_place){
            bit / PAGE_BITS, 0,
            (unsigned)((bit % PAGE_BITS - HW_PAGE_HEADER * 8UL) / weights->width)};
    uint64_t page = (property & ~HW_LONG_ROW) >> HW_LONG_LENGTH_BITS;
    return (hw_row_place){page, hw_page_trailer_of(weights->pages + page * HW_PAGE).earlier, 0};
}

hw_status hw_rows_read_weights(hw_rows *rows, const hw_open_row *row, uint64_t first,
                               size_t *count) {
    size_t done = 0;
    *count = hw_min(row->length - first, HW_WEIGHTS_AT_ONCE);
    reading work = {.rows = rows,
                    .place = rows->graph ? resident_weights(rows, row->node) : row->weights,
                    .first = first,
                    .count = *count};
    if (!rows->graph)
        HW_TRY(run_tasks(work, (*count + WEIGHTS_IN_A_TASK - 1) / WEIGHTS_IN_A_TASK, weights_task));
    else if (read_codes(&work, NULL, &done, *count) != HW_FOUND)
        return hw_failure(rows->dataset->context);
    return hw_weights_decode(rows->dataset, rows->hop->adjacency, rows->codes, rows->weights,
                             *count);
}
