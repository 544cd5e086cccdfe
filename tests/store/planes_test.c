/* Both ways to turn planes into a packed page give the bytes of a naive one, bit by bit. And zstd
 * pages load alike in any number at once, even where they are longer stored than decoded. */
#include "base/memory.h"
#include "base/random.h"
#include "store/planes.h"
#include "store/shards.h"
#include "store/writer.h"
#include "support/support.h"

#include <stdlib.h>

/* Rows of up to `longest` items, or cells if that is 0, until the page has `most` or is full. */
static void draw_shape(hw_unpacked_page *page, hw_random *random, unsigned width, size_t longest,
                       size_t most) {
    size_t rows = 0, items = longest ? 0 : hw_min(most, HW_PAGE_MAX_ITEMS * 8 / width);
    while (longest && items < most && items * width + 16 * (rows + 1) <= (size_t)HW_PAGE_ROOM * 8) {
        size_t room = ((size_t)HW_PAGE_ROOM * 8 - 16 * (rows + 1)) / width;
        items = hw_min(items + hw_random_below(random, longest + 1), room);
        page->ends[rows++] = (uint16_t)items;
    }
    page->trailer = (hw_page_trailer){.rows = (uint16_t)rows, .items = (uint16_t)items};
}

static void pack_naively(uint8_t *bytes, const hw_unpacked_page *page, const hw_section *section,
                         const uint8_t *planes) {
    memset(bytes + HW_PAGE_HEADER, 0, HW_PAGE_ROOM);
    uint64_t sum = 0;
    for (size_t i = 0, row = 0; i < page->trailer.items; i++) {
        for (; row < page->trailer.rows && page->ends[row] == i; row++)
            sum = 0;
        sum *= section->ascending;
        for (size_t plane = 0; 8 * plane < section->width; plane++)
            sum += (uint64_t)planes[plane * page->trailer.items + i] << 8 * plane;
        for (size_t bit = 0, at = i * section->width; bit < section->width; bit++, at++)
            bytes[HW_PAGE_HEADER + at / 8] |= (uint8_t)((sum >> bit & 1) << at % 8);
    }
    for (size_t row = 0; row < page->trailer.rows; row++)
        hw_store16(bytes + HW_PAGE_TRAILER - 2 * (row + 1), page->ends[row]);
    memcpy(bytes + HW_PAGE_TRAILER, &page->trailer, sizeof page->trailer);
}

static void planes_pack_as_a_naive_loop_does(void **state) {
    (void)state;
    static hw_unpacked_page page;
    static const size_t longest_rows[] = {0, 1, 5, 40, 3000};
    hw_random random = hw_random_stream(1, 0);
    for (unsigned width = 8; width <= 64; width += width == 56 ? 8 : 1) {
        for (size_t trial = 0; trial < 4 * HW_COUNT(longest_rows); trial++) {
            hw_section section = {.width = width, .ascending = trial % 4 > 0};
            draw_shape(&page, &random, width, longest_rows[trial / 4],
                       trial % 2 ? 1 + hw_random_below(&random, 50) : HW_PAGE);
            size_t size = (width + 7) / 8 * (size_t)page.trailer.items + HW_PLANES_SLACK;
            uint8_t *planes = malloc(size), bytes[3][HW_PAGE];
            assert_non_null(planes);
            for (size_t i = 0; i < size; i++)
                planes[i] = (uint8_t)hw_random_bits(&random);
            memset(bytes, 0xa5, sizeof bytes);
            pack_naively(bytes[0], &page, &section, planes);
            hw_planes_pack(bytes[1], &page, &section, planes);
            hw_planes_pack_portably(bytes[2], &page, &section, planes);
            free(planes);
            assert_memory_equal(bytes[1], bytes[0], HW_PAGE);
            assert_memory_equal(bytes[2], bytes[0], HW_PAGE);
        }
    }
}

enum { PAGES = 200, CELL_BITS = 9, PAGE_CELLS = HW_PAGE_MAX_ITEMS * 8 / CELL_BITS };

/* Pages of noise are longer stored than decoded. They come in streaks, among ones of zeros. */
static uint64_t cell_at(uint64_t row) {
    uint64_t page = row / PAGE_CELLS;
    return page % 70 < 8 || page == 100 ? 0 : hw_mix(row) >> (64 - CELL_BITS);
}

static void zstd_pages_load_in_any_number(void **state) {
    sandbox *sandbox = *state;
    hw_context *context = sandbox->context;
    hw_dataset *dataset;
    hw_section_writer *writer;
    hw_shards *shards;
    assert_ok(context, hw_dataset_create(context, sandbox->directory, HW_CODEC_ZSTD, 0, &dataset));
    hw_section_spec spec = {.name = "cells",
                            .layout = HW_CELLS,
                            .rows = (uint64_t)PAGES * PAGE_CELLS,
                            .bound = 1 << CELL_BITS,
                            .ascending = true};
    assert_ok(context, hw_section_open(dataset, &spec, &writer));
    for (uint64_t row = 0; row < spec.rows; row++)
        assert_ok(context, hw_section_add_cells(writer, &(uint64_t){cell_at(row)}, 1));
    assert_ok(context, hw_section_close(writer, HW_OK));
    const hw_section *section = hw_dataset_section(dataset, "cells");
    assert_ok(context, hw_shards_new(dataset, HW_SEQUENTIAL, &shards));
    uint64_t stored;
    assert_ok(context, hw_shards_size(shards, section, 0, &stored));
    assert_true(stored > (uint64_t)PAGES * HW_PAGE);
    for (size_t count = 1; count <= PAGES; count += 1 + count / 2) {
        uint8_t *pages = hw_pages_alloc(context, count);
        assert_non_null(pages);
        uint64_t first = hw_mix(count) % (PAGES - count + 1), wrong = 0;
        assert_ok(context, hw_shards_load(shards, section, first, count, pages));
        for (size_t i = 0; i < count * PAGE_CELLS; i++)
            wrong += hw_page_item(pages + i / PAGE_CELLS * HW_PAGE, CELL_BITS, i % PAGE_CELLS) !=
                     cell_at(first * PAGE_CELLS + i);
        assert_int_equal(wrong, 0);
        hw_free(context, pages);
    }
    hw_shards_free(shards);
    hw_dataset_free(dataset);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(planes_pack_as_a_naive_loop_does),
        SANDBOX_TEST(zstd_pages_load_in_any_number),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
