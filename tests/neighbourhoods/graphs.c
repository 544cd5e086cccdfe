#include "graphs.h"

#include <stdlib.h>

hw_builder *begin_graph(sandbox *sandbox, const char *name, bool directed, hw_codec codec) {
    hw_builder *builder;
    hw_build_options options = {.size = sizeof options, .directed = directed, .codec = codec};
    assert_ok(sandbox->context, hw_builder_new(sandbox->context, sandbox_path(sandbox, "%s", name),
                                               &options, &builder));
    return builder;
}

hw_dataset *end_graph(sandbox *sandbox, const char *name, hw_builder *builder) {
    hw_dataset *dataset;
    assert_ok(sandbox->context, hw_builder_commit(builder, NULL));
    hw_builder_free(builder);
    assert_ok(sandbox->context,
              hw_dataset_open(sandbox->context, sandbox_path(sandbox, "%s", name), &dataset));
    return dataset;
}

hw_dataset *star_graph(sandbox *sandbox, const char *name, const double *weights, size_t count) {
    hw_builder *builder = begin_graph(sandbox, name, true, HW_CODEC_PACKED);
    for (size_t first = 0; first < count; first += 1024) {
        uint64_t ends[2 * 1024] = {0};
        size_t taken = 0;
        for (; taken < 1024 && first + taken < count; taken++)
            ends[2 * taken + 1] = first + taken + 1;
        assert_ok(sandbox->context, hw_builder_add_weighted_edges(builder, HW_LAYER_TARGET, ends,
                                                                  weights + first, taken));
    }
    return end_graph(sandbox, name, builder);
}

hw_status sample(hw_dataset *dataset, hw_neighbourhood_options options, uint64_t *digest) {
    hw_result *result = NULL;
    options.size = sizeof options;
    hw_status status = hw_neighbourhoods(dataset, &options, &result);
    if (status == HW_OK && digest)
        *digest = strtoull(hw_result_fact_text(result, "digest"), NULL, 16);
    hw_result_free(result);
    return status;
}
