/* Converts each kind of Python value to the C value that a field holds. */
#include "fields.h"

#include "streams.h"

enum { TEXTS_PER_SIGNAL_CHECK = 1 << 16 };

static const field source_fields[] = {FIELD(hw_source, path),
                                      FIELD(hw_source, role),
                                      FIELD(hw_source, skip_bad_rows),
                                      FIELD(hw_source, no_comments),
                                      FIELD_LIST(hw_source, arrays, array_count),
                                      FIELD(hw_source, arrow),
                                      {0}};

/* Takes over the reference to `object`, which may be NULL, and returns it borrowed. */
static PyObject *keep(PyObject *object, PyObject *kept) {
    bool is_kept = object && PyList_Append(kept, object) == 0;
    Py_XDECREF(object);
    return is_kept ? object : NULL;
}

static void *keep_zeroed(size_t count, size_t size, PyObject *kept) {
    Py_ssize_t bytes = (Py_ssize_t)((count + 1) * size);
    PyObject *memory = keep(PyByteArray_FromStringAndSize(NULL, bytes), kept);
    return memory ? memset(PyByteArray_AS_STRING(memory), 0, (size_t)bytes) : NULL;
}

/* A tuple of the sequence's items, which no other thread can change. */
static PyObject *keep_items(PyObject *sequence, size_t *count, PyObject *kept) {
    PyObject *items = keep(PySequence_Tuple(sequence), kept);
    *count = items ? (size_t)PyTuple_GET_SIZE(items) : 0;
    return items;
}

static const Py_buffer *keep_buffer(PyObject *array, PyObject *kept) {
    PyObject *view = keep(PyMemoryView_FromObject(array), kept);
    return view ? PyMemoryView_GET_BUFFER(view) : NULL;
}

void *keep_array(PyObject *array, size_t item_size, size_t *count, PyObject *kept) {
    const Py_buffer *buffer = keep_buffer(array, kept);
    if (!buffer)
        return NULL;
    if ((size_t)buffer->itemsize != item_size || !PyBuffer_IsContiguous(buffer, 'C'))
        return PyErr_Format(PyExc_TypeError, "expected a contiguous array of %zu-byte numbers",
                            item_size);
    *count = (size_t)buffer->len / item_size;
    return buffer->buf;
}

/* Valid while `text` lives. */
static const char *utf8_of(PyObject *text) {
    Py_ssize_t length = PyBytes_Check(text) ? PyBytes_GET_SIZE(text) : 0;
    const char *bytes =
        PyBytes_Check(text) ? PyBytes_AS_STRING(text) : PyUnicode_AsUTF8AndSize(text, &length);
    if (!bytes || strlen(bytes) == (size_t)length)
        return bytes;
    PyErr_Format(PyExc_ValueError, "%.80R holds a NUL character", text);
    return NULL;
}

const char **keep_texts(PyObject *texts, bool may_be_missing, size_t *count, PyObject *kept) {
    PyObject *items = keep_items(texts, count, kept);
    const char **pointers = items ? keep_zeroed(*count, sizeof *pointers, kept) : NULL;
    for (size_t i = 0; pointers && i < *count; i++) {
        PyObject *item = PyTuple_GET_ITEM(items, i);
        if (i % TEXTS_PER_SIGNAL_CHECK == 0 && PyErr_CheckSignals() != 0)
            return NULL;
        if (!(may_be_missing && item == Py_None) && !(pointers[i] = utf8_of(item)))
            return NULL;
    }
    return pointers;
}

static bool fill_array(hw_array *array, PyObject *column, size_t *rows, PyObject *kept) {
    PyObject *values;
    if (!PyArg_ParseTuple(column, "zIO", &array->name, &array->type, &values))
        return false;
    if (array->type == HW_TYPE_TEXT) {
        array->stride = sizeof(const char *);
        return (array->values = keep_texts(values, true, rows, kept)) != NULL;
    }
    const Py_buffer *buffer = keep_buffer(values, kept);
    if (buffer && buffer->ndim != 1)
        PyErr_SetString(PyExc_TypeError, "a column must have one dimension");
    if (!buffer || buffer->ndim != 1)
        return false;
    array->values = buffer->buf;
    array->stride = buffer->strides[0];
    array->item_size = (uint32_t)buffer->itemsize;
    *rows = (size_t)buffer->shape[0];
    return true;
}

/* Also sets the source's `rows`. */
static hw_array *keep_arrays(hw_source *source, PyObject *columns, size_t *count, PyObject *kept) {
    PyObject *items = keep_items(columns, count, kept);
    hw_array *arrays = items ? keep_zeroed(*count, sizeof *arrays, kept) : NULL;
    for (size_t i = 0, rows; arrays && i < *count; i++) {
        if (!fill_array(&arrays[i], PyTuple_GET_ITEM(items, i), &rows, kept))
            return NULL;
        if (i > 0 && rows != source->rows) {
            PyErr_SetString(PyExc_ValueError, "the columns of a table differ in length");
            return NULL;
        }
        source->rows = rows;
    }
    return arrays;
}

