/* The statistics of a crawl, against plain counts over the site. */
#include "site.h"

#include "base/context.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { RUNS = 60 };

static int compare(const void *one, const void *other) {
    return (int)*(const unsigned *)one - (int)*(const unsigned *)other;
}

/* The least value that at least `percent` of them do not pass. */
static double quantile(const unsigned *values, size_t count, size_t percent) {
    unsigned sorted[ACCOUNTS];
    memcpy(sorted, values, count * sizeof *values);
    qsort(sorted, count, sizeof *sorted, compare);
    size_t place = (count * percent + 99) / 100 - 1;
    return sorted[place];
}

typedef struct truths {
    double arcs, reciprocity, homophily, age_correlation;
} truths;

static truths count_edges(const site *source) {
    double arcs = 0, mutual = 0, ends = 0, same = 0, sum = 0, squares = 0, products = 0;
    for (unsigned from = 0; from < ACCOUNTS; from++) {
        for (unsigned to = 0; to < ACCOUNTS; to++) {
            arcs += source->follows[from][to];
            mutual += source->follows[from][to] && source->follows[to][from];
            if (!source->follows[from][to] && !source->follows[to][from])
                continue;
            ends++;
            same += site_team(from) == site_team(to);
            sum += site_age(from);
            squares += site_age(from) * site_age(from);
            products += site_age(from) * site_age(to);
        }
    }
    return (truths){arcs, mutual / arcs, same / ends,
                    (products - sum * sum / ends) / (squares - sum * sum / ends)};
}

static void assert_exact(const hw_result *result, size_t row, double truth) {
    assert_near(hw_result_number(result, row, "estimate"), truth, 1e-9);
    assert_near(hw_result_number(result, row, "low"), truth, 1e-9);
    assert_near(hw_result_number(result, row, "high"), truth, 1e-9);
}

static bool age_if_even(void *user, const hw_crawled_node *node, double *value) {
    (void)user;
    assert_int_equal(node->attribute_count, 2);
    assert_string_equal(node->names[1], "age");
    *value = strtoul(node->id, NULL, 10) % 2 ? NAN : strtod(node->values[1], NULL);
    return true;
}

static void a_whole_crawl_gives_the_true_values(void **state) {
    static const size_t percents[] = {10, 25, 50, 75, 90, 99};
    site *source = site_new();
    truths truth = count_edges(source);
    hw_crawl_options options = site_options(
        source, "mean-in-degree,mean-out-degree,reciprocity,function,in-degree-quantiles", NULL);
    options.queries = ACCOUNTS;
    options.function = age_if_even;
    hw_result *result = site_crawl(*state, &options);
    double ages = 0;
    for (unsigned account = 0; account < ACCOUNTS; account += 2)
        ages += site_age(account);
    assert_exact(result, 0, truth.arcs / ACCOUNTS);
    assert_exact(result, 1, truth.arcs / ACCOUNTS);
    assert_exact(result, 2, truth.reciprocity);
    assert_exact(result, 3, 2 * ages / ACCOUNTS);
    for (size_t i = 0; i < HW_COUNT(percents); i++)
        assert_exact(result, 4 + i, quantile(source->in, ACCOUNTS, percents[i]));
    assert_null(hw_result_warning(result, 0));
    hw_result_free(result);

    options.statistic = "nodes,mean-degree,quantiles:age";
    options.by = "team";
    result = site_crawl(*state, &options);
    for (size_t team = 0; team < TEAMS; team++) {
        unsigned own_ages[ACCOUNTS], count = 0, degrees = 0;
        for (unsigned account = (unsigned)team; account < ACCOUNTS; account += TEAMS) {
            own_ages[count++] = site_age(account);
            degrees += source->degree[account];
        }
        assert_int_equal(hw_result_text(result, team, "group")[0], 'a' + team);
        assert_exact(result, team, count);
        assert_exact(result, TEAMS + team, (double)degrees / count);
        for (size_t i = 0; i < HW_COUNT(percents); i++)
            assert_exact(result, TEAMS + TEAMS + HW_COUNT(percents) * team + i,
                         quantile(own_ages, count, percents[i]));
    }
    hw_result_free(result);
    free(source);
}

/* Checks the row over many seeds: it is right on average, and its interval has a width and mostly
 * holds the truth. */
static void check_row(sandbox *box, const hw_crawl_options *options, size_t row, double truth,
                      double tolerance) {
    double sum = 0;
    unsigned covered = 0;
    for (unsigned run = 0; run < RUNS; run++) {
        hw_context_set_seed(box->context, run);
        hw_result *result = site_crawl(box, options);
        double low = hw_result_number(result, row, "low"),
               high = hw_result_number(result, row, "high");
        sum += hw_result_number(result, row, "estimate");
        covered += low <= truth && truth <= high;
        assert_true(low < high);
        hw_result_free(result);
    }
    print_message("%s: %.3f for %.3f, covered in %u\n", options->statistic, sum / RUNS, truth,
                  covered);
    assert_near(sum / RUNS, truth, tolerance);
    assert_true(covered >= 0.85 * RUNS);
}

