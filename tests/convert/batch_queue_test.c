/* A long dump of text ids is logged on a second thread. That changes neither the dataset nor what
 * is said of a fault. */
#include "base/random.h"
#include "convert/builder.h"
#include "support/support.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

enum { ROWS = 70000, IDS = 3000 };

/* Each row has two ids, and then a weight; or, for places, one id and two reals. */
static const char *write_dump(sandbox *sandbox, const char *name, bool places, const char *end) {
    const char *path = sandbox_path(sandbox, "%s", name);
    FILE *file = fopen(path, "w");
    assert_non_null(file);
    for (uint64_t row = 0; row < ROWS; row++) {
        uint64_t from = hw_mix(row) % IDS, to = hw_mix(~row) % IDS;
        int written = places ? fprintf(file, "v%" PRIu64 "\t-%" PRIu64 ".5\t-7.25\n", row, to % 80)
                             : fprintf(file, "%s%" PRIu64 "\tv%0*" PRIu64 "\t%" PRIu64 "\n",
                                       from % 5 ? "u" : "", from, (int)(to % 30), to, row % 9);
        assert_true(written > 0);
    }
    assert_true(fputs(end, file) >= 0);
    assert_int_equal(fclose(file), 0);
    return path;
}

static hw_builder *start(sandbox *sandbox, unsigned threads) {
    hw_build_options options = {.size = sizeof options, .repeats = {HW_REPEATS_SUM}};
    hw_builder *builder = NULL;
    hw_context_set_force(sandbox->context, true);
    assert_ok(sandbox->context, hw_context_set_threads(sandbox->context, threads));
    assert_ok(sandbox->context,
              hw_builder_new(sandbox->context, sandbox_path(sandbox, "net"), &options, &builder));
    return builder;
}

static hw_status read_dump(hw_builder *builder, const char *path, hw_role role) {
    hw_source source = {sizeof source, path, role, .header = HW_HEADER_NO,
                        .edge_weights = role == HW_ROLE_TARGET ? "3" : NULL};
    return hw_builder_read(builder, &source);
}

static void the_dataset_is_the_same(void **state) {
    sandbox *sandbox = *state;
    const char *edges = write_dump(sandbox, "edges.txt", false, "");
    const char *places = write_dump(sandbox, "places.txt", true, "");
    char fingerprints[2][sizeof((hw_dataset *)0)->fingerprint];
    for (unsigned i = 0; i < 2; i++) {
        hw_builder *builder = start(sandbox, i + 1);
        assert_ok(sandbox->context, read_dump(builder, edges, HW_ROLE_TARGET));
        assert_ok(sandbox->context, read_dump(builder, places, HW_ROLE_PLACES));
        assert_int_equal(builder->log.counts[HW_RECORD_EDGE], ROWS);
        assert_int_equal(builder->log.counts[HW_RECORD_PLACE], ROWS);
        assert_ok(sandbox->context, hw_builder_commit(builder, NULL));
        memcpy(fingerprints[i], builder->dataset->fingerprint, sizeof *fingerprints);
        hw_builder_free(builder);
    }
    assert_true(strlen(fingerprints[0]) >= 16);
    assert_string_equal(fingerprints[1], fingerprints[0]);
}

static void a_late_bad_row_closes_the_builder(void **state) {
    sandbox *sandbox = *state;
    hw_builder *builder = start(sandbox, 2);
    const char *path = write_dump(sandbox, "edges.txt", false, "u1\tv1\theavy\n");
    assert_fails(sandbox->context, read_dump(builder, path, HW_ROLE_TARGET), HW_ERROR_INPUT,
                 "edges.txt:70001");
    assert_fails(sandbox->context, hw_builder_commit(builder, NULL), HW_ERROR_USAGE, "has failed");
    hw_builder_free(builder);
}

/* Each batch has one attribute. Their names begin to differ after `*shared` batches. */
static hw_status add_attributes(void *shared, hw_batch_queue *queue) {
    const char text[16] = "id";
    for (uint64_t i = 0; i < 40000; i++) {
        const hw_token tokens[] = {hw_text_token(0, 2), i - hw_min(i, *(uint64_t *)shared), 1};
        HW_TRY(hw_batch_queue_add(queue,
                                  &(hw_record_batch){HW_RECORD_ATTRIBUTE, 1, tokens, text, NULL}));
    }
    return HW_OK;
}

/* The reader is still at work when the first fails, and has finished before the second does. */
static void a_failure_to_log_is_returned(void **state) {
    sandbox *sandbox = *state;
    for (uint64_t alike = 100; alike < 40000; alike += 39600) {
        hw_builder *builder = start(sandbox, 2);
        assert_fails(sandbox->context, hw_batch_queue_run(&builder->log, add_attributes, &alike),
                     HW_ERROR_INPUT, "at most 256 attributes");
        hw_builder_free(builder);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SANDBOX_TEST(the_dataset_is_the_same),
        SANDBOX_TEST(a_late_bad_row_closes_the_builder),
        SANDBOX_TEST(a_failure_to_log_is_returned),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
