/* The interface of a raw format. Its reader takes lines from an hw_dump, emits records
 * (emitter.h), and logs its guesses and any bad rows (read_log.h). */
#ifndef HW_READ_TABLE_FORMAT_H
#define HW_READ_TABLE_FORMAT_H

#include "read/table/emitter.h"
#include "read/table/read_log.h"

/* `recognise` tells the format from the first HW_PEEK bytes of a text; it is NULL where the
 * content cannot show it. `read` runs once for each text in the file. It should allocate little:
 * about 256 KiB, and a small multiple of the longest line. */
typedef struct hw_dump_format {
    const char *name;
    bool (*recognise)(hw_span start);
    hw_status (*read)(hw_dump *dump);
    bool may_have_no_rows; /* otherwise a file without rows of data is refused */
    bool has_no_columns;   /* --columns shows that a file is not of this format */
    bool has_weights;      /* it reads those that --edge-weights names; any can count its rows */
} hw_dump_format;

#endif
