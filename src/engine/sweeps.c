/* The strategy for many walkers on data that does not fit. Loaders go round the streamed chunks
 * that walkers wait for, and pass them through a ring of windows; each worker visits every window.
 */
#include "base/memory.h"
#include "base/threads.h"
#include "engine/buckets.h"
#include "store/reader.h"

#include <math.h>

#define LOOKUP_SECONDS 25e-9
#define HANDOVER_SECONDS 50e-6

enum { MAX_LOADERS = 16, SPARE_WINDOWS = 2, MIN_CHUNK_PAGES = 16, GOOD_CHUNK_PAGES = 512 };

typedef struct berth {
    hw_window window;
    uint32_t chunk;
    bool loaded;
    unsigned visits_due; /* 0 when the berth is free */
} berth;

typedef struct sweeps {
    hw_chunks chunks;
    hw_buckets *workers;
    unsigned worker_count, loader_count, berth_count;
    hw_shards *shards[MAX_LOADERS];
    hw_window ring_room; /* in one piece, so that it can lie on huge pages */
    const hw_job *job;

    pthread_mutex_t lock; /* guards all below */
    pthread_cond_t loaded, visited;
    berth ring[MAX_LOADERS + SPARE_WINDOWS];
    uint64_t turns;
    uint32_t cursor;
    unsigned walking; /* workers that still have walkers */
    bool failed;
} sweeps;

static unsigned loaders_for(const hw_plan *plan, unsigned workers) {
    bool decodes = plan->dataset->codec != HW_CODEC_PACKED;
    return (unsigned)hw_min(MAX_LOADERS, hw_max(3, decodes ? workers + 1 : workers / 2));
}

static uint64_t fixed_memory(const hw_plan *plan, unsigned workers, size_t chunk_pages) {
    unsigned loaders = loaders_for(plan, workers);
    size_t loader = plan->dataset->codec == HW_CODEC_PACKED ? 16 * HW_KIB : HW_SHARDS_MEMORY;
    return sizeof(sweeps) + HW_READER_MIN_MEMORY + loaders * loader +
           hw_chunk_count(plan, chunk_pages) * HW_CHUNK_MEMORY +
           (loaders + SPARE_WINDOWS) * (chunk_pages + 2) * HW_WINDOW_PAGE_MEMORY;
}

static uint64_t batch_memory(const hw_plan *plan, const hw_sizing *sizing, uint64_t batch) {
    uint64_t chunks = hw_chunk_count(plan, sizing->chunk_pages);
    return sizing->workers *
               hw_buckets_memory(&plan->workload, chunks, batch / sizing->workers + 1) +
           batch * plan->workload.walker_memory;
}

/* Going round, a walker's next chunk lies half a sweep ahead on average. */
static double forecast(const hw_plan *plan, const hw_sizing *sizing) {
    double pages = (double)plan->pages + 1, streamed = (double)(plan->pages - sizing->pages);
    double page = HW_SEQUENTIAL_PAGE_SECONDS + hw_decode_seconds(plan, sizing->workers);
    double waits = plan->lookups * streamed / pages;
    double chunks = ceil(streamed / (double)sizing->chunk_pages), batch = (double)sizing->batch;
    double loads = waits / (1 + 2 * batch / fmax(chunks, 1)) * (chunks > 0) + chunks;
    double reading = loads * ((double)sizing->chunk_pages * page + HANDOVER_SECONDS / batch);
    double lookup = fmax(LOOKUP_SECONDS / sizing->workers, 3 * HW_MEMORY_LATENCY_SECONDS / batch);
    return (double)sizing->pages * page + 1.2 * reading + plan->lookups * lookup;
}

