/* Answers questions from a dataset's sections, through a page cache of its own. */
#include "crawl/dataset_answerer.h"

#include "base/bytes.h"
#include "base/memory.h"
#include "base/random.h"
#include "crawl/known/rectangle.h"
#include "stats/request.h"
#include "store/reader.h"

struct row {
    uint64_t *items;
    size_t room;
};

struct answerer {
    hw_dataset *dataset;
    hw_reader *reader;
    const hw_section *edges[2], *links[2]; /* by layer */
    const hw_section *out, *in_degrees;    /* NULL unless the dataset is directed */
    struct row neighbours, linked;

    unsigned attribute_count;
    const hw_section *codes[HW_MAX_ATTRIBUTES], *labels[HW_MAX_ATTRIBUTES];
    hw_answer_attribute attributes[HW_MAX_ATTRIBUTES];
    char (*values)[HW_MAX_ID + 1];

    const hw_section *zoom_codes, *zoom_venues, *coordinates[2];
    uint64_t venue_limit;
    hw_answer_venue *venues;
    size_t venue_room;
};

/* `row` is NULL where only the length is wanted. */
static hw_status read_row(struct answerer *self, const hw_section *section, uint64_t node,
                          struct row *row, size_t *count) {
    uint64_t length = 0;
    HW_TRY(hw_reader_value(self->reader, section, node, &length));
    *count = length;
    if (!row || length == 0)
        return HW_OK;
    HW_TRY(hw_grow(self->dataset->context, &row->items, &row->room, length, sizeof *row->items));
    return hw_reader_items(self->reader, section, node, 0, row->items, row->room, &length);
}

static hw_status read_attributes(struct answerer *self, uint64_t node, hw_crawl_answer *answer) {
    answer->attributes = self->attributes;
    for (unsigned i = 0; i < self->attribute_count; i++) {
        uint64_t code = 0;
        size_t length = 0;
        HW_TRY(hw_reader_value(self->reader, self->codes[i], node, &code));
        if (code == 0)
            continue;
        HW_TRY(hw_reader_text(self->reader, self->labels[i], code - 1, self->values[i], &length));
        self->attributes[answer->attribute_count++] =
            (hw_answer_attribute){self->dataset->shape.attributes[i], self->values[i]};
    }
    return HW_OK;
}

hw_status hw_dataset_answerer_item(void *opaque, hw_layer layer, uint64_t token, bool of_links,
                                   uint64_t index, uint64_t *item) {
    const struct answerer *self = opaque;
    uint64_t length = 0;
    return hw_reader_items(self->reader, (of_links ? self->links : self->edges)[layer], token,
                           index, item, 1, &length);
}

static hw_status answer_node(struct answerer *self, const hw_crawl_question *question,
                             hw_crawl_answer *answer) {
    hw_layer layer = question->kind == HW_ASK_AUX ? HW_LAYER_AUX : HW_LAYER_TARGET;
    uint64_t node = question->token;
    bool whole = !question->lengths_only;
    answer->unavailable = node >= self->dataset->shape.layers[layer].nodes;
    if (answer->unavailable)
        return HW_OK;
    HW_TRY(read_row(self, self->edges[layer], node, whole ? &self->neighbours : NULL,
                    &answer->neighbour_count));
    HW_TRY(read_row(self, self->links[layer], node, whole ? &self->linked : NULL,
                    &answer->link_count));
    answer->neighbours = self->neighbours.items;
    answer->links = self->linked.items;
    if (layer != HW_LAYER_TARGET)
        return HW_OK;
    answer->told.in = answer->told.out = answer->neighbour_count;
    if (self->out) {
        HW_TRY(hw_reader_value(self->reader, self->out, node, &answer->told.out));
        HW_TRY(hw_reader_value(self->reader, self->in_degrees, node, &answer->told.in));
    }
    return read_attributes(self, node, answer);
}

static hw_status answer_draw(const struct answerer *self, uint64_t random,
                             hw_crawl_answer *answer) {
    answer->of = self->dataset->shape.layers[HW_LAYER_AUX].nodes;
    if (answer->of == 0)
        return hw_fail(self->dataset->context, HW_ERROR_UNSUPPORTED,
                       "this dataset has no auxiliary nodes to draw; convert it with --links");
    answer->drawn = hw_bits_below(hw_mix(random + HW_GOLDEN), answer->of);
    return HW_OK;
}

/* Sets `*count` to the number of venues whose zoom code is below `code`. */
static hw_status count_below(const struct answerer *self, uint64_t code, uint64_t *count) {
    *count = 0;
    for (uint64_t end = self->zoom_codes->rows; *count < end;) {
        uint64_t middle = *count + (end - *count) / 2, found = 0;
        HW_TRY(hw_reader_value(self->reader, self->zoom_codes, middle, &found));
        if (found < code)
            *count = middle + 1;
        else
            end = middle;
    }
    return HW_OK;
}

/* Finds the venues, in the order of their codes, of the least zoomed rectangle around the box. */
static hw_status find_range(const struct answerer *self, const hw_rectangle *box, uint64_t *first,
                            uint64_t *end) {
    hw_rectangle around = hw_rectangle_of(self->dataset->shape.region);
    uint64_t code = 0, codes = UINT64_C(1) << HW_ZOOM_BITS;
    while (codes > 1) {
        double middle = 0;
        unsigned axis = hw_rectangle_cut(&around, &middle);
        bool upper = box->low[axis] >= middle;
        if (!upper && box->high[axis] > middle)
            break;
        hw_rectangle_halve(&around, upper);
        codes /= 2;
        code += upper ? codes : 0;
    }
    HW_TRY(count_below(self, code, first));
    return count_below(self, code + codes, end);
}

