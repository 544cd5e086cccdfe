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
/* A difference below this share of a value is none. */
#define ROUNDING 1e-12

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

/* One statistic's rows while they are made. */
typedef struct maker {
    const hw_crawl_sums *sums;
    const hw_crawl_bins *bins;
    bool widens; /* see hw_crawl_estimate_statistic */
    hw_crawl_estimates *estimates;
} maker;

static bool has_no_width(const maker *self, const hw_key_estimate *row) {
    return self->widens && row->high - row->low <= ROUNDING * fabs(row->value);
}

/* The share of the population that so many samples may all have missed. */
static double unseen_share(uint64_t samples) {
    return HW_UNSEEN_EVENTS / (HW_UNSEEN_EVENTS + (double)samples);
}

/* Sets a row's value and interval from its value in each set. */
static void estimate(const maker *self, const double values[HW_SETS], hw_key_estimate *row) {
    const hw_statistic_kind *kind = self->bins->statistic->kind;
    hw_form form = self->bins->form;
    double value = values[HW_WHOLE], margin = margin_of(self->sums, values);
    bool share = form <= HW_FORM_QUANTILES, bounded = kind->least < kind->most;
    row->value = value = share ? fmin(fmax(value, 0), 1) : value;
    row->low = bounded && value - margin < kind->least ? kind->least : value - margin;
    row->high = bounded && value + margin > kind->most ? kind->most : value + margin;
    if (form >= HW_FORM_MEAN || isnan(margin))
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

static void estimate_ratio(const maker *self, const double numerators[HW_SETS],
                           const double denominators[HW_SETS], hw_key_estimate *row) {
    double values[HW_SETS];
    for (unsigned set = 0; set < HW_SETS; set++)
        values[set] = denominators[set] > 0 ? numerators[set] / denominators[set] : NAN;
    estimate(self, values, row);
}

/* Adds a row of one key, unless it has no value. */
static void add_single(const maker *self, hw_key_estimate row) {
    const hw_statistic_kind *kind = self->bins->statistic->kind;
    if (has_no_width(self, &row)) {
        double unseen = unseen_share(row.samples), range = kind->most - kind->least;
        row.low = range > 0 ? fmax(kind->least, row.value - unseen * range) : NAN;
        row.high = range > 0 ? fmin(kind->most, row.value + unseen * range) : NAN;
        if (kind->total == HW_TOTAL_NODES) {
            row.low = row.value;
            row.high = row.value / (1 - unseen);
        }
    }
    row.key.text = self->bins->statistic->name;
    if (!isnan(row.value))
        self->estimates->rows[self->estimates->count++] = row;
}

static hw_status estimate_mean(const maker *self, size_t group) {
    const hw_crawl_sums *sums = self->sums;
    const hw_statistic *statistic = self->bins->statistic;
    const hw_crawl_bin *weight = hw_crawl_bin_at(&self->bins->weights, group);
    double totals[HW_SETS] = {0}, weights[HW_SETS] = {0}, all[HW_SETS] = {0}, values[HW_SETS];
    if (weight->nodes == 0)
        return HW_OK;
    add_sets(sums, hw_crawl_bin_at(&self->bins->totals, group), totals);
    add_sets(sums, weight, weights);
    add_sets(sums, &sums->all, all);
    if (!isfinite(totals[HW_WHOLE]))
        return hw_fail(sums->context, HW_ERROR_UNSUPPORTED,
                       "the sums for %s overflow, as a value is too large", statistic->name);
    for (unsigned set = 0; set < HW_SETS; set++) {
        values[set] = weights[set] > 0 ? totals[set] / weights[set] : NAN;
        if (statistic->kind->total == HW_TOTAL_EDGES)
            values[set] = sums->nodes[set] * (values[set] / 2);
        else if (statistic->kind->total && weight->key.group)
            values[set] = weights[set] * (sums->nodes[set] / all[set]);
        else if (statistic->kind->total)
            values[set] = sums->nodes[set];
    }
    hw_key_estimate row = {.key = weight->key, .samples = weight->nodes};
    estimate(self, values, &row);
    add_single(self, row);
    return HW_OK;
}

static hw_status estimate_formula(const maker *self) {
    double values[HW_SETS];
    hw_key_estimate row = {0};
    HW_TRY(hw_formula_of_steps(self->sums, (size_t)(self->bins - self->sums->bins), values,
                               &row.samples));
    estimate(self, values, &row);
    add_single(self, row);
    return HW_OK;
}

static int compare_texts(const char *one, const char *other) {
    size_t first = one ? strlen(one) : 0, second = other ? strlen(other) : 0;
    if (first != second)
        return first < second ? -1 : 1;
    return one && other ? strcmp(one, other) : 0;
}

int hw_crawl_compare_keys(const hw_key *one, const hw_key *other) {
    int order = compare_texts(one->group, other->group);
    if (order != 0 || one->text)
        return order ? order : compare_texts(one->text, other->text);
    if (one->level > 0)
        return (one->level > other->level) - (one->level < other->level);
    return (one->degree > other->degree) - (one->degree < other->degree);
}

static int compare_rows(const void *one, const void *other) {
    return hw_crawl_compare_keys(&((const hw_key_estimate *)one)->key,
                                 &((const hw_key_estimate *)other)->key);
}

static int compare_bins(const void *one, const void *other) {
    return hw_crawl_compare_keys(&(*(const hw_crawl_bin *const *)one)->key,
                                 &(*(const hw_crawl_bin *const *)other)->key);
}

/* The bins of one group that have a sample, in order, and their sum. */
typedef struct distribution {
    const hw_crawl_bin **bins;
    size_t count;
    double sums[HW_SETS];
    uint64_t nodes;
} distribution;

static void estimate_shares(const maker *self, const distribution *of) {
    bool ccdf = self->bins->form == HW_FORM_CCDF;
    double above[HW_SETS] = {0};
    uint64_t nodes_above = 0;
    /* Released results are kept for the 0 that ends a CCDF, and for a few drawn nodes, which have
     * two warnings. */
    uint64_t least_widened = self->sums->request->setting.method->draws_aux ? HW_FEW_SAMPLES : 1;
    for (size_t i = of->count; i-- > 0;) {
        const hw_crawl_bin *bin = of->bins[i];
        hw_key_estimate *row = &self->estimates->rows[self->estimates->count + i];
        double own[HW_SETS] = {0};
        add_sets(self->sums, bin, own);
        *row = (hw_key_estimate){.key = bin->key, .samples = ccdf ? nodes_above : bin->nodes};
        estimate_ratio(self, ccdf ? above : own, of->sums, row);
        if (row->samples >= least_widened && has_no_width(self, row)) {
            row->low = fmax(0, row->value - unseen_share(of->nodes));
            row->high = fmin(1, row->value + unseen_share(of->nodes));
        }
        add_sets(self->sums, bin, above);
        nodes_above += bin->nodes;
    }
    self->estimates->count += of->count;
}

/* Sets where the estimate of the distribution function, and the two ends of its interval, first
 * reach each level (Woodruff, 1952). Returns whether it has an interval. */
static bool find_levels(const maker *self, const distribution *of, size_t places[3][HW_QUANTILES]) {
    double below[HW_SETS] = {0}, least_margin = self->sums->exact ? 0 : unseen_share(of->nodes);
    size_t reached[3] = {0};
    bool has_interval = true;
    for (size_t i = 0; i < of->count; i++) {
        hw_key_estimate share;
        add_sets(self->sums, of->bins[i], below);
        estimate_ratio(self, below, of->sums, &share);
        has_interval &= !isnan(share.low);
        const double ends[3] = {fmax(share.high, share.value + least_margin), share.value,
                                fmin(share.low, share.value - least_margin)};
        for (size_t end = 0; end < HW_COUNT(ends); end++) {
            while (reached[end] < HW_QUANTILES &&
                   (i + 1 == of->count ||
                    ends[end] + ROUNDING >= hw_quantile_percents[reached[end]] / 100.0))
                places[end][reached[end]++] = i;
        }
    }
    return has_interval;
}

static void estimate_quantiles(const maker *self, const distribution *of) {
    size_t places[3][HW_QUANTILES] = {{0}};
    bool has_interval = find_levels(self, of, places) && (of->count > 1 || !self->widens);
    for (size_t i = 0; i < HW_QUANTILES; i++) {
        size_t low = places[0][i], high = places[2][i];
        if (low == high && self->widens && high + 1 < of->count)
            high++;
        else if (low == high && self->widens && low > 0)
            low--;
        self->estimates->rows[self->estimates->count++] = (hw_key_estimate){
            .key = {.group = of->bins[0]->key.group, .level = hw_quantile_percents[i] / 100.0},
            .value = of->bins[places[1][i]]->value,
            .low = has_interval ? of->bins[low]->value : NAN,
            .high = has_interval ? of->bins[high]->value : NAN,
            .samples = of->nodes};
    }
}

static hw_status estimate_distributions(const maker *self) {
    const hw_bin_table *table = &self->bins->distribution;
    const hw_crawl_bin **bins = hw_alloc(self->sums->context, table->bins.count, sizeof(void *));
    size_t count = 0;
    if (!bins)
        return HW_ERROR_MEMORY;
    for (size_t i = 0; i < table->bins.count; i++) {
        if (hw_crawl_bin_at(table, i)->nodes > 0)
            bins[count++] = hw_crawl_bin_at(table, i);
    }
    qsort((void *)bins, count, sizeof(void *), compare_bins);
    for (size_t first = 0; first < count;) {
        distribution group = {.bins = bins + first};
        for (; first < count && bins[first]->key.group == group.bins[0]->key.group; first++)
            group.count++;
        for (size_t i = group.count; i-- > 0;) {
            add_sets(self->sums, group.bins[i], group.sums);
            group.nodes += group.bins[i]->nodes;
        }
        (self->bins->form == HW_FORM_QUANTILES ? estimate_quantiles : estimate_shares)(self,
                                                                                       &group);
    }
    hw_free(self->sums->context, (void *)bins);
    return HW_OK;
}

static hw_status make_rows(const hw_crawl_sums *sums, size_t statistic, bool widens,
                           hw_crawl_estimates *estimates) {
    const hw_crawl_bins *bins = &sums->bins[statistic];
    maker self = {sums, bins, widens, estimates};
    size_t room = hw_max(bins->distribution.bins.count, HW_QUANTILES * (sums->by.bins.count + 1));
    *estimates = (hw_crawl_estimates){hw_alloc(sums->context, room, sizeof *estimates->rows), 0};
    if (!estimates->rows)
        return hw_failure(sums->context);
    if (bins->form == HW_FORM_FORMULA)
        return estimate_formula(&self);
    if (!hw_crawl_is_mean(bins))
        return estimate_distributions(&self);
    for (size_t group = 0; group < bins->weights.bins.count; group++)
        HW_TRY(estimate_mean(&self, group));
    qsort(estimates->rows, estimates->count, sizeof *estimates->rows, compare_rows);
    return HW_OK;
}

hw_status hw_crawl_estimate_statistic(const hw_crawl_sums *sums, size_t statistic,
                                      hw_crawl_estimates *estimates) {
    return make_rows(sums, statistic, !sums->exact, estimates);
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
        narrow = make_rows(sums, i, false, &estimates) == HW_OK && is_narrow(&estimates, within);
        hw_free(sums->context, estimates.rows);
    }
    return narrow;
}
