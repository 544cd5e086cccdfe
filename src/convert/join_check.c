/* Warns of each join (see join.h) whose ids are not the graph's, and says which column or spelling
 * would match. The graph is the nodes that have an edge or a link. */
#include "convert/steps.h"

#include "base/ascii.h"
#include "base/memory.h"
#include "inspect/describe.h"
#include "output/result.h"
#include "read/detect/id_core.h"
#include "read/table/read_file.h"

#include <inttypes.h>
#include <stdio.h>

typedef struct join_checker {
    hw_builder *builder;
    const hw_join *join;
    hw_id_list_reader ids;
    uint64_t node;
    void (*visit)(struct join_checker *self, hw_id id, uint64_t core);

    /* Of the ids in the range of hashes that the sample covers: */
    uint64_t in_graph, in_both;
    bool matched[HW_JOIN_SAMPLE];
    hw_sampled_id twins[HW_JOIN_SAMPLE]; /* an id with the same core that only the graph has */

    bool
        found[HW_OTHER_COLUMNS * HW_OTHER_COLUMN_ROWS]; /* which of the join's `values` are nodes */
} join_checker;

/* The groups hold each node's number of links and its degree. */
static hw_status visit_group(void *shared, const uint64_t *const *groups, size_t count) {
    join_checker *self = shared;
    /* Communities are links themselves. */
    bool links_count = self->join->role != HW_ROLE_COMMUNITIES;
    for (size_t i = 0; i < count; i++, self->node++) {
        if (groups[1][i] == 0 && (groups[0][i] == 0 || !links_count))
            continue;
        hw_id id = {0};
        HW_TRY(hw_id_list_seek(&self->ids, self->node, &id));
        self->visit(self, id, hw_id_core_hash((hw_span){id.text, hw_id_length(id)}));
    }
    return hw_check(self->builder->context);
}

static hw_status visit_graph(join_checker *self, void (*visit)(join_checker *, hw_id, uint64_t)) {
    hw_layer layer = self->join->layer;
    const struct hw_row_lengths *lengths = &self->builder->row_lengths[layer];
    self->ids = hw_id_list_reader_open(&self->builder->log.id_map.spaces[layer].ids);
    self->node = 0;
    self->visit = visit;
    hw_status status =
        hw_columns_visit((hw_column[]){lengths->links, lengths->degrees}, 2, visit_group, self);
    hw_id_list_reader_close(&self->ids);
    return status;
}

static void compare_with_sample(join_checker *self, hw_id id, uint64_t core) {
    const hw_join *join = self->join;
    if (!hw_join_covers(join, core))
        return;
    hw_sampled_id node = hw_sampled_id_of(id, core);
    self->in_graph++;
    size_t at = hw_join_position(join, core, node.exact);
    if (at < join->count && join->sample[at].exact == node.exact) {
        self->matched[at] = true;
        self->in_both++;
        return;
    }
    for (at = hw_join_position(join, core, 0); at < join->count && join->sample[at].core == core;
         at++)
        self->twins[at] = node;
}

static void compare_with_columns(join_checker *self, hw_id id, uint64_t core) {
    (void)id;
    const hw_join *join = self->join;
    size_t low = 0;
    for (size_t high = join->value_count; low < high;) {
        size_t middle = (low + high) / 2;
        if (join->values[middle].core < core)
            low = middle + 1;
        else
            high = middle;
    }
    for (; low < join->value_count && join->values[low].core == core; low++)
        self->found[low] = true;
}

typedef struct join_advice {
    char text[400]; /* empty if there is none */
} join_advice;

/* A few ids with twins among many without are more likely different nodes. So are ids with another
 * prefix, if the rest match. */
static void advise_spelling(const join_checker *self, bool few_shared, join_advice *advice) {
    static const char *const causes[] = {"leading zeros", "a decimal point", "the case of letters",
                                         "a prefix"};
    const hw_join *join = self->join;
    size_t counts[HW_COUNT(causes)] = {0};
    size_t examples[HW_COUNT(causes)] = {0};
    hw_respelling most = HW_RESPELLED_ZEROS;
    for (size_t i = 0; i < join->count; i++) {
        if (self->matched[i] || !*self->twins[i].text)
            continue;
        hw_respelling how =
            hw_respelling_of(hw_span_of(join->sample[i].text), hw_span_of(self->twins[i].text));
        counts[how] += few_shared || how != HW_RESPELLED_PREFIX;
        examples[how] = i;
        most = counts[how] > counts[most] ? how : most;
    }
    if (counts[most] == 0 ||
        20 * counts[most] < hw_min(join->count, self->in_graph) - self->in_both)
        return;
    (void)snprintf(advice->text, sizeof advice->text,
                   "Ids differ by %s: it has '%s' where the graph has '%s'. Ids are text, so write "
                   "them the same way in both files",
                   causes[most], hw_excerpt_of(hw_span_of(join->sample[examples[most]].text)).text,
                   hw_excerpt_of(hw_span_of(self->twins[examples[most]].text)).text);
}

/* Names the column whose first rows hold the most distinct nodes. Unless few ids are shared, it
 * must hold nearly nothing else, and be called an id. */
