/* Attributes as SNAP gives the names of pages: on each line a number, a space, and a name that may
 * hold more spaces. The name is one attribute, called by its column as attr:2. */
#ifndef HW_READ_FORMATS_NODE_NAMES_H
#define HW_READ_FORMATS_NODE_NAMES_H

#include "read/table/format.h"

/* Reads the dump's text if it has this layout, and sets `*was_read`. A table whose rows all have
 * the same number of words is left to the table reader. */
hw_status hw_read_node_names(hw_dump *dump, bool *was_read);

#endif
