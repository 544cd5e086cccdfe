/* The flags that exact, estimate and evaluate have in common. */
#ifndef HOPWALK_SAMPLING_H
#define HOPWALK_SAMPLING_H

#include "cli.h"

#define SAMPLING_STATISTICS                                                                        \
    "STAT is degree, in-degree or out-degree (the share of each; with -ccdf added, the share "     \
    "above it), mean-degree, clustering (the mean local coefficient), attr:NAME (the mean of a "   \
    "numeric attribute, else the share of each value) or shares:NAME (the shares, numeric or "     \
    "not). nodes and edges are the target's size, which only frame can estimate. Several may be "  \
    "joined by commas."

#define SAMPLING_CRAWL_FLAGS                                                                       \
    {"start", "ID,...", "with --queries: the nodes to start from; default: a random one", false},  \
        {"within", "X",                                                                            \
         "with --queries: stop once the interval is within this share, such as 0.05", false},      \
        {"can-draw", NULL, "frame: it may ask for uniform auxiliary nodes", false}, {              \
        "can-map", NULL, "frame: it may ask for rectangles of the map", false                      \
    }

/* Each of these reports wrong usage itself, and gives 0 or NULL, the default, for an absent flag.
 */

/* --population all|linked */
hw_population sampling_population(cli *call);
/* One budget, N or P%: sets the count or the percentage, and the other to 0. `text` may be NULL. */
void sampling_budget(cli *call, const char *text, uint64_t *count, double *percent);
/* --jump-rate P */
double sampling_jump_rate(cli *call);
/* --within X */
double sampling_within(cli *call);
/* A real flag, kept in `*room`. */
const double *sampling_optional(cli *call, const char *flag, double *room);

#endif
