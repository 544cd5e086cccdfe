/* Personalised PageRank by pushes and walks, as in FORA (Wang, Yang, Xiao, Wei and Yang, 2017).
 *
 * A unit of mass is put on the starts. Wherever mass arrives, the share `restart` of it settles as
 * score, and the rest is that node's residual. To push a node is to send its residual on to its
 * neighbours (Andersen, Chung and Lang, 2006). Pushes are exact, but each reaches more nodes with
 * less mass. So the residual that they leave is spread by random walks, whose visits add to the
 * scores. Only that part of a score is uncertain. Much of it comes from the first step of a walk,
 * so that step is worked out exactly too where the row is short enough, though only for the nodes
 * that the pushes have met. That is a preview.
 *
 * The work goes in levels. Each has an effort, which sets both how far the pushes go and how many
 * steps the walks take. If the intervals of the top are then a little too wide, more walks are
 * added. If they are far too wide, the visits are dropped, and the next level goes on pushing with
 * more effort.
 *
 * Every limit here follows from the graph and the options, and never from the memory. One thread at
 * a time does a query's sums, in a fixed order. So its rows are always the same. */
#include "pagerank/query.h"

#include "base/memory.h"
#include "pagerank/walkers.h"

#include <math.h>
#include <stdlib.h>

/* A table has room for this many states, or for so many for each row if that is more. The first
 * fits the least budget beside a compressed output. */
enum { LEAST_STATES = 200000, STATES_FOR_A_ROW = 200 };

/* The bounds on a query's work: the steps of a level, the items pushed, and the effort. */
#define MOST_STEPS 0x1p25
#define MOST_PUSH_WORK 0x1p27
#define MOST_EFFORT 0x1p80

/* Each level has from 2 to 64 times the effort of the one before. A new level, and an addition to
 * a level's walks, aim beyond what seems to be needed by these margins, so that few fall short. */
#define LEVEL_MARGIN 1.5
#define WALK_MARGIN 1.1
#define LEAST_GROWTH 2
#define MOST_GROWTH 64
#define USUAL_GROWTH 16 /* over all levels */

/* A node is pushed, or else previewed, if its residual would cost this many steps for each item of
 * its row. */
#define STEPS_FOR_A_PUSH 0.5
#define STEPS_FOR_A_PREVIEW 0.0625
/* The items that may have been pushed, for each unit of effort. Only a tiny restart needs more. */
#define PUSH_WORK_FOR_EFFORT 16

/* The fewest walks from which a level is judged. */
enum { LEAST_WALKS = 64 };

static uint64_t capacity_for(const hw_rank_setting *setting, size_t starts) {
    uint64_t wanted = hw_max(LEAST_STATES, STATES_FOR_A_ROW * (uint64_t)setting->top);
    return hw_min(hw_max(wanted, 4 * (uint64_t)starts), setting->states);
}

uint64_t hw_rank_query_memory(const hw_rank_setting *setting, size_t starts) {
    uint64_t capacity = capacity_for(setting, starts);
    if (capacity > INT32_MAX)
        return UINT64_MAX / 2;
    return hw_rank_table_memory(capacity) + starts * sizeof(uint64_t) +
           HW_ROUND_NODES * (sizeof(uint64_t) + sizeof(hw_rank_walk) / 2) +
           2 * setting->top * sizeof(hw_rank_row);
}

hw_status hw_rank_query_init(hw_rank_query *query, const hw_rank_setting *setting, size_t starts) {
    hw_context *context = setting->dataset->context;
    query->setting = setting;
    query->starts = hw_alloc(context, starts, sizeof *query->starts);
    query->walks = hw_alloc(context, HW_ROUND_NODES / 2, sizeof *query->walks);
    query->paths = hw_alloc(context, HW_ROUND_NODES, sizeof *query->paths);
    query->rows = hw_alloc(context, 2 * setting->top, sizeof *query->rows);
    HW_TRY(hw_check(context));
    return hw_rank_table_init(&query->table, context, capacity_for(setting, starts));
}

void hw_rank_query_release(hw_rank_query *query) {
    if (!query->setting)
        return;
    hw_context *context = query->setting->dataset->context;
    hw_rank_table_release(&query->table);
    hw_free(context, query->starts);
    hw_free(context, query->walks);
    hw_free(context, query->paths);
    hw_free(context, query->rows);
}

