/* The reading of one dump (a raw input file). A format's reader takes lines from an hw_dump, emits
 * records, and logs its guesses and any bad rows. */
#ifndef HW_READ_DUMP_DUMP_H
#define HW_READ_DUMP_DUMP_H

#include "read/dump/records.h"
#include "read/stream/decimal_marks.h"
#include "read/stream/lines.h"
#include <jansson.h>

/* The lines of a table that were left out as comments. A doubtful one has the shape of a row. */
typedef struct hw_comment_counts {
    uint64_t among_rows, doubtful, first_doubtful_line;
    hw_excerpt first_doubtful;
} hw_comment_counts;

typedef struct hw_dump hw_dump;
typedef struct hw_dump_format hw_dump_format;

/* Sets the format of a text whose first HW_PEEK bytes are `start`, or refuses the text. */
typedef hw_status (*hw_format_chooser)(hw_dump *dump, hw_span start, const hw_dump_format **format);

struct hw_dump {
    hw_context *context;
    const hw_source *options; /* its path, its role and how to read it */
    hw_lines *lines;
    const char *file;      /* the base name of the text: of its member, or else of the file */
    char *header;          /* the names of a typed table, which are not among its lines; or NULL */
    bool directed;         /* as in hw_record_sink */
    hw_repeats *repeats;   /* likewise */
    uint64_t rows;         /* rows or products read so far; the format counts them */
    uint64_t *communities; /* as in hw_record_sink, but never NULL */
    uint64_t positions;    /* rows that --first-id has numbered */
    hw_marks weight_marks;
    struct hw_emitter *emitter;
    struct hw_read_log *log;
    hw_comment_counts *comments; /* if set, is filled after a table's last row */
    hw_format_chooser choose;
    const hw_origin *origin; /* of the text; NULL for a table in memory */
    const char *temp_dir;    /* as in hw_record_sink */
    bool start_only;         /* likewise */
    bool ended_early;        /* a reader that takes no lines has made use of that */
    /* While a typed table is read (read_typed.h): that table; and whether its rows come from its
     * cells, so that the lines only show the first ones. */
    struct hw_typed_table *typed;
    bool has_typed_rows;
};

/* The kind of record that a pair becomes in the dump's role. */
static inline hw_record_kind hw_pair_kind(const hw_dump *dump) {
    switch (dump->options->role) {
    case HW_ROLE_AUX:
        return HW_RECORD_AUX_EDGE;
    case HW_ROLE_LINKS:
        return HW_RECORD_LINK;
    case HW_ROLE_CAST:
        return HW_RECORD_CAST;
    default:
        return HW_RECORD_EDGE;
    }
}

/* `recognise` tells the format from the first HW_PEEK bytes of a text; it is NULL where the
 * content cannot show it. `read` runs once for each text in the file. It should allocate little:
 * about 256 KiB, and a small multiple of the longest line. */
struct hw_dump_format {
    const char *name;
    bool (*recognise)(hw_span start);
    hw_status (*read)(hw_dump *dump);
    /* If not NULL, the file's name alone tells the format, and --format cannot name it. */
    bool (*recognise_name)(const char *file);
    /* For a format that others would misread: if the text has it, the refusal that says how to give
     * the dump instead; else NULL. */
    const char *(*misplaced)(const hw_source *options, hw_span start);
    bool may_have_no_rows; /* otherwise a file without rows of data is refused */
    bool has_no_columns;   /* --columns shows that a file is not of this format */
    bool has_weights;      /* it reads those that --edge-weights names */
    bool cannot_count;     /* it lists an edge once or twice, whatever its strength */
    bool looks_like_json;
    bool is_binary; /* it reads the binary texts that it recognises, whatever format is named */
};

/* ---- Emitting records (emitter.c) ----
 * Fields are copied into batches of tokens, and full batches go to the sink. A field that cannot be
 * a token (empty, too long, not UTF-8, or an id with a control character) makes a bad row, and its
 * record is left out. */

/* Sets `dump->emitter`. The sink must last until hw_emitter_close. */
hw_status hw_emitter_open(hw_dump *dump, const hw_record_sink *sink);

/* Flushes the batches if `status` is HW_OK, frees any emitter, and returns the final status. */
hw_status hw_emitter_close(hw_dump *dump, hw_status status);

/* Emits one record of hw_record_width(kind) fields. Not for places and weights. */
hw_status hw_emit(hw_dump *dump, hw_record_kind kind, const hw_span *fields);

/* Emits the node that stands first in records of `kind`, for a row whose list may be empty. A movie
 * is no node. */
static inline hw_status hw_emit_first_node(hw_dump *dump, hw_record_kind kind, hw_span id) {
    if (kind == HW_RECORD_CAST)
        return HW_OK;
    return hw_emit(dump, kind == HW_RECORD_AUX_EDGE ? HW_RECORD_AUX_NODE : HW_RECORD_NODE, &id);
}

/* Emits an edge or a link with a weight, which is kept if the dump reads weights. Emits nothing
 * for HW_BAD_WEIGHT. Where the dump counts edges, each has the weight 1 however it is emitted. */
hw_status hw_emit_weighted(hw_dump *dump, hw_record_kind kind, const hw_span *ids,
                           hw_weight weight);

