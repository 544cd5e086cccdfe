/* Reads what an ego network holds beside its edges. The .edges file leaves the ego out, so the ego
 * is joined to every node of its .feat file, which has a row for each friend. */
#include "read/formats/ego.h"

#include "base/ascii.h"
#include "read/formats/named_lists.h"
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
        edge[1] = (hw_span){line.text, 0};
        while (edge[1].length < line.length && !hw_ascii_is_blank(line.text[edge[1].length]))
            edge[1].length++;
        if (edge[1].length == 0)
            continue;
        dump->rows++;
        HW_TRY(hw_emit(dump, HW_RECORD_EDGE, edge));
    }
}

const hw_dump_format *hw_ego_format_of(const hw_dump *dump) {
    static const hw_dump_format friends = {.name = "ego", .read = read_friends};
    static const hw_dump_format circles = {.name = "circles", .read = hw_read_circles};
    hw_role role = dump->source->role;
    if (dump->source->columns)
        return NULL;
    if (role == HW_ROLE_TARGET && hw_ego_file_of(dump->file) == HW_EGO_FRIENDS)
        return &friends;
    bool takes_links =
        role == HW_ROLE_TARGET || role == HW_ROLE_LINKS || role == HW_ROLE_COMMUNITIES;
    bool has_circles =
        hw_ascii_matches("*.circles", dump->file) || hw_ascii_matches("*.circles.?z*", dump->file);
    return takes_links && has_circles ? &circles : NULL;
}
