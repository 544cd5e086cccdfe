/* Arrow streams that are made here, buffer by buffer, as Arrow's specification lays them out. */
#include "base/random.h"
#include "read/read_cases.h"
#include "read/stream/arrow_interface.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>

typedef struct column {
    struct ArrowSchema schema;
    struct ArrowArray array;
} column;

#define BUFFERS(...)                                                                               \
    .n_buffers = sizeof((const void *[]){__VA_ARGS__}) / sizeof(void *),                           \
    .buffers = (const void *[]) {                                                                  \
        __VA_ARGS__                                                                                \
    }
#define OF(type, ...) ((const type[]){__VA_ARGS__})
#define NUMBERS(name, format, type, ...)                                                           \
    ((column){                                                                                     \
        {format, name, .flags = 0},                                                                \
        {sizeof(OF(type, __VA_ARGS__)) / sizeof(type), BUFFERS(NULL, OF(type, __VA_ARGS__))}})
#define TEXTS(name, text, ...)                                                                     \
    ((column){{"u", name, .flags = 0},                                                             \
              {sizeof(OF(int32_t, __VA_ARGS__)) / 4 - 1,                                           \
               BUFFERS(NULL, OF(int32_t, __VA_ARGS__), text)}})
#define FROM NUMBERS("source", "i", int32_t, 1, 2, 3)

/* Gives the rows of its columns `step` at a time, by the offset of each batch. */
typedef struct producer {
    struct ArrowArrayStream stream;
    struct ArrowSchema *schemas[4];
    struct ArrowArray *arrays[4];
    int64_t width, rows, step, given;
    int64_t failing_row; /* 0 for none */
    const uint8_t *rows_present;
    bool gave_empty;
    int held, most_held; /* schemas and batches that are not yet released */
} producer;

static void release_schema(struct ArrowSchema *schema) {
    ((producer *)schema->private_data)->held--;
    schema->release = NULL;
}

static void release_batch(struct ArrowArray *batch) {
    ((producer *)batch->private_data)->held--;
    batch->release = NULL;
}

static int get_schema(struct ArrowArrayStream *stream, struct ArrowSchema *schema) {
    producer *self = (producer *)stream;
    self->held++;
    *schema = (struct ArrowSchema){"+s", .n_children = self->width, .children = self->schemas,
                                   .release = release_schema, .private_data = self};
    return 0;
}

/* Every other batch is empty. */
static int get_next(struct ArrowArrayStream *stream, struct ArrowArray *batch) {
    producer *self = (producer *)stream;
    *batch = (struct ArrowArray){0};
    if (self->failing_row && self->given >= self->failing_row)
        return EIO;
    if (self->given == self->rows)
        return 0;
    self->gave_empty = !self->gave_empty;
    int64_t length = self->rows - self->given < self->step ? self->rows - self->given : self->step;
    *batch = (struct ArrowArray){self->gave_empty ? 0 : length,
                                 -1,
                                 self->given,
                                 1,
                                 self->width,
                                 (const void **)&self->rows_present,
                                 self->arrays,
                                 NULL,
                                 release_batch,
                                 self};
    self->given += batch->length;
    self->most_held = ++self->held > self->most_held ? self->held : self->most_held;
    return 0;
}

static const char *get_last_error(struct ArrowArrayStream *stream) {
    (void)stream;
    return "the disk is gone";
}

static void release_stream(struct ArrowArrayStream *stream) {
    (void)stream;
    fail_msg("the stream is the caller's to release");
}

/* `columns` ends with one that has no format. */
static producer producer_of(column *columns, int64_t step) {
    producer self = {{get_schema, get_next, get_last_error, release_stream, NULL},
                     .rows = columns->array.length,
                     .step = step};
    for (; columns[self.width].schema.format; self.width++) {
        self.schemas[self.width] = &columns[self.width].schema;
        self.arrays[self.width] = &columns[self.width].array;
    }
    return self;
}

static void check_producer(sandbox *sandbox, producer *self, read_case expected) {
    expected.text = "";
    expected.source.arrow = &self->stream;
    check_read_cases(sandbox, &expected, 1);
    assert_int_equal(self->held, 0);
    assert_true(self->most_held <= 2);
}

