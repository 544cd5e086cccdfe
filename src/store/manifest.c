/* The manifest is the one file that names a dataset's sections and holds its counts. Turns the
 * manifest's JSON into a dataset's shape and sections, and back. Each list of fields is written
 * once, and is run in either direction. */
#include "store/manifest_file.h"

#include "output/result.h"
#include "store/page.h"
#include "store/schema.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#define LARGEST_COUNT (UINT64_C(1) << 62)

/* The direction in which fields are copied, and the first failure. */
typedef struct field_io {
    bool writing;
    const char *failed;  /* the first field that could not be read or written */
    const char *unknown; /* its value, if that is a word which a later release may know */
} field_io;

static const char *const codecs[] = {"packed", "zstd", NULL};
static const char *const layouts[] = {"rows", "cells", NULL};
static const char *const weight_encodings[] = {"double", "decimal", NULL};
static const char *const node_orders[] = {"id", NULL};

static void require(field_io *io, const char *key, bool holds) {
    if (!holds && !io->failed)
        io->failed = key;
}

/* Stores `value` when writing; either way, returns what the object then holds. */
static json_t *field(field_io *io, json_t *object, const char *key, json_t *value) {
    if (io->writing)
        require(io, key, json_object_set_new(object, key, value) == 0);
    return json_object_get(object, key);
}

static void count_field(field_io *io, json_t *object, const char *key, uint64_t *value) {
    json_t *stored = field(io, object, key, io->writing ? json_integer((json_int_t)*value) : NULL);
    *value = (uint64_t)json_integer_value(stored);
    require(io, key, json_is_integer(stored) && *value < LARGEST_COUNT);
}

static void flag_field(field_io *io, json_t *object, const char *key, bool *value) {
    json_t *stored = field(io, object, key, json_boolean(*value));
    *value = json_is_true(stored);
    require(io, key, json_is_boolean(stored));
}

static void real_field(field_io *io, json_t *object, const char *key, double *value) {
    json_t *stored = field(io, object, key, io->writing ? json_real(*value) : NULL);
    *value = json_number_value(stored);
    require(io, key, json_is_number(stored));
}

static const char *text_field(field_io *io, json_t *object, const char *key, const char *value) {
    json_t *stored = field(io, object, key, io->writing ? json_string(value) : NULL);
    require(io, key, json_is_string(stored));
    return json_is_string(stored) ? json_string_value(stored) : "";
}

static void hex_field(field_io *io, json_t *object, const char *key, uint64_t *value) {
    char text[17];
    (void)snprintf(text, sizeof text, "%016" PRIx64, *value);
    const char *stored = text_field(io, object, key, text);
    *value = strtoull(stored, NULL, 16);
    require(io, key, strlen(stored) == 16 && strspn(stored, "0123456789abcdef") == 16);
}

/* A string from `words`, which end with NULL. Takes and returns its index. */
static unsigned enum_field(field_io *io, json_t *object, const char *key, const char *const *words,
                           unsigned value) {
    const char *stored = text_field(io, object, key, words[value]);
    for (unsigned i = 0; words[i]; i++)
        if (strcmp(words[i], stored) == 0)
            return i;
    if (!io->failed)
        io->unknown = stored;
    require(io, key, false);
    return 0;
}

static json_t *object_field(field_io *io, json_t *object, const char *key) {
    json_t *stored = field(io, object, key, io->writing ? json_object() : NULL);
    require(io, key, json_is_object(stored));
    return stored;
}

static json_t *array_field(field_io *io, json_t *object, const char *key) {
    json_t *stored = field(io, object, key, io->writing ? json_array() : NULL);
    require(io, key, json_is_array(stored));
    return stored;
}

static void layer_fields(field_io *io, json_t *object, hw_layer_shape *layer) {
    count_field(io, object, "nodes", &layer->nodes);
    count_field(io, object, "edges", &layer->edges);
    count_field(io, object, "isolated", &layer->isolated);
    count_field(io, object, "linked", &layer->linked);
    count_field(io, object, "stranded", &layer->unconnected);
    count_field(io, object, "first_id", &layer->first_id);
    flag_field(io, object, "spaced_ids", &layer->spaced_ids);
}

static void bounded_field(field_io *io, json_t *object, const char *key, uint64_t *value,
                          uint64_t most) {
    count_field(io, object, key, value);
    require(io, key, *value <= most);
}

