/* The chains of a sampler in a crawl: their starts, their turns, their alpha and beta, and when
 * they stop. */
#include "crawl/step_walk.h"

#include "base/memory.h"
#include "crawl/step_moves.h"
#include "samplers/chain.h"

/* Moves among known nodes are free, so a turn also ends after this many, and more for each of its
 * questions. That happens only once nearly every node within reach has been asked about. */
#define MOVES_PER_TURN 1000
#define MOVES_PER_QUESTION 50

/* With `within`, the turns start at this many questions and double whenever the groups are full.
 * The intervals must be narrow after this many turns running, since one alone may be luck. */
#define FIRST_TURN_QUESTIONS 16
#define NARROW_TURNS 3

struct walker {
    hw_move move; /* the next */
    hw_step_arrival arrival;
};

struct walk {
    hw_sampler_context sampler;
    hw_known *known;
    hw_crawl_sums *sums;
    const hw_crawl_request *request;
    const hw_setting *given;
    hw_step_summary *summary;
    struct walker walkers[HW_GROUPS];
    char *states;
    double unused_bin; /* a chain points at one, though every sample goes to `accumulate` */
    unsigned group;
    bool out_of_budget;
};

/* A weight of 0 comes only of a link that the sample itself does not list. */
static bool accumulate(void *self, double *bins, // NOLINT(readability-non-const-parameter)
                       uint64_t node, double weight, const uint64_t *properties) {
    (void)bins;
    (void)properties;
    const struct walk *walk = self;
    const hw_step_arrival *arrival = &walk->walkers[walk->group % walk->summary->chains].arrival;
    if (!(weight > 0) || node & HW_DEAD_END)
        return true;
    hw_crawl_sums_add_to_group(walk->sums, (uint32_t)node, walk->group, 1 / weight);
    return !arrival->followed || hw_crawl_sums_add_step(walk->sums, arrival->came_from,
                                                        (uint32_t)node, walk->group) == HW_OK;
}

/* Nodes are met roughly in proportion to the length of their lists, so each counts by its
 * reciprocal. One imagined node with one link on each layer keeps the means above 0. */
static hw_network_means guess_means(const hw_known *known) {
    double nodes[2] = {0.5, 0.5};
    hw_network_means sums = {.degree = {0.5, 0}, .links = {0.5, 0.5}};
    for (uint32_t i = 0; i < hw_known_count(known)->asked; i++) {
        uint32_t node = hw_known_asked(known, i);
        hw_layer layer = hw_known_layer(known, node);
        double degree = hw_known_length(known, node, layer);
        double links = hw_known_length(known, node, layer ? HW_LAYER_TARGET : HW_LAYER_AUX);
        double share = degree + links > 0 ? 1 / (degree + links) : 0;
        nodes[layer] += share;
        sums.degree[layer] += share * degree;
        sums.links[layer] += share * links;
    }
    for (size_t layer = 0; layer < HW_COUNT(nodes); layer++) {
        sums.degree[layer] /= nodes[layer];
        sums.links[layer] /= nodes[layer];
    }
    return sums;
}

/* Sets alpha and beta as hw_request_resolve does, from the answers so far. Each sample keeps the
 * weight that it was taken with, so earlier ones stay valid. */
static void configure(struct walk *walk) {
    const hw_setting *given = walk->given;
    hw_setting *setting = &walk->sampler.setting;
    const hw_method *method = setting->method;
    hw_network_means means = guess_means(walk->known);
    double jump_weight =
        method->crawl.link_weight ? means.links[HW_LAYER_TARGET] / means.links[HW_LAYER_AUX] : 1;
    double odds = given->jump_rate / (1 - given->jump_rate);
    if (method->info.takes_alpha && isnan(given->alpha))
        setting->alpha = odds * means.degree[HW_LAYER_TARGET] / jump_weight;
    if (method->info.takes_beta && isnan(given->beta))
        setting->beta = means.degree[HW_LAYER_AUX];
    if (method->crawl.configure)
        method->crawl.configure(&means, setting);
}

static hw_status list_starts(struct walk *walk) {
    hw_node_set *starts = &walk->sampler.starts;
    uint32_t count = hw_known_count(walk->known)->starts;
    if (!(starts->list = hw_alloc(walk->sampler.context, count, sizeof *starts->list)))
        return hw_failure(walk->sampler.context);
    for (uint32_t node = 0; node < count; node++) {
        if (hw_known_outcome(walk->known, node) == HW_ANSWERED)
            starts->list[starts->count++] = node;
    }
    return HW_OK;
}

