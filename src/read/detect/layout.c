/* Combines the guesses that are made from a preview with the user's options, and logs or refuses
 * doubtful ones. */
#include "read/detect/layout.h"

#include "read/stream/words.h"

#include <inttypes.h>
#include <stdio.h>

hw_status hw_check_dialect(hw_context *context, const hw_source *options) {
    if (options->quote && !hw_in_word_list("double single none", hw_span_of(options->quote)))
        return hw_fail(context, HW_ERROR_USAGE, "unknown quote '%s'; use double, single or none",
                       options->quote);
    if (options->decimal && !hw_in_word_list("point comma", hw_span_of(options->decimal)))
        return hw_fail(context, HW_ERROR_USAGE, "--decimal takes point or comma, not '%s'",
                       options->decimal);
    uint64_t first_id;
    if (options->first_id && !hw_span_integer(hw_span_of(options->first_id), &first_id))
        return hw_fail(context, HW_ERROR_USAGE,
                       "--first-id takes the id of the first row, a whole number, not '%s'",
                       options->first_id);
    HW_TRY(hw_check_separator(context, options->split));
    return hw_check_separator(context, options->separator);
}

/* SNAP states "Edges: N", where N counts rows. */
static void parse_comment(hw_table_layout *layout, hw_span comment, uint64_t line) {
    const char *label = memmem(comment.text, comment.length, "Edges:", 6);
    if (label) {
        hw_span rest = hw_span_trim(hw_span_between(label + 6, comment.text + comment.length));
        if (!hw_parse_plain_integer(rest.text, hw_leading_digits(rest), &layout->stated_rows))
            layout->stated_rows = 0;
    }
    size_t length = comment.length <= sizeof layout->last_comment ? comment.length - 1 : 0;
    memcpy(layout->last_comment, comment.text + 1, length);
    layout->last_comment[length] = '\0';
    layout->last_comment_line = line;
}

/* Where every line is marked, the marked lines are all there is to guess by. */
static bool is_all_marked(const hw_dialect *dialect, hw_span text) {
    bool all_marked = true;
    while (all_marked && text.length > 0) {
        hw_span line = hw_span_trim(hw_span_take_line(&text));
        all_marked = line.length == 0 || hw_is_comment(dialect, line);
    }
    return all_marked;
}

/* Sets the layout's shape from the rows of `text`, and the dialect's separator if it has none.
 * Returns as hw_guess_separator. */
static char learn_shape(hw_table_layout *layout, hw_dialect *dialect, size_t min_fields,
                        hw_span text) {
    hw_preview *preview = &layout->preview;
    bool comments = dialect->comments;
    char tied = 0;
    dialect->comments &= !is_all_marked(dialect, text);
    if (!dialect->separator)
        tied = hw_guess_separator(preview, dialect, text, min_fields == 1);
    hw_preview_take(preview, dialect, text);
    dialect->comments = comments;
    hw_row_shape *shape = &layout->shape;
    *shape = (hw_row_shape){.hash_ids = shape->hash_ids, .percent_ids = shape->percent_ids};
    /* The first few rows may be a title and a header. */
    for (size_t row = hw_min(preview->count / 2, 4); row < preview->count; row++)
        hw_shape_add_row(shape, dialect, &preview->rows[row].row, preview->rows[row].text);
    if (min_fields == HW_ROWS_ARE_LISTS) {
        shape->min_width = 1;
        shape->max_width = SIZE_MAX;
    }
    hw_shape_find_marked_ids(shape, dialect, text);
    return tied;
}

/* Returns whether a line of this kind is left out, and counts it if it is doubtful. */
static bool leaves_out(hw_table_layout *layout, hw_line_kind kind, hw_span line, uint64_t number) {
    if (kind == HW_LINE_DOUBTFUL && layout->comments.doubtful++ == 0) {
        layout->comments.first_doubtful_line = number;
        layout->comments.first_doubtful = hw_excerpt_of(line);
    }
    return kind != HW_LINE_ROW;
}

bool hw_skips_comment(hw_dump *dump, hw_table_layout *layout, hw_span line) {
    if (!hw_is_comment(&layout->dialect, line))
        return false;
    hw_line_kind kind = hw_judge_line(&layout->shape, &layout->dialect, line, false);
    if (kind == HW_LINE_ROW)
        hw_log_guess(dump, "marked rows", "ids may open with # or %%");
    else
        hw_log_left_out(dump, "comment lines among the rows", 1);
    layout->comments.among_rows += kind != HW_LINE_ROW;
    return leaves_out(layout, kind, line, dump->lines->number);
}

