/* A figure has two axes, and points in named series. It is built series by series, then written as
 * a TSV table, a gnuplot script and an SVG. Start from a zeroed hw_figure with `html` and the axes
 * set. Failures are recorded in the context.
 */
#ifndef HW_REPORT_FIGURE_H
#define HW_REPORT_FIGURE_H

#include "report/html.h"

#include <math.h>

/* Where the keys are categories, only this many are drawn. */
#define HW_FIGURE_CATEGORIES 12

/* More coloured series than this in one figure cannot be told apart. */
#define HW_FIGURE_COLOURS 7
#define HW_FIGURE_SERIES (HW_FIGURE_COLOURS + 3)

/* The most bytes of the user's text that go into a file's name. */
#define HW_NAME_TEXT 40

/* How a series is drawn. */
typedef enum hw_series_style {
    HW_SERIES_CURVE,    /* points joined by a line */
    HW_SERIES_POINTS,   /* points alone */
    HW_SERIES_BARS,     /* points with error bars */
    HW_SERIES_BAND,     /* a line inside a shaded confidence band */
    HW_SERIES_COLUMNS,  /* columns that rise from 0, with error bars */
    HW_SERIES_BASELINE, /* a thick dashed line */
    HW_SERIES_TRUTH     /* a black line, or black dashes over categories */
} hw_series_style;

typedef struct hw_figure_point {
    double x, y;
    double low, high;     /* the interval around y, for bars, bands and columns */
    const char *category; /* the label of `x`, or NULL; borrowed until the figure is finished */
} hw_figure_point;

typedef struct hw_series {
    char label[80];
    hw_series_style style;
    size_t colour; /* below HW_REPORT_COLOURS */
    size_t end;    /* the index after its last point; it starts where the series before ends */
} hw_series;

typedef struct hw_axis {
    const char *column; /* its name in the TSV file; never from the data */
    const char *label;
    bool logarithmic;
} hw_axis;

typedef struct hw_figure {
    hw_html *html;
    char name[128]; /* of its files; letters, digits and hyphens */
    char title[200];
    hw_axis x, y;
    bool whole_x; /* only whole numbers are marked on the x axis */
    bool without_legend;
    hw_series series[HW_FIGURE_SERIES];
    size_t series_count;
    hw_figure_point *points;
    size_t point_count, point_capacity;
} hw_figure;

/* Whether the value can be shown on the axis. */
static inline bool hw_fits_axis(const hw_axis *axis, double value) {
    return isfinite(value) && (!axis->logarithmic || value > 0);
}

/* How far from its category to draw the points of series `index`, among `count`. */
static inline double hw_side_by_side(size_t index, size_t count) {
    return ((double)index - (double)(count - 1) / 2) / 8;
}

/* Names the figure's files, from any text. Letters become lower case, and whatever is not an ASCII
 * letter or digit becomes a hyphen. A name that the report has used gets a number after it. */
void hw_figure_name(hw_figure *figure, const char *format, ...) HW_PRINTF(2);
void hw_figure_title(hw_figure *figure, const char *format, ...) HW_PRINTF(2);

/* Starts a series. One that gets no points is left out. `subject` is what its colour stands for
 * throughout the report, such as a method. Series of one subject differ in their marks and dashes.
 * The truth is black, and needs none. */
void hw_figure_series(hw_figure *figure, hw_series_style style, const char *label,
                      const char *subject);
/* Adds a point to the series last started, unless an axis cannot show it. */
void hw_figure_add(hw_figure *figure, hw_figure_point point);

/* Writes the figure's files, shows it in index.html and frees its points. A figure without points
 * becomes a sentence saying so. */
void hw_figure_finish(hw_figure *figure, const char *caption);

/* Writes commands that draw NAME.svg from NAME.tsv. The figure must have a point. */
void hw_gnuplot_script(const hw_figure *figure, hw_document *script);

#endif
