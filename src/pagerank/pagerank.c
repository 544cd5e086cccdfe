/* hw_pagerank: checks the options, and keeps as many queries under way as the memory allows. The
 * workers advance each of them to its next round of walks, and the engine takes those together. */
#include "base/memory.h"
#include "base/threads.h"
#include "output/result.h"
#include "output/text_builder.h"
#include "pagerank/walkers.h"
#include "pagerank/writer.h"
#include "walks/starts.h"

#include <inttypes.h>
#include <math.h>

#define DEFAULT_TOP 20
#define DEFAULT_RESTART 0.15
#define DEFAULT_WITHIN 0.1

/* What is kept for the engine, a reader and a drawer when the rest is planned. */
#define LEAST_OTHER_MEMORY (3 * HW_MIB)

enum { QUERIES_FOR_A_WORKER = 8 };

/* Queries that get one warning together. */
typedef struct tally {
    uint64_t count;
    char first[64]; /* the opening of its label */
} tally;

typedef struct job {
    hw_context *context;
    hw_pagerank_options options;
    hw_rank_setting setting;
    hw_rank_writer writer;

    hw_starts starts;
    size_t query_count, most_starts;

    /* Query n is at n % width. Those from `written` up to `begun` are under way. */
    hw_rank_query *queries;
    size_t width, begun, written;
    size_t starts_begun, starts_written;
    atomic_size_t next; /* the first of those that no worker has claimed */

    hw_workload workload;
    hw_engine *engine;       /* opened when a query first needs walks */
    double steps_left;       /* of those that it was opened for */
    hw_rank_worker *workers; /* one for each of the workload's, as are the readers */
    hw_reader **readers;

    tally inexact, incomplete, empty;

    hw_progress_callback progress; /* the caller's */
    void *progress_user;
} job;

static size_t size_of_query(const job *rank, size_t query) {
    const hw_pagerank_options *options = &rank->options;
    if (rank->starts.from_file)
        return 1;
    return options->query_sizes ? options->query_sizes[query] : options->start_count;
}

static hw_status find_queries(job *rank) {
    hw_context *context = rank->context;
    hw_dataset *dataset = rank->setting.dataset;
    const hw_pagerank_options *options = &rank->options;
    rank->most_starts = 1;
    HW_TRY(hw_starts_find(dataset, HW_GIVEN_STARTS(options), &rank->starts, rank->writer.result));
    if (!rank->starts.nodes)
        return hw_fail(context, HW_ERROR_USAGE, "PageRank needs at least one start");
    if (rank->starts.from_file && options->query_sizes)
        return hw_fail(context, HW_ERROR_USAGE,
                       "give either the sizes of queries or a file of starts, not both");
    if (rank->starts.from_file) {
        rank->query_count = rank->starts.count;
        return HW_OK;
    }
    if (!options->query_sizes && options->query_count > 1)
        return hw_fail(context, HW_ERROR_USAGE, "several queries need their sizes");
    rank->query_count = options->query_sizes ? options->query_count : 1;
    hw_uint128 sum = 0;
    for (size_t i = 0; i < rank->query_count; i++) {
        if (size_of_query(rank, i) == 0)
            return hw_fail(context, HW_ERROR_USAGE, "query %zu has no start", i + 1);
        sum += size_of_query(rank, i);
        rank->most_starts = hw_max(rank->most_starts, size_of_query(rank, i));
    }
    if (sum != options->start_count)
        return hw_fail(context, HW_ERROR_USAGE,
                       "the sizes of the queries do not add up to the %zu starts",
                       options->start_count);
    return HW_OK;
}

