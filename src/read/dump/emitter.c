/* Turns fields into tokens, and gathers them into a batch for each kind of record. */
#include "read/dump/dump.h"

#include "base/bytes.h"
#include "base/memory.h"
#include "read/dump/first_records.h"

#define BATCH_TOKENS (3 * (size_t)HW_EMIT_TOKENS)
#define BATCH_TEXT (32 * HW_KIB)
/* No token has this value: it would be text of 65535 bytes. */
#define BAD_TOKEN UINT64_MAX

typedef struct batch_buffer {
    size_t token_count, text_size;
    bool weighted;
    hw_token tokens[BATCH_TOKENS];
    char text[BATCH_TEXT + 8];
    hw_weight weights[]; /* if `weighted`, one for each pair of tokens */
} batch_buffer;

typedef struct hw_emitter {
    const hw_record_sink *sink;
    batch_buffer *batches[HW_RECORD_KINDS];
    hw_first_records first;
} hw_emitter;

hw_status hw_emitter_open(hw_dump *dump, const hw_record_sink *sink) {
    dump->emitter = hw_alloc(dump->context, 1, sizeof *dump->emitter);
    if (!dump->emitter)
        return HW_ERROR_MEMORY;
    dump->emitter->sink = sink;
    return HW_OK;
}

static hw_status flush(hw_dump *dump, hw_record_kind kind) {
    hw_emitter *emitter = dump->emitter;
    batch_buffer *batch = emitter->batches[kind];
    if (!batch || batch->token_count == 0)
        return HW_OK;
    hw_record_batch full = {kind, batch->token_count / hw_record_width(kind), batch->tokens,
                            batch->text, batch->weighted ? batch->weights : NULL};
    batch->token_count = batch->text_size = 0;
    hw_first_records_add(&emitter->first, &full, hw_reads_weights(dump->options));
    hw_status status = emitter->sink->take(emitter->sink->self, &full);
    /* An edge that is emitted without a weight has the weight 1. */
    for (size_t i = 0; batch->weighted && i < full.count; i++)
        batch->weights[i] = HW_WEIGHT_ONE;
    return status;
}

hw_status hw_emitter_close(hw_dump *dump, hw_status status) {
    if (!dump->emitter)
        return status;
    for (unsigned kind = 0; kind < HW_RECORD_KINDS; kind++) {
        if (status == HW_OK)
            status = flush(dump, (hw_record_kind)kind);
        hw_free(dump->context, dump->emitter->batches[kind]);
    }
    hw_read_log_set(dump->log, NULL, HW_FIRST_RECORDS_KEY,
                    hw_first_records_finish(&dump->emitter->first));
    hw_free(dump->context, dump->emitter);
    return status;
}

static inline bool has_room(const batch_buffer *batch, size_t tokens) {
    return batch->token_count + tokens <= BATCH_TOKENS &&
           batch->text_size + 3 * (size_t)HW_MAX_ID <= BATCH_TEXT;
}

static batch_buffer *new_batch(hw_dump *dump, hw_record_kind kind) {
    hw_layer layer;
    size_t weights =
        dump->options->edge_weights && hw_record_layer(kind, &layer) ? BATCH_TOKENS / 2 : 0;
    batch_buffer *batch = hw_alloc(dump->context, 1, sizeof *batch + weights * sizeof(hw_weight));
    if (batch)
        batch->weighted = weights > 0;
    for (size_t i = 0; batch && i < weights; i++)
        batch->weights[i] = HW_WEIGHT_ONE;
    return batch;
}

/* The batch for a kind, with room for that many tokens and the text of a record. */
static inline hw_status batch_for(hw_dump *dump, hw_record_kind kind, size_t tokens,
                                  batch_buffer **batch) {
    batch_buffer **kept = &dump->emitter->batches[kind];
    if (!*kept)
        *kept = new_batch(dump, kind);
    *batch = *kept;
    if (!*batch)
        return HW_ERROR_MEMORY;
    return has_room(*batch, tokens) ? HW_OK : flush(dump, kind);
}

/* Copies text, and tells whether all of it is printable ASCII. */
static inline bool copy_printable(char *to, hw_span from) {
    const uint64_t each = UINT64_C(0x0101010101010101);
    uint64_t flags = 0;
    if (from.length < 8) {
        for (size_t i = 0; i < from.length; i++) {
            to[i] = from.text[i];
            flags |= (unsigned char)(from.text[i] - ' ') >= 0x60;
        }
        return flags == 0;
    }
    for (size_t i = 0; i < from.length; i += 8) {
        size_t at = hw_min(i, from.length - 8);
        uint64_t word = hw_load64(from.text + at);
        hw_store64(to + at, word);
        flags |= word | (word - each * ' ');
    }
    return (flags & each * 0x80) == 0;
}

/* Why text within the limit of length cannot be a token, or NULL if it can. */
static const char *token_error(hw_span text, bool is_id) {
    if (text.length == 0)
        return "is empty";
    if (!hw_is_utf8(text))
        return "is not text in the file's encoding; name the encoding with --encoding, such as "
               "GB18030 or CP1252";
    for (size_t i = 0; i < text.length; i++)
        if (text.text[i] == '\0' || (is_id && (unsigned char)text.text[i] < ' '))
            return "holds a tab, a line break or another control character";
    return NULL;
}

