/* The statistical tests behind the verdicts. hw_explain_verdicts states their criteria in words. */
#include "study/experiments/claims.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#define MIN_RUNS 20          /* fewer give no usable standard error */
#define ERROR_SIGMAS 2.0     /* between two errors */
#define BIAS_SIGMAS 3.0      /* wider, as the worst of many keys is taken */
#define BIAS_TOLERANCE 0.02  /* a ratio estimate is a little biased at any finite budget */
#define BIAS_RESOLUTION 0.05 /* wider margins than this cannot show that there is no bias */
#define MIN_SHARE 0.01       /* rarer keys are not tested for bias */
#define GOOD_NRMSE 0.25
#define MAX_OUT_OF_REACH 0.05 /* with more missed, an error says little about the method */

static const char *const range_names[] = {"all", "low", "high"};

/* Such as "PDF" or "in-degree CCDF". */
static hw_label title_of(const hw_curve *curve) {
    int direction =
        strncmp(curve->statistic, "degree", 6) == 0 ? 0 : (int)strcspn(curve->statistic, "-");
    hw_label title;
    (void)snprintf(title.text, sizeof title.text, "%.*s%s%s", direction, curve->statistic,
                   direction ? "-degree " : "", curve->keys.cumulative ? "CCDF" : "PDF");
    return title;
}

hw_finding hw_finding_of(hw_claim_verdict verdict, const char *format, ...) {
    hw_finding finding = {.verdict = verdict};
    HW_FORMAT_INTO(finding.measured, format);
    return finding;
}

hw_finding hw_finding_and(hw_finding first, hw_finding second) {
    hw_claim_verdict verdict = first.verdict > second.verdict ? first.verdict : second.verdict;
    if (verdict == HW_FAILED && (first.verdict == HW_HELD || second.verdict == HW_HELD))
        verdict = HW_PARTLY_HELD;
    if (!first.measured[0] || strcmp(first.measured, second.measured) == 0)
        return hw_finding_of(verdict, "%s", second.measured); /* no sentence is given twice */
    return hw_finding_of(verdict, "%s; %s", first.measured, second.measured);
}

hw_finding hw_finding_not(hw_finding finding) {
    if (finding.verdict == HW_HELD || finding.verdict == HW_FAILED)
        finding.verdict = finding.verdict == HW_HELD ? HW_FAILED : HW_HELD;
    return finding;
}

const char *hw_verdict_name(hw_claim_verdict verdict) {
    static const char *const names[] = {"not testable", "held", "inconclusive", "did not hold",
                                        "partly held"};
    return names[verdict];
}

static hw_claim_verdict judge_below(hw_mean_error lower, hw_mean_error higher, uint64_t runs) {
    double gap = log(higher.nrmse / lower.nrmse);
    if (runs < MIN_RUNS || fabs(gap) <= ERROR_SIGMAS * hypot(lower.log_error, higher.log_error))
        return HW_INCONCLUSIVE;
    return gap > 0 ? HW_HELD : HW_FAILED;
}

static hw_finding empty_range(hw_degree_range range) {
    return hw_finding_of(HW_NOT_TESTABLE,
                         "too few distinct degrees to measure an error at %s degrees",
                         range_names[range]);
}

static hw_finding out_of_reach(const hw_curve *curve) {
    return hw_finding_of(HW_NOT_TESTABLE,
                         "%s cannot reach %s of the nodes, which could explain its error",
                         curve->method, hw_percent(curve->out_of_reach).text);
}

/* Whether the verdict on two errors stands, though the higher is that of a curve whose method may
 * miss some nodes. Missing a share m makes the others' shares too large by m / (1 - m). */
static bool stands(const hw_curve *curve, hw_mean_error higher, hw_mean_error lower) {
    hw_mean_error cleared = higher;
    cleared.nrmse = fmax(higher.nrmse - curve->out_of_reach / (1 - curve->out_of_reach), 0);
    return curve->out_of_reach <= MAX_OUT_OF_REACH &&
           judge_below(lower, cleared, curve->runs) == judge_below(lower, higher, curve->runs);
}

