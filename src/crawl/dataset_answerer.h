/* An answerer over a dataset. Its tokens are the dataset's node numbers, and each answer depends on
 * the question alone. Lists are ascending. A draw is uniform over all auxiliary nodes, by the
 * question's `random`. A box holds its south and west sides, and the other two only at the edge of
 * the dataset's region; where it has more venues than the limit, the answer is a random choice. */
#ifndef HW_CRAWL_DATASET_ANSWERER_H
#define HW_CRAWL_DATASET_ANSWERER_H

#include "crawl/known/answerer.h"

/* Fills `answerer`, for use by one thread, with a page cache of at most `cache` bytes (raised to
 * the least that works). A `venue_limit` of 0 means the default. Close it after a failure too. */
hw_status hw_dataset_answerer_open(hw_answerer *answerer, hw_dataset *dataset, size_t cache,
                                   uint64_t venue_limit);

/* Leaves the attributes out of all later answers, which saves reading them. */
void hw_dataset_answerer_omit_attributes(const hw_answerer *answerer);

/* The hw_item_reader for such an answerer. */
hw_status hw_dataset_answerer_item(void *opaque, hw_layer layer, uint64_t token, bool of_links,
                                   uint64_t index, uint64_t *item);

/* Accepts one that is all zeros. */
void hw_dataset_answerer_close(hw_answerer *answerer);

#endif
