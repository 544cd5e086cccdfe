/* A report with one table and one figure, for the tests in this folder. */
#ifndef HW_TESTS_SMALL_REPORT_H
#define HW_TESTS_SMALL_REPORT_H

#include "support.h"

#include "report/html.h"

/* Writes the report in a new `folder`, with `name` wherever text from the data can appear. */
hw_html write_small_report(sandbox *sandbox, const char *folder, const char *name);

/* How many times the file holds `words`. */
size_t occurrences(const char *path, const char *words);

#endif