static hw_status fill_setting(job *rank) {
    const hw_pagerank_options *options = &rank->options;
    hw_rank_setting *setting = &rank->setting;
    hw_dataset *dataset = setting->dataset;
    if (!(options->restart >= 0 && options->restart < 1))
        return hw_fail(rank->context, HW_ERROR_USAGE,
                       "the restart chance must lie between 0 and 1");
    if (!(options->within >= 0 && options->within < 1))
        return hw_fail(rank->context, HW_ERROR_USAGE,
                       "--within is a share of the score, and must lie between 0 and 1");
    if (options->top > INT64_MAX)
        return hw_fail(rank->context, HW_ERROR_USAGE, "--top must be from 1 to 2^63 - 1");
    setting->restart = options->restart > 0 ? options->restart : DEFAULT_RESTART;
    setting->within = options->within > 0 ? options->within : DEFAULT_WITHIN;
    hw_walk_options walk = {.metapath = options->metapath,
                            .weighted = options->weighted,
                            .undirected = options->undirected};
    HW_TRY(hw_walk_cycle_init(&setting->cycle, dataset, &walk, &rank->workload));
    for (uint32_t i = 0; i < setting->cycle.length; i++)
        setting->states += setting->cycle.steps[i].nodes;
    /* The last step leaves the ranked layer for the target. */
    const hw_cycle_step *last = &setting->cycle.steps[setting->cycle.length - 1];
    bool ranks_aux = last->adjacency == HW_ADJACENCY_AUX_LINKS;
    setting->layer = ranks_aux ? HW_LAYER_AUX : HW_LAYER_TARGET;
    setting->first_ranked = last->first_number;
    setting->ranked_nodes = last->nodes;
    setting->top = hw_min(options->top ? options->top : DEFAULT_TOP, last->nodes);
    setting->excludes = options->exclude_neighbours;
    setting->excluded =
        hw_dataset_adjacency(dataset, ranks_aux ? HW_ADJACENCY_TARGET_LINKS : last->adjacency);
    return HW_OK;
}

static hw_status allocate_queries(job *rank) {
    hw_context *context = rank->context;
    uint64_t each = hw_rank_query_memory(&rank->setting, rank->most_starts);
    HW_TRY(hw_memory_require(context, each + LEAST_OTHER_MEMORY,
                             "a query with this --top and so many starts"));
    rank->width =
        hw_min(hw_max(hw_memory_left(context) / 8 / each, 1),
               hw_min(rank->query_count, (size_t)QUERIES_FOR_A_WORKER * context->threads));
    if (!(rank->queries = hw_alloc(context, rank->width, sizeof *rank->queries)))
        return hw_failure(context);
    for (size_t i = 0; i < rank->width; i++)
        HW_TRY(hw_rank_query_init(&rank->queries[i], &rank->setting, rank->most_starts));
    return HW_OK;
}

/* Only as many workers as there are queries under way need a reader. */
static hw_status allocate_workers(job *rank) {
    hw_context *context = rank->context;
    hw_dataset *dataset = rank->setting.dataset;
    unsigned workers = rank->workload.workers = hw_worker_count(context, LEAST_OTHER_MEMORY);
    rank->workers = hw_alloc(context, workers, sizeof *rank->workers);
    rank->readers = hw_alloc(context, workers, sizeof(hw_reader *));
    if (!rank->workers || !rank->readers)
        return hw_failure(context);
    size_t readers = hw_min(workers, rank->width);
    size_t memory = hw_min(hw_memory_left(context) / 16 / readers, 64 * HW_MIB);
    for (size_t i = 0; i < readers; i++)
        HW_TRY(hw_reader_new(dataset, hw_max(memory, HW_READER_MIN_MEMORY), &rank->readers[i]));
    for (unsigned i = 0; rank->setting.cycle.is_weighted && i < workers; i++)
        HW_TRY(hw_linear_drawer_new(dataset, &rank->workers[i].common.drawer));
    rank->writer.reader = rank->readers[0];
    return HW_OK;
}

/* The engine may take all that is left, so the rows still to come are held back from it: about 80
 * bytes for each and 16 for each start that it names, but at most half of the memory. */
