/* A walk leaves a state drawn by its residual, takes one step, and before each further step ends
 * with the chance `restart`. Its length is drawn beforehand, so it has a place of its own for its
 * path, and the paths can be counted in order however the engine took them. */
#include "pagerank/walkers.h"

#include "engine/interleave.h"
#include "walks/kind.h"

#include <math.h>

/* Each walk has a generator for each of these. */
enum { LENGTH_STREAM, START_STREAM, MOVE_STREAM, STREAMS };

/* How many nodes of the paths ahead of the count their states are prefetched. */
enum { PREFETCH_AHEAD = 24 };

static hw_random random_of(const hw_rank_query *query, uint32_t walk, unsigned stream) {
    return hw_random_stream(query->seed, (query->first_walk + walk) * STREAMS + stream);
}

static double unit_of(const hw_rank_query *query, uint32_t walk, unsigned stream) {
    hw_random random = random_of(query, walk, stream);
    return hw_random_unit(&random);
}

void hw_plan_round(hw_rank_query *query) {
    double log_survival = log1p(-query->setting->restart);
    uint32_t count = 0;
    for (uint32_t end = 0; query->steps + end - count < query->wanted_steps; count++) {
        double further = log(1 - unit_of(query, count, LENGTH_STREAM)) / log_survival;
        end += 2 + (further < HW_LONGEST_WALK ? (uint32_t)further : HW_LONGEST_WALK - 1);
        if (end > HW_ROUND_NODES)
            break;
        query->walks[count].end = end;
    }
    query->walk_count = count;
    /* The residuals are laid end to end and cut into equal pieces, with a walk from each. */
    const hw_rank_state *states = query->table.states;
    double piece = query->residual / count, passed = states[0].residual;
    for (uint32_t walk = 0, state = 0; walk < count; walk++) {
        double point = (walk + unit_of(query, walk, START_STREAM)) * piece;
        while (passed <= point && state + 1 < query->pushed_states)
            passed += states[++state].residual;
        query->walks[walk].state = state;
    }
}

static void prefetch_ahead(const hw_rank_query *query, uint32_t first, uint32_t end) {
    for (uint32_t at = first; at < end; at++) {
        uint64_t far = query->paths[(at + 2 * PREFETCH_AHEAD) % HW_ROUND_NODES];
        uint64_t near = query->paths[(at + PREFETCH_AHEAD) % HW_ROUND_NODES];
        hw_rank_table_prefetch_entry(&query->table, hw_score_code(query->setting, far));
        hw_rank_table_prefetch_state(&query->table, hw_score_code(query->setting, near));
    }
}

/* Counts the nodes of a path from `first` up to `end`, and overwrites them. A preview of the walk's
 * first step stands for that visit, unless only walks have met the node. Returns false if the table
 * had no room for one. */
static bool count_walk(hw_rank_query *query, uint32_t first, uint32_t end, bool was_previewed) {
    const hw_rank_setting *setting = query->setting;
    hw_rank_table *table = &query->table;
    uint64_t *paths = query->paths;
    const hw_rank_state *walked_states = table->states + query->pushed_states;
    uint32_t visited_end = first;
    bool is_whole = true;
    for (uint32_t at = first; at < end; at++) {
        if (!hw_is_ranked(setting, paths[at]))
            continue;
        hw_rank_state *state = hw_rank_table_get(table, hw_score_code(setting, paths[at]));
        if (!state)
            is_whole = false;
        else if (!(at == first && was_previewed && state < walked_states) && state->streak++ == 0)
            paths[visited_end++] = (uint64_t)(state - table->states);
    }
    for (uint32_t at = first; at < visited_end; at++) {
        hw_rank_state *state = &table->states[paths[at]];
        state->visits += state->streak;
        state->squares += (float)state->streak * (float)state->streak;
        state->streak = 0;
    }
    return is_whole;
}

