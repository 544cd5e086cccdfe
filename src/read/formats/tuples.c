/* Edges as Python, Spark and others print them: (0, 1), ('a', 'b', {'weight': 2}), [0, 1] or
 * Edge(0,1,2). They stand one to a line, or in one list such as [(0, 1), (1, 2)], whose lines may
 * be of any length.
 */
#include "read/dump/dump.h"
#include "read/formats/formats.h"
#include "read/formats/pairs.h"
#include "read/stream/words.h"

typedef struct tuple {
    hw_span items[16]; /* the first ones, as written */
    size_t count;
    bool square; /* it is in square brackets */
} tuple;

/* The length of a name such as EdgeView or np.int64 in front of a bracket; else 0. */
static size_t call_name_length(hw_span text) {
    size_t length = 0;
    while (length < text.length &&
           (hw_ascii_is_letter(text.text[length]) ||
            (length > 0 && hw_ascii_is_among(text.text[length], "0123456789._"))))
        length++;
    return length < text.length && text.text[length] == '(' ? length : 0;
}

/* The length of what opens a list of tuples, such as the "[" of "[(0, 1)" or "EdgeView(["; else 0.
 */
static size_t list_opening_length(hw_span text) {
    size_t length = call_name_length(text);
    length += length > 0;
    if (length == text.length || !hw_ascii_is_among(text.text[length], "[{"))
        return 0;
    hw_span rest = hw_span_skip(hw_span_after(text, ++length), " \t\r\n");
    return rest.length > 0 && hw_ascii_is_among(*rest.text, "([") ? length : 0;
}

/* Takes what may lie between tuples: spaces, commas, comments and a list's brackets. A comment that
 * is cut off stays. Sets `*in_list` once a list opens. */
static void skip_between(hw_span *text, bool *in_list) {
    while (text->length > 0) {
        size_t opening = *text->text == '(' ? 0 : list_opening_length(*text);
        *in_list |= opening > 0;
        if (hw_ascii_is_among(*text->text, "#%") && memchr(text->text, '\n', text->length))
            hw_span_take_line(text);
        else if (opening > 0 ||
                 hw_ascii_is_among(*text->text, *in_list ? " \t\r\n,;]})" : " \t\r\n,;"))
            *text = hw_span_after(*text, hw_max(opening, 1));
        else
            return;
    }
}

/* The position of the quote that closes the one at `at`, or the text's length. */
static size_t closing_quote(hw_span text, size_t at) {
    char quote = text.text[at];
    for (at++; at < text.length && text.text[at] != quote; at++)
        at += text.text[at] == '\\';
    return hw_min(at, text.length);
}

static hw_span trim_spaces(hw_span text) {
    text = hw_span_skip(text, " \t\r\n");
    while (text.length > 0 && hw_ascii_is_among(text.text[text.length - 1], " \t\r\n"))
        text.length--;
    return text;
}

/* Takes a tuple of two items or more off the front of `*text`, and returns whether there was one.
 */
static bool take_tuple(hw_span *text, tuple *found) {
    hw_span rest = hw_span_after(*text, call_name_length(*text));
    if (rest.length == 0 || !hw_ascii_is_among(*rest.text, "(["))
        return false;
    *found = (tuple){.square = *rest.text == '['};
    size_t depth = 0;
    for (size_t at = 1, start = 1; at < rest.length; at++) {
        char c = rest.text[at];
        /* The ' of O'Neil opens no text, but that of u'ann' does. */
        if ((c == '\'' || c == '"') && (hw_ascii_is_among(rest.text[at - 1], "([{,:= \t\n") ||
                                        (hw_ascii_is_among(rest.text[at - 1], "ub") && at >= 2 &&
                                         hw_ascii_is_among(rest.text[at - 2], "([{,:= ")))) {
            at = closing_quote(rest, at);
        } else if (depth > 0 || !hw_ascii_is_among(c, ",)]}")) {
            depth += (size_t)hw_ascii_is_among(c, "([{") - hw_ascii_is_among(c, ")]}");
        } else {
            if (found->count < HW_COUNT(found->items))
                found->items[found->count] = trim_spaces((hw_span){rest.text + start, at - start});
            found->count++;
            start = at + 1;
            if (c == ',')
                continue;
            if (found->count < 2 || c != (found->square ? ']' : ')'))
                return false;
            *text = hw_span_after(rest, start);
            return true;
        }
    }
    return false;
}

/* Two tuples on each line of several are not two edges, but one between nodes such as (0, 1).
 * Nested square brackets are JSON, and a few wide rows in them are more likely an array. */
static bool recognise(hw_span start) {
    hw_span text = start;
    bool in_list = false;
    size_t tuples = 0;
    size_t lines = 0;
    bool arrays = false;
    for (const char *last_end = text.text;; last_end = text.text) {
        skip_between(&text, &in_list);
        bool opens_line = tuples == 0 || memchr(last_end, '\n', (size_t)(text.text - last_end));
        tuple next;
        if (!take_tuple(&text, &next))
            break;
        if (next.square && (in_list || next.count > 3))
            return false;
        arrays |= next.square && next.count > 2;
        lines += opens_line;
        tuples++;
    }
    bool read_well = text.length == 0 || (tuples >= 8 && lines == tuples) ||
                     (!hw_peek_is_whole(start) && text.length < HW_PEEK / 2);
    return tuples > (arrays ? 3 : 0) && read_well &&
           (in_list || lines == tuples || (lines == 1 && tuples > 2));
}

/* Whether an item is like src=1. */
static bool opens_with_field_name(hw_span item) {
    size_t equals = hw_span_find(item, "='\"(");
    return equals > 0 && equals < item.length && item.text[equals] == '=';
}

