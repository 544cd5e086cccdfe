/* The bins of a numeric attribute's quantiles. A cut is the greatest value of a bin.
 *
 * Where the attribute has few values, each is a cut. Otherwise the cuts are the values at evenly
 * spaced ranks, so the bins take the same memory however many nodes there are. The true quantiles
 * of every group and population are cuts too, which keeps exact values exact. */
#include "stats/statistic.h"

#include "base/bytes.h"
#include "base/memory.h"
#include "sort/sorter.h"
#include "store/scan.h"

#include <math.h>
#include <stdlib.h>

#define SPACED_CUTS 10000
#define BATCH 1024
#define SIGN (UINT64_C(1) << 63)

/* A series is the values of one group, among all nodes or the linked ones: 2 * group + linked. */
struct cutter {
    const hw_statistics *statistics;
    hw_measure *measure;
    bool every_value;
    hw_scan *numbers, *groups, *links;
    hw_sorter *sorter;
    uint64_t *lengths;     /* of each series */
    uint64_t series, rank; /* of the last value that came out of the sorter */
};

uint64_t hw_ordered_bits(double value) {
    uint64_t bits = hw_real_bits(value + 0.0); /* -0 is 0 */
    return bits & SIGN ? ~bits : bits | SIGN;
}

double hw_bin_value(const hw_measure *measure, size_t bin) {
    if (!measure->cuts)
        return (double)measure->degrees[bin];
    uint64_t bits = measure->cuts[bin];
    return hw_bits_real(bits & SIGN ? bits ^ SIGN : ~bits);
}

static hw_status add_batch(struct cutter *self, size_t count) {
    uint64_t cells[BATCH], groups[BATCH], links[BATCH];
    HW_TRY(hw_scan_values(self->numbers, cells, count));
    HW_TRY(hw_scan_values(self->groups, groups, count));
    HW_TRY(hw_scan_values(self->links, links, count));
    for (size_t i = 0; i < count; i++) {
        double value = hw_bits_real(cells[i]);
        hw_pair pairs[4];
        size_t used = 0;
        for (uint64_t grouped = 0; !isnan(value) && grouped <= (groups[i] > 0); grouped++) {
            for (uint64_t linked = 0; linked <= (links[i] > 0); linked++) {
                pairs[used] = (hw_pair){2 * grouped * groups[i] + linked, hw_ordered_bits(value)};
                self->lengths[pairs[used++].major]++;
            }
        }
        HW_TRY(hw_sorter_add(self->sorter, pairs, used));
    }
    return HW_OK;
}

/* Whether the value of this rank, from 1, is the first to reach some multiple of 1 / `parts`. */
static bool reaches(uint64_t rank, uint64_t length, uint64_t parts) {
    return rank * parts / length > (rank - 1) * parts / length;
}

static bool is_cut(const struct cutter *self) {
    uint64_t length = self->lengths[self->series];
    if (self->series == 0)
        return self->every_value || reaches(self->rank, length, SPACED_CUTS);
    bool cut = false;
    for (size_t level = 0; level < HW_QUANTILES; level++)
        cut |= self->rank == (length * hw_quantile_percents[level] + 99) / 100;
    return cut;
}

static hw_status take_cuts(void *cutter, const hw_pair *pairs, size_t count) {
    struct cutter *self = cutter;
    hw_measure *measure = self->measure;
    for (size_t i = 0; i < count; i++) {
        self->rank = pairs[i].major == self->series ? self->rank + 1 : 1;
        self->series = pairs[i].major;
        if (is_cut(self) &&
            (measure->bins == 0 || measure->cuts[measure->bins - 1] != pairs[i].minor))
            measure->cuts[measure->bins++] = pairs[i].minor;
    }
    return HW_OK;
}

static int compare_cuts(const void *one, const void *other) {
    return (*(const uint64_t *)one > *(const uint64_t *)other) -
           (*(const uint64_t *)one < *(const uint64_t *)other);
}

static hw_status cut(struct cutter *self) {
    hw_dataset *dataset = self->statistics->dataset;
    hw_context *context = dataset->context;
    hw_measure *measure = self->measure;
    uint64_t nodes = dataset->shape.layers[HW_LAYER_TARGET].nodes;
    uint64_t series = 2 * (self->statistics->groups + 1);
    HW_TRY(hw_scan_open(dataset, measure->section, &self->numbers));
    HW_TRY(hw_scan_open(dataset, self->every_value ? NULL : self->statistics->group_codes,
                        &self->groups));
    HW_TRY(hw_scan_open(
        dataset,
        self->every_value ? NULL : hw_dataset_adjacency(dataset, HW_ADJACENCY_TARGET_LINKS),
        &self->links));
    self->lengths = hw_alloc(context, series, sizeof *self->lengths);
    measure->cuts = hw_alloc(context, SPACED_CUTS + series * HW_QUANTILES, sizeof *measure->cuts);
    if (!self->lengths || !measure->cuts)
        return HW_ERROR_MEMORY;
    HW_TRY(hw_memory_require(context, 2 * HW_SORTER_MIN_MEMORY, "sorting an attribute's values"));
    hw_sorter_options options = {.major_bound = series,
                                 .memory = hw_memory_left(context) / 2,
                                 .expected = nodes,
                                 .keep_equal = true};
    HW_TRY(hw_sorter_new(context, &options, &self->sorter));
    for (uint64_t first = 0; first < nodes; first += BATCH) {
        HW_TRY(hw_progress(context, "sorting", first, nodes, "nodes"));
        HW_TRY(add_batch(self, hw_min(BATCH, nodes - first)));
    }
    measure->bins = 0;
    HW_TRY(hw_sorter_drain(self->sorter, take_cuts, self));
    qsort(measure->cuts, measure->bins, sizeof *measure->cuts, compare_cuts);
    size_t distinct = 1;
    for (size_t i = 1; i < measure->bins; i++) {
        if (measure->cuts[i] != measure->cuts[distinct - 1])
            measure->cuts[distinct++] = measure->cuts[i];
    }
    measure->bins = distinct;
    return HW_OK;
}

hw_status hw_measure_cut(const hw_statistics *statistics, hw_measure *measure, uint64_t values) {
    struct cutter self = {
        .statistics = statistics, .measure = measure, .every_value = values <= SPACED_CUTS};
    hw_status status = cut(&self);
    hw_sorter_free(self.sorter);
    hw_free(statistics->context, self.lengths);
    hw_scan_free(self.numbers);
    hw_scan_free(self.groups);
    hw_scan_free(self.links);
    return status;
}
