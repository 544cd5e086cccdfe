/* Writes a figure's gnuplot script: plain commands that a reader can edit, with the axes fitted to
 * the points here because gnuplot's own choice wastes whole decades of a logarithmic axis. */
#include "report/figure.h"

#include <math.h>
#include <string.h>

enum { WIDTH = 640, PLOT_HEIGHT = 350, AXIS_ROOM = 62, LEGEND_ROW = 18, CATEGORY_ROOM = 64 };

/* Okabe and Ito's palette for colour-blind readers, grey, and then darker colours. */
static const char *const palette[HW_REPORT_COLOURS] = {
    "#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#777777",
    "#882255", "#999933", "#332288", "#8C510A", "#44AA99", "#AA4499", "#115522"};

/* gnuplot's point types: an open one for each colour, then filled ones and dashes for the further
 * series of a colour. */
static const int marks[HW_FIGURE_COLOURS] = {6, 4, 8, 12, 10, 2, 1};
static const int filled_marks[] = {7, 9, 5, 13, 11, 15};
static const char *const dashes[] = {"", " dt (8,4)", " dt (2,3)", " dt (8,3,2,3)", " dt (16,4)"};

typedef struct bounds {
    double low, high;
} bounds;

static void widen(bounds *range, const hw_axis *axis, double value) {
    if (hw_fits_axis(axis, value))
        *range = (bounds){fmin(range->low, value), fmax(range->high, value)};
}

/* Adds a margin, so that no point sits on the border and no range is empty. */
static bounds pad(bounds range, const hw_axis *axis) {
    if (axis->logarithmic) {
        /* Square roots round alike on every machine. A range spans at least a doubling. */
        double ratio = range.high / range.low;
        double factor = fmax(fmax(sqrt(sqrt(sqrt(sqrt(sqrt(ratio))))), 1.08), sqrt(2 / ratio));
        return (bounds){range.low / factor, range.high * factor};
    }
    double size = fmax(fabs(range.low), fabs(range.high));
    double margin = fmax((range.high - range.low) / 16, size > 0 ? size / 100 : 1);
    return (bounds){range.low - margin, range.high + margin};
}

static void fit(const hw_figure *figure, bounds *x, bounds *y) {
    *x = *y = (bounds){INFINITY, -INFINITY};
    for (size_t i = 0; i < figure->point_count; i++) {
        widen(x, &figure->x, figure->points[i].x);
        widen(y, &figure->y, figure->points[i].y);
    }
    /* An interval that nearly reaches 0 must not squeeze the points into a corner. */
    double lowest = figure->y.logarithmic ? y->low / 3 : -INFINITY;
    for (size_t i = 0; i < figure->point_count; i++) {
        if (isfinite(figure->points[i].low))
            widen(y, &figure->y, fmax(figure->points[i].low, lowest));
        widen(y, &figure->y, figure->points[i].high);
    }
    bool columns = figure->series[0].style == HW_SERIES_COLUMNS;
    if (figure->points[0].category)
        *x = (bounds){round(x->low) - 0.5, round(x->high) + 0.5};
    else
        *x = columns ? (bounds){x->low - 0.7, x->high + 0.7} : pad(*x, &figure->x);
    *y = pad(*y, &figure->y);
    if (columns)
        y->low = 0;
}

/* Powers of ten where there are enough of them, and otherwise round numbers between them. */
static void put_logarithmic_tics(hw_document *script, char axis, bounds range) {
    static const double sparse[] = {1, 2, 5, 0};
    static const double dense[] = {1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 0};
    hw_document_printf(script, "set logscale %c\n", axis);
    double ratio = range.high / range.low;
    if (ratio > 300) {
        if (range.low < 1e-3 || range.high > 1e5)
            hw_document_printf(script, "set format %c \"10^{%%T}\"\n", axis);
        return;
    }
    double decade = 1;
    while (decade > range.low)
        decade /= 10;
    const char *separator = "";
    hw_document_printf(script, "set %ctics (", axis);
    while (decade < range.high * 10) {
        for (const double *step = ratio > 12 ? sparse : dense; *step > 0; step++) {
            double tic = *step * decade;
            if (tic < range.low / 2 || tic > range.high * 2)
                continue;
            hw_document_printf(script, "%s%s", separator, hw_real(tic, 9).text);
            separator = ", ";
        }
        decade *= 10;
    }
    hw_document_printf(script, ")\nset format %c \"%%.9g\"\n", axis);
}