static int compare_nodes(const void *left, const void *right) {
    uint64_t a = *(const uint64_t *)left, b = *(const uint64_t *)right;
    return (a > b) - (a < b);
}

void hw_rank_query_begin(hw_rank_query *query, const uint64_t *starts, size_t count) {
    const hw_rank_setting *setting = query->setting;
    *query = (hw_rank_query){.setting = setting,
                             .table = query->table,
                             .starts = query->starts,
                             .walks = query->walks,
                             .paths = query->paths,
                             .rows = query->rows,
                             .seed = setting->dataset->context->seed};
    memcpy(query->starts, starts, count * sizeof *starts);
    qsort(query->starts, count, sizeof *starts, compare_nodes);
    for (size_t i = 0; i < count; i++) {
        if (i > 0 && query->starts[i] == query->starts[i - 1])
            continue;
        query->starts[query->start_count++] = query->starts[i];
        query->seed = hw_random_stream(query->seed, query->starts[i]).counter;
    }
    /* Half of the table is left for the nodes that only walks reach, unless it holds all. */
    size_t capacity = query->table.capacity = capacity_for(setting, query->start_count);
    query->most_pushed = capacity == setting->states ? SIZE_MAX : capacity / 2;
}

/* No less can do: the last score of the top is at most 1 / top, and an interval is tens of visits
 * wide. */
static double first_effort(const hw_rank_setting *setting) {
    return fmin(32 * (double)setting->top / setting->within, MOST_STEPS / MOST_GROWTH);
}

double hw_rank_usual_steps(const hw_rank_setting *setting) {
    return USUAL_GROWTH * first_effort(setting);
}

static hw_status begin_level(hw_rank_query *query, hw_reader *reader) {
    const hw_rank_setting *setting = query->setting;
    hw_rank_table_keep(&query->table, query->pushed_states);
    if (query->effort == 0) {
        hw_push_begin(query);
        query->effort = first_effort(setting);
    } else {
        query->effort *=
            fmin(fmax(LEVEL_MARGIN * query->width / setting->within, LEAST_GROWTH), MOST_GROWTH);
    }
    HW_TRY(hw_push(query, reader, STEPS_FOR_A_PUSH / query->effort,
                   (uint64_t)fmin(PUSH_WORK_FOR_EFFORT * query->effort, MOST_PUSH_WORK)));
    double steps = query->effort * query->residual / (query->settled + query->residual);
    /* Where many walks are cut short, more of them would not narrow the intervals. */
    bool is_hopeless = steps > query->effort / 2 && hw_cut_chance(setting) > setting->within;
    query->is_last_level = steps >= MOST_STEPS || query->effort >= MOST_EFFORT || is_hopeless;
    double least = LEAST_WALKS * fmin(1 / setting->restart, HW_LONGEST_WALK);
    query->wanted_steps = steps < 1 ? 0 : (uint64_t)fmin(fmax(steps, least), MOST_STEPS);
    query->steps = query->whole_steps = 0;
    return query->wanted_steps > 0
               ? hw_preview(query, reader,
                            STEPS_FOR_A_PREVIEW * query->residual / (double)query->wanted_steps)
               : HW_OK;
}

/* Where the intervals are nearly narrow enough, or the walks were many, adding to them costs less
 * than a new level. A width falls with the square root of the steps. */
static bool add_walks(hw_rank_query *query) {
    double excess = query->width / query->setting->within, steps = (double)query->steps;
    if (steps == 0 || (excess > LEAST_GROWTH && steps < MOST_STEPS / 4))
        return false;
    query->wanted_steps = (uint64_t)fmin(steps * WALK_MARGIN * excess * excess, MOST_STEPS);
    query->effort *= (double)query->wanted_steps / steps;
    query->is_last_level = (double)query->wanted_steps >= MOST_STEPS;
    return true;
}

hw_status hw_rank_query_advance(hw_rank_query *query, hw_reader *reader) {
    if (query->effort == 0)
        HW_TRY(begin_level(query, reader));
    hw_count_round(query);
    while (query->steps >= query->wanted_steps) {
        HW_TRY(hw_rank(query, reader));
        /* Once nodes of the top may have been lost, no more walks can give the accuracy. */
        query->is_done =
            query->width <= query->setting->within || query->is_last_level || query->may_omit;
        if (query->is_done)
            return HW_OK;
        if (!add_walks(query))
            HW_TRY(begin_level(query, reader));
    }
    hw_plan_round(query);
    return HW_OK;
}
