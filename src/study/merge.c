/* hw_merge: the report of a job whose runs were done in parts. Names any part that is missing,
 * repeated or from another job. */
#include "base/memory.h"
#include "study/job.h"
#include "study/setup.h"
#include "study/trials/study.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#define MISSING_SHOWN 10

static hw_status load_part(hw_study *study, const char *directory) {
    HW_TRY(hw_study_load(study, directory));
    if (study->part == 0 || study->part > study->parts)
        return hw_fail(study->context, HW_ERROR_INPUT,
                       "%s is a whole report, not a part; parts are written with --part I/N",
                       directory);
    return HW_OK;
}

static hw_status compare(const hw_study *study, const char *directory, const hw_study *other,
                         const char *other_directory) {
    const char *difference = hw_study_difference(study, other);
    if (difference)
        return hw_fail(study->context, HW_ERROR_INPUT,
                       "%s and %s are parts of different jobs: they differ in their %s. Give every "
                       "part the same dataset and settings",
                       directory, other_directory, difference);
    if (other->parts != study->parts)
        return hw_fail(study->context, HW_ERROR_INPUT,
                       "%s is one of %" PRIu64 " parts, but %s is one of %" PRIu64, directory,
                       study->parts, other_directory, other->parts);
    return HW_OK;
}

/* Sets each directory's part number. */
static hw_status read_numbers(hw_study *study, const char *const *directories, size_t count,
                              uint64_t *numbers) {
    HW_TRY(load_part(study, directories[0]));
    numbers[0] = study->part;
    for (size_t i = 1; i < count; i++) {
        hw_study other = {.context = study->context};
        hw_status status = load_part(&other, directories[i]);
        if (status == HW_OK)
            status = compare(study, directories[0], &other, directories[i]);
        numbers[i] = other.part;
        /* The report takes the dataset's name from part 1, whatever the order given. */
        if (status == HW_OK && other.part == 1) {
            hw_study earlier = *study;
            *study = other;
            other = earlier;
        }
        hw_study_free(&other);
        HW_TRY(status);
    }
    return HW_OK;
}

static size_t index_of(const uint64_t *numbers, size_t count, uint64_t part) {
    size_t index = 0;
    while (index < count && numbers[index] != part)
        index++;
    return index;
}

static hw_status fail_missing(const hw_study *study, const uint64_t *numbers, size_t count) {
    char list[MISSING_SHOWN * 24] = "";
    uint64_t missing = study->parts - count;
    for (uint64_t part = 1, shown = 0; shown < hw_min(missing, MISSING_SHOWN); part++) {
        if (index_of(numbers, count, part) == count)
            (void)snprintf(list + strlen(list), 24, "%s%" PRIu64, shown++ ? ", " : "", part);
    }
    return hw_fail(study->context, HW_ERROR_INPUT,
                   "%s %s%s of %" PRIu64 " %s missing; a merge needs them all",
                   missing > 1 ? "parts" : "part", list, missing > MISSING_SHOWN ? " and more" : "",
                   study->parts, missing > 1 ? "are" : "is");
}

static hw_status arrange(const hw_study *study, const char *const *directories, size_t count,
                         const uint64_t *numbers, const char **ordered) {
    for (size_t i = 0; i < count; i++) {
        size_t earlier = index_of(numbers, i, numbers[i]);
        if (earlier < i)
            return hw_fail(study->context, HW_ERROR_INPUT,
                           "part %" PRIu64 " of %" PRIu64 " is repeated, as %s and as %s",
                           numbers[i], study->parts, directories[earlier], directories[i]);
    }
    if (count < study->parts)
        return fail_missing(study, numbers, count);
    for (size_t i = 0; i < count; i++)
        ordered[numbers[i] - 1] = directories[i];
    return HW_OK;
}

hw_status hw_parts_order(hw_study *study, const char *const *directories, size_t count,
                         const char **ordered) {
    uint64_t *numbers = hw_alloc(study->context, count, sizeof *numbers);
    if (!numbers)
        return hw_failure(study->context);
    hw_status status = read_numbers(study, directories, count, numbers);
    if (status == HW_OK)
        status = arrange(study, directories, count, numbers, ordered);
    hw_free(study->context, numbers);
    return status;
}

static hw_status merge(hw_job *job, const char *const *parts, size_t count) {
    HW_TRY(hw_job_require_output(job));
    if (count == 0 || job->options.parts > 0)
        return hw_fail(job->context, HW_ERROR_USAGE,
                       "a merge needs the parts' directories, and cannot itself be a part");
    const char **ordered = hw_alloc(job->context, count, sizeof(const char *));
    hw_status status =
        ordered ? hw_parts_order(&job->study, parts, count, ordered) : hw_failure(job->context);
    if (status == HW_OK)
        status =
            hw_publish_report(&job->study, (hw_part_directories){.paths = ordered, .count = count},
                              job->options.output, &job->result);
    hw_free(job->context, ordered);
    return status;
}

hw_status hw_merge(hw_context *context, const char *const *parts, size_t count,
                   const hw_report_options *report, hw_result **result) {
    hw_job job;
    hw_status status = hw_job_start(&job, context, report, result);
    if (status == HW_OK)
        status = merge(&job, parts, count);
    return hw_job_finish(&job, status, result);
}
