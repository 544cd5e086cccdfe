/* A faster form of the loop in interleave.h, for a plain program. A program is plain if:
 *
 *   - view 0 has one slot, an adjacency whose items are nodes of that view, or give such nodes;
 *   - each move leads to view 0, or to a view with no slots;
 *   - its first move is an hw_go;
 *   - each hw_follow takes an item, below the length, of the row that the step was given.
 *
 * Debug builds assert all four. Every walker then uses the same row accessor, and needs only one
 * word between turns, its destination: a node, or the bit at which the item that it follows lies.
 *
 * The program computes each step's random bits, its draw, in a function apart from the step, so
 * that the draws of a whole round can be computed together in vector registers.
 *
 * Prefetches have loops of their own. One that must first translate its address holds up the
 * instructions after it, so the closer together they stand, the more of them are under way at once.
 *
 * Between rounds, the active walkers may be exchanged for others (partitions.h). */
#ifndef HW_ENGINE_PLAIN_H
#define HW_ENGINE_PLAIN_H

#include "engine/interleave.h"

/* The draw for a walker's next step, and that step, which is given the property of view 0. */
typedef uint64_t (*hw_draw_function)(const void *worker, const void *state);
typedef hw_move (*hw_plain_step_function)(void *worker, void *state, uint64_t node,
                                          uint64_t property, uint64_t draw);

/* For a row whose items are not nodes: the node that an item gives, by the draw of the step that
 * followed it. Other strategies need a second move for this, so it counts as one. */
typedef uint64_t (*hw_item_function)(const void *worker, uint64_t item, uint64_t draw);

typedef struct hw_plain_walkers {
    uint64_t destinations[HW_INTERLEAVED], draws[HW_INTERLEAVED];
} hw_plain_walkers;

/* Marks a destination as the node of an hw_go, not yet checked, rather than the bit of an item. */
#define HW_IS_NODE (UINT64_C(1) << 63)

/* For assertions: whether a plain program may make this move, at a node with that property. */
static inline bool hw_plain_move_is_valid(const hw_plan *plan, hw_move move, uint64_t node,
                                          uint64_t property) {
    if (!hw_move_is_valid(plan, move) || (move.to != 0 && plan->workload.views[move.to].count != 0))
        return false;
    return move.kind != HW_MOVE_FOLLOW || (move.view == 0 && move.slot == 0 && move.node == node &&
                                           move.item < hw_row_length(property));
}

/* Starts the next walker in `state`, and sets its destination. False when none is left. */
HW_INLINE bool hw_plain_start(hw_resident_worker *resident, void *worker, void *state,
                              hw_start_function start, uint64_t *destination) {
    hw_move move = hw_start_next_walker(resident, worker, state, start);
    assert(move.kind != HW_MOVE_FOLLOW &&
           hw_plain_move_is_valid(resident->graph->plan, move, 0, 0));
    *destination = HW_IS_NODE | move.node;
    return move.kind != HW_MOVE_STOP;
}

/* Turns each destination into its node. False if there is no such node. */
HW_INLINE bool hw_plain_finish_moves(const hw_row_accessor *accessor, const void *worker,
                                     hw_plain_walkers *walkers, size_t count,
                                     hw_item_function node_of) {
    uint64_t *destinations = walkers->destinations;
    const uint64_t bound = node_of ? accessor->nodes : accessor->bound;
#pragma GCC unroll 4
    for (size_t i = 0; i < count; i++) {
        uint64_t node =
            HW_UNLIKELY(destinations[i] & HW_IS_NODE) ? destinations[i] & ~HW_IS_NODE
            : node_of ? node_of(worker, hw_item_at(accessor, destinations[i]), walkers->draws[i])
                      : hw_item_at(accessor, destinations[i]);
        if (HW_UNLIKELY(node >= bound))
            return false;
        destinations[i] = node;
    }
    return true;
}

/* Steps the walkers from index `i` on, and begins their moves, until one stops. Returns its index,
 * or `count` if none did, or SIZE_MAX if the data is damaged. */
HW_INLINE size_t hw_plain_step(const hw_plan *plan, const hw_row_accessor *accessor, void *worker,
                               hw_plain_walkers *walkers, char *states, size_t state_size, size_t i,
                               size_t count, hw_plain_step_function step) {
    (void)plan; /* only the assertion uses it */
    for (; i < count; i++) {
        uint64_t node = walkers->destinations[i], property = accessor->properties[node];
        hw_move move = step(worker, states + i * state_size, node, property, walkers->draws[i]);
        assert(hw_plain_move_is_valid(plan, move, node, property));
        if (HW_UNLIKELY(move.kind == HW_MOVE_STOP))
            break;
        if (move.kind == HW_MOVE_GO)
            walkers->destinations[i] = HW_IS_NODE | move.node;
        else if (!hw_find_item(accessor, property, move.item, &walkers->destinations[i]))
            return SIZE_MAX;
    }
    return i;
}

/* Steps the `active` walkers, whose destinations are nodes, and prefetches the items that they
 * follow. Returns how many are still active, or SIZE_MAX if the data is damaged. */
