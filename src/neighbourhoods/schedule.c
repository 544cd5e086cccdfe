/* A maker is a thread that takes the next batches and fills their entries in a ring, which the
 * calling thread empties in order.
 *
 * In memory, each of several makers draws and finishes one batch at a time. From disk, one maker
 * draws a group of as many drafts as fit (group.h), and the calling thread finishes each. The next
 * group's early hops, which take little memory, are drawn meanwhile.
 *
 * A shortage (job.h) ends an attempt. The next begins at the first batch not delivered, and holds
 * half as many at once; then leaves the graph on disk; and last of all is frugal. */
#include "neighbourhoods/schedule.h"

#include "base/memory.h"
#include "base/threads.h"
#include "neighbourhoods/group.h"
#include "neighbourhoods/sizes.h"

#include <math.h>

/* A larger group would save few reads, and make the first batch wait longer. */
enum { MAX_GROUP = 1024, GROUP_ROWS_FOR_A_PAGE = 64 };

typedef struct ring_entry {
    hw_draft draft;
    bool is_ready;
} ring_entry;

typedef struct attempt {
    hw_neighbourhood_job *job;
    hw_deliver_batch deliver;
    void *user;
    const hw_resident_graph *graph; /* or else a drawer */
    hw_group_drawer *drawer;
    uint64_t at_once; /* the most makers in memory, or the largest group */
    unsigned makers;  /* 0 if the calling thread does their work */
    double room;      /* for the batches */
    hw_batch_size expected;

    size_t ring_size;
    ring_entry *ring;
    hw_drawn_hop *hops;
    hw_draft **group;
    /* In memory, one for each entry. From disk, the calling thread's and the maker's. */
    hw_batch_arrays *arrays;
    size_t array_count;
    hw_draw_worker *workers; /* in memory, one for each maker */

    pthread_mutex_t lock; /* guards `is_ready`, the job's `delivered` and these */
    pthread_cond_t changed;
    uint64_t taken;
    bool stopped;
} attempt;

static uint64_t number_of(const hw_neighbourhood_job *job, uint64_t index) {
    return index * job->options.parts + job->options.part - 1;
}

/* Waits until at most `held` of the batches before `end` are undelivered. */
static bool wait_for_room(attempt *self, uint64_t end, uint64_t held) {
    pthread_mutex_lock(&self->lock);
    while (!self->stopped && end - atomic_load(&self->job->delivered) > held)
        pthread_cond_wait(&self->changed, &self->lock);
    bool goes_on = !self->stopped;
    pthread_mutex_unlock(&self->lock);
    return goes_on;
}

static hw_draft *draft_for(attempt *self, uint64_t index) {
    hw_draft *draft = &self->ring[index % self->ring_size].draft;
    draft->number = number_of(self->job, index);
    return draft;
}

static bool make_in_memory(attempt *self, hw_draw_worker *worker, uint64_t index) {
    hw_neighbourhood_job *job = self->job;
    hw_draft *draft = draft_for(self, index);
    hw_batch_arrays *arrays = &self->arrays[index % self->ring_size];
    for (size_t hop = 0; hop < job->options.hops; hop++) {
        if (!hw_hop_begin(job, draft, hop, hw_draw_rate(job, &self->expected, hop), arrays))
            return false;
        for (bool again = true; again;)
            if (!hw_hop_draw(worker, draft, hop, NULL, 0, draft->hops[hop].nodes) ||
                !hw_hop_end(job, draft, hop, &again))
                return false;
    }
    return hw_batch_finish(job, draft, arrays);
}

/* How many drafts fit beside one finished batch. */
static uint64_t drafts_that_fit(const attempt *self) {
    hw_batch_bytes bytes = hw_batch_bytes_of(self->job, &self->expected);
    double count = (self->room - bytes.finished - bytes.scratch) / bytes.draft;
    return (uint64_t)fmin(fmax(count, 1), 2 * MAX_GROUP);
}

static uint64_t group_size(const attempt *self) {
    double rows = 1, pages = 0;
    for (size_t hop = 0; hop < self->job->options.hops; hop++) {
        const hw_section *edges = self->job->hops[hop].edges;
        rows = fmax(rows, self->expected.nodes[hop]);
        pages = fmax(pages, edges ? (double)edges->pages : 0);
    }
    double enough = fmin(ceil(GROUP_ROWS_FOR_A_PAGE * (pages + 1) / rows), MAX_GROUP);
    return hw_min(hw_min(drafts_that_fit(self), (uint64_t)enough), self->at_once);
}

