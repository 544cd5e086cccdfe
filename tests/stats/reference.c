/* Runs the methods that have reference figures, and picks figures out of the result. */
#include "reference.h"

#include <math.h>
#include <string.h>

const char *const reference_methods[METHODS] = {"rw",      "rwwj",    "vsa1",
                                                "rwt-vsa", "rwt-rwa", "bridge"};

hw_dataset *convert_sources(sandbox *sandbox, const char *name, hw_source *sources,
                            const double *region) {
    hw_context *context = sandbox->context;
    hw_builder *builder = NULL;
    hw_dataset *dataset = NULL;
    hw_build_options options = {.size = sizeof options, .region = region};
    assert_ok(context,
              hw_builder_new(context, sandbox_path(sandbox, "%s", name), &options, &builder));
    for (hw_source *source = sources; source->path; source++) {
        source->size = sizeof *source;
        assert_ok(context, hw_builder_read(builder, source));
    }
    assert_ok(context, hw_builder_commit(builder, NULL));
    hw_builder_free(builder);
    assert_ok(context, hw_dataset_open(context, sandbox_path(sandbox, "%s", name), &dataset));
    return dataset;
}

hw_result *evaluate_methods(sandbox *sandbox, hw_dataset *dataset, uint64_t budget,
                            hw_evaluate_options options) {
    hw_result *result = NULL;
    options.size = sizeof options;
    options.budgets = &budget;
    options.budget_count = 1;
    options.method_count = options.methods ? 1 : METHODS;
    options.methods = options.methods ? options.methods : reference_methods;
    assert_ok(sandbox->context, hw_evaluate(dataset, &options, &result));
    return result;
}

double figure_of(const hw_result *result, size_t method, double degree, const char *column) {
    for (size_t row = 0; row < hw_result_rows(result); row++) {
        if (hw_result_number(result, row, "key") == degree &&
            strcmp(hw_result_text(result, row, "method"), reference_methods[method]) == 0)
            return hw_result_number(result, row, column);
    }
    return NAN;
}

void measure_figures(const hw_result *result, double degree, const char *column,
                     const double *reference, double *measured) {
    print_message("degree %2.0f %-8s", degree, column);
    for (size_t i = 0; i < METHODS; i++) {
        measured[i] = figure_of(result, i, degree, column);
        print_message("  %s %.4f (%g)", reference_methods[i], measured[i], reference[i]);
    }
    print_message("\n");
}
