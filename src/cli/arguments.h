/* Parses the command line. Like all of cli/, it uses only the public headers of the library. */
#ifndef GW_CLI_ARGUMENTS_H
#define GW_CLI_ARGUMENTS_H

#include <giveway/giveway.h>

/* The most options that one list of settings holds. A list is name, value, ..., NULL. */
enum { MAX_SETTINGS = 128 };

typedef struct setting {
    const char *key, *value; /* without a key, the value is a file of parameters */
} setting;

typedef struct arguments {
    char **words;          /* the whole command line */
    const char **operands; /* they end with NULL */
    const char *operand;   /* the first */
    const char *folder;    /* NULL for the default */
    setting *setting;      /* from --set, and from the options that are short for one */
    size_t settings;
    const char *tracks, *formats;                /* NULL if not given */
    const char *reading[2 * MAX_SETTINGS + 1];   /* the settings for gw_tracks_load */
    size_t operands_before[MAX_SETTINGS];        /* per setting of those, how many precede it */
    const char *study[2 * MAX_SETTINGS + 1];     /* those for the study, such as gw_sweep */
    const char *animation[2 * MAX_SETTINGS + 1]; /* those for gw_options */
    char list[256];                              /* the value of --schemes, in brackets */
    int threads;
    bool equilibria, strict, no_plot, pdf, quiet, help;
} arguments;

typedef struct command {
    const char *name;
    const char *operand; /* in brackets if it may be left out; with dots if there may be more */
    const char *summary;
    const char *example;
    unsigned options;                  /* the groups of options.h that it takes */
    int (*run)(const arguments *args); /* returns the exit status */
} command;

/* `words` is the whole command line. Returns 0, or prints an error and returns the exit status.
 * Call free_arguments in both cases. */
int parse_arguments(const command *chosen, int count, char **words, arguments *args);
void free_arguments(arguments *args);

/* The last value of a setting in `study`, or NULL if it was not given. */
const char *option_value(const arguments *args, const char *name);

#endif
