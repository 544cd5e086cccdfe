/* What a generator is. A new one is a file that defines an hw_model, and a row in generate.c. */
#ifndef HW_SYNTH_MODELS_H
#define HW_SYNTH_MODELS_H

#include "base/random.h"
#include "synth/items.h"

#define HW_MODEL_MAX_FILES 5

typedef struct hw_model_file {
    const char *name;    /* NULL for the one file of a model that writes no directory */
    const char *flags;   /* what stands before it in the convert command */
    const char *columns; /* for its opening comment; NULL where the format has no comments */
    hw_status (*write)(hw_generated_file *out, const hw_generate_options *options);
} hw_model_file;

typedef struct hw_model {
    const char *name;
    hw_model_file files[HW_MODEL_MAX_FILES];
} hw_model;

extern const hw_model hw_ba_model, hw_rmat_model, hw_barbell_model, hw_amazon_model, hw_mtime_model,
    hw_checkins_model;

/* The options' share of a count in the paper, and no fewer than `least`. */
static inline uint64_t hw_scaled(const hw_generate_options *options, uint64_t count,
                                 uint64_t least) {
    return hw_max(least, (uint64_t)((double)count * options->scale + 0.5));
}

#endif
