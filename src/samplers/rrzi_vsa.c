/* rrzi-vsa: VS^A-II with venues drawn by random region zoom-in.
 *
 * The venues are stored in the order of their zoom codes, so a rectangle is a range of them and
 * halving it is a binary search. The first and last codes of a range tell how many halvings leave
 * one half empty; those offer no choice, and are skipped. */
#include "engine/interleave.h"
#include "samplers/gather.h"

/* What a fruitless draw costs a chain's patience: it is a search, not one move. */
#define DRAW_MOVES 64

enum { ZOOM_CODE, ZOOM_VENUE };

typedef enum stage { READ_FIRST, READ_LAST, SPLIT, READ_VENUE } stage;

/* A place in the order of the codes. */
struct entry {
    uint64_t index, code;
};

struct state {
    hw_chain chain;
    hw_gathering gathering;
    stage stage;
    struct entry first, last;  /* of the rectangle */
    struct entry below, above; /* close in on the boundary between its halves */
    uint64_t half;             /* the bit that is set in the codes of the upper half */
    double chance;
    /* Where some venues have no place, a user's links are looked at in turn to count the rest. */
    uint64_t user, unchecked, placed;
};

HW_INLINE hw_move look(struct state *state, stage stage, uint64_t index) {
    state->stage = stage;
    return hw_chain_peek(&state->chain, HW_AT_SEARCH, index);
}

HW_INLINE hw_move draw(struct state *state) {
    state->chance = 1;
    state->placed = 0;
    return look(state, READ_FIRST, 0);
}

/* Zooms in until a code must be read, or a venue is picked. */
HW_INLINE hw_move zoom(const hw_sampler_context *worker, struct state *state) {
    for (;;) {
        uint64_t venues = state->last.index - state->first.index + 1;
        uint64_t differing = state->first.code ^ state->last.code;
        if (venues < worker->setting.venue_limit || differing == 0) {
            state->chance /= hw_real_count(venues);
            return look(state, READ_VENUE,
                        state->first.index + hw_chain_below(&state->chain, venues));
        }
        if (state->half == 0) {
            state->half = UINT64_C(1) << (63 - __builtin_clzll(differing));
            state->below = state->first;
            state->above = state->last;
        }
        uint64_t gap = state->above.index - state->below.index;
        if (gap > 1)
            return look(state, SPLIT, state->below.index + gap / 2);
        if (hw_chain_below(&state->chain, 2))
            state->first = state->above;
        else
            state->last = state->below;
        state->chance /= 2;
        state->half = 0;
    }
}

HW_INLINE hw_move on_map(const hw_sampler_context *worker, struct state *state, uint64_t index,
                         const uint64_t *properties) {
    struct entry entry = {index, properties[ZOOM_CODE]};
    switch (state->stage) {
    case READ_FIRST:
        state->first = entry;
        return look(state, READ_LAST, worker->venues - 1);
    case READ_LAST:
        state->last = entry;
        state->half = 0;
        break;
    case SPLIT:
        *(entry.code & state->half ? &state->above : &state->below) = entry;
        break;
    case READ_VENUE:
        return hw_chain_go(&state->chain, HW_AT_AUX, properties[ZOOM_VENUE]);
    }
    return zoom(worker, state);
}

HW_INLINE hw_move check_links(struct state *state) {
    if (state->unchecked == 0)
        return hw_chain_peek(&state->chain, HW_AT_TARGET, state->user);
    state->chain.view = HW_AT_PLACE;
    return hw_follow(HW_AT_TARGET, HW_LINKS, state->user, --state->unchecked, HW_AT_PLACE);
}

HW_INLINE hw_move on_user(hw_sampler_context *worker, struct state *state, uint64_t node,
                          const uint64_t *properties) {
    uint64_t links = hw_row_length(properties[HW_LINKS]);
    if (worker->venues < worker->aux_nodes) {
        if (state->placed == 0) {
            state->user = node;
            state->unchecked = links;
            state->placed = 1; /* one over the count, to tell the second visit from the first */
            return check_links(state);
        }
        links = state->placed - 1;
        state->placed = 0;
    }
    hw_move move;
    if (hw_gather_step(worker, &state->chain, &state->gathering, node, links, properties, &move))
        return draw(state);
    return move;
}

HW_INLINE hw_move start(void *job, void *opaque, uint64_t walker) {
    struct state *state = opaque;
    state->chain = hw_chain_begin(job, walker);
    return draw(state);
}

HW_INLINE hw_move step(void *job, void *opaque, uint64_t node, const uint64_t *properties) {
    hw_sampler_context *worker = job;
    struct state *state = opaque;
    if (state->chain.view == HW_AT_SEARCH)
        return on_map(worker, state, node, properties);
    if (state->chain.view == HW_AT_TARGET)
        return on_user(worker, state, node, properties);
    if (state->chain.view == HW_AT_PLACE) {
        state->placed += isnan(hw_bits_real(properties[0])) ? 0 : 1;
        return check_links(state);
    }
    uint64_t links = hw_row_length(properties[HW_DRAWN_LINKS]);
    if (links > 0)
        return hw_gather(worker, &state->chain, &state->gathering, node, links, state->chance);
    return hw_chain_wait(worker, &state->chain, DRAW_MOVES) ? draw(state) : hw_stop();
}

HW_PROGRAM(hw_rrzi_vsa_program, struct state, start, step);

static void add_views(const hw_dataset *dataset, hw_workload *workload) {
    const hw_section *codes = hw_dataset_section(dataset, HW_SECTION_ZOOM_CODE);
    uint64_t aux_nodes = dataset->shape.layers[HW_LAYER_AUX].nodes;
    hw_workload_add_target(workload, dataset, HW_SECTION_TARGET_LINKS);
    hw_workload_add_aux(workload, dataset, HW_SECTION_AUX_LINKS);
    hw_workload_add(workload, HW_AT_SEARCH, codes->rows, codes);
    hw_workload_add(workload, HW_AT_SEARCH, codes->rows,
                    hw_dataset_section(dataset, HW_SECTION_ZOOM_VENUE));
    if (codes->rows < aux_nodes)
        hw_workload_add(workload, HW_AT_PLACE, aux_nodes,
                        hw_dataset_section(dataset, HW_SECTION_LATITUDE));
}

const hw_method hw_rrzi_vsa_method = {
    .info = {.name = "rrzi-vsa",
             .summary = "VS^A-II with venues drawn from a map by random region zoom-in",
             .takes_draws = true},
    .program = &hw_rrzi_vsa_program,
    .reach = HW_REACH_LINKS,
    .independent = true,
    .uses_map = true,
    .moves = 10,
    .when_stalled = "few or none of the venues on the map have links, so check that the places "
                    "and the links use the same ids, or use vsa2",
    .add_views = add_views,
};
