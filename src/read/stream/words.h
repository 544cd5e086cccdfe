/* Splits lines of integers into words at any usual separator, for formats that have no columns. */
#ifndef HW_READ_STREAM_WORDS_H
#define HW_READ_STREAM_WORDS_H

#include "base/bytes.h"
#include "read/stream/lines.h"

static inline bool hw_separates_words(char c) {
    return hw_ascii_is_blank(c) || c == ',' || c == ';' || c == '|' || c == '"';
}

/* Takes the next word off a line. It is empty after the last. */
static inline hw_span hw_take_word(hw_span *line) {
    while (line->length > 0 && hw_separates_words(*line->text))
        *line = hw_span_after(*line, 1);
    hw_span word = {line->text, 0};
    while (word.length < line->length && !hw_separates_words(word.text[word.length]))
        word.length++;
    *line = hw_span_after(*line, word.length);
    return word;
}

/* The number of words in the line if the first three, or all if fewer, are plain integers; else 0.
 * Those go to `values`. */
static inline size_t hw_read_integers(hw_span line, uint64_t *values) {
    size_t count = 0;
    for (hw_span word; (word = hw_take_word(&line)).length > 0; count++)
        if (count < 3 && !hw_span_integer(word, &values[count]))
            return 0;
    return count;
}

/* Whether the line has a word, and is not marked as a comment. */
static inline bool hw_holds_data(hw_span line) {
    hw_span word = hw_take_word(&line);
    return word.length > 0 && *word.text != '%' && *word.text != '#';
}

/* Takes lines off `*text` up to one that holds data, and returns that; empty if there is none. */
static inline hw_span hw_take_data_line(hw_span *text) {
    while (text->length > 0) {
        hw_span line = hw_span_take_line(text);
        if (hw_holds_data(line))
            return line;
    }
    return hw_span_of("");
}

/* Whether a peek (hw_lines_peek) shows all the rest of its text. */
static inline bool hw_peek_is_whole(hw_span peeked) {
    return peeked.length < HW_PEEK;
}

/* The text without a last line that is cut off, unless that is its only line. */
static inline hw_span hw_whole_lines(hw_span text) {
    const char *last = memrchr(text.text, '\n', text.length);
    return last ? hw_span_between(text.text, last + 1) : text;
}

#endif
