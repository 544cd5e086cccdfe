/* Follows the streak of blank answers about nodes, and its chance if blank ones were as common as
 * before. */
#ifndef HW_CRAWL_SOURCE_STREAK_H
#define HW_CRAWL_SOURCE_STREAK_H

#include "crawl/protocol/answer.h"

/* Starts as all zeros. Setting `length` to 0 accepts the streak as true. */
typedef struct hw_streak {
    uint64_t answers, blanks; /* so far */
    uint64_t length;
    double chance;
} hw_streak;

/* Returns whether the answer is about a node and not blank. A blank one's chance is by Laplace's
 * rule of succession. */
static inline bool hw_streak_add(hw_streak *streak, const hw_text_question *question,
                                 const hw_text_answer *answer) {
    if (!hw_asks_about_node(question) || answer->kind > HW_ANSWER_UNAVAILABLE)
        return false;
    streak->answers++;
    if (hw_answer_is_blank(answer))
        streak->chance = (streak->length++ ? streak->chance : 1) * (double)++streak->blanks /
                         (double)(streak->answers + 1);
    else
        streak->length = 0;
    return streak->length == 0;
}

static inline bool hw_streak_is_rarer(const hw_streak *streak, double chance) {
    return streak->length > 0 && streak->chance < chance;
}

#endif
