/* hw_profile: the usual statistics of a graph in one table. Each section is a call of hw_exact or
 * hw_estimate, or a scan of its own. Whether a value is exact depends on the graph alone, and the
 * memory decides only whether a section is left out. */
#include "base/memory.h"
#include "output/text_builder.h"
#include "report/keys.h"
#include "stats/pairs.h"
#include "stats/request.h"
#include "store/forest.h"

#include <math.h>
#include <string.h>

/* Up to these sizes, exact values take about a second. */
#define EXACT_EDGES 1000000
#define EXACT_DISTANCE_NODES 100000
#define EXACT_DISTANCE_WORK 1e11 /* nodes times edges times the longest distance in a sample */

/* The method reaches every component by its jumps, and meets the hubs, whose edges to each other
 * hold many of the triangles. Many chains keep many reads in flight. */
#define METHOD "rwwj"
#define BURN_IN 50
#define DEFAULT_BUDGET 100000
#define CHAINS 64
#define DEFAULT_PAIRS 1000
/* Of the searches, and on a small graph, where the same work takes less time. */
#define PAIR_WORK_LIMIT 1000000
#define SMALL_PAIR_WORK_LIMIT 16000000

#define ATTRIBUTES 4
#define COMMONEST_VALUES 6

struct profile {
    hw_dataset *dataset;
    hw_context *context;
    hw_profile_options options;
    hw_result *result;
    const char *attributes[ATTRIBUTES];
    size_t attribute_count;
    hw_result *of_edges; /* kept for the attributes' homophily; NULL if it was left out */
    double joined_share; /* of the pairs of nodes; NaN until the components are known */
};

/* Whole numbers are counts, so that every style writes all their digits. */
static void add_number(hw_result *result, double value) {
    if (value >= 0 && value < 0x1p63 && value == floor(value))
        hw_result_add_count(result, (uint64_t)value);
    else
        hw_result_add_real(result, value);
}

static void add_row(const struct profile *self, const char *statistic, hw_key_estimate row) {
    hw_result_add_text(self->result, statistic);
    hw_result_add_key(self->result, row.key);
    add_number(self->result, row.value);
    add_number(self->result, row.low);
    add_number(self->result, row.high);
}

static void add_exact(const struct profile *self, const char *statistic, double value) {
    add_row(self, statistic, (hw_key_estimate){{.text = statistic}, value, value, value, 0});
}

/* Copies a row of hw_exact's or hw_estimate's result. Its key is a text or a level. */
static void copy_row(const struct profile *self, const char *statistic, const hw_result *from,
                     size_t row) {
    bool exact = isnan(hw_result_fact_number(from, "samples"));
    hw_key_estimate copy = {.key = {.text = hw_result_text(from, row, "key"),
                                    .level = hw_result_number(from, row, "key")},
                            .value = hw_result_number(from, row, exact ? "value" : "estimate"),
                            .low = hw_result_number(from, row, exact ? "value" : "low"),
                            .high = hw_result_number(from, row, exact ? "value" : "high")};
    if (strcmp(statistic, hw_triangles_statistic.name) == 0)
        copy = (hw_key_estimate){copy.key, round(copy.value), floor(copy.low), ceil(copy.high), 0};
    add_row(self, statistic, copy);
}

/* Copies a statistic's rows from a result of several, which may be NULL. */
static void copy_rows(const struct profile *self, const char *statistic, const hw_result *from) {
    for (size_t row = 0; from && row < hw_result_rows(from); row++) {
        if (strcmp(hw_result_text(from, row, "stat"), statistic) == 0)
            copy_row(self, statistic, from, row);
    }
}

static void copy_warnings(const struct profile *self, const hw_result *from) {
    for (size_t i = 0; hw_result_warning(from, i); i++)
        hw_result_warn(self->result, "%s", hw_result_warning(from, i));
}

