/* The readers, and the choice among them. A new format is a file, a line here and a row in
 * formats.c. */
#ifndef HW_DUMPS_FORMATS_H
#define HW_DUMPS_FORMATS_H

#include "dumps/reader.h"

extern const hw_dump_format hw_edges_format, hw_konect_format, hw_matrix_format,
    hw_adjacency_format, hw_communities_format, hw_nodes_format, hw_attributes_format,
    hw_checkins_format, hw_places_format, hw_weights_format;

/* The command line's name for a role; NULL for a value that is none. */
const char *hw_role_name(hw_role role);

/* HW_ERROR_USAGE unless the source's format, if it names one, exists and can fill its role. */
hw_status hw_check_format(hw_context *context, const hw_source *source);

/* The reader for a text that opens with `start`; or a refusal that says what the text is. */
hw_status hw_choose_format(hw_dump *dump, hw_span start, const hw_dump_format **format);

#endif
