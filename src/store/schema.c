/* Checks a dataset's sections against a table with one rule for each kind of section, and
 * computes the fingerprint. */
#include "store/schema.h"

#include "base/random.h"
#include "store/alias.h"
#include "store/manifest_file.h"
#include "store/page.h"

#include <stdio.h>

#define MAX_NODES (UINT64_C(1) << 56)
#define MAX_PAGES (UINT64_C(1) << 44)

/* A count that a rule takes from the dataset's shape. ANY sets no constraint. */
typedef enum amount {
    ANY,
    NODES,
    AUX_NODES,
    TARGET_ARCS,
    OUT_ARCS,
    AUX_ARCS,
    LINKS,
    PLACED,
    WEIGHTED,
    LABELS_AND_NONE
} amount;

typedef enum form { ADJACENCY, PER_ARC, ALIAS, COLUMN, TEXT, IDS } form;

/* With IF_WEIGHTED, a section is absent unless the layer that its `presence` counts has weights. */
enum { HAS_DISTINCT = 1, IN_FINGERPRINT = 2, IF_WEIGHTED = 4 };

typedef struct rule {
    const char *name;
    form form;
    amount rows, bound;
    amount presence; /* present exactly when this is not 0; then its items, if it has one for each
                        arc */
    unsigned flags;
} rule;

static const rule graph_rules[] = {
    {HW_SECTION_TARGET, ADJACENCY, NODES, NODES, TARGET_ARCS, HAS_DISTINCT | IN_FINGERPRINT},
    {HW_SECTION_OUT, ADJACENCY, NODES, NODES, OUT_ARCS, HAS_DISTINCT | IN_FINGERPRINT},
    {HW_SECTION_AUX, ADJACENCY, AUX_NODES, AUX_NODES, AUX_ARCS, IN_FINGERPRINT},
    {HW_SECTION_TARGET_LINKS, ADJACENCY, NODES, AUX_NODES, LINKS, IN_FINGERPRINT},
    {HW_SECTION_AUX_LINKS, ADJACENCY, AUX_NODES, NODES, LINKS, 0},
    {HW_SECTION_TARGET_IDS, IDS, NODES, ANY, ANY, IN_FINGERPRINT},
    {HW_SECTION_AUX_IDS, IDS, AUX_NODES, ANY, ANY, IN_FINGERPRINT},
    {HW_SECTION_IN_DEGREE, COLUMN, NODES, ANY, OUT_ARCS, HAS_DISTINCT},
    {HW_SECTION_LINK_WEIGHT, COLUMN, NODES, ANY, LINKS, 0},
    {HW_SECTION_AUX_DEGREE_SUM, COLUMN, AUX_NODES, ANY, LINKS, 0},
    {HW_SECTION_AUX_UNIT_SUM, COLUMN, AUX_NODES, ANY, LINKS, 0},
    {HW_SECTION_LINK_DEGREE_SUM, COLUMN, NODES, ANY, LINKS, 0},
    {HW_SECTION_TWO_HOP_DEGREE_SUM, COLUMN, NODES, ANY, LINKS, 0},
    {HW_SECTION_TWO_HOP_UNIT_SUM, COLUMN, NODES, ANY, LINKS, 0},
    {HW_SECTION_WEIGHT, COLUMN, AUX_NODES, ANY, ANY, IN_FINGERPRINT},
    {HW_SECTION_WEIGHT_SUM, COLUMN, AUX_NODES, ANY, WEIGHTED, 0},
    {HW_SECTION_LATITUDE, COLUMN, AUX_NODES, ANY, ANY, IN_FINGERPRINT},
    {HW_SECTION_LONGITUDE, COLUMN, AUX_NODES, ANY, ANY, IN_FINGERPRINT},
    {HW_SECTION_ZOOM_CODE, COLUMN, ANY, ANY, ANY, IN_FINGERPRINT},
    {HW_SECTION_ZOOM_VENUE, COLUMN, PLACED, AUX_NODES, PLACED, 0},
    {HW_SECTION_TARGET HW_SUFFIX_WEIGHTS, PER_ARC, NODES, ANY, TARGET_ARCS, IF_WEIGHTED},
    {HW_SECTION_TARGET HW_SUFFIX_ALIAS, ALIAS, NODES, NODES, TARGET_ARCS, IF_WEIGHTED},
    {HW_SECTION_OUT HW_SUFFIX_WEIGHTS, PER_ARC, NODES, ANY, OUT_ARCS, IF_WEIGHTED},
    {HW_SECTION_OUT HW_SUFFIX_ALIAS, ALIAS, NODES, NODES, OUT_ARCS, IF_WEIGHTED},
    {HW_SECTION_AUX HW_SUFFIX_WEIGHTS, PER_ARC, AUX_NODES, ANY, AUX_ARCS, IF_WEIGHTED},
    {HW_SECTION_AUX HW_SUFFIX_ALIAS, ALIAS, AUX_NODES, AUX_NODES, AUX_ARCS, IF_WEIGHTED},
    {HW_SECTION_TARGET_LINKS HW_SUFFIX_WEIGHTS, PER_ARC, NODES, ANY, LINKS, IF_WEIGHTED},
    {HW_SECTION_TARGET_LINKS HW_SUFFIX_ALIAS, ALIAS, NODES, AUX_NODES, LINKS, IF_WEIGHTED},
    {HW_SECTION_AUX_LINKS HW_SUFFIX_WEIGHTS, PER_ARC, AUX_NODES, ANY, LINKS, IF_WEIGHTED},
    {HW_SECTION_AUX_LINKS HW_SUFFIX_ALIAS, ALIAS, AUX_NODES, NODES, LINKS, IF_WEIGHTED},
};