/* "reach" is optional. */
static void reach_fields(field_io *io, json_t *root, hw_shape *shape) {
    const hw_layer_shape *target = &shape->layers[HW_LAYER_TARGET];
    hw_reach_counts *reach = &shape->reach;
    if (!io->writing)
        reach->known = json_object_get(root, "reach") != NULL;
    if (!reach->known)
        return;
    json_t *object = object_field(io, root, "reach");
    hw_reach_part *one = &reach->component, *two = &reach->two_layer_component;
    bounded_field(io, object, "component", &one->nodes, target->nodes);
    bounded_field(io, object, "component_linked", &one->linked, target->linked);
    bounded_field(io, object, "two_layer_component", &two->nodes, target->nodes);
    bounded_field(io, object, "two_layer_component_linked", &two->linked, target->linked);
    bounded_field(io, object, "in_linked_components", &reach->in_linked_components, target->nodes);
    bounded_field(io, object, "mapped", &reach->mapped, target->linked);
}

static void weight_fields(field_io *io, json_t *object, hw_weight_shape *weights) {
    hw_weight_scale *scale = &weights->scale;
    scale->is_decimal = enum_field(io, object, "encoding", weight_encodings, scale->is_decimal);
    uint64_t decimals = scale->decimals;
    if (scale->is_decimal)
        bounded_field(io, object, "decimals", &decimals, HW_WEIGHT_MAX_DECIMALS);
    scale->decimals = (unsigned)decimals;
    real_field(io, object, "min", &weights->min);
    real_field(io, object, "max", &weights->max);
    real_field(io, object, "mean", &weights->mean);
    count_field(io, object, "zeros", &weights->zeros);
    hex_field(io, object, "hash", &weights->hash);
}

/* "edge_weights" is optional, and so is each layer in it. */
static void edge_weight_fields(field_io *io, json_t *root, hw_shape *shape) {
    static const char *const layers[] = {"target", "aux", "links"};
    json_t *object = json_object_get(root, "edge_weights");
    for (size_t i = 0; i < HW_COUNT(layers); i++) {
        hw_weight_shape *weights = &shape->edge_weights[i];
        if (!io->writing)
            weights->present = json_object_get(object, layers[i]) != NULL;
        if (!weights->present)
            continue;
        object = object ? object : object_field(io, root, "edge_weights");
        weight_fields(io, object_field(io, object, layers[i]), weights);
    }
}

static void attribute_fields(field_io *io, json_t *names, hw_shape *shape) {
    for (unsigned i = 0; io->writing && i < shape->attribute_count; i++)
        require(io, "attributes",
                json_array_append_new(names, hw_json_text(shape->attributes[i])) == 0);
    if (io->writing)
        return;
    require(io, "attributes", json_array_size(names) <= HW_MAX_ATTRIBUTES);
    shape->attribute_count = (unsigned)hw_min(json_array_size(names), HW_MAX_ATTRIBUTES);
    for (unsigned i = 0; i < shape->attribute_count; i++) {
        shape->attributes[i] = json_string_value(json_array_get(names, i));
        require(io, "attributes", shape->attributes[i] != NULL);
    }
}

static void dataset_fields(field_io *io, json_t *root, hw_dataset *dataset, uint64_t *fingerprint) {
    static const char *const sides[] = {"south", "west", "north", "east"};
    hw_shape *shape = &dataset->shape;
    hex_field(io, root, "fingerprint", fingerprint);
    hex_field(io, root, "salt", &dataset->salt);
    dataset->codec = (hw_codec)enum_field(io, root, "codec", codecs, dataset->codec);
    enum_field(io, root, "node_order", node_orders, 0);
    layer_fields(io, object_field(io, root, "target"), &shape->layers[HW_LAYER_TARGET]);
    layer_fields(io, object_field(io, root, "aux"), &shape->layers[HW_LAYER_AUX]);
    flag_field(io, root, "directed", &shape->directed);
    count_field(io, root, "arcs", &shape->arcs);
    count_field(io, root, "links", &shape->links);
    count_field(io, root, "linked_degree", &shape->linked_degree);
    real_field(io, root, "linked_weight", &shape->linked_weight);
    reach_fields(io, root, shape);
    edge_weight_fields(io, root, shape);
    json_t *region = object_field(io, root, "region");
    for (size_t i = 0; i < HW_COUNT(sides); i++)
        real_field(io, region, sides[i], &shape->region[i]);
    attribute_fields(io, array_field(io, root, "attributes"), shape);
}