/* In one batch, and a row at a time. */
static void check_columns(sandbox *sandbox, column *columns, read_case expected) {
    for (int64_t step = 1; step <= 100; step *= 100) {
        producer self = producer_of(columns, step);
        check_producer(sandbox, &self, expected);
    }
}

#define COLUMNS(...) ((column[]){__VA_ARGS__, {.array = {0}}})
#define CHECK(columns, ...) check_columns(*state, columns, (read_case){"", __VA_ARGS__})
#define CHECK_TARGETS(targets, ...) CHECK(COLUMNS(FROM, targets), __VA_ARGS__)

static column with_nulls(column values, const uint8_t *present) {
    values.array.null_count = -1;
    values.array.buffers[0] = present;
    return values;
}

static column shifted(column values, int64_t offset) {
    values.array.offset = offset;
    values.array.length -= offset;
    return values;
}

static column in_dictionary(column indexes, column *values) {
    indexes.schema.dictionary = &values->schema;
    indexes.array.dictionary = &values->array;
    return indexes;
}

static void numbers_of_every_type(void **state) {
    CHECK_TARGETS(NUMBERS("target", "c", int8_t, -128, 0, 127),
                  .records = "edge 1|-128; edge 2|0; edge 3|127");
    CHECK_TARGETS(NUMBERS("target", "C", uint8_t, 255, 0, 128),
                  .records = "edge 1|255; edge 2|0; edge 3|128");
    CHECK_TARGETS(NUMBERS("target", "s", int16_t, -300, 0, 300),
                  .records = "edge 1|-300; edge 2|0; edge 3|300");
    CHECK_TARGETS(NUMBERS("target", "S", uint16_t, 65535, 0, 4),
                  .records = "edge 1|65535; edge 2|0; edge 3|4");
    CHECK_TARGETS(NUMBERS("target", "I", uint32_t, UINT32_MAX, 0, 4),
                  .records = "edge 1|4294967295; edge 2|0; edge 3|4");
    CHECK_TARGETS(NUMBERS("target", "l", int64_t, INT64_MIN, 0, 4),
                  .records = "edge 1|-9223372036854775808; edge 2|0; edge 3|4");
    CHECK_TARGETS(NUMBERS("target", "L", uint64_t, UINT64_MAX, 0, 4),
                  .records = "edge 1|18446744073709551615; edge 2|0; edge 3|4");
    CHECK_TARGETS(NUMBERS("target", "g", double, 7, 0, 4),
                  .records = "edge 1|7; edge 2|0; edge 3|4");
    CHECK_TARGETS(NUMBERS("target", "f", float, 7, 0x1p24F, 4),
                  "edge 1|7; edge 2|16777216; edge 3|4", .message = "nodes may have merged");
}

static void values_of_attributes(void **state) {
#define CHECK_VALUES(values, expected)                                                             \
    CHECK(COLUMNS(NUMBERS("id", "i", int32_t, 1, 2, 3), values), expected,                         \
          .source = {.role = HW_ROLE_ATTRIBUTES})
    CHECK_VALUES(NUMBERS("x", "e", uint16_t, 0x3e00, 0x7e00, 0xc000),
                 "node 2; attr 1|x|1.5; attr 3|x|-2");
    CHECK_VALUES(with_nulls(NUMBERS("x", "g", double, 0.1, 9, NAN), OF(uint8_t, 5)),
                 "node 2; node 3; attr 1|x|0.1");
    column flags = {{"b", "x", .flags = 0}, {3, .offset = 7, BUFFERS(NULL, OF(uint8_t, 128, 2))}};
    CHECK_VALUES(flags, "attr 1|x|True; attr 2|x|False; attr 3|x|True");
    column decimals = NUMBERS("x", "d:38,3", int64_t, 1250, 0, -5, -1, 7000, 0);
    decimals.array.length = 3;
    CHECK_VALUES(decimals, "attr 1|x|1.25; attr 2|x|-0.005; attr 3|x|7");
    CHECK_VALUES(NUMBERS("x", "d:9,1,32", int32_t, -15, 0, 3),
                 "attr 1|x|-1.5; attr 2|x|0; attr 3|x|0.3");
    CHECK_VALUES(((column){{"n", "x", .flags = 0}, {3, .null_count = 3}}),
                 "node 1; node 2; node 3");
    CHECK_VALUES(TEXTS("x", "a\\\"\nb\"\"NA", 0, 5, 7, 9),
                 "attr 1|x|a\\\"\nb; attr 2|x|\"\"; attr 3|x|NA");
}

