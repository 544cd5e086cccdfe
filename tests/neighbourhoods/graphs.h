/* What the tests of neighbourhoods share. */
#ifndef HW_TESTS_NEIGHBOURHOODS_GRAPHS_H
#define HW_TESTS_NEIGHBOURHOODS_GRAPHS_H

#include "support/support.h"

/* A builder of the dataset `name` in the sandbox. */
hw_builder *begin_graph(sandbox *sandbox, const char *name, bool directed, hw_codec codec);
/* Commits and frees that builder, and opens its dataset. */
hw_dataset *end_graph(sandbox *sandbox, const char *name, hw_builder *builder);

/* A directed star: node 0 has an arc to each node i + 1, of weight `weights[i]`. */
hw_dataset *star_graph(sandbox *sandbox, const char *name, const double *weights, size_t count);

/* Sets the options' size, and runs them. On success sets `*digest`, unless that is NULL. */
hw_status sample(hw_dataset *dataset, hw_neighbourhood_options options, uint64_t *digest);

#endif
