/* Turns the library's failures and text into Python's. Call these with the GIL. */
#ifndef HOPWALK_PYTHON_ERRORS_H
#define HOPWALK_PYTHON_ERRORS_H

#include <Python.h>

#include "hopwalk.h"

/* Raises the exception for `status`, with the context's message. Returns NULL. */
PyObject *raise_status(const hw_context *context, hw_status status);

/* A str, in which bytes that are not UTF-8 become U+FFFD as they do in JSON; None for NULL. */
PyObject *text_object(const char *text);

#endif
