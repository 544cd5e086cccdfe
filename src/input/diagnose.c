/* The files that people mistake for a dump, by their first bytes. */
#include "input/diagnose.h"

#include "base/context.h"

#include <strings.h>

#define WEB_PAGE                                                                                   \
    "an HTML page, not data; the download probably met an error or a login, so fetch it again"
#define REPACK "; unpack it, or repack it as gzip, bzip2, xz, zstd, zip or tar"
#define AS_TEXT "; export it as CSV or as an edge list"

static const struct {
    const char *opening; /* in either case */
    const char *what;
} signatures[] = {
    {"version https://git-lfs", "a Git LFS pointer, not the data it stands for; run `git lfs "
                                "pull`, or download the file from its publisher"},
    {"/annex/objects/", "a git-annex pointer, not the data it stands for; run `git annex get`"},
    {"<!doctype html", WEB_PAGE},
    {"<html", WEB_PAGE},
    {"<head>", WEB_PAGE},
    {"<!--", WEB_PAGE},
    {"404: Not Found", "a web server's error message, not data; fetch it again"},
    {"<?xml", "XML (a server's error, GraphML or GEXF), not a table; fetch it again, or export its "
              "edges as CSV"},
    {"<graphml", "GraphML" AS_TEXT},
    {"graph [", "GML" AS_TEXT},
    {"graph\n[", "GML" AS_TEXT},
    {"Creator \"", "GML" AS_TEXT},
    {"*vertices ", "a Pajek network" AS_TEXT},
    {"*network ", "a Pajek network" AS_TEXT},
    {"digraph {", "a Graphviz drawing" AS_TEXT},
    {"digraph G {", "a Graphviz drawing" AS_TEXT},
    {"strict digraph ", "a Graphviz drawing" AS_TEXT},
    {"strict graph ", "a Graphviz drawing" AS_TEXT},
    {"graph G {", "a Graphviz drawing" AS_TEXT},
    {"graph {", "a Graphviz drawing" AS_TEXT},
    {"{\\rtf", "a rich text document; save it as plain text"},
    {"\xd0\xcf\x11\xe0", "a spreadsheet workbook (.xls); save the sheet as CSV"},
    {"%PDF-", "a PDF document, not data"},
    {"PAR1\x15", "a Parquet table" AS_TEXT},
    {"ARROW1", "an Arrow table" AS_TEXT},
    {"\x93NUMPY", "a NumPy array" AS_TEXT},
    {"\x89HDF", "an HDF5 file" AS_TEXT},
    {"MATLAB 5.0", "a MATLAB file" AS_TEXT},
    {"SQLite format 3", "an SQLite database" AS_TEXT},
    {"7z\xbc\xaf", "a 7-Zip archive" REPACK},
    {"Rar!\x1a", "a RAR archive" REPACK},
    {"\x04\x22\x4d\x18", "LZ4 data" REPACK},
    {"\x1f\x9d", "compress (.Z) data" REPACK},
};

static bool is_binary(hw_span start) {
    size_t length = hw_min(start.length, 512);
    size_t controls = 0;
    for (size_t i = 0; i < length; i++) {
        unsigned char byte = (unsigned char)start.text[i];
        controls += byte < '\t' || (byte > '\r' && byte < ' ' && byte != '\033');
    }
    return controls >= 3 && controls * 32 > length;
}

static hw_span skip_any(hw_span text, const char *characters) {
    while (text.length > 0 && *text.text && strchr(characters, *text.text))
        text = hw_span_after(text, 1);
    return text;
}

bool hw_is_json(hw_span start) {
    hw_span text = skip_any(start, " \t\r\n");
    hw_span inside = skip_any(text, "[{ \t\r\n");
    size_t opened = (size_t)(inside.text - text.text);
    if (opened == 0 || inside.length == 0)
        return false;
    bool quoted = *inside.text == '"' || *inside.text == '\'';
    return quoted || (opened > 1 && hw_is_digit(*inside.text) && hw_span_holds(inside, "],"));
}

const char *hw_diagnose(hw_span start) {
    hw_span text = skip_any(start, " \t\r\n");
    for (size_t i = 0; i < HW_COUNT(signatures); i++) {
        size_t length = strlen(signatures[i].opening);
        if (text.length >= length && strncasecmp(text.text, signatures[i].opening, length) == 0)
            return signatures[i].what;
    }
    return is_binary(start) ? "binary data, or an archive whose start is damaged; it is not text "
                              "in any encoding that was recognised"
                            : NULL;
}
