/* What the cli_*.c files share among themselves. The subcommands use only cli.h. */
#ifndef HOPWALK_CLI_INTERNAL_H
#define HOPWALK_CLI_INTERNAL_H

#include "cli.h"

#include <stdio.h>

/* A flag with its value, or an operand, whose `flag` is NULL. */
typedef struct cli_argument {
    const cli_flag *flag;
    const char *value;
} cli_argument;

/* A block from cli_allocate. */
typedef struct cli_block {
    struct cli_block *next;
    uint64_t bytes[];
} cli_block;

/* The state of the progress line. */
typedef struct cli_progress {
    char stage[64];
    uint64_t first_done;
    double first_report, stage_start;
    bool shown;
} cli_progress;

struct cli {
    const char *program;
    const cli_command *const *commands;
    const cli_command *command; /* NULL until one is recognised */
    cli_argument *arguments;
    size_t argument_count;
    cli_block *blocks;
    hw_context *context;
    hw_dataset *dataset;
    cli_progress progress;
    int error_status; /* the exit status once an argument error is reported; else 0 */
};

extern const cli_flag cli_common_flags[];

/* The command's own flags, with those of sampling; NULL past the last. */
const cli_flag *cli_own_flag_at(const cli_command *command, size_t index);
/* The same, and then the common ones. */
const cli_flag *cli_flag_at(const cli_command *command, size_t index);

/* Parses the words after the command's name into `arguments`, and reports wrong usage. */
void cli_parse(cli *call, int count, char **words);

/* A search for the name closest to a mistyped `word`. */
typedef struct cli_guess {
    const char *word;
    size_t length;
    const char *best; /* NULL while nothing is close */
    size_t distance;
} cli_guess;

/* Makes `candidate` the best guess if it is close to the word, and closer than the best so far. */
void cli_guess_consider(cli_guess *guess, const char *candidate);

/* Reports a failed allocation and sets `error_status`, unless that is set already. */
void cli_out_of_memory(cli *call);

/* A hw_progress_callback, whose `user` is a cli_progress. */
bool cli_progress_show(void *user, const char *stage, uint64_t done, uint64_t total,
                       const char *unit);
/* Erases the progress line, if one is shown. */
void cli_progress_clear(cli_progress *progress);

/* Makes signals cancel `context`; with NULL, stops that. */
void cli_signals_watch(hw_context *context);
/* The signal that asked the program to stop, or 0. */
int cli_signals_received(void);
/* Ends the process by that signal, if one came. */
void cli_signals_reraise(void);

/* Print to stdout: the list of commands, the current command's help, the man page, and the bash
 * completion script. */
void cli_print_overview(const cli *call);
void cli_print_help(const cli *call);
void cli_print_manual(const cli *call);
void cli_print_completion(const cli *call);

#endif
