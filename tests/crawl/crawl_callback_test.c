/* hw_crawl from C: a callback as the source, its journal after every tear, waits, and a program
 * that dies. */
#include "base/context.h"
#include "support.h"

#include <math.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { NODES = 3000, GROUPS = 100 };

/* Node i has the neighbours i +- 1 and i +- 50 on a ring, and belongs to group i % GROUPS. */
typedef struct ring {
    unsigned calls, times_asked[2][NODES];
    unsigned retry_every; /* each such call is refused */
    double retry_after;
    unsigned fail_at; /* this call gives `failure`, or cancels where that is NULL */
    const char *failure;
} ring;

static const char *id_of(unsigned number, char *room) {
    snprintf(room, 16, "n\"%u", number);
    return room;
}

static bool answer_ring(void *user, const hw_question *question, hw_answer *answer) {
    static const unsigned steps[] = {1, 50, NODES - 50, NODES - 1};
    ring *source = user;
    char id[16], json[64];
    unsigned node = (unsigned)strtoul(question->id + 2, NULL, 10);
    snprintf(json, sizeof json, "{\"ask\":\"%s\",\"id\":\"n\\\"%u\"}",
             question->ask == HW_ASK_AUX ? "aux" : "target", node);
    assert_string_equal(question->json, json);
    if (question->ask == HW_ASK_AUX) {
        for (unsigned member = node; member < NODES; member += GROUPS)
            hw_answer_add_link(answer, id_of(member, id));
    } else {
        for (size_t i = 0; i < HW_COUNT(steps); i++)
            hw_answer_add_neighbour(answer, id_of((node + steps[i]) % NODES, id));
        hw_answer_add_link(answer, id_of(node % GROUPS, id));
        hw_answer_add_attribute(answer, "third", node % 3 ? "0" : "1");
    }
    if (++source->calls == source->fail_at)
        hw_answer_set_json(answer, source->failure);
    else if (source->retry_every && source->calls % source->retry_every == 0)
        hw_answer_set_retry_after(answer, source->retry_after);
    else
        source->times_asked[question->ask][node]++;
    return source->calls != source->fail_at || source->failure;
}

static hw_crawl_options options_for(ring *source, const char *journal, uint64_t queries) {
    static const char *const starts[] = {"n\"0"};
    return (hw_crawl_options){.size = sizeof(hw_crawl_options),
                              .callback = answer_ring,
                              .user = source,
                              .journal = journal,
                              .starts = starts,
                              .start_count = 1,
                              .statistic = "attr:third,mean-degree",
                              .queries = queries,
                              .no_sync = true};
}

typedef struct outcome {
    double third, high;
    uint64_t queries, asked, retries;
} outcome;

static outcome crawl(hw_context *context, const hw_crawl_options *options) {
    hw_result *result = NULL;
    assert_ok(context, hw_crawl(context, options, &result));
    assert_near(hw_result_number(result, 1, "estimate"), 4, 1e-9);
    outcome found = {hw_result_number(result, 0, "estimate"), hw_result_number(result, 0, "high"),
                     hw_result_fact_count(result, "queries"), hw_result_fact_count(result, "asked"),
                     hw_result_fact_count(result, "retries")};
    hw_result_free(result);
    return found;
}

static void assert_same(outcome found, outcome expected) {
    assert_true(found.third == expected.third && found.high == expected.high);
    assert_int_equal(found.queries, expected.queries);
}

static void goes_on_after_failures_and_asks_nothing_twice(void **state) {
    sandbox *box = *state;
    ring plain = {0}, source = {.retry_every = 5};
    hw_crawl_options options = options_for(&plain, NULL, 1500);
    outcome expected = crawl(box->context, &options);
    assert_near(expected.third, 1.0 / 3, 0.05);
    assert_int_equal(expected.asked, plain.calls);

    options = options_for(&source, sandbox_path(box, "journal"), 1500);
    source.fail_at = 1;
    assert_fails(box->context, hw_crawl(box->context, &options, NULL), HW_ERROR_CANCELLED,
                 "callback");
    source.fail_at = 300;
    source.failure = "{\"links\":[\"\"]}";
    assert_fails(box->context, hw_crawl(box->context, &options, NULL), HW_ERROR_INPUT, "is empty");
    source.fail_at = 1200;
    source.failure = "{\n\"error\": \"no key\"\n}";
    assert_fails(box->context, hw_crawl(box->context, &options, NULL), HW_ERROR_INPUT, "no key");
    outcome found = crawl(box->context, &options);
    assert_same(found, expected);
    assert_int_equal(found.asked + found.retries, source.calls - 1200);
    assert_memory_equal(source.times_asked, plain.times_asked, sizeof plain.times_asked);
    assert_int_equal(crawl(box->context, &options).asked, 0);
}

