/* The table of experiments. */
#include "study/experiments/catalog.h"

#include <string.h>

static const hw_experiment *const experiments[] = {&hw_synthetic_experiment, &hw_lbsn_experiment,
                                                   &hw_amazon_experiment, &hw_mtime_experiment};

hw_status hw_experiment_find(hw_context *context, const char *name,
                             const hw_experiment **experiment) {
    for (size_t i = 0; i < HW_COUNT(experiments); i++) {
        *experiment = experiments[i];
        if (name && strcmp(name, experiments[i]->name) == 0)
            return HW_OK;
    }
    return hw_fail(context, HW_ERROR_USAGE,
                   "there is no experiment \"%s\"; choose synthetic, lbsn, amazon or mtime",
                   name ? name : "");
}
