/* Compares the names that answers have with those that are asked for. */
#include "crawl/attribute_names.h"

#include "base/ascii.h"
#include "output/result.h"
#include "output/text_builder.h"

enum {
    ANSWERS_IF_SIMILAR = 20, /* that stop a crawl if they have a similar name, but not the name */
    ANSWERS = 200,           /* that stop it in any case */
    MOST_NAMES = 20
};

/* Returns the name that has that place in `found`, or NULL. */
static const char *wanted(const hw_attribute_names *names, size_t index) {
    const hw_statistics *statistics = names->request->statistics;
    return index < statistics->count ? statistics->list[index].attribute : statistics->by;
}

/* Returns a name that is wanted and was not seen, or NULL. */
static const char *first_missing(const hw_attribute_names *names) {
    for (size_t i = 0; i <= names->request->statistics->count; i++) {
        if (wanted(names, i) && !names->found[i])
            return wanted(names, i);
    }
    return NULL;
}

/* Whether they differ only in case, and in at most two adjacent characters. */
static bool are_similar(const char *one, const char *other) {
    size_t lengths[] = {strlen(one), strlen(other)}, start = 0, end = 0;
    size_t shorter = hw_min(lengths[0], lengths[1]);
    while (start < shorter && hw_ascii_lower(one[start]) == hw_ascii_lower(other[start]))
        start++;
    while (start + end < shorter &&
           hw_ascii_lower(one[lengths[0] - 1 - end]) == hw_ascii_lower(other[lengths[1] - 1 - end]))
        end++;
    return start + end > 0 && start + end + 2 >= hw_max(lengths[0], lengths[1]);
}

/* Warns in `result`, or fails if that is NULL. */
static hw_status report(const hw_attribute_names *names, hw_result *result, const char *advice) {
    hw_context *context = names->request->statistics->context;
    hw_text_builder text = {.context = context};
    hw_text_builder_add(&text, "no answer has the attribute '%s' (%s so far); %s",
                        hw_excerpt_of(hw_span_of(first_missing(names))).text,
                        hw_format_count_of(names->answers, "answer").text,
                        names->seen.count ? "they have " : "they have no attributes");
    for (size_t i = 0; i < names->seen.count; i++)
        hw_text_builder_add(&text, "%s'%s'", i ? ", " : "",
                            hw_excerpt_of(hw_span_of(names->seen.ids[i])).text);
    hw_text_builder_add(&text, "%s%s", names->seen.count == MOST_NAMES ? " and maybe more" : "",
                        advice);
    if (result && text.text)
        hw_result_warn(result, "%s", text.text);
    else if (text.text)
        hw_fail(context, HW_ERROR_UNSUPPORTED, "%s", text.text);
    hw_text_builder_finish(&text, NULL);
    return hw_check(context);
}

/* The names are every `step`-th text of the list. */
static hw_status add_names(hw_attribute_names *names, hw_text_list list, size_t step) {
    const hw_statistics *statistics = names->request->statistics;
    const char *name = list.first;
    for (size_t at = 0; at < list.count; at++, name = hw_text_after(name)) {
        uint64_t token = 0;
        for (size_t i = 0; at % step == 0 && i <= statistics->count; i++)
            names->found[i] |= wanted(names, i) && strcmp(wanted(names, i), name) == 0;
        if (at % step == 0 && names->seen.count < MOST_NAMES)
            HW_TRY(hw_id_tokens_add(statistics->context, &names->seen, name, 1, &token));
    }
    return HW_OK;
}

hw_status hw_attribute_names_add(hw_attribute_names *names, const hw_text_answer *answer,
                                 bool from_source) {
    if (!first_missing(names))
        return HW_OK;
    HW_TRY(add_names(names, answer->attributes, 2));
    HW_TRY(add_names(names, answer->missing, 1));
    const char *missing = first_missing(names);
    bool stops = ++names->answers == ANSWERS;
    for (size_t i = 0; missing && names->answers == ANSWERS_IF_SIMILAR && i < names->seen.count;
         i++)
        stops |= are_similar(missing, names->seen.ids[i]);
    if (!missing || !stops || !from_source)
        return HW_OK;
    return report(
        names, NULL,
        names->request->journaled
            ? ". Correct the name; or, if it is only rare, run the same command again. The journal "
              "keeps the answers"
            : ". Correct the name; or, if it is only rare, have the source give it as null");
}

hw_status hw_attribute_names_finish(const hw_attribute_names *names, hw_result *result) {
    if (!first_missing(names) || names->answers == 0)
        return HW_OK;
    return report(names, hw_result_rows(result) > 0 ? result : NULL, "");
}
