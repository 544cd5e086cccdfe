/* Sorts the logged edges of each layer and writes them as rows. */
#include "convert/arcs.h"
#include "convert/builder.h"

/* A section of rows being written from sorted pairs. */
typedef struct rows {
    hw_section_writer *writer; /* NULL where only the lengths are wanted */
    hw_column *lengths;        /* or NULL */
    uint64_t row, length;      /* the row in hand */
    uint64_t items, longest;
} rows;

static hw_status advance_to(rows *self, uint64_t row) {
    self->longest = hw_max(self->longest, self->length);
    for (; self->lengths && self->row < row; self->row++, self->length = 0)
        HW_TRY(hw_column_put(self->lengths, self->length));
    self->row = row;
    self->length = 0;
    return HW_OK;
}

static hw_status add_items(rows *self, uint64_t row, const uint64_t *items, size_t count) {
    if (count == 0)
        return HW_OK;
    if (row != self->row)
        HW_TRY(advance_to(self, row));
    self->length += count;
    self->items += count;
    return self->writer ? hw_section_add_items(self->writer, row, items, count) : HW_OK;
}

typedef struct adjacency {
    hw_builder *builder;
    const char *name;
    hw_arc_source source;
    uint64_t row_count, bound;
    rows all, out, in; /* the last two only for marked arcs */
    hw_pair previous;  /* of marked arcs, the last without its mark */
    hw_arc_counts counts;
} adjacency;

static hw_status report_progress(const adjacency *self) {
    return hw_progress(self->builder->context, "writing", self->all.row, self->row_count, "nodes");
}

static hw_status take_arcs(void *shared, const hw_pair *arcs, size_t count) {
    adjacency *self = shared;
    uint64_t items[HW_BLOCK];
    for (size_t i = 0; i < count;) {
        uint64_t row = arcs[i].major;
        size_t size = 0;
        for (size_t end = hw_min(count, i + HW_BLOCK); i < end && arcs[i].major == row; i++)
            items[size++] = arcs[i].minor;
        HW_TRY(add_items(&self->all, row, items, size));
    }
    return report_progress(self);
}

static hw_status take_marked_arcs(void *shared, const hw_pair *arcs, size_t count) {
    adjacency *self = shared;
    uint64_t neighbours[HW_BLOCK];
    uint64_t heads[HW_BLOCK];
    for (size_t i = 0; i < count;) {
        uint64_t row = arcs[i].major;
        uint64_t previous = self->previous.major == row ? self->previous.minor : UINT64_MAX;
        size_t first = i;
        size_t distinct = 0;
        size_t out = 0;
        for (size_t end = hw_min(count, i + HW_BLOCK); i < end && arcs[i].major == row; i++) {
            uint64_t neighbour = arcs[i].minor / 2;
            neighbours[distinct] = heads[out] = neighbour;
            distinct += neighbour != previous;
            out += arcs[i].minor % 2 == 0;
            previous = neighbour;
        }
        self->previous = (hw_pair){row, previous};
        HW_TRY(add_items(&self->all, row, neighbours, distinct));
        HW_TRY(add_items(&self->out, row, heads, out));
        HW_TRY(add_items(&self->in, row, NULL, i - first - out));
    }
    return report_progress(self);
}

static hw_status drain_into_rows(adjacency *self, hw_sorter *sorter) {
    hw_dataset *dataset = self->builder->dataset;
    bool marked = self->source.rule == HW_ARCS_MARKED;
    hw_section_spec spec = {self->name,  HW_ROWS, self->row_count,
                            self->bound, true,    strcmp(self->name, HW_SECTION_TARGET) == 0};
    HW_TRY(hw_section_open(dataset, &spec, &self->all.writer));
    spec.name = HW_SECTION_OUT;
    if (marked)
        HW_TRY(hw_section_open(dataset, &spec, &self->out.writer));
    self->previous.major = UINT64_MAX;
    return hw_sorter_drain(sorter, marked ? take_marked_arcs : take_arcs, self);
}

/* Writes the edges of the adjacency's source, and those in `more` unless that is NULL. */
static hw_status write_adjacency(adjacency *self, const hw_column *more,
                                 hw_arc_counts *more_counts) {
    hw_builder *builder = self->builder;
    hw_arc_source source = self->source;
    unsigned marked = source.rule == HW_ARCS_MARKED;
    unsigned backward = source.rule == HW_ARCS_BACKWARD;
    uint64_t edges = source.ends[0].count + (more ? more->count : 0);
    self->row_count = source.nodes[backward];
    self->bound = source.nodes[!backward];

    hw_sorter *sorter = NULL;
    hw_status status = hw_builder_sorter(builder, (hw_pair){self->row_count, self->bound << marked},
                                         source.rule >= HW_ARCS_BOTH ? 2 * edges : edges,
                                         hw_builder_spare(builder, 1 + marked), &sorter);
    if (status == HW_OK)
        status = hw_feed_arcs(builder->context, &source, sorter, &self->counts);
    source.ends = more;
    if (status == HW_OK && more) {
        status = hw_feed_arcs(builder->context, &source, sorter, more_counts);
        self->counts.kept += more_counts->kept;
    }
    if (status == HW_OK && self->counts.kept > 0)
        status = drain_into_rows(self, sorter);
    hw_sorter_free(sorter);
    status = hw_section_close(self->all.writer, status);
    HW_TRY(hw_section_close(self->out.writer, status));
    HW_TRY(advance_to(&self->all, self->row_count));
    return advance_to(&self->in, self->row_count);
}

