#include "graphs.h"

#include "base/memory.h"
#include "base/random.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

arc_list arc_list_new(uint64_t nodes, size_t room) {
    arc_list arcs = {nodes, calloc(2 * room + 1, sizeof(uint64_t)), 0};
    assert_non_null(arcs.ends);
    return arcs;
}

void arc_list_add(arc_list *arcs, uint64_t from, uint64_t to) {
    arcs->ends[2 * arcs->count] = from;
    arcs->ends[2 * arcs->count++ + 1] = to;
}

arc_list random_arcs(uint64_t nodes, size_t count, uint64_t groups, uint64_t seed) {
    arc_list arcs = arc_list_new(nodes, count);
    hw_random random = hw_random_stream(seed, 0);
    for (size_t i = 0; i < count; i++) {
        uint64_t from = hw_random_below(&random, nodes), group = from % groups;
        uint64_t members = (nodes - group + groups - 1) / groups;
        arc_list_add(&arcs, from, group + groups * hw_random_below(&random, members));
    }
    return arcs;
}

hw_dataset *dataset_of_arcs(sandbox *sandbox, const arc_list *arcs,
                            const hw_build_options *options) {
    hw_context *context = sandbox->context;
    const char *path = sandbox_path(sandbox, "graph");
    hw_builder *builder = NULL;
    hw_dataset *dataset = NULL;
    hw_context_set_force(context, true);
    assert_ok(context, hw_builder_new(context, path, options, &builder));
    for (uint64_t node = 0; node < arcs->nodes; node++) {
        char id[24];
        (void)snprintf(id, sizeof id, "%" PRIu64, node);
        assert_ok(context, hw_builder_add_node(builder, HW_LAYER_TARGET, id));
    }
    if (arcs->count > 0)
        assert_ok(context, hw_builder_add_edges(builder, HW_LAYER_TARGET, arcs->ends, arcs->count));
    assert_ok(context, hw_builder_commit(builder, NULL));
    hw_builder_free(builder);
    assert_ok(context, hw_dataset_open(context, path, &dataset));
    return dataset;
}

typedef struct kept_run {
    hw_context *context;
    hw_distance_counts counts;
} kept_run;

static hw_status keep_run(void *user, uint64_t run, const hw_distance_counts *counts) {
    (void)run;
    kept_run *kept = user;
    kept->counts = *counts;
    kept->counts.at = hw_alloc(kept->context, counts->count, sizeof *counts->at);
    assert_non_null(kept->counts.at);
    for (size_t i = 0; i < counts->count; i++)
        kept->counts.at[i] = counts->at[i];
    return HW_OK;
}

hw_distance_counts sample_one_run(hw_dataset *dataset, uint64_t run, uint64_t pairs,
                                  uint64_t work_limit) {
    kept_run kept = {.context = dataset->context};
    hw_pair_sampling sampling = {run, 1, pairs, work_limit};
    assert_ok(dataset->context, hw_distances_sample(dataset, &sampling, keep_run, &kept));
    return kept.counts;
}

/* Values are numbered: the mean, the effective diameter, and the shares from distance 1 on. */
enum { MEAN, DIAMETER, FIRST_SHARE, MOST_VALUES = 256 };

typedef struct coverage {
    const hw_distance_counts *exact;
    size_t values;
    uint64_t covered[MOST_VALUES];
} coverage;

static hw_distance_value value_of(const hw_distance_counts *counts, size_t number) {
    if (number >= FIRST_SHARE)
        return hw_distance_share(counts, number - FIRST_SHARE + 1);
    return number == MEAN ? hw_mean_distance(counts) : hw_effective_diameter(counts);
}

static hw_status count_covered(void *user, uint64_t run, const hw_distance_counts *counts) {
    (void)run;
    coverage *self = user;
    for (size_t i = 0; i < self->values; i++) {
        hw_distance_value estimate = value_of(counts, i);
        double truth = value_of(self->exact, i).value;
        assert_true(estimate.low < estimate.high);
        assert_true(estimate.low <= estimate.value && estimate.value <= estimate.high);
        self->covered[i] += estimate.low <= truth && truth <= estimate.high;
    }
    return HW_OK;
}

double lowest_coverage(hw_dataset *dataset, const hw_distance_counts *exact,
                       hw_pair_sampling sampling) {
    coverage found = {.exact = exact, .values = FIRST_SHARE + exact->count + 1};
    assert_true(found.values <= MOST_VALUES);
    assert_ok(dataset->context, hw_distances_sample(dataset, &sampling, count_covered, &found));
    uint64_t lowest = sampling.count;
    for (size_t i = 0; i < found.values; i++)
        lowest = hw_min(lowest, found.covered[i]);
    return (double)lowest / (double)sampling.count;
}
