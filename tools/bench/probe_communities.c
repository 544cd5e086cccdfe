/* Writes the generated social graph. The library's community model gives it communities and hubs.
 * Most of its triangles come from circles: ranges of members, most of whose pairs have an edge. Ids
 * are shuffled, as in the Barabasi-Albert graph. */
#include "bench.h"

#include "generate/community_model.h"
#include "generate/items.h"

#include <inttypes.h>

/* Chosen for a mean degree near 35 and clustering near 0.3, as in real networks of friends. */
enum { MEMBERS_PER_COMMUNITY = 40, MAX_LISTED = 3000, MEMBER_BYTES = 300 };
enum { LARGEST_CIRCLE = 48, CIRCLE_SIZES = 5 }; /* each size is half the one before */
#define SPREAD 4.0
#define CIRCLE_DENSITY 0.75

typedef struct social_graph {
    hw_community_model model;
    hw_shuffle ids;
    uint64_t seed;
} social_graph;

static hw_status write_member(void *shared, uint64_t member, hw_write_buffer *buffer) {
    const social_graph *graph = shared;
    hw_random random = hw_random_stream(graph->seed, member);
    hw_neighbour_list list = hw_neighbour_list_of(&graph->model, member, &random);
    for (uint64_t neighbour = 0; hw_neighbour_list_next(&list, &random, &neighbour);)
        hw_buffer_pair(buffer, hw_shuffled(&graph->ids, member),
                       hw_shuffled(&graph->ids, neighbour));
    uint64_t circle = LARGEST_CIRCLE >> (hw_mix(member / LARGEST_CIRCLE) % CIRCLE_SIZES);
    for (uint64_t earlier = member - member % circle; earlier < member; earlier++) {
        if (hw_random_unit(&random) < CIRCLE_DENSITY)
            hw_buffer_pair(buffer, hw_shuffled(&graph->ids, member),
                           hw_shuffled(&graph->ids, earlier));
    }
    return HW_OK;
}

int probe_communities(char **arguments) {
    uint64_t nodes = hw_max(probe_setting("NODES"), 2);
    hw_context *context = probe_context();
    hw_random seeds = hw_random_stream(context->seed, 0);
    hw_community_model_shape shape = {.core = nodes,
                                      .communities = nodes / MEMBERS_PER_COMMUNITY,
                                      .spread = SPREAD,
                                      .max_listed = MAX_LISTED};
    social_graph graph = {.model = hw_community_model_new(shape, &seeds)};
    graph.ids = hw_shuffle_new(nodes, &seeds);
    graph.seed = hw_random_bits(&seeds);
    hw_item_list members = {write_member, &graph, nodes, MEMBER_BYTES, false};

    double start = hw_now();
    hw_generated_file out = {.context = context, .name = "generating"};
    hw_context_set_force(context, true);
    hw_status status = hw_output_open(context, arguments[0], &out.output);
    if (status == HW_OK)
        status = hw_output_print(out.output,
                                 "# Generated data: hopwalk generate lent its community model to "
                                 "hopwalk-bench --nodes %" PRIu64 "\n",
                                 nodes);
    if (status == HW_OK)
        status = hw_write_items(&out, &members);
    if (hw_output_close(out.output, status) != HW_OK)
        die("%s", hw_context_error(context));
    hw_context_free(context);
    return probe_print(hw_now() - start, out.rows);
}
