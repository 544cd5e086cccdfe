/* The kinds of walk, and what their options may be. */
#ifndef HW_WALKS_KINDS_H
#define HW_WALKS_KINDS_H

#include "walks/walk_context.h"

typedef struct hw_walk_kind {
    const char *name;
    const hw_program *program;
    double moves_per_step; /* roughly */
} hw_walk_kind;

/* Refuses meaningless options; otherwise finds their kind, and sets its parameters in `trail`. */
hw_status hw_walk_kind_of(hw_context *context, const hw_walk_options *options,
                          const hw_walk_kind **out, hw_walk_context *trail);

#endif