void hw_count_round(hw_rank_query *query) {
    bool is_whole = query->whole_steps == query->steps;
    for (uint32_t walk = 0, first = 0; walk < query->walk_count; walk++) {
        /* The visit to the node that a walk leaves was settled by a push. */
        uint32_t end = query->walks[walk].end;
        prefetch_ahead(query, first, end);
        is_whole &= count_walk(query, first + 1, end,
                               query->table.states[query->walks[walk].state].was_previewed);
        query->steps += end - first - 1;
        first = end;
    }
    if (is_whole)
        query->whole_steps = query->steps;
    query->first_walk += query->walk_count;
    query->walk_count = 0;
}

/* ---- The engine's program ---- */

typedef struct walker {
    hw_walk_position position; /* the adapter takes the phase from it, and its coins */
    hw_random random;
    const hw_rank_query *query;
    uint32_t at, end; /* in the query's paths */
} walker;

HW_INLINE hw_move start(void *opaque, void *state, uint64_t number) {
    hw_rank_worker *worker = opaque;
    number += worker->first_of_batch;
    while (number < worker->query_first)
        worker->query_first -= (--worker->query)->walk_count;
    while (number >= worker->query_first + worker->query->walk_count)
        worker->query_first += (worker->query++)->walk_count;
    const hw_rank_query *query = worker->query;
    uint32_t walk = (uint32_t)(number - worker->query_first);
    const hw_rank_state *from = &query->table.states[query->walks[walk].state];
    *(walker *)state = (walker){
        .position = {(uint32_t)(query->seed + query->first_walk + walk), hw_state_phase(from)},
        .random = random_of(query, walk, MOVE_STREAM),
        .query = query,
        .at = walk ? query->walks[walk - 1].end : 0,
        .end = query->walks[walk].end};
    const hw_cycle_step *first = &worker->common.cycle->steps[hw_state_phase(from)];
    return hw_go(first->view, hw_state_node(from) - first->first_number);
}

HW_INLINE hw_move step(void *opaque, void *state, uint64_t node, const uint64_t *properties) {
    const hw_rank_worker *worker = opaque;
    walker *self = state;
    const hw_rank_query *query = self->query;
    query->paths[self->at++] = node;
    if (self->at == self->end)
        return hw_stop();
    unsigned to = self->at + 1 == self->end ? HW_NODE_VIEW : HW_ROW_VIEW;
    uint64_t degree = hw_row_length(properties[0]);
    if (HW_UNLIKELY(degree == 0)) {
        uint32_t phases = worker->common.cycle->length;
        self->position.step += phases - self->position.step % phases;
        return hw_go(to, query->starts[hw_random_below(&self->random, query->start_count)]);
    }
    self->position.step++;
    return hw_follow_uniform(HW_ROW_VIEW, 0, node, hw_random_below(&self->random, degree), to);
}

static hw_status interleave(hw_resident_worker *resident, void *worker) {
    return hw_interleave(resident, worker, sizeof(walker), start, step, true);
}

static const hw_program unweighted = {sizeof(walker), start, step, interleave};
static const hw_walk_kind kind = {.program = &unweighted};

hw_program hw_rank_program(const hw_walk_cycle *cycle) {
    return cycle->length == 1 && !cycle->is_weighted ? *kind.program : hw_adapted_program(&kind);
}

hw_status hw_take_rounds(hw_engine *engine, hw_rank_query *queries, size_t count,
                         hw_rank_worker *workers, unsigned worker_count) {
    const hw_rank_setting *setting = queries->setting;
    hw_program program = hw_rank_program(&setting->cycle);
    hw_walk_context common = {.hashed_seed = hw_mix(setting->dataset->context->seed),
                              .kind = &kind,
                              .cycle = &setting->cycle};
    uint64_t walks = 0, batch = hw_engine_batch(engine);
    for (size_t i = 0; i < count; i++)
        walks += queries[i].walk_count;
    for (uint64_t first = 0; first < walks; first += batch) {
        for (unsigned i = 0; i < worker_count; i++) {
            common.drawer = workers[i].common.drawer;
            workers[i] =
                (hw_rank_worker){.common = common, .query = queries, .first_of_batch = first};
        }
        HW_TRY(hw_engine_run(engine, &program, hw_min(batch, walks - first), workers,
                             sizeof *workers));
    }
    return HW_OK;
}
