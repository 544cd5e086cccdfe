/* Neighbour sampling (Hamilton, Ying and Leskovec, "Inductive representation learning on large
 * graphs", 2017), in the form that PyG gives it:
 *
 *     nodes = frontier = the starts
 *     for each hop:
 *         each node of the frontier draws neighbours (choose.c), and each draw is an edge
 *         frontier = the neighbours that are not yet among the nodes; they are added to the nodes
 *
 * A node's random numbers depend on the seed, the batch, the hop and its place in the frontier. So
 * the nodes may draw in any order, which lets a sweep serve many batches. Only then are the draws
 * numbered, in the frontier's order, with their positions among the batch's nodes. */
#include "neighbourhoods/sample.h"

#include "base/memory.h"
#include "neighbourhoods/choose.h"

#include <math.h>

enum { ITEMS_AT_ONCE = 8192, NUMBERED_AT_ONCE = 2048, AHEAD = 16, REPORT_EVERY = 1 << 14 };

/* ---- Numbering ---- */

/* A hash table with linear probing. An entry is 0, or else holds a position plus 1 in the bits of
 * `mask` and some bits of its node's hash in the others. */
typedef struct numbering {
    int64_t *nodes;
    uint32_t *table;
    uint64_t count, capacity, entries;
    uint32_t mask;
} numbering;

HW_INLINE uint64_t hash_of(uint64_t node) {
    return node * HW_GOLDEN;
}

HW_INLINE uint64_t home_of(const numbering *known, uint64_t hash) {
    return (hash >> 32) * known->entries >> 32;
}

/* The node's position, which is the count of nodes if it is new. The caller must then add it. */
HW_INLINE uint64_t position_of(const numbering *known, uint64_t node) {
    uint64_t hash = hash_of(node), at = home_of(known, hash);
    uint32_t tag = (uint32_t)hash & ~known->mask;
    for (uint32_t entry; (entry = known->table[at]) != 0; at = at + 1 < known->entries ? at + 1 : 0)
        if ((entry & ~known->mask) == tag && known->nodes[(entry ^ tag) - 1] == (int64_t)node)
            return (entry ^ tag) - 1;
    known->table[at] = tag | (uint32_t)(known->count + 1);
    return known->count;
}

/* Replaces nodes by their positions. False if the new ones do not fit. A node's entry is prefetched
 * well ahead, and then the node that it will be compared with. */
static bool number_nodes(numbering *shared, int64_t *items, size_t count) {
    numbering known = *shared;
    for (size_t i = 0; i < count; i++) {
        uint64_t far = hash_of((uint64_t)items[hw_min(i + 2UL * AHEAD, count - 1)]);
        uint64_t near = hash_of((uint64_t)items[hw_min(i + AHEAD, count - 1)]);
        uint32_t seen = (known.table[home_of(&known, near)] ^ ((uint32_t)near & ~known.mask)) - 1;
        __builtin_prefetch(&known.table[home_of(&known, far)]);
        __builtin_prefetch(&known.nodes[seen & -(uint32_t)(seen < known.mask)]);
        uint64_t position = position_of(&known, (uint64_t)items[i]);
        known.nodes[known.count] = items[i];
        known.count += position == known.count;
        if (known.count > known.capacity)
            return false;
        items[i] = (int64_t)position;
    }
    shared->count = known.count;
    return true;
}

/* Numbers a hop's draws. Unless `neighbours` is NULL, writes its edges. */
static bool number_hop(hw_neighbourhood_job *job, const hw_drawn_hop *hop, numbering *known,
                       int64_t *neighbours, int64_t *drawn_by) {
    const hw_draw_range *ranges = hop->ranges.data;
    const uint8_t *draws = hop->draws.data;
    const size_t bytes = job->node_bytes, nodes = hop->nodes;
    const uint64_t mask = hw_width_mask(8 * job->node_bytes), first = known->count - nodes;
    int64_t unkept[NUMBERED_AT_ONCE], *items = neighbours ? neighbours : unkept;
    size_t waiting = 0;
    for (size_t i = 0; i < nodes; i++) {
        __builtin_prefetch(draws + ranges[hw_min(i + 2UL * AHEAD, nodes - 1)].first * bytes);
        const uint8_t *draw = draws + ranges[i].first * bytes;
        for (size_t left = ranges[i].count; left > 0; left--, draw += bytes) {
            items[waiting++] = (int64_t)(hw_load64(draw) & mask);
            if (neighbours)
                *drawn_by++ = (int64_t)(first + i);
            if (waiting < NUMBERED_AT_ONCE)
                continue;
            if (!number_nodes(known, items, waiting))
                return hw_note_shortage(job);
            if (hw_check(job->dataset->context) != HW_OK)
                return false;
            items += neighbours ? waiting : 0;
            waiting = 0;
        }
    }
    return number_nodes(known, items, waiting) || hw_note_shortage(job);
}

