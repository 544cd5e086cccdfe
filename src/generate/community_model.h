/* The network model behind the stand-ins for real datasets. Its nodes, called members, are of three
 * kinds: the core, which has communities and hubs; islands, which are components of up to three;
 * and isolated members. Any member's neighbours can be computed without the others'. Only
 * arithmetic and square roots are used, which round alike on every machine. */
#ifndef HW_GENERATE_COMMUNITY_MODEL_H
#define HW_GENERATE_COMMUNITY_MODEL_H

#include "generate/shuffle.h"

/* Draws a count from 1 to `max`, whose chance of exceeding x falls as x^(-4/3). The median is
 * 1 + 0.68 `spread`, and without the cap the mean would be 1 + 3 `spread`. */
uint64_t hw_heavy_tailed_count(hw_random *random, double spread, uint64_t max);

/* Maps [0, 1] onto itself, rising, and moves values towards 0. It is x^2 for a large `focus`, and
 * stays low longer for a small one. */
double hw_skew(double x, double focus);

/* Draws `count` distinct ranks below `range`, in increasing order and mostly low. */
typedef struct hw_rank_draws {
    uint64_t count, range; /* count <= range */
    double focus;          /* as hw_skew's */
    uint64_t taken;        /* 0 at first */
} hw_rank_draws;

/* Sets `*rank` to the next one, or returns false after the last. */
bool hw_rank_draws_next(hw_rank_draws *draws, hw_random *random, uint64_t *rank);

typedef struct hw_community_model_shape {
    uint64_t core, island_members, isolated; /* numbered in this order; a core has 2 or more */
    uint64_t communities; /* of the core; fewer are made where they would be tiny */
    double spread;        /* for hw_heavy_tailed_count of the neighbours that a member lists */
    uint64_t max_listed;  /* the cap on that count */
} hw_community_model_shape;

typedef struct hw_community_model {
    hw_community_model_shape shape;
    uint64_t members;
    hw_shuffle by_popularity; /* maps a rank in the whole core to a member */
} hw_community_model;

/* Draws the model's shuffle from `seeds`. There is nothing to free. */
hw_community_model hw_community_model_new(hw_community_model_shape shape, hw_random *seeds);

/* A community's first member, and how many it has. It is a range of members, the most popular
 * first, and sizes fall as a power of the community's number. */
uint64_t hw_community_start(const hw_community_model *model, uint64_t community);
uint64_t hw_community_size(const hw_community_model *model, uint64_t community);

/* The member's community. Members outside the core are assigned to the communities in turn. */
uint64_t hw_community_of(const hw_community_model *model, uint64_t member);

/* An iterator over the neighbours that one member lists: never itself, seldom the same twice. */
typedef struct hw_neighbour_list {
    const hw_community_model *model;
    uint64_t member, community_start;
    uint64_t successors;     /* how many of the members right after it remain to be listed */
    hw_rank_draws near, far; /* in its community, and in the whole core */
} hw_neighbour_list;

/* Draws the length of the member's list. `model` must outlive the iterator. */
hw_neighbour_list hw_neighbour_list_of(const hw_community_model *model, uint64_t member,
                                       hw_random *random);

/* Sets `*neighbour` to the next one, or returns false after the last. */
bool hw_neighbour_list_next(hw_neighbour_list *list, hw_random *random, uint64_t *neighbour);

#endif
