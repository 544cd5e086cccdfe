/* Runs gnuplot, without a shell and with everything it prints captured. It does not report a failed
 * write, so the SVG comes back through a pipe and is written from here. */
#include "report/html.h"

#include "base/file.h"
#include "base/memory.h"

#include <errno.h>
#include <fcntl.h>
#include <spawn.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

/* Spawns gnuplot with `svg` as its stdout and `messages` as its stderr. Returns 0 or an errno
 * value. */
static int start(const char *directory, const char *name, int svg, int messages, pid_t *child) {
    char script[128];
    (void)snprintf(script, sizeof script, "%s.gp", name);
    char *const arguments[] = {"gnuplot", "--default-settings", "-e", "piped = 1", script, NULL};

    posix_spawn_file_actions_t actions;
    int error = posix_spawn_file_actions_init(&actions);
    if (error)
        return error;
    error = posix_spawn_file_actions_adddup2(&actions, svg, STDOUT_FILENO);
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
static hw_status read_to_end(hw_context *context, int pipe, char **text, size_t *size) {
    const size_t step = 32 * HW_KIB;
    size_t capacity = 0;
    for (size_t got = step; got == step; *size += got) {
        HW_TRY(hw_grow(context, text, &capacity, *size + step + 1, 1));
        HW_TRY(hw_read(context, pipe, "the output of gnuplot", *text + *size, step, &got));
    }
    return HW_OK;
}

/* Waits for the child. If the program ignores SIGCHLD the exit status is lost and this returns
 * true, so the caller also checks that the SVG is complete. */
static bool exited_with_zero(pid_t child) {
    int state = 0;
    while (waitpid(child, &state, 0) < 0 && errno == EINTR)
        continue;
    return WIFEXITED(state) && WEXITSTATUS(state) == 0;
}

/* Explains a failed run with the last line that gnuplot printed. */
static void quote_messages(int messages, const char *name, char *gnuplot_error) {
    char text[240] = "";
    off_t room = (off_t)sizeof text - 1;
    off_t end = lseek(messages, 0, SEEK_END);
    if (pread(messages, text, (size_t)room, end > room ? end - room : 0) <= 0)
        (void)snprintf(text, sizeof text, "it gave no reason");
    size_t length = strlen(text);
    while (length > 0 && text[length - 1] == '\n')
        text[--length] = '\0';
    const char *last_line = strrchr(text, '\n');
    (void)snprintf(gnuplot_error, HW_GNUPLOT_ERROR_SIZE,
                   "gnuplot could not draw %.64s.svg (%s); its table and script were written", name,
                   last_line ? last_line + 1 : text);
}

static void explain_start_failure(int error, char *gnuplot_error) {
    char reason[100];
    (void)snprintf(gnuplot_error, HW_GNUPLOT_ERROR_SIZE,
                   "the figures were not drawn, as gnuplot could not be started (%s). Install it "
                   "(Debian and Ubuntu: apt install gnuplot-nox), then run `gnuplot *.gp` in the "
                   "report's directory",
                   strerror_r(error, reason, sizeof reason));
}

static hw_status save_svg(hw_context *context, const char *directory, const char *name,
                          const char *svg, size_t size) {
    hw_document file = hw_document_open(context, directory, name, "svg");
    if (file.output)
        (void)hw_output_write(file.output, svg, size);
    return hw_document_close(&file);
}

hw_status hw_gnuplot_run(hw_context *context, const char *directory, const char *name,
                         char gnuplot_error[HW_GNUPLOT_ERROR_SIZE]) {
    gnuplot_error[0] = '\0';
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0)
        return hw_fail_errno(context, errno, "cannot make a pipe for gnuplot");
    pid_t child = 0;
    int messages = memfd_create("gnuplot", MFD_CLOEXEC);
    int error = messages < 0 ? errno : start(directory, name, ends[1], messages, &child);
    (void)close(ends[1]);

    char *svg = NULL;
    size_t size = 0;
    hw_status status = error ? HW_OK : read_to_end(context, ends[0], &svg, &size);
    (void)close(ends[0]); /* before waiting, so that gnuplot cannot block on a full pipe */
    if (error == ENOMEM || error == EAGAIN || error == EMFILE || error == ENFILE)
        status = hw_fail_errno(context, error, "cannot start gnuplot");
    else if (error)
        explain_start_failure(error, gnuplot_error);
    else if (exited_with_zero(child) && svg && status == HW_OK && strstr(svg, "</svg>"))
        status = save_svg(context, directory, name, svg, size);
    else
        quote_messages(messages, name, gnuplot_error);

    hw_free(context, svg);
    if (messages >= 0)
        (void)close(messages);
    return status;
}
