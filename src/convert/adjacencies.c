/* Sorts the logged edges and links, and writes each node's neighbours as a row of a section. Also
 * counts the edges, the repeats and the isolated nodes. */
#include "convert/arcs.h"
#include "convert/steps.h"
#include "store/edge_weights.h"

#include <assert.h>

/* A section of rows being written from sorted pairs. */
typedef struct row_writer {
    hw_section_writer *writer; /* NULL where only the lengths are wanted */
    hw_column *lengths;        /* gets the length of each row; or NULL */
    uint64_t row, length;      /* the current row, and its items so far */
    uint64_t items, longest;
} row_writer;

/* Ends the current row, and the empty ones between it and `row`. */
static hw_status advance_to(row_writer *self, uint64_t row) {
    assert(row >= self->row);
    self->longest = hw_max(self->longest, self->length);
    for (; self->lengths && self->row < row; self->row++, self->length = 0)
        HW_TRY(hw_column_put(self->lengths, self->length));
    self->row = row;
    self->length = 0;
    return HW_OK;
}

static hw_status add_items(row_writer *self, uint64_t row, const uint64_t *items, size_t count) {
    if (count == 0)
        return HW_OK;
    if (row != self->row)
        HW_TRY(advance_to(self, row));
    self->length += count;
    self->items += count;
    return self->writer ? hw_section_add_items(self->writer, row, items, count) : HW_OK;
}

/* One adjacency being written. A directed target yields three things from one sort: `all` its
 * neighbours, its `out` neighbours, and the lengths of its `in` rows. */
typedef struct adjacency {
    hw_builder *builder;
    hw_adjacency which;
    hw_edge_input input;
    uint64_t row_count, bound;
    row_writer all, out, in;
    hw_pair previous; /* if directed, the last row and neighbour written */
    hw_arc_counts counts;
} adjacency;

static hw_status report_progress(const adjacency *self) {
    return hw_progress(self->builder->context, "writing", self->all.row, self->row_count, "nodes");
}

static hw_status write_arcs(void *shared, const hw_pair *arcs, size_t count) {
    adjacency *self = shared;
    uint64_t items[HW_GROUP];
    for (size_t i = 0; i < count;) {
        uint64_t row = arcs[i].major;
        size_t size = 0;
        for (size_t end = hw_min(count, i + HW_GROUP); i < end && arcs[i].major == row; i++)
            items[size++] = arcs[i].minor;
        HW_TRY(add_items(&self->all, row, items, size));
    }
    return report_progress(self);
}

/* Takes the pairs of HW_ARCS_DIRECTED. A neighbour joined in both directions comes twice in
 * succession, and goes into `all` once. */
static hw_status write_directed_arcs(void *shared, const hw_pair *arcs, size_t count) {
    adjacency *self = shared;
    uint64_t neighbours[HW_GROUP];
    uint64_t out_neighbours[HW_GROUP];
    for (size_t i = 0; i < count;) {
        uint64_t row = arcs[i].major;
        uint64_t previous = self->previous.major == row ? self->previous.minor : UINT64_MAX;
        size_t first = i;
        size_t distinct = 0;
        size_t out = 0;
        for (size_t end = hw_min(count, i + HW_GROUP); i < end && arcs[i].major == row; i++) {
            uint64_t neighbour = arcs[i].minor / 2;
            neighbours[distinct] = out_neighbours[out] = neighbour;
            distinct += neighbour != previous;
            out += arcs[i].minor % 2 == 0;
            previous = neighbour;
        }
        self->previous = (hw_pair){row, previous};
        HW_TRY(add_items(&self->all, row, neighbours, distinct));
        HW_TRY(add_items(&self->out, row, out_neighbours, out));
        HW_TRY(add_items(&self->in, row, NULL, i - first - out));
    }
    return report_progress(self);
}

static hw_status drain_into_rows(adjacency *self, hw_sorter *sorter) {
    hw_dataset *dataset = self->builder->dataset;
    bool directed = self->input.rule == HW_ARCS_DIRECTED;
    hw_section_spec spec = {
        hw_adjacency_name(self->which),    HW_ROWS, self->row_count, self->bound, true,
        self->which == HW_ADJACENCY_TARGET};
    HW_TRY(hw_section_open(dataset, &spec, &self->all.writer));
    spec.name = HW_SECTION_OUT;
    if (directed)
        HW_TRY(hw_section_open(dataset, &spec, &self->out.writer));
    self->previous.major = UINT64_MAX;
    hw_pair_consumer write = directed ? write_directed_arcs : write_arcs;
    return self->input.weights ? hw_drain_weighted_arcs(self->builder, self->which, &self->input,
                                                        sorter, write, self)
                               : hw_sorter_drain(sorter, write, self);
}

