/* Removes unknown products, isolated nodes, and venues outside the region. A filter works on a
 * window, a range of node numbers as large as memory allows. It marks the nodes to keep in a
 * bitmap, and then renumbers them by rank in every column of the log that holds their ids. */
#include "convert/steps.h"

typedef struct filter_window {
    hw_builder *builder;
    uint64_t nodes;         /* how many there were; also the number given to a removed node */
    uint64_t first, size;   /* the range of node numbers */
    uint64_t kept_before;   /* nodes kept by earlier windows */
    hw_id_set kept, placed; /* counted from `first`; `placed` have had their first place */
} filter_window;

/* Adds to `kept` the nodes of the window that pass a filter. */
typedef hw_status (*mark_function)(filter_window *window);

static void mark(const filter_window *window, uint64_t node) {
    if (node - window->first < window->size)
        hw_id_set_add(&window->kept, node - window->first);
}

static hw_status mark_group(void *window, const uint64_t *const *groups, size_t count) {
    for (size_t i = 0; i < count; i++)
        mark(window, groups[0][i]);
    return HW_OK;
}

/* A product is known if it appears anywhere but as the second end of a co-purchase. */
static hw_status mark_known(filter_window *window) {
    const hw_id_space *space = &window->builder->log.id_map.spaces[HW_SPACE_TARGET];
    for (unsigned i = 0; i < space->column_count; i++) {
        if (space->columns[i] != &window->builder->log.columns[HW_RECORD_COPURCHASE][1])
            HW_TRY(hw_columns_visit(space->columns[i], 1, mark_group, window));
    }
    return HW_OK;
}

/* Marks both ends of each edge that is not a self-loop. Earlier windows may have renumbered one
 * end, but only to a number below this window, so it cannot come to equal an end inside it. */
static hw_status mark_ends(void *shared, const uint64_t *const *groups, size_t count) {
    const filter_window *window = shared;
    for (size_t i = 0; i < count; i++) {
        if (groups[0][i] != groups[1][i] && hw_max(groups[0][i], groups[1][i]) < window->nodes) {
            mark(window, groups[0][i]);
            mark(window, groups[1][i]);
        }
    }
    return HW_OK;
}

static hw_status mark_connected(filter_window *window) {
    HW_TRY(hw_columns_visit(window->builder->log.columns[HW_RECORD_EDGE], 2, mark_ends, window));
    return hw_columns_visit(window->builder->log.columns[HW_RECORD_COPURCHASE], 2, mark_ends,
                            window);
}

/* The groups hold venues, latitudes and longitudes. Only a venue's first place counts. */
static hw_status mark_places(void *shared, const uint64_t *const *groups, size_t count) {
    const filter_window *window = shared;
    const double *region = window->builder->options.region;
    for (size_t i = 0; i < count; i++) {
        uint64_t at = groups[0][i] - window->first;
        if (at >= window->size || hw_id_set_has(&window->placed, at))
            continue;
        hw_id_set_add(&window->placed, at);
        double latitude = hw_bits_real(groups[1][i]);
        double longitude = hw_bits_real(groups[2][i]);
        if (latitude >= region[0] && longitude >= region[1] && latitude <= region[2] &&
            longitude <= region[3])
            hw_id_set_add(&window->kept, at);
        else
            window->builder->dropped[HW_DROP_OUTSIDE_VENUES]++;
    }
    return HW_OK;
}

static hw_status mark_in_region(filter_window *window) {
    hw_context *context = window->builder->context;
    hw_status status = hw_id_set_reserve(context, &window->placed, window->size);
    if (status == HW_OK)
        status =
            hw_columns_visit(window->builder->log.columns[HW_RECORD_PLACE], 3, mark_places, window);
    hw_id_set_clear(context, &window->placed);
    return status;
}

/* Gives the window's nodes their new numbers. A new number is no larger than the old, so no later
 * window takes it for one of its own. */
static hw_status renumber(void *shared, uint64_t *values, size_t count) {
    const filter_window *window = shared;
    uint64_t old_numbers[HW_GROUP];
    uint16_t positions[HW_GROUP] = {0};
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        uint64_t at = values[i] - window->first;
        if (at >= window->size)
            continue;
        values[i] = window->nodes;
        old_numbers[kept] = at;
        positions[kept] = (uint16_t)i;
        kept += hw_id_set_has(&window->kept, at);
    }
    hw_id_set_rank(&window->kept, old_numbers, kept);
    for (size_t i = 0; i < kept; i++)
        values[positions[i]] = window->kept_before + old_numbers[i];
    return HW_OK;
}

