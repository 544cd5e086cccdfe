/* Reads start nodes as any list of nodes is read, so the file may be compressed or in any
 * encoding. Its header need not be guessed: the dataset knows which ids are nodes. */
#include "walks/starts.h"

#include "base/bytes.h"
#include "base/memory.h"
#include "store/ids.h"
#include "tables/node_list.h"
#include "tables/read_file.h"

typedef struct start_list {
    hw_dataset *dataset;
    const char *path;
    hw_ids ids;
    uint64_t *nodes;
    size_t count, capacity;
    char *heading;
} start_list;

static hw_status unknown_id(const start_list *list, size_t row, const char *id, size_t length) {
    return hw_fail(list->dataset->context, HW_ERROR_NOT_FOUND,
                   "%s: row %zu: %s has no node with the id \"%.*s\"", list->path, row,
                   list->dataset->path, (int)length, id);
}

static hw_status take(void *self, const hw_record_batch *batch) {
    start_list *list = self;
    hw_context *context = list->dataset->context;
    HW_TRY(hw_grow(context, &list->nodes, &list->capacity, list->count + batch->count,
                   sizeof *list->nodes));
    for (size_t i = 0; i < batch->count; i++) {
        hw_token token = batch->tokens[i];
        char digits[HW_DECIMAL_ROOM];
        bool is_text = token & HW_TOKEN_TEXT;
        const char *id = is_text ? batch->text + hw_token_offset(token) : digits;
        size_t length =
            is_text ? hw_token_length(token) : (size_t)(hw_put_decimal(digits, token) - digits);
        HW_TRY(hw_ids_find(&list->ids, id, length, &list->nodes[list->count]));
        if (list->nodes[list->count] != UINT64_MAX)
            list->count++;
        else if (is_text && list->count == 0 && !list->heading)
            list->heading = hw_format(context, "%.*s", (int)length, id);
        else
            return unknown_id(list, list->count + 1 + (list->heading != NULL), id, length);
    }
    return hw_check(context);
}

hw_status hw_starts_read(hw_dataset *dataset, const char *path, uint64_t **starts, size_t *count,
                         char **heading) {
    hw_context *context = dataset->context;
    start_list list = {.dataset = dataset, .path = path};
    hw_reader *reader;
    json_t *log = NULL;
    hw_status status = hw_reader_new(dataset, hw_memory_left(context) / 8, &reader);
    list.ids = hw_ids_of(dataset, HW_LAYER_TARGET, reader);
    hw_source source = {
        .size = sizeof source, .path = path, .role = HW_ROLE_NODES, .header = HW_HEADER_NO};
    if (dataset->shape.layers[HW_LAYER_TARGET].spaced_ids)
        source.separator = "tab";
    hw_record_sink sink = {.take = take, .self = &list};
    if (status == HW_OK)
        status = hw_read_file(context, &source, hw_choose_node_list, &sink, &log);
    if (status == HW_OK && list.count == 0 && list.heading)
        status = unknown_id(&list, 1, list.heading, strlen(list.heading));
    if (status == HW_OK && list.count == 0)
        status = hw_fail(context, HW_ERROR_INPUT, "%s lists no ids to start from", path);
    json_decref(log);
    hw_reader_free(reader);
    *starts = list.nodes;
    *count = list.count;
    *heading = list.heading;
    return status;
}