/* Makes the sorter for the arcs of so many edges. With weights, first sets how they are coded. */
static hw_status open_sorter(adjacency *self, uint64_t edges, hw_sorter **sorter) {
    hw_builder *builder = self->builder;
    hw_edge_input *input = &self->input;
    hw_layer layer = hw_layer_of(self->which);
    const hw_weight_log *weights = &builder->log.edge_weights[layer];
    unsigned directed = input->rule == HW_ARCS_DIRECTED;
    unsigned writers = 1 + directed;
    hw_pair bounds = {self->row_count, self->bound << directed};
    bool summed = weights->column.count > 0 && hw_builder_repeats(builder, layer) == HW_REPEATS_SUM;
    if (weights->column.count > 0) {
        input->weights = &weights->column;
        input->coding = hw_weight_log_coding(weights, summed);
        input->row_shift = hw_bits_for(bounds.minor);
        if (self->row_count > UINT64_MAX >> input->row_shift)
            return hw_fail(
                builder->context, HW_ERROR_INPUT,
                "weights are limited to layers of under 2^32 nodes, or 2^31 if directed");
        bounds = (hw_pair){self->row_count << input->row_shift,
                           input->coding.scale.is_decimal ? input->coding.bound : UINT64_MAX};
        writers *= 2;
    }
    uint64_t arcs = input->rule >= HW_ARCS_BOTH ? 2 * edges : edges;
    hw_sorter_options options = {
        hw_max(bounds.major, 1), hw_max(bounds.minor, 1), hw_builder_step_memory(builder, writers),
        builder->directory,      hw_max(arcs, 1),         .keep_equal = summed};
    return hw_sorter_new(builder->context, &options, sorter);
}

/* Writes the edges of the adjacency's input, and those in `extra` unless that is NULL. */
static hw_status write_adjacency(adjacency *self, const hw_column *extra,
                                 hw_arc_counts *extra_counts) {
    hw_builder *builder = self->builder;
    hw_edge_input input = self->input;
    unsigned backward = input.rule == HW_ARCS_BACKWARD;
    uint64_t edges = input.ends[0].count + (extra ? extra->count : 0);
    self->row_count = input.nodes[backward];
    self->bound = input.nodes[!backward];

    hw_sorter *sorter = NULL;
    hw_status status = open_sorter(self, edges, &sorter);
    if (status == HW_OK)
        status = hw_add_arcs(builder->context, &self->input, sorter, &self->counts);
    input.ends = extra;
    if (status == HW_OK && extra) {
        status = hw_add_arcs(builder->context, &input, sorter, extra_counts);
        self->counts.kept += extra_counts->kept;
    }
    if (status == HW_OK && self->counts.kept > 0)
        status = drain_into_rows(self, sorter);
    hw_sorter_free(sorter);
    status = hw_section_close(self->all.writer, status);
    HW_TRY(hw_section_close(self->out.writer, status));
    HW_TRY(advance_to(&self->all, self->row_count));
    return advance_to(&self->in, self->row_count);
}

static adjacency new_adjacency(hw_builder *builder, hw_adjacency which, hw_record_kind kind,
                               hw_arc_rule rule, hw_column *lengths) {
    hw_layer from = kind == HW_RECORD_AUX_EDGE ? HW_LAYER_AUX : HW_LAYER_TARGET;
    hw_layer to = kind == HW_RECORD_EDGE ? HW_LAYER_TARGET : HW_LAYER_AUX;
    hw_edge_input input = {builder->log.columns[kind],
                           {hw_builder_nodes(builder, from), hw_builder_nodes(builder, to)},
                           rule,
                           .mode = rule == HW_ARCS_FORWARD ? HW_READ_KEEP : HW_READ_DISCARD};
    return (adjacency){.builder = builder, .which = which, .input = input, .all.lengths = lengths};
}

