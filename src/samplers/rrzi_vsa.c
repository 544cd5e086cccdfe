/* rrzi-vsa: VS^A-II with venues drawn by random region zoom-in.
 *
 * A venue's zoom code has a bit for each halving of the map, which says in which half it lies. The
 * venues are stored in the order of their codes, so a rectangle is a range of them and halving it
 * is a binary search. The first and last codes of a range tell how many halvings leave one half
 * empty; those offer no choice, and are skipped.
 *
 * A crawl has no such order. There the same choices are made box by box, from the map's answers. */
#include "engine/interleave.h"
#include "output/result.h"
#include "samplers/all_links.h"

#include <inttypes.h>

/* What the draw of an unlinked venue counts towards the stall limit: it is a search, not one move.
 */
#define DRAW_MOVES 64

/* Its own views: an entry in the order of the codes, and a venue with its latitude (NaN for none).
 */
enum { AT_MAP = HW_AT_OWN_VIEW, AT_PLACE };
enum { ZOOM_CODE, ZOOM_VENUE };

struct parameters {
    uint64_t mapped_venues; /* auxiliary nodes that have a place */
    bool some_unmapped;
    bool asks_map; /* it is a crawl */
};
HW_PARAMETERS;

typedef enum stage { READ_FIRST, READ_LAST, SPLIT, READ_VENUE } stage;

/* A position in the order of the codes, and the code there. */
struct entry {
    uint64_t index, code;
};

struct state {
    hw_chain chain;
    hw_link_cursor cursor;
    stage stage;
    struct entry first, last;  /* of the rectangle */
    struct entry below, above; /* close in on the boundary between its halves */
    uint64_t half;             /* the bit that is set in the codes of the upper half */
    double chance;             /* of the choices so far; a_v once a venue is picked */
    /* l_u counts only venues on the map. Where some are not, each of a user's links is looked at in
     * turn to count them. */
    uint64_t user, unchecked, mapped_links;
};

HW_INLINE hw_move read_entry(struct state *state, stage stage, uint64_t index) {
    state->stage = stage;
    return hw_chain_look_up(&state->chain, AT_MAP, index);
}

HW_INLINE hw_move draw(const hw_sampler_context *sampler, struct state *state) {
    state->chance = 1;
    state->mapped_links = 0;
    if (parameters(sampler).asks_map)
        return hw_chain_look_up(&state->chain, HW_AT_BOX, 1);
    return read_entry(state, READ_FIRST, 0);
}

HW_INLINE hw_move on_box(const hw_sampler_context *sampler, struct state *state, uint64_t box,
                         const uint64_t *properties) {
    uint64_t venues = hw_row_length(properties[HW_BOX_VENUES]), halves = properties[HW_BOX_HALVES];
    if (venues == 0)
        return draw(sampler, state);
    if (halves == 0) {
        state->chance /= hw_real_count(venues);
        return hw_chain_follow_any(&state->chain, HW_AT_BOX, HW_BOX_VENUES, box, venues, HW_AT_AUX);
    }
    bool upper = halves == HW_UPPER_HALF;
    if (halves == (HW_LOWER_HALF | HW_UPPER_HALF)) {
        state->chance /= 2;
        upper = !hw_chain_below(&state->chain, 2);
    }
    return hw_chain_look_up(&state->chain, HW_AT_BOX, 2 * box + upper);
}

/* Zooms in until a code must be read, or a venue is picked. */
HW_INLINE hw_move zoom(const hw_sampler_context *sampler, struct state *state) {
    for (;;) {
        uint64_t venues = state->last.index - state->first.index + 1;
        uint64_t differing = state->first.code ^ state->last.code;
        if (venues < sampler->setting.venue_limit || differing == 0) {
            state->chance /= hw_real_count(venues);
            return read_entry(state, READ_VENUE,
                              state->first.index + hw_chain_below(&state->chain, venues));
        }
        if (state->half == 0) {
            state->half = UINT64_C(1) << (63 - __builtin_clzll(differing));
            state->below = state->first;
            state->above = state->last;
        }
        uint64_t gap = state->above.index - state->below.index;
        if (gap > 1)
            return read_entry(state, SPLIT, state->below.index + gap / 2);
        if (hw_chain_below(&state->chain, 2))
            state->first = state->above;
        else
            state->last = state->below;
        state->chance /= 2;
        state->half = 0;
    }
}

