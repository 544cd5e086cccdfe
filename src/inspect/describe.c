/* Describes a dataset from its manifest: its files, layers and columns. */
#include "inspect/describe.h"

#include "base/number.h"
#include "output/result.h"

#include <stdio.h>

#define ATTRIBUTES_SHOWN 12

static double ratio(uint64_t part, uint64_t whole) {
    return whole == 0 ? 0 : (double)part / (double)whole;
}

static hw_short_text key_of(hw_layer layer, const char *name) {
    hw_short_text key;
    (void)snprintf(key.text, sizeof key.text, "%s.%s", hw_layer_key(layer), name);
    return key;
}

void hw_describe_count(hw_result *result, hw_layer layer, const char *name, uint64_t count) {
    hw_result_set_count(result, key_of(layer, name).text, count);
}

void hw_describe_files(const hw_dataset *dataset, const char *path, hw_result *result,
                       hw_text_builder *summary) {
    const hw_shape *shape = &dataset->shape;
    uint64_t stored =
        2 * (shape->layers[0].edges + shape->layers[1].edges + shape->links) + shape->arcs;
    const char *codec = dataset->codec == HW_CODEC_ZSTD ? "zstd" : "packed";
    double bits = 8 * ratio(dataset->bytes, stored);
    hw_result_set_count(result, "format_version", dataset->version);
    hw_result_set_text(result, "fingerprint", dataset->fingerprint);
    hw_result_set_text(result, "codec", codec);
    hw_result_set_count(result, "bytes", dataset->bytes);
    hw_result_set_real(result, "bits_per_arc", bits);
    hw_text_builder_line(summary, "dataset", "%s: %s, codec %s", path,
                         hw_format_size(dataset->bytes).text, codec);
    if (stored > 0 && bits < 999)
        hw_text_builder_add(summary, ", %s bits an arc", hw_real(bits, 3).text);
    hw_text_builder_line(summary, "", "fingerprint %s, format version %u", dataset->fingerprint,
                         dataset->version);
}

static void describe_edge_weights(const hw_dataset *dataset, hw_layer layer, hw_result *result,
                                  hw_text_builder *summary) {
    const hw_weight_shape *weights = &dataset->shape.edge_weights[layer];
    if (!weights->present)
        return;
    hw_result_set_real(result, key_of(layer, "edge_weights.min").text, weights->min);
    hw_result_set_real(result, key_of(layer, "edge_weights.max").text, weights->max);
    hw_result_set_real(result, key_of(layer, "edge_weights.mean").text, weights->mean);
    hw_describe_count(result, layer, "edge_weights.zeros", weights->zeros);
    hw_text_builder_line(summary, "", "weights from %s to %s, mean %s",
                         hw_real(weights->min, 0).text, hw_real(weights->max, 0).text,
                         hw_real(weights->mean, 6).text);
    if (weights->zeros > 0)
        hw_text_builder_add(summary, "; %s of weight 0", hw_format_count(weights->zeros).text);
}

void hw_describe_layer(const hw_dataset *dataset, hw_layer layer, hw_result *result,
                       hw_text_builder *summary) {
    const hw_layer_shape *shape = &dataset->shape.layers[layer];
    bool directed = layer == HW_LAYER_TARGET && dataset->shape.directed;
    double mean_degree = 2 * ratio(shape->edges, shape->nodes);
    hw_describe_count(result, layer, "nodes", shape->nodes);
    hw_describe_count(result, layer, "edges", shape->edges);
    if (directed)
        hw_describe_count(result, layer, "arcs", dataset->shape.arcs);
    hw_describe_count(result, layer, "isolated", shape->isolated);
    hw_describe_count(result, layer, "non_isolated", shape->nodes - shape->isolated);
    hw_result_set_real(result, key_of(layer, "mean_degree").text, mean_degree);
    if (shape->nodes == 0)
        return;
    hw_text_builder_line(summary, hw_layer_key(layer), "%s",
                         hw_format_count_of(shape->nodes, "node").text);
    if (shape->isolated > 0 && shape->edges > 0)
        hw_text_builder_add(summary, " (%s isolated)", hw_format_count(shape->isolated).text);
    if (directed)
        hw_text_builder_add(summary, ", %s",
                            hw_format_count_of(dataset->shape.arcs, "directed arc").text);
    hw_text_builder_add(
        summary, ", %s",
        hw_format_count_of(shape->edges, directed ? "undirected edge" : "edge").text);
    if (shape->edges > 0)
        hw_text_builder_add(summary, ", mean degree %s", hw_real(mean_degree, 4).text);
    describe_edge_weights(dataset, layer, result, summary);
}

