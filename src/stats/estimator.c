/* Ratios, formulas and quantiles, and the jackknife over chains. */
#include "stats/estimator.h"

#include "base/memory.h"
#include "stats/edges.h"

#include <string.h>

/* An estimate that so few events decide is called rare. */
#define RARE_EVENTS 10

/* The arrays in `parts`, each with a number for each chain. */
enum { NUMERATORS, DENOMINATORS, OTHERS, PART_ARRAYS };

double hw_student_quantile(uint64_t freedom) {
    static const double table[] = {12.70620474, 4.302652730, 3.182446305, 2.776445105,
                                   2.570581836, 2.446911851, 2.364624252, 2.306004135,
                                   2.262157163, 2.228138852, 2.200985160, 2.178812830};
    if (freedom <= HW_COUNT(table))
        return table[hw_max(freedom, 1) - 1];
    /* Fisher's expansion about the normal's quantile; within 3e-6 from here on. */
    const double z = 1.959963985, s = z * z, n = (double)freedom;
    double g1 = (s + 1) / 4;
    double g2 = ((5 * s + 16) * s + 3) / 96;
    double g3 = (((3 * s + 19) * s + 17) * s - 15) / 384;
    double g4 = ((((79 * s + 776) * s + 1482) * s - 1920) * s - 945) / 92160;
    return z * (1 + (g1 + (g2 + (g3 + g4 / n) / n) / n) / n);
}

double hw_total_weight(const hw_statistic *statistic, const double *bins) {
    const hw_measure *measure = statistic->measure;
    bins += measure->first_bin;
    if (statistic->form >= HW_FORM_MEAN)
        return bins[HW_BIN_WEIGHT];
    /* From the top, as the CCDF is summed, so that no share comes out above 1. */
    double total = 0;
    for (size_t bin = measure->bins; bin-- > 0;)
        total += bins[bin];
    return total;
}

size_t hw_estimator_memory(size_t keys, size_t chains) {
    return (2 * keys + PART_ARRAYS * chains) * sizeof(double);
}

hw_status hw_estimator_open(hw_estimator *estimator, hw_context *context, size_t keys,
                            size_t chains) {
    *estimator = (hw_estimator){
        .context = context, .chains = chains, .quantile = hw_student_quantile(chains - 1)};
    if (!(estimator->parts = hw_alloc(context, hw_estimator_memory(keys, chains), 1)))
        return HW_ERROR_MEMORY;
    estimator->estimates = estimator->parts + PART_ARRAYS * chains;
    estimator->margins = estimator->estimates + keys;
    return HW_OK;
}

void hw_estimator_close(hw_estimator *estimator) {
    if (estimator->parts)
        hw_free(estimator->context, estimator->parts);
    estimator->parts = NULL;
}

static double *part(const hw_estimator *estimator, size_t array) {
    return estimator->parts + array * estimator->chains;
}

/* Returns the sum of the chains' denominators. Also stores each chain's own, and the reciprocal of
 * the sum of all the others' (NaN if that is 0). The latter is summed afresh: subtraction would
 * lose it beside one heavy chain. */
static double sum_denominators(const hw_estimator *estimator, const hw_statistic *statistic,
                               const double *bins, size_t stride) {
    double *own = part(estimator, DENOMINATORS), *others = part(estimator, OTHERS);
    double before = 0, after = 0;
    for (size_t chain = 0; chain < estimator->chains; chain++) {
        own[chain] = hw_total_weight(statistic, bins + chain * stride);
        others[chain] = before;
        before += own[chain];
    }
    for (size_t chain = estimator->chains; chain-- > 0;) {
        others[chain] = others[chain] + after > 0 ? 1 / (others[chain] + after) : NAN;
        after += own[chain];
    }
    return before;
}

/* Returns the jackknife's margin, from the sum of the shifts that leaving out each chain makes, and
 * the sum of their squares. */
static double jackknife_margin(const hw_estimator *estimator, double sum, double squares) {
    double chains = (double)estimator->chains;
    double variance = (chains - 1) / chains * (squares - sum * sum / chains);
    return estimator->quantile * sqrt(variance < 0 ? 0 : variance);
}

/* Sets a key's estimate and margin from the chains' numerators. Leaving a chain out moves the ratio
 * by that chain's residual over the others' denominator. */
