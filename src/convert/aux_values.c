/* Puts the values logged for auxiliary nodes, their places and weights, in node order. That is done
 * in memory, one window (a range of nodes that fits) at a time. Also writes the index of places by
 * zoom code, with which a sampler finds the venues in a part of the map. */
#include "convert/steps.h"

#include "base/memory.h"

typedef struct value_window {
    hw_builder *builder;
    uint64_t first, size;
    uint64_t *values; /* for each of `size` nodes from `first` on: a weight, or two coordinates */
} value_window;

/* Adding zero makes -0 into 0, so that how a zero was written leaves no trace. */
static uint64_t canonical(uint64_t bits) {
    return hw_real_bits(hw_bits_real(bits) + 0.0);
}

static hw_status keep_first_place(void *shared, const uint64_t *const *groups, size_t count) {
    const value_window *window = shared;
    for (size_t i = 0; i < count; i++) {
        if (groups[0][i] - window->first >= window->size)
            continue;
        uint64_t *place = window->values + 2 * (groups[0][i] - window->first);
        uint64_t given[2] = {canonical(groups[1][i]), canonical(groups[2][i])};
        if (place[0] == HW_NAN_BITS)
            memcpy(place, given, sizeof given);
        window->builder->dropped[HW_DROP_OTHER_PLACES] += memcmp(place, given, sizeof given) != 0;
    }
    return HW_OK;
}

/* Positive reals order as their bits do, all below HW_NAN_BITS. */
static hw_status keep_least_weight(void *shared, const uint64_t *const *groups, size_t count) {
    const value_window *window = shared;
    for (size_t i = 0; i < count; i++) {
        uint64_t at = groups[0][i] - window->first;
        if (at < window->size)
            window->values[at] = hw_min(window->values[at], groups[1][i]);
    }
    return HW_OK;
}

static hw_status count_other_weights(void *shared, const uint64_t *const *groups, size_t count) {
    const value_window *window = shared;
    for (size_t i = 0; i < count; i++) {
        uint64_t at = groups[0][i] - window->first;
        if (at < window->size && window->values[at] != groups[1][i])
            window->builder->dropped[HW_DROP_OTHER_WEIGHTS]++;
    }
    return HW_OK;
}

static hw_status fill_window(value_window *window, hw_record_kind kind) {
    const hw_column *log = window->builder->log.columns[kind];
    for (size_t i = 0; i < window->size * (hw_record_width(kind) - 1); i++)
        window->values[i] = HW_NAN_BITS;
    if (kind == HW_RECORD_PLACE)
        return hw_columns_visit(log, 3, keep_first_place, window);
    HW_TRY(hw_columns_visit(log, 2, keep_least_weight, window));
    HW_TRY(hw_columns_visit(log, 2, count_other_weights, window));
    for (size_t i = 0; i < window->size; i++)
        window->values[i] = window->values[i] == HW_NAN_BITS ? hw_real_bits(1) : window->values[i];
    return HW_OK;
}

/* Fills a column for each field of the record but its id, with a value for every auxiliary node. */
static hw_status order_by_node(hw_builder *builder, hw_record_kind kind, hw_column *columns) {
    unsigned width = hw_record_width(kind) - 1;
    uint64_t nodes = hw_builder_nodes(builder, HW_LAYER_AUX);
    size_t max_size =
        hw_min(nodes, hw_builder_step_memory(builder, 0) / (width * sizeof(uint64_t)));
    value_window window = {
        builder, .values = hw_alloc(builder->context, max_size, width * sizeof(uint64_t))};
    hw_status status = window.values ? HW_OK : HW_ERROR_MEMORY;
    for (; status == HW_OK && window.first < nodes; window.first += window.size) {
        window.size = hw_min(max_size, nodes - window.first);
        status = fill_window(&window, kind);
        for (unsigned i = 0; status == HW_OK && i < width; i++)
            status = hw_column_add(&columns[i], window.values + i, width, window.size);
    }
    hw_free(builder->context, window.values);
    hw_record_log_drop(&builder->log, kind);
    return status;
}

