/* When a presampled job sweeps. It goes by the clock, which is safe because sweeps change no
 * result.
 *
 * After a sweep, more and more draws are missing and must be read one by one. The time for a draw
 * is least if the next sweep comes when the latest draws cost as much as the average since the last
 * one, with that sweep's own time included. */
#ifndef HW_ENGINE_PRESAMPLE_SCHEDULE_H
#define HW_ENGINE_PRESAMPLE_SCHEDULE_H

#include <stdbool.h>
#include <stdint.h>

/* Draws are counted from the start of the group. Start one with only `sweep_seconds`. */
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

#endif
