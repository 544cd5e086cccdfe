/* Node attributes: an id, then columns named by the header, or else by their numbers. */
#include "base/memory.h"
#include "read/formats/formats.h"
#include "read/table/table_reader.h"

#include <inttypes.h>

typedef struct attribute_reader {
    hw_table *table;
    bool decimal_commas;
    bool numeric[HW_MAX_COLUMNS]; /* the column has held nothing but numbers */
    char numbers[HW_MAX_COLUMNS][4];
    hw_marks *marks; /* of each column */
} attribute_reader;

/* Whether a column is expected to hold numbers, which may have marks of thousands. */
static bool opens_with_numbers(const hw_table *table, size_t column) {
    const hw_table_layout *layout = &table->layout;
    if (column >= HW_MAX_COLUMNS)
        return hw_is_number(hw_table_field(table, column));
    if (column >= HW_PREVIEW_COLUMNS || layout->heading.numeric >> column & 1)
        return true;
    bool grouped = false;
    for (size_t row = layout->first_row; row < layout->preview.count; row++) {
        hw_span text = hw_preview_at(&layout->preview, row, column);
        if (hw_has_thousands(text, '.') || hw_has_thousands(text, ','))
            grouped = true;
        else if (!hw_is_number(text) && !hw_is_missing(text))
            return false;
    }
    return grouped;
}

static hw_status name_columns(attribute_reader *self) {
    hw_table *table = self->table;
    if (table->count < 2 && table->layout.preview.count > 0)
        return hw_refuse(table->dump, 0,
                         "the table has one column, so no attribute follows the ids; if its rows "
                         "are the nodes in order, add " HW_FIRST_ID_ADVICE
                         ", and if not, check --separator");
    if (!(self->marks = hw_alloc(table->dump->context, table->count, sizeof *self->marks)))
        return HW_ERROR_MEMORY;
    for (size_t i = 1; i < table->count; i++) {
        size_t column = table->chosen[i];
        self->numeric[i] = opens_with_numbers(table, column);
        self->marks[i].has_semicolons = table->marks.has_semicolons;
        if (table->names[i].length == 0) {
            char digits[HW_DECIMAL_ROOM];
            size_t length = hw_span_of_integer(digits, column + 1).length;
            table->names[i] = (hw_span){memcpy(self->numbers[i], digits, length), length};
            hw_log_note(table->dump,
                        "a column without a name is called by its number, as in attr:%d",
                        table->dump->options->first_id ? 1 : 2);
        }
        if (!hw_is_utf8(table->names[i]))
            return hw_refuse(table->dump, 0,
                             "the column name '%s' is not UTF-8; name the encoding with --encoding",
                             hw_excerpt_of(table->names[i]).text);
        for (size_t other = 1; other < i; other++)
            if (hw_span_equal(table->names[other], table->names[i]))
                return hw_refuse(table->dump, 0,
                                 "two columns are called '%s'; choose or rename them with "
                                 "--columns, as in 1,2,3:other",
                                 hw_excerpt_of(table->names[i]).text);
    }
    return HW_OK;
}

/* Writes a number in `room` with a decimal point, and returns whether there is a value to emit.
 * "NA" is a missing value in a column of numbers, and a name in any other. */
