/* The 4 KiB page, of which every section is made. docs/format.md gives the layout. */
#ifndef HW_STORE_PAGE_H
#define HW_STORE_PAGE_H

#include "base/bytes.h"
#include "store/dataset.h"

enum {
    HW_PAGE = 4096,
    HW_PAGE_HEADER = 16, /* magic, version, codec and checksum; the items follow */
    HW_PAGE_TRAILER = 4072,
    HW_PAGE_ROOM = HW_PAGE_TRAILER - HW_PAGE_HEADER, /* for items and row ends together */
    HW_PAGE_MAX_ITEMS = HW_PAGE_ROOM - 2,
    HW_PAGE_MAX_ROWS = HW_PAGE_ROOM / 2
};

#define HW_MAX_ROW_LENGTH ((UINT64_C(1) << 36) - 1)

typedef struct hw_page_trailer {
    uint16_t zero; /* serves as the end of the row before the first */
    uint16_t rows, items;
    uint16_t continues; /* 1 if the last row goes on in the next page */
    uint64_t first_row;
    uint64_t earlier; /* items of the first row that lie in earlier pages */
} hw_page_trailer;

/* A page with its items at full width. */
typedef struct hw_unpacked_page {
    hw_page_trailer trailer;
    uint16_t ends[HW_PAGE_MAX_ROWS];
    uint64_t items[HW_PAGE_MAX_ITEMS];
} hw_unpacked_page;

/* A copy of a packed page's trailer. */
static inline hw_page_trailer hw_page_trailer_of(const uint8_t *page) {
    hw_page_trailer trailer;
    memcpy(&trailer, page + HW_PAGE_TRAILER, sizeof trailer);
    return trailer;
}

/* The position of the first item of the page's row `row`, which is where the row before it ends. */
static inline unsigned hw_page_row_start(const uint8_t *page, size_t row) {
    return hw_load16(page + HW_PAGE_TRAILER - 2 * row);
}

/* The lowest `width` bits, for a width from 1 to 64. */
static inline uint64_t hw_width_mask(unsigned width) {
    return UINT64_MAX >> (64 - width);
}

/* The item at `position`. A width is at most 56, or exactly 64, so one 8-byte load holds
 * any item, and the trailer keeps that load inside the page. */
static inline uint64_t hw_page_item(const uint8_t *page, unsigned width, size_t position) {
    size_t bit = position * width;
    return hw_load64(page + HW_PAGE_HEADER + bit / 8) >> bit % 8 & hw_width_mask(width);
}

/* Whether an item is below the section's bound. A bound of 0 wraps round, and allows any item. */
static inline bool hw_within_bound(const hw_section *section, uint64_t item) {
    return item <= section->bound - 1;
}

/* An item named by its page and its distance from that page's last item. */
typedef struct hw_item_location {
    uint64_t page;
    unsigned from_end;
} hw_item_location;

/* Where the item lies that is `back` items before the first of `page`, in a row that spans pages.
 */
static inline hw_item_location hw_item_location_before(const hw_section *section, uint64_t page,
                                                       uint64_t back) {
    return (hw_item_location){page - 1 - (back - 1) / section->capacity,
                              (unsigned)((back - 1) % section->capacity)};
}

/* Sets the fields that follow from the name, the bound and the dataset's salt. */
void hw_section_derive(hw_section *section, uint64_t salt);

/* XXH3-64. */
uint64_t hw_checksum(const void *data, size_t size);

/* Fills in the header of a stored page, whose content has that checksum. */
void hw_page_header_write(uint8_t *stored, const hw_section *section, uint64_t page,
                          uint64_t checksum);

/* Whether a stored page is whole, and belongs to that dataset, section and position. */
bool hw_page_header_valid(const uint8_t *stored, size_t size, const hw_section *section,
                          uint64_t page);

/* Whether the counts fit a page and the section. */
bool hw_trailer_valid(const hw_page_trailer *trailer, const hw_section *section, uint64_t page);

/* Whether every row of the page can be read without leaving it. Items are not looked at. */
bool hw_page_valid(const uint8_t *bytes, const hw_section *section, uint64_t page);

/* Whether a valid page of rows starts at the `first_row` and `earlier` in `expected` (zero for
 * the first page). If so, sets them to what the next page must start with. */
bool hw_page_follows(const uint8_t *bytes, const hw_section *section, hw_page_trailer *expected);

/* Packs a page into HW_PAGE bytes, with items of `width` bits. The header is left unwritten. */
void hw_page_pack(uint8_t *bytes, const hw_unpacked_page *page, unsigned width);
/* The end of that: writes all that follows the items, which are in place already. */
void hw_page_finish(uint8_t *bytes, const hw_unpacked_page *page, size_t item_bytes);

/* Copies out `count` items from `position`; false if any is past the section's bound. */
bool hw_page_unpack(const uint8_t *bytes, const hw_section *section, size_t position, size_t count,
                    uint64_t *items);

#endif
