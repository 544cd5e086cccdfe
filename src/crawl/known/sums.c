/* Adds the nodes' values to the bins. */
#include "crawl/known/sums.h"

#include "base/memory.h"
#include "crawl/known/bins.h"

#include <string.h>

static void free_table(hw_context *context, hw_bin_table *table) {
    for (size_t i = 0; i < table->bins.count; i++)
        hw_free(context, (char *)hw_crawl_bin_at(table, i)->key.text);
    hw_block_array_free(context, &table->bins);
    hw_hash_index_free(context, &table->index);
}

hw_status hw_crawl_sums_new(hw_context *context, hw_known *known, const hw_crawl_request *request,
                            hw_crawl_sums **sums) {
    const hw_statistics *statistics = request->statistics;
    hw_crawl_sums *self = *sums = hw_alloc(context, 1, sizeof *self);
    if (!self)
        return hw_failure(context);
    *self = (hw_crawl_sums){
        .context = context, .known = known, .request = request, .statistics = statistics};
    for (size_t i = 0; i < statistics->count; i++) {
        const hw_statistic *statistic = &statistics->list[i];
        hw_crawl_bins *bins = &self->bins[i];
        *bins = (hw_crawl_bins){.statistic = statistic, .form = statistic->form};
        bins->distributed =
            !hw_crawl_is_mean(bins) || (statistic->attribute && !statistics->dataset);
        self->keeps_steps |= statistic->form == HW_FORM_FORMULA;
    }
    hw_known_observe(known, hw_keep_node_values, self);
    return HW_OK;
}

void hw_crawl_sums_free(hw_crawl_sums *sums) {
    if (!sums)
        return;
    for (hw_crawl_bins *bins = sums->bins; bins < sums->bins + sums->statistics->count; bins++) {
        free_table(sums->context, &bins->weights);
        free_table(sums->context, &bins->totals);
        free_table(sums->context, &bins->distribution);
    }
    free_table(sums->context, &sums->by);
    hw_block_array_free(sums->context, &sums->steps);
    hw_block_array_free(sums->context, &sums->values);
    hw_free(sums->context, sums);
}

bool hw_crawl_sums_include(const hw_crawl_sums *sums, uint32_t node) {
    return hw_known_layer(sums->known, node) == HW_LAYER_TARGET &&
           hw_known_outcome(sums->known, node) == HW_ANSWERED &&
           (!sums->request->setting.linked_only ||
            hw_known_length(sums->known, node, HW_LAYER_AUX) > 0);
}

static inline void add_to_bin(hw_crawl_bin *bin, const double *shares, unsigned first,
                              unsigned count, double factor, bool is_new) {
    for (unsigned set = 0; set < count; set++)
        bin->sums[first + set] += shares[set] * factor;
    bin->nodes += is_new;
}

/* Adds the node to `count` of each bin's sums, from the `first`. The last share is its own. */
static inline void add(hw_crawl_sums *sums, uint32_t node, const double *shares, unsigned first,
                       unsigned count) {
    if (!hw_crawl_sums_include(sums, node))
        return;
    hw_node_values *values = hw_node_values_of(sums, node);
    bool is_new = values->share == 0;
    values->share += shares[count - 1];
    add_to_bin(&sums->all, shares, first, count, 1, is_new);
    for (size_t i = 0; i < sums->statistics->count; i++) {
        struct hw_node_value value = values->of[i];
        if (value.bin)
            add_to_bin(value.bin, shares, first, count, 1, is_new);
        if (!value.weight)
            continue;
        add_to_bin(value.weight, shares, first, count, value.times, is_new);
        add_to_bin(hw_crawl_bin_at(&sums->bins[i].totals, value.weight->index), shares, first,
                   count, value.times * value.number, is_new);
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

hw_status hw_crawl_sums_add_step(hw_crawl_sums *sums, uint32_t from, uint32_t to, unsigned group) {
    if (!sums->keeps_steps || !hw_crawl_sums_include(sums, to))
        return HW_OK;
    hw_crawl_step *step = hw_block_array_add(sums->context, &sums->steps, sizeof *step);
    if (!step)
        return hw_failure(sums->context);
    *step = (hw_crawl_step){{from, to}, group};
    return HW_OK;
}

static void change_bins(hw_crawl_sums *sums, void (*change)(hw_crawl_bin *bin, bool how),
                        bool how) {
    change(&sums->all, how);
    for (hw_crawl_bins *bins = sums->bins; bins < sums->bins + sums->statistics->count; bins++) {
        const hw_bin_table *tables[] = {&bins->weights, &bins->totals, &bins->distribution};
        for (size_t table = 0; table < HW_COUNT(tables); table++) {
            for (size_t i = 0; i < tables[table]->bins.count; i++)
                change(hw_crawl_bin_at(tables[table], i), how);
        }
    }
}

static void clear_bin(hw_crawl_bin *bin, bool unused) {
    (void)unused;
    memset(bin->sums, 0, sizeof bin->sums);
    bin->nodes = 0;
}

void hw_crawl_sums_clear(hw_crawl_sums *sums) {
    for (size_t i = 0; i < sums->values.count; i++)
        hw_node_values_at(sums, i)->share = 0;
    change_bins(sums, clear_bin, false);

    sums->groups = 0;
}

static void pair_groups(hw_crawl_bin *bin, bool adjacent) {
    const size_t half = HW_GROUPS / 2;
    double *groups = bin->sums;
    for (size_t g = 0; g < half; g++)
        groups[g] = adjacent ? groups[2 * g] + groups[2 * g + 1] : groups[g] + groups[g + half];
    memset(groups + half, 0, half * sizeof *groups);
}

void hw_crawl_sums_pair_groups(hw_crawl_sums *sums, bool adjacent) {
    change_bins(sums, pair_groups, adjacent);
    sums->groups = HW_GROUPS / 2;
    for (size_t i = 0; i < sums->steps.count; i++) {
        hw_crawl_step *step = hw_block_array_at(&sums->steps, i, sizeof *step);
        step->group = adjacent ? step->group / 2 : step->group % sums->groups;
    }
}

void hw_crawl_sums_set_nodes(hw_crawl_sums *sums, const double nodes[HW_SETS], bool exact) {
    sums->exact = exact;
    memcpy(sums->nodes, nodes, sizeof sums->nodes);
}
