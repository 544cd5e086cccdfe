/* A source program as a child process. It has a session of its own, so that a Ctrl-C meant for the
 * crawl does not cut an answer short, and so that all its processes can be ended together. Its
 * standard error is ours. */
#ifndef HW_CRAWL_SOURCE_CHILD_H
#define HW_CRAWL_SOURCE_CHILD_H

#include "crawl/source/line_buffer.h"

#include <sys/types.h>

/* Zeroed until it is started. */
typedef struct hw_child {
    pid_t process;
    /* Both ends of the pipe to its standard input. While we hold the reading end, writing cannot
     * raise SIGPIPE, and we can see what it has not read. */
    int questions[2];
    hw_line_buffer answers; /* from its standard output */
} hw_child;

/* Runs the command by /bin/sh -c. Stop the child after a failure too. */
hw_status hw_child_start(hw_context *context, const char *command, hw_child *child);

/* Writes as much of `*text` as the pipe takes at once, and leaves the rest in it. */
hw_status hw_child_send(hw_child *child, hw_span *text);

/* The bytes sent that it has not read. */
size_t hw_child_unread(const hw_child *child);

/* How a process ended, as a clause such as "exited with status 3". */
typedef struct hw_child_end {
    char text[96];
} hw_child_end;

/* Whether it has ended, or does within `seconds`; if so, sets `*end`. */
bool hw_child_has_ended(const hw_child *child, double seconds, hw_child_end *end);

/* Closes its input, and gives it `seconds` to exit. After that, its process group gets SIGTERM and
 * soon SIGKILL. Accepts one that was never started. */
void hw_child_stop(hw_child *child, double seconds);

/* Sleeps for up to `seconds`, which must be below 1. */
void hw_sleep_briefly(double seconds);

#endif
