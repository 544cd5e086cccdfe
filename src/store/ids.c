/* Looks up single ids. They are dense integers, a column of integers, or rows of text. Stored ids
 * are sorted by the length of their text and then by its bytes, so finding one is a binary search.
 */
#include "store/ids.h"

#include "base/bytes.h"

hw_ids hw_ids_of(const hw_dataset *dataset, hw_layer layer, hw_reader *reader) {
    const hw_layer_shape *shape = &dataset->shape.layers[layer];
    const char *name = layer == HW_LAYER_AUX ? HW_SECTION_AUX_IDS : HW_SECTION_TARGET_IDS;
    return (hw_ids){reader, hw_dataset_section(dataset, "%s", name), shape->first_id, shape->nodes};
}

hw_status hw_ids_put(const hw_ids *ids, uint64_t node, char **at) {
    if (ids->section && ids->section->layout == HW_ROWS) {
        size_t length;
        HW_TRY(hw_reader_text(ids->reader, ids->section, node, *at, &length));
        *at += length;
        return HW_OK;
    }
    uint64_t id = ids->first_id + node;
    if (ids->section)
        HW_TRY(hw_reader_value(ids->reader, ids->section, node, &id));
    *at = hw_put_decimal(*at, id);
    return HW_OK;
}

hw_status hw_ids_find(const hw_ids *ids, const char *id, size_t length, uint64_t *node) {
    *node = UINT64_MAX;
    if (!ids->section) {
        uint64_t value;
        if (hw_parse_plain_integer(id, length, &value) && value - ids->first_id < ids->nodes)
            *node = value - ids->first_id;
        return HW_OK;
    }
    for (uint64_t low = 0, high = ids->nodes; low < high && *node == UINT64_MAX;) {
        uint64_t middle = low + (high - low) / 2;
        char text[HW_ID_ROOM], *end = text;
        HW_TRY(hw_ids_put(ids, middle, &end));
        size_t found = (size_t)(end - text);
        int order = found == length ? memcmp(text, id, length) : found < length ? -1 : 1;
        if (order == 0)
            *node = middle;
        else if (order < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return HW_OK;
}

static hw_status find_start(hw_dataset *dataset, const hw_ids *ids, const char *id,
                            uint64_t *node) {
    if (!id)
        return hw_fail(dataset->context, HW_ERROR_USAGE, "a start's id is NULL");
    HW_TRY(hw_ids_find(ids, id, strlen(id), node));
    if (*node == UINT64_MAX)
        return hw_fail(dataset->context, HW_ERROR_NOT_FOUND,
                       "cannot start from \"%s\": %s has no target node with that id", id,
                       dataset->path);
    return HW_OK;
}

hw_status hw_find_starts(hw_dataset *dataset, const char *const *ids, size_t count,
                         uint64_t *nodes) {
    hw_reader *reader = NULL;
    hw_status status = count ? hw_reader_new(dataset, HW_READER_MIN_MEMORY, &reader) : HW_OK;
    hw_ids stored = hw_ids_of(dataset, HW_LAYER_TARGET, reader);
    for (size_t i = 0; status == HW_OK && i < count; i++)
        status = find_start(dataset, &stored, ids[i], &nodes[i]);
    hw_reader_free(reader);
    return status;
}
