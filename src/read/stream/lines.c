/* Reads a file ahead into a ring of blocks, and splits them into lines. A block may end inside a
 * line: what the reader has left of it is copied in front of the next block, so that the line is
 * contiguous and the block is not moved. A longer remainder goes to a buffer of its own. */
#include "read/stream/lines.h"

#include "base/memory.h"
#include "base/threads.h"

#include <inttypes.h>
#include <stdio.h>

#define BLOCKS 4
#define HEADROOM (HW_LINE_PADDING + HW_PEEK)
/* The streams' buffers, the reader's tables and the batches of records. */
#define OTHER_BUFFERS (704 * HW_KIB)
/* How much more is read, after the reader refuses a text, in case the cause is damage. */
#define DAMAGE_SEARCH (64 * HW_MIB)
/* How much text a dry run takes, and the least that each of a file's texts counts for. */
#define DRY_RUN_BYTES HW_MIB
#define DRY_RUN_TEXT_BYTES (8 * HW_KIB)

typedef struct block {
    char *text; /* HEADROOM into its allocation */
    size_t length;
    bool ends_text, ends_file;
    hw_origin origin;
} block;

typedef struct hw_read_ahead {
    hw_input_file *input;
    hw_text_reader reader;
    void *reader_state;
    size_t block_size;
    block blocks[BLOCKS];
    bool threaded;

    /* Used only by the thread that fills blocks. */
    hw_unpacker unpacker;
    bool in_text;
    char last_byte; /* as read, before any CR was replaced */
    uint64_t dry_run_bytes;

    pthread_mutex_t lock;
    pthread_cond_t changed;
    uint64_t filled, taken; /* the reader still uses the last block that it took */
    bool stopped;

    /* Used only by the thread that reads lines. */
    char *long_line;
    size_t long_capacity;
} hw_read_ahead;

/* Makes every lone CR an LF. One at the very end counts as lone, so an LF that opens the next block
 * has to go. */
static void normalise_line_ends(hw_read_ahead *read_ahead, block *filling) {
    char *text = filling->text;
    if (read_ahead->last_byte == '\r' && filling->length > 0 && text[0] == '\n')
        memmove(text, text + 1, --filling->length);
    size_t length = filling->length;
    if (length > 0)
        read_ahead->last_byte = text[length - 1];
    text[length] = '\0';
    if (memchr(text, '\r', length)) {
        unsigned char lone = 0;
        for (size_t i = 0; i < length; i++)
            lone |= (unsigned char)((text[i] == '\r') & (text[i + 1] != '\n'));
        /* Most often only the last byte is one, split from its LF. */
        for (char *at = text; lone && (at = memchr(at, '\r', (size_t)(text + length - at))); at++)
            *at = at[1] == '\n' ? '\r' : '\n';
    }
    if (filling->ends_text && read_ahead->last_byte != '\n' && read_ahead->last_byte != '\r')
        text[filling->length++] = '\n';
}

/* Makes the block the file's last, up to its last whole line, if a dry run has seen enough. */
static void end_dry_run(hw_read_ahead *read_ahead, block *filling) {
    hw_input_file *input = read_ahead->input;
    read_ahead->dry_run_bytes += hw_max(filling->length, DRY_RUN_TEXT_BYTES);
    if (read_ahead->dry_run_bytes < DRY_RUN_BYTES || *input->dry_run_rows == 0 ||
        (filling->ends_text && read_ahead->unpacker.texts <= 1))
        return;
    const char *last = memrchr(filling->text, '\n', filling->length);
    if (last)
        filling->length = (size_t)(last + 1 - filling->text);
    else
        filling->text[filling->length++] = '\n';
    filling->ends_text = input->ended_early = true;
}

static hw_status fill_block(hw_read_ahead *read_ahead, block *filling) {
    if (!read_ahead->in_text) {
        HW_TRY(hw_unpack_next(&read_ahead->unpacker));
        read_ahead->last_byte = '\n';
    }
    filling->origin = read_ahead->unpacker.origin;
    filling->ends_file = read_ahead->unpacker.top == NULL;
    filling->length = 0;
    if (!filling->ends_file)
        HW_TRY(hw_stream_read(read_ahead->unpacker.top, filling->text, read_ahead->block_size,
                              &filling->length));
    filling->ends_text = filling->length < read_ahead->block_size;
    if (!filling->origin.is_binary)
        normalise_line_ends(read_ahead, filling);
    if (read_ahead->input->dry_run_rows && !filling->ends_file)
        end_dry_run(read_ahead, filling);
    read_ahead->in_text = !filling->ends_text;
    return HW_OK;
}

