/* Each walker's copies of the last two rows that it missed, for programs that search rows.
 *
 * A search reads one item a round, and between two rounds thousands of other walkers may push its
 * page out of the cache. A copy has the row's items around the one that was missed, as far as they
 * lie in that page and fit, still packed. */
#ifndef HW_ENGINE_PRESAMPLE_ROW_COPIES_H
#define HW_ENGINE_PRESAMPLE_ROW_COPIES_H

#include "engine/program.h"
#include "store/locate.h"

enum { HW_COPIES_FOR_A_WALKER = 2, HW_MIN_COPY_SIZE = 64, HW_MAX_COPY_SIZE = 1024 };

typedef struct hw_row_copy {
    const hw_section *section; /* NULL while it is empty */
    uint64_t row, length;
    uint64_t first; /* the position in the row of its first item */
    uint16_t count, first_bit;
    bool is_latest; /* of the walker's two, to be used */
} hw_row_copy;

/* Start one zeroed: it then has no copies. */
typedef struct hw_row_copies {
    hw_row_copy *list;
    uint8_t *bytes;
    size_t size; /* of each copy's bytes */
} hw_row_copies;

/* The walker's copy of that row, or else its older one, which is emptied. */
HW_INLINE hw_row_copy *hw_row_copy_for(const hw_row_copies *copies, uint64_t walker,
                                       const hw_section *section, uint64_t row) {
    hw_row_copy *two = &copies->list[HW_COPIES_FOR_A_WALKER * walker];
    bool has[2] = {two[0].row == row && two[0].section == section,
                   two[1].row == row && two[1].section == section};
    unsigned which = has[0] || has[1] ? has[1] : two[0].is_latest;
    if (!has[which])
        two[which] = (hw_row_copy){0};
    two[which].is_latest = true;
    two[!which].is_latest = false;
    return &two[which];
}

HW_INLINE uint8_t *hw_row_copy_bytes(const hw_row_copies *copies, const hw_row_copy *copy) {
    return copies->bytes + (size_t)(copy - copies->list) * copies->size;
}

/* False if the copy lacks that position of its row. The item is not checked against its bound. */
HW_INLINE bool hw_row_copy_item(const hw_row_copies *copies, const hw_row_copy *copy,
                                uint64_t position, uint64_t *item) {
    if (position - copy->first >= copy->count)
        return false;
    uint64_t bit = copy->first_bit + (position - copy->first) * copy->section->width;
    *item = hw_load64(hw_row_copy_bytes(copies, copy) + bit / 8) >> bit % 8 &
            hw_width_mask(copy->section->width);
    return true;
}

/* Copies the items around `range`, which starts at that position of a row of that length. */
static inline void hw_row_copy_fill(const hw_row_copies *copies, uint64_t walker,
                                    const hw_section *section, uint64_t row, uint64_t length,
                                    uint64_t position, hw_item_range range) {
    hw_row_copy *copy = hw_row_copy_for(copies, walker, section, row);
    /* An item is read by a load of eight bytes, and the first may start within a byte. */
    uint64_t most = (copies->size - 9) * 8 / section->width;
    uint64_t before =
        hw_min(hw_min(position, range.start), most - hw_min(range.count, most / 2 + 1));
    uint64_t count = hw_min(before + range.count, most);
    uint64_t bit = (range.start - before) * section->width;
    *copy = (hw_row_copy){section, row, length, position - before, (uint16_t)count, bit % 8, true};
    memcpy(hw_row_copy_bytes(copies, copy), range.bytes + HW_PAGE_HEADER + bit / 8,
           (bit % 8 + count * section->width + 7) / 8);
}

#endif
