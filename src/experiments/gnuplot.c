/* Spawns gnuplot. It does not report a failed write, so the picture comes back through a pipe and
 * is written from here. */
#include "experiments/gnuplot.h"

#include "base/file.h"
#include "base/memory.h"
#include "experiments/document.h"

#include <errno.h>
#include <fcntl.h>
#include <spawn.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

/* Returns 0, or an errno value. */
static int start(const char *directory, const char *name, int picture, int messages, pid_t *child) {
    char script[128];
    (void)snprintf(script, sizeof script, "%s.gp", name);
    char *const arguments[] = {"gnuplot", "--default-settings", "-e", "piped = 1", script, NULL};

    posix_spawn_file_actions_t actions;
    int error = posix_spawn_file_actions_init(&actions);
    if (error)
        return error;
    error = posix_spawn_file_actions_adddup2(&actions, picture, STDOUT_FILENO);
    if (!error)
        error = posix_spawn_file_actions_adddup2(&actions, messages, STDERR_FILENO);
    if (!error)
        error = posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    if (!error)
        error = posix_spawn_file_actions_addchdir_np(&actions, directory);
    if (!error)
        error = posix_spawnp(child, arguments[0], &actions, NULL, arguments, environ);
    (void)posix_spawn_file_actions_destroy(&actions);
    return error;
}

/* Reads to the end, and leaves a NUL after what was read. */
static hw_status drain(hw_context *context, int pipe, char **text, size_t *size) {
    const size_t step = 32 * HW_KIB;
    size_t capacity = 0;
    for (size_t got = step; got == step; *size += got) {
        HW_TRY(hw_grow(context, text, &capacity, *size + step + 1, 1));
        HW_TRY(hw_read(context, pipe, "the output of gnuplot", *text + *size, step, &got));
    }
    return HW_OK;
}

/* A caller that ignores SIGCHLD hides the exit status; the picture's ending then has to tell. */
static bool ended_well(pid_t child) {
    int state = 0;
    while (waitpid(child, &state, 0) < 0 && errno == EINTR)
        continue;
    return WIFEXITED(state) && WEXITSTATUS(state) == 0;
}

static void quote_messages(int messages, const char *name, char *complaint) {
    char said[240] = "";
    off_t room = (off_t)sizeof said - 1;
    off_t end = lseek(messages, 0, SEEK_END);
    if (pread(messages, said, (size_t)room, end > room ? end - room : 0) <= 0)
        (void)snprintf(said, sizeof said, "it gave no reason");
    size_t length = strlen(said);
    while (length > 0 && said[length - 1] == '\n')
        said[--length] = '\0';
    const char *last_line = strrchr(said, '\n');
    (void)snprintf(complaint, HW_COMPLAINT_SIZE,
                   "gnuplot could not draw %.64s.svg (%s); its table and script were written", name,
                   last_line ? last_line + 1 : said);
}

static void explain_start(int error, char *complaint) {
    char reason[100];
    (void)snprintf(complaint, HW_COMPLAINT_SIZE,
                   "the figures were not drawn, as gnuplot could not be started (%s). Install it "
                   "(Debian and Ubuntu: apt install gnuplot-nox), then run `gnuplot *.gp` in the "
                   "report's directory",
                   strerror_r(error, reason, sizeof reason));
}

static hw_status save_picture(hw_context *context, const char *directory, const char *name,
                              const char *picture, size_t size) {
    hw_document file = hw_document_open(context, directory, name, "svg");
    if (file.output)
        (void)hw_output_write(file.output, picture, size);
    return hw_document_close(&file);
}

hw_status hw_gnuplot(hw_context *context, const char *directory, const char *name,
                     char complaint[HW_COMPLAINT_SIZE]) {
    complaint[0] = '\0';
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0)
        return hw_fail_errno(context, errno, "cannot make a pipe for gnuplot");
    pid_t child = 0;
    int messages = memfd_create("gnuplot", MFD_CLOEXEC);
    int error = messages < 0 ? errno : start(directory, name, ends[1], messages, &child);
    (void)close(ends[1]);

    char *picture = NULL;
    size_t size = 0;
    hw_status status = error ? HW_OK : drain(context, ends[0], &picture, &size);
    (void)close(ends[0]); /* before waiting, so that gnuplot cannot block on a full pipe */
    if (error == ENOMEM || error == EAGAIN || error == EMFILE || error == ENFILE)
        status = hw_fail_errno(context, error, "cannot start gnuplot");
    else if (error)
        explain_start(error, complaint);
    else if (ended_well(child) && picture && status == HW_OK && strstr(picture, "</svg>"))
        status = save_picture(context, directory, name, picture, size);
    else
        quote_messages(messages, name, complaint);

    hw_free(context, picture);
    if (messages >= 0)
        (void)close(messages);
    return status;
}
