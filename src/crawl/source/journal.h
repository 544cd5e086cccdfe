/* A crawl's journal: a file to which each answer is added before it is used, and from which a later
 * crawl takes it again. crawl/protocol/journal_line.h defines the lines. */
#ifndef HW_CRAWL_SOURCE_JOURNAL_H
#define HW_CRAWL_SOURCE_JOURNAL_H

#include "crawl/protocol/answer.h"

typedef struct hw_journal hw_journal;

/* Opens or creates the file, and locks it against other crawls. Checks every line, and indexes them
 * in 27 to 38 bytes each. A last line that was torn is cut off; a file that is no journal, or has
 * other damage, is refused and left as it is. `path` must outlive the journal. Close it after a
 * failure too. */
hw_status hw_journal_open(hw_context *context, const char *path, bool sync, hw_journal **out);

/* Releases the lock. Accepts NULL. */
void hw_journal_close(hw_journal *journal);

/* Looks among the answers that the file had when it was opened. `question` is from
 * hw_question_write. `*answer` is NULL if there is none, and otherwise lasts until the next call.
 */
hw_status hw_journal_find(hw_journal *journal, hw_span question, const hw_text_answer **answer);

/* Adds an answer that hw_answer_parse has accepted, even if the job has been cancelled. */
hw_status hw_journal_add(hw_journal *journal, hw_span question, hw_span answer);

/* The answers in the file. */
uint64_t hw_journal_count(const hw_journal *journal);

/* The seconds for which the file had not been written when it was opened; infinite if it had no
 * answer. */
double hw_journal_age(const hw_journal *journal);

#endif
