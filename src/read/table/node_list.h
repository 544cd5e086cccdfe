/* The format of a list of nodes: a table with an id in each row. It lies below the other formats
 * because walks also read their start nodes with it. */
#ifndef HW_READ_TABLE_NODE_LIST_H
#define HW_READ_TABLE_NODE_LIST_H

#include "read/dump/dump.h"

extern const hw_dump_format hw_nodes_format;

/* An hw_format_chooser for a file that can only be a list of nodes. It refuses JSON. */
hw_status hw_choose_node_list(hw_dump *dump, hw_span start, const hw_dump_format **format);

#endif
