/* Both ways of reading go through the level's words, each of which stands for 64 consecutive rows.
 * In memory, the rows of the words ahead are prefetched. From disk, each word is a task of the
 * worker's overlapped reader, so that tasks seldom wait for the same page. */
#include "distances/levels.h"

#include "engine/resident_graph.h"
#include "store/overlapped_reader.h"
#include "store/read_queue.h"

enum {
    PREFETCH_WORDS = 4,
    FIRST_TASKS = 32,
    LEAST_FRAMES = 256,
    SORTED_ONE_IN = 256 /* a level that uses more of the words than this is read in order */
};

/* What remains of one task. */
typedef struct word_task {
    uint64_t bits; /* the nodes whose rows are not finished */
    uint64_t item; /* the next in the row of the lowest of them */
} word_task;

typedef struct level_worker {
    _Alignas(64) const hw_levels *levels;
    hw_overlapped_reader *reader;

    /* The call under way. */
    const hw_node_bits *level;
    hw_neighbour_visitor visit;
    void *user;
    bool stopped;
    size_t first_task; /* as a position in the level's list of words */

    word_task tasks[HW_MAX_READS];
    uint64_t neighbours[HW_PAGE_MAX_ITEMS];
} level_worker;

struct hw_levels {
    hw_dataset *dataset;
    const hw_section *edges;
    hw_engine *engine;
    const hw_row_accessor *resident; /* NULL where rows come from disk */
    level_worker *workers;
    unsigned worker_count;
};

/* Keeps the engine only if it has chosen to hold the graph in memory. */
static hw_status open_resident(hw_levels *levels, double rows) {
    hw_workload workload = {.views = {{levels->edges->rows, 1, {levels->edges}}},
                            .view_count = 1,
                            .walkers = (uint64_t)FIRST_TASKS * levels->worker_count,
                            .moves = rows,
                            .workers = levels->worker_count};
    HW_TRY(hw_engine_open(levels->dataset, &workload, &levels->engine));
    const hw_resident_graph *graph = hw_engine_resident(levels->engine);
    if (graph) {
        levels->resident = &graph->accessors[0][0];
    } else {
        hw_engine_free(levels->engine);
        levels->engine = NULL;
    }
    return HW_OK;
}

static hw_status open_readers(hw_levels *levels) {
    hw_dataset *dataset = levels->dataset;
    size_t share = hw_memory_left(dataset->context) / levels->worker_count;
    uint64_t frames =
        hw_min(hw_overlapped_reader_frames(dataset, share), hw_section_total_pages(levels->edges));
    for (unsigned i = 0; i < levels->worker_count; i++)
        HW_TRY(hw_overlapped_reader_new(dataset, hw_max(frames, HW_CACHE_MIN_FRAMES),
                                        &levels->workers[i].reader));
    return HW_OK;
}

/* As many workers as fit, but not so many that they leave no room for a graph that would fit. */
static unsigned count_workers(const hw_levels *levels, const hw_level_workload *workload,
                              uint64_t each) {
    const hw_context *context = levels->dataset->context;
    uint64_t room = hw_memory_left(context) - workload->shared_memory;
    uint64_t graph = levels->edges->pages * (HW_PAGE + 8) + levels->edges->rows * 8;
    if (room >= graph + each)
        room -= graph;
    return (unsigned)hw_min(hw_min(room / each, hw_memory_threads(context)), workload->searches);
}

hw_status hw_levels_open(hw_dataset *dataset, const hw_level_workload *workload, hw_levels **out) {
    hw_context *context = dataset->context;
    hw_levels *levels = *out = hw_alloc(context, 1, sizeof *levels);
    if (!levels)
        return hw_failure(context);
    levels->dataset = dataset;
    levels->edges = hw_dataset_edges(dataset, HW_LAYER_TARGET);
    if (levels->edges->rows >= HW_NODE_BITS_LIMIT)
        return hw_fail(context, HW_ERROR_USAGE, "%s has too many nodes for %s", dataset->path,
                       workload->name);
    uint64_t each = workload->worker_memory + sizeof(level_worker) +
                    hw_overlapped_reader_memory(dataset, LEAST_FRAMES);
    HW_TRY(hw_memory_require(context, workload->shared_memory + each, workload->name));
    levels->worker_count = count_workers(levels, workload, each);
    if (!(levels->workers = hw_alloc(context, levels->worker_count, sizeof *levels->workers)))
        return hw_failure(context);
    for (unsigned i = 0; i < levels->worker_count; i++)
        levels->workers[i].levels = levels;

    size_t callers = workload->shared_memory + levels->worker_count * workload->worker_memory;
    HW_TRY(hw_memory_charge(context, callers));
    hw_status status = open_resident(levels, workload->rows);
    if (status == HW_OK && !levels->resident)
        status = open_readers(levels);
    hw_memory_refund(context, callers);
    return status;
}

void hw_levels_free(hw_levels *levels) {
    if (!levels)
        return;
    for (unsigned i = 0; levels->workers && i < levels->worker_count; i++)
        hw_overlapped_reader_free(levels->workers[i].reader);
    hw_engine_free(levels->engine);
    hw_free(levels->dataset->context, levels->workers);
    hw_free(levels->dataset->context, levels);
}

unsigned hw_levels_workers(const hw_levels *levels) {
    return levels->worker_count;
}

static hw_status visit_range(level_worker *self, uint64_t node, hw_item_range range) {
    const hw_levels *levels = self->levels;
    if (!hw_page_unpack(range.bytes, levels->edges, range.start, range.count, self->neighbours))
        return hw_fail_item_past_bound(levels->dataset, levels->edges, range.page);
    self->stopped = !self->visit(self->user, node, self->neighbours, range.count);
    return HW_OK;
}

