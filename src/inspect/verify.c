/* Reads a whole dataset, and checks its files, its pages, its indexes and the graph's symmetry. */
#include "base/memory.h"
#include "base/random.h"
#include "inspect/verify_weights.h"
#include "output/result.h"
#include "store/locate.h"
#include "store/manifest_file.h"
#include "store/reader.h"
#include "store/schema.h"

#include <inttypes.h>

enum { BATCH_PAGES = 256 };

/* Sums of a hash over the pairs (row, item), and over the same pairs reversed. */
typedef struct pair_sums {
    uint64_t forward, backward;
} pair_sums;

typedef struct verifier {
    hw_dataset *dataset;
    hw_shards *shards;
    hw_reader *reader;
    uint8_t *pages;
    uint64_t files, bytes_done;
    pair_sums adjacencies[HW_ADJACENCIES];
    uint64_t items[HW_PAGE_MAX_ITEMS];
} verifier;

/* Running totals over the pages of one section that have been read so far. */
typedef struct section_totals {
    const hw_section *section;
    hw_page_trailer expected;
    uint64_t hash, items, last_item, shard_bytes, bytes;
    pair_sums sums;
} section_totals;

static hw_status check_items(verifier *check, section_totals *seen, uint64_t page,
                             const uint8_t *bytes) {
    const hw_section *section = seen->section;
    hw_page_trailer trailer = hw_page_trailer_of(bytes);
    if (!hw_page_unpack(bytes, section, 0, trailer.items, check->items))
        return hw_fail_item_past_bound(check->dataset, section, page);
    seen->items += trailer.items;
    if (!section->ascending)
        return HW_OK;
    bool disordered = false;
    for (size_t i = 0; section->layout == HW_CELLS && i < trailer.items; i++) {
        disordered |= check->items[i] < seen->last_item;
        seen->last_item = check->items[i];
    }
    for (size_t index = 0; index < trailer.rows; index++) {
        uint64_t row = trailer.first_row + index;
        bool begun = index == 0 && trailer.earlier > 0;
        size_t end = hw_page_row_start(bytes, index + 1);
        for (size_t i = hw_page_row_start(bytes, index); i < end; i++, begun = true) {
            uint64_t item = check->items[i];
            disordered |= begun && item <= seen->last_item;
            seen->last_item = item;
            seen->sums.forward += hw_mix(row * HW_GOLDEN + item);
            seen->sums.backward += hw_mix(item * HW_GOLDEN + row);
        }
    }
    return disordered ? hw_page_damaged(check->dataset, section, page, "is out of order") : HW_OK;
}

static hw_status check_cell(verifier *check, const hw_section *index, uint64_t row,
                            uint64_t expected) {
    uint64_t cell;
    HW_TRY(hw_reader_value(check->reader, index, row, &cell));
    return cell == expected ? HW_OK
                            : hw_page_damaged(check->dataset, index, row / index->capacity,
                                              "contradicts the section that it indexes");
}

static hw_status check_indexes(verifier *check, section_totals *seen, uint64_t page,
                               const uint8_t *bytes) {
    const hw_section *section = seen->section;
    if (section->layout == HW_CELLS)
        return HW_OK;
    uint64_t first_row = seen->expected.first_row, capacity = section->directory->capacity;
    if (!hw_page_follows(bytes, section, &seen->expected))
        return hw_page_damaged(check->dataset, section, page, "does not follow the one before");
    HW_TRY(check_cell(check, section->directory, page, first_row));
    return page % capacity == 0 ? check_cell(check, section->summary, page / capacity, first_row)
                                : HW_OK;
}

/* Pages must fill their file exactly, or some byte would be under no checksum. */
static hw_status check_file(verifier *check, section_totals *seen, uint64_t page) {
    const hw_section *section = seen->section;
    uint64_t cell, size;
    HW_TRY(hw_reader_value(check->reader, section->extents, page, &cell));
    hw_extent extent = hw_page_extent(section, page, cell);
    if (extent.offset != seen->shard_bytes)
        return hw_page_damaged(check->dataset, section, page, "is out of place");
    seen->shard_bytes += extent.size;
    seen->bytes += extent.size;
    if ((page + 1) % section->shard_pages != 0 && page + 1 != section->pages)
        return HW_OK;
    HW_TRY(hw_shards_size(check->shards, section, extent.shard, &size));
    if (size != seen->shard_bytes)
        return hw_page_damaged(check->dataset, section, page, "is followed by stray bytes");
    seen->shard_bytes = 0;
    check->files++;
    return HW_OK;
}

