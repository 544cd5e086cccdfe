/* Reads flags' values as counts, sizes, real numbers, choices and lists. */
#include "cli_internal.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#define DIGITS "0123456789"

void cli_require(cli *call, const char *flag) {
    if (cli_has(call, flag))
        return;
    const cli_flag *known;
    for (size_t i = 0; (known = cli_flag_at(call->command, i)); i++)
        if (!strcmp(known->name, flag))
            cli_usage_error(call, "%s%s %s is required", strcmp(flag, "output") ? "--" : "",
                            strcmp(flag, "output") ? flag : "-o", known->value ? known->value : "");
}

/* The program never sets a locale, so strtod expects a decimal point. */
static bool read_real(const char *text, double *value) {
    char *end;
    *value = strtod(text, &end);
    return *text && !text[strspn(text, DIGITS ".eE+-")] && !*end && isfinite(*value);
}

uint64_t cli_parse_count(cli *call, const char *flag, const char *text, uint64_t minimum) {
    uint64_t value;
    if (!hw_parse_count(text, &value))
        cli_usage_error(call, "--%s needs a whole number, such as 5000, 1e6 or 2M, not '%s'", flag,
                        text);
    else if (value < minimum)
        cli_usage_error(call, "--%s must be at least %" PRIu64 ", not %s", flag, minimum, text);
    else
        return value;
    return minimum;
}

double cli_parse_real(cli *call, const char *flag, const char *text) {
    double value;
    if (read_real(text, &value))
        return value;
    cli_usage_error(call, "--%s needs a number, such as 0.25, not '%s'", flag, text);
    return 0;
}

double cli_parse_positive(cli *call, const char *flag, const char *text) {
    double value = cli_parse_real(call, flag, text);
    if (!(value > 0))
        cli_usage_error(call, "--%s must be above 0, not %s", flag, text);
    return value;
}

uint64_t cli_count(cli *call, const char *flag, uint64_t minimum, uint64_t fallback) {
    const char *text = cli_text(call, flag);
    return text ? cli_parse_count(call, flag, text, minimum) : fallback;
}

double cli_positive(cli *call, const char *flag) {
    const char *text = cli_text(call, flag);
    return text ? cli_parse_positive(call, flag, text) : 0;
}

const double *cli_real(cli *call, const char *flag) {
    double *value = cli_has(call, flag) ? cli_allocate(call, 1, sizeof *value) : NULL;
    if (value)
        *value = cli_parse_real(call, flag, cli_text(call, flag));
    return value;
}

uint64_t cli_size(cli *call, const char *flag, uint64_t fallback) {
    const char *text = cli_text(call, flag);
    uint64_t value = fallback;
    if (text && !hw_parse_size(text, &value))
        cli_usage_error(call, "--%s needs a size, such as 48M or 2G, not '%s'", flag, text);
    return value;
}

int cli_choice(cli *call, const char *flag, const char *const *choices) {
    const char *text = cli_text(call, flag);
    if (!text)
        return 0;
    char names[512] = "";
    cli_guess guess = {.word = text, .length = strlen(text)};
    for (int i = 0; choices[i]; i++) {
        if (!strcmp(choices[i], text))
            return i;
        cli_guess_consider(&guess, choices[i]);
        size_t used = strlen(names);
        const char *separator = choices[i + 1] ? ", " : " or ";
        snprintf(names + used, sizeof names - used, "%s%s", i ? separator : "", choices[i]);
    }
    if (guess.best)
        cli_usage_error(call, "--%s takes %s, not '%s'; did you mean '%s'?", flag, names, text,
                        guess.best);
    else
        cli_usage_error(call, "--%s takes %s, not '%s'", flag, names, text);
    return 0;
}

const char *const *cli_list(cli *call, const char *flag, size_t *count) {
    const char *text = cli_text(call, flag);
    *count = 0;
    if (!text)
        return NULL;
    size_t size = strlen(text) + 1;
    const char **items = cli_allocate(call, size, sizeof *items);
    char *copy = cli_allocate(call, size, 1);
    for (char *rest = items && copy ? memcpy(copy, text, size) : NULL; rest;) {
        const char *item = strsep(&rest, ",");
        if (!*item)
            cli_usage_error(call, "--%s has an empty item in '%s'", flag, text);
        items[(*count)++] = item;
    }
    return items;
}

const uint64_t *cli_counts(cli *call, const char *flag, size_t *count) {
    const char *const *texts = cli_list(call, flag, count);
    uint64_t *values = cli_allocate(call, *count, sizeof *values);
    for (size_t i = 0; values && i < *count; i++)
        values[i] = cli_parse_count(call, flag, texts[i], 1);
    return values;
}

void cli_part(cli *call, uint64_t *part, uint64_t *parts) {
    const char *text = cli_text(call, "part");
    *part = *parts = 0;
    if (!text)
        return;
    const char *slash = text + strspn(text, DIGITS);
    if (*slash == '/' && hw_parse_count(slash + 1, parts))
        *part = strtoull(text, NULL, 10);
    if (*part < 1 || *part > *parts)
        cli_usage_error(call, "--part needs I/N with I from 1 to N, such as 2/8, not '%s'", text);
}

const double *cli_region(cli *call, double sides[4]) {
    size_t count;
    const char *const *texts = cli_list(call, "region", &count);
    if (count != 4 && cli_has(call, "region"))
        cli_usage_error(call, "--region takes four numbers: SOUTH,WEST,NORTH,EAST");
    for (size_t i = 0; count == 4 && i < count; i++)
        sides[i] = cli_parse_real(call, "region", texts[i]);
    return count == 4 ? sides : NULL;
}
