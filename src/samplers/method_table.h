/* Finds a sampling method by its name. hw_method_at, in hopwalk.h, lists them. */
#ifndef HW_SAMPLERS_METHOD_TABLE_H
#define HW_SAMPLERS_METHOD_TABLE_H

#include "samplers/method.h"

/* Returns the method, or NULL if there is none of that name. */
const hw_method *hw_method_named(const char *name);

#endif
