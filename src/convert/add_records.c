/* The public ways to give a builder records: a raw file, or the caller's own nodes and edges. */
#include "convert/steps.h"

#include "base/number.h"
#include "read/formats/formats.h"

#include <math.h>

/* Integers from here up are logged as text; see hw_parse_plain_integer. */
#define PLAIN_BOUND UINT64_C(1000000000000000000)

typedef struct dump_reading {
    hw_builder *builder;
    const hw_record_sink *sink;
    json_t **description;
} dump_reading;

static hw_status read_open_dump(void *shared, hw_batch_queue *queue) {
    const dump_reading *self = shared;
    hw_builder *builder = self->builder;
    builder->queue = queue;
    hw_status status =
        hw_dump_read(builder->context, builder->open_dump, self->sink, self->description);
    builder->queue = NULL;
    return status;
}

hw_status hw_builder_read(hw_builder *builder, const hw_source *source) {
    HW_TRY(hw_builder_begin(builder));
    hw_source complete;
    HW_TRY(hw_options_copy(builder->context, &complete, sizeof complete, source));
    if (!complete.path)
        return hw_fail(builder->context, HW_ERROR_USAGE, "a source needs a path");
    uint64_t before[HW_RECORD_KINDS];
    memcpy(before, builder->log.counts, sizeof before);
    hw_record_sink sink = {.take = hw_builder_add_batch,
                           .self = builder,
                           .directed = builder->options.directed,
                           .repeats = builder->options.repeats,
                           .communities = &builder->communities,
                           .temp_dir = builder->directory,
                           .start_only = builder->dry_run};
    json_t *description = NULL;
    HW_TRY(hw_join_open(builder->context, &builder->joins, &complete, &builder->open_join));
    builder->open_dump = &complete;
    hw_status status = hw_batch_queue_run(&builder->log, read_open_dump,
                                          &(dump_reading){builder, &sink, &description});
    builder->open_dump = NULL;
    if (status == HW_OK)
        status = hw_join_take_columns(builder->context, builder->open_join, description);
    builder->open_join = NULL;
    if (status == HW_OK)
        status = hw_keep_read_log(builder, description);
    else
        json_decref(description);
    if (status != HW_OK && memcmp(before, builder->log.counts, sizeof before) != 0)
        builder->closed = true;
    return status;
}

/* Checks and adds one record. Its first `text_count` fields are in `texts`, and the others are
 * already in `tokens`. `weight` is that of a weighted edge, and otherwise NULL. */
static hw_status add_record(hw_builder *builder, hw_record_kind kind, const char *const *texts,
                            unsigned text_count, hw_token tokens[3], const hw_weight *weight) {
    char text[3 * HW_MAX_ID + 8];
    size_t used = 0;
    for (unsigned i = 0; i < text_count; i++) {
        bool is_id = kind != HW_RECORD_ATTRIBUTE || i == 0;
        const char *what = is_id ? "an id" : "an attribute's name or value";
        size_t length = texts[i] ? strnlen(texts[i], HW_MAX_ID + 1) : 0;
        if (length == 0 || length > HW_MAX_ID || !hw_is_utf8((hw_span){texts[i], length}))
            return hw_fail(builder->context, HW_ERROR_USAGE, "%s must be 1 to %d bytes of UTF-8",
                           what, HW_MAX_ID);
        if (is_id && strpbrk(texts[i], "\t\r\n"))
            return hw_fail(builder->context, HW_ERROR_USAGE,
                           "an id cannot hold a tab or a line break");
        if (!hw_parse_plain_integer(texts[i], length, &tokens[i]))
            tokens[i] = hw_text_token(used, length);
        memcpy(text + used, texts[i], length);
        used += length;
    }
    memset(text + used, 0, 8);
    return hw_builder_add_batch(builder, &(hw_record_batch){kind, 1, tokens, text, weight});
}

/* Starts a call that adds edges to `layer`, and gives their kind of record. */
static hw_status edge_kind(hw_builder *builder, hw_layer layer, hw_record_kind *kind) {
    static const hw_record_kind kinds[] = {HW_RECORD_EDGE, HW_RECORD_AUX_EDGE, HW_RECORD_LINK};
    HW_TRY(hw_builder_begin(builder));
    if ((unsigned)layer >= HW_COUNT(kinds))
        return hw_fail(builder->context, HW_ERROR_USAGE, "there is no layer %d", (int)layer);
    *kind = kinds[layer];
    return HW_OK;
}

hw_status hw_builder_add_node(hw_builder *builder, hw_layer layer, const char *id) {
    HW_TRY(hw_builder_begin(builder));
    if (layer != HW_LAYER_TARGET && layer != HW_LAYER_AUX)
        return hw_fail(builder->context, HW_ERROR_USAGE,
                       "a node belongs to the target or the auxiliary layer");
    hw_record_kind kind = layer == HW_LAYER_TARGET ? HW_RECORD_NODE : HW_RECORD_AUX_NODE;
    return add_record(builder, kind, &id, 1, (hw_token[3]){0}, NULL);
}

