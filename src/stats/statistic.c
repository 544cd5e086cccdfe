/* Parses the names of statistics, and lays out the bins of their measures. */
#include "stats/statistic.h"

#include "base/memory.h"
#include "stats/sorted.h"
#include "store/scan.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

/* Degrees below this find their bin in a table, and the rest by a search. */
#define DEGREE_TABLE_LIMIT 65536

static hw_status read_degrees(hw_dataset *dataset, hw_measure *measure) {
    const hw_section *distinct = measure->section ? measure->section->distinct : NULL;
    if (measure->section && (!distinct || distinct->rows == 0)) {
        hw_fail(dataset->context, HW_ERROR_CORRUPT, "%s: section %s lists no degrees",
                dataset->path, measure->section->name);
        return HW_ERROR_CORRUPT;
    }
    measure->bins = distinct ? distinct->rows : 1;
    measure->degrees = hw_alloc(dataset->context, measure->bins, sizeof *measure->degrees);
    if (!measure->degrees)
        return HW_ERROR_MEMORY;
    hw_scan *scan = NULL;
    hw_status status = hw_scan_open(dataset, distinct, &scan);
    if (status == HW_OK)
        status = hw_scan_values(scan, measure->degrees, measure->bins);
    hw_scan_free(scan);
    return status;
}

static size_t search_bin(const hw_measure *measure, uint64_t degree) {
    return hw_count_below(measure->degrees, measure->bins - 1, degree);
}

static hw_status index_degrees(hw_dataset *dataset, hw_measure *measure) {
    HW_TRY(read_degrees(dataset, measure));
    uint64_t limit = hw_min(measure->degrees[measure->bins - 1], DEGREE_TABLE_LIMIT - 1) + 1;
    measure->degree_bins = hw_alloc(dataset->context, limit, sizeof *measure->degree_bins);
    if (!measure->degree_bins)
        return HW_ERROR_MEMORY;
    measure->degree_limit = limit;
    for (uint64_t degree = 0; degree < limit; degree++)
        measure->degree_bins[degree] = (uint32_t)search_bin(measure, degree);
    return HW_OK;
}

size_t hw_measure_bin(const hw_measure *measure, uint64_t value) {
    if (measure->kind == HW_MEASURE_LABEL)
        return value - 1 < measure->bins ? value - 1 : SIZE_MAX;
    return value < measure->degree_limit ? measure->degree_bins[value] : search_bin(measure, value);
}

/* Sets the statistic's form and measure. The measure is added, unless an earlier statistic has it.
 */
static hw_status set_measure(hw_statistics *statistics, hw_statistic *statistic, hw_form form,
                             hw_measure wanted) {
    hw_measure *measure = statistics->measures, *end = measure + statistics->measure_count;
    while (measure < end && (measure->kind != wanted.kind || measure->section != wanted.section))
        measure++;
    if (measure == end) {
        statistics->measure_count++;
        *measure = wanted;
        measure->first_bin = statistics->bins;
        measure->bins = wanted.labels ? wanted.labels->rows : HW_MEAN_BINS;
        if (wanted.kind <= HW_MEASURE_CELL_COUNT)
            HW_TRY(index_degrees(statistics->dataset, measure));
        statistics->bins += measure->bins;
    }
    statistic->form = form;
    statistic->measure = measure;
    statistic->keys = form == HW_FORM_SHARES || form == HW_FORM_CCDF ? measure->bins : 1;
    statistics->max_keys = hw_max(statistics->max_keys, statistic->keys);
    return HW_OK;
}

static hw_measure degree_measure(const hw_dataset *dataset) {
    return (hw_measure){.kind = HW_MEASURE_ROW_LENGTH,
                        .section = hw_dataset_adjacency(dataset, HW_ADJACENCY_TARGET)};
}

bool hw_measure_is_degree(const hw_statistics *statistics, const hw_measure *measure) {
    hw_measure degree = degree_measure(statistics->dataset);
    return measure->kind == degree.kind && measure->section == degree.section;
}

const hw_measure *hw_statistics_clustering(const hw_statistics *statistics) {
    for (size_t i = 0; i < statistics->measure_count; i++) {
        if (statistics->measures[i].kind == HW_MEASURE_CLUSTERING)
            return &statistics->measures[i];
    }
    return NULL;
}

