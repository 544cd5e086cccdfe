/* The resident strategy's loop. A move misses the cache twice, on the item of a row and on the
 * record of the node reached. To overlap those misses, each worker keeps up to 256 walkers active
 * and takes them through rounds of two passes:
 *
 *   1. Finish each move: read the item, which is the next node, and prefetch that node's record.
 *   2. Step each walker, and begin its next move: find the item, and prefetch it.
 *
 * By a walker's next turn its data has arrived. A walker that stops is replaced by a new one.
 * HW_PROGRAM compiles a copy of the loop for each program, with the step inlined. resident_graph.h
 * gives the encoding of the records. */
#ifndef HW_ENGINE_INTERLEAVE_H
#define HW_ENGINE_INTERLEAVE_H

#include "engine/partitions.h"
#include "engine/resident_graph.h"

/* One worker's work on a batch. Workers claim walkers, `claim_size` at a time, until all `count`
 * have been started. */
typedef struct hw_resident_worker {
    const hw_resident_graph *graph;
    atomic_uint_least64_t *next; /* the first walker that no worker has claimed */
    uint64_t count, claim_size;
    uint64_t walker, end;      /* claimed, and not yet started */
    unsigned max_active;       /* at most HW_INTERLEAVED */
    char *states;              /* one for each active walker */
    hw_partitions *partitions; /* for a plain program to use; may be NULL */
} hw_resident_worker;

/* A walker in the middle of a move. Its next node is `node` ORed with the item at `bit` of its
 * accessor. One of the two is always 0, so that hw_go and hw_follow finish without a branch. */
typedef struct hw_active_walker {
    const hw_row_accessor *accessor;
    const hw_resident_view *view; /* in which to look that node up; NULL once stopped */
    uint64_t bit, node;
    const uint64_t *properties;
} hw_active_walker;

/* Sets `*walker` to the number of a walker that has not been started. False when none is left. */
HW_INLINE bool hw_next_walker(hw_resident_worker *resident, uint64_t *walker) {
    if (resident->walker >= resident->end && resident->end < resident->count) {
        resident->walker = atomic_fetch_add(resident->next, resident->claim_size);
        resident->end = hw_min(resident->walker + resident->claim_size, resident->count);
    }
    *walker = resident->walker++;
    return *walker < resident->end;
}

/* Sets `*bit` to where an item of the row with that property lies. False if the data is damaged. */
HW_INLINE bool hw_find_item(const hw_row_accessor *accessor, uint64_t property, uint64_t item,
                            uint64_t *bit) {
    if (HW_UNLIKELY(property & HW_LONG_ROW))
        return (*bit = hw_long_row_bit(accessor->rows, property, item)) != UINT64_MAX;
    *bit = (property >> HW_SHORT_LENGTH_BITS) + item * accessor->width;
    return true;
}

/* Prefetches the item at a bit: into the second-level cache, which can have more misses under way
 * than the first, and both lines that the load may touch. */
HW_INLINE void hw_prefetch_item(const hw_row_accessor *accessor, uint64_t bit) {
    __builtin_prefetch(accessor->pages + bit / 8, 0, 2);
    __builtin_prefetch(accessor->pages + bit / 8 + 7, 0, 2);
}

/* Reads the item at a bit that hw_find_item gave. */
HW_INLINE uint64_t hw_item_at(const hw_row_accessor *accessor, uint64_t bit) {
    return hw_load64(accessor->pages + bit / 8) >> bit % 8 & accessor->mask;
}

/* Begins a move other than a stop. False if it follows a row or an item that does not exist. */
HW_INLINE bool hw_begin_move(const hw_resident_graph *graph, hw_active_walker *walker, hw_move move,
                             bool prefetches) {
    assert(move.kind != HW_MOVE_STOP && hw_move_is_valid(graph->plan, move));
    walker->view = &graph->views[move.to];
    if (move.kind == HW_MOVE_GO) {
        walker->accessor = &graph->direct;
        walker->bit = 0;
        walker->node = move.node;
        return true;
    }
    const hw_row_accessor *accessor = walker->accessor = &graph->accessors[move.view][move.slot];
    if (HW_UNLIKELY(move.node >= accessor->nodes))
        return false;
    uint64_t property = accessor->properties[move.node * accessor->stride];
    walker->node = 0;
    if (HW_UNLIKELY(move.item >= hw_row_length(property)) ||
        !hw_find_item(accessor, property, move.item, &walker->bit))
        return false;
    if (prefetches)
        hw_prefetch_item(accessor, walker->bit);
    return true;
}

