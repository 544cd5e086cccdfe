/* What a crawl pays a site, and what it keeps when the site fails. */
#include "site.h"

#include "base/context.h"

#include <stdio.h>
#include <stdlib.h>

typedef struct outcome {
    double value, high;
    uint64_t queries, requests, asked, checks;
} outcome;

/* `words`, unless NULL, must be in a warning. */
static outcome crawl(sandbox *box, const hw_crawl_options *options, const char *words) {
    hw_result *result = site_crawl(box, options);
    outcome found = {
        hw_result_number(result, 0, "estimate"), hw_result_number(result, 0, "high"),
        hw_result_fact_count(result, "queries"), hw_result_fact_count(result, "requests"),
        hw_result_fact_count(result, "asked"),   hw_result_fact_count(result, "checks")};
    assert_true(!words || warns(result, words));
    hw_result_free(result);
    return found;
}

static void assert_same(outcome found, outcome expected) {
    assert_true(found.value == expected.value && found.high == expected.high);
    assert_int_equal(found.queries, expected.queries);
}

static void keeps_within_every_budget_of_requests(void **state) {
    sandbox *box = *state;
    site *source = site_new();
    source->gone_every = 4;
    source->wait_every = 7;
    hw_crawl_options options = site_options(source, "mean-in-degree", NULL);
    uint64_t checks = 0;
    for (options.requests = 60; options.requests < 2000; options.requests += options.requests / 7) {
        options.method = options.requests % 2 ? "frame" : "nbrw";
        source->requests = 0;
        outcome found = crawl(box, &options, NULL);
        assert_int_equal(found.requests, source->requests);
        assert_true(found.requests <= options.requests && found.requests + 50 > options.requests);
        checks += found.checks;
    }
    assert_true(checks > 0);
    options.requests = 10;
    options.starts = (const char *[]){"1199"};
    options.method = NULL;
    source->wait_every = 0;
    crawl(box, &options, "requests unspent");
    source->ignores_budget = true;
    crawl(box, &options, "passed the budget");
    free(source);
}

/* Only a lower bound on time, which a busy machine cannot break. */
static void the_rate_counts_requests_and_waits_grow(void **state) {
    sandbox *box = *state;
    site *source = site_new();
    hw_crawl_options options = site_options(source, "mean-degree", NULL);
    options.queries = 50;
    options.rate = 2000;
    double start = hw_now();
    uint64_t requests = crawl(box, &options, NULL).requests;
    assert_true(requests > 150 && hw_now() - start >= (double)(requests - 50) / options.rate);

    source->refusal = "{\"retry_after\":0}";
    source->refuse_to = source->calls + 7;
    options.rate = 0;
    start = hw_now();
    crawl(box, &options, NULL);
    assert_true(hw_now() - start >= 0.01 + 0.02 + 0.04 + 0.08 + 0.16);
    free(source);
}

/* Each step of a continued crawl pays only for itself, and ends as the whole does when run at once.
 */
static void goes_on_for_the_cost_of_what_is_added(void **state) {
    static const uint64_t more[] = {1, 200, 2, 90};
    static const char *const methods[] = {"frame", "rw", "nbrw", "mhrw"};
    sandbox *box = *state;
    site *source = site_new();
    for (size_t i = 0; i < 2 * HW_COUNT(methods); i++) {
        hw_crawl_options options = site_options(source, "mean-degree", sandbox_path(box, "%zu", i));
        uint64_t total = *(i % 2 ? &options.requests : &options.queries) = 300;
        options.method = methods[i / 2];
        options.more = more;
        source->calls = source->requests = 0;
        outcome found = crawl(box, &options, NULL);
        while (options.more_count < HW_COUNT(more)) {
            total += more[options.more_count++];
            found = crawl(box, &options, NULL);
            assert_int_equal(found.requests, source->requests);
            assert_true(i % 2 ? source->requests <= total : source->calls == total);
        }
        assert_int_equal(crawl(box, &options, NULL).asked, 0);
        options.journal = NULL;
        assert_same(crawl(box, &options, NULL), found);
    }
    free(source);
}

