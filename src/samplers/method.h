/* How a sampling method describes itself (hw_method), and a method together with the values of
 * its parameters (hw_setting).
 *
 * The notation in src/samplers is that of docs/methods.md. u is a target node and v an auxiliary
 * one; d counts a node's edges and l its links. v is drawn in proportion to a_v, and b_u is the sum
 * of a_v / l_v over u's links. A method samples u in proportion to weight(u), which for a walk with
 * jumps is d_u plus a jump weight w_u. */
#ifndef HW_SAMPLERS_METHOD_H
#define HW_SAMPLERS_METHOD_H

#include "engine/engine.h"

/* A set of nodes, by what they have. The values combine as bits. */
typedef enum hw_reach {
    HW_REACH_ALL = 0,
    HW_REACH_EDGES = 1,
    HW_REACH_LINKS = 2,
    HW_REACH_EITHER = 3
} hw_reach;

/* A method, with every option checked and every default filled in. Whatever a step needs from a
 * dataset's totals is worked out beforehand and kept here, so a step never sees a dataset. */
typedef struct hw_setting {
    const struct hw_method *method;
    double alpha, beta; /* NaN where the method takes none, or a crawl is to choose them */
    double jump_rate;
    uint64_t budget, burn_in;
    uint64_t chains;                        /* in a crawl, 0 for one from each start */
    bool in_draws;                          /* the budget counts auxiliary draws, not samples */
    bool crawls;                            /* it counts distinct questions */
    bool linked_only;                       /* samples without a link are left out of the sums */
    bool presample;                         /* the engine draws the uniform items of rows */
    bool can_draw, can_map;                 /* the frame walk may ask for draws, or for maps */
    double within;                          /* a crawl stops once its intervals are this narrow */
    uint64_t venue_limit, frontier_walkers; /* 0 where it takes none */
    uint64_t pairs;                         /* for the distances; 0 if none is asked for */
    unsigned ignored;                       /* from hw_ignored_options */

    /* The rest is 0 unless the method's `configure` sets it. */
    size_t scratch_words;         /* 8-byte words of memory that each chain needs */
    uint64_t extra_starts;        /* start nodes that a chain visits without sampling */
    unsigned char parameters[32]; /* a struct of the method's own; see HW_PARAMETERS */
} hw_setting;

/* What a crawl has learnt of a network's means, for each layer, in place of a dataset's totals. */
typedef struct hw_network_means {
    double degree[2], links[2]; /* by hw_layer; the links are above 0 */
} hw_network_means;

/* What a method's step reads in a crawl, where answers stand in for the sections of its views. */
typedef struct hw_crawl_needs {
    bool walks_aux;     /* HW_AT_AUX has edges and links; otherwise only the links */
    bool link_weight;   /* HW_LINKS of a target node is b_u; otherwise its row of links */
    bool uniform_steps; /* the steps from one sample to the next are uniform target edges */
    bool map;           /* it draws from a map, in the view HW_AT_BOX */
    /* Fills in the method's own part of the setting, or is NULL. Alpha and beta are set, as for a
     * dataset with these means. It is called again as they become better known. */
    void (*configure)(const hw_network_means *means, hw_setting *setting);
} hw_crawl_needs;

typedef struct hw_method {
    hw_method_info info;
    const hw_program *program;
    hw_reach reach;           /* the target nodes that it can sample */
    hw_reach starts;          /* those that it starts from */
    hw_population population; /* what hw_evaluate compares it with by default; 0 for all nodes */
    bool independent;         /* its draws are independent, so it needs no burn-in */
    bool draws_aux;           /* it uses aux_draw.h */
    bool draws_no_items;      /* it never draws a uniform item of a row, so cannot be presampled */
    bool has_frontier;        /* a chain has `frontier_walkers` walkers */
    double moves;             /* roughly how many for each sample */
    const char *caveat;       /* a warning for every use, or NULL */
    const char *when_stalled; /* advice for a chain that hits its stall limit, or NULL */

    hw_crawl_needs crawl; /* if `info.crawls` */

    /* Each of these functions may be NULL. */

    /* Returns the sum of all w_u at alpha = 1, where that is not the number of target nodes. */
    double (*total_jump_weight)(const hw_shape *shape);
    /* Fills in the method's own part of an otherwise complete setting, or refuses the setting. */
    hw_status (*configure)(const hw_dataset *dataset, hw_setting *setting);
    /* Adds the properties that its step reads, besides the target's edges (views.h). */
    void (*add_views)(const hw_dataset *dataset, hw_workload *workload);
    /* Warns of nodes that it cannot sample although they are within `reach`. */
    void (*warn_of_reach)(const hw_dataset *dataset, hw_result *result);
} hw_method;

/* Each is defined in the file of its name, and listed in method_table.c. */
extern const hw_method hw_uni_method, hw_rw_method, hw_nbrw_method, hw_mhrw_method,
    hw_frontier_method, hw_rwwj_method, hw_vsa1_method, hw_vsa2_method, hw_rrzi_vsa_method,
    hw_rwt_vsa_method, hw_rwt_rwa_method, hw_bridge_method;

/* Returns the method, or NULL if there is none of that name. */
const hw_method *hw_method_named(const char *name);

/* Returns the names of all the methods, or of those that can crawl, with commas between. */
struct hw_method_names {
    char text[160];
} hw_method_names(bool crawling);

/* Returns whether auxiliary draws, or a map in the frame walk, lead it to every linked component.
 */
static inline bool hw_setting_draws_aux(const hw_setting *setting) {
    return setting->method->draws_aux ||
           (setting->method->info.only_crawls && (setting->can_draw || setting->can_map));
}

/* Takes the method's `reach` or `starts`, and returns that set under this setting: at an alpha of 0
 * there are no jumps, so only edges count. */
static inline hw_reach hw_setting_reach(const hw_setting *setting, hw_reach reach) {
    return setting->alpha == 0 ? HW_REACH_EDGES : reach;
}

/* Returns how many of a layer's nodes are in the set. */
static inline uint64_t hw_reach_count(const hw_layer_shape *layer, hw_reach reach) {
    switch (reach) {
    case HW_REACH_EDGES:
        return layer->nodes - layer->isolated;
    case HW_REACH_LINKS:
        return layer->linked;
    case HW_REACH_EITHER:
        return layer->nodes - layer->unconnected;
    default:
        return layer->nodes;
    }
}

#endif
