/* Turns casts into edges between actors: the (movie, actor) records are sorted by movie, and every
 * two actors of a movie are added to the log as an auxiliary edge. */
#include "convert/steps.h"

#include "base/memory.h"

typedef struct projection {
    hw_builder *builder;
    hw_sorter *by_movie;
    hw_column casts; /* for each movie, the size of its cast and then the actors */
    uint64_t movie;  /* the current one, whose cast so far is actors[0 .. size) */
    size_t size;
    uint64_t actors[HW_MAX_CAST];
} projection;

static hw_status sort_by_movie(void *shared, const uint64_t *const *groups, size_t count) {
    const projection *self = shared;
    for (size_t i = 0; i < count; i++) {
        if (groups[1][i] < hw_builder_nodes(self->builder, HW_LAYER_AUX))
            HW_TRY(hw_sorter_add(self->by_movie, &(hw_pair){groups[0][i], groups[1][i]}, 1));
    }
    return HW_OK;
}

static hw_status refuse_cast(const projection *self) {
    hw_id_list_reader reader =
        hw_id_list_reader_open(&self->builder->log.id_map.spaces[HW_SPACE_MOVIES].ids);
    hw_id id = {0};
    hw_status status = hw_id_list_seek(&reader, self->movie, &id);
    if (status == HW_OK)
        status = hw_fail(self->builder->context, HW_ERROR_INPUT,
                         "movie \"%.*s\" has a cast of more than %d, the limit; if that id stands "
                         "for unknown movies remove its rows, and if the movie is not the first "
                         "column say so with --columns",
                         (int)hw_min(hw_id_length(id), 200), id.text, HW_MAX_CAST);
    hw_id_list_reader_close(&reader);
    return status;
}

static hw_status end_cast(projection *self) {
    size_t size = self->size;
    self->size = 0;
    if (size < 2)
        return HW_OK;
    HW_TRY(hw_column_put(&self->casts, size));
    return hw_column_add(&self->casts, self->actors, 1, size);
}

static hw_status collect_casts(void *shared, const hw_pair *pairs, size_t count) {
    projection *self = shared;
    for (size_t i = 0; i < count; i++) {
        if (pairs[i].major != self->movie)
            HW_TRY(end_cast(self));
        self->movie = pairs[i].major;
        if (self->size == HW_MAX_CAST)
            return refuse_cast(self);
        self->actors[self->size++] = pairs[i].minor;
    }
    return HW_OK;
}

static hw_status join_casts(projection *self, hw_column_cursor *casts) {
    hw_column *ends = self->builder->log.columns[HW_RECORD_AUX_EDGE];
    /* The new edges hold node numbers, so the ids logged before must be ranked to match. */
    for (unsigned side = 0; side < 2; side++) {
        if (ends[side].bitmap)
            HW_TRY(hw_column_rewrite(&ends[side], NULL, NULL));
    }
    for (uint64_t done = 0, size = 0; done < self->casts.count; done += 1 + size) {
        HW_TRY(
            hw_progress(self->builder->context, "joining casts", done, self->casts.count, "roles"));
        HW_TRY(hw_column_cursor_next(casts, &size));
        for (size_t i = 0; i < size; i++) {
            HW_TRY(hw_column_cursor_next(casts, &self->actors[i]));
            HW_TRY(hw_column_add(&ends[0], self->actors, 1, i));
            HW_TRY(hw_column_add(&ends[1], &self->actors[i], 0, i));
            if (self->builder->weightings[HW_LAYER_AUX] & HW_WEIGHTS_COUNTED)
                HW_TRY(hw_weight_log_add(&self->builder->log.edge_weights[HW_LAYER_AUX],
                                         &(hw_weight){HW_WEIGHT_ONE}, 0, i));
        }
    }
    return HW_OK;
}

/* Every cast is checked against the limit before the first is joined. */
static hw_status gather_casts(projection *self) {
    hw_builder *builder = self->builder;
    hw_pair bounds = {builder->log.id_map.spaces[HW_SPACE_MOVIES].ids.count,
                      hw_builder_nodes(builder, HW_LAYER_AUX)};
    HW_TRY(hw_builder_sorter(builder, bounds, builder->log.counts[HW_RECORD_CAST],
                             hw_builder_step_memory(builder, 0), &self->by_movie));
    HW_TRY(hw_columns_visit(builder->log.columns[HW_RECORD_CAST], 2, sort_by_movie, self));
    HW_TRY(hw_sorter_drain(self->by_movie, collect_casts, self));
    return end_cast(self);
}

hw_status hw_project_casts(hw_builder *builder) {
    if (builder->log.counts[HW_RECORD_CAST] == 0)
        return HW_OK;
    projection *self = hw_alloc(builder->context, 1, sizeof *self);
    if (!self)
        return HW_ERROR_MEMORY;
    self->builder = builder;
    self->casts = hw_column_empty(&builder->spill_file);
    hw_status status = gather_casts(self);
    hw_sorter_free(self->by_movie);
    hw_record_log_drop(&builder->log, HW_RECORD_CAST);
    hw_id_set_clear(builder->context, &builder->log.id_map.spaces[HW_SPACE_MOVIES].bitmap);

    hw_column_cursor casts;
    hw_column_cursor_open(&casts, &self->casts, HW_READ_DISCARD);
    if (status == HW_OK)
        status = join_casts(self, &casts);
    hw_column_cursor_close(&casts);
    hw_column_clear(&self->casts);
    hw_free(builder->context, self);
    return status;
}
