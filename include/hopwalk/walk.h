/* ---- Walks ---- */

/* Given each walk in order, on the calling thread, as node numbers with the start first. A walk too
 * long for memory comes in several pieces, `first_step` telling where each begins. It may look up
 * ids and neighbours in the dataset. Return false to cancel. */
typedef bool (*hw_walk_callback)(void *user, uint64_t walk, uint64_t first_step,
                                 const uint64_t *nodes, size_t count);

typedef struct hw_walk_options {
    size_t size;
    uint64_t walks;         /* default: one for each start */
    uint64_t length;        /* steps in each */
    uint64_t part, parts;   /* run only that share of the walks, counting from 1; it may be empty */
    const char *method;     /* "uniform" (default), "nonbacktracking", "restart" or "node2vec" */
    double restart;         /* restart: the chance of going back to the start; default 0.15 */
    double p, q;            /* node2vec; default 1 */
    const uint64_t *starts; /* node numbers, used in turn; default: every node in turn */
    size_t start_count;     /* the length of `starts` */
    const char *starts_file; /* or a file of ids */
    const char *output;      /* text, or .gz, .zst or .npy by its name; "-" for standard output */
    hw_walk_callback callback;
    void *user;
    bool undirected; /* on a directed dataset, follow arcs both ways */
} hw_walk_options;

/* Runs the walks. Facts: walks, steps, seconds, load_seconds, bytes_read, strategy, digest. The
 * digest is a sum modulo 2^64, so the digests of a job's shares add up to that of the whole. Linear
 * in the steps.
 */
HW_API hw_status hw_walk(hw_dataset *dataset, const hw_walk_options *options, hw_result **result);