hw_finding hw_judge_lower_error(const hw_curve *lower, const hw_curve *higher,
                                hw_degree_range range) {
    hw_mean_error first = hw_curve_error(lower, range);
    hw_mean_error second = hw_curve_error(higher, range);
    if (isnan(first.nrmse) || isnan(second.nrmse))
        return empty_range(range);
    if (first.nrmse > second.nrmse && !stands(lower, first, second))
        return out_of_reach(lower);
    if (first.nrmse <= second.nrmse && !stands(higher, second, first))
        return out_of_reach(higher);
    bool budgets = lower->budget != higher->budget;
    return hw_finding_of(judge_below(first, second, lower->runs),
                         "%s NRMSE at %s degrees is %s (%s) against %s (%s)", title_of(lower).text,
                         range_names[range], hw_short_number(first.nrmse).text,
                         hw_curve_label(lower, budgets).text, hw_short_number(second.nrmse).text,
                         hw_curve_label(higher, budgets).text);
}

hw_finding hw_judge_better_at_low_degrees(const hw_curve *curve) {
    hw_mean_error low = hw_curve_error(curve, HW_LOW_DEGREES);
    hw_mean_error high = hw_curve_error(curve, HW_HIGH_DEGREES);
    if (isnan(low.nrmse) || isnan(high.nrmse))
        return empty_range(isnan(low.nrmse) ? HW_LOW_DEGREES : HW_HIGH_DEGREES);
    if (low.nrmse > high.nrmse ? !stands(curve, low, high) : !stands(curve, high, low))
        return out_of_reach(curve);
    return hw_finding_of(judge_below(low, high, curve->runs),
                         "%s NRMSE of %s is %s at low degrees and %s at high ones",
                         title_of(curve).text, hw_curve_label(curve, false).text,
                         hw_short_number(low.nrmse).text, hw_short_number(high.nrmse).text);
}

hw_finding hw_judge_good(const hw_curve *curve) {
    hw_mean_error low = hw_curve_error(curve, HW_LOW_DEGREES);
    if (isnan(low.nrmse))
        return empty_range(HW_LOW_DEGREES);
    if (low.nrmse > GOOD_NRMSE && !stands(curve, low, (hw_mean_error){GOOD_NRMSE, 0}))
        return out_of_reach(curve);
    return hw_finding_of(judge_below(low, (hw_mean_error){GOOD_NRMSE, 0}, curve->runs),
                         "%s NRMSE at low degrees is %s (%s)", title_of(curve).text,
                         hw_short_number(low.nrmse).text, hw_curve_label(curve, true).text);
}

/* The half-width of the interval for the bias. */
static double margin_of(const hw_curve *curve, const hw_curve_point *point) {
    return BIAS_SIGMAS * hw_point_deviation(point) / sqrt((double)hw_max(curve->runs, 2) - 1);
}

/* The least bias that the interval allows; negative if it allows none. */
static double proven_bias(const hw_curve *curve, const hw_curve_point *point) {
    return fabs(hw_point_bias(point)) - margin_of(curve, point);
}

static bool is_tested(const hw_curve_point *point) {
    return point->truth >= MIN_SHARE && point->truth < 1;
}

/* Whether the nodes out of reach could explain every bias. Leaving out a share of the nodes moves
 * no true value by more than that share. */
static bool reach_explains_bias(const hw_curve *curve) {
    for (const hw_curve_point *point = curve->points; point < curve->points + curve->count;
         point++) {
        if (is_tested(point) &&
            proven_bias(curve, point) > BIAS_TOLERANCE + curve->out_of_reach / point->truth)
            return false;
    }
    return true;
}

/* The point with the clearest bias, or NULL; and the mean margin of those that were looked at. */
static const hw_curve_point *most_biased(const hw_curve *curve, double *margin) {
    const hw_curve_point *worst = NULL;
    double tested = 0;
    *margin = 0;
    for (const hw_curve_point *point = curve->points; point < curve->points + curve->count;
         point++) {
        if (!is_tested(point))
            continue;
        *margin += (margin_of(curve, point) - *margin) / ++tested;
        if (!worst || proven_bias(curve, point) > proven_bias(curve, worst))
            worst = point;
    }
    return worst;
}

hw_finding hw_judge_unbiased(const hw_curve *curve) {
    double margin = 0;
    const hw_curve_point *worst = most_biased(curve, &margin);
    if (!worst)
        return empty_range(HW_ALL_DEGREES);
    hw_claim_verdict verdict = proven_bias(curve, worst) > BIAS_TOLERANCE ? HW_FAILED : HW_HELD;
    if (verdict == HW_FAILED && reach_explains_bias(curve))
        return out_of_reach(curve);
    if (curve->runs < MIN_RUNS || (verdict == HW_HELD && margin > BIAS_RESOLUTION))
        verdict = HW_INCONCLUSIVE;
    return hw_finding_of(
        verdict, "the clearest %s bias is %s%s ± %s, at degree %s (mean %s, truth %s; %s)",
        title_of(curve).text, hw_point_bias(worst) > 0 ? "+" : "",
        hw_percent(hw_point_bias(worst)).text, hw_percent(margin_of(curve, worst)).text,
        hw_short_number(worst->key).text, hw_short_number(worst->mean).text,
        hw_short_number(worst->truth).text, hw_curve_label(curve, true).text);
}

