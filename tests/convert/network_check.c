/* Compares a dataset with the network that it was built from. */
#include "convert/network.h"

#include "base/bytes.h"
#include "store/reader.h"
#include "store/scan.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

typedef struct check {
    const network *net;
    sandbox *sandbox;
    hw_dataset *dataset;
    double *degrees[5]; /* by hw_adjacency */
} check;

static double *zeros(size_t count) {
    double *values = calloc(count + 1, sizeof *values);
    if (!values)
        abort();
    return values;
}

static hw_layer row_layer(hw_adjacency adjacency) {
    return adjacency == HW_ADJACENCY_AUX || adjacency == HW_ADJACENCY_AUX_LINKS;
}

static void check_rows(const check *self, hw_adjacency adjacency) {
    const pair_list *arcs = &self->net->arcs[adjacency];
    hw_scan *scan = NULL;
    assert_ok(self->sandbox->context,
              hw_scan_open(self->dataset, hw_dataset_adjacency(self->dataset, adjacency), &scan));
    size_t seen = 0;
    for (uint64_t row = 0; row < self->net->nodes[row_layer(adjacency)];) {
        hw_row_piece piece;
        assert_ok(self->sandbox->context, hw_scan_piece(scan, &piece));
        assert_true(seen + piece.count <= arcs->count);
        for (size_t i = 0; i < piece.count; i++, seen++)
            assert_true(arcs->pairs[seen].major == row &&
                        arcs->pairs[seen].minor == piece.items[i]);
        row += piece.last;
    }
    assert_int_equal(seen, arcs->count);
    hw_scan_free(scan);
}

static FILE *open_export(const check *self, hw_layer layer, hw_export_format format) {
    const char *path = sandbox_path(self->sandbox, "export.txt");
    hw_export_options options = {.size = sizeof options, .layer = layer, .format = format};
    assert_ok(self->sandbox->context, hw_export(self->dataset, path, &options, NULL));
    FILE *file = fopen(path, "r");
    assert_non_null(file);
    unlink(path);
    return file;
}

static void expect_line(FILE *file, const char *first, const char *second) {
    char line[1024];
    char wanted[1024];
    snprintf(wanted, sizeof wanted, "%s%s%s\n", first, second ? "\t" : "", second ? second : "");
    assert_non_null(fgets(line, sizeof line, file));
    assert_string_equal(line, wanted);
}

static void expect_end(FILE *file) {
    assert_int_equal(fgetc(file), EOF);
    fclose(file);
}

static void check_exports(const check *self, hw_layer layer) {
    const hw_adjacency adjacencies[] = {HW_ADJACENCY_OUT, HW_ADJACENCY_AUX,
                                        HW_ADJACENCY_TARGET_LINKS};
    const network *net = self->net;
    const pair_list *arcs = &net->arcs[adjacencies[layer]];
    bool all = layer == HW_LAYER_LINKS || (layer == HW_LAYER_TARGET && net->spec.options.directed);
    FILE *file = open_export(self, layer, HW_EXPORT_EDGES);
    for (size_t i = 0; i < arcs->count; i++) {
        if (all || arcs->pairs[i].major < arcs->pairs[i].minor)
            expect_line(file, net->node_ids[layer == HW_LAYER_AUX][arcs->pairs[i].major],
                        net->node_ids[layer != HW_LAYER_TARGET][arcs->pairs[i].minor]);
    }
    expect_end(file);
    if (layer == HW_LAYER_LINKS)
        return;
    file = open_export(self, layer, HW_EXPORT_IDS);
    for (size_t i = 0; i < net->nodes[layer]; i++)
        expect_line(file, net->node_ids[layer][i], NULL);
    expect_end(file);
}

/* For free(). */
static uint64_t *read_cells(const check *self, const char *name, size_t count) {
    const hw_section *section = hw_dataset_section(self->dataset, "%s", name);
    assert_non_null(section);
    assert_int_equal(section->rows, count);
    uint64_t *cells = calloc(count + 1, sizeof *cells);
    hw_scan *scan = NULL;
    assert_ok(self->sandbox->context, hw_scan_open(self->dataset, section, &scan));
    assert_ok(self->sandbox->context, hw_scan_values(scan, cells, count));
    hw_scan_free(scan);
    return cells;
}

/* To the last bit. */
static void expect_reals(const check *self, const char *name, const double *wanted, size_t count) {
    uint64_t *cells = read_cells(self, name, count);
    for (size_t i = 0; i < count; i++) {
        if (isnan(wanted[i]) ? !isnan(hw_bits_real(cells[i])) : cells[i] != hw_real_bits(wanted[i]))
            fail_msg("%s[%zu] is %a, not %a", name, i, hw_bits_real(cells[i]), wanted[i]);
    }
    free(cells);
}

