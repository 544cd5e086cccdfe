/* A new kind of walk is one file and one row here. */
#include "walks/kinds.h"

#include <string.h>

static const hw_walk_kind kinds[] = {
    {"uniform", &hw_uniform_walk, 1},
    {"nonbacktracking", &hw_nonbacktracking_walk, 1.1},
    {"restart", &hw_restart_walk, 1},
    {"node2vec", &hw_node2vec_walk, 2},
};

#define DEFAULT_RESTART 0.15
/* A step of node2vec takes up to as many draws as the ratio of its weights. */
#define LARGEST_BIAS 1000.0

static hw_status read_bias(hw_context *context, const hw_walk_kind *kind, const char *name,
                           double value, double *weight) {
    if (value != 0 && kind->program != &hw_node2vec_walk)
        return hw_fail(context, HW_ERROR_USAGE, "%s belongs to the method node2vec, not to %s",
                       name, kind->name);
    if (value != 0 && !(value >= 1 / LARGEST_BIAS && value <= LARGEST_BIAS))
        return hw_fail(context, HW_ERROR_USAGE, "%s must lie between 0.001 and 1000", name);
    *weight = value == 0 ? 1 : 1 / value;
    return HW_OK;
}

hw_status hw_walk_kind_of(hw_context *context, const hw_walk_options *options,
                          const hw_walk_kind **out, hw_walk_context *trail) {
    const hw_walk_kind *kind = kinds;
    while (options->method && strcmp(kind->name, options->method) != 0)
        if (++kind == kinds + HW_COUNT(kinds))
            return hw_fail(context, HW_ERROR_USAGE,
                           "there is no walk method \"%s\"; choose uniform, nonbacktracking, "
                           "restart or node2vec",
                           options->method);
    *out = kind;
    if (options->length == 0 || options->length >= UINT32_MAX)
        return hw_fail(context, HW_ERROR_USAGE, "a walk's length must be from 1 to 4294967294");
    if (options->restart != 0 && kind->program != &hw_restart_walk)
        return hw_fail(context, HW_ERROR_USAGE,
                       "a restart chance belongs to the method restart, not to %s", kind->name);
    if (!(options->restart >= 0 && options->restart < 1))
        return hw_fail(context, HW_ERROR_USAGE, "the restart chance must lie between 0 and 1");
    trail->length = (uint32_t)options->length;
    trail->restart = options->restart == 0 ? DEFAULT_RESTART : options->restart;
    HW_TRY(read_bias(context, kind, "p", options->p, &trail->return_weight));
    return read_bias(context, kind, "q", options->q, &trail->outward_weight);
}
