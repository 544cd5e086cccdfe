/* Reads a metapath, and finds the section that each of its steps draws from. */
#include "walks/cycle.h"

#include "output/result.h"
#include "store/edge_weights.h"

#include <stdio.h>
#include <string.h>

/* By hw_layer. */
static const char *const layer_names[] = {"target", "aux"};
static const char *const edge_names[] = {"edges in the target", "edges in the auxiliary layer",
                                         "links"};

static bool is_word(const char *text, size_t length, const char *word) {
    return strlen(word) == length && memcmp(text, word, length) == 0;
}

static hw_status read_layers(hw_context *context, const char *metapath, hw_layer *layers,
                             uint32_t *count) {
    for (const char *at = metapath;; at++) {
        size_t length = strcspn(at, ",");
        bool is_aux = is_word(at, length, layer_names[HW_LAYER_AUX]);
        if (!is_aux && !is_word(at, length, layer_names[HW_LAYER_TARGET]))
            return hw_fail(context, HW_ERROR_USAGE,
                           "a metapath lists the layers target and aux with commas between, as in "
                           "target,aux; \"%.*s\" is neither",
                           (int)hw_min(length, 80), at);
        if (is_aux && *count == 0)
            return hw_fail(context, HW_ERROR_USAGE, "a metapath must start at the target");
        if (*count == HW_MAX_CYCLE)
            return hw_fail(context, HW_ERROR_USAGE, "a metapath has at most %d layers",
                           HW_MAX_CYCLE);
        layers[(*count)++] = is_aux ? HW_LAYER_AUX : HW_LAYER_TARGET;
        at += length;
        if (*at == '\0')
            return HW_OK;
    }
}

static hw_adjacency adjacency_between(hw_layer from, hw_layer to, bool undirected) {
    if (from != to)
        return from == HW_LAYER_TARGET ? HW_ADJACENCY_TARGET_LINKS : HW_ADJACENCY_AUX_LINKS;
    if (from == HW_LAYER_AUX)
        return HW_ADJACENCY_AUX;
    return undirected ? HW_ADJACENCY_TARGET : HW_ADJACENCY_OUT;
}

/* The view of an earlier step over the same adjacency, or else a new one. */
static unsigned view_for(const hw_walk_cycle *cycle, const hw_cycle_step *step,
                         hw_workload *workload) {
    for (const hw_cycle_step *earlier = cycle->steps; earlier < step; earlier++)
        if (earlier->adjacency == step->adjacency)
            return earlier->view;
    return step == cycle->steps ? HW_ROW_VIEW : workload->view_count++;
}

/* For a step over edges that the dataset lacks. */
static hw_status refuse_step(const hw_walk_cycle *cycle, const hw_cycle_step *step,
                             const hw_dataset *dataset, const char *metapath, hw_layer from,
                             hw_layer to) {
    bool is_last = step == &cycle->steps[cycle->length - 1];
    const char *last_comma = strrchr(metapath, ',');
    char advice[512] = "";
    if (is_last && from == HW_LAYER_TARGET && last_comma)
        (void)snprintf(advice, sizeof advice,
                       "; a metapath returns to its start by itself, so try --metapath %.*s",
                       (int)(last_comma - metapath), metapath);
    return hw_fail(dataset->context, HW_ERROR_UNSUPPORTED,
                   "the metapath steps from %s to %s%s, but %s has no %s%s", layer_names[from],
                   layer_names[to], is_last ? " to start again" : "", dataset->path,
                   edge_names[hw_layer_of(step->adjacency)], advice);
}

static hw_status set_step(hw_walk_cycle *cycle, hw_cycle_step *step, hw_dataset *dataset,
                          const hw_walk_options *options, hw_layer from, hw_layer to,
                          hw_workload *workload) {
    step->adjacency = adjacency_between(from, to, options->undirected);
    step->view = view_for(cycle, step, workload);
    step->nodes = hw_dataset_nodes(dataset, from);
    step->first_number = from == HW_LAYER_AUX ? hw_dataset_nodes(dataset, HW_LAYER_TARGET) : 0;
    hw_layer edges = hw_layer_of(step->adjacency);
    const hw_section *rows = hw_dataset_adjacency(dataset, step->adjacency);
    if (!rows && options->metapath)
        return refuse_step(cycle, step, dataset, options->metapath, from, to);
    step->is_weighted = options->weighted && rows && hw_dataset_has_edge_weights(dataset, edges);
    cycle->is_weighted |= step->is_weighted;
    if (step->is_weighted) {
        rows = hw_dataset_section(dataset, "%s" HW_SUFFIX_ALIAS, rows->name);
        if (rows) /* its bound was checked when the dataset was opened */
            (void)hw_alias_form_of(hw_dataset_nodes(dataset, to), rows->bound, &step->form);
    }
    workload->views[step->view] = (hw_view){step->nodes, 1, {rows}};
    return HW_OK;
}

hw_status hw_walk_cycle_init(hw_walk_cycle *cycle, hw_dataset *dataset,
                             const hw_walk_options *options, hw_workload *workload) {
    hw_layer layers[HW_MAX_CYCLE] = {0};
    *cycle = (hw_walk_cycle){0};
    HW_TRY(read_layers(dataset->context, options->metapath ? options->metapath : "target", layers,
                       &cycle->length));
    workload->view_count = HW_NODE_VIEW + 1;
    for (uint32_t i = 0; i < cycle->length; i++)
        HW_TRY(set_step(cycle, &cycle->steps[i], dataset, options, layers[i],
                        layers[(i + 1) % cycle->length], workload));
    if (!options->weighted || cycle->is_weighted)
        return HW_OK;
    bool only_links = !options->metapath && hw_dataset_has_edge_weights(dataset, HW_LAYER_LINKS);
    return hw_fail(dataset->context, HW_ERROR_UNSUPPORTED,
                   "%s has no weights on the edges to be followed; convert it with "
                   "--edge-weights%s",
                   dataset->path,
                   only_links ? ", or follow its weighted links with --metapath target,aux" : "");
}

void hw_walk_cycle_warn(const hw_walk_cycle *cycle, hw_result *result) {
    bool leaves_target = false;
    for (uint32_t i = 0; i < cycle->length; i++)
        leaves_target |= hw_layer_of(cycle->steps[i].adjacency) != HW_LAYER_TARGET;
    if (leaves_target && hw_layer_of(cycle->steps[cycle->length - 1].adjacency) == HW_LAYER_TARGET)
        hw_result_warn(result, "a metapath returns to its start by itself, so this one follows an "
                               "edge of the target after its last layer; if that is not meant, "
                               "leave out the last \"target\"");
}
