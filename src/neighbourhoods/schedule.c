/* A maker is a thread that takes the next batches and fills their entries in a ring, which the
 * calling thread empties in order.
 *
 * In memory, each of several makers draws and finishes one batch at a time. From disk, one maker
 * draws drafts in rounds, and the calling thread finishes each. A round begins a group of new
 * drafts, and draws one hop of every draft under way (group.h). So one sweep serves the last hop of
 * one group and the early hops, which take little memory, of those after it.
 *
 * A shortage (job.h) ends an attempt. The next begins at the first batch not delivered, and holds
 * half as many at once; then leaves the graph on disk; and last of all is frugal, but only
 * for a while, in case that batch was a rare one. */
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
    uint64_t end;     /* of the batches to make, counted within the part */
    uint64_t at_once; /* the most makers in memory, or the largest group */
    unsigned makers;  /* 0 if the calling thread does their work */
    double room;      /* for the batches */
    hw_batch_size expected;
    uint64_t drawn; /* from disk, the batches before this have all their hops */
    uint64_t largest_group;
    double round_seconds; /* of the last round */

    size_t ring_size;
    ring_entry *ring;
    hw_drawn_hop *hops;
    hw_draft **round;
    /* In memory, one for each entry. From disk, the calling thread's and the maker's. */
    hw_batch_arrays *arrays;
    size_t array_count;
    hw_draw_worker *workers; /* in memory, one for each maker */

    pthread_mutex_t lock; /* guards `is_ready`, the job's `delivered` and these */
    pthread_cond_t changed;
    uint64_t taken;
    double delivery_seconds; /* of the last batch */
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

static hw_draft *draft_at(const attempt *self, uint64_t index) {
    return &self->ring[index % self->ring_size].draft;
}

/* Takes at most `count` more batches, up to `*end`, and sets up their drafts. */
static bool take_batches(attempt *self, uint64_t count, uint64_t *first, uint64_t *end) {
    pthread_mutex_lock(&self->lock);
    *first = self->taken;
    *end = self->taken += hw_min(count, self->end - *first);
    pthread_mutex_unlock(&self->lock);
    if (!wait_for_room(self, *end, self->ring_size))
        return false;
    for (uint64_t i = *first; i < *end; i++) {
        draft_at(self, i)->number = number_of(self->job, i);
        draft_at(self, i)->hop = 0;
    }
    return true;
}

/* Passes those batches to the calling thread if they are `made`, and otherwise stops the attempt.
 */
static bool hand_over(attempt *self, uint64_t first, uint64_t end, bool made) {
    pthread_mutex_lock(&self->lock);
    for (uint64_t i = first; i < end; i++)
        self->ring[i % self->ring_size].is_ready = made;
    self->stopped |= !made;
    pthread_cond_broadcast(&self->changed);
    pthread_mutex_unlock(&self->lock);
    return made;
}

static bool begin_hop(const attempt *self, hw_draft *draft, hw_batch_arrays *scratch) {
    return hw_hop_begin(self->job, draft, hw_draw_rate(self->job, &self->expected, draft->hop),
                        scratch);
}

static bool make_in_memory(attempt *self, hw_draw_worker *worker) {
    hw_neighbourhood_job *job = self->job;
    uint64_t index, end;
    if (!take_batches(self, 1, &index, &end) || index == end)
        return false;
    hw_draft *draft = draft_at(self, index);
    hw_batch_arrays *arrays = &self->arrays[index % self->ring_size];
    bool goes_on = true, again = false;
    while (goes_on && draft->hop < job->options.hops)
        goes_on = (again || begin_hop(self, draft, arrays)) &&
                  hw_hop_draw(worker, draft, NULL, 0, draft->hops[draft->hop].nodes) &&
                  hw_hop_end(job, draft, &again);
    return hand_over(self, index, end, goes_on && hw_batch_finish(job, draft, arrays));
}

/* The largest group that fits beside one finished batch. */
static uint64_t group_that_fits(const attempt *self) {
    hw_batch_bytes bytes = hw_batch_bytes_of(self->job, &self->expected);
    double overhead = (double)(self->job->options.hops * hw_group_draft_overhead(self->drawer));
    double count = (self->room - bytes.finished - bytes.scratch) / (bytes.staggered + overhead);
    return (uint64_t)fmin(fmax(count, 1), 2 * MAX_GROUP);
}