/* Memory goes either to more walkers a sweep or to more chunks that stay: try several splits. */
static hw_sizing size_chunks(const hw_plan *plan, size_t memory, hw_sizing best) {
    uint64_t fixed = fixed_memory(plan, best.workers, best.chunk_pages);
    best.least = fixed + batch_memory(plan, &best, 1);
    hw_sizing trial = best;
    for (uint64_t batches = 1; batches <= 2 * plan->workload.walkers; batches += batches / 8 + 1) {
        trial.batch = (plan->workload.walkers + batches - 1) / batches;
        double rough = (double)trial.batch * (double)plan->workload.walker_memory;
        uint64_t used = fixed + batch_memory(plan, &trial, trial.batch);
        if (rough > (double)memory || used > memory)
            continue;
        trial.pages = hw_min((memory - used) / HW_WINDOW_PAGE_MEMORY, plan->pages);
        trial.seconds = forecast(plan, &trial);
        best = trial.seconds < best.seconds ? trial : best;
    }
    return best;
}

static hw_sizing size_sweeps(const hw_plan *plan, size_t memory) {
    hw_sizing sizing = {.seconds = INFINITY, .workers = plan->workload.workers};
    sizing.workers = (unsigned)hw_min(sizing.workers, memory / (4 * HW_MIB) + 2);
    sizing.chunk_pages = MIN_CHUNK_PAGES;
    for (;; sizing.chunk_pages *= 2) {
        uint64_t chunks = hw_chunk_count(plan, sizing.chunk_pages);
        bool small = sizing.chunk_pages < GOOD_CHUNK_PAGES || chunks > 2048;
        bool can_grow = fixed_memory(plan, sizing.workers, 2 * sizing.chunk_pages) <= memory / 3;
        if (chunks < 1U << HW_CHUNK_BITS && !(small && can_grow))
            return size_chunks(plan, memory, sizing);
    }
}

static hw_status open_sweeps(hw_plan *plan, const hw_sizing *sizing, void **self) {
    hw_context *context = plan->dataset->context;
    sweeps *held = *self = hw_alloc(context, 1, sizeof *held);
    if (!held)
        return hw_failure(context);
    held->lock = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
    held->loaded = held->visited = (pthread_cond_t)PTHREAD_COND_INITIALIZER;
    HW_TRY(hw_chunks_init(&held->chunks, plan, sizing->chunk_pages, sizing->pages));
    held->workers = hw_alloc(context, sizing->workers, sizeof *held->workers);
    while (held->workers && held->worker_count < sizing->workers)
        HW_TRY(hw_buckets_init(&held->workers[held->worker_count++], &held->chunks,
                               sizing->batch / sizing->workers + 1));
    unsigned loaders =
        held->chunks.kept < held->chunks.count ? loaders_for(plan, sizing->workers) : 0;
    while (held->loader_count < loaders)
        HW_TRY(hw_shards_new(plan->dataset, HW_SEQUENTIAL, &held->shards[held->loader_count++]));
    if (loaders == 0)
        return hw_check(context);
    held->berth_count = loaders + SPARE_WINDOWS;
    HW_TRY(hw_window_init(context, &held->ring_room, held->berth_count * sizing->chunk_pages));
    for (unsigned i = 0; i < held->berth_count; i++)
        held->ring[i].window = hw_window_after(held->ring_room, i * sizing->chunk_pages);
    return HW_OK;
}

static void free_sweeps(void *self) {
    sweeps *held = self;
    hw_context *context = held->chunks.plan->dataset->context;
    hw_window_release(context, &held->ring_room);
    for (unsigned i = 0; i < held->loader_count; i++)
        hw_shards_free(held->shards[i]);
    for (unsigned i = 0; i < held->worker_count; i++)
        hw_buckets_release(&held->workers[i], context);
    hw_chunks_release(&held->chunks);
    hw_free(context, held->workers);
    hw_free(context, held);
}

static bool is_wanted(const sweeps *held, uint32_t chunk) {
    bool wanted = false;
    for (unsigned i = 0; i < held->worker_count && !wanted; i++)
        wanted = hw_bucket_block(hw_bucket_of(&held->workers[i], chunk)) != 0;
    for (unsigned i = 0; i < held->berth_count && wanted; i++)
        wanted = held->ring[i].visits_due == 0 || held->ring[i].chunk != chunk;
    return wanted;
}

