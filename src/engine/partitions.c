/* Keeps a worker's walkers in partitions, and decides from the clock whether to go on doing so. */
#include "engine/partitions.h"

#include "base/memory.h"

#include <math.h>
#include <string.h>

/* An interleaved step that is faster than this leaves nothing to gain. */
#define FAST_STEP_SECONDS 10e-9
/* The share of a batch's time that slow cycles may cost before they are given up. */
#define TOLERATED_LOSS 0.04

enum {
    MIN_PAGES = 8192, /* a smaller graph has most of its addresses translated anyway */
    /* Walkers held by a worker for each page: too few share no page, and more gain little. */
    MIN_WALKERS_FOR_A_PAGE = 2,
    MAX_WALKERS_FOR_A_PAGE = 32,
    MIN_MOVES_FOR_A_WALKER = 8, /* held, so that trying costs a small fraction of the job */
    TIMING_LAPS = 4,
    TIMING_LAP_STEPS = 1 << 16,
    LAST_WALKERS_DIVISOR = 16,
    /* A partly filled bundle in each partition, and those being emptied. */
    SPARE_BUNDLES = HW_MAX_PARTITIONS + 3
};

#define BUNDLE_MEMORY (HW_INTERLEAVED * sizeof(hw_held_walker) + sizeof(uint32_t))
#define FIXED_MEMORY (sizeof(hw_partitions) + SPARE_BUNDLES * BUNDLE_MEMORY + 16 * HW_KIB)

uint64_t hw_partitions_capacity(const hw_plan *plan, uint64_t batch, size_t memory) {
    const hw_workload *workload = &plan->workload;
    size_t each = memory / workload->workers;
    if (workload->state_size != sizeof(uint64_t) || plan->pages < MIN_PAGES || each < FIXED_MEMORY)
        return 0;
    double repaid = fmin((double)batch, workload->moves / MIN_MOVES_FOR_A_WALKER);
    uint64_t capacity =
        hw_min((uint64_t)repaid / workload->workers, MAX_WALKERS_FOR_A_PAGE * plan->pages);
    capacity = hw_min(capacity, (each - FIXED_MEMORY) / BUNDLE_MEMORY * HW_INTERLEAVED);
    return capacity >= MIN_WALKERS_FOR_A_PAGE * plan->pages ? capacity : 0;
}

hw_status hw_partitions_init(hw_partitions *partitions, hw_context *context, uint64_t nodes,
                             uint64_t capacity) {
    uint64_t bundles = capacity / HW_INTERLEAVED + SPARE_BUNDLES;
    partitions->capacity = capacity;
    while ((nodes - 1) >> partitions->shift >= HW_MAX_PARTITIONS)
        partitions->shift++;
    partitions->bundles = hw_alloc(context, bundles, HW_INTERLEAVED * sizeof(hw_held_walker));
    partitions->next = hw_alloc(context, bundles + 1, sizeof *partitions->next);
    return hw_check(context);
}

void hw_partitions_release(hw_partitions *partitions, hw_context *context) {
    hw_free(context, partitions->bundles);
    hw_free(context, partitions->next);
}

void hw_partitions_begin(hw_partitions *partitions, const uint64_t *properties, double steps) {
    *partitions = (hw_partitions){.stage = HW_TIMING,
                                  .properties = properties,
                                  .batch_steps = steps,
                                  .bundles = partitions->bundles,
                                  .next = partitions->next,
                                  .capacity = partitions->capacity,
                                  .shift = partitions->shift,
                                  .lap_began = hw_now(),
                                  .interleaved_seconds = INFINITY};
}

/* ---- Choosing the faster way ---- */

/* Begins a lap, and returns the seconds that a step took in the last one. */
static double next_lap(hw_partitions *self) {
    double now = hw_now(), seconds = (now - self->lap_began) / (double)hw_max(self->lap_steps, 1);
    self->lap_began = now;
    self->lap_steps = 0;
    self->laps++;
    return seconds;
}

/* The fastest lap counts, since an interruption can only make one slower. */
static void end_timing_lap(hw_partitions *self) {
    self->interleaved_seconds = fmin(self->interleaved_seconds, next_lap(self));
    if (self->interleaved_seconds < FAST_STEP_SECONDS)
        self->stage = HW_INTERLEAVING;
    else if (self->laps == TIMING_LAPS)
        self->stage = HW_FILLING;
}

