/* The table of the kinds of walk, and the choice among them. */
#ifndef HW_WALKS_KIND_TABLE_H
#define HW_WALKS_KIND_TABLE_H

#include "walks/kind.h"

/* Finds the kind that `options` names, and sets its HW_WALK_CONSTANTS `constants`. Fails with a
 * usage error for an unknown kind, a parameter out of range, or a parameter of another kind. */
hw_status hw_walk_kind_of(hw_context *context, const hw_walk_options *options,
                          const hw_walk_kind **out, double *constants);

#endif
