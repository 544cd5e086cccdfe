/* ---- Reports and experiments ----
 *
 * A report is a directory: index.html, tables as TSV, and for each figure its SVG, its TSV and its
 * gnuplot script. It appears whole or not at all. The figures are drawn by running `gnuplot` from
 * PATH; where that fails, the rest is written and the result carries a warning.
 *
 * While runs are under way, the finished ones are kept in a directory named as the output with
 * ".partial" added. The same call made again goes on from them, and removes it at the end. */

/* Returns once every process of a team has called it, as MPI_Barrier does; false to cancel. */
typedef bool (*hw_meet_callback)(void *user);

typedef struct hw_report_options {
    size_t size;
    const char *output; /* a directory */
    /* Does only share `part` (from 1) of `parts` of the runs, and writes its sums for hw_merge in
     * place of a report. */
    uint64_t part, parts;
    /* With this, the `parts` processes are a team on one file system. All make the same call but
     * for `part`; the first writes the whole report, and the others' result is NULL. When
     * one fails, it is for the caller to stop the rest. */
    hw_meet_callback meet;
    void *user;
} hw_report_options;

/* hw_evaluate, with a report of its table. Same result and cost. Only a team may leave out the
 * output; it then works in the context's temporary directory, or else in the current one. Runs kept
 * from an earlier call are trusted to have used the same `function`. `timing` is left alone. */
HW_API hw_status hw_report_evaluation(hw_dataset *dataset, const hw_evaluate_options *options,
                                      const hw_report_options *report, hw_result **result);

/* hw_walk, as one of a team on one file system: each process walks its `part`, and the first joins
 * the pieces into the output and returns the facts of the whole; the others' result is NULL. The
 * pieces lie beside the output, or where a team's evaluation would work, so the output is on disk
 * twice for a while. A callback is given the process's own walks. */
HW_API hw_status hw_walk_together(hw_dataset *dataset, const hw_walk_options *options,
                                  hw_meet_callback meet, void *user, hw_result **result);

/* Writes a report that plots `estimate`, a result of hw_estimate on this dataset, with its band.
 * `result` has only warnings and the fact "output". Linear in the estimate's rows. */
HW_API hw_status hw_report_estimate(hw_dataset *dataset, const hw_result *estimate,
                                    const hw_report_options *report, hw_result **result);

typedef struct hw_reproduce_options {
    size_t size;
    const char *experiment; /* "synthetic", "lbsn", "amazon" or "mtime" */
    const char *dataset;    /* a path; without one, a stand-in is generated */
    uint64_t runs;          /* default 1,000 */
    uint64_t budget;        /* default: 1% of the nodes, at least 500; lbsn: 5% of the venues */
    double scale;           /* the stand-in's share of the paper's size; default 1 */
} hw_reproduce_options;

/* Runs one of the experiments in Zhao, Wang, Lui, Towsley and Guan, "Sampling Online Social
 * Networks by Random Walk with Indirect Jumps". The result has a row for each of the paper's
 * claims: verdict, claim, measured. Costs up to a few hundred times `runs` * `budget` samples. */
HW_API hw_status hw_reproduce(hw_context *context, const hw_reproduce_options *options,
                              const hw_report_options *report, hw_result **result);

/* Adds up the parts of one job, given in any order, to the very report and result that a single
 * process gives. Refuses parts that are missing, repeated, damaged, or from another dataset or
 * setting. Needs no dataset. Linear in the size of the parts. */
HW_API hw_status hw_merge(hw_context *context, const char *const *parts, size_t count,
                          const hw_report_options *report, hw_result **result);
