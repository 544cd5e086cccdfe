/* Reads one raw file (a dump) of any known format into records. */
#ifndef HW_READ_FORMATS_DUMPS_H
#define HW_READ_FORMATS_DUMPS_H

#include "read/table/read_file.h"

/* Checks the source's options, and calls hw_read_file with the format that they name or that the
 * content shows. See that for `source` and `*log`. */
hw_status hw_dump_read(hw_context *context, const hw_source *source, const hw_record_sink *sink,
                       json_t **log);

#endif
