/* What the keys in a result's table stand for, which decides how a statistic is shown. */
#ifndef HW_REPORT_KEYS_H
#define HW_REPORT_KEYS_H

#include "report/figure.h"
#include "stats/statistic.h"

typedef enum hw_key_kind {
    HW_KEYS_SINGLE, /* the statistic is one value, and the key is its name */
    HW_KEYS_LABELS, /* an attribute's values */
    HW_KEYS_DEGREES,
    HW_KEYS_LEVELS, /* of quantiles */
    HW_KEYS_DISTANCES
} hw_key_kind;

typedef struct hw_keys {
    hw_key_kind kind;
    hw_reading degree; /* which degree, if they are degrees */
    bool cumulative;   /* the statistic is a CCDF */
} hw_keys;

/* The name of the row's statistic. A result with only one has it as a fact, and not as a column. */
const char *hw_row_statistic(const hw_result *result, size_t row);

/* Whether two rows have the same text in the column, or both have none. */
bool hw_rows_agree(const hw_result *result, size_t row, size_t other, const char *column);

/* Describes the keys of the row's statistic. A failure is recorded in the context. */
hw_keys hw_keys_at(hw_context *context, const hw_result *result, size_t row);

/* Sets the figure's axes to show a statistic against its keys. With `shifted`, degrees are drawn at
 * degree + 1, as a logarithmic axis cannot show degree 0. */
void hw_key_axes(hw_figure *figure, hw_keys keys, bool shifted);

/* Finds the rows among `count` from `first` that are largest in the column, largest first, and
 * returns how many. Rows without a number come last. */
size_t hw_largest_rows(const hw_result *result, size_t first, size_t count, const char *column,
                       size_t rows[HW_FIGURE_CATEGORIES]);

#endif
