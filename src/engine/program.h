/* How a sampler talks to the engine. It never reads anything itself: each step ends by naming a
 * node, outright or as an item of some row, and the next step is given that node and its
 * properties. */
#ifndef HW_ENGINE_PROGRAM_H
#define HW_ENGINE_PROGRAM_H

#include "store/dataset.h"

#define HW_INLINE static inline __attribute__((always_inline))
#define HW_UNLIKELY(condition) __builtin_expect(!!(condition), 0)
#define HW_MAX_VIEWS 6
#define HW_MAX_PROPERTIES 8

/* The properties to look up about a node, in slots: its cell in a column, or its row in an
 * adjacency. A NULL section gives 0. A view with no slots costs nothing (its one property can be
 * read, and means nothing), and serves to learn a bare item. */
typedef struct hw_view {
    uint64_t nodes;
    unsigned count;
    const hw_section *slots[HW_MAX_PROPERTIES];
} hw_view;

/* A row's property holds its length in the low bits; the others belong to the engine. */
#define HW_LONG_ROW (UINT64_C(1) << 63)
#define HW_SHORT_LENGTH_BITS 12
#define HW_LONG_LENGTH_BITS 36

HW_INLINE uint64_t hw_row_length(uint64_t property) {
    if (HW_UNLIKELY(property & HW_LONG_ROW))
        return property & ((UINT64_C(1) << HW_LONG_LENGTH_BITS) - 1);
    return property & ((UINT64_C(1) << HW_SHORT_LENGTH_BITS) - 1);
}

typedef enum hw_move_kind { HW_MOVE_STOP, HW_MOVE_GO, HW_MOVE_FOLLOW } hw_move_kind;

typedef struct hw_move {
    hw_move_kind kind;
    unsigned view, slot, to;
    uint64_t node, item;
} hw_move;

HW_INLINE hw_move hw_stop(void) {
    return (hw_move){.kind = HW_MOVE_STOP};
}

/* Look `node` up in the view `to`. */
HW_INLINE hw_move hw_go(unsigned to, uint64_t node) {
    return (hw_move){.kind = HW_MOVE_GO, .to = to, .node = node};
}

/* Take an item, below the row's length, from the row of any `node` in that view and slot; then look
 * it up in the view `to`. Cheapest for a node that was looked up lately. */
HW_INLINE hw_move hw_follow(unsigned view, unsigned slot, uint64_t node, uint64_t item,
                            unsigned to) {
    return (hw_move){HW_MOVE_FOLLOW, view, slot, to, node, item};
}

/* `worker` is the calling thread's own block of the caller's data; a walker stays on one worker.
 * `state` is the walker's: it may be moved between calls, and is not cleared before the start. To
 * fail, record the error in the context and stop. */
typedef hw_move (*hw_start_function)(void *worker, void *state, uint64_t walker);
typedef hw_move (*hw_step_function)(void *worker, void *state, uint64_t node,
                                    const uint64_t *properties);

struct hw_resident_run;

/* Made by HW_PROGRAM, in engine/interleave.h. */
typedef struct hw_program {
    size_t state_size;
    hw_start_function start;
    hw_step_function step;
    hw_status (*interleave)(struct hw_resident_run *run, void *worker);
} hw_program;

#endif