static hw_status fill_ahead(hw_read_ahead *read_ahead) {
    for (;;) {
        pthread_mutex_lock(&read_ahead->lock);
        /* Two blocks are the reader's while it carries text from one to the other. */
        while (!read_ahead->stopped && read_ahead->filled - read_ahead->taken >= BLOCKS - 2)
            pthread_cond_wait(&read_ahead->changed, &read_ahead->lock);
        bool stopped = read_ahead->stopped;
        pthread_mutex_unlock(&read_ahead->lock);
        if (stopped)
            return HW_OK;
        block *filling = &read_ahead->blocks[read_ahead->filled % BLOCKS];
        HW_TRY(fill_block(read_ahead, filling));
        pthread_mutex_lock(&read_ahead->lock);
        read_ahead->filled++;
        pthread_mutex_unlock(&read_ahead->lock);
        pthread_cond_signal(&read_ahead->changed);
        if (filling->ends_file)
            return HW_OK;
    }
}

static hw_status take_block(hw_read_ahead *read_ahead, block **next) {
    *next = &read_ahead->blocks[read_ahead->taken % (read_ahead->threaded ? BLOCKS : 2)];
    if (!read_ahead->threaded) {
        read_ahead->taken++;
        return fill_block(read_ahead, *next);
    }
    pthread_mutex_lock(&read_ahead->lock);
    while (!read_ahead->stopped && read_ahead->filled == read_ahead->taken)
        pthread_cond_wait(&read_ahead->changed, &read_ahead->lock);
    read_ahead->taken += read_ahead->filled > read_ahead->taken;
    pthread_mutex_unlock(&read_ahead->lock);
    pthread_cond_signal(&read_ahead->changed);
    /* The filling thread stops early only after recording an error. */
    return hw_check(read_ahead->input->context);
}

static void free_long_line(hw_read_ahead *read_ahead) {
    hw_free(read_ahead->input->context, read_ahead->long_line);
    hw_input_file_release(read_ahead->input, read_ahead->long_capacity);
}

/* Moves the unread text to the start of a buffer with room for another block after it. */
static hw_status grow_long_line(hw_lines *lines) {
    hw_read_ahead *read_ahead = lines->read_ahead;
    size_t unread = (size_t)(lines->end - lines->at);
    size_t needed = unread + read_ahead->block_size + 2 * (size_t)HW_LINE_PADDING;
    if (needed <= read_ahead->long_capacity) {
        if (lines->at != read_ahead->long_line + HW_LINE_PADDING)
            memmove(read_ahead->long_line + HW_LINE_PADDING, lines->at, unread);
    } else {
        size_t capacity = needed + needed / 2;
        char what[1024];
        (void)snprintf(what, sizeof what, "%s:%" PRIu64 ": a line of over %zu KiB", lines->name,
                       lines->number + 1, unread / HW_KIB);
        HW_TRY(hw_input_file_reserve(read_ahead->input, capacity, what));
        char *larger = hw_alloc(read_ahead->input->context, capacity, 1);
        if (!larger)
            return HW_ERROR_MEMORY;
        memcpy(larger + HW_LINE_PADDING, lines->at, unread);
        free_long_line(read_ahead);
        read_ahead->long_line = larger;
        read_ahead->long_capacity = capacity;
    }
    lines->at = read_ahead->long_line + HW_LINE_PADDING;
    lines->end = lines->at + unread;
    return HW_OK;
}

hw_status hw_lines_more(hw_lines *lines) {
    if (lines->finished)
        return HW_OK;
    if (lines->more)
        return lines->more(lines);
    size_t unread = (size_t)(lines->end - lines->at);
    if (unread > HW_PEEK)
        HW_TRY(grow_long_line(lines));
    block *next;
    HW_TRY(take_block(lines->read_ahead, &next));
    if (unread > HW_PEEK)
        memcpy(lines->end, next->text, next->length);
    else
        lines->at = memcpy(next->text - unread, lines->at, unread);
    lines->end = lines->at + unread + next->length;
    lines->finished = next->ends_text;
    lines->ended_early = lines->read_ahead->input->ended_early;
    return HW_OK;
}

/* Reads on, so that a container's failed checksum is reported in place of the reader's refusal. */
static hw_status look_for_damage(hw_read_ahead *read_ahead) {
    block *next;
    for (size_t searched = 0; searched < DAMAGE_SEARCH; searched += next->length + HW_KIB) {
        HW_TRY(take_block(read_ahead, &next));
        if (next->ends_file)
            break;
    }
    return HW_ERROR_INPUT;
}

