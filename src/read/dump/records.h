/* Records: the nodes, edges, links and attributes that every raw format is read into. A record
 * is one to three tokens, and records of one kind are passed to a sink in batches. */
#ifndef HW_READ_DUMP_RECORDS_H
#define HW_READ_DUMP_RECORDS_H

#include "base/common.h"
#include "base/context.h"
#include "base/weight.h"

/* An id or a value. Text for which hw_parse_plain_integer holds is always given as that integer.
 * Any other is HW_TOKEN_TEXT | offset << 16 | length, within the batch's text: UTF-8 of 1 to
 * HW_MAX_ID bytes without NUL. An id holds no tab or line break either. */
typedef uint64_t hw_token;

#define HW_TOKEN_TEXT (UINT64_C(1) << 63)

/* The token for `length` bytes at `offset` in the batch's text. */
static inline hw_token hw_text_token(size_t offset, size_t length) {
    return HW_TOKEN_TEXT | (uint64_t)offset << 16 | length;
}

/* The two parts of a token that has HW_TOKEN_TEXT set. */
static inline size_t hw_token_offset(hw_token token) {
    return (token & ~HW_TOKEN_TEXT) >> 16;
}

static inline size_t hw_token_length(hw_token token) {
    return token & 0xffff;
}

/* Any id in a record makes that node exist, except where noted. Reals are given as their bits. */
typedef enum hw_record_kind {
    HW_RECORD_NODE,       /* target */
    HW_RECORD_AUX_NODE,   /* auxiliary */
    HW_RECORD_EDGE,       /* target, target */
    HW_RECORD_AUX_EDGE,   /* auxiliary, auxiliary */
    HW_RECORD_LINK,       /* target, auxiliary */
    HW_RECORD_COPURCHASE, /* target, target: an edge only if some other record names the second */
    HW_RECORD_CAST,       /* movie, auxiliary: joins all who share the movie, which is no node */
    HW_RECORD_ATTRIBUTE,  /* target, name, value */
    HW_RECORD_PLACE,      /* auxiliary, real latitude, real longitude: the first for a node stays */
    HW_RECORD_WEIGHT,     /* auxiliary, real above 0 */
    HW_RECORD_KINDS
} hw_record_kind;

/* The tokens in a record of the kind. */
static inline unsigned hw_record_width(hw_record_kind kind) {
    if (kind == HW_RECORD_NODE || kind == HW_RECORD_AUX_NODE)
        return 1;
    return kind == HW_RECORD_ATTRIBUTE || kind == HW_RECORD_PLACE ? 3 : 2;
}

/* Whether records of the kind make edges or links, and if so sets their `layer`. */
static inline bool hw_record_layer(hw_record_kind kind, hw_layer *layer) {
    if (kind == HW_RECORD_AUX_EDGE || kind == HW_RECORD_CAST)
        *layer = HW_LAYER_AUX;
    else
        *layer = kind == HW_RECORD_LINK ? HW_LAYER_LINKS : HW_LAYER_TARGET;
    return kind >= HW_RECORD_EDGE && kind <= HW_RECORD_CAST;
}

/* Whether the user has named the format. */
static inline bool hw_names_format(const hw_source *options) {
    return options->format && strcmp(options->format, "auto") != 0;
}

/* Whether the dump is a table in memory, and no file. */
static inline bool hw_is_in_memory(const hw_source *options) {
    return options->arrays || options->arrow;
}

/* Whether the rows of a dump in this role are pairs of ids. */
static inline bool hw_has_pairs(hw_role role) {
    return role <= HW_ROLE_LINKS || role == HW_ROLE_CAST;
}

/* Whether the dump's edges are weighted by how often they occur. */
static inline bool hw_counts_edges(const hw_source *options) {
    return options->edge_weights && strcmp(options->edge_weights, "count") == 0;
}

/* Whether their weights are read from the file. */
static inline bool hw_reads_weights(const hw_source *options) {
    return options->edge_weights && !hw_counts_edges(options);
}

typedef struct hw_record_batch {
    hw_record_kind kind;
    size_t count;           /* of records */
    const hw_token *tokens; /* record after record */
    const char *text;       /* readable for 8 bytes past any token */
    /* NULL, or one for each edge or link. With casts, any asks for the number of shared movies. */
    const hw_weight *weights;
} hw_record_batch;

/* `take` is called by one thread at a time, and for each kind in the order of the input. */
typedef struct hw_record_sink {
    hw_status (*take)(void *self, const hw_record_batch *batch);
    void *self;
    bool directed; /* the target keeps direction, so a symmetric format must emit both arcs */
    /* As in hw_build_options, or NULL. A format may choose a rule where the user has not. */
    hw_repeats *repeats;
    /* How many have been numbered, so that files do not collide. NULL if the sink takes only one
     * file, which then cannot be an empty piece either. */
    uint64_t *communities;
    const char *temp_dir; /* as for hw_spill_init */
    bool start_only;      /* a dry run: the start of the file is enough */
} hw_record_sink;

#endif
