/* hopwalk-bench: its command line, and the environment that its commands run in. */
#include "bench.h"

#include <errno.h>
#include <inttypes.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* BOTH_GRAPHS: it runs on the large graph, and again on the social one. */
enum { BY_DEFAULT = 1, BOTH_GRAPHS = 2 };

static const struct group {
    const char *name, *help;
    void (*run)(bench *run);
    unsigned traits;
} groups[] = {
    {"convert", "from text in 1G and in 128M, and from gzip", bench_convert, BY_DEFAULT},
    {"size", "bits an arc in each codec, and walks over each in 48M", bench_size, BY_DEFAULT},
    {"text-ids", "convert with ids of ten characters, in 4G and in 32M", bench_text_ids, 0},
    {"arrays", "convert from .npy and from an Arrow stream, beside text", bench_arrays, 0},
    {"resident", "many and few walks beside a plain CSR and a naive loop", bench_resident,
     BY_DEFAULT | BOTH_GRAPHS},
    {"output", "walks written as text and as .npy", bench_output, BY_DEFAULT},
    {"evaluate", "rwt-vsa and bridge beside the uniform walk", bench_evaluate, BY_DEFAULT},
    {"disk", "walks in 48M with direct reads, beside the disk's limits", bench_disk,
     BY_DEFAULT | BOTH_GRAPHS},
    {"cold", "what one short walk reads", bench_cold, BY_DEFAULT},
    {"node2vec", "node2vec in memory and in 48M", bench_node2vec, BY_DEFAULT | BOTH_GRAPHS},
    {"partitions", "a uniform walk from each node", bench_partitions, BY_DEFAULT},
    {"weighted", "weighted walks and node2vec, beside unweighted ones", bench_weighted, 0},
    {"presample", "a few long walks from disk, with pre-drawn steps", bench_presample, BY_DEFAULT},
    {"communities", "the same on islands, a social graph and a web graph", bench_communities, 0},
    {"samplers", "evaluate on Mtime in an eighth of its size", bench_samplers, 0},
    {"reproduce", "reproduce mtime, in memory and in an eighth", bench_reproduce, 0},
    {"clustering", "a 1% estimate beside the exact value, in memory and out", bench_clustering, 0},
    {"profile", "profile of a social graph, beside exact clustering and igraph", bench_profile, 0},
    {"grid", "the engine's choice against each forced strategy", bench_grid, BOTH_GRAPHS},
    {"subgraphs", "a tenth by sample in 48M, beside converting the whole", bench_subgraphs, 0},
    {"crawl", "a crawl's own cost for each question, at two budgets", bench_crawl, 0},
    {"python", "walks into NumPy arrays, beside a .npy file and igraph", bench_python, 0},
    {"small-calls", "Python's few walks and neighbourhoods, beside torch_cluster and pyg-lib",
     bench_small_calls, 0},
    {"pagerank", "the top 100 from Python, in memory and in 48M, beside igraph", bench_pagerank, 0},
    {"scaling", "convert at one and at ten times the edges", bench_scaling, 0},
    {"amazon", "the 2014 layout beside Python's ast.literal_eval", bench_amazon, 0}};

static const struct probe {
    const char *name;
    int arguments;
    int (*run)(char **arguments);
} probes[] = {{"build-csr", 2, probe_build_csr},
              {"interleaved", 1, probe_interleaved},
              {"naive", 1, probe_naive},
              {"random-reads", 2, probe_random_reads},
              {"sequential", 1, probe_sequential},
              {"amazon", 1, probe_amazon},
              {"communities", 1, probe_communities},
              {"text-ids", 2, probe_text_ids},
              {"npy", 2, probe_npy},
              {"arrow", 3, probe_arrow},
              {"crawl", 3, probe_crawl}};

#define SIZE(name, field, full, tiny, help)                                                        \
    { name, help, offsetof(settings, field), full, tiny }

