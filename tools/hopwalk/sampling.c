/* What the sampling commands share: reading their flags into options, and --plot. */
#include "sampling.h"

#include <stdio.h>
#include <string.h>

static void read_flag(cli *call, const sampling_flag *row, void *field) {
    static const char *const populations[] = {"all", "linked", NULL};
    const char *flag = row->flag.name;
    switch (row->type) {
    case SAMPLING_SWITCH:
        *(bool *)field = true;
        break;
    case SAMPLING_POPULATION:
        *(hw_population *)field =
            cli_choice(call, flag, populations) ? HW_POPULATION_LINKED : HW_POPULATION_ALL;
        break;
    case SAMPLING_COUNT:
        *(uint64_t *)field = cli_count(call, flag, row->default_is_zero ? 0 : 1, 0);
        break;
    case SAMPLING_REAL:
        if (row->instead_of_zero && cli_parse_real(call, flag, cli_text(call, flag)) == 0)
            cli_usage_error(call, "--%s must be above 0; for none at all, give %s", flag,
                            row->instead_of_zero);
        *(double *)field = cli_positive(call, flag);
        break;
    case SAMPLING_REAL_POINTER:
        *(const double **)field = cli_real(call, flag);
        break;
    case SAMPLING_TEXT:
        *(const char **)field = cli_text(call, flag);
        break;
    case SAMPLING_TEXTS:
        *(const char *const **)field = cli_list(call, flag, (size_t *)((void **)field + 1));
        break;
    }
}

void sampling_read(cli *call, sampling_command command, void *options) {
    for (const sampling_flag *row = sampling_flags; row->flag.name; row++)
        if (row->offsets[command] && cli_has(call, row->flag.name))
            read_flag(call, row, (char *)options + row->offsets[command]);
}

void sampling_amount(cli *call, const char *flag, const char *text, uint64_t *count,
                     double *percent) {
    char number[64];
    size_t length = text ? strlen(text) : 0;
    if (length > 1 && length < sizeof number && text[length - 1] == '%') {
        snprintf(number, sizeof number, "%.*s", (int)length - 1, text);
        *percent = cli_parse_positive(call, flag, number);
    } else if (text) {
        *count = cli_parse_count(call, flag, text, 1);
    }
}

hw_status sampling_check_plot(cli *call) {
    hw_report_options report = {.size = sizeof report, .output = cli_text(call, "plot")};
    return report.output ? hw_report_check(cli_context(call), &report) : HW_OK;
}

hw_status sampling_plot(cli *call, sampling_plotter plot, hw_dataset *dataset,
                        const hw_result *result) {
    hw_report_options report = {.size = sizeof report, .output = cli_text(call, "plot")};
    if (!report.output)
        return HW_OK;
    hw_result *summary = NULL;
    hw_status status = dataset ? plot(dataset, result, &report, &summary)
                               : hw_report_crawl(cli_context(call), result, &report, &summary);
    for (size_t i = 0; summary && hw_result_warning(summary, i); i++)
        cli_remark(call, "warning: %s", hw_result_warning(summary, i));
    hw_result_free(summary);
    return status;
}
