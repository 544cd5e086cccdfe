/* Finds an experiment by name. A new one is a file that defines an hw_experiment, a declaration in
 * experiment.h, and a row in catalog.c. */
#ifndef HW_STUDY_EXPERIMENTS_CATALOG_H
#define HW_STUDY_EXPERIMENTS_CATALOG_H

#include "study/experiments/experiment.h"

/* Fails, naming the choices, if `name` is unknown or NULL. */
hw_status hw_experiment_find(hw_context *context, const char *name,
                             const hw_experiment **experiment);

#endif
