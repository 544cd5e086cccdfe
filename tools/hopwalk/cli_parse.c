/* Sorts a command line's words into flags and operands, and guesses at mistyped ones. */
#include "cli_frame.h"

#include <ctype.h>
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

static bool has_own_flag(const cli_command *command, const char *name) {
    for (const cli_flag *flag = command->flags; flag && flag->name; flag++)
        if (!strcmp(flag->name, name))
            return true;
    return false;
}

const cli_flag *cli_flag_at(const cli_command *command, size_t index) {
    for (const cli_flag *flag = command->flags; flag && flag->name; flag++)
        if (index-- == 0)
            return flag;
    for (const cli_flag *flag = cli_common_flags; flag->name; flag++)
        if (!has_own_flag(command, flag->name) && index-- == 0)
            return flag;
    return NULL;
}

enum { LONGEST_GUESS = 40 };

static size_t least(size_t a, size_t b) {
    return a < b ? a : b;
}

/* Edits, ignoring case, where a swap of neighbours counts as one. */
static size_t edit_distance(const char *a, size_t a_length, const char *b, size_t b_length) {
    size_t cost[LONGEST_GUESS + 1][LONGEST_GUESS + 1] = {{0}};
    for (size_t i = 0; i <= a_length; i++) {
        for (size_t j = 0; j <= b_length; j++) {
            if (i == 0 || j == 0) {
                cost[i][j] = i + j;
                continue;
            }
            bool differ = tolower((unsigned char)a[i - 1]) != b[j - 1];
            cost[i][j] =
                least(cost[i - 1][j - 1] + differ, least(cost[i - 1][j], cost[i][j - 1]) + 1);
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                cost[i][j] = least(cost[i][j], cost[i - 2][j - 2] + 1);
        }
    }
    return cost[a_length][b_length];
}

void cli_guess_consider(cli_guess *guess, const char *candidate) {
    size_t length = strlen(candidate);
    if (guess->length > LONGEST_GUESS || length > LONGEST_GUESS)
        return;
    size_t distance = edit_distance(guess->word, guess->length, candidate, length);
    size_t shared = least(guess->length, length);
    if (shared >= 3 && !strncmp(guess->word, candidate, shared))
        distance = least(distance, 1);
    if (distance <= (shared > 4 ? 2U : 1U) && (!guess->best || distance < guess->distance)) {
        guess->best = candidate;
        guess->distance = distance;
    }
}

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
        cli_misuse(call, "there is no flag %.*s; did you mean --%s?", shown, word, guess.best);
    else
        cli_misuse(call, "there is no flag %.*s", shown, word);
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
        cli_misuse(call, "%.*s needs a value: %s", (int)strcspn(word, "="), word, flag->value);
    else if (!flag->value && equals)
        cli_misuse(call, "--%s takes no value", flag->name);
    else if (flag->value && !flag->repeats && cli_has(call, flag->name))
        cli_misuse(call, "--%s is given twice", flag->name);
    call->arguments[call->argument_count++] = (cli_argument){flag, value};
    return takes_next;
}

void cli_parse(cli *call, int count, char **words) {
    const cli_command *command = call->command;
    bool flags_ended = false;
    for (int i = 0; i < count && !call->refusal; i++) {
        if (flags_ended || words[i][0] != '-' || !words[i][1])
            call->arguments[call->argument_count++] = (cli_argument){NULL, words[i]};
        else if (!strcmp(words[i], "--"))
            flags_ended = true;
        else
            i += parse_flag(call, words[i], i + 1 < count ? words[i + 1] : NULL);
    }
    if (command->min_operands > 0 && !cli_operand(call, command->min_operands - 1))
        cli_misuse(call, "an argument is missing");
    else if (cli_operand(call, command->max_operands))
        cli_misuse(call, "'%s' is one argument too many", cli_operand(call, command->max_operands));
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
