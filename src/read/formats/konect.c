/* KONECT's out.* files: "% sym", "% asym" or "% bip", perhaps "% ROWS LEFT RIGHT", then edges. */
#include "read/formats/formats.h"
#include "read/formats/pairs.h"

/* Takes the next line that is not blank, and gives its first word if it is a % comment. */
static hw_span take_comment_word(hw_span *text) {
    hw_span line = hw_span_of("");
    while (line.length == 0 && text->length > 0)
        line = hw_span_trim(hw_span_take_line(text));
    if (!hw_span_starts(line, "%"))
        return hw_span_of("");
    line = hw_span_after(line, 1);
    size_t start = 0;
    while (start < line.length && strchr(" \t,;|", line.text[start]))
        start++;
    size_t end = start;
    while (end < line.length && !strchr(" \t,;|", line.text[end]))
        end++;
    return (hw_span){line.text + start, end - start};
}

static bool recognise(hw_span start) {
    return hw_in_word_list("sym asym bip", take_comment_word(&start));
}

static hw_status read_konect(hw_dump *dump) {
    hw_span start;
    HW_TRY(hw_lines_peek(dump->lines, &start));
    if (!recognise(start))
        return hw_refuse(dump, 1, "a KONECT file opens with '%% sym', '%% asym' or '%% bip'");
    hw_span structure = take_comment_word(&start);
    hw_span rows = take_comment_word(&start);
    hw_pairs pairs = {.kind = hw_pair_kind(dump), .fixed_columns = true};
    if (!hw_span_integer(rows, &pairs.stated_rows))
        pairs.stated_rows = 0;
    if (hw_span_is(structure, "bip"))
        HW_TRY(hw_pairs_set_bipartite(dump, &pairs));
    else
        hw_pairs_set_symmetry(dump, &pairs, hw_span_is(structure, "sym"));
    return hw_read_pairs(dump, &pairs);
}

const hw_dump_format hw_konect_format = {
    .name = "konect", .recognise = recognise, .read = read_konect, .has_weights = true};