static hw_status find_exact(const struct profile *self, const char *statistics, hw_result **found) {
    HW_TRY(hw_check(self->context));
    HW_TRY(hw_exact(self->dataset,
                    &(hw_exact_options){.size = sizeof(hw_exact_options), .statistic = statistics},
                    found));
    copy_warnings(self, *found);
    return HW_OK;
}

/* Turns a failure for want of memory budget into a warning, and goes on. */
static hw_status unless_too_large(const struct profile *self, const char *what, hw_status status) {
    hw_context *context = self->context;
    if (status != HW_ERROR_MEMORY || !context->over_budget)
        return status;
    char cause[sizeof context->message];
    memcpy(cause, context->message, sizeof cause);
    hw_begin(context);
    hw_result_warn(self->result, "left out %s: %s", what, cause);
    return hw_check(context);
}

static hw_status add_components(struct profile *self) {
    uint64_t nodes = self->dataset->shape.layers[HW_LAYER_TARGET].nodes, count = 0, largest = 0;
    double pairs = 0;
    hw_forest forest;
    HW_TRY(hw_memory_require(self->context, hw_forest_memory(nodes), "finding them"));
    hw_status status = hw_forest_open(&forest, self->dataset, nodes, nodes);
    if (status == HW_OK)
        status = hw_forest_join_edges(&forest, HW_LAYER_TARGET, 0);
    for (uint64_t node = 0; status == HW_OK && node < nodes; node++) {
        uint64_t size = hw_forest_size(&forest, node);
        count += size > 0;
        largest = hw_max(largest, size);
        pairs += (double)size * ((double)size - 1);
    }
    hw_forest_close(&forest);
    HW_TRY(status);
    add_exact(self, "components", (double)count);
    add_exact(self, "largest-component", (double)largest);
    self->joined_share = pairs / ((double)nodes * ((double)nodes - 1));
    return HW_OK;
}

/* Sets the fact "degrees" from the leading rows, which are the degree's shares. Returns the
 * greatest. */
static uint64_t keep_degrees(const struct profile *self, const hw_result *found) {
    double nodes = (double)self->dataset->shape.layers[HW_LAYER_TARGET].nodes;
    json_t *degrees = json_array();
    uint64_t degree = 0;
    for (size_t row = 0; degrees && hw_result_type(found, row, "key") == HW_TYPE_COUNT; row++) {
        degree = hw_result_count(found, row, "key");
        json_int_t count = llround(nodes * hw_result_number(found, row, "value"));
        if (json_array_append_new(degrees, json_pack("[II]", (json_int_t)degree, count)) != 0) {
            json_decref(degrees);
            degrees = NULL;
        }
    }
    hw_result_set_json(self->result, "degrees", degrees);
    return degree;
}

static hw_status add_degrees(const struct profile *self) {
    hw_result *found = NULL;
    HW_TRY(find_exact(self,
                      self->dataset->shape.directed
                          ? "degree,mean-degree,degree-quantiles,in-degree-quantiles,out-degree-"
                            "quantiles,reciprocity"
                          : "degree,mean-degree,degree-quantiles,reciprocity",
                      &found));
    copy_rows(self, "mean-degree", found);
    add_exact(self, "max-degree", (double)keep_degrees(self, found));
    static const char *const rest[] = {"degree-quantiles", "in-degree-quantiles",
                                       "out-degree-quantiles", "reciprocity"};
    for (size_t i = 0; i < HW_COUNT(rest); i++)
        copy_rows(self, rest[i], found);
    hw_result_free(found);
    return HW_OK;
}

static hw_status sample_edges(struct profile *self, const char *statistics) {
    uint64_t budget = self->options.budget ? self->options.budget : DEFAULT_BUDGET;
    hw_estimate_options request = {.size = sizeof request,
                                   .statistic = statistics,
                                   .method = METHOD,
                                   .burn_in = BURN_IN,
                                   .budget = budget,
                                   .chains = hw_min(CHAINS, budget / 1000 + 2)};
    HW_TRY(hw_check(self->context));
    HW_TRY(hw_estimate(self->dataset, &request, &self->of_edges));
    copy_warnings(self, self->of_edges);
    hw_result_set_text(self->result, "method", request.method);
    hw_result_set_count(self->result, "samples", budget);
    return HW_OK;
}

