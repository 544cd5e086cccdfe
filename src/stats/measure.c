/* Finds what each statistic reads in a dataset, and lays out the bins of its measure. */
#include "stats/statistic.h"

#include "base/bytes.h"
#include "base/memory.h"
#include "stats/sorted.h"
#include "store/scan.h"

#include <math.h>
#include <string.h>

/* Degrees below this find their bin in a table, and the rest by a search. */
#define DEGREE_TABLE_LIMIT 65536
#define MAX_GROUPS 1000000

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
    if (measure->cuts)
        return isnan(hw_bits_real(value)) ? SIZE_MAX
                                          : hw_count_below(measure->cuts, measure->bins - 1,
                                                           hw_ordered_bits(hw_bits_real(value)));
    if (measure->labels)
        return value - 1 < measure->bins ? value - 1 : SIZE_MAX;
    return value < measure->degree_limit ? measure->degree_bins[value] : search_bin(measure, value);
}

double hw_measure_read(const hw_measure *measure, uint64_t cell) {
    if (measure->labels)
        return cell - 1 < measure->labels->rows ? (double)(cell - 1) : NAN;
    return measure->numbers ? hw_bits_real(cell) : (double)cell;
}

hw_status hw_fail_overflow(hw_context *context, const hw_statistic *statistic) {
    return hw_fail(context, HW_ERROR_UNSUPPORTED,
                   "the sums for %s overflow: a value, or the reciprocal of a weight, is too "
                   "large; scale them nearer to 1",
                   statistic->name);
}

hw_status hw_fail_no_quantiles(hw_context *context, const hw_statistic *statistic) {
    return hw_fail(context, HW_ERROR_UNSUPPORTED,
                   "some values of '%s' are not numbers, so it has no quantiles; ask for shares:%s",
                   statistic->attribute, statistic->attribute);
}

hw_status hw_measure_value(const hw_measure *measure, hw_measured_node node, uint64_t cell,
                           double *value) {
    *value = node.read = hw_measure_read(measure, cell);
    return measure->kind->value && !isnan(node.read) ? measure->kind->value(&node, value) : HW_OK;
}

bool hw_measure_is_degree(const hw_statistics *statistics, const hw_measure *measure) {
    return measure->degrees &&
           measure->section == hw_dataset_adjacency(statistics->dataset, HW_ADJACENCY_TARGET);
}

/* Formulas that add the same terms share their sums. */
static bool same_sums(const hw_statistic_kind *one, const hw_statistic_kind *other) {
    return one == other || (one && other && one->add_edge && one->add_edge == other->add_edge);
}

const hw_measure *hw_statistics_measure_of(const hw_statistics *statistics,
                                           const hw_statistic_kind *kind) {
    for (size_t i = 0; i < statistics->measure_count; i++) {
        if (same_sums(statistics->measures[i].kind, kind))
            return &statistics->measures[i];
    }
    return NULL;
}

/* Finds an attribute that some node has. */
static hw_status find_sections(const hw_dataset *dataset, const char *name,
                               hw_attribute_sections *found) {
    HW_TRY(hw_find_attribute_sections(dataset, name, found));
    if (found->labels)
        return HW_OK;
    return hw_fail(dataset->context, HW_ERROR_UNSUPPORTED, "no node has a value for '%s'", name);
}

hw_status hw_statistics_group(hw_statistics *statistics) {
    hw_attribute_sections found;
    HW_TRY(find_sections(statistics->dataset, statistics->by, &found));
    statistics->group_codes = found.codes;
    statistics->group_labels = found.labels;
    statistics->groups = statistics->group_labels->rows;
    if (statistics->groups <= MAX_GROUPS)
        return HW_OK;
    return hw_fail(statistics->context, HW_ERROR_UNSUPPORTED,
                   "'%s' has %zu values, and --by takes at most %d groups", statistics->by,
                   statistics->groups, MAX_GROUPS);
}

/* Sets `*values` to the number of the attribute's distinct texts. The mean of one that is not
 * numeric becomes the shares of its values. */