/* The flags that take a number, with their defaults without and with --tiny. */
static const struct size {
    const char *flag, *help;
    size_t offset;
    uint64_t full, tiny;
} sizes[] = {
    SIZE("--nodes", nodes, 4000000, 4000, "of the generated graphs"),
    SIZE("--edges-per-node", edges_per_node, 16, 4, "of the Barabasi-Albert graph"),
    SIZE("--threads", threads, 2, 2, "for everything that can use them"),
    SIZE("--repeat", repeats, 1, 1, "runs of each command, in turn; medians are shown"),
    SIZE("--many-walks", many_walks, 1000000, 2000, "walks in the work 'many'"),
    SIZE("--many-length", many_length, 80, 10, "steps in each"),
    SIZE("--few-walks", few_walks, 1000, 20, "walks in the work 'few'"),
    SIZE("--few-length", few_length, 40000, 500, "steps in each"),
    SIZE("--disk-length", disk_length, 2000, 50, "steps in each when they are walked from disk"),
    SIZE("--disk-ms", disk_milliseconds, 3000, 20, "spent on measuring random reads"),
    SIZE("--scaling-nodes", scaling_nodes, 1000000, 400, "of the smaller graph in 'scaling'"),
    SIZE("--grid-walkers", grid_walkers, 10000000, 1, "the most in 'grid'"),
    SIZE("--mtime-permille", mtime_permille, 1000, 1,
         "the generated Mtime, in thousandths of its size"),
    SIZE("--shorten", shortening, 10, 2, "divides the walks and budgets without --presample"),
    SIZE("--runs", runs, 1000, 4, "of each sampler on it"),
    SIZE("--call-ms", call_milliseconds, 700, 5,
         "of calls to warm up, and then to time, in 'small-calls'"),
    SIZE("--batches", batches, 100, 2, "of neighbourhoods in 'small-calls'"),
    SIZE("--igraph-starts", igraph_starts, 2, 2, "in 'pagerank'; each takes about a minute"),
    SIZE("--products", products, 100000, 200, "in 'amazon'")};

static const char peer_help[] =
    "  --peer NAME WORK MARKER COMMAND\n"
    "      Times another program beside hopwalk; may repeat. WORK is load, many, few, many-disk,\n"
    "      few-disk, weighted, each-node, node2vec-in (p 0.5, q 2) or node2vec-out (p 2, q 0.5);\n"
    "      as few-disk/200 its walks are shortened to 200 steps. MARKER is the text before the\n"
    "      seconds in its output, or 'clock' to time the whole command. The shell runs COMMAND\n"
    "      with $THREADS, $WALKS and $LENGTH set. $DATASET is what hopwalk walks on, and $GRAPH\n"
    "      is the large graph's text, with $NODES nodes.\n";

static void print_help(void) {
    printf(
        "usage: hopwalk-bench FOLDER [GROUP...] [FLAG...]\n\n"
        "Measures hopwalk on generated graphs. FOLDER must be on the disk to be measured, and\n"
        "needs about 20 GB for every group; what an earlier run made there is used again.\n\n"
        "Groups ('all' for every one; by default those marked *; those marked 2 run on the large\n"
        "graph, and again on the social one):\n");
    for (size_t i = 0; i < HW_COUNT(groups); i++)
        printf(" %c%c %-11s %s\n", groups[i].traits & BY_DEFAULT ? '*' : ' ',
               groups[i].traits & BOTH_GRAPHS ? '2' : ' ', groups[i].name, groups[i].help);
    printf("\nFlags:\n");
    for (size_t i = 0; i < HW_COUNT(sizes); i++)
        printf("  %-16s N  %s (%" PRIu64 ")\n", sizes[i].flag, sizes[i].help, sizes[i].full);
    printf(
        "  --tiny              small defaults, to see that everything runs\n"
        "  --grid-io MODE      direct (the default) or auto\n"
        "  --graph NAME        only large or only social, in the groups that run on both\n"
        "  --social DATASET    in place of the generated graph with communities\n"
        "  --islands DATASET   in place of the generated graph of 50 separate parts\n"
        "  --web DATASET       a graph whose distances are long, for 'communities' and 'profile'\n"
        "  --peer-module NAME  a Python module that loads the operators of torch_cluster and\n"
        "                      pyg-lib into torch, where those packages are not installed\n"
        "  --hopwalk PATH      the program (the one beside this)\n"
        "  --baseline PATH     another build, which is timed beside each command\n%s\n"
        "The status is 1 if a command fails, overruns its budget or gives another digest or\n"
        "fingerprint. A missed goal is marked, and is no failure.\n",
        peer_help);
}

