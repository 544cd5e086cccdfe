/* A pending walker is one that waits for a value from a section that may not be in memory. Both
 * out-of-core strategies (points.c and sweeps.c) keep their walkers in this form. The strategy
 * finds the value that a walker needs and hands it over; the functions here then step the program
 * until the walker needs another.
 *
 * A move that follows a row needs the item first, and then each property of the node reached, one
 * at a time. What the walker needs is packed into one word, the request, so that a sweep can hold
 * as many walkers as possible:
 *
 *     bit   63     47 46  45 44  42 41  39 38  36 35       0
 *           [ chunk ] [need] [ to ] [view] [slot] [  item  ]
 *
 * `view` and `slot` name the section to read. `item` is the index in the row, and `to` the view in
 * which to look that item up. `chunk` is set only while the walker lies in a sweep's bucket. */
#ifndef HW_ENGINE_PENDING_H
#define HW_ENGINE_PENDING_H

#include "engine/strategy.h"

typedef enum hw_need {
    HW_NEED_PROPERTY,  /* of `node` */
    HW_NEED_ITEM,      /* of the row of `node` */
    HW_NEED_PAGE_ITEM, /* sweeps: `node` is a page, and `item` counts back from its last item */
    HW_NEED_NOTHING    /* the walker has stopped */
} hw_need;

/* The width and the lowest bit of each field of a request. */
enum {
    HW_ITEM_BITS = HW_LONG_LENGTH_BITS,
    HW_SLOT_BITS = 3,
    HW_VIEW_BITS = 3,
    HW_NEED_BITS = 2,
    HW_SLOT_SHIFT = HW_ITEM_BITS,
    HW_VIEW_SHIFT = HW_SLOT_SHIFT + HW_SLOT_BITS,
    HW_TO_SHIFT = HW_VIEW_SHIFT + HW_VIEW_BITS,
    HW_NEED_SHIFT = HW_TO_SHIFT + HW_VIEW_BITS,
    HW_CHUNK_SHIFT = HW_NEED_SHIFT + HW_NEED_BITS,
    HW_CHUNK_BITS = 64 - HW_CHUNK_SHIFT
};

_Static_assert(HW_MAX_VIEWS <= 1 << HW_VIEW_BITS && HW_MAX_PROPERTIES <= 1 << HW_SLOT_BITS,
               "every view and slot must fit in a request");

typedef struct hw_pending {
    uint64_t node;
    uint64_t request;
    uint64_t rest[]; /* the properties found so far, and then the program's state */
} hw_pending;

/* Packs a request, with no chunk. */
HW_INLINE uint64_t hw_request(hw_need need, unsigned to, unsigned view, unsigned slot,
                              uint64_t item) {
    assert(item >> HW_ITEM_BITS == 0);
    return (uint64_t)need << HW_NEED_SHIFT | (uint64_t)to << HW_TO_SHIFT |
           (uint64_t)view << HW_VIEW_SHIFT | (uint64_t)slot << HW_SLOT_SHIFT | item;
}

/* Each of these reads one field of a walker's request. */
HW_INLINE uint64_t hw_pending_item(const hw_pending *walker) {
    return walker->request & ((UINT64_C(1) << HW_ITEM_BITS) - 1);
}

HW_INLINE unsigned hw_pending_slot(const hw_pending *walker) {
    return walker->request >> HW_SLOT_SHIFT & ((1U << HW_SLOT_BITS) - 1);
}

HW_INLINE unsigned hw_pending_view(const hw_pending *walker) {
    return walker->request >> HW_VIEW_SHIFT & ((1U << HW_VIEW_BITS) - 1);
}

HW_INLINE unsigned hw_pending_to(const hw_pending *walker) {
    return walker->request >> HW_TO_SHIFT & ((1U << HW_VIEW_BITS) - 1);
}

HW_INLINE hw_need hw_pending_need(const hw_pending *walker) {
    return (hw_need)(walker->request >> HW_NEED_SHIFT & ((1U << HW_NEED_BITS) - 1));
}

/* Marks the walker as stopped. */
HW_INLINE void hw_pending_stop(hw_pending *walker) {
    walker->request = hw_request(HW_NEED_NOTHING, 0, 0, 0, 0);
}

/* The words of `rest` that hold properties. None if no view has more than one, since a single
 * property goes straight to the step. */
static inline size_t hw_pending_property_words(const hw_workload *workload) {
    size_t most = 0;
    for (unsigned i = 0; i < workload->view_count; i++)
        most = hw_max(most, workload->views[i].count);
    return most > 1 ? most : 0;
}

/* The bytes of one pending walker, a multiple of 8. */
static inline size_t hw_pending_size(const hw_workload *workload) {
    return sizeof(hw_pending) +
           (hw_pending_property_words(workload) + (workload->state_size + 7) / 8) * 8;
}

/* What one worker needs to step its pending walkers. */
typedef struct hw_pending_worker {
    hw_plan *plan;
    const hw_program *program;
    void *data; /* the worker's record of the caller's data */
    size_t property_words;
    uint64_t moves;   /* not yet reported */
    hw_status status; /* after a failure, each walker stops at its next step */
} hw_pending_worker;

