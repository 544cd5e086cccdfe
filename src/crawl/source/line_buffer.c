/* A buffer that grows to hold the longest line. */
#include "crawl/source/line_buffer.h"

#include "base/ascii.h"
#include "base/memory.h"

#include <errno.h>
#include <poll.h>
#include <stdio.h>
#include <unistd.h>

enum { POLL_MILLISECONDS = 100 };
#define FIRST_CAPACITY (64 * HW_KIB)

bool hw_is_blank_text(hw_span text) {
    for (size_t i = 0; i < text.length; i++)
        if (!hw_ascii_is_space(text.text[i]))
            return false;
    return true;
}

bool hw_line_buffer_take(hw_line_buffer *buffer, hw_span *line) {
    while (buffer->searched < buffer->end) {
        const char *end =
            memchr(buffer->text + buffer->searched, '\n', buffer->end - buffer->searched);
        if (!end)
            break;
        *line = hw_span_between(buffer->text + buffer->at, end);
        buffer->at = buffer->searched = buffer->at + line->length + 1;
        buffer->offset += line->length + 1;
        buffer->number++;
        if (!hw_is_blank_text(*line))
            return true;
    }
    buffer->searched = buffer->end;
    return false;
}

hw_span hw_line_buffer_rest(const hw_line_buffer *buffer) {
    return buffer->text ? (hw_span){buffer->text + buffer->at, buffer->end - buffer->at}
                        : hw_span_of("");
}

static hw_status make_room(hw_line_buffer *buffer) {
    if (buffer->at > 0) {
        memmove(buffer->text, buffer->text + buffer->at, buffer->end - buffer->at);
        buffer->end -= buffer->at;
        buffer->searched -= buffer->at;
        buffer->at = 0;
    }
    if (buffer->end < buffer->capacity)
        return HW_OK;
    if (buffer->capacity > 0) {
        char what[1024];
        (void)snprintf(what, sizeof what, "a line of over %zu KiB from %s",
                       buffer->capacity / HW_KIB, buffer->name);
        HW_TRY(hw_memory_require(buffer->context, 2 * buffer->capacity, what));
    }
    return hw_grow(buffer->context, &buffer->text, &buffer->capacity,
                   hw_max(buffer->end + 1, FIRST_CAPACITY), 1);
}

hw_status hw_line_buffer_fill(hw_line_buffer *buffer) {
    HW_TRY(make_room(buffer));
    struct pollfd request = {.fd = buffer->file, .events = POLLIN};
    int ready = poll(&request, 1, POLL_MILLISECONDS);
    if (ready == 0)
        return HW_OK;
    ssize_t count =
        ready < 0 ? -1
                  : read(buffer->file, buffer->text + buffer->end, buffer->capacity - buffer->end);
    if (count < 0 && errno != EINTR && errno != EAGAIN)
        return hw_fail_errno(buffer->context, errno, "cannot read %s", buffer->name);
    buffer->end += count > 0 ? (size_t)count : 0;
    buffer->ended = count == 0;
    return HW_OK;
}

void hw_line_buffer_free(hw_line_buffer *buffer) {
    hw_free(buffer->context, buffer->text);
    buffer->text = NULL;
    buffer->capacity = buffer->at = buffer->searched = buffer->end = 0;
}
