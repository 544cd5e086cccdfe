/* Keeps the steps of walks, which arrive in any order, and gives them back in walk order. A
 * batch's steps go into a matrix where that fits; otherwise all steps go through the external
 * sort. */
#ifndef HW_WALKS_PATHS_H
#define HW_WALKS_PATHS_H

#include "sort/sorter.h"

enum { HW_LOG_PAIRS = 4096, HW_PATH_BATCH_NODES = 16384, HW_PATH_BATCH_SEGMENTS = 1024 };

typedef struct hw_paths hw_paths;

/* One worker's way in. All zero where paths are not kept. */
typedef struct hw_path_log {
    uint64_t width; /* the nodes in a whole walk */
    uint64_t *matrix;
    uint32_t *last_steps;
    hw_paths *paths;
    uint64_t first_cell; /* of the batch, counting through all walks */
    hw_pair *pairs;
    size_t used;
} hw_path_log;

/* Consecutive nodes of one walk. */
typedef struct hw_path_segment {
    uint64_t walk, first_step; /* walks count from 0 */
    const uint64_t *nodes;
    size_t count;
    bool ends;
} hw_path_segment;

/* Consecutive segments with at most HW_PATH_BATCH_NODES in all. */
typedef struct hw_path_batch {
    hw_path_segment segments[HW_PATH_BATCH_SEGMENTS];
    size_t count;
    uint64_t nodes[HW_PATH_BATCH_NODES];
} hw_path_batch;

/* What a walk of `width` nodes takes in the matrix. */
static inline size_t hw_matrix_row_memory(uint64_t width) {
    return width * sizeof(uint64_t) + sizeof(uint32_t);
}

hw_status hw_paths_in_matrix(hw_context *context, uint64_t width, uint64_t batch, hw_paths **out);
hw_status hw_paths_in_sorter(hw_context *context, uint64_t width, uint64_t walks, uint64_t nodes,
                             size_t memory, unsigned workers, hw_paths **out);
void hw_paths_free(hw_paths *paths);

/* Starts a batch, and gives each worker its log. Flush every log when the batch has stopped. */
void hw_paths_begin(hw_paths *paths, uint64_t first_walk, uint64_t count);
hw_path_log hw_paths_log(hw_paths *paths, unsigned worker);

/* A failure is left in the context. */
void hw_paths_add(hw_paths *paths, const hw_pair *pairs, size_t count);

static inline void hw_path_log_flush(hw_path_log *log) {
    if (log->used > 0)
        hw_paths_add(log->paths, log->pairs, log->used);
    log->used = 0;
}

static inline void hw_path_log_add(hw_path_log *log, uint64_t walker, uint64_t step, uint64_t node,
                                   bool ends) {
    if (__builtin_expect(log->width == 0, 1))
        return;
    uint64_t cell = walker * log->width + step;
    if (log->matrix) {
        log->matrix[cell] = node;
        if (ends)
            log->last_steps[walker] = (uint32_t)step;
        return;
    }
    log->pairs[log->used++] = (hw_pair){log->first_cell + cell, node << 1 | ends};
    if (log->used == HW_LOG_PAIRS)
        hw_path_log_flush(log);
}

/* The next segments, of the batch for a matrix and of all walks for a sort; none at the end. They
 * stay valid until the batch is used again or the next batch begins. One thread at a time. */
hw_status hw_paths_next(hw_paths *paths, hw_path_batch *batch);

#endif
