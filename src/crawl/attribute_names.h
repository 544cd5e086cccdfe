/* Watches the names of the attributes in a source's answers, so that a misspelt one stops the crawl
 * before its budget is spent. A name counts even where its value is null. */
#ifndef HW_CRAWL_ATTRIBUTE_NAMES_H
#define HW_CRAWL_ATTRIBUTE_NAMES_H

#include "crawl/known/request.h"
#include "crawl/protocol/answer.h"
#include "crawl/source/id_tokens.h"

/* Starts with `request` set, and the rest zero. The caller frees `seen`. */
typedef struct hw_attribute_names {
    const hw_crawl_request *request;
    uint64_t answers;
    bool found[HW_MAX_STATISTICS + 1]; /* each statistic's attribute, and then that of --by */
    hw_id_tokens seen;                 /* the first few names */
} hw_attribute_names;

/* Takes a target node's answer. An attribute may only be rare, so this stops the crawl at one of
 * two fixed numbers of answers, and only if the source itself gave the last: the same command
 * passes that point from the journal. */
hw_status hw_attribute_names_add(hw_attribute_names *names, const hw_text_answer *answer,
                                 bool from_source);

/* If a name was never seen, fails where the result has no row, and otherwise warns. */
hw_status hw_attribute_names_finish(const hw_attribute_names *names, hw_result *result);

#endif