static adjacency plan(hw_builder *builder, const char *name, hw_record_kind kind, hw_arc_rule rule,
                      hw_column *lengths) {
    hw_layer from = kind == HW_RECORD_AUX_EDGE ? HW_LAYER_AUX : HW_LAYER_TARGET;
    hw_layer to = kind == HW_RECORD_EDGE ? HW_LAYER_TARGET : HW_LAYER_AUX;
    hw_arc_source source = {builder->log[kind],
                            {hw_builder_nodes(builder, from), hw_builder_nodes(builder, to)},
                            rule,
                            rule == HW_ARCS_FORWARD ? HW_READ_AGAIN_LATER : HW_READ_LAST_TIME};
    return (adjacency){.builder = builder, .name = name, .source = source, .all.lengths = lengths};
}

static hw_status write_target(hw_builder *builder) {
    hw_shape *shape = &builder->dataset->shape;
    adjacency target = plan(builder, HW_SECTION_TARGET, HW_RECORD_EDGE,
                            shape->directed ? HW_ARCS_MARKED : HW_ARCS_BOTH,
                            &builder->counts[HW_LAYER_TARGET].degrees);
    hw_column in_degrees = hw_column_on(&builder->deck);
    target.in.lengths = shape->directed ? &in_degrees : NULL;
    hw_arc_counts copurchases = {0};
    hw_status status = write_adjacency(&target, builder->log[HW_RECORD_COPURCHASE], &copurchases);
    hw_section_spec spec = {HW_SECTION_IN_DEGREE, .bound = target.in.longest + 1,
                            .keep_distinct = true};
    if (status == HW_OK && target.out.items > 0)
        status = hw_builder_write_cells(builder, spec, &in_degrees);
    hw_column_clear(&in_degrees);

    shape->layers[HW_LAYER_TARGET].edges = target.all.items / 2;
    shape->arcs = target.out.items;
    builder->tallies[HW_TALLY_REPEATED_EDGES] =
        target.counts.kept - (shape->directed ? shape->arcs : target.all.items / 2);
    /* An edge is lost only as a self-loop of a node that was isolated. */
    builder->tallies[HW_TALLY_SELF_LOOPS] =
        target.counts.loops + target.counts.lost + copurchases.loops;
    builder->tallies[HW_TALLY_UNKNOWN_COPURCHASES] = copurchases.lost;
    return status;
}

static hw_status write_aux(hw_builder *builder) {
    adjacency aux = plan(builder, HW_SECTION_AUX, HW_RECORD_AUX_EDGE, HW_ARCS_BOTH,
                         &builder->counts[HW_LAYER_AUX].degrees);
    HW_TRY(write_adjacency(&aux, NULL, NULL));
    builder->dataset->shape.layers[HW_LAYER_AUX].edges = aux.all.items / 2;
    builder->tallies[HW_TALLY_REPEATED_AUX_EDGES] = aux.counts.kept - aux.all.items / 2;
    builder->tallies[HW_TALLY_AUX_SELF_LOOPS] = aux.counts.loops;
    builder->tallies[HW_TALLY_LOST_AUX_EDGES] = aux.counts.lost;
    return HW_OK;
}

static hw_status write_links(hw_builder *builder) {
    adjacency forward = plan(builder, HW_SECTION_TARGET_LINKS, HW_RECORD_LINK, HW_ARCS_FORWARD,
                             &builder->counts[HW_LAYER_TARGET].links);
    adjacency backward = plan(builder, HW_SECTION_AUX_LINKS, HW_RECORD_LINK, HW_ARCS_BACKWARD,
                              &builder->counts[HW_LAYER_AUX].links);
    HW_TRY(write_adjacency(&forward, NULL, NULL));
    builder->dataset->shape.links = forward.all.items;
    builder->tallies[HW_TALLY_REPEATED_LINKS] = forward.counts.kept - forward.all.items;
    builder->tallies[HW_TALLY_LOST_LINKS] = forward.counts.lost;
    return write_adjacency(&backward, NULL, NULL);
}

hw_status hw_write_adjacencies(hw_builder *builder) {
    HW_TRY(write_target(builder));
    HW_TRY(write_aux(builder));
    HW_TRY(write_links(builder));
    for (hw_record_kind kind = HW_RECORD_NODE; kind <= HW_RECORD_COPURCHASE; kind++)
        hw_builder_drop_log(builder, kind);
    return HW_OK;
}