/* A crash may also leave zeros in place of what was being written. */
static void goes_on_from_a_journal_cut_at_any_byte(void **state) {
    sandbox *box = *state;
    ring source = {0};
    hw_crawl_options options = options_for(&source, sandbox_path(box, "journal"), 60);
    outcome expected = crawl(box->context, &options);
    size_t size = 0, lines = 0;
    char *whole = read_whole_file(options.journal, &size);
    for (size_t cut = 0; cut < 400; cut++) {
        lines += whole[cut] == '\n';
        bool zeros = cut % 2 && whole[cut] != '\n' && whole[cut - 1] != '\n';
        sandbox_write(box, "journal", whole, cut);
        assert_int_equal(truncate(options.journal, (off_t)(cut + zeros)), 0);
        outcome found = crawl(box->context, &options);
        assert_same(found, expected);
        assert_int_equal(found.asked, expected.asked - (lines > 0 ? lines - 1 : 0));
        char *mended = read_whole_file(options.journal, NULL);
        assert_string_equal(mended, whole);
        free(mended);
    }
    free(whole);
}

static void assert_refused(sandbox *box, const char *text, hw_status status, const char *words) {
    ring source = {0};
    hw_crawl_options options = options_for(&source, sandbox_write_text(box, "journal", text), 60);
    assert_fails(box->context, hw_crawl(box->context, &options, NULL), status, words);
    char *after = read_whole_file(options.journal, NULL);
    assert_string_equal(after, text);
    assert_int_equal(source.calls, 0);
    free(after);
}

static void leaves_a_damaged_journal_and_other_files_alone(void **state) {
    sandbox *box = *state;
    ring source = {0};
    hw_crawl_options options = options_for(&source, sandbox_path(box, "journal"), 60);
    crawl(box->context, &options);
    char *text = read_whole_file(options.journal, NULL);
    strstr(text, "n\\\"50")[3] = '6';
    assert_refused(box, text, HW_ERROR_INPUT, "journal:2: this line of the journal is damaged");
    free(text);
    assert_refused(box, "1 2\n", HW_ERROR_EXISTS, "not a journal");
    assert_refused(box, "notes", HW_ERROR_EXISTS, "not a journal");
    assert_refused(box, "{\"hopwalk_journal\":3}\n", HW_ERROR_TOO_NEW, "version 3");
}

static bool count_down(void *user, const char *stage, uint64_t done, uint64_t total,
                       const char *unit) {
    (void)stage, (void)done, (void)total, (void)unit;
    return --*(int *)user > 0;
}

static void keep_remark(void *user, const char *remark) {
    snprintf(user, 100, "%s", remark);
}

/* Only lower bounds on time, which a busy machine cannot break. */
static void waits_for_the_rate_and_for_retries(void **state) {
    hw_context *context = ((sandbox *)*state)->context;
    ring source = {0};
    hw_crawl_options options = options_for(&source, NULL, 60);
    options.rate = 400;
    double start = hw_now();
    uint64_t asked = crawl(context, &options).asked;
    assert_true(hw_now() - start >= (double)(asked - 1) / options.rate);

    source = (ring){.retry_every = 20, .retry_after = 0.1};
    options.rate = 0;
    start = hw_now();
    uint64_t retries = crawl(context, &options).retries;
    assert_true(retries >= 2 && hw_now() - start >= 0.1 * (double)retries);

    source = (ring){.retry_every = 1, .retry_after = NAN};
    assert_fails(context, hw_crawl(context, &options, NULL), HW_ERROR_INPUT, "malformed");

    int reports = 3;
    char remark[100] = "";
    source.retry_after = 3600;
    hw_context_set_progress(context, count_down, &reports);
    hw_context_set_remarks(context, keep_remark, remark);
    assert_fails(context, hw_crawl(context, &options, NULL), HW_ERROR_CANCELLED, "progress");
    assert_string_equal(remark, "waiting 3600 s, as the source asks");
}

/* With SIGPIPE at its default, a write to a pipe without a reader would end this test. */
static void survives_a_program_that_stops_reading(void **state) {
    hw_context *context = ((sandbox *)*state)->context;
    hw_crawl_options options = options_for(NULL, NULL, 60);
    options.command = "read -r _; exec <&-; echo '{\"neighbours\":[1,2]}'";
    assert_fails(context, hw_crawl(context, &options, NULL), HW_ERROR_USAGE, "one source");
    options.callback = NULL;
    signal(SIGPIPE, SIG_DFL);
    assert_fails(context, hw_crawl(context, &options, NULL), HW_ERROR_INPUT,
                 "exited with status 0");
    signal(SIGCHLD, SIG_IGN);
    assert_fails(context, hw_crawl(context, &options, NULL), HW_ERROR_INPUT, "exited without");
    signal(SIGCHLD, SIG_DFL);
}

int main(void) {
    const struct CMUnitTest tests[] = {SANDBOX_TEST(goes_on_after_failures_and_asks_nothing_twice),
                                       SANDBOX_TEST(goes_on_from_a_journal_cut_at_any_byte),
                                       SANDBOX_TEST(leaves_a_damaged_journal_and_other_files_alone),
                                       SANDBOX_TEST(waits_for_the_rate_and_for_retries),
                                       SANDBOX_TEST(survives_a_program_that_stops_reading)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