/* Checks and returns the sums, over each node's links, of the other end's value per link. */
static double *expect_link_sum(const check *self, const char *name, hw_layer to,
                               const double *values) {
    const pair_list *links = &self->net->arcs[HW_ADJACENCY_TARGET_LINKS + to];
    const double *link_counts = self->degrees[HW_ADJACENCY_AUX_LINKS - to];
    double *sums = zeros(self->net->nodes[to]);
    for (size_t i = 0; i < links->count; i++) {
        size_t from = links->pairs[i].minor;
        sums[links->pairs[i].major] += (values ? values[from] : 1) / link_counts[from];
    }
    expect_reals(self, name, sums, self->net->nodes[to]);
    return sums;
}

static double *check_weights(const check *self) {
    const network *net = self->net;
    double *weights = zeros(net->nodes[1]);
    double *sums = zeros(net->nodes[1]);
    for (const record *at = net->records; at < net->records + net->record_count; at++) {
        size_t node = at->kind == HW_RECORD_WEIGHT ? net->numbers[1][at->a] : SIZE_MAX;
        if (node != SIZE_MAX && (weights[node] == 0 || at->reals[0] < weights[node]))
            weights[node] = at->reals[0];
    }
    double total = 0;
    for (size_t v = 0; v < net->nodes[1]; v++) {
        weights[v] = weights[v] == 0 ? 1 : weights[v];
        sums[v] = total += self->degrees[HW_ADJACENCY_AUX_LINKS][v] > 0 ? weights[v] : 0;
    }
    assert_true(self->dataset->shape.linked_weight == total);
    if (net->spec.records[HW_RECORD_WEIGHT] > 0 && net->nodes[1] > 0) {
        expect_reals(self, HW_SECTION_WEIGHT, weights, net->nodes[1]);
        expect_reals(self, HW_SECTION_WEIGHT_SUM, sums, net->nodes[1]);
    }
    free(sums);
    return weights;
}

static void check_link_sums(const check *self) {
    double *weights = check_weights(self);
    if (self->net->arcs[HW_ADJACENCY_AUX_LINKS].count > 0) {
        double *degree_flow = expect_link_sum(self, HW_SECTION_AUX_DEGREE_SUM, HW_LAYER_AUX,
                                              self->degrees[HW_ADJACENCY_TARGET]);
        double *unit_flow = expect_link_sum(self, HW_SECTION_AUX_UNIT_SUM, HW_LAYER_AUX, NULL);
        free(expect_link_sum(self, HW_SECTION_LINK_WEIGHT, HW_LAYER_TARGET, weights));
        free(expect_link_sum(self, HW_SECTION_LINK_DEGREE_SUM, HW_LAYER_TARGET,
                             self->degrees[HW_ADJACENCY_AUX]));
        free(expect_link_sum(self, HW_SECTION_TWO_HOP_DEGREE_SUM, HW_LAYER_TARGET, degree_flow));
        free(expect_link_sum(self, HW_SECTION_TWO_HOP_UNIT_SUM, HW_LAYER_TARGET, unit_flow));
        free(degree_flow);
        free(unit_flow);
    }
    free(weights);
}

static void check_in_degrees(const check *self) {
    const pair_list *arcs = &self->net->arcs[HW_ADJACENCY_OUT];
    if (!self->net->spec.options.directed || arcs->count == 0)
        return;
    uint64_t *cells = read_cells(self, HW_SECTION_IN_DEGREE, self->net->nodes[0]);
    for (size_t i = 0; i < arcs->count; i++)
        cells[arcs->pairs[i].minor]--;
    for (size_t u = 0; u < self->net->nodes[0]; u++)
        assert_int_equal(cells[u], 0);
    free(cells);
}

/* Follows a code down from the region, and expects to end in a box around the place. */
static void check_code(const check *self, uint64_t code, double latitude, double longitude) {
    double box[4];
    memcpy(box, self->dataset->shape.region, sizeof box);
    double height = box[2] - box[0];
    double width = box[3] - box[1];
    for (int bit = HW_ZOOM_BITS - 1; bit >= 0; bit--) {
        int axis = width > height;
        *(axis ? &width : &height) /= 2;
        box[axis + (code >> bit & 1 ? 0 : 2)] = (box[axis] + box[axis + 2]) / 2;
    }
    assert_true(box[0] <= latitude && latitude <= box[2] && box[1] <= longitude &&
                longitude <= box[3]);
}