static _Noreturn void usage_error(const char *problem, const char *word) {
    fprintf(stderr, "hopwalk-bench: %s '%s'; see hopwalk-bench --help\n", problem, word);
    exit(2);
}

static uint64_t parse_count(const char *text) {
    char *end = NULL;
    double value = strtod(text, &end);
    if (*end != '\0' || !(value >= 1 && value <= UINT32_MAX) || value != (double)(uint64_t)value)
        usage_error("expected a whole number from 1 to 2^32 - 1, not", text);
    return (uint64_t)value;
}

static void parse_peer(settings *config, char **words) {
    static const char *const works[] = {"load",         "many",     "few",
                                        "many-disk",    "few-disk", "node2vec-in",
                                        "node2vec-out", "weighted", "each-node"};
    if (config->peer_count == MAX_PEERS)
        usage_error("too many peers at", words[0]);
    peer *other = &config->peers[config->peer_count++];
    *other = (peer){.name = words[0], .marker = words[2], .command = words[3]};
    size_t length = strcspn(words[1], "/");
    for (size_t i = 0; i < HW_COUNT(works); i++) {
        if (strlen(works[i]) == length && strncmp(works[i], words[1], length) == 0)
            other->work = works[i];
    }
    if (!other->work)
        usage_error("a peer cannot do the work", words[1]);
    if (words[1][length] == '/')
        other->length = parse_count(words[1] + length + 1);
}

static uint64_t *size_field(settings *config, const struct size *size) {
    return (uint64_t *)((char *)config + size->offset);
}

/* Held until the process ends. */
static const char *absolute_path(const char *path) {
    const char *found = realpath(path, NULL);
    if (!found)
        die("cannot find %s: %s", path, strerror(errno));
    return found;
}

static const char *parse_choice(char **words, const char *first, const char *second) {
    char problem[64];
    snprintf(problem, sizeof problem, "%s is %s or %s, not", words[0], first, second);
    if (strcmp(words[1], first) != 0 && strcmp(words[1], second) != 0)
        usage_error(problem, words[1]);
    return words[1];
}

/* Returns how many words the flag at `words` takes up. */
static int parse_flag(settings *config, char **words, int left) {
    int taken = strcmp(words[0], "--peer") == 0 ? 5 : 2;
    if (left < taken)
        usage_error("unknown flag, or a value is missing after", words[0]);
    for (size_t i = 0; i < HW_COUNT(sizes); i++) {
        if (strcmp(words[0], sizes[i].flag) == 0) {
            *size_field(config, &sizes[i]) = parse_count(words[1]);
            return taken;
        }
    }
    if (strcmp(words[0], "--peer") == 0)
        parse_peer(config, words + 1);
    else if (strcmp(words[0], "--hopwalk") == 0)
        config->program = words[1];
    else if (strcmp(words[0], "--baseline") == 0)
        config->baseline = absolute_path(words[1]);
    else if (strcmp(words[0], "--social") == 0)
        config->social = absolute_path(words[1]);
    else if (strcmp(words[0], "--islands") == 0)
        config->islands = absolute_path(words[1]);
    else if (strcmp(words[0], "--web") == 0)
        config->web = absolute_path(words[1]);
    else if (strcmp(words[0], "--peer-module") == 0)
        config->peer_module = words[1];
    else if (strcmp(words[0], "--graph") == 0)
        config->graph = parse_choice(words, "large", "social");
    else if (strcmp(words[0], "--grid-io") == 0)
        config->grid_io = parse_choice(words, "direct", "auto");
    else
        usage_error("unknown flag", words[0]);
    return taken;
}

/* A bit for each group that the word names. */
static unsigned parse_group(const char *word) {
    for (size_t i = 0; i < HW_COUNT(groups); i++) {
        if (strcmp(word, groups[i].name) == 0)
            return 1U << i;
    }
    if (strcmp(word, "all") != 0)
        usage_error("unknown group", word);
    return ~0U;
}

