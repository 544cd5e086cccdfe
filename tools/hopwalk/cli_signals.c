/* Turns signals into cancellation or into errors, so that a command can clean up and explain. */
#include "cli_internal.h"

#include <signal.h>
#include <stdatomic.h>
#include <time.h>
#include <unistd.h>

/* A second signal ends the process at once, but only this long after the first: tools such as
 * timeout and mpirun send one request twice. */
enum { FORCE_QUIT_MILLISECONDS = 1000 };

static hw_context *_Atomic watched;
static atomic_int interruption;
static atomic_long interrupted_at;
static atomic_bool dying;

static void die_by(int number) {
    signal(number, SIG_DFL);
    raise(number);
}

static void on_interruption(int number) {
    struct timespec clock;
    clock_gettime(CLOCK_MONOTONIC, &clock);
    long now = clock.tv_sec * 1000 + clock.tv_nsec / 1000000;
    long first = 0;
    if (!atomic_compare_exchange_strong(&interrupted_at, &first, now) &&
        now - first >= FORCE_QUIT_MILLISECONDS)
        die_by(number);
    atomic_store(&interruption, number);
    hw_context *context = atomic_load(&watched);
    if (context)
        hw_context_cancel(context);
}

/* The faulting instruction cannot go on. Unfinished outputs are nameless or hidden, so none is
 * left under its final name. */
static void on_bus_error(int number) {
    static const char message[] =
        "hopwalk: a shard was cut short or became unreadable while it was mapped; "
        "check the dataset with 'hopwalk verify'\n";
    (void)number;
    while (atomic_exchange(&dying, true))
        pause();
    ssize_t written = write(STDERR_FILENO, message, sizeof message - 1);
    (void)written;
    _exit(CLI_FAILED);
}

/* Without SA_RESTART, so that a blocked call returns and sees the cancellation. */
static void handle(int number, void (*handler)(int)) {
    struct sigaction action = {.sa_handler = handler};
    sigemptyset(&action.sa_mask);
    sigaction(number, &action, NULL);
}

static bool is_ignored(int number) {
    struct sigaction current;
    return sigaction(number, NULL, &current) == 0 && current.sa_handler == SIG_IGN;
}

void cli_signals_watch(hw_context *context) {
    atomic_store(&watched, context);
    if (!context)
        return;
    if (!is_ignored(SIGHUP)) /* as it is under nohup */
        handle(SIGHUP, on_interruption);
    handle(SIGINT, on_interruption);
    handle(SIGTERM, on_interruption);
    handle(SIGPIPE, SIG_IGN);
    handle(SIGXFSZ, SIG_IGN);
    handle(SIGBUS, on_bus_error);
}

int cli_signals_received(void) {
    return atomic_load(&interruption);
}

void cli_signals_reraise(void) {
    if (cli_signals_received())
        die_by(cli_signals_received());
}
