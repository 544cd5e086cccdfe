/* Runs a command and measures what it cost; loads files into the page cache, or evicts them. */
#include "bench.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

enum { NOT_FOUND = 127 };

void die(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    fputs("hopwalk-bench: ", stderr);
    vfprintf(stderr, format, arguments);
    fputc('\n', stderr);
    va_end(arguments);
    exit(1);
}

/* The timer outlives exec, and its signal ends a command that does not handle it. */
static _Noreturn void exec_command(const char *command, double limit, const int *streams) {
    long microseconds = (long)(limit * 1e6);
    struct itimerval timer = {.it_value = {microseconds / 1000000, microseconds % 1000000}};
    if (dup2(streams[0], STDOUT_FILENO) >= 0 && dup2(streams[1], STDERR_FILENO) >= 0 &&
        setitimer(ITIMER_REAL, &timer, NULL) == 0)
        execl("/bin/sh", "sh", "-c", command, (char *)NULL);
    _exit(NOT_FOUND);
}

static char *read_streams(const int *streams) {
    size_t sizes[2], used = 0;
    for (unsigned i = 0; i < 2; i++)
        sizes[i] = (size_t)lseek(streams[i], 0, SEEK_END);
    char *text = calloc(sizes[0] + sizes[1] + 1, 1);
    for (unsigned i = 0; i < 2; used += sizes[i++]) {
        if (!text || pread(streams[i], text + used, sizes[i], 0) != (ssize_t)sizes[i])
            die("cannot read a command's output: %s", strerror(errno));
        close(streams[i]);
    }
    return text;
}

static outcome outcome_of(int status) {
    if (WIFSIGNALED(status))
        return WTERMSIG(status) == SIGALRM ? STOPPED : FAILED;
    if (WEXITSTATUS(status) == 0)
        return MEASURED;
    return WEXITSTATUS(status) == UNAVAILABLE ? SKIPPED : FAILED;
}

cost run_command(const char *command, double limit, char **output) {
    int streams[] = {memfd_create("stdout", MFD_CLOEXEC), memfd_create("stderr", MFD_CLOEXEC)};
    double start = hw_now();
    pid_t child = streams[0] < 0 || streams[1] < 0 ? -1 : fork();
    if (child < 0)
        die("cannot start a command: %s", strerror(errno));
    if (child == 0)
        exec_command(command, limit, streams);
    int status = 0;
    struct rusage usage;
    while (wait4(child, &status, 0, &usage) < 0) {
        if (errno != EINTR)
            die("cannot wait for a command: %s", strerror(errno));
    }
    /* ru_inblock is read_bytes of /proc/PID/io, in sectors. */
    cost spent = {outcome_of(status), hw_now() - start, (double)usage.ru_maxrss * 1024,
                  (double)usage.ru_inblock * 512, (double)lseek(streams[1], 0, SEEK_END)};
    *output = read_streams(streams);
    return spent;
}

static void set_file_cached(int file, bool cached) {
    static char buffer[256 * HW_KIB];
    if (cached) {
        while (read(file, buffer, sizeof buffer) > 0)
            continue;
    } else if (fdatasync(file) == 0) { /* dirty pages would stay */
        (void)posix_fadvise(file, 0, 0, POSIX_FADV_DONTNEED);
    }
}

void set_cached(const char *path, bool cached) {
    int top = open(path, O_RDONLY | O_CLOEXEC);
    if (top < 0)
        die("cannot open %s: %s", path, strerror(errno));
    DIR *listing = fdopendir(top);
    if (!listing) {
        set_file_cached(top, cached);
        close(top);
        return;
    }
    for (const struct dirent *entry; (entry = readdir(listing));) {
        int file = entry->d_name[0] == '.' ? -1 : openat(top, entry->d_name, O_RDONLY | O_CLOEXEC);
        if (file >= 0) {
            set_file_cached(file, cached);
            close(file);
        }
    }
    closedir(listing);
}
