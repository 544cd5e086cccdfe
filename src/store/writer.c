/* Cuts a stream of rows or cells into pages, and writes the indexes that lead to them. */
#include "store/writer.h"

#include "base/context.h"
#include "base/memory.h"
#include "store/dataset.h"
#include "store/manifest_file.h"
#include "store/schema.h"
#include "store/shard_writer.h"

#include <assert.h>
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/random.h>

#define DEFAULT_SHARD_SIZE (256 * HW_MIB)
#define LARGEST_SHARD_SIZE (UINT64_C(1) << 48)
#define WRITE_SIZE (2 * HW_MIB)
#define INDEX_WRITE_SIZE (32 * HW_KIB)

enum { SMALL_VALUES = 1 << 16 };

/* A set of integers that are mostly small, such as the degrees that occur in a graph: a bitmap for
 * the small values, and a sorted array for the few others. */
typedef struct distinct_set {
    uint64_t small[SMALL_VALUES / 64];
    uint64_t *large; /* ascending; to be given to hw_free */
    size_t count, capacity;
} distinct_set;

/* Adds a value, unless it is there already. A zeroed set is empty. */
static hw_status distinct_set_add(hw_context *context, distinct_set *set, uint64_t value) {
    if (value < SMALL_VALUES) {
        set->small[value / 64] |= UINT64_C(1) << value % 64;
        return HW_OK;
    }
    size_t at = set->count;
    while (at > 0 && set->large[at - 1] > value)
        at--;
    if (at > 0 && set->large[at - 1] == value)
        return HW_OK;
    HW_TRY(hw_grow(context, &set->large, &set->capacity, set->count + 1, sizeof value));
    memmove(set->large + at + 1, set->large + at, (set->count++ - at) * sizeof value);
    set->large[at] = value;
    return HW_OK;
}

/* The next value in ascending order; `*cursor` starts at 0. False after the last. */
static bool distinct_set_next(const distinct_set *set, size_t *cursor, uint64_t *value) {
    while (*cursor < SMALL_VALUES) {
        *value = (*cursor)++;
        if (set->small[*value / 64] >> *value % 64 & 1)
            return true;
    }
    if (*cursor - SMALL_VALUES == set->count)
        return false;
    *value = set->large[(*cursor)++ - SMALL_VALUES];
    return true;
}

/* A section being written, and its unfinished page. */
typedef struct section_output {
    hw_section section;
    hw_shard_writer shards;
    hw_unpacked_page page;
} section_output;

struct hw_section_writer {
    hw_dataset *dataset;
    section_output *data, *directory, *summary, *extents, *distinct;
    distinct_set distinct_values;
    uint64_t rows_begun;
    uint64_t length; /* of the row begun last */
};

hw_status hw_dataset_create(hw_context *context, const char *directory, hw_codec codec,
                            uint64_t shard_size, hw_dataset **dataset) {
    uint64_t salt;
    *dataset = NULL;
    while (getrandom(&salt, sizeof salt, 0) != sizeof salt)
        if (errno != EINTR)
            return hw_fail_errno(context, errno, "cannot draw a salt for %s", directory);
    HW_TRY(hw_dataset_new(context, directory, dataset));
    shard_size = shard_size ? hw_min(shard_size, LARGEST_SHARD_SIZE) : DEFAULT_SHARD_SIZE;
    (*dataset)->version = HW_FORMAT_VERSION;
    (*dataset)->codec = codec;
    (*dataset)->salt = salt;
    (*dataset)->shard_pages = hw_max(shard_size / HW_PAGE, 1);
    return HW_OK;
}

hw_status hw_dataset_finish(hw_dataset *dataset, json_t *provenance) {
    return hw_manifest_write(dataset, provenance);
}

static hw_status open_output(hw_dataset *dataset, hw_section section, size_t write_size,
                             section_output **out) {
    section_output *opened = *out = hw_alloc(dataset->context, 1, sizeof *opened);
    if (!opened)
        return hw_failure(dataset->context);
    opened->section = section;
    opened->section.shard_pages = dataset->shard_pages;
    hw_section_derive(&opened->section, dataset->salt);
    return hw_shard_writer_init(&opened->shards, dataset, &opened->section, write_size);
}

/* Indexes are always packed cells, so that they need no index themselves. */
static hw_status open_index(hw_dataset *dataset, const hw_section_spec *spec, const char *suffix,
                            uint64_t bound, section_output **out) {
    hw_section section = {.layout = HW_CELLS, .codec = HW_CODEC_PACKED, .bound = bound};
    (void)snprintf(section.name, sizeof section.name, "%s%s", spec->name, suffix);
    return open_output(dataset, section, INDEX_WRITE_SIZE, out);
}

