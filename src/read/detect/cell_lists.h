/* Finds the columns whose cells are lists: in brackets, or with a separator between their items. */
#ifndef HW_READ_DETECT_CELL_LISTS_H
#define HW_READ_DETECT_CELL_LISTS_H

#include "read/detect/detect.h"

/* The length of what opens a list, such as "[" or "List(", and the bracket that would close it; 0
 * if the cell does not open as a list does. */
size_t hw_list_opening(hw_span cell, char *closer);

/* Sets the table's `lists`, once its columns are chosen. */
void hw_detect_lists(hw_table *table);

/* Whether a tenth of the preview's cells in the column hold the separator. */
bool hw_often_holds(const hw_table *table, size_t column, const hw_dialect *between);

/* If the column seems to hold lists, a row of the preview that shows one, and what is between its
 * items; else SIZE_MAX. */
size_t hw_find_list(const hw_table *table, size_t column, hw_dialect *between);

#endif
