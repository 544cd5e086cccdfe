/* Reads communities that have names. A row is a name, a mark that ends it, and the members. The
 * name becomes the id of an auxiliary node, so rows with one name are one community. */

#include "read/detect/column_names.h"
#include "read/detect/preview.h"
#include "read/formats/formats.h"
#include "read/stream/fields.h"

#include <inttypes.h>

/* What may end a name, the likeliest first. One of two characters may lack its blank at the end of
 * a row. */
static const char *const marks[] = {"; ", ": ", "\t", " ", ",", ";", "|", ":"};

enum { MAX_HEADING_ROWS = 3 };

typedef struct named_row {
    hw_span name, members;
    bool has_mark;
} named_row;

static named_row split_row(hw_span line, const char *mark) {
    line = hw_span_trim(line);
    const char *end = line.text + line.length;
    const char *close =
        line.length > 1 && *line.text == '"' ? memchr(line.text + 1, '"', line.length - 1) : NULL;
    const char *from = close ? close : line.text;
    const char *found = memmem(from, (size_t)(end - from), mark, strlen(mark));
    if (!found && line.length > 0 && end[-1] == *mark)
        found = end - 1;
    named_row row = {hw_span_trim(hw_span_between(line.text, found ? found : end)),
                     hw_span_between(found ? found + 1 : end, end), found != NULL};
    if (close && close + 1 == row.name.text + row.name.length)
        row.name = hw_span_between(line.text + 1, close);
    return row;
}

/* What may lie around integers: a list may have been saved in quotes or in brackets. */
#define PUNCTUATION " \t,;|\"'[]{}()"

static bool holds_only_integers(hw_span text) {
    for (size_t i = 0; i < text.length; i++)
        if (!hw_ascii_is_digit(text.text[i]) && !hw_ascii_is_among(text.text[i], PUNCTUATION))
            return false;
    return true;
}

static bool holds_any(hw_span text, const char *characters) {
    return hw_span_find(text, characters) < text.length;
}

/* Takes the next member off `*rest`; empty after the last. */
static hw_span take_member(hw_span *rest, const char *delimiters) {
    hw_span member = {rest->text, 0};
    while (member.length == 0 && rest->length > 0) {
        size_t length = 0;
        while (length < rest->length && (hw_ascii_is_digit(rest->text[length]) ||
                                         !hw_ascii_is_among(rest->text[length], delimiters)))
            length++;
        member = hw_span_trim((hw_span){rest->text, length});
        *rest = hw_span_after(*rest, hw_min(length + 1, rest->length));
    }
    if (member.length > 1 && *member.text == '"' && member.text[member.length - 1] == '"')
        return (hw_span){member.text + 1, member.length - 2};
    return member;
}

static const char *delimiters_of(hw_span members, const char *mark) {
    if (holds_only_integers(members))
        return PUNCTUATION;
    if (mark[1] == '\0')
        return *mark == ' ' ? " \t" : mark;
    return holds_any(members, "\t,;") ? "\t,;" : " ";
}

static bool is_passed_over(hw_span line, bool comments) {
    hw_dialect dialect = {.comments = comments};
    return hw_span_trim(line).length == 0 || hw_is_comment(&dialect, line);
}

/* Whether the name is like circle0 or "Category:Rivers". */
static bool is_usual_name(hw_span name) {
    static const char words[] = "circle community comm cmty cluster group category class module";
    const char *colon = memchr(name.text, ':', name.length);
    hw_span word = colon ? hw_span_between(name.text, colon) : name;
    return hw_in_word_list(words, hw_span_of(hw_name_stem(word).text)) &&
           (colon || hw_ascii_is_digit(name.text[name.length - 1]));
}

/* What the first rows look like when one mark is taken to end their names. */
typedef struct row_survey {
    size_t heading; /* rows of column names at the top */
    size_t rows;    /* below those, that have members */
    size_t named;   /* whose name is unlike their members */
    size_t repeats; /* whose name is that of the row above */
    size_t misfits; /* whose name runs on into the members */
} row_survey;

static bool is_named(named_row row, const char *mark) {
    hw_span rest = row.members;
    hw_span member = take_member(&rest, delimiters_of(row.members, mark));
    if (holds_only_integers(row.members))
        return hw_has_letter(row.name) && !hw_is_number(row.name) && !hw_is_missing(row.name);
    bool marked_off =
        mark[1] != '\0' && !holds_any(row.members, (char[]){*mark, '\0'}) && rest.length > 0;
    return marked_off || (is_usual_name(row.name) && !is_usual_name(member));
}

static row_survey survey_rows(hw_span text, const char *mark) {
    row_survey survey = {0};
    hw_span above = hw_span_of("");
    for (size_t seen = 0; seen < HW_PREVIEW_ROWS && text.length > 0;) {
        hw_span line = hw_span_take_line(&text);
        if (is_passed_over(line, true))
            continue;
        named_row row = split_row(line, mark);
        bool wordy = !hw_has_digit(line);
        if (seen++ == survey.heading && survey.heading < MAX_HEADING_ROWS && wordy &&
            row.has_mark && hw_is_column_name(row.name) && hw_has_digit(text)) {
            survey.heading++;
            continue;
        }
        survey.misfits += *line.text != '"' && holds_any(row.name, *mark == ' ' ? "\t,|" : "\t");
        if (row.name.length == 0 || hw_span_trim(row.members).length == 0)
            continue;
        survey.rows++;
        survey.named += is_named(row, mark);
        survey.repeats += hw_span_equal(row.name, above);
        above = row.name;
    }
    return survey;
}

