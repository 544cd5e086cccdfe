/* Builds the read log as JSON, and words errors with their file and line. */
#include "read/dump/dump.h"

#include "output/result.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>

enum { BAD_ROWS_SHOWN = 5, MAX_LIST_ENTRIES = 24 };

typedef struct message_text {
    char text[1024];
} message_text;

#define FORMAT_INTO(words, format)                                                                 \
    do {                                                                                           \
        va_list arguments;                                                                         \
        va_start(arguments, format);                                                               \
        (void)vsnprintf((words).text, sizeof(words).text, format, arguments);                      \
        va_end(arguments);                                                                         \
    } while (0)

void hw_read_log_open(hw_read_log *log) {
    log->root = json_object();
    hw_read_log_set(log, NULL, "options", json_object());
    hw_read_log_set(log, NULL, "guessed", json_object());
    hw_read_log_set(log, NULL, "left_out", json_object());
    hw_read_log_set(log, NULL, "notes", json_array());
    hw_read_log_set(log, NULL, "warnings", json_array());
}

void hw_read_log_set(hw_read_log *log, const char *group, const char *key, json_t *value) {
    json_t *object = group ? json_object_get(log->root, group) : log->root;
    log->out_of_memory |= json_object_set_new(object, key, value) != 0;
}

/* An archive may hold any number of texts, so the lists are bounded. */
static void append_once(hw_read_log *log, const char *list, const char *text) {
    json_t *entries = json_object_get(log->root, list);
    json_t *fresh = hw_json_text(text);
    bool wanted = json_array_size(entries) < MAX_LIST_ENTRIES;
    for (size_t i = 0; wanted && i < json_array_size(entries); i++)
        wanted = !json_equal(json_array_get(entries, i), fresh);
    if (wanted)
        log->out_of_memory |= json_array_append_new(entries, fresh) != 0;
    else
        json_decref(fresh);
}

static void format_located(char *message, size_t size, const hw_dump *dump, uint64_t line,
                           const char *text) {
    char line_suffix[32] = "";
    if (line > 0)
        (void)snprintf(line_suffix, sizeof line_suffix, ":%" PRIu64, line);
    (void)snprintf(message, size, "%.700s%s: %.800s", dump->lines->name, line_suffix, text);
}

hw_status hw_refuse(hw_dump *dump, uint64_t line, const char *format, ...) {
    message_text cause;
    FORMAT_INTO(cause, format);
    if (!*dump->log->refusal)
        format_located(dump->log->refusal, sizeof dump->log->refusal, dump, line, cause.text);
    return HW_ERROR_INPUT;
}

hw_status hw_bad_row(hw_dump *dump, const char *format, ...) {
    hw_read_log *log = dump->log;
    uint64_t line = dump->lines->number;
    if (hw_lines_near_early_end(dump->lines))
        return HW_OK;
    if (dump->options->skip_bad_rows) {
        if (line == log->last_bad_line)
            return HW_OK;
        log->last_bad_line = line;
        if (++log->bad_rows > BAD_ROWS_SHOWN)
            return HW_OK;
    }
    message_text cause;
    FORMAT_INTO(cause, format);
    if (!dump->options->skip_bad_rows)
        return hw_refuse(dump, line, "%s (--skip-bad-rows leaves such rows out)", cause.text);
    char message[sizeof log->refusal] = "skipped ";
    format_located(message + strlen(message), sizeof message - strlen(message), dump, line,
                   cause.text);
    append_once(log, "warnings", message);
    return HW_OK;
}

void hw_log_guess(hw_dump *dump, const char *what, const char *format, ...) {
    message_text guess;
    FORMAT_INTO(guess, format);
    hw_read_log_set(dump->log, "guessed", what, hw_json_text(guess.text));
}

void hw_log_left_out(hw_dump *dump, const char *reason, uint64_t count) {
    if (count == 0)
        return;
    json_t *total = json_object_get(json_object_get(dump->log->root, "left_out"), reason);
    if (total)
        json_integer_set(total, json_integer_value(total) + (json_int_t)count);
    else
        hw_read_log_set(dump->log, "left_out", reason, json_integer((json_int_t)count));
}

void hw_log_note(hw_dump *dump, const char *format, ...) {
    message_text note;
    FORMAT_INTO(note, format);
    append_once(dump->log, "notes", note.text);
}

void hw_log_warning(hw_dump *dump, const char *format, ...) {
    message_text warning;
    FORMAT_INTO(warning, format);
    char message[sizeof dump->log->refusal];
    format_located(message, sizeof message, dump, 0, warning.text);
    append_once(dump->log, "warnings", message);
}

hw_status hw_read_log_close(hw_dump *dump, hw_status status, json_t **out) {
    hw_read_log *log = dump->log;
    hw_log_left_out(dump, "bad rows", log->bad_rows);
    if (*log->refusal)
        status = hw_fail(dump->context, HW_ERROR_INPUT, "%s", log->refusal);
    if (status == HW_OK && log->out_of_memory)
        status = hw_fail(dump->context, HW_ERROR_MEMORY, "out of memory while reading %s",
                         dump->options->path);
    if (status == HW_OK)
        *out = log->root;
    else
        json_decref(log->root);
    return status;
}
