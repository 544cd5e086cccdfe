/* Chooses the target nodes that the frame walk asks about, in a crawl that the dataset answers. A
 * crawl that has asked about all that it can reach is followed by another, from a uniform unchosen
 * node. One that spends its questions first, on auxiliary nodes, is run again with twice as many.
 */
#include "subgraph/methods.h"

#include "base/memory.h"
#include "crawl/crawler.h"
#include "crawl/dataset_answerer.h"

#include <math.h>

#define MIN_QUESTIONS 100

/* For the forecast of memory: what a crawl keeps of each node that an answer lists, and by what
 * factor the nodes that it asks about have longer lists than the mean. */
#define BYTES_PER_LISTED_NODE 256
#define LIST_LENGTH_FACTOR 4

/* Each of these holds less when it is short of room, so neither changes the sample. */
enum { CACHE_SHARE = 8, LIST_SHARE = 8 };

typedef struct crawl_watch {
    hw_selection *selection;
    hw_answerer dataset;
    hw_statistics statistics;
    hw_id_set reachable;
    bool stopped; /* by ask, because the selection was full */
} crawl_watch;

/* An answerer's `ask`, which chooses each target node that it is asked about. */
static hw_status ask(void *watch, const hw_crawl_question *question, hw_crawl_answer *answer) {
    crawl_watch *self = watch;
    if (question->kind == HW_ASK_TARGET)
        hw_selection_add(self->selection, question->token);
    HW_TRY(hw_selection_progress(self->selection));
    self->stopped = hw_selection_full(self->selection);
    if (self->stopped)
        return hw_fail(self->selection->dataset->context, HW_ERROR_CANCELLED, "the sample is full");
    return self->dataset.ask(self->dataset.self, question, answer);
}

/* Sets `*exhausted` to whether the crawl asked about every node that it could reach. */
static hw_status crawl(crawl_watch *self, const hw_crawl_request *request, bool *exhausted) {
    hw_context *context = self->selection->dataset->context;
    hw_answerer answerer = {.ask = ask, .self = self};
    hw_crawler crawler;
    hw_status status =
        hw_crawler_run(&crawler, request, &answerer, hw_memory_left(context) / LIST_SHARE);
    *exhausted = crawler.frame.exact;
    hw_crawler_close(&crawler);
    if (!self->stopped)
        return status;
    hw_begin(context);
    return hw_check(context);
}

static hw_status require_memory(const hw_dataset *dataset, uint64_t questions) {
    const hw_shape *shape = &dataset->shape;
    const hw_layer_shape *target = &shape->layers[HW_LAYER_TARGET];
    const hw_layer_shape *aux = &shape->layers[HW_LAYER_AUX];
    double nodes = (double)(target->nodes + aux->nodes);
    double list_length = 2 * (double)(target->edges + aux->edges + shape->links) / nodes;
    double listed = fmin(nodes, (double)questions * (1 + LIST_LENGTH_FACTOR * list_length));
    return hw_memory_require(dataset->context, (uint64_t)listed * BYTES_PER_LISTED_NODE,
                             "frame, which keeps a record of each node that it sees,");
}

static hw_status fill(crawl_watch *self) {
    hw_selection *selection = self->selection;
    hw_dataset *dataset = selection->dataset;
    uint64_t start = 0, questions = selection->wanted * (dataset->shape.links > 0 ? 2 : 1);
    hw_estimate_options asked = {.statistic = "mean-degree",
                                 .method = selection->options->method,
                                 .queries =
                                     hw_min(hw_max(questions, MIN_QUESTIONS), HW_MAX_QUERIES)};
    hw_crawl_request request = {.statistics = &self->statistics,
                                .starts = selection->starts,
                                .start_count = selection->start_count,
                                .silent = true};
    HW_TRY(hw_statistics_open(&self->statistics, dataset->context, NULL, &asked));
    HW_TRY(hw_find_reachable(selection, HW_REACH_EITHER, false, &self->reachable));
    HW_TRY(require_memory(dataset, asked.queries));
    HW_TRY(hw_dataset_answerer_open(&self->dataset, dataset,
                                    hw_memory_left(dataset->context) / CACHE_SHARE, 0));
    hw_dataset_answerer_omit_attributes(&self->dataset);
    for (bool exhausted = selection->start_count == 0; !hw_selection_full(selection);) {
        if (exhausted) {
            selection->restarts += selection->count > 0;
            start = hw_selection_draw(selection, &self->reachable);
            request.starts = &start;
            request.start_count = 1;
            request.run = selection->restarts;
        }
        HW_TRY(hw_request_resolve(dataset->context, NULL, &asked, NULL, &request.setting));
        HW_TRY(crawl(self, &request, &exhausted));
        if (!exhausted)
            asked.queries *= 2; /* past HW_MAX_QUERIES, the next crawl is refused */
    }
    return HW_OK;
}

hw_status hw_choose_by_crawling(hw_selection *selection) {
    crawl_watch self = {.selection = selection};
    hw_status status = fill(&self);
    hw_statistics_close(&self.statistics);
    hw_dataset_answerer_close(&self.dataset);
    hw_id_set_clear(selection->dataset->context, &self.reachable);
    return status;
}
