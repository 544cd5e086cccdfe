/* The table of the methods of `sample`, and the checks of its options. */
#include "subgraph/request.h"

#include "base/memory.h"
#include "base/number.h"
#include "output/result.h"
#include "output/text_builder.h"
#include "stats/request.h"
#include "store/ids.h"

#include <math.h>
#include <sys/stat.h>

static const hw_subgraph_method own_methods[] = {
    {"nodes", hw_choose_nodes, false, NULL},
    {"edges", hw_choose_edges, false, NULL},
    {"snowball", hw_choose_snowball, true, "that it had no neighbour left to add"},
    {"forest-fire", hw_choose_forest_fire, true, "that the fire died out"}};

static const hw_subgraph_method walking = {NULL, NULL, true,
                                           "that it was trapped among nodes that it had chosen"},
                                drawing = {NULL, NULL, false,
                                           "that its draws had long given no new node"},
                                crawling = {NULL, hw_choose_by_crawling, true,
                                            "that it had exhausted its component"};

static hw_status find_method(hw_context *context, hw_sample_request *request) {
    const char *name = request->options.method ? request->options.method : "";
    const hw_method *sampler = hw_method_named(name);
    if (sampler)
        request->method = sampler->info.only_crawls ? &crawling
                          : sampler->independent    ? &drawing
                                                    : &walking;
    for (size_t i = 0; i < HW_COUNT(own_methods); i++) {
        if (strcmp(own_methods[i].name, name) == 0)
            request->method = &own_methods[i];
    }
    if (request->method)
        return HW_OK;
    hw_text_builder names = {.context = context};
    for (size_t i = 0; i < HW_COUNT(own_methods); i++)
        hw_text_builder_add(&names, "%s, ", own_methods[i].name);
    hw_status status = hw_fail(context, HW_ERROR_USAGE, "there is no method '%s'; choose from %s%s",
                               name, names.text ? names.text : "", hw_method_names(false).text);
    hw_text_builder_finish(&names, NULL);
    return status;
}

static bool is_same_directory(const hw_dataset *dataset, const char *path) {
    struct stat ours, theirs;
    return fstat(dataset->directory, &ours) == 0 && stat(path, &theirs) == 0 &&
           ours.st_dev == theirs.st_dev && ours.st_ino == theirs.st_ino;
}

/* Returns what is wrong with the options, or NULL. */
static const char *fault_of(const hw_dataset *dataset, const hw_sample_options *options) {
    if (!options->output || !*options->output)
        return "the sample needs a path";
    if (is_same_directory(dataset, options->output))
        return "the sample would replace the dataset that it is taken from; give another path";
    if ((options->nodes > 0) == (options->nodes_percent != 0))
        return "a sample's size is either a number of nodes or a percentage of them; give one";
    if (options->nodes == 0 && !(options->nodes_percent > 0 && options->nodes_percent <= 100))
        return "a percentage of the nodes must be above 0 and at most 100";
    if (!(options->burn_probability >= 0 && options->burn_probability < 1))
        return "the burn probability must be above 0 and below 1; to burn every neighbour, use "
               "snowball";
    if (options->start_count > 0 && !options->starts)
        return "a list has a count but is NULL";
    for (size_t i = 0; i < options->start_count; i++) {
        if (!options->starts[i])
            return "a start's id is NULL";
    }
    return NULL;
}

static hw_status resolve_size(const hw_dataset *dataset, hw_sample_request *request) {
    const hw_sample_options *options = &request->options;
    uint64_t all = dataset->shape.layers[HW_LAYER_TARGET].nodes;
    request->nodes = options->nodes > 0
                         ? options->nodes
                         : (uint64_t)fmax(1, round((double)all * options->nodes_percent / 100));
    if (request->nodes <= all)
        return HW_OK;
    return hw_fail(
        dataset->context, HW_ERROR_UNSUPPORTED, "cannot choose %s: the target of %s has only %s",
        hw_format_count_of(request->nodes, "node").text, dataset->path, hw_format_count(all).text);
}

