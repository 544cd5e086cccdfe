/* Declares the raw formats. A new one is a file, a name here and a row in dumps.c. */
#ifndef HW_READ_FORMATS_FORMATS_H
#define HW_READ_FORMATS_FORMATS_H

#include "read/table/format.h"

extern const hw_dump_format hw_edges_format, hw_konect_format, hw_matrix_format,
    hw_adjacency_format, hw_counted_format, hw_dense_format, hw_metis_format, hw_tuples_format,
    hw_communities_format, hw_amazon_format, hw_attributes_format, hw_checkins_format,
    hw_places_format, hw_weights_format, hw_journal_format, hw_named_communities_format,
    hw_reviews_format;

#endif
