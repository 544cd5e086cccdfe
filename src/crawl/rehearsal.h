/* A rehearsal is a crawl that a dataset answers. This is what an estimate and an evaluation share:
 * the crawl's request, its answerer, and the choice of a start. */
#ifndef HW_CRAWL_REHEARSAL_H
#define HW_CRAWL_REHEARSAL_H

#include "crawl/known/request.h"

typedef struct hw_rehearsal {
    hw_dataset *dataset;
    hw_crawl_request request; /* without starts, unless some were named */
    uint64_t *starts;
} hw_rehearsal;

/* Takes a resolved setting, and the ids of its starts. Close the rehearsal after a failure too. */
hw_status hw_rehearsal_open(hw_rehearsal *rehearsal, const hw_statistics *statistics,
                            const hw_setting *setting, const char *const *starts,
                            size_t start_count);
void hw_rehearsal_close(hw_rehearsal *rehearsal);

/* Opens the dataset's answerer for this rehearsal, as hw_dataset_answerer_open does. */
hw_status hw_rehearsal_answerer(const hw_rehearsal *rehearsal, size_t cache, hw_answerer *answerer);

/* Sets `*request` to that of a run. If it needs a start and has none, it is pointed at `*start`: a
 * uniform target node, among those from which the method can reach some hundreds of others, since
 * nobody would start a crawl in a tiny component. The questions that this takes are not charged. */
hw_status hw_rehearsal_request(const hw_rehearsal *rehearsal, const hw_answerer *answerer,
                               uint64_t run, uint64_t *start, hw_crawl_request *request);

#endif
