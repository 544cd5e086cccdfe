/* A crawl's journal: a file to which each answer is added before it is used, and from which a later
 * crawl takes it again. crawl/protocol/journal_line.h defines the lines. */
#ifndef HW_CRAWL_SOURCE_JOURNAL_H
#define HW_CRAWL_SOURCE_JOURNAL_H

#include "crawl/protocol/journal_line.h"

typedef struct hw_journal hw_journal;

/* Opens or creates the file, and locks it against other crawls. Checks every line, and indexes them
 * in 27 to 38 bytes each. A last line that was torn is cut off; a file that is no journal, or has
 * other damage, is refused and left as it is. `path` must outlive the journal. Close it after a
 * failure too. */
hw_status hw_journal_open(hw_context *context, const char *path, bool sync, hw_journal **out);

/* Releases the lock. Accepts NULL. */
void hw_journal_close(hw_journal *journal);

/* Looks among the answers that the file had when it was opened, for one that serves the question's
 * limit and budget. `*entry` is NULL if there is none, and otherwise lasts until the next call. */
hw_status hw_journal_find(hw_journal *journal, const hw_text_question *question,
                          const hw_journal_entry **entry);

/* Stops using the blank answers that the file has, for good once another answer is added. */
void hw_journal_retry_unavailable(hw_journal *journal);

/* Adds an answer that hw_answer_parse has accepted as `line`, even if the job has been cancelled.
 * Of the notes, it leaves out budgets that it has, and sets `retry_unavailable` itself. */
hw_status hw_journal_add(hw_journal *journal, const hw_text_question *question, hw_span line,
                         const hw_text_answer *answer, hw_journal_notes notes);

/* Cuts the file back to its last answer about a node that was not blank, or was checked.
 * Nothing can be found or added afterwards. */
hw_status hw_journal_drop_blanks(hw_journal *journal);

typedef struct hw_journal_facts {
    uint64_t answers;
    uint64_t foreign; /* those of them that are never used, as they hold no answer */
    uint64_t suspect; /* the longest streak of blank ones in use that chance cannot explain, and no
                         check has */
    hw_crawl_budgets budgets; /* the last that were noted */
    /* When it was opened: the seconds for which it had not been written, or infinity if it had no
     * answer; and the cost of its last answer. */
    double age;
    uint64_t last_cost;
} hw_journal_facts;

/* The pointer stays valid, and the facts current, for the life of the journal. */
const hw_journal_facts *hw_journal_about(const hw_journal *journal);

#endif
