/* What the probes share, and the probe that times the Amazon reader alone, with no conversion. */
#include "bench.h"

#include "base/threads.h"
#include "read/formats/formats.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

uint64_t probe_setting(const char *name) {
    const char *text = getenv(name);
    uint64_t value = text ? strtoull(text, NULL, 10) : 0;
    if (value == 0)
        die("this probe needs a number in the environment variable %s", name);
    return value;
}

hw_context *probe_context(void) {
    hw_context *context = hw_context_new();
    if (!context)
        die("out of memory");
    return context;
}

double probe_time(uint64_t threads, hw_status (*work)(void *shared, unsigned worker),
                  void *shared) {
    hw_context *context = probe_context();
    double start = hw_now();
    if (hw_parallel(context, (unsigned)threads, work, shared) != HW_OK)
        die("%s", hw_context_error(context));
    double seconds = hw_now() - start;
    hw_context_free(context);
    return seconds;
}

int probe_print(double seconds, uint64_t work) {
    return printf("{\"seconds\": %.9f, \"work\": %" PRIu64 "}\n", seconds, work) < 0;
}

static hw_status drop_records(void *self, const hw_record_batch *batch) {
    (void)self;
    (void)batch;
    return HW_OK;
}

int probe_amazon(char **arguments) {
    hw_context *context = probe_context();
    hw_source source = {.size = sizeof source, .path = arguments[0], .format = "amazon"};
    json_t *report = NULL;
    double start = hw_now();
    if (hw_context_set_threads(context, 1) != HW_OK ||
        hw_dump_read(context, &source, &(hw_record_sink){.take = drop_records}, &report) != HW_OK)
        die("%s", hw_context_error(context));
    int status = probe_print(hw_now() - start,
                             (uint64_t)json_integer_value(json_object_get(report, "bytes")));
    json_decref(report);
    hw_context_free(context);
    return status;
}