static void check_places(const check *self) {
    const network *net = self->net;
    double *places[2] = {zeros(net->nodes[1]), zeros(net->nodes[1])};
    size_t placed = 0;
    for (size_t v = 0; v < net->nodes[1]; v++)
        places[0][v] = places[1][v] = NAN;
    for (const record *at = net->records; at < net->records + net->record_count; at++) {
        size_t node = at->kind == HW_RECORD_PLACE ? net->numbers[1][at->a] : SIZE_MAX;
        if (node != SIZE_MAX && isnan(places[0][node])) {
            places[0][node] = at->reals[0];
            places[1][node] = at->reals[1];
            placed++;
        }
    }
    if (placed > 0) {
        expect_reals(self, HW_SECTION_LATITUDE, places[0], net->nodes[1]);
        expect_reals(self, HW_SECTION_LONGITUDE, places[1], net->nodes[1]);
        uint64_t *codes = read_cells(self, HW_SECTION_ZOOM_CODE, placed);
        uint64_t *venues = read_cells(self, HW_SECTION_ZOOM_VENUE, placed);
        for (size_t i = 0; i < placed; i++) {
            assert_true(i == 0 || codes[i - 1] < codes[i] ||
                        (codes[i - 1] == codes[i] && venues[i - 1] < venues[i]));
            check_code(self, codes[i], places[0][venues[i]], places[1][venues[i]]);
        }
        free(codes);
        free(venues);
    }
    free(places[0]);
    free(places[1]);
}

static void check_values(const check *self, unsigned number, const char *const *values) {
    hw_context *context = self->sandbox->context;
    size_t nodes = self->net->nodes[0];
    const hw_section *labels = hw_dataset_section(self->dataset, HW_SECTION_LABELS, number);
    char name[48];
    char texts[256][8] = {""};
    hw_reader *reader = NULL;
    assert_ok(context, hw_reader_new(self->dataset, HW_READER_MIN_MEMORY, &reader));
    assert_true(labels && labels->rows < HW_COUNT(texts));
    for (size_t row = 0, length = 0; labels && row < labels->rows; row++) {
        char text[HW_MAX_ID + 1];
        assert_ok(context, hw_reader_text(reader, labels, row, text, &length));
        assert_true(length < sizeof texts[0] && compare_ids(texts[row], text) < 0);
        memcpy(texts[row + 1], text, length + 1);
    }
    hw_reader_free(reader);

    snprintf(name, sizeof name, HW_SECTION_CODES, number);
    uint64_t *codes = read_cells(self, name, nodes);
    double *numbers = zeros(nodes);
    bool numeric = true;
    for (size_t u = 0; u < nodes; u++) {
        assert_string_equal(texts[codes[u]], values[u] ? values[u] : "");
        numbers[u] = values[u] ? strtod(values[u], NULL) : NAN;
        numeric = numeric && !(values[u] && values[u][0] == 'x');
    }
    snprintf(name, sizeof name, HW_SECTION_NUMBERS, number);
    if (numeric)
        expect_reals(self, name, numbers, nodes);
    else
        assert_null(hw_dataset_section(self->dataset, "%s", name));
    free(codes);
    free(numbers);
}

static void check_attributes(const check *self) {
    const network *net = self->net;
    unsigned present = 0;
    for (size_t attribute = 0; attribute < ATTRIBUTES; attribute++) {
        const char **values = calloc(net->nodes[0] + 1, sizeof *values);
        bool any = false;
        for (const record *at = net->records; values && at < net->records + net->record_count;
             at++) {
            if (at->kind != HW_RECORD_ATTRIBUTE || at->b != attribute ||
                net->numbers[0][at->a] == SIZE_MAX)
                continue;
            const char **value = &values[net->numbers[0][at->a]];
            *value = *value && compare_ids(*value, at->value) < 0 ? *value : at->value;
            any = true;
        }
        if (any) {
            assert_string_equal(self->dataset->shape.attributes[present],
                                attribute_names[attribute]);
            check_values(self, present++, values);
        }
        free((void *)values);
    }
    assert_int_equal(self->dataset->shape.attribute_count, present);
}

static void expect_fact(const hw_result *info, const char *pattern, hw_layer layer, size_t wanted) {
    char key[80];
    snprintf(key, sizeof key, pattern, layer ? "aux" : "target");
    if (hw_result_fact_number(info, key) != (double)wanted)
        fail_msg("%s is %g, not %zu", key, hw_result_fact_number(info, key), wanted);
}

