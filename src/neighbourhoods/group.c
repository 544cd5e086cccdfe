/* Workers take shares of the frontiers in turn. In a sweep, a share is a chunk of pages
 * (engine/chunks.h) with every draft's nodes whose rows end there; otherwise it is some nodes of
 * one draft. */
#include "neighbourhoods/group.h"

#include "base/memory.h"
#include "base/threads.h"

enum {
    SHARE_NODES = 4 * HW_ROWS_AT_ONCE,
    MIN_CHUNK_PAGES = 16,
    MAX_CHUNK_PAGES = 512,
    MAX_WORKERS = 32,
    /* A sweep is the faster from one row to this many pages. */
    PAGES_FOR_A_ROW = 6
};

typedef struct group_worker {
    hw_draw_worker draw;
    hw_shards *shards;
} group_worker;

struct hw_group_drawer {
    hw_neighbourhood_job *job;
    hw_plan plan; /* lists the hops' edges, if they can be swept */
    hw_chunks chunks;
    group_worker *workers;
    unsigned worker_count;

    /* The drafts being drawn, whose hops all follow the same edges. */
    hw_draft **drafts;
    size_t count;
    unsigned section; /* in the plan */
    uint32_t first_chunk;
    uint64_t shares; /* chunks, or shares for each draft */
    atomic_uint_least64_t next;
};

static unsigned section_index(const hw_plan *plan, const hw_section *section) {
    unsigned index = 0;
    while (index < plan->section_count && plan->sections[index] != section)
        index++;
    return index;
}

/* Cuts the edges into chunks, unless the tables of so many would take more than `memory`. */
static hw_status plan_sweeps(hw_group_drawer *self, size_t chunk_pages, size_t memory) {
    hw_plan *plan = &self->plan;
    plan->dataset = self->job->dataset;
    for (size_t hop = 0; hop < self->job->options.hops; hop++) {
        const hw_section *edges = self->job->hops[hop].edges;
        if (edges && section_index(plan, edges) == plan->section_count)
            plan->sections[plan->section_count++] = edges;
    }
    if (plan->dataset->context->strategy != HW_STRATEGY_POINTS &&
        hw_chunk_count(plan, chunk_pages) * HW_CHUNK_MEMORY <= memory)
        return hw_chunks_init(&self->chunks, plan, chunk_pages, 0);
    plan->section_count = 0;
    return HW_OK;
}

hw_status hw_group_drawer_new(hw_neighbourhood_job *job, hw_group_drawer **out) {
    hw_dataset *dataset = job->dataset;
    hw_context *context = dataset->context;
    hw_group_drawer *self = *out = hw_alloc(context, 1, sizeof *self);
    if (!self)
        return hw_failure(context);
    self->job = job;
    /* A worker waits for each chunk that it reads, so there are two for each thread. */
    size_t memory = job->is_frugal ? HW_MIB : hw_memory_left(context) / 8;
    unsigned workers = (unsigned)hw_max(
        1, hw_min(hw_min(2UL * hw_memory_threads(context), MAX_WORKERS), memory / (2 * HW_MIB)));
    uint64_t pages = memory / workers / HW_PAGE;
    size_t chunk_pages = hw_min(hw_max(pages / 2, MIN_CHUNK_PAGES), MAX_CHUNK_PAGES);
    uint64_t frames = hw_min(hw_max(pages / 4, 2UL * HW_CACHE_MIN_FRAMES), 8UL * MAX_CHUNK_PAGES);
    HW_TRY(plan_sweeps(self, chunk_pages, memory / 2));
    self->workers = hw_alloc(context, workers, sizeof *self->workers);
    while (self->workers && self->worker_count < workers) {
        group_worker *worker = &self->workers[self->worker_count++];
        worker->draw.job = job;
        worker->draw.rows.dataset = dataset;
        HW_TRY(hw_overlapped_reader_new(dataset, frames, &worker->draw.rows.reader));
        if (self->plan.section_count == 0)
            continue;
        HW_TRY(hw_shards_new(dataset, HW_SEQUENTIAL, &worker->shards));
        HW_TRY(hw_chunk_buffer_init(context, &worker->draw.rows.buffer, chunk_pages));
    }
    return hw_check(context);
}

