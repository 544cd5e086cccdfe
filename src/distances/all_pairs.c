/* The distances of all pairs, by a breadth-first search from every node. The searches of a batch of
 * consecutive nodes run together, each in one bit of a mask that every node has, so that a row is
 * read once for all those that reach it at the same distance (Then and others, "The More the
 * Merrier", 2014). Each worker takes whole batches. */
#include "distances/distances.h"

#include "base/threads.h"
#include "distances/levels.h"

#include <math.h>
#include <string.h>

enum {
    MASK_WORDS = 4,
    BATCH_NODES = 64 * MASK_WORDS,
    USUAL_READS = 4 /* of one row by one batch */
};

/* Batches are taken this far apart, so that the first few are typical of all. It is a prime above
 * any number of batches, so each is taken once. */
#define BATCH_STRIDE UINT64_C(2654435761)

#define TRIAL_SECONDS 0.5 /* of work, on which the forecast rests */
#define LONG_SECONDS 10

typedef struct search_mask {
    uint64_t words[MASK_WORDS];
} search_mask;

typedef struct batch_worker {
    /* For each node, the searches that have reached it, those that did so at the last distance, and
     * those that have just come to it. `arriving` is zero between levels. */
    _Alignas(64) search_mask *seen, *last, *arriving;
    hw_node_bits level, touched; /* the nodes with a bit in `last`, and in `arriving` */
} batch_worker;

typedef struct all_pairs {
    hw_context *context;
    uint64_t nodes, batches;
    hw_levels *levels;
    batch_worker *workers;
    unsigned worker_count;
    atomic_uint_least64_t *arrivals;  /* by distance; each pair counts from both of its ends */
    atomic_uint_least64_t next, done; /* batches */
} all_pairs;

static bool visit(void *user, uint64_t node, const uint64_t *neighbours, size_t count) {
    batch_worker *self = user;
    const search_mask searches = self->last[node];
    search_mask *arriving = self->arriving;
    hw_node_bits touched = self->touched; /* a copy, which the compiler can keep in registers */
    for (size_t i = 0; i < count; i++) {
        uint64_t neighbour = neighbours[i];
        for (unsigned word = 0; word < MASK_WORDS; word++)
            arriving[neighbour].words[word] |= searches.words[word];
        hw_node_bits_add(&touched, neighbour);
    }
    self->touched.used_count = touched.used_count;
    return true;
}

/* Puts the node in the level if some searches have come to it for the first time, and returns how
 * many. */
static uint64_t settle_node(batch_worker *self, uint64_t node) {
    uint64_t count = 0;
    for (unsigned word = 0; word < MASK_WORDS; word++) {
        uint64_t first_time = self->arriving[node].words[word] & ~self->seen[node].words[word];
        self->arriving[node].words[word] = 0;
        self->seen[node].words[word] |= first_time;
        self->last[node].words[word] = first_time;
        count += (unsigned)__builtin_popcountll(first_time);
    }
    if (count > 0)
        hw_node_bits_add(&self->level, node);
    return count;
}

static uint64_t settle_level(batch_worker *self) {
    uint64_t count = 0;
    for (size_t i = 0; i < self->touched.used_count; i++) {
        uint64_t index = self->touched.used[i];
        for (uint64_t bits = self->touched.words[index]; bits != 0; bits &= bits - 1)
            count += settle_node(self, hw_lowest_node(index, bits));
    }
    hw_node_bits_clear(&self->touched);
    return count;
}

static hw_status search_batch(all_pairs *job, unsigned worker, uint64_t batch) {
    batch_worker *self = &job->workers[worker];
    uint64_t first = batch * BATCH_NODES;
    memset(self->seen, 0, job->nodes * sizeof *self->seen);
    for (uint64_t i = 0; i < hw_min(BATCH_NODES, job->nodes - first); i++) {
        self->arriving[first + i].words[i / 64] = UINT64_C(1) << i % 64;
        settle_node(self, first + i);
    }
    for (uint64_t distance = 1; self->level.used_count > 0; distance++) {
        HW_TRY(hw_levels_read(job->levels, worker, &self->level, visit, self));
        atomic_fetch_add(&job->arrivals[distance], settle_level(self));
        HW_TRY(hw_progress(job->context, "distances",
                           hw_min(atomic_load(&job->done) * BATCH_NODES, job->nodes), job->nodes,
                           "nodes"));
    }
    atomic_fetch_add(&job->done, 1);
    return HW_OK;
}

