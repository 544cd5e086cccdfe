/* Builds the site, and answers its questions. */
#include "site.h"

#include "base/random.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

unsigned site_team(unsigned account) {
    return account % TEAMS;
}

unsigned site_age(unsigned account) {
    return 20 + 10 * site_team(account) + account * 7 % 23;
}

/* Each account follows earlier ones, the first far more often, and mostly within its team. */
site *site_new(void) {
    site *self = calloc(1, sizeof *self);
    assert_non_null(self);
    hw_random random = hw_random_stream(1, 0);
    for (unsigned from = 1; from < ACCOUNTS; from++) {
        for (unsigned edge = 0; edge <= from % 5; edge++) {
            double unit = hw_random_unit(&random);
            unsigned to = (unsigned)(from * unit * unit * unit);
            if (edge % 2)
                to += site_team(from) - site_team(to);
            self->follows[from][to] = to != from;
            self->follows[to][from] |= to != from && hw_random_below(&random, 4) == 0;
        }
    }
    for (unsigned from = 0; from < ACCOUNTS; from++) {
        for (unsigned to = 0; to < ACCOUNTS; to++) {
            self->out[from] += self->follows[from][to];
            self->in[to] += self->follows[from][to];
            self->degree[from] += self->follows[from][to] || self->follows[to][from];
        }
    }
    return self;
}

static uint64_t listed_of(unsigned length, uint64_t limit) {
    return limit && limit < length ? limit : length;
}

/* The lists are in a scattered order, and the first id of each is repeated unless it is cut. */
static void add_list(const site *self, unsigned account, bool in, uint64_t limit,
                     hw_answer *answer) {
    unsigned length = (in ? self->in : self->out)[account];
    char id[16];
    for (unsigned i = 0, listed = 0; listed < listed_of(length, limit); i++) {
        unsigned other = i * 487 % ACCOUNTS;
        if (!(in ? self->follows[other][account] : self->follows[account][other]))
            continue;
        snprintf(id, sizeof id, "%u", other);
        for (int times = listed++ == 0 && !limit ? 2 : 1; times > 0; times--)
            (in ? hw_answer_add_in : hw_answer_add_out)(answer, id);
    }
    if (limit && length >= limit && !self->omits_counts)
        hw_answer_set_count(answer, in ? "in_degree" : "out_degree", length);
}

static bool answer_site(void *user, const hw_question *question, hw_answer *answer) {
    site *self = user;
    unsigned account = (unsigned)strtoul(question->id, NULL, 10);
    uint64_t cost = 1, pages = (listed_of(self->in[account], question->limit) + PAGE - 1) / PAGE +
                               (listed_of(self->out[account], question->limit) + PAGE - 1) / PAGE;
    char text[16];
    self->calls++;
    if (self->calls >= self->refuse_from && self->calls < self->refuse_to) {
        hw_answer_set_json(answer, self->refusal);
    } else if (self->wait_every && self->calls % self->wait_every == 0) {
        hw_answer_set_retry_after(answer, 0);
    } else if (self->gone_every && account > 0 && account % self->gone_every == 0) {
        hw_answer_set_unavailable(answer);
    } else if (question->budget && cost + pages > question->budget && !self->ignores_budget) {
        hw_answer_set_over_budget(answer);
    } else {
        cost += pages;
        add_list(self, account, false, question->limit, answer);
        add_list(self, account, true, question->limit, answer);
        snprintf(text, sizeof text, "%c", 'a' + site_team(account));
        hw_answer_add_attribute(answer, "team", text);
        snprintf(text, sizeof text, "%u", site_age(account));
        hw_answer_add_attribute(answer, "age", text);
    }
    hw_answer_set_count(answer, "requests", cost);
    self->requests += cost;
    return true;
}

hw_crawl_options site_options(site *self, const char *statistic, const char *journal) {
    static const char *const starts[] = {"0"};
    return (hw_crawl_options){.size = sizeof(hw_crawl_options),
                              .callback = answer_site,
                              .user = self,
                              .journal = journal,
                              .starts = starts,
                              .start_count = 1,
                              .statistic = statistic,
                              .no_sync = true};
}

hw_result *site_crawl(sandbox *box, const hw_crawl_options *options) {
    hw_result *result = NULL;
    assert_ok(box->context, hw_crawl(box->context, options, &result));
    return result;
}

bool warns(const hw_result *result, const char *words) {
    bool found = false;
    for (size_t i = 0; hw_result_warning(result, i); i++)
        found |= strstr(hw_result_warning(result, i), words) != NULL;
    return found;
}