typedef union view {
    struct {
        int32_t length;
        char text[12];
    } near;
    int32_t far[4]; /* length, prefix, buffer, offset */
} view;

#define VIEWS(...)                                                                                 \
    ((column){{"vu", "target", .flags = 0},                                                        \
              {3, BUFFERS(NULL, OF(view, __VA_ARGS__), "unused", "..a text of 16 by",              \
                          OF(int64_t, 6, 17))}})

static void texts_in_every_layout(void **state) {
    const char *records = "edge 1|a; edge 2|b c; edge 3|#xy";
    CHECK_TARGETS(TEXTS("target", "ab c#xy", 0, 1, 4, 7), .records = records);
    CHECK_TARGETS(shifted(TEXTS("target", "..xab c#xy", 2, 3, 4, 7, 10), 1), .records = records);
    column large = {{"U", "target", .flags = 0},
                    {3, BUFFERS(NULL, OF(int64_t, 0, 1, 4, 7), "ab c#xy")}};
    CHECK_TARGETS(large, .records = records);
    column values = shifted(TEXTS("", "x#xyab c", 0, 1, 4, 5, 8), 1);
    CHECK_TARGETS(in_dictionary(NUMBERS("target", "c", int8_t, 1, 2, 0), &values),
                  .records = records);
    column views =
        VIEWS({.near = {1, "a"}}, {.far = {15, 0, 1, 2}}, {.near = {12, "twelve bytes"}});
    CHECK_TARGETS(views, .records = "edge 1|a; edge 2|a text of 16 by; edge 3|twelve bytes");
    CHECK_TARGETS(in_dictionary(NUMBERS("target", "I", uint32_t, 0, 0, 2), &views),
                  .records = "edge 1|a; edge 2|a; edge 3|twelve bytes");
    CHECK_TARGETS(TEXTS("target", "a\0bc", 0, 2, 3, 4),
                  .message = "input:1: the id 'a\\x00' holds");
}

static void nulls_are_missing(void **state) {
    column targets = with_nulls(NUMBERS("target", "s", int16_t, 0, 0, 4, 5, 6), OF(uint8_t, 0x14));
    CHECK_TARGETS(shifted(targets, 2), .message = "input:2: the id '' is empty");
    CHECK_TARGETS(shifted(targets, 2), "edge 1|4; edge 3|6", "\"bad rows\": 1",
                  .source = {.skip_bad_rows = true});
    targets.array.null_count = 0;
    CHECK_TARGETS(shifted(targets, 2), .records = "edge 1|4; edge 2|5; edge 3|6");
    CHECK_TARGETS(with_nulls(shifted(targets, 2), NULL), .records = "edge 1|4; edge 2|5; edge 3|6");
    column values = with_nulls(TEXTS("", "ab", 0, 1, 2), OF(uint8_t, 1));
    CHECK_TARGETS(in_dictionary(NUMBERS("target", "c", int8_t, 0, 0, 1), &values),
                  .message = "input:3: the id '' is empty");
    column *columns = COLUMNS(FROM, NUMBERS("target", "i", int32_t, 4, 5, 6));
    producer self = producer_of(columns, 2);
    self.rows_present = OF(uint8_t, 5);
    check_producer(*state, &self, (read_case){.records = "edge 1|4; edge 3|6"});
    self = producer_of(columns, 2);
    self.rows = 0;
    check_producer(*state, &self, (read_case){.records = ""});
}

#define LISTS(format, type, items, ...)                                                            \
    ((column){{format, "target", .n_children = 1,                                                  \
               .children = (struct ArrowSchema *[]){&(items).schema}},                             \
              {3, BUFFERS(NULL, OF(type, __VA_ARGS__)), .n_children = 1,                           \
               .children = (struct ArrowArray *[]){&(items).array}}})

