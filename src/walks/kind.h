/* How a kind of walk describes itself. Each is defined in the file of its name, with its
 * parameters, and has a row in kind_table.c. */
#ifndef HW_WALKS_KIND_H
#define HW_WALKS_KIND_H

#include "walks/walk_context.h"

typedef struct hw_walk_kind {
    hw_walk_kind_info info;
    const hw_program *program;
    const hw_program *weighted_program; /* from HW_WEIGHTED_PROGRAM; or NULL, for the adapter */
    /* Optional: a faster resident loop than the adapter's, for one alias table of paired items. */
    hw_status (*weighted_loop)(struct hw_resident_worker *resident, void *worker);
    bool takes_metapath;
    double moves_per_step; /* roughly */
    uint64_t max_nodes;    /* of a graph that it can walk; 0 for any */
    /* Checks the kind's parameters in `options`, where 0 means the default, and sets the constants
     * of the walk context from them. NULL for a kind with no parameters. */
    hw_status (*configure)(hw_context *context, const hw_walk_options *options, double *constants);
    /* Optional: whether the walker will reject this candidate, which then needs no look-up. */
    bool (*rejects)(const void *state, uint64_t node);
    /* For a kind that rejects candidates; called when it has just proposed one more. If all earlier
     * ones are known to be rejected, sets the bias of this step, makes the walker accept whichever
     * node comes next, and returns true. */
    bool (*give_up)(const hw_walk_context *context, void *state, hw_step_bias *bias);
    /* Its steps search rows. Pre-drawn steps leave little cache for that, and so make it slower. */
    bool searches_rows;
} hw_walk_kind;

extern const hw_walk_kind hw_uniform_walk, hw_nonbacktracking_walk, hw_restart_walk,
    hw_node2vec_walk;

/* Finds the kind that `options` names, and sets its HW_WALK_CONSTANTS `constants`. Fails with a
 * usage error for an unknown kind, a parameter out of range, or a parameter of another kind. */
hw_status hw_walk_kind_of(hw_context *context, const hw_walk_options *options,
                          const hw_walk_kind **out, double *constants);

/* The adapter runs a kind of walk, written for uniform steps over one adjacency, on a cycle
 * (cycle.h) that has weights or several adjacencies. This is its program for that kind, which each
 * worker's context must name. */
hw_program hw_adapted_program(const hw_walk_kind *kind);

#endif
