/* Local clustering: the share of the pairs of a node's neighbours that are neighbours themselves,
 * and 0 below two neighbours. No list needs to fit in memory. */
#ifndef HW_STATS_CLUSTERING_H
#define HW_STATS_CLUSTERING_H

#include "store/reader.h"

/* Items of one list that can always be held at a time. */
#define HW_LIST_CHUNK ((size_t)32768)

/* ---- One node at a time, for samples (clustering.c). One thread to a handle. ---- */

typedef struct hw_clustering hw_clustering;

#define HW_CLUSTERING_MIN_MEMORY (HW_READER_MIN_MEMORY + HW_MIB)

hw_status hw_clustering_new(hw_dataset *dataset, size_t memory, hw_clustering **clustering);
void hw_clustering_free(hw_clustering *clustering);
hw_status hw_clustering_of(hw_clustering *clustering, uint64_t node, double *coefficient);

/* Adds to `*common` how many of the ascending `items` are neighbours of `node`. */
hw_status hw_count_neighbours(hw_reader *reader, const hw_section *section, uint64_t node,
                              const uint64_t *items, size_t count, uint64_t *common);

/* ---- Every node at once, for a census (triangles.c). ---- */

/* The sum of the coefficients. Takes most of the memory left, or what the graph needs. */
hw_status hw_clustering_sum(hw_dataset *dataset, bool linked_only, double *sum);

#endif
