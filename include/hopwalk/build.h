/* ---- Building a dataset ---- */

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

HW_API hw_status hw_builder_new(hw_context *context, const char *path,
                                const hw_build_options *options, hw_builder **builder);
HW_API hw_status hw_builder_read(hw_builder *builder, const hw_source *source);
HW_API hw_status hw_builder_add_node(hw_builder *builder, hw_layer layer, const char *id);
HW_API hw_status hw_builder_add_edge(hw_builder *builder, hw_layer layer, const char *from,
                                     const char *to);
/* `ends` holds two integer ids for each edge. */
HW_API hw_status hw_builder_add_edges(hw_builder *builder, hw_layer layer, const uint64_t *ends,
                                      size_t count);
HW_API hw_status hw_builder_add_attribute(hw_builder *builder, const char *id, const char *name,
                                          const char *value);
HW_API hw_status hw_builder_add_place(hw_builder *builder, const char *aux_id, double latitude,
                                      double longitude);
HW_API hw_status hw_builder_add_weight(hw_builder *builder, const char *aux_id, double weight);
/* `summary` may be NULL. Its fact "summary" is the closing text for a person to read. */
HW_API hw_status hw_builder_commit(hw_builder *builder, hw_result **summary);
HW_API void hw_builder_free(hw_builder *builder);
