/* A rehearsal is a crawl that a dataset answers. This is what an estimate and an evaluation share:
 * the request that their options stand for, and the choice of a start. */
#ifndef HW_CRAWL_REHEARSAL_H
#define HW_CRAWL_REHEARSAL_H

#include "crawl/answerer.h"
#include "crawl/request.h"
#include "samplers/method.h"

typedef struct hw_rehearsal {
    hw_dataset *dataset;
    hw_setting setting;       /* the method, the questions as its budget, and what was given */
    hw_crawl_request request; /* without starts, unless the options name some */
    uint64_t *starts;
    bool picks_start; /* each run needs hw_rehearsal_pick_start */
} hw_rehearsal;

/* Checks the options against the dataset. They must outlive the rehearsal, which is to be closed
 * after a failure too. */
hw_status hw_rehearsal_open(hw_rehearsal *rehearsal, hw_dataset *dataset,
                            const hw_estimate_options *options);
void hw_rehearsal_close(hw_rehearsal *rehearsal);

/* Opens the dataset's answerer for this rehearsal, as hw_dataset_answerer_open does. */
hw_status hw_rehearsal_answerer(const hw_rehearsal *rehearsal, size_t cache, hw_answerer *answerer);

/* Sets `*start` to the start of a run: a uniform target node, among those from which the method
 * can reach some hundreds of others, since nobody would start a crawl in a tiny component. The
 * questions that this takes are not charged. */
hw_status hw_rehearsal_pick_start(const hw_rehearsal *rehearsal, const hw_answerer *answerer,
                                  uint64_t run, uint64_t *start);

#endif
