/* Recognises, by their first bytes, the files that people mistake for a dump. */
#include "read/detect/detect.h"

#include "base/ascii.h"
#include "base/context.h"
#include "read/stream/fields.h"
#include "read/stream/words.h"

#define EXPORT_ADVICE "; export it as CSV or as an edge list"
#define HTML_ADVICE                                                                                \
    "an HTML page, not data; the download probably met an error or a login, so fetch it again"
#define REPACK_ADVICE "; unpack it, or repack it as gzip, bzip2, xz, zstd, zip or tar"

static const struct {
    const char *prefix; /* in either case */
    const char *message;
} signatures[] = {
    {"version https://git-lfs", "a Git LFS pointer, not the data it stands for; run `git lfs "
                                "pull`, or download the file from its publisher"},
    {"/annex/objects/", "a git-annex pointer, not the data it stands for; run `git annex get`"},
    {"<!doctype html", HTML_ADVICE},
    {"<html", HTML_ADVICE},
    {"<head>", HTML_ADVICE},
    {"<!--", HTML_ADVICE},
    {"404: Not Found", "a web server's error message, not data; fetch it again"},
    {"<?xml", "XML (a server's error, GraphML or GEXF), not a table; fetch it again, or export its "
              "edges as CSV"},
    {"{\\rtf", "a rich text document; save it as plain text"},
    {"\xd0\xcf\x11\xe0", "a spreadsheet workbook (.xls); save the sheet as CSV"},
    {"%PDF-", "a PDF document, not data"},
    {"\x89HDF", "an HDF5 file" EXPORT_ADVICE},
    {"MATLAB 5.0", "a MATLAB file" EXPORT_ADVICE},
    {"SQLite format 3", "an SQLite database" EXPORT_ADVICE},
    {"7z\xbc\xaf", "a 7-Zip archive" REPACK_ADVICE},
    {"Rar!\x1a", "a RAR archive" REPACK_ADVICE},
    {"\x04\x22\x4d\x18", "LZ4 data" REPACK_ADVICE},
    {"\x1f\x9d", "compress (.Z) data" REPACK_ADVICE},
};

/* One control character may be a separator. Hive has three: the bytes 1, 2 and 3. */
static bool is_binary(hw_span start) {
    size_t length = hw_min(start.length, 512);
    size_t controls = 0;
    unsigned char separator = 0;
    for (size_t i = 0; i < length; i++) {
        unsigned char byte = (unsigned char)start.text[i];
        if (byte >= ' ' || (byte >= '\t' && byte <= '\r') || byte == '\033')
            continue;
        separator = separator || i == 0 ? separator : byte;
        controls += byte == 0 || (byte != separator && (separator != 1 || byte > 3));
    }
    return controls >= 3 && controls * 32 > length;
}

bool hw_is_json(hw_span start) {
    hw_span text = hw_span_skip(start, " \t\r\n");
    hw_span inside = hw_span_skip(text, "[{ \t\r\n");
    size_t opened = (size_t)(inside.text - text.text);
    if (opened == 0 || inside.length == 0)
        return false;
    bool quoted = *inside.text == '"' || *inside.text == '\'';
    return quoted ||
           (opened > 1 && hw_ascii_is_digit(*inside.text) && hw_span_contains(inside, "],"));
}

#define GML "GML" EXPORT_ADVICE
#define PAJEK "a Pajek network" EXPORT_ADVICE
#define DL "a UCINET DL file" EXPORT_ADVICE
#define DOT "a Graphviz drawing" EXPORT_ADVICE

/* A graph language is known by how it opens, below any comments. Spacing and letter case vary, so
 * the openings are patterns. They ask for enough that an edge between two words fits none. In a
 * pattern a space stands for any white space or commas, or none; @ for a name, in quotes or not, or
 * none; 0 for a digit; and $ for the end of a line. */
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
    {"nodedef>", "a GUESS GDF file" EXPORT_ADVICE},
    {"edgedef>", "a GUESS GDF file" EXPORT_ADVICE},
    {"*node data", "a Netdraw VNA file" EXPORT_ADVICE},
    {"*tie data", "a Netdraw VNA file" EXPORT_ADVICE},
    {"(tlp \"", "a Tulip graph" EXPORT_ADVICE},
    {"leda.graph", "a LEDA graph" EXPORT_ADVICE},
    {">>graph6<<", "graph6" EXPORT_ADVICE},
    {">>sparse6<<", "sparse6" EXPORT_ADVICE},
    {"igraph @ @ 0", "a summary that igraph printed; save the graph with write_graph"},
    {"adjacencygraph$", "a Ligra adjacency graph" EXPORT_ADVICE},
};

#define SPACES " \t\n\v\f\r"

static hw_span skip_name(hw_span text) {
    const char *close =
        hw_span_starts(text, "\"") ? memchr(text.text + 1, '"', text.length - 1) : NULL;
    return close ? hw_span_between(close + 1, text.text + text.length)
                 : hw_span_after(text, hw_span_find(text, SPACES ",{[*"));
}

/* Whether `*text` opens like the pattern; if so, that much is taken off it. */
static bool take_opening(hw_span *text, const char *pattern) {
    hw_span rest = *text;
    for (; *pattern; pattern++) {
        if (*pattern == ' ') {
            rest = hw_span_skip(rest, SPACES ",");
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
        text = hw_span_skip(text, SPACES);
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
        if (!hw_span_integer(word, values) || (nodes++ > 0 && values[0] != last + 1) ||
            hw_is_number(hw_take_word(&line)))
            return false;
        last = values[0];
    }
    return false;
}

/* As hw_diagnose, for the languages in which other programs save graphs: GML, Pajek and so on. */
static const char *graph_language(hw_span start) {
    hw_span text = skip_comments(start);
    if (hw_span_starts(text, "<") && hw_ascii_find(text.text, text.length, "<graphml"))
        return "GraphML" EXPORT_ADVICE;
    if (hw_span_starts(text, "<") && hw_ascii_find(text.text, text.length, "<gexf"))
        return "GEXF" EXPORT_ADVICE;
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
               "each line";
    return is_trivial_graph(text) ? "Trivial Graph Format (nodes, a #, then edges)" EXPORT_ADVICE
                                  : NULL;
}

const char *hw_diagnose(hw_span start) {
    const char *language = graph_language(start);
    if (language)
        return language;
    hw_span text = hw_span_skip(start, " \t\r\n");
    for (size_t i = 0; i < HW_COUNT(signatures); i++) {
        size_t length = strlen(signatures[i].prefix);
        if (text.length >= length && hw_ascii_equal_n(text.text, signatures[i].prefix, length))
            return signatures[i].message;
    }
    return is_binary(start) ? "binary data, or an archive whose start is damaged; it is not text "
                              "in any encoding that was recognised"
                            : NULL;
}
