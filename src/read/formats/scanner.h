/* A scanner for Python literals and JSON alike, which checks what it skips but builds nothing.
 *
 * The first error stays in the scanner, which from then on sees only the end of the text. So a
 * caller's loops all end, and it need look for an error only once, after the record. */
#ifndef HW_READ_FORMATS_SCANNER_H
#define HW_READ_FORMATS_SCANNER_H

#include "read/dump/dump.h"

#define HW_SCAN_MAX_DEPTH 64
enum { HW_SCAN_END = -1 };

typedef struct hw_scanner {
    const char *at, *end;   /* the rest of the line; HW_LINE_PADDING bytes past it are readable */
    hw_lines *continuation; /* where a record goes on after the line's end; NULL if it may not */
    hw_status status;       /* of reading from `more` */
    const char *error;      /* what is wrong, or NULL */
    hw_span error_text;     /* the text at the error */
} hw_scanner;

/* Records an error, which must be a string constant, unless there is one already. */
void hw_scan_fail(hw_scanner *scanner, const char *error);

/* The slow path of hw_scan_peek: any amount of white space, and further lines. */
int hw_scan_blanks(hw_scanner *scanner);

/* Skips white space, and returns the byte after it without taking it, or HW_SCAN_END. */
static inline int hw_scan_peek(hw_scanner *scanner) {
    scanner->at += scanner->at < scanner->end && *scanner->at == ' ';
    if (scanner->at < scanner->end && (unsigned char)*scanner->at > ' ')
        return (unsigned char)*scanner->at;
    return hw_scan_blanks(scanner);
}

/* Takes `symbol` if it comes next. */
static inline bool hw_scan_take(hw_scanner *scanner, char symbol) {
    bool found = hw_scan_peek(scanner) == symbol;
    scanner->at += found;
    return found;
}

/* Whether another member follows in the list or object that `closer` ends. Takes the comma that
 * must stand before any but the `first`, or else the closer. */
bool hw_scan_member(hw_scanner *scanner, char closer, bool first);

/* If a string comes next, takes it and gives what lies between its quotes, escapes and all. Like
 * any span from here, that lasts until the scanner is next used. */
bool hw_scan_string(hw_scanner *scanner, hw_span *raw);

/* Takes a number, or a word such as None or true. Anything else is an error, and gives "". */
hw_span hw_scan_word(hw_scanner *scanner);

/* Takes None, null or NaN if one comes next. */
bool hw_scan_null(hw_scanner *scanner);

/* Takes the colon after a JSON key. */
void hw_scan_colon(hw_scanner *scanner);

/* Takes any value. */
void hw_scan_skip(hw_scanner *scanner);

/* Reports the scanner's error. It is a bad row, which can be skipped, only if skipping the line
 * loses just `one_record`. */
hw_status hw_scan_report(const hw_scanner *scanner, hw_dump *dump, bool one_record);

#endif
