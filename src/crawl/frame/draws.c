/* Draws, and zooms into a map. A zoom starts at the whole map. While the answer for its box is
 * full, it picks a half with the chance (the half's venues in the answer + 1/2) / (all of them +
 * 1). It then picks uniformly among the last box's venues. The product of these chances is exact
 * whichever venues a full answer holds, and nearly the same for all if they are a random choice. */
#include "crawl/frame/draws.h"

#include <math.h>

static hw_status draw_uniformly(hw_frame_draws *draws, uint32_t *node, double *chance) {
    hw_outcome outcome;
    HW_TRY(hw_known_draw(draws->known, node, &outcome));
    if (outcome != HW_ANSWERED)
        return HW_OK;
    uint64_t aux_nodes = hw_known_count(draws->known)->aux_nodes;
    if (aux_nodes == 0)
        return hw_fail(draws->context, HW_ERROR_UNSUPPORTED,
                       "the frame walk needs each draw's answer to say, in \"of\", how many "
                       "auxiliary nodes there are; add that, or crawl without draws");
    *chance = 1 / (double)aux_nodes;
    return HW_OK;
}

static hw_status zoom(hw_frame_draws *draws, hw_random *random, uint32_t *node, double *chance) {
    hw_known_box box;
    for (uint64_t number = HW_WHOLE_MAP;;) {
        hw_outcome outcome;
        HW_TRY(hw_known_map(draws->known, number, &box, &outcome));
        if (outcome == HW_NOT_ASKED)
            return HW_OK;
        if (!box.full)
            break;
        double low_chance = (box.in_low_half + 0.5) / (box.count + 1.0);
        bool high = hw_random_unit(random) >= low_chance;
        *chance *= high ? 1 - low_chance : low_chance;
        number = 2 * number + high;
        draws->halved_map = true;
    }
    draws->zooms++;
    if (box.count > 0) {
        *node = box.venues[hw_random_below(random, box.count)];
        *chance /= box.count;
        draws->reciprocals += 1 / *chance;
    }
    return HW_OK;
}

hw_status hw_frame_draw(hw_frame_draws *draws, hw_random *random, uint32_t *node, double *chance) {
    *node = HW_NO_NODE;
    *chance = 1;
    return draws->kind == HW_MAP_DRAWS ? zoom(draws, random, node, chance)
                                       : draw_uniformly(draws, node, chance);
}

double hw_frame_drawable(const hw_frame_draws *draws) {
    if (draws->kind == HW_UNIFORM_DRAWS)
        return (double)hw_known_count(draws->known)->aux_nodes;
    return draws->zooms > 0 ? fmax(1, draws->reciprocals / draws->zooms) : 0;
}
