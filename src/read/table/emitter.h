/* Emits records: copies fields into batches of tokens, and passes full batches to the sink. A
 * field that cannot be a token (empty, too long, not UTF-8, or an id with a control character)
 * makes a bad row, and its record is left out. */
#ifndef HW_READ_TABLE_EMITTER_H
#define HW_READ_TABLE_EMITTER_H

#include "read/table/dump.h"

/* Sets `dump->emitter`. The sink must last until hw_emitter_close. */
hw_status hw_emitter_open(hw_dump *dump, const hw_record_sink *sink);

/* Flushes the batches if `status` is HW_OK, frees any emitter, and returns the final status. */
hw_status hw_emitter_close(hw_dump *dump, hw_status status);

/* Emits one record of hw_record_width(kind) fields. Not for places and weights. */
hw_status hw_emit(hw_dump *dump, hw_record_kind kind, const hw_span *fields);

/* Emits an edge or a link with a weight, which is kept if the source reads weights. Emits nothing
 * for HW_BAD_WEIGHT. Where the source counts edges, each has the weight 1 however it is emitted. */
hw_status hw_emit_weighted(hw_dump *dump, hw_record_kind kind, const hw_span *ids,
                           hw_weight weight);

/* Emits (first, others[i]) for each i, faster than hw_emit would. The kind must have width 2. */
hw_status hw_emit_pairs(hw_dump *dump, hw_record_kind kind, hw_span first, const hw_span *others,
                        size_t count);

/* Emits a place (two reals) or a weight (one). */
hw_status hw_emit_reals(hw_dump *dump, hw_record_kind kind, hw_span id, const double *reals);

/* Gives room in the batch for HW_EMIT_TOKENS integer tokens, for the caller to write directly. */
#define HW_EMIT_TOKENS 2048
hw_status hw_emit_reserve(hw_dump *dump, hw_record_kind kind, hw_token **room);

/* Where the weights of the edges just reserved go, if the source reads weights; else NULL. */
hw_weight *hw_emit_reserved_weights(hw_dump *dump, hw_record_kind kind);

/* Keeps the first `tokens` of those just reserved, which must make whole records. */
void hw_emit_commit(hw_dump *dump, hw_record_kind kind, size_t tokens);

#endif
