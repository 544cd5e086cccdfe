/* A plot is the report that --plot asks for: the figures of one result. */
#ifndef HW_REPORT_PLOT_H
#define HW_REPORT_PLOT_H

#include "report/html.h"
#include "store/dataset.h"

typedef struct hw_plot_kind {
    const char *makers;                       /* the public functions whose results it plots */
    bool (*accepts)(const hw_result *result); /* whether it is one of those */
    /* Writes index.html, from hw_html_open to hw_html_close. */
    hw_status (*write_html)(hw_html *html, const hw_dataset *dataset, const hw_result *plotted);
} hw_plot_kind;

/* The whole of a public call such as hw_report_estimate. `dataset` is NULL for a crawl. */
hw_status hw_plot(const hw_plot_kind *kind, hw_context *context, const hw_dataset *dataset,
                  const hw_result *plotted, const hw_report_options *report, hw_result **result);

#endif
