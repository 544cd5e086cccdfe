/* Finds each answered node's values of the statistics, and the bins that they belong to. */
#include "crawl/known/bins.h"

#include "base/memory.h"
#include "base/number.h"
#include "base/random.h"

#include <math.h>
#include <string.h>
#include <xxhash.h>

/* Sets `*found` to the key's bin, which is added if need be. */
static hw_status find_bin(hw_context *context, hw_bin_table *table, hw_key key,
                          hw_crawl_bin **found) {
    const char *text = key.text;
    uint64_t bits = text ? XXH3_64bits(text, strlen(text)) : key.degree;
    uint32_t hash = (uint32_t)hw_mix(bits + hw_mix((uintptr_t)key.group)), index = 0;
    for (size_t probes = 0; hw_hash_index_next(&table->index, hash, &probes, &index);) {
        *found = hw_crawl_bin_at(table, index);
        if ((*found)->key.group == key.group &&
            (text ? strcmp((*found)->key.text, text) == 0 : (*found)->key.degree == key.degree))
            return HW_OK;
    }
    index = (uint32_t)table->bins.count;
    *found = hw_block_array_add(context, &table->bins, sizeof **found);
    if (!*found || (text && !(key.text = hw_format(context, "%s", text))))
        return hw_failure(context);
    (*found)->key = key;
    (*found)->index = index;
    return hw_hash_index_add(context, &table->index, hash, index);
}

static const char *attribute_value(const hw_crawl_answer *answer, const char *name) {
    for (size_t i = 0; i < answer->attribute_count; i++) {
        if (strcmp(answer->attributes[i].name, name) == 0)
            return answer->attributes[i].value;
    }
    return NULL;
}

/* Sets `*number` to the attribute's value, or to NaN if that is no number. */
static hw_status read_number(hw_context *context, hw_crawl_bins *bins, const char *text,
                             double *number) {
    bool is_number = hw_parse_real(text, strlen(text), number);
    ++*(is_number ? &bins->numbers : &bins->not_numbers);
    if (is_number)
        return HW_OK;
    *number = NAN;
    if (bins->form == HW_FORM_MEAN)
        bins->form = HW_FORM_SHARES;
    return bins->form == HW_FORM_QUANTILES ? hw_fail_no_quantiles(context, bins->statistic) : HW_OK;
}

/* `key` comes with the node's group. */
static hw_status find_value(const hw_crawl_sums *sums, hw_crawl_bins *bins,
                            const hw_crawl_answer *answer, hw_degrees degrees, hw_key key,
                            hw_measured_node node, struct hw_node_value *value) {
    const hw_statistic_kind *kind = bins->statistic->kind;
    const char *attribute = bins->statistic->attribute;
    hw_key group = key;
    key.degree = kind->reads == HW_READS_IN_DEGREE    ? degrees.in
                 : kind->reads == HW_READS_OUT_DEGREE ? degrees.out
                                                      : degrees.degree;
    node.read = (double)key.degree;
    if (attribute) {
        if (!(key.text = attribute_value(answer, attribute)))
            return HW_OK;
        HW_TRY(read_number(sums->context, bins, key.text, &node.read));
        if (bins->form == HW_FORM_QUANTILES)
            key = (hw_key){.group = key.group, .degree = hw_ordered_bits(node.read)};
    }
    value->number = node.read;
    value->times = kind->reads == HW_READS_ARCS ? node.arcs : 1;
    if (kind->value)
        HW_TRY(kind->value(&node, &value->number));
    if (hw_crawl_is_mean(bins) && !isnan(value->number)) {
        hw_crawl_bin *total = NULL;
        HW_TRY(find_bin(sums->context, &bins->totals, group, &total));
        HW_TRY(find_bin(sums->context, &bins->weights, group, &value->weight));
    }
    if (!bins->distributed)
        return HW_OK;
    HW_TRY(find_bin(sums->context, &bins->distribution, key, &value->bin));
    value->bin->value = value->number;
    return HW_OK;
}

hw_status hw_keep_node_values(void *self, uint32_t node, const hw_crawl_answer *answer,
                              hw_degrees degrees) {
    hw_crawl_sums *sums = self;
    const hw_statistics *statistics = sums->statistics;
    hw_node_values *values =
        hw_block_array_add(sums->context, &sums->values, hw_node_values_size(sums));
    if (!values)
        return hw_failure(sums->context);
    values->degree = degrees.degree;
    for (size_t i = 0; i < statistics->count; i++)
        values->of[i].number = NAN;
    if (hw_known_layer(sums->known, node) != HW_LAYER_TARGET || answer->unavailable)
        return HW_OK;
    hw_key key = {0};
    if (statistics->by) {
        hw_key name = {.text = attribute_value(answer, statistics->by)};
        hw_crawl_bin *group = NULL;
        if (!name.text)
            return HW_OK;
        HW_TRY(find_bin(sums->context, &sums->by, name, &group));
        key.group = group->key.text;
    }
    hw_measured_node measured = {.statistics = statistics,
                                 .thread = sums->request->thread,
                                 .number = hw_known_token(sums->known, node),
                                 .arcs = (double)(degrees.in + degrees.out)};
    for (size_t i = 0; i < statistics->count; i++)
        HW_TRY(find_value(sums, &sums->bins[i], answer, degrees, key, measured, &values->of[i]));
    return HW_OK;
}
