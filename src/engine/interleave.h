/* The resident loop. Walkers take turns, and each prefetches what it will need on its next one, so
 * that many cache misses are under way at once. HW_PROGRAM compiles a copy for each sampler. */
#ifndef HW_ENGINE_INTERLEAVE_H
#define HW_ENGINE_INTERLEAVE_H

#include "engine/image.h"

enum { HW_INTERLEAVED = 256 };

/* One worker's part in a run. */
typedef struct hw_resident_run {
    const hw_image *image;
    atomic_uint_least64_t *next; /* the first walker that no worker has taken */
    uint64_t count, take;
    uint64_t walker, end; /* taken, and not yet started */
    unsigned seats;
    char *states;
} hw_resident_run;

/* A walker between turns: bound for `node` | the item at `bit` of its route. One of the two is 0,
 * which spares the arrival a branch. */
typedef struct hw_seat {
    const hw_route *route;
    const hw_image_view *view;
    uint64_t bit, node;
    const uint64_t *properties;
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

/* Finds the bit at which an item of a row lies, and starts to fetch it: into the second-level
 * cache, which can have more misses under way than the first, and with both lines that its load may
 * touch. */
HW_INLINE bool hw_fetch_item(const hw_route *route, uint64_t property, uint64_t item,
                             uint64_t *out) {
    uint64_t bit = (property >> HW_SHORT_LENGTH_BITS) + item * route->width;
    if (HW_UNLIKELY(property & HW_LONG_ROW) &&
        (bit = hw_image_long_row_bit(route->rows, property, item)) == UINT64_MAX)
        return false;
    __builtin_prefetch(route->pages + bit / 8, 0, 2);
    __builtin_prefetch(route->pages + bit / 8 + 7, 0, 2);
    *out = bit;
    return true;
}

HW_INLINE uint64_t hw_item_at(const hw_route *route, uint64_t bit) {
    return hw_load64(route->pages + bit / 8) >> bit % 8 & route->mask;
}

HW_INLINE bool hw_depart(const hw_image *image, hw_seat *seat, hw_move move) {
    seat->view = &image->views[move.to];
    if (move.kind == HW_MOVE_GO) {
        seat->route = &image->outright;
        seat->bit = 0;
        seat->node = move.node;
        return true;
    }
    const hw_route *route = seat->route = &image->routes[move.view][move.slot];
    if (HW_UNLIKELY(move.node >= route->nodes))
        return false;
    uint64_t property = route->properties[move.node * route->stride];
    seat->node = 0;
    return !HW_UNLIKELY(move.item >= hw_row_length(property)) &&
           hw_fetch_item(route, property, move.item, &seat->bit);
}

HW_INLINE bool hw_arrive(hw_seat *seat) {
    const hw_image_view *view = seat->view;
    uint64_t item = hw_item_at(seat->route, seat->bit), node = seat->node |= item;
    if (HW_UNLIKELY(item >= seat->route->bound || node >= view->nodes))
        return false;
    seat->properties = view->records + node * view->stride;
    __builtin_prefetch(seat->properties, 0, 2);
    __builtin_prefetch(seat->properties + view->last, 0, 2);
    return true;
}

/* Also puts the walkers in an order of turns, those in view 0 first: a step that branches on where
 * it is then branches the same way many times running. */
HW_INLINE bool hw_arrive_all(const hw_image *image, hw_seat *seats, size_t count, uint16_t *order) {
    for (size_t i = 0, front = 0, back = count - 1; i < count; i++) {
        if (!hw_arrive(&seats[i]))
            return false;
        bool is_first = seats[i].view == image->views;
        order[front] = order[back] = (uint16_t)i;
        front += is_first;
        back -= !is_first;
    }
    return true;
}

/* After a round, with `seated` walkers left. */
HW_INLINE hw_status hw_report_round(hw_plan *plan, uint64_t *moves, size_t seated) {
    if (*moves < HW_MOVES_PER_REPORT && seated > 0)
        return HW_OK;
    uint64_t done = *moves;
    *moves = 0;
    return hw_plan_report(plan, done);
}

/* The first move of the next walker that has one; a stop when there is none. */
HW_INLINE hw_move hw_admit(hw_resident_run *run, void *worker, void *state,
                           hw_start_function start) {
    hw_move move = hw_stop();
    for (uint64_t walker; move.kind == HW_MOVE_STOP && hw_next_walker(run, &walker);)
        move = start(worker, state, walker);
    return move;
}

HW_INLINE hw_status hw_interleave(hw_resident_run *run, void *worker, size_t state_size,
                                  hw_start_function start, hw_step_function step) {
    const hw_image *image = run->image;
    char *states = run->states;
    hw_seat seats[HW_INTERLEAVED];
    size_t seated = 0;
    for (; seated < run->seats; seated++) {
        hw_move move = hw_admit(run, worker, states + seated * state_size, start);
        if (move.kind == HW_MOVE_STOP)
            break;
        if (!hw_depart(image, &seats[seated], move))
            return hw_plan_astray(image->plan);
    }
    uint16_t order[HW_INTERLEAVED];
    for (uint64_t moves = 0; seated > 0;) {
        moves += seated;
        if (!hw_arrive_all(image, seats, seated, order))
            return hw_plan_astray(image->plan);
        bool vacated = false;
        for (size_t turn = 0; turn < seated; turn++) {
            hw_seat *seat = &seats[order[turn]];
            void *state = states + order[turn] * state_size;
            hw_move move = step(worker, state, seat->node, seat->properties);
            if (HW_UNLIKELY(move.kind == HW_MOVE_STOP))
                move = hw_admit(run, worker, state, start);
            if (HW_UNLIKELY(move.kind == HW_MOVE_STOP)) {
                seat->view = NULL;
                vacated = true;
            } else if (!hw_depart(image, seat, move)) {
                return hw_plan_astray(image->plan);
            }
        }
        for (size_t i = seated; vacated && i-- > 0;) {
            if (!seats[i].view) {
                seats[i] = seats[--seated];
                memmove(states + i * state_size, states + seated * state_size, state_size);
            }
        }
        HW_TRY(hw_report_round(image->plan, &moves, seated));
    }
    return HW_OK;
}

/* Defines `const hw_program name` from a walker's state and two HW_INLINE functions. */
#define HW_PROGRAM(name, state_type, start, step)                                                  \
    static hw_status name##_interleave(hw_resident_run *run, void *worker) {                       \
        return hw_interleave(run, worker, sizeof(state_type), start, step);                        \
    }                                                                                              \
    const hw_program name = {sizeof(state_type), start, step, name##_interleave}

#endif
