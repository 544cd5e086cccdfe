/* Passes over the pages of a presampled job's rows, on several threads: one to learn the rows'
 * lengths, and sweeps to store their next draws. */
#ifndef HW_ENGINE_PRESAMPLE_SWEEP_H
#define HW_ENGINE_PRESAMPLE_SWEEP_H

#include "engine/presample/draws.h"

typedef struct hw_sweeper hw_sweeper;

/* The bytes that a sweeper allocates, for a job that has `memory` in all. */
size_t hw_sweeper_memory(const hw_plan *plan, size_t memory);

/* Free `*out` even after a failure. */
hw_status hw_sweeper_new(const hw_plan *plan, size_t memory, hw_draws *draws, hw_sweeper **out);

/* Accepts NULL. */
void hw_sweeper_free(hw_sweeper *self);

/* Gives every row's record its length. */
hw_status hw_sweeper_read_lengths(hw_sweeper *self);

/* Fills the room of every row. */
hw_status hw_sweeper_refill(hw_sweeper *self);

#endif