/* The mark under which most rows are named, or NULL. With `must_find`, any that splits rows. */
static const char *find_mark(hw_span start, bool must_find) {
    const char *best = NULL;
    size_t best_score = 0;
    for (size_t i = 0; i < HW_COUNT(marks); i++) {
        row_survey survey = survey_rows(start, marks[i]);
        if (survey.misfits > 0 || survey.rows == 0 ||
            (!must_find && 2 * survey.named <= survey.rows))
            continue;
        /* A name such as "Group 1" must not be cut at its blank. */
        size_t score = 2 * (survey.named + survey.rows) - survey.repeats;
        if (score > best_score) {
            best = marks[i];
            best_score = score;
        }
    }
    return best || !must_find ? best : "\t";
}

static hw_status take_row(hw_dump *dump, named_row row, const char *mark, hw_span prefix) {
    char id[HW_MAX_ID + 1];
    hw_span pair[2] = {row.name, row.name};
    if (prefix.length > 0 && prefix.length + row.name.length < sizeof id) {
        memcpy(id, prefix.text, prefix.length);
        id[prefix.length] = '/';
        memcpy(id + prefix.length + 1, row.name.text, row.name.length);
        pair[1] = (hw_span){id, prefix.length + 1 + row.name.length};
    }
    dump->rows++;
    const char *delimiters = delimiters_of(row.members, mark);
    pair[0] = take_member(&row.members, delimiters);
    hw_log_left_out(dump, "communities without members", pair[0].length == 0);
    for (; pair[0].length > 0; pair[0] = take_member(&row.members, delimiters))
        HW_TRY(hw_emit(dump, HW_RECORD_LINK, pair));
    return HW_OK;
}

static hw_status read_rows(hw_dump *dump, hw_span prefix) {
    const hw_source *options = dump->options;
    if (options->columns)
        return hw_fail(dump->context, HW_ERROR_USAGE, "%s: a list has no --columns to choose from",
                       dump->lines->name);
    hw_span start;
    HW_TRY(hw_lines_peek(dump->lines, &start));
    const char *mark = find_mark(start, false);
    mark = mark ? mark : find_mark(start, true);
    size_t heading = survey_rows(start, mark).heading;
    if (options->header != HW_HEADER_AUTO || prefix.length > 0)
        heading = options->header == HW_HEADER_YES;
    hw_log_guess(dump, "names", "first on each line, up to '%s'",
                 hw_excerpt_of(hw_span_of(mark)).text);
    uint64_t row_like = 0, first_row_like = 0; /* comments that have a name and members */
    for (;;) {
        hw_span line;
        HW_TRY(hw_lines_next(dump->lines, &line));
        if (!line.text)
            break;
        if (hw_span_trim(line).length == 0)
            continue;
        named_row row = split_row(line, mark);
        /* A name such as #cats is followed by members, and a comment by words. */
        bool has_integers = row.members.length > 0 && holds_only_integers(row.members);
        bool is_one_word = row.name.length > 1 && !hw_ascii_is_blank(row.name.text[1]);
        if (is_passed_over(line, !options->no_comments) && !(has_integers && is_one_word)) {
            hw_log_left_out(dump, "comment lines", 1);
            if (is_one_word && hw_has_letter(row.name) && row.members.length > 0 && row_like++ == 0)
                first_row_like = dump->lines->number;
        } else if (heading > 0) {
            heading--;
            hw_log_guess(dump, "header", "'%s'", hw_excerpt_of(line).text);
        } else {
            HW_TRY(take_row(dump, row, mark, prefix));
        }
    }
    if (row_like > 0)
        hw_log_warning(dump,
                       "lines that look like communities were left out as comments: %" PRIu64
                       ", from line %" PRIu64 "; --no-comments reads them",
                       row_like, first_row_like);
    return HW_OK;
}

/* The rows of a .circles file are named whatever the names look like. Each ego numbers its circles
 * afresh, so their ids get the file's name in front: 107/circle0 for 107.circles. */
static hw_status read_circles(hw_dump *dump) {
    hw_log_note(dump, "each circle is an auxiliary node, with an id such as 107/circle0");
    return read_rows(dump, (hw_span){dump->file, strcspn(dump->file, ".")});
}

static bool recognise(hw_span start) {
    return find_mark(start, false) != NULL;
}

static hw_status read_named(hw_dump *dump) {
    hw_log_note(dump, "each name is an auxiliary node; --format communities=communities reads the "
                      "names as members");
    return read_rows(dump, hw_span_of(""));
}

const hw_dump_format hw_named_communities_format = {
    .name = "named-communities", .recognise = recognise, .read = read_named};

static bool lists_circles(const char *file) {
    return hw_ascii_matches("*.circles", file) || hw_ascii_matches("*.circles.?z*", file);
}

const hw_dump_format hw_circles_format = {
    .name = "circles", .read = read_circles, .recognise_name = lists_circles};
