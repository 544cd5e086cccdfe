/* Works off a batch of samples in rounds of reads. The first fetches each sample's held
 * neighbours, and the second searches the rows of the probed ones. Each attribute takes two more,
 * for its values at both ends. Each round goes in the order of the rows, so that it reads a page
 * once however many samples need it. */
#include "stats/probes.h"

#include "base/memory.h"
#include "base/random.h"
#include "base/threads.h"
#include "stats/overlap_count.h"
#include "stats/sorted.h"
#include "store/overlapped_reader.h"
#include "store/read_queue.h"

#include <math.h>
#include <pthread.h>
#include <string.h>

#define MAX_BATCH ((size_t)1 << 18)
/* Sorted reads need no larger cache, unless it can keep the whole target for the next batch. */
#define ENOUGH_FRAMES 2048
/* A batch has room for this many held neighbours a sample, on average. */
#define MEAN_HELD 32
#define PREFETCH_DISTANCE 8
/* Keeps the neighbours' draws apart from the chains' own random numbers. */
#define NEIGHBOUR_STREAMS UINT64_C(0x636c757374657273)

/* A row to read: a sample's own, or that of its held neighbour number `neighbour`, which is probed
 * as number `probe`. */
typedef struct row_request {
    uint32_t sample : 20, probe : 4, neighbour : 8;
} row_request;

#define SAMPLE_MEMORY                                                                              \
    (sizeof(hw_waiting_sample) + MEAN_HELD * sizeof(uint64_t) +                                    \
     HW_PROBED_NEIGHBOURS * sizeof(row_request) + sizeof(uint32_t))

typedef struct sample_batch {
    _Alignas(64) const hw_section *section;
    hw_overlapped_reader *reader;
    bool searches_rows;      /* some statistic needs the neighbours in common */
    const hw_section *cells; /* what the round at hand reads */
    hw_waiting_sample *samples;
    hw_probed_edges *edges; /* by sample; NULL if no statistic is of edges */
    size_t count, capacity;
    uint64_t *held; /* positions in the samples' rows, which the first round turns into nodes */
    size_t held_count;
    row_request *requests;
    uint32_t *buckets; /* for sorting the requests; one more than the samples */
    /* The state of the task in each of the reader's entries. */
    size_t fetched[HW_MAX_READS];
    hw_overlap_count searches[HW_MAX_READS];
} sample_batch;

struct hw_probes {
    hw_context *context;
    const hw_statistics *statistics;
    bool of_edges; /* some statistic has sums over edges */
    pthread_mutex_t sums_lock;
    unsigned workers;
    sample_batch batches[];
};

static hw_status open_batch(const hw_probes *self, sample_batch *batch, size_t memory,
                            double samples) {
    hw_dataset *dataset = self->statistics->dataset;
    hw_context *context = dataset->context;
    batch->section = hw_dataset_adjacency(dataset, HW_ADJACENCY_TARGET);
    batch->searches_rows = hw_probed_clustering(self->statistics);
    for (size_t i = 0; i < self->statistics->count; i++)
        batch->searches_rows |= self->statistics->list[i].kind->needs_common;
    uint64_t whole =
        hw_max(batch->section ? hw_section_total_pages(batch->section) : 0, ENOUGH_FRAMES);
    uint64_t frames = hw_min(hw_overlapped_reader_frames(dataset, memory / 4), ENOUGH_FRAMES);
    frames = hw_max(frames, HW_CACHE_MIN_FRAMES);
    if (samples > (double)MAX_BATCH && hw_overlapped_reader_memory(dataset, whole) <= memory / 2)
        frames = whole;
    size_t room = (memory - hw_overlapped_reader_memory(dataset, frames)) /
                  (SAMPLE_MEMORY + (self->of_edges ? sizeof(hw_probed_edges) : 0));
    /* Twice the samples expected, because all may be hubs, and workers get unequal shares. */
    batch->capacity = hw_min(room, (size_t)fmin(2 * samples + HW_HELD_NEIGHBOURS, MAX_BATCH));
    batch->samples = hw_alloc(context, batch->capacity, sizeof *batch->samples);
    batch->held = hw_alloc(context, batch->capacity * MEAN_HELD, sizeof *batch->held);
    batch->requests =
        hw_alloc(context, batch->capacity * HW_PROBED_NEIGHBOURS, sizeof *batch->requests);
    batch->buckets = hw_alloc(context, batch->capacity + 1, sizeof *batch->buckets);
    if (self->of_edges)
        batch->edges = hw_alloc(context, batch->capacity, sizeof *batch->edges);
    HW_TRY(hw_check(context));
    return hw_overlapped_reader_new(dataset, frames, &batch->reader);
}

