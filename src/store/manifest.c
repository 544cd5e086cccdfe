/* Turns the manifest's JSON into a dataset's shape and sections, and back. Each list of fields is
 * written once, and is run in either direction. */
#include "store/manifest.h"

#include "output/result.h"
#include "store/manifest_file.h"
#include "store/page.h"
#include "store/schema.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#define LARGEST_COUNT (UINT64_C(1) << 62)

typedef struct transfer {
    bool writing;
    const char *failed;  /* the first field that could not be moved */
    const char *unknown; /* its value, if that is a word which a later release may know */
} transfer;

static const char *const codecs[] = {"packed", "zstd", NULL};
static const char *const layouts[] = {"rows", "cells", NULL};
static const char *const node_orders[] = {"id", NULL};

static void demand(transfer *move, const char *key, bool holds) {
    if (!holds && !move->failed)
        move->failed = key;
}

/* Stores `fresh` when writing; either way, returns what the object then holds. */
static json_t *field(transfer *move, json_t *object, const char *key, json_t *fresh) {
    if (move->writing)
        demand(move, key, json_object_set_new(object, key, fresh) == 0);
    return json_object_get(object, key);
}

static void count_field(transfer *move, json_t *object, const char *key, uint64_t *value) {
    json_t *held =
        field(move, object, key, move->writing ? json_integer((json_int_t)*value) : NULL);
    *value = (uint64_t)json_integer_value(held);
    demand(move, key, json_is_integer(held) && *value < LARGEST_COUNT);
}

static void flag_field(transfer *move, json_t *object, const char *key, bool *value) {
    json_t *held = field(move, object, key, json_boolean(*value));
    *value = json_is_true(held);
    demand(move, key, json_is_boolean(held));
}

static void real_field(transfer *move, json_t *object, const char *key, double *value) {
    json_t *held = field(move, object, key, move->writing ? json_real(*value) : NULL);
    *value = json_number_value(held);
    demand(move, key, json_is_number(held));
}

static const char *text_field(transfer *move, json_t *object, const char *key, const char *value) {
    json_t *held = field(move, object, key, move->writing ? json_string(value) : NULL);
    demand(move, key, json_is_string(held));
    return json_is_string(held) ? json_string_value(held) : "";
}

static void hex_field(transfer *move, json_t *object, const char *key, uint64_t *value) {
    char text[17];
    (void)snprintf(text, sizeof text, "%016" PRIx64, *value);
    const char *held = text_field(move, object, key, text);
    *value = strtoull(held, NULL, 16);
    demand(move, key, strlen(held) == 16 && strspn(held, "0123456789abcdef") == 16);
}

static unsigned word_field(transfer *move, json_t *object, const char *key,
                           const char *const *words, unsigned value) {
    const char *held = text_field(move, object, key, words[value]);
    for (unsigned i = 0; words[i]; i++)
        if (strcmp(words[i], held) == 0)
            return i;
    if (!move->failed)
        move->unknown = held;
    demand(move, key, false);
    return 0;
}

static json_t *object_field(transfer *move, json_t *object, const char *key) {
    json_t *held = field(move, object, key, move->writing ? json_object() : NULL);
    demand(move, key, json_is_object(held));
    return held;
}

static json_t *array_field(transfer *move, json_t *object, const char *key) {
    json_t *held = field(move, object, key, move->writing ? json_array() : NULL);
    demand(move, key, json_is_array(held));
    return held;
}

static void layer_fields(transfer *move, json_t *object, hw_layer_shape *layer) {
    count_field(move, object, "nodes", &layer->nodes);
    count_field(move, object, "edges", &layer->edges);
    count_field(move, object, "isolated", &layer->isolated);
    count_field(move, object, "linked", &layer->linked);
    count_field(move, object, "stranded", &layer->stranded);
    count_field(move, object, "first_id", &layer->first_id);
    flag_field(move, object, "spaced_ids", &layer->spaced_ids);
}

static void attribute_fields(transfer *move, json_t *names, hw_shape *shape) {
    for (unsigned i = 0; move->writing && i < shape->attribute_count; i++)
        demand(move, "attributes",
               json_array_append_new(names, hw_json_text(shape->attributes[i])) == 0);
    if (move->writing)
        return;
    demand(move, "attributes", json_array_size(names) <= HW_MAX_ATTRIBUTES);
    shape->attribute_count = (unsigned)hw_min(json_array_size(names), HW_MAX_ATTRIBUTES);
    for (unsigned i = 0; i < shape->attribute_count; i++) {
        shape->attributes[i] = json_string_value(json_array_get(names, i));
        demand(move, "attributes", shape->attributes[i] != NULL);
    }
}

