/* Takes a table through the phases of detect.h that every table needs. */
#include "read/detect/detect.h"

#include "base/memory.h"
#include "read/detect/columns.h"

/* Leaves the names in the table's row, which is otherwise empty. The preview lies in text that may
 * move once lines are taken, so the header is copied from it first. */
static hw_status read_names(hw_table *table) {
    hw_table_layout *layout = &table->layout;
    hw_span text = hw_span_trim(hw_span_of(layout->last_comment));
    if (layout->heading.has_header || table->dump->header) {
        hw_span header = table->dump->header ? hw_span_of(table->dump->header)
                                             : layout->preview.rows[layout->heading.titles].text;
        table->header_copy = hw_alloc(table->dump->context, 2 * header.length + 1, 1);
        if (!table->header_copy)
            return HW_ERROR_MEMORY;
        table->header_line =
            (hw_span){memcpy(table->header_copy, header.text, header.length), header.length};
        text = (hw_span){memcpy(table->header_copy + header.length, header.text, header.length),
                         header.length};
    }
    hw_row *names = &table->row;
    bool usable = hw_take_row(&layout->dialect, &text, names);
    /* A comment names the columns only if it could be nothing else. */
    if (!table->header_copy)
        usable &= names->width == layout->preview.width &&
                  (hw_is_column_name(hw_row_at(names, 0)) ||
                   (hw_is_pair_table(table->spec) && hw_is_column_name(hw_row_at(names, 1)) &&
                    hw_is_column_name(hw_row_at(names, 2)))) &&
                  !hw_is_number(hw_row_at(names, 1)) &&
                  (table->spec->wants_all_columns || table->spec->count > 2 ||
                   hw_is_pair_table(table->spec) || table->dump->options->columns);
    if (!usable)
        names->width = names->filled = 0;
    for (size_t i = 0; i < hw_min(names->width, names->capacity); i++)
        hw_unescape(&layout->dialect, &names->fields[i]);
    return HW_OK;
}

hw_status hw_detect_table(hw_table *table) {
    hw_dump *dump = table->dump;
    const hw_table_spec *spec = table->spec;
    hw_table_layout *layout = &table->layout;
    size_t min_fields = hw_min(spec->count + spec->wants_all_columns, 2);
    HW_TRY(hw_detect_layout(dump, min_fields,
                            spec->no_header ? HW_HEADER_NO : dump->options->header, layout));
    HW_TRY(read_names(table));
    HW_TRY(hw_choose_columns(table));
    return hw_skip_heading(dump, layout);
}
