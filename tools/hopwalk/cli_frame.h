/* The former name of cli_internal.h, which merge.c still includes. */
#include "cli.h"
