/* The search asks about whatever the asked nodes list, in order. When that is nothing new, it goes
 * through the boxes of the map depth first, or draws until it has met as many auxiliary nodes as
 * the source says there are. */
#include "crawl/frame/stages.h"

struct searcher {
    hw_frame_search *at;
    hw_frame_classes *classes;
    uint64_t until;
    bool stopped; /* it needed a question and had none left */
};

static hw_status ask(struct searcher *self, uint32_t node) {
    hw_outcome outcome = hw_known_outcome(self->classes->known, node);
    if (outcome == HW_NOT_ASKED && self->classes->counts->spent < self->until)
        HW_TRY(hw_known_ask(self->classes->known, node, &outcome));
    self->stopped = outcome == HW_NOT_ASKED;
    return HW_OK;
}

static hw_status search_lists(struct searcher *self) {
    hw_frame_classes *classes = self->classes;
    uint32_t node = hw_known_asked(classes->known, self->at->searched);
    for (hw_layer layer = HW_LAYER_TARGET; layer <= HW_LAYER_AUX; layer++) {
        uint32_t length = hw_frame_list_length(classes, node, layer);
        for (uint32_t i = 0, item; i < length && !self->stopped; i++) {
            HW_TRY(hw_known_item(classes->known, node, layer, i, &item));
            HW_TRY(ask(self, item));
        }
    }
    self->at->searched += !self->stopped;
    return HW_OK;
}

/* Asks about the next box, and about one of its venues. Moves on when there is none left. */
static hw_status search_box(struct searcher *self) {
    hw_known *known = self->classes->known;
    uint64_t number = hw_max(self->at->box, HW_WHOLE_MAP);
    hw_known_box box;
    hw_outcome outcome = HW_NOT_ASKED;
    if (self->classes->counts->spent < self->until)
        HW_TRY(hw_known_map(known, number, &box, &outcome));
    if ((self->stopped = outcome == HW_NOT_ASKED))
        return HW_OK;
    if (box.full) {
        self->at->box = 2 * number;
        return HW_OK;
    }
    for (uint32_t i = 0; i < box.count; i++) {
        if (hw_known_outcome(known, box.venues[i]) == HW_NOT_ASKED)
            return ask(self, box.venues[i]);
    }
    while (number % 2 == 1)
        number /= 2;
    self->at->box = number + 1;
    self->at->map_done = number == 0;
    return HW_OK;
}

static hw_status search_by_draw(struct searcher *self, hw_frame_draws *draws, hw_random *random) {
    const hw_known_counts *counts = self->classes->counts;
    if ((self->stopped = counts->spent >= hw_min(self->until, counts->budget)))
        return HW_OK;
    uint32_t node;
    double chance;
    HW_TRY(hw_frame_draw(draws, random, &node, &chance));
    return node == HW_NO_NODE ? HW_OK : ask(self, node);
}

static bool some_undrawn(const hw_frame_classes *classes) {
    return classes->counts->draws == 0 || classes->core[HW_LAYER_AUX] < classes->counts->aux_nodes;
}

hw_status hw_frame_search_run(hw_frame_search *search, hw_frame_classes *classes,
                              hw_frame_draws *draws, hw_random *random, uint64_t until,
                              bool *exhausted) {
    struct searcher self = {.at = search, .classes = classes, .until = until};
    for (;;) {
        HW_TRY(hw_frame_classes_update(classes));
        if (self.stopped)
            break;
        if (hw_frame_size(classes) > 0)
            HW_TRY(search_lists(&self));
        else if (draws->kind == HW_MAP_DRAWS && !search->map_done)
            HW_TRY(search_box(&self));
        else if (draws->kind == HW_UNIFORM_DRAWS && some_undrawn(classes))
            HW_TRY(search_by_draw(&self, draws, random));
        else
            break;
    }
    *exhausted = !self.stopped;
    return HW_OK;
}
