/* The id map numbers ids of every form as sorting them does, however little memory it has. */
#include "base/memory.h"
#include "convert/id_map.h"
#include "support/support.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

enum { IDS = 100000, ROWS = 150000, ID_ROOM = 48 };

typedef struct named_id {
    char text[ID_ROOM];
    uint64_t group, number;
    bool is_used;
} named_id;

/* Integers, texts on both sides of a hash key's size, and ones that differ only at the end. */
static void name_id(named_id *id, uint64_t index, bool with_groups) {
    uint64_t name = with_groups ? index / 3 : index;
    id->group = with_groups ? index % 3 : 0;
    if (name % 4 == 0)
        (void)snprintf(id->text, ID_ROOM, "%" PRIu64, name % 8 ? name : name * 1000000007000);
    else if (name % 16 == 1)
        (void)snprintf(id->text, ID_ROOM, "\xc3\xa9/a/path/that/all/of/these/share/%" PRIu64, name);
    else
        (void)snprintf(id->text, ID_ROOM, "x%0*" PRIx64, (int)(name % 14), name);
}

static int compare_ids(const void *first, const void *second) {
    const named_id *a = *(named_id *const *)first, *b = *(named_id *const *)second;
    if (a->group != b->group)
        return a->group < b->group ? -1 : 1;
    if (strlen(a->text) != strlen(b->text))
        return strlen(a->text) < strlen(b->text) ? -1 : 1;
    return strcmp(a->text, b->text);
}

/* The first column repeats each id a few times in a row, and the second is random. */
static uint64_t index_at(uint64_t row, unsigned side) {
    return hw_mix(side ? row + ROWS : row / 5) % IDS;
}

static void feed(hw_id_map *map, hw_id_space *space, named_id *ids, bool with_groups) {
    hw_token tokens[700];
    uint64_t groups[HW_COUNT(tokens)];
    for (uint64_t row = 0, count; row < ROWS; row += count) {
        count = hw_min(1 + hw_mix(row) % HW_COUNT(tokens), ROWS - row);
        for (unsigned side = 0; side < 2; side++) {
            for (size_t i = 0; i < count; i++) {
                named_id *id = &ids[index_at(row + i, side)];
                id->is_used = true;
                groups[i] = id->group;
                if (!hw_parse_plain_integer(id->text, strlen(id->text), &tokens[i]))
                    tokens[i] = hw_text_token((size_t)(id - ids) * sizeof *id, strlen(id->text));
            }
            hw_token_field field = {tokens, 1, count, (char *)ids, with_groups ? groups : NULL};
            assert_ok(map->context, hw_id_map_add(map, space, space->columns[side], &field));
        }
    }
}

static void check_numbers(hw_context *context, const hw_id_space *space, named_id *ids) {
    static named_id *order[IDS];
    size_t used = 0;
    for (size_t i = 0; i < IDS; i++)
        if (ids[i].is_used)
            order[used++] = &ids[i];
    qsort(order, used, sizeof(named_id *), compare_ids);
    assert_int_equal(space->ids.count, used);
    hw_id_list_reader reader = hw_id_list_reader_open(&space->ids);
    for (size_t i = 0; i < used; i++) {
        hw_id id;
        order[i]->number = i;
        assert_ok(context, hw_id_list_seek(&reader, i, &id));
        assert_int_equal(id.prefix, order[i]->group << HW_ID_GROUP_SHIFT | strlen(order[i]->text));
        assert_memory_equal(id.text, order[i]->text, hw_id_length(id));
    }
    hw_id_list_reader_close(&reader);
    for (unsigned side = 0; side < 2; side++) {
        hw_column_cursor cursor;
        hw_column_cursor_open(&cursor, space->columns[side], HW_READ_KEEP);
        for (uint64_t row = 0, number; row < ROWS; row++) {
            assert_ok(context, hw_column_cursor_next(&cursor, &number));
            assert_int_equal(number, ids[index_at(row, side)].number);
        }
        hw_column_cursor_close(&cursor);
    }
}

/* Logs with `memory` for the map, and finishes with `left` of the budget. Returns how many more
 * records than ids the segments had. */
