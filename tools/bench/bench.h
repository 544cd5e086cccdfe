/* hopwalk-bench times commands and compares them. Everything timed, the baselines too, runs as a
 * child process, so that its peak resident size and its reads are its own. */
#ifndef HOPWALK_BENCH_H
#define HOPWALK_BENCH_H

#include "base/context.h"

enum { MAX_REPEATS = 15, MAX_PEERS = 32, MAX_TRIALS = 32 };
/* The exit status of a command that cannot work on this machine, which is no failure. */
enum { UNAVAILABLE = 69 };

typedef struct peer {
    const char *name, *work, *marker, *command;
    uint64_t length; /* of its walks, where they are shortened; else 0 */
} peer;

typedef struct settings {
    const char *folder, *program, *grid_io;
    uint64_t nodes, edges_per_node, threads, repeats;
    uint64_t many_walks, many_length, few_walks, few_length, disk_length;
    uint64_t scaling_nodes, grid_walkers, disk_milliseconds, products;
    peer peers[MAX_PEERS];
    size_t peer_count;
} settings;

typedef enum outcome { PENDING, MEASURED, STOPPED, SKIPPED, FAILED } outcome;

/* What one run of a command cost. */
typedef struct cost {
    outcome outcome;
    double wall, peak_bytes, device_bytes;
} cost;

/* A shell command to be timed. It finds the programs and files in environment variables. */
typedef struct trial {
    char name[80], command[4096];
    const char *unit;   /* of the work */
    double work;        /* how much is done, unless `counts` is set */
    const char *counts; /* the key in its JSON output that gives the work */
    const char *marker; /* the text before its own seconds in its output; NULL for the clock's */
    bool loads_first; /* its own seconds leave out its load_seconds, as the others' leave out theirs
                       */
    const char *warm, *cold; /* a file or dataset in the folder, read or evicted before each run */
    uint64_t threads, walks, length; /* given to it as THREADS, WALKS and LENGTH */
    uint64_t budget;                 /* its peak resident size must stay within this, if not 0 */
    double limit;                    /* seconds after which it is stopped, if not 0 */

    cost cost; /* the largest peak, and the medians of the rest */
    double seconds, rate;
    char strategy[16], digest[24];
} trial;

typedef struct bench {
    settings settings;
    trial trials[MAX_TRIALS];
    size_t trial_count;
    bool failed;
} bench;

/* ---- child.c ---- */

/* `*output`, for free(), is the command's stdout and then its stderr. */
cost run_command(const char *command, double limit, char **output);
/* Pulls a file, or a directory's files, into the page cache, or drops them from it. */
void set_cached(const char *path, bool cached);
_Noreturn void die(const char *format, ...) HW_PRINTF(1);

/* ---- trial.c ---- */

/* Adds a trial of the bench's threads, to be given a command. Valid until forget_trials. */
trial *add_trial(bench *run, const char *name_format, ...) HW_PRINTF(2);
void set_command(trial *item, const char *format, ...) HW_PRINTF(2);
/* Runs the pending trials in turn, as many times over as asked, and prints a row for each. */
void measure(bench *run);
void forget_trials(bench *run);
/* Runs an untimed command that makes `name` in the folder, unless that is there already. */
void provide(const bench *run, const char *name, const char *format, ...) HW_PRINTF(3);

/* ---- report.c ---- */

void print_heading(const char *title);
void print_trial(const trial *item);
/* A figure with its goal: "at least", "at most", or NULL for none. Prints nothing for NaN. */
void print_figure(double value, const char *bound, double goal, const char *format, ...)
    HW_PRINTF(4);

/* ---- The groups of measurements ---- */

/* Each makes its input if the folder lacks it. */
void provide_graph(const bench *run);
void provide_dataset(const bench *run);
/* The bytes of a dataset in the folder. */
double dataset_bytes(const bench *run, const char *name);
/* Adds a trial for each peer that does `work`, shaped as `ours`, and returns how many. They follow
 * the trials added so far. */
size_t add_peers(bench *run, const char *work, const trial *ours);
/* Adds `hopwalk walk` on the graph. */
trial *add_walk(bench *run, const char *name, uint64_t threads, uint64_t walks, uint64_t length,
                const char *flags);

void bench_convert(bench *run);
void bench_size(bench *run);
void bench_scaling(bench *run);
void bench_amazon(bench *run);
void bench_resident(bench *run);
void bench_output(bench *run);
void bench_evaluate(bench *run);
void bench_disk(bench *run);
void bench_cold(bench *run);
void bench_grid(bench *run);

/* ---- Probes: what the bench runs as `hopwalk-bench probe NAME ARGUMENTS`. Each prints one JSON
 * object with `seconds` and `work`, and returns the exit status. ---- */

int probe_build_csr(char **arguments);    /* TEXT CSR */
int probe_interleaved(char **arguments);  /* CSR */
int probe_naive(char **arguments);        /* CSR */
int probe_random_reads(char **arguments); /* FILE MILLISECONDS */
int probe_sequential(char **arguments);   /* FILE */
int probe_amazon(char **arguments);       /* FILE */

/* THREADS, WALKS or LENGTH. */
uint64_t probe_setting(const char *name);
/* Runs `work` on each of `threads` workers, and returns the seconds taken. */
double probe_time(uint64_t threads, hw_status (*work)(void *shared, unsigned worker), void *shared);
int probe_report(double seconds, uint64_t work);

#endif
