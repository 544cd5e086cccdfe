/* One text, line by line. Containers are gone, the encoding is UTF-8 (unchecked where the file
 * claimed to be that already), and every line, the last too, ends in LF or CRLF. */
#ifndef HW_INPUT_LINES_H
#define HW_INPUT_LINES_H

#include "base/context.h"
#include "input/span.h"

#define HW_MAX_LINE (32 * HW_MIB)
/* What hw_lines_peek shows, unless the text ends first. */
#define HW_PEEK (64 * HW_KIB)
/* The bytes that may be read, to no purpose, on either side of anything handed out here. */
#define HW_SLACK 64

typedef struct hw_lines {
    char *at, *end;   /* the unread text in memory, which may stop inside a line */
    uint64_t number;  /* the lines taken so far, and so the number of the last */
    const char *name; /* of the file, and of the archive member if it is one */
    bool finished;    /* nothing follows `end` */
    struct hw_feed *feed;
} hw_lines;

/* Brings more text in after `end`, or sets `finished`. The unread text may move. */
hw_status hw_lines_more(hw_lines *lines);

/* The next line without its ending, which still follows it in memory; `line->text` is NULL after
 * the last. It may be overwritten, and lasts until the next call. */
hw_status hw_lines_next(hw_lines *lines, hw_span *line);

/* The text ahead, without taking it. It may stop inside a line. */
hw_status hw_lines_peek(hw_lines *lines, hw_span *ahead);

#endif
