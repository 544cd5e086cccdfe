/* Preferential attachment (Barabási and Albert, 1999) without holding the graph.
 *
 * The first m + 1 nodes form a clique. Each later node joins m distinct earlier ones, drawn in
 * proportion to their degree by picking an end of a uniform earlier edge. Where that is the end an
 * earlier draw chose, the draw is made again from its own random numbers instead of being looked up
 * (Sanders and Schulz, 2016). Only the draws that hit a node twice, and so were replaced, need be
 * remembered: about (m ln(n / m))^2 / 16 of them. */

#include "base/memory.h"
#include "generate/models.h"

/* An entry of an open-addressed table. The hash key 0 marks an empty one. */
typedef struct entry {
    uint64_t key, node;
} entry;

typedef struct ba_state {
    hw_context *context;
    hw_ba_shape shape;
    hw_random redraws; /* for replacing a draw that hit a node twice */
    entry *replaced;   /* the nodes that such draws ended at, by edge number */
    unsigned replaced_bits;
    uint64_t replaced_count;
    entry *joined; /* the new node's neighbours: the entries whose hash key is that node */
    unsigned joined_bits;
} ba_state;

static uint64_t home_of(uint64_t key, unsigned bits) {
    return key * HW_GOLDEN >> (64 - bits);
}

static entry *find_edge(entry *table, unsigned bits, uint64_t edge) {
    uint64_t at = home_of(edge, bits);
    while (table[at].key != 0 && table[at].key != edge)
        at = (at + 1) & ((UINT64_C(1) << bits) - 1);
    return &table[at];
}

/* Draws a node before `node` in proportion to its degree, as a uniform end of an earlier edge.
 * The ends form groups of m: first a group for each node, of the ends that it had on arrival; then
 * a group for each node after the clique, of the ends that it drew. */
static uint64_t draw_earlier(const ba_state *graph, uint64_t node, hw_random random) {
    uint64_t m = graph->shape.edges_per_node;
    for (;;) {
        uint64_t group = hw_random_below(&random, 2 * node - m - 1);
        if (group < node)
            return group;
        node = group - node + m + 1;
        uint64_t edge = node * m + hw_random_below(&random, m);
        const entry *replaced = find_edge(graph->replaced, graph->replaced_bits, edge);
        if (replaced->key != 0)
            return replaced->node;
        random = hw_random_skip(graph->shape.random, 2 * edge);
    }
}

/* Records that the two are neighbours. Returns false if they were already. */
static bool join(ba_state *graph, uint64_t new_node, uint64_t node) {
    uint64_t at = home_of(node, graph->joined_bits);
    for (; graph->joined[at].key == new_node;
         at = (at + 1) & ((UINT64_C(1) << graph->joined_bits) - 1)) {
        if (graph->joined[at].node == node)
            return false;
    }
    graph->joined[at] = (entry){new_node, node};
    return true;
}

static hw_status record_replacement(ba_state *graph, uint64_t edge, uint64_t node) {
    uint64_t entries = UINT64_C(1) << graph->replaced_bits;
    if (++graph->replaced_count > entries / 2) {
        entry *larger = hw_alloc(graph->context, 2 * entries, sizeof *larger);
        if (!larger)
            return hw_failure(graph->context);
        graph->replaced_bits++;
        for (const entry *old = graph->replaced; old < graph->replaced + entries; old++) {
            if (old->key != 0)
                *find_edge(larger, graph->replaced_bits, old->key) = *old;
        }
        hw_free(graph->context, graph->replaced);
        graph->replaced = larger;
    }
    *find_edge(graph->replaced, graph->replaced_bits, edge) = (entry){edge, node};
    return HW_OK;
}

static hw_status write_new_node(void *model, uint64_t new_node, hw_write_buffer *buffer) {
    ba_state *graph = model;
    const hw_ba_shape *shape = &graph->shape;
    uint64_t m = shape->edges_per_node, id = hw_shuffled(shape->ids, shape->first + new_node);
    if (new_node <= m) {
        for (uint64_t node = 0; node < new_node; node++)
            hw_buffer_pair(buffer, id, hw_shuffled(shape->ids, shape->first + node));
        return HW_OK;
    }
    for (uint64_t edge = new_node * m; edge < (new_node + 1) * m; edge++) {
        uint64_t node = draw_earlier(graph, new_node, hw_random_skip(shape->random, 2 * edge));
        if (!join(graph, new_node, node)) {
            do
                node = draw_earlier(graph, new_node, (hw_random){hw_random_bits(&graph->redraws)});
            while (!join(graph, new_node, node));
            HW_TRY(record_replacement(graph, edge, node));
        }
        hw_buffer_pair(buffer, id, hw_shuffled(shape->ids, shape->first + node));
    }
    return HW_OK;
}

/* A generous estimate of how many draws will be replaced. */
static uint64_t expected_replacements(const hw_ba_shape *shape) {
    uint64_t m = shape->edges_per_node;
    uint64_t doublings = hw_bits_for(shape->nodes / m) + 5;
    return hw_min(m * m * doublings * doublings / 28, shape->nodes * m) + 1;
}

hw_status hw_ba_write(hw_generated_file *out, const hw_ba_shape *shape) {
    hw_context *context = out->context;
    ba_state graph = {.context = context,
                      .shape = *shape,
                      .redraws = {hw_mix(shape->random.counter)},
                      .joined_bits = hw_bits_for(64 * shape->edges_per_node)};
    /* Nearly every look-up misses, and does so fastest in a sparse table. */
    uint64_t expected = expected_replacements(shape);
    graph.replaced_bits = hw_bits_for(hw_max(2 * expected, hw_min(16 * expected, 1 << 17)));
    size_t replaced_entries = (size_t)1 << graph.replaced_bits;
    size_t joined_entries = (size_t)1 << graph.joined_bits;
    HW_TRY(hw_memory_require(context, (replaced_entries + joined_entries) * sizeof(entry) + HW_MIB,
                             "preferential attachment with so many edges a node"));
    graph.replaced = hw_alloc(context, replaced_entries, sizeof(entry));
    graph.joined = hw_alloc(context, joined_entries, sizeof(entry));
    hw_item_list items = {write_new_node, &graph, shape->nodes, 16 * shape->edges_per_node, true};
    hw_status status =
        graph.replaced && graph.joined ? hw_write_items(out, &items) : hw_failure(context);
    hw_free(context, graph.replaced);
    hw_free(context, graph.joined);
    return status;
}

static hw_status write_edges(hw_generated_file *out, const hw_generate_options *options) {
    hw_random seeds = hw_random_stream(out->context->seed, 0);
    hw_shuffle ids = hw_shuffle_new(options->nodes, &seeds);
    hw_ba_shape shape = {
        options->nodes, options->edges_per_node, &ids, 0, {hw_random_bits(&seeds)}};
    return hw_ba_write(out, &shape);
}

const hw_model hw_ba_model = {"ba", {{NULL, "", "node\tnode", write_edges}}};
