/* hw_builder_commit: runs the steps that turn the record log into a dataset, and publishes it. */
#include "convert/steps.h"

#include "output/result.h"
#include "read/table/read_file.h"
#include "store/reach.h"

static hw_status check_not_empty(const hw_builder *builder) {
    if (hw_builder_nodes(builder, HW_LAYER_TARGET) > 0)
        return HW_OK;
    if (builder->dropped[HW_DROP_ISOLATED_NODES] > 0)
        return hw_fail(builder->context, HW_ERROR_INPUT,
                       "no target node has an edge, so --drop-isolated leaves nothing; convert "
                       "without it");
    return hw_fail(builder->context, HW_ERROR_INPUT,
                   "the input names no target node, so there is no graph to write; give an edge "
                   "list, links or a list of nodes");
}

/* Any piece of a table may be empty, but not all the files in one role. */
hw_status hw_check_pieces(const hw_builder *builder) {
    for (hw_role role = 0; hw_role_name(role); role++) {
        const char *name = NULL;
        bool has_content = false;
        for (size_t i = 0; i < json_array_size(builder->dumps); i++) {
            const json_t *each = json_array_get(builder->dumps, i);
            if (strcmp(json_string_value(json_object_get(each, "role")), hw_role_name(role)) != 0)
                continue;
            name = json_string_value(json_object_get(each, "name"));
            has_content |= !json_object_get(json_object_get(each, "guessed"), "part");
        }
        if (name && !has_content)
            return hw_fail(builder->context, HW_ERROR_INPUT,
                           "%s: the file is empty or has no rows of data, and no other %s input "
                           "has any",
                           name, hw_role_name(role));
    }
    return HW_OK;
}

static hw_status build(hw_builder *builder, hw_result *result) {
    HW_TRY(hw_check_pieces(builder));
    HW_TRY(hw_id_map_finish(&builder->log.id_map));
    if (builder->hooks.numbered)
        HW_TRY(builder->hooks.numbered(builder->hooks.self, builder));
    HW_TRY(hw_apply_filters(builder));
    HW_TRY(check_not_empty(builder));
    HW_TRY(hw_project_casts(builder));
    HW_TRY(hw_write_node_ids(builder));
    HW_TRY(hw_write_adjacencies(builder));
    HW_TRY(hw_write_alias_tables(builder));
    HW_TRY(hw_check_joins(builder, result));
    HW_TRY(hw_write_aux_values(builder));
    HW_TRY(hw_write_link_sums(builder));
    HW_TRY(hw_write_attributes(builder));
    HW_TRY(hw_reach_measure(builder->dataset, &builder->dataset->shape.reach));
    HW_TRY(hw_write_summary(builder, result));
    if (builder->hooks.written)
        HW_TRY(builder->hooks.written(builder->hooks.self, builder));
    return hw_check(builder->context);
}

hw_status hw_builder_commit(hw_builder *builder, hw_result **summary) {
    if (summary)
        *summary = NULL;
    HW_TRY(hw_builder_begin(builder));
    builder->closed = true;
    hw_result *result = hw_result_new(builder->context, NULL);
    hw_status status = result ? build(builder, result) : HW_ERROR_MEMORY;
    hw_spill_close(&builder->spill_file.spill);
    /* The result is finished before the dataset is published, so that a late cancellation cannot
     * make the call fail with the dataset already in place. */
    hw_result *finished = NULL;
    status = hw_result_finish(builder->context, result, status, &finished);
    status = hw_staging_close(builder->staging, status);
    builder->staging = NULL;
    if (status == HW_OK && summary)
        *summary = finished;
    else
        hw_result_free(finished);
    return status;
}
