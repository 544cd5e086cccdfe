/* Counts the triangles, and sums every node's local clustering.
 *
 * An edge whose ends share c neighbours adds c / (d (d - 1)) for each end. The lists of a block of
 * consecutive nodes are held in memory while the whole graph streams past. Each streamed list is
 * marked in a bitmap and checked against the shorter lists among its neighbours in the block, so an
 * edge costs the smaller of its degrees, and a graph that does not fit costs only more passes. The
 * sum is in fixed point, so it does not depend on the blocks or the threads. */

#include "base/bytes.h"
#include "base/memory.h"
#include "base/random.h"
#include "base/threads.h"
#include "stats/clustering.h"
#include "stats/edges.h"
#include "stats/sorted.h"

#define FIXED_POINT 0x1p88
#define NODES_AT_A_TIME 256
#define NEIGHBOURS_AT_A_TIME 64
#define WORKER_MEMORY (HW_READER_MIN_MEMORY + 2 * HW_LIST_CHUNK * sizeof(uint64_t))
#define MAX_WORKER_WORDS (2 * HW_MIB)

/* A node of the block. */
struct block_node {
    size_t first_item; /* its list ends where the next node's begins */
    uint64_t degree : 40;
    uint64_t sum : 24; /* which of a worker's sums it adds to */
};

/* One thread's share of the sum, and the list that it is streaming. */
struct worker {
    /* Of the coefficients: outside the population, in it but in no group, and in each group. */
    _Alignas(64) hw_uint128 *sums;
    uint64_t common; /* over all edges: three for each triangle */
    hw_reader *reader;
    uint64_t *list;
    uint64_t *marks; /* a bit for each node; when memory is short, nodes share bits */
};

struct counter {
    hw_context *context;
    const hw_section *section;
    const hw_section *links; /* NULL where every node counts */
    const hw_statistics *statistics;
    uint64_t nodes, arcs; /* each edge is two arcs */
    struct worker *workers;
    unsigned worker_count;
    size_t list_room;
    uint64_t mark_mask;

    /* The block. Its first and last lists may be parts. */
    uint64_t *items;
    struct block_node *block;
    size_t item_room, block_room;
    uint64_t first_node, block_count, arcs_before;
    atomic_uint_least64_t next_node;
};

static hw_status make_workers(struct counter *self, hw_dataset *dataset) {
    hw_context *context = self->context;
    HW_TRY(hw_memory_require(context, 3 * WORKER_MEMORY, "counting triangles"));
    unsigned worker_count = hw_worker_count(context, 3 * WORKER_MEMORY);
    if (!(self->workers = hw_alloc(context, worker_count, sizeof *self->workers)))
        return HW_ERROR_MEMORY;
    self->worker_count = worker_count;
    size_t words = HW_LIST_CHUNK;
    while (words < MAX_WORKER_WORDS && 256 * words * worker_count < hw_memory_left(context))
        words *= 2;
    self->list_room = hw_min(words, self->nodes);
    self->mark_mask = hw_min(64 * words, UINT64_C(1) << hw_bits_for(self->nodes)) - 1;
    for (struct worker *at = self->workers; at < self->workers + worker_count; at++) {
        HW_TRY(hw_reader_new(dataset, HW_READER_MIN_MEMORY, &at->reader));
        at->list = hw_alloc(context, self->list_room, sizeof *at->list);
        at->marks = hw_alloc(context, self->mark_mask / 64 + 1, sizeof *at->marks);
        at->sums = hw_alloc(context, self->statistics->groups + 2, sizeof *at->sums);
        if (!at->list || !at->marks || !at->sums)
            return HW_ERROR_MEMORY;
    }
    return HW_OK;
}

static hw_status make_block(struct counter *self) {
    double needed = (double)self->nodes * sizeof(struct block_node) + (double)self->arcs * 8;
    double share = 0.75 * (double)hw_memory_left(self->context) / needed;
    share = share < 1 ? share : 1;
    self->block_room = (size_t)(share * (double)self->nodes) + 1;
    self->item_room = (size_t)(share * (double)self->arcs) + 1;
    self->block = hw_alloc(self->context, self->block_room + 1, sizeof *self->block);
    self->items = hw_alloc(self->context, self->item_room, sizeof *self->items);
    return self->block && self->items ? HW_OK : HW_ERROR_MEMORY;
}