static void lists_of_ids(void **state) {
    column names = shifted(TEXTS("", "xa, b[c]d", 0, 1, 5, 8, 9), 1);
    const char *records = "node 2; edge 1|a, b; edge 1|[c]; edge 3|d";
    CHECK_TARGETS(LISTS("+l", int32_t, names, 0, 2, 2, 3), records, .message = "\"rows\": 3");
    CHECK_TARGETS(with_nulls(LISTS("+L", int64_t, names, 0, 2, 2, 3), OF(uint8_t, 5)), records,
                  .message = "\"rows\": 3");
    column numbers = NUMBERS("", "l", int64_t, 4, 5, 6, 7, 8, 9);
    CHECK_TARGETS(LISTS("+w:2", int32_t, numbers, 0),
                  "link 1|4; link 1|5; link 2|6; link 2|7; link 3|8; link 3|9",
                  .source = {.role = HW_ROLE_LINKS, .columns = "1,2"});
    column lists = LISTS("+l", int32_t, numbers, 0, 2, 2, 3);
    CHECK_TARGETS(lists, .message = "holds a list", .source = {.columns = "target,source"});
    CHECK_TARGETS(LISTS("+l", int32_t, lists, 0, 1, 2, 3), .message = "lists within lists");
}

static void a_type_matters_only_if_it_is_used(void **state) {
    column *columns = COLUMNS(NUMBERS("when", "tsu:UTC", int64_t, 5, 5, 5),
                              NUMBERS("target", "i", int32_t, 4, 5, 6), FROM);
    CHECK(columns, .records = "edge 1|4; edge 2|5; edge 3|6");
    CHECK(COLUMNS(FROM), .message = "has 1 column where 2 are needed");
    CHECK(columns, .message = "the column 'when' holds a date or a time",
          .source = {.columns = "source,when"});
    CHECK(columns, .message = "the column 'when' holds a date or a time",
          .source = {.edge_weights = "when"});
}

static void damage_is_refused(void **state) {
    CHECK_TARGETS(NUMBERS("target", "i", int32_t, 4, 5), .message = "too short");
    CHECK_TARGETS(((column){{"i", "target", .flags = 0}, {3, BUFFERS(NULL, NULL)}}),
                  .message = "lacks a buffer");
    CHECK_TARGETS(TEXTS("target", "abc", 0, 2, 1, 3),
                  .message = "input:2: the Arrow stream is dam");
    CHECK_TARGETS(TEXTS("target", "abc", 0, 900, 2, 3), .message = "outside its buffer");
    CHECK_TARGETS(TEXTS("target", "abc", -4, 1, 2, 3), .message = "outside its buffer");
    const view a = {.near = {1, "a"}};
    CHECK_TARGETS(VIEWS(a, a, {.far = {15, 0, 1, 3}}), .message = "outside its buffer");
    CHECK_TARGETS(VIEWS(a, a, {.far = {15, 0, 2, 0}}), .message = "outside its buffer");
    column values = TEXTS("", "ab", 0, 1, 2);
    CHECK_TARGETS(in_dictionary(NUMBERS("target", "c", int8_t, 0, 2, 1), &values),
                  .message = "past the end of its dictionary");
    CHECK_TARGETS(in_dictionary(NUMBERS("target", "c", int8_t, 0, -1, 1), &values),
                  .message = "past the end of its dictionary");
    CHECK_TARGETS(LISTS("+l", int32_t, values, 0, 1, 2, 3), .message = "outside its items");
    column *columns = COLUMNS(FROM, NUMBERS("target", "i", int32_t, 4, 5, 6));
    producer self = producer_of(columns, 2);
    self.failing_row = 2;
    check_producer(*state, &self, (read_case){.message = "after 2 rows: the disk is gone"});
    self.stream.release = NULL;
    check_producer(*state, &self, (read_case){.message = "has been released"});
}

/* Returns the result of the commit. */
static hw_result *convert(sandbox *sandbox, const char *name, hw_source source) {
    hw_context *context = sandbox->context;
    hw_build_options options = {.size = sizeof options, .repeats = {HW_REPEATS_SUM}};
    hw_builder *builder;
    hw_result *result;
    source.size = sizeof source;
    source.edge_weights = "w";
    source.skip_bad_rows = true;
    assert_ok(context,
              hw_builder_new(context, sandbox_path(sandbox, "%s", name), &options, &builder));
    assert_ok(context, hw_builder_read(builder, &source));
    assert_ok(context, hw_builder_commit(builder, &result));
    hw_builder_free(builder);
    return result;
}

