/* A ring of blocks between the streams and the lines. Blocks end anywhere; what the reader has left
 * of one is copied in front of the next, so a line is contiguous without the block being moved. */
#include "input/feed.h"

#include "base/memory.h"
#include "base/threads.h"

#include <inttypes.h>
#include <stdio.h>

#define BLOCKS 4
#define HEADROOM (HW_SLACK + HW_PEEK)
/* The streams' buffers, the reader's tables and the batches of records. */
#define OTHER_BUFFERS (704 * HW_KIB)
/* How far a deeper cause is sought after the reader has refused a text. */
#define DAMAGE_SEARCH (64 * HW_MIB)

typedef struct block {
    char *text; /* HEADROOM into its allocation */
    size_t length;
    bool ends_text, ends_file;
    hw_origin origin;
} block;

typedef struct hw_feed {
    hw_input_file *intake;
    hw_text_reader reader;
    void *reader_state;
    size_t block_size;
    block blocks[BLOCKS];
    bool threaded;

    /* The filling side's own. */
    hw_unpacker unpacker;
    bool in_text;
    char last_byte; /* as read, before any CR was replaced */

    pthread_mutex_t lock;
    pthread_cond_t changed;
    uint64_t filled, taken; /* the reader still uses the last block that it took */
    bool stopped;

    /* The reading side's own. */
    char *long_line;
    size_t long_capacity;
} hw_feed;

/* Makes every lone CR an LF. One at the very end counts as lone, so an LF that opens the next block
 * has to go. */
static void mend_line_ends(hw_feed *feed, block *fresh) {
    char *text = fresh->text;
    if (feed->last_byte == '\r' && fresh->length > 0 && text[0] == '\n')
        memmove(text, text + 1, --fresh->length);
    size_t length = fresh->length;
    if (length > 0)
        feed->last_byte = text[length - 1];
    text[length] = '\0';
    if (memchr(text, '\r', length)) {
        unsigned char lone = 0;
        for (size_t i = 0; i < length; i++)
            lone |= (unsigned char)((text[i] == '\r') & (text[i + 1] != '\n'));
        /* Most often only the last byte is one, split from its LF. */
        for (char *at = text; lone && (at = memchr(at, '\r', (size_t)(text + length - at))); at++)
            *at = at[1] == '\n' ? '\r' : '\n';
    }
    if (fresh->ends_text && feed->last_byte != '\n' && feed->last_byte != '\r')
        text[fresh->length++] = '\n';
}

static hw_status fill(hw_feed *feed, block *fresh) {
    if (!feed->in_text) {
        HW_TRY(hw_unpack_next(&feed->unpacker));
        feed->last_byte = '\n';
    }
    fresh->origin = feed->unpacker.origin;
    fresh->ends_file = feed->unpacker.top == NULL;
    fresh->length = 0;
    if (!fresh->ends_file)
        HW_TRY(hw_stream_read(feed->unpacker.top, fresh->text, feed->block_size, &fresh->length));
    fresh->ends_text = fresh->length < feed->block_size;
    feed->in_text = !fresh->ends_text;
    mend_line_ends(feed, fresh);
    return HW_OK;
}

static hw_status fill_ahead(hw_feed *feed) {
    for (;;) {
        pthread_mutex_lock(&feed->lock);
        /* Two blocks are the reader's while it carries text from one to the other. */
        while (!feed->stopped && feed->filled - feed->taken >= BLOCKS - 2)
            pthread_cond_wait(&feed->changed, &feed->lock);
        bool stopped = feed->stopped;
        pthread_mutex_unlock(&feed->lock);
        if (stopped)
            return HW_OK;
        block *fresh = &feed->blocks[feed->filled % BLOCKS];
        HW_TRY(fill(feed, fresh));
        pthread_mutex_lock(&feed->lock);
        feed->filled++;
        pthread_mutex_unlock(&feed->lock);
        pthread_cond_signal(&feed->changed);
        if (fresh->ends_file)
            return HW_OK;
    }
}

static hw_status take(hw_feed *feed, block **next) {
    *next = &feed->blocks[feed->taken % (feed->threaded ? BLOCKS : 2)];
    if (!feed->threaded) {
        feed->taken++;
        return fill(feed, *next);
    }
    pthread_mutex_lock(&feed->lock);
    while (!feed->stopped && feed->filled == feed->taken)
        pthread_cond_wait(&feed->changed, &feed->lock);
    feed->taken += feed->filled > feed->taken;
    pthread_mutex_unlock(&feed->lock);
    pthread_cond_signal(&feed->changed);
    /* The filling side stops short of the file's end only after recording an error. */
    return hw_check(feed->intake->context);
}

static void drop_long_line(hw_feed *feed) {
    hw_free(feed->intake->context, feed->long_line);
    hw_input_file_release(feed->intake, feed->long_capacity);
}

/* Moves the unread text to the start of a buffer with room for another block after it. */
static hw_status make_room(hw_lines *lines) {
    hw_feed *feed = lines->feed;
    size_t unread = (size_t)(lines->end - lines->at);
    size_t needed = unread + feed->block_size + 2 * (size_t)HW_SLACK;
    if (needed <= feed->long_capacity) {
        if (lines->at != feed->long_line + HW_SLACK)
            memmove(feed->long_line + HW_SLACK, lines->at, unread);
    } else {
        size_t capacity = needed + needed / 2;
        char what[1024];
        (void)snprintf(what, sizeof what, "%s:%" PRIu64 ": a line of over %zu KiB", lines->name,
                       lines->number + 1, unread / HW_KIB);
        HW_TRY(hw_input_file_reserve(feed->intake, capacity, what));
        char *larger = hw_alloc(feed->intake->context, capacity, 1);
        if (!larger)
            return HW_ERROR_MEMORY;
        memcpy(larger + HW_SLACK, lines->at, unread);
        drop_long_line(feed);
        feed->long_line = larger;
        feed->long_capacity = capacity;
    }
    lines->at = feed->long_line + HW_SLACK;
    lines->end = lines->at + unread;
    return HW_OK;
}

