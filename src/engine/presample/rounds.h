/* The state of a presampled job, and the running of its walkers in rounds. */
#ifndef HW_ENGINE_PRESAMPLE_ROUNDS_H
#define HW_ENGINE_PRESAMPLE_ROUNDS_H

#include "engine/presample/draws.h"
#include "store/overlapped_reader.h"

/* When a presampled job sweeps. It goes by the clock, which is safe because sweeps change no
 * result.
 *
 * After a sweep, more and more draws are missing and must be read one by one. The time for a draw
 * is least if the next sweep comes when the latest draws cost as much as the average since the last
 * one, with that sweep's own time included.
 *
 * Draws are counted from the start of the group. Start one with only `sweep_seconds`. */
typedef struct hw_sweep_schedule {
    double sweep_seconds;  /* what the last sweep took */
    double missed_seconds; /* spent since then on reading items that were not held */
    uint64_t swept_at;     /* the draws at that sweep */
    uint64_t shared_at;    /* those when the room was last shared; 0 for never */
    /* `missed_seconds` and the draws at the start of the latest stretch that is being timed. */
    double stretch_seconds;
    uint64_t stretch_at;
} hw_sweep_schedule;

enum {
    HW_LEARNING_DRAWS = 1 << 14, /* enough to share the room by */
    HW_RESHARING_FACTOR = 64,    /* the room is shared anew when the draws have grown by this */
    HW_STRETCHES_IN_A_SWEEP = 4  /* a stretch lasts for this fraction of a sweep's time */
};

/* Whether the room should be shared before the next sweep. */
static inline bool hw_schedule_should_share(const hw_sweep_schedule *schedule, uint64_t draws) {
    return draws / HW_RESHARING_FACTOR >= schedule->shared_at;
}

/* Notes a sweep that has just taken `seconds`. */
static inline void hw_schedule_note_sweep(hw_sweep_schedule *schedule, uint64_t draws,
                                          double seconds) {
    *schedule = (hw_sweep_schedule){.sweep_seconds = seconds,
                                    .swept_at = draws,
                                    .shared_at = schedule->shared_at,
                                    .stretch_at = draws};
}

/* Whether to sweep now. Ask after each round. A group's first sweep comes as soon as its draws show
 * where the room should go, if the `moves_left` would take longer without one. */
static inline bool hw_schedule_is_due(hw_sweep_schedule *schedule, uint64_t draws,
                                      double moves_left) {
    double missed = schedule->missed_seconds, sweep = schedule->sweep_seconds;
    if (schedule->shared_at == 0 && draws >= HW_LEARNING_DRAWS &&
        moves_left * missed > sweep * (double)draws)
        return true;
    double latest = missed - schedule->stretch_seconds;
    if (latest < sweep / HW_STRETCHES_IN_A_SWEEP)
        return false;
    double latest_draws = (double)(draws - schedule->stretch_at);
    schedule->stretch_seconds = missed;
    schedule->stretch_at = draws;
    return missed >= sweep &&
           (hw_schedule_should_share(schedule, draws) ||
            latest * (double)(draws - schedule->swept_at) >= (sweep + missed) * latest_draws);
}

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