static void section_fields(field_io *io, json_t *object, hw_section *section) {
    section->layout = (hw_section_layout)enum_field(io, object, "layout", layouts, section->layout);
    section->codec = (hw_codec)enum_field(io, object, "codec", codecs, section->codec);
    flag_field(io, object, "ascending", &section->ascending);
    /* That of an alias table may be too large for a count. */
    if (io->writing ? section->bound >= LARGEST_COUNT
                    : json_is_string(json_object_get(object, "bound")))
        hex_field(io, object, "bound", &section->bound);
    else
        count_field(io, object, "bound", &section->bound);
    count_field(io, object, "rows", &section->rows);
    count_field(io, object, "items", &section->items);
    count_field(io, object, "pages", &section->pages);
    count_field(io, object, "shard_pages", &section->shard_pages);
    count_field(io, object, "bytes", &section->bytes);
    hex_field(io, object, "hash", &section->hash);
}

static hw_status read_status(hw_dataset *dataset, const field_io *io) {
    if (io->unknown)
        return hw_manifest_too_new(dataset, io->failed, io->unknown);
    if (io->failed)
        return hw_manifest_damaged(dataset, "\"%s\" is missing or meaningless", io->failed);
    return HW_OK;
}

static hw_status read_sections(hw_dataset *dataset, field_io *io) {
    json_t *sections = object_field(io, dataset->manifest, "sections");
    const char *name;
    json_t *object;
    json_object_foreach(sections, name, object) {
        /* Only names that the schema knows ever reach the file system. */
        if (!hw_schema_knows(dataset, name)) {
            if (json_is_true(json_object_get(object, "required")))
                return hw_manifest_too_new(dataset, "section", name);
            dataset->unknown_sections++;
            continue;
        }
        hw_section section = {0};
        const hw_section *added;
        (void)snprintf(section.name, sizeof section.name, "%s", name);
        section_fields(io, object, &section);
        hw_section_derive(&section, dataset->salt);
        HW_TRY(hw_dataset_add(dataset, &section, &added));
    }
    return read_status(dataset, io);
}

/* The manifest's fingerprint leaves the weights of edges out, so that a reader which knows nothing
 * of them can still check it. The one that is shown takes them in. */
static void set_fingerprint(hw_dataset *dataset, uint64_t fingerprint) {
    dataset->unweighted_fingerprint = fingerprint;
    for (unsigned layer = 0; layer < HW_COUNT(dataset->shape.edge_weights); layer++) {
        const hw_weight_shape *weights = &dataset->shape.edge_weights[layer];
        if (weights->present)
            fingerprint = hw_hash_next(hw_hash_next(fingerprint, layer), weights->hash);
    }
    (void)snprintf(dataset->fingerprint, sizeof dataset->fingerprint, "%016" PRIx64, fingerprint);
}

hw_status hw_manifest_read(hw_dataset *dataset) {
    HW_TRY(hw_manifest_load(dataset));
    field_io io = {.writing = false};
    json_t *feature = json_array_get(array_field(&io, dataset->manifest, "requires"), 0);
    if (json_is_string(feature))
        return hw_manifest_too_new(dataset, "feature", json_string_value(feature));
    uint64_t fingerprint = 0;
    dataset_fields(&io, dataset->manifest, dataset, &fingerprint);
    dataset->provenance = object_field(&io, dataset->manifest, "provenance");
    HW_TRY(read_status(dataset, &io));
    HW_TRY(read_sections(dataset, &io));
    HW_TRY(hw_schema_check(dataset));
    set_fingerprint(dataset, fingerprint);
    return HW_OK;
}

hw_status hw_manifest_write(hw_dataset *dataset, json_t *provenance) {
    HW_TRY(hw_schema_check(dataset));
    uint64_t fingerprint = hw_schema_fingerprint(dataset);
    set_fingerprint(dataset, fingerprint);
    field_io io = {.writing = true};
    json_t *root = json_object();
    text_field(&io, root, "writer", "hopwalk " HW_VERSION);
    array_field(&io, root, "requires");
    dataset_fields(&io, root, dataset, &fingerprint);
    field(&io, root, "provenance", provenance ? json_incref(provenance) : json_object());
    json_t *sections = object_field(&io, root, "sections");
    for (size_t i = 0; i < dataset->section_count; i++) {
        hw_section *section = dataset->sections[i];
        section_fields(&io, object_field(&io, sections, section->name), section);
    }
    hw_status status = io.failed ? hw_fail(dataset->context, HW_ERROR_MEMORY,
                                           "out of memory for the manifest's \"%s\"", io.failed)
                                 : hw_manifest_save(dataset, root);
    json_decref(root);
    return status;
}