static void estimate_key(hw_estimator *estimator, size_t key, double denominator) {
    const double *numerators = part(estimator, NUMERATORS);
    const double *own = part(estimator, DENOMINATORS), *others = part(estimator, OTHERS);
    double numerator = 0, sum = 0, squares = 0;
    for (size_t chain = 0; chain < estimator->chains; chain++)
        numerator += numerators[chain];
    double estimate = denominator > 0 ? numerator / denominator : 0;
    for (size_t chain = 0; chain < estimator->chains; chain++) {
        double shift = (estimate * own[chain] - numerators[chain]) * others[chain];
        sum += shift;
        squares += shift * shift;
    }
    estimator->estimates[key] = estimate;
    estimator->margins[key] = jackknife_margin(estimator, sum, squares);
}

static double mean_numerator(const hw_statistic *statistic, const double *bins) {
    if (statistic->form == HW_FORM_MEAN)
        return bins[HW_BIN_SUM];
    double sum = 0;
    for (size_t bin = 0; bin < statistic->measure->bins; bin++)
        sum += bins[bin] * (double)statistic->measure->degrees[bin];
    return sum;
}

double hw_exact_value(const hw_estimator *estimator, const hw_statistic *statistic,
                      const double *bins, size_t key) {
    double weight = estimator->weight, value = estimator->estimates[key];
    if (statistic->kind->total)
        return statistic->kind->total == HW_TOTAL_NODES
                   ? weight
                   : mean_numerator(statistic, bins + statistic->measure->first_bin) / 2;
    if (!hw_key_occurs(statistic, bins, key) || (weight == 0 && statistic->form != HW_FORM_FORMULA))
        return NAN;
    return statistic->kind->whole ? round(value) : value;
}

/* Returns the value, or the nearest that the statistic can take. */
static double within_range(const hw_statistic *statistic, double value) {
    double least = statistic->kind->least, most = statistic->kind->most;
    if (statistic->form < HW_FORM_MEAN)
        most = statistic->form == HW_FORM_MEAN_DEGREE ? INFINITY : 1;
    return least == most ? value : value < least ? least : value > most ? most : value;
}

void hw_estimator_interval(const hw_estimator *estimator, const hw_statistic *statistic, size_t key,
                           double *low, double *high) {
    bool quantile = statistic->form == HW_FORM_QUANTILES;
    double value = estimator->estimates[key], margin = estimator->margins[key];
    *low = quantile ? estimator->lows[key] : within_range(statistic, value - margin);
    *high = quantile ? estimator->highs[key] : within_range(statistic, value + margin);
}

/* The jackknife sees no error in an event that no sample had, and too little in one that few had.
 * So the margin is at least what a few more such samples would change. */
static void allow_for_rare_events(hw_estimator *estimator, const hw_statistic *statistic,
                                  double samples) {
    double one = statistic->unit / samples, value = estimator->estimates[0];
    if (estimator->margins[0] < HW_UNSEEN_EVENTS * one)
        estimator->margins[0] = HW_UNSEEN_EVENTS * one;
    estimator->rare =
        fmin(value - statistic->kind->least, statistic->kind->most - value) < RARE_EVENTS * one;
}

/* Works out the formula for the pooled bins, and for those without each chain in turn. Until the
 * end, the arrays of estimates and of margins hold those two sets of bins. */
static void estimate_formula(hw_estimator *estimator, const hw_statistic *statistic,
                             const double *bins, size_t stride) {
    double *pooled = estimator->estimates, *rest = estimator->margins;
    size_t count = statistic->measure->bins;
    for (size_t bin = 0; bin < count; bin++) {
        pooled[bin] = 0;
        for (size_t chain = 0; chain < estimator->chains; chain++)
            pooled[bin] += bins[chain * stride + bin];
    }
    double value = statistic->kind->formula(statistic, pooled), samples = pooled[HW_BIN_SAMPLES];
    double sum = 0, squares = 0;
    for (size_t chain = 0; chain < estimator->chains; chain++) {
        for (size_t bin = 0; bin < count; bin++)
            rest[bin] = pooled[bin] - bins[chain * stride + bin];
        double shift = statistic->kind->formula(statistic, rest) - value;
        sum += shift;
        squares += shift * shift;
    }
    estimator->estimates[0] = within_range(statistic, value);
    estimator->margins[0] = jackknife_margin(estimator, sum, squares);
    allow_for_rare_events(estimator, statistic, samples);
    /* Without some chain the formula has no value. */
    estimator->rare |= isnan(estimator->margins[0]);
}

/* A quantile's interval has the values at which the interval of the distribution function reaches
 * the level, from above and from below (Woodruff, 1952). */
