/* The local clustering of single nodes, by intersecting neighbour lists through a page cache. */
#include "stats/clustering.h"

#include "base/memory.h"
#include "stats/sorted.h"

/* Items read from another node's list at a time. */
#define WINDOW 128

struct hw_clustering {
    hw_context *context;
    const hw_section *section;
    hw_reader *reader;
    /* Results so far, by node. On a larger target, later ones take the place of earlier ones. */
    struct cached {
        uint64_t tag; /* the node, plus 1 */
        double coefficient;
    } cache[HW_KEPT_COEFFICIENTS];
    uint64_t lower[HW_LIST_CHUNK], upper[HW_LIST_CHUNK];
};

_Static_assert(sizeof(struct hw_clustering) < HW_CLUSTERING_MIN_MEMORY - HW_READER_MIN_MEMORY,
               "the least memory leaves the reader its own");

hw_status hw_clustering_new(hw_dataset *dataset, size_t memory, hw_clustering **clustering) {
    hw_clustering *self = *clustering = hw_alloc(dataset->context, 1, sizeof *self);
    if (!self)
        return HW_ERROR_MEMORY;
    self->context = dataset->context;
    self->section = hw_dataset_adjacency(dataset, HW_ADJACENCY_TARGET);
    return hw_reader_new(dataset, hw_max(memory, HW_CLUSTERING_MIN_MEMORY) - sizeof *self,
                         &self->reader);
}

void hw_clustering_free(hw_clustering *clustering) {
    if (!clustering)
        return;
    hw_reader_free(clustering->reader);
    hw_free(clustering->context, clustering);
}

/* How many items two ascending lists share. */
static uint64_t count_common(const uint64_t *items, size_t count, const uint64_t *window,
                             size_t size) {
    uint64_t common = 0;
    if (count / 8 > size) {
        for (size_t i = 0; i < size; i++)
            common += items[hw_count_below(items, count - 1, window[i])] == window[i];
        return common;
    }
    for (size_t i = 0, j = 0; i < count && j < size;) {
        uint64_t left = items[i], right = window[j];
        common += left == right;
        i += left <= right;
        j += right <= left;
    }
    return common;
}

/* Moves `*first` to within a window of the row's first item that is not below `value`. */
static hw_status seek(hw_reader *reader, const hw_section *section, uint64_t row, uint64_t length,
                      uint64_t value, uint64_t *first) {
    for (uint64_t end = length; end - *first >= WINDOW;) {
        uint64_t middle = *first + (end - *first) / 2, item = 0;
        HW_TRY(hw_reader_items(reader, section, row, middle, &item, 1, &length));
        *(item < value ? first : &end) = middle;
    }
    return HW_OK;
}

hw_status hw_count_neighbours(hw_reader *reader, const hw_section *section, uint64_t node,
                              const uint64_t *items, size_t count, uint64_t *common) {
    uint64_t window[WINDOW], first = 0, length = 0;
    while (count > 0) {
        HW_TRY(hw_reader_items(reader, section, node, first, window, WINDOW, &length));
        if (first >= length)
            break;
        size_t got = hw_min(WINDOW, length - first);
        size_t passed = hw_count_below(items, count, window[got - 1] + 1);
        *common += count_common(items, passed, window, got);
        items += passed;
        count -= passed;
        first += got;
        if (count == 0 || first == length)
            break;
        if ((length - first) / count > (uint64_t)4 * WINDOW)
            HW_TRY(seek(reader, section, node, length, items[0], &first));
    }
    return HW_OK;
}

/* Adds to `*triangles` the edges between the chunk of the node's neighbours that starts at `first`,
 * which is already in `lower`, and all its neighbours from there on. */
static hw_status count_from(hw_clustering *clustering, uint64_t node, uint64_t first,
                            uint64_t degree, uint64_t *triangles) {
    size_t lower_count = hw_min(HW_LIST_CHUNK, degree - first);
    for (uint64_t next = first; next < degree; next += HW_LIST_CHUNK) {
        const uint64_t *upper = next == first ? clustering->lower : clustering->upper;
        if (next > first)
            HW_TRY(hw_reader_items(clustering->reader, clustering->section, node, next,
                                   clustering->upper, HW_LIST_CHUNK, &degree));
        for (size_t i = 0; i < hw_min(HW_LIST_CHUNK, degree - next); i++)
            HW_TRY(hw_count_neighbours(clustering->reader, clustering->section, upper[i],
                                       clustering->lower, next == first ? i : lower_count,
                                       triangles));
        HW_TRY(hw_check(clustering->context));
    }
    return HW_OK;
}

hw_status hw_clustering_of(hw_clustering *clustering, uint64_t node, double *coefficient) {
    struct cached *cached = &clustering->cache[node % HW_KEPT_COEFFICIENTS];
    if (cached->tag != node + 1) {
        uint64_t degree = 1, triangles = 0;
        for (uint64_t first = 0; first < degree; first += HW_LIST_CHUNK) {
            HW_TRY(hw_reader_items(clustering->reader, clustering->section, node, first,
                                   clustering->lower, HW_LIST_CHUNK, &degree));
            HW_TRY(count_from(clustering, node, first, degree, &triangles));
        }
        double pairs = (double)degree * ((double)degree - 1) / 2;
        *cached = (struct cached){node + 1, degree < 2 ? 0 : (double)triangles / pairs};
    }
    *coefficient = cached->coefficient;
    return HW_OK;
}
