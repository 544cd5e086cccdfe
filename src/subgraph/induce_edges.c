/* Copies the edges and links of a subgraph to a builder, with one scan of each adjacency. */
#include "subgraph/induce.h"

#include "base/memory.h"
#include "base/weight.h"
#include "store/edge_weights.h"
#include "store/page.h"

enum { BATCH = 2048, PROGRESS_ROWS = 1 << 16 };

/* Records of one kind, on their way to the builder. */
typedef struct pending_records {
    hw_record_kind kind;
    size_t count;
    hw_token tokens[2 * BATCH];
    bool weighted;
    hw_weight weights[BATCH];
} pending_records;

typedef struct edge_copier {
    const hw_subgraph *subgraph;
    hw_builder *builder;
    hw_degree_table *degrees;
    pending_records nodes, edges;
    hw_weight_scan *weight_scan;             /* NULL unless the edges being copied have weights */
    double piece_weights[HW_PAGE_MAX_ITEMS]; /* those of the piece at hand */
} edge_copier;

static hw_status flush(hw_builder *builder, pending_records *records) {
    hw_record_batch batch = {.kind = records->kind,
                             .count = records->count,
                             .tokens = records->tokens,
                             .text = "",
                             .weights = records->weighted ? records->weights : NULL};
    records->count = 0;
    return batch.count > 0 ? hw_builder_add_batch(builder, &batch) : HW_OK;
}

/* Adds the edge to the piece's item number `index`. */
static hw_status add_edge(edge_copier *self, const hw_row_piece *piece, size_t index) {
    pending_records *edges = &self->edges;
    edges->tokens[2 * edges->count] = piece->row;
    edges->tokens[2 * edges->count + 1] = piece->items[index];
    if (edges->weighted)
        edges->weights[edges->count] = hw_weight_of(self->piece_weights[index]);
    return ++edges->count == BATCH ? flush(self->builder, edges) : HW_OK;
}

static hw_layer layer_of_rows(hw_adjacency adjacency) {
    return adjacency == HW_ADJACENCY_AUX ? HW_LAYER_AUX : HW_LAYER_TARGET;
}

/* With direction, the target's edges are only counted, and its arcs are copied instead. */
static bool is_copied(const hw_dataset *whole, hw_adjacency adjacency) {
    return adjacency != HW_ADJACENCY_TARGET || !whole->shape.directed;
}

/* Copies what belongs to the subgraph from a piece of a chosen node's row. Adds to `*kept` the
 * neighbours that are in the subgraph too. */
static hw_status copy_piece(edge_copier *self, hw_adjacency adjacency, const hw_row_piece *piece,
                            uint64_t *kept) {
    const hw_id_set *nodes = self->subgraph->nodes;
    /* An edge is in the rows of both its ends, and is copied from the lower. */
    bool symmetric = adjacency == HW_ADJACENCY_TARGET || adjacency == HW_ADJACENCY_AUX;
    bool copied = is_copied(self->subgraph->whole, adjacency);
    if (self->weight_scan)
        HW_TRY(hw_weight_scan_next(self->weight_scan, self->piece_weights, piece->count));
    for (size_t i = 0; i < piece->count; i++) {
        uint64_t other = piece->items[i];
        if (adjacency == HW_ADJACENCY_TARGET_LINKS)
            hw_id_set_add(&nodes[HW_LAYER_AUX], other);
        else if (!hw_id_set_has(&nodes[layer_of_rows(adjacency)], other))
            continue;
        ++*kept;
        if (copied && (!symmetric || piece->row < other))
            HW_TRY(add_edge(self, piece, i));
    }
    return HW_OK;
}

