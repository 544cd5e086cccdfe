/* Tunes the weights of links and of jump edges. The squared error for a given cost is about
 *
 *     (the sum of W over all nodes) x (the sum of v / W over the population),
 *
 * where W is a node's weight and v = 1 + (degree / mean degree - 1)^2 / 10 stands for what it adds
 * to the variance of a typical statistic. A round's visits estimate both sums for any parameters.
 * So after each round, five multiples of one parameter are tried with five of the other.
 *
 * Draws are needed only for detached nodes, those in parts of the network that the frame does not
 * touch. Their number is estimated from the tours that never met the frame, and draws get some
 * weight for each. In a connected network that stays below the least that they get anyway. */
#include "crawl/frame/stages.h"

#include <math.h>

#define MOST_NODES_JUDGED 2048
#define DETACHED_WEIGHT 0.3 /* times alpha */
#define LEAST_JUMP 0.05
#define MOST_JUMP 1e4
#define LEAST_LINK 0.05 /* these two are multiples of even_link */
#define MOST_LINK 30

/* Powers of the square root of 3. */
static const double factors[] = {0.333, 0.577, 1, 1.732, 3};

/* The warm-up favours hubs, so each node counts 1 / (degree + 1) towards what is typical. */
hw_frame_tuning hw_frame_tuning_begin(const hw_frame_classes *classes) {
    double degrees = 0, nodes = 0, links = 0;
    for (uint32_t index = 0; index < hw_core_size(classes); index++) {
        uint32_t node = hw_known_asked(classes->known, index);
        if (classes->nodes[node].layer != HW_LAYER_TARGET ||
            hw_known_outcome(classes->known, node) != HW_ANSWERED)
            continue;
        double share = 1 / (hw_known_length(classes->known, node, HW_LAYER_TARGET) + 1.0);
        degrees++;
        nodes += share;
        links += share * (hw_known_length(classes->known, node, HW_LAYER_AUX) + 0.1);
    }
    if (!classes->target_edges || nodes == 0)
        return (hw_frame_tuning){.next = {.link = 1, .jump = 3}, .even_link = 3};
    return (hw_frame_tuning){.next = {.link = degrees / links / 3, .jump = 1.5 * degrees / nodes},
                             .even_link = degrees / links};
}

/* Without target edges only the ratio of the two parameters matters, so one stays fixed. */
static bool may_scale_link(const hw_frame_tuning *tuning, const hw_frame_classes *classes,
                           double factor) {
    double link = tuning->next.link * factor / tuning->even_link;
    return factor == 1 ||
           (classes->target_edges && (factor < 1 ? link >= LEAST_LINK : link <= MOST_LINK));
}

/* The two sums, by the factor of the link and that of the jump. */
struct sums {
    double cost[HW_COUNT(factors)][HW_COUNT(factors)];
    double variance[HW_COUNT(factors)][HW_COUNT(factors)];
};

static void add_node(struct sums *sums, const hw_frame_classes *classes, const hw_round_node *node,
                     double link, double mean_degree) {
    double spread = 0, weights[HW_EDGE_KINDS];
    if (hw_crawl_sums_include(classes->sums, node->node)) {
        uint32_t degree = hw_known_length(classes->known, node->node, HW_LAYER_TARGET);
        double deviation = degree / (mean_degree + 0.5) - 1;
        spread = 1 + deviation * deviation / 10;
    }
    for (size_t i = 0; i < HW_COUNT(factors); i++) {
        double without_jump = hw_edge_weights(&classes->nodes[node->node], node->edges,
                                              link * factors[i], 0, weights);
        for (size_t j = 0; j < HW_COUNT(factors); j++) {
            double weight = without_jump + node->jump * factors[j];
            sums->cost[i][j] += node->visit_shares * weight;
            sums->variance[i][j] += node->visit_shares * spread / weight;
        }
    }
}

/* Detached nodes count by the part of the attached ones that is in the frame, so that tours visit
 * both at a like rate. The weight falls by at most half, as a round may happen to draw none. */
static double next_draws(double draws, const hw_frame_classes *classes,
                         const hw_frame_round *round) {
    double scale = round->virtual_weight / round->tours;
    double detached = scale * round->detached_shares;
    double attached = scale * (round->target_shares - round->detached_shares);
    double in_frame = fmin(1, (classes->frame[HW_LAYER_TARGET] + 1.0) / (attached + 1));
    return fmax(draws / 2, DETACHED_WEIGHT * detached * in_frame);
}

void hw_frame_tune(hw_frame_tuning *tuning, const hw_frame_classes *classes,
                   const hw_frame_round *round, double mean_degree) {
    struct sums sums = {0};
    size_t stride = 1 + round->node_count / MOST_NODES_JUDGED;
    for (size_t index = 0; index < round->node_count; index += stride) {
        if (round->nodes[index].last_visit)
            add_node(&sums, classes, &round->nodes[index], tuning->next.link, mean_degree);
    }
    double least = INFINITY, link_factor = 1, jump_factor = 1;
    for (size_t i = 0; i < HW_COUNT(factors); i++) {
        for (size_t j = 0; j < HW_COUNT(factors); j++) {
            double error = sums.cost[i][j] * sums.variance[i][j];
            if (error > 0 && error < least && may_scale_link(tuning, classes, factors[i])) {
                least = error;
                link_factor = factors[i];
                jump_factor = factors[j];
            }
        }
    }
    tuning->next.draws = next_draws(tuning->next.draws, classes, round);
    tuning->next.link *= link_factor;
    tuning->next.jump = fmin(MOST_JUMP, fmax(LEAST_JUMP, tuning->next.jump * jump_factor));
}
