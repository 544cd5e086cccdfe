/* hw_evaluate, and the runs of a setting whose budget is of questions. Each run is a crawl of its
 * own on one worker, and the sums over runs are exact, so threads change no result. */
#include "crawl/evaluate.h"

#include "base/memory.h"
#include "base/threads.h"
#include "crawl/crawler.h"
#include "crawl/dataset_answerer.h"
#include "crawl/estimates.h"
#include "crawl/rehearsal.h"
#include "crawl/statistics.h"
#include "output/result.h"
#include "stats/scorer.h"

/* For sharing out the memory: generous sizes, which allow for a worker's cache and lists. */
#define BYTES_PER_ID 160
#define BYTES_PER_QUESTION 2000
#define MIN_WORKER_MEMORY (4 * HW_MIB)

struct job {
    hw_rehearsal rehearsal;
    const hw_statistics *statistics;
    hw_evaluation *evaluation;
    size_t setting;
    uint32_t as_shares;
    size_t worker_memory;
    atomic_uint_least64_t next_run, questions;
    pthread_mutex_t lock; /* guards the setting's cells */
};

/* What a run says of a key that none of its samples had. `below` is its last row before the key. */
static hw_crawl_estimate absent_key(const hw_statistic *statistic,
                                    const hw_crawl_estimates *estimates,
                                    const hw_crawl_estimate *below) {
    if (statistic->form != HW_FORM_CCDF || estimates->count == 0)
        return (hw_crawl_estimate){0};
    return below ? *below : (hw_crawl_estimate){.value = 1, .low = 1, .high = 1};
}

/* The evaluation's keys and the run's rows are in the same order. */
static void score(struct job *job, const hw_statistic *statistic, size_t first_key,
                  const hw_crawl_estimates *estimates, uint64_t run) {
    const hw_evaluation *evaluation = job->evaluation;
    hw_evaluation_cell *cells = evaluation->cells + job->setting * evaluation->header.spec.keys;
    const hw_crawl_estimate *rows = estimates->rows;
    for (size_t index = first_key, row = 0; index < first_key + statistic->keys; index++) {
        const hw_evaluation_key *key = &evaluation->keys[index];
        hw_crawl_estimate found = {.degree = key->degree,
                                   .text = key->text == HW_NO_TEXT ? NULL
                                                                   : evaluation->text + key->text};
        if (row < estimates->count && hw_crawl_compare_keys(&rows[row], &found) == 0)
            found = rows[row++];
        else
            found = absent_key(statistic, estimates, row > 0 ? &rows[row - 1] : NULL);
        double truth = key->truths[evaluation->settings[job->setting].linked];
        double slack = 1e-12 * fabs(truth);
        hw_score_estimate(&cells[index], found.value, truth, 1 / key->unit,
                          found.low - slack <= truth && truth <= found.high + slack);
        if (run == 0)
            cells[index].first_run = found.value;
    }
}

static hw_status score_run(struct job *job, const hw_crawler *crawler) {
    hw_status status = HW_OK;
    if (crawler->sums->statistics.count != job->statistics->count)
        return hw_fail(crawler->context, HW_ERROR_USAGE,
                       "in a crawl, a comma in an attribute's name must have a space after it");
    for (size_t i = 0, first_key = 0; status == HW_OK && i < job->statistics->count; i++) {
        hw_crawl_estimates estimates;
        status = hw_crawl_estimate_statistic(crawler->sums, i, &estimates);
        pthread_mutex_lock(&job->lock);
        score(job, &job->statistics->list[i], first_key, &estimates, crawler->request.run);
        pthread_mutex_unlock(&job->lock);
        first_key += job->statistics->list[i].keys;
        hw_free(crawler->context, estimates.rows);
    }
    atomic_fetch_add(&job->questions, hw_known_count(crawler->known)->spent);
    return status;
}

