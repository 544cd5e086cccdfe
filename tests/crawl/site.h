/* A generated site of accounts that follow each other, as a source for hw_crawl. It pages its
 * lists, and counts its own requests. */
#ifndef HW_TESTS_SITE_H
#define HW_TESTS_SITE_H

#include "support.h"

enum { ACCOUNTS = 1200, PAGE = 10, TEAMS = 3 };

/* An id is the account's number. */
typedef struct site {
    bool follows[ACCOUNTS][ACCOUNTS];
    unsigned in[ACCOUNTS], out[ACCOUNTS], degree[ACCOUNTS];
    unsigned gone_every;             /* each such account is unavailable, but the first */
    unsigned wait_every;             /* each such call says to wait, for one request */
    uint64_t refuse_from, refuse_to; /* the calls between these are answered with `refusal` */
    const char *refusal;
    bool ignores_budget, omits_counts;
    uint64_t calls, requests;
} site;

/* The accounts have the attributes "team" and "age", and are connected. For free(). */
site *site_new(void);
unsigned site_team(unsigned account);
unsigned site_age(unsigned account);

/* Options that crawl the site from its first account. They lack a budget. */
hw_crawl_options site_options(site *self, const char *statistic, const char *journal);

/* Crawls, and returns the result for hw_result_free. */
hw_result *site_crawl(sandbox *box, const hw_crawl_options *options);

/* Whether some warning has these words. */
bool warns(const hw_result *result, const char *words);

#endif
