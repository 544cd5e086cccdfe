/* hopwalk: random walks and samplers over graphs larger than memory. */
#ifndef HOPWALK_H
#define HOPWALK_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define HW_API __attribute__((visibility("default")))

/* ---- Conventions ------------------------------------------------------------------------------
 *
 * Errors     A call that can fail returns an hw_status and leaves its message in the context. The
 *            library's own code never prints, exits, handles a signal or keeps global state. One
 *            library under it does: libarchive prints and exits if the system refuses it the memory
 *            for the name of an archive's member.
 * Threads    A context, with every handle made from it, serves one call at a time. For concurrent
 *            calls make a context for each thread; any number may open the same dataset.
 * Callbacks  Those that may run on a job's own threads have a stack of 512 KiB, and should use at
 *            most half. All but a node function may look up ids and neighbours in the dataset; a
 *            look-up of what is not there fails alone, and the job goes on.
 * Ownership  Arguments are borrowed for the call. A handle is the caller's, who frees it before its
 *            context. Every free function accepts NULL. On failure an output handle is NULL.
 * Options    Each options struct starts with `size`. Zero the struct, set `size` to its sizeof, and
 *            fill what you need: zero always means the default. Later releases only add fields.
 *            A field named `padding` or `reserved` should be zero, and is never given a meaning.
 * Cost       Constant time, where none is stated. Memory stays within the context's budget.
 */

#define HW_VERSION "1.2.0"

/* The version of the library in use. Static storage; safe from any thread. */
HW_API const char *hw_version(void);

typedef enum hw_status {
    HW_OK = 0,
    HW_ERROR_USAGE = 1,       /* a meaningless argument */
    HW_ERROR_INPUT = 2,       /* a raw file that is damaged, ambiguous or past a limit */
    HW_ERROR_IO = 3,          /* the system refused a read or a write */
    HW_ERROR_MEMORY = 4,      /* the work does not fit the budget, or the machine */
    HW_ERROR_EXISTS = 5,      /* the output is there already */
    HW_ERROR_NOT_DATASET = 6, /* the path holds no dataset */
    HW_ERROR_TOO_NEW = 7,     /* the dataset needs a later release */
    HW_ERROR_CORRUPT = 8,     /* the dataset is damaged */
    HW_ERROR_UNSUPPORTED = 9, /* the dataset lacks what the request needs */
    HW_ERROR_NOT_FOUND = 10,  /* no node has that id */
    HW_ERROR_CANCELLED = 11   /* a callback asked to stop */
} hw_status;

typedef enum hw_layer { HW_LAYER_TARGET = 0, HW_LAYER_AUX = 1, HW_LAYER_LINKS = 2 } hw_layer;

/* ---- Contexts: the resources a job may use, and its last error ---- */

typedef struct hw_context hw_context;

typedef enum hw_io { HW_IO_AUTO = 0, HW_IO_DIRECT = 1 } hw_io;

typedef enum hw_strategy {
    HW_STRATEGY_AUTO = 0,
    HW_STRATEGY_RESIDENT = 1,
    HW_STRATEGY_POINTS = 2,
    HW_STRATEGY_SWEEPS = 3
} hw_strategy;

/* Told how far `stage` has come, in `unit`s; `total` is 0 when unknown. Called from any of the
 * job's threads, one at a time, about ten times a second. Return false to cancel the job. */
typedef bool (*hw_progress_callback)(void *user, const char *stage, uint64_t done, uint64_t total,
                                     const char *unit);

/* Given a sentence for a person to read while a job is under way, such as a faster way to run it.
 * Called on the calling thread. */
typedef void (*hw_remark_callback)(void *user, const char *remark);

/* Starts with half of the usable memory, every core and seed 1. NULL if out of memory. */
HW_API hw_context *hw_context_new(void);
HW_API void hw_context_free(hw_context *context);

/* The message of the last call that failed, valid until the next call. Never NULL. */
HW_API const char *hw_context_error(const hw_context *context);
/* After HW_ERROR_IO, the system's errno if it gave one; otherwise 0. */
HW_API int hw_context_errno(const hw_context *context);

/* Bounds the peak resident size of a process that does nothing else. At least 32 MiB. */
HW_API hw_status hw_context_set_memory(hw_context *context, uint64_t bytes);
HW_API hw_status hw_context_set_threads(hw_context *context, unsigned threads);
HW_API hw_status hw_context_set_temp_dir(hw_context *context, const char *path);
HW_API void hw_context_set_seed(hw_context *context, uint64_t seed);
/* Allows outputs to replace what is there; never a directory that hopwalk did not write. */
HW_API void hw_context_set_force(hw_context *context, bool force);
HW_API void hw_context_set_io(hw_context *context, hw_io io);
/* Overrides the engine's choice. Results never depend on it. */
HW_API void hw_context_set_strategy(hw_context *context, hw_strategy strategy);
HW_API void hw_context_set_progress(hw_context *context, hw_progress_callback callback, void *user);
HW_API void hw_context_set_remarks(hw_context *context, hw_remark_callback callback, void *user);
/* Makes the running call, and every later one, end with HW_ERROR_CANCELLED. Safe from any thread
 * and from a signal handler. */
HW_API void hw_context_cancel(hw_context *context);
/* Takes a cancellation back, between calls, so that the context and its datasets serve again. */
HW_API void hw_context_reset_cancel(hw_context *context);

/* Read a value as the command line does, in any locale, and return false if the text is none. A
 * count is like 5000, 1e6 or 2M; a size is like 48M, 1.5G or 512KiB. Safe from any thread. */
HW_API bool hw_parse_count(const char *text, uint64_t *count);
HW_API bool hw_parse_size(const char *text, uint64_t *bytes);

/* ---- Results: named facts, a table, and warnings. Names are the command line's JSON keys. ---- */

typedef struct hw_result hw_result;

typedef enum hw_style { HW_STYLE_TSV = 0, HW_STYLE_ALIGNED = 1, HW_STYLE_JSON = 2 } hw_style;

/* What a cell of a table holds. A count is an integer without a sign. */
typedef enum hw_type {
    HW_TYPE_NONE = 0,
    HW_TYPE_COUNT = 1,
    HW_TYPE_REAL = 2,
    HW_TYPE_TEXT = 3,
    HW_TYPE_INTEGER = 4 /* with a sign; no result has these */
} hw_type;

