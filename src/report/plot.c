/* Checks the request for a plot, and writes its directory so that it appears whole or not at all.
 */
#include "report/plot.h"

#include "output/result.h"
#include "output/staging.h"
#include "report/metadata.h"

/* As hw_metadata_new, where there is only a name to record. */
static json_t *crawl_metadata(hw_context *context) {
    char name[] = "crawl";
    return hw_metadata_new(&(hw_dataset){.context = context, .path = name});
}

hw_status hw_plot(const hw_plot_kind *kind, hw_context *context, const hw_dataset *dataset,
                  const hw_result *plotted, const hw_report_options *report, hw_result **result) {
    hw_begin(context);
    if (result)
        *result = NULL;
    hw_report_options options = {0};
    HW_TRY(hw_options_copy(context, &options, sizeof options, report));
    if (!options.output || options.parts > 1)
        return hw_fail(context, HW_ERROR_USAGE, "a plot needs an output directory, and no parts");
    if (!plotted || !kind->accepts(plotted))
        return hw_fail(context, HW_ERROR_USAGE, "only a result of %s can be plotted", kind->makers);

    json_t *metadata = dataset ? hw_metadata_new(dataset) : crawl_metadata(context);
    hw_html html = {.context = context,
                    .dataset = json_string_value(json_object_get(metadata, "dataset")),
                    .generated = json_is_true(json_object_get(metadata, "generated"))};
    hw_staging *staging = NULL;
    hw_result *summary = NULL;
    hw_status status = hw_check(context);
    if (status == HW_OK)
        status = hw_staging_open(context, options.output, hw_is_report, &staging);
    if (status == HW_OK) {
        html.directory = hw_staging_path(staging);
        status = kind->write_html(&html, dataset, plotted);
    }
    if (status == HW_OK) {
        summary = hw_result_new(context, NULL);
        hw_result_set_text(summary, "output", options.output);
        if (html.gnuplot_error[0])
            hw_result_warn(summary, "%s", html.gnuplot_error);
        status = hw_metadata_save(context, metadata, html.directory);
    }
    json_decref(metadata);
    return hw_result_finish(context, summary, hw_staging_close(staging, status), result);
}
