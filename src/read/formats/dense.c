/* Dense adjacency matrices, as NumPy, pandas, R and spreadsheets save them. A cell that is neither
 * zero nor missing is an edge from its row to its column. Nodes take their ids from the labels of
 * the rows and columns, and are numbered from 0 where there are none. */
#include "base/memory.h"
#include "read/detect/grid.h"
#include "read/dump/dump.h"
#include "read/formats/formats.h"
#include "read/formats/pairs.h"
#include "read/stream/words.h"

#include <inttypes.h>

typedef struct dense_reader {
    hw_dump *dump;
    hw_grid grid;
    hw_record_kind kind;
    char *header_text;
    hw_row header;     /* points into `header_text` */
    size_t corner;     /* 1 if the header has a field above the rows' labels */
    size_t columns;    /* of cells */
    uint64_t rows;     /* of cells, so far */
    bool other_labels; /* a row's label is not that of the column with its number */
} dense_reader;

static bool recognise(hw_span start) {
    return hw_survey_grid(start, NULL).verdict == HW_IS_MATRIX;
}

static hw_status next_data_line(dense_reader *self, hw_span *line) {
    /* Below the top, a marked line is a row whose label opens with the mark, if it is as wide. */
    for (;;) {
        HW_TRY(hw_lines_next(self->dump->lines, line));
        if (!line->text || hw_holds_data(*line))
            return HW_OK;
        hw_row row = {0};
        hw_split_line(&self->grid.dialect, *line, &row);
        size_t width = hw_max(self->header.width, self->columns);
        if (width > 1 && row.width >= width && (row.filled == 0 || !hw_is_plain_comment(*line)))
            return HW_OK;
    }
}

static hw_status copy_header(dense_reader *self, hw_span line) {
    hw_context *context = self->dump->context;
    hw_row *header = &self->header;
    hw_split_line(&self->grid.dialect, line, header);
    self->header_text = hw_alloc(context, line.length + 1, 1);
    header->fields = hw_alloc(context, header->width + 1, sizeof *header->fields);
    if (!self->header_text || !header->fields)
        return HW_ERROR_MEMORY;
    header->capacity = header->width;
    line.text = memcpy(self->header_text, line.text, line.length);
    if (!hw_split_line(&self->grid.dialect, line, header))
        return hw_refuse(self->dump, self->dump->lines->number, "a quote is never closed in '%s'",
                         hw_excerpt_of(line).text);
    for (size_t i = 0; i < header->width; i++)
        hw_unescape(&self->grid.dialect, &header->fields[i]);
    hw_log_guess(self->dump, "header", "line %" PRIu64, self->dump->lines->number);
    return HW_OK;
}

/* The id of a column, which may be written to `digits`. */
static hw_span column_id(const dense_reader *self, uint64_t column, char *digits) {
    return self->grid.has_header ? hw_row_at(&self->header, column + self->corner)
                                 : hw_span_of_integer(digits, column);
}

/* Sets the number of columns from the header, or from the first row of cells. */
static void measure(dense_reader *self, hw_span first) {
    hw_row row = {0};
    hw_split_line(&self->grid.dialect, first, &row);
    if (self->grid.has_header) {
        self->grid.has_labels |= row.width > self->header.width;
        self->corner = self->grid.has_labels && row.width <= self->header.width;
        self->columns = self->header.filled - hw_min(self->corner, self->header.filled);
    } else {
        self->columns = row.width - self->grid.has_labels - (row.filled + 1 == row.width);
    }
}

static hw_status declare(const dense_reader *self, hw_span id, bool is_column) {
    bool is_aux = self->kind == HW_RECORD_AUX_EDGE || (is_column && self->kind != HW_RECORD_EDGE);
    /* A movie is no node. */
    if (self->kind == HW_RECORD_CAST && !is_column)
        return HW_OK;
    return hw_emit(self->dump, is_aux ? HW_RECORD_AUX_NODE : HW_RECORD_NODE, &id);
}

