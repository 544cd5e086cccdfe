/* Works off a batch of samples in two rounds of reads. The first fetches each sample's held
 * neighbours, and the second searches the rows of the probed ones. Each round goes in the order of
 * the rows, so that it reads a page once however many samples need it. */
#include "stats/sampled_clustering.h"

#include "base/memory.h"
#include "base/threads.h"
#include "stats/overlap_count.h"
#include "stats/sorted.h"
#include "store/overlapped_reader.h"
#include "store/read_queue.h"

#include <pthread.h>

#define MAX_BATCH ((size_t)1 << 18)
/* Sorted reads need no larger cache, unless it can keep the whole target for the next batch. */
#define ENOUGH_FRAMES 2048
/* A batch has room for this many held neighbours a sample, on average. */
#define MEAN_HELD 32
#define PREFETCH_DISTANCE 8
/* Keeps the neighbours' draws apart from the chains' own random numbers. */
#define NEIGHBOUR_STREAMS UINT64_C(0x636c757374657273)

typedef struct waiting_sample {
    hw_clustering_sums *sums;
    uint64_t node, degree;
    double share;
    uint32_t first;  /* where its held neighbours begin in the batch's `held` */
    uint8_t held;    /* how many it has */
    uint8_t offset;  /* below `held`; decides which of them are probed */
    uint16_t closed; /* the pairs of a probed and a held neighbour that are edges */
} waiting_sample;

/* A row to read: a sample's own, or that of its held neighbour number `neighbour`. */
typedef struct row_request {
    uint32_t sample : 24, neighbour : 8;
} row_request;

#define SAMPLE_MEMORY                                                                              \
    (sizeof(waiting_sample) + MEAN_HELD * sizeof(uint64_t) +                                       \
     HW_PROBED_NEIGHBOURS * sizeof(row_request) + sizeof(uint32_t))

typedef struct sample_batch {
    _Alignas(64) const hw_section *section;
    hw_overlapped_reader *reader;
    waiting_sample *samples;
    size_t count, capacity;
    uint64_t *held; /* positions in the samples' rows, which the first round turns into nodes */
    size_t held_count;
    row_request *requests;
    uint32_t *buckets; /* for sorting the requests; one more than the samples */
    /* The state of the task in each of the reader's slots. */
    size_t fetched[HW_MAX_READS];
    hw_overlap_count searches[HW_MAX_READS];
} sample_batch;

struct hw_sampled_clustering {
    hw_context *context;
    pthread_mutex_t sums_lock;
    unsigned workers;
    sample_batch batches[];
};

static hw_status open_batch(sample_batch *batch, hw_dataset *dataset, size_t memory,
                            double samples) {
    hw_context *context = dataset->context;
    batch->section = hw_dataset_adjacency(dataset, HW_ADJACENCY_TARGET);
    uint64_t whole = hw_max(hw_section_total_pages(batch->section), ENOUGH_FRAMES);
    uint64_t frames = hw_min(hw_overlapped_reader_frames(dataset, memory / 4), ENOUGH_FRAMES);
    frames = hw_max(frames, HW_CACHE_MIN_FRAMES);
    if (samples > (double)MAX_BATCH && hw_overlapped_reader_memory(dataset, whole) <= memory / 2)
        frames = whole;
    size_t room = (memory - hw_overlapped_reader_memory(dataset, frames)) / SAMPLE_MEMORY;
    /* Twice the samples expected, because all may be hubs, and workers get unequal shares. */
    batch->capacity = hw_min(room, (size_t)fmin(2 * samples + HW_HELD_NEIGHBOURS, MAX_BATCH));
    batch->samples = hw_alloc(context, batch->capacity, sizeof *batch->samples);
    batch->held = hw_alloc(context, batch->capacity * MEAN_HELD, sizeof *batch->held);
    batch->requests =
        hw_alloc(context, batch->capacity * HW_PROBED_NEIGHBOURS, sizeof *batch->requests);
    batch->buckets = hw_alloc(context, batch->capacity + 1, sizeof *batch->buckets);
    HW_TRY(hw_check(context));
    return hw_overlapped_reader_new(dataset, frames, &batch->reader);
}

