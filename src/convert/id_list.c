/* Writes and reads lists of ids. While ids are added it notes whether they are integers, which
 * decides how a dataset stores them. */
#include "convert/id_list.h"

#include "base/number.h"

#include <assert.h>

static bool is_integer_written_as_real(const hw_id_list *list, const char *text, size_t length) {
    double value = 0;
    if (length < 3 || length >= sizeof list->first_real || text[0] < '0' || text[0] > '9')
        return false;
    bool suspect = memcmp(text + length - 2, ".0", 2) == 0 || memchr(text, '+', length);
    return suspect && hw_parse_real(text, length, &value);
}

hw_status hw_id_list_add(hw_id_list *list, hw_id id) {
    size_t length = hw_id_length(id);
    uint64_t integer = 0;
    if (hw_parse_plain_integer(id.text, length, &integer)) {
        if (list->integers++ == 0)
            list->first = integer;
        list->last = integer;
    } else {
        list->has_spaces = list->has_spaces || memchr(id.text, ' ', length);
        if (is_integer_written_as_real(list, id.text, length) && list->real_count++ == 0)
            memcpy(list->first_real, id.text, length);
    }
    uint8_t *record = NULL;
    HW_TRY(hw_spill_stream_append(&list->stream, hw_id_size(id), &record));
    hw_id_store(record, id);
    list->count++;
    return HW_OK;
}

void hw_id_list_set_range(hw_id_list *list, uint64_t first, uint64_t count) {
    assert(list->count == 0);
    list->count = list->integers = count;
    list->first = first;
    list->last = first + count - 1;
}

void hw_id_list_clear(hw_id_list *list) {
    hw_spill_stream_clear(&list->stream);
    *list = (hw_id_list){.stream = list->stream};
}

hw_id_list_reader hw_id_list_reader_open(const hw_id_list *list) {
    return (hw_id_list_reader){.list = list,
                               .reader = hw_spill_reader_open(&list->stream, HW_READ_KEEP)};
}

void hw_id_list_reader_close(hw_id_list_reader *reader) {
    hw_spill_reader_close(&reader->reader);
}

hw_status hw_id_list_seek(hw_id_list_reader *reader, uint64_t position, hw_id *id) {
    const hw_id_list *list = reader->list;
    assert(position >= reader->position && position < list->count);
    if (list->stream.extents == 0 && list->stream.used == 0) {
        const char *end = hw_put_decimal(reader->digits, list->first + position);
        *id = (hw_id){(uint32_t)(end - reader->digits), reader->digits};
        return HW_OK;
    }
    do {
        HW_TRY(hw_spill_reader_peek(&reader->reader));
        *id = hw_id_load(reader->reader.at);
        reader->reader.at += hw_id_size(*id);
    } while (reader->position++ < position);
    return HW_OK;
}
