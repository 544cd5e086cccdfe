/* What the subcommands share: flags, the context, and how results and errors are shown. */
#ifndef HOPWALK_CLI_H
#define HOPWALK_CLI_H

#include "flags.h"

enum { CLI_DONE = 0, CLI_FAILED = 1, CLI_USAGE = 2 };

/* One call of the program: its parsed arguments, its context and its dataset. */
typedef struct cli cli;

#define CLI_PRESAMPLE_FLAG                                                                         \
    {                                                                                              \
        "presample", NULL, "pre-draw the steps: far faster when the graph does not fit in memory", \
            false                                                                                  \
    }

typedef struct cli_command {
    const char *name;
    const char *summary;       /* one line */
    const char *usage;         /* what follows the name */
    const char *details;       /* paragraphs for --help and the man page; may be NULL */
    const char *example;       /* whole command lines */
    const cli_flag *flags;     /* ends with a NULL name; the common flags are added */
    sampling_command sampling; /* adds its rows of `sampling_flags` */
    size_t min_operands, max_operands;
    int (*run)(cli *call); /* returns the exit status */
} cli_command;

/* The whole of a program's main(). `commands` ends with NULL. After SIGINT, SIGTERM or SIGHUP it
 * lets the command clean up, and then ends the process by that signal. */
int cli_main(const char *program, const cli_command *const *commands, int argc, char **argv);

/* The library context, set up from the common flags. */
hw_context *cli_context(cli *call);

/* Zeroed memory that is freed with the call. If there is none, reports that and returns NULL. */
void *cli_allocate(cli *call, size_t count, size_t size);

/* How many flags and operands were given. */
size_t cli_argument_count(const cli *call);

/* An operand (an argument that is not a flag), counted from 0; NULL past the last. */
const char *cli_operand(const cli *call, size_t index);

/* Whether the flag was given. Here and below, `flag` is its name without dashes. */
bool cli_has(const cli *call, const char *flag);
/* The value given, or NULL. */
const char *cli_text(const cli *call, const char *flag);
/* The value of a repeated flag, or NULL past the last. */
const char *cli_text_at(const cli *call, const char *flag, size_t index);

/* Reports wrong usage, unless some has been reported already. Returns CLI_USAGE. */
int cli_usage_error(cli *call, const char *format, ...) __attribute__((format(printf, 2, 3)));
/* Whether wrong usage, or no memory, has been reported. Ask once, after reading all the flags. */
bool cli_has_error(const cli *call);

/* Each of these reports wrong usage itself. An absent flag gives `fallback`. */
void cli_require(cli *call, const char *flag);
uint64_t cli_count(cli *call, const char *flag, uint64_t minimum, uint64_t fallback);
uint64_t cli_size(cli *call, const char *flag, uint64_t fallback);
/* A number above 0, or 0 when absent. The library would take a typed 0 for the default. */
double cli_positive(cli *call, const char *flag);
/* Any number, living as long as the call; NULL when absent. */
const double *cli_real(cli *call, const char *flag);
/* The value's index among `choices`, which end with NULL; 0 when absent. */
int cli_choice(cli *call, const char *flag, const char *const *choices);
/* The value split at commas, living as long as the call; `*count` is 0 when absent. */
const char *const *cli_list(cli *call, const char *flag, size_t *count);
/* The same, as counts of at least 1. */
const uint64_t *cli_counts(cli *call, const char *flag, size_t *count);
/* Reads --part I/N, where I counts from 1. Both are 0 when it is absent. */
void cli_part(cli *call, uint64_t *part, uint64_t *parts);
/* Reads --region SOUTH,WEST,NORTH,EAST into `sides`, and returns them; NULL when it is absent. */
const double *cli_region(cli *call, double sides[4]);
/* The same parsers, for a piece of a flag's value. Counts may be written 1000000, 1e6 or 1M. */
uint64_t cli_parse_count(cli *call, const char *flag, const char *text, uint64_t minimum);
double cli_parse_real(cli *call, const char *flag, const char *text);
double cli_parse_positive(cli *call, const char *flag, const char *text);

/* Opens the dataset named by the first operand. It is freed with the call. */
hw_status cli_open(cli *call, hw_dataset **dataset);

/* A remark on stderr, unless --quiet. */
void cli_remark(cli *call, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* An error on stderr. Returns CLI_FAILED. */
int cli_error(cli *call, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Shows the error; or else the result's warnings on stderr and the result, which may be NULL, on
 * stdout. Frees the result, and returns the exit status. */
int cli_finish(cli *call, hw_status status, hw_result *result);
/* The same for a command whose output goes elsewhere: the result is shown only with --json. */
int cli_finish_quietly(cli *call, hw_status status, hw_result *result);

/* Each in the file of its name. */
extern const cli_command convert_command, info_command, profile_command, verify_command,
    export_command, generate_command, walk_command, exact_command, estimate_command,
    evaluate_command, merge_command, reproduce_command, crawl_command, serve_command,
    sample_command, neighbourhoods_command, pagerank_command;

#endif
