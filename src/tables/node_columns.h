/* Checks which two columns of a table of pairs hold the nodes, from their names and values. */
#ifndef HW_TABLES_NODE_COLUMNS_H
#define HW_TABLES_NODE_COLUMNS_H

#include "tables/table.h"

/* The first choice of two columns, and what it was made from. */
typedef struct hw_column_choice {
    size_t columns[2];
    bool by_name;                      /* else by position */
    size_t first;                      /* the columns before this one are an index */
    hw_span names[HW_PREVIEW_COLUMNS]; /* empty where there is none */
    bool warned;                       /* set by the check */
} hw_column_choice;

/* Changes `choice->columns` if the evidence for two others is clear, and warns if it is not. */
hw_status hw_check_node_columns(hw_table *table, hw_column_choice *choice);

#endif
