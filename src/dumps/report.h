/* The report whose functions reader.h declares, and whose shape dumps.h gives. */
#ifndef HW_DUMPS_REPORT_H
#define HW_DUMPS_REPORT_H

#include "dumps/reader.h"

#include <jansson.h>

typedef struct hw_report {
    json_t *root;
    bool starved; /* something could not be added */
    uint64_t bad_rows, last_bad_line;
    /* Why the reader gave up. It is held back from the context, where only the first error stays,
     * in case the file turns out to be damaged. */
    char refusal[1536];
} hw_report;

void hw_report_open(hw_report *report);

/* Sets a key of the root, or of the object under `group`. Takes over `value`, which may be NULL
 * for want of memory. */
void hw_report_set(hw_report *report, const char *group, const char *key, json_t *value);

/* Records a held refusal, and hands the root to `*out` or frees it. Returns the outcome. */
hw_status hw_report_close(hw_dump *dump, hw_status status, json_t **out);

#endif
