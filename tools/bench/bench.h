/* hopwalk-bench times commands and compares them. A trial is one command to be timed, and a group
 * is a set of trials that are compared. A peer is another program, given with --peer. A probe is a
 * reference or a generator built into this program. The baseline is another build of hopwalk, given
 * with --baseline. Everything timed, probes too, runs as a child process, so that its peak resident
 * size and its reads are its own. */
#ifndef HOPWALK_BENCH_H
#define HOPWALK_BENCH_H

#include "base/context.h"

#include <jansson.h>

enum { MAX_REPEATS = 15, MAX_PEERS = 32, MAX_TRIALS = 32 };
/* The exit status of a command that cannot work on this machine, which is no failure. */
enum { UNAVAILABLE = 69 };

typedef struct peer {
    const char *name, *work, *marker, *command; /* the four arguments of --peer */
    uint64_t length;                            /* of its walks, where they are shortened; else 0 */
} peer;

/* The command line. The help text in main.c describes each field. */
typedef struct settings {
    const char *folder, *program, *baseline, *grid_io, *graph, *social, *islands, *web,
        *peer_module;
    uint64_t nodes, edges_per_node, threads, repeats;
    uint64_t many_walks, many_length, few_walks, few_length, disk_length;
    uint64_t scaling_nodes, grid_walkers, disk_milliseconds, products;
    uint64_t mtime_permille, runs, shortening;
    uint64_t call_milliseconds, batches, igraph_starts;
    peer peers[MAX_PEERS];
    size_t peer_count;
} settings;

/* STOPPED: it ran past its time limit. SKIPPED: it exited with UNAVAILABLE. */
typedef enum outcome { PENDING, MEASURED, STOPPED, SKIPPED, FAILED } outcome;

/* What one run of a command cost. */
typedef struct cost {
    outcome outcome;
    double wall;         /* seconds */
    double peak_bytes;   /* resident */
    double device_bytes; /* read from the disk */
    double stderr_bytes;
} cost;

/* A shell command to be timed. It finds the programs and files in environment variables. */
typedef struct trial {
    char name[80], command[4096];
    const char *unit;      /* of the work */
    double work;           /* how much is done, unless `work_key` is set */
    const char *work_key;  /* the key in its JSON output that gives the work */
    const char *marker;    /* the text before its own seconds in its output; NULL for wall time */
    bool subtract_loading; /* take its load_seconds off, since peers do not count loading */
    /* Each of these three is a name in the folder, or an absolute path. */
    const char *dataset;             /* given to it as DATASET */
    const char *warm, *cold;         /* read or evicted before each run */
    uint64_t threads, walks, length; /* given to it as THREADS, WALKS and LENGTH */
    const char *kind; /* of its walks; trials of one kind, walks and length must share a digest */
    const char *digest_key;    /* the key in its JSON output that gives the digest */
    double goal_over_baseline; /* the least ratio of its rate to the baseline's */
    bool no_baseline;          /* it is slow, and timed only for the other side of a ratio */
    uint64_t budget;           /* its peak resident size must stay within this, if not 0 */
    double limit;              /* seconds after which it is stopped, if not 0 */

    cost cost; /* the largest peak, and the medians of the rest */
    double seconds, rate;
    char strategy[16], digest[24];
} trial;

typedef struct bench {
    settings settings;
    const char *graph; /* the dataset that add_walk walks on: the large graph, or the social one */
    trial trials[MAX_TRIALS];
    trial baselines[MAX_TRIALS]; /* each trial as the baseline ran it */
    size_t trial_count;
    bool failed;
} bench;

/* ---- child.c ---- */

/* Runs a shell command, and stops it after `limit` seconds unless that is 0. `*output`, for free(),
 * is its stdout and then its stderr. */
cost run_command(const char *command, double limit, char **output);
/* Pulls a file, or a directory's files, into the page cache, or drops them from it. */
void set_cached(const char *path, bool cached);
/* Prints the message and exits with status 1. */
_Noreturn void die(const char *format, ...) HW_PRINTF(1);

/* ---- trial.c ---- */

/* Adds a trial that uses --threads and has no command yet. Valid until clear_trials. */
trial *add_trial(bench *run, const char *name_format, ...) HW_PRINTF(2);
/* Formats the shell command of a trial. */
void set_command(trial *item, const char *format, ...) HW_PRINTF(2);
/* Runs the pending trials in turn, as many times over as asked, and prints a row for each. The
 * baseline, if there is one, also runs those that use $HOPWALK, and must give the same digest. */
