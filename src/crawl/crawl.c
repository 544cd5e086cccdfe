/* hw_crawl: checks the options, and runs a crawl over the dialogue with a source. */
#include "base/memory.h"
#include "base/random.h"
#include "crawl/crawler.h"
#include "crawl/translator.h"
#include "output/result.h"

typedef struct job {
    hw_context *context;
    hw_statistics statistics;
    hw_crawl_request request;
    hw_crawl_budgets budgets;
    hw_translator translator;
    uint64_t *starts;
} job;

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

static hw_status add_starts(job *self, const hw_crawl_options *options) {
    self->starts = hw_alloc(self->context, options->start_count, sizeof *self->starts);
    if (!self->starts)
        return hw_failure(self->context);
    for (size_t i = 0; i < options->start_count; i++) {
        const char *id = options->starts && options->starts[i] ? options->starts[i] : "";
        const char *problem = hw_id_problem(id);
        if (problem)
            return hw_fail(self->context, HW_ERROR_USAGE, "the start '%s' %s",
                           hw_excerpt_of(hw_span_of(id)).text, problem);
        HW_TRY(hw_id_tokens_add(self->context, &self->translator.tables[HW_LAYER_TARGET], id, 1,
                                &self->starts[i]));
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

static hw_status list_budgets(hw_context *context, const hw_crawl_options *options,
                              hw_crawl_budgets *budgets) {
    uint64_t total = options->queries + options->requests;
    *budgets =
        (hw_crawl_budgets){.in_requests = options->requests > 0, .count = 1, .each = {total}};
    if (!options->queries == !options->requests)
        return hw_fail(context, HW_ERROR_USAGE,
                       "a crawl needs one budget: --queries, of distinct questions, or --requests");
    if (options->more_count >= HW_MAX_BUDGETS || (options->more_count && !options->more))
        return hw_fail(context, HW_ERROR_USAGE, "--more is a list of at most %d budgets",
                       HW_MAX_BUDGETS - 1);
    for (size_t i = 0; i < options->more_count && total <= HW_MAX_QUERIES; i++) {
        uint64_t more = budgets->each[budgets->count++] = options->more[i];
        total = more > 0 && more <= HW_MAX_QUERIES ? total + more : UINT64_MAX;
    }
    if (total > HW_MAX_QUERIES || options->list_limit > HW_MAX_QUERIES)
        return hw_fail(context, HW_ERROR_USAGE,
                       "--queries, --requests, --more and --list-limit must be from 1 to "
                       "1,000,000,000, and so must the whole budget");
    return HW_OK;
}

/* Refuses whatever means nothing, before the source is started. */
static hw_status resolve(job *self, const hw_crawl_options *options) {
    hw_context *context = self->context;
    HW_TRY(list_budgets(context, options, &self->budgets));
    hw_estimate_options asked = {HW_SHARED_OPTIONS(options),
                                 .statistic = options->statistic,
                                 .method = options->method,
                                 .queries = self->budgets.each[0],
                                 .by = options->by,
                                 .function = options->function ? hw_translator_function : NULL,
                                 .user = &self->translator,
                                 .within = options->within,
                                 .population = options->population,
                                 .can_draw = options->can_draw,
                                 .can_map = options->region != NULL,
                                 .alpha = options->alpha,
                                 .chains = options->chains,
                                 .burn_in = options->burn_in};
    hw_crawl_request *request = &self->request;
    HW_TRY(add_starts(self, options));
    *request = (hw_crawl_request){.statistics = &self->statistics,
                                  .starts = self->starts,
                                  .start_count = options->start_count,
                                  .in_requests = self->budgets.in_requests,
                                  .more = options->more,
                                  .more_count = options->more_count,
                                  .silent = true, /* the dialogue reports the progress */
                                  .samples_file = options->samples_file,
                                  .journaled = options->journal != NULL};
    HW_TRY(hw_statistics_open(&self->statistics, context, NULL, &asked));
    HW_TRY(hw_request_resolve(context, NULL, &asked, &self->statistics, &request->setting));
    HW_TRY(set_region(context, options->region, request->region));
    if (request->start_count > 0 || !hw_crawl_needs_start(&request->setting))
        return HW_OK;
    return hw_fail(context, HW_ERROR_USAGE, "%s needs a node to start from; give --start",
                   request->setting.method->info.name);
}

static hw_status run(job *self, const hw_crawl_options *options, hw_result **result) {
    HW_TRY(resolve(self, options));
    HW_TRY(hw_dialogue_open(self->context, options, &self->budgets, &self->translator.dialogue));
    hw_answerer answerer = hw_translator_answerer(&self->translator);
    return hw_crawl_run(&self->request, &answerer, result);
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
    job self = {.context = context,
                .translator = {.context = context,
                               .options = &whole,
                               .request = &self.request,
                               .tables = {{.seed = hash_seed}, {.seed = hash_seed}}}};
    hw_result *made = NULL;
    hw_status status = run(&self, &whole, &made);
    hw_statistics_close(&self.statistics);
    hw_translator_close(&self.translator);
    hw_free(context, self.starts);
    return hw_result_finish(context, made, status, result);
}