static bool normalise_value(attribute_reader *self, size_t index, hw_span *value, char *room) {
    hw_table *table = self->table;
    if (value->length == 0 || !self->numeric[index])
        return value->length > 0;
    if (!table->dump->options->decimal && hw_is_number(*value) &&
        !memchr(value->text, ',', value->length)) {
        if (!self->marks[index].point.is_decimal)
            hw_marks_see(&self->marks[index], *value, table->dump->lines->number);
        return true;
    }
    if (hw_is_missing(*value)) {
        hw_log_left_out(table->dump, "values marked as missing", 1);
        return false;
    }
    hw_span pointed = hw_table_doubts_comma(table, *value)
                          ? hw_span_of("")
                          : hw_pointed_number(table->dump, &self->marks[index], *value, room);
    if (hw_is_number(pointed)) {
        self->decimal_commas |=
            self->marks[index].comma.is_decimal || self->marks[index].comma.line;
        *value = pointed;
        return true;
    }
    self->numeric[index] = false;
    if (table->chosen[index] < HW_PREVIEW_COLUMNS)
        hw_log_warning(table->dump,
                       "line %" PRIu64 " has '%s' among the numbers of the column '%s', which "
                       "makes it a column of categories%s",
                       table->dump->lines->number, hw_excerpt_of(*value).text,
                       hw_excerpt_of(table->names[index]).text,
                       hw_decimal_advice(table->dump, *value));
    return true;
}

static void warn_of_marks(attribute_reader *self) {
    if (self->decimal_commas)
        hw_log_note(self->table->dump, "commas in numbers were read as decimal points");
    for (size_t i = 1; i < self->table->count; i++) {
        self->marks[i].comma.is_decimal |= self->decimal_commas;
        if (self->numeric[i] && hw_warn_of_marks(self->table->dump, &self->marks[i]))
            return;
    }
}

static hw_status take_row(attribute_reader *self) {
    hw_table *table = self->table;
    const hw_row *row = &table->row;
    bool spaced = table->layout.dialect.separator == HW_SEPARATOR_BLANKS;
    /* With too many fields, or too few between blanks, values would land in wrong columns. */
    if (row->filled > table->width || (spaced && row->width > 1 && row->width < table->width)) {
        return hw_bad_row(table->dump, "the row has %zu fields where the table has %zu; %s",
                          row->filled, table->width,
                          spaced
                              ? "if values hold spaces, quote them or put tabs between the columns"
                              : "quote values that hold the separator");
    }
    hw_log_other_columns(table);
    bool any = false;
    for (size_t i = 1; i < table->count; i++) {
        hw_span record[3] = {table->values[0], table->names[i], table->values[i]};
        char room[HW_POINTED_ROOM];
        if (!normalise_value(self, i, &record[2], room))
            continue;
        any = true;
        HW_TRY(hw_emit(table->dump, HW_RECORD_ATTRIBUTE, record));
    }
    return any ? HW_OK : hw_emit(table->dump, HW_RECORD_NODE, table->values);
}

/* ---- Names ----
 * SNAP gives the names of pages as a number, a space, and a name that may hold more spaces. The
 * name is one attribute, called by its column as attr:2. */

static const hw_dialect spaced = {.separator = HW_SEPARATOR_BLANKS, .quote = '"', .comments = true};

/* Sets the id, and returns what follows it. */
static hw_span split_line(hw_span line, hw_span *id) {
    line = hw_span_trim(line);
    const char *space = memchr(line.text, ' ', line.length);
    *id = space ? hw_span_between(line.text, space) : line;
    return hw_span_trim(hw_span_after(line, id->length));
}

typedef struct name_survey {
    size_t rows, wordy; /* with a name; and with one that neither opens nor ends with a number */
    uint64_t lengths;   /* a bit for each number of words that a name has */
    hw_span header;     /* the name over the names */
} name_survey;

/* False if some line is not a number and a name. */
static bool survey_lines(hw_span text, name_survey *survey) {
    for (size_t seen = 0; seen < HW_PREVIEW_ROWS && text.length > 0;) {
        hw_span id, line = hw_span_take_line(&text);
        if (hw_span_trim(line).length == 0 || hw_is_comment(&spaced, line))
            continue;
        hw_span name = split_line(line, &id);
        if (seen++ == 0 && hw_is_column_name(id) && !hw_span_contains(name, " ")) {
            survey->header = name;
            continue;
        }
        if (!hw_is_number(id) || hw_span_contains(id, ",") || hw_span_contains(line, "\t") ||
            (name.length > 0 && strchr(",;|", *name.text)))
            return false;
        if (name.length == 0)
            continue;
        hw_field first;
        hw_row words = {&first, 1, 0, 0};
        hw_span rest = name;
        bool closed = hw_take_row(&spaced, &rest, &words);
        const char *space = memrchr(name.text, ' ', name.length);
        hw_span last = hw_span_between(space ? space + 1 : name.text, name.text + name.length);
        survey->rows++;
        survey->wordy += !hw_is_number(hw_row_at(&words, 0)) && !hw_is_number(last);
        survey->lengths |= UINT64_C(1) << (closed ? words.width % 64 : 0);
    }
    return true;
}