/* A group that takes all the room cannot be drawn until the one before is delivered. Where that
 * would take longer than a round, two groups of half the size are faster. */
static uint64_t group_size(attempt *self) {
    double rows = 1, pages = 0;
    for (size_t hop = 0; hop < self->job->options.hops; hop++) {
        const hw_section *edges = self->job->hops[hop].edges;
        rows = fmax(rows, self->expected.nodes[hop]);
        pages = fmax(pages, edges ? (double)edges->pages : 0);
    }
    uint64_t enough = (uint64_t)fmin(ceil(GROUP_ROWS_FOR_A_PAGE * (pages + 1) / rows), MAX_GROUP);
    uint64_t fitting = group_that_fits(self);
    pthread_mutex_lock(&self->lock);
    if (self->makers > 0 && self->delivery_seconds * (double)fitting > self->round_seconds)
        fitting = hw_max(fitting / 2, 1);
    pthread_mutex_unlock(&self->lock);
    return hw_min(hw_min(fitting, enough), self->at_once);
}

/* The mean size of each hop that the round drew is what is expected of the next. */
static void learn_sizes(attempt *self, size_t count) {
    hw_batch_size sums = {0};
    double drafts[HW_MAX_HOPS] = {0};
    for (size_t i = 0; i < count; i++) {
        size_t hop = self->round[i]->hop - 1;
        const hw_drawn_hop *drawn = &self->round[i]->hops[hop];
        self->expected.nodes[hop] = (sums.nodes[hop] += (double)drawn->nodes) / ++drafts[hop];
        self->expected.edges[hop] = (sums.edges[hop] += (double)drawn->edges) / drafts[hop];
    }
}

static bool make_round(attempt *self) {
    hw_neighbourhood_job *job = self->job;
    uint64_t first = self->drawn, last = first, begun, end;
    bool begins = !job->is_frugal || first == self->taken;
    if (!take_batches(self, begins ? group_size(self) : 0, &begun, &end) || first == end)
        return false;
    self->largest_group = hw_max(self->largest_group, end - begun);
    while (last < end && draft_at(self, last)->hop + 1 == job->options.hops)
        last++;
    bool goes_on = wait_for_room(self, last, hw_max(group_that_fits(self), last - first));
    double started = hw_now();
    for (uint64_t i = first; goes_on && i < end; i++) {
        self->round[i - first] = draft_at(self, i);
        goes_on = begin_hop(self, draft_at(self, i), &self->arrays[1]);
    }
    goes_on = goes_on && hw_group_draw(self->drawer, self->round, end - first);
    if (goes_on)
        learn_sizes(self, end - first);
    self->round_seconds = hw_now() - started;
    self->drawn = last;
    return hand_over(self, first, last, goes_on);
}

/* False if the attempt has stopped, or nothing is left to make. */
static bool make_next(attempt *self, unsigned maker) {
    return self->graph ? make_in_memory(self, &self->workers[maker]) : make_round(self);
}

static bool deliver_next(attempt *self) {
    hw_neighbourhood_job *job = self->job;
    uint64_t index = atomic_load(&job->delivered);
    ring_entry *entry = &self->ring[index % self->ring_size];
    hw_batch_arrays *arrays = &self->arrays[self->graph ? index % self->ring_size : 0];
    while (self->makers == 0 && !entry->is_ready && make_next(self, 0))
        continue;
    pthread_mutex_lock(&self->lock);
    while (!entry->is_ready && !self->stopped)
        pthread_cond_wait(&self->changed, &self->lock);
    bool goes_on = entry->is_ready;
    pthread_mutex_unlock(&self->lock);
    double started = hw_now();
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
    self->delivery_seconds = hw_now() - started;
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
        while (atomic_load(&self->job->delivered) < self->end && deliver_next(self))
            continue;
    else
        while (make_next(self, thread - 1))
            continue;
    return hw_check(self->job->dataset->context);
}

