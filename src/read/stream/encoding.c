/* Recognises the Unicode encodings, and converts any that iconv knows. */
#include "read/stream/stream.h"

#include "base/ascii.h"

#include <errno.h>
#include <iconv.h>

typedef struct decoder {
    hw_stream stream;
    iconv_t converter;
    size_t unit; /* bytes in a code unit */
} decoder;

typedef struct unicode_form {
    const char *name;
    const char *bom;
    size_t bom_length;
    size_t unit, low_byte;
} unicode_form;

/* UTF-32LE comes first because its mark opens with that of UTF-16LE. */
static const unicode_form forms[] = {
    {"UTF-32LE", "\xff\xfe\0\0", 4, 4, 0}, {"UTF-32BE", "\0\0\xfe\xff", 4, 4, 3},
    {"UTF-16LE", "\xff\xfe", 2, 2, 0},     {"UTF-16BE", "\xfe\xff", 2, 2, 1},
    {"UTF-8", "\xef\xbb\xbf", 3, 1, 0},
};

static bool is_open(iconv_t converter) {
    return (intptr_t)converter != -1;
}

hw_status hw_check_encoding(hw_context *context, const char *name) {
    /* An empty name means the locale's, and a suffix such as //IGNORE would drop text. */
    if (*name && !strchr(name, '/')) {
        iconv_t converter = iconv_open("UTF-8", name);
        if (is_open(converter)) {
            iconv_close(converter);
            return HW_OK;
        }
        if (errno != EINVAL)
            return hw_fail_errno(context, errno, "cannot load the encoding %s", name);
    }
    return hw_fail(context, HW_ERROR_USAGE, "unknown encoding '%s'; `iconv --list` shows the names",
                   name);
}

/* Whether text without a byte-order mark is in this form of UTF-16 or UTF-32. A table is full of
 * ASCII characters, which these forms pad with zeros on one side. */
static bool looks_like(const unicode_form *form, hw_span start) {
    size_t units = hw_min(start.length, 512) / form->unit;
    size_t ascii = 0;
    for (size_t i = 0; i < units; i++) {
        const unsigned char *bytes = (const unsigned char *)start.text + i * form->unit;
        unsigned low = bytes[form->low_byte];
        unsigned sum = 0;
        for (size_t byte = 0; byte < form->unit; byte++)
            sum += bytes[byte];
        if (sum == low && low < '\t')
            return false;
        ascii += sum == low && low < 0x7f;
    }
    return form->unit > 1 && ascii >= 2 && ascii * 8 >= units;
}

bool hw_looks_utf8(hw_span start) {
    size_t wide = 0;
    for (size_t length; (length = hw_utf8_length(start)) > 0; start = hw_span_after(start, length))
        wide += length > 1;
    /* The last character may be cut, and a few pairs of legacy bytes pass by chance. */
    return start.length < 4 && wide >= 4;
}

static hw_status pull_decoded(hw_stream *stream, char *data, size_t size, size_t *got) {
    decoder *self = (decoder *)stream;
    enum { LONGEST_SEQUENCE = 16 };
    char *out = data;
    while (out == data) {
        hw_span ahead;
        HW_TRY(hw_stream_peek(stream->upstream, LONGEST_SEQUENCE, &ahead));
        char *in = (char *)ahead.text;
        size_t left = ahead.length;
        /* At the end, a converter may still hold a letter that an accent could have followed. */
        bool failed = iconv(self->converter, left ? &in : NULL, &left, &out, &size) == (size_t)-1;
        hw_stream_skip(stream->upstream, ahead.length - left);
        if (ahead.length == 0)
            break;
        if (failed && out == data && left == ahead.length) {
            *out++ = '\xff';
            hw_stream_skip(stream->upstream, hw_min(self->unit, left));
        }
    }
    *got = (size_t)(out - data);
    return HW_OK;
}

/* Copies from the decoder's buffer. Reading through that buffer gives the decoder room for a
 * whole character, however few bytes the caller asks for. */
static hw_status pull_buffered(hw_stream *stream, char *data, size_t size, size_t *got) {
    hw_span ahead;
    HW_TRY(hw_stream_peek(stream->upstream, 1, &ahead));
    *got = hw_min(size, ahead.length);
    memcpy(data, ahead.text, *got);
    hw_stream_skip(stream->upstream, *got);
    return HW_OK;
}

static void release_decoder(hw_stream *stream) {
    iconv_close(((decoder *)stream)->converter);
}

static hw_status push_converter(hw_stream **top, const char *encoding, size_t unit) {
    hw_input_file *input = (*top)->input;
    decoder *self = hw_stream_push(input, top, sizeof *self, NULL);
    if (!self)
        return HW_ERROR_MEMORY;
    self->unit = unit;
    self->converter = iconv_open("UTF-8", encoding);
    if (!is_open(self->converter))
        return hw_fail_errno(input->context, errno, "cannot load the encoding %s", encoding);
    self->stream.pull = pull_decoded;
    self->stream.release = release_decoder;
    hw_stream *buffered = hw_stream_push(input, top, sizeof *buffered, NULL);
    if (!buffered)
        return HW_ERROR_MEMORY;
    buffered->pull = pull_buffered;
    return HW_OK;
}

hw_status hw_push_decoder(hw_stream **top, const char **encoding) {
    hw_span start;
    HW_TRY(hw_stream_peek(*top, 512, &start));
    const unicode_form *found = NULL;
    for (const unicode_form *form = forms; !found && form < forms + HW_COUNT(forms); form++) {
        if (start.length >= form->bom_length && !memcmp(start.text, form->bom, form->bom_length)) {
            hw_stream_skip(*top, form->bom_length);
            found = form;
        }
    }
    for (size_t i = 0; !found && i < HW_COUNT(forms); i++)
        found = looks_like(&forms[i], start) ? &forms[i] : NULL;
    *encoding = found ? found->name : (*top)->input->encoding;
    if (!*encoding || hw_ascii_equal(*encoding, "UTF8") || hw_ascii_equal(*encoding, "UTF-8")) {
        *encoding = "UTF-8";
        return HW_OK;
    }
    return push_converter(top, *encoding, found ? found->unit : 1);
}