static uint64_t start_count(const hw_neighbourhood_job *job, uint64_t batch) {
    const hw_neighbourhood_options *options = &job->options;
    return hw_min(options->batch_size, options->start_count - batch * options->batch_size);
}

/* A repeated start has a position of its own, and the table knows the first. */
static void number_starts(const hw_neighbourhood_job *job, uint64_t batch, numbering *known) {
    const hw_neighbourhood_options *options = &job->options;
    for (uint64_t count = start_count(job, batch); known->count < count; known->count++) {
        uint64_t index = batch * options->batch_size + known->count;
        index = options->shuffle ? hw_shuffled(&job->shuffle, index) : index;
        uint64_t node = options->starts ? options->starts[index] : index;
        (void)position_of(known, node);
        known->nodes[known->count] = (int64_t)node;
    }
}

/* Numbers the starts and the first `hops` hops. Only after the last are the edges written. */
static bool number_batch(hw_neighbourhood_job *job, const hw_draft *draft, size_t hops,
                         hw_batch_arrays *arrays) {
    const bool is_whole = hops == job->options.hops;
    uint64_t starts = start_count(job, draft->number), edges = 0;
    for (size_t hop = 0; hop < hops; hop++)
        edges += arrays->edges_per_hop[hop] = atomic_load(&draft->hops[hop].edges);
    if (is_whole && !(hw_buffer_reserve(job, &arrays->neighbours, edges * sizeof(int64_t)) &&
                      hw_buffer_reserve(job, &arrays->drawn_by, edges * sizeof(int64_t))))
        return false;
    numbering known = {.capacity = starts + hw_min(edges, job->nodes)};
    known.entries = known.capacity * HW_TABLE_ENTRIES_PER_NODE + 2;
    if (job->is_frugal) { /* fewer nodes may be found than could be, and a fuller table will do */
        size_t left = hw_memory_left(job->dataset->context);
        known.capacity = hw_min(known.capacity, hw_max(starts, (left - hw_min(left, 16384)) / 13));
        known.entries = known.capacity + known.capacity / 4 + 2;
    }
    if (starts + edges >= HW_MAX_BATCH_ITEMS)
        return hw_note_shortage(job);
    if (!hw_buffer_reserve(job, &arrays->nodes, (known.capacity + 1) * sizeof(int64_t)) ||
        !hw_buffer_reserve(job, &arrays->table, known.entries * sizeof(uint32_t)))
        return false;
    known.nodes = arrays->nodes.data;
    known.table = memset(arrays->table.data, 0, known.entries * sizeof(uint32_t));
    known.mask = (uint32_t)hw_width_mask(hw_bits_for(known.capacity + 2));
    number_starts(job, draft->number, &known);
    arrays->nodes_per_hop[0] = starts;
    int64_t *neighbours = arrays->neighbours.data, *drawn_by = arrays->drawn_by.data;
    for (size_t hop = 0, done = 0; hop < hops; done += arrays->edges_per_hop[hop++]) {
        uint64_t before = known.count;
        if (!number_hop(job, &draft->hops[hop], &known, is_whole ? neighbours + done : NULL,
                        is_whole ? drawn_by + done : NULL))
            return false;
        arrays->nodes_per_hop[hop + 1] = known.count - before;
    }
    arrays->batch =
        (hw_neighbourhood_batch){sizeof arrays->batch,  draft->number,        known.count, edges,
                                 known.nodes,           neighbours,           drawn_by,    hops,
                                 arrays->nodes_per_hop, arrays->edges_per_hop};
    return true;
}

