/* Copies the first records out of the batches, as JSON. */
#include "read/dump/first_records.h"

#include "base/bytes.h"

enum { RECORDS_OF_A_KIND = 3 };

/* The JSON names of each kind and of its fields. The first `texts` fields are no reals. */
static const struct {
    const char *kind, *fields[3];
    unsigned texts;
} forms[HW_RECORD_KINDS] = {
    [HW_RECORD_NODE] = {"node", {"id"}, 1},
    [HW_RECORD_AUX_NODE] = {"aux-node", {"id"}, 1},
    [HW_RECORD_EDGE] = {"edge", {"from", "to"}, 2},
    [HW_RECORD_AUX_EDGE] = {"aux-edge", {"from", "to"}, 2},
    [HW_RECORD_LINK] = {"link", {"from", "to"}, 2},
    [HW_RECORD_COPURCHASE] = {"co-purchase", {"from", "to"}, 2},
    [HW_RECORD_CAST] = {"cast", {"from", "to"}, 2},
    [HW_RECORD_ATTRIBUTE] = {"attribute", {"id", "name", "value"}, 3},
    [HW_RECORD_PLACE] = {"place", {"id", "latitude", "longitude"}, 1},
    [HW_RECORD_WEIGHT] = {"aux-weight", {"id", "weight"}, 1},
};

static json_t *text_of(hw_token token, const char *batch_text) {
    char digits[HW_DECIMAL_ROOM];
    return token & HW_TOKEN_TEXT
               ? json_stringn(batch_text + hw_token_offset(token), hw_token_length(token))
               : json_stringn(digits, (size_t)(hw_put_decimal(digits, token) - digits));
}

/* NULL if memory ran out. */
static json_t *record_at(const hw_record_batch *batch, size_t index, bool with_weights) {
    size_t width = hw_record_width(batch->kind);
    json_t *record = json_object();
    int failed = json_object_set_new(record, "kind", json_string(forms[batch->kind].kind));
    for (size_t i = 0; i < width; i++) {
        hw_token token = batch->tokens[index * width + i];
        failed |=
            json_object_set_new(record, forms[batch->kind].fields[i],
                                i < forms[batch->kind].texts ? text_of(token, batch->text)
                                                             : json_real(hw_bits_real(token)));
    }
    if (with_weights && batch->weights)
        failed |= json_object_set_new(record, "weight",
                                      json_real(hw_weight_value(batch->weights[index])));
    if (!failed)
        return record;
    json_decref(record);
    return NULL;
}

void hw_first_records_add(hw_first_records *first, const hw_record_batch *batch,
                          bool with_weights) {
    json_t **kept = &first->of_kind[batch->kind];
    if (!*kept)
        *kept = json_array();
    if (first->next_goes_first) {
        first->out_of_memory |=
            json_array_insert_new(*kept, 0, record_at(batch, 0, with_weights)) != 0;
        json_array_remove(*kept, RECORDS_OF_A_KIND);
        return;
    }
    for (size_t i = 0;
         i < batch->count && json_array_size(*kept) < RECORDS_OF_A_KIND && !first->out_of_memory;
         i++)
        first->out_of_memory = json_array_append_new(*kept, record_at(batch, i, with_weights)) != 0;
}

json_t *hw_first_records_finish(hw_first_records *first) {
    bool only_nodes = true;
    for (hw_record_kind kind = 0; kind < HW_RECORD_KINDS; kind++)
        only_nodes &= hw_record_width(kind) == 1 || !first->of_kind[kind];
    json_t *all = json_array();
    for (hw_record_kind kind = 0; kind < HW_RECORD_KINDS; kind++) {
        if (first->of_kind[kind] && (only_nodes || hw_record_width(kind) > 1))
            first->out_of_memory |= json_array_extend(all, first->of_kind[kind]) != 0;
        json_decref(first->of_kind[kind]);
    }
    if (!first->out_of_memory)
        return all;
    json_decref(all);
    return NULL;
}
