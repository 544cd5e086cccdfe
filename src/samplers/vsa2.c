/* vsa2: the paper's VS^A-II. Draws an auxiliary node and takes all its links.
 * weight(u) = a_v l_u. */
#include "engine/interleave.h"
#include "samplers/gather.h"

struct state {
    hw_drawing drawing;
    hw_gathering gathering;
};

HW_INLINE hw_move step(void *job, void *opaque, uint64_t node, const uint64_t *properties) {
    hw_sampler_context *worker = job;
    struct state *state = opaque;
    hw_chain *chain = &state->drawing.chain;
    hw_move move;
    if (chain->view == HW_AT_TARGET) {
        uint64_t links = hw_row_length(properties[HW_LINKS]);
        if (hw_gather_step(worker, chain, &state->gathering, node, links, properties, &move))
            return hw_draw(worker, &state->drawing);
        return move;
    }
    uint64_t links = hw_draw_step(worker, &state->drawing, node, properties, &move);
    if (links == 0)
        return move;
    double chance = worker->linked_weight > 0 ? hw_bits_real(properties[HW_DRAWN_WEIGHT]) : 1;
    return hw_gather(worker, chain, &state->gathering, node, links, chance);
}

HW_PROGRAM(hw_vsa2_program, struct state, hw_draw_launch, step);

static void add_views(const hw_dataset *dataset, hw_workload *workload) {
    hw_workload_add_target(workload, dataset, HW_SECTION_TARGET_LINKS);
    hw_draw_add_views(dataset, workload);
    if (hw_dataset_section(dataset, HW_SECTION_WEIGHT_SUM))
        hw_workload_add_aux(workload, dataset, HW_SECTION_WEIGHT);
}

const hw_method hw_vsa2_method = {
    .info = {.name = "vsa2",
             .summary = "VS^A-II: draw an auxiliary node, and take all its links",
             .takes_draws = true},
    .program = &hw_vsa2_program,
    .reach = HW_REACH_LINKS,
    .independent = true,
    .draws_aux = true,
    .moves = 1.3,
    .add_views = add_views,
};