HW_API void hw_result_free(hw_result *result);

/* A fact by its dotted path, such as "target.nodes". NaN, 0 or NULL where there is none of that
 * type. Text returned by these functions lives as long as the result. */
HW_API double hw_result_fact_number(const hw_result *result, const char *path);
HW_API uint64_t hw_result_fact_count(const hw_result *result, const char *path);
HW_API const char *hw_result_fact_text(const hw_result *result, const char *path);
/* All the facts as one JSON object. As snprintf does, writes at most `capacity` bytes, the last a
 * NUL, and returns the length of the whole. */
HW_API size_t hw_result_facts_json(const hw_result *result, char *text, size_t capacity);

HW_API size_t hw_result_rows(const hw_result *result);
/* The name of each column in turn, and NULL past the last. */
HW_API const char *hw_result_column(const hw_result *result, size_t index);
HW_API hw_type hw_result_type(const hw_result *result, size_t row, const char *column);
/* A cell of the table. 0, NaN or NULL where there is none of that type. */
HW_API uint64_t hw_result_count(const hw_result *result, size_t row, const char *column);
HW_API double hw_result_number(const hw_result *result, size_t row, const char *column);
HW_API const char *hw_result_text(const hw_result *result, size_t row, const char *column);

/* NULL past the last warning. */
HW_API const char *hw_result_warning(const hw_result *result, size_t index);

/* Writes to an open descriptor: everything as one JSON object, or else the table (the facts, where
 * there is no table). */
HW_API hw_status hw_result_write(const hw_result *result, hw_style style, int descriptor);

/* ---- Raw dumps ---- */

/* What a file holds. */
typedef enum hw_role {
    HW_ROLE_TARGET = 0,
    HW_ROLE_AUX = 1,
    HW_ROLE_LINKS = 2,
    HW_ROLE_NODES = 3,
    HW_ROLE_AUX_NODES = 4,
    HW_ROLE_ATTRIBUTES = 5,
    HW_ROLE_COMMUNITIES = 6,
    HW_ROLE_CAST = 7,
    HW_ROLE_CHECKINS = 8,
    HW_ROLE_PLACES = 9,
    HW_ROLE_AUX_WEIGHTS = 10
} hw_role;

typedef enum hw_header { HW_HEADER_AUTO = 0, HW_HEADER_YES = 1, HW_HEADER_NO = 2 } hw_header;

/* A column of a table in memory. A missing value is NaN, or NULL for text. */
typedef struct hw_array {
    const char *name;   /* either every column of a table has one, or none has */
    const void *values; /* the first row's; for text, a `const char *` to UTF-8 */
    ptrdiff_t stride;   /* bytes from one row's value to the next's */
    hw_type type;
    uint32_t item_size; /* of a number: 4 or 8 bytes */
} hw_array;

/* The stream of Arrow's C interface, which the library that makes one defines. */
struct ArrowArrayStream;

/* One raw file. Whatever is left zero is recognised from the content. */
typedef struct hw_source {
    size_t size;
    const char *path; /* "-" for standard input */
    hw_role role;
    hw_header header;
    const char *format;    /* "edges", "adjacency", "mtx", "konect", "amazon" and the others that
                              `convert --help` lists */
    const char *separator; /* "tab", "space", "comma", "semicolon", "bar", "none", or any text */
    const char *encoding;  /* any name that iconv knows */
    const char *columns;   /* names or numbers from 1, separated by commas */
    const char *member;    /* a shell pattern over an archive's member names */
    const char *relation;  /* Amazon: "also-bought", "also-viewed" or "bought-together" */
    bool skip_bad_rows;    /* count the rows that cannot be read, instead of failing */
    bool no_comments;      /* a line that opens with # or % is data */
    uint64_t : 48;         /* padding */
    const char *quote;     /* "double", "single" or "none" */
    uint64_t skip_lines;   /* lines to pass over at the top */
    /* Keeps a weight for each edge or link: a column's name, its number from 1, or "count" for the
     * number of rows that name the edge. */
    const char *edge_weights;
    /* A table in memory, which is read as the same table in a file would be. `path` is then only
     * its name in messages, whose line N is its Nth row. Text is kept exactly, and the options of
     * a file's text (header, separator, encoding and so on) are ignored. */
    const hw_array *arrays; /* one for each column */
    size_t array_count;
    uint64_t rows;
    /* Or a table as a stream of Arrow batches, with `path` and the other options as for `arrays`.
     * It is read once, a batch at a time, and stays the caller's to release. */
    struct ArrowArrayStream *arrow;
    /* The second column holds lists, with this between their items; named as `separator` is. */
    const char *split;
    /* The table has no column of ids: its rows are the nodes with this integer id, the next, and so
     * on. */
    const char *first_id;
    /* The decimal mark of numbers, "point" or "comma"; the other one then marks thousands. */
    const char *decimal;
} hw_source;

/* Fails if an option means nothing or the file cannot be read, as hw_builder_read would later.
 * Reads nothing, so all the sources of a long job can be checked before it starts. */
HW_API hw_status hw_source_check(hw_context *context, const hw_source *source);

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

/* How the weights of a repeated edge are joined. By default they must agree. */
typedef enum hw_repeats {
    HW_REPEATS_AGREE = 0,
    HW_REPEATS_SUM = 1,
    HW_REPEATS_MAX = 2,
    HW_REPEATS_MIN = 3
} hw_repeats;

typedef struct hw_build_options {
    size_t size;
    uint64_t shard_size;  /* bytes of decoded pages in a shard; default 256 MiB */
    const double *region; /* south, west, north, east: keep only the venues inside */
    hw_codec codec;
    bool directed;
    bool keep_unknown;  /* Amazon: keep co-purchases that name a product with no record */
    bool drop_isolated; /* leave out target nodes with no edge */
    char padding[1];
    hw_repeats repeats[3]; /* by hw_layer */
    char reserved[4];
} hw_build_options;

/* Sets options as the flags of `hopwalk convert` do. `flags` holds a name and a value for each:
 * format, columns, edge-weights, repeats, header, separator, quote, encoding, member, skip-lines,
 * relation, split, first-id or decimal. A value may be aimed at a role or a file, as in
 * "links=2,1". Fills those fields of the sources, which point into `flags`, and `options->repeats`.
 * Fails with HW_ERROR_USAGE if the flags, sources and options do not go together. Reads nothing. */
