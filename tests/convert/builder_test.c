/* The builder's rules, counts of dropped input, warnings and refusals, on cases small enough to
 * count by eye. */
#include "convert/steps.h"
#include "support/support.h"

#include <math.h>
#include <stdio.h>
#include <unistd.h>

static hw_builder *start(sandbox *sandbox, hw_build_options options) {
    hw_builder *builder = NULL;
    options.size = sizeof options;
    hw_context_set_force(sandbox->context, true);
    assert_ok(sandbox->context,
              hw_builder_new(sandbox->context, sandbox_path(sandbox, "net"), &options, &builder));
    return builder;
}

static hw_status try_reading(sandbox *sandbox, hw_builder *builder, hw_role role,
                             const char *text) {
    hw_source source = {sizeof source, sandbox_write_text(sandbox, "input.txt", text), role,
                        .header = HW_HEADER_NO};
    return hw_builder_read(builder, &source);
}

static void read_text(sandbox *sandbox, hw_builder *builder, hw_role role, const char *text) {
    assert_ok(sandbox->context, try_reading(sandbox, builder, role, text));
}

static hw_result *commit(hw_builder *builder) {
    hw_result *summary = NULL;
    assert_ok(builder->context, hw_builder_commit(builder, &summary));
    hw_builder_free(builder);
    return summary;
}

static void refuse_commit(sandbox *sandbox, hw_builder *builder, hw_status status,
                          const char *words) {
    assert_fails(sandbox->context, hw_builder_commit(builder, NULL), status, words);
    hw_builder_free(builder);
    assert_int_not_equal(access(sandbox_path(sandbox, "net"), F_OK), 0);
}

static bool warns(const hw_result *summary, const char *words) {
    for (size_t i = 0; hw_result_warning(summary, i); i++) {
        if (strstr(hw_result_warning(summary, i), words))
            return true;
    }
    return false;
}

#define assert_fact(result, path, count) assert_int_equal(hw_result_fact_count(result, path), count)

static void counts_what_it_merges_and_leaves_out(void **state) {
    const double region[] = {0, 0, 10, 10};
    hw_builder *builder = start(*state, (hw_build_options){.region = region});
    hw_context *context = builder->context;
    read_text(*state, builder, HW_ROLE_TARGET, "1 2\n2 1\n2 3\n4 4\n");
    read_text(*state, builder, HW_ROLE_LINKS, "1 in\n1 in\n2 edge\n5 out\n3 nowhere\n");
    read_text(*state, builder, HW_ROLE_PLACES,
              "in 5 5\nin 50 50\nin 5 5\nedge 10 10\nout 11 5\nout 5 5\n");
    for (int i = 0; i < 3; i++) {
        assert_ok(context, hw_builder_add_attribute(builder, "1", "town", i ? "Oslo" : "Bergen"));
        assert_ok(context, hw_builder_add_weight(builder, "in", i ? 2 : 3));
    }
    hw_result *summary = commit(builder);
    assert_fact(summary, "target.nodes", 5);
    assert_fact(summary, "aux.nodes", 2);
    assert_fact(summary, "links.edges", 2);
    assert_fact(summary, "links.rows", 3);
    assert_fact(summary, "merged.repeated edges", 1);
    assert_fact(summary, "left_out.self-loops", 1);
    assert_fact(summary, "left_out.venues outside the region", 1);
    assert_fact(summary, "left_out.venues without a place", 1);
    assert_fact(summary, "left_out.links of nodes left out", 2);
    assert_fact(summary, "left_out.places other than a venue's first", 1);
    assert_fact(summary, "left_out.weights above a node's least", 1);
    assert_fact(summary, "left_out.conflicting attribute values", 1);
    assert_string_equal(hw_result_fact_text(summary, "options.region"), "0,0,10,10");
    assert_non_null(
        strstr(hw_result_fact_text(summary, "summary"), "5 nodes (2 isolated), 2 edges"));
    assert_null(hw_result_warning(summary, 0));
    hw_result_free(summary);
}

