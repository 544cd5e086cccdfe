/* Says what a file is when it is not the text of a graph. */
#ifndef HW_READ_DETECT_DIAGNOSE_H
#define HW_READ_DETECT_DIAGNOSE_H

#include "base/span.h"

/* For a file that opens with `start`, returns a phrase that says what it is and what to do about
 * it, to follow "this is". NULL if it may be a dump. */
const char *hw_diagnose(hw_span start);

/* Whether `start` looks like the start of JSON or of a Python literal. */
bool hw_is_json(hw_span start);

#endif
