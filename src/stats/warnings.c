/* Finds the problems that an estimate's interval cannot show, and words the warnings. */
#include "stats/warnings.h"

#include "base/memory.h"
#include "base/number.h"
#include "stats/request.h"

#include <inttypes.h>

/* Chains disagree when the variance between their estimates passes this share of the variance of
 * f(u) within them. That is an R-hat of 1.025, or chains worth fewer than 20 independent samples
 * each. */
#define DISAGREEMENT 0.05

/* A hub has this many times the mean degree. */
#define HUB_FACTOR 20

static const char *jumping_method(const hw_dataset *dataset) {
    return hw_bridge_reaches_all(&dataset->shape) ? "bridge or rwwj" : "rwwj";
}

/* What a setting reaches. The totals give a bound, and the reach counts the exact number. */
struct reached {
    hw_reach_part part;
    bool exact;
    const char *others; /* words to follow "nodes, which" */
};

static struct reached reached_by_totals(const hw_layer_shape *target, hw_reach reach) {
    static const char *const lacks[] = {[HW_REACH_EDGES] = "have no edge",
                                        [HW_REACH_LINKS] = "have no link",
                                        [HW_REACH_EITHER] = "have neither edge nor link"};
    uint64_t only_linked = reach == HW_REACH_EDGES ? target->isolated - target->unconnected : 0;
    return (struct reached){{hw_reach_count(target, reach), target->linked - only_linked},
                            !(reach & HW_REACH_EDGES),
                            lacks[reach]};
}

/* A walk that cannot jump out of a component is taken to reach the largest. A chain that starts in
 * another stays there, and gives it a weight that has nothing to do with its size. */
static struct reached reached_by(const hw_shape *shape, const hw_setting *setting) {
    const hw_layer_shape *target = &shape->layers[HW_LAYER_TARGET];
    const hw_reach_counts *counts = &shape->reach;
    hw_reach reach = hw_setting_reach(setting, setting->method->reach);
    struct reached bound = reached_by_totals(target, reach), counted = bound;
    if (!counts->known)
        return bound;
    if (setting->method->crawl.map)
        counted = (struct reached){
            {counts->mapped, counts->mapped}, true, "have no link to a venue on the map"};
    else if (reach == HW_REACH_EDGES)
        counted = (struct reached){counts->component, true, "lie outside the largest component"};
    else if (reach == HW_REACH_EITHER && hw_setting_draws_aux(setting))
        counted = (struct reached){{counts->in_linked_components, target->linked},
                                   true,
                                   "lie in components without a link"};
    else if (reach == HW_REACH_EITHER)
        counted = (struct reached){counts->two_layer_component, true,
                                   "no path through either layer joins to the rest"};
    if (counted.part.nodes == bound.part.nodes)
        counted.others = bound.others;
    return counted;
}

double hw_share_out_of_reach(const hw_shape *shape, const hw_setting *setting,
                             hw_population population) {
    const hw_layer_shape *target = &shape->layers[HW_LAYER_TARGET];
    struct reached reached = reached_by(shape, setting);
    if (population != HW_POPULATION_LINKED)
        return 1 - (double)reached.part.nodes / (double)target->nodes;
    uint64_t starts = hw_reach_count(target, hw_setting_reach(setting, setting->method->reach));
    return 1 - fmin((double)reached.part.linked / (double)target->linked,
                    (double)reached.part.nodes / (double)starts);
}

void hw_warn_of_reach(hw_result *result, const hw_dataset *dataset, const hw_setting *setting,
                      hw_population population) {
    const hw_layer_shape *target = &dataset->shape.layers[HW_LAYER_TARGET];
    const hw_method *method = setting->method;
    struct reached reached = reached_by(&dataset->shape, setting);
    bool linked = population == HW_POPULATION_LINKED;
    uint64_t nodes = linked ? target->linked : target->nodes;
    uint64_t missed = nodes - hw_min(nodes, linked ? reached.part.linked : reached.part.nodes);
    if (missed > 0)
        hw_result_warn(result,
                       "%s cannot reach %" PRIu64 " of the %" PRIu64 " %s nodes (%s%%), which %s, "
                       "so the estimate does not describe them all; to include them, use %s",
                       method->info.name, missed, nodes, linked ? "linked" : "target",
                       hw_real(100 * (double)missed / (double)nodes, 3).text, reached.others,
                       jumping_method(dataset));
    /* An auxiliary draw can lead to any linked node. */
    if (!reached.exact && !(linked && hw_setting_draws_aux(setting) && setting->alpha != 0))
        hw_result_warn(result,
                       "it is unknown whether whole components lie beyond the reach of %s: this "
                       "dataset does not record it, and is too large to scan first. Run hopwalk "
                       "info --components to count them, or use rwwj, which reaches every node",
                       method->info.name);
    if (method->warn_of_reach)
        method->warn_of_reach(dataset, result);
}

void hw_warn_of_hubs(hw_result *result, const hw_statistics *statistics, const hw_method *method,
                     const hw_statistic *degree) {
    const hw_layer_shape *target = &statistics->dataset->shape.layers[HW_LAYER_TARGET];
    double highest = hw_bin_value(degree->measure, degree->measure->bins - 1);
    if (statistics->of_subject[HW_OF_EDGES] > 0 &&
        (method->independent || method == &hw_mhrw_method) &&
        highest * (double)target->nodes > HUB_FACTOR * 2 * (double)target->edges)
        hw_result_warn(result,
                       "%s does not favour hubs, so it may miss the edges between them, and its "
                       "intervals for statistics of edges are often too narrow; use rwwj",
                       method->info.name);
}

