/* Checks what small texts are read as, from a table of cases. */
#ifndef HW_TESTS_READINGS_H
#define HW_TESTS_READINGS_H

#include "dumps/dumps.h"
#include "support/support.h"

#include <string.h>

typedef struct reading {
    const char *text;
    /* Kind by kind, as "edge a|b; edge b|c; place v|1.5|2"; NULL where the text must be refused. */
    const char *records;
    /* Words in the refusal, or in the report as JSON. If NULL, there must be no warning. */
    const char *says;
    hw_source source;
    bool directed;
} reading;

void check_readings(scene *scene, const reading *cases, size_t count);

#endif
