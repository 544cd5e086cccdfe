/* The exchange with a source: puts a question to the program or the callback, at the permitted rate
 * and again after each `retry_after`, and checks the answer. */
#ifndef HW_CRAWL_SOURCE_EXCHANGE_H
#define HW_CRAWL_SOURCE_EXCHANGE_H

#include "crawl/source/answer_builder.h"
#include "crawl/source/child.h"
#include "crawl/source/journal.h"

typedef struct hw_exchange {
    hw_context *context;
    const hw_crawl_options *options;
    const hw_journal_facts *journal; /* or NULL */
    hw_child child;
    hw_answer built;       /* by the callback */
    hw_json_line question; /* the current one */
    hw_span line;          /* its answer as text, */
    hw_text_answer answer; /* and parsed */
    double not_before;     /* the earliest time for the next question */
    uint64_t answers;      /* that the source gave, */
    uint64_t retries;      /* and those of them that said `retry_after` */
    /* For the caller to keep: what the crawl has used so far, from the journal too, and its budget.
     */
    uint64_t questions, requests, budget;
} hw_exchange;

/* A program starts only when it is first needed. The options and the journal, which may be NULL,
 * must outlive the exchange. */
void hw_exchange_open(hw_exchange *exchange, hw_context *context, const hw_crawl_options *options,
                      const hw_journal *journal);
/* Ends any program. Accepts one that is all zeros. */
void hw_exchange_close(hw_exchange *exchange);

/* Sets `line` and `answer`, which is given, unavailable or over budget. Adds to `*cost` the
 * requests of every try, and keeps that within the question's budget if the source does. */
hw_status hw_exchange_ask(hw_exchange *exchange, const hw_text_question *question, uint64_t *cost);

/* Fails with the current question, "the source" and a clause, and says what the user has kept. */
hw_status hw_exchange_fail(hw_exchange *exchange, const char *format, ...) HW_PRINTF(2);

/* Reports how much of the budget is used. */
hw_status hw_exchange_progress(const hw_exchange *exchange);

#endif
