/* The resident strategy's loop for a second-order walk (second_order.h).
 *
 * Whether a candidate is accepted, and which half of a row to search, are matters of chance, and a
 * branch on them would often be mispredicted. So each active walker is on one of several lists, by
 * what it does next. A pass does the same to every walker of a list, prefetches what that walker
 * will read next, and appends it to another list with no branch. A round makes each pass once.
 *
 * With weights the rows are alias tables of paired items, and the loop does the adapter's work too
 * (adapter.c). Whether it is `weighted` is known when it is compiled. */
#ifndef HW_WALKS_SECOND_ORDER_RESIDENT_H
#define HW_WALKS_SECOND_ORDER_RESIDENT_H

#include "engine/plain.h"
#include "engine/row_search.h"
#include "walks/second_order_moves.h"
#include "walks/weighted.h"

typedef struct hw_listed_walker {
    hw_walk_position position;
    hw_random random;
    uint64_t previous, current, candidate;
    uint64_t previous_property, property; /* of the previous node's row, and the current one's */
    uint64_t bit;                         /* at which the candidate lies */
    uint64_t verdict;
    hw_row_search search;
    /* With weights. */
    uint64_t draw; /* of the current node */
    uint32_t tries;
    uint16_t kept, proposals; /* as an hw_second_order_walker would have them */
} hw_listed_walker;

typedef struct hw_walker_list {
    size_t count;
    hw_listed_walker *walkers[HW_INTERLEAVED + 1];
} hw_walker_list;

typedef struct hw_walker_lists {
    hw_walker_list arriving;     /* the candidate is the next node */
    hw_walker_list proposing;    /* needs a candidate */
    hw_walker_list judging;      /* has one at `bit` */
    hw_walker_list doubtful;     /* needs to know whether it is adjacent */
    hw_walker_list wide, narrow; /* searches for it, in a window of that kind */
    hw_listed_walker walkers[HW_INTERLEAVED];
} hw_walker_lists;

/* Appends the walker if `belongs`. */
HW_INLINE void hw_list_add(hw_walker_list *list, hw_listed_walker *walker, bool belongs) {
    list->walkers[list->count] = walker;
    list->count += belongs;
}

/* Empties the list, and returns its length. A pass may refill it as it reads it. */
HW_INLINE size_t hw_list_take(hw_walker_list *list) {
    size_t count = list->count;
    list->count = 0;
    return count;
}

/* Makes `walker` the next that has not been started. False when none is left. */
HW_INLINE bool hw_listed_start(hw_resident_worker *resident, const hw_walk_context *context,
                               hw_listed_walker *walker) {
    uint64_t number;
    if (!hw_next_walker(resident, &number))
        return false;
    *walker = (hw_listed_walker){.position = {(uint32_t)number, 0},
                                 .random = hw_walk_random(context, number),
                                 .candidate = hw_walk_start_node(context, number)};
    return true;
}

/* Proposes a candidate. This and each pass return false if the data is damaged. */
HW_INLINE bool hw_listed_propose(const hw_row_accessor *accessor, hw_walker_lists *lists,
                                 hw_listed_walker *walker) {
    hw_move move =
        hw_propose(&walker->random, walker->current, hw_row_length(walker->property), HW_NODE_VIEW);
    hw_list_add(&lists->judging, walker, true);
    return hw_find_item(accessor, walker->property, move.item, &walker->bit);
}

/* Adds the candidate to the walk. False if the walk ends there. */
HW_INLINE bool hw_listed_visit(const hw_row_accessor *accessor, hw_walk_context *context,
                               hw_listed_walker *walker, bool weighted) {
    uint64_t draw = hw_walk_draw(context, &walker->position);
    if (weighted) {
        walker->draw = draw;
        walker->tries = walker->kept = walker->proposals = 0;
    }
    walker->previous = walker->current;
    walker->previous_property = walker->property;
    walker->current = walker->candidate;
    walker->property = accessor->properties[walker->current];
    return hw_walk_visit(context, &walker->position, walker->current, walker->property, draw) > 0;
}

/* A walker that stops is replaced, and the new one arrives at its start in the next round. */
HW_INLINE bool hw_arrive_pass(hw_resident_worker *resident, const hw_row_accessor *accessor,
                              hw_walk_context *context, hw_walker_lists *lists, size_t *active,
                              bool weighted) {
    for (size_t i = 0, count = hw_list_take(&lists->arriving); i < count; i++) {
        hw_listed_walker *walker = lists->arriving.walkers[i];
        if (HW_UNLIKELY(!hw_listed_visit(accessor, context, walker, weighted))) {
            bool is_replaced = hw_listed_start(resident, context, walker);
            hw_list_add(&lists->arriving, walker, is_replaced);
            *active -= !is_replaced;
        } else if (!hw_listed_propose(accessor, lists, walker)) {
            return false;
        }
    }
    return true;
}

HW_INLINE bool hw_propose_pass(const hw_row_accessor *accessor, hw_walker_lists *lists) {
    for (size_t i = 0, count = hw_list_take(&lists->proposing); i < count; i++)
        if (!hw_listed_propose(accessor, lists, lists->proposing.walkers[i]))
            return false;
    return true;
}