static hw_status find_sum(const struct counter *self, hw_reader *reader, uint64_t node,
                          uint64_t *sum) {
    const hw_section *codes = self->statistics->group_codes;
    uint64_t links = 1, group = 0;
    if (self->links)
        HW_TRY(hw_reader_value(reader, self->links, node, &links));
    if (codes)
        HW_TRY(hw_reader_value(reader, codes, node, &group));
    *sum = links > 0 ? 1 + group : 0;
    return HW_OK;
}

/* Fills the block, starting at item `*item` of the list of `*node`, and moves both past what it
 * took. */
static hw_status load_block(struct counter *self, uint64_t *node, uint64_t *item) {
    hw_reader *reader = self->workers->reader;
    size_t used = 0;
    self->arcs_before += self->block[self->block_count].first_item;
    self->first_node = *node;
    self->block_count = 0;
    while (used < self->item_room && self->block_count < self->block_room && *node < self->nodes) {
        uint64_t degree = 0;
        uint64_t sum = 0;
        if (self->block_count % NODES_AT_A_TIME == 0)
            HW_TRY(hw_progress(self->context, "loading", *node, self->nodes, "nodes"));
        HW_TRY(find_sum(self, reader, *node, &sum));
        HW_TRY(hw_reader_items(reader, self->section, *node, *item, self->items + used,
                               self->item_room - used, &degree));
        self->block[self->block_count++] =
            (struct block_node){used, degree & 0xffffffffff, sum & 0xffffff};
        size_t got = hw_min(degree - *item, self->item_room - used);
        used += got;
        *item = *item + got < degree ? *item + got : 0;
        *node += *item == 0;
    }
    self->block[self->block_count].first_item = used;
    return HW_OK;
}

/* What each common neighbour at one of a node's edges adds to its coefficient. */
static hw_uint128 triangle_share(uint64_t degree) {
    return degree < 2 ? 0 : (hw_uint128)(FIXED_POINT / ((double)degree * (double)(degree - 1)));
}

/* How many of the items are in the worker's marked list, which has `degree` items. */
static uint64_t count_marked(const struct counter *self, const struct worker *worker,
                             uint64_t degree, const uint64_t *items, size_t length) {
    uint64_t common = 0, mask = self->mark_mask;
    bool shared_marks = mask < self->nodes - 1;
    for (size_t i = 0; i < length; i++) {
        uint64_t marked = worker->marks[(items[i] & mask) / 64] >> (items[i] & mask) % 64 & 1;
        if (shared_marks && marked)
            marked = worker->list[hw_count_below(worker->list, degree - 1, items[i])] == items[i];
        common += marked;
    }
    return common;
}

/* Counts the common neighbours on the node's edges to a few nodes of the block. Each edge is
 * counted once, when its end of higher degree (or of higher number, in a tie) is streamed. */
static hw_status count_edges(const struct counter *self, struct worker *worker, uint64_t node,
                             uint64_t degree, const uint64_t *neighbours, size_t count,
                             uint64_t *total) {
    const struct block_node *lesser[NEIGHBOURS_AT_A_TIME];
    size_t found = 0;
    for (size_t i = 0; i < count; i++) {
        const struct block_node *block_node = &self->block[neighbours[i] - self->first_node];
        uint64_t other = block_node->degree;
        __builtin_prefetch(self->items + block_node->first_item);
        __builtin_prefetch(self->items + block_node[1].first_item);
        lesser[found] = block_node;
        found += other < degree + (neighbours[i] < node);
    }
    for (size_t i = 0; i < found; i++) {
        const uint64_t *items = self->items + lesser[i]->first_item;
        size_t length = lesser[i][1].first_item - lesser[i]->first_item;
        uint64_t common = 0;
        if (degree <= self->list_room)
            common = count_marked(self, worker, degree, items, length);
        else
            HW_TRY(
                hw_count_neighbours(worker->reader, self->section, node, items, length, &common));
        *total += common;
        if (common > 0)
            worker->sums[lesser[i]->sum] += common * triangle_share(lesser[i]->degree);
    }
    return HW_OK;
}

/* The same for all the block's nodes among the `count` neighbours that are in the worker's list. */
static hw_status count_all_edges(const struct counter *self, struct worker *worker, uint64_t node,
                                 uint64_t degree, size_t count, uint64_t *total) {
    const uint64_t *list = worker->list;
    size_t first = hw_count_below(list, count, self->first_node), end = first;
    while (end < count && list[end] - self->first_node < self->block_count)
        end++;
    size_t marked = first < end && count == degree ? count : 0;
    for (size_t i = 0; i < marked; i++)
        worker->marks[(list[i] & self->mark_mask) / 64] |= UINT64_C(1)
                                                           << (list[i] & self->mark_mask) % 64;
    for (; first < end; first += NEIGHBOURS_AT_A_TIME)
        HW_TRY(count_edges(self, worker, node, degree, list + first,
                           hw_min(NEIGHBOURS_AT_A_TIME, end - first), total));
    for (size_t i = 0; i < marked; i++)
        worker->marks[(list[i] & self->mark_mask) / 64] = 0;
    return HW_OK;
}

