/* Workers take parcels in turn, format them side by side, and write them in the order taken. */
#include "walks/writer.h"

#include "base/memory.h"
#include "base/threads.h"
#include "output/npy.h"
#include "output/output.h"
#include "store/id_array.h"
#include "store/ids.h"

#define BUFFER_SIZE (256 * HW_KIB)

enum { MAX_DESKS = 16, PREFETCH_DISTANCE = 16, QUAD = 10000 };

/* One worker's things. */
typedef struct desk {
    hw_path_batch parcel;
    hw_ids ids;
    uint64_t ticket;
    char *at;
    char buffer[BUFFER_SIZE + HW_ID_ROOM + 16];
} desk;

struct hw_walk_writer {
    hw_dataset *dataset;
    const hw_walk_options *options;
    uint64_t first_walk, walks;
    hw_output *output;
    size_t cell_size; /* in a NumPy matrix; 0 for text */
    char separator;
    hw_id_array table;
    uint32_t quads[QUAD]; /* the four digits of each, as hw_eight_digits lays them out */
    desk *desks;
    unsigned desk_count;

    hw_paths *paths;
    pthread_mutex_t lock;
    pthread_cond_t turn_passed;
    uint64_t tickets, turn;
};

static hw_status open_ids(hw_walk_writer *scribe) {
    hw_dataset *dataset = scribe->dataset;
    hw_ids ids = hw_ids_of(dataset, HW_LAYER_TARGET, NULL);
    size_t share = hw_memory_left(dataset->context) / 3;
    double lookups = (double)scribe->walks * ((double)scribe->options->length + 1);
    if (ids.section && hw_id_array_memory(ids.section) <= share && lookups > (double)ids.nodes / 64)
        HW_TRY(hw_id_array_load(&scribe->table, dataset, ids.section));
    for (uint64_t i = 0; i < QUAD; i++)
        scribe->quads[i] = (uint32_t)(hw_eight_digits(i) >> 32);
    size_t cache = hw_min(share / scribe->desk_count, 64 * HW_MIB);
    for (unsigned i = 0; i < scribe->desk_count; i++) {
        scribe->desks[i].ids = ids;
        if (ids.section && !scribe->table.cells)
            HW_TRY(hw_reader_new(dataset, cache, &scribe->desks[i].ids.reader));
    }
    return HW_OK;
}

static hw_status open_output(hw_walk_writer *scribe) {
    const hw_layer_shape *target = &scribe->dataset->shape.layers[HW_LAYER_TARGET];
    const char *path = scribe->options->output, *suffix = strrchr(path, '.');
    HW_TRY(hw_output_open(scribe->dataset->context, path, &scribe->output));
    scribe->separator = target->spaced_ids ? '\t' : ' ';
    if (!suffix || strcmp(suffix, ".npy") != 0)
        return open_ids(scribe);
    scribe->cell_size = hw_npy_node_size(target->nodes);
    char header[HW_NPY_HEADER_BYTES];
    hw_npy_header(header, scribe->cell_size, scribe->walks, scribe->options->length + 1);
    return hw_output_write(scribe->output, header, sizeof header);
}

hw_status hw_walk_writer_open(hw_dataset *dataset, const hw_walk_options *options,
                              uint64_t first_walk, uint64_t walks, hw_walk_writer **out) {
    hw_context *context = dataset->context;
    hw_walk_writer *scribe = *out = hw_alloc(context, 1, sizeof *scribe);
    if (!scribe)
        return hw_failure(context);
    *scribe = (hw_walk_writer){.dataset = dataset,
                               .options = options,
                               .first_walk = first_walk,
                               .walks = walks,
                               .lock = PTHREAD_MUTEX_INITIALIZER,
                               .turn_passed = PTHREAD_COND_INITIALIZER};
    unsigned desks = (unsigned)hw_min(hw_worker_count(context, 16 * sizeof(desk)), MAX_DESKS);
    desks = options->callback ? 1 : desks;
    scribe->desks = hw_alloc(context, desks, sizeof *scribe->desks);
    if (!scribe->desks)
        return hw_failure(context);
    scribe->desk_count = desks;
    if (options->callback)
        HW_TRY(hw_dataset_prepare_lookups(dataset));
    return options->output ? open_output(scribe) : HW_OK;
}

hw_status hw_walk_writer_close(hw_walk_writer *scribe, hw_status status) {
    if (!scribe)
        return status;
    hw_context *context = scribe->dataset->context;
    status = hw_output_close(scribe->output, status);
    for (unsigned i = 0; i < scribe->desk_count; i++)
        hw_reader_free(scribe->desks[i].ids.reader);
    hw_id_array_release(&scribe->table, context);
    hw_free(context, scribe->desks);
    hw_free(context, scribe);
    return status;
}

static void await_turn(hw_walk_writer *scribe, const desk *own) {
    pthread_mutex_lock(&scribe->lock);
    while (scribe->turn != own->ticket)
        pthread_cond_wait(&scribe->turn_passed, &scribe->lock);
    pthread_mutex_unlock(&scribe->lock);
}

