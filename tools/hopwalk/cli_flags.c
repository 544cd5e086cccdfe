/* The flags that every command takes, and look-ups among the parsed flags and operands. */
#include "cli_internal.h"

#include <string.h>

const cli_flag cli_common_flags[] = {
    {"memory", "SIZE",
     "bound on the resident size, such as 48M or 2G (default: half of what is available)", false},
    {"threads", "N", "threads to use (default: every core)", false},
    {"seed", "N", "seed of all random choices (default 1)", false},
    {"temp-dir", "DIR", "where to put what does not fit in memory", false},
    {"io", "auto|direct", "direct reads shards without the page cache", false},
    {"strategy", "auto|resident|points|sweeps",
     "how walkers reach the graph; results never depend on it", false},
    {"json", NULL, "print the result as one JSON object", false},
    {"quiet", NULL, "show no progress and no remarks", false},
    {"force", NULL, "replace an existing output", false},
    {"help", NULL, "show the command's help", false},
    {"version", NULL, "show the version", false},
    {NULL, NULL, NULL, false}};

const cli_flag *cli_own_flag_at(const cli_command *command, size_t index) {
    for (const cli_flag *flag = command->flags; flag && flag->name; flag++)
        if (index-- == 0)
            return flag;
    for (const sampling_flag *row = sampling_flags; row->flag.name; row++)
        if (row->offsets[command->sampling] && index-- == 0)
            return &row->flag;
    return NULL;
}

const cli_flag *cli_flag_at(const cli_command *command, size_t index) {
    const cli_flag *flag;
    for (size_t i = 0; (flag = cli_own_flag_at(command, i)); i++)
        if (index-- == 0)
            return flag;
    for (flag = cli_common_flags; flag->name; flag++)
        if (index-- == 0)
            return flag;
    return NULL;
}

size_t cli_argument_count(const cli *call) {
    return call->argument_count;
}

const char *cli_operand(const cli *call, size_t index) {
    for (size_t i = 0; i < call->argument_count; i++)
        if (!call->arguments[i].flag && index-- == 0)
            return call->arguments[i].value;
    return NULL;
}

const char *cli_text_at(const cli *call, const char *flag, size_t index) {
    for (size_t i = 0; i < call->argument_count; i++) {
        const cli_argument *argument = &call->arguments[i];
        if (argument->flag && !strcmp(argument->flag->name, flag) && index-- == 0)
            return argument->value;
    }
    return NULL;
}

const char *cli_text(const cli *call, const char *flag) {
    return cli_text_at(call, flag, 0);
}

bool cli_has(const cli *call, const char *flag) {
    return cli_text(call, flag) != NULL;
}