static hw_status plan_attempt(attempt *self) {
    hw_neighbourhood_job *job = self->job;
    hw_context *context = job->dataset->context;
    uint64_t left = self->end - self->taken;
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
    self->makers = !is_alone;
    /* The ring leaves room for groups to grow, in case the batches are smaller than expected. */
    size_t groups = job->options.hops + self->makers;
    size_t entry_bytes = sizeof(ring_entry) + job->options.hops * sizeof(hw_drawn_hop);
    uint64_t affordable = hw_memory_left(context) / 16 / groups / entry_bytes + 1;
    self->at_once = hw_min(hw_min(self->at_once, affordable), 4 * group_size(self));
    self->ring_size = hw_min(self->at_once * groups, left);
    self->array_count = 2;
    return HW_OK;
}

static hw_status run_attempt(attempt *self) {
    hw_context *context = self->job->dataset->context;
    size_t hops = self->job->options.hops;
    HW_TRY(plan_attempt(self));
    self->ring = hw_alloc(context, self->ring_size, sizeof *self->ring);
    self->hops = hw_alloc(context, self->ring_size * hops, sizeof *self->hops);
    self->round = hw_alloc(context, self->ring_size, sizeof(hw_draft *));
    self->arrays = hw_alloc(context, self->array_count, sizeof *self->arrays);
    if (!self->ring || !self->hops || !self->round || !self->arrays)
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
    hw_free_spares(job);
    hw_group_drawer_free(self->drawer);
    hw_free(context, self->workers);
    hw_free(context, self->arrays);
    hw_free(context, self->round);
    hw_free(context, self->hops);
    hw_free(context, self->ring);
}

/* Makes attempts until the batches are delivered, or one at a time does not fit. */
static hw_status run_attempts(attempt first) {
    hw_neighbourhood_job *job = first.job;
    for (first.at_once = job->is_frugal ? 1 : MAX_GROUP;
         first.at_once > 0 && atomic_load(&job->delivered) < first.end;) {
        attempt self = first;
        self.lock = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
        self.changed = (pthread_cond_t)PTHREAD_COND_INITIALIZER;
        self.taken = self.drawn = atomic_load(&job->delivered);
        atomic_store(&job->has_shortage, false);
        hw_status status = run_attempt(&self);
        first.at_once = (self.drawer ? self.largest_group : self.at_once) / 2;
        first.expected = self.expected;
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
    workload->moves = 0;
    for (size_t hop = 0; hop < job->options.hops; hop++)
        workload->moves += (double)(first->end - atomic_load(&job->delivered)) *
                           (first->expected.nodes[hop] + first->expected.edges[hop]);
    workload->walkers = HW_ROWS_AT_ONCE;
    workload->workers = 1;
    workload->state_size = sizeof(uint64_t);
    return hw_engine_open(job->dataset, workload, engine);
}

static hw_status run_in_memory(attempt first) {
    hw_engine *engine = NULL;
    HW_TRY(open_engine(&first, &engine));
    first.graph = engine ? hw_engine_resident(engine) : NULL;
    hw_status status = first.graph ? run_attempts(first) : HW_OK;
    hw_engine_free(engine);
    return status;
}

hw_status hw_make_batches(hw_neighbourhood_job *job, hw_deliver_batch deliver, void *user) {
    attempt first = {
        .job = job, .deliver = deliver, .user = user, .expected = hw_expected_batch(job)};
    HW_TRY(hw_check_first_hop(job));
    /* A streak of frugal batches is twice as long as the last, unless more came between them. */
    for (uint64_t streak = 0; first.end < job->batches;) {
        uint64_t begin = first.end;
        first.end = job->batches;
        job->is_frugal = false;
        HW_TRY(run_in_memory(first));
        HW_TRY(run_attempts(first));
        uint64_t next = atomic_load(&job->delivered);
        streak = next - begin >= streak ? 1 : 2 * streak;
        first.end = hw_min(next + streak, job->batches);
        job->is_frugal = true;
        HW_TRY(run_attempts(first));
        if (atomic_load(&job->delivered) < first.end)
            return hw_fail_large_batch(job, number_of(job, atomic_load(&job->delivered)));
    }
    return HW_OK;
}
