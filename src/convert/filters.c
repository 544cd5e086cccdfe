/* Leaves nodes out: unknown products, isolated nodes, and venues outside the region. The nodes to
 * keep are marked in a bitmap, for as many numbers at a time as memory allows, and every column of
 * their space is renumbered by rank. */
#include "convert/builder.h"

typedef struct window {
    hw_builder *builder;
    uint64_t nodes;       /* before the filter; also what a node left out becomes */
    uint64_t first, size; /* the numbers in view */
    uint64_t kept_before;
    hw_id_set kept, placed;
} window;

typedef hw_status (*marker)(window *view);

static void mark(const window *view, uint64_t node) {
    if (node - view->first < view->size)
        hw_id_set_add(&view->kept, node - view->first);
}

static hw_status mark_block(void *view, const uint64_t *const *blocks, size_t count) {
    for (size_t i = 0; i < count; i++)
        mark(view, blocks[0][i]);
    return HW_OK;
}

static hw_status mark_known(window *view) {
    const hw_space *space = &view->builder->naming.spaces[HW_SPACE_TARGET];
    for (unsigned i = 0; i < space->column_count; i++) {
        if (space->columns[i] != &view->builder->log[HW_RECORD_COPURCHASE][1])
            HW_TRY(hw_columns_visit(space->columns[i], 1, mark_block, view));
    }
    return HW_OK;
}

/* An end that an earlier window renumbered is below this window and any later one, and an end of a
 * real edge is never left out here; so ends that differed still differ where it matters. */
static hw_status mark_ends(void *shared, const uint64_t *const *blocks, size_t count) {
    const window *view = shared;
    for (size_t i = 0; i < count; i++) {
        if (blocks[0][i] != blocks[1][i] && hw_max(blocks[0][i], blocks[1][i]) < view->nodes) {
            mark(view, blocks[0][i]);
            mark(view, blocks[1][i]);
        }
    }
    return HW_OK;
}

static hw_status mark_connected(window *view) {
    HW_TRY(hw_columns_visit(view->builder->log[HW_RECORD_EDGE], 2, mark_ends, view));
    return hw_columns_visit(view->builder->log[HW_RECORD_COPURCHASE], 2, mark_ends, view);
}

static hw_status mark_places(void *shared, const uint64_t *const *blocks, size_t count) {
    const window *view = shared;
    const double *region = view->builder->options.region;
    for (size_t i = 0; i < count; i++) {
        uint64_t at = blocks[0][i] - view->first;
        if (at >= view->size || hw_id_set_has(&view->placed, at))
            continue;
        hw_id_set_add(&view->placed, at);
        double latitude = hw_bits_real(blocks[1][i]);
        double longitude = hw_bits_real(blocks[2][i]);
        if (latitude >= region[0] && longitude >= region[1] && latitude <= region[2] &&
            longitude <= region[3])
            hw_id_set_add(&view->kept, at);
        else
            view->builder->tallies[HW_TALLY_OUTSIDE_VENUES]++;
    }
    return HW_OK;
}

static hw_status mark_inside(window *view) {
    hw_context *context = view->builder->context;
    hw_status status = hw_id_set_reserve(context, &view->placed, view->size);
    if (status == HW_OK)
        status = hw_columns_visit(view->builder->log[HW_RECORD_PLACE], 3, mark_places, view);
    hw_id_set_clear(context, &view->placed);
    return status;
}

/* A new number is no larger than the old, so no later window takes it for one of its own. */
static hw_status renumber(void *shared, uint64_t *values, size_t count) {
    const window *view = shared;
    uint64_t members[HW_BLOCK];
    uint16_t places[HW_BLOCK] = {0};
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        uint64_t at = values[i] - view->first;
        if (at >= view->size)
            continue;
        values[i] = view->nodes;
        members[kept] = at;
        places[kept] = (uint16_t)i;
        kept += hw_id_set_has(&view->kept, at);
    }
    hw_id_set_rank(&view->kept, members, kept);
    for (size_t i = 0; i < kept; i++)
        values[places[i]] = view->kept_before + members[i];
    return HW_OK;
}

static hw_status filter_window(window *view, hw_space *space, marker mark_kept,
                               hw_id_reader *old_ids, hw_id_list *ids) {
    hw_context *context = view->builder->context;
    HW_TRY(hw_progress(context, "filtering", view->first, view->nodes, "nodes"));
    HW_TRY(hw_id_set_reserve(context, &view->kept, view->size));
    HW_TRY(mark_kept(view));
    HW_TRY(hw_id_set_rank_all(context, &view->kept));
    view->kept_before = ids->count;
    for (uint64_t at = 0; at < view->size; at++) {
        hw_id id = {0};
        if (!hw_id_set_has(&view->kept, at))
            continue;
        HW_TRY(hw_id_list_seek(old_ids, view->first + at, &id));
        HW_TRY(hw_id_list_add(ids, id));
    }
    bool unchanged = ids->count == view->first + view->size;
    for (unsigned i = 0; i < space->column_count && !unchanged; i++)
        HW_TRY(hw_column_rewrite(space->columns[i], renumber, view));
    return HW_OK;
}

static hw_status filter(hw_builder *builder, hw_space_name name, marker mark_kept, hw_tally tally) {
    hw_space *space = &builder->naming.spaces[name];
    hw_id_list ids = {.tape.deck = &builder->deck};
    hw_id_reader old_ids = hw_id_list_read(&space->ids);
    window view = {.builder = builder, .nodes = space->ids.count};
    /* Two bits a node, in arrays that may be twice the size asked for. */
    uint64_t most = hw_min(hw_builder_spare(builder, 0), HW_ID_SET_MAX_BOUND);
    hw_status status = HW_OK;
    for (; status == HW_OK && view.first < view.nodes; view.first += view.size) {
        view.size = hw_min(most, view.nodes - view.first);
        status = filter_window(&view, space, mark_kept, &old_ids, &ids);
        hw_id_set_clear(builder->context, &view.kept);
    }
    hw_tape_reader_close(&old_ids.reader);
    builder->tallies[tally] = view.nodes - ids.count;
    hw_id_list_clear(&space->ids);
    space->ids = ids;
    return status;
}

hw_status hw_apply_filters(hw_builder *builder) {
    const hw_build_options *options = &builder->options;
    if (options->region && builder->records[HW_RECORD_PLACE] == 0)
        return hw_fail(builder->context, HW_ERROR_USAGE,
                       "a region selects venues by their coordinates, and the input gives none; "
                       "add --places or --checkins");
    if (builder->records[HW_RECORD_COPURCHASE] > 0 && !options->keep_unknown)
        HW_TRY(filter(builder, HW_SPACE_TARGET, mark_known, HW_TALLY_UNKNOWN_PRODUCTS));
    if (options->drop_isolated)
        HW_TRY(filter(builder, HW_SPACE_TARGET, mark_connected, HW_TALLY_ISOLATED_NODES));
    if (options->region) {
        HW_TRY(filter(builder, HW_SPACE_AUX, mark_inside, HW_TALLY_UNPLACED_VENUES));
        builder->tallies[HW_TALLY_UNPLACED_VENUES] -= builder->tallies[HW_TALLY_OUTSIDE_VENUES];
    }
    return HW_OK;
}
