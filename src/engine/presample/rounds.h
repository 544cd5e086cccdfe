/* The state of a presampled job, and the running of its walkers in rounds. */
#ifndef HW_ENGINE_PRESAMPLE_ROUNDS_H
#define HW_ENGINE_PRESAMPLE_ROUNDS_H

#include "engine/presample/schedule.h"
#include "engine/presample/sweep.h"
#include "store/overlapped_reader.h"

/* The walkers that go through each stage of a round together. */
enum { HW_BUNDLE_WALKERS = 128 };

/* Where a walker's last move leads. */
typedef struct hw_round_walker {
    uint64_t node;
    unsigned view;
} hw_round_walker;

/* An item that lies in an entry: the bytes there, under `mask`. */
typedef struct hw_held_item {
    const uint8_t *entry;
    uint64_t mask;
    uint64_t *node;
} hw_held_item;

/* An item that must be read from its page. */
typedef struct hw_missing_item {
    const hw_section *section;
    uint64_t row, position;
    uint64_t *node;
} hw_missing_item;

/* Where a slot of a view gets its property: from a table, from a column's pages, or from neither.
 */
typedef struct hw_property_origin {
    hw_draw_table *table;
    const hw_section *column;
    const uint8_t *pages;
} hw_property_origin;

typedef struct hw_presampler {
    hw_plan *plan;
    hw_draws draws;
    hw_sweeper *sweeper;
    hw_overlapped_reader *reader;
    uint8_t *columns[HW_MAX_SECTIONS];
    hw_property_origin origins[HW_MAX_VIEWS][HW_MAX_PROPERTIES];

    hw_round_walker *walkers;
    char *states;
    uint32_t *live; /* the walkers that have not stopped, in order */
    hw_missing_item *missing;
    hw_held_item held[HW_BUNDLE_WALKERS];
    size_t live_count, missing_count, held_count;

    hw_sweep_schedule schedule;
    bool holds_all; /* every row is held whole, so no sweep is needed again */
} hw_presampler;

/* The `run` of the strategy; `instance` is an hw_presampler. */
hw_status hw_run_rounds(void *instance, const hw_walker_batch *batch);

#endif
