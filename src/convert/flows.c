/* The derived columns that the samplers weigh nodes by (see store/dataset.h). Each is a sum, over a
 * node's links, of the other ends' shares. The shares of as many nodes as fit are held at a time,
 * in rising order, and each pass goes on from the last one's sums: so the additions come in the
 * same order, and give the same bits, whatever the memory. */
#include "convert/builder.h"

#include "base/memory.h"
#include "store/scan.h"

#include <math.h>

#define MAX_FLOWS 4

/* One crossing of the links, from the nodes that give shares to those that sum them. */
typedef struct crossing {
    hw_builder *builder;
    hw_layer to;
    unsigned width;
    hw_column shares[MAX_FLOWS], sums[MAX_FLOWS];

    /* During a pass. */
    double *window; /* node after node */
    uint64_t first, size;
    hw_cursor given[MAX_FLOWS], carried[MAX_FLOWS];
    hw_column summed[MAX_FLOWS];
} crossing;

typedef struct division {
    hw_column *shares;
    enum { OF_ONE, OF_COUNTS, OF_REALS } kind;
} division;

/* The blocks are the nodes' numbers of links, and what they have to share. */
static hw_status divide(void *shared, const uint64_t *const *blocks, size_t count) {
    const division *self = shared;
    uint64_t shares[HW_BLOCK];
    for (size_t i = 0; i < count; i++) {
        double whole = self->kind == OF_REALS ? hw_bits_real(blocks[1][i]) : (double)blocks[1][i];
        whole = self->kind == OF_ONE ? 1 : whole;
        shares[i] = blocks[0][i] == 0 ? 0 : hw_real_bits(whole / (double)blocks[0][i]);
    }
    return hw_column_add(self->shares, shares, 1, count);
}

/* Adds a flow: each node divides its entry in `wholes`, or 1 if that is empty, among its links. */
static hw_status add_flow(crossing *self, const hw_column *wholes) {
    const struct hw_node_counts *counts = &self->builder->counts[!self->to];
    division state = {&self->shares[self->width++], OF_ONE};
    if (wholes->count > 0)
        state.kind = wholes == &counts->degrees ? OF_COUNTS : OF_REALS;
    return hw_columns_visit((hw_column[]){counts->links, *wholes}, 2, divide, &state);
}

static inline void add_shares(const crossing *self, const hw_row_piece *piece, double *sums,
                              unsigned width) {
    double running[MAX_FLOWS];
    memcpy(running, sums, sizeof running);
    for (size_t i = 0; i < piece->count; i++) {
        uint64_t ahead = piece->items[hw_min(i + 16, piece->count - 1)] - self->first;
        __builtin_prefetch(self->window + (ahead < self->size ? ahead * width : 0));
        uint64_t at = piece->items[i] - self->first;
        for (unsigned flow = 0; flow < width && at < self->size; flow++)
            running[flow] += self->window[at * width + flow];
    }
    memcpy(sums, running, sizeof running);
}

static hw_status sum_row(crossing *self, hw_scan *scan) {
    double sums[MAX_FLOWS] = {0};
    for (unsigned flow = 0; flow < self->width; flow++) {
        uint64_t bits = 0;
        HW_TRY(hw_cursor_next(&self->carried[flow], &bits));
        sums[flow] = hw_bits_real(bits);
    }
    for (hw_row_piece piece = {0}; !piece.last;) {
        HW_TRY(hw_scan_piece(scan, &piece));
        if (self->width == 2)
            add_shares(self, &piece, sums, 2);
        else
            add_shares(self, &piece, sums, MAX_FLOWS);
    }
    for (unsigned flow = 0; flow < self->width; flow++)
        HW_TRY(hw_column_put(&self->summed[flow], hw_real_bits(sums[flow])));
    return HW_OK;
}

static hw_status load_window(crossing *self) {
    for (size_t i = 0; i < self->size * self->width; i++) {
        uint64_t bits = 0;
        HW_TRY(hw_cursor_next(&self->given[i % self->width], &bits));
        self->window[i] = hw_bits_real(bits);
    }
    return HW_OK;
}

static hw_status run_pass(crossing *self) {
    hw_builder *builder = self->builder;
    const char *links = self->to == HW_LAYER_AUX ? HW_SECTION_AUX_LINKS : HW_SECTION_TARGET_LINKS;
    uint64_t rows = hw_builder_nodes(builder, self->to);
    hw_scan *scan = NULL;
    HW_TRY(load_window(self));
    HW_TRY(
        hw_scan_open(builder->dataset, hw_dataset_section(builder->dataset, "%s", links), &scan));
    for (unsigned flow = 0; flow < self->width; flow++) {
        hw_cursor_open(&self->carried[flow], &self->sums[flow], HW_READ_LAST_TIME);
        self->summed[flow] = hw_column_on(&builder->deck);
    }
    hw_status status = HW_OK;
    for (uint64_t row = 0; status == HW_OK && row < rows; row++) {
        status = sum_row(self, scan);
        if (status == HW_OK && row % HW_BLOCK == 0)
            status = hw_progress(builder->context, "weighing links", row, rows, "nodes");
    }
    for (unsigned flow = 0; flow < self->width; flow++) {
        hw_cursor_close(&self->carried[flow]);
        hw_column_clear(&self->sums[flow]);
        self->sums[flow] = self->summed[flow];
    }
    hw_scan_free(scan);
    return status;
}

