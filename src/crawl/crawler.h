/* One crawl, up to its sums: the checked request, the known graph, and the method's run. */
#ifndef HW_CRAWL_CRAWLER_H
#define HW_CRAWL_CRAWLER_H

#include "crawl/frame/frame.h"
#include "crawl/step_walk.h"

typedef struct hw_crawler {
    hw_context *context;
    const hw_crawl_request *given;
    hw_crawl_request request; /* with the defaults filled in */
    const hw_method *method;
    hw_known *known;
    hw_crawl_sums *sums;
    hw_frame_summary frame; /* whichever of the two ran; the other is all zeros */
    hw_step_summary steps;
} hw_crawler;

/* Sets `*method` to the one of that name, or the default for NULL. Refuses one that cannot crawl.
 */
hw_status hw_crawl_method_named(hw_context *context, const char *name, const hw_method **method);

/* Whether the method, under this request, must be given a start. */
bool hw_crawl_needs_start(const hw_method *method, const hw_crawl_request *request);

/* Checks a request, which must outlive the crawler, and allocates nothing. */
hw_status hw_crawler_init(hw_crawler *crawler, hw_context *context,
                          const hw_crawl_request *request);

/* Crawls, once. `list_memory` is hw_known_new's, and `as_shares` hw_crawl_sums_new's. Do not move
 * the crawler afterwards, and close it after a failure too. */
hw_status hw_crawler_run(hw_crawler *crawler, const hw_answerer *answerer, size_t list_memory,
                         uint32_t as_shares);
void hw_crawler_close(hw_crawler *crawler);

#endif
