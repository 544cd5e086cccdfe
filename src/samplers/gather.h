/* The half of VS^A-II that follows a draw: every link of the drawn node v becomes a sample, with
 * weight(u) = a_v l_u. The budget is looked at only between draws, since stopping part of the way
 * through a row would favour its low node numbers. */
#ifndef HW_SAMPLERS_GATHER_H
#define HW_SAMPLERS_GATHER_H

#include "samplers/draw.h"

typedef struct hw_gathering {
    uint64_t source, links, next;
    double chance; /* a_v */
} hw_gathering;

HW_INLINE hw_move hw_gather_next(hw_chain *chain, hw_gathering *gathering) {
    return hw_chain_follow(chain, HW_AT_AUX, HW_DRAWN_LINKS, gathering->source, gathering->next++,
                           HW_AT_TARGET);
}

/* `links` is at least 1. */
HW_INLINE hw_move hw_gather(hw_sampler_context *worker, hw_chain *chain, hw_gathering *gathering,
                            uint64_t source, uint64_t links, double chance) {
    *gathering = (hw_gathering){.source = source, .links = links, .chance = chance};
    chain->left -= worker->setting.in_draws ? 1 : (int64_t)links;
    worker->effort.samples += links;
    return hw_gather_next(chain, gathering);
}

/* Samples a node that has `links`. Sets `*move`, unless it returns true: time for another draw. */
HW_INLINE bool hw_gather_step(hw_sampler_context *worker, hw_chain *chain, hw_gathering *gathering,
                              uint64_t node, uint64_t links, const uint64_t *properties,
                              hw_move *move) {
    if (!hw_chain_record(worker, chain, node, gathering->chance * hw_real_count(links), properties))
        *move = hw_stop();
    else if (gathering->next < gathering->links)
        *move = hw_gather_next(chain, gathering);
    else if (chain->left <= 0)
        *move = hw_chain_end(worker, chain);
    else
        return true;
    return false;
}

#endif
