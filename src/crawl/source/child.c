/* Starts, watches and ends the process of a source. No signal's handling in this process changes.
 */
#include "crawl/source/child.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <sys/ioctl.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

enum { READING, WRITING };
enum { NOT_EXECUTABLE = 126, NOT_FOUND = 127 }; /* the shell's exit statuses */
#define SECONDS_TO_TERMINATE 1.0

void hw_sleep_briefly(double seconds) {
    struct timespec length = {.tv_nsec = (long)(seconds * 1e9)};
    (void)nanosleep(&length, NULL);
}

static void close_end(int *end) {
    if (*end >= 0)
        (void)close(*end);
    *end = -1;
}

/* Keeps both ends clear of the standard descriptors, which the caller may have closed. Returns 0 or
 * an errno value. */
static int make_pipe(int ends[2]) {
    if (pipe2(ends, O_CLOEXEC) != 0)
        return errno;
    for (int i = 0; i < 2; i++) {
        if (ends[i] > STDERR_FILENO)
            continue;
        int higher = fcntl(ends[i], F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
        if (higher < 0)
            return errno;
        (void)close(ends[i]);
        ends[i] = higher;
    }
    return 0;
}

/* The child must not inherit signals that the caller ignores or blocks. */
static int set_attributes(posix_spawnattr_t *attributes) {
    sigset_t all, none;
    (void)sigfillset(&all);
    (void)sigemptyset(&none);
    int error = posix_spawnattr_setsigdefault(attributes, &all);
    if (!error)
        error = posix_spawnattr_setsigmask(attributes, &none);
    return error ? error
                 : posix_spawnattr_setflags(attributes, POSIX_SPAWN_SETSID | POSIX_SPAWN_SETSIGDEF |
                                                            POSIX_SPAWN_SETSIGMASK);
}

/* Returns 0 or an errno value. */
static int spawn(const char *command, int input, int output, pid_t *process) {
    char *const arguments[] = {"sh", "-c", (char *)command, NULL};
    posix_spawn_file_actions_t actions;
    posix_spawnattr_t attributes;
    int error = posix_spawn_file_actions_init(&actions);
    if (error)
        return error;
    error = posix_spawnattr_init(&attributes);
    if (!error) {
        error = set_attributes(&attributes);
        if (!error)
            error = posix_spawn_file_actions_adddup2(&actions, input, STDIN_FILENO);
        if (!error)
            error = posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO);
        if (!error)
            error = posix_spawn(process, "/bin/sh", &actions, &attributes, arguments, environ);
        (void)posix_spawnattr_destroy(&attributes);
    }
    (void)posix_spawn_file_actions_destroy(&actions);
    return error;
}

hw_status hw_child_start(hw_context *context, const char *command, hw_child *child) {
    int answers[2] = {-1, -1};
    *child = (hw_child){.questions = {-1, -1}};
    int error = make_pipe(child->questions);
    if (!error)
        error = make_pipe(answers);
    if (!error && fcntl(child->questions[WRITING], F_SETFL, O_NONBLOCK) != 0)
        error = errno;
    if (!error)
        error = spawn(command, child->questions[READING], answers[WRITING], &child->process);
    close_end(&answers[WRITING]);
    child->answers =
        (hw_line_buffer){.context = context, .file = answers[READING], .name = "the source"};
    if (!error)
        return HW_OK;
    child->process = 0;
    return hw_fail_errno(context, error, "cannot start the source");
}

hw_status hw_child_send(hw_child *child, hw_span *text) {
    ssize_t count = write(child->questions[WRITING], text->text, text->length);
    if (count < 0 && errno != EAGAIN && errno != EINTR)
        return hw_fail_errno(child->answers.context, errno, "cannot write to the source");
    *text = hw_span_after(*text, count > 0 ? (size_t)count : 0);
    return HW_OK;
}

size_t hw_child_unread(const hw_child *child) {
    int count = 0;
    return ioctl(child->questions[READING], FIONREAD, &count) == 0 ? (size_t)count : 0;
}

static void describe_end(const siginfo_t *how, hw_child_end *end) {
    const char *meaning = how->si_status == NOT_FOUND        ? " (the shell did not find a command)"
                          : how->si_status == NOT_EXECUTABLE ? " (a command is not executable)"
                                                             : "";
    (void)snprintf(end->text, sizeof end->text, "%s %d%s",
                   how->si_code == CLD_EXITED ? "exited with status" : "was ended by signal",
                   how->si_status, meaning);
}

/* Leaves the process unreaped, so that its number cannot pass to another before hw_child_stop. */
bool hw_child_has_ended(const hw_child *child, double seconds, hw_child_end *end) {
    double start = hw_now();
    for (;;) {
        siginfo_t how = {0};
        if (waitid(P_PID, (id_t)child->process, &how, WEXITED | WNOHANG | WNOWAIT) != 0) {
            *end = (hw_child_end){"exited"}; /* the caller reaps children, or ignores SIGCHLD */
            return true;
        }
        if (how.si_pid != 0) {
            describe_end(&how, end);
            return true;
        }
        double waited = hw_now() - start;
        if (waited >= seconds)
            return false;
        hw_sleep_briefly(0.0002 + waited / 20);
    }
}

void hw_child_stop(hw_child *child, double seconds) {
    hw_child_end end;
    if (!child->answers.context)
        return;
    close_end(&child->questions[WRITING]);
    close_end(&child->questions[READING]);
    if (child->process > 0 && !hw_child_has_ended(child, seconds, &end)) {
        (void)kill(-child->process, SIGTERM);
        (void)hw_child_has_ended(child, SECONDS_TO_TERMINATE, &end);
        (void)kill(-child->process, SIGKILL);
    }
    while (child->process > 0 && waitpid(child->process, NULL, 0) < 0 && errno == EINTR)
        continue;
    close_end(&child->answers.file);
    hw_line_buffer_free(&child->answers);
    *child = (hw_child){0};
}
