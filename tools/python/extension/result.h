/* Copies an hw_result into Python objects, so that none outlives its context. */
#ifndef HOPWALK_PYTHON_RESULT_H
#define HOPWALK_PYTHON_RESULT_H

#include <Python.h>

#include "hopwalk.h"

/* A tuple: the facts as JSON, the names of the columns, a dict for each row, and the warnings.
 * None for NULL. */
PyObject *result_object(const hw_result *result);

#endif
