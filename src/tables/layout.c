/* Combines the guesses of src/input with the user's options, and logs or refuses doubtful ones. */
#include "tables/layout.h"

#include "base/bytes.h"

#include <inttypes.h>
#include <stdio.h>

typedef struct named_char {
    const char *name;
    char character;
} named_char;

static const named_char separators[] = {
    {"tab", '\t'}, {"space", HW_SEPARATOR_BLANKS},  {"comma", ','}, {"semicolon", ';'},
    {"bar", '|'},  {"none", HW_SEPARATOR_NONE},     {"\\t", '\t'},  {"\t", '\t'},
    {"pipe", '|'}, {"spaces", HW_SEPARATOR_BLANKS}, {NULL, 0}};
static const named_char quotes[] = {{"double", '"'}, {"single", '\''}, {"none", 0}, {NULL, 0}};

static const named_char *find_named(const named_char *choices, const char *name) {
    while (choices->name && strcmp(choices->name, name) != 0)
        choices++;
    return choices;
}

static bool can_separate(char c) {
    return c >= ' ' && c <= '~' && !hw_is_digit(c) && c != '"';
}

/* 0 for a name that means nothing. */
static char separator_named(const char *name) {
    if (can_separate(name[0]) && name[1] == '\0')
        return name[0];
    return find_named(separators, name)->character;
}

hw_excerpt hw_separator_name(char separator) {
    const named_char *found = separators;
    while (found->name && found->character != separator)
        found++;
    return hw_excerpt_of(found->name ? hw_span_of(found->name) : (hw_span){&separator, 1});
}

hw_status hw_check_dialect(hw_context *context, const hw_source *source) {
    if (source->separator && !separator_named(source->separator))
        return hw_fail(context, HW_ERROR_USAGE,
                       "unknown separator '%s'; use tab, space, comma, semicolon, bar, none or one "
                       "character",
                       source->separator);
    if (source->quote && !find_named(quotes, source->quote)->name)
        return hw_fail(context, HW_ERROR_USAGE, "unknown quote '%s'; use double, single or none",
                       source->quote);
    return HW_OK;
}

/* SNAP states "Edges: N", where N counts rows. */
static void parse_comment(hw_table_layout *layout, hw_span comment) {
    const char *label = memmem(comment.text, comment.length, "Edges:", 6);
    if (label) {
        hw_span rest = hw_span_trim(hw_span_between(label + 6, comment.text + comment.length));
        size_t digits = 0;
        while (digits < rest.length && hw_is_digit(rest.text[digits]))
            digits++;
        if (!hw_parse_plain_integer(rest.text, digits, &layout->stated_rows))
            layout->stated_rows = 0;
    }
    size_t length = comment.length <= sizeof layout->last_comment ? comment.length - 1 : 0;
    memcpy(layout->last_comment, comment.text + 1, length);
    layout->last_comment[length] = '\0';
}

/* Takes comments, blank lines and Excel's "sep=" line, and shows the whole lines that follow. */
static hw_status take_leading_comments(hw_dump *dump, hw_table_layout *layout, hw_span *text) {
    uint64_t comments = 0;
    for (;;) {
        HW_TRY(hw_lines_peek(dump->lines, text));
        hw_span rest = *text;
        hw_span line = hw_span_take_line(&rest);
        bool states_separator = line.length == 5 && hw_span_starts(line, "sep=") &&
                                (can_separate(line.text[4]) || line.text[4] == '\t');
        /* A spreadsheet that re-saves a comment may put it in quotes. */
        bool quoted = layout->dialect.comments &&
                      (hw_span_starts(line, "\"# ") || hw_span_starts(line, "\"% "));
        bool comment = quoted || hw_is_comment(&layout->dialect, line);
        if (text->length == 0 || !(comment || states_separator || hw_span_trim(line).length == 0))
            break;
        if (states_separator && !layout->dialect.separator)
            layout->dialect.separator = line.text[4];
        if (comment)
            parse_comment(layout, hw_span_trim(line));
        comments += comment;
        HW_TRY(hw_lines_next(dump->lines, &line));
    }
    if (comments > 0)
        hw_log_guess(dump, "comments", "%" PRIu64 " at the top", comments);
    const char *last = memrchr(text->text, '\n', text->length);
    if (last)
        *text = hw_span_between(text->text, last + 1);
    return HW_OK;
}

static hw_status detect_dialect(hw_dump *dump, bool allow_one_column, hw_table_layout *layout,
                                hw_span text) {
    const hw_source *source = dump->source;
    hw_dialect *dialect = &layout->dialect;
    if (source->quote)
        dialect->quote = find_named(quotes, source->quote)->character;
    else if ((dialect->quote = hw_guess_quote(text)) != '"')
        hw_log_guess(dump, "quote", "single");
    if (!dialect->separator) {
        char tied = hw_guess_separator(&layout->preview, dialect, text, allow_one_column);
        if (tied)
            return hw_refuse(dump, layout->lines_above + 1,
                             "the separator could be %s or %s; name it with --separator",
                             hw_separator_name(dialect->separator).text,
                             hw_separator_name(tied).text);
    }
    hw_preview_take(&layout->preview, dialect, text);
    if (!source->separator && (!allow_one_column || layout->preview.width > 1))
        hw_log_guess(dump, "separator", "%s", hw_separator_name(dialect->separator).text);
    return HW_OK;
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
    return HW_OK;
}

hw_status hw_detect_layout(hw_dump *dump, size_t min_fields, hw_header header,
                           hw_table_layout *layout) {
    const hw_source *source = dump->source;
    layout->dialect.comments = !source->no_comments;
    if (source->separator)
        layout->dialect.separator = separator_named(source->separator);
    hw_span text;
    HW_TRY(take_leading_comments(dump, layout, &text));
    layout->lines_above = dump->lines->number;
    HW_TRY(detect_dialect(dump, min_fields == 1, layout, text));
    if (layout->preview.count == 0)
        return HW_OK;
    layout->heading = hw_guess_heading(&layout->preview, min_fields, header);
    layout->first_row = layout->heading.titles + layout->heading.has_header;
    if (header == HW_HEADER_AUTO)
        hw_log_guess(dump, "header", "none");
    return log_heading(dump, layout);
}

hw_status hw_skip_heading(hw_dump *dump, const hw_table_layout *layout) {
    if (layout->first_row == 0)
        return HW_OK;
    uint64_t last = layout->first_row < layout->preview.count
                        ? hw_line_of_row(layout, layout->first_row) - 1
                        : hw_line_of_row(layout, layout->first_row - 1);
    hw_span line = hw_span_of("");
    while (line.text && dump->lines->number < last)
        HW_TRY(hw_lines_next(dump->lines, &line));
    return HW_OK;
}

bool hw_check_integer_id(hw_dump *dump, hw_span id) {
    size_t at = id.length > 1 && *id.text == '-';
    while (at < id.length && hw_is_digit(id.text[at]))
        at++;
    if (at == id.length)
        return true;
    hw_log_warning(dump, "line %" PRIu64 " has the id '%s' among numbers; it was kept as a node%s",
                   dump->lines->number, hw_excerpt_of(id).text,
                   hw_is_number(id) ? ", but ids are text, so 7.0 is not 7" : "");
    return false;
}
