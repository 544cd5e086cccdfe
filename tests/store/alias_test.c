/* An alias table and its remainder together give each neighbour its exact share. The test counts
 * the coins of every item, and compares with shares worked out in long doubles. */
#include "base/random.h"
#include "store/alias.h"
#include "support/support.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST = 3500 };

typedef struct sample_row {
    size_t length, item_count;
    uint64_t first_node, stride; /* neighbour i is first_node + i * stride */
    double weights[MOST];
    uint64_t items[2 * MOST], masses[MOST];
    hw_alias_scratch scratch;
} sample_row;

static hw_status read_arcs(void *user, uint64_t first, size_t count, uint64_t *neighbours,
                           double *weights) {
    const sample_row *row = user;
    assert_true(count <= HW_ALIAS_BUFFER && first + count <= row->length);
    for (size_t i = 0; i < count; i++) {
        neighbours[i] = row->first_node + (first + i) * row->stride;
        weights[i] = row->weights[first + i];
    }
    return HW_OK;
}

static hw_status keep_items(void *user, const uint64_t *items, size_t count) {
    sample_row *row = user;
    assert_true(row->item_count + count <= 2 * row->length);
    memcpy(row->items + row->item_count, items, count * sizeof *items);
    row->item_count += count;
    return HW_OK;
}

static size_t index_of(const sample_row *row, uint64_t node) {
    size_t index = (node - row->first_node) / row->stride;
    assert_true(index < row->length && node == row->first_node + index * row->stride);
    return index;
}

/* Adds up the coins that choose each neighbour, decoding as docs/format.md says. */
static void count_masses(hw_alias_form form, sample_row *row) {
    uint64_t capacity = (UINT64_C(1) << form.coin_bits) - 1;
    size_t latest = 0;
    memset(row->masses, 0, sizeof row->masses);
    for (size_t i = 0; i < row->item_count; i++) {
        uint64_t item = row->items[i], threshold = item & capacity;
        assert_true(item != UINT64_MAX && item <= form.bound - 1);
        size_t own = index_of(row, item >> form.coin_bits >> form.alias_bits);
        assert_true(own == latest || (i > 0 && own == latest + 1));
        row->masses[latest = own] += threshold;
        if (form.alias_bits == 0)
            continue;
        uint64_t alias = item >> form.coin_bits & ((UINT64_C(1) << form.alias_bits) - 1);
        row->masses[index_of(row, alias)] += capacity - threshold;
        assert_int_equal(hw_alias_choose(form, item, threshold), alias);
        if (threshold > 0)
            assert_int_equal(index_of(row, hw_alias_choose(form, item, threshold - 1)), own);
    }
    assert_int_equal(latest, row->length - 1);
}

static void check_row(hw_alias_form form, sample_row *row) {
    hw_weighted_row source = {row->length, read_arcs, row};
    long double total = 0, before = 0;
    for (size_t i = 0; i < row->length; i++)
        total += row->weights[i];
    row->item_count = 0;
    assert_int_equal(hw_alias_build(form, &source, &row->scratch, keep_items, row), HW_OK);
    if (total == 0 || form.alias_bits > 0)
        assert_int_equal(row->item_count, total == 0 ? 0 : row->length);
    if (total == 0)
        return;
    count_masses(form, row);
    for (size_t i = 0, probes = 0; i < row->length; i++) {
        long double share = row->weights[i] / total * (row->length << form.coin_bits);
        long double rest = share - row->masses[i];
        assert_true(row->weights[i] > 0 ? rest > -1e-3 : row->masses[i] == 0);
        /* The numbers that draw this neighbour from the remainder must span its rest. */
        bool is_probed = rest > 0.01 && (probes++ < 4 || i + 4 > row->length);
        for (int end = 0; is_probed && end < 2; end++) {
            uint64_t drawn;
            double unit = (double)((end ? before + rest - 0.004 : before + 0.004) / row->length);
            assert_int_equal(
                hw_alias_draw_remainder(form, &source, row->scratch.buffers, unit, &drawn), HW_OK);
            assert_int_equal(index_of(row, drawn), i);
        }
        before += rest;
    }
    assert_near((double)before, (double)row->length, 1e-3);
}

enum { SHAPES = 9 };

static double weight_for(unsigned shape, size_t i, size_t length, hw_random *random) {
    double unit = hw_random_unit(random);
    const double by_shape[SHAPES] = {0,
                                     0.1,
                                     unit,
                                     floor(3 * unit),
                                     pow(10, 18 * unit - 9),
                                     i == 0 ? 1e9 : 1,
                                     i + 1 == length ? 1e9 : unit < 0.5,
                                     DBL_MAX * unit,
                                     DBL_TRUE_MIN * floor(9 * unit)};
    return by_shape[shape];
}

static void every_neighbour_gets_its_share(void **state) {
    (void)state;
    static const size_t lengths[] = {1, 2, 3, 17, 1023, 1024, 1025, 2048, MOST};
    static const unsigned node_bits[] = {12, 22, 25, 26, 29, 40, 44};
    sample_row *row = calloc(1, sizeof *row);
    assert_non_null(row);
    hw_random random = {1};
    for (size_t b = 0; b < HW_COUNT(node_bits); b++) {
        uint64_t nodes = UINT64_C(1) << node_bits[b];
        hw_alias_form form = hw_alias_form_for(nodes), stored;
        assert_int_equal(form.alias_bits, node_bits[b] <= 25 ? node_bits[b] : 0);
        assert_true(hw_alias_form_of(nodes, form.bound, &stored));
        assert_memory_equal(&stored, &form, sizeof form);
        assert_false(hw_alias_form_of(nodes, form.bound + 1, &stored));
        for (unsigned trial = 0; trial < SHAPES * HW_COUNT(lengths); trial++) {
            row->length = lengths[trial / SHAPES];
            row->stride = nodes / row->length;
            row->first_node = nodes - 1 - (row->length - 1) * row->stride;
            for (size_t i = 0; i < row->length; i++)
                row->weights[i] = weight_for(trial % SHAPES, i, row->length, &random);
            check_row(form, row);
        }
    }
    free(row);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(every_neighbour_gets_its_share)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
