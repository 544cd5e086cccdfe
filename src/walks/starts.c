/* Reads start nodes as any list of nodes is read, so the file may be compressed or in any
 * encoding. Its header need not be guessed: the dataset knows which ids are nodes. */
#include "walks/starts.h"

#include "base/bytes.h"
#include "base/memory.h"
#include "output/result.h"
#include "read/table/read_file.h"
#include "store/ids.h"

#include <inttypes.h>

typedef struct start_list {
    hw_source dump; /* first, so that choose_format can find the list */
    hw_dataset *dataset;
    const char *path;
    hw_ids ids;
    bool has_numbers; /* in place of ids */
    uint64_t *nodes;
    size_t count, capacity;
    char *heading;
    hw_comment_counts comments;
} start_list;

static hw_status unknown_id(const start_list *list, size_t row, const char *id, size_t length) {
    if (list->has_numbers)
        return hw_fail(
            list->dataset->context, HW_ERROR_INPUT,
            "%s: row %zu: \"%.*s\" is no node number; those of %s run from 0 to %" PRIu64,
            list->path, row, (int)length, id, list->dataset->path, list->ids.nodes - 1);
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
        else if (is_text && list->count == 0 && !list->heading &&
                 (!list->has_numbers || !strchr("+-.0123456789", *id)))
            list->heading = hw_format(context, "%.*s", (int)length, id);
        else
            return unknown_id(list, list->count + 1 + (list->heading != NULL), id, length);
    }
    return hw_check(context);
}

/* If a line near the top opens like a comment but is a node's id, the file has no comments. */
static hw_status choose_format(hw_dump *dump, hw_span start, const hw_dump_format **format) {
    start_list *list = (start_list *)dump->options;
    dump->comments = &list->comments;
    for (hw_span rest = start; rest.length > 0 && !list->dump.no_comments;) {
        hw_span line = hw_span_trim(hw_span_take_line(&rest));
        uint64_t node = UINT64_MAX;
        if (line.length > 1 && line.length <= HW_MAX_ID && (*line.text == '#' || *line.text == '%'))
            HW_TRY(hw_ids_find(&list->ids, line.text, line.length, &node));
        list->dump.no_comments = node != UINT64_MAX;
    }
    return hw_choose_node_list(dump, start, format);
}

/* The read log's own warnings are not passed on: they advise flags that only convert has, or doubt
 * ids, which have all been found in the dataset. */
static void warn(const start_list *list, hw_result *result) {
    const hw_comment_counts *comments = &list->comments;
    bool one = comments->doubtful == 1;
    if (list->heading)
        hw_result_warn(result,
                       "%s starts with \"%s\", which is no node; it was taken for a heading",
                       list->path, list->heading);
    if (comments->doubtful > 0)
        hw_result_warn(result,
                       "%s: %" PRIu64 " %s, first line %" PRIu64
                       " ('%s'); put such an id in double quotes",
                       list->path, comments->doubtful,
                       one ? "line was left out as a comment but looks like a row"
                           : "lines were left out as comments but look like rows",
                       comments->first_doubtful_line, comments->first_doubtful.text);
    else if (comments->among_rows > 0)
        hw_result_warn(result,
                       "%s: lines among the starts that were left out as comments: %" PRIu64
                       "; put an id "
                       "that opens with # or %% in double quotes",
                       list->path, comments->among_rows);
}

static hw_status read_starts(hw_dataset *dataset, const char *path, bool has_numbers,
                             uint64_t **starts, size_t *count, hw_result *result) {
    hw_context *context = dataset->context;
    start_list list = {.dataset = dataset, .path = path, .has_numbers = has_numbers};
    hw_reader *reader = NULL;
    json_t *log = NULL;
    hw_status status =
        has_numbers ? HW_OK : hw_reader_new(dataset, hw_memory_left(context) / 8, &reader);
    /* Node numbers read as the ids of a graph whose ids count from 0. */
    list.ids = has_numbers ? (hw_ids){.nodes = hw_dataset_nodes(dataset, HW_LAYER_TARGET)}
                           : hw_ids_of(dataset, HW_LAYER_TARGET, reader);
    list.dump = (hw_source){
        .size = sizeof list.dump, .path = path, .role = HW_ROLE_NODES, .header = HW_HEADER_NO};
    if (!has_numbers && dataset->shape.layers[HW_LAYER_TARGET].spaced_ids)
        list.dump.separator = "tab";
    hw_record_sink sink = {.take = take, .self = &list};
    if (status == HW_OK)
        status = hw_read_file(context, &list.dump, choose_format, &sink, &log);
    json_decref(log);
    if (status == HW_OK && list.count == 0 && list.heading)
        status = unknown_id(&list, 1, list.heading, strlen(list.heading));
    if (status == HW_OK && list.count == 0)
        status = hw_fail(context, HW_ERROR_INPUT, "%s lists no %s to start from", path,
                         has_numbers ? "node numbers" : "ids");
    if (status == HW_OK)
        warn(&list, result);
    hw_free(context, list.heading);
    hw_reader_free(reader);
    *starts = list.nodes;
    *count = list.count;
    return status;
}

hw_status hw_starts_find(hw_dataset *dataset, hw_given_starts given, hw_starts *starts,
                         hw_result *result) {
    hw_context *context = dataset->context;
    uint64_t nodes = hw_dataset_nodes(dataset, HW_LAYER_TARGET);
    const char *path = given.ids_file ? given.ids_file : given.numbers_file;
    *starts = (hw_starts){given.list, given.list ? given.count : nodes, NULL};
    if (nodes == 0)
        return hw_fail(context, HW_ERROR_UNSUPPORTED, "%s has no target nodes to start from",
                       dataset->path);
    if (given.ids_file && given.numbers_file)
        return hw_fail(context, HW_ERROR_USAGE,
                       "give either --starts or --start-numbers, not both");
    if (given.list && path)
        return hw_fail(context, HW_ERROR_USAGE, "give either starts or a file of them, not both");
    if (given.list && given.count == 0)
        return hw_fail(context, HW_ERROR_USAGE,
                       "the list of starts is empty; give at least one start");
    for (size_t i = 0; given.list && i < given.count; i++)
        if (given.list[i] >= nodes)
            return hw_fail(context, HW_ERROR_USAGE,
                           "there is no node number %" PRIu64 " to start from: %s has %" PRIu64
                           " target nodes, numbered from 0",
                           given.list[i], dataset->path, nodes);
    if (!path)
        return HW_OK;
    HW_TRY(read_starts(dataset, path, !given.ids_file, &starts->from_file, &starts->count, result));
    starts->nodes = starts->from_file;
    return HW_OK;
}
