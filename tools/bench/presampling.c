/* The groups that time pre-drawn steps out of core: walks, evaluations and a whole experiment.
 *
 * Without pre-drawn steps these jobs take many minutes at a steady rate, so the baseline does the
 * same walks or runs but shorter ones (see --shorten), and rates are compared. */
#include "bench.h"

#include <inttypes.h>
#include <stdio.h>

enum { MTIME_MIB = 176 };

static void compare_walks(bench *run, uint64_t walks, unsigned mebibytes, double goal) {
    const settings *config = &run->settings;
    uint64_t length = config->few_walks * config->few_length / walks;
    char name[48], flags[80];
    snprintf(name, sizeof name, "%" PRIu64 " walks, %uM", walks, mebibytes);
    snprintf(flags, sizeof flags, "--discard --io direct --memory %uM $FLAGS", mebibytes);
    trial *ours = add_walk(run, name, config->threads, walks, length, flags);
    ours->cold = "graph.hw";
    ours->budget = mebibytes * HW_MIB;
    trial *theirs = add_baseline(run, ours);
    theirs->length = length / config->shortening;
    trial plain = *ours;
    set_command(ours, "FLAGS=--presample; %s", plain.command);
    ours->kind = "presampled";
    measure(run);
    print_figure(ours->rate / theirs->rate, "at least", goal, "%s, presampled, over the baseline",
                 name);
}

void bench_presample(bench *run) {
    ensure_dataset(run);
    const uint64_t walks[] = {run->settings.few_walks, 8};
    for (size_t i = 0; i < HW_COUNT(walks); i++) {
        compare_walks(run, walks[i], 96, 25);
        compare_walks(run, walks[i], 48, 10);
    }
}

static trial *add_evaluation(bench *run, const char *program, const char *method, double percent,
                             const char *flags) {
    trial *evaluate = add_trial(run, "%s, B = %g%% %s", method, percent, flags);
    set_command(evaluate,
                "exec \"$%s\" evaluate \"$WORK/mtime.hw\" --stat degree --method %s --runs %" PRIu64
                " --budget %g%% --threads $THREADS --memory %dM --io direct --timing --json %s",
                program, method, run->settings.runs, percent, MTIME_MIB, flags);
    evaluate->unit = evaluate->work_key = "visits";
    evaluate->cold = "mtime.hw";
    evaluate->budget = MTIME_MIB * HW_MIB;
    return evaluate;
}

/* Our time is the whole command's. The baseline's leaves out the truth and loading, which would
 * count for too much in its shorter runs. */
void bench_samplers(bench *run) {
    static const char *const methods[] = {"rwt-vsa", "bridge", "rwt-rwa"};
    ensure_mtime(run);
    for (size_t i = 0; i < HW_COUNT(methods); i++) {
        const trial *ours = add_evaluation(run, "HOPWALK", methods[i], 1, "--presample");
        trial *theirs =
            add_evaluation(run, "BASELINE", methods[i], 1 / (double)run->settings.shortening, "");
        theirs->marker = "\"seconds\":";
        measure(run);
        print_figure(ours->rate / theirs->rate, "at least", 20, "%s, presampled, over the baseline",
                     methods[i]);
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
