/* The directory in which a job keeps its finished work until its output is there. */
#ifndef HW_EXPERIMENTS_WORKSPACE_H
#define HW_EXPERIMENTS_WORKSPACE_H

#include "base/context.h"

/* The workspace of an output; without one, of the job with that identity. For hw_free; NULL after
 * recording the error. */
char *hw_workspace_name(hw_context *context, const char *output, uint64_t identity);

/* Makes the directory, or takes over the one that an earlier job left. Refuses one that hopwalk did
 * not make or that a live job holds. `*lock` is for hw_workspace_leave, and -1 on failure. */
hw_status hw_workspace_enter(hw_context *context, const char *path, int *lock);

/* Removes the directory if the job is `finished` or nothing was kept. Does nothing for -1. */
void hw_workspace_leave(const char *path, int lock, bool finished);

/* Removes a file or a directory inside a workspace, following no symbolic link. */
void hw_workspace_remove(const char *path);

/* Waits for the other processes that share the workspace, if `meet` is not NULL. */
hw_status hw_team_meet(hw_context *context, hw_meet_callback meet, void *user);

#endif
