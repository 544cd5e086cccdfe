/* The formats of dumps, and the reading of a dump in any of them. A new format is a file, a name
 * here and a row in dumps.c. */
#ifndef HW_READ_FORMATS_FORMATS_H
#define HW_READ_FORMATS_FORMATS_H

#include "read/table/read_file.h"

extern const hw_dump_format hw_edges_format, hw_konect_format, hw_matrix_format,
    hw_adjacency_format, hw_counted_format, hw_dense_format, hw_metis_format, hw_tuples_format,
    hw_communities_format, hw_amazon_format, hw_attributes_format, hw_checkins_format,
    hw_places_format, hw_weights_format, hw_journal_format, hw_named_communities_format,
    hw_reviews_format, hw_ego_format, hw_circles_format, hw_json_lines_format, hw_npy_format,
    hw_edge_index_format, hw_npz_format;

/* Declares the nodes of a matrix, which are numbered from `first` (matrix.c). */
struct hw_pairs;
hw_status hw_declare_matrix_nodes(hw_dump *dump, const struct hw_pairs *pairs, uint64_t first);

/* Checks the dump's options, and calls hw_read_file with the format that they name or that the
 * content shows. See that for `options` and `*log`. */
hw_status hw_dump_read(hw_context *context, const hw_source *options, const hw_record_sink *sink,
                       json_t **log);

#endif
