/* Bisects a row's pieces for the one that could hold the next value, and then looks in that piece
 * for every value up to its last item. */
#include "stats/overlap_count.h"

static bool piece_holds(hw_item_range piece, unsigned width, uint64_t value) {
    size_t at = piece.start;
    for (size_t count = piece.count; count > 1; count -= count / 2)
        at += hw_page_item(piece.bytes, width, at + count / 2) <= value ? count / 2 : 0;
    return hw_page_item(piece.bytes, width, at) == value;
}

hw_lookup_status hw_overlap_count_run(hw_overlap_count *search, hw_cache *cache,
                                      const hw_section *section, uint64_t row,
                                      const uint64_t *values, size_t count) {
    hw_row_end end;
    hw_lookup_status status = hw_locate_row(cache, section, row, &end);
    if (status != HW_FOUND || end.earlier + end.count == 0)
        return status;
    /* The pieces in earlier pages fill those pages, but for the first. */
    uint64_t earlier_pieces = (end.earlier + section->capacity - 1) / section->capacity;
    uint64_t last = earlier_pieces - (end.count == 0);
    while (search->done < count && search->low <= last) {
        if (!search->bisecting)
            search->high = last;
        search->bisecting = true;
        uint64_t middle = (search->low + search->high) / 2;
        uint64_t first =
            middle == 0 ? 0 : end.earlier - (earlier_pieces - middle) * section->capacity;
        hw_item_range piece;
        if ((status = hw_locate_item_range(cache, section, &end, first, &piece)) != HW_FOUND)
            return status;
        uint64_t top = hw_page_item(piece.bytes, section->width, piece.start + piece.count - 1);
        if (top < values[search->done]) {
            search->low = middle + 1;
        } else if (middle > search->low) {
            search->high = middle;
        } else {
            for (; search->done < count && values[search->done] <= top; search->done++)
                search->found += piece_holds(piece, section->width, values[search->done]);
            search->low++;
            search->bisecting = false;
        }
    }
    return HW_FOUND;
}
