/* The methods `snowball` and `forest-fire` (Leskovec and Faloutsos, 2006). Chosen nodes wait in a
 * queue. Each in turn adds some of its unchosen neighbours, picked uniformly and in a random order.
 * Its quota is how many: the fanout for a snowball, and a geometric number for a fire. When the
 * queue is empty, the method starts again from a uniform unchosen node.
 *
 * The nodes are handled strictly one after another, so memory cannot change the sample. Only the
 * reads overlap: the rows of a batch are brought into the cache before its first node has its turn.
 */
#include "subgraph/methods.h"

#include "base/memory.h"
#include "base/spill.h"
#include "store/reader.h"

#include <string.h>

#define NODE_STREAMS UINT64_C(0x737072656164)

/* A fire's quota is cut at this multiple of its mean, which it passes once in e^64 times. */
#define QUOTA_LIMIT 64

/* A batch's pages fill a quarter of the least cache that `sample` runs with. */
enum { BATCH = 768, READER_MEMORY = 14 * HW_MIB };

enum { QUEUE_HELD = 1 << 14 };

/* A first-in, first-out queue of nodes, in constant memory: the rest spills. An empty one is
 * zeroed, and then has its spill set up by hw_spill_init. */
typedef struct node_queue {
    hw_spill spill;
    uint64_t spill_first, spill_end; /* the oldest nodes are those of the file in this range */
    size_t first, end;               /* and the newest those of `held` in this one */
    uint64_t held[QUEUE_HELD];
} node_queue;

static hw_status queue_push(node_queue *queue, uint64_t node) {
    if (queue->end == QUEUE_HELD) {
        size_t count = queue->end - queue->first;
        if (count > 0)
            HW_TRY(hw_spill_write(&queue->spill, queue->held + queue->first, count * sizeof node,
                                  queue->spill_end * sizeof node));
        queue->spill_end += count;
        queue->first = queue->end = 0;
    }
    queue->held[queue->end++] = node;
    return HW_OK;
}

/* Moves up to `capacity` nodes from the front to `nodes`. `*count` is 0 only if it was empty. */
static hw_status queue_pop(node_queue *queue, uint64_t *nodes, size_t capacity, size_t *count) {
    if (queue->spill_first < queue->spill_end) {
        uint64_t offset = queue->spill_first * sizeof *nodes;
        *count = hw_min(capacity, queue->spill_end - queue->spill_first);
        queue->spill_first += *count;
        return hw_spill_read(&queue->spill, nodes, *count * sizeof *nodes, offset);
    }
    *count = hw_min(capacity, queue->end - queue->first);
    memcpy(nodes, queue->held + queue->first, *count * sizeof *nodes);
    queue->first += *count;
    return HW_OK;
}

typedef struct spread {
    hw_selection *selection;
    const hw_section *edges;
    double burn_probability; /* 0 for a snowball */
    uint64_t max_quota;
    hw_overlapped_reader *reader;
    node_queue queue;
    uint64_t batch[BATCH];

    /* The turn under way. */
    uint64_t node, quota;
    hw_random random;
    uint64_t next_item, candidates; /* how far its row is read, and the unchosen nodes met there */
    uint64_t *picked;               /* room for `max_quota` */
    uint64_t items[HW_PAGE_MAX_ITEMS];
} spread;

/* Starts the node's own random numbers in `*random`, and draws its quota from them. */
static uint64_t draw_quota(const spread *self, uint64_t node, hw_random *random) {
    *random = hw_random_stream(self->selection->dataset->context->seed ^ NODE_STREAMS, node);
    if (self->burn_probability == 0)
        return self->max_quota;
    /* The coins have a stream of their own, so that the limit changes no later draw. */
    hw_random coins = {hw_random_bits(random)};
    uint64_t quota = 0;
    while (quota < self->max_quota && hw_random_unit(&coins) < self->burn_probability)
        quota++;
    return quota;
}

/* An hw_read_task that caches the row of a node of the batch, if that will be read. */
static hw_lookup_status fetch_row(void *user, hw_cache *cache, uint64_t task, unsigned slot,
                                  bool resumed) {
    const spread *self = user;
    (void)slot;
    hw_random random;
    if (!resumed && draw_quota(self, self->batch[task], &random) == 0)
        return HW_FOUND;
    hw_row_end end;
    return hw_locate_row(cache, self->edges, self->batch[task], &end);
}

/* One step of a Fisher-Yates shuffle of the candidates, of which only the first `quota` are kept.
 */
static void consider(spread *self, uint64_t candidate) {
    uint64_t last = self->candidates++, at = hw_random_below(&self->random, last + 1);
    if (last < self->quota)
        self->picked[last] = self->picked[at];
    if (at < self->quota)
        self->picked[at] = candidate;
}

