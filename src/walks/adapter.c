/* Stands between the engine and a kind's program. It sends each move to the adjacency whose turn it
 * is, gives the program node numbers that tell the layers apart, and turns the items of alias
 * tables into nodes (weighted.h).
 *
 * A kind that rejects candidates could do so almost for ever, where nearly all of a row's weight
 * lies on the way back. So after enough tries its step is a linear draw. That keeps the law, since
 * the candidate that rejection accepts is independent of how many it has rejected. */
#include "walks/kind.h"

#include "walks/weighted.h"

/* What the value given to the next step is. */
typedef enum awaited { NODE, DRAWN_ITEM, SEARCHED_ITEM } awaited;

/* The kind's own state follows this. */
typedef struct adapter_state {
    uint64_t node : 44, coin : 20; /* the row that is drawn from, and the coin for its item */
    uint64_t length : HW_LONG_LENGTH_BITS;
    uint64_t tries : 22; /* in this step */
    uint64_t to : 3;     /* the view for the node that the item gives */
    uint64_t awaits : 3;
} adapter_state;

#define FIELD(value, bits) ((value) & ((UINT64_C(1) << (bits)) - 1))

HW_INLINE hw_walk_position *position_of(adapter_state *self) {
    return (hw_walk_position *)(self + 1);
}

/* The step that leaves the walk's node of that index. */
HW_INLINE const hw_cycle_step *step_from(const hw_walk_cycle *cycle, uint32_t index) {
    return &cycle->steps[cycle->length == 1 ? 0 : index % cycle->length];
}

HW_INLINE hw_random next_try(const hw_walk_context *context, adapter_state *self) {
    return hw_try_random(hw_latest_draw(context, *position_of(self)), self->tries++);
}

HW_INLINE hw_move await_item(adapter_state *self, hw_move move, awaited what) {
    self->awaits = FIELD(what, 3);
    self->to = FIELD(move.to, 3);
    move.to = HW_NODE_VIEW;
    return move;
}

/* Makes a uniform move weighted. */
HW_INLINE hw_move draw_by_weight(const hw_walk_context *context, adapter_state *self,
                                 const hw_cycle_step *step, hw_move move) {
    hw_random random = next_try(context, self);
    hw_step_bias bias;
    if (HW_UNLIKELY(hw_has_tried_enough(self->tries, self->length)) && context->kind->give_up &&
        context->kind->give_up(context, self + 1, &bias))
        return hw_go_to_drawn(hw_walk_next_view(context, *position_of(self)),
                              hw_draw_biased(context->drawer, step, move.node, &bias, random));
    uint64_t coin = hw_toss_coin(step->form, &random);
    if (HW_UNLIKELY(coin == hw_alias_remainder_coin(step->form)))
        return hw_go_to_drawn(move.to, hw_draw_remainder(context->drawer, step, move.node, random));
    self->node = FIELD(move.node, 44);
    self->coin = FIELD(coin, 20);
    return await_item(self, move, DRAWN_ITEM);
}

/* After a single item that its coin did not choose. Half of all such draws succeed, or more. */
static hw_move draw_again(const hw_walk_context *context, adapter_state *self,
                          const hw_cycle_step *step) {
    if (self->tries >= 2 * HW_MOST_TRIES) {
        hw_fail_bad_table(context->drawer);
        return hw_stop();
    }
    hw_random random = next_try(context, self);
    self->coin = FIELD(hw_random_below(&random, hw_alias_remainder_coin(step->form)), 20);
    return hw_follow_uniform(step->view, 0, self->node, hw_random_below(&random, self->length),
                             HW_NODE_VIEW);
}

/* Steps the kind's program at a node, and translates its move. In a cycle of several steps, the
 * program must visit every node that it is given. */
HW_INLINE hw_move step_kind(hw_walk_context *context, adapter_state *self, uint64_t node,
                            const uint64_t *properties) {
    const hw_walk_cycle *cycle = context->cycle;
    const hw_walk_position *position = position_of(self);
    uint32_t visited = position->step;
    const hw_cycle_step *step = step_from(cycle, visited);
    hw_move move =
        context->kind->program->step(context, self + 1, step->first_number + node, properties);
    if (position->step != visited) {
        self->length = FIELD(hw_row_length(properties[0]), HW_LONG_LENGTH_BITS);
        self->tries = 0;
    }
    if (move.kind != HW_MOVE_FOLLOW)
        return move;
    move.view = step->view;
    move.node -= step->first_number;
    if (move.to == HW_ROW_VIEW)
        move.to = step_from(cycle, position->step)->view;
    if (!step->is_weighted)
        return move;
    return move.uniform ? draw_by_weight(context, self, step, move)
                        : await_item(self, move, SEARCHED_ITEM);
}

HW_INLINE hw_move adapted_step(void *worker, void *state, uint64_t value,
                               const uint64_t *properties) {
    hw_walk_context *context = worker;
    adapter_state *self = state;
    if (self->awaits != NODE) {
        const hw_cycle_step *step = step_from(context->cycle, position_of(self)->step - 1);
        bool is_drawn = self->awaits == DRAWN_ITEM, is_paired = step->form.alias_bits > 0;
        if (is_drawn && !is_paired && !hw_alias_keeps(step->form, value, self->coin))
            return draw_again(context, self, step);
        value = is_drawn && is_paired ? hw_alias_choose(step->form, value, self->coin)
                                      : hw_alias_own_node(step->form, value);
        self->awaits = NODE;
        const hw_walk_kind *kind = context->kind;
        if (self->to != HW_NODE_VIEW && !(kind->rejects && kind->rejects(self + 1, value)))
            return hw_go(self->to, value);
        if (!hw_check_chosen(context, value,
                             step_from(context->cycle, position_of(self)->step)->nodes))
            return hw_stop();
    }
    return step_kind(context, self, value, properties);
}

HW_INLINE hw_move adapted_start(void *worker, void *state, uint64_t walker) {
    const hw_walk_context *context = worker;
    adapter_state *self = state;
    *self = (adapter_state){.awaits = NODE};
    return context->kind->program->start(worker, self + 1, walker);
}

static hw_status interleave(hw_resident_worker *resident, void *worker) {
    return hw_interleave(resident, worker, resident->graph->plan->workload.state_size,
                         adapted_start, adapted_step, true);
}

hw_program hw_adapted_program(const hw_walk_kind *kind) {
    return (hw_program){sizeof(adapter_state) + kind->program->state_size, adapted_start,
                        adapted_step, interleave};
}
