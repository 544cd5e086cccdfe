/* Splits batches of records into the columns of the record log, and keeps what is needed to choose
 * the coding of their weights. */
#include "convert/record_log.h"

#include "base/memory.h"

#include <assert.h>

/* The id space of each field; HW_SPACES where the field holds no id. */
static const hw_id_space_kind field_spaces[HW_RECORD_KINDS][3] = {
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

void hw_record_log_init(hw_record_log *log, hw_spill_file *file, size_t memory) {
    hw_id_map_init(&log->id_map, file, memory);
    for (size_t layer = 0; layer < HW_COUNT(log->edge_weights); layer++)
        log->edge_weights[layer].column = hw_column_empty(file);
    for (hw_record_kind kind = 0; kind < HW_RECORD_KINDS; kind++) {
        for (unsigned field = 0; field < hw_record_width(kind); field++) {
            log->columns[kind][field] = hw_column_empty(file);
            if (field_spaces[kind][field] == HW_SPACES)
                continue;
            hw_id_space *space = &log->id_map.spaces[field_spaces[kind][field]];
            assert(space->column_count < HW_COUNT(space->columns));
            space->columns[space->column_count++] = &log->columns[kind][field];
        }
    }
}

/* Finds the index of an attribute's name, adding it if new. Names mostly repeat in a fixed order,
 * so the search starts from the last one found. */
static hw_status find_attribute(hw_record_log *log, hw_id name, uint64_t *index) {
    size_t length = hw_id_length(name);
    for (unsigned tried = 0; tried < log->attribute_count; tried++) {
        unsigned at = (log->last_attribute + tried) % log->attribute_count;
        const char *known = log->attribute_names[at];
        if (strncmp(known, name.text, length) == 0 && known[length] == '\0') {
            *index = log->last_attribute = at;
            return HW_OK;
        }
    }
    if (log->attribute_count == HW_MAX_ATTRIBUTES)
        return hw_fail(log->id_map.context, HW_ERROR_INPUT,
                       "a dataset holds at most %d attributes, and \"%.*s\" is one more; choose "
                       "among them with --columns",
                       HW_MAX_ATTRIBUTES, (int)hw_min(length, 80), name.text);
    char *copy = hw_alloc(log->id_map.context, length + 1, 1);
    if (!copy)
        return HW_ERROR_MEMORY;
    *index = log->attribute_count++;
    log->attribute_names[*index] = memcpy(copy, name.text, length);
    return HW_OK;
}

/* Logs at most HW_GROUP records, few enough to stay in the CPU cache from field to field. */
static hw_status log_records(hw_record_log *log, const hw_record_batch *batch) {
    unsigned width = hw_record_width(batch->kind);
    bool attributes = batch->kind == HW_RECORD_ATTRIBUTE;
    uint64_t names[HW_GROUP];
    for (size_t i = 0; attributes && i < batch->count; i++) {
        char digits[HW_DECIMAL_ROOM];
        hw_id name = hw_token_id(batch->tokens[i * width + 1], batch->text, digits);
        HW_TRY(find_attribute(log, name, &names[i]));
    }
    for (unsigned field = 0; field < width; field++) {
        hw_column *column = &log->columns[batch->kind][field];
        hw_id_space_kind space = field_spaces[batch->kind][field];
        hw_token_field ids = {batch->tokens + field, width, batch->count, batch->text,
                              space == HW_SPACE_LABELS ? names : NULL};
        if (space != HW_SPACES)
            HW_TRY(hw_id_map_add(&log->id_map, &log->id_map.spaces[space], column, &ids));
        else if (attributes)
            HW_TRY(hw_column_add(column, names, 1, batch->count));
        else
            HW_TRY(hw_column_add(column, ids.tokens, width, batch->count));
    }
    return HW_OK;
}

/* Where the weights of a kind of record are logged, or NULL. */
static hw_weight_log *weights_of(hw_record_log *log, hw_record_kind kind) {
    hw_layer layer;
    return hw_record_layer(kind, &layer) && kind <= HW_RECORD_LINK ? &log->edge_weights[layer]
                                                                   : NULL;
}

hw_status hw_record_log_add(hw_record_log *log, const hw_record_batch *batch) {
    log->counts[batch->kind] += batch->count;
    hw_weight_log *weights = weights_of(log, batch->kind);
    if (weights && batch->weights)
        HW_TRY(hw_weight_log_add(weights, batch->weights, 1, batch->count));
    for (size_t done = 0; done < batch->count; done += HW_GROUP) {
        hw_record_batch some = {batch->kind, hw_min(batch->count - done, HW_GROUP),
                                batch->tokens + done * hw_record_width(batch->kind), batch->text,
                                NULL};
        HW_TRY(log_records(log, &some));
    }
    return HW_OK;
}

void hw_record_log_drop(hw_record_log *log, hw_record_kind kind) {
    for (unsigned field = 0; field < hw_record_width(kind); field++)
        hw_column_clear(&log->columns[kind][field]);
    hw_weight_log *weights = weights_of(log, kind);
    if (weights)
        hw_column_clear(&weights->column);
}

void hw_record_log_clear(hw_record_log *log) {
    for (hw_record_kind kind = 0; kind < HW_RECORD_KINDS; kind++)
        hw_record_log_drop(log, kind);
    for (unsigned i = 0; i < log->attribute_count; i++)
        hw_free(log->id_map.context, log->attribute_names[i]);
    hw_id_map_clear(&log->id_map);
}

hw_status hw_weight_log_add(hw_weight_log *log, const hw_weight *weights, size_t stride,
                            size_t count) {
    for (size_t i = 0; i < count && !log->has_doubles; i++) {
        hw_weight weight = weights[i * stride];
        unsigned decimals = hw_weight_decimals(weight);
        uint64_t digits = hw_weight_digits(weight);
        log->has_doubles = weight & HW_WEIGHT_DOUBLE;
        log->largest[decimals] = hw_max(log->largest[decimals], digits);
        log->sums[decimals] = hw_min(log->sums[decimals] + digits, HW_DECIMAL_CODE_BOUND);
    }
    return hw_column_add(&log->column, weights, stride, count);
}

/* `digits` with so many more decimals, or HW_DECIMAL_CODE_BOUND if that is less. */
static uint64_t rescaled(uint64_t digits, unsigned more) {
    uint64_t power = hw_powers_of_ten[more];
    return digits > HW_DECIMAL_CODE_BOUND / power ? HW_DECIMAL_CODE_BOUND : digits * power;
}

hw_weight_coding hw_weight_log_coding(const hw_weight_log *log, bool summed) {
    unsigned decimals = HW_WEIGHT_MAX_DECIMALS;
    while (decimals > 0 && log->largest[decimals] == 0)
        decimals--;
    uint64_t largest = 0, sum = 0;
    for (unsigned each = 0; each <= decimals; each++) {
        largest = hw_max(largest, rescaled(log->largest[each], decimals - each));
        sum += rescaled(log->sums[each], decimals - each);
    }
    if (log->has_doubles || (summed ? sum : 2 * largest) >= HW_DECIMAL_CODE_BOUND)
        return (hw_weight_coding){.bound = 0};
    return (hw_weight_coding){{true, decimals}, largest + 1, (summed ? sum : largest) + 1};
}