static hw_status check_section(verifier *check, const hw_section *section) {
    hw_dataset *dataset = check->dataset;
    section_totals seen = {.section = section};
    for (uint64_t page = 0; page < section->pages; page++) {
        if (page % BATCH_PAGES == 0) {
            HW_TRY(hw_progress(dataset->context, "verifying", check->bytes_done + seen.bytes,
                               dataset->bytes, "bytes"));
            HW_TRY(hw_shards_load(check->shards, section, page,
                                  hw_min(BATCH_PAGES, section->pages - page), check->pages));
        }
        const uint8_t *bytes = check->pages + page % BATCH_PAGES * HW_PAGE;
        seen.hash =
            hw_hash_next(seen.hash, hw_checksum(bytes + HW_PAGE_HEADER, HW_PAGE - HW_PAGE_HEADER));
        HW_TRY(check_items(check, &seen, page, bytes));
        HW_TRY(check_indexes(check, &seen, page, bytes));
        HW_TRY(check_file(check, &seen, page));
    }
    check->bytes_done += seen.bytes;
    if (seen.hash != section->hash || seen.items != section->items ||
        seen.bytes != section->bytes ||
        (section->layout == HW_ROWS && seen.expected.first_row != section->rows))
        return hw_page_damaged(dataset, section, section->pages - 1,
                               "ends a section that differs from its entry in the manifest");
    for (unsigned i = 0; i < HW_ADJACENCIES; i++)
        if (hw_dataset_adjacency(dataset, (hw_adjacency)i) == section)
            check->adjacencies[i] = seen.sums;
    return HW_OK;
}

/* Checks that `other` holds the pairs of `one` reversed, by comparing their sums of hashes. */
static hw_status check_symmetry(verifier *check, hw_adjacency one, hw_adjacency other) {
    if (check->adjacencies[one].forward == check->adjacencies[other].backward)
        return HW_OK;
    return hw_fail(check->dataset->context, HW_ERROR_CORRUPT,
                   "%s is damaged: section %s has an edge that is missing from its other end",
                   check->dataset->path, hw_dataset_adjacency(check->dataset, one)->name);
}

static hw_status check_all(verifier *check) {
    hw_dataset *dataset = check->dataset;
    HW_TRY(hw_shards_new(dataset, HW_SEQUENTIAL, &check->shards));
    HW_TRY(hw_reader_new(dataset, HW_READER_MIN_MEMORY, &check->reader));
    check->pages = hw_alloc(dataset->context, BATCH_PAGES, HW_PAGE);
    if (!check->pages)
        return hw_failure(dataset->context);
    for (size_t i = 0; i < dataset->section_count; i++)
        HW_TRY(check_section(check, dataset->sections[i]));
    HW_TRY(check_symmetry(check, HW_ADJACENCY_TARGET, HW_ADJACENCY_TARGET));
    HW_TRY(check_symmetry(check, HW_ADJACENCY_AUX, HW_ADJACENCY_AUX));
    HW_TRY(check_symmetry(check, HW_ADJACENCY_TARGET_LINKS, HW_ADJACENCY_AUX_LINKS));
    if (hw_schema_fingerprint(dataset) != dataset->unweighted_fingerprint)
        return hw_manifest_damaged(dataset, "its fingerprint is not that of the sections");
    return hw_verify_weights(dataset);
}

hw_status hw_verify(hw_dataset *dataset, hw_result **out) {
    hw_context *context = dataset->context;
    hw_begin(context);
    verifier *check = hw_alloc(context, 1, sizeof *check);
    if (!check)
        return hw_result_finish(context, NULL, hw_failure(context), out);
    check->dataset = dataset;
    hw_status status = check_all(check);
    hw_result *result = status == HW_OK ? hw_result_new(context, NULL) : NULL;
    hw_result_set_text(result, "status", "ok");
    hw_result_set_text(result, "fingerprint", dataset->fingerprint);
    hw_result_set_count(result, "files", check->files + 1);
    hw_result_set_count(result, "bytes", dataset->bytes);
    if (dataset->unknown_sections > 0)
        hw_result_warn(result, "optional sections from a later release were not checked: %zu",
                       dataset->unknown_sections);
    hw_shards_free(check->shards);
    hw_reader_free(check->reader);
    hw_free(context, check->pages);
    hw_free(context, check);
    return hw_result_finish(context, result, status, out);
}