/* Sets the walker's node and properties, and prefetches those. False if there is no such node. */
HW_INLINE bool hw_finish_move(hw_active_walker *walker) {
    const hw_resident_view *view = walker->view;
    uint64_t item = hw_item_at(walker->accessor, walker->bit), node = walker->node |= item;
    if (HW_UNLIKELY(item >= walker->accessor->bound || node >= view->nodes))
        return false;
    walker->properties = view->records + node * view->stride;
    __builtin_prefetch(walker->properties, 0, 2);
    __builtin_prefetch(walker->properties + view->last, 0, 2);
    return true;
}

/* Finishes the moves of `count` walkers, at least 1; false if one fails. Also lists the walkers in
 * `order`, those in view 0 first, so that a step which branches on its view branches the same way
 * many times in a row. */
HW_INLINE bool hw_finish_moves(const hw_resident_graph *graph, hw_active_walker *walkers,
                               size_t count, uint16_t *order) {
    for (size_t i = 0, front = 0, back = count - 1; i < count; i++) {
        if (!hw_finish_move(&walkers[i]))
            return false;
        bool is_first = walkers[i].view == graph->views;
        order[front] = order[back] = (uint16_t)i;
        front += is_first;
        back -= !is_first;
    }
    return true;
}

/* Call after each round, with `active` walkers left. Reports and clears `*moves` when there are
 * enough of them, or the round was the last. */
HW_INLINE hw_status hw_report_round(hw_plan *plan, uint64_t *moves, size_t active) {
    if (*moves < HW_MOVES_PER_REPORT && active > 0)
        return HW_OK;
    uint64_t done = *moves;
    *moves = 0;
    return hw_plan_report(plan, done);
}

/* Starts new walkers in `state` until one does not stop at once, and returns its first move.
 * Returns a stop when none is left. */
HW_INLINE hw_move hw_start_next_walker(hw_resident_worker *resident, void *worker, void *state,
                                       hw_start_function start) {
    hw_move move = hw_stop();
    for (uint64_t walker; move.kind == HW_MOVE_STOP && hw_next_walker(resident, &walker);)
        move = start(worker, state, walker);
    return move;
}

/* Runs one worker's walkers of a batch to the end. With `has_long_steps`, items are prefetched in a
 * loop of their own, since prefetches that stand far apart do not overlap their address
 * translations. */
HW_INLINE hw_status hw_interleave(hw_resident_worker *resident, void *worker, size_t state_size,
                                  hw_start_function start, hw_step_function step,
                                  bool has_long_steps) {
    assert(resident->max_active <= HW_INTERLEAVED);
    const hw_resident_graph *graph = resident->graph;
    char *states = resident->states;
    hw_active_walker walkers[HW_INTERLEAVED];
    size_t active = 0;
    for (; active < resident->max_active; active++) {
        hw_move move = hw_start_next_walker(resident, worker, states + active * state_size, start);
        if (move.kind == HW_MOVE_STOP)
            break;
        if (!hw_begin_move(graph, &walkers[active], move, true))
            return hw_fail_bad_node(graph->plan);
    }
    uint16_t order[HW_INTERLEAVED];
    for (uint64_t moves = 0; active > 0;) {
        moves += active;
        if (!hw_finish_moves(graph, walkers, active, order))
            return hw_fail_bad_node(graph->plan);
        bool any_stopped = false;
        for (size_t turn = 0; turn < active; turn++) {
            hw_active_walker *walker = &walkers[order[turn]];
            void *state = states + order[turn] * state_size;
            hw_move move = step(worker, state, walker->node, walker->properties);
            if (HW_UNLIKELY(move.kind == HW_MOVE_STOP))
                move = hw_start_next_walker(resident, worker, state, start);
            if (HW_UNLIKELY(move.kind == HW_MOVE_STOP)) {
                walker->view = NULL;
                any_stopped = true;
            } else if (!hw_begin_move(graph, walker, move, !has_long_steps)) {
                return hw_fail_bad_node(graph->plan);
            }
        }
        for (size_t i = active; any_stopped && i-- > 0;) {
            if (!walkers[i].view) {
                walkers[i] = walkers[--active];
                memmove(states + i * state_size, states + active * state_size, state_size);
            }
        }
        for (size_t i = 0; has_long_steps && i < active; i++)
            hw_prefetch_item(walkers[i].accessor, walkers[i].bit);
        HW_TRY(hw_report_round(graph->plan, &moves, active));
    }
    return HW_OK;
}

/* Defines `const hw_program name` from the type of a walker's state and two HW_INLINE functions. */
#define HW_PROGRAM(name, state_type, start, step)                                                  \
    static hw_status name##_interleave(hw_resident_worker *resident, void *worker) {               \
        return hw_interleave(resident, worker, sizeof(state_type), start, step, false);            \
    }                                                                                              \
    const hw_program name = {sizeof(state_type), start, step, name##_interleave}

#endif