/* The same for the dump's first row, where that was held back until the others had been read. */
hw_status hw_emit_first_row(hw_dump *dump, hw_record_kind kind, const hw_span *ids,
                            hw_weight weight);

/* Emits (first, others[i]) for each i, faster than hw_emit would. The kind must have width 2. */
hw_status hw_emit_pairs(hw_dump *dump, hw_record_kind kind, hw_span first, const hw_span *others,
                        size_t count);

/* Emits a place (two reals) or a weight (one). */
hw_status hw_emit_reals(hw_dump *dump, hw_record_kind kind, hw_span id, const double *reals);

/* Gives room in the batch for HW_EMIT_TOKENS integer tokens, for the caller to write directly. */
#define HW_EMIT_TOKENS 2048
hw_status hw_emit_reserve(hw_dump *dump, hw_record_kind kind, hw_token **room);

/* Where the weights of the edges just reserved go, if the dump reads weights; else NULL. */
hw_weight *hw_emit_reserved_weights(hw_dump *dump, hw_record_kind kind);

/* Keeps the first `tokens` of those just reserved, which must make whole records. */
void hw_emit_commit(hw_dump *dump, hw_record_kind kind, size_t tokens);

/* ---- The read log (read_log.c) ----
 * What was guessed, left out and warned of; read_file.h lists its JSON keys. Quote a dump's text
 * through hw_excerpt_of. If a function here that returns nothing runs out of memory,
 * hw_read_log_close fails. */

typedef struct hw_read_log {
    json_t *root;
    bool out_of_memory; /* something could not be added */
    uint64_t bad_rows, last_bad_line;
    /* Why the reader gave up. It is held back from the context, where only the first error stays,
     * in case the file turns out to be damaged. */
    char refusal[1536];
} hw_read_log;

/* Starts an empty log in a zeroed struct. */
void hw_read_log_open(hw_read_log *log);

/* Sets a JSON key of the root, or of the object under `group` if that is not NULL. Takes ownership
 * of `value`; NULL means that making it ran out of memory. */
void hw_read_log_set(hw_read_log *log, const char *group, const char *key, json_t *value);

/* Records any refusal in the context, and returns the final status. If that is HW_OK, the caller
 * owns `*out`; otherwise the log is freed. */
hw_status hw_read_log_close(hw_dump *dump, hw_status status, json_t **out);

/* The line last taken cannot be read. Fails with "FILE:LINE: cause"; with skip_bad_rows, counts the
 * line (once, however often it is called), keeps the first few causes and returns HW_OK. */
hw_status hw_bad_row(hw_dump *dump, const char *format, ...) HW_PRINTF(2);

/* Refuses the file, whatever the options, with a message that names it and `line` (unless 0).
 * Returns HW_ERROR_INPUT, which the caller must pass on. */
hw_status hw_refuse(hw_dump *dump, uint64_t line, const char *format, ...) HW_PRINTF(3);

/* Logs a guess under a JSON key such as "separator", in place of any earlier one. */
void hw_log_guess(hw_dump *dump, const char *what, const char *format, ...) HW_PRINTF(3);

/* Adds to the count for a reason such as "rows without a venue". Costs a hash look-up. */
void hw_log_left_out(hw_dump *dump, const char *reason, uint64_t count);

/* Logs a sentence, given without a full stop. A repeat is dropped. */
void hw_log_note(hw_dump *dump, const char *format, ...) HW_PRINTF(2);

/* The same for a warning, which gets the file's name in front. */
void hw_log_warning(hw_dump *dump, const char *format, ...) HW_PRINTF(2);

/* ---- Numbers, and the weights of edges, in a dump's text (weight_text.c) ---- */

/* Enough for any double written out in full. */
#define HW_POINTED_ROOM 1100

/* Copies a number to `room`, with a decimal point and a final NUL. The decimal mark is that of
 * --decimal, unless `marks` has the point as certain; otherwise a comma is one too, and `marks`
 * sees the number. The span is empty if the text is too long, or has marks of thousands in the
 * wrong places. */
hw_span hw_pointed_number(const hw_dump *dump, hw_marks *marks, hw_span text, char *room);

/* For text that was not read as a number: a clause on --decimal if that is the cause, else "". */
const char *hw_decimal_advice(const hw_dump *dump, hw_span text);

/* After the last row: warns if `marks` might have been those of thousands, and returns whether. */
bool hw_warn_of_marks(hw_dump *dump, const hw_marks *marks);

/* No weight has this value. It stands for one in a bad row that is being skipped. */
#define HW_BAD_WEIGHT UINT64_MAX

/* Reads a number with a decimal point or comma. One that is missing, negative or not finite makes a
 * bad row. `separator` is that of the fields around it. */
hw_status hw_read_weight(hw_dump *dump, hw_span text, char separator, hw_weight *weight);

/* Whether --edge-weights asks for what a format without named columns calls its values: it is 3,
 * "weight" or "value". */
bool hw_asks_for_values(const hw_dump *dump);

/* Refuses any other column, for a format that has only those values. */
hw_status hw_check_asks_for_values(hw_dump *dump);

/* The value under a name in text such as {'weight': 2} or weight=2; empty if there is none. */
hw_span hw_named_value(hw_span text, const char *name);

/* The number in np.float64(2.5), Decimal('2.5') or '2.5'; any other text as it is. */
hw_span hw_unwrap_number(hw_span text);

#endif
