/* Parses the headers of NumPy's arrays, and gives access to their bytes. */
#include "read/formats/numpy.h"

#include "base/file.h"
#include "base/utf8.h"
#include "read/formats/scanner.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <unistd.h>

#define DAMAGED "has a damaged header"
#define MAX_HEADER (HW_PEEK / 2)
#define MAX_ITEM (64 * HW_KIB)

/* Sets the item from a type such as "<i8", or returns what is wrong with it. */
static const char *parse_type(hw_span text, hw_numpy_header *header) {
    uint64_t size = 0;
    if (text.length < 2 || hw_span_find(text, "<>|=") != 0)
        return DAMAGED;
    char kind = text.text[1];
    if (kind == 'O')
        return "holds pickled Python objects, which are never loaded; save it again as "
               "array.astype(int) or array.astype(str)";
    (void)hw_span_integer(hw_span_after(text, 2), &size);
    header->is_swapped = *text.text == '>' && kind != 'S';
    header->is_wide = kind == 'U';
    size *= header->is_wide ? 4 : 1;
    hw_type type = kind == 'i'                  ? HW_TYPE_INTEGER
                   : kind == 'u' || kind == 'b' ? HW_TYPE_COUNT
                   : kind == 'f' && size > 1    ? HW_TYPE_REAL
                   : kind == 'U' || kind == 'S' ? HW_TYPE_TEXT
                                                : HW_TYPE_NONE;
    bool has_size = type == HW_TYPE_TEXT ? size > 0 && size <= MAX_ITEM
                                         : size == 1 || size == 2 || size == 4 || size == 8;
    header->item = (hw_array){.stride = (ptrdiff_t)size,
                              .type = has_size ? type : HW_TYPE_NONE,
                              .item_size = (uint32_t)size};
    return NULL;
}

static const char *parse_shape(hw_scanner *scanner, hw_numpy_header *header) {
    if (!hw_scan_take(scanner, '('))
        return DAMAGED;
    for (header->rank = 0; hw_scan_member(scanner, ')', header->rank == 0); header->rank++) {
        if (header->rank == HW_COUNT(header->shape))
            return "has more than two dimensions";
        hw_span word = hw_scan_word(scanner);
        word.length -= word.length > 0 && word.text[word.length - 1] == 'L'; /* Python 2's */
        if (!hw_span_integer(word, &header->shape[header->rank]))
            return DAMAGED;
    }
    return NULL;
}

/* Returns what is wrong with the array, or NULL. */
static const char *parse_dictionary(hw_span text, hw_numpy_header *header) {
    hw_scanner scanner = {.at = text.text, .end = text.text + text.length};
    const char *wrong = hw_scan_take(&scanner, '{') ? NULL : DAMAGED;
    unsigned found = 0;
    for (bool first = true; !wrong && hw_scan_member(&scanner, '}', first); first = false) {
        hw_span key = hw_span_of(""), value;
        (void)hw_scan_string(&scanner, &key);
        hw_scan_colon(&scanner);
        if (hw_span_is(key, "descr")) {
            found |= 1;
            wrong = hw_scan_string(&scanner, &value)
                        ? parse_type(value, header)
                        : "has named fields; save those that are wanted with numpy.column_stack";
        } else if (hw_span_is(key, "shape")) {
            found |= 2;
            wrong = parse_shape(&scanner, header);
        } else {
            found |= 4;
            value = hw_scan_word(&scanner);
            header->by_columns = hw_span_is(value, "True");
            if (!hw_span_is(key, "fortran_order") || !hw_in_word_list("True False", value))
                wrong = DAMAGED;
        }
    }
    return scanner.error || (!wrong && found != 7) ? DAMAGED : wrong;
}

