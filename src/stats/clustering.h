/* Local clustering: the share of the pairs of a node's neighbours that are neighbours themselves,
 * and 0 below two neighbours. No list needs to fit in memory. */
#ifndef HW_STATS_CLUSTERING_H
#define HW_STATS_CLUSTERING_H

#include "store/reader.h"

/* The most items of one list that are held at a time. */
#define HW_LIST_CHUNK ((size_t)32768)

/* ---- One node at a time, for samples (clustering.c). One thread to a handle. ---- */

typedef struct hw_clustering hw_clustering;

#define HW_CLUSTERING_MIN_MEMORY (HW_READER_MIN_MEMORY + HW_MIB)

hw_status hw_clustering_new(hw_dataset *dataset, size_t memory, hw_clustering **clustering);
void hw_clustering_free(hw_clustering *clustering);
hw_status hw_clustering_of(hw_clustering *clustering, uint64_t node, double *coefficient);

static inline double hw_clustering_coefficient(uint64_t triangles, uint64_t degree) {
    return degree < 2 ? 0 : 2 * (double)triangles / ((double)degree * (double)(degree - 1));
}

/* Adds to `*common` how many of the ascending `items` are neighbours of `node` and below it. */
hw_status hw_count_lower_neighbours(hw_reader *reader, const hw_section *section, uint64_t node,
                                    const uint64_t *items, size_t count, uint64_t *common);

/* ---- Every node in order, for a census (triangles.c). ---- */

typedef struct hw_triangles hw_triangles;

/* Takes most of the memory left, or what the graph needs. */
hw_status hw_triangles_new(hw_dataset *dataset, hw_triangles **triangles);
void hw_triangles_free(hw_triangles *triangles);

/* The coefficients of the next `count` nodes. */
hw_status hw_triangles_next(hw_triangles *triangles, double *coefficients, size_t count);

#endif
