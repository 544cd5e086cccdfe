/* What walk, neighbourhoods and pagerank share: the commands that follow edges from starts. */
#ifndef HOPWALK_FOLLOWING_H
#define HOPWALK_FOLLOWING_H

#include "cli.h"

/* They go after the command's own --starts, whose help differs between the commands. */
/* clang-format off */
#define FOLLOWING_FLAGS                                                                            \
    {"start-numbers", "FILE", "the same, as node numbers such as a .npy output holds", false},     \
    {"undirected", NULL, "on a directed dataset, follow arcs both ways", false},                   \
    {"weighted", NULL, "take each edge in proportion to its weight", false},                       \
    {"metapath", "LAYERS", "cross the layers in this cycle, such as target,aux", false}
/* clang-format on */

/* Initialises the fields for those flags and --starts, which the three structs name alike. */
#define FOLLOWING_OPTIONS(call)                                                                    \
    .starts_file = cli_text(call, "starts"),                                                       \
    .start_numbers_file = cli_text(call, "start-numbers"),                                         \
    .undirected = cli_has(call, "undirected"), .weighted = cli_has(call, "weighted"),              \
    .metapath = cli_text(call, "metapath")

/* The value of -o; by default "-", and NULL with --discard. Reports wrong usage itself, in which
 * `what` names the things written. */
const char *following_output(cli *call, const char *what);

/* Whether the output went to a file, and no --json tells of it, so that a remark should. */
bool following_wrote_file(const cli *call);

#endif
