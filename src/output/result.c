/* Builds an hw_result, and implements the public functions that read its facts and cells. */
#include "output/result.h"

#include "base/memory.h"
#include "base/utf8.h"
#include "output/result_storage.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define TEXT_BLOCK_BYTES (16 * HW_KIB)

enum { MAX_KEY = 255, MAX_WARNING = 2048 };

/* Holds the text of many cells, one after another. */
typedef struct hw_text_block {
    struct hw_text_block *previous;
    size_t used, capacity;
    char text[];
} hw_text_block;

static bool usable(const hw_result *result) {
    return result && result->status == HW_OK;
}

static void fail_out_of_memory(hw_result *result) {
    result->status = hw_fail(result->context, HW_ERROR_MEMORY, "out of memory");
}

hw_result *hw_result_new(hw_context *context, const char *const *columns) {
    hw_result *result = hw_alloc(context, 1, sizeof *result);
    if (!result)
        return NULL;
    *result = (hw_result){.context = context, .columns = columns};
    while (columns && columns[result->column_count])
        result->column_count++;
    result->facts = json_object();
    result->warnings = json_array();
    if (result->facts && result->warnings)
        return result;
    fail_out_of_memory(result);
    hw_result_free(result);
    return NULL;
}

void hw_result_free(hw_result *result) {
    if (!result)
        return;
    hw_context *context = result->context;
    for (size_t i = 0; i < result->block_capacity; i++)
        hw_free(context, result->blocks[i]);
    while (result->texts) {
        hw_text_block *block = result->texts;
        result->texts = block->previous;
        hw_free(context, block);
    }
    json_decref(result->facts);
    json_decref(result->warnings);
    hw_free(context, result->blocks);
    hw_free(context, result);
}

hw_status hw_result_finish(hw_context *context, hw_result *result, hw_status status,
                           hw_result **out) {
    context->miss[0] = '\0'; /* of a look-up that a callback made */
    /* Not hw_check: work that is already published must not be reported as cancelled. */
    if (status == HW_OK)
        status = (hw_status)atomic_load(&context->status);
    if (status == HW_OK && result)
        status = result->status;
    if (out)
        *out = status == HW_OK ? result : NULL;
    if (!out || status != HW_OK)
        hw_result_free(result);
    return status;
}

json_t *hw_json_text(const char *text) {
    enum { REPLACEMENT_BYTES = sizeof HW_UTF8_REPLACEMENT - 1 };
    char *valid = malloc(strlen(text) * REPLACEMENT_BYTES + 1);
    if (!valid)
        return NULL;
    size_t used = 0;
    while (*text) {
        size_t width = hw_utf8_width(text);
        size_t taken = width ? width : REPLACEMENT_BYTES;
        memcpy(valid + used, width ? text : HW_UTF8_REPLACEMENT, taken);
        used += taken;
        text += width ? width : 1;
    }
    valid[used] = '\0';
    json_t *string = json_stringn_nocheck(valid, used);
    free(valid);
    return string;
}

/* Copies the first part of a dotted path. Returns the rest, or NULL after the last part. */
static const char *take_key(const char *path, char key[MAX_KEY + 1]) {
    size_t length = strcspn(path, ".");
    snprintf(key, MAX_KEY + 1, "%.*s", (int)hw_min(length, MAX_KEY), path);
    return path[length] ? path + length + 1 : NULL;
}

void hw_result_set_json(hw_result *result, const char *path, json_t *value) {
    if (usable(result)) {
        char key[MAX_KEY + 1];
        json_t *object = result->facts;
        for (path = take_key(path, key); path && object; path = take_key(path, key)) {
            if (!json_is_object(json_object_get(object, key)))
                json_object_set_new_nocheck(object, key, json_object());
            object = json_object_get(object, key);
        }
        if (json_object_set_nocheck(object, key, value) != 0)
            fail_out_of_memory(result);
    }
    json_decref(value);
}

void hw_result_set_count(hw_result *result, const char *path, uint64_t value) {
    hw_result_set_json(result, path, json_integer((json_int_t)value));
}

void hw_result_set_real(hw_result *result, const char *path, double value) {
    hw_result_set_json(result, path, isfinite(value) ? json_real(value) : json_null());
}

void hw_result_set_text(hw_result *result, const char *path, const char *value) {
    hw_result_set_json(result, path, value ? hw_json_text(value) : json_null());
}

void hw_result_warn(hw_result *result, const char *format, ...) {
    char text[MAX_WARNING];
    HW_FORMAT_INTO(text, format);
    if (usable(result) && json_array_append_new(result->warnings, hw_json_text(text)) != 0)
        fail_out_of_memory(result);
}

