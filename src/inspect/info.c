/* hw_info: describes a dataset from its manifest and, on request, scans it for components. */
#include "base/bytes.h"
#include "base/memory.h"
#include "base/number.h"
#include "inspect/describe.h"
#include "output/result.h"
#include "store/dataset.h"
#include "store/forest.h"
#include "store/reach.h"
#include "store/scan.h"

#define ROWS_AT_ONCE 512

/* The connected components of a layer, with direction ignored, as union-find gives them. */
typedef struct component_counts {
    uint64_t count;
    /* Of the largest; on a tie, the one that holds the lowest node. `arcs` only when directed. */
    uint64_t nodes, edges, arcs;
} component_counts;

/* Adds up the lengths of the rows whose node is in the set. */
static hw_status count_items(hw_dataset *dataset, const hw_section *section, const hw_forest *sets,
                             uint64_t root, uint64_t *items) {
    if (!section)
        return HW_OK;
    hw_scan *scan = NULL;
    hw_status status = hw_scan_open(dataset, section, &scan);
    for (uint64_t first = 0; status == HW_OK && first < section->rows; first += ROWS_AT_ONCE) {
        uint64_t lengths[ROWS_AT_ONCE];
        size_t count = hw_min(ROWS_AT_ONCE, section->rows - first);
        status = hw_scan_values(scan, lengths, count);
        for (size_t i = 0; status == HW_OK && i < count; i++)
            *items += hw_forest_root(sets, first + i) == root ? lengths[i] : 0;
    }
    hw_scan_free(scan);
    return status;
}

static hw_status measure(hw_dataset *dataset, hw_layer layer, const hw_forest *sets,
                         component_counts *found) {
    const hw_section *edges = hw_dataset_edges(dataset, layer);
    HW_TRY(hw_forest_join_edges(sets, layer, 0));
    uint64_t largest = hw_forest_largest(sets);
    found->nodes = hw_forest_size(sets, largest);
    for (uint64_t node = 0; node < edges->rows; node++)
        found->count += hw_forest_size(sets, node) > 0;
    HW_TRY(count_items(dataset, edges, sets, largest, &found->edges));
    found->edges /= 2;
    if (layer != HW_LAYER_TARGET || !dataset->shape.directed)
        return HW_OK;
    return count_items(dataset, hw_dataset_adjacency(dataset, HW_ADJACENCY_OUT), sets, largest,
                       &found->arcs);
}

/* Fails, naming the budget that would be enough, unless components_find fits the memory for both
 * layers. */
static hw_status components_require(const hw_dataset *dataset) {
    uint64_t nodes = 0;
    for (hw_layer layer = HW_LAYER_TARGET; layer <= HW_LAYER_AUX; layer++)
        nodes = hw_max(nodes,
                       hw_dataset_edges(dataset, layer) ? dataset->shape.layers[layer].nodes : 0);
    return hw_memory_require(dataset->context, hw_forest_memory(nodes) + 2 * HW_SCAN_MEMORY,
                             "finding the components");
}

/* Finds the components of the target or the auxiliary layer. An isolated node is a component. */
static hw_status components_find(hw_dataset *dataset, hw_layer layer, component_counts *found) {
    uint64_t nodes = dataset->shape.layers[layer].nodes;
    if (!hw_dataset_edges(dataset, layer)) {
        *found = (component_counts){.count = nodes, .nodes = nodes > 0};
        return HW_OK;
    }
    *found = (component_counts){0};
    hw_forest sets;
    hw_status status = hw_forest_open(&sets, dataset, nodes, nodes);
    if (status == HW_OK)
        status = measure(dataset, layer, &sets, found);
    hw_forest_close(&sets);
    return status;
}

static hw_status describe_components(hw_dataset *dataset, hw_layer layer, hw_result *result,
                                     hw_text_builder *summary) {
    component_counts found;
    HW_TRY(components_find(dataset, layer, &found));
    bool directed = layer == HW_LAYER_TARGET && dataset->shape.directed;
    hw_describe_count(result, layer, "components", found.count);
    hw_describe_count(result, layer, "largest_component", found.nodes);
    hw_describe_count(result, layer, "largest_component_edges", found.edges);
    if (directed)
        hw_describe_count(result, layer, "largest_component_arcs", found.arcs);
    if (found.edges == 0)
        return HW_OK;
    hw_text_builder_line(summary, "", "%s", hw_format_count_of(found.count, "component").text);
    if (found.count > 1)
        hw_text_builder_add(
            summary, "; the largest has %s and %s", hw_format_count_of(found.nodes, "node").text,
            hw_format_count_of(directed ? found.arcs : found.edges, directed ? "arc" : "edge")
                .text);
    return HW_OK;
}

/* Counts the isolated nodes whose links all end at isolated nodes: those with no edge, some link,
 * and 0 for the link sum of the other ends' degrees. */
