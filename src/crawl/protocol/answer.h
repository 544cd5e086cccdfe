/* Parses a source's answer, and checks it against its question. docs/crawl.md defines the lines. */
#ifndef HW_CRAWL_PROTOCOL_ANSWER_H
#define HW_CRAWL_PROTOCOL_ANSWER_H

#include "crawl/protocol/question.h"

/* The longest answer. With its question, it still fits a line that `convert` reads. */
#define HW_MAX_ANSWER (30 * HW_MIB)
/* A week. More is likelier a date than a number of seconds. */
#define HW_MAX_RETRY_AFTER 604800

#define HW_NOT_TOLD UINT64_MAX

typedef enum hw_answer_kind {
    HW_ANSWER_GIVEN,
    HW_ANSWER_UNAVAILABLE,
    HW_ANSWER_OVER_BUDGET,
    HW_ANSWER_FOREIGN, /* it has JSON keys, but none of the protocol's */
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
    uint64_t requests;
    hw_text_list neighbours, links;
    /* With `by_direction`, the neighbours are "out", of which there are so many, and then "in". */
    bool by_direction;
    size_t out_count;
    uint64_t degree, in_degree, out_degree; /* each is HW_NOT_TOLD unless the answer has it */
    hw_text_list attributes;                /* a name and its value in turn */
    hw_text_list missing;                   /* the names of the attributes that have no value */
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

/* Whether an answer about a node is blank: unavailable, or with no id in any list. */
static inline bool hw_answer_is_blank(const hw_text_answer *answer) {
    return answer->kind <= HW_ANSWER_UNAVAILABLE &&
           answer->neighbours.count + answer->links.count == 0;
}

/* Whether one of a node's lists has just the length to which its question limited it. */
bool hw_answer_reaches_limit(const hw_text_answer *answer, uint64_t limit);

/* Frees what the parses allocated. */
void hw_text_answer_free(hw_context *context, hw_text_answer *answer);

#endif