static void add_cell(hw_result *result, hw_type type, hw_cell_value value) {
    if (!usable(result))
        return;
    size_t block = result->cell_count / HW_CELLS_PER_BLOCK;
    size_t index = result->cell_count % HW_CELLS_PER_BLOCK;
    if (index == 0) {
        result->status = hw_grow(result->context, &result->blocks, &result->block_capacity,
                                 block + 1, sizeof(hw_cell_block *));
        if (result->status != HW_OK)
            return;
        result->blocks[block] = hw_alloc(result->context, 1, sizeof(hw_cell_block));
        if (!result->blocks[block]) {
            fail_out_of_memory(result);
            return;
        }
    }
    result->blocks[block]->types[index] = (uint8_t)type;
    result->blocks[block]->values[index] = value;
    result->cell_count++;
}

void hw_result_add_count(hw_result *result, uint64_t value) {
    add_cell(result, HW_TYPE_COUNT, (hw_cell_value){.count = value});
}

void hw_result_add_real(hw_result *result, double value) {
    add_cell(result, isfinite(value) ? HW_TYPE_REAL : HW_TYPE_NONE, (hw_cell_value){.real = value});
}

/* A copy that lives as long as the result, shared with the cell above if that is the same. */
static const char *copy_text(hw_result *result, const char *text) {
    if (result->column_count > 0 && result->cell_count >= result->column_count) {
        hw_cell above = hw_result_cell(result, result->cell_count - result->column_count);
        if (above.type == HW_TYPE_TEXT && strcmp(above.value.text, text) == 0)
            return above.value.text;
    }
    size_t size = strlen(text) + 1;
    hw_text_block *block = result->texts;
    if (!block || size > block->capacity - block->used) {
        size_t capacity = hw_max(size, TEXT_BLOCK_BYTES);
        block = hw_alloc(result->context, 1, sizeof *block + capacity);
        if (!block) {
            fail_out_of_memory(result);
            return NULL;
        }
        block->previous = result->texts;
        block->capacity = capacity;
        result->texts = block;
    }
    block->used += size;
    return memcpy(block->text + block->used - size, text, size);
}

void hw_result_add_text(hw_result *result, const char *value) {
    const char *copy = value && usable(result) ? copy_text(result, value) : NULL;
    add_cell(result, copy ? HW_TYPE_TEXT : HW_TYPE_NONE, (hw_cell_value){.text = copy});
}

static hw_cell fact_at(const hw_result *result, const char *path) {
    const json_t *value = result && path ? result->facts : NULL;
    while (value && path) {
        char key[MAX_KEY + 1];
        char *end;
        path = take_key(path, key);
        size_t index = strtoul(key, &end, 10);
        value = json_is_array(value) && end > key && !*end ? json_array_get(value, index)
                                                           : json_object_get(value, key);
    }
    return hw_json_cell(value);
}

static hw_cell cell_at(const hw_result *result, size_t row, const char *column) {
    if (column && row < hw_result_rows(result))
        for (size_t i = 0; i < result->column_count; i++)
            if (strcmp(result->columns[i], column) == 0)
                return hw_result_cell(result, row * result->column_count + i);
    return (hw_cell){HW_TYPE_NONE, {0}};
}

static double number_of(hw_cell cell) {
    if (cell.type == HW_TYPE_COUNT)
        return (double)cell.value.count;
    return cell.type == HW_TYPE_REAL ? cell.value.real : (double)NAN;
}

static uint64_t count_of(hw_cell cell) {
    return cell.type == HW_TYPE_COUNT ? cell.value.count : 0;
}

static const char *text_of(hw_cell cell) {
    return cell.type == HW_TYPE_TEXT ? cell.value.text : NULL;
}

double hw_result_fact_number(const hw_result *result, const char *path) {
    return number_of(fact_at(result, path));
}

uint64_t hw_result_fact_count(const hw_result *result, const char *path) {
    return count_of(fact_at(result, path));
}

const char *hw_result_fact_text(const hw_result *result, const char *path) {
    return text_of(fact_at(result, path));
}

size_t hw_result_rows(const hw_result *result) {
    return result && result->column_count ? result->cell_count / result->column_count : 0;
}

const char *hw_result_column(const hw_result *result, size_t index) {
    return result && index < result->column_count ? result->columns[index] : NULL;
}

hw_type hw_result_type(const hw_result *result, size_t row, const char *column) {
    return cell_at(result, row, column).type;
}

uint64_t hw_result_count(const hw_result *result, size_t row, const char *column) {
    return count_of(cell_at(result, row, column));
}

double hw_result_number(const hw_result *result, size_t row, const char *column) {
    return number_of(cell_at(result, row, column));
}

const char *hw_result_text(const hw_result *result, size_t row, const char *column) {
    return text_of(cell_at(result, row, column));
}

const char *hw_result_warning(const hw_result *result, size_t index) {
    return result ? json_string_value(json_array_get(result->warnings, index)) : NULL;
}