hw_status hw_probes_new(const hw_statistics *statistics, unsigned workers, size_t memory,
                        double samples, hw_probes **out) {
    hw_probes *self = *out =
        hw_alloc(statistics->context, 1, sizeof *self + workers * sizeof *self->batches);
    if (!self)
        return HW_ERROR_MEMORY;
    self->context = statistics->context;
    self->statistics = statistics;
    for (size_t i = 0; i < statistics->measure_count; i++)
        self->of_edges |= hw_is_of_edges(&statistics->measures[i]);
    self->sums_lock = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
    self->workers = workers;
    memory = hw_max(memory, HW_CLUSTERING_MIN_MEMORY) - sizeof *self->batches;
    for (unsigned i = 0; i < workers; i++)
        HW_TRY(open_batch(self, &self->batches[i], memory, samples / workers));
    return HW_OK;
}

void hw_probes_free(hw_probes *self) {
    if (!self)
        return;
    for (sample_batch *batch = self->batches; batch < self->batches + self->workers; batch++) {
        hw_overlapped_reader_free(batch->reader);
        hw_free(self->context, batch->samples);
        hw_free(self->context, batch->edges);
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

/* Which held neighbour is probed as number `probe`. They are evenly spaced from a uniform offset,
 * which gives each the same chance. */
static unsigned probed_neighbour(const hw_waiting_sample *sample, unsigned probe) {
    return (probe * sample->held + sample->offset) / hw_probe_count(sample);
}

/* Lists the rows of a round in `requests` by a counting sort, and returns how many there are. Each
 * bucket is an equal range of nodes; the order within it matters little. */
static size_t sort_requests(sample_batch *batch, bool probing) {
    uint64_t rows_in_bucket = batch->section->rows / batch->count + 1;
    uint32_t *buckets = batch->buckets;
    memset(buckets, 0, (batch->count + 1) * sizeof *buckets);
    for (unsigned placing = 0; placing < 2; placing++) {
        for (size_t i = 0; i < batch->count; i++) {
            const hw_waiting_sample *sample = &batch->samples[i];
            for (unsigned probe = 0; probe < (probing ? hw_probe_count(sample) : 1); probe++) {
                unsigned neighbour = probed_neighbour(sample, probe);
                uint64_t row = probing ? batch->held[sample->first + neighbour] : sample->node;
                if (placing)
                    batch->requests[buckets[row / rows_in_bucket]++] = (row_request){
                        i & (MAX_BATCH - 1), probe % HW_PROBED_NEIGHBOURS, (uint8_t)neighbour};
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
static hw_lookup_status fetch_neighbours(void *user, hw_cache *cache, uint64_t task, unsigned entry,
                                         bool resumed) {
    sample_batch *batch = user;
    const hw_section *section = batch->section;
    const hw_waiting_sample *sample = &batch->samples[batch->requests[task].sample];
    size_t *fetched = &batch->fetched[entry];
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
    const hw_waiting_sample *sample = &batch->samples[soon->sample];
    for (size_t i = 0; i < sample->held; i += 8)
        __builtin_prefetch(batch->held + sample->first + i);
}

/* An hw_read_task: finds a probed neighbour's degree, and counts the held ones that are in its row.
 */
static hw_lookup_status probe_neighbour(void *user, hw_cache *cache, uint64_t task, unsigned entry,
                                        bool resumed) {
    sample_batch *batch = user;
    row_request request = batch->requests[task];
    hw_waiting_sample *sample = &batch->samples[request.sample];
    const uint64_t *held = batch->held + sample->first;
    hw_overlap_count *search = &batch->searches[entry];
    if (!resumed) {
        *search = (hw_overlap_count){0};
        prefetch_ahead(batch, task);
    }
    uint64_t node = held[request.neighbour];
    hw_probed_edges *edges = batch->edges ? &batch->edges[request.sample] : NULL;
    hw_lookup_status status = HW_FOUND;
    if (edges)
        status = hw_locate_value(cache, batch->section, node, &edges->degrees[request.probe]);
    if (status == HW_FOUND && batch->searches_rows)
        status = hw_overlap_count_run(search, cache, batch->section, node, held, sample->held);
    if (status != HW_FOUND)
        return status;
    sample->closed = (uint16_t)(sample->closed + search->found);
    if (edges)
        edges->closed[request.probe] = (uint8_t)search->found;
    return HW_FOUND;
}

/* Two hw_read_tasks: they read a sample's own cell, and that of a probed neighbour. */
static hw_lookup_status read_own_cell(void *user, hw_cache *cache, uint64_t task, unsigned entry,
                                      bool resumed) {
    (void)entry, (void)resumed;
    const sample_batch *batch = user;
    size_t sample = batch->requests[task].sample;
    return hw_locate_value(cache, batch->cells, batch->samples[sample].node,
                           &batch->edges[sample].own_cell);
}

static hw_lookup_status read_probed_cell(void *user, hw_cache *cache, uint64_t task, unsigned entry,
                                         bool resumed) {
    (void)entry, (void)resumed;
    const sample_batch *batch = user;
    row_request request = batch->requests[task];
    uint64_t node = batch->held[batch->samples[request.sample].first + request.neighbour];
    return hw_locate_value(cache, batch->cells, node,
                           &batch->edges[request.sample].cells[request.probe]);
}

static hw_status run_round(sample_batch *batch, bool probing, hw_read_task task) {
    return hw_overlapped_reader_run(batch->reader, sort_requests(batch, probing), task, batch);
}

static hw_status add_measure(hw_probes *self, sample_batch *batch, size_t index) {
    const hw_measure *measure = &self->statistics->measures[index];

    batch->cells = measure->section;
    if (hw_is_of_edges(measure) && measure->kind->reads != HW_READS_DEGREE) {
        HW_TRY(run_round(batch, false, read_own_cell));
        HW_TRY(run_round(batch, true, read_probed_cell));
    }
    pthread_mutex_lock(&self->sums_lock);
    hw_probe_sums_add(self->statistics, index, batch->samples, batch->edges, batch->count);
    pthread_mutex_unlock(&self->sums_lock);
    return HW_OK;
}

/* An hw_worker_function: adds the worker's waiting samples to their chains' sums. */
static hw_status work_off(void *shared, unsigned worker) {
    hw_probes *self = shared;
    sample_batch *batch = &self->batches[worker];
    if (batch->count == 0)
        return HW_OK;
    /* Other chains may come here after a failure, which leaves the reader unusable. */
    HW_TRY(hw_check(self->context));
    HW_TRY(run_round(batch, false, fetch_neighbours));
    HW_TRY(run_round(batch, true, probe_neighbour));
    for (size_t i = 0; i < self->statistics->measure_count; i++)
        HW_TRY(add_measure(self, batch, i));
    batch->count = batch->held_count = 0;
    return HW_OK;
}

hw_status hw_probes_add(hw_probes *self, unsigned worker, hw_probed_sample sample) {
    uint64_t number = hw_probe_sums_count(sample.sums, sample.share * (double)sample.degree);
    if (sample.degree < (self->of_edges ? 1 : 2))
        return HW_OK;

    sample_batch *batch = &self->batches[worker];
    uint8_t held = (uint8_t)hw_min(sample.degree, HW_HELD_NEIGHBOURS);
    if (batch->count == batch->capacity || batch->held_count + held > batch->capacity * MEAN_HELD)
        HW_TRY(work_off(self, worker));
    hw_random chain = hw_random_stream(self->context->seed ^ NEIGHBOUR_STREAMS, sample.chain);
    hw_random random = hw_random_stream(chain.counter, number);
    draw_positions(&random, sample.degree, batch->held + batch->held_count, held);
    batch->samples[batch->count++] =
        (hw_waiting_sample){.sums = sample.sums,
                            .group = (uint32_t)sample.group,
                            .node = sample.node,
                            .degree = sample.degree,
                            .share = sample.share,
                            .first = (uint32_t)batch->held_count,
                            .held = held,
                            .offset = (uint8_t)hw_random_below(&random, held)};
    batch->held_count += held;
    return HW_OK;
}

hw_status hw_probes_finish(hw_probes *self) {
    return hw_parallel(self->context, self->workers, work_off, self);
}
