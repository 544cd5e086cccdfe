/* The resident loop for a plain program: one whose view 0 has a single row, whose items are its
 * nodes; which starts by going to such a node; whose every move does that or follows the row just
 * looked up, below its length; and which ignores properties that it did not ask for. Such a walker
 * needs no table look-up. The program gives each step's random bits by a function of their own, so
 * that those of a whole round can be worked out side by side, in vector registers. */
#ifndef HW_ENGINE_PLAIN_H
#define HW_ENGINE_PLAIN_H

#include "engine/interleave.h"

typedef uint64_t (*hw_draw_function)(const void *worker, const void *state);
typedef hw_move (*hw_plain_step_function)(void *worker, void *state, uint64_t node,
                                          uint64_t property, uint64_t draw);

typedef struct hw_plain_seats {
    uint64_t places[HW_INTERLEAVED], draws[HW_INTERLEAVED];
} hw_plain_seats;

/* A place holds a node or, until the walker arrives, the bit at which its node lies. This marks a
 * node that was named outright. */
#define HW_NAMED (UINT64_C(1) << 63)

HW_INLINE bool hw_plain_arrive(const hw_route *route, uint64_t *places, size_t count) {
#pragma GCC unroll 4
    for (size_t i = 0; i < count; i++) {
        uint64_t node = HW_UNLIKELY(places[i] & HW_NAMED) ? places[i] & ~HW_NAMED
                                                          : hw_item_at(route, places[i]);
        if (HW_UNLIKELY(node >= route->bound))
            return false;
        __builtin_prefetch(route->properties + node);
        places[i] = node;
    }
    return true;
}

/* Steps the walkers from `i` on. Returns the one that stopped, or `count`; SIZE_MAX for damage. */
HW_INLINE size_t hw_plain_step(const hw_route *route, void *worker, hw_plain_seats *seats,
                               char *states, size_t state_size, size_t i, size_t count,
                               hw_plain_step_function step) {
    for (; i < count; i++) {
        uint64_t node = seats->places[i], property = route->properties[node];
        hw_move move = step(worker, states + i * state_size, node, property, seats->draws[i]);
        if (HW_UNLIKELY(move.kind == HW_MOVE_STOP))
            break;
        if (move.kind == HW_MOVE_GO)
            seats->places[i] = HW_NAMED | move.node;
        else if (!hw_fetch_item(route, property, move.item, &seats->places[i]))
            return SIZE_MAX;
    }
    return i;
}

HW_INLINE hw_status hw_interleave_plainly(hw_resident_run *run, void *worker, size_t state_size,
                                          hw_start_function start, hw_draw_function draw,
                                          hw_plain_step_function step) {
    const hw_route route = run->image->routes[0][0];
    hw_plan *plan = run->image->plan;
    char *states = run->states;
    hw_plain_seats seats;
    size_t seated = 0;
    for (; seated < run->seats; seated++) {
        hw_move move = hw_admit(run, worker, states + seated * state_size, start);
        if (move.kind == HW_MOVE_STOP)
            break;
        seats.places[seated] = HW_NAMED | move.node;
    }
    for (uint64_t moves = 0; seated > 0;) {
        moves += seated;
        if (!hw_plain_arrive(&route, seats.places, seated))
            return hw_plan_astray(plan);
        for (size_t i = 0; i < seated; i++)
            seats.draws[i] = draw(worker, states + i * state_size);
        size_t i = 0;
        while ((i = hw_plain_step(&route, worker, &seats, states, state_size, i, seated, step)) <
               seated) {
            hw_move move = hw_admit(run, worker, states + i * state_size, start);
            if (move.kind != HW_MOVE_STOP) {
                seats.places[i++] = HW_NAMED | move.node;
                continue;
            }
            seats.places[i] = seats.places[--seated];
            seats.draws[i] = seats.draws[seated];
            memmove(states + i * state_size, states + seated * state_size, state_size);
        }
        HW_TRY(i == SIZE_MAX ? hw_plan_astray(plan) : hw_report_round(plan, &moves, seated));
    }
    return HW_OK;
}

/* Vectors that can multiply 64-bit integers, where the processor has them. */
#ifdef __x86_64__
#define HW_WIDE __attribute__((target("avx512dq,avx512vl,bmi2")))
#define HW_HAS_WIDE                                                                                \
    (__builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl") &&                   \
     __builtin_cpu_supports("bmi2"))
#else
#define HW_WIDE
#define HW_HAS_WIDE false
#endif

/* As HW_PROGRAM. The loop works on a copy of the worker's data, which no store can be taken to
 * alias.
 */
#define HW_PLAIN_PROGRAM(name, worker_type, state_type, start, draw, step)                         \
    HW_INLINE hw_status name##_loop(hw_resident_run *run, void *worker) {                          \
        worker_type copy = *(worker_type *)worker;                                                 \
        hw_status status =                                                                         \
            hw_interleave_plainly(run, &copy, sizeof(state_type), start, draw, step);              \
        *(worker_type *)worker = copy;                                                             \
        return status;                                                                             \
    }                                                                                              \
    HW_WIDE static hw_status name##_wide(hw_resident_run *run, void *worker) {                     \
        return name##_loop(run, worker);                                                           \
    }                                                                                              \
    static hw_status name##_interleave(hw_resident_run *run, void *worker) {                       \
        return HW_HAS_WIDE ? name##_wide(run, worker) : name##_loop(run, worker);                  \
    }                                                                                              \
    static hw_move name##_step(void *worker, void *state, uint64_t node,                           \
                               const uint64_t *properties) {                                       \
        return step(worker, state, node, properties[0], draw(worker, state));                      \
    }                                                                                              \
    const hw_program name = {sizeof(state_type), start, name##_step, name##_interleave}

#endif