static hw_status open_engine(job *rank, double steps) {
    hw_context *context = rank->context;
    const hw_rank_setting *setting = &rank->setting;
    hw_engine_free(rank->engine);
    rank->engine = NULL;
    double rows = rank->writer.output
                      ? 0
                      : (double)setting->top * (double)(rank->query_count - rank->written);
    double bytes = (rows + 2) * (80 + 16 * (double)rank->most_starts) + 256 * HW_KIB;
    size_t held = (size_t)fmin(bytes, (double)hw_memory_left(context) / 2);
    rank->steps_left = steps;
    rank->workload.state_size = hw_rank_program(&setting->cycle).state_size;
    rank->workload.walkers =
        (uint64_t)fmax((double)rank->width * HW_ROUND_NODES * fmin(setting->restart, 0.5), 8);
    rank->workload.moves = steps * (setting->cycle.is_weighted ? 2 : 1);
    HW_TRY(hw_memory_charge(context, held));
    hw_status status = hw_engine_open(setting->dataset, &rank->workload, &rank->engine);
    hw_memory_refund(context, held);
    rank->setting.graph = status == HW_OK ? hw_engine_resident(rank->engine) : NULL;
    return status;
}

/* How many steps the queries need is known only as they go. If they prove to need far more than the
 * engine was opened for, it is opened again, and may choose another strategy. */
static hw_status take_rounds(job *rank) {
    double wanted = 0;
    for (const hw_rank_query *query = rank->queries; query < rank->queries + rank->width; query++) {
        if (query->walk_count == 0)
            continue;
        wanted += (double)(query->wanted_steps - query->steps);
        rank->steps_left -= query->walks[query->walk_count - 1].end;
    }
    if (wanted == 0)
        return HW_OK;
    double usual =
        (double)(rank->query_count - rank->written) * hw_rank_usual_steps(&rank->setting);
    if (!rank->setting.graph && wanted > rank->steps_left)
        HW_TRY(open_engine(rank, fmax(fmax(usual, 2 * wanted), rank->workload.moves)));
    return hw_take_rounds(rank->engine, rank->queries, rank->width, rank->workers,
                          rank->workload.workers);
}

static hw_status advance_queries(void *opaque, unsigned worker) {
    job *rank = opaque;
    for (size_t n; (n = atomic_fetch_add(&rank->next, 1)) < rank->begun;) {
        hw_rank_query *query = &rank->queries[n % rank->width];
        if (!query->is_done)
            HW_TRY(hw_rank_query_advance(query, rank->readers[worker]));
    }
    return HW_OK;
}

static void add_to_tally(tally *queries, const char *label) {
    if (queries->count++ == 0)
        (void)snprintf(queries->first, sizeof queries->first, "%s", label);
}

static hw_status write_query(job *rank, const hw_rank_query *query) {
    size_t count = size_of_query(rank, rank->written++);
    HW_TRY(hw_rank_write(&rank->writer, query, rank->starts.nodes + rank->starts_written, count));
    rank->starts_written += count;
    if (query->width > rank->setting.within)
        add_to_tally(&rank->inexact, rank->writer.label);
    else if (query->row_count == 0)
        add_to_tally(&rank->empty, rank->writer.label);
    if (query->may_omit)
        add_to_tally(&rank->incomplete, rank->writer.label);
    return hw_check(rank->context);
}

static hw_status run_queries(job *rank) {
    while (rank->written < rank->query_count) {
        while (rank->begun < hw_min(rank->written + rank->width, rank->query_count)) {
            size_t count = size_of_query(rank, rank->begun);
            hw_rank_query_begin(&rank->queries[rank->begun++ % rank->width],
                                rank->starts.nodes + rank->starts_begun, count);
            rank->starts_begun += count;
        }
        atomic_store(&rank->next, rank->written);
        unsigned workers = (unsigned)hw_min(rank->workload.workers, rank->begun - rank->written);
        HW_TRY(hw_parallel(rank->context, workers, advance_queries, rank));
        while (rank->written < rank->begun && rank->queries[rank->written % rank->width].is_done)
            HW_TRY(write_query(rank, &rank->queries[rank->written % rank->width]));
        HW_TRY(hw_progress(rank->context, "ranking", rank->written, rank->query_count, "queries"));
        HW_TRY(take_rounds(rank));
    }
    return HW_OK;
}