static void keeps_no_refusal_as_data(void **state) {
    static const char *const refusals[][2] = {{"{\"unavailable\":true}", "probably refusing"},
                                              {"{}", "probably refusing"},
                                              {"{\"out\":[],\"in\":[]}", "probably refusing"},
                                              {"{\"message\":\"slow down\"}", "slow down"}};
    sandbox *box = *state;
    site *source = site_new();
    source->gone_every = 12;
    hw_crawl_options options = site_options(source, "mean-degree", NULL);
    options.queries = 400;
    outcome expected = crawl(box, &options, NULL);
    for (size_t i = 0; i < HW_COUNT(refusals); i++) {
        options.journal = sandbox_path(box, "%zu", i);
        source->calls = 0;
        source->refusal = refusals[i][0];
        source->refuse_from = 72;
        source->refuse_to = UINT32_MAX;
        for (int tries = 0; tries < 2; tries++)
            assert_fails(box->context, hw_crawl(box->context, &options, NULL), HW_ERROR_INPUT,
                         refusals[i][1]);
        assert_true(source->calls < 90);
        source->refuse_to = 0;
        assert_same(crawl(box, &options, NULL), expected);
    }
    free(source);
}

/* So few answers are no unlikely streak, but they leave nothing to ask. */
static void checks_the_answers_that_make_a_result_exact(void **state) {
    sandbox *box = *state;
    site *source = site_new();
    hw_crawl_options options = site_options(source, "nodes", NULL);
    options.queries = 400;
    options.starts = (const char *[]){"1199"};
    source->refusal = "{\"unavailable\":true}";
    source->refuse_from = 2;
    source->refuse_to = UINT32_MAX;
    assert_fails(box->context, hw_crawl(box->context, &options, NULL), HW_ERROR_INPUT,
                 "probably refusing");
    free(source);
}

/* The journal is as release 1.1.0 would leave it: a good start, and then a refusal for every node.
 */
static void mends_a_journal_of_refusals(void **state) {
    static const char *const refusals[] = {"{\"unavailable\":true}", "{\"message\":\"slow down\"}"};
    sandbox *box = *state;
    site *source = site_new();
    hw_crawl_options options = site_options(source, "nodes", NULL);
    options.queries = 300;
    outcome expected = crawl(box, &options, NULL);
    for (size_t i = 0; i < HW_COUNT(refusals); i++) {
        options.journal = sandbox_path(box, "%zu", i);
        options.queries = 30;
        crawl(box, &options, NULL);
        FILE *file = fopen(options.journal, "a");
        assert_non_null(file);
        for (unsigned account = 1; account < ACCOUNTS; account++)
            fprintf(file, "{\"question\":{\"ask\":\"target\",\"id\":%u},\"answer\":%s}\n", account,
                    refusals[i]);
        fclose(file);
        options.queries = 300;
        if (i == 0)
            assert_int_equal(crawl(box, &options, "--retry-unavailable").asked, 0);
        options.retry_unavailable = i == 0;
        assert_same(crawl(box, &options, NULL), expected);
        options.retry_unavailable = false;
        assert_int_equal(crawl(box, &options, NULL).asked, 0);
        options.queries = ACCOUNTS;
        assert_near(crawl(box, &options, NULL).value, ACCOUNTS, 0);
    }
    free(source);
}

static void asks_again_only_for_lists_that_a_new_limit_lengthens(void **state) {
    sandbox *box = *state;
    site *source = site_new();
    hw_crawl_options options = site_options(source, "mean-in-degree", sandbox_path(box, "journal"));
    options.queries = ACCOUNTS;
    options.list_limit = 30;
    outcome cut = crawl(box, &options, "unlisted part of a hub");
    uint64_t long_lists = 0;
    for (unsigned account = 0; account < ACCOUNTS; account++)
        long_lists += source->in[account] >= 30 || source->out[account] >= 30;
    options.list_limit = 0;
    assert_int_equal(crawl(box, &options, NULL).asked, long_lists + ACCOUNTS - cut.queries);
    options.list_limit = 30;
    assert_same(crawl(box, &options, NULL), cut);

    source->omits_counts = true;
    options.journal = NULL;
    crawl(box, &options, "no count of the whole");
    free(source);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SANDBOX_TEST(keeps_within_every_budget_of_requests),
        SANDBOX_TEST(the_rate_counts_requests_and_waits_grow),
        SANDBOX_TEST(goes_on_for_the_cost_of_what_is_added),
        SANDBOX_TEST(keeps_no_refusal_as_data),
        SANDBOX_TEST(checks_the_answers_that_make_a_result_exact),
        SANDBOX_TEST(mends_a_journal_of_refusals),
        SANDBOX_TEST(asks_again_only_for_lists_that_a_new_limit_lengthens)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
