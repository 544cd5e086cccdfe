/* The warm-up looks for hubs, whose lists put the most nodes in the frame. Its choices affect the
 * size of the error only: any core gives a consistent estimate.
 *
 * Each question goes to the layer whose recent answers added more target nodes to the frame, but
 * neither layer gets less than a fifth. There it picks the frame node that the most core target
 * nodes list. That rule alone stays inside one community, so half of the picks on the target are a
 * random neighbour of a recently asked node instead. With an empty frame it draws. */
#include "crawl/frame/stages.h"

#include "base/memory.h"

#define LEAST_LAYER_SHARE 0.2
#define NEW_YIELD_WEIGHT 0.2 /* of the latest answer, in a layer's moving average */
#define RECENT_NODES 4
#define NEIGHBOUR_TRIES 20
#define MOST_IDLE_DRAWS 16 /* in a row that give no node to ask about */

/* The frame nodes of one layer with the same number of listings form a bucket: a doubly linked
 * list, newest first. Links hold a node's number plus 1, so that zeroed memory is an empty list. */
struct bucket_entry {
    uint32_t previous, next;
    uint32_t bucket; /* the listings when it was filed, plus 1; 0 if it is in none */
};

struct layer {
    uint32_t *buckets; /* the first link of each */
    size_t capacity;
    uint32_t top; /* the buckets from here up are empty */
    double questions;
    double yield; /* target nodes added to the frame by a question, lately */
};

struct warm_up {
    hw_frame_classes *classes;
    hw_frame_draws *draws;
    hw_random *random;
    struct bucket_entry *entries; /* by node */
    size_t capacity;
    struct layer layers[2];
};

static void leave_bucket(struct warm_up *self, struct layer *layer, uint32_t node) {
    struct bucket_entry *entry = &self->entries[node];
    if (entry->bucket == 0)
        return;
    if (entry->previous)
        self->entries[entry->previous - 1].next = entry->next;
    else
        layer->buckets[entry->bucket - 1] = entry->next;
    if (entry->next)
        self->entries[entry->next - 1].previous = entry->previous;
    entry->bucket = 0;
}

static hw_status enter_bucket(struct warm_up *self, struct layer *layer, uint32_t node) {
    uint32_t listings = self->classes->nodes[node].target_listings;
    HW_TRY(hw_grow(self->classes->context, &layer->buckets, &layer->capacity, (size_t)listings + 1,
                   sizeof *layer->buckets));
    uint32_t first = layer->buckets[listings];
    self->entries[node] = (struct bucket_entry){.next = first, .bucket = listings + 1};
    if (first)
        self->entries[first - 1].previous = node + 1;
    layer->buckets[listings] = node + 1;
    layer->top = (uint32_t)hw_max(layer->top, listings + 1);
    return HW_OK;
}

/* Takes a new core node out of its bucket, and files afresh the frame nodes that it lists. */
static hw_status refile_around(struct warm_up *self, uint32_t node) {
    hw_frame_classes *classes = self->classes;
    leave_bucket(self, &self->layers[classes->nodes[node].layer], node);
    for (hw_layer layer = HW_LAYER_TARGET; layer <= HW_LAYER_AUX; layer++) {
        uint32_t length = hw_known_length(classes->known, node, layer);
        const uint32_t *items = NULL;
        if (length > 0)
            HW_TRY(hw_known_list(classes->known, node, layer, &items));
        for (uint32_t i = 0; i < length; i++) {
            if (classes->nodes[items[i]].class != HW_FRAME)
                continue;
            leave_bucket(self, &self->layers[layer], items[i]);
            HW_TRY(enter_bucket(self, &self->layers[layer], items[i]));
        }
    }
    return HW_OK;
}

/* Brings the classes and the buckets up to date with the answers. */
static hw_status update(struct warm_up *self) {
    hw_frame_classes *classes = self->classes;
    uint32_t index = hw_core_size(classes);
    HW_TRY(hw_frame_classes_update(classes));
    HW_TRY(hw_grow(classes->context, &self->entries, &self->capacity, classes->count,
                   sizeof *self->entries));
    for (; index < hw_core_size(classes); index++)
        HW_TRY(refile_around(self, hw_known_asked(classes->known, index)));
    return HW_OK;
}

/* The layer must have a frame node. */
static uint32_t most_listed(struct layer *layer) {
    while (layer->buckets[layer->top - 1] == 0)
        layer->top--;
    return layer->buckets[layer->top - 1] - 1;
}