HW_API hw_status hw_sources_set_flags(hw_context *context, hw_source *const *sources,
                                      size_t source_count, const char *const *flags,
                                      size_t flag_count, hw_build_options *options);

/* Shows how the sources would be read, from the start of each, and writes nothing. The fact
 * "sources" has for each the guesses, the columns used and the first records, as after a commit,
 * and "summary" has them as text for a person to read. The warnings are those that the start gives
 * cause for. What is read of standard input or of an Arrow stream is used up. `options` may be
 * NULL. */
HW_API hw_status hw_dry_run(hw_context *context, const hw_source *const *sources,
                            size_t source_count, const hw_build_options *options,
                            hw_result **result);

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
/* The same two, with a weight for each edge: a finite number, 0 or more. Either all the edges of a
 * layer have weights, or none has. To count repeats, give each the weight 1 and join them by sum.
 */
HW_API hw_status hw_builder_add_weighted_edge(hw_builder *builder, hw_layer layer, const char *from,
                                              const char *to, double weight);
HW_API hw_status hw_builder_add_weighted_edges(hw_builder *builder, hw_layer layer,
                                               const uint64_t *ends, const double *weights,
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

/* ---- Reading a dataset ----
 *
 * The nodes of a layer are numbered from 0 in the order of their ids: shorter ids first, then by
 * their bytes, which for integers is by value. */

typedef struct hw_dataset hw_dataset;

typedef enum hw_adjacency {
    HW_ADJACENCY_TARGET = 0,       /* target to target, ignoring direction */
    HW_ADJACENCY_OUT = 1,          /* out-arcs; the same as above when undirected */
    HW_ADJACENCY_AUX = 2,          /* auxiliary to auxiliary */
    HW_ADJACENCY_TARGET_LINKS = 3, /* target to auxiliary */
    HW_ADJACENCY_AUX_LINKS = 4     /* auxiliary to target */
} hw_adjacency;

/* Reads only the manifest. The dataset keeps using `context`, for every call made on it.
 * A graph that a call loads stays in memory for later calls, until an allocation in the context
 * needs its room in the budget, its files change, or the dataset is freed. */
HW_API hw_status hw_dataset_open(hw_context *context, const char *path, hw_dataset **dataset);
/* Opens the very files of `dataset` again, for another context, wherever they now lie. Safe while
 * another thread uses `dataset`. The two share what either loads, until both are freed. */
HW_API hw_status hw_dataset_reopen(hw_context *context, const hw_dataset *dataset,
                                   hw_dataset **reopened);
HW_API void hw_dataset_free(hw_dataset *dataset);

/* The number of nodes on the target or the auxiliary layer. Constant time. */
HW_API uint64_t hw_dataset_nodes(const hw_dataset *dataset, hw_layer layer);

/* Sets `degree`, and copies up to `capacity` of the node's neighbours, in ascending order, from the
 * `first`. Costs a cached 4 KiB read for each thousand or so. */
HW_API hw_status hw_dataset_neighbours(hw_dataset *dataset, hw_adjacency adjacency, uint64_t node,
                                       uint64_t first, uint64_t *neighbours, size_t capacity,
                                       uint64_t *degree);

/* Whether the edges of a layer, or the links, have weights. */
HW_API bool hw_dataset_has_edge_weights(const hw_dataset *dataset, hw_layer layer);

/* As hw_dataset_neighbours, but copies the weights of the edges to those neighbours; each is 1 if
 * the layer has none. Where direction is ignored, two opposite arcs weigh their sum. */
HW_API hw_status hw_dataset_edge_weights(hw_dataset *dataset, hw_adjacency adjacency, uint64_t node,
                                         uint64_t first, double *weights, size_t capacity,
                                         uint64_t *degree);

/* A node's original id, valid until the next call on the dataset. At most one cached read. */
HW_API hw_status hw_dataset_id(hw_dataset *dataset, hw_layer layer, uint64_t node, const char **id);

/* The node with that id, or HW_ERROR_NOT_FOUND. A binary search over cached reads. */
HW_API hw_status hw_dataset_find(hw_dataset *dataset, hw_layer layer, const char *id,
                                 uint64_t *node);

/* Copy a degree for each node of the layer that the adjacency starts from, in node order. Without
 * direction, an in-degree is the degree. One sequential read. */
HW_API hw_status hw_dataset_degrees(hw_dataset *dataset, hw_adjacency adjacency, uint64_t *degrees);
HW_API hw_status hw_dataset_in_degrees(hw_dataset *dataset, uint64_t *degrees);

/* Copies the neighbours of every node, one node after another, and unless `weights` is NULL the
 * weights of those edges. With the degrees, they make a CSR matrix. Each array has room for
 * `capacity` items, at least the sum of the degrees. One sequential read. */
HW_API hw_status hw_dataset_all_neighbours(hw_dataset *dataset, hw_adjacency adjacency,
                                           uint64_t *neighbours, double *weights,
                                           uint64_t capacity);

/* Which attribute of the target nodes to copy, and where to. Any of the three arrays may be NULL.
 */
typedef struct hw_attribute_options {
    size_t size;
    const char *name;
    double *numbers; /* for each node, its value or NaN; only where the type is "number" */
    uint64_t *codes; /* for each node, the position of its value in `text` from 1, or 0 for none */
    char *text;      /* the distinct values, in the order that ids have, each followed by a NUL */
    size_t text_capacity;
} hw_attribute_options;

/* Copies an attribute. Facts: type ("number" if every value is one, else "text"), values (how many
 * are distinct) and text_bytes (the room that `text` needs). `result` may be NULL. One sequential
 * read for each array, so a call with none gives the facts at once. */
HW_API hw_status hw_dataset_attribute(hw_dataset *dataset, const hw_attribute_options *options,
                                      hw_result **result);

/* Checks every byte of every file, and the structure they hold. One sequential read. */
HW_API hw_status hw_verify(hw_dataset *dataset, hw_result **result);

/* ---- Describing and exporting a dataset ---- */

typedef struct hw_info_options {
    size_t size;
    bool components; /* also the facts marked * below */
    bool summary;    /* also the fact "summary": the rest as text for a person to read */
    char padding[6];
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
 *   links.cut_off_target_nodes *, .cut_off_aux_nodes *  of those, linked only to isolated nodes
 *   links.per_target_node, .per_aux_node                the mean over all of the layer's nodes
 *   places.nodes, .south, .west, .north, .east          only with coordinates
 *   target.edge_weights.min, .max, .mean, .zeros        only with weights; also aux and links
 *   weighted (the auxiliary nodes are), attributes, sources, options, merged, left_out
 *
 * Reads no shard, unless `components` is set: that reads each layer twice, and needs 4 bytes of the
 * budget for each node of the larger layer (8 past 2^32 nodes). `options` may be NULL. */
HW_API hw_status hw_info(hw_dataset *dataset, const hw_info_options *options, hw_result **result);

/* Weights, where the layer has them, come back as the doubles that were given: in a third column,
 * as the values of a real matrix, or in data.npy. */
typedef enum hw_export_format {
    HW_EXPORT_EDGES = 0,  /* two original ids a line, with a tab between; each edge once */
    HW_EXPORT_IDS = 1,    /* an id a line, from node 0 up; not for the links */
    HW_EXPORT_MTX = 2,    /* a Matrix Market pattern over node numbers, counted from 1 */
    HW_EXPORT_CSR = 3,    /* a directory of NumPy arrays: indptr.npy, indices.npy and shape.npy */
    HW_EXPORT_BY_NAME = 4 /* Matrix Market if the path ends in .mtx, and otherwise edges */
} hw_export_format;

typedef struct hw_export_options {
    size_t size;
    hw_layer layer;
    hw_export_format format;
    bool undirected; /* ignore the direction of a directed target */
    char padding[7];
} hw_export_options;

/* Writes one layer to `path`, which appears whole or not at all. For the text forms, "-" is
 * standard output and a name ending in .gz or .zst is compressed. One sequential read, and a cached
 * look-up for each id that is written. `options` and `result` may be NULL; the facts are `rows` and
 * `columns`, the layer's shape as a matrix, and `entries`, the ids, edges or indices written. */
HW_API hw_status hw_export(hw_dataset *dataset, const char *path, const hw_export_options *options,
                           hw_result **result);

/* ---- Walks ---- */

/* Given each walk in order, on the calling thread, as node numbers with the start first. A walk may
 * come in several pieces, `first_step` telling where each begins. It may look up
 * ids and neighbours in the dataset. Return false to cancel. */
typedef bool (*hw_walk_callback)(void *user, uint64_t walk, uint64_t first_step,
                                 const uint64_t *nodes, size_t count);

/* The array for a batch of consecutive walks. As in a .npy output, it has a row of node numbers
 * for each walk, with -1 after a dead end. Later releases only add fields. */
typedef struct hw_walk_batch {
    size_t size;
    uint64_t first_walk;
    uint64_t rows, columns;
    size_t item_size; /* of its signed integers: 4 or 8 bytes */
} hw_walk_batch;

/* Returns aligned memory for the batch, outside the budget, or NULL to cancel. The batch is whole
 * once the next is asked for, or hw_walk returns HW_OK. Called on the calling thread, at least
 * once. */
typedef void *(*hw_array_callback)(void *user, const hw_walk_batch *batch);

/* A real number that one kind of walk takes. */
typedef struct hw_walk_parameter {
    const char *name;        /* of its flag, and of its field in hw_walk_options */
    const char *placeholder; /* stands for the value in a help text */
    const char *help;        /* one line */
    size_t offset;           /* of that field, a double, in hw_walk_options */
} hw_walk_parameter;

/* What a kind of walk is and takes. Static storage. */
typedef struct hw_walk_kind_info {
    const char *name;    /* the `method` of hw_walk_options */
    const char *summary; /* one line */
    const hw_walk_parameter *parameters;
    size_t parameter_count;
} hw_walk_kind_info;

/* Each kind of walk in turn, and NULL past the last. Constant time; safe from any thread. */
HW_API const hw_walk_kind_info *hw_walk_kind_at(size_t index);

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
    char padding[7];
    bool presample; /* use pre-drawn steps: the same law but other walks, and much faster for a few
                       long walks on a graph that does not fit in memory */
    bool weighted;  /* take each edge in proportion to its weight */
    char reserved[6];
    /* A cycle of layers that starts at the target, such as "target,aux". The auxiliary node v then
     * has the number v + the target's count of nodes, and in text each id follows "t:" or "a:". */
    const char *metapath;
    hw_array_callback array_callback; /* the fastest way out; it shares `user` */
    uint64_t batch_size;              /* the most walks in one of its arrays; default: all */
    const char *start_numbers_file;   /* a file of node numbers, in place of `starts_file` */
} hw_walk_options;

/* Runs the walks. Facts: walks, steps, seconds, load_seconds, bytes_read, strategy, digest, and
 * with a metapath first_aux_node. The digest is a sum modulo 2^64, so the digests of a job's shares
 * add up to that of the whole, unless it is presampled. Linear in the steps. */
HW_API hw_status hw_walk(hw_dataset *dataset, const hw_walk_options *options, hw_result **result);

/* ---- Neighbourhoods, as graph neural networks sample them ----
 *
 * A batch begins with some starts. In each hop, every node that the hop before found draws some of
 * its neighbours. So each node is expanded once, and edges to nodes that were found before are
 * kept.
 */

#define HW_FANOUT_ALL UINT64_MAX

/* Filled by the library, and valid during the callback. Later releases only add fields. */
typedef struct hw_neighbourhood_batch {
    size_t size;
    uint64_t number; /* counted from 0 over the whole job */
    uint64_t node_count, edge_count;
    /* Node numbers: the starts in order, then the others in the order found. */
    const int64_t *nodes;
    /* For each edge, two positions in `nodes`: of the neighbour, and of the node that drew it. */
    const int64_t *neighbours, *drawn_by;
    size_t hops;
    const uint64_t *nodes_per_hop; /* hops + 1 counts, the first of which is of the starts */
    const uint64_t *edges_per_hop; /* a count for each hop */
} hw_neighbourhood_batch;

/* Given each batch in order, on the calling thread, while the next are being made. It may look up
 * ids and neighbours in the dataset. Return false to cancel. */
typedef bool (*hw_neighbourhood_callback)(void *user, const hw_neighbourhood_batch *batch);

typedef struct hw_neighbourhood_options {
    size_t size;
    const uint64_t *fanouts; /* for each hop, how many neighbours a node draws; or HW_FANOUT_ALL */
    size_t hops;
    const uint64_t *starts; /* node numbers, each used once; default: every node */
    size_t start_count;
    const char *starts_file; /* or a file of ids */
    uint64_t batch_size;     /* starts in a batch; default 1,024 */
    uint64_t part, parts;    /* make only every `parts`-th batch, from the `part`-th (from 1) */
    const char *metapath;    /* as for hw_walk, as are `weighted` and `undirected` */
    /* Text, or .gz or .zst by its name; "-" for standard output. It has a line for each edge: the
     * batch, the hop, and the ids of the node and of the neighbour that it drew. */
    const char *output;
    hw_neighbourhood_callback callback;
    void *user;
    bool shuffle; /* take the starts in a random order */
    bool replace; /* draw with replacement */
    bool weighted, undirected;
    char padding[4];
    const char *start_numbers_file; /* a file of node numbers, in place of `starts_file` */
} hw_neighbourhood_options;

/* Samples the batches. Facts: batches, nodes, edges, seconds, bytes_read, digest, and with a
 * metapath first_aux_node. A batch depends only on the graph, the options, its starts, its number
 * and the seed. Linear in the edges drawn, and with `weighted` also in the rows drawn from. */
HW_API hw_status hw_neighbourhoods(hw_dataset *dataset, const hw_neighbourhood_options *options,
                                   hw_result **result);

/* ---- Personalised PageRank ----
 *
 * A query is a set of starts. A node's score is the share of its time that a walk spends there, if
 * at each step with the chance `restart`, and at each dead end, it goes to a uniform start. */

typedef struct hw_pagerank_options {
    size_t size;
    const uint64_t *starts; /* node numbers: those of the first query, then of the second... */
    size_t start_count;
    const uint64_t *query_sizes; /* how many starts each query has; default: they are one query */
    size_t query_count;
    const char *starts_file; /* or a file of ids, each of which is a query */
    uint64_t top;            /* nodes to give for each query; default 20 */
    double restart;          /* default 0.15 */
    double within;           /* the relative half-width wanted at rank `top`; default 0.1 */
    /* As for hw_walk, as are `weighted` and `undirected`. Only the nodes of its last layer are
     * ranked: along "target,aux", the auxiliary ones. */
    const char *metapath;
    /* Takes the rows in the result's place, so that any number of queries fit: TSV, or .gz or .zst
     * by its name; "-" for standard output. */
    const char *output;
    bool weighted, undirected;
    bool exclude_neighbours; /* rank neither the starts nor the nodes one step from them */
    char padding[5];
    const char *start_numbers_file; /* a file of node numbers, in place of `starts_file` */
} hw_pagerank_options;

/* Ranks the nodes near each query. Columns: start (its ids, with commas between), node (an id),
 * score, and the 95% interval's low and high. Facts: queries, seconds, bytes_read. A query's rows
 * depend only on the graph, the options, its starts and the seed. */
HW_API hw_status hw_pagerank(hw_dataset *dataset, const hw_pagerank_options *options,
                             hw_result **result);

/* ---- Exact values, estimates and their errors ----
 *
 * A statistic is named as on the command line, and docs/statistics.md defines each. Of nodes:
 * "degree", "in-degree" or "out-degree" (each also with "-ccdf" or "-quantiles"), "mean-degree",
 * "clustering", "attr:NAME" (the mean of a numeric attribute, or else the share of each value),
 * "shares:NAME" (the shares, numeric or not) and "quantiles:NAME". Of edges: "triangles",
 * "transitivity", "assortativity", "assortativity:NAME", "homophily:NAME" and "reciprocity". Of
 * pairs of nodes: "distance", "mean-distance" and "effective-diameter". "nodes" and "edges" are the
 * target's size, which of all the methods only "frame" can estimate.
 *
 * Several, separated by commas, share their samples and add a `stat` column to the result. In a
 * result, `key` is a count for a degree or a distance, a real for a quantile's level, and text
 * otherwise. A value that is not defined is missing (NaN), and a warning gives the reason. */

/* The nodes that a truth is taken over. The default is all of them, except that hw_evaluate judges
 * rrzi-vsa against the linked ones. */
typedef enum hw_population {
    HW_POPULATION_DEFAULT = 0,
    HW_POPULATION_ALL = 1,
    HW_POPULATION_LINKED = 2
} hw_population;

/* The caller's own f(u), whose mean is the statistic "function". Sets `*value` for a target node,
 * the same each time, or to NaN to leave the node out. Called from several threads at once, each
 * with its own `thread` below the context's count; it must not use the job's context or dataset
 * handle. Return false to cancel. */
typedef bool (*hw_node_function)(void *user, unsigned thread, uint64_t node, double *value);

/* Given each sample on the calling thread, chain after chain from 0 and in the order drawn. A mean
 * is estimated by the sum of f(node) / weight over the sum of 1 / weight. Return false to cancel.
 */
typedef bool (*hw_sample_callback)(void *user, uint64_t chain, uint64_t node, double weight);

/* What a sampling method is and takes. Static storage. */
typedef struct hw_method_info {
    const char *name;
    const char *summary; /* one line */
    bool takes_alpha, takes_beta;
    bool takes_draws; /* its budget can count auxiliary draws */
    bool crawls;      /* it can run on a budget of distinct questions */
    bool only_crawls; /* and on no other: it takes any budget as `queries` */
    uint64_t : 24;    /* padding */
} hw_method_info;

/* Each method in turn, and NULL past the last. "frame", which only crawls, is not among them.
 * Constant time; safe from any thread. */
HW_API const hw_method_info *hw_method_at(size_t index);

typedef struct hw_exact_options {
    size_t size;
    const char *statistic; /* default: "function" where there is one, else "degree" */
    hw_population population;
    uint64_t : 32; /* padding */
    hw_node_function function;
    void *user;
    const char *by; /* an attribute: statistics of nodes are given for each of its values, which
                       adds the column `group` */
    uint64_t pairs; /* ignored, with a warning: exact distances are of all pairs */
} hw_exact_options;

/* The true values. Columns: key, value. Fact: nodes. One sequential read of what the statistic
 * needs; clustering costs the smaller degree for each edge, and a read for each memoryful. */
HW_API hw_status hw_exact(hw_dataset *dataset, const hw_exact_options *options, hw_result **result);

typedef struct hw_estimate_options {
    size_t size;
    const char *statistic; /* as for hw_exact */
    const char *method; /* default: "bridge" where it is known to reach every node, else "rwwj" */
    uint64_t budget;    /* samples over all chains; default 1% of the nodes, at least 10,000 */
    double budget_percent;     /* or as a percentage of the target's nodes */
    uint64_t chains;           /* default 8 */
    uint64_t burn_in;          /* samples that each chain drops first, on top of the budget */
    const double *alpha;       /* NULL: set by `jump_rate` */
    const double *beta;        /* NULL: the auxiliary graph's mean degree */
    double jump_rate;          /* the long-run share of steps that jump; default 0.25 */
    uint64_t venue_limit;      /* rrzi-vsa: K, the most venues in the map's answer; default 50 */
    uint64_t frontier_walkers; /* frontier: walkers in each chain; default 100 */
    const char *samples_file;  /* each sample's chain, id and weight; .gz or .zst by its name */
    hw_sample_callback callback;
    hw_node_function function;
    void *user;               /* for both */
    hw_population population; /* linked: samples without a link are left out */
    bool budget_in_draws;     /* vsa2, rrzi-vsa: the budget counts auxiliary draws, and a percentage
                                 is of the auxiliary nodes */
    char padding[3];
    bool presample; /* as for hw_walk */
    char reserved[7];
    /* With `queries`, the estimate is a rehearsal: a crawl that the dataset answers. It takes the
     * statistics that hw_crawl does, and hands over each sampled node once, as of chain 0. */
    uint64_t queries;          /* the most distinct questions, in place of a budget */
    double within;             /* stop sooner, once the intervals are within this share */
    const char *const *starts; /* ids of target nodes; default: a random one */
    size_t start_count;
    bool can_draw, can_map; /* frame: it may also ask for draws, or for maps */
    char reserved_2[6];
    const char *by; /* as for hw_exact */
    uint64_t pairs; /* uniform pairs of nodes for the distances; default 2,000 */
} hw_estimate_options;

/* Estimates from samples. Columns: key, estimate, and the 95% interval's low and high (none with
 * one chain), and the samples behind the value. Facts: method, alpha, beta, seed, chains, samples,
 * queries. Read the warnings. The result depends only on the graph, the options and the seed.
 * Linear in the budget. */
HW_API hw_status hw_estimate(hw_dataset *dataset, const hw_estimate_options *options,
                             hw_result **result);

/* How fast a job ran: the one thing that differs between runs, so it is reported only on request.
 * Asking also adds the three to the result's facts. Set `size` to the sizeof: later releases may
 * add fields, and write no more than `size` bytes. On return it is the number of bytes filled. */
typedef struct hw_timing {
    size_t size;
    double seconds;       /* sampling and summing; without the truth, or loading the dataset */
    uint64_t visits;      /* nodes looked at on either layer, over all runs */
    const char *strategy; /* the engine's last; static storage */
} hw_timing;

typedef struct hw_evaluate_options {
    size_t size;
    const char *statistic; /* as for hw_exact */
    const char *const *methods;
    size_t method_count;
    const uint64_t *budgets; /* none: as for hw_estimate */
    size_t budget_count;
    const double *budget_percents; /* NULL, or one for each budget: used where that is 0 */
    const double *alphas;          /* none: set by `jump_rate` */
    size_t alpha_count;
    const double *beta; /* NULL for the default */
    double jump_rate;
    uint64_t runs;   /* default 1,000 */
    uint64_t chains; /* in each run; default 1 */
    uint64_t burn_in;
    uint64_t venue_limit;
    uint64_t frontier_walkers;
    hw_node_function function;
    void *user;
    hw_timing *timing; /* filled in, unless NULL */
    hw_population population;
    bool budget_in_draws; /* as for hw_estimate; the other methods still count samples */
    char padding[3];
    bool presample; /* as for hw_walk; `first_run` is then not hw_estimate's */
    char reserved[7];
    const uint64_t *queries; /* numbers of distinct questions, in place of the budgets */
    size_t query_count;
    double within;             /* this and the rest: as for hw_estimate */
    const char *const *starts; /* default: a random one for each run */
    size_t start_count;
    bool can_draw, can_map;
    char reserved_2[6];
    const char *by;
    uint64_t pairs; /* in each run. Distances need no sampler, so their `method` is "pairs" */
} hw_evaluate_options;

/* Repeats an estimate for every method, budget and alpha (once for a method that takes no alpha),
 * and compares with the truth. Columns: method, budget, alpha, beta, key, truth, mean, nrmse,
 * queries (the mean of a run), first_run (run 0's estimate, which is hw_estimate's), and coverage
 * with several chains. Facts: runs, chains, seed, fingerprint. Costs one hw_exact and the runs. */
HW_API hw_status hw_evaluate(hw_dataset *dataset, const hw_evaluate_options *options,
                             hw_result **result);

typedef struct hw_profile_options {
    size_t size;
    uint64_t budget; /* samples, where the graph is too large to be exact; default 100,000 */
    uint64_t pairs;  /* for the distances; default: all on a small graph, and else up to 1,000 */
} hw_profile_options;

/* The usual statistics of a graph, each exact where that is cheap and otherwise an estimate; see
 * docs/statistics.md. Columns: stat, key, estimate, low and high, which are equal where the value
 * is exact. Later releases may add rows. Facts: seed, pairs, joined_pairs, degrees (a degree and
 * its number of nodes, for each), and where nodes were sampled, method and samples. What does not
 * fit the budget is left out, with a warning. `options` may be NULL. Costs a few sequential reads.
 */
HW_API hw_status hw_profile(hw_dataset *dataset, const hw_profile_options *options,
                            hw_result **result);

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

/* ---- Reports and experiments ----
 *
 * A report is a directory: index.html, tables as TSV, and for each figure its SVG, its TSV and its
 * gnuplot script. It appears whole or not at all. The figures are drawn by running `gnuplot` from
 * PATH; where that fails, the rest is written and the result carries a warning.
 *
 * While runs are under way, the finished ones are kept in a directory named as the output with
 * ".partial" added. The same call made again goes on from them, and removes it at the end. */

/* Returns once every process of a team has called it, as MPI_Barrier does; false to cancel. */
typedef bool (*hw_meet_callback)(void *user);

typedef struct hw_report_options {
    size_t size;
    const char *output; /* a directory */
    /* Does only share `part` (from 1) of `parts` of the runs, and writes its sums for hw_merge in
     * place of a report. */
    uint64_t part, parts;
    /* With this, the `parts` processes are a team on one file system. All make the same call but
     * for `part`; the first writes the whole report, and the others' result is NULL. When
     * one fails, it is for the caller to stop the rest. */
    hw_meet_callback meet;
    void *user;
} hw_report_options;

/* hw_evaluate, with a report of its table. Same result and cost. Only a team may leave out the
 * output; it then works in the context's temporary directory, or else in the current one. Runs kept
 * from an earlier call are trusted to have used the same `function`. `timing` is left alone. */
HW_API hw_status hw_report_evaluation(hw_dataset *dataset, const hw_evaluate_options *options,
                                      const hw_report_options *report, hw_result **result);

/* hw_walk, as one of a team on one file system: each process walks its `part`, and the first joins
 * the pieces into the output and returns the facts of the whole; the others' result is NULL. The
 * pieces lie beside the output, or where a team's evaluation would work, so the output is on disk
 * twice for a while. A callback is given the process's own walks. */
HW_API hw_status hw_walk_together(hw_dataset *dataset, const hw_walk_options *options,
                                  hw_meet_callback meet, void *user, hw_result **result);

/* Fails as writing a report to `report->output` now would, so that a caller learns before the work
 * that the name is taken. Writes no report. */
HW_API hw_status hw_report_check(hw_context *context, const hw_report_options *report);

/* Writes a report that plots `estimate`, a result of hw_estimate on this dataset, with its band.
 * `result` has only warnings and the fact "output". Linear in the estimate's rows. */
HW_API hw_status hw_report_estimate(hw_dataset *dataset, const hw_result *estimate,
                                    const hw_report_options *report, hw_result **result);

/* The same for a result of hw_profile: a page with its table, and the degrees and distances. */
HW_API hw_status hw_report_profile(hw_dataset *dataset, const hw_result *profile,
                                   const hw_report_options *report, hw_result **result);

typedef struct hw_reproduce_options {
    size_t size;
    const char *experiment; /* "synthetic", "lbsn", "amazon" or "mtime" */
    const char *dataset;    /* a path; without one, a stand-in is generated */
    uint64_t runs;          /* default 1,000 */
    uint64_t budget;        /* default: 1% of the nodes, at least 500; lbsn: 5% of the venues */
    double scale;           /* the stand-in's share of the paper's size; default 1 */
    bool presample;         /* as for hw_walk */
    char reserved[7];
} hw_reproduce_options;

/* Runs one of the experiments in Zhao, Wang, Lui, Towsley and Guan, "Sampling Online Social
 * Networks by Random Walk with Indirect Jumps". The result has a row for each of the paper's
 * claims: verdict, claim, measured. Costs up to a few hundred times `runs` * `budget` samples. */
HW_API hw_status hw_reproduce(hw_context *context, const hw_reproduce_options *options,
                              const hw_report_options *report, hw_result **result);

/* Adds up the parts of one job, given in any order, to the very report and result that a single
 * process gives. Refuses parts that are missing, repeated, damaged, or from another dataset or
 * setting. Needs no dataset. Linear in the size of the parts. */
HW_API hw_status hw_merge(hw_context *context, const char *const *parts, size_t count,
                          const hw_report_options *report, hw_result **result);

/* ---- Subgraphs ---- */

typedef struct hw_sample_options {
    size_t size;
    const char *output; /* the path of the new dataset */
    /* "nodes", "edges", "snowball", "forest-fire", or any method of hw_estimate */
    const char *method;
    uint64_t nodes;            /* how many target nodes to choose */
    double nodes_percent;      /* or a percentage of them, rounded to at least 1 */
    const char *const *starts; /* ids of target nodes to spread or walk from; default: random */
    size_t start_count;
    uint64_t fanout;         /* snowball: the most nodes that one node adds; default: no limit */
    double burn_probability; /* forest-fire: the chance of burning one more; default 0.7 */
    uint64_t chains;         /* a method of hw_estimate: default 1, or one for each start */
    const double *alpha;     /* as for hw_estimate, as are the next four */
    const double *beta;
    double jump_rate;
    uint64_t venue_limit;
    uint64_t frontier_walkers;
    uint64_t shard_size; /* as for hw_builder_new, as is the next */
    hw_codec codec;
    char reserved[4];
} hw_sample_options;

/* Chooses exactly that many distinct target nodes, and writes the subgraph that they induce as a
 * dataset, which appears whole or not at all. It has their ids, edges, attributes and links, and
 * the auxiliary nodes that they link to, with the edges among those. A size that the method cannot
 * reach is HW_ERROR_UNSUPPORTED. The sample depends only on the graph, the options and the seed.
 *
 * `result` may be NULL. Facts: method, seed, nodes, edges, restarts, fingerprint, mean_degree,
 * degree_ks (the largest gap between the degree distribution functions of the sample and the whole)
 * and summary, the text for a person to read. Columns: degree, and the share of nodes that have it
 * in the `whole`, in the `sample`, and among the `chosen` nodes as they are in the whole.
 *
 * Costs one sequential read, a read for each node that a method moves through, and a conversion of
 * the sample. Needs up to two bits of the budget for each node. */
HW_API hw_status hw_sample(hw_dataset *dataset, const hw_sample_options *options,
                           hw_result **result);

/* As hw_report_estimate, for a result of hw_sample on this dataset: plots the degrees. */
HW_API hw_status hw_report_sample(hw_dataset *dataset, const hw_result *sample,
                                  const hw_report_options *report, hw_result **result);

/* ---- Crawling: estimates for a network that can only be asked about, a node at a time ----
 *
 * The source of the answers is a program or a callback. docs/crawl.md has the protocol, in which a
 * question and an answer are each a JSON object on one line. */

/* Later releases may add kinds, which are asked only by a method or an option that needs them. */
typedef enum hw_ask { HW_ASK_TARGET = 0, HW_ASK_AUX = 1, HW_ASK_DRAW = 2, HW_ASK_MAP = 3 } hw_ask;

/* Filled by the library, and valid during the callback. Later releases only add fields. */
typedef struct hw_question {
    size_t size;
    const char *json; /* the whole question as a program would read it, without the line break */
    const char *id;   /* target and aux: the node; otherwise NULL */
    double box[4];    /* map: south, west, north, east */
    uint64_t number;  /* draw: how many draws came before it */
    uint64_t random;  /* draw: 53 random bits from the seed, for a source that wants them */
    hw_ask ask;
    char reserved[4];
    uint64_t limit;  /* the most ids in each list of a node, or venues in a map; 0 for no limit */
    uint64_t budget; /* the most requests that the answer may cost; 0 for no limit */
} hw_question;

/* The answer that a callback is writing; valid during the callback. It starts as a node with no
 * neighbour, or a map with no venue. The functions below copy their text. They report nothing
 * themselves: an answer that is wrong or too large fails the crawl once the callback returns. */
typedef struct hw_answer hw_answer;

HW_API void hw_answer_add_neighbour(hw_answer *answer, const char *id);
/* In place of neighbours: a node that this one follows, and one that follows it. */
HW_API void hw_answer_add_out(hw_answer *answer, const char *id);
HW_API void hw_answer_add_in(hw_answer *answer, const char *id);
HW_API void hw_answer_add_link(hw_answer *answer, const char *id);
HW_API void hw_answer_add_attribute(hw_answer *answer, const char *name, const char *value);
HW_API void hw_answer_add_venue(hw_answer *answer, const char *id, double latitude,
                                double longitude);
/* The auxiliary node drawn, and how many there are. */
HW_API void hw_answer_set_draw(hw_answer *answer, const char *id, uint64_t of);
/* Gives one of the protocol's counts, once: "requests", "degree", "in_degree" or "out_degree". It
 * joins whatever answer is given. */
HW_API void hw_answer_set_count(hw_answer *answer, const char *key, uint64_t count);
/* Each of the next five replaces all else that was added or set before, and ends the answer. */
HW_API void hw_answer_set_over_budget(hw_answer *answer);
HW_API void hw_answer_set_unavailable(hw_answer *answer);
HW_API void hw_answer_set_retry_after(hw_answer *answer, double seconds);
HW_API void hw_answer_set_error(hw_answer *answer, const char *message);
/* Any answer as a program would write it: the way in for a binding to another language. */
HW_API void hw_answer_set_json(hw_answer *answer, const char *json);

/* Answers one question, on the calling thread. It must not use the crawl's context. Return false
 * to cancel. */
typedef bool (*hw_answer_callback)(void *user, const hw_question *question, hw_answer *answer);

/* A target node as its answer shows it. Filled by the library, and valid during the callback. Later
 * releases only add fields. */
typedef struct hw_crawled_node {
    size_t size;
    const char *id;
    const char *const *names, *const *values; /* of its attributes; a number is its decimal text */
    size_t attribute_count;
} hw_crawled_node;

/* The caller's own f(u) in a crawl, whose mean is the statistic "function". Sets `*value`, or sets
 * it to NaN to leave the node out. Called on the calling thread, once for each target node that is
 * answered, by the journal too. Return false to cancel. */
typedef bool (*hw_crawl_function)(void *user, const hw_crawled_node *node, double *value);

typedef struct hw_crawl_options {
    size_t size;
    const char *command; /* the source as a program, run by /bin/sh -c once an answer is needed */
    hw_answer_callback callback; /* or as a function */
    void *user;
    const char *journal;       /* the file of answers, made or continued; NULL keeps none */
    const char *const *starts; /* ids of target nodes; a method that draws needs none */
    size_t start_count;
    const char *statistic; /* as for hw_exact, where answers allow it; also "nodes" and "edges" */
    const char *method;    /* default "frame" */
    uint64_t queries;      /* the budget: distinct questions, those in the journal included */
    double within;         /* stop once the interval is within this share of the estimate */
    double rate;           /* the most requests a second; default: no limit */
    double timeout;        /* seconds that a program may take over one answer; default 600 */
    uint64_t chains;       /* as for hw_estimate, as are the next four */
    uint64_t burn_in;
    const double *alpha;
    const double *beta;
    double jump_rate;
    uint64_t venue_limit;     /* K, the most venues in a map's answer; default 50 */
    const double *region;     /* south, west, north, east: the source has a map of this region */
    hw_population population; /* as for hw_estimate */
    bool can_draw;            /* the source answers draws, so the frame walk may ask for them */
    bool no_sync; /* leave the journal to the system's cache: it survives a kill, not a power cut */
    char reserved[2];
    uint64_t requests; /* a budget of the requests that the source reports, in place of `queries` */
    /* Goes on from the finished crawl by each of these budgets in turn, in the unit of the first.
     */
    const uint64_t *more;
    size_t more_count;
    uint64_t list_limit; /* the most ids to ask for in a list; default: 10,000 with `requests` */
    const char *by;      /* as for hw_exact */
    const char *samples_file;   /* as for hw_estimate, but with each node once */
    hw_crawl_function function; /* it shares `user` */
    bool retry_unavailable;     /* ask again what the journal has as unavailable or empty */
    char padding[7];
} hw_crawl_options;

/* Estimates from a source's answers. The result is as hw_estimate's: `queries` counts distinct
 * questions, `requests` is their cost, and `asked` counts those that this call put to the source.
 * Each answer is in the journal before it is used, and no question in the journal is asked again,
 * so after any failure the same call goes on to the result of an unbroken one. A bad answer, or a
 * source that gives an error, exits or hangs, is HW_ERROR_INPUT; a journal that another crawl holds
 * is HW_ERROR_EXISTS. Time and memory are linear in the answers. */
HW_API hw_status hw_crawl(hw_context *context, const hw_crawl_options *options, hw_result **result);

/* As hw_report_estimate, for a result of hw_crawl. */
HW_API hw_status hw_report_crawl(hw_context *context, const hw_result *crawl,
                                 const hw_report_options *report, hw_result **result);

typedef struct hw_serve_options {
    size_t size;
    uint64_t venue_limit; /* K, for a map question that states no limit; default 50 */
} hw_serve_options;

/* Acts as a source: reads questions from the descriptor `input` until it ends, and writes the
 * dataset's answers to `output`. An id that the dataset lacks is unavailable, and a question that
 * it cannot answer gets an error as its answer. `options` may be NULL. Costs a cached look-up for
 * each id. */
HW_API hw_status hw_serve(hw_dataset *dataset, int input, int output,
                          const hw_serve_options *options);

#ifdef __cplusplus
}
#endif
#endif
