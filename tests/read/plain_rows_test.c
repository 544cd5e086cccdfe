/* Whatever a fast path takes, the general one reads the same way. */
#include "read/stream/plain_rows.h"

#include "base/bytes.h"
#include "support/support.h"

static uint64_t draw(uint64_t *state, uint64_t bound) {
    *state = *state * UINT64_C(6364136223846793005) + 1;
    return (*state >> 33) % bound;
}

/* Integers of any length, with an odd character here and there. */
static char *write_row(char *at, const hw_integer_rows *shape, uint64_t *state) {
    static const char odd[] = "0 \t,;\"#-.:/x\xb0\xb9";
    for (size_t field = 0; field < shape->width; field++) {
        for (size_t digits = 1 + draw(state, draw(state, 2) ? 8 : 26); digits > 0; digits--)
            *at++ =
                (char)(draw(state, 40) ? '0' + (int)draw(state, 10) : odd[draw(state, sizeof odd)]);
        *at++ = shape->dialect.separator;
    }
    at[-1] = '\r';
    at -= draw(state, 2);
    *at++ = '\n';
    return at;
}

static void integer_rows_agree(void **unused) {
    (void)unused;
    uint64_t state = 1;
    size_t taken = 0;
    for (size_t trial = 0; trial < 200000; trial++) {
        hw_integer_rows shape = {{" \t,;\x01"[trial % 5], '"', true, "", false},
                                 2 + trial % 3,
                                 0,
                                 {UINT64_MAX, UINT64_MAX}};
        char text[256] = {0};
        hw_lines lines = {.at = text, .end = write_row(text, &shape, &state)};
        uint64_t pair[4];
        lines.end--;
        assert_int_equal(hw_take_integer_rows(&lines, &shape, pair, 2), 0);
        lines.end++;
        if (hw_take_integer_rows(&lines, &shape, pair, 2) == 0)
            continue;
        taken++;
        assert_ptr_equal(lines.at, lines.end);
        assert_int_equal(lines.number, 1);
        hw_field fields[2];
        hw_row row = {fields, 2, 0, 0};
        hw_span rest = hw_span_between(text, lines.end);
        assert_true(hw_take_row(&shape.dialect, &rest, &row));
        assert_int_equal(row.filled, shape.width);
        for (size_t i = 0; i < 2; i++) {
            uint64_t value = 0;
            assert_true(hw_parse_plain_integer(fields[i].span.text, fields[i].span.length, &value));
            assert_int_equal(pair[i], value);
        }
    }
    assert_true(taken > 40000);
}

static void plain_rows_agree(void **unused) {
    (void)unused;
    uint64_t state = 2;
    size_t taken = 0;
    for (size_t trial = 0; trial < 200000; trial++) {
        hw_integer_rows shape = {.dialect = {" \t,;\x01"[trial / 5 % 5], '"', true, "", false},
                                 .width = 1 + trial % 5};
        char text[256] = {0};
        hw_lines lines = {.at = text, .end = write_row(text, &shape, &state)};
        hw_field fields[2][16];
        hw_row fast = {fields[0], 16, 0, 0};
        hw_row general = {fields[1], 16, 0, 0};
        hw_span line;
        if (!hw_take_plain_row(&lines, &shape.dialect, &fast, &line))
            continue;
        taken++;
        assert_ptr_equal(lines.at, lines.end);
        assert_false(hw_is_comment(&shape.dialect, line));
        assert_true(hw_take_row(&shape.dialect, &line, &general));
        assert_int_equal(fast.width, general.width);
        assert_int_equal(fast.filled, general.filled);
        for (size_t i = 0; i < fast.width; i++)
            assert_true(hw_span_equal(hw_row_at(&fast, i), hw_row_at(&general, i)));
    }
    assert_true(taken > 100000);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(integer_rows_agree),
                                       cmocka_unit_test(plain_rows_agree)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