static hw_status filter_one_window(filter_window *window, hw_id_space *space,
                                   mark_function mark_kept, hw_id_list_reader *old_ids,
                                   hw_id_list *ids) {
    hw_context *context = window->builder->context;
    HW_TRY(hw_progress(context, "filtering", window->first, window->nodes, "nodes"));
    HW_TRY(hw_id_set_reserve(context, &window->kept, window->size));
    HW_TRY(mark_kept(window));
    HW_TRY(hw_id_set_finish(context, &window->kept));
    window->kept_before = ids->count;
    for (uint64_t at = 0; at < window->size; at++) {
        hw_id id = {0};
        if (!hw_id_set_has(&window->kept, at))
            continue;
        HW_TRY(hw_id_list_seek(old_ids, window->first + at, &id));
        HW_TRY(hw_id_list_add(ids, id));
    }
    bool unchanged = ids->count == window->first + window->size;
    for (unsigned i = 0; i < space->column_count && !unchanged; i++)
        HW_TRY(hw_column_rewrite(space->columns[i], renumber, window));
    return HW_OK;
}

/* Applies one filter to an id space, and counts the nodes removed under `reason`. */
static hw_status filter(hw_builder *builder, hw_id_space_kind name, mark_function mark_kept,
                        hw_drop_reason reason) {
    hw_id_space *space = &builder->log.id_map.spaces[name];
    hw_id_list ids = {.stream.file = &builder->spill_file};
    hw_id_list_reader old_ids = hw_id_list_reader_open(&space->ids);
    filter_window window = {.builder = builder, .nodes = space->ids.count};
    /* Two bits a node, in arrays that may be twice the size asked for. */
    uint64_t max_size = hw_min(hw_builder_step_memory(builder, 0), HW_ID_SET_MAX_BOUND);
    hw_status status = HW_OK;
    for (; status == HW_OK && window.first < window.nodes; window.first += window.size) {
        window.size = hw_min(max_size, window.nodes - window.first);
        status = filter_one_window(&window, space, mark_kept, &old_ids, &ids);
        hw_id_set_clear(builder->context, &window.kept);
    }
    hw_id_list_reader_close(&old_ids);
    builder->dropped[reason] = window.nodes - ids.count;
    hw_id_list_clear(&space->ids);
    space->ids = ids;
    return status;
}

/* A file of places or check-ins may have had every row left out; its read log tells why. */
static hw_status fail_without_places(const hw_builder *builder) {
    for (size_t i = 0; i < json_array_size(builder->dumps); i++) {
        const json_t *dump = json_array_get(builder->dumps, i);
        const char *role = json_string_value(json_object_get(dump, "role"));
        if (strcmp(role, "checkins") != 0 && strcmp(role, "places") != 0)
            continue;
        json_t *left_out = json_object_get(dump, "left_out");
        const char *commonest = "no rows";
        json_int_t most = 0;
        for (void *each = json_object_iter(left_out); each;
             each = json_object_iter_next(left_out, each)) {
            json_int_t count = json_integer_value(json_object_iter_value(each));
            commonest = count > most ? json_object_iter_key(each) : commonest;
            most = count > most ? count : most;
        }
        return hw_fail(
            builder->context, HW_ERROR_INPUT,
            "%s: no row has a venue with coordinates (it has %s), so --region has "
            "nothing to select; check the order of the columns, or set it with --columns",
            json_string_value(json_object_get(dump, "name")), commonest);
    }
    return hw_fail(builder->context, HW_ERROR_USAGE,
                   "a region selects venues by their coordinates, and the input gives none; add "
                   "--places or --checkins");
}

hw_status hw_apply_filters(hw_builder *builder) {
    const hw_build_options *options = &builder->options;
    if (options->region && builder->log.counts[HW_RECORD_PLACE] == 0)
        return fail_without_places(builder);
    if (builder->log.counts[HW_RECORD_COPURCHASE] > 0 && !options->keep_unknown)
        HW_TRY(filter(builder, HW_SPACE_TARGET, mark_known, HW_DROP_UNKNOWN_PRODUCTS));
    if (options->drop_isolated)
        HW_TRY(filter(builder, HW_SPACE_TARGET, mark_connected, HW_DROP_ISOLATED_NODES));
    if (options->region) {
        HW_TRY(filter(builder, HW_SPACE_AUX, mark_in_region, HW_DROP_UNPLACED_VENUES));
        builder->dropped[HW_DROP_UNPLACED_VENUES] -= builder->dropped[HW_DROP_OUTSIDE_VENUES];
    }
    return HW_OK;
}
