/* SNAP's ego networks, whose files are known by their names (see read/stream/member_names.h). */
#ifndef HW_READ_FORMATS_EGO_H
#define HW_READ_FORMATS_EGO_H

#include "read/table/format.h"

/* The format of the dump's text if it lists an ego's friends or circles, in a role that those can
 * fill; else NULL. The .edges files are plain edge lists. */
const hw_dump_format *hw_ego_format_of(const hw_dump *dump);

#endif
