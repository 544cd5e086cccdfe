/* Writes seeded random graphs in many layouts, and reads them back. No graph may come back wrong
 * unless a warning or a refusal names the cause; the flag for a layout must read it rightly; and an
 * ordinary edge list gets no warning. */
#include "base/random.h"
#include "read/read_cases.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

enum { GRAPHS = 90, MAX_NODES = 400, MAX_EDGES = 4 * MAX_NODES };

/* How ids are spelled: a format for the node's number, and what is added to that first. */
typedef enum id_style { FROM_0, FROM_1, SPARSE, CODES, HASHTAGS, ENCODED, SPACED, STYLES } id_style;
#define STYLE(name) (1U << (name))
#define NUMBERS (STYLE(FROM_0) | STYLE(FROM_1) | STYLE(SPARSE))
#define PLAIN (NUMBERS | STYLE(CODES))

typedef struct graph {
    unsigned nodes, edges;
    unsigned ends[MAX_EDGES][2];
    bool joined[MAX_NODES][MAX_NODES];
    char ids[MAX_NODES][24];
} graph;

static void spell_ids(graph *self, id_style style, hw_random *random) {
    static const char *const prefixes[] = {"", "", "", "n", "#tag", "%C3%A9", "San n"};
    for (unsigned node = 0; node < self->nodes; node++) {
        unsigned number = style == SPARSE ? node * 9973 + (unsigned)hw_random_below(random, 9973)
                                          : node + (style == FROM_1);
        bool usual = style > CODES && hw_random_below(random, 2);
        snprintf(self->ids[node], sizeof self->ids[node], "%s%u", prefixes[usual ? CODES : style],
                 number);
    }
}

/* Every node gets an edge. The edges are in random order, or sorted by their first end. */
static void draw_edges(graph *self, hw_random *random) {
    unsigned nodes = self->nodes;
    assert_true(nodes >= 2);
    unsigned tries = nodes + (unsigned)hw_random_below(random, 3 * (uint64_t)nodes);
    for (unsigned i = 0; i < tries; i++) {
        unsigned from = i < nodes ? i : (unsigned)hw_random_below(random, nodes);
        unsigned to = (from + 1 + (unsigned)hw_random_below(random, nodes - 1)) % nodes;
        self->joined[from][to] = self->joined[to][from] = true;
    }
    bool shuffled = hw_random_below(random, 2);
    for (unsigned from = 0; from < nodes; from++) {
        for (unsigned to = from + 1; to < nodes; to++) {
            if (!self->joined[from][to])
                continue;
            unsigned at =
                shuffled ? (unsigned)hw_random_below(random, self->edges + 1) : self->edges;
            memmove(self->ends[self->edges++], self->ends[at], sizeof self->ends[at]);
            bool turned = shuffled && hw_random_below(random, 2);
            self->ends[at][turned] = from;
            self->ends[at][!turned] = to;
        }
    }
}

/* A layout is a template for each part of the file, in which $ and a letter stand for: the ends a
 * and b, the row's number i from 0 and j from 1, a weight w, a real f, a date d, a time in seconds
 * t, a relation r, and the counts n and m. */
typedef struct layout {
    const char *top, *row, *bottom;
    unsigned styles;
    const char *cause; /* words that name it; NULL if it must be read rightly, with no warning */
    hw_source flag;    /* that reads it, if a format or columns are set */
    void (*write)(FILE *, const graph *, const struct layout *); /* in place of `row` */
} layout;

static void expand(FILE *file, const char *text, const graph *self, unsigned edge) {
    static const char *const relations[] = {"likes", "is_a", "likes"};
    unsigned noise = (unsigned)(hw_mix(edge + self->edges) >> 40);
    for (; text && *text; text++) {
        if (*text != '$') {
            fputc(*text, file);
            continue;
        }
        const char *number = strchr("ijwtnm", *++text);
        const unsigned numbers[] = {edge,        edge + 1,   1 + noise % 5, 1300000000 + 60 * edge,
                                    self->nodes, self->edges};
        if (number)
            fprintf(file, "%u", numbers[6 - strlen(number)]);
        else if (*text == 'f')
            fprintf(file, "0.%u1", noise % 1000);
        else if (*text == 'd')
            fprintf(file, "2012-%02u-%02uT08:15:00", 1 + noise % 12, 1 + noise % 28);
        else
            fputs(*text == 'r' ? relations[noise % 3] : self->ids[self->ends[edge][*text == 'b']],
                  file);
    }
}

/* `row` is the separator. Labels go above the columns if `top` is set, and then before the rows. */
static void write_matrix(FILE *file, const graph *self, const layout *how) {
    for (unsigned node = 0; how->top && node < self->nodes; node++)
        fprintf(file, "%s%s%s", how->row, self->ids[node], node + 1 == self->nodes ? "\n" : "");
    for (unsigned from = 0; from < self->nodes; from++) {
        fputs(how->top ? self->ids[from] : "", file);
        for (unsigned to = 0; to < self->nodes; to++) {
            fputs(how->top || to > 0 ? how->row : "", file);
            fputc('0' + self->joined[from][to], file);
        }
        fputc('\n', file);
    }
}

