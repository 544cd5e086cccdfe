/* The progress line on a terminal: how far, how fast, and the time left. */
#include "cli_internal.h"

#include <string.h>
#include <sys/ioctl.h>
#include <time.h>
#include <unistd.h>

/* A job that ends sooner shows nothing, and a stage has no rate before then. */
#define DELAY_SECONDS 0.5
#define ERASE_TO_END "\033[K"

typedef struct short_text {
    char text[32];
} short_text;

static double seconds_now(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

static short_text amount(double value) {
    static const char *const suffixes[] = {"", "k", "M", "G", "T"};
    size_t scale = 0;
    for (; value >= 999.5 && scale + 1 < sizeof suffixes / sizeof *suffixes; scale++)
        value /= 1000;
    short_text result;
    snprintf(result.text, sizeof result.text, "%.3g%s", value, suffixes[scale]);
    return result;
}

static short_text time_left(double seconds) {
    short_text result;
    if (seconds < 100)
        snprintf(result.text, sizeof result.text, ", %.0f s left", seconds);
    else if (seconds < 6000)
        snprintf(result.text, sizeof result.text, ", %.0f min left", seconds / 60);
    else
        snprintf(result.text, sizeof result.text, ", %.3g h left", seconds / 3600);
    return result;
}

static void draw(cli_progress *progress, char *line) {
    struct winsize window = {0};
    ioctl(STDERR_FILENO, TIOCGWINSZ, &window);
    for (char *at = line; *at; at++)
        if ((unsigned char)*at < ' ')
            *at = '?';
    /* A line that wraps cannot be redrawn. */
    fprintf(stderr, "\r%.*s" ERASE_TO_END, window.ws_col ? window.ws_col - 1 : 79, line);
    progress->shown = true;
}

bool cli_progress_show(void *user, const char *stage, uint64_t done, uint64_t total,
                       const char *unit) {
    cli_progress *progress = user;
    double now = seconds_now();
    if (progress->first_report == 0)
        progress->first_report = now;
    if (strncmp(progress->stage, stage, sizeof progress->stage - 1) != 0 ||
        done < progress->first_done) {
        snprintf(progress->stage, sizeof progress->stage, "%s", stage);
        progress->stage_start = now;
        progress->first_done = done;
    }
    if (now - progress->first_report < DELAY_SECONDS)
        return true;

    short_text share = {""};
    short_text speed = {""};
    short_text left = {""};
    if (total >= done && total > 0)
        snprintf(share.text, sizeof share.text, "%d%%, ",
                 (int)(100 * (double)done / (double)total));
    if (now - progress->stage_start >= DELAY_SECONDS && done > progress->first_done) {
        double rate = (double)(done - progress->first_done) / (now - progress->stage_start);
        snprintf(speed.text, sizeof speed.text, ", %.16s/s", amount(rate).text);
        if (total >= done)
            left = time_left((double)(total - done) / rate);
    }
    char line[256];
    snprintf(line, sizeof line, "%s: %s%s %.32s%s%s", progress->stage, share.text,
             amount((double)done).text, unit ? unit : "", speed.text, left.text);
    draw(progress, line);
    return true;
}

void cli_progress_clear(cli_progress *progress) {
    if (progress->shown)
        fputs("\r" ERASE_TO_END, stderr);
    progress->shown = false;
}
