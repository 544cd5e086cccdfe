/* Reads the limits on this process from /proc, the control groups and the resource limits. */
#include "base/memory.h"

#include "base/common.h"

#include <fcntl.h>
#include <limits.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

#define UNLIMITED UINT64_MAX

enum { TEXT_SIZE = 4096 };

/* The start of a small file; empty where it cannot be read. */
static char *read_text(const char *folder, const char *name, char text[TEXT_SIZE]) {
    char path[PATH_MAX];
    int length = snprintf(path, sizeof path, "%s/%s", folder, name);
    int file = length < PATH_MAX ? open(path, O_RDONLY | O_CLOEXEC) : -1;
    ssize_t got = file < 0 ? 0 : read(file, text, TEXT_SIZE - 1);
    if (file >= 0)
        close(file);
    text[got < 0 ? 0 : got] = '\0';
    return text;
}

/* Control groups write "max" or -1 for no limit. */
static uint64_t leading_number(const char *text) {
    text += strspn(text, " ");
    return *text >= '0' && *text <= '9' ? strtoull(text, NULL, 10) : UNLIMITED;
}

static uint64_t cgroup_memory(const char *folder) {
    static const char *const names[] = {"memory.max", "memory.high", "memory.limit_in_bytes"};
    char text[TEXT_SIZE];
    uint64_t limit = UNLIMITED;
    for (size_t i = 0; i < HW_COUNT(names); i++)
        limit = hw_min(limit, leading_number(read_text(folder, names[i], text)));
    return limit;
}

static uint64_t cgroup_cores(const char *folder) {
    char text[TEXT_SIZE];
    uint64_t quota = leading_number(read_text(folder, "cpu.max", text));
    uint64_t period = leading_number(text + strcspn(text, " "));
    if (quota == UNLIMITED) {
        quota = leading_number(read_text(folder, "cpu.cfs_quota_us", text));
        period = leading_number(read_text(folder, "cpu.cfs_period_us", text));
    }
    if (quota == UNLIMITED || period == UNLIMITED || period == 0)
        return UNLIMITED;
    return (quota + period - 1) / period;
}

/* The tightest limit of a group and its ancestors. */
static uint64_t inherited_limit(const char *controllers, const char *group,
                                uint64_t (*limit_of)(const char *folder)) {
    char folder[PATH_MAX];
    uint64_t limit = UNLIMITED;
    snprintf(folder, sizeof folder, "/sys/fs/cgroup/%s%s", controllers, group);
    for (char *end = folder + strlen(folder); end >= folder + strlen("/sys/fs/cgroup/");
         end = strrchr(folder, '/')) {
        *end = '\0';
        limit = hw_min(limit, limit_of(folder));
    }
    return limit;
}

/* Each line is "number:controllers:group"; version 2 leaves the controllers empty. */
static uint64_t cgroup_limit(const char *controller, uint64_t (*limit_of)(const char *folder)) {
    char text[TEXT_SIZE];
    char *rest = read_text("/proc/self", "cgroup", text);
    uint64_t limit = UNLIMITED;
    for (char *line = strsep(&rest, "\n"); line; line = strsep(&rest, "\n")) {
        strsep(&line, ":");
        const char *controllers = strsep(&line, ":");
        if (line && (!*controllers || strstr(controllers, controller)))
            limit = hw_min(limit, inherited_limit(controllers, line, limit_of));
    }
    return limit;
}

static uint64_t available_memory(uint64_t page) {
    char text[TEXT_SIZE];
    const char *line = strstr(read_text("/proc", "meminfo", text), "MemAvailable:");
    uint64_t kibibytes = line ? leading_number(line + strlen("MemAvailable:")) : UNLIMITED;
    return kibibytes == UNLIMITED ? (uint64_t)sysconf(_SC_PHYS_PAGES) * page : kibibytes * HW_KIB;
}

static uint64_t resource_left(unsigned resource, uint64_t used) {
    struct rlimit limit;
    if (getrlimit(resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY)
        return UNLIMITED;
    return limit.rlim_cur - hw_min(used, limit.rlim_cur);
}

uint64_t hw_machine_memory(void) {
    char text[TEXT_SIZE];
    uint64_t page = (uint64_t)sysconf(_SC_PAGESIZE);
    uint64_t mapped = strtoull(read_text("/proc/self", "statm", text), NULL, 10) * page;
    uint64_t room = hw_min(resource_left(RLIMIT_AS, mapped), resource_left(RLIMIT_DATA, 0));
    return hw_min(room, hw_min(available_memory(page), cgroup_limit("memory", cgroup_memory)));
}

unsigned hw_machine_cores(void) {
    cpu_set_t allowed;
    long cores = sched_getaffinity(0, sizeof allowed, &allowed) == 0
                     ? CPU_COUNT(&allowed)
                     : sysconf(_SC_NPROCESSORS_ONLN);
    return (unsigned)hw_max(
        1, hw_min(cores < 1 ? 1 : (uint64_t)cores, cgroup_limit("cpu", cgroup_cores)));
}