/* Sums every flow, and writes each under its name. */
static hw_status cross(crossing *self, const char *const *names) {
    hw_builder *builder = self->builder;
    uint64_t givers = self->shares[0].count;
    size_t node_size = self->width * sizeof *self->window;
    /* A writer's allowance covers the scan. */
    size_t most = hw_min(givers, hw_builder_spare(builder, 1) / node_size);
    self->window = hw_alloc(builder->context, most, node_size);
    hw_status status = self->window ? HW_OK : HW_ERROR_MEMORY;
    for (unsigned flow = 0; flow < self->width; flow++)
        hw_cursor_open(&self->given[flow], &self->shares[flow], HW_READ_LAST_TIME);
    for (; status == HW_OK && self->first < givers; self->first += self->size) {
        self->size = hw_min(most, givers - self->first);
        status = run_pass(self);
    }
    hw_free(builder->context, self->window);
    for (unsigned flow = 0; flow < self->width; flow++) {
        hw_cursor_close(&self->given[flow]);
        hw_column_clear(&self->shares[flow]);
        if (status == HW_OK)
            status = hw_builder_write_cells(builder, (hw_section_spec){.name = names[flow]},
                                            &self->sums[flow]);
    }
    return status;
}

static hw_status cross_both_ways(hw_builder *builder, crossing *to_target, crossing *to_aux) {
    const hw_column ones = hw_column_on(&builder->deck);
    HW_TRY(add_flow(to_aux, &builder->counts[HW_LAYER_TARGET].degrees));
    HW_TRY(add_flow(to_aux, &ones));
    HW_TRY(cross(to_aux,
                 (const char *[MAX_FLOWS]){HW_SECTION_AUX_DEGREE_FLOW, HW_SECTION_AUX_UNIT_FLOW}));
    HW_TRY(add_flow(to_target, &builder->weights));
    HW_TRY(add_flow(to_target, &builder->counts[HW_LAYER_AUX].degrees));
    HW_TRY(add_flow(to_target, &to_aux->sums[0]));
    HW_TRY(add_flow(to_target, &to_aux->sums[1]));
    return cross(to_target, (const char *[]){HW_SECTION_LINK_WEIGHT, HW_SECTION_DEGREE_FLOW,
                                             HW_SECTION_DEGREE_ECHO, HW_SECTION_UNIT_ECHO});
}

typedef struct running_weight {
    double total;
    hw_column sums;
} running_weight;

static hw_status add_weights(void *shared, const uint64_t *const *blocks, size_t count) {
    running_weight *self = shared;
    for (size_t i = 0; i < count; i++) {
        self->total += blocks[1][i] > 0 ? hw_bits_real(blocks[0][i]) : 0;
        HW_TRY(hw_column_put(&self->sums, hw_real_bits(self->total)));
    }
    return HW_OK;
}

static hw_status write_weights(hw_builder *builder) {
    running_weight state = {.sums = hw_column_on(&builder->deck)};
    hw_column columns[] = {builder->weights, builder->counts[HW_LAYER_AUX].links};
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

hw_status hw_write_flows(hw_builder *builder) {
    hw_shape *shape = &builder->dataset->shape;
    shape->linked_weight = (double)shape->layers[HW_LAYER_AUX].linked;
    if (builder->weights.count > 0)
        HW_TRY(write_weights(builder));
    if (shape->links == 0)
        return HW_OK;
    crossing *crossings = hw_alloc(builder->context, 2, sizeof *crossings);
    if (!crossings)
        return HW_ERROR_MEMORY;
    for (hw_layer to = HW_LAYER_TARGET; to <= HW_LAYER_AUX; to++) {
        crossings[to].builder = builder;
        crossings[to].to = to;
        for (unsigned flow = 0; flow < MAX_FLOWS; flow++)
            crossings[to].shares[flow] = crossings[to].sums[flow] = hw_column_on(&builder->deck);
    }
    hw_status status =
        cross_both_ways(builder, &crossings[HW_LAYER_TARGET], &crossings[HW_LAYER_AUX]);
    for (unsigned i = 0; i < 2 * MAX_FLOWS; i++) {
        hw_column_clear(&crossings[i % 2].shares[i / 2]);
        hw_column_clear(&crossings[i % 2].sums[i / 2]);
    }
    hw_free(builder->context, crossings);
    return status;
}