/* Each hop's mean size becomes what is expected of the next group. */
static bool make_group(attempt *self, uint64_t first, size_t count) {
    hw_neighbourhood_job *job = self->job;
    uint64_t fitting = hw_max(drafts_that_fit(self), count);
    for (size_t i = 0; i < count; i++)
        self->group[i] = draft_for(self, first + i);
    for (size_t hop = 0; hop < job->options.hops; hop++) {
        double rate = hw_draw_rate(job, &self->expected, hop), nodes = 0, edges = 0;
        if (hop + 1 == job->options.hops && !wait_for_room(self, first + count, fitting))
            return false;
        for (size_t i = 0; i < count; i++)
            if (!hw_hop_begin(job, self->group[i], hop, rate, &self->arrays[1]))
                return false;
        if (!hw_group_draw(self->drawer, self->group, count, hop))
            return false;
        for (size_t i = 0; i < count; i++) {
            nodes += (double)self->group[i]->hops[hop].nodes;
            edges += (double)atomic_load(&self->group[i]->hops[hop].edges);
        }
        self->expected.nodes[hop] = nodes / (double)count;
        self->expected.edges[hop] = edges / (double)count;
    }
    return true;
}

/* Takes and makes the next batch or group. False if there is none. */
static bool make_next(attempt *self, unsigned maker) {
    uint64_t count = self->graph ? 1 : group_size(self);
    pthread_mutex_lock(&self->lock);
    uint64_t first = self->taken;
    count = hw_min(count, self->job->batches - first);
    self->taken += count;
    pthread_mutex_unlock(&self->lock);
    if (count == 0 || !wait_for_room(self, first + count, self->ring_size))
        return false;
    bool made = self->graph ? make_in_memory(self, &self->workers[maker], first)
                            : make_group(self, first, count);
    pthread_mutex_lock(&self->lock);
    for (uint64_t i = first; i < first + count; i++)
        self->ring[i % self->ring_size].is_ready = made;
    self->stopped |= !made;
    pthread_cond_broadcast(&self->changed);
    pthread_mutex_unlock(&self->lock);
    return made;
}

static bool deliver_next(attempt *self) {
    hw_neighbourhood_job *job = self->job;
    uint64_t index = atomic_load(&job->delivered);
    ring_entry *entry = &self->ring[index % self->ring_size];
    hw_batch_arrays *arrays = &self->arrays[self->graph ? index % self->ring_size : 0];
    if (self->makers == 0 && index == self->taken)
        (void)make_next(self, 0);
    pthread_mutex_lock(&self->lock);
    while (!entry->is_ready && !self->stopped)
        pthread_cond_wait(&self->changed, &self->lock);
    bool goes_on = entry->is_ready;
    pthread_mutex_unlock(&self->lock);
    if (goes_on && !self->graph) {
        goes_on = hw_batch_finish(job, &entry->draft, arrays);
        hw_draft_release(job, &entry->draft);
    }
    goes_on = goes_on && hw_check(job->dataset->context) == HW_OK &&
              self->deliver(self->user, arrays) == HW_OK;
    if (job->is_frugal)
        hw_batch_arrays_release(job, arrays);
    pthread_mutex_lock(&self->lock);
    entry->is_ready = false;
    atomic_fetch_add(&job->delivered, goes_on);
    self->stopped |= !goes_on;
    pthread_cond_broadcast(&self->changed);
    pthread_mutex_unlock(&self->lock);
    (void)hw_job_goes_on(job);
    return goes_on;
}

static hw_status run_thread(void *shared, unsigned thread) {
    attempt *self = shared;
    if (thread == 0)
        while (atomic_load(&self->job->delivered) < self->job->batches && deliver_next(self))
            continue;
    else
        while (make_next(self, thread - 1))
            continue;
    return hw_check(self->job->dataset->context);
}

static hw_status plan_attempt(attempt *self) {
    hw_neighbourhood_job *job = self->job;
    hw_context *context = job->dataset->context;
    uint64_t left = job->batches - self->taken;
    bool is_alone = hw_memory_threads(context) == 1 || left == 1 || job->is_frugal;
    if (self->graph) {
        hw_batch_bytes bytes = hw_batch_bytes_of(job, &self->expected);
        double fitting = (double)hw_memory_left(context) /
                         (bytes.draft + bytes.finished + 2 * sizeof(hw_draw_worker));
        self->at_once = (uint64_t)fmax(1, fmin(fitting, (double)hw_min(self->at_once, left)));
        self->ring_size = self->array_count = self->at_once =
            is_alone ? 1 : hw_min(self->at_once, hw_memory_threads(context) + 1);
        self->makers = (unsigned)self->at_once - 1;
        self->workers = hw_alloc(context, hw_max(self->makers, 1), sizeof *self->workers);
        for (unsigned i = 0; self->workers && i < hw_max(self->makers, 1); i++) {
            self->workers[i].job = job;
            self->workers[i].rows.dataset = job->dataset;
            self->workers[i].rows.graph = self->graph;
        }
        return hw_check(context);
    }
    HW_TRY(hw_group_drawer_new(job, &self->drawer));
    self->room = (double)hw_memory_left(context);
    self->at_once = hw_min(hw_min(self->at_once, left), 4 * group_size(self));
    self->at_once = hw_min(self->at_once, MAX_GROUP);
    self->makers = !is_alone;
    self->ring_size = self->at_once * (1 + self->makers);
    self->array_count = 2;
    return HW_OK;
}

