/* ---- Generated data ---- */

typedef struct hw_generate_options {
    size_t size;
    const char *model;  /* "ba", "rmat", "barbell", "amazon", "mtime" or "checkins" */
    const char *output; /* a file or "-" for ba and rmat; a directory for the others */
    uint64_t nodes;     /* ba and rmat */
    uint64_t edges_per_node;
    double scale; /* the others: the share of the paper's size; default 1 */
} hw_generate_options;

HW_API hw_status hw_generate(hw_context *context, const hw_generate_options *options,
                             hw_result **result);
