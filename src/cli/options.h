/* Every option of every command. The parser, the help and the manual page read this table. */
#ifndef GW_CLI_OPTIONS_H
#define GW_CLI_OPTIONS_H

#include "cli/cli.h"

typedef enum action {
    FOLDER,
    SET,
    PARAMS,
    SHORT_FOR_SET,
    SHORT_FOR_LIST,
    TRACKS,
    FORMATS,
    READING,
    STUDY,
    THREADS,
    NO_PLOT,
    QUIET,
    HELP
} action;

typedef struct option {
    const char *name, *letter;
    const char *value; /* NULL if it takes none */
    const char *help;
    unsigned groups;
    action action;
} option;

extern const option options[]; /* ends with a NULL name */

static inline bool offered(const option *candidate, unsigned groups)
{
    return candidate->groups == 0 || candidate->groups & groups;
}

#endif
