/* Keeps each answered node's values of the statistics, and adds them to the bins. */
#include "crawl/known/sums.h"

#include "base/memory.h"
#include "base/number.h"
#include "base/random.h"
#include "crawl/known/bins.h"

#include <math.h>
#include <string.h>
#include <xxhash.h>

/* What is kept of a node that was asked about. */
struct node_values {
    bool added;
    struct value {
        double number;     /* for the mean; NaN for none */
        hw_crawl_bin *bin; /* of the distribution; NULL for none */
    } of[];                /* by statistic */
};

static size_t values_size(const hw_crawl_sums *sums) {
    return sizeof(struct node_values) + sums->statistics->count * sizeof(struct value);
}

/* Sets `*found` to the key's bin, which is added if need be. */
static hw_status find_bin(hw_context *context, hw_crawl_bins *bins, hw_key key,
                          hw_crawl_bin **found) {
    const char *text = key.text;
    uint32_t hash = (uint32_t)(text ? XXH3_64bits(text, strlen(text)) : hw_mix(key.degree)),
             index = 0;
    for (size_t probes = 0; hw_hash_index_next(&bins->index, hash, &probes, &index);) {
        *found = hw_crawl_bin_at(bins, index);
        if (text ? strcmp((*found)->key.text, text) == 0 : (*found)->key.degree == key.degree)
            return HW_OK;
    }
    index = (uint32_t)bins->distribution.count;
    *found = hw_block_array_add(context, &bins->distribution, sizeof **found);
    if (!*found || (text && !(key.text = hw_format(context, "%s", text))))
        return hw_failure(context);
    (*found)->key = key;
    return hw_hash_index_add(context, &bins->index, hash, index);
}

static const char *attribute_value(const hw_crawl_answer *answer, const char *name) {
    for (size_t i = 0; i < answer->attribute_count; i++) {
        if (strcmp(answer->attributes[i].name, name) == 0)
            return answer->attributes[i].value;
    }
    return NULL;
}

static hw_status find_value(const hw_crawl_sums *sums, hw_crawl_bins *bins, uint64_t degree,
                            const hw_crawl_answer *answer, struct value *value) {
    const hw_statistic *statistic = bins->statistic;
    hw_key key = {.degree = degree};
    hw_measured_node node = {.statistics = sums->statistics, .read = (double)degree};
    value->number = NAN;
    if (statistic->attribute) {
        key = (hw_key){.text = attribute_value(answer, statistic->attribute)};
        if (!key.text)
            return HW_OK;
        bool is_number = hw_parse_real(key.text, strlen(key.text), &node.read);
        ++*(is_number ? &bins->numbers : &bins->not_numbers);
        bins->form = is_number || !bins->distributed ? bins->form : HW_FORM_SHARES;
    }
    if (hw_crawl_is_mean(bins)) {
        value->number = node.read;
        if (statistic->kind->value)
            HW_TRY(statistic->kind->value(&node, &value->number));
    }
    return bins->distributed ? find_bin(sums->context, bins, key, &value->bin) : HW_OK;
}

static hw_status keep_values(void *self, uint32_t node, const hw_crawl_answer *answer) {
    hw_crawl_sums *sums = self;
    struct node_values *values =
        hw_block_array_add(sums->context, &sums->values, values_size(sums));
    if (!values)
        return hw_failure(sums->context);
    if (hw_known_layer(sums->known, node) != HW_LAYER_TARGET || answer->unavailable)
        return HW_OK;
    uint32_t degree = hw_known_length(sums->known, node, HW_LAYER_TARGET);
    for (size_t i = 0; i < sums->statistics->count; i++)
        HW_TRY(find_value(sums, &sums->bins[i], degree, answer, &values->of[i]));
    return HW_OK;
}

hw_status hw_crawl_sums_new(hw_context *context, hw_known *known, const hw_crawl_request *request,
                            hw_crawl_sums **sums) {
    const hw_statistics *statistics = request->statistics;
    hw_crawl_sums *self = *sums = hw_alloc(context, 1, sizeof *self);
    if (!self)
        return hw_failure(context);
    *self = (hw_crawl_sums){.context = context,
                            .known = known,
                            .linked_only = request->setting.linked_only,
                            .statistics = statistics};
    for (size_t i = 0; i < statistics->count; i++) {
        const hw_statistic *statistic = &statistics->list[i];
        hw_crawl_bins *bins = &self->bins[i];
        *bins = (hw_crawl_bins){.statistic = statistic, .form = statistic->form};
        bins->distributed =
            !hw_crawl_is_mean(bins) || (statistic->attribute && !statistics->dataset);
    }
    hw_known_observe(known, keep_values, self);
    return HW_OK;
}

void hw_crawl_sums_free(hw_crawl_sums *sums) {
    if (!sums)
        return;
    for (hw_crawl_bins *bins = sums->bins; bins < sums->bins + sums->statistics->count; bins++) {
        for (size_t i = 0; i < bins->distribution.count; i++)
            hw_free(sums->context, (char *)hw_crawl_bin_at(bins, i)->key.text);
        hw_block_array_free(sums->context, &bins->distribution);
        hw_hash_index_free(sums->context, &bins->index);
    }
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
    struct node_values *values = hw_block_array_at(
        &sums->values, hw_known_asked_index(sums->known, node), values_size(sums));
    bool is_new = !values->added;
    values->added = true;
    sums->samples += is_new;
    for (size_t i = 0; i < sums->statistics->count; i++) {
        struct value value = values->of[i];
        hw_crawl_bin *mean = sums->bins[i].mean;
        hw_crawl_bin *bins[] = {value.bin, isnan(value.number) ? NULL : &mean[HW_BIN_WEIGHT]};
        for (size_t at = 0; at < HW_COUNT(bins); at++) {
            for (unsigned set = 0; bins[at] && set < count; set++)
                bins[at]->sums[first + set] += shares[set];
            if (bins[at])
                bins[at]->nodes += is_new;
        }
        for (unsigned set = 0; !isnan(value.number) && set < count; set++)
            mean[HW_BIN_SUM].sums[first + set] += shares[set] * value.number;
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

static void change_bins(hw_crawl_sums *sums, void (*change)(hw_crawl_bin *bin, bool how),
                        bool how) {
    for (hw_crawl_bins *bins = sums->bins; bins < sums->bins + sums->statistics->count; bins++) {
        for (size_t i = 0; i < HW_COUNT(bins->mean); i++)
            change(&bins->mean[i], how);
        for (size_t i = 0; i < bins->distribution.count; i++)
            change(hw_crawl_bin_at(bins, i), how);
    }
}

static void clear_bin(hw_crawl_bin *bin, bool unused) {
    (void)unused;
    *bin = (hw_crawl_bin){.key = bin->key};
}

void hw_crawl_sums_clear(hw_crawl_sums *sums) {
    for (size_t i = 0; i < sums->values.count; i++)
        ((struct node_values *)hw_block_array_at(&sums->values, i, values_size(sums)))->added =
            false;
    change_bins(sums, clear_bin, false);
    sums->samples = 0;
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
}

void hw_crawl_sums_set_nodes(hw_crawl_sums *sums, const double nodes[HW_SETS]) {
    memcpy(sums->nodes, nodes, sizeof sums->nodes);
}
