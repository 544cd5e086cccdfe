/* Ratios of a crawl's sums, and their jackknife. */
#include "crawl/known/estimates.h"

#include "base/memory.h"
#include "crawl/known/bins.h"
#include "stats/estimator.h"

#include <stdlib.h>
#include <string.h>

/* A rare key's interval stays wide long after the common ones are known, so `within` passes it by.
 */
#define LEAST_JUDGED_SHARE 0.1

/* Adds the bin's sum in each set to `sets`. */
static void add_sets(const hw_crawl_sums *sums, const hw_crawl_bin *bin, double sets[HW_SETS]) {
    for (unsigned set = 0; set < HW_SETS; set++) {
        if (sums->groups == 0)
            sets[set] += bin->sums[set];
        for (unsigned group = 0; group < sums->groups; group++)
            sets[set] += group == set ? 0 : bin->sums[group];
    }
}

/* Returns half the width of the plain interval around the whole's value. */
static double margin_of(const hw_crawl_sums *sums, const double values[HW_SETS]) {
    unsigned groups = sums->groups ? sums->groups : HW_GROUPS;
    double mean = 0, squares = 0;
    for (unsigned set = 0; set < groups; set++)
        mean += (values[set] - values[HW_WHOLE]) / groups;
    for (unsigned set = 0; set < groups; set++) {
        double shift = values[set] - values[HW_WHOLE] - mean;
        squares += shift * shift;
    }
    return hw_student_quantile(groups - 1) * sqrt(squares * (groups - 1) / groups);
}

static void estimate(const hw_crawl_sums *sums, const hw_crawl_bins *bins,
                     const double numerators[HW_SETS], const double denominators[HW_SETS],
                     hw_key_estimate *row) {
    double values[HW_SETS];
    for (unsigned set = 0; set < HW_SETS; set++) {
        values[set] = denominators[set] > 0 ? numerators[set] / denominators[set] : NAN;
        if (bins->statistic->kind->total)
            values[set] = sums->nodes[set] *
                          (bins->statistic->kind->total == HW_TOTAL_EDGES ? values[set] / 2 : 1);
    }
    double value = values[HW_WHOLE], margin = margin_of(sums, values);
    bool share = !hw_crawl_is_mean(bins);
    row->value = value = share ? fmin(fmax(value, 0), 1) : value;
    row->low = value - margin;
    row->high = value + margin;
    if (bins->form == HW_FORM_MEAN || isnan(margin))
        return;
    if (value <= 0 || (share && value == 1)) {
        row->low = row->high = value;
    } else if (share) {
        double odds = (1 - value) / value, spread = exp(margin / (value * (1 - value)));
        row->low = 1 / (1 + odds * spread);
        row->high = 1 / (1 + odds / spread);
    } else {
        row->low = value * exp(-margin / value);
        row->high = value * exp(margin / value);
    }
}

static hw_status estimate_mean(const hw_crawl_sums *sums, const hw_crawl_bins *bins,
                               hw_crawl_estimates *estimates) {
    const hw_crawl_bin *weight = &bins->mean[HW_BIN_WEIGHT];
    double numerators[HW_SETS] = {0}, denominators[HW_SETS] = {0};
    if (weight->nodes == 0)
        return HW_OK;
    add_sets(sums, &bins->mean[HW_BIN_SUM], numerators);
    add_sets(sums, weight, denominators);
    if (!isfinite(numerators[HW_WHOLE]))
        return hw_fail(sums->context, HW_ERROR_UNSUPPORTED,
                       "the sums for %s overflow, as a value is too large", bins->statistic->name);
    *estimates->rows =
        (hw_key_estimate){.key.text = bins->statistic->name, .samples = weight->nodes};
    estimate(sums, bins, numerators, denominators, estimates->rows);
    if (!isnan(estimates->rows->value))
        estimates->count = 1;
    return HW_OK;
}

int hw_crawl_compare_keys(const hw_key *one, const hw_key *other) {
    uint64_t first = one->text ? strlen(one->text) : one->degree;
    uint64_t second = other->text ? strlen(other->text) : other->degree;
    if (first != second)
        return first < second ? -1 : 1;
    return one->text && other->text ? strcmp(one->text, other->text) : 0;
}

static int compare_rows(const void *one, const void *other) {
    return hw_crawl_compare_keys(&((const hw_key_estimate *)one)->key,
                                 &((const hw_key_estimate *)other)->key);
}

static void estimate_distribution(const hw_crawl_sums *sums, const hw_crawl_bins *bins,
                                  hw_crawl_estimates *estimates) {
    /* Until a row is estimated, its `samples` holds the number of its bin. */
    for (size_t i = 0; i < bins->distribution.count; i++) {
        const hw_crawl_bin *bin = hw_crawl_bin_at(bins, i);
        if (bin->nodes > 0)
            estimates->rows[estimates->count++] = (hw_key_estimate){.key = bin->key, .samples = i};
    }
    qsort(estimates->rows, estimates->count, sizeof *estimates->rows, compare_rows);
    double denominators[HW_SETS] = {0}, above[HW_SETS] = {0};
    uint64_t nodes_above = 0;
    for (size_t i = estimates->count; i-- > 0;)
        add_sets(sums, hw_crawl_bin_at(bins, estimates->rows[i].samples), denominators);
    for (size_t i = estimates->count; i-- > 0;) {
        hw_key_estimate *row = &estimates->rows[i];
        const hw_crawl_bin *bin = hw_crawl_bin_at(bins, row->samples);
        bool ccdf = bins->form == HW_FORM_CCDF;
        double own[HW_SETS] = {0};
        add_sets(sums, bin, own);
        estimate(sums, bins, ccdf ? above : own, denominators, row);
        row->samples = ccdf ? nodes_above : bin->nodes;
        add_sets(sums, bin, above);
        nodes_above += bin->nodes;
    }
}

hw_status hw_crawl_estimate_statistic(const hw_crawl_sums *sums, size_t statistic,
                                      hw_crawl_estimates *estimates) {
    const hw_crawl_bins *own = &sums->bins[statistic];
    *estimates = (hw_crawl_estimates){0};

    if (!(estimates->rows =
              hw_alloc(sums->context, own->distribution.count + 1, sizeof *estimates->rows)))
        return hw_failure(sums->context);
    if (hw_crawl_is_mean(own))
        return estimate_mean(sums, own, estimates);
    estimate_distribution(sums, own, estimates);
    return HW_OK;
}

static bool is_narrow(const hw_crawl_estimates *estimates, double within) {
    double judged = 0;
    for (size_t i = 0; i < estimates->count; i++)
        judged = fmax(judged, fmin(fabs(estimates->rows[i].value), LEAST_JUDGED_SHARE));
    /* An estimate of 0 has an interval of no width, which shows only that nothing was met yet. */
    bool narrow = judged > 0;
    for (size_t i = 0; i < estimates->count; i++) {
        const hw_key_estimate *row = &estimates->rows[i];
        if (fabs(row->value) >= judged)
            narrow &= row->high - row->low <= 2 * within * fabs(row->value);
    }
    return narrow;
}

bool hw_crawl_sums_narrow(hw_crawl_sums *sums, double within) {
    bool narrow = true;
    for (size_t i = 0; narrow && i < sums->statistics->count; i++) {
        hw_crawl_estimates estimates;
        narrow = hw_crawl_estimate_statistic(sums, i, &estimates) == HW_OK &&
                 is_narrow(&estimates, within);
        hw_free(sums->context, estimates.rows);
    }
    return narrow;
}
