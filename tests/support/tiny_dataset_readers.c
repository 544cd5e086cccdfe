/* Everything that reads a dataset, run on the tiny dataset. */
#include "support/tiny_dataset.h"

#include "base/random.h"
#include "store/page.h"

#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

/* Neighbourhoods and PageRank have three uses each, one for each strategy. */
enum { PRESAMPLED_WALK = 12, PRESAMPLED_EVALUATION, NEIGHBOURHOODS, PAGERANK = 17, PROFILE = 20 };

static bool note_walk(void *user, uint64_t walk, uint64_t step, const uint64_t *nodes,
                      size_t count) {
    *(uint64_t *)user += hw_checksum(nodes, count * sizeof *nodes) * (walk + step + 1);
    return true;
}

static hw_status walk(hw_dataset *dataset, unsigned variant, uint64_t *answer) {
    hw_walk_options options = {.size = sizeof options,
                               .walks = 33,
                               .length = 12,
                               .method = "node2vec",
                               .q = 2,
                               .output = "/dev/null",
                               .callback = note_walk,
                               .user = answer,
                               .undirected = variant != 1};
    if (variant == PRESAMPLED_WALK) {
        options.method = NULL;
        options.q = 0;
        options.presample = true;
    }
    return hw_walk(dataset, &options, NULL);
}

static hw_status look_up(hw_dataset *dataset, uint64_t *answer) {
    for (unsigned adjacency = 0; adjacency < HW_ADJACENCIES; adjacency++) {
        hw_layer layer = adjacency == HW_ADJACENCY_AUX || adjacency == HW_ADJACENCY_AUX_LINKS;
        for (uint64_t node = 0; node < hw_min(hw_dataset_nodes(dataset, layer), 20); node++) {
            uint64_t found[10] = {0};
            const char *id;
            char kept[HW_MAX_ID + 1];
            HW_TRY(hw_dataset_neighbours(dataset, (hw_adjacency)adjacency, node, 0, found + 2, 8,
                                         &found[0]));
            HW_TRY(hw_dataset_id(dataset, layer, node, &id));
            memcpy(kept, id, strlen(id) + 1);
            HW_TRY(hw_dataset_find(dataset, layer, kept, &found[1]));
            *answer = hw_mix(*answer + hw_checksum(found, sizeof found)) +
                      hw_checksum(kept, strlen(kept));
        }
    }
    return HW_OK;
}

static hw_status export_layers(hw_dataset *dataset, int file) {
    char path[16 + HW_DECIMAL_ROOM] = "/proc/self/fd/";
    *hw_put_decimal(path + 14, (uint64_t)file) = '\0';
    hw_status status = HW_OK;
    for (unsigned layer = 0; status == HW_OK && layer < 3; layer++)
        status = hw_export(
            dataset, path,
            &(hw_export_options){.size = sizeof(hw_export_options), .layer = (hw_layer)layer},
            NULL);
    return status;
}

static hw_status estimate(hw_dataset *dataset, unsigned variant, hw_result **result) {
    static const char *const methods[] = {"rwt-rwa", "rwt-vsa", "rrzi-vsa", "bridge"};
    hw_estimate_options options = {.size = sizeof options,
                                   .statistic = "degree,in-degree,attr:legs,attr:class,clustering",
                                   .method = methods[variant],
                                   .budget = 200,
                                   .venue_limit = variant == 2 ? 2 : 0};
    return hw_estimate(dataset, &options, result);
}

static hw_status evaluate_presampled(hw_dataset *dataset, hw_result **result) {
    hw_evaluate_options options = {.size = sizeof options,
                                   .statistic = "mean-degree",
                                   .methods = (const char *const[]){"rwt-vsa"},
                                   .method_count = 1,
                                   .budgets = (const uint64_t[]){100},
                                   .budget_count = 1,
                                   .runs = 4,
                                   .presample = true};
    return hw_evaluate(dataset, &options, result);
}

static const char *const metapaths[] = {NULL, "target,aux", "target,target,aux,aux"};

static bool note_batch(void *user, const hw_neighbourhood_batch *batch) {
    *(uint64_t *)user = hw_mix(*(uint64_t *)user) +
                        hw_checksum(batch->nodes, batch->node_count * sizeof(int64_t)) +
                        hw_checksum(batch->neighbours, batch->edge_count * sizeof(int64_t));
    return true;
}

static hw_status draw_neighbourhoods(hw_dataset *dataset, unsigned variant, uint64_t *answer) {
    hw_neighbourhood_options options = {.size = sizeof options,
                                        .fanouts = (const uint64_t[]){2, HW_FANOUT_ALL, 3},
                                        .hops = 3,
                                        .starts = (const uint64_t[]){0, 1, 2, 3, 4, 5},
                                        .start_count = 6,
                                        .batch_size = 4,
                                        .metapath = metapaths[variant],
                                        .output = "/dev/null",
                                        .callback = note_batch,
                                        .user = answer};
    return hw_neighbourhoods(dataset, &options, NULL);
}

static hw_status rank(hw_dataset *dataset, unsigned variant, hw_result **result) {
    hw_pagerank_options options = {.size = sizeof options,
                                   .starts = (const uint64_t[]){0, 3},
                                   .start_count = 2,
                                   .top = 3,
                                   .within = 0.5,
                                   .metapath = metapaths[variant],
                                   .exclude_neighbours = variant == 1};
    return hw_pagerank(dataset, &options, result);
}

