/* Joins the target's edges in a forest, and counts. Then joins the links and the auxiliary edges in
 * the same forest, and counts again. */
#include "store/reach.h"

#include "base/bytes.h"
#include "base/memory.h"
#include "store/forest.h"
#include "store/scan.h"

#include <math.h>

#define ROWS_AT_ONCE 512

typedef struct reach_counter {
    hw_dataset *dataset;
    uint64_t nodes; /* of the target */
    hw_forest forest;
    uint64_t *linked, *marks; /* a bit for each target node */
    hw_scan *scans[2];
} reach_counter;

static bool has_bit(const uint64_t *bits, uint64_t node) {
    return bits[node / 64] >> node % 64 & 1;
}

/* Returns whether the bit was clear. */
static bool set_bit(uint64_t *bits, uint64_t node) {
    bool was_clear = !has_bit(bits, node);
    bits[node / 64] |= UINT64_C(1) << node % 64;
    return was_clear;
}

/* Without links, the auxiliary layer plays no role. */
static uint64_t forest_nodes(const hw_shape *shape) {
    return shape->layers[HW_LAYER_TARGET].nodes +
           (shape->links > 0 ? shape->layers[HW_LAYER_AUX].nodes : 0);
}

static size_t bitmap_bytes(const hw_shape *shape) {
    return shape->links > 0 ? (shape->layers[HW_LAYER_TARGET].nodes / 64 + 1) * 8 : 0;
}

static uint64_t memory_needed(const hw_shape *shape) {
    return hw_forest_memory(forest_nodes(shape)) + 2 * bitmap_bytes(shape) + HW_SCAN_MEMORY;
}

/* Replaces one of the counter's scans with one of the named section. */
static hw_status start_scan(reach_counter *self, unsigned index, const char *name) {
    hw_scan_free(self->scans[index]);
    return hw_scan_open(self->dataset, hw_dataset_section(self->dataset, "%s", name),
                        &self->scans[index]);
}

/* Fills `linked`, and adds up the sizes of the target's components that have a link. */
static hw_status count_linked_components(reach_counter *self, uint64_t *count) {
    HW_TRY(start_scan(self, 0, HW_SECTION_TARGET_LINKS));
    for (uint64_t first = 0; first < self->nodes; first += ROWS_AT_ONCE) {
        uint64_t links[ROWS_AT_ONCE];
        size_t size = hw_min(ROWS_AT_ONCE, self->nodes - first);
        HW_TRY(hw_scan_values(self->scans[0], links, size));
        for (size_t i = 0; i < size; i++) {
            if (links[i] == 0)
                continue;
            uint64_t root = hw_forest_root(&self->forest, first + i);
            set_bit(self->linked, first + i);
            *count += set_bit(self->marks, root) ? hw_forest_size(&self->forest, root) : 0;
        }
    }
    return HW_OK;
}

static hw_reach_part largest_component(const reach_counter *self) {
    uint64_t root = hw_forest_largest(&self->forest);
    hw_reach_part found = {.nodes = hw_forest_size(&self->forest, root)};
    for (uint64_t node = root; self->linked && node < self->nodes; node++)
        found.linked += has_bit(self->linked, node) && hw_forest_root(&self->forest, node) == root;
    /* Where all the components are single nodes, a linked one is as large as any. */
    if (self->linked && found.nodes == 1)
        found.linked = 1;
    return found;
}

/* Counts the target nodes that are linked to an auxiliary node with a place. */
static hw_status count_mapped(reach_counter *self, uint64_t *count) {
    const hw_layer_shape *layers = self->dataset->shape.layers;
    const hw_section *placed = hw_dataset_section(self->dataset, HW_SECTION_ZOOM_CODE);
    if (!placed || placed->rows == layers[HW_LAYER_AUX].nodes) {
        *count = placed ? layers[HW_LAYER_TARGET].linked : 0;
        return HW_OK;
    }
    memset(self->marks, 0, bitmap_bytes(&self->dataset->shape));
    HW_TRY(start_scan(self, 0, HW_SECTION_AUX_LINKS));
    HW_TRY(start_scan(self, 1, HW_SECTION_LATITUDE));
    for (uint64_t venue = 0; venue < layers[HW_LAYER_AUX].nodes; venue++) {
        uint64_t latitude = 0;
        HW_TRY(hw_scan_values(self->scans[1], &latitude, 1));
        for (hw_row_piece piece = {0}; !piece.last;) {
            HW_TRY(hw_scan_piece(self->scans[0], &piece));
            for (size_t i = 0; i < piece.count && !isnan(hw_bits_real(latitude)); i++)
                *count += set_bit(self->marks, piece.items[i]);
        }
    }
    return HW_OK;
}

static hw_status count_all(reach_counter *self, hw_reach_counts *counts) {
    hw_context *context = self->dataset->context;
    const hw_shape *shape = &self->dataset->shape;
    HW_TRY(hw_forest_open(&self->forest, self->dataset, forest_nodes(shape), self->nodes));
    HW_TRY(hw_forest_join_edges(&self->forest, HW_LAYER_TARGET, 0));
    if (shape->links == 0) {
        counts->component = counts->two_layer_component = largest_component(self);
        return HW_OK;
    }
    self->linked = hw_alloc(context, bitmap_bytes(shape), 1);
    self->marks = hw_alloc(context, bitmap_bytes(shape), 1);
    if (!self->linked || !self->marks)
        return HW_ERROR_MEMORY;
    HW_TRY(count_linked_components(self, &counts->in_linked_components));
    counts->component = largest_component(self);
    HW_TRY(hw_forest_join_links(&self->forest));
    /* The auxiliary edges can add nothing to a component that has every linked node already. */
    if (largest_component(self).linked < shape->layers[HW_LAYER_TARGET].linked)
        HW_TRY(hw_forest_join_edges(&self->forest, HW_LAYER_AUX, self->nodes));
    counts->two_layer_component = largest_component(self);
    return count_mapped(self, &counts->mapped);
}

static hw_status measure(hw_dataset *dataset, hw_reach_counts *counts) {
    reach_counter self = {.dataset = dataset,
                          .nodes = dataset->shape.layers[HW_LAYER_TARGET].nodes};
    hw_reach_counts found = {.known = true};
    hw_status status = self.nodes > 0 ? count_all(&self, &found) : HW_OK;
    if (status == HW_OK)
        *counts = found;
    hw_scan_free(self.scans[0]);
    hw_scan_free(self.scans[1]);
    hw_free(dataset->context, self.linked);
    hw_free(dataset->context, self.marks);
    hw_forest_close(&self.forest);
    return status;
}

bool hw_reach_fits_always(const hw_shape *shape) {
    return forest_nodes(shape) <= HW_REACH_ALWAYS_NODES;
}

hw_status hw_reach_measure(hw_dataset *dataset, hw_reach_counts *counts) {
    *counts = (hw_reach_counts){0};
    if (memory_needed(&dataset->shape) > hw_memory_left(dataset->context))
        return HW_OK;
    return measure(dataset, counts);
}

hw_status hw_reach_provide(hw_dataset *dataset) {
    hw_shape *shape = &dataset->shape;
    uint64_t edges = shape->layers[HW_LAYER_TARGET].edges;
    if (shape->links > 0)
        edges += shape->links + shape->layers[HW_LAYER_AUX].edges;
    if (shape->reach.known || !hw_reach_fits_always(shape) || edges > HW_REACH_QUICK_EDGES)
        return HW_OK;
    HW_TRY(hw_memory_require(dataset->context, memory_needed(shape),
                             "counting the nodes that the method can reach"));
    return measure(dataset, &shape->reach);
}
