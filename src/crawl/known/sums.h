/* The sums from which a crawl's estimates and intervals follow. A method says how much each target
 * node counts, and need not know which statistics were asked for.
 *
 * The samples fall into HW_GROUPS groups, and every sum is kept in HW_SETS versions: set g leaves
 * out group g, and set HW_WHOLE leaves out nothing. An estimate is a ratio of sums of the whole.
 * Its interval is a jackknife over the other sets: on the logit scale for a share, on the log scale
 * for a mean degree or a size, and plain for the mean of an attribute. */
#ifndef HW_CRAWL_KNOWN_SUMS_H
#define HW_CRAWL_KNOWN_SUMS_H

#include "crawl/known/known.h"

enum { HW_GROUPS = HW_MAX_CRAWL_CHAINS, HW_WHOLE = HW_GROUPS, HW_SETS };

typedef struct hw_crawl_sums hw_crawl_sums;

/* Makes empty sums for the request's statistics, before the known graph has asked anything. Free
 * the sums after a failure too. */
hw_status hw_crawl_sums_new(hw_context *context, hw_known *known, const hw_crawl_request *request,
                            hw_crawl_sums **sums);
/* Accepts NULL. */
void hw_crawl_sums_free(hw_crawl_sums *sums);

/* Whether the node is in the population: an answered target node, with a link if that is asked. */
bool hw_crawl_sums_include(const hw_crawl_sums *sums, uint32_t node);

/* Adds the node's value of each statistic to each set, times its share there. Shares may have any
 * scale. Does nothing for a node outside the population. */
hw_status hw_crawl_sums_add(hw_crawl_sums *sums, uint32_t node, const double shares[HW_SETS]);

/* Takes back all that was added. */
void hw_crawl_sums_clear(hw_crawl_sums *sums);

/* For a method that fills the groups one after another, in place of hw_crawl_sums_add: adds the
 * node to that group alone. The jackknife is then over the groups up to the last that was used. */
void hw_crawl_sums_add_to_group(hw_crawl_sums *sums, uint32_t node, unsigned group, double share);

/* Adds a step between two nodes that were added to that group or an earlier one. The steps must be
 * uniform edges. */
hw_status hw_crawl_sums_add_step(hw_crawl_sums *sums, uint32_t from, uint32_t to, unsigned group);

/* Makes room for further groups, by adding them up in pairs: 2g and 2g + 1 if `adjacent`, else g
 * and g + HW_GROUPS / 2. */
void hw_crawl_sums_pair_groups(hw_crawl_sums *sums, bool adjacent);

/* Gives each set's estimate of the number of nodes, in place of any before. That of the edges is
 * this times half the set's mean degree. If `exact`, every node has been added with the share 1. */
void hw_crawl_sums_set_nodes(hw_crawl_sums *sums, const double nodes[HW_SETS], bool exact);

/* Whether every interval's half-width is at most `within` times its estimate. Of a distribution,
 * only the shares of 0.1 or more are judged, or else the largest. Linear in the number of keys. */
bool hw_crawl_sums_narrow(hw_crawl_sums *sums, double within);

#endif