static hw_status run_attempt(attempt *self) {
    hw_context *context = self->job->dataset->context;
    size_t hops = self->job->options.hops;
    HW_TRY(plan_attempt(self));
    self->ring = hw_alloc(context, self->ring_size, sizeof *self->ring);
    self->hops = hw_alloc(context, self->ring_size * hops, sizeof *self->hops);
    self->group = hw_alloc(context, self->ring_size, sizeof(hw_draft *));
    self->arrays = hw_alloc(context, self->array_count, sizeof *self->arrays);
    if (!self->ring || !self->hops || !self->group || !self->arrays)
        return hw_failure(context);
    for (size_t i = 0; i < self->ring_size; i++)
        self->ring[i].draft.hops = self->hops + i * hops;
    self->room = (double)hw_memory_left(context);
    return hw_parallel(context, self->makers + 1, run_thread, self);
}

static void release_attempt(attempt *self) {
    hw_neighbourhood_job *job = self->job;
    hw_context *context = job->dataset->context;
    for (size_t i = 0; self->ring && i < self->ring_size && self->ring[i].draft.hops; i++)
        hw_draft_release(job, &self->ring[i].draft);
    for (size_t i = 0; self->arrays && i < self->array_count; i++)
        hw_batch_arrays_release(job, &self->arrays[i]);
    for (unsigned i = 0; self->workers && i < hw_max(self->makers, 1); i++) {
        hw_buffer_release(job, &self->workers[i].items);
        hw_buffer_release(job, &self->workers[i].ranks);
    }
    hw_group_drawer_free(self->drawer);
    hw_free(context, self->workers);
    hw_free(context, self->arrays);
    hw_free(context, self->group);
    hw_free(context, self->hops);
    hw_free(context, self->ring);
}

/* Makes attempts until the batches are delivered, or one at a time does not fit. */
static hw_status run_attempts(attempt first) {
    hw_neighbourhood_job *job = first.job;
    for (first.at_once = job->is_frugal ? 1 : MAX_GROUP;
         first.at_once > 0 && atomic_load(&job->delivered) < job->batches;) {
        attempt self = first;
        self.lock = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
        self.changed = (pthread_cond_t)PTHREAD_COND_INITIALIZER;
        self.taken = atomic_load(&job->delivered);
        atomic_store(&job->has_shortage, false);
        hw_status status = run_attempt(&self);
        first.at_once = (self.drawer ? group_size(&self) : self.at_once) / 2;
        release_attempt(&self);
        HW_TRY(status);
    }
    return HW_OK;
}

/* Opens the engine only where it might hold the graph beside a batch, since its other strategies
 * would load pages in vain. */
static hw_status open_engine(const attempt *first, hw_engine **engine) {
    hw_neighbourhood_job *job = first->job;
    hw_context *context = job->dataset->context;
    hw_workload *workload = &job->workload;
    hw_batch_bytes bytes = hw_batch_bytes_of(job, &first->expected);
    double batch = bytes.draft + bytes.finished + 2 * sizeof(hw_draw_worker), graph = 0;
    for (unsigned i = 0; i < workload->view_count; i++)
        for (unsigned slot = 0; slot < workload->views[i].count; slot++)
            if (workload->views[i].slots[slot])
                graph += (double)(workload->views[i].slots[slot]->pages * (HW_PAGE + 8) +
                                  workload->views[i].nodes * sizeof(uint64_t));
    if (context->strategy != HW_STRATEGY_RESIDENT &&
        (context->strategy != HW_STRATEGY_AUTO ||
         graph + batch + 2.0 * HW_MIB > (double)hw_memory_left(context)))
        return HW_OK;
    for (size_t hop = 0; hop < job->options.hops; hop++)
        workload->moves += (double)job->batches * (first->expected.nodes[hop] + 1);
    workload->walkers = (uint64_t)fmin(workload->moves, UINT32_MAX);
    workload->walkers = hw_min(workload->walkers, HW_ROWS_AT_ONCE);
    workload->workers = 1;
    workload->state_size = sizeof(uint64_t);
    return hw_engine_open(job->dataset, workload, engine);
}

hw_status hw_make_batches(hw_neighbourhood_job *job, hw_deliver_batch deliver, void *user) {
    attempt first = {
        .job = job, .deliver = deliver, .user = user, .expected = hw_expected_batch(job)};
    hw_engine *engine = NULL;
    HW_TRY(hw_check_first_hop(job));
    if (job->batches > 0)
        HW_TRY(open_engine(&first, &engine));
    first.graph = engine ? hw_engine_resident(engine) : NULL;
    hw_status status = first.graph ? run_attempts(first) : HW_OK;
    hw_engine_free(engine);
    HW_TRY(status);
    first.graph = NULL;
    HW_TRY(run_attempts(first));
    job->is_frugal = true;
    HW_TRY(run_attempts(first));
    uint64_t delivered = atomic_load(&job->delivered);
    return delivered < job->batches ? hw_fail_large_batch(job, number_of(job, delivered)) : HW_OK;
}
