/* Union-find with path halving. Edges are joined as in Afforest (Sutton, Ben-Nun and Barak, 2018):
 * two edges of each node build most of the largest set, and then only the rows of the nodes outside
 * it are needed. */
#include "store/forest.h"

#include "base/memory.h"
#include "store/scan.h"

#include <assert.h>

#define ROWS_AT_ONCE 256

static size_t entry_size(bool wide) {
    return wide ? sizeof(uint64_t) : sizeof(uint32_t);
}

static uint64_t get_entry(const hw_forest *forest, uint64_t node) {
    return forest->wide ? ((uint64_t *)forest->entries)[node] : ((uint32_t *)forest->entries)[node];
}

static void set_entry(const hw_forest *forest, uint64_t node, uint64_t value) {
    if (forest->wide)
        ((uint64_t *)forest->entries)[node] = value;
    else
        ((uint32_t *)forest->entries)[node] = (uint32_t)value;
}

uint64_t hw_forest_memory(uint64_t nodes) {
    return hw_min(nodes, UINT64_MAX / 16) * entry_size(nodes > UINT32_MAX) + HW_SCAN_MEMORY;
}

hw_status hw_forest_open(hw_forest *forest, hw_dataset *dataset, uint64_t nodes, uint64_t counted) {
    *forest = (hw_forest){.dataset = dataset, .wide = nodes > UINT32_MAX, .counted = counted};
    forest->entries = hw_alloc(dataset->context, nodes, entry_size(forest->wide));
    if (!forest->entries)
        return HW_ERROR_MEMORY;
    for (uint64_t node = 0; node < nodes; node++)
        set_entry(forest, node, node);
    return HW_OK;
}

void hw_forest_close(hw_forest *forest) {
    if (forest->entries)
        hw_free(forest->dataset->context, forest->entries);
    forest->entries = NULL;
}

uint64_t hw_forest_root(const hw_forest *forest, uint64_t node) {
    for (uint64_t parent; (parent = get_entry(forest, node)) < node;) {
        uint64_t grandparent = get_entry(forest, parent);
        if (grandparent >= parent)
            return parent;
        set_entry(forest, node, grandparent);
        node = grandparent;
    }
    return node;
}

uint64_t hw_forest_size(const hw_forest *forest, uint64_t node) {
    uint64_t entry = get_entry(forest, node);
    return entry < node ? 0 : entry - node + 1;
}

uint64_t hw_forest_largest(const hw_forest *forest) {
    uint64_t largest = 0, most = 0;
    for (uint64_t node = 0; node < forest->counted; node++) {
        uint64_t size = hw_forest_size(forest, node);
        largest = size > most ? node : largest;
        most = hw_max(most, size);
    }
    return largest;
}

/* Joins the set of a root with that of a node, and returns the root of both. */
static inline uint64_t join(const hw_forest *forest, uint64_t root, uint64_t node) {
    if (get_entry(forest, node) == root && root <= node)
        return root;
    uint64_t other = hw_forest_root(forest, node);
    if (other == root)
        return root;
    uint64_t joined = hw_max(root, other);
    root = hw_min(root, other);
    if (joined < forest->counted)
        set_entry(forest, root, get_entry(forest, root) + hw_forest_size(forest, joined));
    set_entry(forest, joined, root);
    return root;
}

/* A scan of an adjacency. Its row 0 and its item 0 are these nodes of the forest. */
typedef struct joining {
    const hw_forest *forest;
    const hw_section *section;
    uint64_t first_row, first_item;
    hw_scan *scan;
    uint64_t largest; /* a node of the set that was the largest after the first scan */
} joining;

/* Each of the next three functions reads `count` rows, at most ROWS_AT_ONCE, from `row` on. */
typedef hw_status (*rows_function)(joining *self, uint64_t row, size_t count);

