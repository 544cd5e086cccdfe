/* ---- Conventions ------------------------------------------------------------------------------
 *
 * Errors     A call that can fail returns an hw_status and leaves its message in the context. The
 *            library never prints, exits, handles a signal or keeps global state.
 * Threads    A context, with every handle made from it, serves one call at a time. For concurrent
 *            calls make a context for each thread; any number may open the same dataset.
 * Ownership  Arguments are borrowed for the call. A handle is the caller's, who frees it before its
 *            context. Every free function accepts NULL. On failure an output handle is NULL.
 * Options    Each options struct starts with `size`. Zero the struct, set `size` to its sizeof, and
 *            fill what you need: zero always means the default. Later releases only add fields.
 */

#define HW_VERSION "1.0.0"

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

/* A context with the defaults: half of the usable memory, every core, seed 1. NULL without memory.
 */
HW_API hw_context *hw_context_new(void);
HW_API void hw_context_free(hw_context *context);

/* The message of the last call that failed, valid until the next call. Never NULL. */
HW_API const char *hw_context_error(const hw_context *context);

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
/* Makes the running call, and every later one, end with HW_ERROR_CANCELLED. Safe from any thread
 * and from a signal handler. */
HW_API void hw_context_cancel(hw_context *context);

/* ---- Results: named facts, a table, and warnings. Names are the command line's JSON keys. ---- */

typedef struct hw_result hw_result;

typedef enum hw_style { HW_STYLE_TSV = 0, HW_STYLE_ALIGNED = 1, HW_STYLE_JSON = 2 } hw_style;

HW_API void hw_result_free(hw_result *result);

/* A fact by its dotted path, such as "target.nodes". NaN, 0 or NULL where there is none of that
 * type. Text returned by these functions lives as long as the result. */
HW_API double hw_result_fact_number(const hw_result *result, const char *path);
HW_API uint64_t hw_result_fact_count(const hw_result *result, const char *path);
HW_API const char *hw_result_fact_text(const hw_result *result, const char *path);

HW_API size_t hw_result_rows(const hw_result *result);
/* A cell of the table. NaN or NULL where there is none of that type. */
HW_API double hw_result_number(const hw_result *result, size_t row, const char *column);
HW_API const char *hw_result_text(const hw_result *result, size_t row, const char *column);

/* NULL past the last warning. */
HW_API const char *hw_result_warning(const hw_result *result, size_t index);

/* Writes to an open descriptor: everything as one JSON object, or else the table (the facts, where
 * there is no table). */
HW_API hw_status hw_result_write(const hw_result *result, hw_style style, int descriptor);
