/* Recognises, by their first bytes, the files that people mistake for a dump. */
#include "read/detect/diagnose.h"

#include "base/ascii.h"
#include "base/context.h"
#include "read/detect/graph_languages.h"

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
    {"PAR1\x15", "a Parquet table" HW_EXPORT_ADVICE},
    {"ARROW1", "an Arrow table" HW_EXPORT_ADVICE},
    {"\x93NUMPY", "a NumPy array" HW_EXPORT_ADVICE},
    {"\x89HDF", "an HDF5 file" HW_EXPORT_ADVICE},
    {"MATLAB 5.0", "a MATLAB file" HW_EXPORT_ADVICE},
    {"SQLite format 3", "an SQLite database" HW_EXPORT_ADVICE},
    {"7z\xbc\xaf", "a 7-Zip archive" REPACK_ADVICE},
    {"Rar!\x1a", "a RAR archive" REPACK_ADVICE},
    {"\x04\x22\x4d\x18", "LZ4 data" REPACK_ADVICE},
    {"\x1f\x9d", "compress (.Z) data" REPACK_ADVICE},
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
    return quoted ||
           (opened > 1 && hw_ascii_is_digit(*inside.text) && hw_span_contains(inside, "],"));
}

const char *hw_diagnose(hw_span start) {
    const char *language = hw_graph_language(start);
    if (language)
        return language;
    hw_span text = skip_any(start, " \t\r\n");
    for (size_t i = 0; i < HW_COUNT(signatures); i++) {
        size_t length = strlen(signatures[i].prefix);
        if (text.length >= length && hw_ascii_equal_n(text.text, signatures[i].prefix, length))
            return signatures[i].message;
    }
    return is_binary(start) ? "binary data, or an archive whose start is damaged; it is not text "
                              "in any encoding that was recognised"
                            : NULL;
}
