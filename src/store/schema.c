/* One row of the table for each kind of section. */
#include "store/schema.h"

#include "base/random.h"
#include "store/manifest_file.h"
#include "store/page.h"

#include <stdio.h>

#define MAX_NODES (UINT64_C(1) << 56)
#define MAX_PAGES (UINT64_C(1) << 44)

/* Amounts that follow from the shape. */
typedef enum amount {
    FREE,
    NODES,
    AUX_NODES,
    TARGET_ARCS,
    OUT_ARCS,
    AUX_ARCS,
    LINKS,
    PLACED,
    WEIGHED,
    LABELS_AND_NONE
} amount;

typedef enum form { ADJACENCY, COLUMN, TEXT, IDS } form;

enum { TALLIED = 1, CONTENT = 2 /* counts towards the fingerprint */ };

typedef struct rule {
    const char *name;
    form form;
    amount rows, bound;
    amount presence; /* it is there just when this is not 0; an adjacency has that many items */
    unsigned traits;
} rule;

static const rule graph_rules[] = {
    {HW_SECTION_TARGET, ADJACENCY, NODES, NODES, TARGET_ARCS, TALLIED | CONTENT},
    {HW_SECTION_OUT, ADJACENCY, NODES, NODES, OUT_ARCS, TALLIED | CONTENT},
    {HW_SECTION_AUX, ADJACENCY, AUX_NODES, AUX_NODES, AUX_ARCS, CONTENT},
    {HW_SECTION_TARGET_LINKS, ADJACENCY, NODES, AUX_NODES, LINKS, CONTENT},
    {HW_SECTION_AUX_LINKS, ADJACENCY, AUX_NODES, NODES, LINKS, 0},
    {HW_SECTION_TARGET_IDS, IDS, NODES, FREE, FREE, CONTENT},
    {HW_SECTION_AUX_IDS, IDS, AUX_NODES, FREE, FREE, CONTENT},
    {HW_SECTION_IN_DEGREE, COLUMN, NODES, FREE, OUT_ARCS, TALLIED},
    {HW_SECTION_LINK_WEIGHT, COLUMN, NODES, FREE, LINKS, 0},
    {HW_SECTION_AUX_DEGREE_FLOW, COLUMN, AUX_NODES, FREE, LINKS, 0},
    {HW_SECTION_AUX_UNIT_FLOW, COLUMN, AUX_NODES, FREE, LINKS, 0},
    {HW_SECTION_DEGREE_FLOW, COLUMN, NODES, FREE, LINKS, 0},
    {HW_SECTION_DEGREE_ECHO, COLUMN, NODES, FREE, LINKS, 0},
    {HW_SECTION_UNIT_ECHO, COLUMN, NODES, FREE, LINKS, 0},
    {HW_SECTION_WEIGHT, COLUMN, AUX_NODES, FREE, FREE, CONTENT},
    {HW_SECTION_WEIGHT_SUM, COLUMN, AUX_NODES, FREE, WEIGHED, 0},
    {HW_SECTION_LATITUDE, COLUMN, AUX_NODES, FREE, FREE, CONTENT},
    {HW_SECTION_LONGITUDE, COLUMN, AUX_NODES, FREE, FREE, CONTENT},
    {HW_SECTION_ZOOM_CODE, COLUMN, FREE, FREE, FREE, CONTENT},
    {HW_SECTION_ZOOM_VENUE, COLUMN, PLACED, AUX_NODES, PLACED, 0},
};

static const rule attribute_rules[] = {
    {"labels", TEXT, FREE, FREE, FREE, CONTENT},
    {"codes", COLUMN, NODES, LABELS_AND_NONE, NODES, CONTENT},
    {"numbers", COLUMN, NODES, FREE, FREE, 0},
};

/* A section that the dataset could have. */
typedef struct candidate {
    const rule *rule;
    unsigned attribute;
    char name[32];
} candidate;

/* False past the last. */
static bool candidate_at(const hw_dataset *dataset, size_t index, candidate *found) {
    if (index < HW_COUNT(graph_rules)) {
        *found = (candidate){.rule = &graph_rules[index]};
        (void)snprintf(found->name, sizeof found->name, "%s", found->rule->name);
        return true;
    }
    index -= HW_COUNT(graph_rules);
    found->rule = &attribute_rules[index % HW_COUNT(attribute_rules)];
    found->attribute = (unsigned)(index / HW_COUNT(attribute_rules));
    (void)snprintf(found->name, sizeof found->name, "attribute-%u-%s", found->attribute,
                   found->rule->name);
    return found->attribute < dataset->shape.attribute_count;
}

bool hw_schema_knows(const hw_dataset *dataset, const char *name) {
    static const char *const suffixes[] = {"", HW_DIRECTORY, HW_SUMMARY, HW_EXTENTS, HW_DISTINCT};
    size_t stem = strcspn(name, ".");
    bool suffix_known = false;
    for (size_t i = 0; i < HW_COUNT(suffixes); i++)
        suffix_known |= strcmp(name + stem, suffixes[i]) == 0;
    candidate known;
    for (size_t i = 0; suffix_known && candidate_at(dataset, i, &known); i++)
        if (strlen(known.name) == stem && memcmp(known.name, name, stem) == 0)
            return true;
    return false;
}

static uint64_t rows_of(const hw_section *section) {
    return section ? section->rows : 0;
}