/* Sets up worker number `index` for a batch. */
static inline hw_pending_worker hw_pending_worker_of(hw_plan *plan, const hw_walker_batch *batch,
                                                     unsigned index) {
    return (hw_pending_worker){.plan = plan,
                               .program = batch->program,
                               .data = hw_worker_data(batch, index),
                               .property_words = hw_pending_property_words(&plan->workload)};
}

/* The section that a walker waits for. Requires that it has not stopped. */
HW_INLINE const hw_section *hw_pending_section(const hw_pending_worker *worker,
                                               const hw_pending *walker) {
    return worker->plan->workload.views[hw_pending_view(walker)].slots[hw_pending_slot(walker)];
}

/* Reports the worker's moves as progress. A failure is left in its status. */
static inline void hw_pending_worker_report(hw_pending_worker *worker) {
    hw_status status = hw_plan_report(worker->plan, worker->moves);
    worker->status = worker->status == HW_OK ? status : worker->status;
    worker->moves = 0;
}

/* Stops a walker whose move names no node or item, and fails the worker. */
HW_INLINE void hw_pending_fail(hw_pending_worker *worker, hw_pending *walker) {
    worker->status = hw_fail_bad_node(worker->plan);
    hw_pending_stop(walker);
}

/* Sets the walker's request to the next value that `move` needs, given that the properties before
 * `slot` are known. Returns false if it needs none, so that the walker can step at once; true if it
 * now waits, or has stopped. */
HW_INLINE bool hw_pending_request_move(hw_pending_worker *worker, hw_pending *walker, hw_move move,
                                       unsigned slot) {
    if (move.kind == HW_MOVE_STOP) {
        hw_pending_stop(walker);
        return true;
    }
    assert(hw_move_is_valid(worker->plan, move));
    bool follows = move.kind == HW_MOVE_FOLLOW;
    const hw_view *view = &worker->plan->workload.views[follows ? move.view : move.to];
    walker->node = move.node;
    if (view->count > 0 && move.node >= view->nodes) {
        hw_pending_fail(worker, walker);
        return true;
    }
    if (follows) {
        if (!view->slots[move.slot] || move.item >> HW_ITEM_BITS)
            hw_pending_fail(worker, walker);
        else
            walker->request = hw_request(HW_NEED_ITEM, move.to, move.view, move.slot, move.item);
        return true;
    }
    for (; slot < view->count; slot++) {
        if (view->slots[slot]) {
            walker->request = hw_request(HW_NEED_PROPERTY, 0, move.to, slot, 0);
            return true;
        }
        if (worker->property_words > 0)
            walker->rest[slot] = 0;
    }
    return false;
}

/* Carries on with `move` from `slot`, and then steps the walker until it waits or stops. Where
 * `rest` holds no properties, `property` is the one that was found. */
HW_INLINE void hw_pending_advance(hw_pending_worker *worker, hw_pending *walker, hw_move move,
                                  unsigned slot, uint64_t property) {
    for (; !hw_pending_request_move(worker, walker, move, slot); slot = 0, property = 0) {
        if (HW_UNLIKELY(++worker->moves >= HW_MOVES_PER_REPORT))
            hw_pending_worker_report(worker);
        move = worker->status != HW_OK
                   ? hw_stop()
                   : worker->program->step(worker->data, walker->rest + worker->property_words,
                                           walker->node,
                                           worker->property_words ? walker->rest : &property);
    }
}

/* Starts the walker of that number in the hw_pending_size bytes at `walker`, and advances it. */
static inline void hw_pending_start(hw_pending_worker *worker, hw_pending *walker,
                                    uint64_t number) {
    hw_move move =
        worker->program->start(worker->data, walker->rest + worker->property_words, number);
    hw_pending_advance(worker, walker, move, 0, 0);
}

/* Gives the walker the cell or row length that it waited for, and advances it. */
HW_INLINE void hw_pending_take_property(hw_pending_worker *worker, hw_pending *walker,
                                        uint64_t value, bool is_row) {
    assert(hw_pending_need(walker) == HW_NEED_PROPERTY);
    unsigned slot = hw_pending_slot(walker);
    uint64_t property = is_row ? HW_LONG_ROW | value : value;
    if (worker->property_words > 0)
        walker->rest[slot] = property;
    hw_pending_advance(worker, walker, hw_go(hw_pending_view(walker), walker->node), slot + 1,
                       property);
}

/* Gives the walker the item that it waited for, and advances it. */
HW_INLINE void hw_pending_take_item(hw_pending_worker *worker, hw_pending *walker, uint64_t item) {
    assert(hw_pending_need(walker) == HW_NEED_ITEM || hw_pending_need(walker) == HW_NEED_PAGE_ITEM);
    hw_pending_advance(worker, walker, hw_go(hw_pending_to(walker), item), 0, 0);
}

#endif
