/* Finds what each statistic reads in a dataset, and lays out the bins of its measure. */
#include "stats/statistic.h"

#include "base/bytes.h"
#include "base/memory.h"
#include "output/text_builder.h"
#include "stats/sorted.h"
#include "store/scan.h"

#include <math.h>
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
    if (measure->labels)
        return value - 1 < measure->bins ? value - 1 : SIZE_MAX;
    return value < measure->degree_limit ? measure->degree_bins[value] : search_bin(measure, value);
}

hw_status hw_measure_value(const hw_measure *measure, hw_measured_node node, uint64_t cell,
                           double *value) {
    *value = node.read = measure->numbers ? hw_bits_real(cell) : (double)cell;
    return measure->mean->value && !isnan(node.read) ? measure->mean->value(&node, value) : HW_OK;
}

bool hw_measure_is_degree(const hw_statistics *statistics, const hw_measure *measure) {
    return measure->degrees &&
           measure->section == hw_dataset_adjacency(statistics->dataset, HW_ADJACENCY_TARGET);
}

const hw_measure *hw_statistics_clustering(const hw_statistics *statistics) {
    for (size_t i = 0; i < statistics->measure_count; i++) {
        if (statistics->measures[i].mean == &hw_clustering_statistic)
            return &statistics->measures[i];
    }
    return NULL;
}

unsigned hw_find_attribute(const hw_shape *shape, const char *name, size_t length) {
    unsigned number = 0;
    while (number < shape->attribute_count &&
           (strncmp(shape->attributes[number], name, length) != 0 ||
            shape->attributes[number][length] != '\0'))
        number++;
    return number;
}

static hw_status refuse_attribute(const hw_dataset *dataset, const char *name) {
    const hw_shape *shape = &dataset->shape;
    if (shape->attribute_count == 0)
        return hw_fail(dataset->context, HW_ERROR_UNSUPPORTED,
                       "this dataset has no attribute '%s', nor any other; convert it with --attrs",
                       name);
    hw_text_builder names = {.context = dataset->context};
    for (size_t i = 0; i < shape->attribute_count; i++)
        hw_text_builder_add(&names, "%s'%s'", i ? ", " : "", shape->attributes[i]);
    hw_status status = hw_fail(dataset->context, HW_ERROR_UNSUPPORTED,
                               "this dataset has no attribute '%s'; it has %.1023s", name,
                               names.text ? names.text : "");
    hw_text_builder_finish(&names, NULL);
    return status;
}

/* The mean of an attribute that is not numeric becomes the shares of its values. */
static hw_status read_attribute(const hw_dataset *dataset, hw_statistic *statistic,
                                hw_measure *measure) {
    const char *name = statistic->attribute;
    unsigned number = hw_find_attribute(&dataset->shape, name, strlen(name));
    if (number == dataset->shape.attribute_count)
        return refuse_attribute(dataset, name);
    measure->section = hw_dataset_section(dataset, HW_SECTION_NUMBERS, number);
    measure->numbers = measure->section && statistic->kind->reads == HW_READS_NUMBER;
    if (measure->numbers)
        return HW_OK;
    statistic->form = HW_FORM_SHARES;
    measure->section = hw_dataset_section(dataset, HW_SECTION_CODES, number);
    measure->labels = hw_dataset_section(dataset, HW_SECTION_LABELS, number);
    if (measure->labels)
        return HW_OK;
    return hw_fail(dataset->context, HW_ERROR_UNSUPPORTED, "no node has a value for '%s'", name);
}

static const hw_section *degree_section(hw_statistics *statistics, hw_reading reads) {
    const hw_dataset *dataset = statistics->dataset;
    statistics->lacks_direction |= reads != HW_READS_DEGREE && !dataset->shape.directed;
    if (reads == HW_READS_IN_DEGREE && dataset->shape.directed)
        return hw_dataset_section(dataset, HW_SECTION_IN_DEGREE);
    return hw_dataset_adjacency(dataset, reads == HW_READS_OUT_DEGREE ? HW_ADJACENCY_OUT
                                                                      : HW_ADJACENCY_TARGET);
}

hw_status hw_statistic_measure(hw_statistics *statistics, hw_statistic *statistic) {
    hw_measure wanted = {.first_bin = statistics->bins, .bins = HW_MEAN_BINS};
    if (statistic->attribute)
        HW_TRY(read_attribute(statistics->dataset, statistic, &wanted));
    else if (statistic->kind->reads != HW_READS_NOTHING)
        wanted.section = degree_section(statistics, statistic->kind->reads);
    wanted.mean = statistic->form == HW_FORM_MEAN ? statistic->kind : NULL;
    hw_measure *measure = statistics->measures, *end = measure + statistics->measure_count;
    while (measure < end && (measure->mean != wanted.mean || measure->section != wanted.section))
        measure++;
    if (measure == end) {
        statistics->measure_count++;
        *measure = wanted;
        if (measure->labels)
            measure->bins = measure->labels->rows;
        else if (!measure->mean)
            HW_TRY(index_degrees(statistics->dataset, measure));
        statistics->bins += measure->bins;
    }
    statistic->measure = measure;
    statistic->keys = statistic->form <= HW_FORM_CCDF ? measure->bins : 1;
    statistics->max_keys = hw_max(statistics->max_keys, statistic->keys);
    return HW_OK;
}

bool hw_key_occurs(const hw_statistic *statistic, const double *bins, size_t key) {
    return statistic->form == HW_FORM_MEAN_DEGREE || bins[statistic->measure->first_bin + key] > 0;
}

hw_status hw_key_read(const hw_statistic *statistic, hw_reader *reader, size_t index, hw_key *key,
                      char room[HW_MAX_ID + 1]) {
    const hw_measure *measure = statistic->measure;
    size_t length = 0;
    *key = (hw_key){0};
    if (statistic->form == HW_FORM_MEAN || statistic->form == HW_FORM_MEAN_DEGREE) {
        key->text = statistic->name;
    } else if (measure->labels) {
        HW_TRY(hw_reader_text(reader, measure->labels, index, room, &length));
        key->text = room;
    } else {
        key->degree = measure->degrees[index];
    }
    return HW_OK;
}
