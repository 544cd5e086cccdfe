/* Decides which of a table's columns are the ones that its format needs. */
#ifndef HW_DUMPS_COLUMNS_H
#define HW_DUMPS_COLUMNS_H

#include "dumps/table.h"

/* Sets the table's picks, names, widths and watched ids. Its row holds the header, or nothing. */
hw_status hw_choose_columns(hw_table *table);

#endif
