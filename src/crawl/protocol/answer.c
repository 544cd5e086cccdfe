/* Decodes the members of an answer into one block of text. No decoded value is longer than its JSON
 * text with the comma or bracket after it, so a block of the line's length holds them all. */
#include "crawl/protocol/answer.h"

#include "base/memory.h"

#include <inttypes.h>

enum {
    ERROR,
    RETRY_AFTER,
    UNAVAILABLE,
    NEIGHBOURS,
    NEIGHBORS,
    LINKS,
    ATTRIBUTES,
    ID,
    OF,
    VENUES,
    OVER_BUDGET,
    OUT,
    IN,
    DEGREE,
    IN_DEGREE,
    OUT_DEGREE,
    REQUESTS,
    KEYS
};
static const char *const keys[KEYS] = {
    "error",      "retry_after", "unavailable", "neighbours", "neighbors",   "links",
    "attributes", "id",          "of",          "venues",     "over_budget", "out",
    "in",         "degree",      "in_degree",   "out_degree", "requests"};

/* The shortest JSON of a venue: {"id":1,"latitude":0,"longitude":0} */
enum { SHORTEST_VENUE = 35 };

typedef struct parser {
    hw_text_answer *answer;
    char *unused; /* the rest of the answer's text */
    hw_json_problem *problem;
    /* A source written for release 1.1.0 may use the JSON keys that came later for something else.
     * So a count that is none is refused only where the question or the answer shows a later one.
     */
    bool strict;
} parser;

/* Keeps the text just decoded at `unused`, as the next of a list. */
static void keep_text(parser *parse, hw_text_list *list) {
    if (list->count++ == 0)
        list->first = parse->unused;
    parse->unused += strlen(parse->unused) + 1;
}

static bool parse_id(parser *parse, hw_span value, const char *what, hw_text_list *list) {
    if (!hw_field_id(value, what, parse->unused, parse->problem))
        return false;
    keep_text(parse, list);
    return true;
}

static bool parse_ids(parser *parse, hw_span value, const char *what, const char *what_each,
                      hw_text_list *list) {
    hw_span inside, item;
    bool valid = hw_field_items(value, what, '[', &inside, parse->problem);
    while (valid && hw_json_take(&inside, &item))
        valid = parse_id(parse, item, what_each, list);
    return valid;
}

/* Keeps the attributes that have a value, or else the names of those that have none. Most may never
 * be used, so none is refused: a name that no dataset could have is passed over, and a value is
 * mended and cut to the limit. */
static void keep_attributes(parser *parse, hw_span inside, bool with_value, hw_text_list *list) {
    hw_json_problem unused;
    for (hw_span name, value; hw_json_take(&inside, &name) && hw_json_take(&inside, &value);) {
        bool missing =
            hw_span_is(value, "null") || hw_span_is(value, "\"\"") || strchr("[{", value.text[0]);
        if (missing == with_value || !hw_field_id(name, "", parse->unused, &unused))
            continue;
        keep_text(parse, list);
        if (missing)
            continue;
        size_t length = 0;
        (void)hw_json_decode(value, parse->unused, &length);
        length = hw_min(length, HW_MAX_ID);
        while ((parse->unused[length] & 0xc0) == 0x80)
            length--;
        parse->unused[length] = '\0';
        keep_text(parse, list);
    }
}

static bool parse_attributes(parser *parse, hw_span object) {
    hw_span inside;
    if (!hw_field_items(object, "\"attributes\"", '{', &inside, parse->problem))
        return false;
    keep_attributes(parse, inside, true, &parse->answer->attributes);
    keep_attributes(parse, inside, false, &parse->answer->missing);
    return true;
}

static bool parse_count(parser *parse, const hw_span *values, size_t key, uint64_t *count) {
    uint64_t given = 0;
    if (!values[key].text)
        return true;
    if (!hw_field_count(values[key], keys[key], 0, &given, parse->problem))
        return !parse->strict;
    *count = given;
    return true;
}

