/* The state of reading one raw file (a dump), which is passed to its format's `read` function. */
#ifndef HW_TABLES_DUMP_H
#define HW_TABLES_DUMP_H

#include "input/lines.h"
#include "tables/records.h"

typedef struct hw_dump {
    hw_context *context;
    const hw_source *source;
    hw_lines *lines;
    const char *file;      /* the base name of the text: of its member, or else of the file */
    bool directed;         /* as in hw_record_sink */
    uint64_t rows;         /* rows or products read so far; the format counts them */
    uint64_t *communities; /* as in hw_record_sink, but never NULL */
    struct hw_emitter *emitter;
    struct hw_read_log *log;
} hw_dump;

#endif
