/* hw_crawl: runs a crawl, which works with tokens, over the dialogue with a source, which works
 * with text ids. */
#include "base/memory.h"
#include "base/random.h"
#include "crawl/crawler.h"
#include "crawl/source/dialogue.h"
#include "crawl/source/id_tokens.h"
#include "output/result.h"

/* The answerer, and the arrays of its last answer. */
typedef struct translator {
    hw_context *context;
    hw_dialogue *dialogue;
    hw_statistics statistics;
    hw_crawl_request request;
    bool any_listed;        /* some answer had a neighbour or a link */
    hw_id_tokens tables[2]; /* by layer */
    uint64_t *starts;
    uint64_t *tokens;
    hw_answer_attribute *attributes;
    hw_answer_venue *venues;
    size_t token_capacity, attribute_capacity, venue_capacity;
} translator;

static hw_status add_ids(translator *self, hw_layer layer, hw_text_list ids, uint64_t *tokens) {
    return hw_id_tokens_add(self->context, &self->tables[layer], ids.first, ids.count, tokens);
}

/* Leaves `tokens` allocated even for no ids. */
static hw_status reserve_tokens(translator *self, size_t count) {
    return hw_grow(self->context, &self->tokens, &self->token_capacity, count + 1,
                   sizeof *self->tokens);
}

