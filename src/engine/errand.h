/* A walker out of core: a few words that say what it waits for, then its properties so far, then
 * its state. It waits for one value at a time: a property of `node`, or an item of its row. */
#ifndef HW_ENGINE_ERRAND_H
#define HW_ENGINE_ERRAND_H

#include "engine/strategy.h"

typedef enum hw_need {
    HW_NEED_PROPERTY,
    HW_NEED_ITEM,
    HW_NEED_PLACE, /* sweeps: an item, with `node` its page and `item` its distance from the end */
    HW_NEED_NOTHING
} hw_need;

enum { HW_CHUNK_BITS = 17 };

typedef struct hw_errand {
    uint64_t node;
    uint64_t order; /* chunk:17, need:2, to:3, view:3, slot:3, item:36 */
    uint64_t rest[];
} hw_errand;

_Static_assert(HW_MAX_VIEWS <= 8 && HW_MAX_PROPERTIES <= 8,
               "a view and a slot take three bits each");

HW_INLINE uint64_t hw_order(hw_need need, unsigned to, unsigned view, unsigned slot,
                            uint64_t item) {
    return (uint64_t)((unsigned)need << 9 | to << 6 | view << 3 | slot) << 36 | item;
}

HW_INLINE uint64_t hw_errand_item(const hw_errand *errand) {
    return errand->order & ((UINT64_C(1) << 36) - 1);
}

HW_INLINE unsigned hw_errand_slot(const hw_errand *errand) {
    return errand->order >> 36 & 7;
}

HW_INLINE unsigned hw_errand_view(const hw_errand *errand) {
    return errand->order >> 39 & 7;
}

HW_INLINE unsigned hw_errand_to(const hw_errand *errand) {
    return errand->order >> 42 & 7;
}

HW_INLINE hw_need hw_errand_need(const hw_errand *errand) {
    return (hw_need)(errand->order >> 45 & 3);
}

/* A single property is used at once, so it needs no room. */
static inline size_t hw_errand_property_words(const hw_workload *workload) {
    size_t most = 0;
    for (unsigned i = 0; i < workload->view_count; i++)
        most = hw_max(most, workload->views[i].count);
    return most > 1 ? most : 0;
}

static inline size_t hw_errand_size(const hw_workload *workload) {
    return sizeof(hw_errand) +
           (hw_errand_property_words(workload) + (workload->state_size + 7) / 8) * 8;
}

/* What one worker needs to move its errands on. */
typedef struct hw_pending_worker {
    hw_plan *plan;
    const hw_program *program;
    void *worker;
    size_t property_words;
    uint64_t moves; /* not yet reported */
    hw_status status;
} hw_pending_worker;

static inline hw_pending_worker hw_pending_worker_for(hw_plan *plan, const hw_job *job,
                                                      unsigned worker) {
    return (hw_pending_worker){plan,
                               job->program,
                               job->workers + worker * job->worker_size,
                               hw_errand_property_words(&plan->workload),
                               0,
                               HW_OK};
}

HW_INLINE const hw_section *hw_errand_section(const hw_pending_worker *runner,
                                              const hw_errand *errand) {
    return runner->plan->workload.views[hw_errand_view(errand)].slots[hw_errand_slot(errand)];
}

static inline void hw_pending_worker_report(hw_pending_worker *runner) {
    hw_status status = hw_plan_report(runner->plan, runner->moves);
    runner->status = runner->status == HW_OK ? status : runner->status;
    runner->moves = 0;
}

HW_INLINE void hw_errand_astray(hw_pending_worker *runner, hw_errand *errand) {
    runner->status = hw_plan_astray(runner->plan);
    errand->order = hw_order(HW_NEED_NOTHING, 0, 0, 0, 0);
}

/* Sets what the errand needs for a move. False if that takes no section, so that it can step. */
HW_INLINE bool hw_errand_set_out(hw_pending_worker *runner, hw_errand *errand, hw_move move,
                                 unsigned slot) {
    if (move.kind == HW_MOVE_STOP) {
        errand->order = hw_order(HW_NEED_NOTHING, 0, 0, 0, 0);
        return true;
    }
    bool follows = move.kind == HW_MOVE_FOLLOW;
    const hw_view *view = &runner->plan->workload.views[follows ? move.view : move.to];
    errand->node = move.node;
    if (view->count > 0 && move.node >= view->nodes) {
        hw_errand_astray(runner, errand);
        return true;
    }
    if (follows) {
        errand->order = hw_order(HW_NEED_ITEM, move.to, move.view, move.slot, move.item);
        if (!view->slots[move.slot] || move.item >> 36)
            hw_errand_astray(runner, errand);
        return true;
    }
    for (; slot < view->count; slot++) {
        if (view->slots[slot]) {
            errand->order = hw_order(HW_NEED_PROPERTY, 0, move.to, slot, 0);
            return true;
        }
        if (runner->property_words > 0)
            errand->rest[slot] = 0;
    }
    return false;
}

/* Steps until the walker needs a section, or stops. `property` is the only one, where there is no
 * room for more. */
HW_INLINE void hw_errand_pursue(hw_pending_worker *runner, hw_errand *errand, hw_move move,
                                unsigned slot, uint64_t property) {
    for (; !hw_errand_set_out(runner, errand, move, slot); slot = 0, property = 0) {
        if (HW_UNLIKELY(++runner->moves >= HW_MOVES_PER_REPORT))
            hw_pending_worker_report(runner);
        move = runner->status != HW_OK
                   ? hw_stop()
                   : runner->program->step(runner->worker, errand->rest + runner->property_words,
                                           errand->node,
                                           runner->property_words ? errand->rest : &property);
    }
}

static inline void hw_errand_start(hw_pending_worker *runner, hw_errand *errand, uint64_t walker) {
    hw_move move =
        runner->program->start(runner->worker, errand->rest + runner->property_words, walker);
    hw_errand_pursue(runner, errand, move, 0, 0);
}

/* Gives the errand the cell or row length that it waited for. */
HW_INLINE void hw_errand_take_property(hw_pending_worker *runner, hw_errand *errand, uint64_t value,
                                       bool is_row) {
    unsigned slot = hw_errand_slot(errand);
    uint64_t property = is_row ? HW_LONG_ROW | value : value;
    if (runner->property_words > 0)
        errand->rest[slot] = property;
    hw_errand_pursue(runner, errand, hw_go(hw_errand_view(errand), errand->node), slot + 1,
                     property);
}

HW_INLINE void hw_errand_take_item(hw_pending_worker *runner, hw_errand *errand, uint64_t item) {
    hw_errand_pursue(runner, errand, hw_go(hw_errand_to(errand), item), 0, 0);
}

#endif
