/* Decides which of a table's columns are the ones that its format needs. */
#ifndef HW_READ_DETECT_COLUMNS_H
#define HW_READ_DETECT_COLUMNS_H

#include "read/detect/column_values.h"
#include "read/detect/detect.h"

/* Sets the table's `count`, `chosen`, `names`, `width`, `needed`, `integer_ids`, `bare_ids`,
 * `weights` and `lists`. Its layout must be detected, and its `row` must hold the header or be
 * empty. */
hw_status hw_choose_columns(hw_table *table);

/* Sets the table's `weights`, once its other columns are chosen. `column` is the one that has the
 * name or the number given, or SIZE_MAX. Refuses one that is not there or holds something else. */
hw_status hw_choose_weight_column(hw_table *table, size_t column);

/* The first column in the folders' names that is named as nodes are; SIZE_MAX if none is. */
size_t hw_folder_of_nodes(const hw_table *table);

/* Warns of what the chosen columns will give (outcome.c). `has_warned` says that their choice has
 * been called doubtful already. */
void hw_check_outcome(const hw_table *table, bool has_warned);

/* ---- The evidence, from names and values, on which two columns hold nodes ---- */

/* The first choice of two columns, and what it was made from. */
typedef struct hw_column_choice {
    size_t columns[2];
    bool by_name;                      /* else by position */
    size_t first;                      /* the columns before this one are an index */
    hw_span names[HW_PREVIEW_COLUMNS]; /* empty where there is none */
    bool warned;                       /* set by the check */
} hw_column_choice;

/* A reason to think that a column holds no nodes. */
typedef struct hw_objection {
    const char *seems; /* what it holds instead; NULL for no objection */
    bool rules_out;
    bool needs_flag; /* values alone cannot settle it */
} hw_objection;

typedef struct hw_column_evidence {
    hw_column_values values;
    hw_name_meaning name;
    bool unlikely; /* it is not taken in place of another */
} hw_column_evidence;

typedef struct hw_evidence {
    hw_table *table;
    hw_column_choice *choice;
    size_t width;
    bool one_layer; /* both ends are nodes of one layer, so that the columns may share values */
    hw_column_evidence columns[HW_PREVIEW_COLUMNS];
} hw_evidence;

/* How well a pair is supported, from the least to the most. */
typedef enum hw_support { HW_NO_SUPPORT, HW_NODE_NAMES, HW_SHARED_VALUES, HW_END_NAMES } hw_support;

typedef struct hw_column_pair {
    size_t columns[2];
    hw_support support;
    size_t rivals; /* further columns that could hold nodes */
} hw_column_pair;

/* Fills `columns`, once the other fields are set. It may lower `width`. */
void hw_gather_evidence(hw_evidence *self);

hw_support hw_support_of(const hw_evidence *self, size_t first, size_t second);

/* The best supported pair without the column `banned`, and the leftmost of equals. Returns false
 * if there is none but the first choice. */
bool hw_find_other_pair(const hw_evidence *self, size_t banned, hw_column_pair *best);

/* The objection, if any, to the first or the second chosen column, given the best pair without it.
 */
hw_objection hw_object_to(const hw_evidence *self, size_t side, const hw_column_pair *other);

/* Whether the values alone favour another pair, which keeps one of the chosen columns. */
bool hw_values_favour(const hw_evidence *self, const size_t *other);

/* The decision, in node_columns.c. Changes `choice->columns` if the evidence for two others is
 * clear, and warns if it is not. */
hw_status hw_check_node_columns(hw_table *table, hw_column_choice *choice);

#endif