static hw_status add_structure(struct profile *self) {
    static const char *const names[] = {"clustering", "triangles", "transitivity", "assortativity"};
    char *list = hw_format(self->context, "%s,%s,%s,%s", names[0], names[1], names[2], names[3]);
    for (size_t i = 0; list && i < self->attribute_count; i++) {
        char *shorter = list;
        list = hw_format(self->context, "%s,homophily:%s", shorter, self->attributes[i]);
        hw_free(self->context, shorter);
    }
    bool exact = self->dataset->shape.layers[HW_LAYER_TARGET].edges <= EXACT_EDGES;
    hw_status status = !list   ? hw_failure(self->context)
                       : exact ? find_exact(self, list, &self->of_edges)
                               : sample_edges(self, list);
    hw_free(self->context, list);
    for (size_t i = 0; i < HW_COUNT(names); i++)
        copy_rows(self, names[i], self->of_edges);
    return status;
}

static hw_status count_distances(const struct profile *self, hw_distance_counts *counts) {
    const hw_layer_shape *target = &self->dataset->shape.layers[HW_LAYER_TARGET];
    uint64_t given = self->options.pairs;
    uint64_t limit = target->edges <= EXACT_EDGES ? SMALL_PAIR_WORK_LIMIT : PAIR_WORK_LIMIT;
    HW_TRY(
        hw_pairs_sample(self->dataset, given ? given : DEFAULT_PAIRS, given ? 0 : limit, counts));
    double longest = counts->count ? (double)counts->at[counts->count - 1].distance : 1;
    if (!given && target->nodes <= EXACT_DISTANCE_NODES &&
        (double)target->nodes * (double)target->edges * longest <= EXACT_DISTANCE_WORK) {
        hw_distance_counts_release(self->context, counts);
        return hw_distances_exact(self->dataset, counts);
    }
    if (!given && counts->tried < DEFAULT_PAIRS)
        hw_result_warn(self->result,
                       "a pair's distance is costly to find in this graph, so the distances rest "
                       "on %s in place of %s; for narrower intervals, give --pairs",
                       hw_format_count_of(counts->tried, "pair").text,
                       hw_format_count(DEFAULT_PAIRS).text);
    return HW_OK;
}

static void add_distance_rows(const struct profile *self, const hw_statistics *statistics,
                              const hw_distance_counts *counts) {
    hw_pairs_describe(self->result, counts);
    for (size_t i = 0; i < statistics->count; i++) {
        const hw_statistic *statistic = &statistics->list[i];
        if (i + 1 == statistics->count && !isnan(self->joined_share))
            add_exact(self, "joined-pairs", self->joined_share);
        for (size_t row = 0; row < hw_pair_rows(statistic, counts); row++)
            add_row(self, statistic->name,
                    hw_pair_estimate(statistic, counts, hw_pair_key(statistic, counts, row)));
    }
    if (counts->joined == 0)
        hw_result_warn(self->result,
                       "the distances have no value, as a path joins none of the pairs");
}

static hw_status add_distances(const struct profile *self) {
    hw_statistics statistics;
    hw_distance_counts counts = {0};
    hw_estimate_options request = {.statistic = "mean-distance,effective-diameter,distance"};
    hw_status status = hw_statistics_open(&statistics, self->context, self->dataset, &request);
    if (status == HW_OK)
        status = count_distances(self, &counts);
    if (status == HW_OK)
        add_distance_rows(self, &statistics, &counts);
    hw_distance_counts_release(self->context, &counts);
    hw_statistics_close(&statistics);
    return status;
}

