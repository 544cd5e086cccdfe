/* How a result is held, for the files that build, read and write one. */
#ifndef HW_OUTPUT_RESULT_STORAGE_H
#define HW_OUTPUT_RESULT_STORAGE_H

#include "base/context.h"

#include <jansson.h>

typedef union hw_cell_value {
    uint64_t count;
    double real;
    const char *text;
} hw_cell_value;

typedef struct hw_cell {
    hw_type type;
    hw_cell_value value;
} hw_cell;

enum { HW_CELLS_PER_BLOCK = 2048 };

/* Blocks never move, so a growing table needs nine bytes a cell and no second copy. */
typedef struct hw_cell_block {
    hw_cell_value values[HW_CELLS_PER_BLOCK];
    uint8_t types[HW_CELLS_PER_BLOCK];
} hw_cell_block;

struct hw_result {
    hw_context *context;
    hw_status status; /* the first failure, after which nothing is added */
    json_t *facts;
    json_t *warnings;
    const char *const *columns;
    size_t column_count;
    hw_cell_block **blocks;
    size_t block_capacity, cell_count;
    struct hw_text_block *texts;
};

/* The cell at `index`, which is below `cell_count`. Cells are numbered row after row. */
static inline hw_cell hw_result_cell(const hw_result *result, size_t index) {
    const hw_cell_block *block = result->blocks[index / HW_CELLS_PER_BLOCK];
    index %= HW_CELLS_PER_BLOCK;
    return (hw_cell){(hw_type)block->types[index], block->values[index]};
}

/* A JSON scalar as a cell. True and false are text; an object or a list is null. */
static inline hw_cell hw_json_cell(const json_t *value) {
    if (json_is_integer(value))
        return (hw_cell){HW_TYPE_COUNT, {.count = (uint64_t)json_integer_value(value)}};
    if (json_is_real(value))
        return (hw_cell){HW_TYPE_REAL, {.real = json_real_value(value)}};
    if (json_is_string(value))
        return (hw_cell){HW_TYPE_TEXT, {.text = json_string_value(value)}};
    if (json_is_boolean(value))
        return (hw_cell){HW_TYPE_TEXT, {.text = json_is_true(value) ? "true" : "false"}};
    return (hw_cell){HW_TYPE_NONE, {0}};
}

#endif