/* The id that an item stands for, without a field's name, a type such as np.int64(), or quotes.
 * Escaped quotes and backslashes are undone in place. */
static hw_span id_of(hw_span item, bool has_field_name) {
    const char *equals = has_field_name ? memchr(item.text, '=', item.length) : NULL;
    if (equals)
        item = hw_span_between(equals + 1, item.text + item.length);
    size_t call = hw_span_starts(item, "np.") ? call_name_length(item) : 0;
    if (call > 0 && item.text[item.length - 1] == ')')
        item = (hw_span){item.text + call + 1, item.length - call - 2};
    size_t quote = item.length > 0 && hw_ascii_is_among(*item.text, "ub");
    if (item.length < quote + 2 || !hw_ascii_is_among(item.text[quote], "'\"") ||
        closing_quote(item, quote) != item.length - 1)
        return item;
    char *text = (char *)item.text;
    size_t length = 0;
    for (size_t at = quote + 1; at + 1 < item.length; at++) {
        at += text[at] == '\\' && hw_ascii_is_among(text[at + 1], "\\'\"");
        text[length++] = text[at];
    }
    return (hw_span){text, length};
}

/* Moves on to `to`. The line's number is then that of the line before the one that holds it. */
static void advance(hw_lines *lines, const char *to) {
    for (; lines->at < to; lines->at++)
        lines->number += *lines->at == '\n';
}

/* The item with the number that --edge-weights gives, or the value with that name among the items.
 * A dictionary stands for its "weight". Empty if there is none. */
static hw_span find_weight(const hw_dump *dump, const tuple *found, bool has_field_names) {
    const char *name = dump->options->edge_weights;
    size_t count = hw_min(found->count, HW_COUNT(found->items));
    uint64_t number;
    if (!hw_parse_plain_integer(name, strlen(name), &number)) {
        for (size_t i = 2; i < count; i++) {
            hw_span value = hw_named_value(found->items[i], name);
            if (value.length > 0)
                return value;
        }
        bool is_bare = count == 3 && !has_field_names && !hw_span_starts(found->items[2], "{");
        number = is_bare && hw_asks_for_values(dump) ? 3 : 0;
    }
    if (number < 3 || number > count)
        return hw_span_of("");
    hw_span item = found->items[number - 1];
    return hw_span_starts(item, "{") ? hw_named_value(item, "weight")
                                     : hw_unwrap_number(id_of(item, has_field_names));
}

static hw_status emit_tuple(hw_dump *dump, const tuple *found, bool has_field_names) {
    hw_span ids[2] = {id_of(found->items[0], has_field_names),
                      id_of(found->items[1], has_field_names)};
    dump->rows++;
    dump->lines->number++; /* for the message about a bad id or weight */
    hw_weight weight = HW_WEIGHT_ONE;
    hw_status status = HW_OK;
    if (hw_reads_weights(dump->options))
        status = hw_read_weight(dump, find_weight(dump, found, has_field_names), ',', &weight);
    /* Spark prints a node and its neighbours as (1, [2, 3]). */
    static const hw_cell_lists lists = {.is_read = true, .in_brackets = true};
    bool is_list = hw_span_starts(ids[1], "[") && !hw_span_starts(ids[0], "[") &&
                   ids[1].text + ids[1].length == found->items[1].text + found->items[1].length &&
                   !dump->options->split;
    if (status == HW_OK)
        status = is_list ? hw_emit_list(dump, hw_pair_kind(dump), &lists, ids, weight)
                         : hw_emit_weighted(dump, hw_pair_kind(dump), ids, weight);
    dump->lines->number--;
    return status;
}

/* (ann, likes, bo) has a relation in the middle, as words between ids that are unlike them show. */
static bool may_be_triple(const tuple *found) {
    hw_span third = found->items[2];
    return found->count == 3 && third.length > 0 && *third.text != '{' &&
           !hw_is_number(found->items[1]) && !hw_span_starts(third, "np.") &&
           hw_is_number(found->items[0]) == hw_is_number(third);
}

static hw_status read_tuples(hw_dump *dump) {
    hw_lines *lines = dump->lines;
    bool in_list = false;
    size_t widest = 0;
    bool triples = true;
    dump->weight_marks.point.is_decimal = true;
    for (;;) {
        hw_span text;
        HW_TRY(hw_lines_peek(lines, &text));
        if (text.length == 0)
            break;
        skip_between(&text, &in_list);
        bool is_call = call_name_length(text) > 0;
        tuple next;
        if (text.text > lines->at) {
            advance(lines, text.text);
        } else if (take_tuple(&text, &next)) {
            advance(lines, text.text);
            widest = hw_max(widest, next.count);
            bool has_field_names = is_call && opens_with_field_name(next.items[0]);
            triples &= !has_field_names && may_be_triple(&next);
            HW_TRY(emit_tuple(dump, &next, has_field_names));
        } else {
            HW_TRY(hw_lines_next(lines, &text));
            HW_TRY(
                hw_bad_row(dump, "'%s' is not a tuple such as (0, 1)", hw_excerpt_of(text).text));
        }
    }
    if (hw_reads_weights(dump->options))
        return HW_OK;
    if (widest > 2 && triples)
        hw_log_warning(dump, "nodes were taken from the first two items of each tuple; if the "
                             "second is a relation, save the tuples as CSV and add --columns 1,3");
    else if (widest > 2)
        hw_log_note(dump, "items after the first two of a tuple are ignored; --edge-weights keeps "
                          "one as weights");
    return HW_OK;
}

const hw_dump_format hw_tuples_format = {.name = "tuples",
                                         .recognise = recognise,
                                         .read = read_tuples,
                                         .has_no_columns = true,
                                         .looks_like_json = true,
                                         .has_weights = true};
