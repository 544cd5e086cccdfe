/* Communities whose rows open with a name, such as "circle0<tab>1<tab>2" and "Category:A; 1 2". */
#ifndef HW_READ_FORMATS_NAMED_LISTS_H
#define HW_READ_FORMATS_NAMED_LISTS_H

#include "read/table/format.h"

/* Reads a .circles file, whose rows are named whatever the names look like. Each ego numbers its
 * circles afresh, so their ids get the file's name in front: 107/circle0 for 107.circles. */
hw_status hw_read_circles(hw_dump *dump);

#endif
