/* Reads curves out of hw_evaluate's table, and summarises a curve's error in one number. */
#include "study/trials/curves.h"

#include "base/memory.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

static bool same_number(const hw_result *result, size_t row, size_t other, const char *column) {
    return !islessgreater(hw_result_number(result, row, column),
                          hw_result_number(result, other, column));
}

/* Whether `row` belongs to the curve that starts at `first`. A repeated key starts a new curve, as
 * a list of settings may name one twice. */
static bool continues(const hw_result *result, hw_keys keys, size_t first, size_t row) {
    bool same_group = hw_rows_agree(result, first, row, "group");
    bool same_key =
        hw_rows_agree(result, first, row, "key") && same_number(result, first, row, "key");
    return hw_rows_agree(result, first, row, "stat") &&
           hw_rows_agree(result, first, row, "method") &&
           same_number(result, first, row, "budget") && same_number(result, first, row, "alpha") &&
           (keys.kind == HW_KEYS_SINGLE ? !same_group : same_group && !same_key);
}

static void read_points(hw_curve *curve, const hw_result *result) {
    for (size_t i = 0; i < curve->count; i++) {
        size_t row = curve->first_row + i;
        curve->points[i] =
            (hw_curve_point){.key = hw_result_number(result, row, "key"),
                             .truth = hw_result_number(result, row, "truth"),
                             .mean = hw_result_number(result, row, "mean"),
                             .nrmse = hw_result_number(result, row, "nrmse"),
                             .first_run = hw_result_number(result, row, "first_run")};
    }
    double tail_share = 0;
    for (size_t i = curve->count; i-- > 0;) {
        if (curve->keys.cumulative)
            tail_share = i > 0 ? curve->points[i - 1].truth : 1;
        else
            tail_share += curve->points[i].truth;
        curve->points[i].tail_share = tail_share;
    }
    /* The table does not give a group's size, but its highest degree is nearly always one node's.
     */
    if (curve->group)
        curve->nodes = fmin(curve->nodes, 1 / curve->points[curve->count - 1].tail_share);
}

static hw_status read_curve(hw_curve *curve, const hw_study *study, const hw_result *result) {
    size_t row = curve->first_row;
    const char *group =
        curve->keys.kind == HW_KEYS_SINGLE ? NULL : hw_result_text(result, row, "group");
    curve->statistic = hw_format(study->context, "%s", hw_row_statistic(result, row));
    curve->group = group ? hw_format(study->context, "%s", group) : NULL;
    curve->points = hw_alloc(study->context, curve->count, sizeof *curve->points);
    if (!curve->statistic || !curve->points || (group && !curve->group))
        return hw_failure(study->context);
    hw_ellipsize(curve->method, sizeof curve->method, hw_result_text(result, row, "method"));
    curve->budget = hw_result_number(result, row, "budget");
    curve->alpha = hw_result_number(result, row, "alpha");
    curve->beta = hw_result_number(result, row, "beta");
    curve->queries = hw_result_number(result, row, "queries");
    curve->nodes = hw_study_nodes(study);
    curve->out_of_reach = hw_study_out_of_reach(study, curve->method);
    read_points(curve, result);
    return HW_OK;
}

hw_status hw_curves_read(hw_curves *curves, const hw_study *study, size_t trial,
                         const hw_result *result) {
    size_t rows = hw_result_rows(result);
    for (size_t first = 0, end = 0; first < rows; first = end) {
        hw_keys keys = hw_keys_at(study->context, result, first);
        for (end = first + 1; end < rows && continues(result, keys, first, end);)
            end++;
        HW_TRY(hw_grow(study->context, &curves->items, &curves->capacity, curves->count + 1,
                       sizeof *curves->items));
        hw_curve *curve = &curves->items[curves->count++];
        *curve = (hw_curve){.trial = study->experiment ? &study->trials[trial] : NULL,
                            .runs = hw_study_runs(study, trial),
                            .keys = keys,
                            .first_row = first,
                            .count = end - first};
        HW_TRY(read_curve(curve, study, result));
    }
    return HW_OK;
}

void hw_curves_free(hw_context *context, hw_curves *curves) {
    for (size_t i = 0; i < curves->count; i++) {
        hw_free(context, curves->items[i].statistic);
        hw_free(context, curves->items[i].group);
        hw_free(context, curves->items[i].points);
    }
    hw_free(context, curves->items);
    *curves = (hw_curves){0};
}

