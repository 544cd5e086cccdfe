/* Reads the weight of an edge from a file's text, for every format that has weights. */
#ifndef HW_READ_DUMP_WEIGHT_TEXT_H
#define HW_READ_DUMP_WEIGHT_TEXT_H

#include "read/dump/dump.h"

/* No weight has this value. It stands for one in a bad row that is being skipped. */
#define HW_BAD_WEIGHT UINT64_MAX

/* Reads a number with a decimal point or comma. One that is missing, negative or not finite makes a
 * bad row. `separator` is that of the fields around it. */
hw_status hw_read_weight(hw_dump *dump, hw_span text, char separator, hw_weight *weight);

/* After the last row: warns if the marks in the weights might have been those of thousands. */
void hw_warn_of_weight_marks(hw_dump *dump);

/* Whether --edge-weights asks for what a format without named columns calls its values: it is 3,
 * "weight" or "value". */
bool hw_asks_for_values(const hw_dump *dump);

/* Refuses any other column, for a format that has only those values. */
hw_status hw_check_asks_for_values(hw_dump *dump);

/* The value under a name in text such as {'weight': 2} or weight=2; empty if there is none. */
hw_span hw_named_value(hw_span text, const char *name);

/* The number in np.float64(2.5), Decimal('2.5') or '2.5'; any other text as it is. */
hw_span hw_unwrap_number(hw_span text);

#endif