hw_status hw_builder_add_edge(hw_builder *builder, hw_layer layer, const char *from,
                              const char *to) {
    hw_record_kind kind = HW_RECORD_EDGE;
    HW_TRY(edge_kind(builder, layer, &kind));
    return add_record(builder, kind, (const char *[]){from, to}, 2, (hw_token[3]){0}, NULL);
}

/* `weights` may be NULL. */
static hw_status add_integer_edges(hw_builder *builder, hw_record_kind kind, const uint64_t *ends,
                                   const hw_weight *weights, size_t count) {
    for (size_t first = 0, end = 0; first < count; first = ++end) {
        while (end < count && ends[2 * end] < PLAIN_BOUND && ends[2 * end + 1] < PLAIN_BOUND)
            end++;
        HW_TRY(hw_builder_add_batch(builder,
                                    &(hw_record_batch){kind, end - first, ends + 2 * first, "",
                                                       weights ? weights + first : NULL}));
        if (end == count)
            break;
        char digits[2][HW_DECIMAL_ROOM + 1];
        for (unsigned side = 0; side < 2; side++)
            *hw_put_decimal(digits[side], ends[2 * end + side]) = '\0';
        HW_TRY(add_record(builder, kind, (const char *[]){digits[0], digits[1]}, 2,
                          (hw_token[3]){0}, weights ? weights + end : NULL));
    }
    return HW_OK;
}

hw_status hw_builder_add_edges(hw_builder *builder, hw_layer layer, const uint64_t *ends,
                               size_t count) {
    hw_record_kind kind = HW_RECORD_EDGE;
    HW_TRY(edge_kind(builder, layer, &kind));
    return add_integer_edges(builder, kind, ends, NULL, count);
}

hw_status hw_builder_add_weighted_edge(hw_builder *builder, hw_layer layer, const char *from,
                                       const char *to, double weight) {
    hw_record_kind kind = HW_RECORD_EDGE;
    HW_TRY(edge_kind(builder, layer, &kind));
    if (!hw_is_weight(weight))
        return hw_fail(builder->context, HW_ERROR_USAGE,
                       "the weight %s is not a finite number, 0 or more", hw_real(weight, 0).text);
    return add_record(builder, kind, (const char *[]){from, to}, 2, (hw_token[3]){0},
                      &(hw_weight){hw_weight_of(weight)});
}

hw_status hw_builder_add_weighted_edges(hw_builder *builder, hw_layer layer, const uint64_t *ends,
                                        const double *weights, size_t count) {
    hw_record_kind kind = HW_RECORD_EDGE;
    HW_TRY(edge_kind(builder, layer, &kind));
    if (count > 0 && (!ends || !weights))
        return hw_fail(builder->context, HW_ERROR_USAGE, "weighted edges need ends and weights");
    for (size_t i = 0; i < count; i++)
        if (!hw_is_weight(weights[i]))
            return hw_fail(builder->context, HW_ERROR_USAGE,
                           "the weight %s, at index %zu, is not a finite number, 0 or more",
                           hw_real(weights[i], 0).text, i);
    hw_weight group[HW_GROUP];
    for (size_t done = 0; done < count; done += HW_GROUP) {
        size_t size = hw_min(count - done, HW_GROUP);
        for (size_t i = 0; i < size; i++)
            group[i] = hw_weight_of(weights[done + i]);
        HW_TRY(add_integer_edges(builder, kind, ends + 2 * done, group, size));
    }
    return HW_OK;
}

hw_status hw_builder_add_attribute(hw_builder *builder, const char *id, const char *name,
                                   const char *value) {
    HW_TRY(hw_builder_begin(builder));
    return add_record(builder, HW_RECORD_ATTRIBUTE, (const char *[]){id, name, value}, 3,
                      (hw_token[3]){0}, NULL);
}

hw_status hw_builder_add_place(hw_builder *builder, const char *aux_id, double latitude,
                               double longitude) {
    HW_TRY(hw_builder_begin(builder));
    if (!(fabs(latitude) <= 90 && fabs(longitude) <= 180))
        return hw_fail(builder->context, HW_ERROR_USAGE,
                       "a place has a latitude from -90 to 90 and a longitude from -180 to 180");
    return add_record(builder, HW_RECORD_PLACE, &aux_id, 1,
                      (hw_token[3]){0, hw_real_bits(latitude), hw_real_bits(longitude)}, NULL);
}

hw_status hw_builder_add_weight(hw_builder *builder, const char *aux_id, double weight) {
    HW_TRY(hw_builder_begin(builder));
    if (!(weight > 0 && isfinite(weight)))
        return hw_fail(builder->context, HW_ERROR_USAGE, "a weight is a finite number above 0");
    return add_record(builder, HW_RECORD_WEIGHT, &aux_id, 1, (hw_token[3]){0, hw_real_bits(weight)},
                      NULL);
}
