/* The frame walk's estimator. With W for a node's weight, a round estimates the total of f as
 *
 *     (the sum of f over the core) + scale x (the sum of f / W over the visits to the population),
 *     scale = (the number of frame targets) / (the sum of 1 / W over the visits to them).
 *
 * Private frame targets count in both parts of the scale, so nobody needs to know their number. If
 * no frame target was visited, or most tours start from draws, the scale is the virtual node's
 * weight over the number of tours.
 *
 * The round's mean of f is that total over the total of 1, and the estimate is the weighted mean of
 * the rounds' means. It is linear in f, so it comes down to one share for each node.
 *
 * The number of nodes is pooled through its reciprocal, the part of them that is core or frame,
 * because a rare long tour can make one round's own number far too large.
 *
 * For the jackknife, each round's tours are cut into HW_GROUPS runs of consecutive ones, so that
 * the starts of each group are evenly spread too. */
#include "crawl/frame/estimator.h"

#include "base/memory.h"

#include <math.h>

/* Each round numbers its groups from this much further on, so that with fewer tours than groups
 * the rounds do not all fill the same ones. */
#define GROUP_SHIFT 5

/* What a round gives to the shares, by set. */
struct hw_round_scales {
    uint32_t core_size;     /* the nodes that it asked about follow these */
    double core[HW_SETS];   /* the share of each core node */
    double visits[HW_SETS]; /* the factor for the shares of its visits */
};

/* The sum of the shares of one group's visits to one node of the population. */
struct hw_group_share {
    uint32_t asked_as; /* the node's index among all that were asked about */
    uint32_t group;
    double share;
};

/* A round's sums over its tours, by group. */
struct group_sums {
    double tours[HW_GROUPS], population[HW_GROUPS], frame_targets[HW_GROUPS];
    double degrees; /* of the population, over all groups */
};

void hw_frame_estimator_close(hw_frame_estimator *estimator, hw_context *context) {
    hw_free(context, estimator->rounds);
    hw_free(context, estimator->shares);
}

static uint32_t group_of(const hw_frame_estimator *estimator, const hw_frame_round *round,
                         uint64_t tour) {
    return (uint32_t)((tour * HW_GROUPS / hw_max(1, round->tours) +
                       GROUP_SHIFT * estimator->round_count) %
                      HW_GROUPS);
}

static double sum_in_set(const double by_group[HW_GROUPS], unsigned set) {
    double sum = 0;
    for (unsigned group = 0; group < HW_GROUPS; group++)
        sum += group == set ? 0 : by_group[group];
    return sum;
}

/* Adds to the last entry if it is for the same node and group. */
static hw_status keep_share(hw_frame_estimator *estimator, hw_context *context,
                            struct hw_group_share entry) {
    if (estimator->share_count > 0) {
        struct hw_group_share *last = &estimator->shares[estimator->share_count - 1];
        if (last->asked_as == entry.asked_as && last->group == entry.group) {
            last->share += entry.share;
            return HW_OK;
        }
    }
    HW_TRY(hw_grow(context, &estimator->shares, &estimator->share_capacity,
                   estimator->share_count + 1, sizeof entry));
    estimator->shares[estimator->share_count++] = entry;
    return HW_OK;
}

static hw_status add_visits(hw_frame_estimator *estimator, const hw_frame_classes *classes,
                            const hw_frame_round *round, uint32_t index, struct group_sums *sums) {
    const hw_round_node *visited = &round->nodes[index];
    const hw_frame_node *node = &classes->nodes[visited->node];
    if (node->layer != HW_LAYER_TARGET)
        return HW_OK;
    bool included = hw_crawl_sums_include(classes->sums, visited->node);
    if (included)
        sums->degrees +=
            visited->visit_shares * hw_known_length(classes->known, visited->node, HW_LAYER_TARGET);
    for (uint32_t link = visited->last_visit; link; link = round->visits[link - 1].previous) {
        const hw_frame_visit *visit = &round->visits[link - 1];
        uint32_t group = group_of(estimator, round, visit->tour);
        if (node->class == HW_FRAME)
            sums->frame_targets[group] += visit->share;
        if (!included)
            continue;
        sums->population[group] += visit->share;
        struct hw_group_share entry = {hw_core_size(classes) + index, group, visit->share};
        HW_TRY(keep_share(estimator, classes->context, entry));
    }
    return HW_OK;
}

static double scale_in_set(const hw_frame_classes *classes, const hw_frame_round *round,
                           const struct group_sums *sums, unsigned set) {
    double frame_targets = sum_in_set(sums->frame_targets, set);
    return frame_targets > 0 && !round->mostly_draws
               ? classes->frame[HW_LAYER_TARGET] / frame_targets
               : round->virtual_weight / fmax(1, sum_in_set(sums->tours, set));
}

