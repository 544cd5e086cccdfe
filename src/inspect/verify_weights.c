/* Checks the weights of edges, and the alias tables, against the adjacencies. */
#include "inspect/verify_weights.h"

#include "base/memory.h"
#include "store/alias.h"
#include "store/edge_weights.h"
#include "store/manifest_file.h"
#include "store/page.h"

/* A scan that is read item by item, one row at a time. */
typedef struct item_cursor {
    hw_scan *scan;
    hw_row_piece piece; /* what is left of it */
} item_cursor;

typedef struct weight_check {
    hw_dataset *dataset;
    hw_adjacency adjacency;
    const hw_section *edges, *weights, *table;
    hw_alias_form form;
    hw_scan *neighbours;
    item_cursor codes, aliases;
    /* The edges as seen from their first ends, and from their second. */
    hw_weight_totals forward, backward;
    double values[HW_PAGE_MAX_ITEMS];
} weight_check;

/* Afterwards the piece is empty only at the row's end. */
static hw_status fill(item_cursor *cursor) {
    while (cursor->piece.count == 0 && !cursor->piece.last)
        HW_TRY(hw_scan_piece(cursor->scan, &cursor->piece));
    return HW_OK;
}

static hw_status read_weights(weight_check *self, size_t count) {
    hw_row_piece *piece = &self->codes.piece;
    for (size_t done = 0; done < count;) {
        HW_TRY(fill(&self->codes));
        size_t taken = hw_min(count - done, piece->count);
        if (taken == 0)
            return hw_fail_unmatched_rows(self->dataset, self->weights);
        HW_TRY(hw_weights_decode(self->dataset, self->adjacency, piece->items, self->values + done,
                                 taken));
        piece->items += taken;
        piece->count -= taken;
        done += taken;
    }
    return HW_OK;
}

/* Takes the items whose own node is `neighbour`: one, or more in the single form. */
static hw_status take_alias_items(weight_check *self, uint64_t neighbour) {
    hw_row_piece *piece = &self->aliases.piece;
    for (bool found = false;; found = true, piece->items++, piece->count--) {
        HW_TRY(fill(&self->aliases));
        if (piece->count == 0 || hw_alias_own_node(self->form, *piece->items) != neighbour)
            return found ? HW_OK : hw_fail_unmatched_rows(self->dataset, self->table);
        if (self->form.alias_bits > 0 &&
            (found || hw_alias_choose(self->form, *piece->items, UINT64_MAX) >= self->edges->bound))
            return hw_fail_unmatched_rows(self->dataset, self->table);
    }
}

static void add_edge(weight_check *self, uint64_t row, uint64_t item, double weight) {
    bool undirected = self->adjacency == HW_ADJACENCY_TARGET || self->adjacency == HW_ADJACENCY_AUX;
    if (undirected ? item < row : self->adjacency == HW_ADJACENCY_AUX_LINKS)
        hw_weight_totals_add(&self->backward, item, row, weight);
    else
        hw_weight_totals_add(&self->forward, row, item, weight);
}

static hw_status check_row(weight_check *self) {
    self->codes.piece = self->aliases.piece = (hw_row_piece){0};
    HW_TRY(fill(&self->aliases));
    bool has_items = self->aliases.piece.count > 0;
    bool has_weight = false;
    for (hw_row_piece piece = {0}; !piece.last;) {
        HW_TRY(hw_scan_piece(self->neighbours, &piece));
        HW_TRY(read_weights(self, piece.count));
        for (size_t i = 0; i < piece.count; i++) {
            add_edge(self, piece.row, piece.items[i], self->values[i]);
            has_weight |= self->values[i] > 0;
            if (has_items)
                HW_TRY(take_alias_items(self, piece.items[i]));
        }
    }
    HW_TRY(fill(&self->codes));
    if (self->codes.piece.count > 0)
        return hw_fail_unmatched_rows(self->dataset, self->weights);
    if (has_items != has_weight || self->aliases.piece.count > 0)
        return hw_fail_unmatched_rows(self->dataset, self->table ? self->table : self->weights);
    return HW_OK;
}

static hw_status check_totals(const weight_check *self) {
    hw_dataset *dataset = self->dataset;
    if (self->forward.count > 0 && self->backward.count > 0 &&
        self->forward.hash != self->backward.hash)
        return hw_fail(dataset->context, HW_ERROR_CORRUPT,
                       "%s is damaged: section %s gives an edge another weight at its other end",
                       dataset->path, self->weights->name);
    /* The manifest describes the arcs of a directed target, and not their sums. */
    if (self->adjacency == HW_ADJACENCY_TARGET && dataset->shape.directed)
        return HW_OK;
    const hw_weight_shape *stated = &dataset->shape.edge_weights[hw_layer_of(self->adjacency)];
    const hw_weight_totals *found = self->forward.count > 0 ? &self->forward : &self->backward;
    if (found->hash == stated->hash && found->min == stated->min && found->max == stated->max &&
        found->zeros == stated->zeros)
        return HW_OK;
    return hw_manifest_damaged(dataset, "it does not describe the weights in section %s",
                               self->weights->name);
}

static hw_status check_rows(weight_check *self) {
    hw_dataset *dataset = self->dataset;
    HW_TRY(hw_scan_open(dataset, self->edges, &self->neighbours));
    HW_TRY(hw_scan_open(dataset, self->weights, &self->codes.scan));
    HW_TRY(hw_scan_open(dataset, self->table, &self->aliases.scan));
    for (uint64_t row = 0; row < self->edges->rows; row++) {
        if (row % 1024 == 0)
            HW_TRY(hw_progress(dataset->context, "verifying weights", row, self->edges->rows,
                               "nodes"));
        HW_TRY(check_row(self));
    }
    return check_totals(self);
}

static hw_status check_adjacency(hw_dataset *dataset, hw_adjacency adjacency) {
    weight_check *self = hw_alloc(dataset->context, 1, sizeof *self);
    if (!self)
        return hw_failure(dataset->context);
    self->dataset = dataset;
    self->adjacency = adjacency;
    self->edges = hw_dataset_adjacency(dataset, adjacency);
    self->weights = hw_weights_section(dataset, adjacency);
    self->table = hw_dataset_section(dataset, "%s" HW_SUFFIX_ALIAS, self->edges->name);
    if (self->table) /* whose bound was checked on opening */
        (void)hw_alias_form_of(self->edges->bound, self->table->bound, &self->form);
    hw_status status = check_rows(self);
    hw_scan_free(self->neighbours);
    hw_scan_free(self->codes.scan);
    hw_scan_free(self->aliases.scan);
    hw_free(dataset->context, self);
    return status;
}

hw_status hw_verify_weights(hw_dataset *dataset) {
    for (hw_adjacency each = 0; each < HW_ADJACENCIES; each++)
        if (hw_has_own_weights(dataset, each))
            HW_TRY(check_adjacency(dataset, each));
    return HW_OK;
}
