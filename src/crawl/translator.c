/* Translates questions and answers between tokens and text ids. */
#include "crawl/translator.h"

#include "base/memory.h"
#include "output/result.h"

#include <inttypes.h>

/* With a budget of requests, one giant's lists must not take it all. At 100 ids a page, this makes
 * them cost about 200. */
#define DEFAULT_LIST_LIMIT 10000

static hw_status add_ids(hw_translator *self, hw_layer layer, hw_text_list ids, uint64_t *tokens) {
    return hw_id_tokens_add(self->context, &self->tables[layer], ids.first, ids.count, tokens);
}

/* Leaves `tokens` allocated even for no ids. */
static hw_status reserve_tokens(hw_translator *self, size_t count) {
    return hw_grow(self->context, &self->tokens, &self->token_capacity, count + 1,
                   sizeof *self->tokens);
}

static hw_status translate_node(hw_translator *self, hw_layer layer, const hw_text_answer *given,
                                hw_crawl_answer *answer) {
    answer->neighbour_count = given->neighbours.count;
    answer->link_count = given->links.count;

    answer->attribute_count = self->attribute_count = given->attributes.count / 2;
    HW_TRY(reserve_tokens(self, answer->neighbour_count + answer->link_count));
    HW_TRY(hw_grow(self->context, &self->attributes, &self->attribute_capacity,
                   answer->attribute_count, sizeof *self->attributes));
    uint64_t *links = self->tokens + answer->neighbour_count;
    HW_TRY(add_ids(self, layer, given->neighbours, self->tokens));
    HW_TRY(
        add_ids(self, layer == HW_LAYER_AUX ? HW_LAYER_TARGET : HW_LAYER_AUX, given->links, links));
    const char *name = given->attributes.first;
    for (size_t i = 0; i < answer->attribute_count; i++) {
        self->attributes[i] = (hw_answer_attribute){name, hw_text_after(name)};
        name = hw_text_after(self->attributes[i].value);
    }
    answer->neighbours = self->tokens;
    answer->links = links;
    answer->attributes = self->attributes;
    return HW_OK;
}

/* Returns the count that was told, if it is above the length of its list; else 0. */
static uint64_t beyond(uint64_t told, size_t length) {
    return told != HW_NOT_TOLD && told > length ? told : 0;
}

static bool is_uncounted(uint64_t told, size_t length, uint64_t limit) {
    return limit > 0 && length == limit && told == HW_NOT_TOLD;
}

static void translate_counts(hw_translator *self, const hw_text_answer *given, uint64_t limit,
                             hw_crawl_answer *answer) {
    size_t all = given->neighbours.count, out = given->out_count,
           in = given->by_direction ? all - out : 0;
    answer->by_direction = given->by_direction;
    answer->out_count = out;
    answer->told = (hw_degrees){beyond(given->degree, given->by_direction ? 0 : all),
                                beyond(given->in_degree, in), beyond(given->out_degree, out)};
    bool uncounted = given->by_direction ? is_uncounted(given->in_degree, in, limit) ||
                                               is_uncounted(given->out_degree, out, limit)
                                         : is_uncounted(given->degree, all, limit);
    self->uncounted += uncounted;
    answer->cut = uncounted || is_uncounted(HW_NOT_TOLD, given->links.count, limit) ||
                  answer->told.degree > all ||
                  (given->by_direction && (answer->told.in || answer->told.out));
}

static hw_status check_direction(const hw_translator *self, const hw_text_answer *given) {
    const hw_statistics *statistics = self->request->statistics;
    if (given->by_direction || given->neighbours.count == 0 ||
        (given->in_degree != HW_NOT_TOLD && given->out_degree != HW_NOT_TOLD))
        return HW_OK;
    for (size_t i = 0; i < statistics->count; i++) {
        hw_reading reads = statistics->list[i].kind->reads;
        if (reads >= HW_READS_IN_DEGREE && reads <= HW_READS_ARCS)
            return hw_fail(
                self->context, HW_ERROR_UNSUPPORTED,
                "%s needs the direction of edges, which the answers do not give. Have the "
                "source answer with \"out\" and \"in\" in place of \"neighbours\"%s",
                statistics->list[i].name,
                self->options->journal ? ", and start a new journal" : "");
    }
    return HW_OK;
}