/* Copies the rows with the greatest values, the greatest first. */
static void copy_commonest(const struct profile *self, const char *statistic,
                           const hw_result *found) {
    size_t rows[HW_FIGURE_CATEGORIES];
    size_t count = hw_largest_rows(found, 0, hw_result_rows(found), "value", rows);
    for (size_t i = 0; i < hw_min(count, COMMONEST_VALUES); i++)
        copy_row(self, statistic, found, rows[i]);
}

static hw_status add_attribute(const struct profile *self, const char *name) {
    char *values = hw_format(self->context, "attr:%s", name);
    char *homophily = hw_format(self->context, "homophily:%s", name);
    hw_result *found = NULL;
    hw_status status = values && homophily
                           ? unless_too_large(self, values, find_exact(self, values, &found))
                           : hw_failure(self->context);
    if (found)
        copy_commonest(self, values, found);
    if (status == HW_OK)
        copy_rows(self, homophily, self->of_edges);
    hw_result_free(found);
    hw_free(self->context, values);
    hw_free(self->context, homophily);
    return status;
}

static void choose_attributes(struct profile *self) {
    const hw_shape *shape = &self->dataset->shape;
    size_t more = 0;
    for (unsigned i = 0; i < shape->attribute_count; i++) {
        if (!hw_dataset_section(self->dataset, HW_SECTION_LABELS, i))
            continue;
        if (self->attribute_count < ATTRIBUTES)
            self->attributes[self->attribute_count++] = shape->attributes[i];
        else
            more++;
    }
    if (more > 0)
        hw_result_warn(self->result,
                       "left out %s after the first %d; exact and estimate take any of them as "
                       "attr:NAME and homophily:NAME",
                       hw_format_count_of(more, "attribute").text, ATTRIBUTES);
}

static hw_status run(struct profile *self) {
    static const char *const columns[] = {"stat", "key", "estimate", "low", "high", NULL};
    const hw_shape *shape = &self->dataset->shape;
    const hw_layer_shape *target = &shape->layers[HW_LAYER_TARGET];
    hw_estimate_options given = {.budget = self->options.budget, .pairs = self->options.pairs};
    HW_TRY(hw_request_check(self->context, &given, false));
    if (given.budget == 1)
        return hw_fail(self->context, HW_ERROR_USAGE, "an interval needs a budget of at least 2");
    self->result = hw_result_new(self->context, columns);
    hw_result_set_count(self->result, "seed", self->context->seed);
    choose_attributes(self);
    add_exact(self, "nodes", (double)target->nodes);
    add_exact(self, "edges", (double)target->edges);
    if (shape->directed)
        add_exact(self, "arcs", (double)shape->arcs);
    add_exact(self, "isolated", (double)target->isolated);
    HW_TRY(hw_check(self->context));
    HW_TRY(unless_too_large(self, "the components", add_components(self)));
    HW_TRY(unless_too_large(self, "the degrees", add_degrees(self)));
    HW_TRY(unless_too_large(self, "clustering, triangles, assortativity and homophily",
                            add_structure(self)));
    HW_TRY(unless_too_large(self, "the distances", add_distances(self)));
    if (shape->layers[HW_LAYER_AUX].nodes > 0) {
        add_exact(self, "aux-nodes", (double)shape->layers[HW_LAYER_AUX].nodes);
        add_exact(self, "links", (double)shape->links);
        add_exact(self, "linked-nodes", (double)target->linked / (double)target->nodes);
    }
    for (size_t i = 0; i < self->attribute_count; i++)
        HW_TRY(add_attribute(self, self->attributes[i]));
    return HW_OK;
}

hw_status hw_profile(hw_dataset *dataset, const hw_profile_options *options, hw_result **result) {
    struct profile self = {.dataset = dataset, .context = dataset->context, .joined_share = NAN};
    hw_begin(self.context);
    hw_status status = hw_options_copy(self.context, &self.options, sizeof self.options, options);
    if (status == HW_OK)
        status = run(&self);
    hw_result_free(self.of_edges);
    return hw_result_finish(self.context, self.result, status, result);
}
