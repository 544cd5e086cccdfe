/* The dialogue with a source, in text ids. Each question is answered from the journal if it can be.
 * Otherwise it goes to the exchange, and the answer is added to the journal.
 *
 * A source may report a site's failure as a blank answer: unavailable, or empty. So when blank
 * answers come in a streak that their earlier rate makes unlikely, the dialogue makes a check: it
 * asks again about a node that was not blank. If that is now blank too, it drops the streak and
 * fails. */
#ifndef HW_CRAWL_SOURCE_DIALOGUE_H
#define HW_CRAWL_SOURCE_DIALOGUE_H

#include "crawl/protocol/journal_line.h"

typedef struct hw_dialogue hw_dialogue;

/* Opens the journal, if the options name one. A program starts only when it is first needed. The
 * options must outlive the dialogue. Close it after a failure too. */
hw_status hw_dialogue_open(hw_context *context, const hw_crawl_options *options,
                           const hw_crawl_budgets *budgets, hw_dialogue **out);

/* Ends any program, and closes the journal. Accepts NULL. */
void hw_dialogue_close(hw_dialogue *dialogue);

/* Points `*answer` at an answer that is given, unavailable or over budget, and lasts until the next
 * call. Sets `*cost` to its requests. The caller must not repeat a question that was answered. */
hw_status hw_dialogue_ask(hw_dialogue *dialogue, const hw_text_question *question,
                          const hw_text_answer **answer, uint64_t *cost);

/* Whether the source itself gave the last answer, and not the journal. */
bool hw_dialogue_was_asked(const hw_dialogue *dialogue);

/* Adds the dialogue's facts and warnings to a crawl's result. If that is `exact` and the source's
 * last answers were blank, it first checks them, since they are why nothing was left to ask. */
hw_status hw_dialogue_finish(hw_dialogue *dialogue, bool exact, hw_result *result);

#endif