static hw_status translate_map(hw_translator *self, const hw_text_answer *given,
                               hw_crawl_answer *answer) {
    size_t count = given->venues.count;
    HW_TRY(reserve_tokens(self, count));
    HW_TRY(
        hw_grow(self->context, &self->venues, &self->venue_capacity, count, sizeof *self->venues));
    HW_TRY(add_ids(self, HW_LAYER_AUX, given->venues, self->tokens));
    for (size_t i = 0; i < count; i++)
        self->venues[i] =
            (hw_answer_venue){self->tokens[i], given->places[2 * i], given->places[2 * i + 1]};
    answer->venues = self->venues;
    answer->venue_count = count;
    return HW_OK;
}

static hw_status ask(void *answerer, const hw_crawl_question *question, hw_crawl_answer *answer) {
    hw_translator *self = answerer;
    hw_text_question text = {.ask = question->kind, .budget = question->budget};
    hw_layer layer = text.ask == HW_ASK_TARGET ? HW_LAYER_TARGET : HW_LAYER_AUX;
    if (text.ask == HW_ASK_DRAW) {
        text.number = question->number;
        text.random = question->random;
    } else if (text.ask == HW_ASK_MAP) {
        memcpy(text.box, question->box, sizeof text.box);
        text.limit = self->request->setting.venue_limit;
    } else {
        text.id = self->tables[layer].ids[question->token];
        text.limit = self->options->list_limit;
        if (!text.limit && self->options->requests)
            text.limit = DEFAULT_LIST_LIMIT;
    }
    const hw_text_answer *given = NULL;
    HW_TRY(hw_dialogue_ask(self->dialogue, &text, &given, &answer->requests));

    answer->over_budget = given->kind == HW_ANSWER_OVER_BUDGET;
    answer->unavailable = given->kind == HW_ANSWER_UNAVAILABLE;
    if (given->kind != HW_ANSWER_GIVEN)
        return HW_OK;
    if (text.ask == HW_ASK_MAP)
        return translate_map(self, given, answer);
    if (text.ask == HW_ASK_DRAW) {
        answer->of = given->of;
        return add_ids(self, HW_LAYER_AUX, (hw_text_list){given->drawn, 1}, &answer->drawn);
    }
    if (text.ask == HW_ASK_TARGET) {
        HW_TRY(check_direction(self, given));
        HW_TRY(hw_attribute_names_add(&self->names, given, hw_dialogue_was_asked(self->dialogue)));
    }
    translate_counts(self, given, text.limit, answer);
    return translate_node(self, layer, given, answer);
}

static hw_status id_of(void *answerer, uint64_t token, const char **id) {
    const hw_translator *self = answerer;
    *id = self->tables[HW_LAYER_TARGET].ids[token];
    return HW_OK;
}

static hw_status finish(void *answerer, bool exact, hw_result *result) {
    hw_translator *self = answerer;
    HW_TRY(hw_dialogue_finish(self->dialogue, exact, result));
    if (self->uncounted > 0)
        hw_result_warn(
            result,
            "%" PRIu64 " answers had a list as long as the limit, and no count of the "
            "whole, so their degrees may be far too low; have the source give \"degree\", "
            "or \"in_degree\" and \"out_degree\"",
            self->uncounted);
    return hw_attribute_names_finish(&self->names, result);
}

hw_answerer hw_translator_answerer(hw_translator *self) {
    self->names.request = self->request;
    return (hw_answerer){ask, self, id_of, finish};
}

bool hw_translator_function(void *user, unsigned thread, uint64_t token, double *value) {
    (void)thread;
    hw_translator *self = user;
    size_t count = self->attribute_count;
    if (hw_grow(self->context, (void *)&self->texts, &self->text_capacity, 2 * count + 1,
                sizeof *self->texts) != HW_OK)
        return false;
    for (size_t i = 0; i < count; i++) {
        self->texts[i] = self->attributes[i].name;
        self->texts[count + i] = self->attributes[i].value;
    }
    hw_crawled_node node = {sizeof node, self->tables[HW_LAYER_TARGET].ids[token], self->texts,
                            self->texts + count, count};
    if (self->options->function(self->options->user, &node, value))
        return true;
    hw_fail(self->context, HW_ERROR_CANCELLED, "cancelled by the statistic's function, at '%s'",
            hw_excerpt_of(hw_span_of(node.id)).text);
    return false;
}

void hw_translator_close(hw_translator *self) {
    hw_dialogue_close(self->dialogue);
    for (size_t i = 0; i < HW_COUNT(self->tables); i++)
        hw_id_tokens_free(self->context, &self->tables[i]);
    hw_id_tokens_free(self->context, &self->names.seen);
    hw_free(self->context, self->tokens);
    hw_free(self->context, self->attributes);
    hw_free(self->context, self->venues);
    hw_free(self->context, (void *)self->texts);
}
