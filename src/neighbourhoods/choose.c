/* Draws k positions from a row of n.
 *
 * Uniformly, without replacement: Floyd's method (Bentley and Floyd, "A sample of brilliance",
 * 1987), which takes k draws; or, where its k^2 comparisons would cost more, selection sampling
 * (Knuth, The Art of Computer Programming, 3.4.2, Algorithm S).
 *
 * By weight, without replacement: each position has the rank E / weight, for an exponential E, and
 * the k lowest win. That is the law of successive draws in proportion to weight (Efraimidis and
 * Spirakis, "Weighted random sampling with a reservoir", 2006).
 *
 * By weight, with replacement: k sorted uniform numbers are merged with the running sum of weights.
 *
 * Many positions are put in order, so that a long row's pages are read once. */
#include "neighbourhoods/choose.h"

#include <float.h>
#include <math.h>

enum { FEW = 32 };

/* Puts an entry at `at` of a heap whose root has the highest rank, and lets it sink. */
static void sink(double *ranks, uint64_t *items, size_t count, size_t at, double rank,
                 uint64_t item) {
    for (size_t child; (child = 2 * at + 1) < count; at = child) {
        child += child + 1 < count && ranks[child + 1] > ranks[child];
        if (ranks[child] <= rank)
            break;
        ranks[at] = ranks[child];
        items[at] = items[child];
    }
    ranks[at] = rank;
    items[at] = item;
}

static void make_heap(double *ranks, uint64_t *items, size_t count) {
    for (size_t at = count / 2; at-- > 0;)
        sink(ranks, items, count, at, ranks[at], items[at]);
}

/* Heapsort, which unlike qsort takes no memory outside the budget. */
static void sort_by_rank(double *ranks, uint64_t *items, size_t count) {
    make_heap(ranks, items, count);
    while (count-- > 1) {
        double rank = ranks[count];
        uint64_t item = items[count];
        ranks[count] = ranks[0];
        items[count] = items[0];
        sink(ranks, items, count, 0, rank, item);
    }
}

static void sort_if_many(const hw_open_row *row, double *ranks) {
    if (row->count <= FEW)
        return;
    for (size_t i = 0; i < row->count; i++)
        ranks[i] = (double)row->items[i];
    sort_by_rank(ranks, row->items, row->count);
}

static void uniform_subset(uint64_t n, size_t k, hw_random random, uint64_t *items) {
    if (k == n) {
        for (size_t i = 0; i < k; i++)
            items[i] = i;
    } else if (k <= FEW || k / 4 <= n / k) {
        for (size_t i = 0; i < k; i++) {
            uint64_t last = n - k + i, drawn = hw_random_below(&random, last + 1);
            bool is_taken = false;
            for (size_t j = 0; j < i; j++)
                is_taken |= items[j] == drawn;
            items[i] = is_taken ? last : drawn;
        }
    } else {
        for (uint64_t position = 0, taken = 0; taken < k; position++) {
            items[taken] = position;
            taken += hw_random_below(&random, n - position) < k - taken;
        }
    }
}

/* Ranks are kept as logarithms, which no weight can overflow. Since E = -log(1 - u) is at least u,
 * most positions lose to the heap's highest rank, `limit`, before any logarithm is taken. */
static hw_status weighted_subset(hw_rows *rows, hw_open_row *row, hw_random random, double *ranks) {
    const size_t k = row->count;
    size_t taken = 0, count;
    double limit = INFINITY;
    for (uint64_t first = 0; first < row->length; first += count) {
        HW_TRY(hw_rows_read_weights(rows, row, first, &count));
        for (size_t i = 0; i < count; i++) {
            double weight = rows->weights[i], unit = hw_random_unit(&random);
            if (weight == 0 || unit > limit * weight)
                continue;
            double rank = k == row->length ? 0 : log(-log(1 - unit)) - log(weight);
            if (taken < k) {
                ranks[taken] = rank;
                row->items[taken++] = first + i;
                if (taken < k || k == row->length)
                    continue;
                make_heap(ranks, row->items, k);
            } else if (rank < ranks[0]) {
                sink(ranks, row->items, k, 0, rank, first + i);
            }
            limit = fmax(exp(ranks[0]), DBL_MIN);
        }
    }
    row->count = taken;
    if (k < row->length)
        sort_if_many(row, ranks);
    return HW_OK;
}

/* The sums are long doubles, which no row's weights can overflow. */
static hw_status weighted_draws(hw_rows *rows, hw_open_row *row, hw_random random, double *ranks) {
    long double total = 0, sum = 0;
    size_t taken = 0, count = 0;
    for (uint64_t first = 0; first < row->length; first += count) {
        HW_TRY(hw_rows_read_weights(rows, row, first, &count));
        for (size_t i = 0; i < count; i++)
            total += rows->weights[i];
    }
    for (size_t i = 0; i < row->count; i++)
        ranks[i] = hw_random_unit(&random);
    sort_by_rank(ranks, row->items, row->count);
    for (uint64_t first = 0; first < row->length && taken < row->count; first += count) {
        if (row->length > HW_WEIGHTS_AT_ONCE)
            HW_TRY(hw_rows_read_weights(rows, row, first, &count));
        for (size_t i = 0; i < count; i++) {
            sum += rows->weights[i];
            while (taken < row->count && ranks[taken] * total < sum)
                row->items[taken++] = first + i;
        }
    }
    row->count = taken;
    return HW_OK;
}

hw_status hw_choose(hw_rows *rows, hw_open_row *row, bool replace, hw_random random,
                    double *ranks) {
    replace &= rows->hop->fanout != HW_FANOUT_ALL;
    if (rows->hop->weights)
        return (replace ? weighted_draws : weighted_subset)(rows, row, random, ranks);
    if (!replace) {
        uniform_subset(row->length, row->count, random, row->items);
        return HW_OK;
    }
    for (size_t i = 0; i < row->count; i++)
        row->items[i] = hw_random_below(&random, row->length);
    sort_if_many(row, ranks);
    return HW_OK;
}
