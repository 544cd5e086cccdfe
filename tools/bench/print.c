/* Prints the table of a group's trials, and the figures derived from them. */
#include "bench.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum { NAME_WIDTH = 60 };

void print_heading(const char *title) {
    printf("\n%-*s %8s %8s %20s %9s %9s  %s\n", NAME_WIDTH, title, "seconds", "in all",
           "millions a second", "peak MiB", "read MiB", "strategy");
}

void print_trial(const trial *item) {
    printf("%-*s ", NAME_WIDTH, item->name);
    if (item->cost.outcome == MEASURED)
        printf("%8.3f %8.3f %13.4f %-6s %9.1f %9.1f%s%s\n", item->seconds, item->cost.wall,
               item->rate / 1e6, item->unit, item->cost.peak_bytes / HW_MIB,
               item->cost.device_bytes / HW_MIB, item->strategy[0] ? "  " : "", item->strategy);
    else if (item->cost.outcome == STOPPED)
        printf("stopped after %.1f s\n", item->limit);
    else
        printf("%s\n", item->cost.outcome == SKIPPED ? "cannot be measured here" : "FAILED");
}

void print_figure(double value, const char *bound, double goal, const char *format, ...) {
    if (isnan(value))
        return;
    printf("  = %8.*f  ", fabs(value) < 0.2 ? 3 : 2, value);
    va_list arguments;
    va_start(arguments, format);
    vprintf(format, arguments);
    va_end(arguments);
    if (bound) {
        bool met = strcmp(bound, "at least") == 0 ? value >= goal : value <= goal;
        printf(" (goal: %s %g, %s)", bound, goal, met ? "met" : "MISSED");
    }
    printf("\n");
}
