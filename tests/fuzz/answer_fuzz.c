/* Any line as an answer, a question and a journal's entry. The first byte picks the question that
 * it answers. Jansson is the independent judge of what is JSON and of what a string holds, and an
 * accepted answer must come back the same from a journal's line. */
#include "base/json.h"
#include "crawl/protocol/journal_line.h"

#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void require(bool condition) {
    if (!condition)
        abort();
}

static void check_ids(hw_text_list ids, hw_text_list again, const json_t *expected) {
    require(ids.count == again.count && (!expected || ids.count == json_array_size(expected)));
    for (size_t i = 0; i < ids.count; i++) {
        const char *text = json_string_value(json_array_get(expected, i));
        require(!hw_id_problem(ids.first) && strcmp(ids.first, again.first) == 0);
        require(!text || strcmp(text, ids.first) == 0);
        ids.first = hw_text_after(ids.first);
        again.first = hw_text_after(again.first);
    }
}

static void check_accepted(hw_context *context, const hw_text_question *question, hw_span line,
                           const hw_text_answer *answer, hw_journal_entry *entry) {
    hw_json_line kept = {.context = context};
    hw_json_problem problem;
    hw_journal_notes notes = {.cost = line.length % 3,
                              .budgets = {.count = line.length % 2, .each = {7}}};
    hw_journal_line_write(question, line, answer->requests, &notes, &kept);
    require(strchr(kept.text, '\n') == kept.text + kept.length - 1);
    require(hw_journal_line_parse(context, hw_json_line_span(&kept), entry, &problem) == HW_OK);
    require(entry->notes.cost == notes.cost && entry->notes.budgets.count == notes.budgets.count);
    require(entry->answer.out_count == answer->out_count && entry->answer.degree == answer->degree);
    require(entry->answer.kind == answer->kind && entry->answer.of == answer->of &&
            entry->answer.attributes.count == answer->attributes.count);

    /* Jansson takes no byte-order mark. */
    if (hw_span_starts(line, "\xef\xbb\xbf"))
        line = hw_span_after(line, 3);
    json_error_t error;
    bool out_of_memory = false;
    json_t *json = hw_json_load(line.text, line.length, JSON_ALLOW_NUL, &error, &out_of_memory);
    /* Jansson also refuses huge numbers and broken escapes, even under a key that is ignored. */
    require(json || json_error_code(&error) == json_error_numeric_overflow ||
            hw_span_contains(line, "\\u"));
    bool node = question->id && answer->kind == HW_ANSWER_GIVEN && !hw_span_contains(line, "null");
    check_ids(answer->neighbours, entry->answer.neighbours,
              node ? json_object_get(json, "neighbours") : NULL);
    check_ids(answer->links, entry->answer.links, node ? json_object_get(json, "links") : NULL);
    check_ids(answer->venues, entry->answer.venues, NULL);
    json_decref(json);

    hw_json_line_free(&kept);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const hw_text_question questions[] = {
        {.ask = HW_ASK_TARGET, .id = "1"},
        {.ask = HW_ASK_AUX, .id = "\"a\""},
        {.ask = HW_ASK_TARGET, .id = "1", .limit = 2, .budget = 5},
        {.ask = HW_ASK_DRAW},
        {.ask = HW_ASK_MAP, .limit = 3}};
    static hw_journal_entry entry;
    static hw_context *context;
    if (size == 0 || (!context && !(context = hw_context_new())))
        return 0;
    const hw_text_question *question = &questions[data[0] % HW_COUNT(questions)];
    hw_span line = {(const char *)data + 1, size - 1};
    hw_text_answer answer = {0};
    hw_json_problem problem = {""};
    if (hw_answer_parse(context, question, line, &answer, &problem) != HW_OK)
        require(problem.text[0] && !strpbrk(problem.text, "\n\r\033"));
    else if (answer.kind < HW_ANSWER_RETRY)
        check_accepted(context, question, line, &answer, &entry);
    (void)hw_journal_line_parse(context, line, &entry, &problem);
    (void)hw_question_parse(line, entry.id_room, &entry.question, &problem);
    hw_text_answer_free(context, &answer);
    hw_text_answer_free(context, &entry.answer);
    return 0;
}
