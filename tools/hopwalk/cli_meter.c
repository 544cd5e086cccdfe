/* The progress line on a terminal: how far, how fast, and the time left. */
#include "cli_frame.h"

#include <string.h>
#include <sys/ioctl.h>
#include <time.h>
#include <unistd.h>

/* A job that ends sooner shows nothing, and a stage has no rate before then. */
#define SETTLING_SECONDS 0.5
#define ERASE_TO_END "\033[K"

typedef struct figure {
    char text[32];
} figure;

static double seconds_now(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

static figure amount(double value) {
    static const char *const suffixes[] = {"", "k", "M", "G", "T"};
    size_t scale = 0;
    for (; value >= 999.5 && scale + 1 < sizeof suffixes / sizeof *suffixes; scale++)
        value /= 1000;
    figure result;
    snprintf(result.text, sizeof result.text, "%.3g%s", value, suffixes[scale]);
    return result;
}

static figure time_left(double seconds) {
    figure result;
    if (seconds < 100)
        snprintf(result.text, sizeof result.text, ", %.0f s left", seconds);
    else if (seconds < 6000)
        snprintf(result.text, sizeof result.text, ", %.0f min left", seconds / 60);
    else
        snprintf(result.text, sizeof result.text, ", %.3g h left", seconds / 3600);
    return result;
}

static void draw(cli_meter *meter, char *line) {
    struct winsize window = {0};
    ioctl(STDERR_FILENO, TIOCGWINSZ, &window);
    for (char *at = line; *at; at++)
        if ((unsigned char)*at < ' ')
            *at = '?';
    /* A line that wraps cannot be redrawn. */
    fprintf(stderr, "\r%.*s" ERASE_TO_END, window.ws_col ? window.ws_col - 1 : 79, line);
    meter->shown = true;
}

bool cli_meter_show(void *user, const char *stage, uint64_t done, uint64_t total,
                    const char *unit) {
    cli_meter *meter = user;
    double now = seconds_now();
    if (meter->first_report == 0)
        meter->first_report = now;
    if (strncmp(meter->stage, stage, sizeof meter->stage - 1) != 0 || done < meter->first_done) {
        snprintf(meter->stage, sizeof meter->stage, "%s", stage);
        meter->stage_start = now;
        meter->first_done = done;
    }
    if (now - meter->first_report < SETTLING_SECONDS)
        return true;

    figure share = {""};
    figure speed = {""};
    figure left = {""};
    if (total >= done && total > 0)
        snprintf(share.text, sizeof share.text, "%d%%, ",
                 (int)(100 * (double)done / (double)total));
    if (now - meter->stage_start >= SETTLING_SECONDS && done > meter->first_done) {
        double rate = (double)(done - meter->first_done) / (now - meter->stage_start);
        snprintf(speed.text, sizeof speed.text, ", %.16s/s", amount(rate).text);
        if (total >= done)
            left = time_left((double)(total - done) / rate);
    }
    char line[256];
    snprintf(line, sizeof line, "%s: %s%s %.32s%s%s", meter->stage, share.text,
             amount((double)done).text, unit ? unit : "", speed.text, left.text);
    draw(meter, line);
    return true;
}

void cli_meter_clear(cli_meter *meter) {
    if (meter->shown)
        fputs("\r" ERASE_TO_END, stderr);
    meter->shown = false;
}
