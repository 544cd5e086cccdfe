/* hopwalk export: writes a layer of a dataset for other tools. */
#include "cli.h"

#include <string.h>

static int run(cli *call) {
    static const char *const layers[] = {"target", "aux", "links", NULL};
    static const char *const formats[] = {"edges", "ids", "mtx", "csr", NULL};
    const char *path = cli_has(call, "output") ? cli_text(call, "output") : "-";
    hw_export_options options = {.size = sizeof options,
                                 .layer = (hw_layer)cli_choice(call, "layer", layers),
                                 .undirected = cli_has(call, "undirected")};
    options.format = cli_has(call, "format") ? (hw_export_format)cli_choice(call, "format", formats)
                                             : HW_EXPORT_BY_NAME;
    if (cli_has(call, "json") && strcmp(path, "-") == 0)
        cli_usage_error(call, "--json would mix with the export on standard output; add -o FILE");
    if (cli_has_error(call))
        return CLI_USAGE;
    hw_dataset *dataset = NULL;
    hw_result *result = NULL;
    hw_status status = cli_open(call, &dataset);
    if (status == HW_OK)
        status = hw_export(dataset, path, &options, &result);
    return cli_finish_quietly(call, status, result);
}

static const cli_flag flags[] = {
    {"layer", "target|aux|links", "the layer to write (default target)", false},
    {"format", "edges|ids|mtx|csr", "the form (default edges, or mtx for a FILE.mtx)", false},
    {"undirected", NULL, "ignore the direction of a directed target", false},
    {"output", "FILE", "where to write (default standard output); .gz and .zst compress", false},
    {0},
};

const cli_command export_command = {
    .name = "export",
    .summary = "write a layer as an edge list, an id table, Matrix Market or NumPy arrays",
    .usage = "DATASET [--layer LAYER] [--format FORMAT] [-o FILE]",
    .details =
        "edges gives each edge once, as two original ids with a tab between. ids gives an id "
        "a line, from node 0 up: the ids of the node numbers in mtx, in csr and in walks "
        "saved as .npy. mtx is a Matrix Market pattern, counted from 1. csr is a directory "
        "with indptr.npy, indices.npy and shape.npy.\n\n"
        "Where the layer has weights, they are a third column in edges, the values in mtx, and "
        "data.npy in csr. Each is the double that was read, to the last bit. With --undirected, "
        "two opposite arcs weigh their sum.",
    .example = "hopwalk export graph.hw -o edges.tsv.gz\n"
               "hopwalk export graph.hw --format csr -o arrays\n"
               "hopwalk export graph.hw --format ids -o ids.txt",
    .flags = flags,
    .min_operands = 1,
    .max_operands = 1,
    .run = run,
};