/* `row` follows each neighbour. */
static void write_metis(FILE *file, const graph *self, const layout *how) {
    for (unsigned from = 0; from < self->nodes; from++) {
        for (unsigned to = 0; to < self->nodes; to++)
            if (self->joined[from][to])
                fprintf(file, "%u%s", to + 1, how->row);
        fputc('\n', file);
    }
}

static void write_two_rows(FILE *file, const graph *self, const layout *how) {
    for (unsigned end = 0; end < 2; end++)
        for (unsigned edge = 0; edge < self->edges; edge++)
            fprintf(file, "%s%s", self->ids[self->ends[edge][end]],
                    edge + 1 < self->edges ? how->row : "\n");
}

#define COLUMNS(list) "--columns", .flag = {.columns = (list)}
#define FORMAT(name) "--format " name, .flag = {.format = (name)}
#define MARKED (STYLE(HASHTAGS) | STYLE(ENCODED))

static const layout layouts[] = {
    {"# Nodes: $n Edges: $m\n# FromNodeId\tToNodeId\n", "$a\t$b\n", .styles = PLAIN},
    {"", "$a $b $w\n", .styles = PLAIN},
    {"", "$a,$b,$f,$t\n", .styles = PLAIN},
    {"", "$a $b {'weight': $f}\n", .styles = PLAIN},
    {"", "$a\t$b\t$r\t$d\n", .styles = PLAIN},
    {",source,target,weight\n", "$i,$a,$b,$w\n", .styles = PLAIN | STYLE(SPACED)},
    {"# links\n", "$a\t$b\n", .styles = MARKED, .cause = "--no-comments"},
    {"from,to,weight\n", "$a,$b,$w\n", .styles = MARKED, .cause = "--no-comments"},
    {"creationDate|Person1Id|Person2Id\n", "$d|$a|$b\n", .styles = PLAIN},
    {"id\tsubject\tpredicate\tobject\n", "e:$i\t$a\t$r\t$b\n", .styles = PLAIN},
    {"ACTIONID\tUSERID\tTARGETID\tTIMESTAMP\n", "$i\t$a\t$b\t$f\n", .styles = PLAIN},
    {"", "$d,$a,$b\n", .styles = PLAIN},
    {"", "$i,$a,$b\n", "", PLAIN, COLUMNS("2,3")},
    {"", "$j $a $b $w\n", "", PLAIN, COLUMNS("2,3")},
    {"", "$t $a $b\n", "", PLAIN, COLUMNS("2,3")},
    {"", "$a\t$r\t$b\n", "", PLAIN, COLUMNS("1,3")},
    {"", "$a $f $b\n", "", PLAIN, COLUMNS("1,3")},
    {"", "$a $b {}\n", .styles = STYLE(SPACED), .cause = "ids hold spaces"},
    {"", "($a, $b)\n", .styles = NUMBERS},
    {"[", "('$a', '$b', {'weight': $w}), ", "]", .styles = PLAIN | MARKED | STYLE(SPACED)},
    {"$n $m\n", "$a $b\n", "", PLAIN, FORMAT("counted")},
    {"$n $m\n", "$a $b $w\n", "", PLAIN, FORMAT("counted")},
    {"$n\n$m\n", "$a $b\n", .styles = STYLE(FROM_0) | STYLE(FROM_1)},
    {"$n $n $m\n", "$a $b $f\n", .styles = STYLE(FROM_1)},
    {NULL, " ", "", STYLE(FROM_0), FORMAT("matrix"), write_matrix},
    {"", ",", "", PLAIN | STYLE(SPACED), FORMAT("matrix"), write_matrix},
    {"$n $m\n", " ", "", STYLE(FROM_1), FORMAT("metis"), write_metis},
    {"% weighted\n$n $m 001\n", " 7 ", "", STYLE(FROM_1), FORMAT("metis"), write_metis},
    {"", ",", "", PLAIN, "transpose", .write = write_two_rows},
    {"", "SRC:$a\nTGT:$b\nVOT:$w\n\n", .styles = PLAIN, .cause = "record blocks"},
    {"", "P\t$a\nT\t$d\nL\t$b\n\n", .styles = PLAIN, .cause = "record blocks"},
    {"p sp $n $m\n", "a $a $b $w\n", .styles = NUMBERS, .cause = "DIMACS"},
    {"# saved\ngraph\n[\n", "edge [ source $a target $b ]\n", "]\n", PLAIN, .cause = "GML"},
    {"<?xml version='1.0'?>\n<graphml>\n", "<edge source='$a' target='$b'/>\n", "</graphml>", PLAIN,
     .cause = "GraphML"},
    {"% saved\n*Vertices $n\n*Edges\n", "$a $b\n", .styles = NUMBERS, .cause = "Pajek"},
    {"dl n=$n\nformat=edgelist1\ndata:\n", "$a $b\n", .styles = PLAIN, .cause = "DL"},
};