hw_status hw_frame_estimator_add(hw_frame_estimator *estimator, const hw_frame_classes *classes,
                                 const hw_frame_round *round, double weight, double *mean_degree) {
    struct group_sums sums = {0};
    for (uint32_t tour = 0; tour < round->tours; tour++)
        sums.tours[group_of(estimator, round, tour)]++;
    for (uint32_t index = 0; index < round->node_count; index++)
        HW_TRY(add_visits(estimator, classes, round, index, &sums));
    HW_TRY(hw_grow(classes->context, &estimator->rounds, &estimator->round_capacity,
                   estimator->round_count + 1, sizeof *estimator->rounds));
    struct hw_round_scales *scales = &estimator->rounds[estimator->round_count++];
    scales->core_size = hw_core_size(classes);
    double known = classes->core[HW_LAYER_TARGET] + classes->frame[HW_LAYER_TARGET];
    *mean_degree = 0;
    for (unsigned set = 0; set < HW_SETS; set++) {
        double scale = scale_in_set(classes, round, &sums, set);
        double nodes = classes->core_population + scale * sum_in_set(sums.population, set);
        if (nodes == 0)
            continue;
        scales->core[set] = weight / nodes;
        scales->visits[set] = weight * scale / nodes;
        estimator->known_targets[set] += weight * fmax(1, known);
        estimator->known_shares[set] += weight * fmax(1, known) / nodes;
        if (set == HW_WHOLE)
            *mean_degree = ((double)classes->core_degrees + scale * sums.degrees) / nodes;
    }
    return HW_OK;
}

/* The nodes that the population is known to have. Those that were only listed count while there is
 * no sign that some are outside it. */
static double least_nodes(const hw_frame_classes *classes) {
    bool all_included =
        classes->core_population == classes->core[HW_LAYER_TARGET] && classes->target_edges;
    return classes->core_population + (all_included ? classes->frame[HW_LAYER_TARGET] : 0);
}

/* An estimate below what is known is raised to that, and its interval with it. */
static void write_nodes(const hw_frame_estimator *estimator, const hw_frame_classes *classes,
                        hw_crawl_sums *sums) {
    double nodes[HW_SETS];
    for (unsigned set = 0; set < HW_SETS; set++)
        nodes[set] = estimator->known_shares[set] > 0
                         ? estimator->known_targets[set] / estimator->known_shares[set]
                         : 0;
    double factor = nodes[HW_WHOLE] > 0 ? fmax(1, least_nodes(classes) / nodes[HW_WHOLE]) : 1;
    for (unsigned set = 0; set < HW_SETS; set++)
        nodes[set] *= factor;
    hw_crawl_sums_set_nodes(sums, nodes, false);
}

/* Goes from the last node asked about to the first. A node is core in each round that began after
 * it was asked about, and can have visits only in the round before those. */
hw_status hw_frame_estimator_write(const hw_frame_estimator *estimator,
                                   const hw_frame_classes *classes, hw_crawl_sums *sums) {
    double as_core[HW_SETS] = {0};
    size_t rounds = estimator->round_count, entries = estimator->share_count;
    hw_crawl_sums_clear(sums);
    for (uint32_t index = classes->counts->asked; index-- > 0;) {
        for (; rounds > 0 && estimator->rounds[rounds - 1].core_size > index; rounds--) {
            for (unsigned set = 0; set < HW_SETS; set++)
                as_core[set] += estimator->rounds[rounds - 1].core[set];
        }
        double by_group[HW_GROUPS] = {0}, visits = 0, shares[HW_SETS];
        for (; entries > 0 && estimator->shares[entries - 1].asked_as == index; entries--) {
            by_group[estimator->shares[entries - 1].group] += estimator->shares[entries - 1].share;
            visits += estimator->shares[entries - 1].share;
        }
        for (unsigned set = 0; set < HW_SETS; set++) {
            double in_set = set == HW_WHOLE ? visits : visits - by_group[set];
            shares[set] = as_core[set];
            if (in_set > 0)
                shares[set] += estimator->rounds[rounds - 1].visits[set] * in_set;
        }
        if (shares[HW_WHOLE] > 0)
            HW_TRY(hw_crawl_sums_add(sums, hw_known_asked(classes->known, index), shares));
    }
    write_nodes(estimator, classes, sums);
    return HW_OK;
}

hw_status hw_frame_write_core(const hw_frame_classes *classes, bool exact, hw_crawl_sums *sums) {
    double shares[HW_SETS], nodes[HW_SETS];
    for (unsigned set = 0; set < HW_SETS; set++) {
        bool has_value = exact || set == HW_WHOLE;
        shares[set] = has_value ? 1 : 0;
        nodes[set] = has_value ? (double)classes->core_population : NAN;
    }
    hw_crawl_sums_clear(sums);
    for (uint32_t index = 0; index < hw_core_size(classes); index++)
        HW_TRY(hw_crawl_sums_add(sums, hw_known_asked(classes->known, index), shares));
    hw_crawl_sums_set_nodes(sums, nodes, exact);
    return HW_OK;
}