/* Each node takes the lowest label among its neighbours until none changes. */
static void check_components(const check *self, const hw_result *info, hw_layer layer) {
    const pair_list *arcs = &self->net->arcs[layer ? HW_ADJACENCY_AUX : HW_ADJACENCY_TARGET];
    size_t nodes = self->net->nodes[layer];
    double *labels = zeros(nodes);
    double *sizes = zeros(nodes);
    for (size_t u = 0; u < nodes; u++)
        labels[u] = (double)u;
    for (bool changed = true; changed;) {
        changed = false;
        for (size_t i = 0; i < arcs->count; i++) {
            double *label = &labels[arcs->pairs[i].major];
            changed = changed || labels[arcs->pairs[i].minor] < *label;
            *label = fmin(*label, labels[arcs->pairs[i].minor]);
        }
    }
    size_t count = 0, largest = 0, ends = 0, out = 0;
    for (size_t u = 0; u < nodes; u++)
        count += sizes[(size_t)labels[u]]++ == 0;
    for (size_t u = 0; u < nodes; u++)
        largest = sizes[u] > sizes[largest] ? u : largest;
    for (size_t u = 0; u < nodes; u++) {
        bool inside = (size_t)labels[u] == largest;
        ends +=
            inside ? (size_t)self->degrees[layer ? HW_ADJACENCY_AUX : HW_ADJACENCY_TARGET][u] : 0;
        out += inside && !layer ? (size_t)self->degrees[HW_ADJACENCY_OUT][u] : 0;
    }
    expect_fact(info, "%s.components", layer, count);
    expect_fact(info, "%s.largest_component", layer, (size_t)sizes[largest]);
    expect_fact(info, "%s.largest_component_edges", layer, ends / 2);
    if (layer == HW_LAYER_TARGET && self->net->spec.options.directed)
        expect_fact(info, "%s.largest_component_arcs", layer, out);
    free(labels);
    free(sizes);
}

static void check_counts(const check *self, const hw_result *info, hw_layer layer) {
    const double *degrees[2] = {self->degrees[HW_ADJACENCY_TARGET],
                                self->degrees[HW_ADJACENCY_AUX]};
    const pair_list *links = &self->net->arcs[HW_ADJACENCY_TARGET_LINKS + layer];
    size_t isolated = 0, linked = 0, both = 0, cut_off = 0, linked_degree = 0;
    for (size_t u = 0, next = 0; u < self->net->nodes[layer]; u++) {
        size_t first = next;
        double degree_beyond = 0;
        for (; next < links->count && links->pairs[next].major == u; next++)
            degree_beyond += degrees[!layer][links->pairs[next].minor];
        isolated += degrees[layer][u] == 0;
        linked += next > first;
        linked_degree += next > first ? (size_t)degrees[layer][u] : 0;
        both += next > first && degrees[layer][u] == 0;
        cut_off += next > first && degrees[layer][u] == 0 && degree_beyond == 0;
    }
    expect_fact(info, "%s.nodes", layer, self->net->nodes[layer]);
    expect_fact(info, "%s.edges", layer,
                self->net->arcs[layer ? HW_ADJACENCY_AUX : HW_ADJACENCY_TARGET].count / 2);
    expect_fact(info, "%s.isolated", layer, isolated);
    expect_fact(info, "links.%s_nodes", layer, linked);
    expect_fact(info, "links.isolated_%s_nodes", layer, both);
    expect_fact(info, "links.cut_off_%s_nodes", layer, cut_off);
    assert_true(layer == HW_LAYER_AUX || self->dataset->shape.linked_degree == linked_degree);
}

void network_check(const network *net, sandbox *sandbox, hw_dataset *dataset) {
    check self = {net, sandbox, dataset, {0}};
    for (hw_adjacency adjacency = 0; adjacency < HW_ADJACENCIES; adjacency++) {
        self.degrees[adjacency] = zeros(net->nodes[row_layer(adjacency)]);
        for (size_t i = 0; i < net->arcs[adjacency].count; i++)
            self.degrees[adjacency][net->arcs[adjacency].pairs[i].major]++;
        check_rows(&self, adjacency);
    }
    hw_result *info = NULL;
    hw_info_options options = {.size = sizeof options, .components = true};
    assert_ok(sandbox->context, hw_verify(dataset, &info));
    hw_result_free(info);
    assert_ok(sandbox->context, hw_info(dataset, &options, &info));
    for (hw_layer layer = HW_LAYER_TARGET; layer <= HW_LAYER_AUX; layer++) {
        check_counts(&self, info, layer);
        check_components(&self, info, layer);
    }
    hw_result_free(info);
    for (hw_layer layer = HW_LAYER_TARGET; layer <= HW_LAYER_LINKS; layer++)
        check_exports(&self, layer);
    check_in_degrees(&self);
    check_link_sums(&self);
    check_places(&self);
    check_attributes(&self);
    for (hw_adjacency adjacency = 0; adjacency < HW_ADJACENCIES; adjacency++)
        free(self.degrees[adjacency]);
}
