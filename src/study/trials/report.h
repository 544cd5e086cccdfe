/* The state of a study's report while it is written. */
#ifndef HW_STUDY_TRIALS_REPORT_H
#define HW_STUDY_TRIALS_REPORT_H

#include "report/html.h"
#include "study/trials/curves.h"

/* Failures in writing it are recorded in the context. */
typedef struct hw_report {
    const hw_study *study;
    hw_html html;
    hw_curves curves; /* of every trial, but an experiment's crawls */
    hw_curves crawls;
    bool lacks_crawls; /* some were left out for want of memory */
    hw_result *result; /* an experiment's claims, or an evaluation's table */
} hw_report;

/* Adds the paragraph that names the dataset, the runs and the seed. */
void hw_introduce_study(hw_report *report);

/* Writes an evaluation's index.html with its tables and figures. `report` holds the study, the
 * curves, the evaluation's table as its result, and an `html` that is ready for hw_html_open. */
hw_status hw_write_evaluation_report(hw_report *report);

#endif