void hw_describe_links(const hw_dataset *dataset, const json_t *provenance, hw_result *result,
                       hw_text_builder *summary) {
    static const char *const keys[2][3] = {
        {"links.target_nodes", "links.isolated_target_nodes", "links.per_target_node"},
        {"links.aux_nodes", "links.isolated_aux_nodes", "links.per_aux_node"}};
    const hw_shape *shape = &dataset->shape;
    json_int_t repeats = json_integer_value(
        json_object_get(json_object_get(provenance, "merged"), "repeated links"));
    hw_result_set_count(result, "links.edges", shape->links);
    hw_result_set_count(result, "links.rows", shape->links + (uint64_t)repeats);
    for (unsigned layer = 0; layer < 2; layer++) {
        const hw_layer_shape *side = &shape->layers[layer];
        hw_result_set_count(result, keys[layer][0], side->linked);
        hw_result_set_count(result, keys[layer][1], side->isolated - side->unconnected);
        hw_result_set_real(result, keys[layer][2], ratio(shape->links, side->nodes));
    }
    if (shape->links > 0)
        hw_text_builder_line(summary, "links", "%s, between %s and %s",
                             hw_format_count(shape->links).text,
                             hw_format_count_of(shape->layers[0].linked, "target node").text,
                             hw_format_count_of(shape->layers[1].linked, "aux node").text);
    describe_edge_weights(dataset, HW_LAYER_LINKS, result, summary);
}

static void describe_attributes(const hw_dataset *dataset, hw_result *result,
                                hw_text_builder *summary) {
    unsigned count = dataset->shape.attribute_count;
    json_t *list = json_array();
    bool complete = true;
    for (unsigned i = 0; i < count; i++) {
        const char *name = dataset->shape.attributes[i];
        const hw_section *labels = hw_dataset_section(dataset, HW_SECTION_LABELS, i);
        uint64_t values = labels ? labels->rows : 0;
        bool numeric = hw_dataset_section(dataset, HW_SECTION_NUMBERS, i) != NULL;
        json_t *entry = json_pack("{so sI sb}", "name", hw_json_text(name), "values",
                                  (json_int_t)values, "numeric", numeric);
        complete = json_array_append_new(list, entry) == 0 && complete;
        if (i < ATTRIBUTES_SHOWN)
            hw_text_builder_line(
                summary, i == 0 ? "attributes" : "", "%s: %s", name,
                hw_format_count_of(values, numeric ? "distinct number" : "distinct value").text);
    }
    if (count > ATTRIBUTES_SHOWN)
        hw_text_builder_line(summary, "", "and %u more, which --json lists",
                             count - ATTRIBUTES_SHOWN);
    hw_result_set_json(result, "attributes", complete ? json_incref(list) : NULL);
    json_decref(list);
}

void hw_describe_columns(const hw_dataset *dataset, hw_result *result, hw_text_builder *summary) {
    static const char *const sides[] = {"places.south", "places.west", "places.north",
                                        "places.east"};
    const hw_section *placed = hw_dataset_section(dataset, HW_SECTION_ZOOM_VENUE);
    if (placed) {
        hw_result_set_count(result, "places.nodes", placed->rows);
        hw_text_builder_line(summary, "places", "%s in the region",
                             hw_format_count_of(placed->rows, "aux node").text);
        for (unsigned i = 0; i < HW_COUNT(sides); i++) {
            hw_result_set_real(result, sides[i], dataset->shape.region[i]);
            hw_text_builder_add(summary, "%s%s", i == 0 ? " " : ",",
                                hw_real(dataset->shape.region[i], 10).text);
        }
    }
    bool weighted = hw_dataset_section(dataset, HW_SECTION_WEIGHT) != NULL;
    hw_result_set_json(result, "weighted", json_boolean(weighted));
    if (weighted)
        hw_text_builder_line(summary, "weights", "one for each aux node");
    describe_attributes(dataset, result, summary);
}
