/* The groups that time pre-drawn steps out of core: walks, evaluations and a whole experiment.
 *
 * Without pre-drawn steps these jobs take many minutes at a steady rate, so the job without the
 * flag has shorter walks or runs (see --shorten), and rates are compared. */
#include "bench.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>

enum { MTIME_MIB = 176 };
/* The least share of a job's rate that it should keep, where the flag cannot help it. */
#define GOAL_OF_NO_HARM 0.8

/* A few long walks from disk. */
typedef struct long_walks {
    const char *name, *dataset, *flags;
    uint64_t walks;
    unsigned mebibytes;
} long_walks;

static trial *add_long_walks(bench *run, const long_walks *job, uint64_t length, bool presample) {
    const char *flag = presample ? " --presample" : "";
    char name[64], flags[192];
    snprintf(name, sizeof name, "%s, %" PRIu64 " x %" PRIu64 ", %uM%s", job->name, job->walks,
             length, job->mebibytes, flag);
    snprintf(flags, sizeof flags, "--discard --io direct --memory %uM %s%s", job->mebibytes,
             job->flags, flag);
    trial *walk =
        add_walk_on(run, job->dataset, name, run->settings.threads, job->walks, length, flags);
    walk->kind = flag;
    walk->cold = job->dataset;
    walk->budget = job->mebibytes * HW_MIB;
    return walk;
}

/* Measures the last two trials, which are one job with the flag and without. */
static void compare_flag(bench *run, const trial *with, double goal) {
    measure(run);
    print_figure(with[0].rate / with[1].rate, "at least", goal, "%s, over the same without",
                 with->name);
}

static void compare_walks(bench *run, const long_walks *job, double goal,
                          double goal_over_baseline) {
    const settings *config = &run->settings;
    uint64_t length = config->few_walks * config->few_length / job->walks;
    trial *with = add_long_walks(run, job, length, true);
    with->goal_over_baseline = fmax(with->goal_over_baseline, goal_over_baseline);
    add_long_walks(run, job, hw_max(length / config->shortening, 1), false)->no_baseline = true;
    compare_flag(run, with, goal);
}

void bench_presample(bench *run) {
    ensure_dataset(run);
    const uint64_t walks[] = {run->settings.few_walks, 8};
    for (size_t i = 0; i < HW_COUNT(walks); i++) {
        compare_walks(run, &(long_walks){"large", "graph.hw", "", walks[i], 96}, 25, 0);
        compare_walks(run, &(long_walks){"large", "graph.hw", "", walks[i], 48}, 10, 0);
    }
}

/* The default starts are all on the first island, which fits in memory. So the job is fast without
 * the flag, and is not shortened. */
static void compare_on_islands(bench *run) {
    const settings *config = &run->settings;
    const long_walks job = {"islands", islands_dataset(run), "", config->few_walks, 96};
    const trial *with = add_long_walks(run, &job, config->few_length, true);
    const trial *without = add_long_walks(run, &job, config->few_length, false);
    compare_flag(run, with, GOAL_OF_NO_HARM);
    print_figure(with->rate / baseline_of(run, without)->rate, "at least", 1,
                 "times the baseline's speed without the flag");
    if (without->cost.outcome == MEASURED)
        print_figure(without->cost.stderr_bytes, "at most", 0, "bytes of remarks without the flag");
}

/* Draws the starts by reservoir sampling, and formats the flag that names their file. That is
 * named after the dataset's size, so that another dataset gets other starts. */
static void draw_starts(const bench *run, const char *dataset, char *flag, size_t capacity) {
    char name[64];
    snprintf(name, sizeof name, "starts-%" PRIu64 "-of-%.0f.txt", run->settings.few_walks,
             dataset_bytes(run, dataset));
    export_dataset(run, dataset);
    ensure_file(
        run, name,
        "cd \"$WORK\" && \"$HOPWALK\" export \"$DATASET\" --format ids --force -o ids.txt && "
        "awk -v n=%" PRIu64 " 'BEGIN { x = 1 } { x = x * 48271 %% 2147483647; "
        "i = NR <= n ? NR : x %% NR + 1; if (i <= n) kept[i] = $0 } "
        "END { for (i = 1; i in kept; i++) print kept[i] }' ids.txt >part && "
        "mv part %s && rm ids.txt",
        run->settings.few_walks, name);
    snprintf(flag, capacity, "--starts \"$WORK/%s\"", name);
}

/* The baseline may be too slow for the whole job, so it only checks shorter walks' digest. */
static void compare_node2vec(bench *run, const long_walks *uniform) {
    const settings *config = &run->settings;
    char flags[128];
    snprintf(flags, sizeof flags, "%s --method node2vec --p 0.5 --q 2", uniform->flags);
    long_walks job = *uniform;
    job.name = "social, node2vec";
    job.flags = flags;
    add_long_walks(run, &job, hw_max(config->disk_length / config->shortening, 2), true);
    trial *with = add_long_walks(run, &job, config->disk_length, true);
    trial *without = add_long_walks(run, &job, config->disk_length, false);
    with->no_baseline = without->no_baseline = true;
    compare_flag(run, with, GOAL_OF_NO_HARM);
}

/* Trials are cleared between jobs, whose digests differ. */
void bench_communities(bench *run) {
    const settings *config = &run->settings;
    char starts[96];
    compare_on_islands(run);
    clear_trials(run);
    const long_walks social = {"social", social_dataset(run), starts, config->few_walks, 96};
    draw_starts(run, social.dataset, starts, sizeof starts);
    compare_walks(run, &social, GOAL_OF_NO_HARM, 1.3);
    clear_trials(run);
    compare_node2vec(run, &social);
    clear_trials(run);
    if (config->web) {
        draw_starts(run, config->web, starts, sizeof starts);
        compare_walks(run, &(long_walks){"web", config->web, starts, config->few_walks, 176},
                      GOAL_OF_NO_HARM, 2);
    } else {
        printf("  A web graph is not measured without --web.\n");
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
        without->no_baseline = true;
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
    reproduce->no_baseline = true;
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
    print_figure(presampled->seconds / resident->seconds, "at most", 3,
                 "times as long in an eighth of the memory");
}
