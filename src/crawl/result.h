/* A whole crawl over an answerer, from the request to the result. */
#ifndef HW_CRAWL_RESULT_H
#define HW_CRAWL_RESULT_H

#include "crawl/answerer.h"
#include "crawl/request.h"

/* Refuses a request that means nothing, as hw_crawl_run would. Call it before starting a source. */
hw_status hw_crawl_check(hw_context *context, const hw_crawl_request *request);

/* Crawls on the calling thread, and makes `*result` (NULL on failure), which has the columns and
 * facts of hw_estimate's; the caller may add more. Lists take up to a quarter of the memory left,
 * and then spill. The nodes, and the answerer's own tables, grow into the rest. */
hw_status hw_crawl_run(hw_context *context, const hw_answerer *answerer,
                       const hw_crawl_request *request, hw_result **result);

#endif