/* Returns the groups named, as parse_group does. */
static unsigned parse_words(settings *config, int count, char **words) {
    unsigned chosen = 0;
    bool tiny = false;
    for (int i = 1, taken = 0; i < count; i += taken) {
        taken = 1;
        if (strcmp(words[i], "--tiny") == 0)
            tiny = true;
        else if (words[i][0] == '-')
            taken = parse_flag(config, words + i, count - i);
        else if (config->folder)
            chosen |= parse_group(words[i]);
        else
            config->folder = words[i];
    }
    for (size_t i = 0; i < HW_COUNT(sizes); i++) {
        if (*size_field(config, &sizes[i]) == 0)
            *size_field(config, &sizes[i]) = tiny ? sizes[i].tiny : sizes[i].full;
    }
    if (!config->folder)
        usage_error("missing", "FOLDER");
    if (config->repeats > MAX_REPEATS)
        usage_error("at most 15 runs can be given to", "--repeat");
    return chosen;
}

/* Each size of graph has its own subfolder, so that nothing made for one is taken for another. */
static void set_up(settings *config) {
    static char folder[PATH_MAX], graph[PATH_MAX + 16], self[PATH_MAX], beside[PATH_MAX + 16];
    char *top =
        mkdir(config->folder, 0777) == 0 || errno == EEXIST ? realpath(config->folder, NULL) : NULL;
    snprintf(folder, sizeof folder, "%s/ba-%" PRIu64 "x%" PRIu64, top ? top : "", config->nodes,
             config->edges_per_node);
    if (!top || (mkdir(folder, 0777) != 0 && errno != EEXIST))
        die("cannot make a folder in %s: %s", config->folder, strerror(errno));
    free(top);
    config->folder = folder;
    if (!realpath("/proc/self/exe", self))
        die("cannot find this program: %s", strerror(errno));
    snprintf(graph, sizeof graph, "%s/graph.txt", folder);
    snprintf(beside, sizeof beside, "%.*s/hopwalk", (int)(strrchr(self, '/') - self), self);
    const char *program = config->program ? config->program : beside;
    if (setenv("WORK", folder, 1) != 0 || setenv("GRAPH", graph, 1) != 0 ||
        setenv("BENCH", self, 1) != 0 || setenv("HOPWALK", program, 1) != 0 ||
        setenv("PEER_MODULE", config->peer_module ? config->peer_module : "", 1) != 0 ||
        setenv("BASELINE", config->baseline ? config->baseline : "", 1) != 0)
        die("out of memory");
}

static int run_probe(int count, char **words) {
    for (size_t i = 0; i < HW_COUNT(probes); i++) {
        if (strcmp(words[0], probes[i].name) == 0 && count == 1 + probes[i].arguments)
            return probes[i].run(words + 1);
    }
    usage_error("unknown probe, or wrong arguments for", words[0]);
}

static void run_group(bench *run, const struct group *group) {
    const char *only = run->settings.graph;
    bool both = group->traits & BOTH_GRAPHS;
    for (unsigned social = 0; social <= both; social++) {
        const char *graph = social ? "social" : "large";
        if (both && only && strcmp(only, graph) != 0)
            continue;
        char title[64];
        snprintf(title, sizeof title, both ? "%s, on the %s graph" : "%s", group->name, graph);
        print_heading(title);
        run->graph = social ? social_dataset(run) : "graph.hw";
        group->run(run);
        clear_trials(run);
    }
}

int main(int count, char **words) {
    static bench run = {.settings.grid_io = "direct"};
    if (count > 2 && strcmp(words[1], "probe") == 0)
        return run_probe(count - 2, words + 2);
    if (count > 1 && (strcmp(words[1], "--help") == 0 || strcmp(words[1], "-h") == 0)) {
        print_help();
        return 0;
    }
    settings *config = &run.settings;
    unsigned chosen = parse_words(config, count, words);
    set_up(config);
    setvbuf(stdout, NULL, _IOLBF, 0);
    printf("hopwalk %s; runs of each command: %" PRIu64 "\n"
           "The large graph is generated by Barabasi-Albert's model, with %" PRIu64
           " nodes and %" PRIu64 " edges a node.\nThe social graph is %s, and the islands are %s.\n"
           "'seconds' is a command's own figure where it gives one, for resident walks without "
           "loading; 'in all' is its whole life.\n",
           hw_version(), config->repeats, config->nodes, config->edges_per_node,
           config->social ? config->social : "generated",
           config->islands ? config->islands : "generated");
    for (size_t i = 0; i < HW_COUNT(groups); i++) {
        if (chosen ? chosen >> i & 1 : groups[i].traits & BY_DEFAULT)
            run_group(&run, &groups[i]);
    }
    return run.failed || ferror(stdout);
}
