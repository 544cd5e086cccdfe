/* The strategy of sweeps, for many walkers on data that does not fit in memory. It reads the data
 * in order and brings it to the walkers, so that one large read serves many of them.
 *
 * The sections are cut into chunks (chunks.h), and each worker keeps its walkers in a bucket for
 * each chunk (buckets.h). Loader threads cycle through the streamed chunks, skip those that no
 * walker waits for, and read the others into a ring of buffers. Every worker visits every entry of
 * the ring in order, and advances its walkers that wait for that chunk. The entry is free again
 * after the last visit. One cycle through the chunks is a sweep. */
#include "base/memory.h"
#include "base/threads.h"
#include "engine/buckets.h"
#include "store/reader.h"

#include <math.h>

#define LOOKUP_SECONDS 25e-9
#define HANDOVER_SECONDS 50e-6

enum { MAX_LOADERS = 16, SPARE_BUFFERS = 2, MIN_CHUNK_PAGES = 16, GOOD_CHUNK_PAGES = 512 };

/* Keeping at most this fraction of the pages saves next to no reads. */
enum { FEW_KEPT_DIVISOR = 32 };

typedef struct ring_entry {
    hw_chunk_buffer buffer;
    uint32_t chunk;
    bool loaded;
    unsigned visits_due; /* workers that have yet to visit; 0 when the entry is free */
} ring_entry;

typedef struct sweeps {
    hw_chunks chunks;
    hw_buckets *workers;
    unsigned worker_count, loader_count, ring_size;
    hw_shards *shards[MAX_LOADERS];
    hw_chunk_buffer ring_buffer; /* in one piece, so that it can lie on huge pages */
    const hw_walker_batch *batch;

    pthread_mutex_t lock; /* guards all below */
    pthread_cond_t loaded, visited;
    ring_entry ring[MAX_LOADERS + SPARE_BUFFERS];
    uint64_t claims;  /* chunks given to the ring so far */
    uint32_t cursor;  /* the next streamed chunk to consider */
    unsigned walking; /* workers that still have walkers */
    bool failed;
} sweeps;

static unsigned loaders_for(const hw_plan *plan, unsigned workers) {
    bool decodes = plan->dataset->codec != HW_CODEC_PACKED;
    return (unsigned)hw_min(MAX_LOADERS, hw_max(3, decodes ? workers + 1 : workers / 2));
}

/* The memory that depends neither on the walkers held nor on the chunks kept. */
static uint64_t fixed_memory(const hw_plan *plan, unsigned workers, size_t chunk_pages) {
    unsigned loaders = loaders_for(plan, workers);
    size_t loader = plan->dataset->codec == HW_CODEC_PACKED ? 16 * HW_KIB : HW_SHARDS_MEMORY;
    return sizeof(sweeps) + HW_READER_MIN_MEMORY + loaders * loader +
           hw_chunk_count(plan, chunk_pages) * HW_CHUNK_MEMORY +
           (loaders + SPARE_BUFFERS) * (chunk_pages + 2) * HW_BUFFERED_PAGE_MEMORY;
}

static uint64_t walkers_memory(const hw_plan *plan, const hw_sizing *sizing, uint64_t held) {
    uint64_t chunks = hw_chunk_count(plan, sizing->chunk_pages);
    return sizing->workers *
               hw_buckets_memory(&plan->workload, chunks, held / sizing->workers + 1) +
           held * plan->workload.walker_memory;
}

/* A walker's next chunk lies half a sweep ahead on average, so a sweep serves it about twice. */
static double forecast(const hw_plan *plan, const hw_sizing *sizing) {
    double pages = (double)plan->pages + 1, streamed = (double)(plan->pages - sizing->pages);
    double page = sizing->page_seconds;
    double waits = plan->lookups * streamed / pages;
    double chunks = ceil(streamed / (double)sizing->chunk_pages), held = (double)sizing->held;
    double loads = waits / (1 + 2 * held / fmax(chunks, 1)) * (chunks > 0) + chunks;
    double reading = loads * ((double)sizing->chunk_pages * page + HANDOVER_SECONDS / held);
    double lookup = fmax(LOOKUP_SECONDS / sizing->workers, 3 * HW_MEMORY_LATENCY_SECONDS / held);
    return (double)sizing->pages * page + 1.2 * reading + plan->lookups * lookup;
}

/* Where the walkers do not all fit and little of the data is kept, the memory of the kept chunks
 * does more by holding walkers. */
static hw_sizing hold_more_walkers(const hw_plan *plan, hw_sizing sizing) {
    if (sizing.held == 0 || sizing.held == sizing.batch ||
        sizing.pages > plan->pages / FEW_KEPT_DIVISOR)
        return sizing;
    uint64_t spare =
        sizing.pages * HW_BUFFERED_PAGE_MEMORY + walkers_memory(plan, &sizing, sizing.held);
    uint64_t more = sizing.pages * HW_PAGE / hw_pending_size(&plan->workload);
    while (walkers_memory(plan, &sizing, sizing.held + more) > spare)
        more -= more / 16 + 1;
    sizing.held = hw_min(sizing.held + more, sizing.batch);
    sizing.pages = 0;
    return sizing;
}

