/* The table of sampling methods, and a method's parameters. docs/methods.md has the formulas. */
#ifndef HW_SAMPLERS_METHOD_H
#define HW_SAMPLERS_METHOD_H

#include "engine/engine.h"

struct hw_sampler_context;

/* A set of nodes, by what they have. The values combine as bits. */
typedef enum hw_reach {
    HW_REACH_ALL = 0,
    HW_REACH_EDGES = 1,
    HW_REACH_LINKS = 2,
    HW_REACH_EITHER = 3
} hw_reach;

typedef struct hw_method {
    hw_method_info info;
    const hw_program *program;
    hw_reach reach;   /* the target nodes that it can sample */
    hw_reach starts;  /* those that it starts from */
    bool independent; /* its draws are, so it needs no burn-in */
    bool draws_aux;   /* it draws auxiliary nodes by a_v */
    bool uses_map;
    bool uses_frontier;
    double moves;             /* for each sample, roughly */
    const char *caveat;       /* a warning for every use, or NULL */
    const char *when_stalled; /* what to try when samples hardly come, or NULL */

    /* Adds to a workload that has the target's view with its edges. May be NULL. */
    void (*add_views)(const hw_dataset *dataset, hw_workload *workload);
    /* Where it takes alpha: the sum of w_u at alpha = 1. */
    double (*jump_mass)(const hw_shape *shape);
    /* Sets the worker's `jump` and `back` from its setting, or refuses the setting. May be NULL. */
    hw_status (*tune)(const hw_shape *shape, struct hw_sampler_context *worker);
} hw_method;

/* The scratch words that a chain needs for each of its `frontier_walkers`. */
#define HW_FRONTIER_WORDS 3

/* A method with every parameter checked and settled. */
typedef struct hw_setting {
    const hw_method *method;
    double alpha, beta; /* NaN where the method takes none */
    uint64_t budget, chains, burn_in;
    uint64_t venue_limit, frontier_walkers; /* 0 where the method takes none */
    bool in_draws;
    bool linked_only; /* samples without a link are left out of the sums */
} hw_setting;

/* Each in the file of its name. */
extern const hw_method hw_uni_method, hw_rw_method, hw_nbrw_method, hw_mhrw_method,
    hw_frontier_method, hw_rwwj_method, hw_vsa1_method, hw_vsa2_method, hw_rrzi_vsa_method,
    hw_rwt_vsa_method, hw_rwt_rwa_method, hw_bridge_method;

/* NULL where there is none of that name. */
const hw_method *hw_method_named(const char *name);

/* Refuses, with the reason, a meaningless parameter and a method that the dataset cannot support.
 * Parameters that the method does not take are checked and dropped. */
hw_status hw_setting_settle(const hw_dataset *dataset, const hw_estimate_options *options,
                            hw_setting *setting);

/* One of the method's own sets of nodes, for a setting: without jumps, links are of no use. */
hw_reach hw_setting_reach(const hw_setting *setting, hw_reach reach);

/* How many of a layer's nodes are in the set. */
uint64_t hw_reach_count(const hw_layer_shape *layer, hw_reach reach);

/* Appends a slot to one of the workload's views, and returns its number. */
unsigned hw_workload_add(hw_workload *workload, unsigned view, uint64_t nodes,
                         const hw_section *section);

/* The same for a named section with a row or cell for each node of the target (in HW_AT_TARGET) or
 * of the auxiliary layer (in HW_AT_AUX). */
void hw_workload_add_target(hw_workload *workload, const hw_dataset *dataset, const char *name);
void hw_workload_add_aux(hw_workload *workload, const hw_dataset *dataset, const char *name);

/* A jump_mass where w_u has a mean of alpha. */
double hw_mass_of_nodes(const hw_shape *shape);

#endif
