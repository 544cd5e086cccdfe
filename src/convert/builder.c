/* Creates and frees a builder, and shares out its memory, sorters and section writers. */
#include "convert/builder.h"

#include "base/memory.h"
#include "read/formats/formats.h"

/* The most spill streams open at once while records are logged, and how many more a step opens. */
#define LOGGING_STREAMS 35
#define STEP_STREAMS 16

/* The memory left once `bytes` and the buffers of so many streams are set aside. It never goes
 * below 128 KiB, unless less than that is left in all. */
static size_t memory_left_after(const hw_builder *builder, size_t bytes, unsigned streams) {
    size_t left = hw_memory_left(builder->context);
    bytes += streams * (builder->spill_file.extent_size + HW_GROUP * sizeof(uint64_t) + 8 * HW_KIB);
    return left - hw_min(left - hw_min(left, 128 * HW_KIB), bytes);
}

static void init_columns(hw_builder *builder) {
    /* The extra MiB is for the attribute names, the joins and the descriptions of the dumps. */
    size_t others = hw_dump_memory(builder->context) + HW_BATCH_QUEUE_MEMORY + HW_MIB;
    hw_record_log_init(&builder->log, &builder->spill_file,
                       memory_left_after(builder, others, LOGGING_STREAMS));
    builder->weights = hw_column_empty(&builder->spill_file);
    for (unsigned layer = 0; layer < 2; layer++)
        builder->row_lengths[layer].links = builder->row_lengths[layer].degrees = builder->weights;
}

static hw_status check_options(hw_context *context, const hw_build_options *options) {
    if (options->codec != HW_CODEC_PACKED && options->codec != HW_CODEC_ZSTD)
        return hw_fail(context, HW_ERROR_USAGE, "there is no codec %d", (int)options->codec);
    for (size_t i = 0; i < HW_COUNT(options->repeats); i++)
        if ((unsigned)options->repeats[i] > HW_REPEATS_MIN)
            return hw_fail(context, HW_ERROR_USAGE, "there is no rule %d for repeats",
                           (int)options->repeats[i]);
    const double *box = options->region;
    if (box && !(box[0] >= -90 && box[0] < box[2] && box[2] <= 90 && box[1] >= -180 &&
                 box[1] < box[3] && box[3] <= 180))
        return hw_fail(context, HW_ERROR_USAGE,
                       "a region is SOUTH,WEST,NORTH,EAST in degrees, with south below north "
                       "(-90 to 90) and west below east (-180 to 180)");
    return HW_OK;
}

static hw_status set_up(hw_builder *builder, const char *path, const hw_build_options *given) {
    hw_context *context = builder->context;
    hw_build_options *options = &builder->options;
    if (!builder->dry_run && (!path || !*path))
        return hw_fail(context, HW_ERROR_USAGE, "the dataset needs a path");
    HW_TRY(hw_options_copy(context, options, sizeof *options, given));
    HW_TRY(check_options(context, options));
    if (!(builder->dumps = json_array()))
        return hw_fail(context, HW_ERROR_MEMORY, "out of memory");
    if (builder->dry_run)
        return HW_OK;
    HW_TRY(hw_staging_open(context, path, hw_is_dataset, &builder->staging));
    builder->path = hw_format(context, "%s", path);
    builder->directory = hw_format(context, "%s", hw_staging_path(builder->staging));
    if (!builder->path || !builder->directory)
        return hw_fail(context, HW_ERROR_MEMORY, "out of memory");
    builder->spill_file.spill.temp_dir = builder->directory;
    HW_TRY(hw_dataset_create(context, builder->directory, options->codec, options->shard_size,
                             &builder->dataset));
    hw_shape *shape = &builder->dataset->shape;
    const double whole_map[4] = {-90, -180, 90, 180};
    memcpy(shape->region, options->region ? options->region : whole_map, sizeof shape->region);
    options->region = options->region ? shape->region : NULL;
    shape->directed = options->directed;
    return HW_OK;
}

static hw_status new_builder(hw_context *context, const char *path, const hw_build_options *options,
                             bool dry_run, hw_builder **builder) {
    hw_begin(context);
    hw_builder *made = *builder = hw_alloc(context, 1, sizeof *made);
    if (!made)
        return HW_ERROR_MEMORY;
    made->context = context;
    made->dry_run = dry_run;
    hw_spill_file_init(&made->spill_file, context, NULL);
    init_columns(made);
    hw_status status = set_up(made, path, options);
    if (status != HW_OK) {
        hw_builder_free(made);
        *builder = NULL;
    }
    return status;
}