static hw_status flush(hw_walk_writer *scribe, desk *own) {
    size_t size = (size_t)(own->at - own->buffer);
    own->at = own->buffer;
    await_turn(scribe, own);
    HW_TRY(hw_check(scribe->dataset->context));
    return size > 0 ? hw_output_write(scribe->output, own->buffer, size) : HW_OK;
}

/* The usual case, dense ids below 10^8: a table saves most of hw_put_decimal's work. */
static void write_short_ids(desk *own, const uint32_t *quads, const hw_path_segment *span) {
    _Static_assert(HW_PATH_BATCH_NODES * 9 <= BUFFER_SIZE, "a parcel of them fits the buffer");
    const uint32_t first_id = (uint32_t)own->ids.first_id;
    char *at = own->at;
    for (const uint64_t *node = span->nodes, *end = node + span->count; node < end; node++) {
        uint32_t id = first_id + (uint32_t)*node;
        uint64_t digits = quads[id / QUAD] | (uint64_t)quads[id % QUAD] << 32;
        unsigned padding = (unsigned)__builtin_ctzll(digits | UINT64_C(1) << 56) / 8;
        hw_store64(at, (digits | UINT64_C(0x3030303030303030)) >> padding * 8);
        at += 9 - padding;
        at[-1] = ' ';
    }
    if (span->ends)
        at[-1] = '\n';
    own->at = at;
}

static hw_status write_text(hw_walk_writer *scribe, desk *own, const hw_path_segment *span) {
    const hw_id_array table = scribe->table;
    const hw_ids ids = own->ids;
    if (!ids.section && ids.first_id + ids.nodes <= (uint64_t)QUAD * QUAD) {
        write_short_ids(own, scribe->quads, span);
        return HW_OK;
    }
    const uint64_t *nodes = span->nodes;
    const size_t count = span->count;
    const char separator = scribe->separator;
    char *at = own->at;
    for (size_t i = 0; i < count; i++) {
        if (at >= own->buffer + BUFFER_SIZE) {
            own->at = at;
            HW_TRY(flush(scribe, own));
            at = own->at;
        }
        if (!ids.section) {
            at = hw_put_decimal(at, ids.first_id + nodes[i]);
        } else if (table.cells) {
            __builtin_prefetch(&table.cells[nodes[hw_min(i + PREFETCH_DISTANCE, count - 1)]]);
            at = hw_id_array_put(&table, nodes[i], at);
        } else {
            own->at = at;
            HW_TRY(hw_ids_put(&ids, nodes[i], &own->at));
            at = own->at;
        }
        *at++ = separator;
    }
    if (span->ends)
        at[-1] = '\n';
    own->at = at;
    return HW_OK;
}

/* Node numbers, and -1 from a dead end to the end of the row. */
static hw_status write_cells(hw_walk_writer *scribe, desk *own, const hw_path_segment *span) {
    uint64_t cells = span->ends ? scribe->options->length + 1 - span->first_step : span->count;
    for (uint64_t i = 0; i < cells; i++) {
        if (own->at >= own->buffer + BUFFER_SIZE)
            HW_TRY(flush(scribe, own));
        hw_store64(own->at, i < span->count ? span->nodes[i] : UINT64_MAX);
        own->at += scribe->cell_size;
    }
    return HW_OK;
}

static hw_status deliver(hw_walk_writer *scribe, desk *own) {
    const hw_walk_options *options = scribe->options;
    own->at = own->buffer;
    for (size_t i = 0; i < own->parcel.count; i++) {
        const hw_path_segment *span = &own->parcel.spans[i];
        if (options->callback && !options->callback(options->user, scribe->first_walk + span->walk,
                                                    span->first_step, span->nodes, span->count))
            return hw_fail(scribe->dataset->context, HW_ERROR_CANCELLED,
                           "cancelled by the walk callback");
        if (scribe->output)
            HW_TRY(scribe->cell_size ? write_cells(scribe, own, span)
                                     : write_text(scribe, own, span));
    }
    return flush(scribe, own);
}

static hw_status drain_worker(void *shared, unsigned worker) {
    hw_walk_writer *scribe = shared;
    desk *own = &scribe->desks[worker];
    hw_status status;
    do {
        pthread_mutex_lock(&scribe->lock);
        own->ticket = scribe->tickets++;
        status = hw_check(scribe->dataset->context);
        if (status == HW_OK)
            status = hw_paths_next(scribe->paths, &own->parcel);
        pthread_mutex_unlock(&scribe->lock);
        if (status == HW_OK)
            status = deliver(scribe, own);
        /* The turn is passed on even after a failure, or the other workers would wait for ever. */
        await_turn(scribe, own);
        pthread_mutex_lock(&scribe->lock);
        scribe->turn++;
        pthread_cond_broadcast(&scribe->turn_passed);
        pthread_mutex_unlock(&scribe->lock);
    } while (status == HW_OK && own->parcel.count > 0);
    return status;
}

hw_status hw_walk_writer_drain(hw_walk_writer *scribe, hw_paths *paths) {
    scribe->paths = paths;
    return hw_parallel(scribe->dataset->context, scribe->desk_count, drain_worker, scribe);
}