/* Memory can hold either more walkers or more kept chunks. Tries several splits, for the workers
 * and chunk size in `best`, and returns the fastest. */
static hw_sizing split_memory(const hw_plan *plan, size_t memory, hw_sizing best) {
    uint64_t fixed = fixed_memory(plan, best.workers, best.chunk_pages);
    best.min_memory = fixed + walkers_memory(plan, &best, 1);
    hw_sizing trial = best;
    for (uint64_t shares = 1; shares <= 2 * plan->workload.walkers; shares += shares / 8 + 1) {
        trial.held = (plan->workload.walkers + shares - 1) / shares;
        double rough = (double)trial.held * (double)plan->workload.walker_memory;
        uint64_t used = fixed + walkers_memory(plan, &trial, trial.held);
        if (rough > (double)memory || used > memory)
            continue;
        /* Unless the caller keeps something for each, a batch may be more than is held at once. */
        trial.batch = plan->workload.walker_memory ? trial.held : plan->workload.walkers;
        trial.pages = hw_min((memory - used) / HW_BUFFERED_PAGE_MEMORY, plan->pages);
        trial.seconds = forecast(plan, &trial);
        best = trial.seconds < best.seconds ? trial : best;
    }
    return hold_more_walkers(plan, best);
}

/* Doubles the chunk size while chunks are small or many and the fixed memory stays within a third
 * of the whole, and in any case until a chunk's number fits in a request. */
static hw_sizing size_sweeps(const hw_plan *plan, size_t memory) {
    hw_sizing sizing = {.seconds = INFINITY, .workers = plan->workload.workers};
    sizing.workers = (unsigned)hw_min(sizing.workers, memory / (4 * HW_MIB) + 2);
    sizing.page_seconds = HW_SEQUENTIAL_PAGE_SECONDS + hw_decode_seconds(plan, sizing.workers);
    sizing.chunk_pages = MIN_CHUNK_PAGES;
    for (;; sizing.chunk_pages *= 2) {
        uint64_t chunks = hw_chunk_count(plan, sizing.chunk_pages);
        bool small = sizing.chunk_pages < GOOD_CHUNK_PAGES || chunks > 2048;
        bool can_grow = fixed_memory(plan, sizing.workers, 2 * sizing.chunk_pages) <= memory / 3;
        if (chunks < 1U << HW_CHUNK_BITS && !(small && can_grow))
            return split_memory(plan, memory, sizing);
    }
}

static hw_status open_sweeps(hw_plan *plan, const hw_sizing *sizing, void *opaque) {
    hw_context *context = plan->dataset->context;
    sweeps *self = opaque;
    self->lock = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
    self->loaded = self->visited = (pthread_cond_t)PTHREAD_COND_INITIALIZER;
    HW_TRY(hw_chunks_init(&self->chunks, plan, sizing->chunk_pages, sizing->pages));
    assert(self->chunks.count < 1U << HW_CHUNK_BITS);
    self->workers = hw_alloc(context, sizing->workers, sizeof *self->workers);
    while (self->workers && self->worker_count < sizing->workers)
        HW_TRY(hw_buckets_init(&self->workers[self->worker_count++], &self->chunks,
                               sizing->held / sizing->workers + 1));
    unsigned loaders =
        self->chunks.kept < self->chunks.count ? loaders_for(plan, sizing->workers) : 0;
    while (self->loader_count < loaders)
        HW_TRY(hw_shards_new(plan->dataset, HW_SEQUENTIAL, &self->shards[self->loader_count++]));
    if (loaders == 0)
        return hw_check(context);
    self->ring_size = loaders + SPARE_BUFFERS;
    HW_TRY(
        hw_chunk_buffer_init(context, &self->ring_buffer, self->ring_size * sizing->chunk_pages));
    for (unsigned i = 0; i < self->ring_size; i++)
        self->ring[i].buffer = hw_chunk_buffer_after(self->ring_buffer, i * sizing->chunk_pages);
    return HW_OK;
}

static void free_sweeps(void *opaque) {
    sweeps *self = opaque;
    hw_context *context = self->chunks.plan->dataset->context;
    hw_chunk_buffer_release(context, &self->ring_buffer);
    for (unsigned i = 0; i < self->loader_count; i++)
        hw_shards_free(self->shards[i]);
    for (unsigned i = 0; i < self->worker_count; i++)
        hw_buckets_release(&self->workers[i], context);
    hw_chunks_release(&self->chunks);
    hw_free(context, self->workers);
}

