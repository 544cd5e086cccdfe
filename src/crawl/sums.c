/* Keeps each answered node's values of the statistics, and adds them to the bins. */
#include "crawl/sums.h"

#include "base/memory.h"
#include "crawl/statistics.h"

#include <math.h>
#include <string.h>

static size_t values_size(const hw_crawl_sums *sums) {
    return (1 + sums->statistics.count) * sizeof(double);
}

static hw_status keep_values(void *self, uint32_t node, const hw_crawl_answer *answer) {
    hw_crawl_sums *sums = self;
    double *values = hw_block_array_add(sums->context, &sums->values, values_size(sums));
    if (!values)
        return hw_failure(sums->context);
    if (!hw_crawl_sums_include(sums, node))
        return HW_OK;
    uint32_t degree = hw_known_length(sums->known, node, HW_LAYER_TARGET);
    for (size_t i = 0; i < sums->statistics.count; i++)
        HW_TRY(hw_crawl_statistic_value(&sums->statistics.list[i], sums->context, degree, answer,
                                        &values[1 + i]));
    return HW_OK;
}

hw_status hw_crawl_sums_new(hw_context *context, hw_known *known, const hw_crawl_request *request,
                            uint32_t as_shares, hw_crawl_sums **sums) {
    hw_crawl_sums *self = *sums = hw_alloc(context, 1, sizeof *self);
    if (!self)
        return hw_failure(context);
    *self =
        (hw_crawl_sums){.context = context, .known = known, .linked_only = request->linked_only};
    HW_TRY(hw_crawl_statistics_open(&self->statistics, context, request->statistic));
    for (size_t i = 0; i < self->statistics.count; i++)
        self->statistics.list[i].undecided &= !(as_shares >> i & 1);
    hw_known_observe(known, keep_values, self);
    return HW_OK;
}

void hw_crawl_sums_free(hw_crawl_sums *sums) {
    if (!sums)
        return;
    hw_crawl_statistics_close(&sums->statistics, sums->context);
    hw_block_array_free(sums->context, &sums->values);
    hw_free(sums->context, sums);
}

bool hw_crawl_sums_include(const hw_crawl_sums *sums, uint32_t node) {
    return hw_known_layer(sums->known, node) == HW_LAYER_TARGET &&
           hw_known_outcome(sums->known, node) == HW_ANSWERED &&
           (!sums->linked_only || hw_known_length(sums->known, node, HW_LAYER_AUX) > 0);
}

/* Adds the node to `count` of each bin's sums, from the `first`. */
static inline void add(hw_crawl_sums *sums, uint32_t node, const double *shares, unsigned first,
                       unsigned count) {
    if (!hw_crawl_sums_include(sums, node))
        return;
    double *values = hw_block_array_at(&sums->values, hw_known_asked_index(sums->known, node),
                                       values_size(sums));
    bool is_new = values[0] == 0;
    values[0] = 1;
    sums->samples += is_new;
    for (size_t i = 0; i < sums->statistics.count; i++) {
        const hw_crawl_statistic *statistic = &sums->statistics.list[i];
        double value = values[1 + i];
        if (isnan(value))
            continue;
        bool mean = hw_crawl_is_mean(statistic);
        hw_crawl_bin *bin = hw_crawl_bin_at(statistic, mean ? HW_BIN_WEIGHT : (size_t)value);
        bin->nodes += is_new;
        for (unsigned set = 0; set < count; set++)
            bin->sums[first + set] += shares[set];
        for (unsigned set = 0; mean && set < count; set++)
            hw_crawl_bin_at(statistic, HW_BIN_SUM)->sums[first + set] += shares[set] * value;
    }
}

hw_status hw_crawl_sums_add(hw_crawl_sums *sums, uint32_t node, const double shares[HW_SETS]) {
    add(sums, node, shares, 0, HW_SETS);
    return HW_OK;
}

void hw_crawl_sums_add_to_group(hw_crawl_sums *sums, uint32_t node, unsigned group, double share) {
    sums->groups = (unsigned)hw_max(sums->groups, group + 1);
    add(sums, node, &share, group, 1);
}

void hw_crawl_sums_clear(hw_crawl_sums *sums) {
    for (size_t i = 0; i < sums->values.count; i++)
        *(double *)hw_block_array_at(&sums->values, i, values_size(sums)) = 0;
    for (size_t i = 0; i < sums->statistics.count; i++) {
        const hw_crawl_statistic *statistic = &sums->statistics.list[i];
        for (size_t index = 0; index < statistic->bins.count; index++) {
            hw_crawl_bin *bin = hw_crawl_bin_at(statistic, index);
            *bin = (hw_crawl_bin){.degree = bin->degree, .text = bin->text};
        }
    }
    sums->samples = 0;
    sums->groups = 0;
}

void hw_crawl_sums_pair_groups(hw_crawl_sums *sums, bool adjacent) {
    const size_t half = HW_GROUPS / 2;
    for (size_t i = 0; i < sums->statistics.count; i++) {
        const hw_crawl_statistic *statistic = &sums->statistics.list[i];
        for (size_t bin = 0; bin < statistic->bins.count; bin++) {
            double *groups = hw_crawl_bin_at(statistic, bin)->sums;
            for (size_t g = 0; g < half; g++)
                groups[g] =
                    adjacent ? groups[2 * g] + groups[2 * g + 1] : groups[g] + groups[g + half];
            memset(groups + half, 0, half * sizeof *groups);
        }
    }
    sums->groups = (unsigned)half;
}

void hw_crawl_sums_set_nodes(hw_crawl_sums *sums, const double nodes[HW_SETS]) {
    memcpy(sums->nodes, nodes, sizeof sums->nodes);
}
