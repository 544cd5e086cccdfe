/* Recognises the files of Parquet and Arrow. Other libraries read those, and give hopwalk's Python
 * package an Arrow stream, so the refusal shows the line that does that. */
#include "read/detect/columnar.h"

static const struct {
    const char *magic, *what, *module, *function;
} kinds[] = {
    {"PAR1\x15", "a Parquet table", "duckdb", "read_parquet"},
    {"ARROW1", "an Arrow (Feather) table", "pyarrow.feather", "read_table"},
    {"\xff\xff\xff\xff", "an Arrow stream", "pyarrow.ipc", "open_stream"},
};

hw_status hw_check_for_columnar(hw_dump *dump, hw_span start, const char *role) {
    size_t row = 0;
    while (row < HW_COUNT(kinds) && !hw_span_starts(start, kinds[row].magic))
        row++;
    /* A stream's mark is followed by the length of its schema, a multiple of 8 below 2^24. */
    if (row == HW_COUNT(kinds) ||
        (*start.text == '\xff' && (start.length < 8 || start.text[4] & 7 || start.text[7] != '\0')))
        return HW_OK;
    const char *path = dump->options->path;
    bool has_pieces = row == 0 && strcmp(dump->origin->containers, "directory") == 0;
    bool is_shown = (has_pieces || dump->origin->plain_size > 0) && strlen(path) < 300 &&
                    !strpbrk(path, "'\"\\$`!\n");
    char keyword[16];
    (void)snprintf(keyword, sizeof keyword, "%s", role);
    for (char *dash = keyword; (dash = strchr(dash, '-'));)
        *dash = '_';
    return hw_refuse(dump, 0,
                     "this is %s, which hopwalk reads through Python, with its flags as keywords:\n"
                     "  python3 -c \"import hopwalk, %s; hopwalk.convert(%s=%s.%s('%s%s'), "
                     "output='graph.hw')\"",
                     kinds[row].what, kinds[row].module, keyword, kinds[row].module,
                     kinds[row].function, is_shown ? path : "FILE",
                     is_shown && has_pieces ? "/**/*.parquet" : "");
}