/* Whether some walker waits for the chunk, and it is not in the ring already. */
static bool is_wanted(const sweeps *self, uint32_t chunk) {
    bool wanted = false;
    for (unsigned i = 0; i < self->worker_count && !wanted; i++)
        wanted = hw_bucket_bundle(hw_bucket_of(&self->workers[i], chunk)) != 0;
    for (unsigned i = 0; i < self->ring_size && wanted; i++)
        wanted = self->ring[i].visits_due == 0 || self->ring[i].chunk != chunk;
    return wanted;
}

/* Gives the next entry of the ring to the next chunk that is wanted. NULL if that entry is in use,
 * or no chunk is wanted. */
static ring_entry *claim(sweeps *self) {
    ring_entry *next = &self->ring[self->claims % self->ring_size];
    uint32_t streamed = self->chunks.count - self->chunks.kept;
    for (uint32_t tries = 0; next->visits_due == 0 && tries < streamed; tries++) {
        uint32_t chunk = self->chunks.kept + self->cursor;
        self->cursor = (self->cursor + 1) % streamed;
        if (is_wanted(self, chunk)) {
            *next = (ring_entry){next->buffer, chunk, false, self->worker_count};
            self->claims++;
            return next;
        }
    }
    return NULL;
}

static bool is_finished(const sweeps *self) {
    return self->walking == 0 || self->failed;
}

/* This and run_worker are called with the lock held, and release it only to work or wait. */
static hw_status run_loader(sweeps *self, hw_shards *shards) {
    while (!is_finished(self)) {
        ring_entry *claimed = claim(self);
        if (!claimed) {
            pthread_cond_wait(&self->visited, &self->lock);
            continue;
        }
        pthread_mutex_unlock(&self->lock);
        hw_status status = hw_check(self->chunks.plan->dataset->context);
        if (status == HW_OK)
            status = hw_chunk_load(&self->chunks.list[claimed->chunk], shards, &claimed->buffer);
        pthread_mutex_lock(&self->lock);
        HW_TRY(status);
        atomic_fetch_add(&self->chunks.plan->pages_read, self->chunks.list[claimed->chunk].pages);
        claimed->loaded = true;
        pthread_cond_broadcast(&self->loaded);
    }
    return HW_OK;
}

static hw_status run_worker(sweeps *self, unsigned worker) {
    hw_buckets *buckets = &self->workers[worker];
    uint64_t count = self->batch->count;
    pthread_mutex_unlock(&self->lock);
    buckets->worker = hw_pending_worker_of(self->chunks.plan, self->batch, worker);
    hw_status status = hw_buckets_start(buckets, count * worker / self->worker_count,
                                        count * (worker + 1) / self->worker_count);
    pthread_mutex_lock(&self->lock);
    self->walking -= buckets->live == 0;
    pthread_cond_broadcast(&self->visited);
    for (uint64_t visits = 0; status == HW_OK && self->ring_size > 0 && !is_finished(self);) {
        ring_entry *next = &self->ring[visits % self->ring_size];
        if (visits == self->claims || !next->loaded) {
            pthread_cond_wait(&self->loaded, &self->lock);
            continue;
        }
        assert(next->visits_due > 0);
        bool was_walking = buckets->live > 0;
        pthread_mutex_unlock(&self->lock);
        status = hw_buckets_visit(buckets, next->chunk, next->buffer);
        pthread_mutex_lock(&self->lock);
        self->walking -= was_walking && buckets->live == 0;
        visits++;
        if (--next->visits_due == 0)
            pthread_cond_broadcast(&self->visited);
    }
    return status;
}

static hw_status run_thread(void *opaque, unsigned thread) {
    sweeps *self = opaque;
    bool walks = thread < self->worker_count;
    pthread_mutex_lock(&self->lock);
    hw_status status = walks ? run_worker(self, thread)
                             : run_loader(self, self->shards[thread - self->worker_count]);
    self->failed |= status != HW_OK;
    pthread_cond_broadcast(&self->loaded);
    pthread_cond_broadcast(&self->visited);
    pthread_mutex_unlock(&self->lock);
    if (walks)
        hw_pending_worker_report(&self->workers[thread].worker);
    return status;
}

static hw_status run_sweeps(void *opaque, const hw_walker_batch *batch) {
    sweeps *self = opaque;
    self->batch = batch;
    self->claims = 0;
    self->walking = self->worker_count;
    for (unsigned i = 0; i < self->ring_size; i++)
        self->ring[i].visits_due = 0;
    return hw_parallel(self->chunks.plan->dataset->context, self->worker_count + self->loader_count,
                       run_thread, self);
}

const hw_strategy_methods hw_sweeps_strategy = {"sweeps",    sizeof(sweeps), size_sweeps,
                                                open_sweeps, run_sweeps,     free_sweeps};
