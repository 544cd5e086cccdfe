/* ---- Exact values, estimates and their errors ----
 *
 * A statistic is named as on the command line: "degree", "in-degree" or "out-degree" (each also
 * with "-ccdf"), "mean-degree", "clustering", "attr:NAME" (the mean of a numeric attribute, or else
 * the share of each value) or "shares:NAME" (the shares, numeric or not). Several, separated by
 * commas, share their samples and add a `stat` column to the result. In a result, `key` is a number
 * for the degrees and text otherwise. */

/* The nodes that a truth is taken over. The default is all of them, except that hw_evaluate judges
 * rrzi-vsa against the linked ones. */
typedef enum hw_population {
    HW_POPULATION_DEFAULT = 0,
    HW_POPULATION_ALL = 1,
    HW_POPULATION_LINKED = 2
} hw_population;

/* The caller's own f(u), whose mean is the statistic "function". Sets `*value` for a target node,
 * the same each time, or to NaN to leave the node out. Called from several threads at once, each
 * with its own `thread` below the context's count; it must not use the job's context or dataset
 * handle. Return false to cancel. */
typedef bool (*hw_node_function)(void *user, unsigned thread, uint64_t node, double *value);

/* Given each sample on the calling thread, chain after chain from 0 and in the order drawn. A mean
 * is estimated by the sum of f(node) / weight over the sum of 1 / weight. Return false to cancel.
 */
typedef bool (*hw_sample_callback)(void *user, uint64_t chain, uint64_t node, double weight);

/* What a sampling method is and takes. Static storage. */
typedef struct hw_method_info {
    const char *name;
    const char *summary; /* one line */
    bool takes_alpha, takes_beta;
    bool takes_draws; /* its budget can count auxiliary draws */
} hw_method_info;

/* Each method in turn, and NULL past the last. Constant time; safe from any thread. */
HW_API const hw_method_info *hw_method_at(size_t index);

typedef struct hw_exact_options {
    size_t size;
    const char *statistic; /* default: "function" where there is one, else "degree" */
    hw_population population;
    hw_node_function function;
    void *user;
} hw_exact_options;

/* The true values. Columns: key, value. Fact: nodes. One sequential read of what the statistic
 * needs; clustering costs the smaller degree for each edge, and a read for each memoryful. */
HW_API hw_status hw_exact(hw_dataset *dataset, const hw_exact_options *options, hw_result **result);

typedef struct hw_estimate_options {
    size_t size;
    const char *statistic; /* as for hw_exact */
    const char *method;    /* default: "bridge" where there are links, else "rwwj" */
    uint64_t budget;       /* samples over all chains; default 1% of the nodes, at least 10,000 */
    double budget_percent; /* or as a percentage of the target's nodes */
    uint64_t chains;       /* default 8 */
    uint64_t burn_in;      /* samples that each chain drops first, on top of the budget */
    const double *alpha;   /* NULL: set by `jump_rate` */
    const double *beta;    /* NULL: the auxiliary graph's mean degree */
    double jump_rate;      /* the long-run share of steps that jump; default 0.25 */
    uint64_t venue_limit;  /* rrzi-vsa: K, the most venues in the map's answer; default 50 */
    uint64_t frontier_walkers; /* frontier: walkers in each chain; default 100 */
    const char *samples_file;  /* each sample's chain, id and weight; .gz or .zst by its name */
    hw_sample_callback callback;
    hw_node_function function;
    void *user;               /* for both */
    hw_population population; /* linked: samples without a link are left out */
    bool budget_in_draws;     /* vsa2, rrzi-vsa: the budget counts auxiliary draws, and a percentage
                                 is of the auxiliary nodes */
} hw_estimate_options;

/* Estimates from samples. Columns: key, estimate, and the 95% interval's low and high (none with
 * one chain), and the samples behind the value. Facts: method, alpha, beta, seed, chains, samples,
 * queries. Read the warnings. The result depends only on the graph, the options and the seed.
 * Linear in the budget. */
HW_API hw_status hw_estimate(hw_dataset *dataset, const hw_estimate_options *options,
                             hw_result **result);

/* How fast a job ran: the one thing that differs between runs, so it is reported only on request.
 * Asking also adds the three to the result's facts. */
typedef struct hw_timing {
    size_t size;
    double seconds;       /* sampling and summing; without the truth, or loading the dataset */
    uint64_t visits;      /* nodes looked at on either layer, over all runs */
    const char *strategy; /* the engine's last; static storage */
} hw_timing;

typedef struct hw_evaluate_options {
    size_t size;
    const char *statistic; /* as for hw_exact */
    const char *const *methods;
    size_t method_count;
    const uint64_t *budgets; /* none: as for hw_estimate */
    size_t budget_count;
    const double *budget_percents; /* NULL, or one for each budget: used where that is 0 */
    const double *alphas;          /* none: set by `jump_rate` */
    size_t alpha_count;
    const double *beta; /* NULL for the default */
    double jump_rate;
    uint64_t runs;   /* default 1,000 */
    uint64_t chains; /* in each run; default 1 */
    uint64_t burn_in;
    uint64_t venue_limit;
    uint64_t frontier_walkers;
    hw_node_function function;
    void *user;
    hw_timing *timing; /* filled in, unless NULL */
    hw_population population;
    bool budget_in_draws; /* as for hw_estimate; the other methods still count samples */
} hw_evaluate_options;

/* Repeats an estimate for every method, budget and alpha (once for a method that takes no alpha),
 * and compares with the truth. Columns: method, budget, alpha, beta, key, truth, mean, nrmse,
 * queries (the mean of a run), first_run (run 0's estimate, which is hw_estimate's), and coverage
 * with several chains. Facts: runs, chains, seed, fingerprint. Costs one hw_exact and the runs. */
HW_API hw_status hw_evaluate(hw_dataset *dataset, const hw_evaluate_options *options,
                             hw_result **result);
