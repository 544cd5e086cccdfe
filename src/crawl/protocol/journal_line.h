/* The lines of a journal. The first is HW_JOURNAL_HEADER, and each later one is an entry:
 *
 *   {"question":{...},"answer":{...},"check":"0123456789abcdef"}
 *
 * The answer is as the source wrote it. The check is the XXH3-64 of the question's text, then of
 * the answer's with that as the seed. An entry that a person wrote or changed may leave it out.
 *
 * An entry may go on with "notes", an object of hopwalk's own, and "notes_check", which is made in
 * the same way from the answer and the notes. */
#ifndef HW_CRAWL_PROTOCOL_JOURNAL_LINE_H
#define HW_CRAWL_PROTOCOL_JOURNAL_LINE_H

#include "crawl/protocol/answer.h"

/* A journal begins as version 1. It becomes version 2 with the first entry that a reader of version
 * 1 would misread. */
#define HW_JOURNAL_VERSION 2
#define HW_JOURNAL_HEADER "{\"hopwalk_journal\":1}\n"
/* The longest entry. */
#define HW_MAX_JOURNAL_LINE (HW_MAX_ANSWER + 2 * HW_MAX_QUESTION)

/* The version that a first line states; 0 if it is no journal's. */
uint64_t hw_journal_version(hw_span line);

#define HW_MAX_BUDGETS 100

/* A crawl's first budget, and each by which it was continued. */
typedef struct hw_crawl_budgets {
    bool in_requests; /* or else in questions */
    size_t count;
    uint64_t each[HW_MAX_BUDGETS];
} hw_crawl_budgets;

/* Whether `budgets` are `first`, or a continuation of them. */
static inline bool hw_budgets_begin_with(const hw_crawl_budgets *budgets,
                                         const hw_crawl_budgets *first) {
    return budgets->in_requests == first->in_requests && budgets->count >= first->count &&
           memcmp(budgets->each, first->each, first->count * sizeof *first->each) == 0;
}

/* What hopwalk adds to an answer. A line has none if they would say nothing. */
typedef struct hw_journal_notes {
    uint64_t cost;            /* the answer's requests, with those of its retries and its check */
    hw_crawl_budgets budgets; /* of the crawl that goes on from this line; or a count of 0 */
    bool checked;             /* the source passed a check after this answer */
    bool retry_unavailable;   /* the blank answers before this line are no longer used */
} hw_journal_notes;

/* Appends an entry and its line break. The answer must be a valid JSON object, and
 * `requests` is the answer's own count. */
void hw_journal_line_write(const hw_text_question *question, hw_span answer, uint64_t requests,
                           const hw_journal_notes *notes, hw_json_line *line);

/* Zeroed before its first use; free `answer` after its last. */
typedef struct hw_journal_entry {
    hw_text_question question;
    hw_text_answer answer; /* never a retry or an error; foreign only from release 1.1.0 */
    hw_journal_notes notes;
    char id_room[HW_MAX_QUESTION];
} hw_journal_entry;

/* Parses and checks an entry. Fails as hw_answer_parse does. */
hw_status hw_journal_line_parse(hw_context *context, hw_span line, hw_journal_entry *entry,
                                hw_json_problem *problem);

#endif
