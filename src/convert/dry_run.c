/* hw_dry_run: reads the start of each dump into a builder that keeps no records and has no dataset,
 * and reports what was read. */
#include "convert/steps.h"

#include "inspect/describe.h"
#include "output/result.h"

static hw_status read_starts(hw_builder *builder, const hw_source *const *sources, size_t count) {
    if (!sources || count == 0)
        return hw_fail(builder->context, HW_ERROR_USAGE, "a dry run needs at least one source");
    for (size_t i = 0; i < count; i++)
        HW_TRY(hw_builder_read(builder, sources[i]));
    return hw_check_pieces(builder);
}

hw_status hw_dry_run(hw_context *context, const hw_source *const *sources, size_t source_count,
                     const hw_build_options *options, hw_result **result) {
    if (result)
        *result = NULL;
    hw_builder *builder;
    HW_TRY(hw_builder_new_dry_run(context, options, &builder));
    hw_status status = read_starts(builder, sources, source_count);
    hw_result *shown = status == HW_OK ? hw_result_new(context, NULL) : NULL;
    if (shown) {
        hw_text_builder summary = {.context = context};
        hw_describe_dumps(builder->dumps, shown, &summary);
        hw_text_builder_finish(&summary, shown);
        hw_repeat_dump_warnings(builder->dumps, shown);
    }
    hw_builder_free(builder);
    return hw_result_finish(context, shown, status, result);
}
