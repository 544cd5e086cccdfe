/* Runs one job many times, for lib.sh. Starting programs would take longer than the jobs do, so
 * with FAULT_RUNNER set, hopwalk-faulty starts once, forks for each run, and does the work between
 * runs.
 *
 * It reads a request from each line of standard input, and answers with a line that holds a number.
 *   run FAULT/WORDS  runs the job with that FAULT and FAULT_REFUSE, from JOB_INPUT into ../stdout
 *                    and ../stderr; answers with the status that a shell would give
 *   verify           the same for `verify out` without faults, with its messages in ../verified
 *   restore          empties the current folder, and links the files of ../older into `out`
 *   checksum         answers with a checksum of the names and contents of `out` and ../stdout */
#include "cli.h"
#include "inject.h"

#include <fcntl.h>
#include <ftw.h>
#include <inttypes.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>
#include <xxhash.h>

enum { RUN_SECONDS = 120, OPEN_FOLDERS = 16, SIGNALLED = 128 };

static const char older[] = "../older";
static uint64_t checksum;

static void require(bool done, const char *what) {
    if (done)
        return;
    perror(what);
    fault_report_bug("the runner cannot go on");
}

static int remove_entry(const char *path, const struct stat *facts, int type, struct FTW *place) {
    (void)facts, (void)type;
    return place->level > 0 ? remove(path) : 0;
}

static int link_entry(const char *path, const struct stat *facts, int type, struct FTW *place) {
    (void)facts, (void)place;
    char copy[PATH_MAX];
    snprintf(copy, sizeof copy, "out%s", path + strlen(older));
    return type == FTW_D ? mkdir(copy, 0777) : link(path, copy);
}

/* Adding makes the order of a folder's entries not matter. */
static int sum_entry(const char *path, const struct stat *facts, int type, struct FTW *place) {
    (void)facts, (void)place;
    static char buffer[1 << 16];
    uint64_t hash = XXH64(path, strlen(path), (uint64_t)type);
    if (type != FTW_D) {
        int file = open(path, O_RDONLY);
        require(file >= 0, path);
        ssize_t got;
        while ((got = read(file, buffer, sizeof buffer)) > 0)
            hash = XXH64(buffer, (size_t)got, hash);
        require(got == 0 && close(file) == 0, path);
    }
    checksum += hash;
    return 0;
}

typedef int visitor(const char *path, const struct stat *facts, int type, struct FTW *place);

static void visit_if_there(const char *path, visitor *visit, int flags) {
    if (access(path, F_OK) == 0)
        require(nftw(path, visit, OPEN_FOLDERS, FTW_PHYS | flags) == 0, path);
}

static void redirect(int stream, const char *path) {
    int file = open(path, stream == STDIN_FILENO ? O_RDONLY : O_WRONLY | O_CREAT | O_TRUNC, 0666);
    require(file >= 0 && dup2(file, stream) == stream && close(file) == 0, path);
}

/* Returns true in the child, and otherwise its status in `*status`. */
static bool fork_run(const char *input, const char *output, const char *messages,
                     uint64_t *status) {
    pid_t child = fork();
    require(child >= 0, "fork");
    if (child == 0) {
        signal(SIGINT, SIG_DFL); /* A shell's background jobs ignore it. */
        alarm(RUN_SECONDS);
        redirect(STDIN_FILENO, input && *input ? input : "/dev/null");
        redirect(STDOUT_FILENO, output);
        redirect(STDERR_FILENO, messages);
        return true;
    }
    int ending;
    require(waitpid(child, &ending, 0) == child, "waitpid");
    *status = (uint64_t)(WIFEXITED(ending) ? WEXITSTATUS(ending) : SIGNALLED + WTERMSIG(ending));
    return false;
}

/* Not through stdio, whose buffers each run must allocate for itself. */
static bool read_request(char *line, size_t size) {
    for (size_t used = 0; used < size && read(STDIN_FILENO, line + used, 1) == 1; used++) {
        if (line[used] == '\n') {
            line[used] = '\0';
            return true;
        }
    }
    return false;
}

int __real_cli_main(const char *program, const cli_command *const *commands, int argc, char **argv);
int __wrap_cli_main(const char *program, const cli_command *const *commands, int argc,
                    char **argv) {
    if (!getenv("FAULT_RUNNER"))
        return __real_cli_main(program, commands, argc, argv);
    char request[256];
    while (read_request(request, sizeof request)) {
        uint64_t answer = 0;
        char *slash = strchr(request, '/');
        if (strncmp(request, "run ", strlen("run ")) == 0 && slash) {
            if (fork_run(getenv("JOB_INPUT"), "../stdout", "../stderr", &answer)) {
                *slash = '\0';
                require(setenv("FAULT", request + strlen("run "), 1) == 0 &&
                            setenv("FAULT_REFUSE", slash + 1, 1) == 0 &&
                            setenv("FAULT_COUNTS", "../call-counts", 1) == 0,
                        "setenv");
                return __real_cli_main(program, commands, argc, argv);
            }
        } else if (strcmp(request, "verify") == 0) {
            char *words[] = {argv[0], "verify", "out", "--quiet", NULL};
            if (fork_run(NULL, "/dev/null", "../verified", &answer))
                return __real_cli_main(program, commands, 4, words);
        } else if (strcmp(request, "restore") == 0) {
            visit_if_there(".", remove_entry, FTW_DEPTH);
            visit_if_there(older, link_entry, 0);
        } else if (strcmp(request, "checksum") == 0) {
            checksum = 0;
            visit_if_there("out", sum_entry, 0);
            visit_if_there("../stdout", sum_entry, 0);
            answer = checksum;
        } else {
            fault_report_bug("the runner does not know that request");
        }
        require(dprintf(STDOUT_FILENO, "%" PRIu64 "\n", answer) > 0, "the answer");
    }
    return 0;
}
