/* Where walk, neighbourhoods and pagerank write their output. */
#include "following.h"

#include <string.h>

const char *following_output(cli *call, const char *what) {
    const char *output = cli_text(call, "output");
    if (output && cli_has(call, "discard"))
        cli_usage_error(call, "give either -o FILE or --discard, not both");
    if (!output && !cli_has(call, "discard"))
        output = "-";
    if (output && strcmp(output, "-") == 0 && cli_has(call, "json"))
        cli_usage_error(call, "the %s and --json cannot share stdout; add -o FILE or --discard",
                        what);
    return output;
}

bool following_wrote_file(const cli *call) {
    const char *output = cli_text(call, "output");
    return output && strcmp(output, "-") != 0 && !cli_has(call, "json");
}