static hw_source **keep_sources(PyObject *dicts, size_t *count, PyObject *kept) {
    PyObject *items = keep_items(dicts, count, kept);
    hw_source **sources = items ? keep_zeroed(*count, sizeof(hw_source *), kept) : NULL;
    for (size_t i = 0; sources && i < *count; i++) {
        sources[i] = keep_zeroed(1, sizeof(hw_source), kept);
        if (!sources[i] || !fill_fields(sources[i], source_fields, SAMPLING_NONE,
                                        PyTuple_GET_ITEM(items, i), kept))
            return NULL;
        sources[i]->size = sizeof(hw_source);
    }
    return sources;
}

static struct ArrowArrayStream *keep_stream(PyObject *producer, PyObject *kept) {
    lazy_stream *stream =
        PyList_Append(kept, producer) == 0 ? keep_zeroed(1, sizeof *stream, kept) : NULL;
    if (!stream)
        return NULL;
    lazy_stream_init(stream, producer);
    return &stream->base;
}

static bool fill_list(char *target, const field *field, PyObject *value, PyObject *kept) {
    size_t count = 0;
    const void *list;
    if (field->kind == FIELD_TEXTS)
        list = keep_texts(value, false, &count, kept);
    else if (field->kind == FIELD_NUMBERS)
        list = keep_array(value, sizeof(uint64_t), &count, kept);
    else if (field->kind == FIELD_BYTES)
        list = keep_array(value, 1, &count, kept);
    else if (field->kind == FIELD_SOURCES)
        list = keep_sources(value, &count, kept);
    else
        list = keep_arrays((hw_source *)target, value, &count, kept);
    if (!list)
        return false;
    if (field->fixed_length && count != field->fixed_length) {
        PyErr_Format(PyExc_TypeError, "%s takes %zu numbers", field->name, field->fixed_length);
        return false;
    }
    memcpy(target + field->offset, &list, sizeof list);
    if (field->count_offset)
        memcpy(target + field->count_offset, &count, sizeof count);
    return true;
}

static bool fill_field(char *target, const field *field, PyObject *value, PyObject *kept) {
    void *member = target + field->offset;
    switch (field->kind) {
    case FIELD_FLAG:
        *(bool *)member = PyObject_IsTrue(value) == 1;
        break;
    case FIELD_ENUM:
        *(unsigned *)member = (unsigned)PyLong_AsUnsignedLong(value);
        break;
    case FIELD_COUNT:
        *(uint64_t *)member = PyLong_AsUnsignedLongLong(value);
        break;
    case FIELD_REAL:
        *(double *)member = PyFloat_AsDouble(value);
        break;
    case FIELD_TEXT:
        if (PyList_Append(kept, value) == 0)
            *(const char **)member = utf8_of(value);
        break;
    case FIELD_STREAM:
        *(struct ArrowArrayStream **)member = keep_stream(value, kept);
        break;
    default:
        return fill_list(target, field, value, kept);
    }
    return !PyErr_Occurred();
}

/* The field of that name; its own name is NULL if there is none. */
static field find_field(const field *fields, sampling_command command, const char *name) {
    static const field_kind kinds[] = {
        [SAMPLING_SWITCH] = FIELD_FLAG,          [SAMPLING_POPULATION] = FIELD_ENUM,
        [SAMPLING_COUNT] = FIELD_COUNT,          [SAMPLING_REAL] = FIELD_REAL,
        [SAMPLING_REAL_POINTER] = FIELD_NUMBERS, [SAMPLING_TEXT] = FIELD_TEXT,
        [SAMPLING_TEXTS] = FIELD_TEXTS};
    for (const sampling_flag *row = sampling_flags; row->field; row++) {
        size_t offset = row->offsets[command];
        if (offset && strcmp(row->field, name) == 0)
            return (field){row->field, kinds[row->type], offset,
                           .count_offset =
                               row->type == SAMPLING_TEXTS ? offset + sizeof(void *) : 0,
                           .fixed_length = row->type == SAMPLING_REAL_POINTER};
    }
    while (fields->name && strcmp(fields->name, name) != 0)
        fields++;
    return *fields;
}

bool fill_fields(void *target, const field *fields, sampling_command command, PyObject *values,
                 PyObject *kept) {
    if (!PyDict_Check(values)) {
        PyErr_SetString(PyExc_TypeError, "expected a dict of fields");
        return false;
    }
    PyObject *name, *value;
    for (Py_ssize_t at = 0; PyDict_Next(values, &at, &name, &value);) {
        const char *wanted = PyUnicode_AsUTF8(name);
        if (!wanted)
            return false;
        field found = find_field(fields, command, wanted);
        if (!found.name)
            PyErr_Format(PyExc_TypeError, "this call takes no option %R", name);
        if (!found.name || !fill_field(target, &found, value, kept))
            return false;
    }
    return true;
}
