/* Tests of a claim against curves. Each allows for the noise of a finite number of runs, by the
 * criteria in hw_explain_verdicts. */
#ifndef HW_EXPERIMENTS_CLAIMS_H
#define HW_EXPERIMENTS_CLAIMS_H

#include "experiments/curves.h"
#include "experiments/page.h"

/* In the order in which they win when findings are joined. */
typedef enum hw_verdict {
    HW_NOT_TESTABLE,
    HW_HELD,
    HW_INCONCLUSIVE,
    HW_FAILED,
    HW_PARTLY_HELD
} hw_verdict;

typedef struct hw_finding {
    hw_verdict verdict;
    char measured[1000];
} hw_finding;

hw_finding hw_find(hw_verdict verdict, const char *format, ...) HW_PRINTF(2);

/* Whether both claims hold, as far as they can be tested. A zeroed finding changes nothing. */
hw_finding hw_find_both(hw_finding first, hw_finding second);

/* Whether `lower` has the smaller error over the band. */
hw_finding hw_find_lower_error(const hw_curve *lower, const hw_curve *higher, hw_band band);

/* Whether the curve's error is smaller at low degrees than at high ones. */
hw_finding hw_find_better_at_low_degrees(const hw_curve *curve);

/* Whether the error at low degrees is small enough to call the estimates good. */
hw_finding hw_find_good(const hw_curve *curve);

hw_finding hw_find_unbiased(const hw_curve *curve);

/* Whether the bias fades, from one method's curves at a small budget and a large one. */
hw_finding hw_find_converging(const hw_curve *small, const hw_curve *large);

/* Whether every run's estimate of the share of that degree is too high. */
hw_finding hw_find_always_over(const hw_curve *curve, double degree);

/* The finding for the opposite claim. */
hw_finding hw_find_not(hw_finding finding);

const char *hw_verdict_name(hw_verdict verdict);

void hw_explain_verdicts(hw_page *page, double nodes);

#endif
