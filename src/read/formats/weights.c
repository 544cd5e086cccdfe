/* The weights of auxiliary nodes: a table with an id and a number above 0 in each row. */
#include "read/formats/formats.h"
#include "read/table/table_reader.h"

static hw_status take_weight(hw_table *table) {
    hw_log_other_columns(table);
    hw_span text = table->values[1];
    double weight;
    if (!hw_table_real(table, 1, &weight) || weight <= 0)
        return hw_bad_row(table->dump, "the weight '%s' is not a number above 0%s",
                          hw_excerpt_of(text).text, hw_decimal_advice(table->dump, text));
    if (hw_table_doubts_comma(table, text))
        return hw_bad_row(table->dump,
                          "the comma in the weight '%s' could mark thousands or decimals; "
                          "say which with --decimal point or --decimal comma",
                          hw_excerpt_of(text).text);
    return hw_emit_reals(table->dump, HW_RECORD_WEIGHT, table->values[0], &weight);
}

static hw_status read_weights(hw_dump *dump) {
    static const hw_table_spec spec = {
        .columns = {{"id", HW_WANTED_AUX_NODE, 0, true}, {"weight", HW_WANTED_WEIGHT, 1, false}},
        .count = 2};
    return hw_read_table(dump, &spec, take_weight);
}

const hw_dump_format hw_weights_format = {.name = "weights", .read = read_weights};