static void only_dense_plain_integers_go_without_a_dictionary(void **state) {
    sandbox *sandbox = *state;
    const struct {
        uint64_t ends[4];
        const char *last;
        bool dictionary;
    } cases[] = {
        {{8, 7, 9, 8}, "9", false},
        {{5000000000000, 5000000000001, 5000000000001, 5000000000002}, "5000000000002", false},
        {{1, 2, 2, 999999999}, "999999999", true},
        {{UINT64_MAX, 0, 0, 1}, "18446744073709551615", true}};
    for (size_t i = 0; i < HW_COUNT(cases); i++) {
        hw_builder *builder = start(sandbox, (hw_build_options){0});
        assert_ok(sandbox->context,
                  hw_builder_add_edges(builder, HW_LAYER_TARGET, cases[i].ends, 2));
        hw_result_free(commit(builder));
        hw_dataset *dataset = NULL;
        const char *id = NULL;
        assert_ok(sandbox->context,
                  hw_dataset_open(sandbox->context, sandbox_path(sandbox, "net"), &dataset));
        assert_int_equal(dataset->shape.layers[HW_LAYER_TARGET].edges, 2);
        assert_int_equal(hw_dataset_section(dataset, HW_SECTION_TARGET_IDS) != NULL,
                         cases[i].dictionary);
        assert_ok(sandbox->context, hw_dataset_id(dataset, HW_LAYER_TARGET, 2, &id));
        assert_string_equal(id, cases[i].last);
        hw_dataset_free(dataset);
    }
}

static void warns_of_links_that_miss_the_target(void **state) {
    const struct {
        const char *links;
        bool few_shared, has_reals;
    } cases[] = {{"1 x\n2 y\n9 y\n", false, false},
                 {"x 1\ny 2\n", true, false},
                 {"1.0 x\n2.0 y\n", true, true},
                 {"1 x\n2 y\n1e+05 y\n", false, true}};
    for (size_t i = 0; i < HW_COUNT(cases); i++) {
        hw_builder *builder = start(*state, (hw_build_options){0});
        read_text(*state, builder, HW_ROLE_TARGET, "1 2\n2 100000\n");
        read_text(*state, builder, HW_ROLE_LINKS, cases[i].links);
        hw_result *summary = commit(builder);
        assert_int_equal(warns(summary, "share few ids with the target"), cases[i].few_shared);
        assert_int_equal(warns(summary, "written as reals"), cases[i].has_reals);
        hw_result_free(summary);
    }
}

static void files_of_communities_do_not_share_numbers(void **state) {
    hw_builder *builder = start(*state, (hw_build_options){0});
    read_text(*state, builder, HW_ROLE_COMMUNITIES, "1 2 3\n2 3\n");
    read_text(*state, builder, HW_ROLE_COMMUNITIES, "1 4\n");
    hw_result *summary = commit(builder);
    assert_fact(summary, "aux.nodes", 3);
    assert_true(warns(summary, "no edges"));
    hw_result_free(summary);
}

static void refuses_a_graph_with_nothing_in_it(void **state) {
    sandbox *sandbox = *state;
    hw_builder *builder = start(sandbox, (hw_build_options){0});
    assert_ok(sandbox->context, hw_builder_add_edge(builder, HW_LAYER_AUX, "a", "b"));
    refuse_commit(sandbox, builder, HW_ERROR_INPUT, "names no target node");
    builder = start(sandbox, (hw_build_options){.drop_isolated = true});
    read_text(sandbox, builder, HW_ROLE_TARGET, "1 1\n");
    refuse_commit(sandbox, builder, HW_ERROR_INPUT, "--drop-isolated leaves nothing");
    builder = start(sandbox, (hw_build_options){.region = (double[]){0, 0, 1, 1}});
    read_text(sandbox, builder, HW_ROLE_TARGET, "1 2\n");
    refuse_commit(sandbox, builder, HW_ERROR_USAGE, "--places");
}