size_t hw_group_draft_overhead(const hw_group_drawer *drawer) {
    return drawer->chunks.count * sizeof(uint32_t);
}

void hw_group_drawer_free(hw_group_drawer *drawer) {
    if (!drawer)
        return;
    hw_context *context = drawer->job->dataset->context;
    for (unsigned i = 0; i < drawer->worker_count; i++) {
        hw_rows *rows = &drawer->workers[i].draw.rows;
        hw_overlapped_reader_free(rows->reader);
        hw_chunk_buffer_release(context, &rows->buffer);
        hw_shards_free(drawer->workers[i].shards);
    }
    if (drawer->chunks.plan)
        hw_chunks_release(&drawer->chunks);
    hw_free(context, drawer->workers);
    hw_free(context, drawer);
}

static uint64_t frontier_size(const hw_draft *draft) {
    return draft->hops[draft->hop].nodes;
}

/* A draft's `order` holds where each chunk's nodes begin and where the last end, a spare word, and
 * then the nodes' places in the frontier. */
static uint32_t *sorted_places(const hw_group_drawer *self, const hw_draft *draft) {
    return (uint32_t *)draft->order.data + self->shares + 2;
}

static uint32_t chunk_of(const hw_group_drawer *self, const hw_draft *draft, uint64_t place) {
    uint64_t node = (uint64_t)((const int64_t *)draft->frontier.data)[place];
    return hw_chunk_of_row(&self->chunks, self->section,
                           node - self->job->hops[draft->hop].first_from) -
           self->first_chunk;
}

/* A counting sort. */
static bool sort_frontier(const hw_group_drawer *self, hw_draft *draft) {
    uint64_t nodes = frontier_size(draft);
    if (!hw_buffer_reserve(self->job, &draft->order, (self->shares + 2 + nodes) * sizeof(uint32_t)))
        return false;
    uint32_t *begins = memset(draft->order.data, 0, (self->shares + 2) * sizeof *begins);
    uint32_t *places = sorted_places(self, draft);
    for (uint32_t place = 0; place < nodes; place++)
        begins[chunk_of(self, draft, place) + 2]++;
    for (uint64_t chunk = 0; chunk < self->shares; chunk++)
        begins[chunk + 2] += begins[chunk + 1];
    for (uint32_t place = 0; place < nodes; place++)
        places[begins[chunk_of(self, draft, place) + 1]++] = place;
    return true;
}

static hw_status sort_frontiers(void *shared, unsigned worker) {
    (void)worker;
    hw_group_drawer *self = shared;
    for (uint64_t i; (i = atomic_fetch_add(&self->next, 1)) < self->count;)
        if (!sort_frontier(self, self->drafts[i]))
            break;
    return hw_check(self->job->dataset->context);
}

static bool draw_chunk(const hw_group_drawer *self, group_worker *worker, uint64_t share) {
    hw_rows *rows = &worker->draw.rows;
    const hw_chunk *chunk = &self->chunks.list[self->first_chunk + share];
    rows->chunk = NULL;
    for (size_t i = 0; i < self->count; i++) {
        hw_draft *draft = self->drafts[i];
        const uint32_t *begins = (const uint32_t *)draft->order.data + share;
        if (begins[0] == begins[1])
            continue;
        if (!rows->chunk && hw_chunk_load(chunk, worker->shards, &rows->buffer) != HW_OK)
            return false;
        rows->chunk = chunk;
        if (!hw_hop_draw(&worker->draw, draft, sorted_places(self, draft), begins[0],
                         begins[1] - begins[0]))
            return false;
    }
    return true;
}

static hw_status sweep(void *shared, unsigned worker) {
    hw_group_drawer *self = shared;
    for (uint64_t share; (share = atomic_fetch_add(&self->next, 1)) < self->shares;)
        if (!draw_chunk(self, &self->workers[worker], share) || !hw_job_goes_on(self->job))
            break;
    self->workers[worker].draw.rows.chunk = NULL;
    return hw_check(self->job->dataset->context);
}

