/* A network with communities, hubs, islands and isolated members, in which any member's neighbours
 * can be computed alone. Only arithmetic and square roots are used, which round alike everywhere.
 */
#ifndef HW_SYNTH_SOCIETY_H
#define HW_SYNTH_SOCIETY_H

#include "synth/shuffle.h"

/* A heavy-tailed count of at least 1: the chance of exceeding x falls as x^(-4/3). The median is
 * 1 + 0.68 `spread`, and without the cap `most` the mean would be 1 + 3 `spread`. */
uint64_t hw_heavy_count(hw_random *random, double spread, uint64_t most);

/* Rises from 0 at 0 to 1 at 1. It is x^2 for a large `focus`, and stays low longer for a small. */
double hw_skew(double x, double focus);

/* Distinct ranks below `range`, in increasing order and mostly low. */
typedef struct hw_picks {
    uint64_t count, range; /* count <= range */
    double focus;          /* as hw_skew's */
    uint64_t taken;
} hw_picks;

/* False after the last. */
bool hw_picks_next(hw_picks *picks, hw_random *random, uint64_t *rank);

typedef struct hw_society_shape {
    uint64_t core, islanders, isolated; /* numbered in this order; a core has 2 or more */
    uint64_t communities;               /* of the core; fewer are made where they would be tiny */
    double spread;                      /* of the number of neighbours that a member lists */
    uint64_t most;                      /* the cap on it */
} hw_society_shape;

typedef struct hw_society {
    hw_society_shape shape;
    uint64_t members;
    hw_shuffle fame; /* rank in the whole core to member */
} hw_society;

hw_society hw_society_new(hw_society_shape shape, hw_random *keys);

/* A community is a range of members, the best known first. Sizes fall as a power of its number. */
uint64_t hw_community_start(const hw_society *society, uint64_t community);
uint64_t hw_community_size(const hw_society *society, uint64_t community);
/* Members outside the core are dealt out over the communities. */
uint64_t hw_community_of(const hw_society *society, uint64_t member);

/* The neighbours that one member lists: never itself, and seldom the same twice. */
typedef struct hw_neighbours {
    const hw_society *society;
    uint64_t member, community_start;
    uint64_t next_door; /* how many of the members right after it remain to be listed */
    hw_picks near, far;
} hw_neighbours;

hw_neighbours hw_neighbours_of(const hw_society *society, uint64_t member, hw_random *random);
bool hw_neighbours_next(hw_neighbours *list, hw_random *random, uint64_t *neighbour);

#endif
