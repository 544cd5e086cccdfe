/* The distances of uniform pairs. Workers take a batch's pairs in order, each searching for one at
 * a time (pair_search.c), and the outcomes are then counted in that order.
 *
 * A limit on the work is a stopping rule on that sequence. A mean over the n pairs up to such a
 * stop has a bias of order 1 / n (Cox, 1952), against a standard error of order 1 / sqrt(n).
 *
 * The search for a pair that is not joined goes through a whole component. Once such searches have
 * cost as much as finding the components would, those are found, if they fit, and no such pair is
 * searched again. Since that depends on the memory, their work never counts towards the limit. */
#include "distances/distances.h"

#include "base/random.h"
#include "base/threads.h"
#include "distances/pair_search.h"
#include "store/forest.h"

#include <string.h>

enum {
    BATCH_PAIRS = 4096,
    USUAL_DISTANCES = 65536, /* room is kept for this many different ones in a run */
    USUAL_ROWS = 200         /* that a pair reads in a graph with short distances */
};

#define RECEIVER_MEMORY HW_MIB

/* Keeps the pairs apart from the random numbers of a sampler with the same seed. */
#define PAIR_SALT UINT64_C(0x7061697273)

typedef struct drawn_pair {
    uint64_t ends[2];
    bool apart; /* they are known to lie in different components */
    hw_pair_outcome outcome;
} drawn_pair;

typedef struct sampler {
    hw_dataset *dataset;
    hw_context *context;
    const hw_pair_sampling *sampling;
    hw_levels *levels; /* NULL in a graph without edges */
    hw_pair_search *searches;
    unsigned workers;

    hw_forest components;              /* without entries until they are found */
    atomic_uint_least64_t wasted_work; /* on pairs that were not joined */
    uint64_t components_work;          /* of finding them; UINT64_MAX if that is not to be done */

    /* The run under way. */
    uint64_t run;
    hw_distance_counts counts;
    size_t capacity; /* of `counts.at` */
    uint64_t work;   /* of the joined pairs counted */

    /* The batch under way, which starts at pair number `counts.tried`. */
    drawn_pair *batch;
    uint64_t batch_pairs;
    atomic_uint_least64_t next;
    atomic_uint_least64_t found_work, found_joined; /* of the run's pairs, counted or not */
} sampler;

static bool is_enough(const sampler *self, uint64_t work, uint64_t joined) {
    uint64_t limit = self->sampling->work_limit;
    return limit > 0 && work >= limit && joined >= HW_FEWEST_JOINED_PAIRS;
}

static bool needs_components(const sampler *self) {
    return atomic_load(&self->wasted_work) >= self->components_work;
}

static hw_status find_components(sampler *self) {
    self->components_work = UINT64_MAX;
    HW_TRY(
        hw_forest_open(&self->components, self->dataset, self->counts.nodes, self->counts.nodes));
    return hw_forest_join_edges(&self->components, HW_LAYER_TARGET, 0);
}

static void draw_batch(sampler *self) {
    const hw_forest *components = &self->components;
    uint64_t nodes = self->counts.nodes;
    hw_random random = hw_random_stream(hw_mix(self->context->seed ^ PAIR_SALT), self->run);
    random = hw_random_skip(random, 2 * self->counts.tried);
    self->batch_pairs = hw_min(BATCH_PAIRS, self->sampling->pairs - self->counts.tried);
    for (size_t i = 0; i < self->batch_pairs; i++) {
        uint64_t from = hw_random_below(&random, nodes), to = hw_random_below(&random, nodes - 1);
        to += to >= from;
        bool apart = components->entries &&
                     hw_forest_root(components, from) != hw_forest_root(components, to);
        self->batch[i] = (drawn_pair){.ends = {from, to}, .apart = apart};
    }
    atomic_store(&self->next, 0);
}

/* Every pair that is taken is finished. So when the workers have found enough, the first pair with
 * which the run has enough is among those taken. */
static hw_status search_pairs(void *shared, unsigned worker) {
    sampler *self = shared;
    const hw_pair_sampling *sampling = self->sampling;
    uint64_t earlier = (self->run - sampling->first) * sampling->pairs + self->counts.tried;
    while (!is_enough(self, atomic_load(&self->found_work), atomic_load(&self->found_joined)) &&
           !needs_components(self)) {
        uint64_t index = atomic_fetch_add(&self->next, 1);
        if (index >= self->batch_pairs)
            break;
        drawn_pair *pair = &self->batch[index];
        if (pair->apart)
            continue;
        HW_TRY(hw_pair_search_run(&self->searches[worker], self->levels, worker, pair->ends,
                                  &pair->outcome));
        if (pair->outcome.distance == 0) {
            atomic_fetch_add(&self->wasted_work, pair->outcome.work);
        } else if (sampling->work_limit > 0) {
            atomic_fetch_add(&self->found_work, pair->outcome.work);
            atomic_fetch_add(&self->found_joined, 1);
        }
        if (worker == 0)
            HW_TRY(hw_progress(self->context, "distances", earlier + index,
                               sampling->count * sampling->pairs, "pairs"));
    }
    return HW_OK;
}

