/* Keeps the steps of walks, which arrive in any order, and gives them back in walk order. Where it
 * fits, a batch of walkers stores its steps in a matrix with a row for each walk; otherwise the
 * steps of all batches go through the external sort. */
#ifndef HW_WALKS_PATHS_H
#define HW_WALKS_PATHS_H

#include "sort/sorter.h"

enum { HW_PATH_LOG_PAIRS = 4096, HW_PATH_BATCH_NODES = 16384, HW_PATH_BATCH_SEGMENTS = 1024 };

typedef struct hw_paths hw_paths;

/* Where one worker records its steps. A zeroed log records nothing. */
typedef struct hw_path_log {
    uint64_t width; /* the nodes in a whole walk */

    uint64_t *matrix;     /* shared by all workers; NULL when sorting */
    uint32_t *last_steps; /* the step at which each walker of the batch ended */

    hw_paths *paths;
    uint64_t first_cell; /* walk * width, for the batch's first walk */
    hw_pair *pairs;      /* steps not yet sorted: (walk * width + step, node << 1 | ends) */
    size_t used;
} hw_path_log;

/* Consecutive nodes of one walk. */
typedef struct hw_path_segment {
    uint64_t walk, first_step; /* walks count from 0 */
    const uint64_t *nodes;
    size_t count;
    bool ends; /* the last of these is the last of the walk */
} hw_path_segment;

/* Consecutive segments with at most HW_PATH_BATCH_NODES in all. */
typedef struct hw_path_batch {
    hw_path_segment segments[HW_PATH_BATCH_SEGMENTS];
    size_t count;
    uint64_t nodes[HW_PATH_BATCH_NODES]; /* what the segments point to, after a sort */
} hw_path_batch;

/* The bytes that a walk of `width` nodes takes in the matrix. */
static inline size_t hw_paths_row_memory(uint64_t width) {
    return width * sizeof(uint64_t) + sizeof(uint32_t);
}

/* Keeps up to `batch` walks of `width` nodes in a matrix. Free `*out` even if this fails. */
hw_status hw_paths_new_matrix(hw_context *context, uint64_t width, uint64_t batch, hw_paths **out);

/* Keeps `walks` walks on a graph of `nodes` nodes in a sorter that may use `memory`, with logs for
 * `workers`. Free `*out` even if this fails. */
hw_status hw_paths_new_sorter(hw_context *context, uint64_t width, uint64_t walks, uint64_t nodes,
                              size_t memory, unsigned workers, hw_paths **out);

/* Accepts NULL. */
void hw_paths_free(hw_paths *paths);

/* Starts a batch of `count` walkers, whose walks are numbered from `first_walk`. */
void hw_paths_begin(hw_paths *paths, uint64_t first_walk, uint64_t count);

/* The worker's log for the batch just begun. Flush it when the batch has stopped. */
hw_path_log hw_paths_log(hw_paths *paths, unsigned worker);

/* Gives a log's pairs to the sorter, from any thread. A failure is left in the context. */
void hw_paths_add(hw_paths *paths, const hw_pair *pairs, size_t count);

/* Empties the log into the sorter, if there is one. */
static inline void hw_path_log_flush(hw_path_log *log) {
    if (log->used > 0)
        hw_paths_add(log->paths, log->pairs, log->used);
    log->used = 0;
}

/* Records that `walker`, counted within the batch, is at `node` after `step` steps, and whether its
 * walk ends there. */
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
    if (log->used == HW_PATH_LOG_PAIRS)
        hw_path_log_flush(log);
}

/* Fills `batch` with the next segments of the walks below `end_walk`, or with none if none is left.
 * Call it after each batch of walkers for a matrix, and after the last for a sort. The segments
 * stay valid until `batch` is filled again or hw_paths_begin is called. One thread at a time. */
hw_status hw_paths_next(hw_paths *paths, uint64_t end_walk, hw_path_batch *batch);

#endif
