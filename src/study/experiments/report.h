/* The report of `hopwalk reproduce`. */
#ifndef HW_STUDY_EXPERIMENTS_REPORT_H
#define HW_STUDY_EXPERIMENTS_REPORT_H

#include "study/report.h"

/* Writes index.html with its tables and figures, and makes the table of claims the report's result.
 * `report` holds the study, the curves, and an `html` that is ready for hw_html_open. */
hw_status hw_write_experiment_report(hw_report *report);

#endif
