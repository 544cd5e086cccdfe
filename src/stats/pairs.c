/* The rows, facts and warnings of the statistics of pairs. */
#include "stats/pairs.h"

#include "base/memory.h"
#include "output/text_builder.h"

struct copy {
    hw_context *context;
    hw_distance_counts *counts;
};

static hw_status copy_counts(void *user, uint64_t run, const hw_distance_counts *counts) {
    (void)run;
    const struct copy *copy = user;
    *copy->counts = *counts;
    if (!(copy->counts->at = hw_alloc(copy->context, counts->count, sizeof *counts->at)))
        return HW_ERROR_MEMORY;
    for (size_t i = 0; i < counts->count; i++)
        copy->counts->at[i] = counts->at[i];
    return HW_OK;
}

hw_status hw_pairs_sample(hw_dataset *dataset, uint64_t pairs, uint64_t work_limit,
                          hw_distance_counts *counts) {
    hw_pair_sampling sampling = {.count = 1, .pairs = pairs, .work_limit = work_limit};
    return hw_distances_sample(dataset, &sampling, copy_counts,
                               &(struct copy){dataset->context, counts});
}

size_t hw_pair_rows(const hw_statistic *statistic, const hw_distance_counts *counts) {
    return statistic->kind->of_distances ? 1 : hw_max(counts->count, 1);
}

hw_key hw_pair_key(const hw_statistic *statistic, const hw_distance_counts *counts, size_t row) {
    if (statistic->kind->of_distances)
        return (hw_key){.text = statistic->name};
    return (hw_key){.degree = counts->count ? counts->at[row].distance : 1};
}

hw_key_estimate hw_pair_estimate(const hw_statistic *statistic, const hw_distance_counts *counts,
                                 hw_key key) {
    hw_distance_value found = statistic->kind->of_distances ? statistic->kind->of_distances(counts)
                                                            : hw_distance_share(counts, key.degree);
    return (hw_key_estimate){key, found.value, found.low, found.high, counts->joined};
}

void hw_pairs_describe(hw_result *result, const hw_distance_counts *counts) {
    hw_result_set_count(result, "pairs", counts->tried);
    hw_result_set_count(result, "joined_pairs", counts->joined);
    bool few = counts->sampled && counts->joined < HW_FEWEST_JOINED_PAIRS;
    if (counts->joined < counts->tried - counts->joined || (few && counts->tried > 0))
        hw_result_warn(
            result, "a path joins %s of the %s%s, and the distances describe only those%s",
            hw_format_count(counts->joined).text, hw_format_count_of(counts->tried, "pair").text,
            counts->sampled ? " that were drawn" : " of nodes", few ? "; raise --pairs" : "");
}
