/* Collects what a reader guessed, left out and objected to. */
#include "dumps/report.h"

#include "output/result.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>

enum { BAD_ROWS_SHOWN = 5, MOST_REMARKS = 24 };

typedef struct sentence {
    char text[1024];
} sentence;

#define FORMAT_INTO(words, format)                                                                 \
    do {                                                                                           \
        va_list arguments;                                                                         \
        va_start(arguments, format);                                                               \
        (void)vsnprintf((words).text, sizeof(words).text, format, arguments);                      \
        va_end(arguments);                                                                         \
    } while (0)

void hw_report_open(hw_report *report) {
    report->root = json_object();
    hw_report_set(report, NULL, "options", json_object());
    hw_report_set(report, NULL, "guessed", json_object());
    hw_report_set(report, NULL, "left_out", json_object());
    hw_report_set(report, NULL, "notes", json_array());
    hw_report_set(report, NULL, "warnings", json_array());
}

void hw_report_set(hw_report *report, const char *group, const char *key, json_t *value) {
    json_t *object = group ? json_object_get(report->root, group) : report->root;
    report->starved |= json_object_set_new(object, key, value) != 0;
}

/* An archive may hold any number of texts, so the lists are bounded. */
static void remark(hw_report *report, const char *list, const char *text) {
    json_t *remarks = json_object_get(report->root, list);
    json_t *fresh = hw_json_text(text);
    bool wanted = json_array_size(remarks) < MOST_REMARKS;
    for (size_t i = 0; wanted && i < json_array_size(remarks); i++)
        wanted = !json_equal(json_array_get(remarks, i), fresh);
    if (wanted)
        report->starved |= json_array_append_new(remarks, fresh) != 0;
    else
        json_decref(fresh);
}

static void locate(char *message, size_t size, const hw_dump *dump, uint64_t line,
                   const char *text) {
    char place[32] = "";
    if (line > 0)
        (void)snprintf(place, sizeof place, ":%" PRIu64, line);
    (void)snprintf(message, size, "%.700s%s: %.800s", dump->lines->name, place, text);
}

hw_status hw_refuse(hw_dump *dump, uint64_t line, const char *format, ...) {
    sentence cause;
    FORMAT_INTO(cause, format);
    if (!*dump->report->refusal)
        locate(dump->report->refusal, sizeof dump->report->refusal, dump, line, cause.text);
    return HW_ERROR_INPUT;
}

hw_status hw_bad_row(hw_dump *dump, const char *format, ...) {
    hw_report *report = dump->report;
    uint64_t line = dump->lines->number;
    if (dump->source->skip_bad_rows) {
        if (line == report->last_bad_line)
            return HW_OK;
        report->last_bad_line = line;
        if (++report->bad_rows > BAD_ROWS_SHOWN)
            return HW_OK;
    }
    sentence cause;
    FORMAT_INTO(cause, format);
    if (!dump->source->skip_bad_rows)
        return hw_refuse(dump, line, "%s (--skip-bad-rows leaves such rows out)", cause.text);
    char message[sizeof report->refusal] = "skipped ";
    locate(message + strlen(message), sizeof message - strlen(message), dump, line, cause.text);
    remark(report, "warnings", message);
    return HW_OK;
}

void hw_guessed(hw_dump *dump, const char *what, const char *format, ...) {
    sentence guess;
    FORMAT_INTO(guess, format);
    hw_report_set(dump->report, "guessed", what, hw_json_text(guess.text));
}

void hw_left_out(hw_dump *dump, const char *reason, uint64_t count) {
    if (count == 0)
        return;
    json_t *total = json_object_get(json_object_get(dump->report->root, "left_out"), reason);
    if (total)
        json_integer_set(total, json_integer_value(total) + (json_int_t)count);
    else
        hw_report_set(dump->report, "left_out", reason, json_integer((json_int_t)count));
}

void hw_note(hw_dump *dump, const char *format, ...) {
    sentence note;
    FORMAT_INTO(note, format);
    remark(dump->report, "notes", note.text);
}

void hw_warn(hw_dump *dump, const char *format, ...) {
    sentence warning;
    FORMAT_INTO(warning, format);
    char message[sizeof dump->report->refusal];
    locate(message, sizeof message, dump, 0, warning.text);
    remark(dump->report, "warnings", message);
}

hw_status hw_report_close(hw_dump *dump, hw_status status, json_t **out) {
    hw_report *report = dump->report;
    hw_left_out(dump, "bad rows", report->bad_rows);
    if (*report->refusal)
        status = hw_fail(dump->context, HW_ERROR_INPUT, "%s", report->refusal);
    if (status == HW_OK && report->starved)
        status = hw_fail(dump->context, HW_ERROR_MEMORY, "out of memory while reading %s",
                         dump->source->path);
    if (status == HW_OK)
        *out = report->root;
    else
        json_decref(report->root);
    return status;
}
