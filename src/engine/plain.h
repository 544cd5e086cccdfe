/* The resident loop for a plain program: one whose view 0 has a single row, whose items are its
 * nodes; whose every move goes to such a node, or follows the row just looked up, below its length;
 * and which ignores facts that it did not ask for. Such a walker takes one word between turns and
 * needs no table look-up, which about doubles its speed. */
#ifndef HW_ENGINE_PLAIN_H
#define HW_ENGINE_PLAIN_H

#include "engine/interleave.h"

/* A seat holds a node or, until the walker arrives, the bit at which its node lies. This marks a
 * node that was named outright. */
#define HW_NAMED (UINT64_C(1) << 63)

/* A move along a row that spans pages. These are put off to the end of the round, for a branch on
 * them could not be predicted. */
typedef struct hw_long_move {
    uint64_t *seat;
    uint64_t fact;
} hw_long_move;

HW_INLINE bool hw_plain_arrive(const hw_route *route, uint64_t *seats, size_t count) {
    for (size_t i = 0; i < count; i++) {
        uint64_t node =
            HW_UNLIKELY(seats[i] & HW_NAMED) ? seats[i] & ~HW_NAMED : hw_item_at(route, seats[i]);
        if (HW_UNLIKELY(node >= route->bound))
            return false;
        __builtin_prefetch(route->facts + node);
        seats[i] = node;
    }
    return true;
}

/* Steps the walkers from `first` on, and returns the one that stopped, or `count`. */
HW_INLINE size_t hw_plain_step(const hw_route *route, void *lane, uint64_t *seats, char *states,
                               size_t state_size, size_t first, size_t count,
                               hw_long_move **put_off, hw_step_function step) {
    hw_long_move *later = *put_off;
    uint64_t *seat = seats + first, *end = seats + count;
    for (char *state = states + first * state_size; seat < end; seat++, state += state_size) {
        uint64_t fact = route->facts[*seat];
        hw_move move = step(lane, state, *seat, &fact);
        if (HW_UNLIKELY(move.kind == HW_MOVE_STOP))
            break;
        if (move.kind == HW_MOVE_GO) {
            *seat = HW_NAMED | move.node;
            continue;
        }
        *later = (hw_long_move){seat, fact};
        later += fact >> 63;
        *seat = (fact & HW_LONG_ROW ? 0 : fact >> HW_SHORT_LENGTH_BITS) + move.item * route->width;
        hw_fetch_bit(route, *seat);
    }
    *put_off = later;
    return (size_t)(seat - seats);
}

HW_INLINE bool hw_plain_finish_round(const hw_route *route, const hw_long_move *move,
                                     const hw_long_move *end) {
    for (; move < end; move++)
        if (!hw_fetch_item(route, move->fact, *move->seat / route->width, move->seat))
            return false;
    return true;
}

HW_INLINE hw_status hw_interleave_plainly(hw_resident_run *run, void *lane, size_t state_size,
                                          hw_start_function start, hw_step_function step) {
    const hw_route route = run->image->routes[0][0];
    hw_course *course = run->image->course;
    char *states = run->states;
    uint64_t seats[HW_INTERLEAVED], moves = 0;
    hw_long_move long_moves[HW_INTERLEAVED + 1];
    size_t seated = 0;
    for (; seated < run->seats; seated++) {
        hw_move move = hw_admit(run, lane, states + seated * state_size, start);
        if (move.kind == HW_MOVE_STOP)
            break;
        seats[seated] = HW_NAMED | move.node;
    }
    while (seated > 0) {
        moves += seated;
        hw_long_move *put_off = long_moves;
        if (!hw_plain_arrive(&route, seats, seated))
            return hw_course_astray(course);
        for (size_t i = 0; (i = hw_plain_step(&route, lane, seats, states, state_size, i, seated,
                                              &put_off, step)) < seated;) {
            hw_move move = hw_admit(run, lane, states + i * state_size, start);
            if (move.kind != HW_MOVE_STOP) {
                seats[i++] = HW_NAMED | move.node;
            } else {
                seats[i] = seats[--seated];
                memmove(states + i * state_size, states + seated * state_size, state_size);
            }
        }
        if (!hw_plain_finish_round(&route, long_moves, put_off))
            return hw_course_astray(course);
        HW_TRY(hw_report_round(course, &moves, seated));
    }
    return HW_OK;
}

/* As HW_PROGRAM. The loop works on a copy of the lane's data, which can then live in registers. */
#define HW_PLAIN_PROGRAM(name, lane_type, state_type, start, step)                                 \
    static hw_status name##_interleave(hw_resident_run *run, void *lane) {                         \
        lane_type copy = *(lane_type *)lane;                                                       \
        hw_status status = hw_interleave_plainly(run, &copy, sizeof(state_type), start, step);     \
        *(lane_type *)lane = copy;                                                                 \
        return status;                                                                             \
    }                                                                                              \
    const hw_program name = {sizeof(state_type), start, step, name##_interleave}

#endif
