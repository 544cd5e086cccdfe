/* Reads the texts of a file (see unpack.h) line by line. The lines are in UTF-8, unchecked where
 * the file was taken to be that already, and each, the last too, ends in LF or CRLF. */
#ifndef HW_READ_STREAM_LINES_H
#define HW_READ_STREAM_LINES_H

#include "read/stream/unpack.h"

#define HW_MAX_LINE (32 * HW_MIB)
/* What hw_lines_peek shows, unless the text ends first. */
#define HW_PEEK (64 * HW_KIB)

/* This many bytes on either side of any span from here are safe to load, as vector code needs. */
#define HW_LINE_PADDING 64

typedef struct hw_lines {
    char *at, *end;   /* the unread text in memory, which may stop inside a line */
    uint64_t number;  /* the lines taken so far, and so the number of the last */
    const char *name; /* of the file, and of the archive member if it is one */
    bool finished;    /* nothing follows `end` */
    struct hw_read_ahead *read_ahead;
    /* A dry run has left out what follows `end`, so no check may need the whole text. */
    bool ended_early;
    hw_status (*more)(struct hw_lines *lines); /* if not NULL, it stands for hw_lines_more */
} hw_lines;

/* Whether the record being read may be one that a dry run's early end has cut in two. */
static inline bool hw_lines_near_early_end(const hw_lines *lines) {
    return lines->ended_early && (size_t)(lines->end - lines->at) <= HW_PEEK;
}

/* Brings more text in after `end`, or sets `finished`. The unread text may move. */
hw_status hw_lines_more(hw_lines *lines);

/* The next line without its ending, which still follows it in memory; `line->text` is NULL after
 * the last. It may be overwritten, and lasts until the next call. */
hw_status hw_lines_next(hw_lines *lines, hw_span *line);

/* The text ahead, without taking it. It may stop inside a line. */
hw_status hw_lines_peek(hw_lines *lines, hw_span *peeked);

/* Reads one text. If it returns HW_ERROR_INPUT without recording an error, the file is read a
 * little further for damage, such as a wrong CRC; that is then recorded instead. */
typedef hw_status (*hw_text_reader)(void *self, hw_lines *lines, const hw_origin *origin);

/* Calls `reader` for each text in the file. The caller sets the input's context, path, name,
 * member, encoding and memory. With a second thread, reading, hashing, decompressing and
 * decoding run there, ahead of the reader. */
hw_status hw_read_texts(hw_input_file *input, hw_text_reader reader, void *self);

#endif
