/* The resident loop. Walkers take turns, and each prefetches what it will need on its next one, so
 * that many cache misses are under way at once. HW_PROGRAM compiles a copy for each sampler. */
#ifndef HW_ENGINE_INTERLEAVE_H
#define HW_ENGINE_INTERLEAVE_H

#include "engine/image.h"

enum { HW_INTERLEAVED = 64 };

/* One lane's part in a run. */
typedef struct hw_resident_run {
    const hw_image *image;
    atomic_uint_least64_t *next; /* the first walker that no lane has taken */
    uint64_t count, take;
    uint64_t walker, end; /* taken, and not yet started */
    unsigned seats;
    char *states;
} hw_resident_run;

/* A walker between turns. The node that it is bound for is load(at) >> shift & mask. */
typedef struct hw_seat {
    const void *at;
    uint64_t shift, mask, bound;
    const hw_image_view *view;
    uint64_t node;
    const uint64_t *facts;
} hw_seat;

/* False when no walker is left. */
HW_INLINE bool hw_next_walker(hw_resident_run *run, uint64_t *walker) {
    if (run->walker >= run->end) {
        run->walker = atomic_fetch_add(run->next, run->take);
        run->end = hw_min(run->walker + run->take, run->count);
    }
    *walker = run->walker++;
    return *walker < run->end;
}

HW_INLINE bool hw_depart(const hw_image *image, hw_seat *seat, hw_move move) {
    seat->view = &image->views[move.to];
    if (move.kind == HW_MOVE_GO) {
        seat->node = move.node;
        seat->at = &seat->node;
        seat->shift = 0;
        seat->mask = seat->bound = UINT64_MAX;
        return true;
    }
    const hw_image_view *view = &image->views[move.view];
    const hw_image_rows *rows = &view->rows[move.slot];
    if (__builtin_expect(move.node >= view->nodes, 0))
        return false;
    uint64_t fact = view->records[move.node * view->stride + move.slot];
    uint64_t bit = (fact >> HW_SHORT_LENGTH_BITS) + move.item * rows->width;
    if (__builtin_expect(move.item >= hw_row_length(fact), 0))
        return false;
    if (__builtin_expect((fact & HW_LONG_ROW) != 0, 0)) {
        bit = hw_image_long_row_bit(rows, fact, move.item);
        if (bit == UINT64_MAX)
            return false;
    }
    const uint8_t *at = rows->pages + bit / 8;
    __builtin_prefetch(at);
    __builtin_prefetch(at + 7);
    seat->at = at;
    seat->shift = bit % 8;
    seat->mask = rows->mask;
    seat->bound = rows->bound;
    return true;
}

HW_INLINE bool hw_arrive(hw_seat *seat) {
    const hw_image_view *view = seat->view;
    uint64_t node = hw_load64(seat->at) >> seat->shift & seat->mask;
    if (__builtin_expect(node >= hw_min(seat->bound, view->nodes), 0))
        return false;
    const uint64_t *facts = view->records + node * view->stride;
    __builtin_prefetch(facts);
    if (view->stride > 2)
        __builtin_prefetch(facts + view->stride - 1);
    seat->node = node;
    seat->facts = facts;
    return true;
}

/* The first move of the next walker that has one; a stop when there is none. */
HW_INLINE hw_move hw_admit(hw_resident_run *run, void *lane, void *state, hw_start_function start) {
    hw_move move = hw_stop();
    for (uint64_t walker; move.kind == HW_MOVE_STOP && hw_next_walker(run, &walker);)
        move = start(lane, state, walker);
    return move;
}

HW_INLINE hw_status hw_interleave(hw_resident_run *run, void *lane, size_t state_size,
                                  hw_start_function start, hw_step_function step) {
    const hw_image *image = run->image;
    char *states = run->states;
    hw_seat seats[HW_INTERLEAVED];
    size_t seated = 0;
    for (; seated < run->seats; seated++) {
        hw_move move = hw_admit(run, lane, states + seated * state_size, start);
        if (move.kind == HW_MOVE_STOP)
            break;
        if (!hw_depart(image, &seats[seated], move))
            return hw_course_astray(image->course);
    }
    uint64_t moves = 0;
    while (seated > 0) {
        for (size_t i = 0; i < seated; i++)
            if (!hw_arrive(&seats[i]))
                return hw_course_astray(image->course);
        moves += seated;
        for (size_t i = 0; i < seated;) {
            void *state = states + i * state_size;
            hw_move move = step(lane, state, seats[i].node, seats[i].facts);
            if (__builtin_expect(move.kind == HW_MOVE_STOP, 0))
                move = hw_admit(run, lane, state, start);
            if (move.kind == HW_MOVE_STOP) {
                seats[i] = seats[--seated];
                memmove(state, states + seated * state_size, state_size);
            } else if (!hw_depart(image, &seats[i++], move)) {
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
        return hw_interleave(run, lane, sizeof(state_type), start, step);                          \
    }                                                                                              \
    const hw_program name = {sizeof(state_type), start, step, name##_interleave}

#endif
