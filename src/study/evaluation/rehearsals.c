/* The runs of a setting whose budget is of questions. Each run is a crawl of its
 * own on one worker, and the sums over runs are exact, so threads change no result. */
#include "study/evaluation/evaluation.h"

#include "base/memory.h"
#include "base/threads.h"
#include "crawl/crawler.h"
#include "crawl/dataset_answerer.h"
#include "crawl/known/estimates.h"
#include "crawl/rehearsal.h"
#include "study/evaluation/scorer.h"

#include <string.h>

/* For sharing out the memory: generous sizes, which allow for a worker's cache and lists. */
#define BYTES_PER_ID 160
#define BYTES_PER_QUESTION 2000
#define MIN_WORKER_MEMORY (4 * HW_MIB)

struct job {
    hw_rehearsal rehearsal;
    const hw_statistics *statistics;
    hw_evaluation *evaluation;
    size_t setting;

    size_t worker_memory;
    atomic_uint_least64_t next_run, questions;
    pthread_mutex_t lock; /* guards the setting's cells */
};

static bool is_in_group(const hw_key_estimate *row, const hw_key *key) {
    return !key->group || strcmp(row->key.group, key->group) == 0;
}

/* What a run says of a key that none of its samples had. `row` is where the key would lie among
 * the run's. */
static hw_key_estimate absent_key(const hw_statistic *statistic, const hw_key *key,
                                  const hw_crawl_estimates *estimates, size_t row) {
    const hw_key_estimate *rows = estimates->rows;
    if (statistic->form == HW_FORM_CCDF && row > 0 && is_in_group(&rows[row - 1], key))
        return rows[row - 1];
    bool all =
        statistic->form == HW_FORM_CCDF && row < estimates->count && is_in_group(&rows[row], key);
    return (hw_key_estimate){.value = all, .low = all, .high = all};
}

/* The evaluation's keys and the run's rows are in the same order. */
static void score(struct job *job, const hw_statistic *statistic, size_t first_key,
                  const hw_crawl_estimates *estimates, uint64_t run) {
    const hw_key_estimate *rows = estimates->rows;
    size_t end = first_key + hw_grouped_keys(job->statistics, statistic);
    for (size_t index = first_key, row = 0; index < end; index++) {
        hw_key key = hw_evaluation_key_at(job->evaluation, index);
        bool found = row < estimates->count && hw_crawl_compare_keys(&rows[row].key, &key) == 0;
        hw_score_run(job->evaluation, job->setting, index, run,
                     found ? rows[row++] : absent_key(statistic, &key, estimates, row));
    }
}

static hw_status score_run(struct job *job, const hw_crawler *crawler) {
    hw_status status = HW_OK;
    for (size_t i = 0, first_key = 0; status == HW_OK && i < job->statistics->count; i++) {
        hw_crawl_estimates estimates;
        status = hw_crawl_estimate_statistic(crawler->sums, i, &estimates);
        pthread_mutex_lock(&job->lock);
        score(job, &job->statistics->list[i], first_key, &estimates, crawler->request->run);
        pthread_mutex_unlock(&job->lock);
        first_key += hw_grouped_keys(job->statistics, &job->statistics->list[i]);
        hw_free(crawler->context, estimates.rows);
    }
    atomic_fetch_add(&job->questions, hw_known_count(crawler->known)->spent);
    return status;
}

static hw_status run_once(struct job *job, const hw_answerer *answerer, unsigned worker,
                          uint64_t run) {
    hw_crawl_request request;
    uint64_t start = 0;
    HW_TRY(hw_rehearsal_request(&job->rehearsal, answerer, run, &start, &request));
    request.silent = true;
    request.thread = worker;
    if (!request.setting.method->info.only_crawls)
        request.read_item = hw_dataset_answerer_item;
    hw_crawler crawler;
    hw_status status = hw_crawler_run(&crawler, &request, answerer, job->worker_memory / 8);
    if (status == HW_OK)
        status = score_run(job, &crawler);
    hw_crawler_close(&crawler);
    return status;
}

static hw_status work(void *shared, unsigned worker) {

    struct job *job = shared;
    const hw_evaluation_header *header = &job->evaluation->header;
    uint64_t queries = job->rehearsal.request.setting.budget;
    hw_answerer answerer;
    hw_status status = hw_rehearsal_answerer(&job->rehearsal, job->worker_memory / 8, &answerer);
    for (uint64_t run;
         status == HW_OK && (run = atomic_fetch_add(&job->next_run, 1)) < header->count;) {
        status = hw_progress_of(job->evaluation->context, HW_WORK_QUESTIONS, run * queries,
                                header->count * queries);
        if (status == HW_OK)
            status = run_once(job, &answerer, worker, header->first + run);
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
    if (!job->rehearsal.request.setting.method->info.only_crawls)
        memory = hw_min(memory, MIN_WORKER_MEMORY +
                                    job->rehearsal.request.setting.budget * BYTES_PER_QUESTION);
    unsigned workers =
        (unsigned)hw_min(hw_worker_count(context, memory), job->evaluation->header.count);
    job->worker_memory = hw_memory_left(context) / workers;
    HW_TRY(hw_parallel(context, workers, work, job));
    job->evaluation->costs[job->setting].cost.visits = job->questions;
    return HW_OK;
}

hw_status hw_evaluation_rehearse(hw_evaluation *evaluation, size_t index,
                                 const hw_statistics *statistics, const hw_setting *setting,
                                 const hw_evaluate_options *options) {
    struct job job = {.statistics = statistics,
                      .evaluation = evaluation,
                      .setting = index,
                      .lock = PTHREAD_MUTEX_INITIALIZER};
    hw_status status = hw_rehearsal_open(&job.rehearsal, statistics, setting, options->starts,
                                         options->start_count);
    if (status == HW_OK)
        status = run_workers(&job);
    hw_rehearsal_close(&job.rehearsal);
    return status;
}
