/* Keys differ from nodes in that they are few, never come second in a line, and return in the same
 * order: each block opens with the same one. */
#include "read/detect/tagged_lines.h"

#include "base/context.h"
#include "read/detect/column_values.h"
#include "read/stream/words.h"

enum { MAX_KEYS = 32 };

typedef struct keyed_line {
    hw_span text, key, value;
    bool has_mark;     /* a colon or an equals sign ends the key */
    bool after_gap;    /* an empty line lies just above */
    size_t key_number; /* in order of first appearance */
} keyed_line;

typedef struct keyed_text {
    keyed_line lines[HW_PREVIEW_ROWS];
    size_t count;
    hw_span keys[MAX_KEYS];
    size_t key_count;
} keyed_text;

/* A key runs to a colon or an equals sign where the line's first field holds one and no second
 * field does, as it would in "HP:1 HP:2". */
static keyed_line split_line(hw_span text) {
    keyed_line line = {.text = text, .value = text};
    line.key = hw_take_word(&line.value);
    hw_span rest = line.value;
    hw_span second = hw_take_word(&rest);
    size_t length = 0;
    while (length < line.key.length && line.key.text[length] != ':' && line.key.text[length] != '=')
        length++;
    bool is_prefix = length + 1 < line.key.length &&
                     (line.key.text[length + 1] == '/' ||
                      (second.length > length && second.text[length] == line.key.text[length]));
    line.has_mark = (length < line.key.length && !is_prefix) || hw_span_is(second, "=") ||
                    hw_span_is(second, ":");
    if (length < line.key.length && !is_prefix) {
        line.key.length = length;
        line.value = hw_span_between(line.key.text + length + 1, text.text + text.length);
    }
    return line;
}

/* Returns false if the lines have too many keys, or numbers for keys. Indented lines go on with the
 * value above. */
static bool take_lines(keyed_text *self, hw_span text) {
    bool gap = false;
    while (text.length > 0 && self->count < HW_PREVIEW_ROWS) {
        hw_span next = hw_span_take_line(&text);
        gap |= !hw_holds_data(next) && !hw_span_contains(next, "#") && !hw_span_contains(next, "%");
        if (!hw_holds_data(next))
            continue;
        keyed_line *line = &self->lines[self->count++];
        *line = split_line(next);
        line->after_gap = gap;
        gap = false;
        while (line->key_number < self->key_count &&
               !hw_span_equal(self->keys[line->key_number], line->key))
            line->key_number++;
        if (line->key_number == MAX_KEYS || hw_is_number(line->key))
            return false;
        self->keys[line->key_number] = line->key;
        self->key_count = hw_max(self->key_count, line->key_number + 1);
    }
    return self->key_count >= 2;
}

static size_t count_key(const keyed_text *self, const char *key) {
    size_t count = 0;
    for (size_t i = 0; i < self->count; i++)
        count += hw_span_is(self->lines[i].key, key);
    return count;
}

/* DIMACS has a line "p KIND NODES EDGES"; gSpan and its like have "v" and "e" lines of numbers. */
static hw_record_blocks find_typed_lines(const keyed_text *self) {
    size_t typed = 0;
    for (size_t i = 0; i < self->count; i++) {
        const keyed_line *line = &self->lines[i];
        hw_span rest = line->value;
        uint64_t values[3];
        if (hw_span_is(line->key, "p") && !hw_is_number(hw_take_word(&rest)) &&
            hw_read_integers(rest, values) == 2 && count_key(self, "c") == i)
            return (hw_record_blocks){"a DIMACS graph, whose lines open with their type", true,
                                      line->text};
        typed += (hw_span_is(line->key, "v") || hw_span_is(line->key, "e")) &&
                 hw_is_number(hw_take_word(&(hw_span){line->value.text, line->value.length}));
    }
    if (typed >= 3 && typed + count_key(self, "t") == self->count && count_key(self, "v") > 0)
        return (hw_record_blocks){"lines that open with their type, v for a node and e for an edge",
                                  true, self->lines[self->count - 1].text};
    return (hw_record_blocks){0};
}

static bool keys_are_values(const keyed_text *self) {
    size_t found = 0;
    for (size_t i = 0; i < self->count; i++) {
        hw_span rest = self->lines[i].value;
        hw_span word = hw_take_word(&rest);
        for (size_t key = 0; key < self->key_count; key++)
            found += hw_span_equal(self->keys[key], word);
    }
    return found * 20 > self->count;
}

/* Whether two blocks or more, and all but the first, open with one key and go on with another. */
static bool blocks_open_alike(const keyed_text *self) {
    size_t blocks = 0;
    size_t opening = 0;
    for (size_t i = 1; i + 1 < self->count; i++) {
        const keyed_line *line = &self->lines[i];
        if (!line->after_gap)
            continue;
        if ((blocks++ > 0 && line->key_number != opening) || line[1].key_number == line->key_number)
            return false;
        opening = line->key_number;
    }
    return blocks > 1 || (blocks == 1 && opening == 0);
}

/* Whether the first key returns, and the same other key always follows it. */
static bool keys_cycle(const keyed_text *self) {
    size_t rounds = 0;
    for (size_t i = 0; i + 1 < self->count; i++) {
        if (self->lines[i].key_number == 0 && self->lines[i + 1].key_number != 1)
            return false;
        rounds += self->lines[i].key_number == 0;
    }
    return rounds >= 2;
}

hw_record_blocks hw_find_record_blocks(hw_span start) {
    static const char name[] = "record blocks, with a key and a value on each line";
    keyed_text self = {.count = 0};
    bool few_keys = take_lines(&self, hw_whole_lines(start));
    hw_record_blocks typed = find_typed_lines(&self);
    if (typed.layout || !few_keys || keys_are_values(&self))
        return typed;
    size_t marked = 0;
    size_t lone = 0;
    size_t times = 0;
    bool coded = false;
    for (size_t i = 0; i < self.count; i++) {
        const keyed_line *line = &self.lines[i];
        hw_span rest = line->text;
        hw_take_word(&rest);
        marked += line->has_mark;
        lone += hw_take_word(&rest).length == 0;
        times += hw_is_time(hw_span_trim(line->value));
        coded |= hw_has_digit(line->key);
    }
    bool mostly_marked = marked * 4 >= self.count * 3;
    bool mixed_values = times > 0 && times < self.count - 1;
    bool cycles = keys_cycle(&self);
    hw_record_blocks found = {name, true, self.lines[0].text};
    if (blocks_open_alike(&self)) {
        found.certain = mostly_marked || !coded;
        return found;
    }
    if (mostly_marked &&
        (cycles || (self.count >= 3 && lone > 0 && !coded && self.key_count == self.count)))
        return found;
    found.certain = false;
    bool regular = cycles && !coded && self.count >= 3 * self.key_count;
    return regular || (mixed_values && !coded && (cycles || self.count <= 8))
               ? found
               : (hw_record_blocks){0};
}
