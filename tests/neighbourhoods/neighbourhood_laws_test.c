/* What one node draws, against exact probabilities. Node 0 of a star is given as every start. */
#include "base/common.h"
#include "graphs.h"

#include <math.h>
#include <stdlib.h>

enum { TRIALS = 40000, SMALL = 6, SUBSETS = 1 << SMALL, LONG_ROW = 9000, BINS = 10 };

static const uint64_t zeros[TRIALS];
static const double skewed[SMALL] = {1, 0, 2.5, 4, 0.5, 12};

/* Pearson's statistic, against a limit that chance passes about once in a million times. */
static void assert_fits(const double *counts, const double *chances, size_t cells, double trials) {
    double statistic = 0, freedom = -1;
    for (size_t i = 0; i < cells; i++) {
        double expected = trials * chances[i];
        if (expected == 0)
            assert_true(counts[i] == 0);
        else
            statistic += (counts[i] - expected) * (counts[i] - expected) / expected;
        freedom += expected > 0;
    }
    assert_true(statistic < freedom + 5 * sqrt(2 * freedom) + 16);
}

/* Counts each start's draws as a set, or with `pairs` as an unordered pair. */
typedef struct tally {
    bool pairs;
    double counts[SUBSETS];
} tally;

static bool count_sets(void *user, const hw_neighbourhood_batch *batch) {
    tally *seen = user;
    for (uint64_t edge = 0, start = 0; start < batch->nodes_per_hop[0]; start++) {
        unsigned set = 0, low = SMALL, high = 0, draws = 0;
        for (; edge < batch->edge_count && batch->drawn_by[edge] == (int64_t)start; edge++) {
            unsigned position = (unsigned)batch->nodes[batch->neighbours[edge]] - 1;
            assert_true(seen->pairs || !(set >> position & 1));
            set |= 1U << position;
            low = position < low ? position : low;
            high = position > high ? position : high;
            draws++;
        }
        assert_true(!seen->pairs || draws == 2);
        seen->counts[seen->pairs ? low * SMALL + high : set]++;
    }
    return true;
}

/* The chance of each set after `draws` successive draws, or after all that can be made. */
static void successive_draws(const double *weights, uint64_t draws, double *chances) {
    chances[0] = 1;
    for (unsigned set = 0; set < SUBSETS; set++) {
        double rest = 0;
        for (unsigned i = 0; i < SMALL; i++)
            rest += set >> i & 1 ? 0 : weights[i];
        if (rest == 0 || (uint64_t)__builtin_popcount(set) >= draws)
            continue;
        for (unsigned i = 0; i < SMALL; i++)
            chances[set | 1U << i] += set >> i & 1 ? 0 : chances[set] * weights[i] / rest;
        chances[set] = 0;
    }
}

static void check_small_row(sandbox *sandbox, hw_dataset *dataset, const double *weights,
                            bool weighted) {
    static const uint64_t fanouts[] = {1, 2, 3, 4, 5, 6, HW_FANOUT_ALL};
    hw_neighbourhood_options options = {.hops = 1,
                                        .starts = zeros,
                                        .start_count = TRIALS,
                                        .batch_size = 200,
                                        .weighted = weighted,
                                        .callback = count_sets};
    for (size_t i = 0; i < HW_COUNT(fanouts); i++) {
        tally sets = {0};
        double chances[SUBSETS] = {0};
        options.fanouts = &fanouts[i];
        options.user = &sets;
        assert_ok(sandbox->context, sample(dataset, options, NULL));
        successive_draws(weights, fanouts[i], chances);
        assert_fits(sets.counts, chances, SUBSETS, TRIALS);
    }
    tally pairs = {.pairs = true};
    double chances[SUBSETS] = {0}, total = 0;
    options.fanouts = &fanouts[1];
    options.replace = true;
    options.user = &pairs;
    assert_ok(sandbox->context, sample(dataset, options, NULL));
    for (size_t i = 0; i < SMALL; i++)
        total += weights[i];
    for (size_t i = 0; i < SMALL; i++)
        for (size_t j = i; j < SMALL; j++)
            chances[i * SMALL + j] = (i == j ? 1 : 2) * weights[i] * weights[j] / total / total;
    assert_fits(pairs.counts, chances, SUBSETS, TRIALS);
}

static void every_subset_is_equally_likely(void **state) {
    hw_dataset *dataset = star_graph(*state, "d", skewed, SMALL);
    check_small_row(*state, dataset, (const double[]){1, 1, 1, 1, 1, 1}, false);
    hw_dataset_free(dataset);
}

/* The last two scales would overflow a sum of weights, or a quotient by one. */
static void subsets_are_likely_by_their_weights(void **state) {
    static const double scales[] = {1, 1.4e307, 0x1p-1070};
    static const char *const names[] = {"plain", "huge", "tiny"};
    for (size_t scale = 0; scale < HW_COUNT(scales); scale++) {
        double weights[SMALL];
        for (size_t i = 0; i < SMALL; i++)
            weights[i] = skewed[i] * scales[scale];
        hw_dataset *dataset = star_graph(*state, names[scale], weights, SMALL);
        check_small_row(*state, dataset, skewed, true);
        hw_dataset_free(dataset);
    }
}

static bool count_bins(void *user, const hw_neighbourhood_batch *batch) {
    for (uint64_t edge = 0; edge < batch->edge_count; edge++)
        ((double *)user)[(batch->nodes[batch->neighbours[edge]] - 1) / (LONG_ROW / BINS)]++;
    return true;
}

/* The row spans pages, and its fan-outs call on each way to draw. Without replacement a few
 * weighted draws are near enough to independent ones, and uniform counts only vary less. */
static void a_long_row_is_drawn_from_throughout(void **state) {
    static const struct {
        uint64_t fanout;
        bool replace, weighted;
    } cases[] = {{100, false, false},
                 {1000, false, false},
                 {100, true, false},
                 {40, false, true},
                 {100, true, true}};
    sandbox *sandbox = *state;
    static double weights[LONG_ROW];
    for (size_t bin = 0, i = 0; bin < BINS; bin++)
        while (i < (bin + 1) * (LONG_ROW / BINS))
            weights[i++] = (double)bin;
    hw_dataset *dataset = star_graph(sandbox, "d", weights, LONG_ROW);
    for (size_t i = 0; i < HW_COUNT(cases); i++) {
        double counts[BINS] = {0}, chances[BINS], total = 0;
        hw_neighbourhood_options options = {.fanouts = &cases[i].fanout,
                                            .hops = 1,
                                            .starts = zeros,
                                            .start_count = 300,
                                            .replace = cases[i].replace,
                                            .weighted = cases[i].weighted,
                                            .callback = count_bins,
                                            .user = counts};
        assert_ok(sandbox->context, sample(dataset, options, NULL));
        for (size_t bin = 0; bin < BINS; bin++) {
            chances[bin] = cases[i].weighted ? (double)bin / 45 : 1.0 / BINS;
            total += counts[bin];
        }
        assert_true(total == 300 * (double)cases[i].fanout);
        assert_fits(counts, chances, BINS, total);
    }
    hw_dataset_free(dataset);
}

int main(void) {
    const struct CMUnitTest tests[] = {SANDBOX_TEST(every_subset_is_equally_likely),
                                       SANDBOX_TEST(subsets_are_likely_by_their_weights),
                                       SANDBOX_TEST(a_long_row_is_drawn_from_throughout)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
