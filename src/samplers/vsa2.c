/* vsa2: the paper's VS^A-II. Draws an auxiliary node and takes all its links.
 * weight(u) = a_v l_u. */
#include "engine/interleave.h"
#include "samplers/all_links.h"

struct state {
    hw_drawing_chain draw;
    hw_link_cursor cursor;
};

HW_INLINE hw_move step(void *worker, void *opaque, uint64_t node, const uint64_t *properties) {
    hw_sampler_context *sampler = worker;
    struct state *state = opaque;
    hw_chain *chain = &state->draw.chain;
    hw_move move;
    if (chain->view == HW_AT_TARGET) {
        uint64_t links = hw_row_length(properties[HW_LINKS]);
        if (hw_all_links_step(sampler, chain, &state->cursor, node, links, properties, &move))
            return hw_draw(sampler, &state->draw);
        return move;
    }
    uint64_t links = hw_draw_step(sampler, &state->draw, node, properties, &move);
    if (links == 0)
        return move;
    double chance =
        sampler->aux_nodes.total_weight > 0 ? hw_bits_real(properties[HW_DRAWN_WEIGHT]) : 1;
    return hw_all_links_begin(sampler, chain, &state->cursor, node, links, chance);
}

HW_PROGRAM(hw_vsa2_program, struct state, hw_draw_start, step);

static void add_views(const hw_dataset *dataset, hw_workload *workload) {
    hw_add_target_property(workload, dataset, HW_SECTION_TARGET_LINKS);
    hw_draw_add_views(dataset, workload);
    if (hw_dataset_section(dataset, HW_SECTION_WEIGHT_SUM))
        hw_add_aux_property(workload, dataset, HW_SECTION_WEIGHT);
}

const hw_method hw_vsa2_method = {
    .info = {.name = "vsa2",
             .summary = "VS^A-II: draw an auxiliary node, and take all its links",
             .takes_draws = true,
             .crawls = true},
    .program = &hw_vsa2_program,
    .reach = HW_REACH_LINKS,
    .independent = true,
    .draws_aux = true,
    .draws_no_items = true,
    .moves = 1.3,
    .add_views = add_views,
};
