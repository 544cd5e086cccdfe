/* The exact local clustering coefficient of single nodes, for samples of a small graph: the share
 * of the pairs of a node's neighbours that are neighbours themselves, and 0 below two neighbours.
 * No row needs to fit in memory. */
#ifndef HW_STATS_CLUSTERING_H
#define HW_STATS_CLUSTERING_H

#include "store/reader.h"

/* How many items of a row can be held at a time, even with the least memory. */
#define HW_LIST_CHUNK ((size_t)32768)

#define HW_KEPT_COEFFICIENTS 16384

/* A page cache and that many results, for use by one thread. */
typedef struct hw_clustering hw_clustering;

#define HW_CLUSTERING_MIN_MEMORY (HW_READER_MIN_MEMORY + HW_MIB)

/* Makes a handle that uses `memory` bytes, or the minimum above. Free it after a failure too. */
hw_status hw_clustering_new(hw_dataset *dataset, size_t memory, hw_clustering **clustering);
void hw_clustering_free(hw_clustering *clustering);
/* Sets `*coefficient` to that of a target node. */
hw_status hw_clustering_of(hw_clustering *clustering, uint64_t node, double *coefficient);

/* Adds to `*common` how many of the `count` ascending `items` are in the node's row of `section`.
 */
hw_status hw_count_neighbours(hw_reader *reader, const hw_section *section, uint64_t node,
                              const uint64_t *items, size_t count, uint64_t *common);

#endif
