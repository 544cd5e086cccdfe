/* What describes a flag, and the table of the flags that the sampling commands share. The Python
 * extension finds the same options' fields by that table. */
#ifndef HOPWALK_FLAGS_H
#define HOPWALK_FLAGS_H

#include <hopwalk.h>

typedef struct cli_flag {
    const char *name;  /* without dashes; "output" also answers to -o */
    const char *value; /* its placeholder in the help, or NULL for a switch */
    const char *help;
    bool repeats;
} cli_flag;

typedef enum sampling_command {
    SAMPLING_NONE,
    SAMPLING_EXACT,
    SAMPLING_ESTIMATE,
    SAMPLING_EVALUATE,
    SAMPLING_CRAWL,
    SAMPLING_SAMPLE,
    SAMPLING_COMMANDS
} sampling_command;

typedef enum sampling_type {
    SAMPLING_SWITCH,
    SAMPLING_POPULATION,
    SAMPLING_COUNT,
    SAMPLING_REAL,
    SAMPLING_REAL_POINTER, /* a number that may be 0, so that NULL means the default */
    SAMPLING_TEXT,
    SAMPLING_TEXTS /* a list, whose length is the next field */
} sampling_type;

typedef struct sampling_flag {
    cli_flag flag;
    const char *field; /* its name in the structs of options */
    sampling_type type;
    size_t offsets[SAMPLING_COMMANDS]; /* of that field; 0 where the command has no such flag */
    bool default_is_zero;              /* so a count of 0 may be typed */
    const char *instead_of_zero;       /* what to give in place of a real 0, which is refused */
} sampling_flag;

/* Ends with a NULL name. */
extern const sampling_flag sampling_flags[];

#endif
