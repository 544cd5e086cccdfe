/* Parses a source's answer, and checks it against its question. docs/crawl.md defines the lines. */
#ifndef HW_CRAWL_PROTOCOL_ANSWER_H
#define HW_CRAWL_PROTOCOL_ANSWER_H

#include "crawl/protocol/question.h"

/* The longest answer. With its question, it still fits a line that `convert` reads. */
#define HW_MAX_ANSWER (30 * HW_MIB)
/* A week. More is likelier a date than a number of seconds. */
#define HW_MAX_RETRY_AFTER 604800

typedef enum hw_answer_kind {
    HW_ANSWER_GIVEN,
    HW_ANSWER_UNAVAILABLE,
    HW_ANSWER_RETRY,
    HW_ANSWER_ERROR
} hw_answer_kind;

/* Texts that lie one after another, each with its NUL. */
typedef struct hw_text_list {
    const char *first;
    size_t count;
} hw_text_list;

/* The text after this one in a list. */
static inline const char *hw_text_after(const char *text) {
    return text + strlen(text) + 1;
}

/* Zeroed before its first use; each parse replaces the content. Lists are as the source gave them,
 * repeats included. What the kind or the question does not call for is empty. */
typedef struct hw_text_answer {
    hw_answer_kind kind;
    hw_text_list neighbours, links;
    hw_text_list attributes; /* a name and its value in turn */
    const char *drawn;
    uint64_t of; /* 0 if it is not told */
    hw_text_list venues;
    double *places; /* each venue's latitude and longitude */
    double retry_after;
    const char *error; /* may hold control characters */

    char *text; /* of all the above */
    size_t text_capacity, place_capacity;
} hw_text_answer;

/* A line that is no answer to the question gives HW_ERROR_INPUT and `*problem`, with nothing
 * recorded in the context, since only the caller knows where the line came from. Takes memory of
 * about the line's length. */
hw_status hw_answer_parse(hw_context *context, const hw_text_question *question, hw_span line,
                          hw_text_answer *answer, hw_json_problem *problem);

/* Frees what the parses allocated. */
void hw_text_answer_free(hw_context *context, hw_text_answer *answer);

#endif