hw_status hw_builder_new(hw_context *context, const char *path, const hw_build_options *options,
                         hw_builder **builder) {
    return new_builder(context, path, options, false, builder);
}

hw_status hw_builder_new_dry_run(hw_context *context, const hw_build_options *options,
                                 hw_builder **builder) {
    return new_builder(context, NULL, options, true, builder);
}

void hw_builder_free(hw_builder *builder) {
    if (!builder)
        return;
    hw_context *context = builder->context;
    for (unsigned layer = 0; layer < 2; layer++) {
        hw_column_clear(&builder->row_lengths[layer].links);
        hw_column_clear(&builder->row_lengths[layer].degrees);
    }
    hw_column_clear(&builder->weights);
    hw_record_log_clear(&builder->log);
    hw_spill_close(&builder->spill_file.spill);
    hw_dataset_free(builder->dataset);
    (void)hw_staging_close(builder->staging, HW_ERROR_CANCELLED);
    json_decref(builder->dumps);
    hw_joins_free(context, builder->joins);
    hw_free(context, builder->directory);
    hw_free(context, builder->path);
    hw_free(context, builder);
}

hw_status hw_builder_begin(hw_builder *builder) {
    hw_begin(builder->context);
    if (builder->closed)
        return hw_fail(builder->context, HW_ERROR_USAGE,
                       "this builder has been committed, or has failed; free it and make another");
    return hw_check(builder->context);
}

/* Notes how a batch of edges is weighted, unless that would not go with the rest of its layer. */
static hw_status note_weighting(hw_builder *builder, const hw_record_batch *batch) {
    static const char *const names[] = {"target's edges", "aux edges", "links"};
    hw_layer layer;
    if (batch->count == 0 || !hw_record_layer(batch->kind, &layer))
        return HW_OK;
    const hw_source *dump = builder->open_dump;
    hw_weighting given = dump && hw_counts_edges(dump) ? HW_WEIGHTS_COUNTED : HW_WEIGHTS_GIVEN;
    unsigned all = builder->weightings[layer] | (batch->weights ? given : HW_UNWEIGHTED);
    const char *path = dump ? dump->path : "";
    if (all & HW_UNWEIGHTED && all != HW_UNWEIGHTED)
        return hw_fail(builder->context, HW_ERROR_USAGE,
                       "%s%ssome of the %s have weights and some have none%s", path,
                       dump ? ": " : "", names[layer],
                       dump ? "; aim --edge-weights at every input that holds them" : "");
    if (all == (HW_WEIGHTS_GIVEN | HW_WEIGHTS_COUNTED) &&
        builder->options.repeats[layer] != HW_REPEATS_SUM)
        return hw_fail(builder->context, HW_ERROR_USAGE,
                       "%s%ssome of the %s are counted and some have weights of their own, which "
                       "only --repeats sum can join",
                       path, dump ? ": " : "", names[layer]);
    builder->weightings[layer] = all;
    return HW_OK;
}

hw_status hw_builder_add_batch(void *self, const hw_record_batch *batch) {
    hw_builder *builder = self;
    HW_TRY(note_weighting(builder, batch));
    if (builder->dry_run)
        return HW_OK;
    if (builder->open_join)
        hw_join_add(builder->open_join, batch);
    hw_status status = builder->queue ? hw_batch_queue_add(builder->queue, batch)
                                      : hw_record_log_add(&builder->log, batch);
    builder->closed = builder->closed || status != HW_OK;
    return status;
}

size_t hw_builder_step_memory(const hw_builder *builder, unsigned writers) {
    return memory_left_after(builder, writers * HW_SECTION_WRITER_MEMORY, STEP_STREAMS);
}

hw_status hw_builder_sorter(const hw_builder *builder, hw_pair bounds, uint64_t expected,
                            size_t memory, hw_sorter **sorter) {
    hw_sorter_options options = {hw_max(bounds.major, 1), hw_max(bounds.minor, 1), memory,
                                 builder->directory,      hw_max(expected, 1),     false};
    return hw_sorter_new(builder->context, &options, sorter);
}

static hw_status add_cells(void *writer, const uint64_t *const *groups, size_t count) {
    return hw_section_add_cells(writer, groups[0], count);
}

hw_status hw_builder_write_cells(hw_builder *builder, hw_section_spec spec,
                                 const hw_column *column) {
    hw_section_writer *writer = NULL;
    spec.layout = HW_CELLS;
    spec.rows = column->count;
    HW_TRY(hw_section_open(builder->dataset, &spec, &writer));
    return hw_section_close(writer, hw_columns_visit(column, 1, add_cells, writer));
}
