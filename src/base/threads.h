/* Threads. A lane is one of the threads that share a piece of work, numbered from 0. */
#ifndef HW_BASE_THREADS_H
#define HW_BASE_THREADS_H

#include "base/context.h"

typedef hw_status (*hw_lane_work)(void *shared, unsigned lane);

/* Runs `work` on `lanes` threads at once, lane 0 on the caller's, and returns the first error.
 * Either every lane runs or none does, so lanes may wait for each other. */
hw_status hw_parallel(hw_context *context, unsigned lanes, hw_lane_work work, void *shared);

/* The context's threads, or fewer (at least 1) so that each can have `bytes` of the memory left. */
unsigned hw_lanes(const hw_context *context, size_t bytes);

#endif