static hw_status open_outputs(hw_section_writer *writer, const hw_section_spec *spec) {
    hw_dataset *dataset = writer->dataset;
    hw_section section = {.layout = spec->layout,
                          .codec = dataset->codec,
                          .ascending = spec->ascending,
                          .bound = spec->bound,
                          .rows = spec->rows};
    (void)snprintf(section.name, sizeof section.name, "%s", spec->name);
    HW_TRY(open_output(dataset, section, WRITE_SIZE, &writer->data));
    if (spec->layout == HW_ROWS) {
        HW_TRY(open_index(dataset, spec, HW_SUFFIX_DIRECTORY, spec->rows, &writer->directory));
        HW_TRY(open_index(dataset, spec, HW_SUFFIX_SUMMARY, spec->rows, &writer->summary));
    }
    if (section.codec != HW_CODEC_PACKED)
        HW_TRY(open_index(dataset, spec, HW_SUFFIX_EXTENTS, 0, &writer->extents));
    return spec->keep_distinct ? open_index(dataset, spec, HW_SUFFIX_DISTINCT, 0, &writer->distinct)
                               : HW_OK;
}

hw_status hw_section_open(hw_dataset *dataset, const hw_section_spec *spec,
                          hw_section_writer **out) {
    *out = NULL;
    hw_section_writer *writer = hw_alloc(dataset->context, 1, sizeof *writer);
    if (!writer)
        return hw_failure(dataset->context);
    writer->dataset = dataset;
    hw_status status = open_outputs(writer, spec);
    if (status != HW_OK)
        return hw_section_close(writer, status);
    *out = writer;
    return HW_OK;
}

static hw_status write_page(section_output *output, uint64_t *extent) {
    hw_page_trailer *trailer = &output->page.trailer;
    HW_TRY(hw_shard_writer_add(&output->shards, &output->page, extent));
    output->section.items += trailer->items;
    *trailer = (hw_page_trailer){.first_row = output->section.items};
    return HW_OK;
}

static hw_status add_to_index(section_output *index, uint64_t cell) {
    uint64_t extent;
    index->section.rows++;
    index->page.items[index->page.trailer.items++] = cell;
    return index->page.trailer.items == index->section.capacity ? write_page(index, &extent)
                                                                : HW_OK;
}

static hw_status emit_page(hw_section_writer *writer) {
    uint64_t first_row = writer->data->page.trailer.first_row, extent;
    HW_TRY(write_page(writer->data, &extent));
    if (writer->directory) {
        if (writer->directory->page.trailer.items == 0)
            HW_TRY(add_to_index(writer->summary, first_row));
        HW_TRY(add_to_index(writer->directory, first_row));
    }
    return writer->extents ? add_to_index(writer->extents, extent) : HW_OK;
}

static hw_status fail_section(hw_section_writer *writer, const char *cause) {
    return hw_fail(writer->dataset->context, HW_ERROR_INPUT, "cannot write section %s: %s",
                   writer->data->section.name, cause);
}

/* How many more items fit a page of that many rows; negative if it is overfull already. */
static long room_for_items(const section_output *output, unsigned rows) {
    long bits =
        (HW_PAGE_ROOM - 2L * rows) * 8 - (long)output->page.trailer.items * output->section.width;
    return bits < 0 ? -1 : (long)((unsigned)bits / output->section.width);
}

static hw_status begin_row(hw_section_writer *writer) {
    hw_unpacked_page *page = &writer->data->page;
    if (writer->distinct && writer->rows_begun > 0)
        HW_TRY(
            distinct_set_add(writer->dataset->context, &writer->distinct_values, writer->length));
    if (room_for_items(writer->data, page->trailer.rows + 1U) < 0)
        HW_TRY(emit_page(writer));
    if (page->trailer.rows == 0)
        page->trailer.first_row = writer->rows_begun;
    page->ends[page->trailer.rows++] = page->trailer.items;
    writer->rows_begun++;
    writer->length = 0;
    return HW_OK;
}

/* The page is full in the middle of a row. That row moves whole to the next page if this leaves at
 * most a quarter unused, for then it takes one read; otherwise it is split. */
static hw_status break_page(hw_section_writer *writer) {
    hw_unpacked_page *page = &writer->data->page;
    bool moves = page->trailer.rows > 1 && writer->length <= writer->data->section.capacity / 4;
    uint16_t carried = moves ? (uint16_t)writer->length : 0;
    uint16_t kept = (uint16_t)(page->trailer.items - carried);
    page->trailer.items = kept;
    page->trailer.rows = (uint16_t)(page->trailer.rows - moves);
    page->trailer.continues = !moves;
    HW_TRY(emit_page(writer));
    memmove(page->items, page->items + kept, carried * sizeof *page->items);
    page->trailer = (hw_page_trailer){.rows = 1,
                                      .items = carried,
                                      .first_row = writer->rows_begun - 1,
                                      .earlier = writer->length - carried};
    page->ends[0] = carried;
    return HW_OK;
}

static hw_status append(hw_section_writer *writer, const uint64_t *items, size_t count) {
    hw_unpacked_page *page = &writer->data->page;
    uint64_t *to = page->items + page->trailer.items, largest = 0;
    for (size_t i = 0; i < count; i++) {
        to[i] = items[i];
        largest = hw_max(largest, items[i]);
    }
    page->trailer.items = (uint16_t)(page->trailer.items + count);
    return hw_within_bound(&writer->data->section, largest)
               ? HW_OK
               : fail_section(writer, "a value is too large");
}