static hw_status find_starts(hw_dataset *dataset, hw_sample_request *request) {
    hw_context *context = dataset->context;
    size_t count = request->method->takes_starts ? request->options.start_count : 0;
    if (count > request->nodes)
        return hw_fail(context, HW_ERROR_USAGE, "%zu starts do not fit a sample of %s", count,
                       hw_format_count_of(request->nodes, "node").text);
    request->start_count = count;
    if (!(request->starts = hw_alloc(context, count, sizeof *request->starts)))
        return hw_failure(context);
    return hw_find_starts(dataset, request->options.starts, count, request->starts);
}

hw_status hw_sample_request_open(hw_sample_request *request, hw_dataset *dataset,
                                 const hw_sample_options *given) {
    hw_context *context = dataset->context;
    const hw_sample_options *options = &request->options;
    HW_TRY(hw_options_copy(context, &request->options, sizeof request->options, given));
    const char *fault = fault_of(dataset, options);
    if (fault)
        return hw_fail(context, HW_ERROR_USAGE, "%s", fault);
    HW_TRY(find_method(context, request));
    HW_TRY(resolve_size(dataset, request));
    HW_TRY(find_starts(dataset, request));
    hw_estimate_options asked = {HW_SHARED_OPTIONS(options), .method = options->method,
                                 .chains = options->chains, .alpha = options->alpha,
                                 .frontier_walkers = options->frontier_walkers};
    const hw_method chainless = {.independent = !request->method->takes_starts};
    request->ignored = hw_ignored_options(
        &asked, request->method->choose ? &chainless : hw_method_named(options->method));
    asked.start_count = 0; /* the selection takes them */
    if (request->method->choose)
        return hw_request_check(context, &asked, false);
    asked.chains = options->chains ? options->chains : hw_max(request->start_count, 1);
    if (asked.chains < request->start_count)
        return hw_fail(context, HW_ERROR_USAGE,
                       "each start needs a chain; raise --chains, or leave it out");
    /* The selection is full long before this budget is spent. */

    asked.budget = HW_MAX_BUDGET;
    return hw_request_resolve(context, dataset, &asked, NULL, &request->setting);
}

void hw_sample_request_warn(const hw_sample_request *request, hw_result *result) {
    const hw_sample_options *options = &request->options;
    const hw_subgraph_method *method = request->method;
    const char *const ignored[] = {

        options->fanout && method->choose != hw_choose_snowball ? "fanout" : NULL,
        options->burn_probability > 0 && method->choose != hw_choose_forest_fire
            ? "burn probability"
            : NULL};
    for (size_t i = 0; i < HW_COUNT(ignored); i++) {
        if (ignored[i])
            hw_result_warn(result, "%s takes no %s, so that was ignored", options->method,
                           ignored[i]);
    }
    hw_warn_of_ignored(result, options->method, request->ignored);
}

json_t *hw_sample_request_record(const hw_sample_request *request, uint64_t seed) {
    const hw_sample_options *options = &request->options;
    const hw_setting *setting = &request->setting;
    const hw_subgraph_method *method = request->method;
    /* Those that are not above 0 are left out. */
    const struct {
        const char *name;
        double value;
    } numbers[] = {{"nodes", (double)request->nodes},
                   {"starts", (double)request->start_count},
                   {"fanout", method->choose == hw_choose_snowball ? (double)options->fanout : 0},
                   {"burn-probability",
                    method->choose == hw_choose_forest_fire ? options->burn_probability : 0},
                   {"chains", (double)setting->chains},
                   {"alpha", setting->alpha},
                   {"beta", setting->beta},
                   {"venue-limit", (double)setting->venue_limit},
                   {"frontier-walkers", (double)setting->frontier_walkers}};
    char seed_text[HW_DECIMAL_ROOM + 1];
    *hw_put_decimal(seed_text, seed) = '\0';
    json_t *record = json_pack("{ss ss}", "method", options->method, "seed", seed_text);
    for (size_t i = 0; record && i < HW_COUNT(numbers); i++) {
        if (numbers[i].value > 0 &&
            json_object_set_new(record, numbers[i].name,
                                json_string(hw_real(numbers[i].value, 0).text)) != 0) {
            json_decref(record);
            return NULL;
        }
    }
    return record;
}
