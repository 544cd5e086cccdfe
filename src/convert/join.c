/* Samples the ids of a join while its input is read. */
#include "convert/join.h"

#include "base/memory.h"
#include "convert/id_map.h"
#include "read/detect/id_core.h"
#include "read/stream/member_names.h"

#include <stdio.h>
#include <stdlib.h>
#include <xxhash.h>

hw_status hw_join_open(hw_context *context, hw_join **joins, const hw_source *dump,
                       hw_join **join) {
    hw_role role = dump->role;
    bool of_aux =
        role == HW_ROLE_AUX_NODES || role == HW_ROLE_PLACES || role == HW_ROLE_AUX_WEIGHTS;
    *join = NULL;
    if (!of_aux && role != HW_ROLE_NODES && role != HW_ROLE_ATTRIBUTES &&
        role != HW_ROLE_COMMUNITIES)
        return HW_OK;
    size_t count = 0;
    for (; *joins; joins = &(*joins)->next, count++)
        *join = (*joins)->role == role ? *joins : *join;
    if (!*join || (count < HW_SEPARATE_JOINS && !hw_is_piece_name(dump->path))) {
        *join = *joins = hw_alloc(context, 1, sizeof **join);
        if (!*join)
            return HW_ERROR_MEMORY;
        (*join)->role = role;
        (*join)->layer = of_aux ? HW_LAYER_AUX : HW_LAYER_TARGET;
        (void)snprintf((*join)->name, sizeof(*join)->name, "%s",
                       strcmp(dump->path, "-") == 0 ? "stdin" : dump->path);
    }
    (*join)->inputs++;
    return HW_OK;
}

void hw_joins_free(hw_context *context, hw_join *joins) {
    while (joins) {
        hw_join *next = joins->next;
        hw_free(context, joins->values);
        hw_free(context, joins);
        joins = next;
    }
}

hw_sampled_id hw_sampled_id_of(hw_id id, uint64_t core) {
    size_t length = hw_id_length(id);
    hw_sampled_id sampled = {core, XXH3_64bits(id.text, length), ""};
    memcpy(sampled.text, id.text, hw_min(length, sizeof sampled.text - 1));
    if (length >= sizeof sampled.text)
        memcpy(sampled.text + sizeof sampled.text - 4, "...", 4);
    return sampled;
}

size_t hw_join_position(const hw_join *join, uint64_t core, uint64_t exact) {
    size_t low = 0;
    for (size_t high = join->count; low < high;) {
        size_t middle = (low + high) / 2;
        const hw_sampled_id *each = &join->sample[middle];
        if (each->core < core || (each->core == core && each->exact < exact))
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static void insert(hw_join *join, hw_sampled_id id) {
    size_t at = hw_join_position(join, id.core, id.exact);
    if (at == HW_JOIN_SAMPLE || (at < join->count && join->sample[at].exact == id.exact))
        return;
    join->count += join->count < HW_JOIN_SAMPLE;
    memmove(join->sample + at + 1, join->sample + at, (join->count - 1 - at) * sizeof id);
    join->sample[at] = id;
}

void hw_join_add(hw_join *join, const hw_record_batch *batch) {
    size_t width = hw_record_width(batch->kind);
    for (size_t i = 0; i < batch->count; i++) {
        hw_token token = batch->tokens[i * width];
        uint64_t core = token & HW_TOKEN_TEXT
                            ? hw_id_core_hash((hw_span){batch->text + hw_token_offset(token),
                                                        hw_token_length(token)})
                            : hw_integer_core_hash(token);
        char digits[HW_DECIMAL_ROOM];
        if (hw_join_covers(join, core))
            insert(join, hw_sampled_id_of(hw_token_id(token, batch->text, digits), core));
    }
}

static int compare_values(const void *first, const void *second) {
    const hw_column_value *a = first, *b = second;
    if (a->core != b->core)
        return a->core < b->core ? -1 : 1;
    return (int)a->column - (int)b->column;
}

static hw_status copy_columns(hw_context *context, hw_join *join, json_t *columns) {
    join->values =
        hw_alloc(context, json_object_size(columns) * HW_OTHER_COLUMN_ROWS, sizeof *join->values);
    if (!join->values)
        return HW_ERROR_MEMORY;
    size_t count = 0;
    unsigned column = 0;
    for (void *each = json_object_iter(columns); each;
         each = json_object_iter_next(columns, each), column++) {
        const json_t *hashes = json_object_iter_value(each);
        (void)snprintf(join->columns[column], sizeof *join->columns, "%s",
                       json_object_iter_key(each));
        join->rows = json_array_size(hashes);
        for (size_t row = 0; row < join->rows; row++)
            join->values[count++] = (hw_column_value){
                (uint64_t)json_integer_value(json_array_get(hashes, row)), column};
    }
    qsort(join->values, count, sizeof *join->values, compare_values);
    for (size_t i = 0; i < count; i++)
        if (i == 0 || compare_values(&join->values[i], &join->values[join->value_count - 1]) != 0)
            join->values[join->value_count++] = join->values[i];
    return HW_OK;
}

hw_status hw_join_take_columns(hw_context *context, hw_join *join, json_t *log) {
    json_t *columns = json_object_get(log, HW_OTHER_COLUMNS_KEY);
    hw_status status = HW_OK;
    if (join && !join->values && json_object_size(columns) > 0)
        status = copy_columns(context, join, columns);
    json_object_del(log, HW_OTHER_COLUMNS_KEY);
    return status;
}