static hw_status stream_node(const struct counter *self, struct worker *worker, uint64_t node) {
    uint64_t degree = 1, total = 0;
    for (uint64_t first = 0; first < degree; first += self->list_room) {
        HW_TRY(hw_reader_items(worker->reader, self->section, node, first, worker->list,
                               self->list_room, &degree));
        HW_TRY(count_all_edges(self, worker, node, degree, hw_min(degree - first, self->list_room),
                               &total));
    }
    if (total == 0)
        return HW_OK;
    uint64_t sum = 0;
    HW_TRY(find_sum(self, worker->reader, node, &sum));
    worker->sums[sum] += total * triangle_share(degree);
    worker->common += total;
    return HW_OK;
}

static hw_status stream(void *shared, unsigned number) {
    struct counter *self = shared;
    double block_arcs = (double)self->block[self->block_count].first_item;
    for (;;) {
        uint64_t first = atomic_fetch_add(&self->next_node, NODES_AT_A_TIME);
        if (first >= self->nodes)
            return HW_OK;
        for (uint64_t node = first; node < hw_min(first + NODES_AT_A_TIME, self->nodes); node++)
            HW_TRY(stream_node(self, &self->workers[number], node));
        uint64_t done = (uint64_t)(block_arcs * (double)first / (double)self->nodes);
        HW_TRY(hw_progress(self->context, "counting triangles", self->arcs_before + done,
                           self->arcs, "arcs"));
    }
}

static hw_status count_all(struct counter *self, hw_dataset *dataset) {
    HW_TRY(make_workers(self, dataset));
    HW_TRY(make_block(self));
    for (uint64_t node = 0, item = 0; node < self->nodes;) {
        HW_TRY(load_block(self, &node, &item));
        atomic_store(&self->next_node, 0);
        HW_TRY(hw_parallel(self->context, self->worker_count, stream, self));
    }
    return HW_OK;
}

/* The squares are needed only as a bound. No coefficient is above 1, so the plain sum serves. */
static void write_clustering(const struct counter *self, double *bins) {
    hw_uint128 all = 0;
    for (size_t group = self->statistics->groups + 1; group-- > 0;) {
        hw_uint128 sum = 0;
        for (unsigned i = 0; i < self->worker_count; i++)
            sum += self->workers[i].sums[1 + group];
        all += sum;
        double *own = bins + group * self->statistics->bins;
        own[HW_BIN_SUM] = own[HW_BIN_SQUARES] = (double)(group ? sum : all) / FIXED_POINT;
    }
}

hw_status hw_count_triangles(const hw_statistics *statistics, bool linked_only, double *bins) {
    hw_dataset *dataset = statistics->dataset;
    hw_context *context = dataset->context;
    struct counter count = {
        .context = context,
        .statistics = statistics,
        .section = hw_dataset_adjacency(dataset, HW_ADJACENCY_TARGET),
        .links = linked_only ? hw_dataset_adjacency(dataset, HW_ADJACENCY_TARGET_LINKS) : NULL,
        .nodes = dataset->shape.layers[HW_LAYER_TARGET].nodes};
    count.arcs = count.section ? count.section->items : 0;
    hw_status status = count_all(&count, dataset);
    const hw_measure *clustering = hw_statistics_measure_of(statistics, &hw_clustering_statistic);
    const hw_measure *triangles = hw_statistics_measure_of(statistics, &hw_triangles_statistic);
    if (status == HW_OK && clustering)
        write_clustering(&count, bins + clustering->first_bin);
    if (triangles)
        bins[triangles->first_bin + HW_BIN_WEIGHT] = (double)count.arcs / 2;
    for (unsigned i = 0; i < count.worker_count; i++) {
        if (triangles)
            bins[triangles->first_bin + HW_BIN_SUM] += (double)count.workers[i].common;
        hw_reader_free(count.workers[i].reader);
        hw_free(context, count.workers[i].list);
        hw_free(context, count.workers[i].marks);
        hw_free(context, count.workers[i].sums);
    }
    hw_free(context, count.workers);
    hw_free(context, count.block);
    hw_free(context, count.items);
    return status;
}
