/* hw_serve: a source that answers from a dataset. It is the answerer of `estimate --queries` behind
 * the protocol, and each answer depends on its question alone, so a crawl through it equals that
 * estimate however often it is restarted. */
#include "base/file.h"
#include "base/memory.h"
#include "base/random.h"
#include "crawl/dataset_answerer.h"
#include "crawl/protocol/answer.h"
#include "crawl/source/answer_builder.h"
#include "crawl/source/line_buffer.h"
#include "store/dataset.h"
#include "store/ids.h"

#include <stdio.h>

enum { RANDOM_BITS = 53 };
/* Input without a line break for this long is no dialogue at all. */
#define MAX_UNFINISHED HW_MIB

typedef struct server {
    hw_context *context;
    hw_dataset *dataset;
    int output;
    uint64_t default_limit, limit; /* of venues; the answerer was opened with `limit` */
    hw_answerer answerer;
    hw_ids ids[2];    /* by layer */
    hw_random random; /* for draws that bring none */
    hw_line_buffer lines;
    hw_answer answer;
    char id[HW_ID_ROOM];
    char question_room[HW_MAX_QUESTION];
} server;

static hw_status use_limit(server *self, uint64_t limit) {
    if (self->answerer.ask && limit == self->limit)
        return HW_OK;
    hw_dataset_answerer_close(&self->answerer);
    self->answerer = (hw_answerer){0};
    self->limit = limit;
    return hw_dataset_answerer_open(&self->answerer, self->dataset,
                                    hw_memory_left(self->context) / 4, limit);
}

/* Sets `id` to the node's. */
static hw_status look_up_id(server *self, hw_layer layer, uint64_t node) {
    char *end = self->id;
    HW_TRY(hw_ids_put(&self->ids[layer], node, &end));
    *end = '\0';
    return HW_OK;
}

static hw_status write_node(server *self, hw_layer layer, const hw_crawl_answer *numbered,
                            uint64_t limit) {
    if (numbered->neighbour_count >= limit)
        hw_answer_set_count(&self->answer, "degree", numbered->neighbour_count);
    if (layer == HW_LAYER_TARGET && self->dataset->shape.directed) {
        hw_answer_set_count(&self->answer, "in_degree", numbered->told.in);
        hw_answer_set_count(&self->answer, "out_degree", numbered->told.out);
    }
    for (size_t i = 0; i < hw_min(numbered->neighbour_count, limit); i++) {
        HW_TRY(look_up_id(self, layer, numbered->neighbours[i]));
        hw_answer_add_neighbour(&self->answer, self->id);
    }
    for (size_t i = 0; i < hw_min(numbered->link_count, limit); i++) {
        HW_TRY(look_up_id(self, layer == HW_LAYER_AUX ? HW_LAYER_TARGET : HW_LAYER_AUX,
                          numbered->links[i]));
        hw_answer_add_link(&self->answer, self->id);
    }
    for (size_t i = 0; i < numbered->attribute_count; i++)
        hw_answer_add_attribute(&self->answer, numbered->attributes[i].name,
                                numbered->attributes[i].value);
    return HW_OK;
}

static hw_status write_map(server *self, const hw_crawl_answer *numbered) {
    for (size_t i = 0; i < numbered->venue_count; i++) {
        const hw_answer_venue *venue = &numbered->venues[i];
        HW_TRY(look_up_id(self, HW_LAYER_AUX, venue->token));
        hw_answer_add_venue(&self->answer, self->id, venue->latitude, venue->longitude);
    }
    return HW_OK;
}