bool hw_batch_finish(hw_neighbourhood_job *job, const hw_draft *draft, hw_batch_arrays *arrays) {
    if (!number_batch(job, draft, job->options.hops, arrays))
        return false;
    const hw_neighbourhood_batch *batch = &arrays->batch;
    uint64_t digest = hw_mix(batch->number + hw_checksum(batch->nodes, batch->node_count * 8));
    digest = hw_mix(digest + hw_checksum(batch->neighbours, batch->edge_count * 8));
    arrays->digest = hw_mix(digest + hw_checksum(batch->drawn_by, batch->edge_count * 8));
    return true;
}

/* ---- Drawing ---- */

/* Each draw is read with an 8-byte load. */
static uint64_t draws_size(const hw_neighbourhood_job *job, uint64_t edges) {
    return edges * job->node_bytes + sizeof(uint64_t);
}

bool hw_hop_begin(hw_neighbourhood_job *job, hw_draft *draft, double rate,
                  hw_batch_arrays *scratch) {
    const size_t hop = draft->hop;
    hw_drawn_hop *drawn = &draft->hops[hop];
    if (!number_batch(job, draft, hop, scratch))
        return false;
    drawn->nodes = scratch->nodes_per_hop[hop];
    atomic_store(&drawn->edges, 0);
    if (job->is_frugal)
        hw_buffer_release(job, &scratch->table);
    if (!hw_buffer_reserve(job, &draft->frontier, drawn->nodes * sizeof(int64_t)))
        return false;
    memcpy(draft->frontier.data, scratch->batch.nodes + scratch->batch.node_count - drawn->nodes,
           drawn->nodes * sizeof(int64_t));
    if (job->is_frugal)
        hw_buffer_release(job, &scratch->nodes);
    double most = job->is_frugal ? (double)hw_memory_left(job->dataset->context) / 32 : INFINITY;
    double edges = fmin(ceil(rate * (double)drawn->nodes), fmin(most, HW_MAX_BATCH_ITEMS));
    return hw_buffer_reserve(job, &drawn->ranges, drawn->nodes * sizeof(hw_draw_range)) &&
           hw_buffer_reserve(job, &drawn->draws, draws_size(job, (uint64_t)edges));
}

/* Writes nothing past the last item, where another thread's draws may lie. */
static void store_draws(uint8_t *at, size_t bytes, const uint64_t *items, size_t count,
                        uint64_t first_number) {
    size_t i = 0;
    for (; (count - i) * bytes >= sizeof *items; i++)
        hw_store64(at + i * bytes, items[i] + first_number);
    for (; i < count; i++)
        memcpy(at + i * bytes, &(uint64_t){items[i] + first_number}, bytes);
}

/* Draws from `count` open rows, which give at most `most` draws. `places` are their nodes' places
 * in the frontier. */
static bool draw_rows(hw_draw_worker *worker, hw_drawn_hop *drawn, uint64_t seed, hw_open_row *open,
                      const uint32_t *places, size_t count, uint64_t most) {
    hw_neighbourhood_job *job = worker->job;
    const hw_hop *hop = worker->rows.hop;
    const bool replace = job->options.replace;
    /* Draws that can never fit are not made; nor, if their count is known, those with no room yet.
     */
    uint64_t least = atomic_load(&drawn->edges) + (hop->weights ? 0 : most);
    if (least * HW_BATCH_EDGE_BYTES > job->dataset->context->memory)
        return hw_note_shortage(job);
    if (!hop->weights && draws_size(job, least) > drawn->draws.size) {
        atomic_fetch_add(&drawn->edges, most);
        return true;
    }
    uint64_t room = hw_max(most, ITEMS_AT_ONCE) * sizeof(uint64_t), edges = 0;
    if (!hw_buffer_reserve(job, &worker->items, room) ||
        ((replace || hop->weights) && !hw_buffer_reserve(job, &worker->ranks, room)))
        return false;
    uint64_t *items = worker->items.data;
    hw_draw_range *ranges = drawn->ranges.data;
    for (size_t i = 0; i < count; edges += open[i++].count) {
        open[i].items = items + edges;
        __builtin_prefetch(&ranges[places[i]], 1);
        if (hw_choose(&worker->rows, &open[i], replace, hw_random_stream(seed, places[i]),
                      worker->ranks.data) != HW_OK ||
            hw_rows_prefetch(&worker->rows, &open[i]) != HW_OK)
            return false;
    }
    uint64_t first = atomic_fetch_add(&drawn->edges, edges);
    if (draws_size(job, first + edges) > drawn->draws.size)
        return true;
    if (hw_rows_follow(&worker->rows, open, count) != HW_OK)
        return false;
    store_draws((uint8_t *)drawn->draws.data + first * job->node_bytes, job->node_bytes, items,
                edges, hop->first_to);
    for (size_t i = 0; i < count; first += open[i++].count)
        ranges[places[i]] = (hw_draw_range){(uint32_t)first, (uint32_t)open[i].count};
    return true;
}