static hw_status advise_column(join_checker *self, bool few_shared, join_advice *advice) {
    const hw_join *join = self->join;
    HW_TRY(visit_graph(self, compare_with_columns));
    size_t nodes[HW_OTHER_COLUMNS] = {0};
    for (size_t i = 0; i < join->value_count; i++)
        nodes[join->values[i].column] += self->found[i];
    size_t best_score = 0;
    for (size_t i = 0; i < HW_OTHER_COLUMNS; i++) {
        bool called_id = hw_ascii_matches("*id')", join->columns[i]);
        bool enough = few_shared ? 2 * nodes[i] > hw_min(join->rows, self->in_graph)
                                 : called_id && 20 * nodes[i] >= 19 * join->rows;
        size_t score = 2 * nodes[i] + called_id;
        if (!enough || score <= best_score)
            continue;
        best_score = score;
        (void)snprintf(advice->text, sizeof advice->text,
                       "Column %s does hold the graph's ids: list it first, as in --columns "
                       "%s=%.*s%s",
                       join->columns[i], hw_role_name(join->role),
                       (int)strcspn(join->columns[i], " "), join->columns[i],
                       join->role == HW_ROLE_NODES || join->role == HW_ROLE_AUX_NODES ? ""
                                                                                      : ",...");
    }
    return HW_OK;
}

static void warn_of_join(const join_checker *self, bool few_shared, const char *advice,
                         hw_result *result) {
    const hw_join *join = self->join;
    hw_result_warn(result,
                   "%s%s: %s with the %s graph: %s of %s%s are in it, and the others name "
                   "nodes of their own. %s",
                   join->name, join->inputs > 1 ? " and the inputs after it" : "",
                   few_shared ? "it shares few ids" : "it shares only some ids",
                   hw_layer_key(join->layer), hw_format_count(self->in_both).text,
                   join->count == HW_JOIN_SAMPLE ? "a sample of " : "its ",
                   hw_format_count(join->count).text, advice);
}

static hw_status check_join(join_checker *self, hw_result *result) {
    const hw_join *join = self->join;
    HW_TRY(visit_graph(self, compare_with_sample));
    /* Either may rightly be much larger than the other, so the measure is the smaller one. */
    uint64_t possible = hw_min(join->count, self->in_graph);
    if (self->in_both == possible)
        return HW_OK;
    bool few_shared = 3 * self->in_both <= possible;
    join_advice advice = {""};
    advise_spelling(self, few_shared, &advice);
    if (!*advice.text && join->value_count > 0 && 4 * self->in_both < 3 * possible)
        HW_TRY(advise_column(self, few_shared, &advice));
    /* A short list of nodes may name just those that have no edge. */
    bool is_list = join->role == HW_ROLE_NODES || join->role == HW_ROLE_AUX_NODES;
    bool is_short_list =
        is_list && join->count < HW_JOIN_SAMPLE && 2 * join->count < self->in_graph;
    if (!*advice.text && (!few_shared || is_short_list))
        return HW_OK;
    warn_of_join(self, few_shared,
                 *advice.text ? advice.text
                 : is_list    ? "That is right only if it lists just the nodes without an edge"
                              : "Check that the files belong together, and which column holds ids",
                 result);
    self->builder->communities_unmatched |= join->role == HW_ROLE_COMMUNITIES;
    return HW_OK;
}

/* A region has removed the venues without a place, so what is left always matches the places. */
static void check_region(const hw_builder *builder, hw_result *result) {
    const hw_layer_shape *venues = &builder->dataset->shape.layers[HW_LAYER_AUX];
    uint64_t in_graph = venues->nodes - venues->unconnected;
    uint64_t unplaced = builder->dropped[HW_DROP_UNPLACED_VENUES];
    if (3 * in_graph <= venues->nodes && unplaced > 2 * in_graph &&
        (venues->nodes > 0 || unplaced > builder->dropped[HW_DROP_OUTSIDE_VENUES] / 2))
        hw_result_warn(result,
                       "the places share few ids with the aux graph: %s left out for want of a "
                       "place. Convert without --region to learn which column or spelling would "
                       "match",
                       hw_format_count_of(unplaced, "venue").text);
}

/* A table whose rows are nodes by position, and which starts one off, still shares nearly all its
 * ids. It shows in a layer of consecutive ids that has one node more than the table has rows. */
static void check_first_id(const hw_builder *builder, const json_t *dump, hw_result *result) {
    const char *given =
        json_string_value(json_object_get(json_object_get(dump, "options"), "first-id"));
    const char *role = json_string_value(json_object_get(dump, "role"));
    uint64_t first_id, rows = (uint64_t)json_integer_value(json_object_get(dump, "rows"));
    if (!given || !hw_span_integer(hw_span_of(given), &first_id))
        return;
    bool of_aux = hw_in_word_list("aux aux-nodes places aux-weights", hw_span_of(role));
    const hw_id_list *ids =
        &builder->log.id_map.spaces[of_aux ? HW_LAYER_AUX : HW_LAYER_TARGET].ids;
    if (ids->integers == ids->count && ids->count == rows + 1 && ids->last - ids->first == rows)
        hw_result_warn(result,
                       "%s: it has %s, but the nodes run from %" PRIu64 " to %" PRIu64
                       "; if no row is missing, its first is probably the node %" PRIu64
                       ", as in --first-id %s=%" PRIu64,
                       json_string_value(json_object_get(dump, "name")),
                       hw_format_count_of(rows, "row").text, ids->first, ids->last,
                       ids->first + (first_id == ids->first), role,
                       ids->first + (first_id == ids->first));
}

hw_status hw_check_joins(hw_builder *builder, hw_result *result) {
    for (const hw_join *join = builder->joins; join; join = join->next) {
        join_checker *self = hw_alloc(builder->context, 1, sizeof *self);
        if (!self)
            return HW_ERROR_MEMORY;
        self->builder = builder;
        self->join = join;
        hw_status status = check_join(self, result);
        hw_free(builder->context, self);
        HW_TRY(status);
    }
    for (size_t i = 0; i < json_array_size(builder->dumps); i++)
        check_first_id(builder, json_array_get(builder->dumps, i), result);
    if (builder->options.region)
        check_region(builder, result);
    return HW_OK;
}