/* The chains' own estimates of one key. */
struct spread {
    double sum, squares, within, least, most;
};

struct comparison {
    const hw_runner *runner;
    uint64_t chains;
    hw_estimator estimator;
    struct spread *spreads;
    double least, most; /* at the key where they differ most, if they disagree */
    size_t key;
};

static double variance_within(const hw_statistic *statistic, const double *bins, double estimate) {
    if (statistic->form != HW_FORM_MEAN)
        return estimate * (1 - estimate);
    bins += statistic->measure->first_bin;
    return fmax(0, bins[HW_BIN_SQUARES] / bins[HW_BIN_WEIGHT] - estimate * estimate);
}

static hw_status measure_spreads(struct comparison *self, const hw_statistic *statistic,
                                 double *chains) {
    for (size_t key = 0; key < statistic->keys; key++)
        self->spreads[key] = (struct spread){.least = INFINITY, .most = -INFINITY};
    for (uint64_t chain = 0; chain < self->chains; chain++) {
        const double *bins = self->runner->sums + chain * self->runner->stride;
        if (hw_total_weight(statistic, bins) == 0)
            continue;
        ++*chains;
        HW_TRY(hw_estimator_run(&self->estimator, statistic, bins, 0));
        for (size_t key = 0; key < statistic->keys; key++) {
            struct spread *spread = &self->spreads[key];
            double estimate = self->estimator.estimates[key];
            spread->sum += estimate;
            spread->squares += estimate * estimate;
            spread->within += variance_within(statistic, bins, estimate);
            spread->least = fmin(spread->least, estimate);
            spread->most = fmax(spread->most, estimate);
        }
    }
    return HW_OK;
}

static hw_status compare(struct comparison *self, const hw_statistic *statistic) {
    double chains = 0;
    HW_TRY(measure_spreads(self, statistic, &chains));
    for (size_t key = 0; key < statistic->keys && chains > 1; key++) {
        const struct spread *spread = &self->spreads[key];
        double between = (spread->squares - spread->sum * spread->sum / chains) / (chains - 1);
        double rounding = 1e-12 * spread->squares;
        if (between > DISAGREEMENT * spread->within / chains + rounding &&
            spread->most - spread->least > self->most - self->least) {
            self->least = spread->least;
            self->most = spread->most;
            self->key = key;
        }
    }
    return HW_OK;
}

static void write_warning(hw_result *result, const struct comparison *self,
                          const hw_setting *setting, const hw_statistic *statistic) {
    const hw_dataset *dataset = self->runner->dataset;
    const hw_method *method = setting->method;
    char degree[HW_DECIMAL_ROOM + 8] = "";
    if (statistic->measure->degrees)
        *hw_put_decimal(stpcpy(degree, " at "), statistic->measure->degrees[self->key]) = '\0';
    bool never_jumps = !method->independent && !method->info.takes_alpha;
    const char *other = never_jumps ? jumping_method(dataset) : "rwwj";
    const char *cause = method->independent
                            ? "A few heavy samples or draws decide the estimate; raise --budget"
                        : never_jumps ? "The walk is trapped or mixes slowly; raise --budget"
                                      : "The walk is trapped or mixes slowly; raise --budget or "
                                        "--jump-rate";
    bool has_other = strcmp(method->info.name, other) != 0;
    hw_result_warn(result,
                   "the chains disagree: their own estimates of %s%s run from %s to %s, so trust "
                   "neither the estimate nor its interval. %s%s%s",
                   statistic->name, degree, hw_real(self->least, 3).text,
                   hw_real(self->most, 3).text, cause, has_other ? ", or use " : "",
                   has_other ? other : "");
}

static hw_status find_disagreement(hw_result *result, struct comparison *self,
                                   const hw_setting *setting, const hw_statistic *degree) {
    const hw_statistics *statistics = self->runner->accumulator.statistics;
    for (size_t i = 0; i <= statistics->count; i++) {
        const hw_statistic *statistic = i < statistics->count ? &statistics->list[i] : degree;
        /* The degree is tested by its CCDF instead: in the mean, its heavy tail hides a
         * disagreement. That also stands in for the forms that have no variance within a chain. */
        if (statistic->form > HW_FORM_CCDF && statistic->form != HW_FORM_MEAN)
            continue;
        HW_TRY(compare(self, statistic));
        if (self->most > self->least) {
            write_warning(result, self, setting, statistic);
            break;
        }
    }
    return HW_OK;
}

uint64_t hw_disagreement_memory(const hw_statistics *statistics) {
    return hw_estimator_memory(statistics->max_keys, 1) +
           statistics->max_keys * sizeof(struct spread);
}

hw_status hw_warn_of_disagreement(hw_result *result, const hw_runner *runner,
                                  const hw_setting *setting, const hw_statistic *degree) {
    hw_context *context = runner->dataset->context;
    size_t keys = runner->accumulator.statistics->max_keys;
    struct comparison comparison = {.runner = runner, .chains = setting->chains};
    hw_status status = hw_estimator_open(&comparison.estimator, context, keys, 1);
    if (status == HW_OK) {
        comparison.spreads = hw_alloc(context, keys, sizeof *comparison.spreads);
        status = comparison.spreads ? find_disagreement(result, &comparison, setting, degree)
                                    : HW_ERROR_MEMORY;
    }
    hw_free(context, comparison.spreads);
    hw_estimator_close(&comparison.estimator);
    return status;
}