static hw_status read_texts(hw_read_ahead *read_ahead) {
    for (;;) {
        block *first;
        HW_TRY(take_block(read_ahead, &first));
        if (first->ends_file)
            return HW_OK;
        hw_origin origin = first->origin;
        hw_lines lines = {.at = first->text,
                          .end = first->text + first->length,
                          .name = origin.name,
                          .finished = first->ends_text,
                          .read_ahead = read_ahead,
                          .ended_early = read_ahead->input->ended_early};
        hw_status status = read_ahead->reader(read_ahead->reader_state, &lines, &origin);
        if (status == HW_ERROR_INPUT && *origin.containers &&
            hw_check(read_ahead->input->context) == HW_OK)
            return look_for_damage(read_ahead);
        while (status == HW_OK && !lines.finished) {
            lines.at = lines.end;
            status = hw_lines_more(&lines);
        }
        HW_TRY(status);
    }
}

typedef struct worker_results {
    hw_read_ahead *read_ahead;
    hw_status of_worker[2];
} worker_results;

static hw_status run_worker(void *shared, unsigned worker) {
    worker_results *results = shared;
    hw_read_ahead *read_ahead = results->read_ahead;
    results->of_worker[worker] = worker == 0 ? read_texts(read_ahead) : fill_ahead(read_ahead);
    pthread_mutex_lock(&read_ahead->lock);
    read_ahead->stopped = true;
    pthread_mutex_unlock(&read_ahead->lock);
    pthread_cond_signal(&read_ahead->changed);
    return HW_OK;
}

static hw_status open_and_read(hw_read_ahead *read_ahead) {
    hw_input_file *input = read_ahead->input;
    HW_TRY(hw_unpack_open(&read_ahead->unpacker));
    uint64_t size = read_ahead->unpacker.size;
    bool small = size > 0 && size < HW_PEEK;
    read_ahead->threaded = hw_worker_count(input->context, 0) > 1 && !small && !input->dry_run_rows;
    read_ahead->block_size = input->memory < 32 * HW_MIB || small ? 128 * HW_KIB : 512 * HW_KIB;
    size_t allocation = HEADROOM + read_ahead->block_size + HW_LINE_PADDING + 1;
    input->reservable = input->memory - BLOCKS * allocation - OTHER_BUFFERS;
    for (size_t i = 0; i < (read_ahead->threaded ? BLOCKS : 2); i++) {
        char *bytes = hw_alloc(input->context, allocation, 1);
        if (!bytes)
            return HW_ERROR_MEMORY;
        read_ahead->blocks[i].text = bytes + HEADROOM;
    }
    if (!read_ahead->threaded)
        return read_texts(read_ahead);
    worker_results results = {read_ahead, {HW_OK, HW_OK}};
    HW_TRY(hw_parallel(input->context, 2, run_worker, &results));
    return results.of_worker[1] != HW_OK ? results.of_worker[1] : results.of_worker[0];
}

hw_status hw_read_texts(hw_input_file *input, hw_text_reader reader, void *self) {
    hw_read_ahead read_ahead = {.input = input,
                                .reader = reader,
                                .reader_state = self,
                                .unpacker = {.input = input},
                                .lock = PTHREAD_MUTEX_INITIALIZER,
                                .changed = PTHREAD_COND_INITIALIZER};
    hw_status status = open_and_read(&read_ahead);
    hw_unpack_close(&read_ahead.unpacker);
    free_long_line(&read_ahead);
    for (size_t i = 0; i < BLOCKS && read_ahead.blocks[i].text; i++)
        hw_free(input->context, read_ahead.blocks[i].text - HEADROOM);
    pthread_cond_destroy(&read_ahead.changed);
    pthread_mutex_destroy(&read_ahead.lock);
    return status;
}

hw_status hw_lines_next(hw_lines *lines, hw_span *line) {
    *line = (hw_span){NULL, 0};
    size_t searched = 0;
    char *end;
    while (
        !(end = memchr(lines->at + searched, '\n', (size_t)(lines->end - lines->at) - searched))) {
        searched = (size_t)(lines->end - lines->at);
        if (lines->finished)
            return HW_OK;
        if (searched > HW_MAX_LINE)
            break;
        HW_TRY(hw_lines_more(lines));
    }
    lines->number++;
    if (!end || (size_t)(end - lines->at) > HW_MAX_LINE)
        return hw_fail(lines->read_ahead->input->context, HW_ERROR_INPUT,
                       "%s:%" PRIu64 ": the line is longer than the limit of %zu MiB", lines->name,
                       lines->number, HW_MAX_LINE / HW_MIB);
    *line = hw_span_between(lines->at, end - (end > lines->at && end[-1] == '\r'));
    lines->at = end + 1;
    return HW_OK;
}

hw_status hw_lines_peek(hw_lines *lines, hw_span *peeked) {
    *peeked = hw_span_of("");
    while ((size_t)(lines->end - lines->at) < HW_PEEK && !lines->finished)
        HW_TRY(hw_lines_more(lines));
    *peeked = (hw_span){lines->at, hw_min((size_t)(lines->end - lines->at), HW_PEEK)};
    return HW_OK;
}