/* The first cycles are often slow, so a few slow ones are not enough to give up on. At the end of a
 * batch the walkers are too few to share pages. */
static void end_cycle(hw_partitions *self) {
    double steps = (double)self->lap_steps, excess = next_lap(self) - self->interleaved_seconds;
    self->lost_seconds = fmax(self->lost_seconds + steps * excess, 0);
    if (self->lost_seconds > TOLERATED_LOSS * self->batch_steps * self->interleaved_seconds ||
        self->held < self->capacity / LAST_WALKERS_DIVISOR)
        self->stage = HW_INTERLEAVING;
}

/* ---- Holding walkers ---- */

static hw_held_walker *bundle_at(const hw_partitions *self, uint32_t bundle) {
    return self->bundles + (size_t)(bundle - 1) * HW_INTERLEAVED;
}

static void add_bundle(hw_partitions *self, hw_partition *partition) {
    uint32_t bundle = self->free_list;
    if (bundle == 0)
        bundle = ++self->bundles_used;
    else
        self->free_list = self->next[bundle];
    assert(bundle <= self->capacity / HW_INTERLEAVED + SPARE_BUNDLES);
    self->next[bundle] = partition->bundle;
    *partition = (hw_partition){bundle, HW_INTERLEAVED};
}

/* A bundle fills from its end. Meanwhile the properties of the walkers that will be taken next are
 * prefetched, and so is the bundle after theirs. */
static void put(hw_partitions *self, const uint64_t *nodes, const char *states, size_t count) {
    const unsigned shift = self->shift;
    const uint32_t bundle = self->serving.bundle, later = bundle ? self->next[bundle] : 0;
    const hw_held_walker *coming = later ? bundle_at(self, bundle) : NULL;
    const hw_held_walker *after = later ? bundle_at(self, later) : NULL;
    for (size_t i = 0; i < count; i++) {
        if (coming) {
            __builtin_prefetch(self->properties + coming[i].node);
            __builtin_prefetch(after + i, 0, 2);
        }
        hw_partition *partition = &self->list[nodes[i] >> shift];
        if (HW_UNLIKELY(partition->room == 0))
            add_bundle(self, partition);
        hw_held_walker *walker = bundle_at(self, partition->bundle) + --partition->room;
        walker->node = nodes[i];
        memcpy(&walker->state, states + i * sizeof walker->state, sizeof walker->state);
        __builtin_prefetch(walker - hw_min(partition->room, 4), 1, 2);
    }
    self->held += count;
}

/* Takes out the next bundle's walkers, and returns how many. A partition's list is detached for its
 * turn, so that walkers which stay in it wait for the next cycle. */
static size_t take(hw_partitions *self, uint64_t *nodes, char *states) {
    if (self->held == 0)
        return 0;
    while (self->serving.bundle == 0) {
        if (self->turn == HW_MAX_PARTITIONS) {
            self->turn = 0;
            end_cycle(self);
        }
        self->serving = self->list[self->turn];
        self->list[self->turn++] = (hw_partition){0};
    }
    uint32_t bundle = self->serving.bundle;
    size_t count = HW_INTERLEAVED - self->serving.room;
    const hw_held_walker *walkers = bundle_at(self, bundle) + self->serving.room;
    self->serving = (hw_partition){self->next[bundle], 0};
    for (size_t i = 0; i < count; i++) {
        nodes[i] = walkers[i].node;
        memcpy(states + i * sizeof walkers->state, &walkers[i].state, sizeof walkers->state);
    }
    self->next[bundle] = self->free_list;
    self->free_list = bundle;
    self->held -= count;
    return count;
}

size_t hw_partitions_exchange(hw_partitions *partitions, uint64_t *nodes, char *states,
                              size_t count) {
    if (partitions->stage == HW_TIMING && partitions->lap_steps >= TIMING_LAP_STEPS)
        end_timing_lap(partitions);
    if (partitions->stage == HW_FILLING || partitions->stage == HW_CYCLING) {
        put(partitions, nodes, states, count);
        if (partitions->stage == HW_FILLING) {
            if (count > 0 && partitions->held + HW_INTERLEAVED <= partitions->capacity)
                return 0;
            partitions->stage = HW_CYCLING;
            next_lap(partitions);
        }
        count = 0;
    }
    count = count > 0 ? count : take(partitions, nodes, states);
    partitions->lap_steps += count;
    return count;
}
