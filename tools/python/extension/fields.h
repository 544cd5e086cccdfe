/* Fills a C struct from a Python dict, by a table of the struct's fields. Call these with the GIL.
 *
 * `kept` is a list that takes a reference to every object that the struct points into, so the
 * struct is valid for as long as the list lives. On failure an exception is set. */
#ifndef HOPWALK_PYTHON_FIELDS_H
#define HOPWALK_PYTHON_FIELDS_H

#include <Python.h>

#include "flags.h"

typedef enum field_kind {
    FIELD_FLAG,
    FIELD_ENUM,
    FIELD_COUNT,
    FIELD_REAL,
    FIELD_TEXT,    /* str or bytes */
    FIELD_TEXTS,   /* a sequence of str */
    FIELD_NUMBERS, /* a contiguous array of 8-byte numbers */
    FIELD_BYTES,   /* a bytearray to fill */
    FIELD_SOURCES, /* a sequence of dicts, each an hw_source */
    FIELD_ARRAYS,  /* a sequence of (name, hw_type, values), each an hw_array */
    FIELD_STREAM   /* an object with __arrow_c_stream__ */
} field_kind;

/* A table of these ends with a NULL name. */
typedef struct field {
    const char *name;
    field_kind kind;
    size_t offset;
    size_t count_offset; /* of the size_t that takes a list's length; 0 for none */
    size_t fixed_length; /* that a list must have; 0 for any */
} field;

/* The kind follows from the member's type, so a table cannot disagree with its struct. */
/* clang-format off */
#define FIELD_KIND(type, member)                                                                   \
    _Generic(((type *)0)->member,                                                                  \
        bool: FIELD_FLAG, unsigned: FIELD_ENUM, uint64_t: FIELD_COUNT, double: FIELD_REAL,         \
        const char *: FIELD_TEXT, const char *const *: FIELD_TEXTS,                                \
        const uint64_t *: FIELD_NUMBERS, const double *: FIELD_NUMBERS,                            \
        uint64_t *: FIELD_NUMBERS, double *: FIELD_NUMBERS, char *: FIELD_BYTES,                   \
        hw_source **: FIELD_SOURCES, const hw_array *: FIELD_ARRAYS,                               \
        struct ArrowArrayStream *: FIELD_STREAM)
#define FIELD_AT(type, member) .name = #member, FIELD_KIND(type, member), offsetof(type, member)
#define FIELD(type, member) {FIELD_AT(type, member)}
#define FIELD_LIST(type, member, count) {FIELD_AT(type, member), offsetof(type, count)}
#define FIELD_FIXED(type, member, length) {FIELD_AT(type, member), .fixed_length = (length)}
/* clang-format on */

/* Sets a field of `target` for each item of the dict `values`: one of `fields`, or one that
 * `sampling_flags` gives the command. */
bool fill_fields(void *target, const field *fields, sampling_command command, PyObject *values,
                 PyObject *kept);

/* The memory of a contiguous array of items of that size, and their number. NULL on failure. */
void *keep_array(PyObject *array, size_t item_size, size_t *count, PyObject *kept);

/* The UTF-8 of a sequence of str, and their number. Where `may_be_missing`, None gives NULL. */
const char **keep_texts(PyObject *texts, bool may_be_missing, size_t *count, PyObject *kept);

#endif