hw_status hw_lines_more(hw_lines *lines) {
    if (lines->finished)
        return HW_OK;
    size_t unread = (size_t)(lines->end - lines->at);
    if (unread > HW_PEEK)
        HW_TRY(make_room(lines));
    block *next;
    HW_TRY(take(lines->feed, &next));
    if (unread > HW_PEEK)
        memcpy(lines->end, next->text, next->length);
    else
        lines->at = memcpy(next->text - unread, lines->at, unread);
    lines->end = lines->at + unread + next->length;
    lines->finished = next->ends_text;
    return HW_OK;
}

static hw_status seek_deeper_cause(hw_feed *feed) {
    block *next;
    for (size_t searched = 0; searched < DAMAGE_SEARCH; searched += next->length + HW_KIB) {
        HW_TRY(take(feed, &next));
        if (next->ends_file)
            break;
    }
    return HW_ERROR_INPUT;
}

static hw_status read_texts(hw_feed *feed) {
    for (;;) {
        block *first;
        HW_TRY(take(feed, &first));
        if (first->ends_file)
            return HW_OK;
        hw_origin origin = first->origin;
        hw_lines lines = {
            first->text, first->text + first->length, 0, origin.name, first->ends_text, feed};
        hw_status status = feed->reader(feed->reader_state, &lines, &origin);
        if (status == HW_ERROR_INPUT && *origin.containers &&
            hw_check(feed->intake->context) == HW_OK)
            return seek_deeper_cause(feed);
        while (status == HW_OK && !lines.finished) {
            lines.at = lines.end;
            status = hw_lines_more(&lines);
        }
        HW_TRY(status);
    }
}

typedef struct outcome {
    hw_feed *feed;
    hw_status of_worker[2];
} outcome;

static hw_status run_worker(void *shared, unsigned worker) {
    outcome *run = shared;
    hw_feed *feed = run->feed;
    run->of_worker[worker] = worker == 0 ? read_texts(feed) : fill_ahead(feed);
    pthread_mutex_lock(&feed->lock);
    feed->stopped = true;
    pthread_mutex_unlock(&feed->lock);
    pthread_cond_signal(&feed->changed);
    return HW_OK;
}

static hw_status start(hw_feed *feed) {
    hw_input_file *intake = feed->intake;
    uint64_t size = 0;
    HW_TRY(hw_stream_open_file(intake, &feed->unpacker.top, &size));
    bool small = size > 0 && size < HW_PEEK;
    feed->threaded = hw_worker_count(intake->context, 0) > 1 && !small;
    feed->block_size = intake->memory < 32 * HW_MIB || small ? 128 * HW_KIB : 512 * HW_KIB;
    size_t allocation = HEADROOM + feed->block_size + HW_SLACK + 1;
    intake->spare = intake->memory - BLOCKS * allocation - OTHER_BUFFERS;
    for (size_t i = 0; i < (feed->threaded ? BLOCKS : 2); i++) {
        char *bytes = hw_alloc(intake->context, allocation, 1);
        if (!bytes)
            return HW_ERROR_MEMORY;
        feed->blocks[i].text = bytes + HEADROOM;
    }
    if (!feed->threaded)
        return read_texts(feed);
    outcome run = {feed, {HW_OK, HW_OK}};
    HW_TRY(hw_parallel(intake->context, 2, run_worker, &run));
    return run.of_worker[1] != HW_OK ? run.of_worker[1] : run.of_worker[0];
}

hw_status hw_feed_texts(hw_input_file *intake, hw_text_reader reader, void *self) {
    hw_feed feed = {.intake = intake,
                    .reader = reader,
                    .reader_state = self,
                    .unpacker = {.intake = intake},
                    .lock = PTHREAD_MUTEX_INITIALIZER,
                    .changed = PTHREAD_COND_INITIALIZER};
    hw_status status = start(&feed);
    hw_unpack_close(&feed.unpacker);
    drop_long_line(&feed);
    for (size_t i = 0; i < BLOCKS && feed.blocks[i].text; i++)
        hw_free(intake->context, feed.blocks[i].text - HEADROOM);
    pthread_cond_destroy(&feed.changed);
    pthread_mutex_destroy(&feed.lock);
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
        return hw_fail(lines->feed->intake->context, HW_ERROR_INPUT,
                       "%s:%" PRIu64 ": the line is longer than the limit of %zu MiB", lines->name,
                       lines->number, HW_MAX_LINE / HW_MIB);
    *line = hw_span_between(lines->at, end - (end > lines->at && end[-1] == '\r'));
    lines->at = end + 1;
    return HW_OK;
}

hw_status hw_lines_peek(hw_lines *lines, hw_span *ahead) {
    *ahead = hw_span_of("");
    while ((size_t)(lines->end - lines->at) < HW_PEEK && !lines->finished)
        HW_TRY(hw_lines_more(lines));
    *ahead = (hw_span){lines->at, hw_min((size_t)(lines->end - lines->at), HW_PEEK)};
    return HW_OK;
}
