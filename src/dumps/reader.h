/* What the reader of a format works with: lines in; records, complaints and remarks out. */
#ifndef HW_DUMPS_READER_H
#define HW_DUMPS_READER_H

#include "dumps/records.h"
#include "input/lines.h"

typedef struct hw_dump {
    hw_context *context;
    const hw_source *source;
    hw_lines *lines;
    bool directed;         /* as in hw_record_sink */
    uint64_t rows;         /* the reader counts here the rows or records that it reads */
    uint64_t *communities; /* as in hw_record_sink, but never NULL */
    struct hw_emitter *emitter;
    struct hw_report *report;
} hw_dump;

/* A row of the table in formats.c. `read` runs once for each text in the file. It should allocate
 * little: about 256 KiB, and a small multiple of the longest line. */
typedef struct hw_dump_format {
    const char *name;
    bool (*recognise)(hw_span start); /* from the first HW_PEEK bytes; NULL if it cannot be */
    hw_status (*read)(hw_dump *dump);
} hw_dump_format;

/* ---- Records (emitter.c). Text is copied. A field that cannot be a token (empty, too long, not
 * UTF-8, an id with a control character) makes a bad row, and its record is left out. ---- */

/* `fields` has hw_record_width(kind) entries. Not for places and weights. */
hw_status hw_emit(hw_dump *dump, hw_record_kind kind, const hw_span *fields);
/* The records (first, others[i]) of a kind of width 2; faster than one at a time. */
hw_status hw_emit_pairs(hw_dump *dump, hw_record_kind kind, hw_span first, const hw_span *others,
                        size_t count);
/* A place or a weight: an id, then its reals. */
hw_status hw_emit_reals(hw_dump *dump, hw_record_kind kind, hw_span id, const double *reals);
/* Room for at least HW_EMIT_ROOM integer tokens, of which hw_emit_filled then keeps `tokens`. */
#define HW_EMIT_ROOM 2048
hw_status hw_emit_room(hw_dump *dump, hw_record_kind kind, hw_token **room);
void hw_emit_filled(hw_dump *dump, hw_record_kind kind, size_t tokens);

/* ---- The report (report.c). Quote a file's text through hw_excerpt_of. Where nothing is returned,
 * a want of memory surfaces when the file ends. ---- */

/* The line last taken cannot be read. Fails with "FILE:LINE: cause"; with skip_bad_rows, counts the
 * line (once, however often it is called), keeps the first few causes and returns HW_OK. */
hw_status hw_bad_row(hw_dump *dump, const char *format, ...) HW_PRINTF(2);
/* Fails whatever the options, naming the file and `line`, unless that is 0. Return its status. */
hw_status hw_refuse(hw_dump *dump, uint64_t line, const char *format, ...) HW_PRINTF(3);

void hw_guessed(hw_dump *dump, const char *what, const char *format, ...) HW_PRINTF(3);
/* Adds to the count for a reason such as "rows without a venue". A hash look-up; 0 does nothing. */
void hw_left_out(hw_dump *dump, const char *reason, uint64_t count);
/* Sentences without a full stop. A repeat is dropped. A warning gets the file's name in front. */
void hw_note(hw_dump *dump, const char *format, ...) HW_PRINTF(2);
void hw_warn(hw_dump *dump, const char *format, ...) HW_PRINTF(2);

#endif
