/* The public hw_answer functions. NULL text is written as JSON's null, which the parser of answers
 * then refuses or passes over, as it would from a program. */
#include "crawl/source/answer_builder.h"

#include "base/number.h"
#include "crawl/protocol/answer.h"

static const struct {
    const char *opening, *closing;
} list_texts[HW_ANSWER_LISTS] = {{"\"neighbours\":[", "]"}, {"\"out\":[", "]"},
                                 {"\"in\":[", "]"},         {"\"links\":[", "]"},
                                 {"\"attributes\":{", "}"}, {"\"venues\":[", "]"}};

void hw_answer_init(hw_context *context, hw_answer *answer) {
    *answer =
        (hw_answer){.draw.context = context, .counts.context = context, .line.context = context};
    for (size_t i = 0; i < HW_ANSWER_LISTS; i++)
        answer->lists[i].context = context;
}

void hw_answer_clear(hw_answer *answer) {
    for (size_t i = 0; i < HW_ANSWER_LISTS; i++)
        answer->lists[i].length = 0;
    answer->draw.length = answer->counts.length = answer->line.length = 0;
    answer->ended = false;
}

void hw_answer_free(hw_answer *answer) {
    for (size_t i = 0; i < HW_ANSWER_LISTS; i++)
        hw_json_line_free(&answer->lists[i]);
    hw_json_line_free(&answer->draw);
    hw_json_line_free(&answer->counts);
    hw_json_line_free(&answer->line);
}

static void add_text(hw_json_line *line, const char *text) {
    if (text)
        hw_json_line_add_string(line, text);
    else
        hw_json_line_add(line, "null");
}

/* The list, ready for another item; NULL once it is too long to be accepted. */
static hw_json_line *next_item(hw_answer *answer, size_t list) {
    hw_json_line *line = &answer->lists[list];
    if (line->length > HW_MAX_ANSWER)
        return NULL;
    hw_json_line_add_comma(line);
    return line;
}

static void add_id(hw_answer *answer, size_t list, const char *id) {
    hw_json_line *line = next_item(answer, list);
    if (line)
        add_text(line, id);
}

void hw_answer_add_neighbour(hw_answer *answer, const char *id) {
    add_id(answer, HW_ANSWER_NEIGHBOURS, id);
}

void hw_answer_add_out(hw_answer *answer, const char *id) {
    add_id(answer, HW_ANSWER_OUT, id);
}

void hw_answer_add_in(hw_answer *answer, const char *id) {
    add_id(answer, HW_ANSWER_IN, id);
}

void hw_answer_add_link(hw_answer *answer, const char *id) {
    add_id(answer, HW_ANSWER_LINKS, id);
}

void hw_answer_add_attribute(hw_answer *answer, const char *name, const char *value) {
    hw_json_line *line = next_item(answer, HW_ANSWER_ATTRIBUTES);
    if (!line)
        return;
    hw_json_line_add_string(line, name ? name : "");
    hw_json_line_add(line, ":");
    add_text(line, value);
}

void hw_answer_add_venue(hw_answer *answer, const char *id, double latitude, double longitude) {
    hw_json_line *line = next_item(answer, HW_ANSWER_VENUES);
    if (!line)
        return;
    hw_json_line_add(line, "{\"id\":");
    add_text(line, id);
    hw_json_line_add(line, ",\"latitude\":");
    hw_json_line_add_real(line, latitude);
    hw_json_line_add(line, ",\"longitude\":");
    hw_json_line_add_real(line, longitude);
    hw_json_line_add(line, "}");
}

void hw_answer_set_draw(hw_answer *answer, const char *id, uint64_t of) {
    answer->draw.length = 0;
    hw_json_line_add(&answer->draw, "\"id\":");
    add_text(&answer->draw, id);
    hw_json_line_add_member(&answer->draw, "of", of);
}

void hw_answer_set_count(hw_answer *answer, const char *key, uint64_t count) {
    hw_json_line_add_member(&answer->counts, key ? key : "", count);
}

void hw_answer_set_json(hw_answer *answer, const char *json) {
    answer->ended = true;
    answer->line.length = 0;
    if (json)
        hw_json_line_add_span(&answer->line, (hw_span){json, strnlen(json, HW_MAX_ANSWER + 1)});
}

void hw_answer_set_over_budget(hw_answer *answer) {
    hw_answer_set_json(answer, "{\"over_budget\":true}");
}

void hw_answer_set_unavailable(hw_answer *answer) {
    hw_answer_set_json(answer, "{\"unavailable\":true}");
}

/* Not by hw_json_line_add_real: a null would read as an answer with empty lists. */
void hw_answer_set_retry_after(hw_answer *answer, double seconds) {
    hw_answer_set_json(answer, "{\"retry_after\":");
    hw_json_line_add(&answer->line, hw_real(seconds, 0).text);
    hw_json_line_add(&answer->line, "}");
}

void hw_answer_set_error(hw_answer *answer, const char *message) {
    hw_answer_set_json(answer, "{\"error\":");
    hw_json_line_add_string(&answer->line, message ? message : "");
    hw_json_line_add(&answer->line, "}");
}

hw_status hw_answer_finish(hw_answer *answer, hw_span *line) {
    hw_json_line *whole = &answer->line;
    if (!answer->ended) {
        HW_TRY(answer->draw.status);
        hw_json_line_add(whole, "{");
        hw_json_line_add_span(whole, hw_json_line_span(&answer->draw));
        for (size_t i = 0; i < HW_ANSWER_LISTS; i++) {
            HW_TRY(answer->lists[i].status);
            if (answer->lists[i].length == 0)
                continue;
            hw_json_line_add_comma(whole);
            hw_json_line_add(whole, list_texts[i].opening);
            hw_json_line_add_span(whole, hw_json_line_span(&answer->lists[i]));
            hw_json_line_add(whole, list_texts[i].closing);
        }
        hw_json_line_add(whole, "}");
        answer->ended = true;
    }
    HW_TRY(answer->counts.status);
    if (answer->counts.length > 0 && whole->length > 0 && whole->text[whole->length - 1] == '}') {
        whole->length--;
        hw_json_line_add_comma(whole);
        hw_json_line_add_span(whole, hw_json_line_span(&answer->counts));
        hw_json_line_add(whole, "}");
        answer->counts.length = 0;
    }
    *line = hw_json_line_span(whole);
    return whole->status;
}
