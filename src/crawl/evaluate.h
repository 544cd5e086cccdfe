/* Evaluations with any mix of budgets: of samples, and of distinct questions. */
#ifndef HW_CRAWL_EVALUATE_H
#define HW_CRAWL_EVALUATE_H

#include "stats/evaluation.h"

/* For hw_evaluation_run: runs each setting that counts questions as so many rehearsals. */
extern const hw_question_runner hw_rehearsal_runner;

/* Returns the memory that is enough for a rehearsal even if its answers list every node. */
uint64_t hw_rehearsal_memory_bound(const hw_dataset *dataset);

#endif
