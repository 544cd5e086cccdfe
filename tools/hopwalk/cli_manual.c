/* Prints the man page and the bash completion script from the command tables. */
#include "cli_internal.h"

#include <string.h>

/* Prints text escaped for roff, so that no line of it is taken as a command. */
static void print_roff(const char *text) {
    bool line_start = true;
    for (; *text; text++) {
        if (line_start && *text == '.')
            printf("\\&");
        if (*text == '\\')
            printf("\\e");
        else if (*text == '\'')
            printf("\\(aq");
        else if (*text == '|') /* a long list of choices may be broken after any of them */
            printf("|\\:");
        else
            printf("%s%c", *text == '-' ? "\\" : "", *text);
        line_start = *text == '\n';
    }
    printf("%s", line_start ? "" : "\n");
}

static void print_roff_flag(const cli_flag *flag) {
    char heading[256];
    snprintf(heading, sizeof heading, "%s--%s %s%s", strcmp(flag->name, "output") ? "" : "-o, ",
             flag->name, flag->value ? flag->value : "", flag->repeats ? " (may repeat)" : "");
    printf(".TP\n.B\n");
    print_roff(heading);
    print_roff(flag->help);
}

static void print_roff_command(const cli *call, const cli_command *command) {
    printf(".SS %s: ", command->name);
    print_roff(command->summary);
    printf(".B %s %s\n", call->program, command->name);
    print_roff(command->usage);
    if (command->details) {
        printf(".PP\n");
        print_roff(command->details);
    }
    for (size_t i = 0; cli_own_flag_at(command, i); i++)
        print_roff_flag(cli_own_flag_at(command, i));
    printf(".PP\nExample:\n.RS\n.EX\n");
    print_roff(command->example);
    printf(".EE\n.RE\n");
}

void cli_print_manual(const cli *call) {
    printf(
        ".TH HOPWALK 1 \"\" \"hopwalk %s\" \"User Commands\"\n.nh\n.ad l\n"
        ".SH NAME\n%s \\- random walks and samplers over graphs larger than memory\n"
        ".SH SYNOPSIS\n.B %s\n.I COMMAND\n.RI [ ARGUMENT ...]\n"
        ".SH DESCRIPTION\n"
        "Converts raw graph dumps into datasets of compressed shards, walks them inside a\n"
        "memory budget, and estimates their statistics with confidence intervals.\n.PP\n"
        "Results go to standard output: an aligned table on a terminal, TSV in a pipe, or JSON.\n"
        "Progress, warnings and errors go to standard error.\n"
        ".SH OPTIONS\nEvery command takes these.\n",
        hw_version(), call->program, call->program);
    for (const cli_flag *flag = cli_common_flags; flag->name; flag++)
        print_roff_flag(flag);
    printf(".SH COMMANDS\n");
    for (const cli_command *const *command = call->commands; *command; command++)
        print_roff_command(call, *command);
    printf(".SH EXIT STATUS\n.TP\n0\nDone.\n"
           ".TP\n1\nBad data, a failed read or write, or too few resources.\n"
           ".TP\n2\nWrong usage.\n"
           ".SH SEE ALSO\nThe manual, which is installed in share/doc/hopwalk.\n");
}

/* Whether a placeholder or a usage begins by listing words, as "packed|zstd" does. */
static bool lists_words(const char *text) {
    size_t length = strspn(text, "abcdefghijklmnopqrstuvwxyz0123456789-|");
    return memchr(text, '|', length) && (text[length] == '\0' || text[length] == ' ');
}

static void print_words(const char *text) {
    printf("words='");
    for (; *text && *text != ' '; text++)
        printf("%c", *text == '|' ? ' ' : *text);
    printf("'");
}

static void print_completion_case(const cli_command *command) {
    const cli_flag *flag;
    printf("    %s)\n        flags='", command->name);
    for (size_t i = 0; (flag = cli_flag_at(command, i)); i++)
        printf("%s--%s", i ? " " : "", flag->name);
    printf("'\n        case $previous in\n");
    for (size_t i = 0; (flag = cli_flag_at(command, i)); i++) {
        if (flag->value && lists_words(flag->value)) {
            printf("        --%s) ", flag->name);
            print_words(flag->value);
            printf(" ;;\n");
        }
    }
    if (lists_words(command->usage)) {
        printf("        %s) ", command->name);
        print_words(command->usage);
        printf(" ;;\n");
    }
    printf("        esac\n        ;;\n");
}

void cli_print_completion(const cli *call) {
    printf("# Bash completion for %s. Where no word fits, it offers file names.\n"
           "_hopwalk() {\n"
           "    local current=$2 previous=$3 flags='--help --version' words=''\n"
           "    case ${COMP_WORDS[1]} in\n",
           call->program);
    for (const cli_command *const *command = call->commands; *command; command++)
        print_completion_case(*command);
    printf(
        "    esac\n    if [[ $COMP_CWORD == 1 || $previous == help ]]; then\n        words='help");
    for (const cli_command *const *command = call->commands; *command; command++)
        printf(" %s", (*command)->name);
    printf("'\n    fi\n"
           "    [[ $current == -* ]] && words=$flags\n"
           "    mapfile -t COMPREPLY < <(compgen -W \"$words\" -- \"$current\")\n"
           "}\n"
           "complete -o default -F _hopwalk %s\n",
           call->program);
}