hw_status hw_section_add_items(hw_section_writer *writer, uint64_t row, const uint64_t *items,
                               size_t count) {
    assert(writer->data->section.layout == HW_ROWS);
    hw_unpacked_page *page = &writer->data->page;
    if (row >= writer->data->section.rows || row + 1 < writer->rows_begun)
        return fail_section(writer, "its rows are out of order");
    if (count == 0)
        return HW_OK;
    while (writer->rows_begun <= row)
        HW_TRY(begin_row(writer));
    if (writer->length + count > HW_MAX_ROW_LENGTH - HW_PAGE)
        return fail_section(writer, "a node has 2^36 neighbours, which is the limit");
    while (count > 0) {
        size_t taken = hw_min(count, (size_t)room_for_items(writer->data, page->trailer.rows));
        HW_TRY(append(writer, items, taken));
        page->ends[page->trailer.rows - 1] = page->trailer.items;
        writer->length += taken;
        items += taken;
        count -= taken;
        if (count > 0)
            HW_TRY(break_page(writer));
    }
    return HW_OK;
}

hw_status hw_section_add_text(hw_section_writer *writer, uint64_t row, const char *text,
                              size_t length) {
    uint64_t items[64];
    for (size_t done = 0; done < length; done += HW_COUNT(items)) {
        size_t count = hw_min(length - done, HW_COUNT(items));
        for (size_t i = 0; i < count; i++)
            items[i] = (unsigned char)text[done + i];
        HW_TRY(hw_section_add_items(writer, row, items, count));
    }
    return HW_OK;
}

hw_status hw_section_add_cells(hw_section_writer *writer, const uint64_t *cells, size_t count) {
    assert(writer->data->section.layout == HW_CELLS);
    section_output *data = writer->data;
    for (size_t i = 0; writer->distinct && i < count; i++)
        HW_TRY(distinct_set_add(writer->dataset->context, &writer->distinct_values, cells[i]));
    while (count > 0) {
        size_t taken = hw_min(count, data->section.capacity - data->page.trailer.items);
        HW_TRY(append(writer, cells, taken));
        cells += taken;
        count -= taken;
        if (data->page.trailer.items == data->section.capacity)
            HW_TRY(emit_page(writer));
    }
    return HW_OK;
}

static hw_status finish_output(hw_dataset *dataset, section_output *output,
                               const hw_section **added) {
    uint64_t extent;
    if (!output)
        return HW_OK;
    if (output->page.trailer.items > 0)
        HW_TRY(write_page(output, &extent));
    HW_TRY(hw_shard_writer_finish(&output->shards));
    return hw_dataset_add(dataset, &output->section, added);
}

static hw_status finish_data(hw_section_writer *writer) {
    hw_section *section = &writer->data->section;
    if (section->layout == HW_ROWS) {
        while (writer->rows_begun < section->rows)
            HW_TRY(begin_row(writer));
        HW_TRY(
            distinct_set_add(writer->dataset->context, &writer->distinct_values, writer->length));
        return emit_page(writer);
    }
    if (writer->data->page.trailer.items > 0)
        HW_TRY(emit_page(writer));
    return section->items == section->rows ? HW_OK
                                           : fail_section(writer, "it has a wrong count of cells");
}

static hw_status finish(hw_section_writer *writer) {
    hw_dataset *dataset = writer->dataset;
    hw_section *section = &writer->data->section;
    if (section->pages == 0 && writer->data->page.trailer.items == 0)
        return HW_OK;
    HW_TRY(finish_data(writer));
    uint64_t value;
    for (size_t cursor = 0;
         writer->distinct && distinct_set_next(&writer->distinct_values, &cursor, &value);)
        HW_TRY(add_to_index(writer->distinct, value));
    HW_TRY(finish_output(dataset, writer->directory, &section->directory));
    HW_TRY(finish_output(dataset, writer->summary, &section->summary));
    HW_TRY(finish_output(dataset, writer->extents, &section->extents));
    HW_TRY(finish_output(dataset, writer->distinct, &section->distinct));
    const hw_section *added;
    return finish_output(dataset, writer->data, &added);
}

hw_status hw_section_close(hw_section_writer *writer, hw_status status) {
    if (!writer)
        return status;
    hw_context *context = writer->dataset->context;
    if (status == HW_OK)
        status = finish(writer);
    section_output *outputs[] = {writer->data, writer->directory, writer->summary, writer->extents,
                                 writer->distinct};
    for (size_t i = 0; i < HW_COUNT(outputs); i++) {
        if (outputs[i])
            hw_shard_writer_release(&outputs[i]->shards);
        hw_free(context, outputs[i]);
    }
    hw_free(context, writer->distinct_values.large);
    hw_free(context, writer);
    return status;
}