/* The edges that were read, compared with the graph's as they come. */
typedef struct comparison {
    const graph *graph;
    bool seen[MAX_NODES][MAX_NODES];
    unsigned edges;
    bool wrong; /* there was an id or an edge that the graph lacks */
} comparison;

/* MAX_NODES for an id that the graph lacks. */
static unsigned node_of(const graph *self, const hw_record_batch *batch, hw_token token) {
    char id[HW_MAX_ID + 1];
    if (token & HW_TOKEN_TEXT)
        snprintf(id, sizeof id, "%.*s", (int)hw_token_length(token),
                 batch->text + hw_token_offset(token));
    else
        snprintf(id, sizeof id, "%" PRIu64, token);
    /* The number at the end of an id is its node's, or one more, or 9973 times as large. */
    const char *digits = id + strlen(id);
    while (digits > id && hw_ascii_is_digit(digits[-1]))
        digits--;
    digits += hw_span_starts(hw_span_of(id), "%C3%A9");
    uint64_t number = strtoull(digits, NULL, 10);
    const uint64_t guesses[] = {number, number - 1, number / 9973};
    for (size_t i = 0; i < HW_COUNT(guesses); i++)
        if (guesses[i] < self->nodes && strcmp(self->ids[guesses[i]], id) == 0)
            return (unsigned)guesses[i];
    return MAX_NODES;
}

static hw_status compare(void *state, const hw_record_batch *batch) {
    comparison *self = state;
    size_t width = hw_record_width(batch->kind);
    for (size_t i = 0; i < batch->count && !self->wrong; i++) {
        unsigned from = node_of(self->graph, batch, batch->tokens[i * width]);
        unsigned to = node_of(self->graph, batch, batch->tokens[i * width + width - 1]);
        self->wrong = from == MAX_NODES || to == MAX_NODES ||
                      (batch->kind != HW_RECORD_NODE &&
                       (batch->kind != HW_RECORD_EDGE || !self->graph->joined[from][to]));
        if (self->wrong || batch->kind == HW_RECORD_NODE)
            continue;
        self->edges += !self->seen[from][to];
        self->seen[from][to] = self->seen[to][from] = true;
    }
    return HW_OK;
}

/* Whether the file gives the graph without a warning, or else `cause` is named. */
static bool reads_well(sandbox *sandbox, const graph *self, hw_source source, const char *cause) {
    comparison *found = calloc(1, sizeof *found);
    assert_non_null(found);
    found->graph = self;
    json_t *log;
    hw_begin(sandbox->context);
    hw_status status = hw_dump_read(sandbox->context, &source,
                                    &(hw_record_sink){.take = compare, .self = found}, &log);
    char *warnings = json_dumps(json_object_get(log, "warnings"), 0);
    const char *said = status == HW_OK ? warnings : hw_context_error(sandbox->context);
    bool right = status == HW_OK && !found->wrong && found->edges == self->edges;
    bool well = cause ? right || strstr(said, cause) : right && strcmp(said, "[]") == 0;
    if (!well)
        print_error("%s graph: %s\n", right ? "right" : "wrong", said);
    free(warnings);
    free(found);
    json_decref(log);
    return well;
}

static bool layout_holds(sandbox *sandbox, const char *path, const graph *self, const layout *how) {
    FILE *file = fopen(path, "w");
    assert_non_null(file);
    expand(file, how->top, self, 0);
    if (how->write)
        how->write(file, self, how);
    for (unsigned edge = 0; !how->write && edge < self->edges; edge++)
        expand(file, how->row, self, edge);
    expand(file, how->bottom, self, 0);
    assert_int_equal(fclose(file), 0);
    hw_source flagged = how->flag;
    flagged.path = path;
    bool holds = reads_well(sandbox, self, (hw_source){.path = path}, how->cause) &&
                 (!(flagged.format || flagged.columns) || reads_well(sandbox, self, flagged, NULL));
    assert_int_equal(remove(path), 0);
    return holds;
}

static void no_graph_is_misread_in_silence(void **state) {
    const char *path = sandbox_path(*state, "graph");
    size_t failures = 0;
    for (unsigned seed = 0; seed < GRAPHS; seed++) {
        hw_random random = hw_random_stream(13, seed);
        graph *self = calloc(1, sizeof *self);
        assert_non_null(self);
        self->nodes = 6 + (unsigned)hw_random_below(&random, seed % 4 == 0 ? MAX_NODES - 6 : 25);
        id_style style = (id_style)(seed % STYLES);
        spell_ids(self, style, &random);
        draw_edges(self, &random);
        for (size_t i = 0; i < HW_COUNT(layouts); i++) {
            if (!(layouts[i].styles & STYLE(style)) ||
                layout_holds(*state, path, self, &layouts[i]))
                continue;
            print_error("  layout %zu, seed %u, style %d: %u nodes, %u edges\n", i, seed, style,
                        self->nodes, self->edges);
            failures++;
        }
        free(self);
    }
    assert_int_equal(failures, 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {SANDBOX_TEST(no_graph_is_misread_in_silence)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
