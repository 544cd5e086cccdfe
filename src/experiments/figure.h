/* A plot: its dots are gathered series by series, then written as a TSV table and a gnuplot script.
 * As with a document, failures are recorded in the context. */
#ifndef HW_EXPERIMENTS_FIGURE_H
#define HW_EXPERIMENTS_FIGURE_H

#include "experiments/page.h"

/* More coloured series than this cannot be told apart. */
#define HW_FIGURE_COLOURS 7
#define HW_FIGURE_SERIES (HW_FIGURE_COLOURS + 3)

typedef enum hw_mark {
    HW_MARK_CURVE,    /* in the next colour, like the three below */
    HW_MARK_POINTS,   /* not joined */
    HW_MARK_BARS,     /* points with their intervals */
    HW_MARK_BAND,     /* a line inside its intervals */
    HW_MARK_BASELINE, /* a grey dashed line */
    HW_MARK_TRUTH     /* a black line, or black dashes over categories */
} hw_mark;

typedef struct hw_dot {
    double x, y;
    double low, high;     /* bars and bands */
    const char *category; /* names the place `x`; borrowed until the figure is finished */
} hw_dot;

typedef struct hw_series {
    char label[80];
    hw_mark mark;
    size_t end; /* of its dots */
} hw_series;

typedef struct hw_axis {
    const char *column; /* its name in the table; ours, not the data's */
    const char *label;
    bool logarithmic;
} hw_axis;

typedef struct hw_figure {
    hw_page *page;
    char name[64]; /* of its files; letters, digits and hyphens */
    char title[200];
    hw_axis x, y;
    hw_series series[HW_FIGURE_SERIES];
    size_t series_count;
    hw_dot *dots;
    size_t dot_count, dot_capacity;
} hw_figure;

void hw_figure_name(hw_figure *figure, const char *format, ...) HW_PRINTF(2);
void hw_figure_title(hw_figure *figure, const char *format, ...) HW_PRINTF(2);

/* Starts a series. One that gets no dots is left out. */
void hw_figure_series(hw_figure *figure, hw_mark mark, const char *label);
/* Adds to the last series, unless the axes have no place for the dot. */
void hw_figure_add(hw_figure *figure, hw_dot dot);

/* Writes the figure's files, shows it on the page and frees its dots. A figure without dots becomes
 * a sentence saying so. */
void hw_figure_finish(hw_figure *figure, const char *caption);

/* Writes the script alone. */
void hw_figure_script(const hw_figure *figure, hw_document *script);

#endif
