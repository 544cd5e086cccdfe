/* Makes a job's batches on several threads, and delivers them in order on the calling one. */
#ifndef HW_NEIGHBOURHOODS_SCHEDULE_H
#define HW_NEIGHBOURHOODS_SCHEDULE_H

#include "neighbourhoods/sample.h"

typedef hw_status (*hw_deliver_batch)(void *user, const hw_batch_arrays *arrays);

/* It may take all the memory left, so `deliver` must allocate nothing. */
hw_status hw_make_batches(hw_neighbourhood_job *job, hw_deliver_batch deliver, void *user);

#endif
