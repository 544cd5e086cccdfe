/* The commands that hopwalk-mpi shares with hopwalk. `team` holds a process's place in its team,
 * and is NULL for one that works alone. */
#ifndef HOPWALK_TEAM_H
#define HOPWALK_TEAM_H

#include "cli.h"

int evaluate_in_team(cli *call, const hw_report_options *team);
int reproduce_in_team(cli *call, const hw_report_options *team);

/* From -o, and from --part or the team. */
hw_report_options report_read_options(cli *call, const hw_report_options *team);

/* As cli_finish, but never aligns the table: mpirun makes any standard output look like a
 * terminal. */
int team_finish(cli *call, hw_status status, hw_result *result);

/* As cli_finish, and says where the output is, or how to go on. A team's first alone speaks. */
int report_finish(cli *call, const hw_report_options *options, hw_status status, hw_result *result);

#endif
