/* Reads what an ego network holds beside its edges. The .edges file leaves the ego out, so the ego
 * is joined to every node of its .feat file, which has a row for each friend. */
#include "read/formats/formats.h"

#include "read/stream/member_names.h"

static hw_status read_friends(hw_dump *dump) {
    hw_span edge[2] = {{dump->file, strcspn(dump->file, ".")}};
    hw_log_note(dump, "each ego has an edge to every node of its .feat file; the features are not "
                      "kept");
    for (;;) {
        hw_span line;
        HW_TRY(hw_lines_next(dump->lines, &line));
        if (!line.text)
            return HW_OK;
        line = hw_span_trim(line);
        edge[1] = (hw_span){line.text, hw_span_find(line, " \t")};
        if (edge[1].length == 0)
            continue;
        dump->rows++;
        HW_TRY(hw_emit(dump, HW_RECORD_EDGE, edge));
    }
}

static bool lists_friends(const char *file) {
    return hw_ego_file_of(file) == HW_EGO_FRIENDS;
}

const hw_dump_format hw_ego_format = {
    .name = "ego", .read = read_friends, .recognise_name = lists_friends, .cannot_count = true};