hw_status hw_statistics_add_degree(hw_statistics *statistics, hw_statistic *ccdf) {
    *ccdf = (hw_statistic){.name = "degree-ccdf"};
    return set_measure(statistics, ccdf, HW_FORM_CCDF, degree_measure(statistics->dataset));
}

static hw_status refuse_attribute(const hw_dataset *dataset, const char *name) {
    const hw_shape *shape = &dataset->shape;
    if (shape->attribute_count == 0)
        return hw_fail(dataset->context, HW_ERROR_UNSUPPORTED,
                       "this dataset has no attribute '%s', nor any other; convert it with --attrs",
                       name);
    char names[1024] = "";
    for (size_t i = 0, used = 0; i < shape->attribute_count && used < sizeof names; i++)
        used += (size_t)snprintf(names + used, sizeof names - used, "%s'%s'", i ? ", " : "",
                                 shape->attributes[i]);
    return hw_fail(dataset->context, HW_ERROR_UNSUPPORTED,
                   "this dataset has no attribute '%s'; it has %s", name, names);
}

/* The attribute's number, or the number of attributes where there is none of that name. */
static unsigned find_attribute(const hw_shape *shape, const char *name) {
    unsigned number = 0;
    while (number < shape->attribute_count && strcmp(shape->attributes[number], name) != 0)
        number++;
    return number;
}

/* What follows "attr:" or "shares:", or NULL. */
static const char *attribute_in(const char *name) {
    if (strncmp(name, "attr:", 5) == 0 || strncmp(name, "shares:", 7) == 0)
        return strchr(name, ':') + 1;
    return NULL;
}

static hw_status parse_attribute(hw_statistics *statistics, hw_statistic *statistic) {
    const hw_dataset *dataset = statistics->dataset;
    unsigned number = find_attribute(&dataset->shape, statistic->attribute);
    if (number == dataset->shape.attribute_count)
        return refuse_attribute(dataset, statistic->attribute);
    const hw_section *numbers = hw_dataset_section(dataset, HW_SECTION_NUMBERS, number);
    if (numbers && strncmp(statistic->name, "attr:", 5) == 0)
        return set_measure(statistics, statistic, HW_FORM_MEAN,
                           (hw_measure){.kind = HW_MEASURE_NUMBER, .section = numbers});
    hw_measure labels = {.kind = HW_MEASURE_LABEL,
                         .section = hw_dataset_section(dataset, HW_SECTION_CODES, number),
                         .labels = hw_dataset_section(dataset, HW_SECTION_LABELS, number)};
    if (!labels.labels)
        return hw_fail(dataset->context, HW_ERROR_UNSUPPORTED, "no node has a value for '%s'",
                       statistic->attribute);
    return set_measure(statistics, statistic, HW_FORM_SHARES, labels);
}

static hw_status parse_degree(hw_statistics *statistics, hw_statistic *statistic) {
    const hw_dataset *dataset = statistics->dataset;
    const char *name = statistic->name;
    bool in = strncmp(name, "in-", 3) == 0, out = strncmp(name, "out-", 4) == 0;
    const char *rest = in || out ? strchr(name, '-') + 1 : name;
    bool ccdf = strcmp(rest, "degree-ccdf") == 0;
    if (!ccdf && strcmp(rest, "degree") != 0)
        return hw_fail(dataset->context, HW_ERROR_USAGE,
                       "there is no statistic '%s'; choose from degree, in-degree, out-degree "
                       "(each also with -ccdf), mean-degree, clustering, attr:NAME, shares:NAME, "
                       "nodes, edges",
                       name);
    hw_measure measure = degree_measure(dataset);
    if (!dataset->shape.directed)
        statistics->lacks_direction |= in || out;
    else if (out)
        measure.section = hw_dataset_adjacency(dataset, HW_ADJACENCY_OUT);
    else if (in)
        measure = (hw_measure){.kind = HW_MEASURE_CELL_COUNT,
                               .section = hw_dataset_section(dataset, HW_SECTION_IN_DEGREE)};
    return set_measure(statistics, statistic, ccdf ? HW_FORM_CCDF : HW_FORM_SHARES, measure);
}

