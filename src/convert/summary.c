/* The last step of a conversion: records its provenance (dumps, options, and what was dropped) in
 * the manifest, and makes the closing summary, with warnings about suspicious input. */
#include "convert/steps.h"

#include "base/number.h"
#include "inspect/describe.h"
#include "output/result.h"
#include "read/dump/first_records.h"

#include <stdio.h>

/* Later inputs are described without their columns and first records, which take memory. */
#define DUMPS_SHOWN_IN_FULL 100

static const struct {
    const char *heading, *words;
} drop_names[HW_DROP_REASONS] = {
    [HW_DROP_REPEATED_EDGES] = {"merged", "repeated edges"},
    [HW_DROP_REPEATED_AUX_EDGES] = {"merged", "repeated aux edges"},
    [HW_DROP_REPEATED_LINKS] = {"merged", "repeated links"},
    [HW_DROP_SELF_LOOPS] = {"left_out", "self-loops"},
    [HW_DROP_AUX_SELF_LOOPS] = {"left_out", "aux self-loops"},
    [HW_DROP_UNKNOWN_PRODUCTS] = {"left_out", "products without a record"},
    [HW_DROP_UNKNOWN_COPURCHASES] = {"left_out", "co-purchases of products left out"},
    [HW_DROP_ISOLATED_NODES] = {"left_out", "isolated nodes"},
    [HW_DROP_OUTSIDE_VENUES] = {"left_out", "venues outside the region"},
    [HW_DROP_UNPLACED_VENUES] = {"left_out", "venues without a place"},
    [HW_DROP_FILTERED_AUX_EDGES] = {"left_out", "aux edges of nodes left out"},
    [HW_DROP_FILTERED_LINKS] = {"left_out", "links of nodes left out"},
    [HW_DROP_OTHER_PLACES] = {"left_out", "places other than a venue's first"},
    [HW_DROP_OTHER_WEIGHTS] = {"left_out", "weights above a node's least"},
    [HW_DROP_OTHER_VALUES] = {"left_out", "conflicting attribute values"},
};

static bool set_entry(json_t *provenance, const char *heading, const char *key, json_t *value) {
    return json_object_set_new(json_object_get(provenance, heading), key, value) == 0;
}

/* Records the options under the names of their command-line flags. */
static bool record_options(json_t *provenance, const hw_build_options *options) {
    const char *const switches[] = {options->directed ? "directed" : NULL,
                                    options->keep_unknown ? "keep-unknown" : NULL,
                                    options->drop_isolated ? "drop-isolated" : NULL};
    bool done = set_entry(provenance, "options", "codec",
                          json_string(options->codec == HW_CODEC_ZSTD ? "zstd" : "packed"));
    for (size_t i = 0; i < HW_COUNT(switches); i++)
        done = done && (!switches[i] || set_entry(provenance, "options", switches[i], json_true()));
    if (done && options->shard_size > 0)
        done = set_entry(provenance, "options", "shard-size",
                         json_integer((json_int_t)hw_min(options->shard_size, INT64_MAX)));
    if (done && options->region) {
        const double *box = options->region;
        char text[4 * sizeof(hw_real_text)];
        (void)snprintf(text, sizeof text, "%s,%s,%s,%s", hw_real(box[0], 0).text,
                       hw_real(box[1], 0).text, hw_real(box[2], 0).text, hw_real(box[3], 0).text);
        done = set_entry(provenance, "options", "region", json_string(text));
    }
    return done;
}

/* The rules for repeats that had an effect, as --repeats would be given. */
static bool record_repeats(json_t *provenance, const hw_builder *builder) {
    static const char *const rules[] = {NULL, "sum", "max", "min"};
    char text[64] = "";
    for (hw_layer layer = HW_LAYER_TARGET; layer <= HW_LAYER_LINKS; layer++) {
        const char *rule = rules[builder->options.repeats[layer]];
        if (rule && builder->weightings[layer] & HW_WEIGHTS_GIVEN)
            (void)snprintf(text + strlen(text), sizeof text - strlen(text), "%s%s=%s",
                           *text ? " " : "", hw_layer_key(layer), rule);
    }
    return !*text || set_entry(provenance, "options", "repeats", json_string(text));
}

/* Removes from a read log what only the closing summary shows. The manifest should stay small, and
 * hold no record that a filter has left out. */
static void drop_shown_only(json_t *log) {
    json_object_del(log, "columns_used");
    json_object_del(log, HW_FIRST_RECORDS_KEY);
}

hw_status hw_keep_read_log(hw_builder *builder, json_t *log) {
    if (json_array_size(builder->dumps) >= DUMPS_SHOWN_IN_FULL)
        drop_shown_only(log);
    return json_array_append_new(builder->dumps, log) == 0
               ? HW_OK
               : hw_fail(builder->context, HW_ERROR_MEMORY, "out of memory");
}

static bool record_dumps(json_t *provenance, const json_t *dumps) {
    for (size_t i = 0; i < json_array_size(dumps); i++) {
        json_t *log = json_array_get(dumps, i), *copy = json_object();
        bool whole = json_object_update(copy, log) == 0;
        drop_shown_only(copy);
        if (json_array_append_new(json_object_get(provenance, "sources"), copy) != 0 || !whole)
            return false;
    }
    return true;
}

