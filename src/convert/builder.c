/* A builder's life, and the logging of records as they arrive. */
#include "convert/builder.h"

#include "base/memory.h"
#include "dumps/dumps.h"

/* Tapes in use at once while logging, and beyond those in a later step. */
#define LOGGING_TAPES 32
#define STEP_TAPES 16

/* The space of each field; HW_SPACES where it holds no id. */
static const hw_space_name field_spaces[HW_RECORD_KINDS][3] = {
    [HW_RECORD_NODE] = {HW_SPACE_TARGET},
    [HW_RECORD_AUX_NODE] = {HW_SPACE_AUX},
    [HW_RECORD_EDGE] = {HW_SPACE_TARGET, HW_SPACE_TARGET},
    [HW_RECORD_AUX_EDGE] = {HW_SPACE_AUX, HW_SPACE_AUX},
    [HW_RECORD_LINK] = {HW_SPACE_TARGET, HW_SPACE_AUX},
    [HW_RECORD_COPURCHASE] = {HW_SPACE_TARGET, HW_SPACE_TARGET},
    [HW_RECORD_CAST] = {HW_SPACE_MOVIES, HW_SPACE_AUX},
    [HW_RECORD_ATTRIBUTE] = {HW_SPACE_TARGET, HW_SPACES, HW_SPACE_LABELS},
    [HW_RECORD_PLACE] = {HW_SPACE_AUX, HW_SPACES, HW_SPACES},
    [HW_RECORD_WEIGHT] = {HW_SPACE_AUX, HW_SPACES},
};

static size_t left_beside(const hw_builder *builder, size_t bytes, unsigned tapes) {
    size_t left = hw_memory_left(builder->context);
    bytes += tapes * (builder->deck.block_size + HW_BLOCK * sizeof(uint64_t) + 8 * HW_KIB);
    return left - hw_min(left - hw_min(left, 128 * HW_KIB), bytes);
}

static void start_log(hw_builder *builder) {
    /* Attribute names, and the reports on the sources, are held until the end. */
    size_t others = hw_dump_memory(builder->context) + HW_MIB;
    hw_naming_init(&builder->naming, &builder->deck, left_beside(builder, others, LOGGING_TAPES));
    for (hw_record_kind kind = 0; kind < HW_RECORD_KINDS; kind++) {
        for (unsigned field = 0; field < hw_record_width(kind); field++) {
            builder->log[kind][field] = hw_column_on(&builder->deck);
            if (field_spaces[kind][field] == HW_SPACES)
                continue;
            hw_space *space = &builder->naming.spaces[field_spaces[kind][field]];
            space->columns[space->column_count++] = &builder->log[kind][field];
        }
    }
    builder->weights = hw_column_on(&builder->deck);
    for (unsigned layer = 0; layer < 2; layer++)
        builder->counts[layer].links = builder->counts[layer].degrees = builder->weights;
}

static hw_status check_options(hw_context *context, const hw_build_options *options) {
    if (options->codec != HW_CODEC_PACKED && options->codec != HW_CODEC_ZSTD)
        return hw_fail(context, HW_ERROR_USAGE, "there is no codec %d", (int)options->codec);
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
    if (!path || !*path)
        return hw_fail(context, HW_ERROR_USAGE, "the dataset needs a path");
    HW_TRY(hw_options_copy(context, options, sizeof *options, given));
    HW_TRY(check_options(context, options));
    HW_TRY(hw_staging_open(context, path, hw_is_dataset, &builder->staging));
    builder->path = hw_format(context, "%s", path);
    builder->directory = hw_format(context, "%s", hw_staging_path(builder->staging));
    builder->sources = json_array();
    if (!builder->path || !builder->directory || !builder->sources)
        return hw_fail(context, HW_ERROR_MEMORY, "out of memory");
    builder->deck.spill.temp_dir = builder->directory;
    HW_TRY(hw_dataset_create(context, builder->directory, options->codec, options->shard_size,
                             &builder->dataset));
    hw_shape *shape = &builder->dataset->shape;
    const double whole_map[4] = {-90, -180, 90, 180};
    memcpy(shape->region, options->region ? options->region : whole_map, sizeof shape->region);
    options->region = options->region ? shape->region : NULL;
    shape->directed = options->directed;
    return HW_OK;
}

hw_status hw_builder_new(hw_context *context, const char *path, const hw_build_options *options,
                         hw_builder **builder) {
    hw_begin(context);
    hw_builder *made = *builder = hw_alloc(context, 1, sizeof *made);
    if (!made)
        return HW_ERROR_MEMORY;
    made->context = context;
    hw_deck_init(&made->deck, context, NULL);
    start_log(made);
    hw_status status = set_up(made, path, options);
    if (status != HW_OK) {
        hw_builder_free(made);
        *builder = NULL;
    }
    return status;
}

