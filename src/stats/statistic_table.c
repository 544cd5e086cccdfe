/* The table of statistics, and the parser of a list of their names. */
#include "stats/statistic.h"

#include "base/memory.h"
#include "output/text_builder.h"

#include <string.h>

#define KIND(name, reads, form, total)                                                             \
    &(const hw_statistic_kind) {                                                                   \
        name, reads, form, total, 0, 0, 0                                                          \
    }

static const hw_statistic_kind *const kinds[] = {
    KIND("degree", HW_READS_DEGREE, HW_FORM_SHARES, HW_NO_TOTAL),
    KIND("degree-ccdf", HW_READS_DEGREE, HW_FORM_CCDF, HW_NO_TOTAL),
    KIND("in-degree", HW_READS_IN_DEGREE, HW_FORM_SHARES, HW_NO_TOTAL),
    KIND("in-degree-ccdf", HW_READS_IN_DEGREE, HW_FORM_CCDF, HW_NO_TOTAL),
    KIND("out-degree", HW_READS_OUT_DEGREE, HW_FORM_SHARES, HW_NO_TOTAL),
    KIND("out-degree-ccdf", HW_READS_OUT_DEGREE, HW_FORM_CCDF, HW_NO_TOTAL),
    KIND("mean-degree", HW_READS_DEGREE, HW_FORM_MEAN_DEGREE, HW_NO_TOTAL),
    &hw_clustering_statistic,
    KIND("attr:", HW_READS_NUMBER, HW_FORM_MEAN, HW_NO_TOTAL),
    KIND("shares:", HW_READS_LABEL, HW_FORM_SHARES, HW_NO_TOTAL),
    KIND("nodes", HW_READS_DEGREE, HW_FORM_MEAN_DEGREE, HW_TOTAL_NODES),
    KIND("edges", HW_READS_DEGREE, HW_FORM_MEAN_DEGREE, HW_TOTAL_EDGES),
    &hw_function_statistic};

static bool names_attribute(const hw_statistic_kind *kind) {
    return strchr(kind->name, ':') != NULL;
}

static bool answers_give(const hw_statistic_kind *kind) {
    return kind->reads <= HW_READS_LABEL;
}

/* Returns the kind whose name `names` opens with, or NULL. */
static const hw_statistic_kind *kind_at(const char *names) {
    size_t length = strcspn(names, ",:");
    length += names[length] == ':';
    for (size_t i = 0; i < HW_COUNT(kinds); i++) {
        if (strlen(kinds[i]->name) == length && strncmp(kinds[i]->name, names, length) == 0)
            return kinds[i];
    }
    return NULL;
}

static hw_status refuse(hw_context *context, const char *why, const char *name, bool crawls) {
    hw_text_builder names = {.context = context};
    for (size_t i = 0; i < HW_COUNT(kinds); i++) {
        if (kinds[i] != &hw_function_statistic && (!crawls || answers_give(kinds[i])))
            hw_text_builder_add(&names, "%s%s%s", i ? ", " : "", kinds[i]->name,
                                names_attribute(kinds[i]) ? "NAME" : "");
    }
    hw_status status = hw_fail(context, HW_ERROR_USAGE, "%s '%s'; choose from %s", why, name,
                               names.text ? names.text : "");
    hw_text_builder_finish(&names, NULL);
    return status;
}

hw_status hw_statistics_check_crawl(const hw_statistics *statistics) {
    for (size_t i = 0; i < statistics->count; i++) {
        if (!answers_give(statistics->list[i].kind))
            return refuse(statistics->context, "answers to questions do not give",
                          statistics->list[i].name, true);
    }
    return HW_OK;
}

/* Returns the length of the attribute's name that `text` opens with, which may hold commas. It is
 * the longest name that the dataset has. Failing that, it runs up to the next statistic. */
static size_t attribute_length(const hw_dataset *dataset, const char *text) {
    size_t whole = strlen(text), up_to_statistic = whole;
    for (size_t length = whole + 1; length-- > 0;) {
        if (length < whole && text[length] != ',')
            continue;
        if (dataset &&
            hw_find_attribute(&dataset->shape, text, length) < dataset->shape.attribute_count)
            return length;
        if (length < whole && kind_at(text + length + 1))
            up_to_statistic = length;
    }
    return up_to_statistic;
}

/* Adds the statistic that `*names` opens with, and moves that to the next one, or to NULL. */
static hw_status parse(hw_statistics *statistics, char **names) {
    hw_context *context = statistics->context;
    char *name = *names;
    const hw_statistic_kind *kind = kind_at(name);
    char *attribute = kind && names_attribute(kind) ? name + strlen(kind->name) : NULL;
    char *end = attribute ? attribute + attribute_length(statistics->dataset, attribute)
                          : strchrnul(name, ',');
    *names = *end ? end + 1 : NULL;
    *end = '\0';
    if (!kind)
        return refuse(context, "there is no statistic", name, !statistics->dataset);
    if (kind == &hw_function_statistic && !statistics->function)
        return hw_fail(context, HW_ERROR_USAGE,
                       "the statistic 'function' needs a function from the calling program");
    if (statistics->count == HW_MAX_STATISTICS)
        return hw_fail(context, HW_ERROR_USAGE, "at most %d statistics can be taken at once",
                       HW_MAX_STATISTICS);
    hw_statistic *statistic = &statistics->list[statistics->count++];
    *statistic =
        (hw_statistic){.kind = kind, .name = name, .attribute = attribute, .form = kind->form};
    statistics->has_total |= kind->total != HW_NO_TOTAL;
    return statistics->dataset ? hw_statistic_measure(statistics, statistic) : HW_OK;
}

hw_status hw_statistics_open(hw_statistics *statistics, hw_context *context, hw_dataset *dataset,
                             const hw_estimate_options *request) {
    const char *text = request->statistic  ? request->statistic
                       : request->function ? "function"
                                           : "degree";
    *statistics = (hw_statistics){.context = context,
                                  .dataset = dataset,
                                  .function = request->function,
                                  .user = request->user,
                                  .text = hw_format(context, "%s", text),
                                  .names = hw_format(context, "%s", text)};
    if (!statistics->text || !statistics->names)
        return HW_ERROR_MEMORY;
    for (char *names = statistics->names; names;)
        HW_TRY(parse(statistics, &names));
    return HW_OK;
}

hw_status hw_statistics_add_degree(hw_statistics *statistics, hw_statistic *ccdf) {
    const hw_statistic_kind *kind = kind_at("degree-ccdf");
    *ccdf = (hw_statistic){.kind = kind, .name = kind->name, .form = kind->form};
    return hw_statistic_measure(statistics, ccdf);
}

void hw_statistics_close(hw_statistics *statistics) {
    for (size_t i = 0; i < statistics->measure_count; i++) {
        hw_free(statistics->context, statistics->measures[i].degrees);
        hw_free(statistics->context, statistics->measures[i].degree_bins);
    }
    hw_free(statistics->context, statistics->text);
    hw_free(statistics->context, statistics->names);
}
