/* The state of a presampled job, and the functions that its files share:
 *
 *   rounds.c    steps the walkers, and takes their draws
 *   misses.c    reads through a cache of pages whatever is not held, and says which regions are due
 *   schedule.c  divides the memory among that cache, the copies of rows and the room for draws
 *   strategy.c  sizes, opens and frees it all */
#ifndef HW_ENGINE_PRESAMPLE_PRESAMPLER_H
#define HW_ENGINE_PRESAMPLE_PRESAMPLER_H

#include "engine/presample/room.h"
#include "engine/presample/row_copies.h"
#include "engine/presample/sweep.h"
#include "store/overlapped_reader.h"

/* The walkers that go through each stage of a round together. */
enum { HW_BUNDLE_WALKERS = 128 };

/* Where a walker's last move leads. */
typedef struct hw_round_walker {
    uint64_t node;
    unsigned view;
    bool waits; /* for the item that tells its node */
} hw_round_walker;

/* An item that is not held. */
typedef struct hw_missed_item {
    hw_draw_table *table;
    const hw_large_record *long_row; /* or NULL */
    uint64_t row;
    uint64_t which; /* the number of the draw, or else the position in the row */
    bool is_draw;
    bool has_room; /* so that a sweep would have supplied it */
} hw_missed_item;

/* Where a slot of a view gets its property: from a table, from a column's pages, or from neither.
 */
typedef struct hw_property_origin {
    hw_draw_table *table;
    const hw_section *column;
    const uint8_t *pages;
} hw_property_origin;

/* The evidence for sweeping, and for sharing the memory anew. Neither changes a result. Its times
 * are worked out from counts of pages and misses. */
typedef struct hw_schedule {
    double page_seconds;   /* of a pass by all the workers, for each page */
    double missed_seconds; /* on all misses since the last review */
    uint64_t overdue;      /* regions that the stepping thread should sweep itself */

    /* Counted from the start of the group. */
    uint64_t moves, searches; /* a search is a move to an item that the program has chosen */
    uint64_t reviewed_at;     /* in moves */
    uint64_t shared_at;       /* in draws; 0 for never */

    uint64_t last_group_moves;
    bool is_sharing_due;
    bool holds_all; /* the room has every row whole, so it is never shared again */
} hw_schedule;

typedef struct hw_presampler {
    hw_draws draws;
    hw_plan *plan;
    hw_sweeper sweeper;
    uint8_t *columns[HW_MAX_SECTIONS];
    hw_property_origin origins[HW_MAX_VIEWS][HW_MAX_PROPERTIES];

    size_t spare_memory; /* for the cache, the copies and the room together */
    hw_overlapped_reader *reader;
    uint64_t frames; /* of its cache */
    hw_row_copies copies;
    hw_schedule schedule;

    const hw_walker_batch *batch;
    hw_round_walker *walkers;
    hw_missed_item *misses; /* one for each walker */
    char *states;
    uint32_t *live; /* the walkers that have not stopped, in order */
    size_t live_count;
    size_t waiting; /* the reader's tasks that are under way */

    /* Until the records have their lengths: those of the bundle that is about to step. */
    const uint32_t *bundle;
    uint64_t lengths[HW_BUNDLE_WALKERS][HW_MAX_PROPERTIES];
} hw_presampler;

/* The `run` of the strategy; `instance` is an hw_presampler. */
hw_status hw_run_rounds(void *instance, const hw_walker_batch *batch);

/* Makes the reader, with an empty cache of that many frames. */
hw_status hw_misses_new_cache(hw_presampler *self, uint64_t frames);

/* Starts to find the items that these walkers have missed. Each waits until its own is there. */
hw_status hw_misses_start(hw_presampler *self, const uint32_t *numbers, size_t count);

/* Returns once none of these walkers waits. */
hw_status hw_misses_wait(hw_presampler *self, const uint32_t *numbers, size_t count);

/* Fills in `lengths` for a bundle of walkers, none of which waits. */
hw_status hw_misses_read_lengths(hw_presampler *self, const uint32_t *numbers, size_t count);

/* The frames below which the cache is never cut, for a job that has `memory` in all. */
uint64_t hw_least_frames(const hw_plan *plan, size_t memory);

/* Gives all the spare memory to the cache and the copies, as a job starts. */
hw_status hw_schedule_init(hw_presampler *self);

/* Frees the cache, the copies and the room. */
void hw_schedule_release(hw_presampler *self);

void hw_schedule_start_group(hw_schedule *schedule);

/* Whether to call hw_schedule_share. Ask between rounds. */
bool hw_schedule_should_share(hw_presampler *self);

/* Shares the spare memory anew, and fills the room. No walker may be waiting. */
hw_status hw_schedule_share(hw_presampler *self);

/* Sweeps every region that has been drawn from lately, with all the workers. */
hw_status hw_schedule_refill(hw_presampler *self);

#endif
