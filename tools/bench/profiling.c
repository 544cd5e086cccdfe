/* The group that times `profile` on a social graph, beside exact clustering and beside igraph, and
 * on a web graph, where a pair of nodes is costly. Times are whole commands', but for igraph's. */
#include "bench.h"

#include <inttypes.h>
#include <jansson.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

enum { SOCIAL_MIB = 64, WEB_MIB = 96, SEARCHES = 1000 };

/* Adds `hopwalk WORDS` on the dataset, in memory or else from disk in `mebibytes`. What it prints
 * is kept in the folder's file `kept`. */
static trial *add_statistics(bench *run, const char *dataset, const char *words, uint64_t mebibytes,
                             const char *kept) {
    char flags[64] = "", place[32] = "";
    if (mebibytes > 0) {
        snprintf(flags, sizeof flags, "--memory %" PRIu64 "M --io direct", mebibytes);
        snprintf(place, sizeof place, ", %s in %" PRIu64 "M",
                 dataset == run->settings.web ? "web" : "social", mebibytes);
    }
    trial *item = add_trial(run, "%s%s", words, place);
    set_command(item,
                "exec \"$HOPWALK\" %s \"$DATASET\" --threads $THREADS --json %s >\"$WORK/%s\"",
                words, flags, kept);
    item->dataset = *(mebibytes > 0 ? &item->cold : &item->warm) = dataset;
    item->budget = mebibytes * HW_MIB;
    item->unit = "values";
    item->work = 1;
    return item;
}

static void print_half_width(const json_t *profile, const char *statistic) {
    const json_t *rows = json_object_get(profile, "results");
    for (size_t i = 0; i < json_array_size(rows); i++) {
        const json_t *row = json_array_get(rows, i);
        const char *name = json_string_value(json_object_get(row, "stat"));
        double estimate = number_at(row, "estimate");
        double percent = 50 * (number_at(row, "high") - number_at(row, "low")) / estimate;
        if (name && strcmp(name, statistic) == 0 && !isnan(percent)) {
            print_figure(percent, "at most", 5, "percent, the half-width of %s = %.6g", statistic,
                         estimate);
            return;
        }
    }
    printf("  MISSED: the profile has no interval for %s\n", statistic);
}

/* Prints a profile's half-widths, its pairs and its warnings, which say what it left out. */
static void describe_profile(const bench *run, const trial *item, const char *kept, bool widths) {
    static const char *const statistics[] = {"clustering", "triangles", "transitivity",
                                             "mean-distance"};
    json_t *profile = load_kept(run, item, kept);
    for (size_t i = 0; profile && widths && i < HW_COUNT(statistics); i++)
        print_half_width(profile, statistics[i]);
    print_figure(number_at(profile, "pairs"), NULL, 0, "pairs of nodes");
    const json_t *warnings = json_object_get(profile, "warnings");
    for (size_t i = 0; i < json_array_size(warnings); i++)
        printf("  it warns: %s\n", json_string_value(json_array_get(warnings, i)));
    json_decref(profile);
}

static void compare_igraph(bench *run, const char *social) {
    const trial *exact = add_statistics(run, social, "exact --stat transitivity", 0, "kept.json");
    const trial *transitivity =
        add_statistics(run, social, "estimate --stat transitivity", 0, "kept.json");
    const trial *distance =
        add_statistics(run, social, "estimate --stat mean-distance", 0, "kept.json");
    trial *igraph = add_trial(run, "igraph: loading, transitivity and searches");
    set_python_command(igraph, "igraph-statistics \"$DATASET\" %d >\"$WORK/igraph.json\"",
                       SEARCHES);
    igraph->unit = "values";
    igraph->work = 2;
    igraph->dataset = social;
    igraph->no_baseline = true;
    measure(run);
    json_t *theirs = load_kept(run, igraph, "igraph.json");
    double seconds = number_at(theirs, "transitivity_seconds");
    print_figure(seconds, NULL, 0, "seconds for igraph's transitivity = %.6g, on one thread",
                 number_at(theirs, "transitivity"));
    print_figure(seconds / exact->seconds, NULL, 0, "times as fast as that, exactly");
    print_figure(seconds / transitivity->seconds, NULL, 0, "times as fast as that, estimated");
    seconds = number_at(theirs, "search_seconds");
    print_figure(seconds, NULL, 0,
                 "seconds for igraph's %d searches, on one thread: %.0f timed, any others scaled",
                 SEARCHES, number_at(theirs, "timed_searches"));
    print_figure(seconds / distance->seconds, NULL, 0, "times as fast as that, from pairs");
    json_decref(theirs);
}

void bench_profile(bench *run) {
    const char *social = social_dataset(run);
    const trial *exact = add_statistics(run, social, "exact --stat clustering", 0, "kept.json");
    const trial *resident = add_statistics(run, social, "profile", 0, "resident.json");
    const trial *disk = add_statistics(run, social, "profile", SOCIAL_MIB, "disk.json");
    measure(run);
    print_figure(resident->seconds / exact->seconds, "at most", 0.125,
                 "of the time of exact clustering, in memory");
    describe_profile(run, resident, "resident.json", true);
    print_figure(disk->seconds / exact->seconds, "at most", 0.5,
                 "of the time of exact clustering in memory, from disk");
    describe_profile(run, disk, "disk.json", true);
    if (run->settings.web) {
        const trial *web = add_statistics(run, run->settings.web, "profile", WEB_MIB, "web.json");
        measure(run);
        print_figure(web->seconds / disk->seconds, "at most", 10,
                     "times the social graph's time from disk");
        describe_profile(run, web, "web.json", false);
    } else {
        printf("  Costly pairs are not measured without --web.\n");
    }
    compare_igraph(run, social);
}