/* A permutation of the numbers below 2^bits that looks random, and differs with the salt. */
static uint64_t shuffled(uint64_t index, unsigned bits, uint64_t salt) {
    for (uint64_t round = 0; round < 3; round++) {
        index = (index * HW_GOLDEN + hw_mix(salt + round)) & ((UINT64_C(1) << bits) - 1);
        index ^= index >> (bits / 2 + 1);
    }
    return index;
}

static hw_status add_venue(struct answerer *self, const hw_rectangle *box, uint64_t position,
                           size_t *count) {
    uint64_t venue = 0, cell = 0;
    double point[2];
    HW_TRY(hw_reader_value(self->reader, self->zoom_venues, position, &venue));
    for (unsigned axis = 0; axis < 2; axis++) {
        HW_TRY(hw_reader_value(self->reader, self->coordinates[axis], venue, &cell));
        point[axis] = hw_bits_real(cell);
    }
    if (!hw_rectangle_holds(box, self->dataset->shape.region, point))
        return HW_OK;
    HW_TRY(hw_grow(self->dataset->context, &self->venues, &self->venue_room, *count + 1,
                   sizeof *self->venues));
    self->venues[(*count)++] = (hw_answer_venue){venue, point[0], point[1]};
    return HW_OK;
}

static hw_status answer_map(struct answerer *self, const double sides[4], hw_crawl_answer *answer) {
    if (!self->zoom_codes)
        return hw_fail(self->dataset->context, HW_ERROR_UNSUPPORTED,
                       "this dataset has no map; convert it with --places or --checkins");
    hw_rectangle box = hw_rectangle_of(sides);
    uint64_t first = 0, end = 0;
    HW_TRY(find_range(self, &box, &first, &end));
    unsigned bits = 0;
    while ((end - first) >> bits)
        bits++;
    for (uint64_t i = 0; !(i >> bits) && answer->venue_count < self->venue_limit; i++) {
        uint64_t position = first + shuffled(i, bits, hw_mix(first) + end);
        if (position < end)
            HW_TRY(add_venue(self, &box, position, &answer->venue_count));
    }
    answer->venues = self->venues;
    return HW_OK;
}

static hw_status ask(void *self, const hw_crawl_question *question, hw_crawl_answer *answer) {
    answer->requests = 1;
    if (question->kind == HW_ASK_DRAW)
        return answer_draw(self, question->random, answer);
    if (question->kind == HW_ASK_MAP)
        return answer_map(self, question->box, answer);
    return answer_node(self, question, answer);
}

static hw_status id_of(void *opaque, uint64_t token, const char **id) {
    const struct answerer *self = opaque;
    return hw_dataset_id(self->dataset, HW_LAYER_TARGET, token, id);
}

hw_status hw_dataset_answerer_open(hw_answerer *answerer, hw_dataset *dataset, size_t cache,
                                   uint64_t venue_limit) {
    struct answerer *self = hw_alloc(dataset->context, 1, sizeof *self);
    *answerer = (hw_answerer){.ask = ask, .self = self, .id_of = id_of};
    if (!self)
        return hw_failure(dataset->context);
    *self = (struct answerer){.dataset = dataset,
                              .edges = {hw_dataset_adjacency(dataset, HW_ADJACENCY_TARGET),
                                        hw_dataset_adjacency(dataset, HW_ADJACENCY_AUX)},
                              .links = {hw_dataset_adjacency(dataset, HW_ADJACENCY_TARGET_LINKS),
                                        hw_dataset_adjacency(dataset, HW_ADJACENCY_AUX_LINKS)},
                              .attribute_count = dataset->shape.attribute_count,
                              .zoom_codes = hw_dataset_section(dataset, HW_SECTION_ZOOM_CODE),
                              .zoom_venues = hw_dataset_section(dataset, HW_SECTION_ZOOM_VENUE),
                              .coordinates = {hw_dataset_section(dataset, HW_SECTION_LATITUDE),
                                              hw_dataset_section(dataset, HW_SECTION_LONGITUDE)},
                              .venue_limit = hw_venue_limit(venue_limit)};
    if (dataset->shape.directed) {
        self->out = hw_dataset_adjacency(dataset, HW_ADJACENCY_OUT);
        self->in_degrees = hw_dataset_section(dataset, HW_SECTION_IN_DEGREE);
    }
    for (unsigned i = 0; i < self->attribute_count; i++) {
        self->codes[i] = hw_dataset_section(dataset, HW_SECTION_CODES, i);
        self->labels[i] = hw_dataset_section(dataset, HW_SECTION_LABELS, i);
    }
    if (!(self->values = hw_alloc(dataset->context, self->attribute_count, sizeof *self->values)))
        return hw_failure(dataset->context);
    return hw_reader_new(dataset, hw_max(cache, HW_READER_MIN_MEMORY), &self->reader);
}

void hw_dataset_answerer_omit_attributes(const hw_answerer *answerer) {
    struct answerer *self = answerer->self;
    self->attribute_count = 0;
}

void hw_dataset_answerer_close(hw_answerer *answerer) {
    struct answerer *self = answerer->self;
    if (!self)
        return;
    hw_context *context = self->dataset->context;
    hw_reader_free(self->reader);
    hw_free(context, self->neighbours.items);
    hw_free(context, self->linked.items);
    hw_free(context, self->values);
    hw_free(context, self->venues);
    hw_free(context, self);
    answerer->self = NULL;
}
