/* The local clustering of every node. The lists of a block of consecutive nodes are held in memory
 * while the whole graph streams past: each list that names a node of the block is intersected with
 * that node's. So a graph that does not fit costs sequential passes, never a read for each edge. */
#include "stats/clustering.h"

#include "base/memory.h"
#include "base/threads.h"
#include "stats/sorted.h"

#define NODES_IN_TURN 256

struct member {
    size_t first_item; /* the next member's is this one's end */
    uint64_t degree;
    atomic_uint_least64_t triangles;
};

struct streamer {
    hw_reader *reader;
    uint64_t *list;
};

struct hw_triangles {
    hw_context *context;
    const hw_section *section;
    uint64_t nodes, arcs;
    struct streamer *streamers;
    unsigned lanes;

    uint64_t *items;
    struct member *members;
    size_t item_room, member_room;
    uint64_t first_node;
    size_t count, whole; /* members, and those whose list ends in this block */
    size_t served;
    uint64_t resume_item; /* where the block's last list was cut, if it was */
    uint64_t arcs_before;
    atomic_uint_least64_t next_node;
};

static hw_status prepare(hw_triangles *self, hw_dataset *dataset) {
    hw_context *context = self->context;
    size_t lane_memory = HW_READER_MIN_MEMORY + HW_LIST_CHUNK * sizeof(uint64_t);
    HW_TRY(hw_memory_require(context, 4 * lane_memory, "counting triangles"));
    unsigned lanes = hw_lanes(context, 4 * lane_memory);
    if (!(self->streamers = hw_alloc(context, lanes, sizeof *self->streamers)))
        return HW_ERROR_MEMORY;
    self->lanes = lanes;
    for (unsigned i = 0; i < lanes; i++) {
        HW_TRY(hw_reader_new(dataset, HW_READER_MIN_MEMORY, &self->streamers[i].reader));
        if (!(self->streamers[i].list = hw_alloc(context, HW_LIST_CHUNK, sizeof(uint64_t))))
            return HW_ERROR_MEMORY;
    }
    double needed = (double)self->nodes * sizeof(struct member) + (double)self->arcs * 8;
    double share = 0.75 * (double)hw_memory_left(context) / (needed + 1);
    share = share < 1 ? share : 1;
    self->member_room = hw_max((uint64_t)(share * (double)self->nodes), 1024);
    self->item_room = hw_max((uint64_t)(share * (double)self->arcs), HW_LIST_CHUNK);
    self->members = hw_alloc(context, self->member_room + 1, sizeof *self->members);
    self->items = hw_alloc(context, self->item_room, sizeof *self->items);
    return self->members && self->items ? HW_OK : HW_ERROR_MEMORY;
}

hw_status hw_triangles_new(hw_dataset *dataset, hw_triangles **triangles) {
    hw_triangles *self = *triangles = hw_alloc(dataset->context, 1, sizeof *self);
    if (!self)
        return HW_ERROR_MEMORY;
    self->context = dataset->context;
    self->section = hw_dataset_adjacency(dataset, HW_ADJACENCY_TARGET);
    self->nodes = dataset->shape.layers[HW_LAYER_TARGET].nodes;
    self->arcs = self->section ? self->section->items : 0;
    return prepare(self, dataset);
}

void hw_triangles_free(hw_triangles *triangles) {
    if (!triangles)
        return;
    for (unsigned i = 0; i < triangles->lanes; i++) {
        hw_reader_free(triangles->streamers[i].reader);
        hw_free(triangles->context, triangles->streamers[i].list);
    }
    hw_free(triangles->context, triangles->streamers);
    hw_free(triangles->context, triangles->members);
    hw_free(triangles->context, triangles->items);
    hw_free(triangles->context, triangles);
}