static hw_status count_cut_off(hw_dataset *dataset, hw_layer layer, uint64_t *count) {
    static const char *const names[2][3] = {
        {HW_SECTION_TARGET, HW_SECTION_TARGET_LINKS, HW_SECTION_LINK_DEGREE_SUM},
        {HW_SECTION_AUX, HW_SECTION_AUX_LINKS, HW_SECTION_AUX_DEGREE_SUM}};
    const hw_layer_shape *shape = &dataset->shape.layers[layer];
    if (shape->isolated == shape->unconnected)
        return HW_OK;
    hw_scan *scans[3] = {0};
    hw_status status = HW_OK;
    for (unsigned i = 0; status == HW_OK && i < 3; i++)
        status =
            hw_scan_open(dataset, hw_dataset_section(dataset, "%s", names[layer][i]), &scans[i]);
    for (uint64_t first = 0; status == HW_OK && first < shape->nodes; first += ROWS_AT_ONCE) {
        uint64_t values[3][ROWS_AT_ONCE];
        size_t size = hw_min(ROWS_AT_ONCE, shape->nodes - first);
        for (unsigned i = 0; status == HW_OK && i < 3; i++)
            status = hw_scan_values(scans[i], values[i], size);
        for (size_t i = 0; status == HW_OK && i < size; i++)
            *count += values[0][i] == 0 && values[1][i] > 0 && hw_bits_real(values[2][i]) == 0;
    }
    for (unsigned i = 0; i < 3; i++)
        hw_scan_free(scans[i]);
    return status;
}

static hw_status describe_linked(hw_dataset *dataset, hw_layer layer, bool components,
                                 hw_result *result, hw_text_builder *summary) {
    const hw_layer_shape *shape = &dataset->shape.layers[layer];
    uint64_t cut_off = 0;
    if (components) {
        HW_TRY(count_cut_off(dataset, layer, &cut_off));
        hw_result_set_count(result,
                            layer == HW_LAYER_TARGET ? "links.cut_off_target_nodes"
                                                     : "links.cut_off_aux_nodes",
                            cut_off);
    }
    if (shape->linked == 0)
        return HW_OK;
    hw_text_builder_line(summary, "", "%s for each %s node",
                         hw_real((double)dataset->shape.links / (double)shape->nodes, 4).text,
                         hw_layer_key(layer));
    if (shape->edges > 0 && shape->isolated > shape->unconnected)
        hw_text_builder_add(summary, "; isolated but linked: %s",
                            hw_format_count(shape->isolated - shape->unconnected).text);
    if (shape->edges > 0 && cut_off > 0)
        hw_text_builder_add(summary, " (%s only to isolated nodes)", hw_format_count(cut_off).text);
    return HW_OK;
}

/* Tells what the methods that use links can reach. The other walks reach the largest component. */
static hw_status describe_reach(hw_dataset *dataset, hw_result *result, hw_text_builder *summary) {
    hw_reach_counts reach = dataset->shape.reach;
    if (!reach.known)
        HW_TRY(hw_reach_measure(dataset, &reach));
    if (!reach.known) {
        hw_result_warn(result, "what the methods can reach by links is unknown: counting it takes "
                               "a --memory of over 4 bytes for each node of both layers");
        return HW_OK;
    }
    hw_result_set_count(result, "links.two_layer_component", reach.two_layer_component.nodes);
    hw_result_set_count(result, "links.in_linked_components", reach.in_linked_components);
    hw_text_builder_line(summary, "", "bridge reaches %s, and rwt-vsa %s",
                         hw_format_count_of(reach.two_layer_component.nodes, "target node").text,
                         hw_format_count(reach.in_linked_components).text);
    return HW_OK;
}

static hw_status describe(hw_dataset *dataset, bool components, hw_result *result,
                          hw_text_builder *summary) {
    hw_describe_files(dataset, dataset->path, result, summary);
    for (hw_layer layer = HW_LAYER_TARGET; layer <= HW_LAYER_AUX; layer++) {
        hw_describe_layer(dataset, layer, result, summary);
        if (components)
            HW_TRY(describe_components(dataset, layer, result, summary));
    }
    hw_describe_links(dataset, dataset->provenance, result, summary);
    for (hw_layer layer = HW_LAYER_TARGET; layer <= HW_LAYER_AUX; layer++)
        HW_TRY(describe_linked(dataset, layer, components, result, summary));
    if (components && dataset->shape.links > 0)
        HW_TRY(describe_reach(dataset, result, summary));
    hw_describe_columns(dataset, result, summary);
    hw_describe_dumps(json_object_get(dataset->provenance, "sources"), result, summary);
    hw_describe_choices(dataset->provenance, result, summary);
    return HW_OK;
}

hw_status hw_info(hw_dataset *dataset, const hw_info_options *options, hw_result **result) {
    hw_context *context = dataset->context;
    hw_begin(context);
    *result = NULL;
    hw_info_options settings;
    HW_TRY(hw_options_copy(context, &settings, sizeof settings, options));
    if (settings.components)
        HW_TRY(components_require(dataset));
    hw_result *made = hw_result_new(context, NULL);
    hw_text_builder summary = {.context = context};
    hw_status status = describe(dataset, settings.components, made, &summary);
    hw_text_builder_finish(&summary, settings.summary ? made : NULL);
    return hw_result_finish(context, made, status, result);
}
