/* Recognises and reads lines of an id and a name. */
#include "read/formats/node_names.h"

#include "read/detect/column_names.h"
#include "read/detect/preview.h"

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

hw_status hw_read_node_names(hw_dump *dump, bool *was_read) {
    const hw_source *source = dump->source;
    /* The one choice of columns that names allow is what to call them, as in 1,2:title. */
    const char *columns = source->columns;
    bool renamed = columns && strncmp(columns, "1,2:", 4) == 0 && !strchr(columns + 4, ',');
    hw_span start;
    name_survey survey = {.header = {"", 0}};
    HW_TRY(hw_lines_peek(dump->lines, &start));
    *was_read = (renamed || !columns) && !source->separator && source->header == HW_HEADER_AUTO &&
                survey_lines(start, &survey) && __builtin_popcountll(survey.lengths) > 1 &&
                3 * survey.wordy >= 2 * survey.rows;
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
