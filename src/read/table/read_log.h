/* The read log of one file: what was guessed, left out and warned of. read_file.h lists its
 * keys. Quote a file's text through hw_excerpt_of. If a function here that returns nothing runs
 * out of memory, hw_read_log_close fails. */
#ifndef HW_READ_TABLE_READ_LOG_H
#define HW_READ_TABLE_READ_LOG_H

#include "read/table/dump.h"

#include <jansson.h>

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

/* Sets a key of the root, or of the object under `group` if that is not NULL. Takes ownership of
 * `value`; NULL means that making it ran out of memory. */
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

/* Logs a guess under a key such as "separator", in place of any earlier one. */
void hw_log_guess(hw_dump *dump, const char *what, const char *format, ...) HW_PRINTF(3);

/* Adds to the count for a reason such as "rows without a venue". Costs a hash look-up. */
void hw_log_left_out(hw_dump *dump, const char *reason, uint64_t count);

/* Logs a sentence, given without a full stop. A repeat is dropped. */
void hw_log_note(hw_dump *dump, const char *format, ...) HW_PRINTF(2);

/* The same for a warning, which gets the file's name in front. */
void hw_log_warning(hw_dump *dump, const char *format, ...) HW_PRINTF(2);

#endif
