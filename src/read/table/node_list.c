/* Reads a list of target or auxiliary nodes. */
#include "read/table/read_file.h"

#include "read/detect/detect.h"
#include "read/table/table_reader.h"

static hw_status take_node(hw_table *table) {
    hw_log_other_columns(table);
    bool is_target = table->dump->options->role == HW_ROLE_NODES;
    return hw_emit(table->dump, is_target ? HW_RECORD_NODE : HW_RECORD_AUX_NODE, table->values);
}

static hw_status read_nodes(hw_dump *dump) {
    static const hw_table_spec target = {
        .columns = {{"id", HW_WANTED_NODE, 0, true}}, .count = 1, .allows_short_rows = true};
    static const hw_table_spec aux = {
        .columns = {{"id", HW_WANTED_AUX_NODE, 0, true}}, .count = 1, .allows_short_rows = true};
    return hw_read_table(dump, dump->options->role == HW_ROLE_NODES ? &target : &aux, take_node);
}

const hw_dump_format hw_nodes_format = {.name = "nodes", .read = read_nodes};

hw_status hw_choose_node_list(hw_dump *dump, hw_span start, const hw_dump_format **format) {
    *format = &hw_nodes_format;
    return hw_is_json(start) ? hw_refuse(dump, 0, "this is JSON; export it as CSV") : HW_OK;
}
