/* Compares six methods with the figures of a separate, plain implementation of them. */
#ifndef HW_TESTS_STATS_REFERENCE_H
#define HW_TESTS_STATS_REFERENCE_H

#include "support.h"

#define METHODS 6

/* Their names, in the order of every row of figures. */
extern const char *const reference_methods[METHODS];

/* Converts the sources, which end with a NULL path, and opens the dataset. `region` may be NULL. */
hw_dataset *convert_sources(sandbox *sandbox, const char *name, hw_source *sources,
                            const double *region);

/* Evaluates all six methods at one budget, or the one method that the options name. */
hw_result *evaluate_methods(sandbox *sandbox, hw_dataset *dataset, uint64_t budget,
                            hw_evaluate_options options);

/* Returns a column's value for one of the six methods and a degree; NaN where there is none. */
double figure_of(const hw_result *result, size_t method, double degree, const char *column);

/* Fills `measured` with that figure for each method, and prints them beside the `reference`. */
void measure_figures(const hw_result *result, double degree, const char *column,
                     const double *reference, double *measured);

#endif
