/* Copies the library's failures, text and results into Python objects. Call these with the GIL. */
#ifndef HOPWALK_PYTHON_OBJECTS_H
#define HOPWALK_PYTHON_OBJECTS_H

#include <Python.h>

#include "hopwalk.h"

/* Raises the exception for `status`, with the context's message. Returns NULL. */
PyObject *raise_status(const hw_context *context, hw_status status);

/* A str, in which bytes that are not UTF-8 become U+FFFD as they do in JSON; None for NULL. */
PyObject *text_object(const char *text);

/* A list of int. */
PyObject *counts_object(const uint64_t *counts, size_t length);

/* A tuple: the facts as JSON, the names of the columns, a dict for each row, and the warnings.
 * None for NULL. */
PyObject *result_object(const hw_result *result);

#endif