static bool parse_neighbours(parser *parse, const hw_span *values) {
    hw_text_answer *answer = parse->answer;
    hw_text_list *list = &answer->neighbours;
    if (!answer->by_direction)
        return parse_ids(parse, values[NEIGHBOURS].text ? values[NEIGHBOURS] : values[NEIGHBORS],
                         "\"neighbours\"", "an id in \"neighbours\"", list);
    bool valid = parse_ids(parse, values[OUT], "\"out\"", "an id in \"out\"", list);
    answer->out_count = list->count;
    return valid && parse_ids(parse, values[IN], "\"in\"", "an id in \"in\"", list);
}

static bool parse_node(parser *parse, const hw_text_question *question, const hw_span *values) {
    hw_text_answer *answer = parse->answer;
    return parse_neighbours(parse, values) &&
           parse_ids(parse, values[LINKS], "\"links\"", "an id in \"links\"", &answer->links) &&
           parse_count(parse, values, DEGREE, &answer->degree) &&
           parse_count(parse, values, IN_DEGREE, &answer->in_degree) &&
           parse_count(parse, values, OUT_DEGREE, &answer->out_degree) &&
           (question->ask == HW_ASK_AUX || parse_attributes(parse, values[ATTRIBUTES]));
}

static bool parse_draw(parser *parse, const hw_span *values) {
    parse->answer->drawn = parse->unused;
    return hw_field_id(values[ID], "\"id\"", parse->unused, parse->problem) &&
           (!values[OF].text ||
            hw_field_count(values[OF], keys[OF], 1, &parse->answer->of, parse->problem));
}

static bool parse_venue(parser *parse, hw_span venue) {
    static const char *const names[] = {"id", "latitude", "longitude"};
    hw_span values[HW_COUNT(names)];
    hw_text_answer *answer = parse->answer;
    double place[2];
    if (venue.text[0] != '{')
        return hw_json_refuse(parse->problem, "a venue must be an object, not %s",
                              hw_excerpt_of(venue).text);
    if (!hw_json_find_members(venue, HW_MAX_JSON_DEPTH, names, HW_COUNT(names), values,
                              parse->problem) ||
        !parse_id(parse, values[0], "a venue's \"id\"", &answer->venues) ||
        !hw_field_real(values[1], "a venue's \"latitude\"", -90, 90, &place[0], parse->problem) ||
        !hw_field_real(values[2], "a venue's \"longitude\"", -180, 180, &place[1], parse->problem))
        return false;
    memcpy(answer->places + 2 * (answer->venues.count - 1), place, sizeof place);
    return true;
}

static bool parse_map(parser *parse, const hw_text_question *question, hw_span venues) {
    hw_span inside, venue;
    bool valid = hw_field_items(venues, "\"venues\"", '[', &inside, parse->problem);
    while (valid && hw_json_take(&inside, &venue))
        valid = parse_venue(parse, venue);
    size_t count = parse->answer->venues.count;
    if (valid && question->limit > 0 && count > question->limit)
        return hw_json_refuse(parse->problem,
                              "it has %zu venues, and the limit is %" PRIu64
                              "; give the map's own limit as --venue-limit",
                              count, question->limit);
    return valid;
}

/* An error is reported whatever its type, and as its JSON text where it cannot be decoded. */
static void parse_error(parser *parse, hw_span value) {
    size_t length = 0;
    if (value.text[0] != '"' || !hw_json_decode(value, parse->unused, &length)) {
        memcpy(parse->unused, value.text, value.length);
        parse->unused[value.length] = '\0';
    }
    parse->answer->error = parse->unused;
}

static bool is_set(hw_span value) {
    return value.text && !hw_span_is(value, "false");
}

