/* Parses the names of a crawl's statistics, and finds each answer's value of them. */
#include "crawl/statistics.h"

#include "base/memory.h"
#include "base/number.h"
#include "base/random.h"

#include <math.h>
#include <string.h>
#include <xxhash.h>

static hw_status parse(hw_context *context, const char *name, hw_crawl_statistic *statistic) {
    static const hw_crawl_statistic plain[] = {
        {.name = "degree", .form = HW_FORM_SHARES},
        {.name = "degree-ccdf", .form = HW_FORM_CCDF},
        {.name = "mean-degree", .form = HW_FORM_MEAN_DEGREE},
        {.name = "nodes", .form = HW_FORM_MEAN_DEGREE, .total = HW_TOTAL_NODES},
        {.name = "edges", .form = HW_FORM_MEAN_DEGREE, .total = HW_TOTAL_EDGES}};
    for (size_t i = 0; i < HW_COUNT(plain); i++) {
        if (strcmp(name, plain[i].name) == 0) {
            *statistic = plain[i];
            return HW_OK;
        }
    }
    bool undecided = strncmp(name, "attr:", 5) == 0;
    if (!undecided && strncmp(name, "shares:", 7) != 0)
        return hw_fail(context, HW_ERROR_USAGE,
                       "answers to questions do not give '%s'; choose from degree, degree-ccdf, "
                       "mean-degree, attr:NAME, shares:NAME, nodes, edges",
                       name);
    *statistic = (hw_crawl_statistic){.name = name,
                                      .attribute = strchr(name, ':') + 1,
                                      .form = HW_FORM_SHARES,
                                      .undecided = undecided};
    return HW_OK;
}

/* A comma that a space follows is part of an attribute's name. */
static char *next_comma(char *names) {
    char *comma = strchr(names, ',');
    while (comma && comma[1] == ' ')
        comma = strchr(comma + 1, ',');
    return comma;
}

hw_status hw_crawl_statistics_open(hw_crawl_statistics *statistics, hw_context *context,
                                   const char *text) {
    *statistics = (hw_crawl_statistics){.names = hw_format(context, "%s", text)};
    if (!statistics->names)
        return hw_failure(context);
    for (char *name = statistics->names, *next = NULL; name; name = next) {
        if (statistics->count == HW_MAX_STATISTICS)
            return hw_fail(context, HW_ERROR_USAGE, "at most %d statistics can be taken at once",
                           HW_MAX_STATISTICS);
        if ((next = next_comma(name)))
            *next++ = '\0';
        HW_TRY(parse(context, name, &statistics->list[statistics->count]));
        statistics->has_total |= statistics->list[statistics->count++].total != HW_NO_TOTAL;
    }
    return HW_OK;
}

void hw_crawl_statistics_close(hw_crawl_statistics *statistics, hw_context *context) {
    for (size_t i = 0; i < statistics->count; i++) {
        hw_crawl_statistic *statistic = &statistics->list[i];
        for (size_t bin = 0; bin < statistic->bins.count; bin++)
            hw_free(context, hw_crawl_bin_at(statistic, bin)->text);
        hw_block_array_free(context, &statistic->bins);
        hw_hash_index_free(context, &statistic->index);
    }
    hw_free(context, statistics->names);
}

/* Sets `*value` to the number of the bin of a text, or of a degree where the text is NULL. */
static hw_status find_bin(hw_crawl_statistic *statistic, hw_context *context, uint64_t degree,
                          const char *text, double *value) {
    uint32_t hash = (uint32_t)(text ? XXH3_64bits(text, strlen(text)) : hw_mix(degree)), index = 0;
    for (size_t probes = 0; hw_hash_index_next(&statistic->index, hash, &probes, &index);) {
        const hw_crawl_bin *bin = hw_crawl_bin_at(statistic, index);
        *value = index;
        if (text ? strcmp(bin->text, text) == 0 : bin->degree == degree)
            return HW_OK;
    }
    index = (uint32_t)statistic->bins.count;
    hw_crawl_bin *bin = hw_block_array_add(context, &statistic->bins, sizeof *bin);
    if (!bin || (text && !(bin->text = hw_format(context, "%s", text))))
        return hw_failure(context);
    bin->degree = degree;
    *value = index;
    return hw_hash_index_add(context, &statistic->index, hash, index);
}

static const char *attribute_value(const hw_crawl_answer *answer, const char *name) {
    for (size_t i = 0; i < answer->attribute_count; i++) {
        if (strcmp(answer->attributes[i].name, name) == 0)
            return answer->attributes[i].value;
    }
    return NULL;
}

hw_status hw_crawl_statistic_value(hw_crawl_statistic *statistic, hw_context *context,
                                   uint64_t degree, const hw_crawl_answer *answer, double *value) {
    const char *text = statistic->attribute ? attribute_value(answer, statistic->attribute) : NULL;
    double number = (double)degree;
    *value = NAN;
    if (statistic->attribute && !text)
        return HW_OK;
    bool is_number = !text || hw_parse_real(text, strlen(text), &number);
    if (statistic->undecided && is_number)
        statistic->form = HW_FORM_MEAN;
    statistic->undecided = false;
    if (!hw_crawl_is_mean(statistic))
        return find_bin(statistic, context, text ? 0 : degree, text, value);
    while (statistic->bins.count <= HW_BIN_SUM) {
        if (!hw_block_array_add(context, &statistic->bins, sizeof(hw_crawl_bin)))
            return hw_failure(context);
    }
    statistic->not_numbers += !is_number;
    *value = is_number ? number : NAN;
    return HW_OK;
}
