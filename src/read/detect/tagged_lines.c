/* Recognises texts whose lines open with a tag that says what the line holds, and not with a node:
 *
 *     SRC:Ann          P   http://a.example/       p edge 3 2
 *     TGT:Bo           T   2008-08-01 00:00:16     e 1 2
 *     VOT:1            L   http://b.example/       e 2 3
 *
 * Tags differ from nodes in that they are few, never come second in a line, and return in the same
 * order: each paragraph opens with the same one. */
#include "read/detect/detect.h"

#include "base/context.h"
#include "read/detect/column_values.h"
#include "read/stream/words.h"

enum { MAX_TAGS = 32 };

typedef struct finding {
    const char *layout; /* its name in a message; NULL if the text shows no such layout */
    bool certain;       /* else it could be an edge list */
    hw_span example;    /* one of its lines */
} finding;

typedef struct tagged_line {
    hw_span text, tag, value;
    bool has_mark;     /* a colon or an equals sign ends the tag */
    bool after_gap;    /* an empty line lies just above */
    size_t tag_number; /* in order of first appearance */
} tagged_line;

typedef struct tagged_text {
    tagged_line lines[HW_PREVIEW_ROWS];
    size_t count;
    hw_span tags[MAX_TAGS];
    size_t tag_count;
} tagged_text;

/* A tag runs to a colon or an equals sign where the line's first field holds one and no second
 * field does, as it would in "HP:1 HP:2". */
static tagged_line split_line(hw_span text) {
    tagged_line line = {.text = text, .value = text};
    line.tag = hw_take_word(&line.value);
    hw_span rest = line.value;
    hw_span second = hw_take_word(&rest);
    size_t length = hw_span_find(line.tag, ":=");
    bool is_prefix = length + 1 < line.tag.length &&
                     (line.tag.text[length + 1] == '/' ||
                      (second.length > length && second.text[length] == line.tag.text[length]));
    line.has_mark = (length < line.tag.length && !is_prefix) || hw_span_is(second, "=") ||
                    hw_span_is(second, ":");
    if (length < line.tag.length && !is_prefix) {
        line.tag.length = length;
        line.value = hw_span_between(line.tag.text + length + 1, text.text + text.length);
    }
    return line;
}

/* Returns false if the lines have too many tags, or numbers for tags. Indented lines go on with the
 * value above. */
static bool take_lines(tagged_text *self, hw_span text) {
    bool gap = false;
    while (text.length > 0 && self->count < HW_PREVIEW_ROWS) {
        hw_span next = hw_span_take_line(&text);
        gap |= !hw_holds_data(next) && !hw_span_contains(next, "#") && !hw_span_contains(next, "%");
        if (!hw_holds_data(next))
            continue;
        tagged_line *line = &self->lines[self->count++];
        *line = split_line(next);
        line->after_gap = gap;
        gap = false;
        while (line->tag_number < self->tag_count &&
               !hw_span_equal(self->tags[line->tag_number], line->tag))
            line->tag_number++;
        if (line->tag_number == MAX_TAGS || hw_is_number(line->tag))
            return false;
        self->tags[line->tag_number] = line->tag;
        self->tag_count = hw_max(self->tag_count, line->tag_number + 1);
    }
    return self->tag_count >= 2;
}

static size_t count_tag(const tagged_text *self, const char *tag) {
    size_t count = 0;
    for (size_t i = 0; i < self->count; i++)
        count += hw_span_is(self->lines[i].tag, tag);
    return count;
}

/* DIMACS has a line "p KIND NODES EDGES"; gSpan and its like have "v" and "e" lines of numbers. */
static finding find_typed_lines(const tagged_text *self) {
    size_t typed = 0;
    for (size_t i = 0; i < self->count; i++) {
        const tagged_line *line = &self->lines[i];
        hw_span rest = line->value;
        uint64_t values[3];
        if (hw_span_is(line->tag, "p") && !hw_is_number(hw_take_word(&rest)) &&
            hw_read_integers(rest, values) == 2 && count_tag(self, "c") == i)
            return (finding){"a DIMACS graph, whose lines open with their type", true, line->text};
        typed += (hw_span_is(line->tag, "v") || hw_span_is(line->tag, "e")) &&
                 hw_is_number(hw_take_word(&(hw_span){line->value.text, line->value.length}));
    }
    if (typed >= 3 && typed + count_tag(self, "t") == self->count && count_tag(self, "v") > 0)
        return (finding){"lines that open with their type, v for a node and e for an edge", true,
                         self->lines[self->count - 1].text};
    return (finding){0};
}

