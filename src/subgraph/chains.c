/* Chooses the nodes that a method of `estimate` samples, by running its program (engine/program.h).
 *
 * The engine lets walkers go at their own pace, but here the order in which they find nodes decides
 * the sample. So the chains move in rounds: the look-ups of all their moves overlap, and then each
 * takes its step in turn.
 *
 * A chain is trapped when many samples in a row are of nodes that are chosen already. It then
 * starts again at a uniform unchosen node, which is chosen at once. So every trap adds a node, and
 * the work always ends. */
#include "subgraph/methods.h"

#include "base/memory.h"
#include "samplers/chain.h"
#include "stats/node_set.h"

/* How many samples in a row make a trap: so many for each node found since the chain's last start,
 * which lets it leave a tiny component soon, up to a limit. */
#define TRAP_SAMPLES_PER_NODE 100
#define MAX_TRAP_SAMPLES 10000

/* Moves in a row without any sample, after which the method is given up. */
#define STALL_MOVES (UINT64_C(1) << 24)

enum { MIN_READER_MEMORY = 8 * HW_MIB, PROGRESS_MOVES = 1 << 12 };

typedef struct chain_run {
    hw_move move;
    unsigned properties_read;
    uint64_t properties[HW_MAX_PROPERTIES];
    uint64_t found;   /* nodes that it added since its last start */
    uint64_t repeats; /* samples since it last added one */
    uint64_t stalls;  /* moves since its last sample */
} chain_run;

typedef struct chain_team {
    hw_sampler_context sampler;
    hw_selection *selection;
    hw_workload workload; /* for its views */
    hw_id_set reachable;
    hw_overlapped_reader *reader;
    chain_run *runs;
    double *sums; /* for each chain: one unused bin, and the method's scratch */
    char *states;
    size_t state_size;
} chain_team;

/* An hw_accumulate_function, which chooses the node. */
static bool take_sample(void *team, double *sums, uint64_t node, double weight,
                        const uint64_t *properties) {
    chain_team *self = team;
    (void)weight, (void)properties;
    chain_run *run = &self->runs[(size_t)(sums - self->sums) / self->sampler.stride];
    bool added = hw_selection_add(self->selection, node);
    run->found += added;
    run->repeats = added ? 0 : run->repeats + 1;
    run->stalls = 0;
    return true;
}

/* An hw_read_task that carries out the move of a chain, and reads the properties where it ends. */
static hw_lookup_status look_up(void *team, hw_cache *cache, uint64_t chain, unsigned slot,
                                bool resumed) {
    const chain_team *self = team;
    (void)slot, (void)resumed;
    chain_run *run = &self->runs[chain];
    hw_move move = run->move;
    if (move.kind == HW_MOVE_FOLLOW) {
        uint64_t node = 0;
        hw_lookup_status found = hw_locate_item(
            cache, self->workload.views[move.view].slots[move.slot], move.node, move.item, &node);
        if (found != HW_FOUND)
            return found;
        move = run->move = hw_go(move.to, node);
    }
    const hw_view *view = &self->workload.views[move.to];
    for (; run->properties_read < view->count; run->properties_read++) {
        const hw_section *section = view->slots[run->properties_read];
        uint64_t *property = &run->properties[run->properties_read];
        hw_lookup_status found = hw_locate_value(cache, section, move.node, property);
        if (found != HW_FOUND)
            return found;
        if (section && section->layout == HW_ROWS && *property >> HW_SHORT_LENGTH_BITS)
            *property |= HW_LONG_ROW;
    }
    return HW_FOUND;
}

/* Starts a chain with fresh random numbers. With a `node` it chooses that, and a walk begins there.
 */
static void start(chain_team *self, uint64_t chain, const uint64_t *node) {
    hw_sampler_context *sampler = &self->sampler;
    const hw_method *method = sampler->setting.method;
    chain_run *run = &self->runs[chain];
    sampler->sums = self->sums + chain * sampler->stride;
    *run = (chain_run){
        .move = method->program->start(sampler, self->states + chain * self->state_size, 0)};
    sampler->first_chain++;
    if (!node)
        return;
    run->found = hw_selection_add(self->selection, *node);
    if (!method->independent)
        run->move = hw_go(HW_AT_TARGET, *node);
}

