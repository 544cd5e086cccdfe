/* The dialogue with a source, in text ids. Each question is answered from the journal if it can be.
 * Otherwise it goes to the program or the callback, at the permitted rate and again after each
 * `retry_after`, and the answer is checked and added to the journal. */
#ifndef HW_CRAWL_SOURCE_DIALOGUE_H
#define HW_CRAWL_SOURCE_DIALOGUE_H

#include "crawl/protocol/answer.h"

typedef struct hw_dialogue hw_dialogue;

/* Opens the journal, if the options name one. A program starts only when it is first needed. The
 * options must outlive the dialogue. Close it after a failure too. */
hw_status hw_dialogue_open(hw_context *context, const hw_crawl_options *options, hw_dialogue **out);

/* Ends any program, and closes the journal. Accepts NULL. */
void hw_dialogue_close(hw_dialogue *dialogue);

/* Points `*answer` at an answer that is given or unavailable, and lasts until the next call. The
 * caller must not repeat a question. */
hw_status hw_dialogue_ask(hw_dialogue *dialogue, const hw_text_question *question,
                          const hw_text_answer **answer);

/* The questions that the source itself has answered, and the `retry_after`s that it gave. */
uint64_t hw_dialogue_asked(const hw_dialogue *dialogue);
uint64_t hw_dialogue_retries(const hw_dialogue *dialogue);

#endif
