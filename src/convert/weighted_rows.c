/* Joins repeated arcs and writes the sections of weights. The sorter brings the repeats of an arc
 * together with the least weight first, so even a sum of doubles does not depend on the order of
 * the input, the memory or the threads. */
#include "convert/arcs.h"

#include "base/memory.h"
#include "base/number.h"
#include "store/edge_weights.h"

#include <stdio.h>

typedef struct weight_writer {
    hw_builder *builder;
    const hw_edge_input *input;
    hw_layer layer;
    hw_repeats repeats;
    hw_pair_consumer consume;
    void *consumer_state;
    hw_section_writer *all, *out; /* `out` only if directed */
    hw_weight_totals totals;

    /* The distinct arcs not yet written. Repeats of the last may still come. */
    size_t count;
    uint64_t last_key;
    hw_pair arcs[HW_GROUP + 1];
    uint64_t codes[HW_GROUP + 1];
} weight_writer;

typedef struct edge_name {
    char text[512];
} edge_name;

/* Names an arc by its ids, as in: the edge between "a" and "b". */
static hw_status name_edge(const weight_writer *self, hw_pair arc, edge_name *name) {
    bool directed = self->input->rule == HW_ARCS_DIRECTED;
    bool reversed = directed && arc.minor % 2 == 1;
    uint64_t ends[2];
    ends[reversed] = arc.major;
    ends[!reversed] = arc.minor >> directed;
    char ids[2][200];
    for (unsigned side = 0; side < 2; side++) {
        hw_layer layer = self->layer == HW_LAYER_LINKS ? (hw_layer)side : self->layer;
        hw_id_list_reader reader =
            hw_id_list_reader_open(&self->builder->log.id_map.spaces[layer].ids);
        hw_id id = {.text = ""};
        hw_status status = hw_id_list_seek(&reader, ends[side], &id);
        (void)snprintf(ids[side], sizeof ids[side], "%.*s", (int)hw_id_length(id), id.text);
        hw_id_list_reader_close(&reader);
        HW_TRY(status);
    }
    static const char *const kinds[] = {"edge", "aux edge", "link"};
    bool ordered = directed || self->layer == HW_LAYER_LINKS;
    (void)snprintf(name->text, sizeof name->text, "the %s %s \"%s\" %s \"%s\"", kinds[self->layer],
                   ordered ? "from" : "between", ids[0], ordered ? "to" : "and", ids[1]);
    return HW_OK;
}

static hw_status refuse_repeat(const weight_writer *self, hw_pair arc, uint64_t one,
                               uint64_t other) {
    edge_name name;
    HW_TRY(name_edge(self, arc, &name));
    hw_weight_scale scale = self->input->coding.scale;
    bool may_be_directed = self->layer == HW_LAYER_TARGET && self->input->rule == HW_ARCS_BOTH;
    return hw_fail(self->builder->context, HW_ERROR_INPUT,
                   "%s is repeated with different weights, %s and %s; join them with --repeats "
                   "sum, max or min%s",
                   name.text, hw_real(hw_code_value(scale, one), 0).text,
                   hw_real(hw_code_value(scale, other), 0).text,
                   may_be_directed ? ", or add --directed if they are those of two directions"
                                   : "");
}

/* Adds `code` to `*sum`. The coding leaves room for any sum of decimals. */
static hw_status add_code(const weight_writer *self, hw_pair arc, uint64_t *sum, uint64_t code) {
    if (self->input->coding.scale.is_decimal) {
        *sum += code;
        return HW_OK;
    }
    *sum = hw_real_bits(hw_bits_real(*sum) + hw_bits_real(code));
    if (isfinite(hw_bits_real(*sum)))
        return HW_OK;
    edge_name name;
    HW_TRY(name_edge(self, arc, &name));
    return hw_fail(self->builder->context, HW_ERROR_INPUT,
                   "the weights of %s add up to more than a double can hold; scale them down",
                   name.text);
}

/* Joins a repeat to the last arc. Its code is no less than those before it. */
static hw_status join_repeat(weight_writer *self, uint64_t code) {
    hw_pair arc = self->arcs[self->count - 1];
    uint64_t *joined = &self->codes[self->count - 1];
    if (self->repeats == HW_REPEATS_SUM)
        return add_code(self, arc, joined, code);
    if (self->repeats == HW_REPEATS_AGREE && code != *joined)
        return refuse_repeat(self, arc, *joined, code);
    if (self->repeats == HW_REPEATS_MAX)
        *joined = code;
    return HW_OK;
}

/* Takes each edge once: an undirected one from its lower end, and an arc from where it starts. */
static void add_to_totals(weight_writer *self) {
    const hw_arc_rule rule = self->input->rule;
    const hw_weight_scale scale = self->input->coding.scale;
    const unsigned directed = rule == HW_ARCS_DIRECTED;
    hw_weight_totals totals = self->totals;
    for (size_t i = 0; i < self->count && rule != HW_ARCS_BACKWARD; i++) {
        hw_pair arc = self->arcs[i];
        if (rule == HW_ARCS_BOTH ? arc.major < arc.minor : (arc.minor & directed) == 0)
            hw_weight_totals_add(&totals, arc.major, arc.minor >> directed,
                                 hw_code_value(scale, self->codes[i]));
    }
    self->totals = totals;
}