static const rule attribute_rules[] = {
    {"labels", TEXT, ANY, ANY, ANY, IN_FINGERPRINT},
    {"codes", COLUMN, NODES, LABELS_AND_NONE, NODES, IN_FINGERPRINT},
    {"numbers", COLUMN, NODES, ANY, ANY, 0},
};

/* A section that the dataset could have. */
typedef struct candidate {
    const rule *rule;
    unsigned attribute;
    char name[32];
} candidate;

/* Sets `*found` to the possible section number `index`. False past the last. */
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
    static const char *const suffixes[] = {"", HW_SUFFIX_DIRECTORY, HW_SUFFIX_SUMMARY,
                                           HW_SUFFIX_EXTENTS, HW_SUFFIX_DISTINCT};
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
    case WEIGHTED:
        return rows_of(hw_dataset_section(dataset, HW_SECTION_WEIGHT));
    case LABELS_AND_NONE:
        return 1 + rows_of(hw_dataset_section(dataset, HW_SECTION_LABELS, attribute));
    default:
        return 0;
    }
}

static hw_layer layer_counted_by(amount arcs) {
    if (arcs == LINKS)
        return HW_LAYER_LINKS;
    return arcs == AUX_ARCS ? HW_LAYER_AUX : HW_LAYER_TARGET;
}

static bool matches_rule(const hw_dataset *dataset, const candidate *known,
                         const hw_section *section) {
    const rule *rule = known->rule;
    uint64_t presence = amount_of(dataset, rule->presence, known->attribute);
    const hw_weight_shape *weights = &dataset->shape.edge_weights[layer_counted_by(rule->presence)];
    if ((rule->flags & IF_WEIGHTED && !weights->present) ||
        (rule->form == ALIAS && weights->max == 0))
        presence = 0;
    if (!section)
        return presence == 0;
    uint64_t bound = amount_of(dataset, rule->bound, known->attribute);
    if ((rule->presence != ANY && presence == 0) ||
        (rule->rows != ANY && section->rows != amount_of(dataset, rule->rows, 0)) ||
        (rule->flags & HAS_DISTINCT && !section->distinct))
        return false;
    if (rule->form == ALIAS)
        return section->layout == HW_ROWS && !section->ascending &&
               hw_alias_form_of(bound, section->bound, &(hw_alias_form){0});
    if (rule->bound != ANY && section->bound - 1 >= bound)
        return false;
    if (rule->form == ADJACENCY || rule->form == PER_ARC)
        return section->layout == HW_ROWS && section->ascending == (rule->form == ADJACENCY) &&
               section->items == presence;
    if (section->layout == HW_ROWS)
        return rule->form != COLUMN && section->bound == 256;
    return rule->form != TEXT;
}

static bool is_index(const hw_section *index, uint64_t rows) {
    return index && index->layout == HW_CELLS && index->codec == HW_CODEC_PACKED &&
           index->rows == rows;
}

/* Points the section at its indexes. False if its sizes and theirs are inconsistent. */
static bool attach_indexes(const hw_dataset *dataset, hw_section *section) {
    section->directory = hw_dataset_section(dataset, "%s" HW_SUFFIX_DIRECTORY, section->name);
    section->summary = hw_dataset_section(dataset, "%s" HW_SUFFIX_SUMMARY, section->name);
    section->extents = hw_dataset_section(dataset, "%s" HW_SUFFIX_EXTENTS, section->name);
    section->distinct = hw_dataset_section(dataset, "%s" HW_SUFFIX_DISTINCT, section->name);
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

static bool layer_counts_agree(const hw_layer_shape *layer, uint64_t links) {
    return layer->nodes < MAX_NODES && layer->isolated <= layer->nodes &&
           layer->linked <= hw_min(layer->nodes, links) && (layer->linked > 0) == (links > 0) &&
           layer->unconnected <= layer->isolated &&
           (layer->edges > 0) == (layer->isolated < layer->nodes);
}

hw_status hw_schema_check(hw_dataset *dataset) {
    const hw_shape *shape = &dataset->shape;
    if (!layer_counts_agree(&shape->layers[HW_LAYER_TARGET], shape->links) ||
        !layer_counts_agree(&shape->layers[HW_LAYER_AUX], shape->links))
        return hw_manifest_damaged(dataset, "its counts contradict each other");
    const uint64_t edges[] = {shape->layers[0].edges, shape->layers[1].edges, shape->links};
    for (size_t i = 0; i < HW_COUNT(edges); i++)
        if (shape->edge_weights[i].present && edges[i] == 0)
            return hw_manifest_damaged(dataset, "it has weights for a layer without edges");
    for (size_t i = 0; i < dataset->section_count; i++)
        if (!attach_indexes(dataset, dataset->sections[i]))
            return hw_manifest_damaged(dataset, "the sizes of section %s make no sense",
                                       dataset->sections[i]->name);
    candidate known;
    for (size_t i = 0; candidate_at(dataset, i, &known); i++)
        if (!matches_rule(dataset, &known, hw_dataset_section(dataset, "%s", known.name)))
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
        if (known.rule->flags & IN_FINGERPRINT)
            hash = hw_hash_next(hash, section ? section->hash : 0);
    }
    return hash;
}
