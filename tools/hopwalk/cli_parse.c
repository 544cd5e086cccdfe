/* Parses a command line's words into flags and operands. */
#include "cli_internal.h"

#include <string.h>

static const cli_flag *find_flag(cli *call, const char *word) {
    bool is_long = word[1] == '-';
    const char *name = strcmp(word, "-o") == 0 ? "output" : word + 1 + is_long;
    cli_guess guess = {.word = name, .length = strcspn(name, "=")};
    const cli_flag *flag;
    for (size_t i = 0; (flag = cli_flag_at(call->command, i)); i++) {
        if ((is_long || name != word + 1) && strlen(flag->name) == guess.length &&
            !strncmp(flag->name, name, guess.length))
            return flag;
        cli_guess_consider(&guess, flag->name);
    }
    int shown = (int)strcspn(word, "=");
    if (guess.best)
        cli_usage_error(call, "there is no flag %.*s; did you mean --%s?", shown, word, guess.best);
    else
        cli_usage_error(call, "there is no flag %.*s", shown, word);
    return NULL;
}

/* Returns whether the flag took `next`, the word after it, as its value. */
static bool parse_flag(cli *call, const char *word, const char *next) {
    const cli_flag *flag = find_flag(call, word);
    if (!flag)
        return false;
    const char *equals = strchr(word, '=');
    bool takes_next = flag->value && !equals && next && strncmp(next, "--", 2) != 0;
    const char *value = equals ? equals + 1 : takes_next ? next : "";
    if (flag->value && !*value)
        cli_usage_error(call, "%.*s needs a value: %s", (int)strcspn(word, "="), word, flag->value);
    else if (!flag->value && equals)
        cli_usage_error(call, "--%s takes no value", flag->name);
    else if (flag->value && !flag->repeats && cli_has(call, flag->name))
        cli_usage_error(call, "--%s is given twice", flag->name);
    call->arguments[call->argument_count++] = (cli_argument){flag, value};
    return takes_next;
}

void cli_parse(cli *call, int count, char **words) {
    const cli_command *command = call->command;
    bool flags_ended = false;
    for (int i = 0; i < count && !call->error_status; i++) {
        if (flags_ended || words[i][0] != '-' || !words[i][1])
            call->arguments[call->argument_count++] = (cli_argument){NULL, words[i]};
        else if (!strcmp(words[i], "--"))
            flags_ended = true;
        else
            i += parse_flag(call, words[i], i + 1 < count ? words[i + 1] : NULL);
    }
    if (command->min_operands > 0 && !cli_operand(call, command->min_operands - 1))
        cli_usage_error(call, "an argument is missing");
    else if (cli_operand(call, command->max_operands))
        cli_usage_error(call, "'%s' is one argument too many",
                        cli_operand(call, command->max_operands));
}