static json_t *make_provenance(const hw_builder *builder) {
    json_t *provenance = json_pack("{s[] s{} s{} s{}}", "sources", "options", "merged", "left_out");
    bool done = provenance && record_dumps(provenance, builder->dumps) &&
                record_options(provenance, &builder->options) &&
                record_repeats(provenance, builder);
    for (hw_drop_reason reason = 0; done && reason < HW_DROP_REASONS; reason++) {
        if (builder->dropped[reason] > 0)
            done = set_entry(provenance, drop_names[reason].heading, drop_names[reason].words,
                             json_integer((json_int_t)builder->dropped[reason]));
    }
    if (done)
        return provenance;
    json_decref(provenance);
    return NULL;
}

/* Some ids may appear only in the links, but over three quarters suggests a mistake. */
static void warn_of_unmatched_links(const hw_builder *builder, hw_layer layer, hw_result *result) {
    const hw_layer_shape *shape = &builder->dataset->shape.layers[layer];
    uint64_t listed =
        builder->log.counts[layer == HW_LAYER_TARGET ? HW_RECORD_NODE : HW_RECORD_AUX_NODE];
    uint64_t only_in_links =
        hw_min(shape->isolated - shape->unconnected, shape->nodes - hw_min(shape->nodes, listed));
    if ((shape->edges > 0 || listed > 0) && 4 * only_in_links > 3 * shape->linked)
        hw_result_warn(
            result,
            "the links share few ids with the %s graph: of the %s they name, %s appear "
            "nowhere else. Are their columns swapped (--columns 2,1), or their ids "
            "written another way (7.0 for 7)?",
            hw_layer_key(layer),
            hw_format_count_of(shape->linked, layer == HW_LAYER_TARGET ? "target node" : "aux node")
                .text,
            hw_format_count(only_in_links).text);
}

static void warn_of_real_ids(const hw_builder *builder, hw_layer layer, hw_result *result) {
    const hw_id_list *ids = &builder->log.id_map.spaces[layer].ids;
    if (ids->real_count > 0 && ids->integers > 0 && ids->real_count + ids->integers == ids->count)
        hw_result_warn(result,
                       "the %s ids are integers but for %s written as reals, such as %s. Ids are "
                       "text, so 7.0 is not 7 and 1e+05 is not 100000; if they should be the same, "
                       "save them as integers",
                       hw_layer_key(layer), hw_format_count(ids->real_count).text, ids->first_real);
}

void hw_repeat_dump_warnings(const json_t *dumps, hw_result *result) {
    for (size_t i = 0; i < json_array_size(dumps); i++) {
        const json_t *warnings = json_object_get(json_array_get(dumps, i), "warnings");
        for (size_t w = 0; w < json_array_size(warnings); w++)
            hw_result_warn(result, "%s", json_string_value(json_array_get(warnings, w)));
    }
}

static void warn(const hw_builder *builder, hw_result *result) {
    hw_repeat_dump_warnings(builder->dumps, result);
    if (builder->dataset->shape.layers[HW_LAYER_TARGET].edges == 0)
        hw_result_warn(result, "the target graph has no edges, so no walk can move on it");
    if (builder->options.region && hw_builder_nodes(builder, HW_LAYER_AUX) == 0)
        hw_result_warn(result, "no venue lies in the region; its order is SOUTH,WEST,NORTH,EAST");
    for (hw_layer layer = HW_LAYER_TARGET; layer <= HW_LAYER_AUX; layer++) {
        if (layer != HW_LAYER_TARGET || !builder->communities_unmatched)
            warn_of_unmatched_links(builder, layer, result);
        warn_of_real_ids(builder, layer, result);
    }
    for (hw_layer layer = HW_LAYER_TARGET; layer <= HW_LAYER_LINKS; layer++) {
        const hw_weight_shape *weights = &builder->dataset->shape.edge_weights[layer];
        if (weights->present && weights->max == 0)
            hw_result_warn(result,
                           "%s: every weight is 0, so no weighted walk can take a step there",
                           hw_layer_key(layer));
    }
}

hw_status hw_write_summary(hw_builder *builder, hw_result *result) {
    hw_dataset *dataset = builder->dataset;
    json_t *provenance = make_provenance(builder);
    if (!provenance)
        return hw_fail(builder->context, HW_ERROR_MEMORY, "out of memory");
    hw_status status = hw_dataset_finish(dataset, provenance);
    if (status == HW_OK) {
        hw_text_builder summary = {.context = builder->context};
        hw_describe_dumps(builder->dumps, result, &summary);
        hw_describe_choices(provenance, result, &summary);
        hw_describe_layer(dataset, HW_LAYER_TARGET, result, &summary);
        hw_describe_layer(dataset, HW_LAYER_AUX, result, &summary);
        hw_describe_links(dataset, provenance, result, &summary);
        hw_describe_columns(dataset, result, &summary);
        hw_describe_files(dataset, builder->path, result, &summary);
        hw_text_builder_finish(&summary, result);
        warn(builder, result);
    }
    json_decref(provenance);
    return status;
}
