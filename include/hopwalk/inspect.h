/* ---- Describing and exporting a dataset ---- */

typedef struct hw_info_options {
    size_t size;
    bool components; /* also the facts marked * below */
    bool summary;    /* also the fact "summary": the rest as text for a person to read */
} hw_info_options;

/* Describes a dataset. The facts:
 *
 *   format_version, fingerprint, codec, bytes, bits_per_arc
 *   target.nodes, .edges, .isolated, .non_isolated, .mean_degree
 *   target.arcs                      only when directed
 *   target.components *, .largest_component *, .largest_component_edges *
 *   target.largest_component_arcs *  only when directed; components ignore direction
 *   aux                              the same, without arcs
 *   links.edges                      distinct links
 *   links.rows                       before repeats were merged: check-ins, for one
 *   links.target_nodes, .aux_nodes   nodes with a link
 *   links.isolated_target_nodes, .isolated_aux_nodes    those of them with no edge
 *   links.cut_off_target_nodes *, .cut_off_aux_nodes *  those linked only to isolated nodes
 *   links.per_target_node, .per_aux_node                the mean over all of the layer's nodes
 *   places.nodes, .south, .west, .north, .east          only with coordinates
 *   weighted, attributes, sources, options, merged, left_out
 *
 * Reads no shard, unless `components` is set: that reads each layer twice, and needs 4 bytes of the
 * budget for each node of the larger layer (8 past 2^32 nodes). `options` may be NULL. */
HW_API hw_status hw_info(hw_dataset *dataset, const hw_info_options *options, hw_result **result);

typedef enum hw_export_format {
    HW_EXPORT_EDGES = 0, /* two original ids a line, with a tab between; each edge once */
    HW_EXPORT_IDS = 1,   /* an id a line, from node 0 up; not for the links */
    HW_EXPORT_MTX = 2,   /* a Matrix Market pattern over node numbers, counted from 1 */
    HW_EXPORT_CSR = 3    /* a directory of NumPy arrays: indptr.npy, indices.npy and shape.npy */
} hw_export_format;

typedef struct hw_export_options {
    size_t size;
    hw_layer layer;
    hw_export_format format;
    bool undirected; /* ignore the direction of a directed target */
} hw_export_options;

/* Writes one layer to `path`, which appears whole or not at all. For the text forms, "-" is
 * standard output and a name ending in .gz or .zst is compressed. One sequential read, and a cached
 * look-up for each id that is written. `options` and `result` may be NULL; the facts are `rows` and
 * `columns`, the layer's shape as a matrix, and `entries`, the ids, edges or indices written. */
HW_API hw_status hw_export(hw_dataset *dataset, const char *path, const hw_export_options *options,
                           hw_result **result);