void measure(bench *run);
/* The baseline's run of a measured trial. Its figures are NaN if there was none. */
const trial *baseline_of(const bench *run, const trial *item);
/* Removes every trial. */
void clear_trials(bench *run);
/* Sets DATASET for the commands that follow. */
void export_dataset(const bench *run, const char *name);
/* Runs an untimed command that makes `name` in the folder, unless that is there already. */
void ensure_file(const bench *run, const char *name, const char *format, ...) HW_PRINTF(3);
/* The object that the trial left in the folder, for json_decref; NULL unless it was measured. */
json_t *load_kept(const bench *run, const trial *item, const char *kept);
/* The number under that JSON key, or NaN. */
double number_at(const json_t *object, const char *key);

/* ---- print.c ---- */

/* The heading of a group's table, and one row of it. */
void print_heading(const char *title);
void print_trial(const trial *item);
/* A figure with its goal: "at least", "at most", or NULL for none. Prints nothing for NaN. */
void print_figure(double value, const char *bound, double goal, const char *format, ...)
    HW_PRINTF(4);

/* ---- inputs.c ---- */

/* Make graph.txt, and graph.hw from it, if the folder lacks them. */
void ensure_graph(const bench *run);
void ensure_dataset(const bench *run);
/* The same graph with generated weights, uniform from 1 to 100: weighted.txt and weighted.hw. */
void ensure_weighted_graph(const bench *run);
void ensure_weighted_dataset(const bench *run);
/* Makes mtime.hw, the generated stand-in for Mtime, if the folder lacks it. */
void ensure_mtime(const bench *run);
/* The dataset that --social or --islands names; or else a generated one, made if need be. */
const char *social_dataset(const bench *run);
const char *islands_dataset(const bench *run);
/* The bytes of a dataset. */
double dataset_bytes(const bench *run, const char *name);
/* Adds a trial for each peer that does `work`, with the threads, walks and length of `ours`.
 * Returns how many; they follow the trials added so far. */
size_t add_peers(bench *run, const char *work, const trial *ours);
/* Adds `hopwalk walk` on the group's graph. */
trial *add_walk(bench *run, const char *name, uint64_t threads, uint64_t walks, uint64_t length,
                const char *flags);
/* The same on another dataset. */
trial *add_walk_on(bench *run, const char *dataset, const char *name, uint64_t threads,
                   uint64_t walks, uint64_t length, const char *flags);

/* ---- python.c ---- */

/* Makes the trial run python_walks.py, with the arguments that `format` gives. */
void set_python_command(trial *item, const char *format, ...) HW_PRINTF(2);

/* ---- The groups. Each makes its inputs, measures its trials and prints its figures. ---- */

void bench_convert(bench *run);
void bench_size(bench *run);
void bench_text_ids(bench *run);
void bench_arrays(bench *run);
void bench_scaling(bench *run);
void bench_amazon(bench *run);
void bench_resident(bench *run);
void bench_output(bench *run);
void bench_evaluate(bench *run);
void bench_disk(bench *run);
void bench_cold(bench *run);
void bench_node2vec(bench *run);
void bench_partitions(bench *run);
void bench_weighted(bench *run);
void bench_grid(bench *run);
void bench_crawl(bench *run);
void bench_python(bench *run);
void bench_subgraphs(bench *run);
void bench_presample(bench *run);
void bench_communities(bench *run);
void bench_samplers(bench *run);
void bench_reproduce(bench *run);
void bench_clustering(bench *run);
void bench_profile(bench *run);
void bench_small_calls(bench *run);
void bench_pagerank(bench *run);

/* ---- Probes: what the bench runs as `hopwalk-bench probe NAME ARGUMENTS`. Each prints one JSON
 * object with `seconds` and `work`, and returns the exit status. ---- */

int probe_build_csr(char **arguments);    /* TEXT CSR */
int probe_interleaved(char **arguments);  /* CSR */
int probe_naive(char **arguments);        /* CSR */
int probe_random_reads(char **arguments); /* FILE MILLISECONDS */
int probe_crawl(char **arguments);        /* DATASET JOURNAL QUESTIONS */
int probe_sequential(char **arguments);   /* FILE */
int probe_amazon(char **arguments);       /* FILE */
int probe_communities(char **arguments);  /* FILE */
int probe_text_ids(char **arguments);     /* TEXT FILE */
int probe_npy(char **arguments);          /* TEXT FILE */
/* NPY DATASET MEBIBYTES; it prints only the dataset's `fingerprint` */
int probe_arrow(char **arguments);

/* The two ends of each edge in the text of `generate ba`, held until the process ends. */
uint32_t *probe_read_ends(const char *path, size_t *count);
/* A new context; exits if there is no memory for one. */
hw_context *probe_context(void);
/* The positive number in an environment variable, such as THREADS; exits if there is none. */
uint64_t probe_setting(const char *name);
/* Runs `work` on each of `threads` workers, and returns the seconds taken. */
double probe_time(uint64_t threads, hw_status (*work)(void *shared, unsigned worker), void *shared);
/* Prints a probe's JSON object, and returns its exit status. */
int probe_print(double seconds, uint64_t work);

#endif
