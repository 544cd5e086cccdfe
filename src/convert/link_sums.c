/* Computes the sums over links by which the samplers weigh nodes (store/dataset.h has the
 * formulas). A node's share is some value of it, such as its degree, divided by its number of
 * links. A link sum adds up, over a node's links, the shares of the nodes at their other ends.
 *
 * Each pass over the links holds the shares of one window, a range of nodes that fits the memory,
 * and continues the sums of the pass before. Windows come in rising order, so the additions come in
 * the same order, and give the same bits, whatever the memory. */
#include "convert/steps.h"

#include "base/memory.h"
#include "store/scan.h"

#include <assert.h>
#include <math.h>

#define MAX_SUMS 4

/* The sums of the nodes of one layer, from the shares of the other. */
typedef struct link_sums {
    hw_builder *builder;
    hw_layer to;    /* the layer that gets the sums */
    unsigned width; /* how many sums each node gets */
    hw_column shares[MAX_SUMS], sums[MAX_SUMS];

    /* During a pass. */
    double *window; /* `width` shares for each of `size` nodes from `first` on */
    uint64_t first, size;
    hw_column_cursor share_cursors[MAX_SUMS], old_sums[MAX_SUMS];
    hw_column new_sums[MAX_SUMS];
} link_sums;

typedef struct share_maker {
    hw_column *shares;
    enum { OF_ONE, OF_COUNTS, OF_REALS } kind;
} share_maker;

/* The groups hold each node's number of links, and the value to divide among them. */
static hw_status make_shares(void *shared, const uint64_t *const *groups, size_t count) {
    const share_maker *self = shared;
    uint64_t shares[HW_GROUP];
    for (size_t i = 0; i < count; i++) {
        double value = self->kind == OF_REALS ? hw_bits_real(groups[1][i]) : (double)groups[1][i];
        value = self->kind == OF_ONE ? 1 : value;
        shares[i] = groups[0][i] == 0 ? 0 : hw_real_bits(value / (double)groups[0][i]);
    }
    return hw_column_add(self->shares, shares, 1, count);
}

/* Adds a sum to compute: each node divides its entry in `values`, or 1 if that is empty, among its
 * links. */
static hw_status add_sum(link_sums *self, const hw_column *values) {
    assert(self->width < MAX_SUMS);
    const struct hw_row_lengths *counts = &self->builder->row_lengths[!self->to];
    share_maker state = {&self->shares[self->width++], OF_ONE};
    if (values->count > 0)
        state.kind = values == &counts->degrees ? OF_COUNTS : OF_REALS;
    return hw_columns_visit((hw_column[]){counts->links, *values}, 2, make_shares, &state);
}

/* `width` is a constant at each call, so that the inner loop is unrolled. */
static inline void add_shares(const link_sums *self, const hw_row_piece *piece, double *sums,
                              unsigned width) {
    double running[MAX_SUMS];
    memcpy(running, sums, sizeof running);
    for (size_t i = 0; i < piece->count; i++) {
        uint64_t ahead = piece->items[hw_min(i + 16, piece->count - 1)] - self->first;
        __builtin_prefetch(self->window + (ahead < self->size ? ahead * width : 0));
        uint64_t at = piece->items[i] - self->first;
        for (unsigned k = 0; k < width && at < self->size; k++)
            running[k] += self->window[at * width + k];
    }
    memcpy(sums, running, sizeof running);
}

static hw_status sum_row(link_sums *self, hw_scan *scan) {
    double sums[MAX_SUMS] = {0};
    for (unsigned k = 0; k < self->width; k++) {
        uint64_t bits = 0;
        HW_TRY(hw_column_cursor_next(&self->old_sums[k], &bits));
        sums[k] = hw_bits_real(bits);
    }
    assert(self->width == 2 || self->width == MAX_SUMS);
    for (hw_row_piece piece = {0}; !piece.last;) {
        HW_TRY(hw_scan_piece(scan, &piece));
        if (self->width == 2)
            add_shares(self, &piece, sums, 2);
        else
            add_shares(self, &piece, sums, MAX_SUMS);
    }
    for (unsigned k = 0; k < self->width; k++)
        HW_TRY(hw_column_put(&self->new_sums[k], hw_real_bits(sums[k])));
    return HW_OK;
}

static hw_status load_window(link_sums *self) {
    for (size_t i = 0; i < self->size * self->width; i++) {
        uint64_t bits = 0;
        HW_TRY(hw_column_cursor_next(&self->share_cursors[i % self->width], &bits));
        self->window[i] = hw_bits_real(bits);
    }
    return HW_OK;
}

static hw_status run_pass(link_sums *self) {
    hw_builder *builder = self->builder;
    const char *links = self->to == HW_LAYER_AUX ? HW_SECTION_AUX_LINKS : HW_SECTION_TARGET_LINKS;
    uint64_t rows = hw_builder_nodes(builder, self->to);
    hw_scan *scan = NULL;
    HW_TRY(load_window(self));
    HW_TRY(
        hw_scan_open(builder->dataset, hw_dataset_section(builder->dataset, "%s", links), &scan));
    for (unsigned k = 0; k < self->width; k++) {
        hw_column_cursor_open(&self->old_sums[k], &self->sums[k], HW_READ_DISCARD);
        self->new_sums[k] = hw_column_empty(&builder->spill_file);
    }
    hw_status status = HW_OK;
    for (uint64_t row = 0; status == HW_OK && row < rows; row++) {
        status = sum_row(self, scan);
        if (status == HW_OK && row % HW_GROUP == 0)
            status = hw_progress(builder->context, "weighing links", row, rows, "nodes");
    }
    for (unsigned k = 0; k < self->width; k++) {
        hw_column_cursor_close(&self->old_sums[k]);
        hw_column_clear(&self->sums[k]);
        self->sums[k] = self->new_sums[k];
    }
    hw_scan_free(scan);
    return status;
}

