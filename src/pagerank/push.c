/* The exact stages of a query: pushes and previews, which send residuals along rows.
 *
 * Mass that meets a dead end would go back to the starts, and then spread as the whole unit does.
 * That only scales every score. So it is dropped here, and scores are divided by what remains. */
#include "pagerank/query.h"

#include "engine/interleave.h"
#include "store/edge_weights.h"

#include <math.h>

enum { BUFFER_ITEMS = 256 };

/* A row is taken to cost at least as much as a row of the mean length, within these bounds. So few
 * rows are looked up only to be found too long. */
#define LEAST_COST 4
#define MOST_LEAST_COST 64

/* A row, and the `count` of its items that were read last. */
typedef struct row {
    const hw_rank_setting *setting;
    hw_reader *reader;
    double least_costs[HW_MAX_CYCLE]; /* by phase */
    const hw_cycle_step *step;
    uint64_t node, length;
    size_t count;
    uint64_t neighbours[BUFFER_ITEMS];
    double weights[BUFFER_ITEMS]; /* of a weighted step */
} row;

static hw_status read_resident(row *self, uint64_t first, size_t most) {
    const hw_resident_graph *graph = self->setting->graph;
    const hw_row_accessor *rows = &graph->accessors[self->step->view][0];
    uint64_t property = rows->properties[self->node * rows->stride], bit;
    self->length = hw_row_length(property);
    self->count = hw_min(self->length - first, most);
    for (size_t i = 0; i < self->count; i++)
        if (!hw_find_item(rows, property, first + i, &bit) ||
            (self->neighbours[i] = hw_item_at(rows, bit)) >= rows->bound)
            return hw_fail_bad_node(graph->plan);
    return HW_OK;
}

/* Sets the length, and reads up to `most` items from position `first`. */
static hw_status read_items(row *self, uint64_t first, size_t most) {
    hw_dataset *dataset = self->setting->dataset;
    const hw_cycle_step *step = self->step;
    const hw_section *rows = hw_dataset_adjacency(dataset, step->adjacency);
    /* For a weighted step the engine holds the alias table, whose shares are rounded. */
    if (rows && self->setting->graph && !step->is_weighted)
        return read_resident(self, first, most);
    HW_TRY(hw_reader_items(self->reader, rows, self->node, first, self->neighbours, most,
                           &self->length));
    self->count = hw_min(self->length - first, most);
    return step->is_weighted && self->count > 0
               ? hw_read_weights(dataset, self->reader, step->adjacency, self->node, first,
                                 self->weights, self->count)
               : HW_OK;
}

/* Sets the largest weight, and the sum of the weights divided by it, which cannot overflow. */
static hw_status sum_weights(row *self, double *largest, double *sum) {
    *largest = *sum = 0;
    for (uint64_t first = 0; first < self->length; first += self->count) {
        HW_TRY(read_items(self, first, BUFFER_ITEMS));
        for (size_t i = 0; i < self->count; i++) {
            double weight = self->weights[i];
            if (weight > *largest) {
                *sum *= *largest / weight;
                *largest = weight;
            }
            *sum += weight > 0 ? weight / *largest : 0;
        }
    }
    return HW_OK;
}

/* The table must have room for two more states, or hold them already. */
static inline void arrive(hw_rank_query *query, uint64_t node, uint32_t phase, double mass) {
    const hw_rank_setting *setting = query->setting;
    hw_rank_state *state = hw_rank_table_get(&query->table, hw_state_code(node, phase));
    state->residual += (1 - setting->restart) * mass;
    if (!hw_is_ranked(setting, node))
        return;
    if (state->code != hw_score_code(setting, node))
        state = hw_rank_table_get(&query->table, hw_score_code(setting, node));
    state->settled += setting->restart * mass;
}

void hw_push_begin(hw_rank_query *query) {
    for (size_t i = 0; i < query->start_count; i++)
        arrive(query, query->starts[i], 0, 1 / (double)query->start_count);
    query->settled = query->setting->restart;
    query->threshold = 1;
}

static inline void preview(hw_rank_query *query, uint64_t node, double mass) {
    const hw_rank_setting *setting = query->setting;
    hw_rank_state *state = hw_is_ranked(setting, node)
                               ? hw_rank_table_find(&query->table, hw_score_code(setting, node))
                               : NULL;
    if (state)
        state->previewed += setting->restart * mass;
}