static hw_status answer_question(server *self, const hw_text_question *text) {
    hw_layer layer = text->ask == HW_ASK_TARGET ? HW_LAYER_TARGET : HW_LAYER_AUX;
    hw_crawl_question question = {.kind = text->ask, .number = text->number};
    hw_crawl_answer numbered = {0};
    if (text->ask == HW_ASK_DRAW) {
        uint64_t bits = text->random == UINT64_MAX ? hw_random_bits(&self->random) : text->random;
        question.random = bits & ((UINT64_C(1) << RANDOM_BITS) - 1);
    } else if (text->ask == HW_ASK_MAP) {
        memcpy(question.box, text->box, sizeof question.box);
        HW_TRY(use_limit(self, text->limit ? text->limit : self->default_limit));
    } else {
        HW_TRY(hw_ids_find(&self->ids[layer], text->id, strlen(text->id), &question.token));
        numbered.unavailable = question.token == UINT64_MAX;
    }
    if (!numbered.unavailable)
        HW_TRY(self->answerer.ask(self->answerer.self, &question, &numbered));
    if (numbered.unavailable) {
        hw_answer_set_unavailable(&self->answer);
        return HW_OK;
    }
    if (text->ask != HW_ASK_DRAW)
        return text->ask == HW_ASK_MAP
                   ? write_map(self, &numbered)
                   : write_node(self, layer, &numbered, text->limit ? text->limit : UINT64_MAX);
    HW_TRY(look_up_id(self, HW_LAYER_AUX, numbered.drawn));
    hw_answer_set_draw(&self->answer, self->id, numbered.of);
    return HW_OK;
}

static hw_status serve_line(server *self, hw_span line) {
    hw_text_question question;
    hw_json_problem problem;
    hw_answer_clear(&self->answer);
    if (hw_question_parse(line, self->question_room, &question, &problem)) {
        hw_status status = answer_question(self, &question);
        if (status != HW_OK && status != HW_ERROR_UNSUPPORTED)
            return status;
        if (status != HW_OK) {
            hw_answer_set_error(&self->answer, hw_context_error(self->context));
            hw_begin(self->context);
        }
    } else {
        char message[sizeof problem.text + 32];
        (void)snprintf(message, sizeof message, "a malformed question: %s", problem.text);
        hw_answer_set_error(&self->answer, message);
    }
    hw_span text;
    HW_TRY(hw_answer_finish(&self->answer, &text));
    if (text.length > HW_MAX_ANSWER)
        hw_answer_set_error(&self->answer, "the node's lists are longer than an answer may be");
    hw_json_line_add(&self->answer.line, "\n");
    HW_TRY(hw_answer_finish(&self->answer, &text));
    return hw_write(self->context, self->output, "the answers", text.text, text.length);
}

static hw_status serve(server *self) {
    HW_TRY(hw_dataset_prepare_lookups(self->dataset));
    for (size_t layer = 0; layer < HW_COUNT(self->ids); layer++)
        self->ids[layer] = hw_ids_of(self->dataset, (hw_layer)layer, self->dataset->reader);
    HW_TRY(use_limit(self, self->default_limit));
    while (!self->lines.ended) {
        HW_TRY(hw_check(self->context));
        HW_TRY(hw_line_buffer_fill(&self->lines));
        for (hw_span line; hw_line_buffer_take(&self->lines, &line);)
            HW_TRY(serve_line(self, line));
        if (hw_line_buffer_rest(&self->lines).length > MAX_UNFINISHED)
            return hw_fail(self->context, HW_ERROR_INPUT,
                           "a question is longer than the limit of %zu KiB; each must end with a "
                           "line break",
                           HW_MAX_QUESTION / HW_KIB);
    }
    hw_span last = hw_line_buffer_rest(&self->lines);
    return hw_is_blank_text(last) ? HW_OK : serve_line(self, last);
}

hw_status hw_serve(hw_dataset *dataset, int input, int output, const hw_serve_options *options) {
    hw_context *context = dataset->context;
    hw_begin(context);
    hw_serve_options whole;
    HW_TRY(hw_options_copy(context, &whole, sizeof whole, options));
    if (input < 0 || output < 0)
        return hw_fail(context, HW_ERROR_USAGE, "serving needs two open descriptors");
    server *self = hw_alloc(context, 1, sizeof *self);
    if (!self)
        return hw_failure(context);
    self->context = context;
    self->dataset = dataset;
    self->output = output;
    self->default_limit = whole.venue_limit;
    self->random = hw_random_stream(context->seed, 0);
    self->lines = (hw_line_buffer){.context = context, .file = input, .name = "the questions"};
    hw_answer_init(context, &self->answer);
    hw_status status = serve(self);
    hw_dataset_answerer_close(&self->answerer);
    hw_answer_free(&self->answer);
    hw_line_buffer_free(&self->lines);
    hw_free(context, self);
    return status;
}