hw_status hw_numpy_parse(hw_dump *dump, const char *what, hw_span start, hw_numpy_header *header) {
    enum { VERSION = 6, LENGTH = 8 };
    *header = (hw_numpy_header){.shape = {1, 1}};
    const char *wrong = DAMAGED;
    if (hw_span_starts(start, HW_NUMPY_MAGIC) && start.length >= LENGTH + 8) {
        size_t width = start.text[VERSION] == 1 ? 2 : 4;
        uint64_t length = hw_load64(start.text + LENGTH) & ((UINT64_C(1) << 8 * width) - 1);
        header->size = LENGTH + width + length;
        if (start.text[VERSION] < 1 || start.text[VERSION] > 3)
            wrong = "is in an unknown version of NumPy's format";
        else if (header->size <= hw_min(start.length, MAX_HEADER))
            wrong = parse_dictionary((hw_span){start.text + LENGTH + width, length}, header);
    }
    uint64_t bytes = 0;
    if (!wrong && (__builtin_mul_overflow(header->shape[0], header->shape[1], &bytes) ||
                   __builtin_mul_overflow(bytes, header->item.item_size, &bytes) || bytes >> 62))
        wrong = DAMAGED;
    header->end = header->size + bytes;
    return wrong ? hw_refuse(dump, 0, "%s %s", what, wrong) : HW_OK;
}

void hw_numpy_order_bytes(const hw_numpy_header *header, char *items, size_t count) {
    size_t unit = header->is_wide ? 4 : header->item.item_size;
    const char *end = items + (header->is_swapped ? count * header->item.item_size : 0);
    for (; items < end; items += unit) {
        for (size_t i = 0; i < unit / 2; i++) {
            char byte = items[i];
            items[i] = items[unit - 1 - i];
            items[unit - 1 - i] = byte;
        }
    }
}

size_t hw_numpy_text(const hw_numpy_header *header, const char *item, char *text) {
    char *end = header->is_wide ? text : mempcpy(text, item, header->item.item_size);
    for (size_t at = 0; header->is_wide && at < header->item.item_size; at += 4) {
        uint32_t character;
        memcpy(&character, item + at, sizeof character);
        if (character > 0x10ffff)
            *end++ = '\xff'; /* which is refused, if it is used */
        else
            end = hw_utf8_put(end, character);
    }
    while (end > text && end[-1] == '\0')
        end--;
    return (size_t)(end - text);
}

hw_status hw_numpy_refuse_size(hw_dump *dump, const char *what, const hw_numpy_header *header,
                               bool has_more) {
    return hw_refuse(dump, 0, "%s has %s than the %" PRIu64 " bytes that its header states; %s",
                     what, has_more ? "more" : "fewer", header->end,
                     has_more ? "it is damaged, or several arrays were saved to one file"
                              : "it is damaged or cut short");
}

/* Takes up to `most` bytes; none only at the end of the text. They last until the next are. */
static hw_status take_some(hw_lines *lines, uint64_t most, hw_span *bytes) {
    while (lines->at == lines->end && !lines->finished)
        HW_TRY(hw_lines_more(lines));
    *bytes = (hw_span){lines->at, hw_min(most, (size_t)(lines->end - lines->at))};
    lines->at += bytes->length;
    return HW_OK;
}

hw_status hw_take_bytes(hw_lines *lines, char *data, size_t size, size_t *got) {
    hw_span bytes = {"", 1};
    for (*got = 0; *got < size && bytes.length > 0; *got += bytes.length) {
        HW_TRY(take_some(lines, size - *got, &bytes));
        memcpy(data + *got, bytes.text, bytes.length);
    }
    return HW_OK;
}

hw_status hw_keep_bytes(hw_dump *dump, uint64_t size, hw_kept_bytes *kept) {
    *kept = (hw_kept_bytes){.file = -1, .size = dump->origin->plain_size};
    hw_spill_init(&kept->spill, dump->context, dump->temp_dir);
    if (kept->size > 0) {
        kept->file = hw_open_at(AT_FDCWD, dump->options->path, O_RDONLY);
        return kept->file >= 0
                   ? HW_OK
                   : hw_fail_errno(dump->context, errno, "cannot open %s", dump->lines->name);
    }
    for (hw_span bytes = {"", 1}; kept->size < size && bytes.length > 0;
         kept->size += bytes.length) {
        HW_TRY(take_some(dump->lines, size - kept->size, &bytes));
        HW_TRY(hw_spill_write(&kept->spill, bytes.text, bytes.length, kept->size));
        kept->file = kept->spill.file;
    }
    return HW_OK;
}

void hw_kept_bytes_close(hw_kept_bytes *kept) {
    if (!kept->spill.context)
        return;
    if (kept->file >= 0 && kept->file != kept->spill.file)
        close(kept->file);
    hw_spill_close(&kept->spill);
}
