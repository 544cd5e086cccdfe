/* Finds rows and items in cached pages. The summary gives the page of the directory, and the
 * directory gives the page in which the row ends. */
#include "store/locate.h"

#include <assert.h>
#include <inttypes.h>

hw_status hw_fail_no_such_row(hw_dataset *dataset, const hw_section *section, uint64_t row) {
    return hw_fail(dataset->context, HW_ERROR_CORRUPT,
                   "%s is damaged: row %" PRIu64 " of %s does not agree with the other sections; "
                   "run hopwalk verify",
                   dataset->path, row, section ? section->name : "an absent section");
}

hw_status hw_fail_item_past_bound(hw_dataset *dataset, const hw_section *section, uint64_t page) {
    return hw_page_damaged(dataset, section, page, "holds a value out of range");
}

static hw_lookup_status broken(hw_status recorded) {
    (void)recorded;
    return HW_LOOKUP_FAILED;
}

static hw_lookup_status read_item_at(hw_cache *cache, const hw_section *section,
                                     hw_item_range range, uint64_t *value) {
    *value = hw_page_item(range.bytes, section->width, range.start);
    return hw_within_bound(section, *value)
               ? HW_FOUND
               : broken(hw_fail_item_past_bound(cache->dataset, section, range.page));
}

/* The index of the last cell not above `value` in a page of ascending cells, or of its first. */
static hw_lookup_status search_page(hw_cache *cache, const hw_section *section, uint64_t page,
                                    uint64_t value, uint64_t *index) {
    const uint8_t *bytes = hw_cache_find(cache, section, page);
    if (!bytes)
        return HW_MISSING;
    size_t low = 0;
    for (size_t count = hw_page_trailer_of(bytes).items; count > 1; count -= count / 2)
        low += hw_page_item(bytes, section->width, low + count / 2) <= value ? count / 2 : 0;
    *index = page * section->capacity + low;
    return HW_FOUND;
}

static hw_lookup_status search_summary(hw_cache *cache, const hw_section *summary, uint64_t row,
                                       uint64_t *index) {
    uint64_t low = 0;
    for (uint64_t count = summary->pages; count > 1; count -= count / 2) {
        const uint8_t *bytes = hw_cache_find(cache, summary, low + count / 2);
        if (!bytes)
            return HW_MISSING;
        low += hw_page_item(bytes, summary->width, 0) <= row ? count / 2 : 0;
    }
    return search_page(cache, summary, low, row, index);
}

hw_lookup_status hw_locate_row(hw_cache *cache, const hw_section *section, uint64_t row,
                               hw_row_end *found) {
    if (!section || row >= section->rows)
        return broken(hw_fail_no_such_row(cache->dataset, section, row));
    uint64_t directory_page = 0, page;
    if (section->directory->pages > 1 &&
        search_summary(cache, section->summary, row, &directory_page) != HW_FOUND)
        return HW_MISSING;
    if (search_page(cache, section->directory, directory_page, row, &page) != HW_FOUND)
        return HW_MISSING;
    const uint8_t *bytes = hw_cache_find(cache, section, page);
    if (!bytes)
        return HW_MISSING;
    hw_page_trailer trailer = hw_page_trailer_of(bytes);
    uint64_t index = row - trailer.first_row;
    if (index >= (uint64_t)trailer.rows - trailer.continues)
        return broken(hw_page_damaged(cache->dataset, section, page, "contradicts its directory"));
    unsigned start = hw_page_row_start(bytes, index);
    *found = (hw_row_end){bytes, page, index == 0 ? trailer.earlier : 0, start,
                          hw_page_row_start(bytes, index + 1) - start};
    return HW_FOUND;
}

hw_lookup_status hw_locate_item_range(hw_cache *cache, const hw_section *section,
                                      const hw_row_end *row, uint64_t item, hw_item_range *range) {
    assert(item < row->earlier + row->count);
    if (item >= row->earlier) {
        unsigned skipped = (unsigned)(item - row->earlier);
        *range = (hw_item_range){row->bytes, row->page, row->start + skipped, row->count - skipped};
        return HW_FOUND;
    }
    hw_item_location location = hw_item_location_before(section, row->page, row->earlier - item);
    const uint8_t *bytes = hw_cache_find(cache, section, location.page);
    if (!bytes)
        return HW_MISSING;
    unsigned items = hw_page_trailer_of(bytes).items;
    if (location.from_end >= items)
        return broken(hw_page_damaged(cache->dataset, section, location.page, "is malformed"));
    *range =
        (hw_item_range){bytes, location.page, items - 1 - location.from_end, location.from_end + 1};
    return HW_FOUND;
}

hw_lookup_status hw_locate_value(hw_cache *cache, const hw_section *section, uint64_t row,
                                 uint64_t *value) {
    *value = 0;
    if (!section)
        return HW_FOUND;
    if (section->layout == HW_ROWS) {
        hw_row_end end;
        hw_lookup_status found = hw_locate_row(cache, section, row, &end);
        if (found == HW_FOUND)
            *value = end.earlier + end.count;
        return found;
    }
    if (row >= section->rows)
        return broken(hw_fail_no_such_row(cache->dataset, section, row));
    hw_item_range cell = {NULL, row / section->capacity, (unsigned)(row % section->capacity), 1};
    cell.bytes = hw_cache_find(cache, section, cell.page);
    return cell.bytes ? read_item_at(cache, section, cell, value) : HW_MISSING;
}

hw_lookup_status hw_locate_item(hw_cache *cache, const hw_section *section, uint64_t row,
                                uint64_t item, uint64_t *value) {
    hw_row_end end;
    hw_item_range range;
    hw_lookup_status found = hw_locate_row(cache, section, row, &end);
    if (found != HW_FOUND)
        return found;
    if (item >= end.earlier + end.count)
        return broken(hw_fail_no_such_row(cache->dataset, section, row));
    found = hw_locate_item_range(cache, section, &end, item, &range);
    return found == HW_FOUND ? read_item_at(cache, section, range, value) : found;
}

hw_extent hw_locate_missing(hw_cache *cache) {
    hw_page_id wanted = cache->missing;
    const hw_section *extents = wanted.section->extents;
    if (!extents)
        return hw_page_extent(wanted.section, wanted.page, 0);
    const uint8_t *bytes = hw_cache_find(cache, extents, wanted.page / extents->capacity);
    if (!bytes)
        return hw_page_extent(extents, cache->missing.page, 0);
    return hw_page_extent(wanted.section, wanted.page,
                          hw_page_item(bytes, extents->width, wanted.page % extents->capacity));
}
