/* What exact, estimate, evaluate, crawl and sample share. */
#ifndef HOPWALK_SAMPLING_H
#define HOPWALK_SAMPLING_H

#include "cli.h"

#define SAMPLING_STATISTICS                                                                        \
    "STAT is one of these, or several joined by commas.\n\n"                                       \
    "Of nodes: degree, in-degree or out-degree (the share of each; with -ccdf added, the share "   \
    "above it; with -quantiles, six quantiles), mean-degree, clustering (the mean local "          \
    "coefficient), attr:NAME (the mean of a numeric attribute, else the share of each value), "    \
    "shares:NAME (the shares, numeric or not) and quantiles:NAME.\n\n"                             \
    "Of edges: triangles, transitivity, assortativity (of the degrees), assortativity:NAME, "      \
    "homophily:NAME (the share of edges whose ends have the same value) and reciprocity.\n\n"      \
    "Of pairs of nodes: distance (the share at each), mean-distance and effective-diameter.\n\n"   \
    "nodes and edges are the target's size, which only frame can estimate."

/* hw_report_estimate or its like. A crawl has none, as it has no dataset. */
typedef hw_status (*sampling_plotter)(hw_dataset *dataset, const hw_result *plotted,
                                      const hw_report_options *report, hw_result **result);

/* Sets a field of `options`, the command's struct, for each of `sampling_flags` that was given.
 * Like the next function, it reports wrong usage itself. */
void sampling_read(cli *call, sampling_command command, void *options);
/* Reads a flag's N or P% into the count or the percentage. `text` may be NULL. */
void sampling_amount(cli *call, const char *flag, const char *text, uint64_t *count,
                     double *percent);

/* For --plot DIR; without it, both do nothing. The first refuses a name that is taken, before the
 * work. The second plots the command's result; a crawl has no dataset. */
hw_status sampling_check_plot(cli *call);
hw_status sampling_plot(cli *call, sampling_plotter plot, hw_dataset *dataset,
                        const hw_result *result);

#endif
