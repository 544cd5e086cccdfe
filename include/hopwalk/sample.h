/* ---- Exact values, estimates and their errors ---- */

typedef enum hw_population {
    HW_POPULATION_DEFAULT = 0,
    HW_POPULATION_ALL = 1,
    HW_POPULATION_LINKED = 2
} hw_population;

typedef struct hw_evaluate_options {
    size_t size;
    const char *statistic; /* as on the command line */
    const char *const *methods;
    size_t method_count;
    const uint64_t *budgets;
    size_t budget_count;
    const double *alphas; /* none: set by `jump_rate` */
    size_t alpha_count;
    const double *beta; /* NULL for the default */
    double jump_rate;
    uint64_t runs;
    uint64_t chains;
    uint64_t burn_in;
    uint64_t venue_limit; /* rrzi-vsa: K */
    hw_population population;
    bool budget_in_draws; /* vsa2, rrzi-vsa: budgets count auxiliary draws */
} hw_evaluate_options;

HW_API hw_status hw_evaluate(hw_dataset *dataset, const hw_evaluate_options *options,
                             hw_result **result);
