/* The state of reading one raw file (a dump), which is passed to its format's `read` function. */
#ifndef HW_READ_TABLE_DUMP_H
#define HW_READ_TABLE_DUMP_H

#include "read/stream/lines.h"
#include "read/table/records.h"

/* The commas and points that the weights so far have had. */
typedef struct hw_weight_marks {
    uint64_t comma_line; /* of the first weight with a comma, or 0 */
    hw_excerpt comma_text;
    bool decimal_comma;  /* some comma could only be a decimal mark */
    bool doubtful_point; /* some point could mark thousands */
} hw_weight_marks;

/* The lines of a table that were left out as comments. A doubtful one has the shape of a row. */
typedef struct hw_comment_counts {
    uint64_t among_rows, doubtful, first_doubtful_line;
    hw_excerpt first_doubtful;
} hw_comment_counts;

typedef struct hw_dump {
    hw_context *context;
    const hw_source *source;
    hw_lines *lines;
    const char *file; /* the base name of the text: of its member, or else of the file */
    char *header;     /* the names of a table in memory, which are not among its lines; or NULL */
    bool directed;    /* as in hw_record_sink */
    const hw_repeats *repeats; /* likewise */
    uint64_t rows;             /* rows or products read so far; the format counts them */
    uint64_t *communities;     /* as in hw_record_sink, but never NULL */
    hw_weight_marks weight_marks;
    struct hw_emitter *emitter;
    struct hw_read_log *log;
    hw_comment_counts *comments; /* if set, is filled after a table's last row */
} hw_dump;

#endif
