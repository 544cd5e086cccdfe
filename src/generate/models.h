/* A model is a kind of network that `generate` can write. To add one, define an hw_model in a file
 * of its own, declare it here, and add it to the table in generate.c. */
#ifndef HW_GENERATE_MODELS_H
#define HW_GENERATE_MODELS_H

#include "base/random.h"
#include "generate/items.h"
#include "generate/shuffle.h"

#define HW_MODEL_MAX_FILES 5

typedef struct hw_model_file {
    const char *name;    /* NULL for the one file of a model that writes no directory */
    const char *flags;   /* what precedes its path in the convert command */
    const char *columns; /* for its opening comment; NULL where the format has no comments */
    /* Appends the rows to `out`, which is open. The options are already checked. */
    hw_status (*write)(hw_generated_file *out, const hw_generate_options *options);
} hw_model_file;

typedef struct hw_model {
    const char *name;
    hw_model_file files[HW_MODEL_MAX_FILES];
} hw_model;

extern const hw_model hw_ba_model, hw_rmat_model, hw_barbell_model, hw_amazon_model, hw_mtime_model,
    hw_checkins_model;

/* `count`, a size in the paper, times the options' scale; but at least `least`. */
static inline uint64_t hw_scaled(const hw_generate_options *options, uint64_t count,
                                 uint64_t least) {
    return hw_max(least, (uint64_t)((double)count * options->scale + 0.5));
}

/* A Barabási-Albert graph, for the models that are built of them. */
typedef struct hw_ba_shape {
    uint64_t nodes, edges_per_node; /* nodes > edges_per_node > 0 */
    const hw_shuffle *ids;          /* the i-th node to arrive has the id ids(first + i) */
    uint64_t first;
    hw_random random;
} hw_ba_shape;

/* Appends a graph's edges to `out`, a pair of ids in each row. Fails if the budget cannot hold the
 * table of replaced draws. */
hw_status hw_ba_write(hw_generated_file *out, const hw_ba_shape *shape);

#endif
