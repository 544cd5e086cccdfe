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
    bool closed = hw_take_row(&layout->dialect, &text, names);
    if (!closed || (!table->header_copy && !layout->comment_is_header))
        names->width = names->filled = 0;
    for (size_t i = 0; i < hw_min(names->width, names->capacity); i++)
        hw_unescape(&layout->dialect, &names->fields[i]);
    return HW_OK;
}

hw_status hw_detect_table(hw_table *table) {
    const hw_table_spec *spec = table->spec;
    hw_header header = spec->no_header ? HW_HEADER_NO : table->dump->options->header;
    const char *first_id = table->dump->options->first_id;
    size_t wanted = spec->count + spec->wants_all_columns;
    size_t min_fields = hw_min(wanted - (first_id && wanted > 1), 2);
    hw_add_columns(&table->added, table->dump->origin ? table->dump->origin->folders : "",
                   first_id);
    table->layout.has_folder_columns = table->added.folders > 0;
    HW_TRY(hw_detect_layout(table->dump, min_fields, header, &table->layout));
    table->marks.has_semicolons = table->layout.dialect.separator == ';';
    HW_TRY(read_names(table));
    HW_TRY(hw_choose_columns(table));
    return hw_skip_heading(table->dump, &table->layout);
}
