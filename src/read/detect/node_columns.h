/* Checks which two columns of a table of pairs hold the nodes, from their names and values. */
#ifndef HW_READ_DETECT_NODE_COLUMNS_H
#define HW_READ_DETECT_NODE_COLUMNS_H

#include "read/detect/column_evidence.h"

/* Changes `choice->columns` if the evidence for two others is clear, and warns if it is not. */
hw_status hw_check_node_columns(hw_table *table, hw_column_choice *choice);

#endif