/* Each chain begins at the next start. One that meets a dead end goes back to any of them. */
static hw_status start_chains(struct walk *walk) {
    hw_sampler_context *sampler = &walk->sampler;
    const hw_program *program = sampler->setting.method->program;
    hw_node_set starts = sampler->starts;
    uint64_t chains = walk->given->chains ? walk->given->chains : starts.count;
    walk->summary->chains = chains = hw_min(hw_max(chains, 1), HW_GROUPS);
    if (!(walk->states = hw_alloc(sampler->context, chains, program->state_size)))
        return hw_failure(sampler->context);
    for (uint64_t chain = 0; chain < chains; chain++) {
        if (starts.count > 0)
            sampler->starts = (hw_node_set){.count = 1, .list = starts.list + chain % starts.count};
        walk->walkers[chain].move =
            program->start(sampler, walk->states + chain * program->state_size, chain);
    }
    sampler->starts = starts;
    return HW_OK;
}

/* Runs the group's chain until `until` questions are spent. The samples of one draw depend on each
 * other, so a method made of draws ends its turn only between two. */
static hw_status take_turn(struct walk *walk, uint64_t until) {
    const hw_method *method = walk->sampler.setting.method;
    const hw_known_counts *counts = hw_known_count(walk->known);
    uint64_t chain = walk->group % walk->summary->chains;
    uint64_t questions = until - hw_min(until, counts->spent);
    struct walker *walker = &walk->walkers[chain];
    void *state = walk->states + chain * method->program->state_size;
    for (uint64_t moves = 0; walker->move.kind != HW_MOVE_STOP; moves++) {
        bool draws = hw_step_starts_draw(walker->move), made = false;
        uint64_t limit = MOVES_PER_TURN + MOVES_PER_QUESTION * hw_min(questions, counts->spent);
        if ((counts->spent >= until || moves >= limit) && (draws || !method->independent))
            break;
        HW_TRY(hw_check(walk->sampler.context));
        HW_TRY(hw_step_move(walk->known, method, walker->move, &walker->arrival, &made));
        if ((walk->out_of_budget = !made))
            break;
        walk->summary->draws += draws;
        walker->move = method->program->step(&walk->sampler, state, walker->arrival.node,
                                             walker->arrival.properties);
    }
    return hw_check(walk->sampler.context);
}

/* Goes on to the next group. `span` is as in take_turns. */
static void next_turn(struct walk *walk, unsigned turns, uint64_t *span) {
    if (turns < HW_GROUPS && (turns & (turns - 1)) == 0)
        configure(walk);
    if (++walk->group == HW_GROUPS) {
        hw_crawl_sums_pair_groups(walk->sums, walk->summary->chains == 1);
        walk->group /= 2;
        *span *= 2;
    }
}

static hw_status take_turns(struct walk *walk) {
    const hw_known_counts *counts = hw_known_count(walk->known);
    double within = walk->given->within;
    /* Turn g ends at g + 1 sixteenths of this. */
    uint64_t span = counts->budget;
    if (within > 0)
        span = hw_min(span, (uint64_t)HW_GROUPS * FIRST_TURN_QUESTIONS);
    for (unsigned turns = 1, narrow = 0, continued = 0;;) {
        uint64_t end = span * (walk->group + 1) / HW_GROUPS, until = hw_min(end, counts->budget);
        HW_TRY(take_turn(walk, until));
        if (within > 0 && turns >= HW_GROUPS)
            narrow = hw_crawl_sums_narrow(walk->sums, within) ? narrow + 1 : 0;
        walk->summary->narrow = narrow == NARROW_TURNS || (narrow && until == counts->budget);
        bool spent = walk->out_of_budget || until == counts->budget;
        if (walk->summary->narrow || (spent && continued == walk->request->more_count))
            return hw_check(walk->sampler.context);
        if (spent) {
            hw_known_extend(walk->known, walk->request->more[continued++]);
            walk->out_of_budget = false;
        }
        if (!spent || counts->spent >= end)
            next_turn(walk, turns++, &span);
    }
}

static hw_status run(struct walk *walk) {
    HW_TRY(list_starts(walk));
    configure(walk);
    HW_TRY(start_chains(walk));
    return take_turns(walk);
}

hw_status hw_step_walk(hw_context *context, hw_known *known, hw_crawl_sums *sums,
                       const hw_crawl_request *request, hw_step_summary *summary) {
    struct walk walk = {.known = known,
                        .sums = sums,
                        .request = request,
                        .given = &request->setting,
                        .summary = summary};
    walk.sampler = (hw_sampler_context){.accumulate = accumulate,
                                        .accumulator = &walk,
                                        .aux_nodes.count = 1, /* the source makes the draws */
                                        .setting = request->setting,
                                        .context = context,
                                        .first_chain = request->run * HW_GROUPS,
                                        .sums = &walk.unused_bin};
    /* Every chain gets more samples than any crawl takes. */
    walk.sampler.setting.budget = HW_MAX_BUDGET;
    walk.sampler.setting.chains = 1;
    *summary = (hw_step_summary){0};
    hw_status status = run(&walk);
    summary->alpha = walk.sampler.setting.alpha;
    summary->beta = walk.sampler.setting.beta;
    hw_free(context, walk.states);
    hw_free(context, walk.sampler.starts.list);
    return status;
}
