/* Writes, parses and checks the lines of a journal. */
#include "crawl/protocol/journal_line.h"

#include <inttypes.h>
#include <stdio.h>
#include <xxhash.h>

enum { QUESTION, ANSWER, CHECK, NOTES, NOTES_CHECK, KEYS };
static const char *const keys[KEYS] = {"question", "answer", "check", "notes", "notes_check"};
enum { QUERIES, REQUESTS, COST, CHECKED, RETRY_UNAVAILABLE, NOTE_KEYS };
static const char *const note_keys[NOTE_KEYS] = {"queries", "requests", "cost", "checked",
                                                 "retry_unavailable"};

/* A checksum as a JSON string. */
typedef struct check_text {
    char text[20];
} check_text;

static check_text check_of(hw_span question, hw_span answer) {
    check_text check;
    uint64_t seed = XXH3_64bits(question.text, question.length);
    (void)snprintf(check.text, sizeof check.text, "\"%016" PRIx64 "\"",
                   (uint64_t)XXH3_64bits_withSeed(answer.text, answer.length, seed));
    return check;
}

uint64_t hw_journal_version(hw_span line) {
    static const char *const name = "hopwalk_journal";
    hw_span value;
    hw_json_problem problem;
    uint64_t version = 0;
    bool valid = hw_json_find_members(line, HW_MAX_JSON_DEPTH, &name, 1, &value, &problem) &&
                 value.text && hw_field_count(value, name, 1, &version, &problem);
    return valid ? version : 0;
}

static void write_notes(const hw_journal_notes *notes, hw_json_line *line) {
    hw_json_line_add(line, "{");
    hw_json_line_add_member(line, note_keys[COST], notes->cost);
    for (size_t i = 0; i < notes->budgets.count; i++) {
        hw_json_line_add(line, i > 0                        ? ","
                               : notes->budgets.in_requests ? ",\"requests\":["
                                                            : ",\"queries\":[");
        hw_json_line_add_count(line, notes->budgets.each[i]);
    }
    hw_json_line_add(line, notes->budgets.count ? "]" : "");
    hw_json_line_add(line, notes->checked ? ",\"checked\":true" : "");
    hw_json_line_add(line, notes->retry_unavailable ? ",\"retry_unavailable\":true}" : "}");
}

void hw_journal_line_write(const hw_text_question *question, hw_span answer, uint64_t requests,
                           const hw_journal_notes *notes, hw_json_line *line) {
    answer = hw_span_after(answer, hw_span_find(answer, "{"));
    while (answer.text[answer.length - 1] != '}')
        answer.length--;
    hw_json_line_add(line, "{\"question\":");
    size_t question_start = line->length;
    hw_question_write(question, line);
    size_t question_length = line->length - question_start;
    hw_json_line_add(line, ",\"answer\":");
    size_t start = line->length;
    hw_json_line_add_span(line, answer);
    /* In valid JSON a line break can only be white space. */
    for (size_t i = start; i < line->length; i++)
        if (line->text[i] == '\n' || line->text[i] == '\r')
            line->text[i] = ' ';
    if (line->status != HW_OK)
        return;
    check_text check = check_of((hw_span){line->text + question_start, question_length},
                                hw_span_after(hw_json_line_span(line), start));
    hw_json_line_add(line, ",\"check\":");
    hw_json_line_add(line, check.text);
    if (notes->cost != requests || notes->budgets.count > 0 || notes->checked ||
        notes->retry_unavailable) {
        hw_json_line_add(line, ",\"notes\":");
        size_t notes_start = line->length;
        write_notes(notes, line);
        if (line->status != HW_OK)
            return;
        check = check_of((hw_span){line->text + start, answer.length},
                         hw_span_after(hw_json_line_span(line), notes_start));
        hw_json_line_add(line, ",\"notes_check\":");
        hw_json_line_add(line, check.text);
    }
    hw_json_line_add(line, "}\n");
}

static bool split(hw_span line, hw_span *values, hw_json_problem *problem) {
    if (!hw_json_find_members(line, HW_MAX_JSON_DEPTH + 1, keys, KEYS, values, problem))
        return false;
    if (!values[QUESTION].text || !values[ANSWER].text)
        return hw_json_refuse(problem, "it lacks \"question\" or \"answer\"");
    return !values[CHECK].text ||
           (hw_span_is(values[CHECK], check_of(values[QUESTION], values[ANSWER]).text) &&
            (!(values[NOTES].text || values[NOTES_CHECK].text) ||
             hw_span_is(values[NOTES_CHECK], check_of(values[ANSWER], values[NOTES]).text))) ||
           hw_json_refuse(problem, "it does not match its \"check\" (if the line was changed on "
                                   "purpose, take that key out)");
}

static bool parse_notes(hw_span object, hw_journal_notes *notes, hw_json_problem *problem) {
    hw_span values[NOTE_KEYS], inside, item;
    hw_crawl_budgets *budgets = &notes->budgets;
    if (!hw_json_find_members(object, HW_MAX_JSON_DEPTH, note_keys, NOTE_KEYS, values, problem))
        return false;
    notes->checked = hw_span_is(values[CHECKED], "true");
    notes->retry_unavailable = hw_span_is(values[RETRY_UNAVAILABLE], "true");
    budgets->in_requests = values[REQUESTS].text != NULL;
    size_t key = budgets->in_requests ? REQUESTS : QUERIES;
    bool valid = hw_field_items(values[key], "the budgets", '[', &inside, problem);
    while (valid && budgets->count < HW_MAX_BUDGETS && hw_json_take(&inside, &item))
        valid = hw_field_count(item, note_keys[key], 1, &budgets->each[budgets->count++], problem);
    return valid && (!values[COST].text ||
                     hw_field_count(values[COST], note_keys[COST], 0, &notes->cost, problem));
}

hw_status hw_journal_line_parse(hw_context *context, hw_span line, hw_journal_entry *entry,
                                hw_json_problem *problem) {
    hw_span values[KEYS];
    if (!split(line, values, problem) ||
        !hw_question_parse(values[QUESTION], entry->id_room, &entry->question, problem))
        return HW_ERROR_INPUT;
    HW_TRY(hw_answer_parse(context, &entry->question, values[ANSWER], &entry->answer, problem));
    entry->notes = (hw_journal_notes){.cost = entry->answer.requests};
    if (values[NOTES].text && !parse_notes(values[NOTES], &entry->notes, problem))
        return HW_ERROR_INPUT;
    if (entry->answer.kind < HW_ANSWER_RETRY)
        return HW_OK;
    (void)hw_json_refuse(problem, "\"error\" and \"retry_after\" are no answers to keep");
    return HW_ERROR_INPUT;
}
