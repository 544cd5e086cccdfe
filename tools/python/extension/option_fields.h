/* The fields that Python may set in each of the library's structs of options. */
#ifndef HOPWALK_PYTHON_OPTION_FIELDS_H
#define HOPWALK_PYTHON_OPTION_FIELDS_H

#include "fields.h"

extern const field build_fields[], generate_fields[], info_fields[], export_fields[], walk_fields[],
    exact_fields[], estimate_fields[], evaluate_fields[], sample_fields[], crawl_fields[];

#endif
