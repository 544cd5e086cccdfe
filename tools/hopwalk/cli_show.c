/* Shows results on stdout, and remarks, warnings and errors on stderr. */
#include "cli_internal.h"

#include <errno.h>
#include <stdarg.h>
#include <string.h>
#include <unistd.h>

enum { LONGEST_MESSAGE = 16384 };

/* A message may quote a file's content, which must not drive the terminal. */
static void mask_controls(char *text) {
    for (unsigned char *at = (unsigned char *)text; *at; at++) {
        if (at[0] == 0xc2 && at[1] >= 0x80 && at[1] < 0xa0)
            at[0] = at[1] = '?';
        else if ((*at < ' ' && *at != '\n' && *at != '\t') || *at == 0x7f)
            *at = '?';
    }
}

/* `prefix` is NULL for a bare remark. */
__attribute__((format(printf, 3, 0))) static void
print_message(cli *call, const char *prefix, const char *format, va_list arguments) {
    char text[LONGEST_MESSAGE];
    vsnprintf(text, sizeof text, format, arguments);
    mask_controls(text);
    size_t length = strlen(text);
    cli_progress_clear(&call->progress);
    fprintf(stderr, "%s%s%s%s", prefix ? prefix : "", prefix ? ": " : "", text,
            length && text[length - 1] == '\n' ? "" : "\n");
}

void cli_remark(cli *call, const char *format, ...) {
    if (cli_has(call, "quiet"))
        return;
    va_list arguments;
    va_start(arguments, format);
    print_message(call, NULL, format, arguments);
    va_end(arguments);
}

int cli_error(cli *call, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    print_message(call, call->program, format, arguments);
    va_end(arguments);
    return CLI_FAILED;
}

void cli_out_of_memory(cli *call) {
    if (!call->error_status)
        call->error_status = cli_error(call, "out of memory");
}

int cli_usage_error(cli *call, const char *format, ...) {
    if (call->error_status)
        return CLI_USAGE;
    call->error_status = CLI_USAGE;
    va_list arguments;
    va_start(arguments, format);
    print_message(call, call->program, format, arguments);
    va_end(arguments);
    const cli_command *command = call->command;
    if (command)
        fprintf(stderr, "usage: %s %s %s\nSee '%s %s --help'.\n", call->program, command->name,
                command->usage, call->program, command->name);
    else
        fprintf(stderr, "See '%s --help' for the commands.\n", call->program);
    return CLI_USAGE;
}

bool cli_has_error(const cli *call) {
    return call->error_status != 0;
}

static int show_error(cli *call, hw_status status) {
    if (status == HW_ERROR_USAGE)
        return cli_usage_error(call, "%s", hw_context_error(call->context));
    if (cli_signals_received())
        return cli_error(call, "interrupted");
    /* A broken pipe, as from `| head`, is expected at a terminal. In a log it is reported. */
    if (hw_context_errno(call->context) == EPIPE && isatty(STDERR_FILENO))
        return CLI_FAILED;
    return cli_error(call, "%s", hw_context_error(call->context));
}

static int finish(cli *call, hw_status status, hw_result *result, bool shown) {
    cli_progress_clear(&call->progress);
    if (status == HW_OK && result) {
        hw_style table = isatty(STDOUT_FILENO) ? HW_STYLE_ALIGNED : HW_STYLE_TSV;
        if (shown)
            status = hw_result_write(result, cli_has(call, "json") ? HW_STYLE_JSON : table,
                                     STDOUT_FILENO);
        /* After the table, where a long one cannot scroll them away. */
        for (size_t i = 0; hw_result_warning(result, i); i++)
            cli_error(call, "warning: %s", hw_result_warning(result, i));
    }
    hw_result_free(result);
    return status == HW_OK ? CLI_DONE : show_error(call, status);
}

int cli_finish(cli *call, hw_status status, hw_result *result) {
    return finish(call, status, result, true);
}

int cli_finish_quietly(cli *call, hw_status status, hw_result *result) {
    return finish(call, status, result, cli_has(call, "json"));
}
