/* Checks what small texts are read as, from a table of cases. */
#ifndef HW_TESTS_READ_CASES_H
#define HW_TESTS_READ_CASES_H

#include "read/formats/formats.h"
#include "support/support.h"

#include <string.h>

typedef struct read_case {
    const char *text;
    /* Kind by kind, as "edge a|b; edge b|c; place v|1.5|2"; NULL where the text must be refused. */
    const char *records;
    /* Words in the refusal, or in the read log as JSON. If NULL, there must be no warning. */
    const char *message;
    hw_source source;
    bool directed;
} read_case;

void check_read_cases(sandbox *sandbox, const read_case *cases, size_t count);

#endif
