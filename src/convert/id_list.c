/* Lists of ids, and what must be known of one to choose how a dataset stores it. */
#include "convert/id_list.h"

#include "base/number.h"

static bool is_disguised_integer(const hw_id_list *list, const char *text, size_t length) {
    double value = 0;
    if (length < 3 || length >= sizeof list->disguise || text[0] < '0' || text[0] > '9')
        return false;
    bool suspect = memcmp(text + length - 2, ".0", 2) == 0 || memchr(text, '+', length);
    return suspect && hw_parse_real(text, length, &value);
}

hw_status hw_id_list_add(hw_id_list *list, hw_id id) {
    size_t length = hw_id_length(id);
    uint64_t integer = 0;
    if (hw_plain_integer(id.text, length, &integer)) {
        if (list->integers++ == 0)
            list->first = integer;
        list->last = integer;
    } else {
        list->spaced = list->spaced || memchr(id.text, ' ', length);
        if (is_disguised_integer(list, id.text, length) && list->disguised++ == 0)
            memcpy(list->disguise, id.text, length);
    }
    uint8_t *record = NULL;
    HW_TRY(hw_tape_append(&list->tape, hw_id_size(id), &record));
    hw_id_store(record, id);
    list->count++;
    return HW_OK;
}

void hw_id_list_span(hw_id_list *list, uint64_t first, uint64_t count) {
    list->count = list->integers = count;
    list->first = first;
    list->last = first + count - 1;
}

void hw_id_list_clear(hw_id_list *list) {
    hw_tape_clear(&list->tape);
    *list = (hw_id_list){.tape = list->tape};
}

hw_id_reader hw_id_list_read(const hw_id_list *list) {
    return (hw_id_reader){.list = list, .reader = hw_tape_read(&list->tape, HW_READ_AGAIN_LATER)};
}

hw_status hw_id_list_seek(hw_id_reader *reader, uint64_t position, hw_id *id) {
    const hw_id_list *list = reader->list;
    if (list->tape.blocks == 0 && list->tape.used == 0) {
        const char *end = hw_put_decimal(reader->digits, list->first + position);
        *id = (hw_id){(uint32_t)(end - reader->digits), reader->digits};
        return HW_OK;
    }
    do {
        HW_TRY(hw_tape_peek(&reader->reader));
        *id = hw_id_load(reader->reader.at);
        reader->reader.at += hw_id_size(*id);
    } while (reader->position++ < position);
    return HW_OK;
}
