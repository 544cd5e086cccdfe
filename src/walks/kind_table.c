/* The table of the kinds of walk, and the choice of one from a caller's options. */
#include "walks/kind.h"

#include <stdio.h>
#include <string.h>

/* The first is the default. */
static const hw_walk_kind *const kinds[] = {
    &hw_uniform_walk,
    &hw_nonbacktracking_walk,
    &hw_restart_walk,
    &hw_node2vec_walk,
};

const hw_walk_kind_info *hw_walk_kind_at(size_t index) {
    return index < HW_COUNT(kinds) ? &kinds[index]->info : NULL;
}

static hw_status fail_unknown(hw_context *context, const char *method) {
    char names[256] = "";
    for (size_t i = 0; i < HW_COUNT(kinds); i++) {
        size_t used = strlen(names);
        const char *separator = i + 1 < HW_COUNT(kinds) ? ", " : " or ";
        (void)snprintf(names + used, sizeof names - used, "%s%s", i > 0 ? separator : "",
                       kinds[i]->info.name);
    }
    return hw_fail(context, HW_ERROR_USAGE, "there is no walk method \"%s\"; choose %s", method,
                   names);
}

static bool takes(const hw_walk_kind_info *kind, const hw_walk_parameter *parameter) {
    for (size_t i = 0; i < kind->parameter_count; i++)
        if (kind->parameters[i].offset == parameter->offset)
            return true;
    return false;
}

/* Fails if `options` sets a parameter of `other` that `chosen` does not take. */
static hw_status refuse_parameters(hw_context *context, const hw_walk_options *options,
                                   const hw_walk_kind_info *other,
                                   const hw_walk_kind_info *chosen) {
    for (size_t i = 0; i < other->parameter_count; i++) {
        const hw_walk_parameter *parameter = &other->parameters[i];
        double value;
        memcpy(&value, (const char *)options + parameter->offset, sizeof value);
        if (value != 0 && !takes(chosen, parameter))
            return hw_fail(context, HW_ERROR_USAGE,
                           "the parameter %s belongs to the method %s, not to %s", parameter->name,
                           other->name, chosen->name);
    }
    return HW_OK;
}

hw_status hw_walk_kind_of(hw_context *context, const hw_walk_options *options,
                          const hw_walk_kind **out, double *constants) {
    size_t index = 0;
    while (options->method && strcmp(kinds[index]->info.name, options->method) != 0)
        if (++index == HW_COUNT(kinds))
            return fail_unknown(context, options->method);
    const hw_walk_kind *kind = *out = kinds[index];
    for (size_t i = 0; i < HW_COUNT(kinds); i++)
        HW_TRY(refuse_parameters(context, options, &kinds[i]->info, &kind->info));
    if (options->metapath && !kind->takes_metapath)
        return hw_fail(context, HW_ERROR_USAGE,
                       "the method %s is defined on one layer, and cannot follow a metapath",
                       kind->info.name);
    return kind->configure ? kind->configure(context, options, constants) : HW_OK;
}
