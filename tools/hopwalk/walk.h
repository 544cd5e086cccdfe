/* The flags of `walk`, for the programs that share them. */
#ifndef HOPWALK_WALK_H
#define HOPWALK_WALK_H

#include "cli.h"

/* Fills in `options` from the flags. Reports wrong usage itself, so ask cli_has_error afterwards.
 */
void walk_read_options(cli *call, hw_walk_options *options);

#endif
