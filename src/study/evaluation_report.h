/* The report of `hopwalk evaluate`. */
#ifndef HW_STUDY_EVALUATION_REPORT_H
#define HW_STUDY_EVALUATION_REPORT_H

#include "study/report.h"

/* Writes index.html with its tables and figures. `report` holds the study, the curves, the
 * evaluation's table as its result, and an `html` that is ready for hw_html_open. */
hw_status hw_write_evaluation_report(hw_report *report);

#endif