static hw_status take_lines(hw_dump *dump, hw_span attribute, bool has_header) {
    for (;;) {
        hw_span line, record[3] = {[1] = attribute};
        HW_TRY(hw_lines_next(dump->lines, &line));
        if (!line.text)
            return HW_OK;
        record[2] = split_line(line, &record[0]);
        if (hw_is_comment(&spaced, line)) {
            hw_log_left_out(dump, "comment lines", 1);
        } else if (record[0].length > 0 && has_header) {
            has_header = false;
        } else if (record[0].length > 0) {
            dump->rows++;
            HW_TRY(hw_emit(dump, record[2].length ? HW_RECORD_ATTRIBUTE : HW_RECORD_NODE, record));
        }
    }
}

/* Reads the dump's text if it has this layout, and sets `*was_read`. A table whose rows all have
 * the same number of words is left to the table reader. */
static hw_status read_node_names(hw_dump *dump, bool *was_read) {
    const hw_source *options = dump->options;
    /* The one choice of columns that names allow is what to call them, as in 1,2:title. */
    const char *columns = options->columns;
    bool renamed = columns && strncmp(columns, "1,2:", 4) == 0 && !strchr(columns + 4, ',');
    hw_span start;
    name_survey survey = {.header = {"", 0}};
    HW_TRY(hw_lines_peek(dump->lines, &start));
    *was_read = (renamed || !columns) && !options->separator && !options->first_id &&
                !(dump->origin && strchr(dump->origin->folders, '=')) &&
                options->header == HW_HEADER_AUTO && survey_lines(start, &survey) &&
                __builtin_popcountll(survey.lengths) > 1 && 3 * survey.wordy >= 2 * survey.rows;
    if (!*was_read)
        return HW_OK;
    hw_excerpt attribute = hw_excerpt_of(survey.header.length ? survey.header : hw_span_of("2"));
    hw_span name = hw_span_of(renamed ? columns + 4 : attribute.text);
    /* With only two lengths, it could as well be a table in which some values are missing. */
    (__builtin_popcountll(survey.lengths) > 2 ? hw_log_note : hw_log_warning)(
        dump,
        "its rows differ in their number of words, so all that follows an id was read as one "
        "value, attr:%s; --separator space reads a column for each word",
        hw_excerpt_of(name).text);
    return take_lines(dump, name, survey.header.length > 0);
}

static hw_status read_attributes(hw_dump *dump) {
    static const hw_table_spec spec = {.columns = {{"id", HW_WANTED_DESCRIBED_NODE, 0, true}},
                                       .count = 1,
                                       .wants_all_columns = true};
    bool has_names;
    HW_TRY(read_node_names(dump, &has_names));
    if (has_names)
        return HW_OK;
    attribute_reader self = {0};
    hw_status status = hw_table_open(dump, &spec, &self.table);
    if (status == HW_OK)
        status = name_columns(&self);
    bool found = true;
    while (status == HW_OK && (status = hw_table_next(self.table, &found)) == HW_OK && found)
        status = take_row(&self);
    if (status == HW_OK)
        warn_of_marks(&self);
    hw_free(dump->context, self.marks);
    return hw_table_close(self.table, status);
}

const hw_dump_format hw_attributes_format = {.name = "attributes", .read = read_attributes};
