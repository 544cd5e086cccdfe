/* One crawl over an answerer: the known graph, the method's run, and the result. */
#ifndef HW_CRAWL_CRAWLER_H
#define HW_CRAWL_CRAWLER_H

#include "crawl/frame/frame.h"
#include "crawl/step_walk.h"

typedef struct hw_crawler {
    hw_context *context;
    const hw_crawl_request *request;
    hw_known *known;
    hw_crawl_sums *sums;
    hw_frame_summary frame; /* whichever of the two ran; the other is all zeros */
    hw_step_summary steps;
} hw_crawler;

/* Whether a crawl under this setting must be given a start. */
bool hw_crawl_needs_start(const hw_setting *setting);

/* Crawls up to the sums. `list_memory` is hw_known_new's. The request must outlive the crawler,
 * which is to be closed after a failure too. */
hw_status hw_crawler_run(hw_crawler *crawler, const hw_crawl_request *request,
                         const hw_answerer *answerer, size_t list_memory);
void hw_crawler_close(hw_crawler *crawler);

/* Crawls on the calling thread, and makes `*result` (NULL on failure), which has the columns and
 * facts of hw_estimate's; the caller may add more. It also hands over the samples. Lists take up to
 * a quarter of the memory left, and then spill. The nodes, and the answerer's own tables, grow into
 * the rest. */
hw_status hw_crawl_run(const hw_crawl_request *request, const hw_answerer *answerer,
                       hw_result **result);

/* warnings.c: warns of what the answers showed, and of the method's limits that bear on this crawl.
 */
void hw_crawl_warn(hw_result *result, const hw_crawler *crawler);
/* Warns if a few extreme values decide the mean that is the statistic with that index. */
void hw_crawl_warn_of_tail(hw_result *result, const hw_crawler *crawler, size_t statistic);
/* The frame walk's part of hw_crawl_warn. `size_asked` says whether `nodes` or `edges` is among the
 * statistics, and `advice` is hw_crawl_advice's. */
void hw_frame_warn(hw_result *result, const hw_frame_summary *summary, uint64_t venue_limit,
                   bool size_asked, const char *advice);

#endif
