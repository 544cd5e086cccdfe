/* ---- Generated data ----
 *
 * Model     Writes                                       Convert with
 * ba        an edge list: preferential attachment        FILE
 * rmat      an edge list: R-MAT, of any size             FILE
 * barbell   target.txt, aux.txt, links.txt               target.txt --aux aux.txt --links links.txt
 * amazon    metadata.json, in the 2014 layout            metadata.json --format amazon
 * mtime     follows.txt, users.txt, actors.txt,          follows.txt --directed --nodes users.txt
 *           cast.txt, fans.txt                           --aux-nodes actors.txt --cast cast.txt
 *                                                        --links fans.txt
 * checkins  edges.txt, checkins.txt, in SNAP's layout    edges.txt --checkins checkins.txt
 *
 * A directory also gets a README.txt, which says that the data is generated, and how. */

typedef struct hw_generate_options {
    size_t size;
    const char *model;
    const char *output;      /* a file or "-" for ba and rmat; a directory for the others */
    uint64_t nodes;          /* ba and rmat need it */
    uint64_t edges_per_node; /* likewise */
    double scale;            /* the others: the share of the paper's size; default 1 */
} hw_generate_options;

/* Writes raw dumps, whose bytes depend on the options and the context's seed alone. `result` may be
 * NULL. Its table has each `file` with its `rows` and `bytes` of text; its facts are model, seed,
 * rows, bytes, seconds and convert, a shell command that makes a dataset of the output. Linear in
 * the output, which is never held in memory. */
HW_API hw_status hw_generate(hw_context *context, const hw_generate_options *options,
                             hw_result **result);
