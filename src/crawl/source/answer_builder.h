/* Builds an answer as a line of JSON, for a callback and for `serve`. A callback's answer is then
 * checked and kept just as a program's is. */
#ifndef HW_CRAWL_SOURCE_ANSWER_BUILDER_H
#define HW_CRAWL_SOURCE_ANSWER_BUILDER_H

#include "crawl/protocol/question.h"

enum {
    HW_ANSWER_NEIGHBOURS,
    HW_ANSWER_OUT,
    HW_ANSWER_IN,
    HW_ANSWER_LINKS,
    HW_ANSWER_ATTRIBUTES,
    HW_ANSWER_VENUES,
    HW_ANSWER_LISTS
};

/* The public hw_answer. */
struct hw_answer {
    hw_json_line lists[HW_ANSWER_LISTS]; /* the inside of each */
    hw_json_line draw;                   /* its two members */
    hw_json_line counts;                 /* their members */
    hw_json_line line;                   /* the whole */
    bool ended;                          /* `line` has been set */
};

/* Prepares an answer for its first use, and empties one for the next. */
void hw_answer_init(hw_context *context, hw_answer *answer);
void hw_answer_clear(hw_answer *answer);

/* Sets `*line` to the answer's JSON, without a line break, and returns any failure to allocate. A
 * list stops growing once it is longer than HW_MAX_ANSWER. */
hw_status hw_answer_finish(hw_answer *answer, hw_span *line);

/* Frees its memory. */
void hw_answer_free(hw_answer *answer);

#endif