HW_INLINE hw_move on_map(const hw_sampler_context *sampler, struct state *state, uint64_t index,
                         const uint64_t *properties) {
    struct entry entry = {index, properties[ZOOM_CODE]};
    switch (state->stage) {
    case READ_FIRST:
        state->first = entry;
        return read_entry(state, READ_LAST, parameters(sampler).mapped_venues - 1);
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
    return zoom(sampler, state);
}

HW_INLINE hw_move count_mapped_links(struct state *state) {
    if (state->unchecked == 0)
        return hw_chain_look_up(&state->chain, HW_AT_TARGET, state->user);
    state->chain.view = AT_PLACE;
    return hw_follow(HW_AT_TARGET, HW_LINKS, state->user, --state->unchecked, AT_PLACE);
}

HW_INLINE hw_move on_user(hw_sampler_context *sampler, struct state *state, uint64_t node,
                          const uint64_t *properties) {
    uint64_t links = hw_row_length(properties[HW_LINKS]);
    if (parameters(sampler).some_unmapped) {
        if (state->mapped_links == 0) {
            state->user = node;
            state->unchecked = links;
            state->mapped_links =
                1; /* one over the count, to tell the second visit from the first */
            return count_mapped_links(state);
        }
        links = state->mapped_links - 1;
        state->mapped_links = 0;
    }
    hw_move move;
    if (hw_all_links_step(sampler, &state->chain, &state->cursor, node, links, properties, &move))
        return draw(sampler, state);
    return move;
}

HW_INLINE hw_move start(void *worker, void *opaque, uint64_t walker) {
    struct state *state = opaque;
    state->chain = hw_chain_new(worker, walker);
    return draw(worker, state);
}

HW_INLINE hw_move step(void *worker, void *opaque, uint64_t node, const uint64_t *properties) {
    hw_sampler_context *sampler = worker;
    struct state *state = opaque;
    if (state->chain.view == AT_MAP)
        return on_map(sampler, state, node, properties);
    if (state->chain.view == HW_AT_TARGET)
        return on_user(sampler, state, node, properties);
    if (state->chain.view == HW_AT_BOX)
        return on_box(sampler, state, node, properties);
    if (state->chain.view == AT_PLACE) {
        state->mapped_links += isnan(hw_bits_real(properties[0])) ? 0 : 1;
        return count_mapped_links(state);
    }
    uint64_t links = hw_row_length(properties[HW_DRAWN_LINKS]);
    if (links > 0)
        return hw_all_links_begin(sampler, &state->chain, &state->cursor, node, links,
                                  state->chance);
    return hw_chain_stall(sampler, &state->chain, DRAW_MOVES) ? draw(sampler, state) : hw_stop();
}

HW_PROGRAM(hw_rrzi_vsa_program, struct state, start, step);

static hw_status configure(const hw_dataset *dataset, hw_setting *setting) {
    uint64_t venues = dataset->shape.layers[HW_LAYER_AUX].nodes;
    uint64_t mapped = hw_dataset_section(dataset, HW_SECTION_ZOOM_CODE)->rows;
    set_parameters(setting, (struct parameters){mapped, mapped < venues, false});
    return HW_OK;
}

static void configure_crawl(const hw_network_means *means, hw_setting *setting) {
    (void)means;
    set_parameters(setting, (struct parameters){.asks_map = true});
}

static void warn_of_reach(const hw_dataset *dataset, hw_result *result) {
    uint64_t venues = dataset->shape.layers[HW_LAYER_AUX].nodes;
    uint64_t mapped = hw_dataset_section(dataset, HW_SECTION_ZOOM_CODE)->rows;
    if (mapped < venues)
        hw_result_warn(result,
                       "rrzi-vsa cannot reach %" PRIu64 " of the %" PRIu64 " venues, which have no "
                       "coordinates, nor the nodes linked only to those; to include them, use vsa2",
                       venues - mapped, venues);
}

static void add_views(const hw_dataset *dataset, hw_workload *workload) {
    const hw_section *codes = hw_dataset_section(dataset, HW_SECTION_ZOOM_CODE);
    uint64_t aux_nodes = dataset->shape.layers[HW_LAYER_AUX].nodes;
    hw_add_target_property(workload, dataset, HW_SECTION_TARGET_LINKS);
    hw_add_aux_property(workload, dataset, HW_SECTION_AUX_LINKS);
    hw_add_property(workload, AT_MAP, codes->rows, codes);
    hw_add_property(workload, AT_MAP, codes->rows,
                    hw_dataset_section(dataset, HW_SECTION_ZOOM_VENUE));
    if (codes->rows < aux_nodes)
        hw_add_property(workload, AT_PLACE, aux_nodes,
                        hw_dataset_section(dataset, HW_SECTION_LATITUDE));
}

const hw_method hw_rrzi_vsa_method = {
    .info = {.name = "rrzi-vsa",
             .summary = "VS^A-II with venues drawn from a map by random region zoom-in",
             .takes_draws = true,
             .crawls = true},
    .program = &hw_rrzi_vsa_program,
    .reach = HW_REACH_LINKS,
    .population = HW_POPULATION_LINKED,
    .independent = true,
    .draws_no_items = true,
    .moves = 10,
    .when_stalled = "few or none of the venues on the map have links, so check that the places "
                    "and the links use the same ids, or use vsa2",
    .crawl = {.map = true, .configure = configure_crawl},

    .configure = configure,
    .add_views = add_views,
    .warn_of_reach = warn_of_reach,
};
