/* Three degree distributions side by side, which show what a method distorts. */
#ifndef HW_SUBGRAPH_DEGREES_H
#define HW_SUBGRAPH_DEGREES_H

#include "output/text_builder.h"

typedef enum hw_degree_series {
    HW_DEGREES_WHOLE,  /* of all the nodes */
    HW_DEGREES_SAMPLE, /* of the chosen nodes, counting only the edges among them */
    HW_DEGREES_CHOSEN, /* of the chosen nodes, counting all their edges */
    HW_DEGREE_SERIES
} hw_degree_series;

typedef struct hw_degree_row {
    uint64_t degree;
    uint64_t nodes[HW_DEGREE_SERIES];
} hw_degree_row;

/* An empty table is {.context = context}. Give its rows to hw_free. */
typedef struct hw_degree_table {
    hw_context *context;
    hw_degree_row *rows; /* by ascending degree; some may count no node */
    size_t count, capacity;
    uint64_t nodes[HW_DEGREE_SERIES];
} hw_degree_table;

/* The columns of a result that hw_degree_table_describe fills. */
extern const char *const hw_degree_columns[];

/* Counts one node. */
hw_status hw_degree_table_add(hw_degree_table *table, hw_degree_series series, uint64_t degree);

/* Gives `result` its table and its facts about degrees, and adds a comparison to `summary`. Every
 * series must have a node. A failure is recorded in the context. */
void hw_degree_table_describe(const hw_degree_table *table, hw_result *result,
                              hw_text_builder *summary);

#endif
