/* The part of phase 1 (detect.h) that knows the files of Parquet and Arrow. */
#ifndef HW_READ_DETECT_COLUMNAR_H
#define HW_READ_DETECT_COLUMNAR_H

#include "read/dump/dump.h"

/* Refuses a text that opens as one of those, with a line that converts it. `role` is the name of
 * the dump's. */
hw_status hw_check_for_columnar(hw_dump *dump, hw_span start, const char *role);

#endif
