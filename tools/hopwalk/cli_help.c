/* Prints the overview and each command's help from the command tables. */
#include "cli_internal.h"

#include <string.h>

enum { LINE_WIDTH = 100, HELP_COLUMN = 28 };

/* Prints from `column`, folding long lines back to `indent`, and ends the last line. */
static void print_wrapped(const char *text, int column, int indent) {
    while (*text) {
        int gap = (int)strspn(text, " ");
        int length = gap + (int)strcspn(text + gap, " \n");
        if (*text == '\n' || (column > indent && column + length > LINE_WIDTH)) {
            text += *text == '\n' ? 1 : gap;
            if (*text)
                printf("\n%*s", indent, "");
            column = indent;
        } else {
            column += printf("%.*s", length, text);
            text += length;
        }
    }
    printf("\n");
}

static void print_flag(const cli_flag *flag) {
    int column = printf("  %s--%s%s", strcmp(flag->name, "output") ? "" : "-o, ", flag->name,
                        flag->value ? " " : "");
    const int indent = column;
    for (const char *rest = flag->value ? flag->value : ""; *rest;) {
        int length = (int)strcspn(rest, "|");
        length += rest[length] == '|';
        if (column + length > LINE_WIDTH)
            column = printf("\n%*s", indent, "") - 1;
        column += printf("%.*s", length, rest);
        rest += length;
    }
    if (column + 2 > HELP_COLUMN) {
        printf("\n");
        column = 0;
    }
    printf("%*s", HELP_COLUMN - column, "");
    char help[1024];
    snprintf(help, sizeof help, "%s%s", flag->help, flag->repeats ? " (may repeat)" : "");
    print_wrapped(help, HELP_COLUMN, HELP_COLUMN);
}

static void print_common_flags(void) {
    printf("\nFlags for every command:\n");
    for (const cli_flag *flag = cli_common_flags; flag->name; flag++)
        print_flag(flag);
}

static void print_example(const char *example) {
    printf("\nExample:\n");
    while (*example) {
        size_t length = strcspn(example, "\n");
        printf("  %.*s\n", (int)length, example);
        example += length + (example[length] != '\0');
    }
}

void cli_print_overview(const cli *call) {
    printf("%s: random walks and samplers over graphs larger than memory\n\n"
           "usage: %s COMMAND [ARGUMENT...]\n\nCommands:\n",
           call->program, call->program);
    for (const cli_command *const *command = call->commands; *command; command++)
        printf("  %-16s%s\n", (*command)->name, (*command)->summary);
    print_common_flags();
    print_example("hopwalk generate ba --nodes 100000 --edges-per-node 8 -o edges.txt.gz\n"
                  "hopwalk convert edges.txt.gz -o graph\n"
                  "hopwalk walk graph --walks 1000 --length 80 -o walks.txt");
    printf("\nSee '%s COMMAND --help' for a command's own flags.\n", call->program);
}

void cli_print_help(const cli *call) {
    const cli_command *command = call->command;
    printf("%s %s: %s\n\nusage: %s %s %s\n", call->program, command->name, command->summary,
           call->program, command->name, command->usage);
    if (command->details) {
        printf("\n");
        print_wrapped(command->details, 0, 0);
    }
    for (size_t i = 0; cli_own_flag_at(command, i); i++) {
        printf("%s", i ? "" : "\nFlags:\n");
        print_flag(cli_own_flag_at(command, i));
    }
    print_common_flags();
    print_example(command->example);
}
