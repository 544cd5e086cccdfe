/* Each part of a result becomes a plain str, list or dict. */
#include "objects.h"

PyObject *text_object(const char *text) {
    if (!text)
        Py_RETURN_NONE;
    return PyUnicode_DecodeUTF8(text, (Py_ssize_t)strlen(text), "replace");
}

/* The classes of the exceptions are in hopwalk/_errors.py. */
PyObject *raise_status(const hw_context *context, hw_status status) {
    PyObject *errors = PyImport_ImportModule("hopwalk._errors");
    PyObject *error = errors ? PyObject_CallMethod(errors, "from_status", "iiN", (int)status,
                                                   hw_context_errno(context),
                                                   text_object(hw_context_error(context)))
                             : NULL;
    if (error)
        PyErr_SetObject((PyObject *)Py_TYPE(error), error);
    Py_XDECREF(error);
    Py_XDECREF(errors);
    return NULL;
}

static PyObject *facts_object(const hw_result *result) {
    size_t length = hw_result_facts_json(result, NULL, 0);
    PyObject *json = PyBytes_FromStringAndSize(NULL, (Py_ssize_t)length);
    if (json)
        hw_result_facts_json(result, PyBytes_AS_STRING(json), length + 1);
    return json;
}

/* Takes over the reference to `item`. If that is NULL or cannot be added, clears the list. */
static void append(PyObject **list, PyObject *item) {
    if (!item || PyList_Append(*list, item) != 0)
        Py_CLEAR(*list);
    Py_XDECREF(item);
}

PyObject *counts_object(const uint64_t *counts, size_t length) {
    PyObject *list = PyList_New(0);
    for (size_t i = 0; list && i < length; i++)
        append(&list, PyLong_FromUnsignedLongLong(counts[i]));
    return list;
}

static PyObject *texts_object(const hw_result *result,
                              const char *(*text_at)(const hw_result *, size_t)) {
    PyObject *list = PyList_New(0);
    for (size_t i = 0; list && text_at(result, i); i++)
        append(&list, text_object(text_at(result, i)));
    return list;
}

static PyObject *cell_object(const hw_result *result, size_t row, const char *column) {
    hw_type type = hw_result_type(result, row, column);
    if (type == HW_TYPE_COUNT)
        return PyLong_FromUnsignedLongLong(hw_result_count(result, row, column));
    if (type == HW_TYPE_REAL)
        return PyFloat_FromDouble(hw_result_number(result, row, column));
    return text_object(hw_result_text(result, row, column));
}

static PyObject *row_object(const hw_result *result, size_t row, PyObject *columns) {
    PyObject *cells = PyErr_CheckSignals() == 0 ? PyDict_New() : NULL;
    for (size_t i = 0; cells && hw_result_column(result, i); i++) {
        PyObject *cell = cell_object(result, row, hw_result_column(result, i));
        if (!cell || PyDict_SetItem(cells, PyList_GET_ITEM(columns, i), cell) != 0)
            Py_CLEAR(cells);
        Py_XDECREF(cell);
    }
    return cells;
}

PyObject *result_object(const hw_result *result) {
    if (!result)
        Py_RETURN_NONE;
    PyObject *columns = texts_object(result, hw_result_column);
    PyObject *rows = columns ? PyList_New(0) : NULL;
    for (size_t row = 0; rows && row < hw_result_rows(result); row++)
        append(&rows, row_object(result, row, columns));
    PyObject *facts = rows ? facts_object(result) : NULL;
    PyObject *warnings = facts ? texts_object(result, hw_result_warning) : NULL;
    return Py_BuildValue("NNNN", facts, columns, rows, warnings);
}