hw_status hw_sampled_clustering_new(hw_dataset *dataset, unsigned workers, size_t memory,
                                    double samples, hw_sampled_clustering **out) {
    hw_sampled_clustering *self = *out =
        hw_alloc(dataset->context, 1, sizeof *self + workers * sizeof *self->batches);
    if (!self)
        return HW_ERROR_MEMORY;
    self->context = dataset->context;
    self->sums_lock = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
    self->workers = workers;
    memory = hw_max(memory, HW_CLUSTERING_MIN_MEMORY) - sizeof *self->batches;
    for (unsigned i = 0; i < workers; i++)
        HW_TRY(open_batch(&self->batches[i], dataset, memory, samples / workers));
    return HW_OK;
}

void hw_sampled_clustering_free(hw_sampled_clustering *self) {
    if (!self)
        return;
    for (sample_batch *batch = self->batches; batch < self->batches + self->workers; batch++) {
        hw_overlapped_reader_free(batch->reader);
        hw_free(self->context, batch->samples);
        hw_free(self->context, batch->held);
        hw_free(self->context, batch->requests);
        hw_free(self->context, batch->buckets);
    }
    pthread_mutex_destroy(&self->sums_lock);
    hw_free(self->context, self);
}

/* Fills `positions` with a uniform set of `count` numbers below `degree`, ascending. This is
 * Floyd's algorithm (Bentley and Floyd, 1987). */
static void draw_positions(hw_random *random, uint64_t degree, uint64_t *positions, size_t count) {
    for (size_t i = 0; i < count; i++) {
        uint64_t top = degree - count + i;
        uint64_t position = count == degree ? top : hw_random_below(random, top + 1);
        size_t at = position == top ? i : hw_count_below(positions, i, position);
        if (at == i || positions[at] == position) {
            positions[i] = at == i ? position : top;
            continue;
        }
        memmove(positions + at + 1, positions + at, (i - at) * sizeof *positions);
        positions[at] = position;
    }
}

static unsigned probe_count(const waiting_sample *sample) {
    return (unsigned)hw_min(sample->held, HW_PROBED_NEIGHBOURS);
}

/* Which held neighbour is probed as number `probe`. They are evenly spaced from a uniform offset,
 * which gives each the same chance. */
static unsigned probed_neighbour(const waiting_sample *sample, unsigned probe) {
    return (probe * sample->held + sample->offset) / probe_count(sample);
}

/* Lists the rows of a round in `requests` by a counting sort, and returns how many there are. Each
 * bucket is an equal range of nodes; the order within it matters little. */
static size_t sort_requests(sample_batch *batch, bool probing) {
    uint64_t rows_in_bucket = batch->section->rows / batch->count + 1;
    uint32_t *buckets = batch->buckets;
    memset(buckets, 0, (batch->count + 1) * sizeof *buckets);
    for (unsigned placing = 0; placing < 2; placing++) {
        for (size_t i = 0; i < batch->count; i++) {
            const waiting_sample *sample = &batch->samples[i];
            for (unsigned probe = 0; probe < (probing ? probe_count(sample) : 1); probe++) {
                unsigned neighbour = probed_neighbour(sample, probe);
                uint64_t row = probing ? batch->held[sample->first + neighbour] : sample->node;
                if (placing)
                    batch->requests[buckets[row / rows_in_bucket]++] =
                        (row_request){i & (MAX_BATCH - 1), (uint8_t)neighbour};
                else
                    buckets[row / rows_in_bucket + 1]++;
            }
        }
        for (size_t i = 0; !placing && i < batch->count; i++)
            buckets[i + 1] += buckets[i];
    }
    return buckets[batch->count];
}

/* An hw_read_task: replaces a sample's positions with the neighbours that are there. */
static hw_lookup_status fetch_neighbours(void *user, hw_cache *cache, uint64_t task, unsigned slot,
                                         bool resumed) {
    sample_batch *batch = user;
    const hw_section *section = batch->section;
    const waiting_sample *sample = &batch->samples[batch->requests[task].sample];
    size_t *fetched = &batch->fetched[slot];
    *fetched = resumed ? *fetched : 0;
    hw_row_end end;
    hw_lookup_status status = hw_locate_row(cache, section, sample->node, &end);
    if (status != HW_FOUND)
        return status;
    if (end.earlier + end.count != sample->degree) {
        hw_fail_no_such_row(cache->dataset, section, sample->node);
        return HW_LOOKUP_FAILED;
    }
    for (uint64_t *held = batch->held + sample->first; *fetched < sample->held; ++*fetched) {
        hw_item_range range;
        status = hw_locate_item_range(cache, section, &end, held[*fetched], &range);
        if (status != HW_FOUND)
            return status;
        held[*fetched] = hw_page_item(range.bytes, section->width, range.start);
        if (!hw_within_bound(section, held[*fetched])) {
            hw_fail_item_past_bound(cache->dataset, section, range.page);
            return HW_LOOKUP_FAILED;
        }
    }
    return HW_FOUND;
}

