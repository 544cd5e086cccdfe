/* The lines of a journal. The first is HW_JOURNAL_HEADER, and each later one is an entry:
 *
 *   {"question":{...},"answer":{...},"check":"0123456789abcdef"}
 *
 * The answer is as the source wrote it. The check is the XXH3-64 of the question's text, then of
 * the answer's with that as the seed. An entry that a person wrote or changed may leave it out. */
#ifndef HW_CRAWL_PROTOCOL_JOURNAL_LINE_H
#define HW_CRAWL_PROTOCOL_JOURNAL_LINE_H

#include "crawl/protocol/answer.h"

#define HW_JOURNAL_HEADER "{\"hopwalk_journal\":1}\n"
/* The longest entry. */
#define HW_MAX_JOURNAL_LINE (HW_MAX_ANSWER + 2 * HW_MAX_QUESTION)

/* The version that a first line states; 0 if it is no journal's. */
#define HW_JOURNAL_VERSION 1
uint64_t hw_journal_version(hw_span line);

/* Appends an entry and its line break. Both parts must be valid JSON objects. */
void hw_journal_line_write(hw_span question, hw_span answer, hw_json_line *line);

/* Zeroed before its first use; free `answer` after its last. */
typedef struct hw_journal_entry {
    hw_text_question question;
    hw_text_answer answer; /* given or unavailable */
    char id_room[HW_MAX_QUESTION];
} hw_journal_entry;

/* Parses and checks an entry. Fails as hw_answer_parse does. */
hw_status hw_journal_line_parse(hw_context *context, hw_span line, hw_journal_entry *entry,
                                hw_json_problem *problem);

#endif