static void remark_on_time(hw_context *context, double seconds) {
    static const struct {
        const char *name;
        double seconds;
    } units[] = {{"days", 86400}, {"hours", 3600}, {"minutes", 60}, {"seconds", 1}};
    size_t i = 0;
    while (i + 1 < HW_COUNT(units) && seconds < 2 * units[i].seconds)
        i++;
    hw_remark(context,
              "the distances of all pairs will take about %.0f %s; `estimate` finds them from a "
              "sample of pairs, with intervals",
              seconds / units[i].seconds, units[i].name);
}

/* Worker 0 is on the caller's thread, and forecasts the whole from its own batches. */
static hw_status search_batches(void *shared, unsigned worker) {
    all_pairs *job = shared;
    bool may_remark = worker == 0;
    double start = hw_now();
    for (uint64_t own = 1, turn; (turn = atomic_fetch_add(&job->next, 1)) < job->batches; own++) {
        HW_TRY(search_batch(job, worker, turn * BATCH_STRIDE % job->batches));
        double spent = hw_now() - start;
        double whole = spent / (double)own * ceil((double)job->batches / job->worker_count);
        if (may_remark && spent >= TRIAL_SECONDS && whole - spent > LONG_SECONDS) {
            remark_on_time(job->context, whole);
            may_remark = false;
        }
    }
    return HW_OK;
}

static hw_status open_workers(all_pairs *job, hw_dataset *dataset) {
    hw_context *context = job->context;
    uint64_t nodes = job->nodes;
    hw_level_workload workload = {.name = "counting the distances of all pairs",
                                  .rows = (double)nodes * (double)job->batches * USUAL_READS,
                                  .searches = job->batches,
                                  .worker_memory = sizeof(batch_worker) +
                                                   3 * nodes * sizeof(search_mask) + 8 * HW_KIB +
                                                   2 * hw_node_bits_memory(nodes),
                                  .shared_memory = (nodes + 1) * sizeof *job->arrivals};
    HW_TRY(hw_levels_open(dataset, &workload, &job->levels));
    job->worker_count = hw_levels_workers(job->levels);
    job->arrivals = hw_alloc(context, nodes + 1, sizeof *job->arrivals);
    job->workers = hw_alloc(context, job->worker_count, sizeof *job->workers);
    if (!job->arrivals || !job->workers)
        return hw_failure(context);
    for (unsigned i = 0; i < job->worker_count; i++) {
        batch_worker *worker = &job->workers[i];
        if (!(worker->seen = hw_alloc(context, 3 * nodes, sizeof(search_mask))))
            return hw_failure(context);
        worker->last = worker->seen + nodes;
        worker->arriving = worker->last + nodes;
        HW_TRY(hw_node_bits_init(&worker->level, context, nodes));
        HW_TRY(hw_node_bits_init(&worker->touched, context, nodes));
    }
    return HW_OK;
}

static void free_workers(all_pairs *job) {
    for (unsigned i = 0; job->workers && i < job->worker_count; i++) {
        hw_free(job->context, job->workers[i].seen);
        hw_node_bits_release(&job->workers[i].level, job->context);
        hw_node_bits_release(&job->workers[i].touched, job->context);
    }
    hw_free(job->context, job->workers);
    hw_levels_free(job->levels);
}

/* Every distance up to the longest occurs. */
static hw_status collect_counts(const all_pairs *job, hw_distance_counts *counts) {
    size_t longest = 0;
    while (atomic_load(&job->arrivals[longest + 1]) > 0)
        longest++;
    if (!(counts->at = hw_alloc(job->context, longest, sizeof *counts->at)))
        return hw_failure(job->context);
    for (size_t distance = 1; distance <= longest; distance++) {
        uint64_t pairs = atomic_load(&job->arrivals[distance]) / 2;
        counts->at[counts->count++] = (hw_distance_count){distance, pairs};
        counts->joined += pairs;
    }
    return HW_OK;
}

hw_status hw_distances_exact(hw_dataset *dataset, hw_distance_counts *counts) {
    const hw_layer_shape *target = &dataset->shape.layers[HW_LAYER_TARGET];
    uint64_t nodes = target->nodes;
    *counts = (hw_distance_counts){.tried = nodes * (nodes - 1) / 2, .nodes = nodes};
    if (nodes > UINT32_MAX)
        return hw_fail(dataset->context, HW_ERROR_USAGE,
                       "%s has too many pairs of nodes to count; use `estimate`", dataset->path);
    if (target->edges == 0)
        return HW_OK;
    all_pairs job = {.context = dataset->context,
                     .nodes = nodes,
                     .batches = (nodes + BATCH_NODES - 1) / BATCH_NODES};
    hw_status status = open_workers(&job, dataset);
    if (status == HW_OK)
        status = hw_parallel(job.context, job.worker_count, search_batches, &job);
    free_workers(&job);
    if (status == HW_OK)
        status = collect_counts(&job, counts);
    hw_free(job.context, job.arrivals);
    return status;
}