/* Whatever has text for an outcome writes it to `file`. */
static hw_status run_use(hw_dataset *dataset, unsigned use, int file, uint64_t *answer) {
    hw_exact_options exact = {.size = sizeof exact,
                              .statistic = "degree,out-degree,attr:legs,attr:class,clustering"};
    hw_info_options info = {.size = sizeof info, .components = true};
    hw_result *result = NULL;
    /* Under sweeps, pre-drawn steps come both from rows that are swept and rows that are missed. */
    bool presamples = use == PRESAMPLED_WALK || use == PRESAMPLED_EVALUATION;
    hw_context_set_strategy(dataset->context,
                            presamples ? HW_STRATEGY_SWEEPS : (hw_strategy)(use % 3 + 1));
    hw_status status = use == 0                       ? hw_verify(dataset, &result)
                       : use <= 3                     ? walk(dataset, use, answer)
                       : use <= 7                     ? estimate(dataset, use - 4, &result)
                       : use == 8                     ? hw_exact(dataset, &exact, &result)
                       : use == 9                     ? hw_info(dataset, &info, &result)
                       : use == 10                    ? export_layers(dataset, file)
                       : use == 11                    ? look_up(dataset, answer)
                       : use == PRESAMPLED_EVALUATION ? evaluate_presampled(dataset, &result)
                       : use == PRESAMPLED_WALK       ? walk(dataset, use, answer)
                       : use < PAGERANK ? draw_neighbourhoods(dataset, use - NEIGHBOURHOODS, answer)
                       : use < PROFILE  ? rank(dataset, use - PAGERANK, &result)
                                        : hw_profile(dataset, NULL, &result);
    if (result)
        status = hw_result_write(result, HW_STYLE_TSV, file);
    hw_result_free(result);
    return status;
}

hw_status tiny_dataset_use(const tiny_dataset *copy, hw_context *context, unsigned use,
                           uint64_t *answer) {
    int ends[2];
    if (pipe(ends) != 0 || fcntl(ends[1], F_SETPIPE_SZ, 1 << 20) < 0)
        abort();
    hw_dataset *dataset;
    *answer = 0;
    hw_status status = hw_dataset_open(context, copy->path, &dataset);
    if (status == HW_OK)
        status = run_use(dataset, use, ends[1], answer);
    hw_dataset_free(dataset);
    close(ends[1]);
    char text[4096];
    for (ssize_t got; (got = read(ends[0], text, sizeof text)) > 0;)
        *answer = hw_mix(*answer + hw_checksum(text, (size_t)got));
    close(ends[0]);
    return status;
}

/* A change is five bytes: the file, the place, the value and the manner. */
static void apply_change(const tiny_dataset *copy, const uint8_t *change, uint8_t **changed) {
    size_t index = change[0] < 64 ? 0 : change[0] % copy->count;
    const tiny_dataset_file *file = &copy->files[index];
    uint8_t *bytes = changed[index];
    if (!bytes) {
        bytes = changed[index] = malloc(file->size);
        if (!bytes)
            abort();
        memcpy(bytes, file->bytes, file->size);
    }
    size_t at = hw_load16(change + 1);
    uint8_t value = change[3];
    /* Most of a page is padding, and most of the manifest is names: aim at the rest. */
    if (index > 0 && change[4] % 4 != 0)
        at =
            change[4] % 2 ? file->size - 1 - at % hw_min(64, file->size) : HW_PAGE_HEADER + at % 48;
    at %= file->size;
    if (index == 0 && change[4] % 4 != 0) {
        while (at + 1 < file->size && (file->bytes[at] < '0' || file->bytes[at] > '9'))
            at++;
        at -= change[4] % 4 == 3 && at > 0;
        value = (uint8_t)('0' + value % 10);
    }
    bytes[at] = value;
}

/* Forged counts can promise a node that a sampler then seeks for ever; a user would interrupt it.
 */
static bool patience(void *user, const char *stage, uint64_t done, uint64_t total,
                     const char *unit) {
    (void)user, (void)total, (void)unit;
    return strcmp(stage, "walking") != 0 || done < 50000;
}

void tiny_dataset_tamper(const tiny_dataset *copy, unsigned uses, const uint8_t *changes,
                         size_t size) {
    uint8_t *changed[TINY_DATASET_FILES] = {0};
    for (size_t at = 0; at + 5 <= size; at += 5)
        apply_change(copy, changes + at, changed);
    for (size_t i = 0; i < copy->count; i++)
        if (changed[i])
            tiny_dataset_forge(copy, &copy->files[i], changed[i], copy->files[i].size);
    for (unsigned use = 0; use < TINY_DATASET_USES; use++) {
        if (!(uses >> use & 1))
            continue;
        hw_context *context = hw_context_new();
        if (!context || hw_context_set_threads(context, 1) != HW_OK ||
            hw_context_set_memory(context, 32 * HW_MIB) != HW_OK)
            abort();
        hw_context_set_progress(context, patience, NULL);
        uint64_t answer;
        hw_status status = tiny_dataset_use(copy, context, use, &answer);
        if ((status != HW_OK && !*hw_context_error(context)) || atomic_load(&context->memory_used))
            abort();
        hw_context_free(context);
    }
    for (size_t i = 0; i < copy->count; i++) {
        if (changed[i])
            tiny_dataset_restore(copy, &copy->files[i]);
        free(changed[i]);
    }
}
