/* Packs pages, and checks their headers and structure. */
#include "store/page.h"

#include "base/bitpack.h"
#include "base/random.h"

#include <assert.h>
#include <xxhash.h>
#ifdef HW_HAVE_XXH_DISPATCH
#include <xxh_x86dispatch.h>
#endif

_Static_assert(sizeof(hw_page_trailer) == HW_PAGE - HW_PAGE_TRAILER, "the trailer has no padding");

uint64_t hw_checksum(const void *data, size_t size) {
    return XXH3_64bits(data, size);
}

void hw_section_derive(hw_section *section, uint64_t salt) {
    unsigned bits = section->bound == 0 ? 64 : hw_bits_for(section->bound);
    section->width = bits > 56 ? 64 : (unsigned)hw_max(bits, 8);
    section->capacity = HW_PAGE_MAX_ITEMS * 8 / section->width;
    section->key = salt ^ hw_checksum(section->name, strlen(section->name));
}

static uint64_t signature(const hw_section *section) {
    return hw_load64("HOPW\0\0\0") | (uint64_t)HW_FORMAT_VERSION << 32 |
           (uint64_t)section->codec << 48;
}

static uint64_t position_tag(const hw_section *section, uint64_t page) {
    return hw_mix(section->key + page * HW_GOLDEN);
}

void hw_page_header_write(uint8_t *stored, const hw_section *section, uint64_t page,
                          uint64_t checksum) {
    hw_store64(stored, signature(section));
    hw_store64(stored + 8, checksum ^ position_tag(section, page));
}

bool hw_page_header_valid(const uint8_t *stored, size_t size, const hw_section *section,
                          uint64_t page) {
    return size > HW_PAGE_HEADER && hw_load64(stored) == signature(section) &&
           (hw_load64(stored + 8) ^ position_tag(section, page)) ==
               hw_checksum(stored + HW_PAGE_HEADER, size - HW_PAGE_HEADER);
}

bool hw_trailer_valid(const hw_page_trailer *trailer, const hw_section *section, uint64_t page) {
    if (trailer->zero != 0 || trailer->continues > 1 || trailer->first_row >= section->rows)
        return false;
    uint64_t rows_left = section->rows - trailer->first_row;
    if (section->layout == HW_CELLS)
        return trailer->rows == 0 && trailer->first_row == page * section->capacity &&
               trailer->items == hw_min(section->capacity, rows_left);
    return trailer->rows > 0 && trailer->rows <= rows_left &&
           trailer->items * section->width + trailer->rows * 16U <= HW_PAGE_ROOM * 8 &&
           trailer->earlier <= hw_min(page * section->capacity, HW_MAX_ROW_LENGTH - HW_PAGE);
}

bool hw_page_valid(const uint8_t *bytes, const hw_section *section, uint64_t page) {
    hw_page_trailer trailer = hw_page_trailer_of(bytes);
    if (!hw_trailer_valid(&trailer, section, page))
        return false;
    if (section->layout == HW_CELLS)
        return true;
    const uint8_t *last_end = bytes + HW_PAGE_TRAILER - (size_t)2 * trailer.rows;
    unsigned decreases = 0;
    for (size_t i = 0; i < trailer.rows; i++)
        decreases |= hw_load16(last_end + 2 * i) < hw_load16(last_end + 2 * i + 2);
    return !decreases && hw_load16(last_end) == trailer.items;
}

bool hw_page_follows(const uint8_t *bytes, const hw_section *section, hw_page_trailer *expected) {
    hw_page_trailer trailer = hw_page_trailer_of(bytes);
    if (trailer.first_row != expected->first_row || trailer.earlier != expected->earlier)
        return false;
    expected->first_row += (uint64_t)trailer.rows - trailer.continues;
    expected->earlier = 0;
    if (!trailer.continues)
        return true;
    unsigned here = trailer.items - hw_page_row_start(bytes, trailer.rows - 1U);
    bool passes_through = trailer.rows == 1 && trailer.earlier > 0;
    expected->earlier = here + (passes_through ? trailer.earlier : 0);
    return passes_through ? here == section->capacity : here > 0;
}

void hw_page_pack(uint8_t *bytes, const hw_unpacked_page *page, unsigned width) {
    assert(page->trailer.items * width + page->trailer.rows * 16U <= HW_PAGE_ROOM * 8);
    hw_put_bits(bytes + HW_PAGE_HEADER, page->items, 1, page->trailer.items, width, UINT64_MAX);
    hw_page_finish(bytes, page, (page->trailer.items * width + 7) / 8);
}

void hw_page_finish(uint8_t *bytes, const hw_unpacked_page *page, size_t item_bytes) {
    memset(bytes + HW_PAGE_HEADER + item_bytes, 0, HW_PAGE_ROOM - item_bytes);
    for (size_t row = 0; row < page->trailer.rows; row++)
        hw_store16(bytes + HW_PAGE_TRAILER - 2 * (row + 1), page->ends[row]);
    memcpy(bytes + HW_PAGE_TRAILER, &page->trailer, sizeof page->trailer);
}

bool hw_page_unpack(const uint8_t *bytes, const hw_section *section, size_t position, size_t count,
                    uint64_t *items) {
    const unsigned width = section->width;
    uint64_t largest = 0;
    for (size_t i = 0; i < count; i++) {
        items[i] = hw_page_item(bytes, width, position + i);
        largest = hw_max(largest, items[i]);
    }
    return hw_within_bound(section, largest);
}