void hw_warn_of_comments(hw_dump *dump, const hw_table_layout *layout) {
    const hw_comment_counts *counts = &layout->comments;
    bool one = counts->doubtful == 1;
    if (dump->comments)
        *dump->comments = *counts;
    if (counts->doubtful > 0)
        hw_log_warning(
            dump,
            "%" PRIu64 " %s left out as %s, first line %" PRIu64 " ('%s'); --no-comments "
            "reads such lines, after --skip-lines for any comments at the top%s",
            counts->doubtful, one ? "line was" : "lines were",
            one ? "a comment but looks like a row" : "comments but look like rows",
            counts->first_doubtful_line, counts->first_doubtful.text,
            counts->first_doubtful_line == layout->last_comment_line && !layout->heading.has_header
                ? ", and --header yes takes this one for a header"
                : "");
}

/* Takes comments, blank lines and Excel's "sep=" line, and shows the whole lines that follow. */
static hw_status take_leading_comments(hw_dump *dump, size_t min_fields, hw_table_layout *layout,
                                       hw_span *text) {
    hw_dialect trial = {0}; /* set with the shape, once a line needs them */
    uint64_t comments = 0;
    for (;;) {
        HW_TRY(hw_lines_peek(dump->lines, text));
        hw_span rest = *text;
        hw_span line = hw_span_take_line(&rest);
        bool states_separator = line.length == 5 && hw_span_starts(line, "sep=") &&
                                hw_separator_named((char[]){line.text[4], '\0'}).separator;
        /* A spreadsheet that re-saves a comment may put it in quotes. */
        bool quoted = layout->dialect.comments &&
                      (hw_span_starts(line, "\"# ") || hw_span_starts(line, "\"% "));
        bool comment = hw_is_comment(&layout->dialect, line);
        if (comment && !hw_is_plain_comment(line)) {
            if (!trial.separator) {
                trial = layout->dialect;
                trial.quote = '"';
                learn_shape(layout, &trial, min_fields, hw_whole_lines(*text));
            }
            comment = leaves_out(layout, hw_judge_line(&layout->shape, &trial, line, true), line,
                                 dump->lines->number + 1);
        }
        comment |= quoted;
        bool blank = hw_span_trim(line).length == 0 && !dump->options->first_id;
        if (text->length == 0 || !(comment || states_separator || blank))
            break;
        if (states_separator && !layout->dialect.separator)
            layout->dialect.separator = line.text[4];
        if (comment)
            parse_comment(layout, hw_span_trim(line), dump->lines->number + 1);
        comments += comment;
        HW_TRY(hw_lines_next(dump->lines, &line));
    }
    if (comments > 0)
        hw_log_guess(dump, "comments", "%" PRIu64 " at the top", comments);
    *text = hw_whole_lines(*text);
    return HW_OK;
}

static hw_status detect_dialect(hw_dump *dump, size_t min_fields, hw_table_layout *layout,
                                hw_span text) {
    bool allow_one_column = min_fields == 1;
    const hw_source *options = dump->options;
    hw_dialect *dialect = &layout->dialect;
    hw_guess_enclosures(dialect, text);
    dialect->brackets &= min_fields != HW_ROWS_ARE_LISTS;
    if (options->quote)
        dialect->quote = (char)(*options->quote == 'd' ? '"' : *options->quote == 's' ? '\'' : 0);
    else if (dialect->quote != '"')
        hw_log_guess(dump, "quote", "single");
    char tied = learn_shape(layout, dialect, min_fields, text);
    if (tied)
        return hw_refuse(dump, layout->lines_above + 1,
                         "the separator could be %s or %s; name it with --separator",
                         hw_separator_name(dialect).text,
                         hw_separator_name(&(hw_dialect){.separator = tied}).text);
    layout->preview.shape = &layout->shape;
    hw_preview_take(&layout->preview, dialect, text);
    if (!options->separator && (!allow_one_column || layout->preview.width > 1))
        hw_log_guess(dump, "separator", "%s", hw_separator_name(dialect).text);
    return HW_OK;
}

/* Whether the comment above the rows has a name for each column. Any sentence has words, so between
 * blanks those must be usual names, unless the user says that there is a header and the first word
 * touches the mark. */
static bool comment_names_columns(const hw_table_layout *layout, size_t min_fields,
                                  hw_header header) {
    hw_field fields[3];
    hw_row names = {fields, HW_COUNT(fields), 0, 0};
    hw_span text = hw_span_of(layout->last_comment);
    bool padded = hw_is_padded(&layout->dialect, text) && !layout->shape.padded;
    if (!hw_take_row(&layout->dialect, &text, &names) || names.filled == 0 ||
        (names.width != layout->preview.width && min_fields != HW_ROWS_ARE_LISTS) ||
        hw_is_number(hw_row_at(&names, 1)))
        return false;
    if (hw_is_column_name(hw_row_at(&names, 0)) ||
        (hw_is_column_name(hw_row_at(&names, 1)) && hw_is_column_name(hw_row_at(&names, 2))))
        return true;
    bool separated = layout->dialect.separator != HW_SEPARATOR_BLANKS && names.width > 1 && !padded;
    if (header == HW_HEADER_YES)
        return separated || *layout->last_comment != ' ';
    return separated && header == HW_HEADER_AUTO && layout->comments.doubtful == 0;
}