static void estimate_quantiles(hw_estimator *estimator, const hw_statistic *statistic,
                               const double *bins, size_t stride, double denominator) {
    const hw_measure *measure = statistic->measure;
    double *numerators = part(estimator, NUMERATORS), values[HW_QUANTILES] = {0}, below = 0;
    double *const found[] = {estimator->lows, values, estimator->highs};
    size_t reached[] = {0, 0, 0};
    bool has_interval = true;
    memset(numerators, 0, estimator->chains * sizeof *numerators);
    for (size_t bin = 0; bin < measure->bins && reached[2] < HW_QUANTILES; bin++) {
        for (size_t chain = 0; chain < estimator->chains; chain++) {
            numerators[chain] += bins[chain * stride + bin];
            below += bins[chain * stride + bin];
        }
        estimate_key(estimator, 0, denominator);
        has_interval = !isnan(estimator->margins[0]);
        double margin =
            has_interval ? fmax(estimator->margins[0], HW_UNSEEN_EVENTS / estimator->samples) : 0;
        for (size_t end = 0; end < HW_COUNT(found); end++) {
            double weight = below + (1 - (double)end) * margin * denominator;
            while (reached[end] < HW_QUANTILES &&
                   (bin + 1 == measure->bins ||
                    100 * weight >= hw_quantile_percents[reached[end]] * denominator))
                found[end][reached[end]++] = hw_bin_value(measure, bin);
        }
    }
    for (size_t key = 0; key < HW_QUANTILES; key++) {
        estimator->estimates[key] = denominator > 0 ? values[key] : 0;
        if (!has_interval)
            estimator->lows[key] = estimator->highs[key] = NAN;
    }
}

/* A quicker way to the same values for a single chain, which is what most runs of an evaluation
 * have. */
static void estimate_one_chain(hw_estimator *estimator, const hw_statistic *statistic,
                               const double *bins, double denominator) {
    double above = 0;
    for (size_t key = statistic->keys; key-- > 0;) {
        estimator->estimates[key] =
            (statistic->form == HW_FORM_CCDF ? above : bins[key]) / denominator;
        estimator->margins[key] = NAN;
        above += bins[key];
    }
}

/* One chain's numerator for a key. A CCDF builds on that of the next key, so keys go from the last
 * to the first. */
static double numerator_at(const hw_statistic *statistic, const double *bins, size_t key,
                           double at_next_key) {
    if (statistic->form == HW_FORM_SHARES)
        return bins[key];
    if (statistic->form == HW_FORM_CCDF)
        return key + 1 < statistic->keys ? at_next_key + bins[key + 1] : 0;
    return mean_numerator(statistic, bins);
}

hw_status hw_estimator_run(hw_estimator *estimator, const hw_statistic *statistic,
                           const double *bins, size_t stride) {
    double *numerators = part(estimator, NUMERATORS);
    double denominator = sum_denominators(estimator, statistic, bins, stride);
    bins += statistic->measure->first_bin;
    estimator->weight = denominator;
    estimator->rare = false;
    if (statistic->form == HW_FORM_FORMULA) {
        estimate_formula(estimator, statistic, bins, stride);
        return isfinite(denominator) ? HW_OK : hw_fail_overflow(estimator->context, statistic);
    }
    if (statistic->form == HW_FORM_QUANTILES) {
        estimate_quantiles(estimator, statistic, bins, stride, denominator);
    } else if (estimator->chains == 1 && statistic->keys > 1 && denominator > 0) {
        estimate_one_chain(estimator, statistic, bins, denominator);
    } else {
        for (size_t key = statistic->keys; key-- > 0;) {
            for (size_t chain = 0; chain < estimator->chains; chain++)
                numerators[chain] =
                    numerator_at(statistic, bins + chain * stride, key, numerators[chain]);
            estimate_key(estimator, key, denominator);
        }
    }
    const hw_statistic_kind *kind = statistic->kind;
    double first = estimator->estimates[0];
    if (kind->least < kind->most && (first == kind->least || first == kind->most))
        allow_for_rare_events(estimator, statistic, estimator->samples);
    double squares = 0;
    for (size_t chain = 0; statistic->form == HW_FORM_MEAN && chain < estimator->chains; chain++)
        squares += bins[chain * stride + HW_BIN_SQUARES];
    if (isfinite(denominator) && isfinite(squares) && isfinite(estimator->estimates[0]))
        return HW_OK;
    return hw_fail_overflow(estimator->context, statistic);
}
