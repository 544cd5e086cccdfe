/* The table of sampling methods. */
#include "samplers/method.h"

#include <string.h>

/* The frame walk is no program for the engine; src/crawl runs it. hw_method_at leaves it out, since
 * programs rely on every method there taking every statistic and a callback. */
static const hw_method frame_walk = {
    .info = {.name = "frame",
             .summary = "the frame walk: the least error for each distinct question",
             .crawls = true,
             .only_crawls = true},
    .reach = HW_REACH_EITHER,
    .starts = HW_REACH_EITHER,
};

static const hw_method *const methods[] = {
    &hw_uni_method,      &hw_rw_method,      &hw_nbrw_method,    &hw_mhrw_method,
    &hw_frontier_method, &hw_rwwj_method,    &hw_vsa1_method,    &hw_vsa2_method,
    &hw_rrzi_vsa_method, &hw_rwt_vsa_method, &hw_rwt_rwa_method, &hw_bridge_method};

const hw_method_info *hw_method_at(size_t index) {
    return index < HW_COUNT(methods) ? &methods[index]->info : NULL;
}

const hw_method *hw_method_named(const char *name) {
    for (size_t i = 0; i < HW_COUNT(methods); i++) {
        if (strcmp(methods[i]->info.name, name) == 0)
            return methods[i];
    }
    return strcmp(frame_walk.info.name, name) == 0 ? &frame_walk : NULL;
}

struct hw_method_names hw_method_names(bool crawling) {
    struct hw_method_names names;
    char *end = names.text;
    for (size_t i = 0; i < HW_COUNT(methods); i++) {
        assert(end + strlen(methods[i]->info.name) + sizeof ", frame" <= (char *)(&names + 1));
        if (!crawling || methods[i]->info.crawls)
            end = stpcpy(stpcpy(end, methods[i]->info.name), ", ");
    }
    stpcpy(end, frame_walk.info.name);
    return names;
}