static void guess_heading(hw_table_layout *layout, size_t min_fields, hw_header header) {
    hw_heading *heading = &layout->heading;
    if (layout->has_folder_columns)
        min_fields = hw_min(min_fields, layout->preview.width);
    bool named = comment_names_columns(layout, min_fields, header);
    *heading = hw_guess_heading(&layout->preview, min_fields,
                                named && header == HW_HEADER_YES ? HW_HEADER_AUTO : header);
    layout->comment_is_header = named && !heading->has_header;
    if (named && (header == HW_HEADER_YES || heading->doubt == HW_DOUBT_MAY_BE_HEADER))
        heading->doubt = HW_DOUBT_NONE;
    if (layout->comment_is_header && header == HW_HEADER_YES &&
        layout->comments.first_doubtful_line == layout->last_comment_line)
        layout->comments.doubtful = 0;
    layout->first_row = heading->titles + heading->has_header;
}

static hw_status log_heading(hw_dump *dump, const hw_table_layout *layout) {
    const hw_heading *heading = &layout->heading;
    const hw_preview_row *rows = layout->preview.rows;
    uint64_t line = hw_line_of_row(layout, heading->titles);
    hw_excerpt shown = hw_excerpt_of(rows[heading->titles].text);
    if (heading->doubt == HW_DOUBT_MAY_BE_DATA)
        return hw_refuse(dump, line,
                         "'%s' could be a header or data; say which with --header yes or --header "
                         "no, after --skip-lines for any title",
                         shown.text);
    if (heading->doubt == HW_DOUBT_MAY_BE_HEADER)
        hw_log_warning(
            dump, "line %" PRIu64 " ('%s') was read as data; if it is a header, add --header yes",
            line, shown.text);
    if (heading->titles > 0)
        hw_log_guess(dump, "title", "'%s'%s", hw_excerpt_of(rows[0].text).text,
                     heading->titles > 1 ? " and the rows under it" : "");
    hw_log_left_out(dump, "title rows", heading->titles);
    if (heading->has_header)
        hw_log_guess(dump, "header", "line %" PRIu64 " ('%s')", line, shown.text);
    else if (layout->comment_is_header)
        hw_log_guess(dump, "header", "the comment on line %" PRIu64, layout->last_comment_line);
    return HW_OK;
}

hw_status hw_detect_layout(hw_dump *dump, size_t min_fields, hw_header header,
                           hw_table_layout *layout) {
    const hw_source *options = dump->options;
    layout->dialect = hw_separator_named(options->separator);
    layout->dialect.comments = !options->no_comments;
    hw_span text;
    HW_TRY(take_leading_comments(dump, min_fields, layout, &text));
    layout->lines_above = dump->lines->number;
    HW_TRY(detect_dialect(dump, min_fields, layout, text));
    if (layout->preview.count == 0)
        return HW_OK;
    guess_heading(layout, min_fields, header);
    if (header == HW_HEADER_AUTO)
        hw_log_guess(dump, "header", "none");
    return log_heading(dump, layout);
}

hw_status hw_skip_heading(hw_dump *dump, hw_table_layout *layout) {
    if (layout->first_row == 0)
        return HW_OK;
    /* Where rows are known by their positions, an empty one counts. */
    uint64_t last = layout->first_row < layout->preview.count && !dump->options->first_id
                        ? hw_line_of_row(layout, layout->first_row) - 1
                        : hw_line_of_row(layout, layout->first_row - 1);
    hw_span line = hw_span_of("");
    uint64_t heading_end = hw_line_of_row(layout, layout->first_row - 1);
    while (line.text && dump->lines->number < last) {
        HW_TRY(hw_lines_next(dump->lines, &line));
        if (line.text && dump->lines->number > heading_end)
            hw_skips_comment(dump, layout, line);
    }
    return HW_OK;
}

/* ISBNs and Amazon's ASINs share columns: 0000013714, 080442957X, B00004TKQE. */
static bool is_product_code(hw_span id) {
    for (size_t i = 0; i < id.length; i++)
        if (!hw_ascii_is_digit(id.text[i]) && (id.text[i] < 'A' || id.text[i] > 'Z'))
            return false;
    return id.length == 10 && hw_has_digit(id);
}

bool hw_check_integer_id(hw_dump *dump, hw_span id) {
    size_t sign = id.length > 1 && *id.text == '-';
    if (sign + hw_leading_digits(hw_span_after(id, sign)) == id.length)
        return true;
    if (is_product_code(id))
        return false;
    hw_log_warning(dump, "line %" PRIu64 " has the id '%s' among numbers; it was kept as a node%s",
                   dump->lines->number, hw_excerpt_of(id).text,
                   hw_is_number(id) ? ", but ids are text, so 7.0 is not 7" : "");
    return false;
}
