/* Threads. A worker is one of the threads that share a piece of work, numbered from 0. */
#ifndef HW_BASE_THREADS_H
#define HW_BASE_THREADS_H

#include "base/context.h"

typedef hw_status (*hw_worker_function)(void *shared, unsigned worker);

/* Runs `work` on `workers` threads at once, worker 0 on the caller's, and returns the first error.
 * Either every worker runs or none does, so workers may wait for each other. */
hw_status hw_parallel(hw_context *context, unsigned workers, hw_worker_function work, void *shared);

/* The same for work that may last only a millisecond. The system tends to start a thread on its
 * maker's core, and to move it only some milliseconds later; this starts the threads elsewhere. */
hw_status hw_parallel_at_once(hw_context *context, unsigned workers, hw_worker_function work,
                              void *shared);

/* The context's threads, or fewer (at least 1) so that each can have `bytes` of the memory left. */
unsigned hw_worker_count(const hw_context *context, size_t bytes);

#endif
