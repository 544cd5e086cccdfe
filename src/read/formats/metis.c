/* METIS graphs: a line "NODES EDGES [CODE [WEIGHTS]]", then a line for each of the nodes 1 to n
 * that lists its neighbours. An empty line is a node with none, and every edge is listed at both
 * ends. The three digits of CODE say whether a line opens with the node's size, whether WEIGHTS
 * weights of the node come next, and whether a weight follows each neighbour. */
#include "base/random.h"
#include "read/detect/counts.h"
#include "read/dump/dump.h"
#include "read/formats/formats.h"
#include "read/formats/pairs.h"
#include "read/stream/words.h"

#include <inttypes.h>

typedef struct metis_header {
    uint64_t nodes, edges;
    uint64_t node_words; /* in front of a node's neighbours */
    bool edge_weights;
} metis_header;

/* What the lines so far have listed. */
typedef struct metis_sums {
    uint64_t lines, entries;
    uint64_t balance; /* of hashes: 0 if each edge was listed at both ends, with one weight */
} metis_sums;

static bool parse_header(hw_span line, metis_header *header) {
    uint64_t values[4] = {0, 0, 0, 1};
    size_t count = 0;
    for (hw_span word; (word = hw_take_word(&line)).length > 0; count++) {
        while (count == 2 && word.length > 1 && *word.text == '0')
            word = hw_span_after(word, 1);
        if (count == 4 || !hw_span_integer(word, &values[count]))
            return false;
    }
    uint64_t code = values[2];
    *header = (metis_header){values[0], values[1],
                             code / 100 + code / 10 % 10 * hw_max(values[3], 1), code % 10};
    return count >= 2 && code <= 111 && code % 10 <= 1 && code / 10 % 10 <= 1;
}

static bool is_comment(hw_span line) {
    return hw_is_comment(&(hw_dialect){.comments = true}, line);
}

static hw_span skip_node_words(const metis_header *header, hw_span line) {
    for (uint64_t i = 0; i < header->node_words && line.length > 0; i++)
        hw_take_word(&line);
    return line;
}

/* Takes a neighbour, and its weight if there is one. `*neighbour` is 0 if the word is no node's
 * number. Returns the word, which is empty at the end of the line. */
static hw_span take_neighbour(const metis_header *header, hw_span *line, uint64_t *neighbour,
                              hw_span *weight) {
    hw_span word = hw_take_word(line);
    *weight = header->edge_weights ? hw_take_word(line) : hw_span_of("");
    if (!hw_span_integer(word, neighbour) || *neighbour > header->nodes ||
        (header->edge_weights && !hw_is_number(*weight)))
        *neighbour = 0;
    return word;
}

static void add_entry(metis_sums *sums, uint64_t neighbour, hw_weight weight) {
    uint64_t node = sums->lines, salt = hw_mix(weight);
    sums->entries++;
    sums->balance +=
        hw_mix(hw_mix(node ^ salt) + neighbour) - hw_mix(hw_mix(neighbour ^ salt) + node);
}

/* The lines in view must list each other in return, which those of an edge list hardly ever do. */
static bool recognise(hw_span start) {
    hw_span text = hw_whole_lines(start);
    metis_header header;
    if (!parse_header(hw_take_data_line(&text), &header))
        return false;
    uint64_t visible = 0;
    for (hw_span rest = text; rest.length > 0;)
        visible += !is_comment(hw_span_take_line(&rest));
    metis_sums sums = {0};
    while (text.length > 0) {
        hw_span line = hw_span_take_line(&text);
        if (is_comment(line))
            continue;
        sums.lines++;
        line = skip_node_words(&header, line);
        hw_span weight;
        for (uint64_t neighbour; take_neighbour(&header, &line, &neighbour, &weight).length > 0;) {
            if (neighbour == 0 || neighbour == sums.lines || sums.lines > header.nodes)
                return false;
            if (neighbour <= visible)
                add_entry(&sums, neighbour, HW_WEIGHT_ONE);
        }
    }
    bool complete = hw_peek_is_whole(start) && sums.entries == 2 * header.edges && sums.entries > 0;
    return sums.balance == 0 && (complete || sums.entries >= 16);
}

/* Whether the two listings of an edge would be added up, so that only the first may be emitted. */
static bool adds_both_ends(const hw_dump *dump) {
    hw_layer layer = hw_pair_kind(dump) == HW_RECORD_EDGE ? HW_LAYER_TARGET : HW_LAYER_AUX;
    if (!dump->options->edge_weights || (layer == HW_LAYER_TARGET && dump->directed))
        return false;
    return hw_counts_edges(dump->options) ||
           (dump->repeats && dump->repeats[layer] == HW_REPEATS_SUM);
}