static bool tags_are_values(const tagged_text *self) {
    size_t found = 0;
    for (size_t i = 0; i < self->count; i++) {
        hw_span rest = self->lines[i].value;
        hw_span word = hw_take_word(&rest);
        for (size_t tag = 0; tag < self->tag_count; tag++)
            found += hw_span_equal(self->tags[tag], word);
    }
    return found * 20 > self->count;
}

/* Whether two paragraphs or more, and all but the first, open with one tag and go on with another.
 */
static bool paragraphs_open_alike(const tagged_text *self) {
    size_t paragraphs = 0;
    size_t opening = 0;
    for (size_t i = 1; i + 1 < self->count; i++) {
        const tagged_line *line = &self->lines[i];
        if (!line->after_gap)
            continue;
        if ((paragraphs++ > 0 && line->tag_number != opening) ||
            line[1].tag_number == line->tag_number)
            return false;
        opening = line->tag_number;
    }
    return paragraphs > 1 || (paragraphs == 1 && opening == 0);
}

/* Whether the first tag returns, and the same other tag always follows it. */
static bool tags_cycle(const tagged_text *self) {
    size_t rounds = 0;
    for (size_t i = 0; i + 1 < self->count; i++) {
        if (self->lines[i].tag_number == 0 && self->lines[i + 1].tag_number != 1)
            return false;
        rounds += self->lines[i].tag_number == 0;
    }
    return rounds >= 2;
}

static finding find_layout(hw_span start) {
    static const char name[] = "record blocks, with a key and a value on each line";
    tagged_text self = {.count = 0};
    bool few_tags = take_lines(&self, hw_whole_lines(start));
    finding typed = find_typed_lines(&self);
    if (typed.layout || !few_tags || tags_are_values(&self))
        return typed;
    size_t marked = 0;
    size_t lone = 0;
    size_t times = 0;
    bool coded = false;
    for (size_t i = 0; i < self.count; i++) {
        const tagged_line *line = &self.lines[i];
        hw_span rest = line->text;
        hw_take_word(&rest);
        marked += line->has_mark;
        lone += hw_take_word(&rest).length == 0;
        times += hw_is_time(hw_span_trim(line->value));
        coded |= hw_has_digit(line->tag);
    }
    bool mostly_marked = marked * 4 >= self.count * 3;
    bool mixed_values = times > 0 && times < self.count - 1;
    bool cycles = tags_cycle(&self);
    finding found = {name, true, self.lines[0].text};
    if (paragraphs_open_alike(&self)) {
        found.certain = mostly_marked || !coded;
        return found;
    }
    if (mostly_marked &&
        (cycles || (self.count >= 3 && lone > 0 && !coded && self.tag_count == self.count)))
        return found;
    found.certain = false;
    bool regular = cycles && !coded && self.count >= 3 * self.tag_count;
    return regular || (mixed_values && !coded && (cycles || self.count <= 8)) ? found
                                                                              : (finding){0};
}

hw_status hw_check_for_tagged_lines(hw_dump *dump, hw_span start) {
    finding found = find_layout(start);
    if (found.layout && found.certain)
        return hw_refuse(dump, 0,
                         "this is not an edge list but %s ('%s'); write each edge on a line of its "
                         "own (" HW_EDGES_ADVICE ")",
                         found.layout, hw_excerpt_of(found.example).text);
    if (found.layout)
        hw_log_warning(dump, "each line was read as an edge, but these may be %s ('%s')",
                       found.layout, hw_excerpt_of(found.example).text);
    return HW_OK;
}
