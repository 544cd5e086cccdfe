/* The public look-ups of neighbours and ids, as a job's callbacks use them. */
#ifndef HW_STORE_LOOKUP_H
#define HW_STORE_LOOKUP_H

#include "store/dataset.h"

/* Sets aside the memory of the public look-ups, so that a callback can use them during a job. */
hw_status hw_dataset_prepare_lookups(hw_dataset *dataset);

#endif