static hw_status take_node(hw_dump *dump, const metis_header *header, hw_span line,
                           metis_sums *sums) {
    char text[HW_DECIMAL_ROOM];
    hw_span ids[2] = {hw_span_of_integer(text, sums->lines)};
    line = skip_node_words(header, line);
    bool first_only = adds_both_ends(dump);
    hw_span value;
    for (uint64_t neighbour;
         (ids[1] = take_neighbour(header, &line, &neighbour, &value)).length > 0;) {
        if (neighbour == 0)
            return hw_bad_row(dump, "'%s' is not a node from 1 to %" PRIu64 "%s, as METIS requires",
                              hw_excerpt_of(ids[1]).text, header->nodes,
                              header->edge_weights ? " with a weight after it" : "");
        hw_weight weight = HW_WEIGHT_ONE;
        if (hw_reads_weights(dump->options))
            HW_TRY(hw_read_weight(dump, value, HW_SEPARATOR_BLANKS, &weight));
        add_entry(sums, neighbour, weight);
        if (!first_only || sums->lines <= neighbour)
            HW_TRY(hw_emit_weighted(dump, hw_pair_kind(dump), ids, weight));
    }
    return HW_OK;
}

static hw_status check_sums(hw_dump *dump, const metis_header *header, const metis_sums *sums,
                            uint64_t header_line) {
    /* Empty lines at the end are easily lost, but then no edge is. */
    bool all_edges = sums->entries == 2 * header->edges;
    if (sums->lines < header->nodes &&
        (all_edges ? header->nodes - sums->lines > HW_MAX_UNUSED_NODES
                   : !dump->options->skip_bad_rows))
        return hw_refuse(dump, header_line,
                         "the METIS header states %" PRIu64 " nodes, but %" PRIu64
                         " lines follow; the file may be cut short%s",
                         header->nodes, sums->lines,
                         all_edges ? "" : " (--skip-bad-rows accepts it)");
    if (sums->balance != 0 && adds_both_ends(dump))
        return hw_refuse(dump, 0,
                         "some edges are listed at one end only, or with two weights, "
                         "so their repeats cannot be told and added up");
    if (sums->balance != 0)
        hw_log_warning(dump,
                       "some edges are listed at one end only%s, though METIS lists each at "
                       "both; a line may be missing, such as an empty one",
                       hw_reads_weights(dump->options) ? " or with two weights" : "");
    else if (!all_edges && sums->entries != header->edges)
        hw_log_warning(dump,
                       "the METIS header states %" PRIu64 " edges, but %" PRIu64 " are listed",
                       header->edges, sums->entries / 2);
    bool is_target = hw_pair_kind(dump) == HW_RECORD_EDGE;
    return hw_declare_nodes(dump, is_target ? HW_RECORD_NODE : HW_RECORD_AUX_NODE, 1,
                            all_edges ? header->nodes : sums->lines);
}

static hw_status read_metis(hw_dump *dump) {
    hw_span line;
    do
        HW_TRY(hw_lines_next(dump->lines, &line));
    while (line.text && !hw_holds_data(line));
    uint64_t header_line = dump->lines->number;
    metis_header header;
    if (!line.text || !parse_header(line, &header))
        return hw_refuse(dump, header_line,
                         "a METIS file opens with its counts of nodes and edges, and perhaps a "
                         "code such as 011");
    HW_TRY(hw_check_asks_for_values(dump));
    if (hw_reads_weights(dump->options) && !header.edge_weights)
        return hw_refuse(dump, header_line,
                         "the METIS header states that edges have no weights; "
                         "leave out --edge-weights");
    if (header.node_words > 0)
        hw_log_note(dump, "the sizes and weights of nodes are not kept");
    if (header.edge_weights && !dump->options->edge_weights)
        hw_log_note(dump, "--edge-weights weight keeps the weights of the edges");
    metis_sums sums = {0};
    for (;;) {
        HW_TRY(hw_lines_next(dump->lines, &line));
        if (!line.text)
            return dump->lines->ended_early ? HW_OK : check_sums(dump, &header, &sums, header_line);
        if (sums.lines < header.nodes && !is_comment(line)) {
            sums.lines++;
            dump->rows++;
            HW_TRY(take_node(dump, &header, line, &sums));
        } else if (hw_holds_data(line)) {
            HW_TRY(hw_bad_row(
                dump, "this line is past the %" PRIu64 " nodes that the METIS header states",
                header.nodes));
        }
    }
}

const hw_dump_format hw_metis_format = {.name = "metis",
                                        .recognise = recognise,
                                        .read = read_metis,
                                        .has_no_columns = true,
                                        .has_weights = true};