static hw_status take_row(dense_reader *self, hw_span line) {
    hw_dump *dump = self->dump;
    const hw_dialect *dialect = &self->grid.dialect;
    hw_row row = {0};
    size_t width = self->columns + self->grid.has_labels;
    char digits[2][HW_DECIMAL_ROOM];
    hw_span ids[2] = {column_id(self, self->rows++, digits[0])};
    if (!hw_split_line(dialect, line, &row) || row.width < width || row.filled > width)
        return hw_bad_row(dump, "the row has %zu fields where the matrix has %zu", row.width,
                          width);
    hw_field field;
    if (self->grid.has_labels) {
        hw_take_field(dialect, &line, &field);
        hw_unescape(dialect, &field);
        self->other_labels |= !hw_span_equal(ids[0], field.span);
        ids[0] = field.span;
    }
    dump->rows++;
    HW_TRY(declare(self, ids[0], false));
    for (size_t column = 0; column < self->columns; column++) {
        bool zero;
        hw_take_field(dialect, &line, &field);
        if (!hw_read_cell(field.span, &zero))
            return hw_bad_row(dump, "the cell '%s' of the matrix is not a number",
                              hw_excerpt_of(field.span).text);
        if (zero)
            continue;
        ids[1] = column_id(self, column, digits[1]);
        hw_weight weight = HW_WEIGHT_ONE; /* also that of a cell that says "true" */
        if (hw_reads_weights(dump->options) && hw_has_digit(field.span))
            HW_TRY(hw_read_weight(dump, field.span, dialect->separator, &weight));
        HW_TRY(hw_emit_weighted(dump, self->kind, ids, weight));
    }
    return HW_OK;
}

static hw_status finish(const dense_reader *self) {
    hw_dump *dump = self->dump;
    bool one_layer = self->kind == HW_RECORD_EDGE || self->kind == HW_RECORD_AUX_EDGE;
    bool labelled = self->grid.has_header && self->grid.has_labels;
    bool oblong = self->rows != self->columns && !dump->lines->ended_early;
    if (one_layer && !labelled && oblong)
        return hw_refuse(dump, 0,
                         "the matrix has %" PRIu64 " rows and %zu columns; it may be cut short, or "
                         "hold links, which --links reads with --format links=matrix",
                         self->rows, self->columns);
    if (one_layer && (self->other_labels || oblong))
        hw_log_warning(dump,
                       "the rows and the columns of the matrix have different labels; if they "
                       "are two kinds of node, give it as --links");
    hw_log_note(dump, "each cell of the matrix that is not 0 is an edge%s%s",
                dump->options->edge_weights ? "" : "; --edge-weights weight keeps its value",
                self->grid.has_header ? "" : ", and nodes are numbered from 0");
    for (size_t column = 0; column < self->columns; column++) {
        char digits[HW_DECIMAL_ROOM];
        HW_TRY(declare(self, column_id(self, column, digits), true));
    }
    return HW_OK;
}

static hw_status take_matrix(dense_reader *self) {
    hw_span line;
    HW_TRY(next_data_line(self, &line));
    if (line.text && self->grid.has_header) {
        HW_TRY(copy_header(self, line));
        HW_TRY(next_data_line(self, &line));
    }
    if (!line.text)
        return HW_OK;
    measure(self, line);
    while (line.text) {
        HW_TRY(take_row(self, line));
        HW_TRY(next_data_line(self, &line));
    }
    return finish(self);
}

static hw_status read_dense(hw_dump *dump) {
    const hw_source *options = dump->options;
    HW_TRY(hw_check_asks_for_values(dump));
    hw_span start;
    HW_TRY(hw_lines_peek(dump->lines, &start));
    dense_reader self = {.dump = dump,
                         .grid = hw_survey_grid(start, options->separator),
                         .kind = hw_pair_kind(dump)};
    if (options->header != HW_HEADER_AUTO)
        self.grid.has_header = options->header == HW_HEADER_YES;
    hw_status status = take_matrix(&self);
    hw_free(dump->context, self.header_text);
    hw_free(dump->context, self.header.fields);
    return status;
}

const hw_dump_format hw_dense_format = {.name = "matrix",
                                        .recognise = recognise,
                                        .read = read_dense,
                                        .has_no_columns = true,
                                        .has_weights = true};
