/* Allocation under the budget. Everything that grows with the input comes from here, so a job can
 * fail for want of memory but cannot overrun it. All functions are safe from any thread. */
#ifndef HW_BASE_MEMORY_H
#define HW_BASE_MEMORY_H

#include "base/context.h"
#include "base/keeper.h"
#include <stdint.h>

#define HW_HUGE_PAGE (2 * HW_MIB)

/* Zeroed and 64-byte aligned; from 64 KiB up, page-aligned and given back to the system when freed;
 * from 4 MiB up, on huge pages where there are any. NULL after recording the error. */
void *hw_alloc(hw_context *context, size_t count, size_t size);
/* Frees a block from hw_alloc, or NULL, and returns its bytes to the budget. The context is NULL
 * for a block whose bytes were refunded already. */
void hw_free(hw_context *context, void *block);
/* A scratch block is like one from hw_alloc, but need not be zeroed. The context keeps the last few
 * small ones that were freed, while it has the room, because a short call would otherwise spend
 * much of its time on page faults. */
void *hw_scratch_alloc(hw_context *context, size_t count, size_t size);
void hw_scratch_free(hw_context *context, void *block);
/* The bytes that hw_alloc charged for a block; 0 for NULL. */
size_t hw_block_charge(const void *block);

/* Makes the array at `*array` (a pointer to any pointer) hold `needed` elements, at least doubling
 * when it grows. New elements are zero. */
hw_status hw_grow(hw_context *context, void *array, size_t *capacity, size_t needed, size_t size);

/* A formatted string, to be given to hw_free. NULL after recording the error. */
char *hw_format(hw_context *context, const char *format, ...) HW_PRINTF(2);

/* Takes from the budget memory that hw_alloc does not see (mappings, the state of libraries), or
 * fails if it does not fit. hw_memory_refund returns the same amount, unless the context is NULL.
 */
hw_status hw_memory_charge(hw_context *context, size_t bytes);
void hw_memory_refund(hw_context *context, size_t bytes);

/* From now on, or no longer, the idle things of the link's keeper must fit in what is left. */
void hw_memory_add_keeper(hw_context *context, hw_keeper_link *link);
void hw_memory_remove_keeper(hw_context *context, hw_keeper_link *link);
/* Frees the idle things and the scratch blocks that do not fit. Every charge does so too. */
void hw_memory_trim(hw_context *context);

/* What may still be allocated, after an allowance for code, stacks and rounding. */
size_t hw_memory_left(const hw_context *context);

/* Fails unless `bytes` are left. The message names `what` and says how much memory is needed. */
hw_status hw_memory_require(hw_context *context, uint64_t bytes, const char *what);

/* The context's thread count, limited to one thread for each 2 MiB of the budget. */
unsigned hw_memory_threads(const hw_context *context);

/* What this process may use, with a container's limits (machine.c). */

/* The least of the available memory, the control groups' limits and the free address space. */
uint64_t hw_machine_memory(void);

/* The cores the process may run on, or fewer under a control group's quota. At least 1. */
unsigned hw_machine_cores(void);

#endif
