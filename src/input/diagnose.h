/* Says what a file is when it is not the text of a graph. */
#ifndef HW_INPUT_DIAGNOSE_H
#define HW_INPUT_DIAGNOSE_H

#include "input/span.h"

/* What a text that opens with `start` is, and what to do about it; NULL if it may be a dump. */
const char *hw_diagnose(hw_span start);

/* Whether it opens like JSON, or like a Python literal. */
bool hw_is_json(hw_span start);

#endif
