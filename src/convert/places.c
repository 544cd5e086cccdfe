/* The values logged for auxiliary nodes: coordinates, with their order on the map, and weights.
 * Each is placed by node in memory, for as many nodes at a time as fit. */
#include "convert/builder.h"

#include "base/memory.h"

/* A NaN, as bits, so that it is the same on every machine. */
#define NO_VALUE UINT64_C(0x7ff8000000000000)

typedef struct window {
    hw_builder *builder;
    uint64_t first, size;
    uint64_t *values; /* node after node */
} window;

/* Adding zero makes -0 into 0, so that how a zero was written leaves no trace. */
static uint64_t canonical(uint64_t bits) {
    return hw_real_bits(hw_bits_real(bits) + 0.0);
}

static hw_status keep_first_place(void *shared, const uint64_t *const *blocks, size_t count) {
    const window *view = shared;
    for (size_t i = 0; i < count; i++) {
        if (blocks[0][i] - view->first >= view->size)
            continue;
        uint64_t *place = view->values + 2 * (blocks[0][i] - view->first);
        uint64_t given[2] = {canonical(blocks[1][i]), canonical(blocks[2][i])};
        if (place[0] == NO_VALUE)
            memcpy(place, given, sizeof given);
        view->builder->tallies[HW_TALLY_OTHER_PLACES] += memcmp(place, given, sizeof given) != 0;
    }
    return HW_OK;
}

/* Positive reals order as their bits do, all below NO_VALUE. */
static hw_status keep_least_weight(void *shared, const uint64_t *const *blocks, size_t count) {
    const window *view = shared;
    for (size_t i = 0; i < count; i++) {
        uint64_t at = blocks[0][i] - view->first;
        if (at < view->size)
            view->values[at] = hw_min(view->values[at], blocks[1][i]);
    }
    return HW_OK;
}

static hw_status count_other_weights(void *shared, const uint64_t *const *blocks, size_t count) {
    const window *view = shared;
    for (size_t i = 0; i < count; i++) {
        uint64_t at = blocks[0][i] - view->first;
        if (at < view->size && view->values[at] != blocks[1][i])
            view->builder->tallies[HW_TALLY_OTHER_WEIGHTS]++;
    }
    return HW_OK;
}

static hw_status fill_window(window *view, hw_record_kind kind) {
    const hw_column *log = view->builder->log[kind];
    for (size_t i = 0; i < view->size * (hw_record_width(kind) - 1); i++)
        view->values[i] = NO_VALUE;
    if (kind == HW_RECORD_PLACE)
        return hw_columns_visit(log, 3, keep_first_place, view);
    HW_TRY(hw_columns_visit(log, 2, keep_least_weight, view));
    HW_TRY(hw_columns_visit(log, 2, count_other_weights, view));
    for (size_t i = 0; i < view->size; i++)
        view->values[i] = view->values[i] == NO_VALUE ? hw_real_bits(1) : view->values[i];
    return HW_OK;
}

/* Fills a column for each of the kind's values. */
static hw_status order_by_node(hw_builder *builder, hw_record_kind kind, hw_column *columns) {
    unsigned width = hw_record_width(kind) - 1;
    uint64_t nodes = hw_builder_nodes(builder, HW_LAYER_AUX);
    size_t most = hw_min(nodes, hw_builder_spare(builder, 0) / (width * sizeof(uint64_t)));
    window view = {builder, .values = hw_alloc(builder->context, most, width * sizeof(uint64_t))};
    hw_status status = view.values ? HW_OK : HW_ERROR_MEMORY;
    for (; status == HW_OK && view.first < nodes; view.first += view.size) {
        view.size = hw_min(most, nodes - view.first);
        status = fill_window(&view, kind);
        for (unsigned i = 0; status == HW_OK && i < width; i++)
            status = hw_column_add(&columns[i], view.values + i, width, view.size);
    }
    hw_free(builder->context, view.values);
    hw_builder_drop_log(builder, kind);
    return status;
}

/* The longer side is halved, the latitude on a tie, and the upper half holds the middle. */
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

typedef struct map {
    hw_builder *builder;
    hw_sorter *by_code;
    uint64_t node;
    hw_column places[2], order[2];
} map;

static hw_status sort_venues(void *shared, const uint64_t *const *blocks, size_t count) {
    map *self = shared;
    for (size_t i = 0; i < count; i++, self->node++) {
        if (blocks[0][i] == NO_VALUE)
            continue;
        uint64_t code = zoom_code(self->builder->dataset->shape.region, hw_bits_real(blocks[0][i]),
                                  hw_bits_real(blocks[1][i]));
        HW_TRY(hw_sorter_add(self->by_code, &(hw_pair){code, self->node}, 1));
    }
    return HW_OK;
}

static hw_status keep_order(void *shared, const hw_pair *pairs, size_t count) {
    map *self = shared;
    for (unsigned i = 0; i < 2; i++)
        HW_TRY(hw_column_add(&self->order[i], (const uint64_t *)pairs + i, 2, count));
    return HW_OK;
}

static hw_status write_map(map *self) {
    hw_builder *builder = self->builder;
    hw_pair bounds = {UINT64_C(1) << HW_ZOOM_BITS, hw_builder_nodes(builder, HW_LAYER_AUX)};
    HW_TRY(order_by_node(builder, HW_RECORD_PLACE, self->places));
    HW_TRY(hw_builder_sorter(builder, bounds, bounds.minor, hw_builder_spare(builder, 1),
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

hw_status hw_write_places(hw_builder *builder) {
    if (hw_builder_nodes(builder, HW_LAYER_AUX) == 0)
        return HW_OK;
    if (builder->records[HW_RECORD_WEIGHT] > 0)
        HW_TRY(order_by_node(builder, HW_RECORD_WEIGHT, &builder->weights));
    if (builder->records[HW_RECORD_PLACE] == 0)
        return HW_OK;
    hw_column empty = hw_column_on(&builder->deck);
    map self = {builder, .places = {empty, empty}, .order = {empty, empty}};
    hw_status status = write_map(&self);
    hw_sorter_free(self.by_code);
    for (unsigned i = 0; i < 2; i++) {
        hw_column_clear(&self.places[i]);
        hw_column_clear(&self.order[i]);
    }
    return status;
}