/* Draws from the open rows, as many at a time as give ITEMS_AT_ONCE draws, and at least one. */
static bool draw_open_rows(hw_draw_worker *worker, hw_drawn_hop *drawn, uint64_t seed,
                           const uint32_t *places, size_t count) {
    hw_open_row *open = worker->rows.open;
    for (size_t i = 0; i < count; i++)
        open[i].count =
            hw_min(HW_MAX_BATCH_ITEMS, hw_most_draws(worker->rows.hop->fanout,
                                                     worker->job->options.replace, open[i].length));
    for (size_t first = 0, end; first < count; first = end) {
        uint64_t most = open[first].count;
        for (end = first + 1; end < count && most + open[end].count <= ITEMS_AT_ONCE; end++)
            most += open[end].count;
        if (most == HW_MAX_BATCH_ITEMS)
            return hw_note_shortage(worker->job);
        if (!draw_rows(worker, drawn, seed, open + first, places + first, end - first, most) ||
            (most > ITEMS_AT_ONCE && !hw_job_goes_on(worker->job)))
            return false;
    }
    return true;
}

bool hw_hop_draw(hw_draw_worker *worker, hw_draft *draft, const uint32_t *order, uint64_t first,
                 uint64_t count) {
    hw_neighbourhood_job *job = worker->job;
    const size_t hop = draft->hop;
    hw_drawn_hop *drawn = &draft->hops[hop];
    hw_rows *rows = &worker->rows;
    const int64_t *frontier = draft->frontier.data;
    uint64_t seed = hw_random_stream(job->dataset->context->seed, draft->number).counter + hop;
    rows->hop = &job->hops[hop];
    if (!rows->hop->edges) {
        memset((hw_draw_range *)drawn->ranges.data + first, 0, count * sizeof(hw_draw_range));
        return true;
    }
    for (uint64_t done = 0; done < count; done += HW_ROWS_AT_ONCE) {
        uint32_t places[HW_ROWS_AT_ONCE];
        size_t taken = hw_min(count - done, HW_ROWS_AT_ONCE);
        for (size_t i = 0; i < taken; i++) {
            places[i] = order ? order[first + done + i] : (uint32_t)(first + done + i);
            rows->open[i].node = (uint64_t)frontier[places[i]] - rows->hop->first_from;
        }
        if (hw_rows_open(rows, taken) != HW_OK ||
            !draw_open_rows(worker, drawn, seed, places, taken) ||
            ((done + taken) % REPORT_EVERY == 0 && !hw_job_goes_on(job)))
            return false;
    }
    return true;
}

bool hw_hop_end(hw_neighbourhood_job *job, hw_draft *draft, bool *again) {
    hw_drawn_hop *drawn = &draft->hops[draft->hop];
    uint64_t edges = atomic_load(&drawn->edges), size = draws_size(job, edges);
    if (edges >= HW_MAX_BATCH_ITEMS)
        return hw_note_shortage(job);
    *again = size > drawn->draws.size || (job->is_frugal && drawn->draws.size > size + size / 2);
    if (!*again) {
        draft->hop++;
        return true;
    }
    atomic_store(&drawn->edges, 0);
    hw_buffer_release(job, &drawn->draws);
    return hw_buffer_reserve(job, &drawn->draws, size);
}

void hw_draft_release(hw_neighbourhood_job *job, hw_draft *draft) {
    for (size_t hop = 0; hop < job->options.hops; hop++) {
        hw_buffer_release(job, &draft->hops[hop].ranges);
        hw_buffer_release(job, &draft->hops[hop].draws);
    }
    hw_buffer_release(job, &draft->frontier);
    hw_buffer_release(job, &draft->order);
}

void hw_batch_arrays_release(hw_neighbourhood_job *job, hw_batch_arrays *arrays) {
    hw_buffer_release(job, &arrays->nodes);
    hw_buffer_release(job, &arrays->neighbours);
    hw_buffer_release(job, &arrays->drawn_by);
    hw_buffer_release(job, &arrays->table);
}