const hw_curve_point *hw_curve_at(const hw_curve *curve, double degree) {
    for (size_t i = 0; i < curve->count; i++) {
        if (curve->points[i].key == degree)
            return &curve->points[i];
    }
    return NULL;
}

static void append(hw_label *label, const char *before, const char *value, const char *after) {
    size_t used = strlen(label->text);
    (void)snprintf(label->text + used, sizeof label->text - used, "%s%s%s", before, value, after);
}

hw_label hw_curve_label(const hw_curve *curve, bool budget) {
    const hw_trial *trial = curve->trial;
    hw_label label = {""};
    append(&label, "", curve->method, "");
    if (trial && trial->jump_rate > 0) {
        append(&label, " ", hw_percent(trial->jump_rate).text, " jumps");
    } else if (!isnan(curve->alpha)) {
        append(&label,
               curve->alpha == curve->beta ? " α=β=" : " α=", hw_short_number(curve->alpha).text,
               "");
        if (trial && islessgreater(curve->alpha, curve->beta))
            append(&label, " β=", hw_short_number(curve->beta).text, "");
    }
    if (trial && trial->venue_limit)
        append(&label, " K=", hw_short_number((double)trial->venue_limit).text, "");
    if (budget)
        append(&label, " B=", hw_short_number(curve->budget).text, "");
    return label;
}

double hw_high_degree_share(double nodes) {
    return fmin(fmax(0.01, 100 / nodes), 0.25);
}

bool hw_in_degree_range(const hw_curve *curve, const hw_curve_point *point, hw_degree_range range) {
    if (curve->keys.kind != HW_KEYS_DEGREES)
        return range == HW_ALL_DEGREES;
    if (range == HW_LOW_DEGREES)
        return point->tail_share > 0.5;
    if (point->tail_share * curve->nodes < fmin(HW_TAIL_NODES, curve->nodes / 10) - 0.5)
        return false;
    return range == HW_ALL_DEGREES || point->tail_share <= hw_high_degree_share(curve->nodes);
}

double hw_point_bias(const hw_curve_point *point) {
    return point->mean / point->truth - 1;
}

double hw_point_deviation(const hw_curve_point *point) {
    double bias = hw_point_bias(point);
    return sqrt(fmax(point->nrmse * point->nrmse - bias * bias, 0));
}

/* The standard error of log NRMSE, from the variance of the squared error. The sums hold no higher
 * moments, so those of a gamma distribution stand in: it is as skewed as a rare share's estimate.
 */
static double log_error_of(const hw_curve_point *point, uint64_t runs) {
    double bias = fabs(hw_point_bias(point));
    double variance = hw_point_deviation(point) * hw_point_deviation(point);
    double of_square = variance * (4 * bias * bias + variance * (2 + 8 * bias + 6 * variance));
    return sqrt(of_square / (double)runs) / (2 * point->nrmse * point->nrmse);
}

static double plain_mean_error(const hw_curve *curve) {
    double sum = 0;
    double count = 0;
    for (size_t i = 0; i < curve->count; i++) {
        if (isnan(curve->points[i].nrmse))
            continue;
        sum += curve->points[i].nrmse;
        count++;
    }
    return count > 0 ? hw_round_6_digits(sum / count) : NAN;
}

hw_mean_error hw_curve_error(const hw_curve *curve, hw_degree_range range) {
    if (!hw_curve_has_shares(curve))
        return (hw_mean_error){plain_mean_error(curve), NAN};
    double weights = 0;
    double logarithms = 0;
    double log_error = 0;
    for (size_t i = 0; i < curve->count; i++) {
        const hw_curve_point *point = &curve->points[i];
        if (!(point->nrmse > 0) || !hw_in_degree_range(curve, point, range))
            continue;
        double weight = curve->keys.kind == HW_KEYS_DEGREES ? 1 / (point->key + 1) : point->truth;
        weights += weight;
        logarithms += weight * log(point->nrmse);
        /* The keys of a range are taken to err together, which overstates the noise. */
        log_error += weight * log_error_of(point, curve->runs);
    }
    if (weights == 0)
        return (hw_mean_error){NAN, NAN};
    return (hw_mean_error){hw_round_6_digits(exp(logarithms / weights)), log_error / weights};
}