/* Turns the item in `candidate` into a node by the next try's coin. Returns true if instead the
 * step was given up, and the node is from a linear draw. The adapter gives up only while no
 * candidate is kept, so this loop must too, though it has tested each at once. */
HW_INLINE bool hw_listed_choose(const hw_walk_context *context, hw_listed_walker *walker,
                                hw_bias_function bias_after) {
    const hw_cycle_step *step = context->cycle->steps;
    hw_random random = hw_try_random(walker->draw, walker->tries++);
    if (HW_UNLIKELY(hw_has_tried_enough(walker->tries, hw_row_length(walker->property))) &&
        walker->kept == 0) {
        const hw_step_bias bias = bias_after(context, walker->previous);
        walker->candidate = hw_draw_biased(context->drawer, step, walker->current, &bias, random);
        walker->random = hw_random_skip(walker->random, -(uint64_t)HW_PROPOSAL_DRAWS);
        return true;
    }
    uint64_t coin = hw_toss_coin(context->form, &random);
    walker->candidate = HW_UNLIKELY(coin == hw_alias_remainder_coin(context->form))
                            ? hw_draw_remainder(context->drawer, step, walker->current, random)
                            : hw_alias_choose(context->form, walker->candidate, coin);
    return false;
}

/* Counts a proposal as hw_take_candidate does, supposing that every kept candidate fails. */
HW_INLINE void hw_listed_count(hw_listed_walker *walker, hw_verdict verdict) {
    unsigned kept = walker->kept + (unsigned)(verdict != HW_REJECT),
             proposals = walker->proposals + 1U;
    unsigned stays = (kept > 0) & !hw_has_enough_candidates(verdict, kept, proposals);
    walker->kept = (uint16_t)(kept & -stays);
    walker->proposals = (uint16_t)(proposals & -stays);
}

/* `bias_after` is NULL without weights. */
HW_INLINE bool hw_judge_pass(const hw_row_accessor *accessor, const hw_walk_context *context,
                             hw_walker_lists *lists, hw_judge_function judge,
                             hw_bias_function bias_after) {
    for (size_t i = 0, count = hw_list_take(&lists->judging); i < count; i++) {
        hw_listed_walker *walker = lists->judging.walkers[i];
        walker->candidate = hw_item_at(accessor, walker->bit);
        if (HW_UNLIKELY(walker->candidate >= accessor->bound))
            return false;
        bool is_given_up = bias_after && hw_listed_choose(context, walker, bias_after);
        if (bias_after && !hw_check_chosen(context, walker->candidate, accessor->nodes))
            return false;
        hw_verdict verdict = HW_ACCEPT;
        if (!is_given_up && hw_is_judged(walker->position, hw_row_length(walker->property)))
            verdict = judge(context, hw_random_unit(&walker->random),
                            walker->candidate == walker->previous);
        if (bias_after)
            hw_listed_count(walker, verdict);
        walker->verdict = verdict;
        hw_list_add(&lists->arriving, walker, verdict == HW_ACCEPT);
        hw_list_add(&lists->proposing, walker, verdict == HW_REJECT);
        hw_list_add(&lists->doubtful, walker, (verdict != HW_ACCEPT) & (verdict != HW_REJECT));
    }
    return true;
}

/* How a search reads the nodes of a row: an alias table has them in the high bits of its items. */
typedef struct hw_searched_rows {
    hw_row_accessor accessor; /* its mask is that of a node */
    unsigned shift;           /* the bits of an item below its node */
} hw_searched_rows;

HW_INLINE bool hw_listed_search(const hw_searched_rows *rows, hw_walker_lists *lists,
                                hw_listed_walker *walker) {
    bool is_narrow;
    if (!hw_row_search_aim(&rows->accessor, &walker->search, &is_narrow))
        return false;
    walker->search.bit += rows->shift;
    hw_list_add(&lists->narrow, walker, is_narrow);
    hw_list_add(&lists->wide, walker, !is_narrow);
    return true;
}

/* Halves the wide windows, and begins the searches of the doubtful. */
HW_INLINE bool hw_search_pass(const hw_searched_rows *rows, hw_walker_lists *lists) {
    for (size_t i = 0, count = hw_list_take(&lists->wide); i < count; i++) {
        hw_listed_walker *walker = lists->wide.walkers[i];
        hw_row_search_halve(&rows->accessor, &walker->search);
        if (!hw_listed_search(rows, lists, walker))
            return false;
    }
    for (size_t i = 0, count = hw_list_take(&lists->doubtful); i < count; i++) {
        hw_listed_walker *walker = lists->doubtful.walkers[i];
        walker->search = hw_row_search_of(walker->previous_property, walker->candidate);
        if (!hw_listed_search(rows, lists, walker))
            return false;
    }
    return true;
}