static hw_status parse(hw_statistics *statistics, const char *name) {
    hw_context *context = statistics->dataset->context;
    if (statistics->count == HW_MAX_STATISTICS)
        return hw_fail(context, HW_ERROR_USAGE, "at most %d statistics can be taken at once",
                       HW_MAX_STATISTICS);
    hw_statistic *statistic = &statistics->list[statistics->count++];
    *statistic = (hw_statistic){.name = name, .attribute = attribute_in(name)};
    if (statistic->attribute)
        return parse_attribute(statistics, statistic);
    if (strcmp(name, "nodes") == 0 || strcmp(name, "edges") == 0)
        statistic->total = name[0] == 'n' ? HW_TOTAL_NODES : HW_TOTAL_EDGES;
    if (strcmp(name, "mean-degree") == 0 || statistic->total)
        return set_measure(statistics, statistic, HW_FORM_MEAN_DEGREE,
                           degree_measure(statistics->dataset));
    if (strcmp(name, "clustering") == 0)
        return set_measure(statistics, statistic, HW_FORM_MEAN,
                           (hw_measure){.kind = HW_MEASURE_CLUSTERING});
    if (strcmp(name, "function") != 0)
        return parse_degree(statistics, statistic);
    if (!statistics->function)
        return hw_fail(context, HW_ERROR_USAGE,
                       "the statistic 'function' needs a function from the calling program");
    return set_measure(statistics, statistic, HW_FORM_MEAN,
                       (hw_measure){.kind = HW_MEASURE_FUNCTION});
}

/* Where the next name ends. An attribute's name may hold commas, if it comes last. */
static char *next_comma(const hw_shape *shape, char *names) {
    const char *attribute = attribute_in(names);
    if (attribute && find_attribute(shape, attribute) < shape->attribute_count)
        return NULL;
    return strchr(names, ',');
}

hw_status hw_statistics_open(hw_statistics *statistics, hw_dataset *dataset, const char *text,
                             hw_node_function function, void *user) {
    *statistics = (hw_statistics){.dataset = dataset, .function = function, .user = user};
    if (!text)
        text = function ? "function" : "degree";
    statistics->text = hw_format(dataset->context, "%s", text);
    statistics->names = hw_format(dataset->context, "%s", text);
    if (!statistics->text || !statistics->names)
        return HW_ERROR_MEMORY;
    for (char *name = statistics->names, *next = NULL; name; name = next) {
        next = next_comma(&dataset->shape, name);
        if (next)
            *next++ = '\0';
        HW_TRY(parse(statistics, name));
    }
    return HW_OK;
}

void hw_statistics_close(hw_statistics *statistics) {
    if (!statistics->dataset)
        return;
    hw_context *context = statistics->dataset->context;
    for (size_t i = 0; i < statistics->measure_count; i++) {
        hw_free(context, statistics->measures[i].degrees);
        hw_free(context, statistics->measures[i].degree_bins);
    }
    hw_free(context, statistics->text);
    hw_free(context, statistics->names);
}

hw_status hw_statistics_call(const hw_statistics *statistics, unsigned thread, uint64_t node,
                             double *value) {
    if (statistics->function(statistics->user, thread, node, value))
        return HW_OK;
    return hw_fail(statistics->dataset->context, HW_ERROR_CANCELLED,
                   "cancelled by the statistic's function, at node %" PRIu64, node);
}

bool hw_key_occurs(const hw_statistic *statistic, const double *bins, size_t key) {
    return statistic->form == HW_FORM_MEAN_DEGREE || bins[statistic->measure->first_bin + key] > 0;
}

hw_status hw_key_read(const hw_statistic *statistic, hw_reader *reader, size_t index, hw_key *key) {
    const hw_measure *measure = statistic->measure;
    size_t length = 0;
    key->degree = 0;
    key->text = NULL;
    if (statistic->form == HW_FORM_MEAN || statistic->form == HW_FORM_MEAN_DEGREE) {
        key->text = statistic->name;
    } else if (measure->labels) {
        HW_TRY(hw_reader_text(reader, measure->labels, index, key->room, &length));
        key->text = key->room;
    } else {
        key->degree = measure->degrees[index];
    }
    return HW_OK;
}