static hw_status join_all_items(joining *self, uint64_t row, size_t count) {
    for (uint64_t end = row + count; row < end;) {
        hw_row_piece piece;
        HW_TRY(hw_scan_piece(self->scan, &piece));
        uint64_t root = hw_forest_root(self->forest, self->first_row + row);
        for (size_t i = 0; i < piece.count; i++)
            root = join(self->forest, root, self->first_item + piece.items[i]);
        row += piece.last;
    }
    return HW_OK;
}

/* Joins each node with its lowest and its highest neighbour, whose entries are prefetched. */
static hw_status join_two_items(joining *self, uint64_t row, size_t count) {
    const hw_forest *forest = self->forest;
    uint64_t ends[ROWS_AT_ONCE][2];
    for (size_t i = 0; i < count; i++) {
        ends[i][0] = ends[i][1] = row + i;
        for (hw_row_piece piece = {0}; !piece.last;) {
            HW_TRY(hw_scan_piece(self->scan, &piece));
            if (piece.count > 0) {
                ends[i][0] = piece.first == 0 ? piece.items[0] : ends[i][0];
                ends[i][1] = piece.items[piece.count - 1];
            }
        }
        for (size_t end = 0; end < 2; end++)
            __builtin_prefetch((char *)forest->entries +
                               (self->first_item + ends[i][end]) * entry_size(forest->wide));
    }
    for (size_t i = 0; i < count; i++) {
        uint64_t root = hw_forest_root(forest, self->first_row + row + i);
        root = join(forest, root, self->first_item + ends[i][0]);
        join(forest, root, self->first_item + ends[i][1]);
    }
    return HW_OK;
}

/* An edge is in the rows of both its ends, so the rows within the largest set can be passed by. */
static hw_status join_outside_largest(joining *self, uint64_t row, size_t count) {
    const hw_forest *forest = self->forest;
    for (uint64_t end = row + count; row < end;) {
        uint64_t largest = hw_forest_root(forest, self->largest), lengths[ROWS_AT_ONCE];
        size_t inside = 0;
        while (row + inside < end &&
               hw_forest_root(forest, self->first_row + row + inside) == largest)
            inside++;
        HW_TRY(inside > 0 ? hw_scan_values(self->scan, lengths, inside)
                          : join_all_items(self, row, 1));
        row += hw_max(inside, 1);
    }
    return HW_OK;
}

static hw_status scan_rows(joining *self, rows_function join_range) {
    hw_dataset *dataset = self->forest->dataset;
    uint64_t rows = self->section ? self->section->rows : 0;
    hw_status status = hw_scan_open(dataset, self->section, &self->scan);
    for (uint64_t row = 0; status == HW_OK && row < rows; row += ROWS_AT_ONCE) {
        status = join_range(self, row, hw_min(ROWS_AT_ONCE, rows - row));
        if (status == HW_OK)
            status = hw_progress(dataset->context, "components", row, rows, "nodes");
    }
    hw_scan_free(self->scan);
    return status;
}

hw_status hw_forest_join_edges(const hw_forest *forest, hw_layer layer, uint64_t first) {
    const hw_layer_shape *shape = &forest->dataset->shape.layers[layer];
    if (shape->edges == 0)
        return HW_OK;
    joining self = {.forest = forest,
                    .section = hw_dataset_edges(forest->dataset, layer),
                    .first_row = first,
                    .first_item = first};
    HW_TRY(scan_rows(&self, join_two_items));
    self.largest = hw_forest_largest(forest);
    if (first == 0 && hw_forest_size(forest, self.largest) == shape->nodes - shape->isolated)
        return HW_OK;
    return scan_rows(&self, join_outside_largest);
}

hw_status hw_forest_join_links(const hw_forest *forest) {
    assert(forest->counted == forest->dataset->shape.layers[HW_LAYER_TARGET].nodes);
    joining self = {.forest = forest,
                    .section = hw_dataset_adjacency(forest->dataset, HW_ADJACENCY_AUX_LINKS),
                    .first_row = forest->counted};
    return scan_rows(&self, join_all_items);
}