static void refuses_a_cast_past_the_limit(void **state) {
    sandbox *sandbox = *state;
    hw_builder *builder = start(sandbox, (hw_build_options){0});
    read_text(sandbox, builder, HW_ROLE_TARGET, "1 2\n");
    for (hw_token actor = 0; actor <= HW_MAX_CAST; actor++) {
        const hw_token role[] = {hw_text_token(0, 7), actor};
        assert_ok(sandbox->context,
                  hw_builder_add_batch(builder, &(hw_record_batch){HW_RECORD_CAST, 1, role,
                                                                   "unknown        ", NULL}));
    }
    refuse_commit(sandbox, builder, HW_ERROR_INPUT,
                  "movie \"unknown\" has a cast of more than 10000");
}

static void refuses_too_many_attributes(void **state) {
    hw_builder *builder = start(*state, (hw_build_options){0});
    char name[16];
    for (int i = 0; i < HW_MAX_ATTRIBUTES; i++) {
        snprintf(name, sizeof name, "a%d", i);
        assert_ok(builder->context, hw_builder_add_attribute(builder, "1", name, "x"));
    }
    assert_fails(builder->context, hw_builder_add_attribute(builder, "1", "more", "x"),
                 HW_ERROR_INPUT, "at most 256");
    hw_builder_free(builder);
}

static void a_misused_call_changes_nothing(void **state) {
    sandbox *sandbox = *state;
    hw_context *context = sandbox->context;
    hw_builder *builder = start(sandbox, (hw_build_options){0});
    char longest[HW_MAX_ID + 2] = "";
    memset(longest, 'x', HW_MAX_ID + 1);
    const char *const ids[] = {NULL, "", "a\tb", "a\n", "\xff", "\xe6\x97", longest};
    for (size_t i = 0; i < HW_COUNT(ids); i++)
        assert_fails(context, hw_builder_add_edge(builder, HW_LAYER_TARGET, "a", ids[i]),
                     HW_ERROR_USAGE, "an id");
    assert_fails(context, hw_builder_add_node(builder, HW_LAYER_LINKS, "a"), HW_ERROR_USAGE,
                 "layer");
    assert_fails(context, hw_builder_add_place(builder, "a", NAN, 0), HW_ERROR_USAGE, "latitude");
    assert_fails(context, hw_builder_add_weight(builder, "a", 0), HW_ERROR_USAGE, "above 0");
    assert_ok(context, hw_builder_add_node(builder, HW_LAYER_TARGET, longest + 1));
    hw_result *summary = NULL;
    assert_ok(context, hw_builder_commit(builder, &summary));
    assert_fact(summary, "target.nodes", 1);
    assert_fact(summary, "aux.nodes", 0);
    hw_result_free(summary);
    assert_fails(context, hw_builder_commit(builder, NULL), HW_ERROR_USAGE, "committed");
    hw_builder_free(builder);

    hw_build_options options = {sizeof options, .region = (double[]){41, -74, 40, -73}};
    assert_fails(context,
                 hw_builder_new(context, sandbox_path(sandbox, "other"), &options, &builder),
                 HW_ERROR_USAGE, "south below north");
    assert_null(builder);
}

static void half_a_file_cannot_be_committed(void **state) {
    static char text[4 * 50000 + 8];
    for (size_t i = 0; i < 50000; i++)
        snprintf(text + 4 * i, 8, "1 2\n3\n");
    hw_builder *builder = start(*state, (hw_build_options){0});
    assert_fails(builder->context, try_reading(*state, builder, HW_ROLE_TARGET, text),
                 HW_ERROR_INPUT, "50001");
    refuse_commit(*state, builder, HW_ERROR_USAGE, "has failed");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SANDBOX_TEST(counts_what_it_merges_and_leaves_out),
        SANDBOX_TEST(only_dense_plain_integers_go_without_a_dictionary),
        SANDBOX_TEST(warns_of_links_that_miss_the_target),
        SANDBOX_TEST(files_of_communities_do_not_share_numbers),
        SANDBOX_TEST(refuses_a_graph_with_nothing_in_it),
        SANDBOX_TEST(refuses_a_cast_past_the_limit),
        SANDBOX_TEST(refuses_too_many_attributes),
        SANDBOX_TEST(a_misused_call_changes_nothing),
        SANDBOX_TEST(half_a_file_cannot_be_committed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