/* Counts a target node's degrees, and adds the node if it is chosen, as it may have no edge. */
static hw_status note_node(edge_copier *self, uint64_t node, uint64_t degree, uint64_t kept) {
    HW_TRY(hw_degree_table_add(self->degrees, HW_DEGREES_WHOLE, degree));
    if (!hw_id_set_has(&self->subgraph->nodes[HW_LAYER_TARGET], node))
        return HW_OK;
    HW_TRY(hw_degree_table_add(self->degrees, HW_DEGREES_SAMPLE, kept));
    HW_TRY(hw_degree_table_add(self->degrees, HW_DEGREES_CHOSEN, degree));
    self->nodes.tokens[self->nodes.count] = node;
    return ++self->nodes.count == BATCH ? flush(self->builder, &self->nodes) : HW_OK;
}

static hw_status copy_rows(edge_copier *self, hw_adjacency adjacency, hw_scan *scan) {
    const hw_dataset *whole = self->subgraph->whole;
    hw_layer layer = layer_of_rows(adjacency);
    uint64_t rows = whole->shape.layers[layer].nodes;
    for (uint64_t row = 0; row < rows; row++) {
        bool chosen = hw_id_set_has(&self->subgraph->nodes[layer], row);
        uint64_t length = 0, kept = 0;
        if (!chosen)
            HW_TRY(hw_scan_values(scan, &length, 1));
        if (!chosen && self->weight_scan)
            HW_TRY(hw_weight_scan_next(self->weight_scan, NULL, length));
        for (hw_row_piece piece = {0}; chosen && !piece.last; length += piece.count) {
            HW_TRY(hw_scan_piece(scan, &piece));
            HW_TRY(copy_piece(self, adjacency, &piece, &kept));
        }
        if (adjacency == HW_ADJACENCY_TARGET)
            HW_TRY(note_node(self, row, length, kept));
        if (row % PROGRESS_ROWS == 0)
            HW_TRY(hw_progress(whole->context, "copying", row, rows, "nodes"));
    }
    return flush(self->builder, &self->edges);
}

static hw_status copy_adjacency(edge_copier *self, hw_adjacency adjacency, hw_record_kind kind) {
    hw_dataset *whole = self->subgraph->whole;
    hw_scan *scan = NULL;
    HW_TRY(hw_scan_open(whole, hw_dataset_adjacency(whole, adjacency), &scan));
    self->edges.kind = kind;
    self->edges.weighted = is_copied(whole, adjacency) && hw_weights_section(whole, adjacency);
    hw_status status =
        self->edges.weighted ? hw_weight_scan_open(whole, adjacency, &self->weight_scan) : HW_OK;
    if (status == HW_OK)
        status = copy_rows(self, adjacency, scan);
    hw_weight_scan_free(self->weight_scan);
    self->weight_scan = NULL;
    hw_scan_free(scan);
    return status;
}

static hw_status copy_all(edge_copier *self) {
    const hw_shape *shape = &self->subgraph->whole->shape;
    self->nodes.kind = HW_RECORD_NODE;
    HW_TRY(copy_adjacency(self, HW_ADJACENCY_TARGET, HW_RECORD_EDGE));
    HW_TRY(flush(self->builder, &self->nodes));
    if (shape->directed)
        HW_TRY(copy_adjacency(self, HW_ADJACENCY_OUT, HW_RECORD_EDGE));
    if (shape->links == 0)
        return HW_OK;
    HW_TRY(copy_adjacency(self, HW_ADJACENCY_TARGET_LINKS, HW_RECORD_LINK));
    return copy_adjacency(self, HW_ADJACENCY_AUX, HW_RECORD_AUX_EDGE);
}

hw_status hw_induce_edges(const hw_subgraph *subgraph, hw_builder *builder,
                          hw_degree_table *degrees) {
    edge_copier *self = hw_alloc(builder->context, 1, sizeof *self);
    if (!self)
        return hw_failure(builder->context);
    self->subgraph = subgraph;
    self->builder = builder;
    self->degrees = degrees;
    hw_status status = copy_all(self);
    hw_free(builder->context, self);
    return status;
}