static hw_status count_pair(sampler *self, hw_pair_outcome outcome) {
    hw_distance_counts *counts = &self->counts;
    counts->tried++;
    if (outcome.distance == 0)
        return HW_OK;
    self->work += outcome.work;
    counts->joined++;
    size_t i = 0;
    while (i < counts->count && counts->at[i].distance < outcome.distance)
        i++;
    if (i == counts->count || counts->at[i].distance != outcome.distance) {
        HW_TRY(hw_grow(self->context, &counts->at, &self->capacity, counts->count + 1,
                       sizeof *counts->at));
        memmove(counts->at + i + 1, counts->at + i, (counts->count++ - i) * sizeof *counts->at);
        counts->at[i] = (hw_distance_count){outcome.distance, 0};
    }
    counts->at[i].pairs++;
    return HW_OK;
}

static hw_status count_run(sampler *self) {
    hw_distance_counts *counts = &self->counts;
    uint64_t pairs = counts->nodes < 2 ? 0 : self->sampling->pairs;
    counts->tried = self->levels ? 0 : pairs;
    counts->joined = counts->count = self->work = 0;
    atomic_store(&self->found_work, 0);
    atomic_store(&self->found_joined, 0);
    while (counts->tried < pairs && !is_enough(self, self->work, counts->joined)) {
        if (needs_components(self))
            HW_TRY(find_components(self));
        draw_batch(self);
        HW_TRY(hw_parallel(self->context, self->workers, search_pairs, self));
        uint64_t taken = hw_min(atomic_load(&self->next), self->batch_pairs);
        for (size_t i = 0; i < taken && !is_enough(self, self->work, counts->joined); i++)
            HW_TRY(count_pair(self, self->batch[i].outcome));
    }
    return hw_check(self->context);
}

/* Returns the bytes to keep for the components: none if they would take over half of the memory, or
 * if the manifest shows that one has all the edges. */
static uint64_t reserve_components(sampler *self) {
    const hw_shape *shape = &self->dataset->shape;
    const hw_layer_shape *target = &shape->layers[HW_LAYER_TARGET];
    uint64_t bytes = hw_forest_memory(target->nodes);
    if (bytes > hw_memory_left(self->context) / 2 ||
        (shape->reach.known && shape->reach.component.nodes == target->nodes - target->isolated))
        return 0;
    self->components_work = 2 * hw_dataset_edges(self->dataset, HW_LAYER_TARGET)->pages;
    return bytes;
}

static hw_status open_searches(sampler *self) {
    hw_context *context = self->context;
    const hw_pair_sampling *sampling = self->sampling;
    uint64_t nodes = self->counts.nodes;
    /* While the counts grow, they take up to three times their size. */
    uint64_t counts_memory =
        3 * sizeof(hw_distance_count) * hw_min(sampling->pairs, USUAL_DISTANCES);
    hw_level_workload workload = {
        .name = "searching between pairs of nodes",
        .rows = (double)sampling->count * (double)sampling->pairs * USUAL_ROWS,
        .searches = sampling->pairs,
        .worker_memory = sizeof(hw_pair_search) + HW_PAIR_SEARCH_SETS * hw_node_bits_memory(nodes),
        .shared_memory = BATCH_PAIRS * sizeof(drawn_pair) + reserve_components(self) +
                         counts_memory + RECEIVER_MEMORY};
    HW_TRY(hw_levels_open(self->dataset, &workload, &self->levels));
    self->workers = hw_levels_workers(self->levels);
    self->batch = hw_alloc(context, BATCH_PAIRS, sizeof *self->batch);
    self->searches = hw_alloc(context, self->workers, sizeof *self->searches);
    if (!self->batch || !self->searches)
        return hw_failure(context);
    for (unsigned worker = 0; worker < self->workers; worker++)
        for (unsigned i = 0; i < HW_PAIR_SEARCH_SETS; i++)
            HW_TRY(hw_node_bits_init(&self->searches[worker].sets[i], context, nodes));
    return HW_OK;
}

static void release_sampler(sampler *self) {
    for (unsigned worker = 0; self->searches && worker < self->workers; worker++)
        for (unsigned i = 0; i < HW_PAIR_SEARCH_SETS; i++)
            hw_node_bits_release(&self->searches[worker].sets[i], self->context);
    hw_free(self->context, self->searches);
    hw_free(self->context, self->batch);
    hw_forest_close(&self->components);
    hw_levels_free(self->levels);
    hw_distance_counts_release(self->context, &self->counts);
}

hw_status hw_distances_sample(hw_dataset *dataset, const hw_pair_sampling *sampling,
                              hw_distance_receiver receive, void *user) {
    const hw_layer_shape *target = &dataset->shape.layers[HW_LAYER_TARGET];
    sampler self = {.dataset = dataset,
                    .context = dataset->context,
                    .components_work = UINT64_MAX,
                    .sampling = sampling,
                    .counts = {.nodes = target->nodes, .sampled = true}};
    bool searches = target->edges > 0 && sampling->count > 0 && sampling->pairs > 0;
    hw_status status = searches ? open_searches(&self) : HW_OK;
    for (uint64_t i = 0; status == HW_OK && i < sampling->count; i++) {
        self.run = sampling->first + i;
        status = count_run(&self);
        if (status == HW_OK)
            status = receive(user, self.run, &self.counts);
    }
    release_sampler(&self);
    return status;
}