/* Computes the sums, and writes each as the section of its name. */
static hw_status write_sums(link_sums *self, const char *const *names) {
    hw_builder *builder = self->builder;
    uint64_t share_count = self->shares[0].count;
    size_t node_size = self->width * sizeof *self->window;
    /* The scan needs no more memory than a section writer, and never runs beside one. */
    size_t max_size = hw_min(share_count, hw_builder_step_memory(builder, 1) / node_size);
    self->window = hw_alloc(builder->context, max_size, node_size);
    hw_status status = self->window ? HW_OK : HW_ERROR_MEMORY;
    for (unsigned k = 0; k < self->width; k++)
        hw_column_cursor_open(&self->share_cursors[k], &self->shares[k], HW_READ_DISCARD);
    for (; status == HW_OK && self->first < share_count; self->first += self->size) {
        self->size = hw_min(max_size, share_count - self->first);
        status = run_pass(self);
    }
    hw_free(builder->context, self->window);
    for (unsigned k = 0; k < self->width; k++) {
        hw_column_cursor_close(&self->share_cursors[k]);
        hw_column_clear(&self->shares[k]);
        if (status == HW_OK)
            status = hw_builder_write_cells(builder, (hw_section_spec){.name = names[k]},
                                            &self->sums[k]);
    }
    return status;
}

static hw_status write_all_sums(hw_builder *builder, link_sums *to_target, link_sums *to_aux) {
    const hw_column ones = hw_column_empty(&builder->spill_file);
    HW_TRY(add_sum(to_aux, &builder->row_lengths[HW_LAYER_TARGET].degrees));
    HW_TRY(add_sum(to_aux, &ones));
    HW_TRY(write_sums(
        to_aux, (const char *[MAX_SUMS]){HW_SECTION_AUX_DEGREE_SUM, HW_SECTION_AUX_UNIT_SUM}));
    HW_TRY(add_sum(to_target, &builder->weights));
    HW_TRY(add_sum(to_target, &builder->row_lengths[HW_LAYER_AUX].degrees));
    HW_TRY(add_sum(to_target, &to_aux->sums[0]));
    HW_TRY(add_sum(to_target, &to_aux->sums[1]));
    return write_sums(to_target,
                      (const char *[]){HW_SECTION_LINK_WEIGHT, HW_SECTION_LINK_DEGREE_SUM,
                                       HW_SECTION_TWO_HOP_DEGREE_SUM, HW_SECTION_TWO_HOP_UNIT_SUM});
}

typedef struct running_weight {
    double total;
    hw_column sums;
} running_weight;

/* The groups hold each node's weight and its number of links. Only linked nodes add to the total.
 */
static hw_status add_weights(void *shared, const uint64_t *const *groups, size_t count) {
    running_weight *self = shared;
    for (size_t i = 0; i < count; i++) {
        self->total += groups[1][i] > 0 ? hw_bits_real(groups[0][i]) : 0;
        HW_TRY(hw_column_put(&self->sums, hw_real_bits(self->total)));
    }
    return HW_OK;
}

static hw_status write_weights(hw_builder *builder) {
    running_weight state = {.sums = hw_column_empty(&builder->spill_file)};
    hw_column columns[] = {builder->weights, builder->row_lengths[HW_LAYER_AUX].links};
    hw_status status = hw_columns_visit(columns, 2, add_weights, &state);
    if (status == HW_OK && !isfinite(state.total))
        status = hw_fail(builder->context, HW_ERROR_INPUT,
                         "the weights are too large to add up; only their ratios count, so scale "
                         "them down");
    if (status == HW_OK)
        status = hw_builder_write_cells(builder, (hw_section_spec){.name = HW_SECTION_WEIGHT},
                                        &builder->weights);
    if (status == HW_OK)
        status = hw_builder_write_cells(builder, (hw_section_spec){.name = HW_SECTION_WEIGHT_SUM},
                                        &state.sums);
    builder->dataset->shape.linked_weight = state.total;
    hw_column_clear(&state.sums);
    return status;
}

hw_status hw_write_link_sums(hw_builder *builder) {
    hw_shape *shape = &builder->dataset->shape;
    shape->linked_weight = (double)shape->layers[HW_LAYER_AUX].linked;
    if (builder->weights.count > 0)
        HW_TRY(write_weights(builder));
    if (shape->links == 0)
        return HW_OK;
    link_sums *by_layer = hw_alloc(builder->context, 2, sizeof *by_layer);
    if (!by_layer)
        return HW_ERROR_MEMORY;
    for (hw_layer to = HW_LAYER_TARGET; to <= HW_LAYER_AUX; to++) {
        by_layer[to].builder = builder;
        by_layer[to].to = to;
        for (unsigned k = 0; k < MAX_SUMS; k++)
            by_layer[to].shares[k] = by_layer[to].sums[k] = hw_column_empty(&builder->spill_file);
    }
    hw_status status = write_all_sums(builder, &by_layer[HW_LAYER_TARGET], &by_layer[HW_LAYER_AUX]);
    for (unsigned i = 0; i < 2 * MAX_SUMS; i++) {
        hw_column_clear(&by_layer[i % 2].shares[i / 2]);
        hw_column_clear(&by_layer[i % 2].sums[i / 2]);
    }
    hw_free(builder->context, by_layer);
    return status;
}