HW_INLINE void hw_finish_pass(const hw_row_accessor *accessor, hw_walker_lists *lists) {
    for (size_t i = 0, count = hw_list_take(&lists->narrow); i < count; i++) {
        hw_listed_walker *walker = lists->narrow.walkers[i];
        bool accepts = hw_verdict_accepts((unsigned)walker->verdict,
                                          hw_row_search_finish(accessor, &walker->search));
        hw_list_add(&lists->arriving, walker, accepts);
        hw_list_add(&lists->proposing, walker, !accepts);
    }
}

HW_INLINE void hw_prefetch_candidates(const hw_row_accessor *accessor,
                                      const hw_walker_lists *lists) {
    for (size_t i = 0; i < lists->judging.count; i++)
        hw_prefetch_item(accessor, lists->judging.walkers[i]->bit);
}

/* A narrow window of an alias table has up to nine cache lines. */
HW_INLINE void hw_prefetch_table_window(const hw_row_accessor *accessor,
                                        const hw_row_search *search) {
    const uint8_t *first = accessor->pages + search->bit / 8;
    uint64_t bytes = (search->count - 1) * accessor->width / 8 + 7;
    for (unsigned eighths = 0; eighths <= 8; eighths++)
        __builtin_prefetch(first + bytes * eighths / 8, 0, 2);
}

HW_INLINE void hw_prefetch_rows(const hw_row_accessor *accessor, const hw_walker_lists *lists,
                                bool weighted) {
    for (size_t i = 0; i < lists->arriving.count; i++)
        __builtin_prefetch(accessor->properties + lists->arriving.walkers[i]->candidate, 0, 2);
    for (size_t i = 0; i < lists->narrow.count; i++) {
        if (weighted)
            hw_prefetch_table_window(accessor, &lists->narrow.walkers[i]->search);
        else
            hw_row_search_prefetch(accessor, &lists->narrow.walkers[i]->search);
    }
    for (size_t i = 0; i < lists->wide.count; i++)
        hw_prefetch_item(accessor, lists->wide.walkers[i]->search.bit);
}

/* Runs one worker's walkers of a batch to the end. `bias_after` is NULL without weights. */
HW_INLINE hw_status hw_interleave_second_order(hw_resident_worker *resident,
                                               hw_walk_context *context, hw_judge_function judge,
                                               hw_bias_function bias_after) {
    const bool weighted = bias_after != NULL;
    const hw_row_accessor accessor = resident->graph->accessors[HW_ROW_VIEW][0];
    hw_plan *plan = resident->graph->plan;
    assert(accessor.stride == 1 && (weighted || accessor.bound <= accessor.nodes));
    hw_searched_rows searched = {accessor,
                                 weighted ? context->form.coin_bits + context->form.alias_bits : 0};
    searched.accessor.mask >>= searched.shift;
    hw_walker_lists lists = {0};
    size_t active = 0;
    while (active < resident->max_active &&
           hw_listed_start(resident, context, &lists.walkers[active]))
        hw_list_add(&lists.arriving, &lists.walkers[active++], true);
    for (uint64_t moves = 0; active > 0;) {
        moves += (weighted ? 3 : 2) * lists.arriving.count;
        if (!hw_arrive_pass(resident, &accessor, context, &lists, &active, weighted) ||
            !hw_propose_pass(&accessor, &lists))
            return hw_fail_bad_node(plan);
        hw_prefetch_candidates(&accessor, &lists);
        hw_finish_pass(&searched.accessor, &lists);
        if (!hw_judge_pass(&accessor, context, &lists, judge, bias_after) ||
            !hw_search_pass(&searched, &lists))
            return hw_fail_bad_node(plan);
        hw_prefetch_rows(&accessor, &lists, weighted);
        HW_TRY(hw_report_round(plan, &moves, active));
    }
    return HW_OK;
}

/* Defines `const hw_program name` from an HW_INLINE hw_judge_function. */
#define HW_SECOND_ORDER_PROGRAM(name, judge)                                                       \
    HW_INLINE hw_status name##_loop(hw_resident_worker *resident, hw_walk_context *context) {      \
        return hw_interleave_second_order(resident, context, judge, NULL);                         \
    }                                                                                              \
    HW_RESIDENT_LOOP(name, hw_walk_context)                                                        \
    static hw_move name##_step(void *worker, void *state, uint64_t node,                           \
                               const uint64_t *properties) {                                       \
        return hw_second_order_step(worker, state, node, properties[0], judge);                    \
    }                                                                                              \
    const hw_program name = {sizeof(hw_second_order_walker), hw_second_order_start, name##_step,   \
                             name##_interleave}

/* Defines `name`_interleave, a kind's `weighted_loop`, from that and an HW_INLINE hw_bias_function.
 */
#define HW_WEIGHTED_SECOND_ORDER_LOOP(name, judge, bias_after)                                     \
    HW_INLINE hw_status name##_loop(hw_resident_worker *resident, hw_walk_context *context) {      \
        return hw_interleave_second_order(resident, context, judge, bias_after);                   \
    }                                                                                              \
    HW_RESIDENT_LOOP(name, hw_walk_context)

#endif
