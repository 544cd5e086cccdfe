/* What all the threads of one hw_neighbourhoods call share, and the buffers that hold its batches.
 *
 * A batch's size is known only once it is drawn, so a buffer that does not fit the budget is a
 * shortage and not an error: the job stops, and goes on with fewer batches at once. In this folder
 * a function that returns false has met a shortage, or an error that is recorded in the context. */
#ifndef HW_NEIGHBOURHOODS_JOB_H
#define HW_NEIGHBOURHOODS_JOB_H

#include "engine/engine.h"
#include "generate/shuffle.h"

enum { HW_MAX_HOPS = 64 };

/* The most nodes, and the most edges, of one batch. */
#define HW_MAX_BATCH_ITEMS (UINT64_C(1) << 31)

typedef struct hw_hop {
    uint64_t fanout;
    hw_adjacency adjacency;
    const hw_section *edges, *weights; /* either may be NULL */
    unsigned view;                     /* of the workload, with those two in its slots */
    uint64_t first_from, first_to; /* a batch's numbers for node 0 of the layers left and reached */
} hw_hop;

typedef struct hw_neighbourhood_job {
    hw_dataset *dataset;
    hw_neighbourhood_options options; /* with the defaults filled in */
    hw_hop hops[HW_MAX_HOPS];
    hw_workload workload;
    hw_shuffle shuffle;
    uint64_t nodes;      /* how many node numbers there are */
    unsigned node_bytes; /* that hold any of them */
    uint64_t batches;    /* in this part */
    atomic_uint_least64_t delivered;
    bool is_frugal; /* the last resort: slower, with one batch at a time in small buffers */
    atomic_bool has_shortage;
    pthread_mutex_t allocating; /* guards `spares` */
    struct hw_spare *spares;
} hw_neighbourhood_job;

/* Zero is an empty one. */
typedef struct hw_buffer {
    void *data;
    size_t size;
} hw_buffer;

/* Makes the buffer hold at least `size` bytes. If it must grow, its content is lost. */
bool hw_buffer_reserve(hw_neighbourhood_job *job, hw_buffer *buffer, uint64_t size);
/* Empties the buffer. Its memory may be kept as a spare, which is faster to use than fresh pages.
 */
void hw_buffer_release(hw_neighbourhood_job *job, hw_buffer *buffer);
void hw_free_spares(hw_neighbourhood_job *job);

/* Records a shortage, and returns false. */
bool hw_note_shortage(hw_neighbourhood_job *job);

/* Reports progress. False after a shortage, an error or cancellation on any thread. */
bool hw_job_goes_on(hw_neighbourhood_job *job);

#endif