static hw_status step(chain_team *self, uint64_t chain) {
    hw_selection *selection = self->selection;
    chain_run *run = &self->runs[chain];
    run->move = self->sampler.setting.method->program->step(
        &self->sampler, self->states + chain * self->state_size, run->move.node, run->properties);
    run->properties_read = 0;
    if (run->move.kind == HW_MOVE_STOP || ++run->stalls > STALL_MOVES) {
        hw_chain_fail_stalled(&self->sampler);
        return hw_failure(selection->dataset->context);
    }
    uint64_t limit = hw_min(TRAP_SAMPLES_PER_NODE * hw_max(run->found, 1), MAX_TRAP_SAMPLES);
    if (run->repeats >= limit && !hw_selection_full(selection)) {
        uint64_t node = hw_selection_draw(selection, &self->reachable);
        selection->restarts++;
        start(self, chain, &node);
    }
    return HW_OK;
}

static hw_status fill(chain_team *self) {
    hw_selection *selection = self->selection;
    uint64_t chains = self->sampler.setting.chains, moves = 0;
    for (uint64_t chain = 0; chain < chains; chain++)
        start(self, chain, chain < selection->start_count ? &selection->starts[chain] : NULL);
    while (!hw_selection_full(selection)) {
        HW_TRY(hw_overlapped_reader_run(self->reader, chains, look_up, self));
        for (uint64_t chain = 0; chain < chains && !hw_selection_full(selection); chain++) {
            HW_TRY(step(self, chain));
            if (++moves % PROGRESS_MOVES == 0)
                HW_TRY(hw_selection_progress(selection));
        }
    }
    return HW_OK;
}

static hw_status allocate_chains(chain_team *self) {
    hw_context *context = self->sampler.context;
    const hw_setting *setting = &self->sampler.setting;
    self->state_size = (setting->method->program->state_size + 63) / 64 * 64;
    size_t sums_size = self->sampler.stride * sizeof *self->sums;
    uint64_t bytes = setting->chains * (sizeof *self->runs + self->state_size + sums_size);
    HW_TRY(hw_memory_require(context, bytes + MIN_READER_MEMORY, "keeping so many chains"));
    self->runs = hw_alloc(context, setting->chains, sizeof *self->runs);
    self->states = hw_alloc(context, setting->chains, self->state_size);
    self->sums = hw_alloc(context, setting->chains, sums_size);
    return self->runs && self->states && self->sums ? HW_OK : hw_failure(context);
}

static hw_status prepare(chain_team *self) {
    hw_dataset *dataset = self->selection->dataset;
    hw_sampler_context *sampler = &self->sampler;
    const hw_setting *setting = &sampler->setting;
    const hw_method *method = setting->method;
    hw_add_target_property(&self->workload, dataset, HW_SECTION_TARGET);
    if (method->add_views)
        method->add_views(dataset, &self->workload);
    HW_TRY(allocate_chains(self));
    HW_TRY(hw_find_reachable(self->selection, hw_setting_reach(setting, method->reach),
                             setting->venue_limit > 0, &self->reachable));
    double redraws = 0;
    if (method->draws_aux)
        HW_TRY(hw_node_set_open_aux(dataset, &sampler->aux_nodes, &redraws));
    HW_TRY(hw_node_set_open(dataset, HW_LAYER_TARGET, hw_setting_reach(setting, method->starts),
                            &sampler->starts));
    return hw_selection_reader(self->selection, &self->reader);
}

hw_status hw_choose_by_chains(hw_selection *selection, const hw_setting *setting) {
    hw_context *context = selection->dataset->context;
    chain_team self = {.selection = selection,
                       .sampler = {.accumulate = take_sample,
                                   .accumulator = &self,
                                   .setting = *setting,
                                   .context = context,
                                   .stride = 1 + setting->scratch_words,
                                   .scratch = 1}};
    hw_status status = prepare(&self);
    if (status == HW_OK)
        status = fill(&self);
    hw_overlapped_reader_free(self.reader);
    hw_free(context, self.sampler.starts.list);
    hw_free(context, self.sampler.aux_nodes.list);
    hw_id_set_clear(context, &self.reachable);
    hw_free(context, self.sums);
    hw_free(context, self.states);
    hw_free(context, self.runs);
    return status;
}