static uint64_t number_and_check(sandbox *sandbox, size_t memory, size_t left, bool with_groups) {
    hw_context *context = sandbox->context;
    static named_id ids[IDS];
    for (size_t i = 0; i < IDS; i++)
        name_id(&ids[i], i, with_groups);
    size_t withheld = hw_memory_left(context) - left;
    assert_ok(context, hw_memory_charge(context, withheld));
    hw_spill_file file;
    hw_spill_file_init(&file, context, sandbox->directory);
    hw_id_map map;
    hw_id_map_init(&map, &file, memory);
    hw_id_space *space = &map.spaces[HW_SPACE_LABELS];
    hw_column columns[2] = {hw_column_empty(&file), hw_column_empty(&file)};
    for (; space->column_count < 2; space->column_count++)
        space->columns[space->column_count] = &columns[space->column_count];
    feed(&map, space, ids, with_groups);
    assert_ok(context, hw_id_map_finish(&map));
    check_numbers(context, space, ids);
    for (unsigned side = 0; side < 2; side++)
        hw_column_clear(&columns[side]);
    uint64_t repeats = space->segments.records - space->ids.count;
    hw_id_map_clear(&map);
    hw_spill_close(&file.spill);
    hw_memory_refund(context, withheld);
    return repeats;
}

static void ids_that_fit_are_sorted_once(void **state) {
    assert_int_equal(number_and_check(*state, 32 * HW_MIB, 40 * HW_MIB, false), 0);
    assert_int_equal(number_and_check(*state, 32 * HW_MIB, 40 * HW_MIB, true), 0);
}

/* Only the ids of the first table are then in two segments. */
static void more_ids_go_through_buckets(void **state) {
    sandbox *sandbox = *state;
    assert_ok(sandbox->context, hw_context_set_threads(sandbox->context, 2));
    assert_in_range(number_and_check(sandbox, 3 * HW_MIB, 20 * HW_MIB, false), 1, IDS / 2);
    assert_in_range(number_and_check(sandbox, HW_MIB, 40 * HW_MIB, true), 1, IDS / 4);
}

/* There are two buckets, and the first table holds one batch. Each bucket then needs more. */
static void a_bucket_may_fill_its_table(void **state) {
    assert_true(number_and_check(*state, 1, 2 * HW_MIB + HW_MIB / 2, true) > IDS / 8);
}

static void segments_merge_in_several_rounds(void **state) {
    enum { SEGMENTS = 300, RECORDS = 10 };
    sandbox *sandbox = *state;
    hw_context *context = sandbox->context;
    hw_spill_file file = {.extent_size = 2 * HW_SPILL_MAX_RECORD};
    hw_spill_init(&file.spill, context, sandbox->directory);
    hw_id_segments segments = {0};
    for (uint64_t each = 0; each < SEGMENTS; each++) {
        hw_spill_stream segment = {.file = &file};
        for (uint64_t i = 0; i < RECORDS; i++) {
            char digits[HW_DECIMAL_ROOM];
            hw_id id = hw_token_id(7 * i + each % 7, "", digits);
            assert_ok(context, hw_id_segment_append(&segment, each * RECORDS + i, id));
        }
        assert_ok(context, hw_id_segments_add(&segments, &segment, each * RECORDS, RECORDS));
    }
    hw_id_list ids = {.stream.file = &file};
    hw_column numbers = hw_column_empty(&file);
    assert_ok(context, hw_merge_segments(&segments, &ids, &numbers));
    assert_int_equal(ids.count, 7 * RECORDS);
    hw_column_cursor cursor;
    hw_column_cursor_open(&cursor, &numbers, HW_READ_KEEP);
    for (uint64_t serial = 0, number; serial < segments.records; serial++) {
        assert_ok(context, hw_column_cursor_next(&cursor, &number));
        assert_int_equal(number, serial % RECORDS * 7 + serial / RECORDS % 7);
    }
    hw_column_cursor_close(&cursor);
    hw_column_clear(&numbers);
    hw_id_list_clear(&ids);
    hw_id_segments_clear(context, &segments);
    hw_spill_close(&file.spill);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SANDBOX_TEST(ids_that_fit_are_sorted_once),
        SANDBOX_TEST(more_ids_go_through_buckets),
        SANDBOX_TEST(a_bucket_may_fill_its_table),
        SANDBOX_TEST(segments_merge_in_several_rounds),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