/* Shares `mass` among the neighbours in the open row. Sets `*moves` to false at a dead end. */
HW_INLINE hw_status spread(hw_rank_query *query, row *from, double mass, bool previews,
                           bool *moves) {
    const hw_walk_cycle *cycle = &query->setting->cycle;
    uint32_t phase = (uint32_t)(from->step + 1 - cycle->steps);
    phase = phase == cycle->length ? 0 : phase;
    uint64_t first_number = cycle->steps[phase].first_number;
    bool is_weighted = from->step->is_weighted;
    double largest = 1, sum = (double)from->length;
    if (is_weighted)
        HW_TRY(sum_weights(from, &largest, &sum));
    *moves = sum > 0;
    for (uint64_t first = 0; sum > 0 && first < from->length; first += from->count) {
        HW_TRY(read_items(from, first, BUFFER_ITEMS));
        for (size_t i = 0; i < from->count; i++)
            hw_rank_table_prefetch_entry(&query->table,
                                         hw_state_code(first_number + from->neighbours[i], phase));
        for (size_t i = 0; i < from->count; i++) {
            double share = is_weighted ? from->weights[i] / largest * (mass / sum) : mass / sum;
            if (previews)
                preview(query, first_number + from->neighbours[i], share);
            else if (!is_weighted || from->weights[i] > 0)
                arrive(query, first_number + from->neighbours[i], phase, share);
        }
    }
    return hw_check(query->table.context);
}

/* Whether the state's residual repays its row, as far as the row's length is known. */
static bool repays(const row *from, const hw_rank_state *state, double threshold) {
    double least = from->least_costs[hw_state_phase(state)];
    return state->residual >= threshold * (state->length > least ? state->length : least);
}

/* Whether the table can take what pushing the state would add, at the worst. */
static bool has_room(const hw_rank_query *query, const hw_rank_state *state, uint64_t length) {
    uint64_t added = query->setting->cycle.length > 1 ? 2 * length : length;
    return state->was_pushed || query->table.count + added <= query->most_pushed;
}

static void init_row(row *self, const hw_rank_setting *setting, hw_reader *reader) {
    *self = (row){.setting = setting, .reader = reader};
    for (uint32_t i = 0; i < setting->cycle.length; i++) {
        const hw_section *rows =
            hw_dataset_adjacency(setting->dataset, setting->cycle.steps[i].adjacency);
        double mean = rows ? (double)rows->items / (double)rows->rows : 0;
        self->least_costs[i] = fmin(fmax(mean, LEAST_COST), MOST_LEAST_COST);
    }
}

/* Turns to the state's row, and notes its length. */
static hw_status open_row(row *self, hw_rank_state *state) {
    self->step = &self->setting->cycle.steps[hw_state_phase(state)];
    self->node = hw_state_node(state) - self->step->first_number;
    HW_TRY(read_items(self, 0, 0));
    state->length = (float)self->length;
    return HW_OK;
}

/* Goes once through the table, and through the states that this adds. */
static hw_status push_pass(hw_rank_query *query, row *from) {
    for (size_t i = 0; i < query->table.count; i++) {
        hw_rank_state *state = &query->table.states[i];
        if (!repays(from, state, query->threshold) ||
            !has_room(query, state, (uint64_t)state->length + LEAST_COST))
            continue;
        HW_TRY(open_row(from, state));
        if (!repays(from, state, query->threshold) || !has_room(query, state, from->length))
            continue;
        double mass = state->residual;
        bool moves;
        state->residual = 0;
        state->was_pushed = true;
        HW_TRY(spread(query, from, mass, false, &moves));
        query->settled += moves ? query->setting->restart * mass : 0;
        query->push_work += from->length + LEAST_COST;
    }
    return HW_OK;
}

hw_status hw_push(hw_rank_query *query, hw_reader *reader, double threshold, uint64_t most_work) {
    row from;
    init_row(&from, query->setting, reader);
    for (bool goes_on = true; goes_on && query->push_work < most_work;) {
        uint64_t before = query->push_work;
        query->threshold = fmax(query->threshold / 2, threshold);
        HW_TRY(push_pass(query, &from));
        goes_on = query->push_work > before || query->threshold > threshold;
        query->push_work += query->table.count / 8;
    }
    query->pushed_states = query->table.count;
    query->residual = 0;
    query->is_closed = true;
    for (size_t i = 0; i < query->table.count; i++) {
        const hw_rank_state *state = &query->table.states[i];
        query->residual += state->residual;
        query->is_closed &= state->was_pushed || state->residual == 0;
    }
    return HW_OK;
}

hw_status hw_preview(hw_rank_query *query, hw_reader *reader, double threshold) {
    row from;
    init_row(&from, query->setting, reader);
    for (size_t i = 0; i < query->table.count; i++) {
        hw_rank_state *state = &query->table.states[i];
        bool moves = false;
        state->was_previewed = false;
        if (!repays(&from, state, threshold))
            continue;
        HW_TRY(open_row(&from, state));
        if (repays(&from, state, threshold))
            HW_TRY(spread(query, &from, state->residual, true, &moves));
        state->was_previewed = moves;
    }
    return HW_OK;
}
