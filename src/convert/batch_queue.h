/* Passes batches of records from the thread that reads a dump to one that logs them. Looking ids up
 * in a table takes about as long as reading them, and the two then overlap. */
#ifndef HW_CONVERT_BATCH_QUEUE_H
#define HW_CONVERT_BATCH_QUEUE_H

#include "convert/record_log.h"

/* The most that a queue allocates. */
#define HW_BATCH_QUEUE_MEMORY (772 * HW_KIB)

typedef struct hw_batch_queue hw_batch_queue;

/* Calls `read` on this thread, and returns once all that it added to the queue is in the log. The
 * log is not the caller's to use meanwhile. After a failure it may lack some of the batches. */
typedef hw_status (*hw_batch_reader)(void *self, hw_batch_queue *queue);
hw_status hw_batch_queue_run(hw_record_log *log, hw_batch_reader read, void *self);

/* As hw_record_log_add, but a failure may show only in a later call. */
hw_status hw_batch_queue_add(hw_batch_queue *queue, const hw_record_batch *batch);

#endif
