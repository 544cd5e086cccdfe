/* One request means the same to `estimate`, `evaluate`, `crawl` and `sample`: its statistics, the
 * form of an attribute's result, and its refusals. */
#include "base/context.h"
#include "test_network.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { RING = 200 };

/* A ring. Every attribute of node i is i % 4, but "mixed" has a word in place of 3. */
static const char *const names[] = {"a,b", "plain", "mixed"};

static const char *value_of(size_t attribute, unsigned node) {
    static const char *const digits[] = {"0", "1", "2", "3"};
    return attribute == 2 && node % 4 == 3 ? "none" : digits[node % 4];
}

static const char *id_of(unsigned node, char room[16]) {
    snprintf(room, 16, "%u", node % RING);
    return room;
}

static bool answer_ring(void *user, const hw_question *question, hw_answer *answer) {
    (void)user;
    char id[16];
    unsigned node = (unsigned)strtoul(question->id, NULL, 10);
    hw_answer_add_neighbour(answer, id_of(node + 1, id));
    hw_answer_add_neighbour(answer, id_of(node + RING - 1, id));
    for (size_t i = 0; i < HW_COUNT(names); i++)
        hw_answer_add_attribute(answer, names[i], value_of(i, node));
    return true;
}

static hw_dataset *ring_dataset(sandbox *box) {
    hw_builder *builder = NULL;
    hw_dataset *dataset = NULL;
    char id[16], next[16];
    assert_ok(box->context,
              hw_builder_new(box->context, sandbox_path(box, "ring"), NULL, &builder));
    for (unsigned node = 0; node < RING; node++) {
        assert_ok(box->context, hw_builder_add_edge(builder, HW_LAYER_TARGET, id_of(node, id),
                                                    id_of(node + 1, next)));
        for (size_t i = 0; i < HW_COUNT(names); i++)
            assert_ok(box->context,
                      hw_builder_add_attribute(builder, id, names[i], value_of(i, node)));
    }
    assert_ok(box->context, hw_builder_commit(builder, NULL));
    hw_builder_free(builder);
    assert_ok(box->context, hw_dataset_open(box->context, sandbox_path(box, "ring"), &dataset));
    return dataset;
}

/* Asks a dataset, or else the source, from the start with that number. */
static hw_result *crawl(sandbox *box, hw_dataset *dataset, const char *statistic, unsigned start,
                        uint64_t queries) {
    char id[16];
    const char *starts[] = {id_of(start, id)};
    hw_result *result = NULL;
    hw_estimate_options rehearsal = {.size = sizeof rehearsal,
                                     .statistic = statistic,
                                     .queries = queries,
                                     .starts = starts,
                                     .start_count = 1};
    hw_crawl_options live = {.size = sizeof live,
                             .callback = answer_ring,
                             .statistic = statistic,
                             .queries = queries,
                             .starts = starts,
                             .start_count = 1};
    assert_ok(box->context, dataset ? hw_estimate(dataset, &rehearsal, &result)
                                    : hw_crawl(box->context, &live, &result));
    return result;
}

static void the_form_of_an_attribute_does_not_depend_on_the_start(void **state) {
    sandbox *box = *state;
    hw_dataset *dataset = ring_dataset(box);
    for (unsigned start = 0; start < 8; start++) {
        hw_dataset *asked = start < 4 ? dataset : NULL;
        hw_result *result = crawl(box, asked, "attr:mixed,attr:plain", start, RING);
        assert_int_equal(hw_result_rows(result), 5);
        for (size_t row = 0; row < 4; row++) {
            assert_string_equal(hw_result_text(result, row, "key"), value_of(2, (unsigned)row));
            assert_near(hw_result_number(result, row, "estimate"), 0.25, 1e-12);
        }
        assert_near(hw_result_number(result, 4, "estimate"), 1.5, 1e-12);
        assert_int_equal(warns(result, "50 of the 200 values of mixed are not numbers"), !asked);
        hw_result_free(result);
    }
    /* A rehearsal has the dataset's type, even if it meets only numbers. */
    hw_result *result = crawl(box, dataset, "attr:mixed", 1, 1);
    assert_string_equal(hw_result_text(result, 0, "key"), "1");
    hw_result_free(result);
    hw_dataset_free(dataset);
}