/* Writes the arcs from `first` to `end`, which share a row. Where direction is ignored, two
 * opposite arcs weigh their sum. */
static hw_status write_directed_row(weight_writer *self, size_t first, size_t end) {
    uint64_t all[HW_GROUP + 1], out[HW_GROUP + 1];
    size_t distinct = 0, outgoing = 0;
    for (size_t i = first; i < end; i++) {
        out[outgoing] = self->codes[i];
        outgoing += self->arcs[i].minor % 2 == 0;
        if (i > first && self->arcs[i].minor / 2 == self->arcs[i - 1].minor / 2)
            HW_TRY(add_code(self, self->arcs[i - 1], &all[distinct - 1], self->codes[i]));
        else
            all[distinct++] = self->codes[i];
    }
    HW_TRY(hw_section_add_items(self->all, self->arcs[first].major, all, distinct));
    return hw_section_add_items(self->out, self->arcs[first].major, out, outgoing);
}

static hw_status write_held_arcs(weight_writer *self) {
    add_to_totals(self);
    for (size_t first = 0, end = 0; first < self->count; first = end) {
        uint64_t row = self->arcs[first].major;
        while (end < self->count && self->arcs[end].major == row)
            end++;
        HW_TRY(self->out ? write_directed_row(self, first, end)
                         : hw_section_add_items(self->all, row, self->codes + first, end - first));
    }
    size_t count = self->count;
    self->count = 0;
    return self->consume(self->consumer_state, self->arcs, count);
}

static inline void hold(weight_writer *self, size_t at, hw_pair pair, unsigned shift) {
    self->arcs[at] = (hw_pair){pair.major >> shift, pair.major & ((UINT64_C(1) << shift) - 1)};
    self->codes[at] = pair.minor;
}

/* Holds the pairs from `next` on, until one is a repeat or the group is full. Returns its index. */
static size_t hold_distinct(weight_writer *self, const hw_pair *pairs, size_t next, size_t count) {
    const unsigned shift = self->input->row_shift;
    size_t held = self->count;
    uint64_t last = self->last_key;
    for (; next < count && held < HW_GROUP && pairs[next].major != last; next++) {
        last = pairs[next].major;
        hold(self, held++, pairs[next], shift);
    }
    self->count = held;
    self->last_key = last;
    return next;
}

static hw_status take_arcs(void *shared, const hw_pair *pairs, size_t count) {
    weight_writer *self = shared;
    const unsigned shift = self->input->row_shift;
    const unsigned directed = self->out != NULL;
    for (size_t i = hold_distinct(self, pairs, 0, count); i < count;
         i = hold_distinct(self, pairs, i + 1, count)) {
        uint64_t key = pairs[i].major;
        if (key == self->last_key) {
            HW_TRY(join_repeat(self, pairs[i].minor));
            continue;
        }
        /* Two opposite arcs are written together. */
        if (key >> directed != self->last_key >> directed)
            HW_TRY(write_held_arcs(self));
        self->last_key = key;
        hold(self, self->count++, pairs[i], shift);
    }
    return HW_OK;
}

static hw_status open_section(const weight_writer *self, hw_adjacency adjacency, uint64_t bound,
                              hw_section_writer **writer) {
    char name[64];
    (void)snprintf(name, sizeof name, "%s" HW_SUFFIX_WEIGHTS, hw_adjacency_name(adjacency));
    hw_section_spec spec = {
        name, HW_ROWS, self->input->nodes[self->input->rule == HW_ARCS_BACKWARD], .bound = bound};
    return hw_section_open(self->builder->dataset, &spec, writer);
}

static hw_status drain(weight_writer *self, hw_adjacency adjacency, hw_sorter *sorter) {
    const hw_weight_coding *coding = &self->input->coding;
    uint64_t bound = coding->joined_bound;
    if (self->input->rule == HW_ARCS_DIRECTED) {
        HW_TRY(open_section(self, HW_ADJACENCY_OUT, bound, &self->out));
        bound *= self->repeats == HW_REPEATS_SUM ? 1 : 2;
    }
    HW_TRY(open_section(self, adjacency, bound, &self->all));
    HW_TRY(hw_sorter_drain(sorter, take_arcs, self));
    HW_TRY(write_held_arcs(self));
    if (self->input->rule != HW_ARCS_BACKWARD)
        self->builder->dataset->shape.edge_weights[self->layer] =
            hw_weight_shape_of(&self->totals, coding->scale);
    return HW_OK;
}

hw_status hw_drain_weighted_arcs(hw_builder *builder, hw_adjacency adjacency,
                                 const hw_edge_input *input, hw_sorter *sorter,
                                 hw_pair_consumer consume, void *self) {
    weight_writer *writer = hw_alloc(builder->context, 1, sizeof *writer);
    if (!writer)
        return HW_ERROR_MEMORY;
    writer->builder = builder;
    writer->input = input;
    writer->layer = hw_layer_of(adjacency);
    writer->repeats = hw_builder_repeats(builder, writer->layer);
    writer->last_key = UINT64_MAX; /* which is past the sorter's bound */
    writer->consume = consume;
    writer->consumer_state = self;
    hw_status status = drain(writer, adjacency, sorter);
    status = hw_section_close(writer->out, hw_section_close(writer->all, status));
    hw_free(builder->context, writer);
    return status;
}