/* The engine counts the moves of one round of walks, which say nothing of how far the job is. */
static bool report_queries(void *user, const char *stage, uint64_t done, uint64_t total,
                           const char *unit) {
    const job *rank = user;
    if (rank->context->reported_work != HW_WORK_MOVES)
        return rank->progress(rank->progress_user, stage, done, total, unit);
    return rank->progress(rank->progress_user, "ranking", rank->written, rank->query_count,
                          "queries");
}

static hw_status run_job(job *rank) {
    const char *output = rank->options.output;
    rank->writer.result = hw_result_new(rank->context, output ? NULL : hw_rank_columns);
    HW_TRY(hw_check(rank->context));
    HW_TRY(fill_setting(rank));
    HW_TRY(find_queries(rank));
    if (output)
        HW_TRY(hw_rank_writer_open(&rank->writer, output));
    HW_TRY(allocate_queries(rank));
    HW_TRY(allocate_workers(rank));
    hw_context *context = rank->context;
    rank->progress = context->progress;
    rank->progress_user = context->progress_user;
    context->progress = rank->progress ? report_queries : NULL;
    context->progress_user = rank;
    hw_status status = run_queries(rank);
    context->progress = rank->progress;
    context->progress_user = rank->progress_user;
    return status;
}

static void warn(hw_result *result, const tally *queries, const char *what) {
    const char *cut = strlen(queries->first) + 1 == sizeof queries->first ? "..." : "";
    if (queries->count == 1)
        hw_result_warn(result, "from %s%s, %s", queries->first, cut, what);
    else if (queries->count > 1)
        hw_result_warn(result, "in %s queries, the first from %s%s, %s",
                       hw_format_count(queries->count).text, queries->first, cut, what);
}

static void fill_result(const job *rank, double seconds, uint64_t bytes_read) {
    hw_result *result = rank->writer.result;
    hw_result_set_count(result, "queries", rank->query_count);
    hw_result_set_real(result, "seconds", seconds);
    hw_result_set_count(result, "bytes_read", bytes_read);
    hw_walk_cycle_warn(&rank->setting.cycle, result);
    warn(result, &rank->inexact,
         "the work reached its limit before the accuracy of --within, so intervals are wider or "
         "rows are lacking; a smaller --top or a larger --restart needs less work");
    warn(result, &rank->incomplete,
         "the score is spread over so many nodes that some which belong in the top may be lacking");
    warn(result, &rank->empty, "no node that could be ranked can be reached");
}

static void release(job *rank) {
    hw_context *context = rank->context;
    hw_engine_free(rank->engine);
    for (size_t i = 0; rank->queries && i < rank->width; i++)
        hw_rank_query_release(&rank->queries[i]);
    for (unsigned i = 0; rank->workers && rank->readers && i < rank->workload.workers; i++) {
        hw_linear_drawer_free(rank->workers[i].common.drawer);
        hw_reader_free(rank->readers[i]);
    }
    hw_free(context, rank->queries);
    hw_free(context, rank->workers);
    hw_free(context, rank->readers);
    hw_free(context, rank->writer.label);
    hw_free(context, rank->starts.from_file);
}

hw_status hw_pagerank(hw_dataset *dataset, const hw_pagerank_options *options, hw_result **out) {
    hw_context *context = dataset->context;
    hw_begin(context);
    double started = hw_now();
    uint64_t read_before = atomic_load(&dataset->bytes_read);
    job rank = {.context = context, .setting.dataset = dataset, .writer.dataset = dataset};
    hw_status status = hw_options_copy(context, &rank.options, sizeof rank.options, options);
    if (status == HW_OK)
        status = run_job(&rank);
    release(&rank);
    status = hw_output_close(rank.writer.output, status);
    if (status == HW_OK)
        fill_result(&rank, hw_now() - started, atomic_load(&dataset->bytes_read) - read_before);
    return hw_result_finish(context, rank.writer.result, status, out);
}