/* The next berth, given to the next chunk that is wanted; NULL if there is not both. */
static berth *claim(sweeps *held) {
    berth *next = &held->ring[held->turns % held->berth_count];
    uint32_t streamed = held->chunks.count - held->chunks.kept;
    for (uint32_t tries = 0; next->visits_due == 0 && tries < streamed; tries++) {
        uint32_t chunk = held->chunks.kept + held->cursor;
        held->cursor = (held->cursor + 1) % streamed;
        if (is_wanted(held, chunk)) {
            *next = (berth){next->window, chunk, false, held->worker_count};
            held->turns++;
            return next;
        }
    }
    return NULL;
}

static bool is_over(const sweeps *held) {
    return held->walking == 0 || held->failed;
}

/* This and walk() hold the lock except while they work. */
static hw_status load(sweeps *held, hw_shards *shards) {
    while (!is_over(held)) {
        berth *claimed = claim(held);
        if (!claimed) {
            pthread_cond_wait(&held->visited, &held->lock);
            continue;
        }
        pthread_mutex_unlock(&held->lock);
        hw_status status = hw_check(held->chunks.plan->dataset->context);
        if (status == HW_OK)
            status = hw_chunk_load(&held->chunks.list[claimed->chunk], shards, &claimed->window);
        pthread_mutex_lock(&held->lock);
        HW_TRY(status);
        claimed->loaded = true;
        pthread_cond_broadcast(&held->loaded);
    }
    return HW_OK;
}

static hw_status walk(sweeps *held, unsigned worker) {
    hw_buckets *buckets = &held->workers[worker];
    uint64_t count = held->job->count;
    pthread_mutex_unlock(&held->lock);
    buckets->runner = hw_pending_worker_for(held->chunks.plan, held->job, worker);
    hw_status status = hw_buckets_start(buckets, count * worker / held->worker_count,
                                        count * (worker + 1) / held->worker_count);
    pthread_mutex_lock(&held->lock);
    held->walking -= buckets->live == 0;
    pthread_cond_broadcast(&held->visited);
    for (uint64_t turn = 0; status == HW_OK && held->berth_count > 0 && !is_over(held);) {
        berth *next = &held->ring[turn % held->berth_count];
        if (turn == held->turns || !next->loaded) {
            pthread_cond_wait(&held->loaded, &held->lock);
            continue;
        }
        bool was_walking = buckets->live > 0;
        pthread_mutex_unlock(&held->lock);
        status = hw_buckets_visit(buckets, next->chunk, next->window);
        pthread_mutex_lock(&held->lock);
        held->walking -= was_walking && buckets->live == 0;
        turn++;
        if (--next->visits_due == 0)
            pthread_cond_broadcast(&held->visited);
    }
    return status;
}

static hw_status run_thread(void *self, unsigned thread) {
    sweeps *held = self;
    bool walks = thread < held->worker_count;
    pthread_mutex_lock(&held->lock);
    hw_status status =
        walks ? walk(held, thread) : load(held, held->shards[thread - held->worker_count]);
    held->failed |= status != HW_OK;
    pthread_cond_broadcast(&held->loaded);
    pthread_cond_broadcast(&held->visited);
    pthread_mutex_unlock(&held->lock);
    if (walks)
        hw_pending_worker_report(&held->workers[thread].runner);
    return status;
}

static hw_status run_sweeps(void *self, const hw_job *job) {
    sweeps *held = self;
    held->job = job;
    held->turns = 0;
    held->walking = held->worker_count;
    for (unsigned i = 0; i < held->berth_count; i++)
        held->ring[i].visits_due = 0;
    return hw_parallel(held->chunks.plan->dataset->context, held->worker_count + held->loader_count,
                       run_thread, held);
}

const hw_strategy_methods hw_sweeps_strategy = {"sweeps", size_sweeps, open_sweeps, run_sweeps,
                                                free_sweeps};
