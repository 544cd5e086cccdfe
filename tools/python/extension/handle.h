/* The type Handle: a context, and perhaps a dataset that is open in it. It frees both when the last
 * reference goes, and a job holds a reference, so neither can be freed while in use. */
#ifndef HOPWALK_PYTHON_HANDLE_H
#define HOPWALK_PYTHON_HANDLE_H

#include <Python.h>

#include "hopwalk.h"

typedef struct handle {
    PyObject base;
    hw_context *context;
    hw_dataset *dataset;
    bool busy; /* a context serves one call at a time; guarded by the GIL */
} handle;

extern PyTypeObject handle_type;

/* Marks the handle busy, or raises if it is so already. Clear `busy` after the call. */
bool handle_claim(handle *self);

#endif