/* Most rows take the fast path, and a few of every kind leave it. No buffer is aligned. */
static void a_long_stream_gives_the_dataset_of_its_text(void **state) {
    enum { ROWS = 70000, SHIFT = 5 };
    static char from[1 + 8 * ROWS], to[1 + 4 * (ROWS + SHIFT)], weights[1 + 8 * ROWS];
    static uint8_t present[(ROWS + SHIFT) / 8 + 1];
    sandbox *sandbox = *state;
    const char *path = sandbox_path(sandbox, "edges.csv");
    FILE *text = fopen(path, "w");
    assert_non_null(text);
    fputs("source,target,w\n", text);
    hw_random random = hw_random_stream(1, 0);
    for (size_t row = 0; row < ROWS; row++) {
        int64_t first = (int64_t)hw_random_below(&random, 900) - 1;
        int32_t second = (int32_t)hw_random_below(&random, 900);
        double weight = ((double)hw_random_below(&random, 900) - 1) / 8;
        bool is_present = hw_random_below(&random, 900) > 0;
        memcpy(from + 1 + 8 * row, &first, 8);
        memcpy(to + 1 + 4 * (row + SHIFT), &second, 4);
        memcpy(weights + 1 + 8 * row, &weight, 8);
        present[(row + SHIFT) / 8] |= (uint8_t)(is_present << (row + SHIFT) % 8);
        fprintf(text, is_present ? "%" PRId64 ",%d," : "%" PRId64 ",,", first, second);
        fprintf(text, "%.4f\n", weight);
    }
    assert_int_equal(fclose(text), 0);
    column *columns =
        COLUMNS({{"g", "w", .flags = 0}, {ROWS, BUFFERS(NULL, weights + 1)}},
                {{"i", "target", .flags = 0}, {ROWS, -1, SHIFT, BUFFERS(present, to + 1)}},
                {{"l", "source", .flags = 0}, {ROWS, BUFFERS(NULL, from + 1)}});
    producer whole = producer_of(columns, ROWS), pieces = producer_of(columns, 777);
    hw_result *results[] = {
        convert(sandbox, "text", (hw_source){.path = path}),
        convert(sandbox, "whole", (hw_source){.path = "whole", .arrow = &whole.stream}),
        convert(sandbox, "pieces", (hw_source){.path = "pieces", .arrow = &pieces.stream})};
    for (size_t i = 1; i < HW_COUNT(results); i++) {
        assert_string_equal(hw_result_fact_text(results[i], "fingerprint"),
                            hw_result_fact_text(results[0], "fingerprint"));
        assert_int_equal(hw_result_fact_count(results[i], "sources.0.rows"), ROWS);
    }
    assert_string_equal(hw_result_fact_text(results[1], "sources.0.checksum"),
                        hw_result_fact_text(results[2], "sources.0.checksum"));
    for (size_t i = 0; i < HW_COUNT(results); i++)
        hw_result_free(results[i]);

    pieces = producer_of(columns, 777);
    hw_source start = {sizeof start, "start", .skip_bad_rows = true, .arrow = &pieces.stream};
    assert_ok(sandbox->context,
              hw_dry_run(sandbox->context, (const hw_source *[]){&start}, 1, NULL, results));
    assert_true(pieces.given < ROWS && pieces.held == 0);
    hw_result_free(results[0]);
}

int main(void) {
    const struct CMUnitTest tests[] = {SANDBOX_TEST(numbers_of_every_type),
                                       SANDBOX_TEST(values_of_attributes),
                                       SANDBOX_TEST(texts_in_every_layout),
                                       SANDBOX_TEST(nulls_are_missing),
                                       SANDBOX_TEST(lists_of_ids),
                                       SANDBOX_TEST(a_type_matters_only_if_it_is_used),
                                       SANDBOX_TEST(damage_is_refused),
                                       SANDBOX_TEST(a_long_stream_gives_the_dataset_of_its_text)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
