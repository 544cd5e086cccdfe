/* The resident loop. Walkers take turns, and each prefetches what it will need on its next one, so
 * that many cache misses are under way at once. HW_PROGRAM compiles a copy for each sampler. */
#ifndef HW_ENGINE_INTERLEAVE_H
#define HW_ENGINE_INTERLEAVE_H

#include "engine/image.h"

#ifndef PFA
#define PFA 3
#endif
#ifndef HW_LEAD
#define HW_LEAD 32
#endif
#ifndef HW_INTERLEAVED
#define HW_INTERLEAVED 256
#endif

/* One lane's part in a run. */
typedef struct hw_resident_run {
    const hw_image *image;
    atomic_uint_least64_t *next; /* the first walker that no lane has taken */
    uint64_t count, take;
    uint64_t walker, end; /* taken, and not yet started */
    unsigned seats;
    char *states;
} hw_resident_run;

/* A walker between turns. The node that it is bound for is load(at) >> shift & route->mask. */
typedef struct hw_seat {
    const void *at;
    uint64_t shift;
    uint64_t node;
    const hw_route *route;
    const hw_image_view *view;
    const uint64_t *facts;
} hw_seat;

#define HW_UNLIKELY(condition) __builtin_expect(!!(condition), 0)

/* False when no walker is left. */
HW_INLINE bool hw_next_walker(hw_resident_run *run, uint64_t *walker) {
    if (run->walker >= run->end) {
        run->walker = atomic_fetch_add(run->next, run->take);
        run->end = hw_min(run->walker + run->take, run->count);
    }
    *walker = run->walker++;
    return *walker < run->end;
}

/* Here and below, `only` is the one route of a plain program, and NULL for any other. Being
 * constant, it takes every table look-up out of the loop. */
HW_INLINE bool hw_depart(const hw_image *image, const hw_route *only, hw_seat *seat, hw_move move) {
    if (!only) {
        seat->view = &image->views[move.to];
        seat->route =
            move.kind == HW_MOVE_GO ? &image->outright : &image->routes[move.view][move.slot];
    }
    if (move.kind == HW_MOVE_GO) {
        seat->node = move.node;
        seat->at = &seat->node;
        seat->shift = 0;
        return true;
    }
    const hw_route *route = only ? only : seat->route;
    if (!only && HW_UNLIKELY(move.node >= route->nodes))
        return false;
    uint64_t fact = route->facts[move.node * (only ? 1 : route->stride)];
    uint64_t bit = (fact >> HW_SHORT_LENGTH_BITS) + move.item * route->width;
    if (!only && HW_UNLIKELY(move.item >= hw_row_length(fact)))
        return false;
    if (HW_UNLIKELY(fact & HW_LONG_ROW)) {
        bit = hw_image_long_row_bit(route->rows, fact, move.item);
        if (bit == UINT64_MAX)
            return false;
    }
    /* Into the second-level cache, which can have more misses under way than the first. */
    const uint8_t *at = route->pages + bit / 8;
    __builtin_prefetch(at, 0, 2);
    __builtin_prefetch(at + 7, 0, 2);
    seat->at = at;
    seat->shift = bit % 8;
    return true;
}

HW_INLINE bool hw_arrive(const hw_route *only, hw_seat *seat) {
    const hw_route *route = only ? only : seat->route;
    uint64_t node = seat->node = hw_load64(seat->at) >> seat->shift & route->mask;
    if (HW_UNLIKELY(node >= route->bound))
        return false;
    if (only) {
        __builtin_prefetch(only->facts + node, 0, PFA);
        return true;
    }
    const hw_image_view *view = seat->view;
    if (HW_UNLIKELY(node >= view->nodes))
        return false;
    seat->facts = view->records + node * view->stride;
    __builtin_prefetch(seat->facts, 0, PFA);
    __builtin_prefetch(seat->facts + view->stride - (view->stride > 0), 0, PFA);
    return true;
}

/* The first move of the next walker that has one; a stop when there is none. */
HW_INLINE hw_move hw_admit(hw_resident_run *run, void *lane, void *state, hw_start_function start) {
    hw_move move = hw_stop();
    for (uint64_t walker; move.kind == HW_MOVE_STOP && hw_next_walker(run, &walker);)
        move = start(lane, state, walker);
    return move;
}

HW_INLINE hw_status hw_interleave(hw_resident_run *run, void *lane, const hw_route *only,
                                  size_t state_size, hw_start_function start,
                                  hw_step_function step) {
    const hw_image *image = run->image;
    char *states = run->states;
    hw_seat seats[HW_INTERLEAVED];
    size_t seated = 0;
    for (; seated < run->seats; seated++) {
        hw_move move = hw_admit(run, lane, states + seated * state_size, start);
        if (move.kind == HW_MOVE_STOP)
            break;
        if (!hw_depart(image, only, &seats[seated], move))
            return hw_course_astray(image->course);
    }
    uint64_t moves = 0;
    while (seated > 0) {
        moves += seated;
        size_t arrived = 0;
        for (; arrived < hw_min(HW_LEAD, seated); arrived++)
            if (!hw_arrive(only, &seats[arrived]))
                return hw_course_astray(image->course);
        for (size_t i = 0; i < seated;) {
            if (arrived < seated && !hw_arrive(only, &seats[arrived++]))
                return hw_course_astray(image->course);
            void *state = states + i * state_size;
            hw_move move = step(lane, state, seats[i].node,
                                only ? only->facts + seats[i].node : seats[i].facts);
            if (HW_UNLIKELY(move.kind == HW_MOVE_STOP))
                move = hw_admit(run, lane, state, start);
            if (HW_UNLIKELY(move.kind == HW_MOVE_STOP)) {
                if (arrived <= --seated && !hw_arrive(only, &seats[seated]))
                    return hw_course_astray(image->course);
                seats[i] = seats[seated];
                memmove(state, states + seated * state_size, state_size);
            } else if (!hw_depart(image, only, &seats[i++], move)) {
                return hw_course_astray(image->course);
            }
        }
        if (moves >= HW_MOVES_PER_REPORT || seated == 0) {
            HW_TRY(hw_course_report(image->course, moves));
            moves = 0;
        }
    }
    return HW_OK;
}

/* Defines `const hw_program name` from a walker's state and two HW_INLINE functions. */
#define HW_PROGRAM(name, state_type, start, step)                                                  \
    static hw_status name##_interleave(hw_resident_run *run, void *lane) {                         \
        return hw_interleave(run, lane, NULL, sizeof(state_type), start, step);                    \
    }                                                                                              \
    const hw_program name = {sizeof(state_type), start, step, name##_interleave}

/* The same, but faster, for a plain program: view 0 has one row, whose items are its nodes; each
 * move follows the row of the node just looked up, below its length, or goes to a node of that
 * view; and facts that were not asked for do no harm. */
#define HW_PLAIN_PROGRAM(name, state_type, start, step)                                            \
    static hw_status name##_interleave(hw_resident_run *run, void *lane) {                         \
        const hw_route only = run->image->routes[0][0];                                            \
        return hw_interleave(run, lane, &only, sizeof(state_type), start, step);                   \
    }                                                                                              \
    const hw_program name = {sizeof(state_type), start, step, name##_interleave}

#endif
