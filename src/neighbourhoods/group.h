/* Draws one hop of many batches from disk together. Where their frontiers touch few of
 * the pages, those pages are read. Otherwise one sweep serves them all. */
#ifndef HW_NEIGHBOURHOODS_GROUP_H
#define HW_NEIGHBOURHOODS_GROUP_H

#include "neighbourhoods/sample.h"

typedef struct hw_group_drawer hw_group_drawer;

/* The bytes that a sweep takes for each draft, whatever its frontier. */
size_t hw_group_draft_overhead(const hw_group_drawer *drawer);

/* Takes about an eighth of the memory left, or about 2 MiB in a frugal job. Free `*out`
 * even if this fails. */
hw_status hw_group_drawer_new(hw_neighbourhood_job *job, hw_group_drawer **out);
/* Accepts NULL. */
void hw_group_drawer_free(hw_group_drawer *drawer);

/* Draws and ends the hop that each of `count` drafts has begun. Reorders `drafts`. */
bool hw_group_draw(hw_group_drawer *drawer, hw_draft **drafts, size_t count);

#endif
