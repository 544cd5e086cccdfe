/* A workspace is the directory, OUTPUT.partial, in which a job keeps finished work until its output
 * is written. The processes of a team share one. */
#ifndef HW_STUDY_WORKSPACE_H
#define HW_STUDY_WORKSPACE_H

#include "base/context.h"

/* The path of the workspace for `output` or, if that is NULL, one in the temporary directory named
 * after `job_hash`. For hw_free; NULL after recording the error. */
char *hw_workspace_path(hw_context *context, const char *output, uint64_t job_hash);

/* Makes the directory, or takes over the one that an earlier job left. Refuses one that hopwalk did
 * not make or that a live job holds. `*lock` is for hw_workspace_close, and -1 on failure. */
hw_status hw_workspace_open(hw_context *context, const char *path, int *lock);

/* Releases the lock, and removes the directory if the job is `finished` or kept nothing there. Does
 * nothing if `lock` is -1. Where finished work stays behind, warns in `result` unless it is NULL.
 */
void hw_workspace_close(const char *path, int lock, bool finished, hw_result *result);

/* Removes a file or a directory inside a workspace, as hw_remove_tree does. */
void hw_workspace_remove(const char *path);

/* Waits for the other processes that share the workspace, if `meet` is not NULL. */
hw_status hw_team_barrier(hw_context *context, hw_meet_callback meet, void *user);

#endif
