/* Describes how a dataset was made: each dump, what was read from it, and what was merged or left
 * out. The provenance is free-form JSON that any writer may have left, so nothing about its shape
 * is taken for granted. */
#include "inspect/describe.h"

#include "base/number.h"
#include "base/span.h"
#include "output/result.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

enum { COLUMNS_SHOWN = 8, LINE_WIDTH = 100 };

static const char *text_at(const json_t *object, const char *key) {
    const char *text = json_string_value(json_object_get(object, key));
    return text ? text : "?";
}

static uint64_t count_at(const json_t *object, const char *key) {
    return (uint64_t)json_integer_value(json_object_get(object, key));
}

/* An object of settings, such as {"separator": "tab"}, on one line. */
static void list_settings(hw_text_builder *summary, const char *label, const char *opening,
                          json_t *object, const char *except) {
    const char *key = NULL;
    json_t *value = NULL;
    size_t shown = 0;
    json_object_foreach(object, key, value) {
        if (except && strcmp(key, except) == 0)
            continue;
        if (shown++ == 0)
            hw_text_builder_line(summary, label, "%s%s", opening, key);
        else
            hw_text_builder_add(summary, ", %s", key);
        if (json_is_string(value))
            hw_text_builder_add(summary, " %s", json_string_value(value));
        else if (json_is_number(value))
            hw_text_builder_add(summary, " %s", hw_real(json_number_value(value), 16).text);
    }
}

/* An object of counts, such as {"self-loops": 3}, a line for each. */
static void list_counts(hw_text_builder *summary, const char *label, const char *opening,
                        json_t *object) {
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach(object, key, value) {
        hw_text_builder_line(summary, label, "%s%s: %s", opening, key,
                             hw_format_count((uint64_t)json_integer_value(value)).text);
        label = "";
    }
}

/* A user's text, shortened, and in quotes if it could be taken for the punctuation around it. */
typedef struct shown_text {
    char text[sizeof(hw_excerpt) + 2];
} shown_text;

static shown_text shown_at(const json_t *object, const char *key) {
    hw_excerpt excerpt = hw_excerpt_of(hw_span_of(text_at(object, key)));
    shown_text shown;
    (void)snprintf(shown.text, sizeof shown.text, strpbrk(excerpt.text, " ,:=()'") ? "'%s'" : "%s",
                   excerpt.text);
    return shown;
}

static hw_real_text real_at(const json_t *object, const char *key) {
    return hw_real(json_number_value(json_object_get(object, key)), 0);
}

/* Adds an item to the list on the last line, or to a new line if it would not fit. */
static void add_item(hw_text_builder *summary, const char *item) {
    if (summary->failed)
        return;
    const char *newline = memrchr(summary->text, '\n', summary->length);
    size_t used = summary->length - (newline ? (size_t)(newline + 1 - summary->text) : 0);
    hw_text_builder_add(summary, ",");
    if (used + strlen(item) + 3 > LINE_WIDTH)
        hw_text_builder_line(summary, "", " ");
    hw_text_builder_add(summary, " %s", item);
}

/* A column in a folder's name has no number, and the rows' positions have no name either. */
static void format_column(char *item, size_t size, const json_t *column, const json_t *previous) {
    char role[48] = "";
    if (strcmp(text_at(column, "role"), text_at(previous, "role")) != 0)
        (void)snprintf(role, sizeof role, "%.40s = ", text_at(column, "role"));
    uint64_t number = count_at(column, "number");
    bool named = json_is_string(json_object_get(column, "name"));
    if (named && number > 0)
        (void)snprintf(item, size, "%s%s (%" PRIu64 ")", role, shown_at(column, "name").text,
                       number);
    else if (number > 0)
        (void)snprintf(item, size, "%s%" PRIu64, role, number);
    else
        (void)snprintf(item, size, "%s%s", role,
                       named ? shown_at(column, "name").text : "the row's position");
}

/* As in "columns: id = user (1), attribute = age (3), town (4)". */
static void list_columns(hw_text_builder *summary, const json_t *columns) {
    size_t count = json_array_size(columns);
    for (size_t i = 0; i < hw_min(count, COLUMNS_SHOWN); i++) {
        char item[256];
        format_column(item, sizeof item, json_array_get(columns, i),
                      i > 0 ? json_array_get(columns, i - 1) : NULL);
        if (i == 0)
            hw_text_builder_line(summary, "", "columns: %s", item);
        else
            add_item(summary, item);
    }
    if (count > COLUMNS_SHOWN)
        hw_text_builder_add(summary, " and %zu more", count - COLUMNS_SHOWN);
}

