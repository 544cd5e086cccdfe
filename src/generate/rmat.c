/* R-MAT (Chakrabarti, Zhan and Faloutsos, 2004), for graphs too large to store as text.
 *
 * Every bit of either end is 1 with chance 5/16, which makes the quadrants' chances 0.473, 0.215,
 * 0.215 and 0.098: heavy-tailed, yet mild enough that few edges repeat. Four random words give 64
 * such bits at once, so all levels are drawn together. Each node is also the first end of one edge,
 * so that every id appears. */
#include "generate/models.h"
#include "generate/shuffle.h"

enum { DRAWS_PER_EDGE = 8, BATCH = 32 };

typedef struct rmat_model {
    uint64_t nodes, edges_per_node;
    hw_shuffle ids;
    hw_random random;
} rmat_model;

/* 64 bits, each of which is 1 with chance 5/16. */
static uint64_t skewed_bits(hw_random *random) {
    uint64_t bits = hw_random_bits(random);
    bits &= hw_random_bits(random);
    bits |= hw_random_bits(random);
    return bits & hw_random_bits(random);
}

/* The matrix's side is a power of two, so up to two of its rows fall on one node. */
static uint64_t node_of(const rmat_model *graph, uint64_t row) {
    uint64_t fraction = hw_shuffle_bits(&graph->ids, row) << (64 - graph->ids.bits);
    return (uint64_t)((hw_uint128)fraction * graph->nodes >> 64);
}

static hw_status write_node(void *model, uint64_t node, hw_write_buffer *buffer) {
    const rmat_model *graph = model;
    hw_random random = hw_random_skip(graph->random, node * graph->edges_per_node * DRAWS_PER_EDGE);
    /* Drawing a batch before writing it lets the processor overlap the arithmetic of its edges. */
    for (uint64_t done = 0; done < graph->edges_per_node; done += BATCH) {
        uint64_t count = hw_min(BATCH, graph->edges_per_node - done);
        uint64_t from[BATCH], to[BATCH];
        for (uint64_t i = 0; i < count; i++) {
            from[i] = skewed_bits(&random);
            to[i] = graph->ids.bits <= 32 ? from[i] >> 32 : skewed_bits(&random);
        }
        for (uint64_t i = 0; i < count; i++) {
            from[i] = done + i == 0 ? node : node_of(graph, from[i]);
            to[i] = node_of(graph, to[i]);
        }
        for (uint64_t i = 0; i < count; i++)
            hw_buffer_pair(buffer, from[i], to[i] != from[i] ? to[i] : (to[i] + 1) % graph->nodes);
    }
    return HW_OK;
}

static hw_status write_edges(hw_generated_file *out, const hw_generate_options *options) {
    hw_random seeds = hw_random_stream(out->context->seed, 0);
    rmat_model graph = {.nodes = options->nodes, .edges_per_node = options->edges_per_node};
    graph.ids = hw_shuffle_new(graph.nodes, &seeds);
    graph.random.counter = hw_random_bits(&seeds);
    hw_item_list items = {write_node, &graph, graph.nodes, 18 * graph.edges_per_node, false};
    return hw_write_items(out, &items);
}

const hw_model hw_rmat_model = {"rmat", {{NULL, "", "node\tnode", write_edges}}};
