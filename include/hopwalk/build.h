/* ---- Building a dataset ----
 *
 * Make a builder, give it files and records in any mix and order, and commit it. An id is 1 to
 * 4,000 bytes of UTF-8 with no tab or line break, and is kept exactly: "007" is not "7". Any record
 * makes the nodes that it names exist. Self-loops are dropped, and repeated edges merged.
 *
 * Each record costs constant time, and the commit time about linear in their number. Memory stays
 * within the context's budget whatever the input; the rest goes to temporary files, which lie
 * beside the dataset unless the context names a directory. A call refused with HW_ERROR_USAGE
 * changes nothing. After a failure that left part of a call's records behind, a builder can only be
 * freed. */

typedef struct hw_builder hw_builder;

typedef enum hw_codec { HW_CODEC_PACKED = 0, HW_CODEC_ZSTD = 1 } hw_codec;

typedef struct hw_build_options {
    size_t size;
    uint64_t shard_size;  /* bytes of decoded pages in a shard; default 256 MiB */
    const double *region; /* south, west, north, east: keep only the venues inside */
    hw_codec codec;
    bool directed;
    bool keep_unknown;  /* Amazon: keep co-purchases that name a product with no record */
    bool drop_isolated; /* leave out target nodes with no edge */
} hw_build_options;

/* Claims `path` at once, so that one which is taken is refused before any work. Nothing appears
 * there until the commit. `options` may be NULL. */
HW_API hw_status hw_builder_new(hw_context *context, const char *path,
                                const hw_build_options *options, hw_builder **builder);

/* Streams one raw file, once. */
HW_API hw_status hw_builder_read(hw_builder *builder, const hw_source *source);

HW_API hw_status hw_builder_add_node(hw_builder *builder, hw_layer layer, const char *id);
/* A link goes from a target node to an auxiliary one. */
HW_API hw_status hw_builder_add_edge(hw_builder *builder, hw_layer layer, const char *from,
                                     const char *to);
/* The fastest way in. `ends` holds two integers for each edge; 7 is the node with the id "7". */
HW_API hw_status hw_builder_add_edges(hw_builder *builder, hw_layer layer, const uint64_t *ends,
                                      size_t count);
/* For a target node. Of several values under one name, the shortest stays, and of those the first
 * in byte order. An attribute whose values are all numbers is numeric. At most 256 names. */
HW_API hw_status hw_builder_add_attribute(hw_builder *builder, const char *id, const char *name,
                                          const char *value);
/* In degrees. Of several places for a node, the first stays. */
HW_API hw_status hw_builder_add_place(hw_builder *builder, const char *aux_id, double latitude,
                                      double longitude);
/* How likely samplers are to draw the node; 1 where none is given. Of several, the least stays. */
HW_API hw_status hw_builder_add_weight(hw_builder *builder, const char *aux_id, double weight);

/* Writes the dataset, which appears whole or not at all; afterwards the builder can only be freed.
 * A graph with no target node is refused. `summary` may be NULL. It has the facts of hw_info that
 * need no scan, warnings about the input, and as "summary" the closing text for a person to read.
 */
HW_API hw_status hw_builder_commit(hw_builder *builder, hw_result **summary);

/* Without a commit, leaves nothing behind. */
HW_API void hw_builder_free(hw_builder *builder);
