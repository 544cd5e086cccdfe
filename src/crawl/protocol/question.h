/* A question as a line of JSON, in both directions. docs/crawl.md defines the lines. */
#ifndef HW_CRAWL_PROTOCOL_QUESTION_H
#define HW_CRAWL_PROTOCOL_QUESTION_H

#include "crawl/protocol/json_line.h"
#include "crawl/protocol/json_scan.h"

/* The longest line that is read as a question: the longest id, all in \u escapes, fits. */
#define HW_MAX_QUESTION (32 * HW_KIB)

/* Only the fields of its kind are set. */
typedef struct hw_text_question {
    hw_ask ask;
    const char *id;  /* target, aux */
    uint64_t number; /* draw: how many came before it */
    uint64_t random; /* draw: below 2^53 */
    double box[4];   /* map: south, west, north, east */
    /* Each is 0 where the line does not say. */
    uint64_t limit;  /* the most venues in a map's answer, or ids in each list of a node's */
    uint64_t budget; /* any kind: the most requests that the answer may cost */
} hw_text_question;

static inline bool hw_asks_about_node(const hw_text_question *question) {
    return question->ask == HW_ASK_TARGET || question->ask == HW_ASK_AUX;
}

/* Appends the question. Equal questions give equal bytes, which the journal relies on. */
void hw_question_write(const hw_text_question *question, hw_json_line *line);

/* Parses a line, keeping its id in `room`. A draw's `random` is UINT64_MAX where the line has
 * none. */
bool hw_question_parse(hw_span line, char room[HW_MAX_QUESTION], hw_text_question *question,
                       hw_json_problem *problem);

#endif