hw_finding hw_judge_converging(const hw_curve *small, const hw_curve *large) {
    double margin = 0;
    hw_finding finding = hw_judge_unbiased(large);
    const hw_curve_point *late = most_biased(large, &margin);
    const hw_curve_point *early = late ? hw_curve_at(small, late->key) : NULL;
    if (finding.verdict != HW_FAILED || !early)
        return finding;
    bool stays =
        proven_bias(large, late) > (fabs(hw_point_bias(early)) + margin_of(small, early)) / 2;
    return hw_finding_of(stays ? HW_FAILED : HW_INCONCLUSIVE, "%s; at B=%s it is %s%s",
                         finding.measured, hw_short_number(small->budget).text,
                         hw_point_bias(early) > 0 ? "+" : "",
                         hw_percent(hw_point_bias(early)).text);
}

hw_finding hw_judge_always_over(const hw_curve *curve, double degree) {
    const hw_curve_point *point = hw_curve_at(curve, degree);
    if (!point)
        return hw_finding_of(HW_NOT_TESTABLE, "no node has degree %s",
                             hw_short_number(degree).text);
    if (curve->out_of_reach > 0)
        return out_of_reach(curve);
    /* An error between 0 and 1 - truth has a square of at most (1 - truth) times itself. So a mean
     * square above (1 - truth) times the mean error proves that some run fell short. */
    double square = point->nrmse * point->nrmse * point->truth;
    hw_claim_verdict verdict = HW_INCONCLUSIVE;
    if (square > (1 - point->truth) * hw_point_bias(point) || point->first_run < point->truth)
        verdict = HW_FAILED;
    else if (curve->runs >= MIN_RUNS &&
             hw_point_bias(point) > BIAS_SIGMAS * hw_point_deviation(point))
        verdict = HW_HELD;
    return hw_finding_of(verdict,
                         "at degree %s the truth is %s, and runs give %s with a deviation of %s",
                         hw_short_number(degree).text, hw_short_number(point->truth).text,
                         hw_short_number(point->mean).text,
                         hw_short_number(hw_point_deviation(point) * point->truth).text);
}

void hw_explain_verdicts(hw_html *html, double nodes) {
    hw_html_paragraph(
        html,
        "NRMSE is the root mean squared error over the runs, divided by the truth. The "
        "NRMSE of a range of degrees is the geometric mean with degree d weighted by "
        "1/(d + 1). Low degrees run up to the median; high degrees are those of the top "
        "%s of the nodes, without the last %d.",
        hw_percent(hw_high_degree_share(nodes)).text, HW_TAIL_NODES);
    hw_html_paragraph(
        html,
        "One error is lower than another when their logarithms differ by over %s standard "
        "errors, and the comparison is inconclusive when they differ by less. The standard "
        "error takes the estimates to be gamma distributed, with no gain from averaging "
        "over degrees. Estimates are good when their NRMSE at low degrees is below %s.",
        hw_short_number(ERROR_SIGMAS).text, hw_short_number(GOOD_NRMSE).text);
    hw_html_paragraph(
        html,
        "A method is biased at a budget when, at some degree whose true value is at least "
        "%s, the mean of the runs misses it by over %s plus %s standard errors (the ± "
        "above). Otherwise it is unbiased, unless that ± averages over %s, which is "
        "inconclusive. A method fails to converge only when its bias at the largest budget "
        "is also clearly over half that at a smaller one.",
        hw_short_number(MIN_SHARE).text, hw_percent(BIAS_TOLERANCE).text,
        hw_short_number(BIAS_SIGMAS).text, hw_percent(BIAS_RESOLUTION).text);
    hw_html_paragraph(html,
                      "A method is not blamed for the share of the nodes that it cannot reach; the "
                      "claim is then not testable. That is so for a bias no larger than that share "
                      "of all nodes. It is so for a higher error if the share is over %s, or if "
                      "taking it off the error changes the verdict.",
                      hw_percent(MAX_OUT_OF_REACH).text);
    hw_html_paragraph(
        html,
        "A claim with several parts holds when all that can be tested hold, and holds partly "
        "when one holds and another fails. Under %d runs, comparisons are inconclusive.",
        MIN_RUNS);
}
