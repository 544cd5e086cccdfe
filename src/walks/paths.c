/* Puts steps back in walk order, by reading the rows of the matrix or the output of the sorter. */
#include "walks/paths.h"

#include "base/memory.h"

struct hw_paths {
    hw_context *context;
    uint64_t width;
    uint64_t first_walk, count; /* of the current batch of walkers */

    uint64_t *matrix;
    uint32_t *last_steps;
    uint64_t next_walker, next_step; /* where reading goes on */

    hw_sorter *sorter;
    pthread_mutex_t lock;  /* for adding to the sorter */
    hw_pair *logs;         /* HW_PATH_LOG_PAIRS for each worker */
    const hw_pair *sorted; /* pairs that the sorter has returned, and that are not yet read */
    size_t sorted_left;
};

static hw_paths *new_paths(hw_context *context, uint64_t width) {
    hw_paths *paths = hw_alloc(context, 1, sizeof *paths);
    if (paths)
        *paths = (hw_paths){.context = context, .width = width, .lock = PTHREAD_MUTEX_INITIALIZER};
    return paths;
}

hw_status hw_paths_new_matrix(hw_context *context, uint64_t width, uint64_t batch, hw_paths **out) {
    hw_paths *paths = *out = new_paths(context, width);
    if (!paths)
        return hw_failure(context);
    paths->matrix = hw_scratch_alloc(context, batch * width, sizeof *paths->matrix);
    paths->last_steps = hw_alloc(context, batch, sizeof *paths->last_steps);
    return hw_check(context);
}

hw_status hw_paths_new_sorter(hw_context *context, uint64_t width, uint64_t walks, uint64_t nodes,
                              size_t memory, unsigned workers, hw_paths **out) {
    hw_paths *paths = *out = new_paths(context, width);
    if (!paths)
        return hw_failure(context);
    paths->logs = hw_alloc(context, (size_t)workers * HW_PATH_LOG_PAIRS, sizeof *paths->logs);
    hw_sorter_options options = {.major_bound = walks * width,
                                 .expected = walks * width,
                                 .minor_bound = 2 * nodes,
                                 .memory = memory};
    return paths->logs ? hw_sorter_new(context, &options, &paths->sorter) : hw_failure(context);
}

void hw_paths_free(hw_paths *paths) {
    if (!paths)
        return;
    hw_sorter_free(paths->sorter);
    hw_free(paths->context, paths->logs);
    hw_scratch_free(paths->context, paths->matrix);
    hw_free(paths->context, paths->last_steps);
    hw_free(paths->context, paths);
}

void hw_paths_begin(hw_paths *paths, uint64_t first_walk, uint64_t count) {
    paths->first_walk = first_walk;
    paths->count = count;
    paths->next_walker = 0;
}

hw_path_log hw_paths_log(hw_paths *paths, unsigned worker) {
    return (hw_path_log){.width = paths->width,
                         .matrix = paths->matrix,
                         .last_steps = paths->last_steps,
                         .paths = paths,
                         .first_cell = paths->first_walk * paths->width,
                         .pairs =
                             paths->logs ? paths->logs + (size_t)worker * HW_PATH_LOG_PAIRS : NULL};
}

void hw_paths_add(hw_paths *paths, const hw_pair *pairs, size_t count) {
    pthread_mutex_lock(&paths->lock);
    if (hw_check(paths->context) == HW_OK)
        (void)hw_sorter_add(paths->sorter, pairs, count);
    pthread_mutex_unlock(&paths->lock);
}

static void next_from_matrix(hw_paths *paths, uint64_t end_walk, hw_path_batch *batch) {
    size_t room = HW_PATH_BATCH_NODES;
    uint64_t walkers = hw_min(paths->count, end_walk - paths->first_walk);
    while (paths->next_walker < walkers && room > 0 && batch->count < HW_PATH_BATCH_SEGMENTS) {
        uint64_t walker = paths->next_walker, step = paths->next_step;
        uint64_t left = paths->last_steps[walker] - step + 1;
        hw_path_segment segment = {paths->first_walk + walker, step,
                                   paths->matrix + walker * paths->width + step, hw_min(left, room),
                                   left <= room};
        batch->segments[batch->count++] = segment;
        room -= segment.count;
        paths->next_walker += segment.ends;
        paths->next_step = segment.ends ? 0 : step + segment.count;
    }
}

static hw_status next_from_sorter(hw_paths *paths, uint64_t end_walk, hw_path_batch *batch) {
    hw_path_segment *segment = NULL;
    for (size_t used = 0; used < HW_PATH_BATCH_NODES; used++) {
        if (paths->sorted_left == 0)
            HW_TRY(hw_sorter_next(paths->sorter, &paths->sorted, &paths->sorted_left));
        if (paths->sorted_left == 0)
            break;
        hw_pair pair = *paths->sorted;
        if (!segment || segment->ends) {
            if (batch->count == HW_PATH_BATCH_SEGMENTS || pair.major >= end_walk * paths->width)
                break;
            segment = &batch->segments[batch->count++];
            *segment = (hw_path_segment){pair.major / paths->width, pair.major % paths->width,
                                         batch->nodes + used, 0, false};
        }
        batch->nodes[used] = pair.minor >> 1;
        segment->count++;
        segment->ends = pair.minor & 1;
        paths->sorted++;
        paths->sorted_left--;
    }
    return HW_OK;
}

hw_status hw_paths_next(hw_paths *paths, uint64_t end_walk, hw_path_batch *batch) {
    batch->count = 0;
    if (paths->sorter)
        return next_from_sorter(paths, end_walk, batch);
    next_from_matrix(paths, end_walk, batch);
    return HW_OK;
}
