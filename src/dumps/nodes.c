/* Tables with a row for each node: plain lists, and the weights of auxiliary nodes. */
#include "dumps/formats.h"
#include "dumps/table.h"

#define AUX_NAMES "id node actor venue item aux"

static hw_status take_node(hw_table *table) {
    bool is_target = table->dump->source->role == HW_ROLE_NODES;
    return hw_emit(table->dump, is_target ? HW_RECORD_NODE : HW_RECORD_AUX_NODE, table->values);
}

static hw_status read_nodes(hw_dump *dump) {
    static const hw_table_shape target = {
        .columns = {{"id", "id node user", 0, true}}, .count = 1, .ragged = true};
    static const hw_table_shape aux = {
        .columns = {{"id", AUX_NAMES, 0, true}}, .count = 1, .ragged = true};
    return hw_read_table(dump, dump->source->role == HW_ROLE_NODES ? &target : &aux, take_node);
}

static hw_status take_weight(hw_table *table) {
    hw_span text = table->values[1];
    double weight;
    if (!hw_table_real(table, 1, &weight) || weight <= 0)
        return hw_bad_row(table->dump, "the weight '%s' is not a number above 0",
                          hw_excerpt_of(text).text);
    if (table->layout.dialect.separator != ';' && text.length > 4 &&
        text.text[text.length - 4] == ',')
        return hw_bad_row(table->dump,
                          "the comma in the weight '%s' could mark thousands or decimals; "
                          "write it with a point or with nothing",
                          hw_excerpt_of(text).text);
    return hw_emit_reals(table->dump, HW_RECORD_WEIGHT, table->values[0], &weight);
}

static hw_status read_weights(hw_dump *dump) {
    static const hw_table_shape shape = {
        .columns = {{"id", AUX_NAMES, 0, true}, {"weight", "weight value", 1, false}}, .count = 2};
    return hw_read_table(dump, &shape, take_weight);
}

const hw_dump_format hw_nodes_format = {"nodes", NULL, read_nodes};
const hw_dump_format hw_weights_format = {"weights", NULL, read_weights};