/* One of read/dump/first_records.h, as in "ann → bo (3)" or "ann: age = 31". */
static void format_record(char *item, size_t size, const json_t *record) {
    if (json_object_get(record, "from"))
        (void)snprintf(item, size, "%s → %s", shown_at(record, "from").text,
                       shown_at(record, "to").text);
    else if (json_object_get(record, "value"))
        (void)snprintf(item, size, "%s: %s = %s", shown_at(record, "id").text,
                       shown_at(record, "name").text, shown_at(record, "value").text);
    else if (json_object_get(record, "latitude"))
        (void)snprintf(item, size, "%s (%s, %s)", shown_at(record, "id").text,
                       real_at(record, "latitude").text, real_at(record, "longitude").text);
    else
        (void)snprintf(item, size, "%s", shown_at(record, "id").text);
    if (json_object_get(record, "weight"))
        (void)snprintf(item + strlen(item), size - strlen(item), " (%s)",
                       real_at(record, "weight").text);
}

/* A line for each kind, as in "first edges: ann → bo, bo → cy". */
static void list_records(hw_text_builder *summary, const json_t *records) {
    for (size_t i = 0; i < json_array_size(records); i++) {
        const json_t *record = json_array_get(records, i);
        const char *kind = text_at(record, "kind");
        char item[4 * sizeof(shown_text)];
        format_record(item, sizeof item, record);
        if (i > 0 && strcmp(kind, text_at(json_array_get(records, i - 1), "kind")) == 0)
            add_item(summary, item);
        else
            hw_text_builder_line(summary, "", "first %ss: %s", kind, item);
    }
}

static void describe_dump(const json_t *dump, hw_text_builder *summary) {
    hw_text_builder_line(summary, "source", "%s (%s, read as %s): ", text_at(dump, "name"),
                         text_at(dump, "role"), text_at(dump, "format"));
    hw_short_text rows = hw_format_count_of(count_at(dump, "rows"), "row");
    if (json_object_get(dump, "checksum"))
        hw_text_builder_add(summary, "%s, %s, checksum %s", rows.text,
                            hw_format_size(count_at(dump, "bytes")).text,
                            text_at(dump, "checksum"));
    else
        hw_text_builder_add(summary, "only its start was read, %s", rows.text);
    list_settings(summary, "", "given: ", json_object_get(dump, "options"), NULL);
    list_settings(summary, "", "guessed: ", json_object_get(dump, "guessed"),
                  json_object_get(dump, "columns_used") ? "columns" : NULL);
    list_columns(summary, json_object_get(dump, "columns_used"));
    list_records(summary, json_object_get(dump, "first_records"));
    list_counts(summary, "", "left out: ", json_object_get(dump, "left_out"));
    const json_t *notes = json_object_get(dump, "notes");
    for (size_t i = 0; i < json_array_size(notes); i++) {
        if (json_is_string(json_array_get(notes, i)))
            hw_text_builder_line(summary, "", "%s", json_string_value(json_array_get(notes, i)));
    }
}

void hw_describe_dumps(json_t *dumps, hw_result *result, hw_text_builder *summary) {
    if (dumps)
        hw_result_set_json(result, "sources", json_incref(dumps));
    for (size_t i = 0; i < json_array_size(dumps); i++)
        describe_dump(json_array_get(dumps, i), summary);
}

void hw_describe_choices(const json_t *provenance, hw_result *result, hw_text_builder *summary) {
    static const char *const members[] = {"options", "merged", "left_out"};
    for (size_t i = 0; i < HW_COUNT(members); i++) {
        json_t *part = json_object_get(provenance, members[i]);
        if (part)
            hw_result_set_json(result, members[i], json_incref(part));
    }
    list_settings(summary, "options", "", json_object_get(provenance, "options"), NULL);
    list_counts(summary, "merged", "", json_object_get(provenance, "merged"));
    list_counts(summary, "left out", "", json_object_get(provenance, "left_out"));
}