void hw_builder_free(hw_builder *builder) {
    if (!builder)
        return;
    hw_context *context = builder->context;
    for (hw_record_kind kind = 0; kind < HW_RECORD_KINDS; kind++)
        hw_builder_drop_log(builder, kind);
    for (unsigned layer = 0; layer < 2; layer++) {
        hw_column_clear(&builder->counts[layer].links);
        hw_column_clear(&builder->counts[layer].degrees);
    }
    hw_column_clear(&builder->weights);
    hw_naming_clear(&builder->naming);
    hw_spill_close(&builder->deck.spill);
    hw_dataset_free(builder->dataset);
    (void)hw_staging_close(builder->staging, HW_ERROR_CANCELLED);
    for (unsigned i = 0; i < builder->attribute_count; i++)
        hw_free(context, builder->attribute_names[i]);
    json_decref(builder->sources);
    hw_free(context, builder->directory);
    hw_free(context, builder->path);
    hw_free(context, builder);
}

hw_status hw_builder_begin(hw_builder *builder) {
    hw_begin(builder->context);
    if (builder->spent)
        return hw_fail(builder->context, HW_ERROR_USAGE,
                       "this builder has been committed, or has failed; free it and make another");
    return hw_check(builder->context);
}

/* Attributes mostly come in a fixed rotation, so the search starts from the last one found. */
static hw_status find_attribute(hw_builder *builder, hw_id name, uint64_t *index) {
    size_t length = hw_id_length(name);
    for (unsigned tried = 0; tried < builder->attribute_count; tried++) {
        unsigned at = (builder->last_attribute + tried) % builder->attribute_count;
        const char *known = builder->attribute_names[at];
        if (strncmp(known, name.text, length) == 0 && known[length] == '\0') {
            *index = builder->last_attribute = at;
            return HW_OK;
        }
    }
    if (builder->attribute_count == HW_MAX_ATTRIBUTES)
        return hw_fail(builder->context, HW_ERROR_INPUT,
                       "a dataset holds at most %d attributes, and \"%.*s\" is one more; choose "
                       "among them with --columns",
                       HW_MAX_ATTRIBUTES, (int)hw_min(length, 80), name.text);
    char *copy = hw_alloc(builder->context, length + 1, 1);
    if (!copy)
        return HW_ERROR_MEMORY;
    *index = builder->attribute_count++;
    builder->attribute_names[*index] = memcpy(copy, name.text, length);
    return HW_OK;
}

/* At most a block of records, which stay in the cache while each field is logged. */
static hw_status log_records(hw_builder *builder, const hw_record_batch *batch) {
    unsigned width = hw_record_width(batch->kind);
    bool attributes = batch->kind == HW_RECORD_ATTRIBUTE;
    uint64_t names[HW_BLOCK];
    for (size_t i = 0; attributes && i < batch->count; i++) {
        char digits[HW_DECIMAL_ROOM];
        hw_id name = hw_token_id(batch->tokens[i * width + 1], batch->text, digits);
        HW_TRY(find_attribute(builder, name, &names[i]));
    }
    for (unsigned field = 0; field < width; field++) {
        hw_column *column = &builder->log[batch->kind][field];
        hw_space_name space = field_spaces[batch->kind][field];
        hw_mentions mentions = {batch->tokens + field, width, batch->count, batch->text,
                                space == HW_SPACE_LABELS ? names : NULL};
        if (space != HW_SPACES)
            HW_TRY(
                hw_naming_log(&builder->naming, &builder->naming.spaces[space], column, &mentions));
        else if (attributes)
            HW_TRY(hw_column_add(column, names, 1, batch->count));
        else
            HW_TRY(hw_column_add(column, mentions.tokens, width, batch->count));
    }
    return HW_OK;
}

hw_status hw_builder_take(void *self, const hw_record_batch *batch) {
    hw_builder *builder = self;
    hw_status status = HW_OK;
    for (size_t done = 0; status == HW_OK && done < batch->count; done += HW_BLOCK) {
        hw_record_batch part = {batch->kind, hw_min(batch->count - done, HW_BLOCK),
                                batch->tokens + done * hw_record_width(batch->kind), batch->text};
        status = log_records(builder, &part);
    }
    builder->records[batch->kind] += batch->count;
    builder->spent = builder->spent || status != HW_OK;
    return status;
}

size_t hw_builder_spare(const hw_builder *builder, unsigned writers) {
    return left_beside(builder, writers * HW_SECTION_WRITER_MEMORY, STEP_TAPES);
}

hw_status hw_builder_sorter(const hw_builder *builder, hw_pair bounds, uint64_t expected,
                            size_t memory, hw_sorter **sorter) {
    hw_sorter_options options = {hw_max(bounds.major, 1), hw_max(bounds.minor, 1), memory,
                                 builder->directory, hw_max(expected, 1)};
    return hw_sorter_new(builder->context, &options, sorter);
}

static hw_status add_cells(void *writer, const uint64_t *const *blocks, size_t count) {
    return hw_section_add_cells(writer, blocks[0], count);
}

hw_status hw_builder_write_cells(hw_builder *builder, hw_section_spec spec,
                                 const hw_column *column) {
    hw_section_writer *writer = NULL;
    spec.layout = HW_CELLS;
    spec.rows = column->count;
    HW_TRY(hw_section_open(builder->dataset, &spec, &writer));
    return hw_section_close(writer, hw_columns_visit(column, 1, add_cells, writer));
}

void hw_builder_drop_log(hw_builder *builder, hw_record_kind kind) {
    for (unsigned field = 0; field < hw_record_width(kind); field++)
        hw_column_clear(&builder->log[kind][field]);
}
