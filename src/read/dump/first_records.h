/* The first records of a dump, which the summary shows so that the user can see what was read.
 *
 * They are an array under the read log's key HW_FIRST_RECORDS_KEY, with up to three of each kind.
 * Each is an object with its "kind" and its fields:
 *   edge, aux-edge, link, co-purchase, cast   from, to, and weight if one was read
 *   node, aux-node                            id
 *   attribute                                 id, name, value
 *   place                                     id, latitude, longitude
 *   aux-weight                                id, weight
 * Ids, names and values are always strings. Nodes are given only if the dump has nothing else. */
#ifndef HW_READ_DUMP_FIRST_RECORDS_H
#define HW_READ_DUMP_FIRST_RECORDS_H

#include "read/dump/records.h"

#include <jansson.h>

#define HW_FIRST_RECORDS_KEY "first_records"

/* Starts zeroed. */
typedef struct hw_first_records {
    json_t *of_kind[HW_RECORD_KINDS];
    bool next_goes_first; /* the next batch is one record, which was read before all others */
    bool out_of_memory;
} hw_first_records;

/* Copies those of the batch that are among the first. Counted edges have no weight to show. */
void hw_first_records_add(hw_first_records *first, const hw_record_batch *batch, bool with_weights);

/* Frees the copies, and returns the array; NULL if memory ran out. */
json_t *hw_first_records_finish(hw_first_records *first);

#endif