static uint64_t amount_of(const hw_dataset *dataset, amount kind, unsigned attribute) {
    const hw_shape *shape = &dataset->shape;
    switch (kind) {
    case NODES:
        return shape->layers[HW_LAYER_TARGET].nodes;
    case AUX_NODES:
        return shape->layers[HW_LAYER_AUX].nodes;
    case TARGET_ARCS:
        return 2 * shape->layers[HW_LAYER_TARGET].edges;
    case OUT_ARCS:
        return shape->directed ? shape->arcs : 0;
    case AUX_ARCS:
        return 2 * shape->layers[HW_LAYER_AUX].edges;
    case LINKS:
        return shape->links;
    case PLACED:
        return rows_of(hw_dataset_section(dataset, HW_SECTION_ZOOM_CODE));
    case WEIGHED:
        return rows_of(hw_dataset_section(dataset, HW_SECTION_WEIGHT));
    case LABELS_AND_NONE:
        return 1 + rows_of(hw_dataset_section(dataset, HW_SECTION_LABELS, attribute));
    default:
        return 0;
    }
}

static bool obeys(const hw_dataset *dataset, const candidate *known, const hw_section *section) {
    const rule *rule = known->rule;
    uint64_t presence = amount_of(dataset, rule->presence, known->attribute);
    if (!section)
        return presence == 0;
    uint64_t bound = amount_of(dataset, rule->bound, known->attribute);
    if ((rule->presence != FREE && presence == 0) ||
        (rule->rows != FREE && section->rows != amount_of(dataset, rule->rows, 0)) ||
        (rule->bound != FREE && section->bound - 1 >= bound) ||
        (rule->traits & TALLIED && !section->distinct))
        return false;
    if (rule->form == ADJACENCY)
        return section->layout == HW_ROWS && section->ascending && section->items == presence;
    if (section->layout == HW_ROWS)
        return rule->form != COLUMN && section->bound == 256;
    return rule->form != TEXT;
}

static bool is_index(const hw_section *helper, uint64_t rows) {
    return helper && helper->layout == HW_CELLS && helper->codec == HW_CODEC_PACKED &&
           helper->rows == rows;
}

/* What holds for any section, whatever it stores. */
static bool tie(const hw_dataset *dataset, hw_section *section) {
    section->directory = hw_dataset_section(dataset, "%s" HW_DIRECTORY, section->name);
    section->summary = hw_dataset_section(dataset, "%s" HW_SUMMARY, section->name);
    section->extents = hw_dataset_section(dataset, "%s" HW_EXTENTS, section->name);
    section->distinct = hw_dataset_section(dataset, "%s" HW_DISTINCT, section->name);
    if (section->rows - 1 >= MAX_NODES || section->pages - 1 >= MAX_PAGES ||
        section->shard_pages - 1 >= MAX_PAGES ||
        (section->distinct && !is_index(section->distinct, section->distinct->rows)))
        return false;
    if (section->codec == HW_CODEC_PACKED
            ? section->extents || section->bytes != section->pages * HW_PAGE
            : section->codec != dataset->codec || !is_index(section->extents, section->pages))
        return false;
    if (section->layout == HW_CELLS)
        return section->items == section->rows && !section->directory && !section->summary &&
               section->pages == (section->rows - 1) / section->capacity + 1;
    return section->items <= section->pages * section->capacity &&
           section->rows <= section->pages * HW_PAGE_MAX_ROWS &&
           is_index(section->directory, section->pages) &&
           is_index(section->summary, section->directory->pages);
}

static bool layer_is_sound(const hw_layer_shape *layer, uint64_t links) {
    return layer->nodes < MAX_NODES && layer->isolated <= layer->nodes &&
           layer->linked <= hw_min(layer->nodes, links) && (layer->linked > 0) == (links > 0) &&
           layer->stranded <= layer->isolated &&
           (layer->edges > 0) == (layer->isolated < layer->nodes);
}

hw_status hw_schema_check(hw_dataset *dataset) {
    const hw_shape *shape = &dataset->shape;
    if (!layer_is_sound(&shape->layers[HW_LAYER_TARGET], shape->links) ||
        !layer_is_sound(&shape->layers[HW_LAYER_AUX], shape->links))
        return hw_manifest_damaged(dataset, "its counts contradict each other");
    for (size_t i = 0; i < dataset->section_count; i++)
        if (!tie(dataset, dataset->sections[i]))
            return hw_manifest_damaged(dataset, "the sizes of section %s make no sense",
                                       dataset->sections[i]->name);
    candidate known;
    for (size_t i = 0; candidate_at(dataset, i, &known); i++)
        if (!obeys(dataset, &known, hw_dataset_section(dataset, "%s", known.name)))
            return hw_manifest_damaged(dataset, "section %s does not match the graph's counts",
                                       known.name);
    return HW_OK;
}

uint64_t hw_hash_next(uint64_t hash, uint64_t value) {
    return hw_mix(hash + HW_GOLDEN + value);
}

uint64_t hw_schema_fingerprint(const hw_dataset *dataset) {
    const hw_shape *shape = &dataset->shape;
    uint64_t hash = hw_hash_next(0, shape->directed);
    for (size_t i = 0; i < HW_COUNT(shape->layers); i++)
        hash = hw_hash_next(hw_hash_next(hash, shape->layers[i].nodes), shape->layers[i].first_id);
    for (unsigned i = 0; i < shape->attribute_count; i++)
        hash = hw_hash_next(hash, hw_checksum(shape->attributes[i], strlen(shape->attributes[i])));
    candidate known;
    for (size_t i = 0; candidate_at(dataset, i, &known); i++) {
        const hw_section *section = hw_dataset_section(dataset, "%s", known.name);
        if (known.rule->traits & CONTENT)
            hash = hw_hash_next(hash, section ? section->hash : 0);
    }
    return hash;
}
