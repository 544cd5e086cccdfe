/* Tells an adjacency matrix from a table of edges. It is one for certain if it is square, and
 * either its rows have the labels of its columns, or its cells are like a graph's: all 0 or 1, or
 * zero on the diagonal and symmetric or sparse. A grid of three columns could as well be weighted
 * edges. Only the top left corner is compared, which is evidence enough. */
#include "read/detect/grid.h"

#include "base/number.h"
#include "read/detect/column_names.h"
#include "read/stream/separators.h"
#include "read/stream/words.h"

enum { CORNER = 24 };

typedef struct corner {
    hw_field fields[CORNER][CORNER];
    hw_row rows[CORNER];
    size_t kept;  /* of `rows` */
    size_t lines; /* in the peek */
    bool whole;   /* the peek is the whole text */
    size_t width; /* of the last row that was kept, without a separator that ends every line */
} corner;

typedef struct cell_sums {
    size_t cells, zeros;
    size_t second_zeros; /* in the second field, which an edge list would have ids in */
    bool readable, binary, zero_diagonal, symmetric;
} cell_sums;

static bool parse_cell(hw_span cell, double *value) {
    *value = hw_span_equal_any_case(cell, hw_span_of("true")) || hw_span_is(cell, "1");
    if (*value > 0 || hw_span_is(cell, "0") || hw_span_equal_any_case(cell, hw_span_of("false")) ||
        hw_span_is(cell, ".") || hw_is_missing(cell))
        return true;
    char pointed[64];
    if (cell.length > sizeof pointed)
        return false;
    for (size_t i = 0; i < cell.length; i++)
        pointed[i] = (char)(cell.text[i] == ',' ? '.' : cell.text[i]);
    return hw_parse_real(pointed, cell.length, value);
}

bool hw_read_cell(hw_span cell, bool *zero) {
    double value;
    bool readable = parse_cell(cell, &value);
    *zero = value == 0;
    return readable;
}

/* A comma may be a decimal mark or part of a label, so it counts last. */
static char separator_of(hw_span line) {
    for (const char *mark = "\t;|,"; *mark; mark++)
        if (memchr(line.text, *mark, line.length))
            return *mark;
    return HW_SEPARATOR_BLANKS;
}

static void take_corner(corner *self, const hw_dialect *dialect, hw_span text) {
    bool all_end_empty = true;
    for (hw_span line; (line = hw_take_data_line(&text)).length > 0; self->lines++) {
        if (self->kept == CORNER)
            continue;
        hw_row *row = &self->rows[self->kept];
        *row = (hw_row){self->fields[self->kept++], CORNER, 0, 0};
        hw_split_line(dialect, line, row);
        all_end_empty &= row->filled < row->width;
        self->width = row->width;
    }
    for (size_t i = 0; all_end_empty && i < self->kept; i++)
        self->width = --self->rows[i].width;
}

static hw_span cell_at(const corner *self, size_t row, size_t column) {
    return row < self->kept ? hw_row_at(&self->rows[row], column) : hw_span_of("");
}

static bool is_text(hw_span cell) {
    double value;
    return !parse_cell(cell, &value);
}

/* Whether the rows open with the header's labels, in order. R writes nothing above those. */
static bool labels_match(const corner *self) {
    size_t shift = self->rows[0].width < self->width;
    for (size_t row = 1; row < self->kept; row++) {
        hw_span above = cell_at(self, 0, row - shift);
        /* R puts an X in front of a name that is a number. */
        if (!hw_span_equal(cell_at(self, row, 0), above) &&
            !(hw_span_starts(above, "X") &&
              hw_span_equal(cell_at(self, row, 0), hw_span_after(above, 1))))
            return false;
    }
    return self->kept > 2;
}

/* A header of numbers has no two alike, as a row of a matrix nearly always has. */
static bool opens_with_header(const corner *self) {
    size_t shown = hw_min(self->rows[0].width, CORNER);
    bool repeats = false;
    for (size_t column = 1; column < shown; column++) {
        if (is_text(cell_at(self, 0, column)))
            return true;
        for (size_t before = 0; before < column; before++)
            repeats |= hw_span_equal(cell_at(self, 0, column), cell_at(self, 0, before));
    }
    if (repeats || self->rows[0].width + 1 == self->width || cell_at(self, 0, 0).length == 0)
        return !repeats;
    if (labels_match(self))
        return true;
    return !is_text(cell_at(self, 0, 0)) && hw_is_whole_number(cell_at(self, 0, 1)) &&
           (self->whole ? self->lines == self->width + 1 : cell_at(self, 0, 1).length < 19);
}

