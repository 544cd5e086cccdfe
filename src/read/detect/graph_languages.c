/* Each language is known by how it opens, below any comments. Spacing and letter case vary, so the
 * openings are patterns. They ask for enough that an edge between two words fits none. */
#include "read/detect/graph_languages.h"

#include "base/ascii.h"
#include "read/stream/fields.h"
#include "read/stream/words.h"

#define GML "GML" HW_EXPORT_ADVICE
#define PAJEK "a Pajek network" HW_EXPORT_ADVICE
#define DL "a UCINET DL file" HW_EXPORT_ADVICE
#define DOT "a Graphviz drawing" HW_EXPORT_ADVICE

/* In a pattern a space stands for any white space or commas, or none; @ for a name, in quotes or
 * not, or none; 0 for a digit; and $ for the end of a line. */
static const struct {
    const char *pattern, *message;
} openings[] = {
    {"graph [", GML},
    {"creator \"", GML},
    {"creator @ graph [", GML},
    {"version @ graph [", GML},
    {"version @ creator \"", GML},
    {"*vertices 0", PAJEK},
    {"*network @ *", PAJEK},
    {"*network @ @ *", PAJEK},
    {"*network @ @ @ *", PAJEK},
    {"*edges$", PAJEK},
    {"*arcs$", PAJEK},
    {"dl n =", DL},
    {"dl nr =", DL},
    {"dl nc =", DL},
    {"dl nm =", DL},
    {"dl format =", DL},
    {"dl n 0", DL},
    {"dl$", DL},
    {"digraph @ {", DOT},
    {"strict digraph @ {", DOT},
    {"strict graph @ {", DOT},
    {"nodedef>", "a GUESS GDF file" HW_EXPORT_ADVICE},
    {"edgedef>", "a GUESS GDF file" HW_EXPORT_ADVICE},
    {"*node data", "a Netdraw VNA file" HW_EXPORT_ADVICE},
    {"*tie data", "a Netdraw VNA file" HW_EXPORT_ADVICE},
    {"(tlp \"", "a Tulip graph" HW_EXPORT_ADVICE},
    {"leda.graph", "a LEDA graph" HW_EXPORT_ADVICE},
    {">>graph6<<", "graph6" HW_EXPORT_ADVICE},
    {">>sparse6<<", "sparse6" HW_EXPORT_ADVICE},
    {"igraph @ @ 0", "a summary that igraph printed; save the graph with write_graph"},
    {"adjacencygraph$", "a Ligra adjacency graph" HW_EXPORT_ADVICE},
};

static hw_span skip_while(hw_span text, bool (*belongs)(char)) {
    while (text.length > 0 && belongs(*text.text))
        text = hw_span_after(text, 1);
    return text;
}

static bool is_gap(char c) {
    return hw_ascii_is_space(c) || c == ',';
}

static bool is_in_name(char c) {
    return !is_gap(c) && c != '{' && c != '[' && c != '*';
}

static hw_span skip_name(hw_span text) {
    const char *close =
        hw_span_starts(text, "\"") ? memchr(text.text + 1, '"', text.length - 1) : NULL;
    return close ? hw_span_between(close + 1, text.text + text.length)
                 : skip_while(text, is_in_name);
}

/* Whether `*text` opens like the pattern; if so, that much is taken off it. */
static bool take_opening(hw_span *text, const char *pattern) {
    hw_span rest = *text;
    for (; *pattern; pattern++) {
        if (*pattern == ' ') {
            rest = skip_while(rest, is_gap);
        } else if (*pattern == '@') {
            rest = skip_name(rest);
        } else if (*pattern == '$') {
            if (hw_span_trim(hw_span_take_line(&rest)).length > 0)
                return false;
        } else if (rest.length > 0 && (*pattern == '0' ? hw_ascii_is_digit(*rest.text)
                                                       : hw_ascii_lower(*rest.text) == *pattern)) {
            rest = hw_span_after(rest, 1);
        } else {
            return false;
        }
    }
    *text = rest;
    return true;
}

static bool opens_like(hw_span text, const char *pattern) {
    return take_opening(&text, pattern);
}

static hw_span skip_comments(hw_span text) {
    for (;;) {
        text = skip_while(text, hw_ascii_is_space);
        const char *close =
            hw_span_starts(text, "/*") ? memmem(text.text, text.length, "*/", 2) : NULL;
        if (close)
            text = hw_span_between(close + 2, text.text + text.length);
        else if (hw_span_starts(text, "#") || hw_span_starts(text, "%") ||
                 hw_span_starts(text, "//"))
            hw_span_take_line(&text);
        else
            return text;
    }
}

/* Trivial Graph Format lists the nodes with their labels, then a lone #, then the edges. */
static bool is_trivial_graph(hw_span text) {
    size_t nodes = 0;
    uint64_t last = 0;
    while (text.length > 0) {
        hw_span line = hw_span_trim(hw_span_take_line(&text));
        hw_span word = hw_take_word(&line);
        uint64_t values[3];
        if (hw_span_is(word, "#") && line.length == 0) {
            line = hw_take_data_line(&text);
            return nodes > 1 && hw_is_number(hw_take_word(&line)) &&
                   hw_is_number(hw_take_word(&line));
        }
        if (!hw_parse_plain_integer(word.text, word.length, values) ||
            (nodes++ > 0 && values[0] != last + 1) || hw_is_number(hw_take_word(&line)))
            return false;
        last = values[0];
    }
    return false;
}

const char *hw_graph_language(hw_span start) {
    hw_span text = skip_comments(start);
    if (hw_span_starts(text, "<") && hw_ascii_find(text.text, text.length, "<graphml"))
        return "GraphML" HW_EXPORT_ADVICE;
    if (hw_span_starts(text, "<") && hw_ascii_find(text.text, text.length, "<gexf"))
        return "GEXF" HW_EXPORT_ADVICE;
    for (size_t i = 0; i < HW_COUNT(openings); i++)
        if (opens_like(text, openings[i].pattern))
            return openings[i].message;
    /* "graph theory {}" is an edge as NetworkX writes it, and "[[0, 1]" is JSON. */
    hw_span rest = text;
    if (take_opening(&rest, "graph @ {") && !opens_like(rest, "}") && !opens_like(rest, "'"))
        return DOT;
    rest = text;
    if ((opens_like(text, "[[ 0") || opens_like(text, "array([[") ||
         opens_like(text, "tensor([[")) &&
        (*text.text != '[' || !hw_span_contains(hw_span_take_line(&rest), ",")))
        return "an array as NumPy or PyTorch prints it; save it with numpy.savetxt, an edge on "
               "each "
               "line";
    return is_trivial_graph(text) ? "Trivial Graph Format (nodes, a #, then edges)" HW_EXPORT_ADVICE
                                  : NULL;
}
