/* Sections come back as written, through every way of reading, for any width, codec and shard size.
 */
#include "base/random.h"
#include "store/reader.h"
#include "store/scan.h"
#include "store/writer.h"
#include "support/support.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

typedef struct rows {
    uint64_t count, bound;
    uint64_t *starts, *items;
} rows;

/* Runs of empty rows, short ones, ones of about a page, and hubs of many pages. */
static uint64_t awkward_length(hw_random *random, uint64_t row) {
    if (row % 5000 >= 2500)
        return 0;
    uint64_t kind = hw_random_below(random, 200);
    return hw_random_below(random, kind == 0 ? 20000 : kind < 5 ? 4200 : 30);
}

static rows make_rows(uint64_t count, uint64_t bound, uint64_t seed) {
    hw_random random = hw_random_stream(seed, 0);
    rows made = {count, bound, calloc(count + 1, 8), NULL};
    for (uint64_t row = 0; row < count; row++)
        made.starts[row + 1] = made.starts[row] + awkward_length(&random, row);
    made.items = calloc(made.starts[count] + 1, 8);
    for (uint64_t i = 0; i < made.starts[count]; i++)
        made.items[i] = bound ? hw_random_below(&random, bound) : hw_random_bits(&random);
    return made;
}

static hw_dataset *create(sandbox *sandbox, hw_codec codec, uint64_t shard_size, unsigned number) {
    const char *path = sandbox_path(sandbox, "%u", number);
    hw_dataset *dataset;
    assert_int_equal(mkdir(path, 0777), 0);
    assert_ok(sandbox->context,
              hw_dataset_create(sandbox->context, path, codec, shard_size, &dataset));
    return dataset;
}

/* Rows go in as pieces of `piece` items. */
static const hw_section *write_rows(hw_dataset *dataset, const char *name, const rows *given,
                                    bool ascending, size_t piece) {
    hw_section_spec spec = {name, HW_ROWS, given->count, given->bound, ascending, true};
    hw_section_writer *writer;
    assert_ok(dataset->context, hw_section_open(dataset, &spec, &writer));
    for (uint64_t row = 0; row < given->count; row++)
        for (uint64_t i = given->starts[row]; i < given->starts[row + 1]; i += piece)
            assert_ok(dataset->context,
                      hw_section_add_items(writer, row, given->items + i,
                                           hw_min(piece, given->starts[row + 1] - i)));
    assert_ok(dataset->context, hw_section_close(writer, HW_OK));
    return hw_dataset_section(dataset, "%s", name);
}

static void check_scan(hw_dataset *dataset, const hw_section *section, const rows *given) {
    hw_scan *scan;
    assert_ok(dataset->context, hw_scan_open(dataset, section, &scan));
    hw_row_piece piece;
    for (uint64_t row = 0, at = 0; row < given->count; row += piece.last, at += piece.count) {
        assert_ok(dataset->context, hw_scan_piece(scan, &piece));
        assert_int_equal(piece.row, row);
        assert_int_equal(piece.first, at - given->starts[row]);
        assert_int_equal(piece.last, at + piece.count == given->starts[row + 1]);
        assert_int_equal(memcmp(piece.items, given->items + at, piece.count * 8), 0);
    }
    hw_scan_free(scan);
}

static void check_reader(hw_dataset *dataset, const hw_section *section, const rows *given) {
    hw_reader *reader;
    assert_ok(dataset->context, hw_reader_new(dataset, HW_READER_MIN_MEMORY, &reader));
    uint64_t *items = calloc(20000, 8), length;
    for (uint64_t i = 0; i < given->count; i++) {
        uint64_t row = i * 7 % given->count, expected = given->starts[row + 1] - given->starts[row];
        uint64_t first = i % 2 ? expected / 3 : 0;
        assert_ok(dataset->context,
                  hw_reader_items(reader, section, row, first, items, 20000, &length));
        assert_int_equal(length, expected);
        assert_int_equal(
            memcmp(items, given->items + given->starts[row] + first, (length - first) * 8), 0);
    }
    free(items);
    hw_reader_free(reader);
}

static void check_distinct(hw_dataset *dataset, const hw_section *section, const rows *given) {
    bool *seen = calloc(20000, sizeof *seen);
    for (uint64_t row = 0; row < given->count; row++)
        seen[given->starts[row + 1] - given->starts[row]] = true;
    hw_scan *scan;
    uint64_t count = 0, value;
    assert_ok(dataset->context, hw_scan_open(dataset, section->distinct, &scan));
    for (uint64_t length = 0; length < 20000; length++) {
        if (seen[length]) {
            assert_ok(dataset->context, hw_scan_values(scan, &value, 1));
            assert_int_equal(value, length);
            count++;
        }
    }
    assert_int_equal(section->distinct->rows, count);
    hw_scan_free(scan);
    free(seen);
}