static hw_status run_once(struct job *job, const hw_answerer *answerer, uint64_t run) {
    hw_crawl_request request = job->rehearsal.request;
    uint64_t start = 0;
    request.run = run;
    request.silent = true;
    if (!job->rehearsal.setting.method->info.only_crawls)
        request.read_item = hw_dataset_answerer_item;
    if (job->rehearsal.picks_start) {
        HW_TRY(hw_rehearsal_pick_start(&job->rehearsal, answerer, run, &start));
        request.starts = &start;
        request.start_count = 1;
    }
    hw_crawler crawler;
    hw_status status = hw_crawler_init(&crawler, job->evaluation->context, &request);
    if (status == HW_OK)
        status = hw_crawler_run(&crawler, answerer, job->worker_memory / 8, job->as_shares);
    if (status == HW_OK)
        status = score_run(job, &crawler);
    hw_crawler_close(&crawler);
    return status;
}

static hw_status work(void *shared, unsigned worker) {
    (void)worker;
    struct job *job = shared;
    const hw_evaluation_header *header = &job->evaluation->header;
    uint64_t queries = job->rehearsal.request.queries;
    hw_answerer answerer;
    hw_status status = hw_rehearsal_answerer(&job->rehearsal, job->worker_memory / 8, &answerer);
    for (uint64_t run;
         status == HW_OK && (run = atomic_fetch_add(&job->next_run, 1)) < header->count;) {
        status = hw_progress_of(job->evaluation->context, HW_WORK_QUESTIONS, run * queries,
                                header->count * queries);
        if (status == HW_OK)
            status = run_once(job, &answerer, header->first + run);
    }
    hw_dataset_answerer_close(&answerer);
    return status;
}

uint64_t hw_rehearsal_memory_bound(const hw_dataset *dataset) {
    const hw_layer_shape *layers = dataset->shape.layers;
    return MIN_WORKER_MEMORY +
           (layers[HW_LAYER_TARGET].nodes + layers[HW_LAYER_AUX].nodes) * BYTES_PER_ID;
}

static hw_status run_workers(struct job *job) {
    hw_context *context = job->evaluation->context;
    uint64_t memory = hw_rehearsal_memory_bound(job->rehearsal.dataset);
    /* The other methods number only the nodes that they ask about. */
    if (!job->rehearsal.setting.method->info.only_crawls)
        memory =
            hw_min(memory, MIN_WORKER_MEMORY + job->rehearsal.request.queries * BYTES_PER_QUESTION);
    unsigned workers =
        (unsigned)hw_min(hw_worker_count(context, memory), job->evaluation->header.count);
    job->worker_memory = hw_memory_left(context) / workers;
    for (size_t i = 0; i < job->statistics->count; i++)
        job->as_shares |= (uint32_t)(job->statistics->list[i].form == HW_FORM_SHARES) << i;
    HW_TRY(hw_parallel(context, workers, work, job));
    job->evaluation->costs[job->setting].cost.visits = job->questions;
    return HW_OK;
}

static hw_status run(const hw_statistics *statistics, const hw_estimate_options *options,
                     hw_evaluation *evaluation, size_t setting) {
    struct job job = {.statistics = statistics,
                      .evaluation = evaluation,
                      .setting = setting,
                      .lock = PTHREAD_MUTEX_INITIALIZER};
    hw_status status = hw_rehearsal_open(&job.rehearsal, statistics->dataset, options);
    if (status == HW_OK)
        status = run_workers(&job);
    hw_rehearsal_close(&job.rehearsal);
    return status;
}

static hw_status resolve(hw_dataset *dataset, const hw_estimate_options *options,
                         hw_setting *setting) {
    hw_rehearsal rehearsal;
    hw_status status = hw_rehearsal_open(&rehearsal, dataset, options);
    *setting = rehearsal.setting;
    hw_rehearsal_close(&rehearsal);
    return status;
}

const hw_question_runner hw_rehearsal_runner = {resolve, run};

hw_status hw_evaluate(hw_dataset *dataset, const hw_evaluate_options *options, hw_result **result) {
    hw_evaluate_options own;
    hw_evaluation *evaluation = NULL;
    hw_begin(dataset->context);
    hw_status status = hw_options_copy(dataset->context, &own, sizeof own, options);
    if (status == HW_OK)
        status = hw_evaluation_run(dataset, &own, &hw_rehearsal_runner, 0, hw_evaluation_runs(&own),
                                   &evaluation);
    status = status == HW_OK ? hw_evaluation_result(evaluation, result)
                             : hw_result_finish(dataset->context, NULL, status, result);
    hw_evaluation_free(evaluation);
    return status;
}
