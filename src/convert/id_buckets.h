/* Numbers a sequence of ids that are too many for one table, and that may repeat. Each is appended
 * to one of several buckets, chosen by its hash, so that all its repeats meet there. A bucket's
 * distinct ids go into a table, which makes a segment of them; if the table fills, the rest of the
 * bucket goes to buckets of its own. Only the segments need sorting and merging, and a repeat costs
 * a few sequential reads and writes. */
#ifndef HW_CONVERT_ID_BUCKETS_H
#define HW_CONVERT_ID_BUCKETS_H

#include "convert/id_key.h"
#include "convert/id_merge.h"

/* Zeroed until opened. */
typedef struct hw_id_buckets {
    struct hw_id_bucket *list;
    size_t count;
    size_t memory; /* the most that they hold while ids are added */
    uint64_t seed;
    hw_column choices; /* the bucket of each id in the sequence */
} hw_id_buckets;

/* Makes as many buckets as are useful and fit in `memory` bytes, and at least two. */
hw_status hw_id_buckets_open(hw_id_buckets *buckets, hw_spill_file *file, uint64_t seed,
                             size_t memory);
/* Frees all that the buckets hold, and zeroes them. */
void hw_id_buckets_clear(hw_id_buckets *buckets);

/* Appends the ids of a batch to which a table has just given new serials, from `first` up; or
 * all its ids, if `serials` is NULL. */
hw_status hw_id_buckets_add(hw_id_buckets *buckets, const hw_key_batch *batch,
                            const uint64_t *serials, uint64_t first);
/* Ends the sequence, and frees the buffers. */
hw_status hw_id_buckets_flush(hw_id_buckets *buckets);

/* As hw_merge_segments, for segments whose serials run from 0 up without a gap, and then the ids of
 * the flushed buckets, which count as the serials after those. */
hw_status hw_id_buckets_number(hw_id_buckets *buckets, hw_id_segments *segments, hw_id_list *ids,
                               hw_column *numbers);

#endif
