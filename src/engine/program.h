/* The interface between the engine and a program, which is a sampler or a kind of walk. A program
 * does no I/O: it says where each walker goes next, and the engine fetches what is stored there.
 *
 *   property  a value that the engine looks up about a node: its cell in a column, or its row
 *             in an adjacency (of which the program sees the length)
 *   view      a list of properties that are looked up together; a workload numbers its views
 *   slot      a position in a view; it names the section that the property comes from
 *   move      what a program returns: stop, go to a given node, or follow an item of a row
 *
 * After a move, the engine calls the program's step with the node reached and its properties in the
 * view that the move chose. For example, a random walk that adds up the ages that it meets has one
 * view with two slots, {nodes, 2, {edges, ages}}, and these functions:
 *
 *     start:  return hw_go(0, first_node);
 *     step:   sum += properties[1];
 *             uint64_t degree = hw_row_length(properties[0]);
 *             return degree ? hw_follow_uniform(0, 0, node, below(degree), 0) : hw_stop();
 */
#ifndef HW_ENGINE_PROGRAM_H
#define HW_ENGINE_PROGRAM_H

#include "store/dataset.h"

#include <assert.h>

#define HW_INLINE static inline __attribute__((always_inline))
#define HW_UNLIKELY(condition) __builtin_expect(!!(condition), 0)
#define HW_MAX_VIEWS 6
#define HW_MAX_PROPERTIES 8

/* The properties to look up about a node below `nodes`, one for each of `count` slots. A NULL
 * section gives 0. A view with no slots costs no look-up, and serves to learn an item's value
 * alone; a step may still read properties[0], which then means nothing. */
typedef struct hw_view {
    uint64_t nodes;
    unsigned count;
    const hw_section *slots[HW_MAX_PROPERTIES];
} hw_view;

/* A row's property holds its length in the low bits; the others belong to the engine. */
#define HW_LONG_ROW (UINT64_C(1) << 63)
#define HW_SHORT_LENGTH_BITS 12
#define HW_LONG_LENGTH_BITS 36

/* The length of a row, from the property of a slot that names an adjacency. */
HW_INLINE uint64_t hw_row_length(uint64_t property) {
    if (HW_UNLIKELY(property & HW_LONG_ROW))
        return property & ((UINT64_C(1) << HW_LONG_LENGTH_BITS) - 1);
    return property & ((UINT64_C(1) << HW_SHORT_LENGTH_BITS) - 1);
}

typedef enum hw_move_kind { HW_MOVE_STOP, HW_MOVE_GO, HW_MOVE_FOLLOW } hw_move_kind;

/* Made by the functions below, which explain the fields. */
typedef struct hw_move {
    hw_move_kind kind;
    unsigned view, slot, to;
    uint64_t node, item;
    bool uniform;
} hw_move;

/* Ends the walker. */
HW_INLINE hw_move hw_stop(void) {
    return (hw_move){.kind = HW_MOVE_STOP};
}

/* Goes to `node`, and looks it up in the view `to`. */
HW_INLINE hw_move hw_go(unsigned to, uint64_t node) {
    return (hw_move){.kind = HW_MOVE_GO, .to = to, .node = node};
}

/* Reads item number `item` of the row that `node` has in `view` and `slot`, goes to that node, and
 * looks it up in the view `to`. Requires `item` below the row's length. Any node will do, but one
 * that was looked up lately is cheapest. */
HW_INLINE hw_move hw_follow(unsigned view, unsigned slot, uint64_t node, uint64_t item,
                            unsigned to) {
    return (hw_move){HW_MOVE_FOLLOW, view, slot, to, node, item, false};
}

/* The same for an `item` that the program has drawn uniformly from the whole row. In a presampled
 * job the engine puts a draw of its own in that item's place, so the program must keep nothing that
 * depends on which item it drew. */
HW_INLINE hw_move hw_follow_uniform(unsigned view, unsigned slot, uint64_t node, uint64_t item,
                                    unsigned to) {
    return (hw_move){HW_MOVE_FOLLOW, view, slot, to, node, item, true};
}

/* A program's two functions: `start` sets up a walker from its number, and `step` is called after
 * each move. `worker` is the calling worker's own record of the caller's data; a walker stays on
 * one worker. `state` is the walker's own: it may be moved between calls, and is not cleared before
 * the start. To fail, record the error in the context and stop. */
typedef hw_move (*hw_start_function)(void *worker, void *state, uint64_t walker);
typedef hw_move (*hw_step_function)(void *worker, void *state, uint64_t node,
                                    const uint64_t *properties);

struct hw_resident_worker;

/* Made by HW_PROGRAM, in engine/interleave.h. `interleave` is the resident strategy's loop, with
 * `start` and `step` compiled into it. */
typedef struct hw_program {
    size_t state_size;
    hw_start_function start;
    hw_step_function step;
    hw_status (*interleave)(struct hw_resident_worker *resident, void *worker);
} hw_program;

#endif
