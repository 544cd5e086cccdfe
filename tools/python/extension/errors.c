/* The classes of the exceptions are in hopwalk/_errors.py. */
#include "errors.h"

PyObject *text_object(const char *text) {
    if (!text)
        Py_RETURN_NONE;
    return PyUnicode_DecodeUTF8(text, (Py_ssize_t)strlen(text), "replace");
}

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
