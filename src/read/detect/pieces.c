/* Passes over the pieces that hold only a header. */
#include "read/detect/pieces.h"

bool hw_may_be_header_alone(hw_span start) {
    hw_span line = hw_span_take_line(&start);
    return start.length == 0 && line.length > 0 && line.length < sizeof((hw_piece_line){0}.text) &&
           !hw_ascii_is_digit(*line.text);
}

static bool is_line(const hw_piece_line *known, hw_span line) {
    return known->length > 0 && hw_span_equal((hw_span){known->text, known->length}, line);
}

static void set_line(hw_piece_line *known, hw_span line) {
    known->length = line.length < sizeof known->text ? line.length : 0;
    memcpy(known->text, line.text, known->length);
}

hw_status hw_read_held_piece(hw_piece_reader *pieces, hw_text_reader reader, void *self) {
    size_t length = pieces->held.length;
    if (length == 0)
        return HW_OK;
    char padded[sizeof pieces->held.text + 2 * (size_t)HW_LINE_PADDING] = {0};
    char *text = memcpy(padded + HW_LINE_PADDING, pieces->held.text, length);
    text[length] = '\n';
    pieces->held.length = 0;
    hw_lines lines = {
        .at = text, .end = text + length + 1, .name = pieces->held_origin.name, .finished = true};
    return reader(self, &lines, &pieces->held_origin);
}

hw_status hw_read_piece(hw_piece_reader *pieces, hw_lines *lines, const hw_origin *origin,
                        hw_span start, hw_text_reader reader, void *self) {
    bool alone = hw_may_be_header_alone(start);
    hw_span line = hw_span_take_line(&start);
    if (is_line(&pieces->held, line)) {
        pieces->headers_alone++;
        pieces->held.length = 0;
    }
    HW_TRY(hw_read_held_piece(pieces, reader, self));
    if (!alone) {
        set_line(&pieces->first, line);
        return reader(self, lines, origin);
    }
    if (is_line(&pieces->first, line)) {
        pieces->headers_alone++;
    } else {
        set_line(&pieces->held, line);
        pieces->held_origin = *origin;
    }
    return HW_OK;
}