static void put_quoted(hw_document *script, const char *before, const char *text,
                       const char *after) {
    hw_document_printf(script, "%s \"", before);
    hw_document_text(script, HW_SYNTAX_GNUPLOT, text);
    hw_document_printf(script, "\" noenhanced%s", after);
}

static void put_axis(hw_document *script, char name, const hw_axis *axis, bounds range) {
    char label[64];
    hw_ellipsize(label, sizeof label, axis->label);
    put_quoted(script, name == 'x' ? "set xlabel" : "set ylabel", label,
               name == 'x' ? " offset 0,0.7\n" : " offset 1,0\n");
    hw_document_printf(script, "set %crange [%s:%s]\n", name, hw_real(range.low, 6).text,
                       hw_real(range.high, 6).text);
    if (axis->logarithmic)
        put_logarithmic_tics(script, name, range);
}

/* Returns whether the labels are long enough to need slanting. */
static bool put_categories(const hw_figure *figure, hw_document *script, bounds range) {
    size_t longest = 0;
    const char *separator = "";
    hw_document_printf(script, "set xtics noenhanced scale 0 (");
    for (long position = lround(range.low + 0.5); position <= lround(range.high - 0.5);
         position++) {
        size_t i = 0;
        while (i < figure->point_count && lround(figure->points[i].x) != position)
            i++;
        if (i == figure->point_count)
            continue;
        char label[24];
        hw_ellipsize(label, sizeof label, figure->points[i].category);
        longest = hw_max(longest, strlen(label));
        hw_document_printf(script, "%s\"", separator);
        hw_document_text(script, HW_SYNTAX_GNUPLOT_TIC, label);
        hw_document_printf(script, "\" %ld", position);
        separator = ", ";
    }
    hw_document_printf(script, ")\n");
    bool slanted = (double)(longest + 1) * (range.high - range.low) > 64;
    if (slanted)
        hw_document_printf(script, "set xtics rotate by 45 right font \",11\"\nset lmargin 14\n");
    return slanted;
}

/* Puts the legend under the plot, where gnuplot's own margin would let it touch the axis's label.
 * Returns the picture's height. */
static size_t put_legend(const hw_figure *figure, hw_document *script, bool slanted) {
    size_t longest = 0;
    for (size_t i = 0; i < figure->series_count; i++)
        longest = hw_max(longest, strlen(figure->series[i].label));
    size_t columns = hw_min(hw_max(72 / (longest + 7), 1), 4);
    size_t rows = (figure->series_count + columns - 1) / columns;
    size_t legend = figure->without_legend ? 0 : LEGEND_ROW * rows + LEGEND_ROW / 2;
    size_t margin = legend + AXIS_ROOM + (slanted ? CATEGORY_ROOM : 0);
    size_t height = PLOT_HEIGHT + margin;
    hw_document_printf(
        script,
        "set bmargin at screen %zu. / %zu\nset key at screen 0.5, %zu. / %zu center top "
        "vertical maxrows %zu Left reverse samplen 2 width 1 font \",12\"\n",
        margin, height, legend, height, rows);
    if (figure->without_legend)
        hw_document_printf(script, "unset key\n");
    return height;
}