/* A null member counts here too. A cost says nothing of what was asked. */
static bool is_foreign(hw_span line, const hw_span *values, char *room) {
    for (size_t key = 0; key < REQUESTS; key++) {
        if (values[key].text)
            return false;
    }
    bool foreign = false;
    hw_span inside = hw_span_after(line, hw_span_find(line, "{") + 1), name, value;
    for (size_t length; hw_json_take(&inside, &name) && hw_json_take(&inside, &value);) {
        size_t key = 0;
        (void)hw_json_decode(name, room, &length);
        while (key < KEYS && strcmp(room, keys[key]) != 0)
            key++;
        if (key < REQUESTS)
            return false;
        foreign |= key == KEYS;
    }
    return foreign;
}

static bool parse_members(parser *parse, const hw_text_question *question, const hw_span *values) {
    hw_text_answer *answer = parse->answer;
    if (!parse_count(parse, values, REQUESTS, &answer->requests))
        return false;
    if (is_set(values[ERROR])) {
        answer->kind = HW_ANSWER_ERROR;
        parse_error(parse, values[ERROR]);
        return true;
    }
    if (values[RETRY_AFTER].text) {
        answer->kind = HW_ANSWER_RETRY;
        return hw_field_real(values[RETRY_AFTER], "\"retry_after\", in seconds,", 0,
                             HW_MAX_RETRY_AFTER, &answer->retry_after, parse->problem);
    }
    if (is_set(values[UNAVAILABLE])) {
        answer->kind = HW_ANSWER_UNAVAILABLE;
        return hw_span_is(values[UNAVAILABLE], "true") ||
               hw_json_refuse(parse->problem, "\"unavailable\" must be true or false, not %s",
                              hw_excerpt_of(values[UNAVAILABLE]).text);
    }
    if (is_set(values[OVER_BUDGET])) {
        answer->kind = HW_ANSWER_OVER_BUDGET;
        return question->budget > 0 ||
               hw_json_refuse(parse->problem,
                              "it says \"over_budget\", but there is no \"budget\"");
    }
    if (question->ask == HW_ASK_DRAW)
        return parse_draw(parse, values);
    return question->ask == HW_ASK_MAP ? parse_map(parse, question, values[VENUES])
                                       : parse_node(parse, question, values);
}

hw_status hw_answer_parse(hw_context *context, const hw_text_question *question, hw_span line,
                          hw_text_answer *answer, hw_json_problem *problem) {
    hw_span values[KEYS];
    if (!hw_json_find_members(line, HW_MAX_JSON_DEPTH, keys, KEYS, values, problem))
        return HW_ERROR_INPUT;
    HW_TRY(hw_grow(context, &answer->text, &answer->text_capacity, line.length, 1));
    HW_TRY(hw_grow(context, &answer->places, &answer->place_capacity,
                   2 * (values[VENUES].length / SHORTEST_VENUE), sizeof *answer->places));
    *answer = (hw_text_answer){.requests = 1,
                               .by_direction = (values[OUT].text || values[IN].text) &&
                                               !values[NEIGHBOURS].text && !values[NEIGHBORS].text,
                               .degree = HW_NOT_TOLD,
                               .in_degree = HW_NOT_TOLD,
                               .out_degree = HW_NOT_TOLD,
                               .text = answer->text,
                               .text_capacity = answer->text_capacity,
                               .places = answer->places,
                               .place_capacity = answer->place_capacity};
    if (is_foreign(line, values, answer->text)) {
        answer->kind = HW_ANSWER_FOREIGN;
        return HW_OK;
    }
    parser parse = {answer, answer->text, problem,
                    .strict = answer->by_direction || question->budget ||
                              (question->limit && hw_asks_about_node(question))};
    return parse_members(&parse, question, values) ? HW_OK : HW_ERROR_INPUT;
}

bool hw_answer_reaches_limit(const hw_text_answer *answer, uint64_t limit) {
    return limit > 0 && (answer->links.count == limit || answer->out_count == limit ||
                         answer->neighbours.count - answer->out_count == limit);
}

void hw_text_answer_free(hw_context *context, hw_text_answer *answer) {
    hw_free(context, answer->text);
    hw_free(context, answer->places);
    *answer = (hw_text_answer){0};
}