static hw_status read_attribute(const hw_dataset *dataset, hw_statistic *statistic,
                                hw_measure *measure, uint64_t *values) {
    hw_attribute_sections found;
    HW_TRY(find_sections(dataset, statistic->attribute, &found));
    *values = found.labels->rows;
    measure->numbers = found.numbers && statistic->kind->reads == HW_READS_NUMBER;
    measure->section = measure->numbers ? found.numbers : found.codes;
    measure->labels = measure->numbers ? NULL : found.labels;
    if (!measure->numbers && statistic->form == HW_FORM_MEAN) {
        statistic->form = HW_FORM_SHARES;
    } else if (!measure->numbers && statistic->form == HW_FORM_QUANTILES) {
        return hw_fail_no_quantiles(dataset->context, statistic);
    }
    return HW_OK;
}

static const hw_section *degree_section(hw_statistics *statistics, hw_reading reads) {
    const hw_dataset *dataset = statistics->dataset;
    statistics->lacks_direction |=
        (reads == HW_READS_IN_DEGREE || reads == HW_READS_OUT_DEGREE) && !dataset->shape.directed;
    if (reads == HW_READS_IN_DEGREE && dataset->shape.directed)
        return hw_dataset_section(dataset, HW_SECTION_IN_DEGREE);
    return hw_dataset_adjacency(dataset, reads == HW_READS_OUT_DEGREE ? HW_ADJACENCY_OUT
                                                                      : HW_ADJACENCY_TARGET);
}

hw_status hw_statistic_measure(hw_statistics *statistics, hw_statistic *statistic) {
    if (statistic->form == HW_FORM_DISTANCES)
        return HW_OK;
    uint64_t values = 0;
    hw_measure wanted = {.first_bin = statistics->bins, .bins = HW_MEAN_BINS};
    if (statistic->attribute)
        HW_TRY(read_attribute(statistics->dataset, statistic, &wanted, &values));
    else if (statistic->kind->reads != HW_READS_NOTHING)
        wanted.section = degree_section(statistics, statistic->kind->reads);
    wanted.kind = statistic->form >= HW_FORM_MEAN ? statistic->kind : NULL;
    if (statistic->kind->prepare)
        HW_TRY(statistic->kind->prepare(statistics, statistic, &wanted));
    hw_measure *measure = statistics->measures, *end = measure + statistics->measure_count;
    while (measure < end &&
           (!same_sums(measure->kind, wanted.kind) || measure->section != wanted.section))
        measure++;
    if (measure == end) {
        statistics->measure_count++;
        *measure = wanted;
        if (!measure->kind && measure->labels)
            measure->bins = values;
        else if (!measure->kind && measure->numbers)
            HW_TRY(hw_measure_cut(statistics, measure, values));
        else if (!measure->kind)
            HW_TRY(index_degrees(statistics->dataset, measure));
        statistics->bins += measure->bins;
    }
    statistic->measure = measure;
    statistic->keys = statistic->form <= HW_FORM_CCDF        ? measure->bins
                      : statistic->form == HW_FORM_QUANTILES ? HW_QUANTILES
                                                             : 1;
    statistics->max_keys = hw_max(
        statistics->max_keys, statistic->form == HW_FORM_FORMULA ? measure->bins : statistic->keys);
    return HW_OK;
}

bool hw_key_occurs(const hw_statistic *statistic, const double *bins, size_t key) {
    return statistic->form > HW_FORM_CCDF || bins[statistic->measure->first_bin + key] > 0;
}

hw_status hw_key_read(const hw_statistics *statistics, const hw_statistic *statistic,
                      hw_reader *reader, size_t group, size_t index, hw_key *key,
                      hw_key_room *room) {
    size_t length = 0;
    *key = (hw_key){.group = group ? room->group : NULL};
    if (statistic->form > HW_FORM_QUANTILES) {
        key->text = statistic->name;
    } else if (statistic->form == HW_FORM_QUANTILES) {
        key->level = hw_quantile_percents[index] / 100.0;
    } else if (statistic->measure->labels) {
        HW_TRY(hw_reader_text(reader, statistic->measure->labels, index, room->text, &length));
        key->text = room->text;
    } else {
        key->degree = statistic->measure->degrees[index];
    }
    return group ? hw_reader_text(reader, statistics->group_labels, group - 1, room->group, &length)
                 : HW_OK;
}