static void rows_survive(void **state) {
    sandbox *sandbox = *state;
    const uint64_t bounds[] = {2, 257, 1 << 22, (UINT64_C(1) << 33) + 5, UINT64_C(1) << 56, 0};
    for (unsigned i = 0; i < 2 * HW_COUNT(bounds); i++) {
        rows given = make_rows(6001, bounds[i / 2], i);
        hw_dataset *dataset = create(sandbox, (hw_codec)(i % 2), i % 3 ? 0 : 300 * HW_KIB, i);
        const hw_section *section = write_rows(dataset, "whole", &given, i % 4 < 2, 1 << 20);
        check_scan(dataset, section, &given);
        check_reader(dataset, section, &given);
        check_distinct(dataset, section, &given);
        /* How rows are handed over, and whether they are differenced, never shows in the pages. */
        assert_int_equal(write_rows(dataset, "pieces", &given, i % 4 >= 2, 7)->hash, section->hash);
        hw_dataset_free(dataset);
        free(given.starts);
        free(given.items);
    }
}

/* Rows past 2^32 are too many to write here, so this stops at a directory of several pages. */
static void long_directories_lead_to_the_right_page(void **state) {
    sandbox *sandbox = *state;
    enum { ROWS = 5000000 };
    hw_dataset *dataset = create(sandbox, HW_CODEC_PACKED, HW_MIB, 0);
    hw_section_writer *writer;
    hw_section_spec spec = {"sparse", HW_ROWS, ROWS, ROWS, true, false};
    assert_ok(sandbox->context, hw_section_open(dataset, &spec, &writer));
    for (uint64_t row = 0; row < ROWS; row += 11)
        assert_ok(sandbox->context, hw_section_add_items(writer, row, &row, 1));
    assert_ok(sandbox->context, hw_section_close(writer, HW_OK));
    const hw_section *section = hw_dataset_section(dataset, "sparse");
    assert_true(section->directory->pages > 1);
    hw_reader *reader;
    assert_ok(sandbox->context, hw_reader_new(dataset, HW_READER_MIN_MEMORY, &reader));
    for (uint64_t row = 0; row < ROWS; row += 97) {
        uint64_t item = row, length;
        assert_ok(sandbox->context, hw_reader_items(reader, section, row, 0, &item, 1, &length));
        assert_int_equal(length, row % 11 == 0);
        assert_int_equal(item, row);
    }
    hw_reader_free(reader);
    hw_dataset_free(dataset);
}

static void cells_survive(void **state) {
    sandbox *sandbox = *state;
    enum { CELLS = 506 * 9 };
    static uint64_t cells[CELLS], back[CELLS];
    for (unsigned codec = 0; codec < 2; codec++) {
        hw_dataset *dataset = create(sandbox, (hw_codec)codec, 8 * HW_KIB, codec);
        for (uint64_t i = 0; i < CELLS; i++)
            cells[i] = hw_mix(i % 1000);
        hw_section_writer *writer;
        hw_section_spec spec = {"cells", HW_CELLS, CELLS, 0, false, true};
        assert_ok(sandbox->context, hw_section_open(dataset, &spec, &writer));
        assert_ok(sandbox->context, hw_section_add_cells(writer, cells, CELLS));
        assert_ok(sandbox->context, hw_section_close(writer, HW_OK));
        const hw_section *section = hw_dataset_section(dataset, "cells");
        assert_int_equal(section->distinct->rows, 1000);
        hw_scan *scan;
        assert_ok(sandbox->context, hw_scan_open(dataset, section, &scan));
        assert_ok(sandbox->context, hw_scan_values(scan, back, CELLS));
        assert_memory_equal(back, cells, sizeof cells);
        hw_scan_free(scan);
        hw_dataset_free(dataset);
    }
}

static void a_value_past_the_bound_is_refused(void **state) {
    sandbox *sandbox = *state;
    hw_dataset *dataset = create(sandbox, HW_CODEC_PACKED, 0, 0);
    hw_section_writer *writer;
    hw_section_spec spec = {"rows", HW_ROWS, 3, 10, true, false};
    assert_ok(sandbox->context, hw_section_open(dataset, &spec, &writer));
    hw_status status = hw_section_add_items(writer, 0, &(uint64_t){10}, 1);
    assert_fails(sandbox->context, hw_section_close(writer, status), HW_ERROR_INPUT, "too large");
    hw_dataset_free(dataset);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SANDBOX_TEST(rows_survive),
        SANDBOX_TEST(long_directories_lead_to_the_right_page),
        SANDBOX_TEST(cells_survive),
        SANDBOX_TEST(a_value_past_the_bound_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