static void put_series(const hw_figure *figure, hw_document *script, size_t index) {
    const hw_series *series = &figure->series[index];
    const char *rgb = palette[series->colour];
    size_t earlier = 0; /* series of this colour */
    for (size_t i = 0; i < index; i++)
        earlier += figure->series[i].style != HW_SERIES_TRUTH &&
                   figure->series[i].colour == series->colour;
    size_t number = index + 1;
    if (series->style == HW_SERIES_BAND)
        hw_document_printf(script,
                           "  data using (x(%zu)):(clip($4)):5 with filledcurves lc rgb \"%s\" "
                           "fs transparent solid 0.25 noborder notitle, \\\n",
                           number, rgb);
    if (series->style == HW_SERIES_COLUMNS)
        hw_document_printf(script,
                           "  data using (x(%zu)):3:(0.8) with boxes lc rgb \"%s\" "
                           "fs solid 0.45 noborder notitle, \\\n",
                           number, rgb);
    hw_document_printf(script, "  data using (x(%zu)):3", number);
    if (series->style == HW_SERIES_TRUTH && figure->points[0].category) {
        hw_document_printf(script, ":(0.45) with xerrorbars pt 0 lw 2 lc rgb \"black\"");
    } else if (series->style == HW_SERIES_TRUTH) {
        hw_document_printf(script, " with lines lw 1.5 lc rgb \"black\"");
    } else if (series->style == HW_SERIES_BASELINE) {
        hw_document_printf(script, " with lines lw 2.5 dt (6,4) lc rgb \"%s\"", rgb);
    } else if (series->style == HW_SERIES_COLUMNS) {
        hw_document_printf(script, ":4:5 with yerrorbars pt 0 lw 1.5 lc rgb \"%s\"", rgb);
    } else {
        static const char *const drawings[] = {[HW_SERIES_CURVE] = " with linespoints",
                                               [HW_SERIES_POINTS] = " with points",
                                               [HW_SERIES_BARS] = ":(clip($4)):5 with yerrorbars",
                                               [HW_SERIES_BAND] = " with lines"};
        hw_document_printf(script, "%s lw 1.5 lc rgb \"%s\"", drawings[series->style], rgb);
        if (series->style == HW_SERIES_CURVE)
            hw_document_printf(script, "%s", dashes[earlier % HW_COUNT(dashes)]);
        if (series->style != HW_SERIES_BAND)
            hw_document_printf(script, " pt %d ps 0.7",
                               earlier ? filled_marks[(earlier - 1) % HW_COUNT(filled_marks)]
                                       : marks[series->colour % HW_COUNT(marks)]);
    }
    put_quoted(script, " title", series->label, number < figure->series_count ? ", \\\n" : "\n");
}

void hw_gnuplot_script(const hw_figure *figure, hw_document *script) {
    bounds x;
    bounds y;
    fit(figure, &x, &y);
    char title[76];
    hw_ellipsize(title, sizeof title, figure->title);
    char dataset[48];
    hw_ellipsize(dataset, sizeof dataset, figure->html->dataset);

    hw_document_printf(script, "# To draw the figure again, in this directory: gnuplot %s.gp\n",
                       figure->name);
    hw_document_printf(script, "reset\nset encoding utf8\nset datafile separator tab\n");
    put_quoted(script, "set title", title, " offset 0,0.4\n");
    put_quoted(script, "set label", dataset, " at graph 0,1 offset 0,0.6 font \",10\"\n");
    if (figure->html->generated)
        hw_document_printf(script, "set label \"generated data\" at graph 1,1 right offset 0,0.6 "
                                   "font \",10\" textcolor rgb \"#B84600\"\n");
    put_axis(script, 'x', &figure->x, x);
    put_axis(script, 'y', &figure->y, y);
    if (figure->whole_x && x.high - x.low < 20)
        hw_document_printf(script, "set xtics 1\n");
    bool slanted = figure->points[0].category && put_categories(figure, script, x);
    size_t height = put_legend(figure, script, slanted);
    hw_document_printf(
        script,
        "set grid lt 1 lc rgb \"#E6E6E6\"\nset errorbars small\nset pointintervalbox 0.01\n"
        "set terminal svg size %d,%zu dynamic enhanced font \"sans-serif,13\" "
        "background \"white\"\nif (!exists(\"piped\")) { set output \"%s.svg\" }\n",
        WIDTH, height, figure->name);
    hw_document_printf(
        script,
        "data = \"%s.tsv\"\nx(series) = strcol(1) eq sprintf(\"%%d\", series) ? $2 : NaN\n"
        "clip(y) = y < %s ? %s : y\nplot \\\n",
        figure->name, hw_real(y.low, 6).text, hw_real(y.low, 6).text);
    for (size_t i = 0; i < figure->series_count; i++)
        put_series(figure, script, i);
    hw_document_printf(script, "unset output\n");
}
