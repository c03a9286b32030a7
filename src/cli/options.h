/* Every option of every command. The parser, the help and the manual page read this table. */
#ifndef GW_CLI_OPTIONS_H
#define GW_CLI_OPTIONS_H

#include <stdbool.h>

/* The groups of options that a command may take. */
enum {
    FOR_YAML_FILE = 1 << 0, /* the commands that take a scenario or a problem */
    FOR_SCENARIO = 1 << 1,
    FOR_PROBLEM = 1 << 2,
    FOR_SOLVE = 1 << 3,
    FOR_CONVERGE = 1 << 4,
    FOR_RUN = 1 << 5,
    FOR_COMPARE = 1 << 6,
    FOR_READING = 1 << 7, /* those that read trajectories */
    FOR_METRICS = 1 << 8,
    FOR_PLOT = 1 << 9,
    FOR_SCORE = 1 << 10,
    FOR_CALIBRATE = 1 << 11,
    FOR_SWEEP = 1 << 12,
    FOR_MERGE = 1 << 13,
    FOR_REPRODUCE = 1 << 14,
    FOR_VERIFY = 1 << 15,
    FOR_DRAW = 1 << 16,
    FOR_ANIMATING = FOR_RUN | FOR_COMPARE | FOR_PLOT,
    FOR_SCORING = FOR_SCORE | FOR_CALIBRATE
};

/* What the parser does with an option. Most actions set the field of `arguments` of that name. */
typedef enum action {
    FOLDER,
    SET,
    PARAMS,
    SHORT_FOR_SET,  /* --NAME VALUE stands for --set NAME=VALUE */
    SHORT_FOR_LIST, /* --NAME A,B stands for --set NAME=[A,B] */
    TRACKS,
    FORMATS,
    READING,
    STUDY,
    ANIMATION,
    PDF,
    THREADS,
    EQUILIBRIA,
    STRICT,
    NO_PLOT,
    QUIET,
    HELP
} action;

typedef struct option {
    const char *name, *letter;
    const char *value; /* NULL if it takes none */
    const char *help;
    unsigned groups; /* 0 if every command takes it */
    action action;
} option;

extern const option options[]; /* ends with a NULL name */

static inline bool is_offered(const option *candidate, unsigned groups)
{
    return candidate->groups == 0 || candidate->groups & groups;
}

#endif
