/* Sizes, opens and frees the strategy of pre-drawn steps, which rounds.c explains. */
#include "base/memory.h"
#include "engine/presample/presampler.h"

#include <math.h>

#define MOVE_SECONDS 100e-9
/* Roughly the share of the held draws that is used between two sweeps. */
#define USED_SHARE 0.15

#define MIN_ROOM (256 * HW_KIB)
#define ROUNDING_ALLOWANCE (96 * HW_KIB)

/* ---- Sizing ---- */

static uint64_t round_walkers(const hw_plan *plan) {
    return hw_min(plan->workload.walkers, HW_ROUND_WALKERS);
}

/* The bytes of everything but the room for draws, for a job that has `memory` in all. */
static uint64_t fixed_memory(const hw_plan *plan, size_t memory) {
    const hw_workload *workload = &plan->workload;
    uint64_t bytes =
        sizeof(hw_presampler) + ROUNDING_ALLOWANCE + hw_draws_memory(plan) +
        hw_sweeper_memory(plan, memory) +
        hw_overlapped_reader_memory(plan->dataset, hw_least_frames(plan, memory)) +
        round_walkers(plan) * (sizeof(hw_round_walker) + sizeof(hw_missed_item) + sizeof(uint32_t) +
                               workload->state_size + workload->walker_memory);
    unsigned tables = 0;
    for (unsigned i = 0; i < plan->section_count; i++) {
        if (plan->sections[i]->layout == HW_CELLS)
            bytes += hw_max(plan->sections[i]->pages + 1, 17) * HW_PAGE;
        else
            tables++;
    }
    return bytes + hw_room_sharing_memory(tables);
}

static double sweep_forecast(const hw_plan *plan) {
    return (double)plan->pages *
           (HW_SEQUENTIAL_PAGE_SECONDS + hw_decode_seconds(plan, plan->dataset->context->threads));
}

/* Sets `pages` to the memory that the sizes are taken from. */
static hw_sizing size_presampler(const hw_plan *plan, size_t memory) {
    uint64_t all = hw_room_for_all(plan), least_room = hw_min(all, MIN_ROOM);
    if (plan->dataset->context->strategy == HW_STRATEGY_RESIDENT)
        least_room = all;
    hw_sizing sizing = {
        .seconds = INFINITY, .batch = round_walkers(plan), .workers = 1, .pages = memory / HW_PAGE};
    /* The buffers grow with the memory, so look for the least that covers itself. */
    while (sizing.min_memory < fixed_memory(plan, sizing.min_memory) + least_room)
        sizing.min_memory = fixed_memory(plan, sizing.min_memory) + least_room + HW_PAGE;
    uint64_t fixed = fixed_memory(plan, sizing.pages * HW_PAGE);
    if (fixed + least_room > memory)
        return sizing;
    double held = (double)(memory - fixed) / 4, moves = plan->workload.moves;
    double sweeps = memory - fixed >= all ? 1 : ceil(moves / (USED_SHARE * held));
    sizing.seconds = (1 + 2 * sweeps) * sweep_forecast(plan) + moves * MOVE_SECONDS;
    return sizing;
}

/* ---- Opening and closing ---- */

static hw_status load_column(hw_presampler *self, unsigned index) {
    hw_dataset *dataset = self->plan->dataset;
    const hw_section *column = self->plan->sections[index];
    if (!(self->columns[index] = hw_pages_alloc(dataset->context, column->pages)))
        return hw_failure(dataset->context);
    hw_shards *shards = NULL;
    hw_status status = hw_shards_new(dataset, HW_SEQUENTIAL, &shards);
    if (status == HW_OK)
        status = hw_shards_load(shards, column, 0, column->pages, self->columns[index]);
    hw_shards_free(shards);
    return status;
}

static void find_origins(hw_presampler *self) {
    const hw_plan *plan = self->plan;
    for (unsigned view = 0; view < plan->workload.view_count; view++) {
        for (unsigned slot = 0; slot < plan->workload.views[view].count; slot++) {
            const hw_section *section = plan->workload.views[view].slots[slot];
            hw_property_origin *origin = &self->origins[view][slot];
            if (section && section->layout == HW_CELLS)
                *origin = (hw_property_origin){
                    .column = section, .pages = self->columns[plan->section_index[view][slot]]};
            for (unsigned i = 0; i < self->draws.table_count; i++)
                if (self->draws.tables[i].section == section)
                    origin->table = &self->draws.tables[i];
        }
    }
}

static hw_status open_presampler(hw_plan *plan, const hw_sizing *sizing, void *instance) {
    hw_context *context = plan->dataset->context;
    size_t memory = sizing->pages * HW_PAGE;
    hw_presampler *self = instance;
    self->plan = plan;
    for (unsigned i = 0; i < plan->section_count; i++)
        if (plan->sections[i]->layout == HW_CELLS)
            HW_TRY(load_column(self, i));
    self->walkers = hw_alloc(context, sizing->batch, sizeof *self->walkers);
    self->states = hw_alloc(context, sizing->batch, plan->workload.state_size);
    self->live = hw_alloc(context, sizing->batch, sizeof *self->live);
    self->misses = hw_alloc(context, sizing->batch, sizeof *self->misses);
    HW_TRY(hw_sweeper_init(&self->sweeper, plan, memory, &self->draws));
    find_origins(self);
    uint64_t left = hw_memory_left(context);
    self->spare_memory = left - hw_min(left, sizing->batch * plan->workload.walker_memory);
    return hw_schedule_init(self);
}

static void free_presampler(void *instance) {
    hw_presampler *self = instance;
    hw_context *context = self->plan->dataset->context;
    hw_schedule_release(self);
    hw_sweeper_release(&self->sweeper);
    hw_draws_release(&self->draws);
    for (unsigned i = 0; i < self->plan->section_count; i++)
        hw_free(context, self->columns[i]);
    hw_free(context, self->walkers);
    hw_free(context, self->states);
    hw_free(context, self->live);
    hw_free(context, self->misses);
}

const hw_strategy_methods hw_presample_strategy = {"presample",     sizeof(hw_presampler),
                                                   size_presampler, open_presampler,
                                                   hw_run_rounds,   free_presampler};
