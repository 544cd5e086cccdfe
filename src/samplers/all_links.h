/* The half of VS^A-II that follows a draw: every link of the drawn node v becomes a sample, with
 * weight(u) = a_v l_u. The budget is checked only between draws, since stopping part of the way
 * through a row would favour its low node numbers. */
#ifndef HW_SAMPLERS_ALL_LINKS_H
#define HW_SAMPLERS_ALL_LINKS_H

#include "samplers/aux_draw.h"

/* A position among the links of a drawn node. */
typedef struct hw_link_cursor {
    uint64_t aux_node, links, next;
    double chance; /* a_v */
} hw_link_cursor;

/* Returns the move to the next link. One must be left. */
HW_INLINE hw_move hw_all_links_next(hw_chain *chain, hw_link_cursor *cursor) {
    return hw_chain_follow(chain, HW_AT_AUX, HW_DRAWN_LINKS, cursor->aux_node, cursor->next++,
                           HW_AT_TARGET);
}

/* Begins on a drawn node that has `links`, at least 1, and charges the budget for them all. Returns
 * the move to the first. */
HW_INLINE hw_move hw_all_links_begin(hw_sampler_context *sampler, hw_chain *chain,
                                     hw_link_cursor *cursor, uint64_t aux_node, uint64_t links,
                                     double chance) {
    *cursor = (hw_link_cursor){.aux_node = aux_node, .links = links, .chance = chance};
    chain->left -= sampler->setting.in_draws ? 1 : (int64_t)links;
    sampler->cost.samples += links;
    return hw_all_links_next(chain, cursor);
}

/* The step at a target node whose l_u is `links`: takes it as a sample. Returns true when it is
 * time for another draw, and otherwise sets `*move`. */
HW_INLINE bool hw_all_links_step(hw_sampler_context *sampler, hw_chain *chain,
                                 hw_link_cursor *cursor, uint64_t node, uint64_t links,
                                 const uint64_t *properties, hw_move *move) {
    if (!hw_chain_record(sampler, chain, node, cursor->chance * hw_real_count(links), properties))
        *move = hw_stop();
    else if (cursor->next < cursor->links)
        *move = hw_all_links_next(chain, cursor);
    else if (chain->left <= 0)
        *move = hw_chain_end(sampler, chain);
    else
        return true;
    return false;
}

#endif