static hw_status write_target(hw_builder *builder) {
    hw_shape *shape = &builder->dataset->shape;
    adjacency target = new_adjacency(builder, HW_ADJACENCY_TARGET, HW_RECORD_EDGE,
                                     shape->directed ? HW_ARCS_DIRECTED : HW_ARCS_BOTH,
                                     &builder->row_lengths[HW_LAYER_TARGET].degrees);
    hw_column in_degrees = hw_column_empty(&builder->spill_file);
    target.in.lengths = shape->directed ? &in_degrees : NULL;
    hw_arc_counts copurchases = {0};
    hw_status status =
        write_adjacency(&target, builder->log.columns[HW_RECORD_COPURCHASE], &copurchases);
    hw_section_spec spec = {HW_SECTION_IN_DEGREE, .bound = target.in.longest + 1,
                            .keep_distinct = true};
    if (status == HW_OK && target.out.items > 0)
        status = hw_builder_write_cells(builder, spec, &in_degrees);
    hw_column_clear(&in_degrees);

    shape->layers[HW_LAYER_TARGET].edges = target.all.items / 2;
    shape->arcs = target.out.items;
    builder->dropped[HW_DROP_REPEATED_EDGES] =
        target.counts.kept - (shape->directed ? shape->arcs : target.all.items / 2);
    /* A filter removes an end of an edge only if the edge is an isolated node's self-loop. */
    builder->dropped[HW_DROP_SELF_LOOPS] =
        target.counts.loops + target.counts.filtered + copurchases.loops;
    builder->dropped[HW_DROP_UNKNOWN_COPURCHASES] = copurchases.filtered;
    return status;
}

static hw_status write_aux(hw_builder *builder) {
    adjacency aux = new_adjacency(builder, HW_ADJACENCY_AUX, HW_RECORD_AUX_EDGE, HW_ARCS_BOTH,
                                  &builder->row_lengths[HW_LAYER_AUX].degrees);
    HW_TRY(write_adjacency(&aux, NULL, NULL));
    builder->dataset->shape.layers[HW_LAYER_AUX].edges = aux.all.items / 2;
    builder->dropped[HW_DROP_REPEATED_AUX_EDGES] = aux.counts.kept - aux.all.items / 2;
    builder->dropped[HW_DROP_AUX_SELF_LOOPS] = aux.counts.loops;
    builder->dropped[HW_DROP_FILTERED_AUX_EDGES] = aux.counts.filtered;
    return HW_OK;
}

static hw_status write_links(hw_builder *builder) {
    adjacency forward =
        new_adjacency(builder, HW_ADJACENCY_TARGET_LINKS, HW_RECORD_LINK, HW_ARCS_FORWARD,
                      &builder->row_lengths[HW_LAYER_TARGET].links);
    adjacency backward = new_adjacency(builder, HW_ADJACENCY_AUX_LINKS, HW_RECORD_LINK,
                                       HW_ARCS_BACKWARD, &builder->row_lengths[HW_LAYER_AUX].links);
    HW_TRY(write_adjacency(&forward, NULL, NULL));
    builder->dataset->shape.links = forward.all.items;
    builder->dropped[HW_DROP_REPEATED_LINKS] = forward.counts.kept - forward.all.items;
    builder->dropped[HW_DROP_FILTERED_LINKS] = forward.counts.filtered;
    return write_adjacency(&backward, NULL, NULL);
}

typedef struct node_counter {
    hw_layer_shape *shape;
    uint64_t linked_degree;
} node_counter;

/* The groups hold each node's number of links and its degree. */
static hw_status count_nodes(void *shared, const uint64_t *const *groups, size_t count) {
    node_counter *self = shared;
    for (size_t i = 0; i < count; i++) {
        bool linked = groups[0][i] > 0;
        uint64_t degree = groups[1][i];
        self->shape->linked += linked;
        self->shape->isolated -= degree > 0;
        self->shape->unconnected -= linked || degree > 0;
        self->linked_degree += linked ? degree : 0;
    }
    return HW_OK;
}

static hw_status count_layer(hw_builder *builder, hw_layer layer) {
    hw_shape *shape = &builder->dataset->shape;
    node_counter state = {.shape = &shape->layers[layer]};
    state.shape->isolated = state.shape->unconnected = state.shape->nodes;
    hw_column columns[] = {builder->row_lengths[layer].links, builder->row_lengths[layer].degrees};
    HW_TRY(hw_columns_visit(columns, 2, count_nodes, &state));
    if (layer == HW_LAYER_TARGET)
        shape->linked_degree = state.linked_degree;
    return HW_OK;
}

hw_status hw_write_adjacencies(hw_builder *builder) {
    HW_TRY(write_target(builder));
    HW_TRY(write_aux(builder));
    HW_TRY(write_links(builder));
    for (hw_record_kind kind = HW_RECORD_NODE; kind <= HW_RECORD_COPURCHASE; kind++)
        hw_record_log_drop(&builder->log, kind);
    HW_TRY(count_layer(builder, HW_LAYER_TARGET));
    return count_layer(builder, HW_LAYER_AUX);
}