static hw_status translate_node(translator *self, hw_layer layer, const hw_text_answer *given,
                                hw_crawl_answer *answer) {
    answer->neighbour_count = given->neighbours.count;
    answer->link_count = given->links.count;
    self->any_listed |= answer->neighbour_count + answer->link_count > 0;
    answer->attribute_count = given->attributes.count / 2;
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

static hw_status translate_map(translator *self, const hw_text_answer *given,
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
    translator *self = answerer;
    hw_text_question text = {.ask = question->kind};
    hw_layer layer = text.ask == HW_ASK_TARGET ? HW_LAYER_TARGET : HW_LAYER_AUX;
    if (text.ask == HW_ASK_DRAW) {
        text.number = question->number;
        text.random = question->random;
    } else if (text.ask == HW_ASK_MAP) {
        memcpy(text.box, question->box, sizeof text.box);
        text.limit = self->request.setting.venue_limit;
    } else {
        text.id = self->tables[layer].ids[question->token];
    }
    const hw_text_answer *given = NULL;
    HW_TRY(hw_dialogue_ask(self->dialogue, &text, &given));

    answer->unavailable = given->kind == HW_ANSWER_UNAVAILABLE;
    if (answer->unavailable)
        return HW_OK;
    if (text.ask == HW_ASK_MAP)
        return translate_map(self, given, answer);
    if (text.ask != HW_ASK_DRAW)
        return translate_node(self, layer, given, answer);
    answer->of = given->of;
    return add_ids(self, HW_LAYER_AUX, (hw_text_list){given->drawn, 1}, &answer->drawn);
}

static hw_status check_options(hw_context *context, const hw_crawl_options *options) {
    if (!options->command == !options->callback)
        return hw_fail(context, HW_ERROR_USAGE,
                       "a crawl needs one source: a command or a callback");
    if (options->command && !*options->command)
        return hw_fail(context, HW_ERROR_USAGE, "the source's command is empty");
    if (!(options->rate >= 0) || !(options->timeout >= 0))
        return hw_fail(context, HW_ERROR_USAGE, "the rate and the timeout must be above 0");
    if (options->reserved[0] || options->reserved[1])
        return hw_fail(context, HW_ERROR_USAGE, "the options' `reserved` must be zero");
    return HW_OK;
}

static hw_status add_starts(translator *self, const hw_crawl_options *options) {
    self->starts = hw_alloc(self->context, options->start_count, sizeof *self->starts);
    if (!self->starts)
        return hw_failure(self->context);
    for (size_t i = 0; i < options->start_count; i++) {
        const char *id = options->starts && options->starts[i] ? options->starts[i] : "";
        const char *problem = hw_id_problem(id);
        if (problem)
            return hw_fail(self->context, HW_ERROR_USAGE, "the start '%s' %s",
                           hw_excerpt_of(hw_span_of(id)).text, problem);
        HW_TRY(add_ids(self, HW_LAYER_TARGET, (hw_text_list){id, 1}, &self->starts[i]));
    }
    return HW_OK;
}

static hw_status set_region(hw_context *context, const double *given, double region[4]) {
    static const double world[4] = {-90, -180, 90, 180};
    bool named = given && (given[0] != 0 || given[1] != 0 || given[2] != 0 || given[3] != 0);
    memcpy(region, named ? given : world, sizeof world);
    if (region[0] >= -90 && region[0] <= region[2] && region[2] <= 90 && region[1] >= -180 &&
        region[1] <= region[3] && region[3] <= 180)
        return HW_OK;
    return hw_fail(context, HW_ERROR_USAGE,
                   "a region is south, west, north and east in degrees, with south below north and "
                   "west below east");
}

/* Refuses whatever means nothing, before the source is started. */
static hw_status resolve(translator *self, const hw_crawl_options *options) {
    hw_context *context = self->context;
    hw_estimate_options asked = {HW_SHARED_OPTIONS(options),    .statistic = options->statistic,
                                 .method = options->method,     .queries = options->queries,
                                 .within = options->within,     .population = options->population,
                                 .can_draw = options->can_draw, .can_map = options->region != NULL,
                                 .alpha = options->alpha,       .chains = options->chains,
                                 .burn_in = options->burn_in};
    hw_crawl_request *request = &self->request;
    HW_TRY(add_starts(self, options));
    *request = (hw_crawl_request){.statistics = &self->statistics,
                                  .starts = self->starts,
                                  .start_count = options->start_count,
                                  .journaled = options->journal != NULL};
    HW_TRY(hw_statistics_open(&self->statistics, context, NULL, &asked));
    HW_TRY(hw_request_resolve(context, NULL, &asked, &self->statistics, &request->setting));
    HW_TRY(set_region(context, options->region, request->region));
    if (request->start_count > 0 || !hw_crawl_needs_start(&request->setting))
        return HW_OK;
    return hw_fail(context, HW_ERROR_USAGE, "%s needs a node to start from; give --start",
                   request->setting.method->info.name);
}

static hw_status run(translator *self, const hw_crawl_options *options, hw_result **result) {
    HW_TRY(resolve(self, options));
    HW_TRY(hw_dialogue_open(self->context, options, &self->dialogue));
    HW_TRY(hw_crawl_run(&self->request, &(hw_answerer){ask, self}, result));
    hw_result_set_count(*result, "asked", hw_dialogue_asked(self->dialogue));
    hw_result_set_count(*result, "retries", hw_dialogue_retries(self->dialogue));
    if (!self->any_listed)
        hw_result_warn(*result,
                       "no answer listed a neighbour or a link, so this describes the starts "
                       "alone. If the source should have, see that it uses the keys \"neighbours\" "
                       "and \"links\"%s",
                       options->journal ? ", and start a new journal" : "");
    return HW_OK;
}

hw_status hw_crawl(hw_context *context, const hw_crawl_options *options, hw_result **result) {
    hw_begin(context);
    if (result)
        *result = NULL;
    hw_crawl_options whole;
    HW_TRY(hw_options_copy(context, &whole, sizeof whole, options));
    HW_TRY(check_options(context, &whole));
    /* Strangers choose the ids, so they must not be able to foresee which hashes collide. */
    uint64_t hash_seed = hw_mix((uint64_t)(hw_now() * 1e9));
    translator self = {.context = context, .tables = {{.seed = hash_seed}, {.seed = hash_seed}}};
    hw_result *made = NULL;
    hw_status status = run(&self, &whole, &made);
    hw_statistics_close(&self.statistics);
    hw_dialogue_close(self.dialogue);
    for (size_t i = 0; i < HW_COUNT(self.tables); i++)
        hw_id_tokens_free(context, &self.tables[i]);
    hw_free(context, self.starts);
    hw_free(context, self.tokens);
    hw_free(context, self.attributes);
    hw_free(context, self.venues);
    return hw_result_finish(context, made, status, result);
}
