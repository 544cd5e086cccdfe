/* What a caller asks the engine to run. */
#ifndef HW_ENGINE_WORKLOAD_H
#define HW_ENGINE_WORKLOAD_H

#include "engine/program.h"

/* Whether a workload's uniform moves (hw_follow_uniform) are pre-drawn by the engine. */
typedef enum hw_presampling {
    HW_PRESAMPLE_NEVER,    /* not asked for, and of no use to the program */
    HW_PRESAMPLE_POSSIBLE, /* not asked for, but worth a remark if it would be much faster */
    HW_PRESAMPLE_ON
} hw_presampling;

typedef struct hw_workload {
    hw_view views[HW_MAX_VIEWS];
    unsigned view_count;
    size_t state_size;    /* the largest of the programs that will run */
    uint64_t walkers;     /* the most that could run at once */
    double moves;         /* roughly how many in all, over every batch */
    size_t walker_memory; /* what the caller will allocate for each walker of a batch */
    unsigned workers;     /* the most threads to use */
    hw_presampling presampling;
} hw_workload;

#endif