static void dataset_fields(transfer *move, json_t *root, hw_dataset *dataset,
                           uint64_t *fingerprint) {
    static const char *const sides[] = {"south", "west", "north", "east"};
    hw_shape *shape = &dataset->shape;
    hex_field(move, root, "fingerprint", fingerprint);
    hex_field(move, root, "salt", &dataset->salt);
    dataset->codec = (hw_codec)word_field(move, root, "codec", codecs, dataset->codec);
    word_field(move, root, "node_order", node_orders, 0);
    layer_fields(move, object_field(move, root, "target"), &shape->layers[HW_LAYER_TARGET]);
    layer_fields(move, object_field(move, root, "aux"), &shape->layers[HW_LAYER_AUX]);
    flag_field(move, root, "directed", &shape->directed);
    count_field(move, root, "arcs", &shape->arcs);
    count_field(move, root, "links", &shape->links);
    count_field(move, root, "linked_degree", &shape->linked_degree);
    real_field(move, root, "linked_weight", &shape->linked_weight);
    json_t *region = object_field(move, root, "region");
    for (size_t i = 0; i < HW_COUNT(sides); i++)
        real_field(move, region, sides[i], &shape->region[i]);
    attribute_fields(move, array_field(move, root, "attributes"), shape);
}

static void section_fields(transfer *move, json_t *object, hw_section *section) {
    section->layout =
        (hw_section_layout)word_field(move, object, "layout", layouts, section->layout);
    section->codec = (hw_codec)word_field(move, object, "codec", codecs, section->codec);
    flag_field(move, object, "ascending", &section->ascending);
    count_field(move, object, "bound", &section->bound);
    count_field(move, object, "rows", &section->rows);
    count_field(move, object, "items", &section->items);
    count_field(move, object, "pages", &section->pages);
    count_field(move, object, "shard_pages", &section->shard_pages);
    count_field(move, object, "bytes", &section->bytes);
    hex_field(move, object, "hash", &section->hash);
}

static hw_status reading_outcome(hw_dataset *dataset, const transfer *move) {
    if (move->unknown)
        return hw_manifest_too_new(dataset, move->failed, move->unknown);
    if (move->failed)
        return hw_manifest_damaged(dataset, "\"%s\" is missing or meaningless", move->failed);
    return HW_OK;
}

static hw_status read_sections(hw_dataset *dataset, transfer *move) {
    json_t *sections = object_field(move, dataset->manifest, "sections");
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
        section_fields(move, object, &section);
        hw_section_derive(&section, dataset->salt);
        HW_TRY(hw_dataset_add(dataset, &section, &added));
    }
    return reading_outcome(dataset, move);
}

static void name_fingerprint(hw_dataset *dataset, uint64_t fingerprint) {
    (void)snprintf(dataset->fingerprint, sizeof dataset->fingerprint, "%016" PRIx64, fingerprint);
}

hw_status hw_manifest_read(hw_dataset *dataset) {
    HW_TRY(hw_manifest_load(dataset));
    transfer move = {.writing = false};
    json_t *feature = json_array_get(array_field(&move, dataset->manifest, "requires"), 0);
    if (json_is_string(feature))
        return hw_manifest_too_new(dataset, "feature", json_string_value(feature));
    uint64_t fingerprint = 0;
    dataset_fields(&move, dataset->manifest, dataset, &fingerprint);
    dataset->provenance = object_field(&move, dataset->manifest, "provenance");
    HW_TRY(reading_outcome(dataset, &move));
    HW_TRY(read_sections(dataset, &move));
    HW_TRY(hw_schema_check(dataset));
    name_fingerprint(dataset, fingerprint);
    return HW_OK;
}

hw_status hw_manifest_write(hw_dataset *dataset, json_t *provenance) {
    HW_TRY(hw_schema_check(dataset));
    uint64_t fingerprint = hw_schema_fingerprint(dataset);
    name_fingerprint(dataset, fingerprint);
    transfer move = {.writing = true};
    json_t *root = json_object();
    text_field(&move, root, "writer", "hopwalk " HW_VERSION);
    array_field(&move, root, "requires");
    dataset_fields(&move, root, dataset, &fingerprint);
    field(&move, root, "provenance", provenance ? json_incref(provenance) : json_object());
    json_t *sections = object_field(&move, root, "sections");
    for (size_t i = 0; i < dataset->section_count; i++) {
        hw_section *section = dataset->sections[i];
        section_fields(&move, object_field(&move, sections, section->name), section);
    }
    hw_status status = move.failed ? hw_fail(dataset->context, HW_ERROR_MEMORY,
                                             "out of memory for the manifest's \"%s\"", move.failed)
                                   : hw_manifest_save(dataset, root);
    json_decref(root);
    return status;
}
