/* Builds the virtual node's edges. With c for the number of core target nodes that list a node, a
 * frame target weighs alpha ((1 + c) / mean(1 + c))^(2/3): an often listed node tends to have a
 * large degree, and so is worth more samples. The auxiliary frame shares a twentieth of that total
 * in proportion to c + 1/4. Draws get a twentieth of the whole frame's, or more if tuning says so.
 *
 * The frame is put in order of c by a counting sort, so that evenly spread positions in it are a
 * stratified sample. */
#include "crawl/frame/jumps.h"

#include "base/memory.h"

#include <math.h>

#define AUX_SHARE 0.05
#define DRAW_SHARE 0.05
#define AUX_LISTINGS_OFFSET 0.25

/* A stratum is a layer, a value of c, and for a target the bit length of its auxiliary listings. */
enum { LISTING_STRATA = 64, AUX_STRATA = 16, TARGET_STRATA = LISTING_STRATA * AUX_STRATA };
enum { STRATA = TARGET_STRATA + LISTING_STRATA };

static unsigned stratum_of(const hw_frame_node *node) {
    unsigned listings = (unsigned)hw_min(node->target_listings, LISTING_STRATA - 1);
    if (node->layer == HW_LAYER_AUX)
        return TARGET_STRATA + listings;
    unsigned bits = node->aux_listings ? 32 - (unsigned)__builtin_clz(node->aux_listings) : 0;
    return listings * AUX_STRATA + (unsigned)hw_min(bits, AUX_STRATA - 1);
}

/* x^(2/3) for x > 0. Newton's method rounds alike on every machine, which pow does not. */
static double two_thirds_power(double x) {
    int exponent;
    frexp(x, &exponent);
    double root = ldexp(1, exponent / 3);
    for (unsigned step = 0; step < 6; step++)
        root = (2 * root + x / (root * root)) / 3;
    return root * root;
}

/* The part of a frame node's weight that is not due to draws. */
static double frame_weight_of(const hw_frame_jumps *jumps, const hw_frame_node *node) {
    if (node->layer == HW_LAYER_AUX)
        return jumps->aux_unit * (node->target_listings + AUX_LISTINGS_OFFSET);
    return jumps->alpha * two_thirds_power((1.0 + node->target_listings) / jumps->mean_listings);
}

/* Fills `nodes`, targets first, and sums c over the frame of each layer. */
static void sort_frame(hw_frame_jumps *jumps, const hw_frame_classes *classes, double listings[2]) {
    uint32_t next[STRATA + 1] = {0};
    for (uint32_t number = 0; number < classes->count; number++) {
        const hw_frame_node *node = &classes->nodes[number];
        if (node->class == HW_FRAME) {
            next[stratum_of(node) + 1]++;
            listings[node->layer] += node->target_listings;
        }
    }
    for (unsigned stratum = 0; stratum < STRATA; stratum++)
        next[stratum + 1] += next[stratum];
    for (uint32_t number = 0; number < classes->count; number++) {
        if (classes->nodes[number].class == HW_FRAME)
            jumps->nodes[next[stratum_of(&classes->nodes[number])]++] = number;
    }
}

/* Adds the weights of `nodes` from `first` to before `end`, which are of one layer. */
static void add_weights(hw_frame_jumps *jumps, const hw_frame_classes *classes, uint32_t first,
                        uint32_t end) {
    uint32_t listings = 0;
    double weight = 0;
    for (uint32_t i = first; i < end; i++) {
        const hw_frame_node *node = &classes->nodes[jumps->nodes[i]];
        if (i == first || node->target_listings != listings)
            weight = frame_weight_of(jumps, node);
        listings = node->target_listings;
        jumps->ends[i] = jumps->frame_weight += weight;
    }
}

hw_status hw_frame_jumps_open(hw_frame_jumps *jumps, const hw_frame_classes *classes,
                              hw_frame_parameters parameters, double drawable) {
    double alpha = parameters.jump;
    uint32_t targets = classes->frame[HW_LAYER_TARGET], aux_nodes = classes->frame[HW_LAYER_AUX];
    *jumps = (hw_frame_jumps){.count = targets + aux_nodes, .alpha = alpha};
    jumps->nodes = hw_alloc(classes->context, jumps->count, sizeof *jumps->nodes);
    jumps->ends = hw_alloc(classes->context, jumps->count, sizeof *jumps->ends);
    if (!jumps->nodes || !jumps->ends)
        return HW_ERROR_MEMORY;
    double listings[2] = {0, 0};
    sort_frame(jumps, classes, listings);
    if (targets > 0)
        jumps->mean_listings = 1 + listings[HW_LAYER_TARGET] / targets;
    add_weights(jumps, classes, 0, targets);
    /* Alpha is added so that a frame with no target still has some weight. */
    if (aux_nodes > 0)
        jumps->aux_unit = AUX_SHARE * (jumps->frame_weight + alpha) /
                          (listings[HW_LAYER_AUX] + AUX_LISTINGS_OFFSET * aux_nodes);
    add_weights(jumps, classes, targets, jumps->count);
    if (drawable > 0) {
        double least = jumps->count > 0 ? DRAW_SHARE * jumps->frame_weight : alpha;
        jumps->draw_weight = fmax(least, parameters.draws * alpha);
        jumps->each_draw = jumps->draw_weight / drawable;
    }
    return HW_OK;
}

void hw_frame_jumps_close(hw_frame_jumps *jumps, hw_context *context) {
    hw_free(context, jumps->nodes);
    hw_free(context, jumps->ends);
}

double hw_frame_jump_weight(const hw_frame_jumps *jumps, const hw_frame_node *node) {
    return (node->class == HW_FRAME ? frame_weight_of(jumps, node) : 0) +
           (node->layer == HW_LAYER_AUX ? jumps->each_draw : 0);
}

uint32_t hw_frame_jump_at(const hw_frame_jumps *jumps, double position) {
    uint32_t first = 0, last = jumps->count - 1;
    while (first < last) {
        uint32_t middle = first + (last - first) / 2;
        if (position < jumps->ends[middle])
            last = middle;
        else
            first = middle + 1;
    }
    return jumps->nodes[first];
}
