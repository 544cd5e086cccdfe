/* hopwalk-mpi: hopwalk's commands with their runs or walks shared among MPI ranks. Data goes
 * through the shared file system, so MPI serves only to number the ranks, to make them wait for
 * each other, and to stop them all when one fails.
 *
 * The others start once rank 0 first asks to meet them. So help, wrong usage and an output that is
 * in the way are reported once, not by every rank. */
#include "team.h"

#include <mpi.h>
#include <stdio.h>
#include <sys/resource.h>
#include <time.h>

enum { LOG_SECONDS = 30, MIN_MEMORY = 32 << 20 };

typedef struct rank_state {
    int rank, ranks;
    bool started; /* whether the other ranks are at work */
    time_t last_logged;
} rank_state;

/* Global, as a command's `run` function takes no user pointer. */
static hw_report_options team;

/* Waits for every rank, and returns whether any passed true. It sleeps meanwhile: MPI's own waits
 * spin, which would take a core from a rank that is still working. */
static bool barrier_any(bool yes) {
    const struct timespec pause = {.tv_nsec = 2000000};
    int ours = yes;
    int any = 0;
    int done = 0;
    MPI_Request request;
    MPI_Iallreduce(&ours, &any, 1, MPI_INT, MPI_LOR, MPI_COMM_WORLD, &request);
    while (MPI_Request_get_status(request, &done, MPI_STATUS_IGNORE) == MPI_SUCCESS && !done)
        nanosleep(&pause, NULL);
    MPI_Wait(&request, MPI_STATUS_IGNORE);
    return any;
}

static bool meet(void *user) {
    rank_state *self = user;
    if (!self->started)
        self->started = barrier_any(true);
    return barrier_any(true);
}

/* A rank's stderr is no terminal, so progress is a line now and then, as suits a job's log. */
static bool log_progress(void *user, const char *stage, uint64_t done, uint64_t total,
                         const char *unit) {
    rank_state *self = user;
    time_t now = time(NULL);
    if (total > 0 && difftime(now, self->last_logged) >= LOG_SECONDS) {
        self->last_logged = now;
        fprintf(stderr, "hopwalk-mpi: rank 0 is %s: %.0f%% of its %s\n", stage,
                100 * (double)done / (double)total, unit);
    }
    return true;
}

/* The MPI library's resident memory comes out of --memory, down to the minimum budget. */
static void leave_room_for_mpi(cli *call) {
    struct rusage usage;
    if (!cli_has(call, "memory") || getrusage(RUSAGE_SELF, &usage) != 0)
        return;
    uint64_t taken = (uint64_t)usage.ru_maxrss * 1024;
    uint64_t allowed = cli_size(call, "memory", 0);
    hw_context_set_memory(cli_context(call),
                          allowed > MIN_MEMORY + taken ? allowed - taken : MIN_MEMORY);
}

static void prepare_rank(cli *call) {
    leave_room_for_mpi(call);
    if (team.part == 1 && !cli_has(call, "quiet"))
        hw_context_set_progress(cli_context(call), log_progress, team.user);
}

static int run_evaluate(cli *call) {
    prepare_rank(call);
    return evaluate_in_team(call, &team);
}

static int run_reproduce(cli *call) {
    prepare_rank(call);
    return reproduce_in_team(call, &team);
}

static int run_walk(cli *call) {
    prepare_rank(call);
    hw_walk_options options = {.size = sizeof options};
    walk_read_options(call, &options);
    hw_report_options share = report_read_options(call, &team);
    if (cli_has_error(call))
        return CLI_USAGE;
    hw_dataset *dataset = NULL;
    hw_result *result = NULL;
    hw_status status = cli_open(call, &dataset);
    options.part = share.part;
    options.parts = share.parts;
    if (status == HW_OK)
        status = hw_walk_together(dataset, &options, share.meet, share.user, &result);
    return options.output ? cli_finish_quietly(call, status, result)
                          : team_finish(call, status, result);
}

static int run_command(int argc, char **argv) {
    cli_command evaluate = evaluate_command;
    cli_command reproduce = reproduce_command;
    cli_command walk = walk_command;
    evaluate.run = run_evaluate;
    evaluate.example = "mpirun -n 4 hopwalk-mpi evaluate graph.hw --method rw,bridge -o report";
    reproduce.run = run_reproduce;
    reproduce.example = "mpirun -n 4 hopwalk-mpi reproduce synthetic -o report";
    walk.run = run_walk;
    walk.example = "mpirun -n 4 hopwalk-mpi walk graph.hw --walks 1M --length 80 -o walks.txt.zst";
    const cli_command *const commands[] = {&evaluate, &reproduce, &walk, NULL};
    return cli_main("hopwalk-mpi", commands, argc, argv);
}

int main(int argc, char **argv) {
    int threading = 0;
    rank_state self = {.last_logged = time(NULL)};
    MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &threading);
    MPI_Comm_rank(MPI_COMM_WORLD, &self.rank);
    MPI_Comm_size(MPI_COMM_WORLD, &self.ranks);
    team = (hw_report_options){.size = sizeof team,
                               .part = (uint64_t)self.rank + 1,
                               .parts = (uint64_t)self.ranks,
                               .meet = meet,
                               .user = &self};
    if (self.rank > 0)
        self.started = barrier_any(false);
    int status = self.rank == 0 || self.started ? run_command(argc, argv) : CLI_DONE;
    if (self.rank == 0 && !self.started)
        barrier_any(false);
    if (status != CLI_DONE && self.started) {
        fprintf(stderr, "hopwalk-mpi: rank %d of %d failed, so the whole job stops\n", self.rank,
                self.ranks);
        MPI_Abort(MPI_COMM_WORLD, status);
    }
    /* MPI_Finalize would spin while rank 0 writes the report. */
    if (self.started)
        barrier_any(true);
    MPI_Finalize();
    return status;
}
