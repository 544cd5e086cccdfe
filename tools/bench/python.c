/* The group that times the Python package, through python_walks.py: walks into an array beside the
 * command's .npy file and igraph, and the memory that streaming them in batches takes. */
#include "bench.h"

#include <inttypes.h>
#include <stdio.h>

enum { STREAMED_BUDGETS = 10, FULL_WALKS = 1000000 };

void set_python_command(trial *item, const char *format, ...) {
    char words[256];
    HW_FORMAT_INTO(words, format);
    set_command(item,
                "python=$(dirname \"$HOPWALK\")/hopwalk-python; test -x \"$python\" || exit %d; "
                "exec \"$python\" -m python_walks %s",
                UNAVAILABLE, words);
}

/* `arguments` are the script's. */
static trial *add_python(bench *run, const char *name, const char *arguments, uint64_t walks,
                         uint64_t length) {
    trial *item = add_trial(run, "%s", name);
    set_python_command(item, "%s", arguments);
    item->walks = walks;
    item->length = length;
    item->unit = "steps";
    item->work_key = "work";
    item->marker = "\"seconds\":";
    item->warm = "graph.hw";
    return item;
}

static void compare_speeds(bench *run, const char *name, uint64_t walks, uint64_t length) {
    trial *file =
        add_walk(run, name, run->settings.threads, walks, length, "--force -o \"$WORK/walks.npy\"");
    file->warm = "graph.hw";
    const trial *array = add_python(run, "  into an array", "array", walks, length);
    trial *igraph = add_python(run, "  igraph's random_walk", "igraph", walks, length);
    igraph->no_baseline = true;
    measure(run);
    print_figure(file->rate / array->rate, "at most", 1.2, "of the time of -o walks.npy, %s", name);
    print_figure(array->rate / igraph->rate, NULL, 0, "times igraph's steps a second, %s", name);
}

/* Streams ten times the budget, or as much less as --many-walks is below its default. */
static void measure_growth(bench *run, const trial *idle, uint64_t mebibytes) {
    const settings *config = &run->settings;
    char name[64], arguments[64];
    snprintf(name, sizeof name, "batches in %" PRIu64 "M", mebibytes);
    snprintf(arguments, sizeof arguments, "batches %" PRIu64 "M", mebibytes);
    double budget = (double)(mebibytes * HW_MIB);
    double walk_bytes = (double)(sizeof(int32_t) * (config->many_length + 1));
    double share = (double)config->many_walks / FULL_WALKS;
    uint64_t walks = 1 + (uint64_t)(STREAMED_BUDGETS * budget * share / walk_bytes);
    const trial *batches = add_python(run, name, arguments, walks, config->many_length);
    measure(run);
    if (batches->cost.outcome == MEASURED)
        print_figure((batches->cost.peak_bytes - idle->cost.peak_bytes) / budget, "at most", 2,
                     "budgets of growth, while streaming %.1f budgets",
                     (double)walks * walk_bytes / budget);
}

void bench_python(bench *run) {
    const settings *config = &run->settings;
    ensure_graph(run);
    ensure_dataset(run);
    compare_speeds(run, "many", config->many_walks, config->many_length);
    compare_speeds(run, "few", config->few_walks, config->few_length);
    trial *idle = add_python(run, "Python with the package, idle", "idle", 0, 0);
    idle->marker = NULL;
    measure_growth(run, idle, 48);
    measure_growth(run, idle, 512);
}