/* An hw_read_task that fills `picked` from the row of the node whose turn it is. */
static hw_lookup_status pick_neighbours(void *user, hw_cache *cache, uint64_t task, unsigned slot,
                                        bool resumed) {
    spread *self = user;
    (void)task, (void)slot, (void)resumed;
    hw_row_end end;
    hw_lookup_status found = hw_locate_row(cache, self->edges, self->node, &end);
    while (found == HW_FOUND && self->next_item < end.earlier + end.count) {
        hw_item_range range;
        found = hw_locate_item_range(cache, self->edges, &end, self->next_item, &range);
        if (found != HW_FOUND)
            break;
        if (!hw_page_unpack(range.bytes, self->edges, range.start, range.count, self->items)) {
            (void)hw_fail_item_past_bound(cache->dataset, self->edges, range.page);
            return HW_LOOKUP_FAILED;
        }
        for (size_t i = 0; i < range.count; i++) {
            if (!hw_id_set_has(&self->selection->chosen, self->items[i]))
                consider(self, self->items[i]);
        }
        self->next_item += range.count;
    }
    return found;
}

static hw_status choose(spread *self, uint64_t node) {
    return hw_selection_add(self->selection, node) ? queue_push(&self->queue, node) : HW_OK;
}

static hw_status take_turn(spread *self, uint64_t node) {
    self->node = node;
    self->quota = draw_quota(self, node, &self->random);
    self->next_item = self->candidates = 0;
    if (self->quota > 0)
        HW_TRY(hw_overlapped_reader_run(self->reader, 1, pick_neighbours, self));
    for (uint64_t i = 0; i < hw_min(self->quota, self->candidates); i++)
        HW_TRY(choose(self, self->picked[i]));
    return HW_OK;
}

static hw_status fill(spread *self) {
    hw_selection *selection = self->selection;
    for (size_t i = 0; i < selection->start_count; i++)
        HW_TRY(choose(self, selection->starts[i]));
    while (!hw_selection_full(selection)) {
        size_t count = 0;
        HW_TRY(queue_pop(&self->queue, self->batch, BATCH, &count));
        if (count == 0) {
            selection->restarts += selection->count > 0;
            HW_TRY(choose(self, hw_selection_draw(selection, NULL)));
        } else if (count > 1) {
            HW_TRY(hw_overlapped_reader_run(self->reader, count, fetch_row, self));
        }
        for (size_t i = 0; i < count && !hw_selection_full(selection); i++)
            HW_TRY(take_turn(self, self->batch[i]));
        HW_TRY(hw_selection_progress(selection));
    }
    return HW_OK;
}

static hw_status largest_degree(hw_dataset *dataset, const hw_section *edges, uint64_t *degree) {
    *degree = 0;
    if (!edges)
        return HW_OK;
    hw_reader *reader = NULL;
    HW_TRY(hw_reader_new(dataset, HW_READER_MIN_MEMORY, &reader));
    hw_status status = hw_reader_value(reader, edges->distinct, edges->distinct->rows - 1, degree);
    hw_reader_free(reader);
    return status;
}

static hw_status prepare(spread *self, uint64_t fanout) {
    hw_dataset *dataset = self->selection->dataset;
    uint64_t degree = 0;
    self->edges = hw_dataset_edges(dataset, HW_LAYER_TARGET);
    HW_TRY(largest_degree(dataset, self->edges, &degree));
    self->max_quota = hw_min(hw_min(fanout, degree), self->selection->wanted);
    HW_TRY(hw_memory_require(dataset->context, self->max_quota * sizeof(uint64_t) + READER_MEMORY,
                             "shuffling the neighbours of the largest node"));
    self->picked = hw_alloc(dataset->context, self->max_quota + 1, sizeof *self->picked);
    if (!self->picked)
        return hw_failure(dataset->context);
    return hw_selection_reader(self->selection, &self->reader);
}

static hw_status run(hw_selection *selection, uint64_t fanout, double burn_probability) {
    hw_context *context = selection->dataset->context;
    spread *self = hw_alloc(context, 1, sizeof *self);
    if (!self)
        return hw_failure(context);
    self->selection = selection;
    self->burn_probability = burn_probability;
    hw_spill_init(&self->queue.spill, context, selection->temp_dir);
    hw_status status = prepare(self, fanout);
    if (status == HW_OK)
        status = fill(self);
    hw_overlapped_reader_free(self->reader);
    hw_spill_close(&self->queue.spill);
    hw_free(context, self->picked);
    hw_free(context, self);
    return status;
}

hw_status hw_choose_snowball(hw_selection *selection) {
    return run(selection, selection->options->fanout ? selection->options->fanout : UINT64_MAX, 0);
}

hw_status hw_choose_forest_fire(hw_selection *selection) {
    double given = selection->options->burn_probability;
    double probability = given > 0 ? given : HW_DEFAULT_BURN_PROBABILITY;
    return run(selection, (uint64_t)(QUOTA_LIMIT / (1 - probability)), probability);
}
