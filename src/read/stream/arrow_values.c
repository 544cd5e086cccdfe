/* Reads values as Arrow's columnar format lays them out. */
#include "read/stream/arrow_values.h"

#include "read/stream/array_numbers.h"

#include <inttypes.h>
#include <stdlib.h>

/* A view has 16 bytes: the length, and then the text itself or where it lies. */
enum { VIEW_SIZE = 16, MAX_INLINE_TEXT = 12, MAX_DECIMAL_DIGITS = 38 };

/* No array is this long, so no sum or product of its lengths overflows. */
#define MAX_LENGTH (INT64_C(1) << 56)

/* By how the format opens; the first row that fits counts. Bytes are read as text. */
static const struct {
    const char *format;
    hw_arrow_type type;
} known_types[] = {
    {"n", {HW_ARROW_NULL, .size = 0}},
    {"b", {HW_ARROW_BOOLEAN, .size = 0}},
    {"c", {HW_ARROW_NUMBER, HW_TYPE_INTEGER, .size = 1}},
    {"C", {HW_ARROW_NUMBER, HW_TYPE_COUNT, .size = 1}},
    {"s", {HW_ARROW_NUMBER, HW_TYPE_INTEGER, .size = 2}},
    {"S", {HW_ARROW_NUMBER, HW_TYPE_COUNT, .size = 2}},
    {"i", {HW_ARROW_NUMBER, HW_TYPE_INTEGER, .size = 4}},
    {"I", {HW_ARROW_NUMBER, HW_TYPE_COUNT, .size = 4}},
    {"l", {HW_ARROW_NUMBER, HW_TYPE_INTEGER, .size = 8}},
    {"L", {HW_ARROW_NUMBER, HW_TYPE_COUNT, .size = 8}},
    {"e", {HW_ARROW_NUMBER, HW_TYPE_REAL, .size = 2}},
    {"f", {HW_ARROW_NUMBER, HW_TYPE_REAL, .size = 4}},
    {"g", {HW_ARROW_NUMBER, HW_TYPE_REAL, .size = 8}},
    {"d:", {HW_ARROW_DECIMAL, .size = 16}},
    {"u", {HW_ARROW_TEXT, HW_TYPE_INTEGER, .size = 4}},
    {"U", {HW_ARROW_TEXT, HW_TYPE_INTEGER, .size = 8}},
    {"z", {HW_ARROW_TEXT, HW_TYPE_INTEGER, .size = 4}},
    {"Z", {HW_ARROW_TEXT, HW_TYPE_INTEGER, .size = 8}},
    {"vu", {HW_ARROW_VIEW, .size = VIEW_SIZE}},
    {"vz", {HW_ARROW_VIEW, .size = VIEW_SIZE}},
    {"+l", {HW_ARROW_LIST, HW_TYPE_INTEGER, .size = 4}},
    {"+L", {HW_ARROW_LIST, HW_TYPE_INTEGER, .size = 8}},
    {"+w:", {HW_ARROW_FIXED_LIST, .size = 0}},
    {"t", {.what = "a date or a time"}},
    {"w:", {.what = "bytes of a fixed length"}},
    {"+s", {.what = "a struct"}},
    {"+m", {.what = "a map"}},
    {"", {.what = "an unusual type of value"}},
};

/* From "DIGITS,SCALE" or "DIGITS,SCALE,BITS". */
static hw_arrow_type decimal_type(hw_arrow_type type, const char *numbers) {
    char *end = strchr(numbers, ',');
    type.parameter = end ? strtol(end + 1, &end, 10) : -1;
    long bits = end && *end == ',' ? strtol(end + 1, NULL, 10) : 128;
    type.size = (uint32_t)bits / 8;
    bool is_usual = type.parameter >= 0 && type.parameter <= MAX_DECIMAL_DIGITS &&
                    (bits == 32 || bits == 64 || bits == 128);
    return is_usual ? type : (hw_arrow_type){.what = "an unusual kind of decimal"};
}

static hw_arrow_type type_of(const struct ArrowSchema *schema) {
    hw_span format = hw_span_of(schema->format ? schema->format : "");
    size_t row = 0;
    while (!hw_span_starts(format, known_types[row].format))
        row++;
    hw_arrow_type type = known_types[row].type;
    const char *rest = format.text + strlen(known_types[row].format);
    if (type.layout == HW_ARROW_DECIMAL)
        return decimal_type(type, rest);
    if (type.layout == HW_ARROW_FIXED_LIST)
        type.parameter = strtol(rest, NULL, 10);
    if (type.layout == HW_ARROW_NUMBER && type.number != HW_TYPE_REAL && schema->dictionary)
        type.layout = HW_ARROW_DICTIONARY;
    return type;
}

