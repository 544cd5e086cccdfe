/* The groups that time pre-drawn steps out of core: walks, evaluations and a whole experiment.
 *
 * Without pre-drawn steps these jobs take many minutes at a steady rate, so the job without the
 * flag has shorter walks or runs (see --shorten), and rates are compared. */
#include "bench.h"

#include <inttypes.h>
#include <stdio.h>

enum { MTIME_MIB = 176 };

static trial *add_long_walks(bench *run, uint64_t walks, uint64_t length, unsigned mebibytes,
                             const char *flag) {
    char name[64], flags[80];
    snprintf(name, sizeof name, "%" PRIu64 " walks, %uM %s", walks, mebibytes, flag);
    snprintf(flags, sizeof flags, "--discard --io direct --memory %uM %s", mebibytes, flag);
    trial *walk = add_walk(run, name, run->settings.threads, walks, length, flags);
    walk->cold = "graph.hw";
    walk->budget = mebibytes * HW_MIB;
    return walk;
}

static void compare_walks(bench *run, uint64_t walks, unsigned mebibytes, double goal) {
    const settings *config = &run->settings;
    uint64_t length = config->few_walks * config->few_length / walks;
    trial *with = add_long_walks(run, walks, length, mebibytes, "--presample");
    const trial *without = add_long_walks(run, walks, length / config->shortening, mebibytes, "");
    with->kind = "presampled";
    measure(run);
    print_figure(with->rate / without->rate, "at least", goal, "%s, over the same without",
                 with->name);
}

void bench_presample(bench *run) {
    ensure_dataset(run);
    const uint64_t walks[] = {run->settings.few_walks, 8};
    for (size_t i = 0; i < HW_COUNT(walks); i++) {
        compare_walks(run, walks[i], 96, 25);
        compare_walks(run, walks[i], 48, 10);
    }
}

static trial *add_evaluation(bench *run, const char *method, double percent, const char *flags) {
    trial *evaluate = add_trial(run, "%s, B = %g%% %s", method, percent, flags);
    set_command(
        evaluate,
        "exec \"$HOPWALK\" evaluate \"$WORK/mtime.hw\" --stat degree --method %s --runs %" PRIu64
        " --budget %g%% --threads $THREADS --memory %dM --io direct --timing --json %s",
        method, run->settings.runs, percent, MTIME_MIB, flags);
    evaluate->unit = evaluate->work_key = "visits";
    evaluate->cold = "mtime.hw";
    evaluate->budget = MTIME_MIB * HW_MIB;
    return evaluate;
}

/* With the flag, the time is the whole command's. Without, it leaves out the truth and loading,
 * which would count for too much in those shorter runs. */
void bench_samplers(bench *run) {
    static const char *const methods[] = {"rwt-vsa", "bridge", "rwt-rwa"};
    ensure_mtime(run);
    for (size_t i = 0; i < HW_COUNT(methods); i++) {
        const trial *with = add_evaluation(run, methods[i], 1, "--presample");
        trial *without = add_evaluation(run, methods[i], 1 / (double)run->settings.shortening, "");
        without->marker = "\"seconds\":";
        measure(run);
        print_figure(with->rate / without->rate, "at least", 20,
                     "%s --presample, over the same without", methods[i]);
    }
}

static trial *add_reproduction(bench *run, const char *name, const char *flags) {
    trial *reproduce = add_trial(run, "reproduce mtime, %s", name);
    set_command(reproduce,
                "exec \"$HOPWALK\" reproduce mtime \"$WORK/mtime.hw\" --runs %" PRIu64
                " --threads $THREADS --force -o \"$WORK/report\" %s",
                run->settings.runs, flags);
    reproduce->unit = "reports";
    reproduce->work = 1;
    return reproduce;
}

void bench_reproduce(bench *run) {
    char flags[64];
    snprintf(flags, sizeof flags, "--memory %dM --io direct --presample", MTIME_MIB);
    ensure_mtime(run);
    trial *resident = add_reproduction(run, "in memory", "");
    resident->warm = "mtime.hw";
    trial *presampled = add_reproduction(run, "presampled", flags);
    presampled->budget = MTIME_MIB * HW_MIB;
    measure(run);
    print_figure(presampled->seconds / resident->seconds, "at most", 5,
                 "times as long in an eighth of the memory");
}
