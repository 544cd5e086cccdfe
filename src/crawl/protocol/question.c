/* Writes and parses questions. */
#include "crawl/protocol/question.h"

#include <float.h>

/* As JSON, in the order of hw_ask. */
static const char *const kinds[] = {"\"target\"", "\"aux\"", "\"draw\"", "\"map\""};

enum { ASK, ID, NUMBER, RANDOM, BOX, LIMIT, BUDGET, KEYS };
static const char *const keys[KEYS] = {"ask", "id", "number", "random", "box", "limit", "budget"};

void hw_question_write(const hw_text_question *question, hw_json_line *line) {
    hw_json_line_add(line, "{\"ask\":");
    hw_json_line_add(line, kinds[question->ask]);
    if (question->ask == HW_ASK_DRAW) {
        hw_json_line_add_member(line, "number", question->number);
        hw_json_line_add_member(line, "random", question->random);
    } else if (question->ask == HW_ASK_MAP) {
        hw_json_line_add(line, ",\"box\":[");
        for (size_t i = 0; i < HW_COUNT(question->box); i++) {
            hw_json_line_add_comma(line);
            hw_json_line_add_real(line, question->box[i]);
        }
        hw_json_line_add(line, "]");
    } else {
        hw_json_line_add(line, ",\"id\":");
        hw_json_line_add_string(line, question->id);
    }
    if (question->limit)
        hw_json_line_add_member(line, "limit", question->limit);
    if (question->budget)
        hw_json_line_add_member(line, "budget", question->budget);
    hw_json_line_add(line, "}");
}

static bool parse_box(hw_span value, double box[4], hw_json_problem *problem) {
    hw_span inside, side;
    size_t count = 0;
    if (!hw_field_items(value, "\"box\"", '[', &inside, problem))
        return false;
    for (; hw_json_take(&inside, &side); count++)
        if (count < 4 &&
            !hw_field_real(side, "a side of \"box\"", -DBL_MAX, DBL_MAX, &box[count], problem))
            return false;
    return count == 4 || hw_json_refuse(problem, "\"box\" must be [south, west, north, east]");
}

bool hw_question_parse(hw_span line, char room[HW_MAX_QUESTION], hw_text_question *question,
                       hw_json_problem *problem) {
    hw_span values[KEYS];
    if (line.length >= HW_MAX_QUESTION)
        return hw_json_refuse(problem, "it is longer than %zu KiB", HW_MAX_QUESTION / HW_KIB);
    if (!hw_json_find_members(line, HW_MAX_JSON_DEPTH, keys, KEYS, values, problem))
        return false;
    size_t kind = 0;
    while (kind < HW_COUNT(kinds) && !hw_span_is(values[ASK], kinds[kind]))
        kind++;
    if (kind == HW_COUNT(kinds))
        return hw_json_refuse(problem, "\"ask\" must be \"target\", \"aux\", \"draw\" or \"map\"");
    *question = (hw_text_question){.ask = (hw_ask)kind, .random = UINT64_MAX};
    uint64_t *const counts[KEYS] = {[NUMBER] = &question->number,
                                    [RANDOM] = &question->random,
                                    [LIMIT] = &question->limit,
                                    [BUDGET] = &question->budget};
    bool draws = question->ask == HW_ASK_DRAW;
    for (size_t key = draws ? NUMBER : LIMIT; key < KEYS; key++) {
        if (counts[key] && values[key].text &&
            !hw_field_count(values[key], keys[key], key >= LIMIT, counts[key], problem))
            return false;
    }
    if (!hw_asks_about_node(question))
        return draws || parse_box(values[BOX], question->box, problem);
    question->id = room;
    return hw_field_id(values[ID], "\"id\"", room, problem);
}
