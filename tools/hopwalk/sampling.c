/* Reads the flags that exact, estimate and evaluate have in common. */
#include "sampling.h"

#include <stdio.h>
#include <string.h>

hw_population sampling_population(cli *call) {
    static const char *const choices[] = {"all", "linked", NULL};
    if (!cli_has(call, "population"))
        return HW_POPULATION_DEFAULT;
    return cli_choice(call, "population", choices) ? HW_POPULATION_LINKED : HW_POPULATION_ALL;
}

void sampling_budget(cli *call, const char *text, uint64_t *count, double *percent) {
    char number[64];
    size_t length = text ? strlen(text) : 0;
    *count = 0;
    *percent = 0;
    if (length > 1 && length < sizeof number && text[length - 1] == '%') {
        snprintf(number, length, "%s", text);
        *percent = cli_parse_real(call, "budget", number);
        if (!(*percent > 0))
            cli_usage_error(call, "--budget must be above 0, not %s", text);
    } else if (text) {
        *count = cli_parse_count(call, "budget", text, 1);
    }
}

double sampling_jump_rate(cli *call) {
    double rate = cli_real(call, "jump-rate", 0);
    if (cli_has(call, "jump-rate") && !(rate > 0 && rate < 1))
        cli_usage_error(call,
                        "--jump-rate is a share of the steps, so it must be above 0 and below 1; "
                        "for no jumps at all, give --alpha 0");
    return rate;
}

double sampling_within(cli *call) {
    double share = cli_real(call, "within", 0);
    if (cli_has(call, "within") && !(share > 0 && share < 1))
        cli_usage_error(call,
                        "--within is a share of the estimate, so it must be above 0 and below 1");
    return share;
}

const double *sampling_optional(cli *call, const char *flag, double *room) {
    *room = cli_real(call, flag, 0);
    return cli_has(call, flag) ? room : NULL;
}