HW_INLINE size_t hw_plain_round(hw_resident_worker *resident, const hw_row_accessor *accessor,
                                void *worker, hw_plain_walkers *walkers, size_t state_size,
                                size_t active, hw_start_function start, hw_draw_function draw,
                                hw_plain_step_function step) {
    char *states = resident->states;
#pragma GCC unroll 4
    for (size_t i = 0; i < active; i++)
        __builtin_prefetch(accessor->properties + walkers->destinations[i]);
    for (size_t i = 0; i < active; i++)
        walkers->draws[i] = draw(worker, states + i * state_size);
    size_t i = 0;
    while ((i = hw_plain_step(resident->graph->plan, accessor, worker, walkers, states, state_size,
                              i, active, step)) < active) {
        if (hw_plain_start(resident, worker, states + i * state_size, start,
                           &walkers->destinations[i])) {
            i++;
            continue;
        }
        walkers->destinations[i] = walkers->destinations[--active];
        walkers->draws[i] = walkers->draws[active];
        memmove(states + i * state_size, states + active * state_size, state_size);
    }
    if (i == SIZE_MAX)
        return SIZE_MAX;
    for (i = 0; i < active; i++)
        if (!HW_UNLIKELY(walkers->destinations[i] & HW_IS_NODE))
            hw_prefetch_item(accessor, walkers->destinations[i]);
    return active;
}

/* Runs one worker's walkers of a batch to the end. `node_of` is NULL where items are nodes. */
HW_INLINE hw_status hw_interleave_plain(hw_resident_worker *resident, void *worker,
                                        size_t state_size, hw_start_function start,
                                        hw_draw_function draw, hw_plain_step_function step,
                                        hw_item_function node_of) {
    const hw_row_accessor accessor = resident->graph->accessors[0][0];
    hw_plan *plan = resident->graph->plan;
    assert(accessor.stride == 1 && (node_of || accessor.bound <= accessor.nodes));
    assert(!accessor.rows || accessor.rows->section->layout == HW_ROWS);
    hw_partitions *partitions = state_size == sizeof(uint64_t) ? resident->partitions : NULL;
    hw_plain_walkers walkers = {0};
    uint64_t moves = 0;
    for (size_t active = 0;;) {
        if (active == 0)
            while (active < resident->max_active &&
                   hw_plain_start(resident, worker, resident->states + active * state_size, start,
                                  &walkers.destinations[active]))
                active++;
        if (!hw_plain_finish_moves(&accessor, worker, &walkers, active, node_of))
            return hw_fail_bad_node(plan);
        if (partitions)
            active =
                hw_partitions_exchange(partitions, walkers.destinations, resident->states, active);
        if (active == 0 && partitions && partitions->stage == HW_FILLING)
            continue;
        if (active == 0)
            return hw_plan_report(plan, moves);
        moves += node_of ? 2 * active : active;
        HW_TRY(hw_report_round(plan, &moves, active));
        active = hw_plain_round(resident, &accessor, worker, &walkers, state_size, active, start,
                                draw, step);
        if (active == SIZE_MAX)
            return hw_fail_bad_node(plan);
    }
}

/* AVX-512 can multiply vectors of 64-bit integers, as the draws need. It is chosen at run time. */
#ifdef __x86_64__
#define HW_TARGET_AVX512 __attribute__((target("avx512dq,avx512vl,bmi2")))
#define HW_HAS_AVX512                                                                              \
    (__builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl") &&                   \
     __builtin_cpu_supports("bmi2"))
#else
#define HW_TARGET_AVX512
#define HW_HAS_AVX512 false
#endif

/* Defines `name`_interleave, which runs the HW_INLINE function `name`_loop with the widest
 * instructions at hand. The loop works on a local copy of the worker's data: the compiler knows
 * that no store aliases it, and can keep it in registers. */
#define HW_RESIDENT_LOOP(name, worker_type)                                                        \
    HW_INLINE hw_status name##_on_copy(hw_resident_worker *resident, void *worker) {               \
        worker_type copy = *(worker_type *)worker;                                                 \
        hw_status status = name##_loop(resident, &copy);                                           \
        *(worker_type *)worker = copy;                                                             \
        return status;                                                                             \
    }                                                                                              \
    HW_TARGET_AVX512 static hw_status name##_avx512(hw_resident_worker *resident, void *worker) {  \
        return name##_on_copy(resident, worker);                                                   \
    }                                                                                              \
    static hw_status name##_interleave(hw_resident_worker *resident, void *worker) {               \
        return HW_HAS_AVX512 ? name##_avx512(resident, worker) : name##_on_copy(resident, worker); \
    }

/* As HW_PROGRAM, for a plain program. */
#define HW_PLAIN_PROGRAM(name, worker_type, state_type, start, draw, step)                         \
    HW_INLINE hw_status name##_loop(hw_resident_worker *resident, void *worker) {                  \
        return hw_interleave_plain(resident, worker, sizeof(state_type), start, draw, step, NULL); \
    }                                                                                              \
    HW_RESIDENT_LOOP(name, worker_type)                                                            \
    static hw_move name##_step(void *worker, void *state, uint64_t node,                           \
                               const uint64_t *properties) {                                       \
        return step(worker, state, node, properties[0], draw(worker, state));                      \
    }                                                                                              \
    const hw_program name = {sizeof(state_type), start, name##_step, name##_interleave}

#endif
