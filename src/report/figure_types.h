/* What a figure holds: two axes, and points in named series. figure.h builds one, and
 * gnuplot_script.h writes its script. */
#ifndef HW_REPORT_FIGURE_TYPES_H
#define HW_REPORT_FIGURE_TYPES_H

#include "report/html.h"

#include <math.h>

/* More coloured series than this cannot be told apart. */
#define HW_FIGURE_COLOURS 7
#define HW_FIGURE_SERIES (HW_FIGURE_COLOURS + 3)

/* How a series is drawn. Each of the first four takes the next colour. */
typedef enum hw_series_style {
    HW_SERIES_CURVE,    /* points joined by a line */
    HW_SERIES_POINTS,   /* points alone */
    HW_SERIES_BARS,     /* points with error bars */
    HW_SERIES_BAND,     /* a line inside a shaded confidence band */
    HW_SERIES_BASELINE, /* a grey dashed line */
    HW_SERIES_TRUTH     /* a black line, or black dashes over categories */
} hw_series_style;

typedef struct hw_figure_point {
    double x, y;
    double low, high;     /* the interval around y, for bars and bands */
    const char *category; /* the label of `x`, or NULL; borrowed until the figure is finished */
} hw_figure_point;

typedef struct hw_series {
    char label[80];
    hw_series_style style;
    size_t end; /* the index after its last point; it starts where the series before ends */
} hw_series;

typedef struct hw_axis {
    const char *column; /* its name in the TSV file; never from the data */
    const char *label;
    bool logarithmic;
} hw_axis;

typedef struct hw_figure {
    hw_html *html;
    char name[64]; /* of its files; letters, digits and hyphens */
    char title[200];
    hw_axis x, y;
    hw_series series[HW_FIGURE_SERIES];
    size_t series_count;
    hw_figure_point *points;
    size_t point_count, point_capacity;
} hw_figure;

/* Whether the value can be shown on the axis. */
static inline bool hw_fits_axis(const hw_axis *axis, double value) {
    return isfinite(value) && (!axis->logarithmic || value > 0);
}

#endif
