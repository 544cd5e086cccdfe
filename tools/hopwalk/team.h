/* What hopwalk-mpi shares with hopwalk. A team is the processes that run one command together.
 * `team` holds this process's part number and barrier, and is NULL for a process that works alone.
 */
#ifndef HOPWALK_TEAM_H
#define HOPWALK_TEAM_H

#include "cli.h"

/* Each runs its command and returns the exit status. */
int evaluate_in_team(cli *call, const hw_report_options *team);
int reproduce_in_team(cli *call, const hw_report_options *team);

/* Fills in `options` from the flags of `walk`, and reports wrong usage itself. */
void walk_read_options(cli *call, hw_walk_options *options);

/* Returns the output from -o, and the part from --part or from `team`. */
hw_report_options report_read_options(cli *call, const hw_report_options *team);

/* As cli_finish, but never aligns the table: mpirun makes any standard output look like a
 * terminal. */
int team_finish(cli *call, hw_status status, hw_result *result);

/* As cli_finish, and says where the output is or how to resume. In a team, only the first process
 * has a result to print. */
int report_finish(cli *call, const hw_report_options *options, hw_status status, hw_result *result);

#endif