/* Sets `*node` to a frame target that a recently asked node lists, if a few tries find one. */
static hw_status find_recent_neighbour(struct warm_up *self, uint32_t *node) {
    hw_frame_classes *classes = self->classes;
    uint32_t asked = classes->counts->asked;
    for (unsigned try = 0; try < NEIGHBOUR_TRIES; try++) {
        uint32_t age = (uint32_t)hw_random_below(self->random, hw_min(asked, RECENT_NODES));
        uint32_t recent = hw_known_asked(classes->known, asked - 1 - age), neighbour;
        uint32_t length = hw_frame_list_length(classes, recent, HW_LAYER_TARGET);
        if (length == 0)
            continue;
        HW_TRY(hw_known_item(classes->known, recent, HW_LAYER_TARGET,
                             (uint32_t)hw_random_below(self->random, length), &neighbour));
        if (classes->nodes[neighbour].class == HW_FRAME) {
            *node = neighbour;
            break;
        }
    }
    return HW_OK;
}

/* The frame must not be empty. */
static hw_layer choose_layer(const struct warm_up *self) {
    const struct layer *target = &self->layers[HW_LAYER_TARGET], *aux = &self->layers[HW_LAYER_AUX];
    double least = LEAST_LAYER_SHARE * (target->questions + aux->questions) - 1;
    if (self->classes->frame[HW_LAYER_TARGET] == 0 || self->classes->frame[HW_LAYER_AUX] == 0)
        return self->classes->frame[HW_LAYER_AUX] > 0 ? HW_LAYER_AUX : HW_LAYER_TARGET;
    if (target->questions < least || aux->questions < least)
        return aux->questions < least ? HW_LAYER_AUX : HW_LAYER_TARGET;
    if (target->questions == 0 || aux->questions == 0)
        return target->questions == 0 ? HW_LAYER_TARGET : HW_LAYER_AUX;
    return aux->yield > target->yield ? HW_LAYER_AUX : HW_LAYER_TARGET;
}

/* Sets `*node` to the next to ask about, or to HW_NO_NODE if none is found. */
static hw_status choose_node(struct warm_up *self, uint32_t *node) {
    if (hw_frame_size(self->classes) > 0) {
        hw_layer layer = choose_layer(self);
        *node = most_listed(&self->layers[layer]);
        bool at_random = layer == HW_LAYER_TARGET && hw_random_below(self->random, 2) == 0;
        return at_random ? find_recent_neighbour(self, node) : HW_OK;
    }
    for (unsigned try = 0; self->draws->kind != HW_NO_DRAWS && try < MOST_IDLE_DRAWS; try++) {
        double chance;
        HW_TRY(hw_frame_draw(self->draws, self->random, node, &chance));
        if (*node != HW_NO_NODE && hw_known_outcome(self->classes->known, *node) == HW_NOT_ASKED)
            return HW_OK;
    }
    *node = HW_NO_NODE;
    return HW_OK;
}

static hw_status ask(struct warm_up *self, uint32_t node) {
    hw_frame_classes *classes = self->classes;
    const uint32_t *core = &classes->core[HW_LAYER_TARGET],
                   *frame = &classes->frame[HW_LAYER_TARGET];
    uint32_t targets_before = *core + *frame;
    hw_outcome outcome;
    HW_TRY(hw_known_ask(classes->known, node, &outcome));
    HW_TRY(update(self));
    struct layer *layer = &self->layers[classes->nodes[node].layer];
    double gained = *core + *frame - targets_before;
    layer->yield += (layer->questions++ > 0 ? NEW_YIELD_WEIGHT : 1) * (gained - layer->yield);
    return HW_OK;
}

static hw_status run(struct warm_up *self, uint64_t until) {
    uint32_t node;
    double chance;
    HW_TRY(update(self));
    while (self->classes->counts->spent < until) {
        HW_TRY(choose_node(self, &node));
        if (node == HW_NO_NODE)
            break;
        HW_TRY(ask(self, node));
    }
    if (self->draws->kind != HW_NO_DRAWS && hw_frame_drawable(self->draws) == 0)
        HW_TRY(hw_frame_draw(self->draws, self->random, &node, &chance));
    return hw_frame_classes_update(self->classes);
}

hw_status hw_frame_warm_up(hw_frame_classes *classes, hw_frame_draws *draws, hw_random *random,
                           uint64_t until) {
    struct warm_up self = {.classes = classes, .draws = draws, .random = random};
    hw_status status = run(&self, until);
    hw_free(classes->context, self.entries);
    hw_free(classes->context, self.layers[HW_LAYER_TARGET].buckets);
    hw_free(classes->context, self.layers[HW_LAYER_AUX].buckets);
    return status;
}