/* Halves the region HW_ZOOM_BITS times, and returns a bit for each: 1 if the point is in the upper
 * half, which includes the middle. The longer side is halved, and the latitude on a tie. */
static uint64_t zoom_code(const double region[4], double latitude, double longitude) {
    const double point[2] = {latitude, longitude};
    double low[2] = {region[0], region[1]};
    double side[2] = {region[2] - region[0], region[3] - region[1]};
    uint64_t code = 0;
    for (unsigned bit = 0; bit < HW_ZOOM_BITS; bit++) {
        unsigned axis = side[1] > side[0];
        side[axis] /= 2;
        double middle = low[axis] + side[axis];
        bool upper = point[axis] >= middle;
        low[axis] = upper ? middle : low[axis];
        code = 2 * code + upper;
    }
    return code;
}

typedef struct place_index {
    hw_builder *builder;
    hw_sorter *by_code;
    uint64_t node;
    hw_column places[2]; /* latitudes and longitudes, by node */
    hw_column order[2];  /* zoom codes and their nodes, sorted */
} place_index;

static hw_status sort_venues(void *shared, const uint64_t *const *groups, size_t count) {
    place_index *self = shared;
    for (size_t i = 0; i < count; i++, self->node++) {
        if (groups[0][i] == HW_NAN_BITS)
            continue;
        uint64_t code = zoom_code(self->builder->dataset->shape.region, hw_bits_real(groups[0][i]),
                                  hw_bits_real(groups[1][i]));
        HW_TRY(hw_sorter_add(self->by_code, &(hw_pair){code, self->node}, 1));
    }
    return HW_OK;
}

static hw_status keep_order(void *shared, const hw_pair *pairs, size_t count) {
    place_index *self = shared;
    for (unsigned i = 0; i < 2; i++)
        HW_TRY(hw_column_add(&self->order[i], (const uint64_t *)pairs + i, 2, count));
    return HW_OK;
}

static hw_status write_places(place_index *self) {
    hw_builder *builder = self->builder;
    hw_pair bounds = {UINT64_C(1) << HW_ZOOM_BITS, hw_builder_nodes(builder, HW_LAYER_AUX)};
    HW_TRY(order_by_node(builder, HW_RECORD_PLACE, self->places));
    HW_TRY(hw_builder_sorter(builder, bounds, bounds.minor, hw_builder_step_memory(builder, 1),
                             &self->by_code));
    HW_TRY(hw_columns_visit(self->places, 2, sort_venues, self));
    HW_TRY(hw_sorter_drain(self->by_code, keep_order, self));
    const hw_section_spec specs[] = {
        {.name = HW_SECTION_LATITUDE},
        {.name = HW_SECTION_LONGITUDE},
        {.name = HW_SECTION_ZOOM_CODE, .bound = bounds.major, .ascending = true},
        {.name = HW_SECTION_ZOOM_VENUE, .bound = bounds.minor}};
    for (unsigned i = 0; i < 4; i++)
        HW_TRY(hw_builder_write_cells(builder, specs[i],
                                      i < 2 ? &self->places[i] : &self->order[i - 2]));
    return HW_OK;
}

hw_status hw_write_aux_values(hw_builder *builder) {
    if (hw_builder_nodes(builder, HW_LAYER_AUX) == 0)
        return HW_OK;
    if (builder->log.counts[HW_RECORD_WEIGHT] > 0)
        HW_TRY(order_by_node(builder, HW_RECORD_WEIGHT, &builder->weights));
    if (builder->log.counts[HW_RECORD_PLACE] == 0)
        return HW_OK;
    hw_column empty = hw_column_empty(&builder->spill_file);
    place_index self = {builder, .places = {empty, empty}, .order = {empty, empty}};
    hw_status status = write_places(&self);
    hw_sorter_free(self.by_code);
    for (unsigned i = 0; i < 2; i++) {
        hw_column_clear(&self.places[i]);
        hw_column_clear(&self.order[i]);
    }
    return status;
}