static hw_status validate_token(hw_dump *dump, hw_span text, bool is_id, hw_token *token) {
    if (text.length > HW_MAX_ID) {
        *token = BAD_TOKEN;
        return hw_bad_row(dump, "the %s '%s' is longer than the limit of %d bytes",
                          is_id ? "id" : "value", hw_excerpt_of(text).text, HW_MAX_ID);
    }
    const char *error = token_error(text, is_id);
    if (!error)
        return HW_OK;
    *token = BAD_TOKEN;
    return hw_bad_row(dump, "the %s '%s' %s", is_id ? "id" : "value", hw_excerpt_of(text).text,
                      error);
}

/* Sets `*token`, which is BAD_TOKEN if the row was bad and is being skipped. */
static inline hw_status make_token(hw_dump *dump, batch_buffer *batch, hw_span text, bool is_id,
                                   hw_token *token) {
    if (hw_span_integer(text, token))
        return HW_OK;
    if (text.length == 0 || text.length > HW_MAX_ID)
        return validate_token(dump, text, is_id, token);
    char *copy = batch->text + batch->text_size;
    *token = hw_text_token(batch->text_size, text.length);
    batch->text_size += text.length;
    return copy_printable(copy, text) ? HW_OK : validate_token(dump, text, is_id, token);
}

hw_status hw_emit(hw_dump *dump, hw_record_kind kind, const hw_span *fields) {
    size_t width = hw_record_width(kind);
    batch_buffer *batch;
    HW_TRY(batch_for(dump, kind, width, &batch));
    hw_token *tokens = batch->tokens + batch->token_count;
    for (size_t i = 0; i < width; i++) {
        HW_TRY(
            make_token(dump, batch, fields[i], i == 0 || kind != HW_RECORD_ATTRIBUTE, &tokens[i]));
        if (tokens[i] == BAD_TOKEN)
            return HW_OK;
    }
    batch->token_count += width;
    return HW_OK;
}

hw_status hw_emit_weighted(hw_dump *dump, hw_record_kind kind, const hw_span *ids,
                           hw_weight weight) {
    if (weight == HW_BAD_WEIGHT)
        return HW_OK;
    batch_buffer *batch;
    HW_TRY(batch_for(dump, kind, 2, &batch));
    if (batch->weighted && hw_reads_weights(dump->options))
        batch->weights[batch->token_count / 2] = weight;
    return hw_emit(dump, kind, ids);
}

hw_status hw_emit_first_row(hw_dump *dump, hw_record_kind kind, const hw_span *ids,
                            hw_weight weight) {
    HW_TRY(flush(dump, kind));
    HW_TRY(hw_emit_weighted(dump, kind, ids, weight));
    dump->emitter->first.next_goes_first = true;
    hw_status status = flush(dump, kind);
    dump->emitter->first.next_goes_first = false;
    return status;
}

hw_status hw_emit_pairs(hw_dump *dump, hw_record_kind kind, hw_span first, const hw_span *others,
                        size_t count) {
    for (size_t done = 0; done < count;) {
        batch_buffer *batch;
        hw_token shared = BAD_TOKEN;
        HW_TRY(batch_for(dump, kind, 2, &batch));
        HW_TRY(make_token(dump, batch, first, true, &shared));
        if (shared == BAD_TOKEN)
            break;
        do {
            hw_token *tokens = batch->tokens + batch->token_count;
            tokens[0] = shared;
            HW_TRY(make_token(dump, batch, others[done++], true, &tokens[1]));
            batch->token_count += tokens[1] == BAD_TOKEN ? 0 : 2;
        } while (done < count && has_room(batch, 2));
    }
    return HW_OK;
}

hw_status hw_emit_reals(hw_dump *dump, hw_record_kind kind, hw_span id, const double *reals) {
    size_t width = hw_record_width(kind);
    batch_buffer *batch;
    HW_TRY(batch_for(dump, kind, width, &batch));
    hw_token *tokens = batch->tokens + batch->token_count;
    HW_TRY(make_token(dump, batch, id, true, &tokens[0]));
    for (size_t i = 1; i < width; i++)
        tokens[i] = hw_real_bits(reals[i - 1]);
    batch->token_count += tokens[0] == BAD_TOKEN ? 0 : width;
    return HW_OK;
}

hw_status hw_emit_reserve(hw_dump *dump, hw_record_kind kind, hw_token **room) {
    batch_buffer *batch;
    HW_TRY(batch_for(dump, kind, HW_EMIT_TOKENS, &batch));
    *room = batch->tokens + batch->token_count;
    return HW_OK;
}

hw_weight *hw_emit_reserved_weights(hw_dump *dump, hw_record_kind kind) {
    batch_buffer *batch = dump->emitter->batches[kind];
    return hw_reads_weights(dump->options) ? batch->weights + batch->token_count / 2 : NULL;
}

void hw_emit_commit(hw_dump *dump, hw_record_kind kind, size_t tokens) {
    dump->emitter->batches[kind]->token_count += tokens;
}