static void a_name_may_hold_commas(void **state) {
    sandbox *box = *state;
    hw_dataset *datasets[] = {ring_dataset(box), NULL};
    for (size_t i = 0; i < HW_COUNT(datasets); i++) {
        hw_result *result = crawl(box, datasets[i], "attr:a,b,mean-degree,attr:a,b", 0, RING);
        assert_int_equal(hw_result_rows(result), 3);
        for (size_t row = 0; row < 3; row++) {
            assert_string_equal(hw_result_text(result, row, "key"),
                                row == 1 ? "mean-degree" : "attr:a,b");
            assert_near(hw_result_number(result, row, "estimate"), row == 1 ? 2 : 1.5, 1e-12);
        }
        hw_result_free(result);
    }
    hw_result *result = NULL;
    hw_evaluate_options options = {.size = sizeof options,
                                   .statistic = "attr:a,b",
                                   .queries = (uint64_t[]){RING},
                                   .query_count = 1,
                                   .runs = 2};
    assert_ok(box->context, hw_evaluate(datasets[0], &options, &result));
    assert_near(hw_result_number(result, 0, "mean"), 1.5, 1e-12);
    hw_result_free(result);
    hw_dataset_free(datasets[0]);
}

static void every_command_refuses_in_the_same_words(void **state) {
    sandbox *box = *state;
    hw_dataset *dataset = ring_dataset(box);
    const double negative = -1;
    const struct {
        const double *beta;
        double jump_rate;
        const char *words;
    } cases[] = {{.beta = &negative, .words = "beta must be 0, or a number from 1e-100 to 1e100"},
                 {.jump_rate = 1, .words = "the jump rate is a share of the steps"}};
    for (size_t i = 0; i < HW_COUNT(cases); i++) {
#define OPTIONS(type, ...)                                                                         \
    &(type){                                                                                       \
        .size = sizeof(type), .beta = cases[i].beta, .jump_rate = cases[i].jump_rate, __VA_ARGS__}
#define REFUSED(call) assert_fails(box->context, call, HW_ERROR_USAGE, cases[i].words)
        REFUSED(hw_estimate(dataset, OPTIONS(hw_estimate_options, .budget = 99), NULL));
        REFUSED(hw_estimate(dataset, OPTIONS(hw_estimate_options, .queries = 99), NULL));
        REFUSED(hw_evaluate(dataset, OPTIONS(hw_evaluate_options, .runs = 1), NULL));
        REFUSED(hw_crawl(box->context,
                         OPTIONS(hw_crawl_options, .callback = answer_ring, .queries = 99), NULL));
        REFUSED(hw_sample(dataset,
                          OPTIONS(hw_sample_options, .output = sandbox_path(box, "sample"),
                                  .method = "rwwj", .nodes = 9),
                          NULL));
    }
    hw_dataset_free(dataset);
}

static void a_report_takes_percentages_alone(void **state) {
    sandbox *box = *state;
    hw_dataset *dataset = ring_dataset(box);
    hw_result *result = NULL;
    hw_evaluate_options options = {.size = sizeof options,
                                   .statistic = "mean-degree",
                                   .budget_percents = (double[]){10},
                                   .budget_count = 1,
                                   .runs = 2};
    hw_report_options report = {.size = sizeof report, .output = sandbox_path(box, "report")};
    assert_ok(box->context, hw_report_evaluation(dataset, &options, &report, &result));
    assert_int_equal(hw_result_count(result, 0, "budget"), RING / 10);
    hw_result_free(result);
    hw_dataset_free(dataset);
}

/* Every answer lists many nodes that were not listed before. */
static bool answer_endlessly(void *next, const hw_question *question, hw_answer *answer) {
    (void)question;
    for (int i = 0; i < 5000; i++) {
        char id[24];
        snprintf(id, sizeof id, "%u", ++*(unsigned *)next);
        hw_answer_add_neighbour(answer, id);
    }
    return true;
}

static void a_crawl_out_of_memory_gives_its_advice_once(void **state) {
    sandbox *box = *state;
    unsigned next = 0;
    hw_crawl_options options = {.size = sizeof options,
                                .callback = answer_endlessly,
                                .user = &next,
                                .journal = sandbox_path(box, "journal"),
                                .no_sync = true,
                                .queries = 100000,
                                .starts = (const char *[]){"0"},
                                .start_count = 1};
    assert_ok(box->context, hw_context_set_memory(box->context, 32 * HW_MIB));
    assert_fails(box->context, hw_crawl(box->context, &options, NULL), HW_ERROR_MEMORY,
                 "the crawl does not fit");
    assert_string_equal(strstr(hw_context_error(box->context), "; give"),
                        "; give --memory 128M or more; the journal keeps the answers");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SANDBOX_TEST(the_form_of_an_attribute_does_not_depend_on_the_start),
        SANDBOX_TEST(a_name_may_hold_commas),
        SANDBOX_TEST(every_command_refuses_in_the_same_words),
        SANDBOX_TEST(a_report_takes_percentages_alone),
        SANDBOX_TEST(a_crawl_out_of_memory_gives_its_advice_once),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
