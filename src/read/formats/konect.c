/* KONECT's out.* files: "% STRUCTURE WEIGHTS", perhaps "% ROWS LEFT RIGHT", then edges. The
 * structure is sym, asym or bip. The second word says what any third column is:
 *
 *   unweighted                      always 1
 *   positive                        how many parallel edges the row stands for
 *   posweighted, multiposweighted   a weight above 0; "multi" allows parallel edges
 *   signed, multisigned             a weight, or -1 for a hostile edge
 *   weighted, multiweighted         a rating, which does not add up
 *   dynamic                         +1 adds the edge, and -1 removes it */
#include "read/formats/formats.h"
#include "read/formats/pairs.h"
#include "read/stream/words.h"

/* Takes the next line that is not blank, and gives what follows its % if it is a comment. */
static hw_span take_comment(hw_span *text) {
    hw_span line = hw_span_of("");
    while (line.length == 0 && text->length > 0)
        line = hw_span_trim(hw_span_take_line(text));
    return hw_span_starts(line, "%") ? hw_span_after(line, 1) : hw_span_of("");
}

static bool recognise(hw_span start) {
    hw_span comment = take_comment(&start);
    return hw_in_word_list("sym asym bip", hw_take_word(&comment));
}

/* Parallel edges whose weights are equal would otherwise be taken for one. */
static void add_up_repeats(hw_dump *dump, hw_record_kind kind) {
    hw_layer layer;
    if (!dump->repeats || !hw_record_layer(kind, &layer) ||
        dump->repeats[layer] != HW_REPEATS_AGREE)
        return;
    dump->repeats[layer] = HW_REPEATS_SUM;
    hw_log_note(dump, "the file is marked as having parallel edges, so the weights of repeats are "
                      "added up; --repeats can choose max or min");
}

/* Acts on the kind of weights. It may change the `edge_weights` that the rows are read with. */
static hw_status apply_weights(hw_dump *dump, hw_span weights, hw_span first_row,
                               hw_record_kind kind, hw_source *options) {
    bool asks_for_values = hw_reads_weights(options) && hw_asks_for_values(dump);
    if (hw_span_is(weights, "dynamic")) {
        static const char advice[] =
            "for the edges that are left at the end, convert the output of: "
            "awk 'sub(/dynamic/, \"\") { both = /[% ]sym/; print } "
            "!/^%/ { n[both && $1 > $2 ? $2 \" \" $1 : $1 \" \" $2] += $3 } "
            "END { for (e in n) if (n[e] > 0) print e }' FILE";
        if (asks_for_values || hw_counts_edges(options))
            return hw_refuse(dump, 1, "its rows add and remove edges, and are no weights; %s",
                             advice);
        hw_log_warning(dump,
                       "a row with -1 removes its edge, but every edge that ever existed was "
                       "kept; %s",
                       advice);
    }
    if (hw_in_word_list("signed multisigned", weights) && !options->edge_weights)
        hw_log_note(dump, "the edges have signs, and the negative ones were kept like the others");
    if (asks_for_values && hw_in_word_list("positive multiposweighted multisigned", weights))
        add_up_repeats(dump, kind);
    uint64_t values[3];
    if (hw_span_is(weights, "positive") && kind != HW_RECORD_CAST &&
        (asks_for_values || hw_counts_edges(options)))
        options->edge_weights = hw_read_integers(first_row, values) == 2 ? "count" : "3";
    return HW_OK;
}

static hw_status read_konect(hw_dump *dump) {
    hw_span start;
    HW_TRY(hw_lines_peek(dump->lines, &start));
    if (!recognise(start))
        return hw_refuse(dump, 1, "a KONECT file opens with '%% sym', '%% asym' or '%% bip'");
    hw_span rest = start;
    hw_span kinds = take_comment(&rest), counts = take_comment(&rest);
    hw_span structure = hw_take_word(&kinds);
    hw_pairs pairs = {.kind = hw_pair_kind(dump), .fixed_columns = true};
    if (!hw_span_integer(hw_take_word(&counts), &pairs.stated_rows))
        pairs.stated_rows = 0;
    if (hw_span_is(structure, "bip"))
        HW_TRY(hw_pairs_set_bipartite(dump, &pairs));
    else
        hw_pairs_set_symmetry(dump, &pairs, hw_span_is(structure, "sym"));
    const hw_source *given = dump->options;
    hw_source options = *given;
    HW_TRY(
        apply_weights(dump, hw_take_word(&kinds), hw_take_data_line(&start), pairs.kind, &options));
    dump->options = &options;
    hw_status status = hw_read_pairs(dump, &pairs);
    dump->options = given;
    return status;
}

const hw_dump_format hw_konect_format = {
    .name = "konect", .recognise = recognise, .read = read_konect, .has_weights = true};
