/* A reference: a plain CSR of 32-bit offsets and neighbours on huge pages, with no checksums, no
 * memory bound and no paths kept, walked as fast as we know how and also naively. */
#include "bench.h"

#include "base/random.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#define HUGE_PAGE (2 * HW_MIB)
/* Measured to be the fastest, of 32 to 512 walkers at once and of the cache levels. */
enum { INTERLEAVED = 256, PREFETCH_TO_L2 = 2 };

/* The graph and the walks to take on it. Its file holds the node count, the offsets and the
 * neighbours. */
typedef struct csr {
    uint32_t nodes;
    const uint32_t *offsets, *neighbours;
    uint64_t threads, walks, length;
    atomic_uint_fast64_t ends; /* summed, so that the walks cannot be optimised away */
} csr;

/* Zeroed, and held until the process ends. */
static void *huge_memory(size_t size) {
    char *block = mmap(NULL, size + 2 * HUGE_PAGE, PROT_READ | PROT_WRITE,
                       MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (block == MAP_FAILED)
        die("out of memory");
    block += -(uintptr_t)block % HUGE_PAGE;
    (void)madvise(block, size + HUGE_PAGE, MADV_HUGEPAGE);
    return block;
}

/* Returns the file's bytes, with a NUL after them. */
static void *read_whole(const char *path) {
    FILE *file = fopen(path, "rb");
    struct stat info;
    if (!file || fstat(fileno(file), &info) != 0)
        die("cannot open %s: %s", path, strerror(errno));
    size_t size = (size_t)info.st_size;
    void *data = huge_memory(size);
    if (fread(data, 1, size, file) != size)
        die("cannot read %s", path);
    fclose(file);
    return data;
}

/* Turns the text of `generate ba` into its numbers, and returns how many there are. */
static size_t parse_ends(const char *text, uint32_t *ends, uint32_t nodes) {
    size_t count = 0;
    while (*text == '#')
        text = strchrnul(text, '\n') + 1;
    for (; *text; text++) {
        uint64_t node = 0;
        for (; *text >= '0' && *text <= '9'; text++)
            node = node * 10 + (uint64_t)(*text - '0');
        if (node >= nodes || (*text != '\t' && *text != '\n'))
            die("the graph is not the one that this run generates; use another folder");
        ends[count++] = (uint32_t)node;
    }
    return count;
}

uint32_t *probe_read_ends(const char *path, size_t *count) {
    const char *text = read_whole(path);
    uint32_t *ends = huge_memory(strlen(text) * sizeof *ends);
    *count = parse_ends(text, ends, (uint32_t)probe_setting("NODES"));
    return ends;
}

int probe_build_csr(char **arguments) {
    double start = hw_now();
    uint32_t nodes = (uint32_t)probe_setting("NODES");
    size_t arcs = 0;
    const uint32_t *ends = probe_read_ends(arguments[0], &arcs);
    size_t words = 2 + (size_t)nodes + arcs;
    if (arcs > UINT32_MAX)
        die("the graph is too large for a 32-bit CSR");
    uint32_t *stored = huge_memory(words * sizeof *stored);
    uint32_t *offsets = stored + 1, *neighbours = offsets + nodes + 1;
    stored[0] = nodes;
    for (size_t i = 0; i < arcs; i++)
        offsets[ends[i]]++;
    for (uint32_t node = 0; node < nodes; node++)
        offsets[node + 1] += offsets[node];
    for (size_t i = 0; i < arcs; i++)
        neighbours[--offsets[ends[i]]] = ends[i ^ 1];
    FILE *file = fopen(arguments[1], "wb");
    if (!file || fwrite(stored, sizeof *stored, words, file) != words || fclose(file) != 0)
        die("cannot write %s: %s", arguments[1], strerror(errno));
    return probe_print(hw_now() - start, arcs / 2);
}

/* One multiplication a draw, and none of the care that hopwalk takes over bias. */
static uint32_t pick_arc(const csr *graph, uint32_t node, uint64_t *state) {
    *state = *state * UINT64_C(6364136223846793005) + 1;
    uint32_t first = graph->offsets[node];
    return first + (uint32_t)((*state >> 32) * (graph->offsets[node + 1] - first) >> 32);
}

/* Each pass takes every walker half a step, and prefetches what its next half needs. */
static hw_status walk_interleaved(void *shared, unsigned worker) {
    csr *graph = shared;
    uint64_t state = hw_mix(worker + 1), ends = 0;
    uint64_t end = graph->walks * (worker + 1) / graph->threads;
    for (uint64_t walk = graph->walks * worker / graph->threads; walk < end; walk += INTERLEAVED) {
        size_t count = hw_min(INTERLEAVED, end - walk);
        uint32_t at[INTERLEAVED];
        for (size_t i = 0; i < count; i++)
            at[i] = (uint32_t)((walk + i) % graph->nodes);
        for (uint64_t step = 0; step < graph->length; step++) {
            for (size_t i = 0; i < count; i++) {
                at[i] = pick_arc(graph, at[i], &state);
                __builtin_prefetch(&graph->neighbours[at[i]], 0, PREFETCH_TO_L2);
            }
            for (size_t i = 0; i < count; i++) {
                at[i] = graph->neighbours[at[i]];
                __builtin_prefetch(&graph->offsets[at[i]]);
            }
        }
        for (size_t i = 0; i < count; i++)
            ends += at[i];
    }
    graph->ends += ends;
    return HW_OK;
}

static hw_status walk_naively(void *shared, unsigned worker) {
    csr *graph = shared;
    uint64_t state = hw_mix(worker + 1);
    for (uint64_t walk = 0; walk < graph->walks; walk++) {
        uint32_t node = (uint32_t)(walk % graph->nodes);
        for (uint64_t step = 0; step < graph->length; step++)
            node = graph->neighbours[pick_arc(graph, node, &state)];
        graph->ends += node;
    }
    return HW_OK;
}

static int time_walks(const char *path, uint64_t threads, hw_status (*walk)(void *, unsigned)) {
    const uint32_t *stored = read_whole(path);
    csr graph = {.nodes = stored[0],
                 .offsets = stored + 1,
                 .neighbours = stored + 2 + stored[0],
                 .threads = threads,
                 .walks = probe_setting("WALKS"),
                 .length = probe_setting("LENGTH")};
    return probe_print(probe_time(threads, walk, &graph), graph.walks * graph.length);
}

int probe_interleaved(char **arguments) {
    return time_walks(arguments[0], probe_setting("THREADS"), walk_interleaved);
}

int probe_naive(char **arguments) {
    return time_walks(arguments[0], 1, walk_naively);
}