static hw_status read_points(void *shared, unsigned worker) {
    hw_group_drawer *self = shared;
    for (uint64_t share; (share = atomic_fetch_add(&self->next, 1)) < self->shares * self->count;) {
        hw_draft *draft = self->drafts[share % self->count];
        uint64_t first = share / self->count * SHARE_NODES, nodes = frontier_size(draft);
        if (first < nodes && !(hw_hop_draw(&self->workers[worker].draw, draft, NULL, first,
                                           hw_min(nodes - first, SHARE_NODES)) &&
                               hw_job_goes_on(self->job)))
            break;
    }
    return hw_check(self->job->dataset->context);
}

static bool share_out(hw_group_drawer *self, hw_worker_function work, uint64_t shares) {
    atomic_store(&self->next, 0);
    return hw_parallel(self->job->dataset->context, (unsigned)hw_min(self->worker_count, shares),
                       work, self) == HW_OK &&
           hw_job_goes_on(self->job);
}

static bool draw_once(hw_group_drawer *self) {
    const hw_section *edges = self->job->hops[self->drafts[0]->hop].edges;
    uint64_t nodes = 0, most = 0;
    for (size_t i = 0; i < self->count; i++) {
        nodes += frontier_size(self->drafts[i]);
        most = hw_max(most, frontier_size(self->drafts[i]));
    }
    self->section = section_index(&self->plan, edges);
    if (self->section == self->plan.section_count ||
        (nodes * PAGES_FOR_A_ROW < edges->pages &&
         self->job->dataset->context->strategy != HW_STRATEGY_SWEEPS)) {
        self->shares = (most + SHARE_NODES - 1) / SHARE_NODES;
        return share_out(self, read_points, self->shares * self->count);
    }
    self->first_chunk = self->chunks.ranges[self->section].first;
    self->shares = (edges->pages + self->chunks.chunk_pages - 1) / self->chunks.chunk_pages;
    return share_out(self, sort_frontiers, hw_min(self->count, nodes / SHARE_NODES)) &&
           share_out(self, sweep, self->shares);
}

static void exchange(hw_draft **a, hw_draft **b) {
    hw_draft *first = *a;
    *a = *b;
    *b = first;
}

/* Takes those of the `count` drafts that follow the same edges as the last, by moving them to the
 * end of the list. */
static void take_drafts(hw_group_drawer *self, hw_draft **drafts, size_t count) {
    const hw_hop *hops = self->job->hops;
    const hw_section *edges = hops[drafts[count - 1]->hop].edges;
    size_t others = 0;
    for (size_t i = 0; i < count; i++)
        if (hops[drafts[i]->hop].edges != edges)
            exchange(&drafts[i], &drafts[others++]);
    self->drafts = drafts + others;
    self->count = count - others;
}

/* Takes from the list's `*count` all but the drafts that must be drawn again. */
static bool end_drafts(const hw_group_drawer *self, size_t *count) {
    size_t kept = 0;
    for (size_t i = 0; i < self->count; i++) {
        hw_draft *draft = self->drafts[i];
        bool again;
        if (!hw_hop_end(self->job, draft, &again))
            return false;
        hw_buffer_release(self->job, &draft->order);
        if (again)
            exchange(&self->drafts[i], &self->drafts[kept++]);
        else
            hw_buffer_release(self->job, &draft->frontier);
    }
    *count -= self->count - kept;
    return true;
}

bool hw_group_draw(hw_group_drawer *drawer, hw_draft **drafts, size_t count) {
    bool goes_on = true;
    while (goes_on && count > 0) {
        take_drafts(drawer, drafts, count);
        goes_on = draw_once(drawer) && end_drafts(drawer, &count);
    }
    for (unsigned i = 0; i < drawer->worker_count; i++) {
        hw_buffer_release(drawer->job, &drawer->workers[i].draw.items);
        hw_buffer_release(drawer->job, &drawer->workers[i].draw.ranks);
    }
    return goes_on;
}