/* A list that does not fit goes on in the next block, with the triangles found so far. */
static hw_status load_block(hw_triangles *self) {
    uint64_t carried = self->whole < self->count ? self->members[self->whole].triangles : 0;
    self->arcs_before += self->members[self->count].first_item;
    self->first_node += self->whole;
    self->count = self->whole = self->served = 0;
    size_t used = 0;
    while (self->count == self->whole && self->count < self->member_room &&
           self->first_node + self->count < self->nodes) {
        struct member *member = &self->members[self->count];
        HW_TRY(hw_reader_items(self->streamers[0].reader, self->section,
                               self->first_node + self->count, self->resume_item,
                               self->items + used, self->item_room - used, &member->degree));
        size_t got = hw_min(member->degree - self->resume_item, self->item_room - used);
        member->first_item = used;
        atomic_init(&member->triangles, self->count++ == 0 ? carried : 0);
        used += got;
        bool ends = self->resume_item + got == member->degree;
        self->resume_item = ends ? 0 : self->resume_item + got;
        self->whole += ends;
    }
    self->members[self->count].first_item = used;
    return HW_OK;
}

/* Credits each member in `count` items of a node's list with the triangles in which that node is
 * the higher of its two neighbours. */
static hw_status credit(hw_triangles *self, const struct streamer *streamer, uint64_t node,
                        size_t count, bool whole_list) {
    const uint64_t *list = streamer->list;
    size_t lower = hw_count_below(list, count, node);
    if (whole_list && lower == 0)
        return HW_OK;
    for (size_t i = hw_count_below(list, count, self->first_node);
         i < count && list[i] - self->first_node < self->count; i++) {
        struct member *member = &self->members[list[i] - self->first_node];
        const uint64_t *items = self->items + member->first_item;
        size_t length = member[1].first_item - member->first_item;
        uint64_t common = 0;
        if (whole_list)
            common = hw_count_common(items, hw_count_below(items, length, node), list, lower);
        else
            HW_TRY(hw_count_lower_neighbours(streamer->reader, self->section, node, items, length,
                                             &common));
        if (common > 0)
            atomic_fetch_add_explicit(&member->triangles, common, memory_order_relaxed);
    }
    return HW_OK;
}

static hw_status stream_node(hw_triangles *self, const struct streamer *streamer, uint64_t node) {
    for (uint64_t first = 0, degree = 1; first < degree; first += HW_LIST_CHUNK) {
        HW_TRY(hw_reader_items(streamer->reader, self->section, node, first, streamer->list,
                               HW_LIST_CHUNK, &degree));
        HW_TRY(credit(self, streamer, node, hw_min(degree - first, HW_LIST_CHUNK),
                      degree <= HW_LIST_CHUNK));
    }
    return HW_OK;
}

static hw_status stream(void *shared, unsigned lane) {
    hw_triangles *self = shared;
    double block_arcs = (double)self->members[self->count].first_item;
    for (uint64_t first;
         (first = atomic_fetch_add(&self->next_node, NODES_IN_TURN)) < self->nodes;) {
        for (uint64_t node = first; node < hw_min(first + NODES_IN_TURN, self->nodes); node++)
            HW_TRY(stream_node(self, &self->streamers[lane], node));
        uint64_t done = (uint64_t)(block_arcs * (double)first / (double)self->nodes);
        HW_TRY(hw_progress(self->context, "counting triangles", self->arcs_before + done,
                           self->arcs, "arcs"));
    }
    return HW_OK;
}

hw_status hw_triangles_next(hw_triangles *triangles, double *coefficients, size_t count) {
    for (size_t i = 0; i < count; i++) {
        while (triangles->served == triangles->whole) {
            HW_TRY(load_block(triangles));
            atomic_store(&triangles->next_node, 0);
            HW_TRY(hw_parallel(triangles->context, triangles->lanes, stream, triangles));
        }
        const struct member *member = &triangles->members[triangles->served++];
        coefficients[i] = hw_clustering_coefficient(member->triangles, member->degree);
    }
    return HW_OK;
}
