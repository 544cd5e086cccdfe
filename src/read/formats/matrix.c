/* Matrix Market coordinate files: a banner, a size line that declares the nodes, then entries.
 * Copies that have lost the banner, or both, are read as far as they can be told. */
#include "base/ascii.h"
#include "read/detect/counts.h"
#include "read/formats/formats.h"
#include "read/formats/pairs.h"
#include "read/stream/words.h"

#include <inttypes.h>

typedef struct preamble {
    hw_span banner; /* empty if there is none */
    bool has_size_line;
    uint64_t size[3]; /* rows, columns, entries */
} preamble;

static bool contains_any_case(hw_span text, const char *word) {
    return hw_ascii_find(text.text, text.length, word) != NULL;
}

static bool states_storage(hw_span line) {
    return contains_any_case(line, "coordinate") || contains_any_case(line, "array");
}

/* The banner among the comments above `end`; else empty. A comment may mention the format too, so
 * the first line counts that also says how the matrix is stored. */
static hw_span find_banner(hw_span text, const char *end) {
    hw_span banner = hw_span_of("");
    while (text.length > 0 && text.text != end) {
        hw_span line = hw_span_take_line(&text);
        if ((contains_any_case(line, "%MatrixMarket") ||
             contains_any_case(line, "% MatrixMarket")) &&
            (banner.length == 0 || (!states_storage(banner) && states_storage(line))))
            banner = line;
    }
    return banner;
}

/* Finds the banner and the size line. Without a banner, a first line counts as a size line only
 * if it is square and the rows below are pairs of indexes within it. With `known_matrix`, those
 * rows may have values too. */
static preamble read_preamble(hw_span text, bool known_matrix) {
    hw_span start = text;
    hw_span first = hw_take_data_line(&text);
    preamble found = {.banner = find_banner(start, first.text)};
    found.has_size_line = hw_read_integers(first, found.size) == 3;
    if (found.banner.length > 0)
        return found;
    found.has_size_line &= found.size[0] == found.size[1];
    size_t rows = 0;
    for (; found.has_size_line && rows < HW_PREVIEW_ROWS && memchr(text.text, '\n', text.length);
         rows++) {
        hw_span line = hw_take_data_line(&text);
        uint64_t entry[3] = {1, 1, 0};
        size_t words = hw_read_integers(line, entry);
        found.has_size_line = (words == 2 || known_matrix || line.length == 0) &&
                              rows <= found.size[2] && hw_min(entry[0], entry[1]) > 0 &&
                              hw_max(entry[0], entry[1]) <= found.size[0];
    }
    found.has_size_line &= rows > 0;
    return found;
}

static bool recognise(hw_span start) {
    preamble found = read_preamble(start, false);
    return found.banner.length > 0 || found.has_size_line;
}

hw_status hw_declare_matrix_nodes(hw_dump *dump, const hw_pairs *pairs, uint64_t first) {
    if (pairs->kind == HW_RECORD_EDGE || pairs->kind == HW_RECORD_LINK)
        HW_TRY(hw_declare_nodes(dump, HW_RECORD_NODE, first, pairs->max_index[0]));
    return pairs->kind == HW_RECORD_EDGE
               ? HW_OK
               : hw_declare_nodes(dump, HW_RECORD_AUX_NODE, first, pairs->max_index[1]);
}

static hw_status read_entries(hw_dump *dump, const hw_pairs *pairs, uint64_t stated) {
    uint64_t size_line = dump->lines->number;
    uint64_t before = dump->rows;
    HW_TRY(hw_read_pairs(dump, pairs));
    if (dump->lines->ended_early)
        return HW_OK;
    uint64_t entries = dump->rows - before;
    if (entries < stated && !dump->options->skip_bad_rows)
        return hw_refuse(dump, size_line,
                         "the size line states %" PRIu64 " entries, but %" PRIu64
                         " follow; the file "
                         "may be cut short (--skip-bad-rows accepts it)",
                         stated, entries);
    if (entries != stated)
        hw_log_warning(dump, "the size line states %" PRIu64 " entries, but %" PRIu64 " follow",
                       stated, entries);
    if (hw_max(pairs->max_index[0], pairs->max_index[1]) > 2 * entries + HW_MAX_UNUSED_NODES)
        return hw_refuse(dump, size_line,
                         "the size line declares more nodes than the limit of %" PRIu64
                         " beyond two "
                         "for each entry; --skip-lines %" PRIu64 " reads the entries alone",
                         HW_MAX_UNUSED_NODES, size_line);
    return hw_declare_matrix_nodes(dump, pairs, 1);
}

/* The comments may be longer than a peek, so this takes lines until the size line. */
static hw_status take_size_line(hw_dump *dump, uint64_t *size) {
    hw_span line;
    do
        HW_TRY(hw_lines_next(dump->lines, &line));
    while (line.text && !hw_holds_data(line));
    if (line.text && hw_read_integers(line, size) == 3)
        return HW_OK;
    return hw_refuse(
        dump, dump->lines->number,
        "a size line of rows, columns and entries should follow the Matrix Market banner; "
        "--skip-lines 1 reads the file as an edge list");
}

/* Refuses a matrix whose values cannot be weights. */
static hw_status check_values(hw_dump *dump, hw_span banner) {
    static const char *const causes[][2] = {
        {" pattern", "is a pattern, and has no values"},
        {" complex", "has complex values"},
        {" skew-", "is skew-symmetric, so half its values are negative"}};
    for (size_t i = 0; hw_reads_weights(dump->options) && i < HW_COUNT(causes); i++)
        if (contains_any_case(banner, causes[i][0]))
            return hw_refuse(dump, 1, "the matrix %s; leave out --edge-weights", causes[i][1]);
    return HW_OK;
}

static hw_status read_matrix(hw_dump *dump) {
    hw_span start;
    HW_TRY(hw_lines_peek(dump->lines, &start));
    preamble found = read_preamble(start, true);
    hw_pairs pairs = {.kind = hw_pair_kind(dump)};
    if (found.banner.length == 0 && !found.has_size_line) {
        hw_log_note(dump, "there is no banner and no size line, so this was read as an edge list");
        return hw_read_pairs(dump, &pairs);
    }
    if (contains_any_case(found.banner, "array"))
        return hw_refuse(dump, 1,
                         "this is a dense Matrix Market array; save it in coordinate form");
    HW_TRY(check_values(dump, found.banner));
    bool symmetric = contains_any_case(found.banner, "symmetric") ||
                     contains_any_case(found.banner, "hermitian");
    bool has_banner = found.banner.length > 0;
    HW_TRY(take_size_line(dump, found.size));
    hw_log_guess(dump, "size", "on line %" PRIu64, dump->lines->number);
    pairs = (hw_pairs){.kind = pairs.kind,
                       .no_header = true,
                       .fixed_columns = true,
                       .indexed = true,
                       .max_index = {found.size[0], found.size[1]}};
    if (found.size[0] != found.size[1])
        HW_TRY(hw_pairs_set_bipartite(dump, &pairs));
    else if (has_banner)
        hw_pairs_set_symmetry(dump, &pairs, symmetric);
    return read_entries(dump, &pairs, found.size[2]);
}

const hw_dump_format hw_matrix_format = {.name = "mtx",
                                         .recognise = recognise,
                                         .read = read_matrix,
                                         .may_have_no_rows = true,
                                         .has_weights = true};