static hw_status read_resident_row(level_worker *self, uint64_t node) {
    const hw_row_accessor *rows = self->levels->resident;
    uint64_t property = rows->properties[node * rows->stride], length = hw_row_length(property);
    for (uint64_t item = 0; item < length && !self->stopped;) {
        bool spans_pages = property & HW_LONG_ROW;
        uint64_t bit = spans_pages ? hw_long_row_bit(rows->rows, property, item)
                                   : property >> HW_SHORT_LENGTH_BITS;
        if (bit == UINT64_MAX)
            return hw_fail_no_such_row(self->levels->dataset, self->levels->edges, node);
        uint64_t page = bit / 8 / HW_PAGE;
        hw_item_range range = {rows->pages + page * HW_PAGE, page, 0, (unsigned)length};
        range.start =
            (unsigned)(bit - (page * HW_PAGE + HW_PAGE_HEADER) * 8) / (unsigned)rows->width;
        if (spans_pages)
            range.count = (unsigned)hw_min(length - item,
                                           hw_page_trailer_of(range.bytes).items - range.start);
        HW_TRY(visit_range(self, node, range));
        item += range.count;
    }
    return HW_OK;
}

/* The property of the lowest node in the word at that position of the level's list, or in its last
 * word. */
static const uint64_t *property_ahead(const level_worker *self, size_t position) {
    const hw_row_accessor *rows = self->levels->resident;
    uint64_t index = self->level->used[hw_min(position, self->level->used_count - 1)];
    return &rows->properties[hw_lowest_node(index, self->level->words[index]) * rows->stride];
}

static hw_status read_resident(level_worker *self) {
    const hw_node_bits *level = self->level;
    for (size_t i = 0; i < level->used_count && !self->stopped; i++) {
        __builtin_prefetch(property_ahead(self, i + (size_t)2 * PREFETCH_WORDS));
        uint64_t ahead = *property_ahead(self, i + PREFETCH_WORDS);
        if (!(ahead & HW_LONG_ROW))
            __builtin_prefetch(self->levels->resident->pages + (ahead >> HW_SHORT_LENGTH_BITS) / 8);
        for (uint64_t bits = level->words[level->used[i]]; bits != 0; bits &= bits - 1)
            HW_TRY(read_resident_row(self, hw_lowest_node(level->used[i], bits)));
    }
    return HW_OK;
}

/* Moves `end` on to a later row if that ends in the same page, which spares a search of the
 * directory. */
static bool ends_in_same_page(hw_row_end *end, uint64_t row) {
    if (!end->bytes)
        return false;
    hw_page_trailer trailer = hw_page_trailer_of(end->bytes);
    uint64_t index = row - trailer.first_row;
    if (index >= (uint64_t)trailer.rows - trailer.continues)
        return false;
    end->earlier = 0;
    end->start = hw_page_row_start(end->bytes, index);
    end->count = hw_page_row_start(end->bytes, index + 1) - end->start;
    return true;
}

static hw_lookup_status read_word(void *user, hw_cache *cache, uint64_t number, unsigned entry,
                                  bool resumed) {
    level_worker *self = user;
    const hw_section *edges = self->levels->edges;
    word_task *task = &self->tasks[entry];
    uint64_t index = self->level->used[self->first_task + number];
    if (!resumed)
        *task = (word_task){self->level->words[index], 0};
    hw_row_end end = {0};
    for (; task->bits != 0 && !self->stopped;
         *task = (word_task){task->bits & (task->bits - 1), 0}) {
        uint64_t node = hw_lowest_node(index, task->bits);
        hw_lookup_status found =
            ends_in_same_page(&end, node) ? HW_FOUND : hw_locate_row(cache, edges, node, &end);
        while (found == HW_FOUND && task->item < end.earlier + end.count && !self->stopped) {
            hw_item_range range;
            if ((found = hw_locate_item_range(cache, edges, &end, task->item, &range)) != HW_FOUND)
                break;
            if (visit_range(self, node, range) != HW_OK)
                return HW_LOOKUP_FAILED;
            task->item += range.count;
        }
        if (found != HW_FOUND)
            return found;
    }
    return HW_FOUND;
}

/* Starts few tasks at first, since a visitor that stops the level often does so early. */
static hw_status read_from_disk(level_worker *self) {
    for (self->first_task = 0; self->first_task < self->level->used_count && !self->stopped;) {
        size_t count =
            hw_min(self->first_task + FIRST_TASKS, self->level->used_count - self->first_task);
        HW_TRY(hw_overlapped_reader_run(self->reader, count, read_word, self));
        self->first_task += count;
    }
    return HW_OK;
}

static void sort_words(hw_node_bits *level) {
    size_t count = 0;
    for (size_t i = 0; i < level->word_count; i++) {
        level->used[count] = (uint32_t)i;
        count += level->words[i] != 0;
    }
}

hw_status hw_levels_read(hw_levels *levels, unsigned worker, hw_node_bits *level,
                         hw_neighbour_visitor visit, void *user) {
    level_worker *self = &levels->workers[worker];
    self->level = level;
    self->visit = visit;
    self->user = user;
    self->stopped = false;
    if (level->used_count > level->word_count / SORTED_ONE_IN + FIRST_TASKS)
        sort_words(level);
    HW_TRY(levels->resident ? read_resident(self) : read_from_disk(self));
    hw_node_bits_clear(level);
    return hw_check(levels->dataset->context);
}
