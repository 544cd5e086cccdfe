/* Writes, parses and checks the lines of a journal. */
#include "crawl/protocol/journal_line.h"

#include <inttypes.h>
#include <stdio.h>
#include <xxhash.h>

enum { QUESTION, ANSWER, CHECK, KEYS };
static const char *const keys[KEYS] = {"question", "answer", "check"};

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
                 hw_field_count(value, name, 1, &version, &problem);
    return valid ? version : 0;
}

void hw_journal_line_write(hw_span question, hw_span answer, hw_json_line *line) {
    answer = hw_span_after(answer, hw_span_find(answer, "{"));
    while (answer.text[answer.length - 1] != '}')
        answer.length--;
    hw_json_line_add(line, "{\"question\":");
    hw_json_line_add_span(line, question);
    hw_json_line_add(line, ",\"answer\":");
    size_t start = line->length;
    hw_json_line_add_span(line, answer);
    /* In valid JSON a line break can only be white space. */
    for (size_t i = start; i < line->length; i++)
        if (line->text[i] == '\n' || line->text[i] == '\r')
            line->text[i] = ' ';
    check_text check = check_of(question, hw_span_after(hw_json_line_span(line), start));
    hw_json_line_add(line, ",\"check\":");
    hw_json_line_add(line, check.text);
    hw_json_line_add(line, "}\n");
}

static bool split(hw_span line, hw_span *values, hw_json_problem *problem) {
    if (!hw_json_find_members(line, HW_MAX_JSON_DEPTH + 1, keys, KEYS, values, problem))
        return false;
    if (!values[QUESTION].text || !values[ANSWER].text)
        return hw_json_refuse(problem, "it lacks \"question\" or \"answer\"");
    return !values[CHECK].text ||
           hw_span_is(values[CHECK], check_of(values[QUESTION], values[ANSWER]).text) ||
           hw_json_refuse(problem, "it does not match its \"check\" (if the line was changed on "
                                   "purpose, take that key out)");
}

hw_status hw_journal_line_parse(hw_context *context, hw_span line, hw_journal_entry *entry,
                                hw_json_problem *problem) {
    hw_span values[KEYS];
    if (!split(line, values, problem) ||
        !hw_question_parse(values[QUESTION], entry->id_room, &entry->question, problem))
        return HW_ERROR_INPUT;
    HW_TRY(hw_answer_parse(context, &entry->question, values[ANSWER], &entry->answer, problem));
    if (entry->answer.kind == HW_ANSWER_GIVEN || entry->answer.kind == HW_ANSWER_UNAVAILABLE)
        return HW_OK;
    (void)hw_json_refuse(problem, "\"error\" and \"retry_after\" are no answers to keep");
    return HW_ERROR_INPUT;
}