static void intervals_hold_the_truth(void **state) {
    site *source = site_new();
    truths truth = count_edges(source);
    hw_crawl_options options = site_options(source, "reciprocity", NULL);
    options.queries = 300;
    check_row(*state, &options, 0, truth.reciprocity, 0.01);
    options.statistic = "in-degree-quantiles";
    check_row(*state, &options, 2, quantile(source->in, ACCOUNTS, 50), 0.5);
    options.statistic = "homophily:team";
    options.method = "nbrw";
    check_row(*state, &options, 0, truth.homophily, 0.01);
    options.statistic = "assortativity:age";
    options.method = "rw";
    options.more = (const uint64_t[]){100};
    options.more_count = 1;
    check_row(*state, &options, 0, truth.age_correlation, 0.02);
    options.method = "frame";
    assert_fails(((sandbox *)*state)->context,
                 hw_crawl(((sandbox *)*state)->context, &options, NULL), HW_ERROR_USAGE,
                 "--method nbrw");
    free(source);
}

/* A walk that moved along an edge which the hub omits would meet the hub too often. */
static void cut_lists_keep_their_true_counts(void **state) {
    site *source = site_new();
    hw_crawl_options options = site_options(source, "mean-in-degree", NULL);
    options.queries = ACCOUNTS;
    options.list_limit = 20;
    hw_result *result = site_crawl(*state, &options);
    double truth = count_edges(source).arcs / ACCOUNTS, all = 0, cut = 0;
    for (unsigned account = 0; account < ACCOUNTS; account++) {
        all += source->in[account] + source->out[account];
        cut += fmax(0, source->in[account] - 20.0) + fmax(0, source->out[account] - 20.0);
    }
    assert_near(hw_result_fact_number(result, "cut_share"), cut / all, 0.02);
    assert_near(hw_result_number(result, 0, "estimate"), truth, 0.03 * truth);
    assert_false(warns(result, "one end only"));
    hw_result_free(result);
    options.queries = 700;
    options.method = "nbrw";
    check_row(*state, &options, 0, truth, 0.08 * truth);
    free(source);
}

static void the_samples_give_the_estimate_again(void **state) {
    sandbox *box = *state;
    site *source = site_new();
    hw_crawl_options options = site_options(source, "mean-in-degree", NULL);
    options.queries = 300;
    for (int method = 0; method < 2; method++) {
        options.method = method ? "rw" : "frame";
        options.samples_file = sandbox_path(box, "%s", options.method);
        hw_result *result = site_crawl(box, &options);
        char *text = read_whole_file(options.samples_file, NULL);
        double weights = 0, sum = 0;
        for (char *at = strchr(text, '\n'); at[1];) {
            unsigned long account = strtoul(at + strlen("\n0\t"), &at, 10);
            double weight = strtod(at, &at);
            weights += 1 / weight;
            sum += source->in[account] / weight;
        }
        assert_near(weights, 1, 1e-9);
        assert_near(sum, hw_result_number(result, 0, "estimate"), 1e-9);
        assert_true(warns(result, "long tail"));
        hw_result_free(result);
        free(text);
    }
    source->calls = 0;
    assert_fails(box->context, hw_crawl(box->context, &options, NULL), HW_ERROR_EXISTS, "rw");
    assert_int_equal(source->calls, 0);
    free(source);
}

static void a_misspelt_attribute_stops_the_crawl_early(void **state) {
    sandbox *box = *state;
    site *source = site_new();
    hw_crawl_options options =
        site_options(source, "mean-degree,attr:aeg", sandbox_path(box, "journal"));
    options.queries = 400;
    assert_fails(box->context, hw_crawl(box->context, &options, NULL), HW_ERROR_UNSUPPORTED,
                 "'aeg' (20 answers so far); they have 'team', 'age'");
    assert_fails(box->context, hw_crawl(box->context, &options, NULL), HW_ERROR_UNSUPPORTED,
                 "200 answers so far");
    assert_int_equal(source->calls, 200);
    hw_result *result = site_crawl(box, &options);
    assert_true(warns(result, "they have 'team', 'age'"));
    hw_result_free(result);
    options.statistic = "mean-degree";
    options.by = "city";
    assert_fails(box->context, hw_crawl(box->context, &options, NULL), HW_ERROR_UNSUPPORTED,
                 "'city'");
    options.statistic = "quantiles:team";
    options.by = NULL;
    assert_fails(box->context, hw_crawl(box->context, &options, NULL), HW_ERROR_UNSUPPORTED,
                 "ask for shares:team");
    free(source);
}

int main(void) {
    const struct CMUnitTest tests[] = {SANDBOX_TEST(a_whole_crawl_gives_the_true_values),
                                       SANDBOX_TEST(intervals_hold_the_truth),
                                       SANDBOX_TEST(cut_lists_keep_their_true_counts),
                                       SANDBOX_TEST(the_samples_give_the_estimate_again),
                                       SANDBOX_TEST(a_misspelt_attribute_stops_the_crawl_early)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