static bool has_labels(const corner *self, bool has_header) {
    if (is_text(cell_at(self, has_header, 0)))
        return true;
    if (has_header)
        return self->rows[0].width < self->width || cell_at(self, 0, 0).length == 0 ||
               labels_match(self);
    /* Without a header, numbers are labels only if they count the rows of a square. */
    for (size_t row = 0; row < self->kept; row++) {
        uint64_t value;
        hw_span text = cell_at(self, row, 0);
        if (!hw_span_integer(text, &value) || value != row + !hw_span_is(cell_at(self, 0, 0), "0"))
            return false;
    }
    return self->kept > 2 && (!self->whole || self->lines + 1 == self->width);
}

static cell_sums sum_cells(const corner *self, const hw_grid *grid) {
    cell_sums sums = {.readable = true, .binary = true, .zero_diagonal = true, .symmetric = true};
    size_t top = grid->has_header;
    size_t left = grid->has_labels;
    for (size_t row = top; row < self->kept; row++) {
        sums.readable &= self->rows[row].width == self->width;
        for (size_t column = left; sums.readable && column < hw_min(self->width, CORNER);
             column++) {
            double value;
            double mirror;
            sums.readable = parse_cell(cell_at(self, row, column), &value);
            sums.cells++;
            sums.zeros += value == 0;
            sums.second_zeros += value == 0 && column == 1;
            sums.binary &= value == 0 || value == 1;
            sums.zero_diagonal &= value == 0 || row - top != column - left;
            if (column - left + top < self->kept && row - top + left < CORNER)
                sums.symmetric &=
                    parse_cell(cell_at(self, column - left + top, row - top + left), &mirror) &&
                    mirror == value;
        }
    }
    return sums;
}

static hw_grid_verdict judge(const corner *self, const hw_grid *grid) {
    cell_sums sums = sum_cells(self, grid);
    size_t rows = self->lines - grid->has_header;
    size_t columns = self->width - grid->has_labels;
    if (!sums.readable || rows < 2 || columns < 2)
        return HW_NO_MATRIX;
    bool square = self->whole ? rows == columns : rows < columns;
    bool sparse = sums.zeros * 2 >= sums.cells;
    bool like_graph = sums.binary || (sums.zero_diagonal && (sums.symmetric || sparse));
    if (grid->has_header && grid->has_labels && square && labels_match(self) &&
        (is_text(cell_at(self, 1, 0)) || (columns >= 3 && like_graph) || (columns >= 4 && sparse) ||
         columns >= 6))
        return HW_IS_MATRIX;
    bool names_ends = grid->has_header && hw_is_column_name(cell_at(self, 0, grid->has_labels)) &&
                      hw_is_column_name(cell_at(self, 0, grid->has_labels + 1U)) &&
                      !hw_has_digit(cell_at(self, 0, grid->has_labels + 1U));
    if (columns < 3 || names_ends)
        return HW_NO_MATRIX;
    if (square && like_graph && columns >= 4 && !(grid->has_header && grid->has_labels))
        return HW_IS_MATRIX;
    bool few_ids = columns >= 4 && sparse && sums.second_zeros * 2 >= self->kept - grid->has_header;
    return sums.binary || few_ids || (square && (sums.zero_diagonal || sums.symmetric))
               ? HW_MAY_BE_MATRIX
               : HW_NO_MATRIX;
}

hw_grid hw_survey_grid(hw_span start, const char *separator) {
    hw_span text = hw_whole_lines(start);
    hw_span rest = text;
    hw_span first = hw_take_data_line(&rest);
    hw_span second = hw_take_data_line(&rest);
    hw_grid grid = {.dialect = hw_separator_named(separator)};
    if (!separator)
        grid.dialect.separator = separator_of(second.length > 0 ? second : first);
    grid.dialect.quote = '"';
    grid.dialect.comments = true;
    corner self = {.whole = hw_peek_is_whole(start)};
    take_corner(&self, &grid.dialect, text);
    if (self.width == 0)
        return grid;
    grid.has_header = opens_with_header(&self);
    grid.has_labels = has_labels(&self, grid.has_header);
    grid.verdict = judge(&self, &grid);
    return grid;
}
