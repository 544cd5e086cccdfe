/* A job carries a study through to its output. It runs alone, as one part of several that are
 * merged later, or in a team: processes that run at once and share a workspace. The leader, which
 * is a team's first process or any process outside a team, locks the workspace and writes the
 * output. */
#ifndef HW_STUDY_JOB_H
#define HW_STUDY_JOB_H

#include "study/batches.h"

typedef struct hw_job {
    hw_context *context;
    hw_report_options options;
    hw_part part; /* this process's; 1 of 1 if the job is not divided */
    hw_study study;
    char *workspace;  /* its path */
    int lock;         /* on the workspace; -1 unless this process holds it */
    uint64_t resumed; /* batches that an earlier job had finished */
    hw_result *result;
} hw_job;

/* Begins a public call: initialises the job, checks its options, and clears `*result` unless
 * `result` is NULL. hw_job_finish must follow, even on failure. */
hw_status hw_job_start(hw_job *job, hw_context *context, const hw_report_options *options,
                       hw_result **result);
/* Frees the job and returns the call's status. On success, removes the workspace and hands over the
 * result. */
hw_status hw_job_finish(hw_job *job, hw_status status, hw_result **result);

/* Whether this process is the leader. */
bool hw_job_is_leader(const hw_job *job);
/* Waits for the rest of the team, if there is one. */
hw_status hw_job_barrier(const hw_job *job);
/* Fails unless the options name an output directory. */
hw_status hw_job_require_output(const hw_job *job);

/* Sets the workspace's path. The leader also checks that the output can be written, and locks the
 * workspace. A job without an output must have its study by now. */
hw_status hw_job_open_workspace(hw_job *job);

/* Runs this process's batches and waits for the team; the leader then writes the output and sets
 * the job's result. Needs the study and the workspace. */
hw_status hw_job_run(hw_job *job, hw_dataset *dataset);

/* Writes the study's report from the batches of all its parts. `*result` starts as NULL, and is the
 * caller's to free even on failure. */
hw_status hw_publish_report(const hw_study *study, hw_part_directories parts, const char *output,
                            hw_result **result);

/* Loads the parts' study into `study`, which has only its context, and sorts the `count`
 * directories (at least one) into `ordered` by part number. Fails if a part is missing, repeated or
 * from another job. */
hw_status hw_parts_order(hw_study *study, const char *const *directories, size_t count,
                         const char **ordered);

#endif