static bool is_list(const hw_arrow_type *type) {
    return type->layout == HW_ARROW_LIST || type->layout == HW_ARROW_FIXED_LIST;
}

hw_arrow_types hw_arrow_types_of(const struct ArrowSchema *schema) {
    hw_arrow_types types = {0};
    bool in_list = false;
    for (size_t depth = 0; depth < HW_COUNT(types.chain); depth++) {
        hw_arrow_type *type = &types.chain[depth];
        if (!schema)
            return (hw_arrow_types){{{.what = "values without a type"}}};
        *type = type_of(schema);
        if (type->layout == HW_ARROW_DICTIONARY)
            schema = schema->dictionary;
        else if (!is_list(type))
            return types;
        else if (in_list)
            break;
        else
            schema = schema->n_children == 1 && schema->children ? schema->children[0] : NULL;
        in_list |= is_list(type);
    }
    return (hw_arrow_types){{{.what = "lists within lists"}}};
}

/* As hw_arrow_is_sound, without the array's child or dictionary. */
static bool has_buffers(const hw_arrow_type *type, const struct ArrowArray *array, int64_t length) {
    if (array->length < length || array->length > MAX_LENGTH || array->offset < 0 ||
        array->offset > MAX_LENGTH || (array->n_buffers > 0 && !array->buffers))
        return false;
    if (type->layout == HW_ARROW_UNREADABLE || type->layout == HW_ARROW_NULL)
        return true;
    if (type->layout == HW_ARROW_FIXED_LIST)
        return type->parameter >= 0 &&
               type->parameter <= MAX_LENGTH / (array->offset + array->length + 1);
    int64_t buffers = type->layout == HW_ARROW_TEXT || type->layout == HW_ARROW_VIEW ? 3 : 2;
    return array->length == 0 || (array->n_buffers >= buffers && array->buffers[1]);
}

bool hw_arrow_is_sound(const hw_arrow_type *type, const struct ArrowArray *array, int64_t length) {
    for (; array && has_buffers(type, array, length); type++, length = 0) {
        if (type->layout == HW_ARROW_DICTIONARY)
            array = array->dictionary;
        else if (is_list(type))
            array = array->n_children == 1 && array->children ? array->children[0] : NULL;
        else
            return true;
    }
    return false;
}

hw_array hw_arrow_numbers(const hw_arrow_type *type, const struct ArrowArray *array) {
    return (hw_array){NULL, (const char *)array->buffers[1] + array->offset * type->size,
                      type->size, type->number, type->size};
}

hw_status hw_arrow_fail(const hw_typed_table *table, size_t column, const char *cause) {
    return hw_fail(table->context, HW_ERROR_INPUT,
                   "%s:%" PRIu64 ": the Arrow stream is damaged: in column %zu, %s", table->name,
                   hw_max(table->line, 1), column + 1, cause);
}

/* Finds where a text or a list starts and ends. False if that is not within all of them. */
static bool find_range(const hw_arrow_type *type, const struct ArrowArray *array, uint64_t row,
                       uint64_t *range) {
    if (type->layout == HW_ARROW_FIXED_LIST) {
        range[0] = ((uint64_t)array->offset + row) * (uint64_t)type->parameter;
        range[1] = range[0] + (uint64_t)type->parameter;
        return range[1] <= (uint64_t)array->children[0]->length;
    }
    hw_array offsets = hw_arrow_numbers(type, array);
    range[0] = hw_array_bits(&offsets, row);
    range[1] = hw_array_bits(&offsets, row + 1);
    uint64_t end = hw_array_bits(&offsets, (uint64_t)array->length);
    return range[0] <= range[1] && range[1] <= end &&
           end <= (uint64_t)(is_list(type) ? array->children[0]->length : MAX_LENGTH);
}

/* Sets `*text`, unless it would lie outside its buffer. */
static bool find_text(const hw_arrow_type *type, const struct ArrowArray *array, uint64_t row,
                      hw_span *text) {
    uint64_t range[2];
    const char *data = array->buffers[2];
    if (!find_range(type, array, row, range) || (!data && range[1] > 0))
        return false;
    *text = data ? hw_span_between(data + range[0], data + range[1]) : hw_span_of("");
    return true;
}

/* The same for a view. The buffers of text come third and after, and their sizes last. */
static bool find_view(const struct ArrowArray *array, uint64_t row, hw_span *text) {
    const char *at = (const char *)array->buffers[1] + ((uint64_t)array->offset + row) * VIEW_SIZE;
    struct {
        uint32_t length, prefix, buffer, offset;
    } view;
    memcpy(&view, at, sizeof view);
    *text = (hw_span){at + sizeof view.length, view.length};
    if (view.length <= MAX_INLINE_TEXT)
        return true;
    const char *sizes = array->buffers[array->n_buffers - 1];
    if (view.buffer >= array->n_buffers - 3 || !sizes || !array->buffers[2 + (size_t)view.buffer] ||
        (int64_t)view.offset + view.length > (int64_t)hw_load64(sizes + 8 * (size_t)view.buffer))
        return false;
    text->text = (const char *)array->buffers[2 + (size_t)view.buffer] + view.offset;
    return true;
}

