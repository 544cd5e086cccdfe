/* The table of statistics, and the parser of a list of their names. */
#include "stats/statistic.h"

#include "base/memory.h"
#include "output/text_builder.h"

#include <string.h>

#define KIND(...)                                                                                  \
    &(const hw_statistic_kind) {                                                                   \
        __VA_ARGS__                                                                                \
    }
#define NODES(its_name, reading, its_form)                                                         \
    KIND(.name = (its_name), .reads = (reading), .form = (its_form))
#define TOTAL(its_name, its_total)                                                                 \
    KIND(.name = (its_name), .form = HW_FORM_MEAN_DEGREE, .total = (its_total))
#define PAIRS(its_name, function)                                                                  \
    KIND(.name = (its_name), .reads = HW_READS_NOTHING, .form = HW_FORM_DISTANCES,                 \
         .subject = HW_OF_PAIRS, .of_distances = (function),                                       \
         .undefined = "no path joins two nodes")

const unsigned hw_quantile_percents[HW_QUANTILES] = {10, 25, 50, 75, 90, 99};

static const hw_statistic_kind *const kinds[] = {
    NODES("degree", HW_READS_DEGREE, HW_FORM_SHARES),
    NODES("degree-ccdf", HW_READS_DEGREE, HW_FORM_CCDF),
    NODES("degree-quantiles", HW_READS_DEGREE, HW_FORM_QUANTILES),
    NODES("in-degree", HW_READS_IN_DEGREE, HW_FORM_SHARES),
    NODES("in-degree-ccdf", HW_READS_IN_DEGREE, HW_FORM_CCDF),
    NODES("in-degree-quantiles", HW_READS_IN_DEGREE, HW_FORM_QUANTILES),
    NODES("out-degree", HW_READS_OUT_DEGREE, HW_FORM_SHARES),
    NODES("out-degree-ccdf", HW_READS_OUT_DEGREE, HW_FORM_CCDF),
    NODES("out-degree-quantiles", HW_READS_OUT_DEGREE, HW_FORM_QUANTILES),
    NODES("mean-degree", HW_READS_DEGREE, HW_FORM_MEAN_DEGREE),
    NODES("mean-in-degree", HW_READS_IN_DEGREE, HW_FORM_MEAN_DEGREE),
    NODES("mean-out-degree", HW_READS_OUT_DEGREE, HW_FORM_MEAN_DEGREE),
    &hw_clustering_statistic,
    NODES("attr:", HW_READS_NUMBER, HW_FORM_MEAN),
    NODES("shares:", HW_READS_LABEL, HW_FORM_SHARES),
    NODES("quantiles:", HW_READS_NUMBER, HW_FORM_QUANTILES),
    &hw_triangles_statistic,
    &hw_transitivity_statistic,
    &hw_assortativity_statistic,
    &hw_attribute_assortativity_statistic,
    &hw_homophily_statistic,
    &hw_reciprocity_statistic,
    PAIRS("distance", NULL),
    PAIRS("mean-distance", hw_mean_distance),
    PAIRS("effective-diameter", hw_effective_diameter),
    TOTAL("nodes", HW_TOTAL_NODES),
    TOTAL("edges", HW_TOTAL_EDGES),
    &hw_function_statistic};

static bool names_attribute(const hw_statistic_kind *kind) {
    return strchr(kind->name, ':') != NULL;
}

static bool answers_give(const hw_statistic_kind *kind) {
    return (kind->reads != HW_READS_NOTHING || kind->value) && !kind->needs_common;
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

hw_status hw_statistics_check_crawl(const hw_statistics *statistics, const char *method,
                                    bool uniform_steps) {
    for (size_t i = 0; i < statistics->count; i++) {
        const hw_statistic *statistic = &statistics->list[i];
        if (!answers_give(statistic->kind))
            return refuse(statistics->context, "answers to questions do not give", statistic->name,
                          true);
        if (statistic->form == HW_FORM_FORMULA && !uniform_steps)
            return hw_fail(statistics->context, HW_ERROR_USAGE,
                           "in a crawl, %s needs steps that are uniform edges, and those of %s are "
                           "not; use --method nbrw",
                           statistic->name, method);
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
    *statistic = (hw_statistic){.kind = kind,
                                .name = name,
                                .attribute = attribute,
                                .form = kind->form,
                                .unit = 1,
                                .keys = 1};
    statistics->of_subject[kind->subject]++;
    statistics->has_total |= kind->total != HW_NO_TOTAL;
    return HW_OK;
}

static hw_status check_subject(hw_context *context, const hw_statistic *statistic,
                               const hw_estimate_options *request) {
    bool of_nodes = statistic->kind->subject == HW_OF_NODES;
    const char *option =
        request->by && (!of_nodes || statistic->kind->total == HW_TOTAL_EDGES) ? "--by"
        : request->population == HW_POPULATION_LINKED && !of_nodes ? "--population linked"
                                                                   : NULL;
    if (!option)
        return HW_OK;
    return hw_fail(
        context, HW_ERROR_USAGE,
        "%s is for statistics of nodes, and %s describes the whole target; ask for it separately",
        option, statistic->name);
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
                                  .by = request->by,
                                  .text = hw_format(context, "%s", text),
                                  .names = hw_format(context, "%s", text)};
    if (!statistics->text || !statistics->names)
        return HW_ERROR_MEMORY;
    for (char *names = statistics->names; names;)
        HW_TRY(parse(statistics, &names));
    for (size_t i = 0; i < statistics->count; i++)
        HW_TRY(check_subject(context, &statistics->list[i], request));
    statistics->unused_pairs = request->pairs > 0 && statistics->of_subject[HW_OF_PAIRS] == 0;
    if (statistics->by && dataset)
        HW_TRY(hw_statistics_group(statistics));
    for (size_t i = 0; dataset && i < statistics->count; i++)
        HW_TRY(hw_statistic_measure(statistics, &statistics->list[i]));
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
        hw_free(statistics->context, statistics->measures[i].cuts);
        hw_free(statistics->context, statistics->measures[i].degree_bins);
    }
    hw_free(statistics->context, statistics->text);
    hw_free(statistics->context, statistics->names);
}
