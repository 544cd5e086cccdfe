/* What the files of the command-line frame share, and the subcommands do not see. */
#ifndef HOPWALK_CLI_FRAME_H
#define HOPWALK_CLI_FRAME_H

#include "cli.h"

#include <stdio.h>

/* A flag with its value, or an operand, whose `flag` is NULL. */
typedef struct cli_argument {
    const cli_flag *flag;
    const char *value;
} cli_argument;

/* Memory that is freed with the call. */
typedef struct cli_list_block {
    struct cli_list_block *next;
    const char *items[];
} cli_list_block;

typedef struct cli_meter {
    char stage[64];
    uint64_t first_done;
    double first_report, stage_start;
    bool shown;
} cli_meter;

enum { CLI_MOST_DATASETS = 4 };

struct cli {
    const char *program;
    const cli_command *const *commands;
    const cli_command *command; /* NULL until one is recognised */
    cli_argument *arguments;
    size_t argument_count;
    cli_list_block *lists;
    hw_context *context;
    hw_dataset *datasets[CLI_MOST_DATASETS];
    cli_meter meter;
    int refusal; /* the exit status once the arguments have been refused; 0 before */
};

extern const cli_flag cli_common_flags[];

/* The command's own flags and then the common ones; NULL past the last. */
const cli_flag *cli_flag_at(const cli_command *command, size_t index);

/* Sorts the words after the command's name into flags and operands. */
void cli_parse(cli *call, int count, char **words);

/* Looks for what a mistyped word was meant to be. */
typedef struct cli_guess {
    const char *word;
    size_t length;
    const char *best; /* NULL while nothing is close */
    size_t distance;
} cli_guess;

void cli_guess_consider(cli_guess *guess, const char *candidate);

/* An error on stderr. Returns CLI_FAILED. */
int cli_complain(cli *call, const char *format, ...) __attribute__((format(printf, 2, 3)));
/* Refuses the call for want of memory. */
void cli_lack_memory(cli *call);

/* A hw_progress_callback, whose `user` is a cli_meter. */
bool cli_meter_show(void *user, const char *stage, uint64_t done, uint64_t total, const char *unit);
void cli_meter_clear(cli_meter *meter);

/* Makes signals cancel `context`; with NULL, stops that. */
void cli_signals_watch(hw_context *context);
/* The signal that asked the program to stop, or 0. */
int cli_signals_interruption(void);
/* Ends the process by that signal, if one came. */
void cli_signals_obey(void);

/* These print to stdout. */
void cli_print_overview(const cli *call);
void cli_print_help(const cli *call);
void cli_print_manual(const cli *call);
void cli_print_completion(const cli *call);

#endif