/* Requests come in the order of their rows, so their samples lie anywhere in memory. */
static void prefetch_ahead(const sample_batch *batch, uint64_t task) {
    if (task + 2 * (uint64_t)PREFETCH_DISTANCE >= batch->buckets[batch->count])
        return;
    const row_request *soon = &batch->requests[task + PREFETCH_DISTANCE];
    __builtin_prefetch(&batch->samples[soon[PREFETCH_DISTANCE].sample]);
    const waiting_sample *sample = &batch->samples[soon->sample];
    for (size_t i = 0; i < sample->held; i += 8)
        __builtin_prefetch(batch->held + sample->first + i);
}

/* An hw_read_task: counts the held neighbours that are in a probed one's row. */
static hw_lookup_status probe_neighbour(void *user, hw_cache *cache, uint64_t task, unsigned slot,
                                        bool resumed) {
    sample_batch *batch = user;
    row_request request = batch->requests[task];
    waiting_sample *sample = &batch->samples[request.sample];
    const uint64_t *held = batch->held + sample->first;
    hw_overlap_count *search = &batch->searches[slot];
    if (!resumed) {
        *search = (hw_overlap_count){0};
        prefetch_ahead(batch, task);
    }
    hw_lookup_status status = hw_overlap_count_run(search, cache, batch->section,
                                                   held[request.neighbour], held, sample->held);
    if (status == HW_FOUND)
        sample->closed = (uint16_t)(sample->closed + search->found);
    return status;
}

/* An hw_worker_function: adds the worker's waiting samples to their chains' sums. */
static hw_status work_off(void *shared, unsigned worker) {
    hw_sampled_clustering *self = shared;
    sample_batch *batch = &self->batches[worker];
    if (batch->count == 0)
        return HW_OK;
    /* Other chains may come here after a failure, which leaves the reader unusable. */
    HW_TRY(hw_check(self->context));
    HW_TRY(hw_overlapped_reader_run(batch->reader, sort_requests(batch, false), fetch_neighbours,
                                    batch));
    HW_TRY(hw_overlapped_reader_run(batch->reader, sort_requests(batch, true), probe_neighbour,
                                    batch));
    pthread_mutex_lock(&self->sums_lock);
    for (size_t i = 0; i < batch->count; i++) {
        const waiting_sample *sample = &batch->samples[i];
        double value = sample->closed / (probe_count(sample) * (sample->held - 1.0));
        hw_wide_sum_add(&sample->sums->values, fabs(sample->share * value));
        hw_wide_sum_add(&sample->sums->squares, fabs(sample->share * value * value));
    }
    pthread_mutex_unlock(&self->sums_lock);
    batch->count = batch->held_count = 0;
    return HW_OK;
}

hw_status hw_sampled_clustering_add(hw_sampled_clustering *self, unsigned worker,
                                    hw_clustering_sample sample) {
    uint64_t number = sample.sums->samples++;
    if (sample.degree < 2)
        return HW_OK;
    sample_batch *batch = &self->batches[worker];
    uint8_t held = (uint8_t)hw_min(sample.degree, HW_HELD_NEIGHBOURS);
    if (batch->count == batch->capacity || batch->held_count + held > batch->capacity * MEAN_HELD)
        HW_TRY(work_off(self, worker));
    hw_random chain = hw_random_stream(self->context->seed ^ NEIGHBOUR_STREAMS, sample.chain);
    hw_random random = hw_random_stream(chain.counter, number);
    draw_positions(&random, sample.degree, batch->held + batch->held_count, held);
    batch->samples[batch->count++] =
        (waiting_sample){.sums = sample.sums,
                         .node = sample.node,
                         .degree = sample.degree,
                         .share = sample.share,
                         .first = (uint32_t)batch->held_count,
                         .held = held,
                         .offset = (uint8_t)hw_random_below(&random, held)};
    batch->held_count += held;
    return HW_OK;
}

hw_status hw_sampled_clustering_finish(hw_sampled_clustering *self) {
    return hw_parallel(self->context, self->workers, work_off, self);
}