/* Like any other number, a decimal is written without zeros at the end of its fraction. */
static hw_status add_decimal(hw_typed_table *table, size_t column, const hw_arrow_type *type,
                             const char *at) {
    __extension__ unsigned __int128 digits;
    bool is_negative = at[type->size - 1] & 0x80;
    memset(&digits, is_negative ? 0xff : 0, sizeof digits);
    memcpy(&digits, at, type->size);
    digits = is_negative ? -digits : digits;
    long decimals = type->parameter;
    for (; decimals > 0 && digits % 10 == 0; decimals--)
        digits /= 10;
    char text[MAX_DECIMAL_DIGITS + 4], *end = text + sizeof text, *start = end;
    for (long place = 0; digits > 0 || place <= decimals; place++, digits /= 10) {
        if (place == decimals && place > 0)
            *--start = '.';
        *--start = (char)('0' + digits % 10);
    }
    if (is_negative)
        *--start = '-';
    return hw_typed_add(table, column, HW_CELL_VALUE, hw_span_between(start, end));
}

/* A value, where its dictionaries have been looked up. `array` is NULL if it is missing. */
typedef struct arrow_value {
    const hw_arrow_type *type;
    const struct ArrowArray *array;
    uint64_t row;
} arrow_value;

static hw_status look_up(const hw_typed_table *table, size_t column, arrow_value *value) {
    for (;; value->type++, value->array = value->array->dictionary) {
        const struct ArrowArray *array = value->array;
        hw_arrow_layout layout = value->type->layout;
        const uint8_t *present = layout == HW_ARROW_UNREADABLE ? NULL : hw_arrow_present(array);
        if (layout == HW_ARROW_NULL ||
            (present && !hw_bit_at(present, (uint64_t)array->offset + value->row)))
            value->array = NULL;
        if (!value->array || layout != HW_ARROW_DICTIONARY)
            return HW_OK;
        hw_array indexes = hw_arrow_numbers(value->type, array);
        value->row = hw_array_bits(&indexes, value->row);
        if (value->row >= (uint64_t)array->dictionary->length)
            return hw_arrow_fail(table, column, "an index lies past the end of its dictionary");
    }
}

/* Adds any value but a list. */
static hw_status add_single(hw_typed_table *table, size_t column, arrow_value value) {
    const hw_arrow_type *type = value.type;
    const struct ArrowArray *array = value.array;
    hw_span text = hw_span_of("");
    bool is_within = true;
    switch (array ? type->layout : HW_ARROW_NULL) {
    case HW_ARROW_UNREADABLE:
        return hw_typed_add(table, column, HW_CELL_UNREADABLE, hw_span_of(type->what));
    case HW_ARROW_NUMBER: {
        hw_array numbers = hw_arrow_numbers(type, array);
        return hw_typed_add_number(table, column, &numbers, value.row);
    }
    case HW_ARROW_DECIMAL:
        return add_decimal(table, column, type,
                           (const char *)hw_arrow_numbers(type, array).values +
                               value.row * type->size);
    case HW_ARROW_BOOLEAN:
        text = hw_span_of(
            hw_bit_at(array->buffers[1], (uint64_t)array->offset + value.row) ? "True" : "False");
        break;
    case HW_ARROW_TEXT:
        is_within = find_text(type, array, value.row, &text);
        break;
    case HW_ARROW_VIEW:
        is_within = find_view(array, value.row, &text);
        break;
    default:
        break;
    }
    return is_within ? hw_typed_add(table, column, HW_CELL_VALUE, text)
                     : hw_arrow_fail(table, column, "a text lies outside its buffer");
}

hw_status hw_arrow_add_value(hw_typed_table *table, size_t column, const hw_arrow_type *type,
                             const struct ArrowArray *array, uint64_t row) {
    arrow_value value = {type, array, row};
    HW_TRY(look_up(table, column, &value));
    if (!is_list(value.type))
        return add_single(table, column, value);
    uint64_t range[2] = {0, 0};
    if (value.array && !find_range(value.type, value.array, value.row, range))
        return hw_arrow_fail(table, column, "a list lies outside its items");
    HW_TRY(hw_typed_open_list(table, column));
    for (uint64_t i = range[0]; i < range[1]; i++) {
        arrow_value item = {value.type + 1, value.array->children[0], i};
        HW_TRY(look_up(table, column, &item));
        HW_TRY(add_single(table, column, item));
    }
    hw_typed_close_list(table);
    return HW_OK;
}
