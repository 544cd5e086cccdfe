/* The paper's synthetic network. The target is two Barabási-Albert graphs of mean degree 4 and 20
 * with one edge between them; the auxiliary graph is a third, of mean degree 10. Each target node
 * has a link to a uniform auxiliary node, and as many uniform pairs are linked besides. */
#include "generate/models.h"

enum { HALF_NODES = 100000, MIN_HALF_NODES = 20 };
enum { SPARSE_EDGES = 2, DENSE_EDGES = 10, AUX_EDGES = 5 };
enum { TARGET_STREAM, AUX_STREAM, LINK_STREAM };

typedef struct link_model {
    uint64_t half_nodes, seed;
} link_model;

static uint64_t half_nodes(const hw_generate_options *options) {
    return hw_scaled(options, HALF_NODES, MIN_HALF_NODES);
}

static hw_status write_joining_edge(void *model, uint64_t item, hw_write_buffer *buffer) {
    const uint64_t *ends = model;
    (void)item;
    hw_buffer_pair(buffer, ends[0], ends[1]);
    return HW_OK;
}

static hw_status write_target(hw_generated_file *out, const hw_generate_options *options) {
    uint64_t nodes = half_nodes(options), ends[2];
    hw_random seeds = hw_random_stream(out->context->seed, TARGET_STREAM);
    hw_shuffle ids = hw_shuffle_new(2 * nodes, &seeds);
    for (unsigned half = 0; half < 2; half++) {
        uint64_t edges = half == 0 ? SPARSE_EDGES : DENSE_EDGES;
        hw_ba_shape shape = {nodes, edges, &ids, half * nodes, {hw_random_bits(&seeds)}};
        HW_TRY(hw_ba_write(out, &shape));
        ends[half] = hw_shuffled(&ids, shape.first + hw_random_below(&seeds, nodes));
    }
    return hw_write_items(out, &(hw_item_list){write_joining_edge, ends, 1, 16, false});
}

static hw_status write_aux(hw_generated_file *out, const hw_generate_options *options) {
    hw_random seeds = hw_random_stream(out->context->seed, AUX_STREAM);
    hw_shuffle ids = hw_shuffle_new(half_nodes(options), &seeds);
    hw_ba_shape shape = {ids.count, AUX_EDGES, &ids, 0, {hw_random_bits(&seeds)}};
    return hw_ba_write(out, &shape);
}

static hw_status write_two_links(void *model, uint64_t node, hw_write_buffer *buffer) {
    const link_model *links = model;
    hw_random random = hw_random_stream(links->seed, node);
    hw_buffer_pair(buffer, node, hw_random_below(&random, links->half_nodes));
    uint64_t any_node = hw_random_below(&random, 2 * links->half_nodes);
    hw_buffer_pair(buffer, any_node, hw_random_below(&random, links->half_nodes));
    return HW_OK;
}

static hw_status write_links(hw_generated_file *out, const hw_generate_options *options) {
    hw_random seeds = hw_random_stream(out->context->seed, LINK_STREAM);
    link_model links = {half_nodes(options), hw_random_bits(&seeds)};
    hw_item_list items = {write_two_links, &links, 2 * links.half_nodes, 28, false};
    return hw_write_items(out, &items);
}

const hw_model hw_barbell_model = {"barbell",
                                   {{"target.txt", "", "node\tnode", write_target},
                                    {"aux.txt", "--aux ", "node\tnode", write_aux},
                                    {"links.txt", "--links ", "target\tauxiliary", write_links}}};
