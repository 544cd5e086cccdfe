/* Sequential reading, which also checks that each page follows from the one before. */
#include "store/scan.h"

#include "base/memory.h"
#include "store/locate.h"

enum { BUFFER_PAGES = 96 };

struct hw_scan {
    hw_dataset *dataset;
    const hw_section *section;
    hw_shards *shards;
    uint8_t *buffer;
    uint64_t buffer_end, next_page;
    hw_page_trailer expected;

    const uint8_t *bytes;
    hw_page_trailer trailer;
    size_t next, count; /* rows or cells of the current page */
    uint64_t absent_row;
    uint64_t items[HW_PAGE_MAX_ITEMS];
};

hw_status hw_scan_open(hw_dataset *dataset, const hw_section *section, hw_scan **out) {
    hw_context *context = dataset->context;
    *out = NULL;
    hw_scan *scan = hw_alloc(context, 1, sizeof *scan);
    if (!scan)
        return hw_failure(context);
    scan->dataset = dataset;
    scan->section = section;
    hw_status status = HW_OK;
    if (section) {
        scan->buffer = hw_alloc(context, BUFFER_PAGES, HW_PAGE);
        status = scan->buffer ? hw_shards_new(dataset, HW_SEQUENTIAL, &scan->shards)
                              : hw_failure(context);
    }
    if (status == HW_OK)
        *out = scan;
    else
        hw_scan_free(scan);
    return status;
}

void hw_scan_free(hw_scan *scan) {
    if (!scan)
        return;
    hw_shards_free(scan->shards);
    hw_free(scan->dataset->context, scan->buffer);
    hw_free(scan->dataset->context, scan);
}

static hw_status advance_page(hw_scan *scan) {
    const hw_section *section = scan->section;
    uint64_t page = scan->next_page;
    if (page == section->pages)
        return hw_fail_no_such_row(scan->dataset, section, scan->trailer.first_row + scan->count);
    if (page == scan->buffer_end) {
        size_t count = hw_min(BUFFER_PAGES, section->pages - page);
        HW_TRY(hw_check(scan->dataset->context));
        HW_TRY(hw_shards_load(scan->shards, section, page, count, scan->buffer));
        scan->buffer_end += count;
    }
    scan->bytes = scan->buffer + page % BUFFER_PAGES * HW_PAGE;
    if (section->layout == HW_ROWS && !hw_page_follows(scan->bytes, section, &scan->expected))
        return hw_page_damaged(scan->dataset, section, page, "does not follow the one before");
    scan->trailer = hw_page_trailer_of(scan->bytes);
    scan->next_page++;
    scan->next = 0;
    scan->count = section->layout == HW_ROWS ? scan->trailer.rows : scan->trailer.items;
    return HW_OK;
}

/* Fills all of the piece but its items, which start at `*position`. */
static inline hw_status next_piece(hw_scan *scan, hw_row_piece *piece, size_t *position) {
    if (scan->next == scan->count)
        HW_TRY(advance_page(scan));
    size_t index = scan->next++;
    *position = hw_page_row_start(scan->bytes, index);
    piece->row = scan->trailer.first_row + index;
    piece->first = index == 0 ? scan->trailer.earlier : 0;
    piece->count = hw_page_row_start(scan->bytes, index + 1) - *position;
    piece->last = scan->next < scan->count || !scan->trailer.continues;
    return HW_OK;
}

hw_status hw_scan_piece(hw_scan *scan, hw_row_piece *piece) {
    piece->items = scan->items;
    if (!scan->section) {
        *piece = (hw_row_piece){.row = scan->absent_row++, .items = scan->items, .last = true};
        return HW_OK;
    }
    size_t position;
    HW_TRY(next_piece(scan, piece, &position));
    if (!hw_page_unpack(scan->bytes, scan->section, position, piece->count, scan->items))
        return hw_fail_item_past_bound(scan->dataset, scan->section, scan->next_page - 1);
    return HW_OK;
}

static hw_status next_cells(hw_scan *scan, uint64_t *cells, size_t count) {
    while (count > 0) {
        if (scan->next == scan->count)
            HW_TRY(advance_page(scan));
        size_t taken = hw_min(count, scan->count - scan->next);
        if (!hw_page_unpack(scan->bytes, scan->section, scan->next, taken, cells))
            return hw_fail_item_past_bound(scan->dataset, scan->section, scan->next_page - 1);
        scan->next += taken;
        cells += taken;
        count -= taken;
    }
    return HW_OK;
}

hw_status hw_scan_values(hw_scan *scan, uint64_t *values, size_t count) {
    if (!scan->section) {
        for (size_t i = 0; i < count; i++)
            values[i] = 0;
        scan->absent_row += count;
        return HW_OK;
    }
    if (scan->section->layout == HW_CELLS)
        return next_cells(scan, values, count);
    for (size_t i = 0; i < count;) {
        hw_row_piece piece;
        size_t position;
        HW_TRY(next_piece(scan, &piece, &position));
        if (piece.last)
            values[i++] = piece.first + piece.count;
    }
    return HW_OK;
}
