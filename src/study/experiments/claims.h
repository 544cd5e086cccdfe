/* Judges the paper's claims against measured curves. Each test allows for the noise of a finite
 * number of runs, and returns a finding: a verdict with the measurements behind it. */
#ifndef HW_STUDY_EXPERIMENTS_CLAIMS_H
#define HW_STUDY_EXPERIMENTS_CLAIMS_H

#include "report/html.h"
#include "study/trials/curves.h"

/* When findings are joined the later verdict wins, except that held with failed gives partly held.
 */
typedef enum hw_claim_verdict {
    HW_NOT_TESTABLE,
    HW_HELD,
    HW_INCONCLUSIVE,
    HW_FAILED,
    HW_PARTLY_HELD
} hw_claim_verdict;

typedef struct hw_finding {
    hw_claim_verdict verdict;
    char measured[1000];
} hw_finding;

/* A finding with that verdict; `format` describes what was measured. */
hw_finding hw_finding_of(hw_claim_verdict verdict, const char *format, ...) HW_PRINTF(2);

/* The finding for both claims together. A zeroed `first` changes nothing. */
hw_finding hw_finding_and(hw_finding first, hw_finding second);

/* Whether `lower` has the smaller error over the range. */
hw_finding hw_judge_lower_error(const hw_curve *lower, const hw_curve *higher,
                                hw_degree_range range);

/* Whether the curve's error is smaller at low degrees than at high ones. */
hw_finding hw_judge_better_at_low_degrees(const hw_curve *curve);

/* Whether the error at low degrees is small enough to call the estimates good. */
hw_finding hw_judge_good(const hw_curve *curve);

/* Whether the mean of the runs is close to the truth, at every key that is common enough to test.
 */
hw_finding hw_judge_unbiased(const hw_curve *curve);

/* Whether the bias fades, from one method's curves at a small budget and a large one. */
hw_finding hw_judge_converging(const hw_curve *small, const hw_curve *large);

/* Whether every run's estimate of the share of that degree is too high. */
hw_finding hw_judge_always_over(const hw_curve *curve, double degree);

/* The finding for the opposite claim. */
hw_finding hw_finding_not(hw_finding finding);

/* The words for a verdict, such as "did not hold". */
const char *hw_verdict_name(hw_claim_verdict verdict);

/* Adds paragraphs with the criteria of these tests, for a population of `nodes`. */
void hw_explain_verdicts(hw_html *html, double nodes);

#endif
