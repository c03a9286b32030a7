/* The command. It uses the public headers alone. */
#ifndef GW_CLI_CLI_H
#define GW_CLI_CLI_H

#include <giveway/giveway.h>

enum { EXIT_IO = 1, EXIT_USAGE = 2, EXIT_UNSOLVED = 3 };

typedef struct setting {
    const char *key, *value; /* without a key, the value is a file of parameters */
} setting;

enum { MOST_PAIRS = 128 };

typedef struct arguments {
    char **words;          /* the whole command line */
    const char **operands; /* they end with NULL */
    const char *operand;   /* the first */
    const char *folder;    /* NULL for the default */
    setting *setting;      /* from --set, and from the options that are short for one */
    size_t settings;
    const char *tracks, *formats; /* NULL if not given */
    /* The settings of gw_tracks_load, and of what is then done with the tracks. */
    const char *reading[2 * MOST_PAIRS + 1], *study[2 * MOST_PAIRS + 1];
    char list[256]; /* the value of --schemes, in brackets */
    int threads;
    bool no_plot, quiet, help;
} arguments;

/* The groups of options that a command may take. */
enum {
    FOR_WORK = 1,
    FOR_SCENARIO = 2,
    FOR_PROBLEM = 4,
    FOR_SOLVE = 8,
    FOR_CONVERGE = 16,
    FOR_RUN = 32,
    FOR_COMPARE = 64,
    FOR_READING = 128,
    FOR_METRICS = 256,
    FOR_PLOT = 512,
    FOR_SCORE = 1024,
    FOR_CALIBRATE = 2048,
    FOR_SWEEP = 4096,
    FOR_MERGE = 8192,
    FOR_REPRODUCE = 16384,
    FOR_SCORING = FOR_SCORE | FOR_CALIBRATE
};

typedef struct command {
    const char *name;
    const char *operand; /* in brackets if it may be left out; with dots if there may be more */
    const char *summary;
    const char *example;
    unsigned options;
    int (*run)(const arguments *args);
} command;

/* arguments.c. Returns 0, or an exit status after saying why. `words` is the whole command line. */
int parse_arguments(const command *chosen, int count, char **words, arguments *args);
void free_arguments(arguments *args);

/* help.c. The last is the manual page, in roff. */
void print_help(const command *commands);
void print_command_help(const command *chosen);
void print_manual(const command *commands);

/* terminal.c. The first two print to the error stream, and return the exit status. */
int usage_error(const char *format, ...) __attribute__((format(printf, 1, 2)));
int report_error(const gw_error *err);

void print_warnings(const gw_result *result);

/* Options for the library: progress on a terminal, and a first Ctrl-C stops the work politely. */
typedef struct work {
    gw_options options;
    char folder[512];
    double began, shown_at;
    enum { NO_PROGRESS, PROGRESS_IN_PLACE, PROGRESS_IN_LINES } progress; /* the last is for logs */
} work;

void work_begin(work *own, const arguments *args, const char *name);

/* Prints the result with `print`, which may be NULL, and then its warnings, or else the error.
 * Destroys the result, and returns the exit status. */
int work_end(const work *own, const arguments *args, gw_result *result, const gw_error *err,
             void (*print)(const gw_result *result));

/* With its --params and --set. Returns the exit status; the caller destroys it in any case. */
int load_scenario(const arguments *args, gw_scenario **scenario);

/* The value of one of the `study` options; NULL if it was not given. */
const char *option_value(const arguments *args, const char *name);

/* cluster.c. Under mpirun or srun it joins the other ranks, and may lower the threads to this one's
 * share of the machine. Otherwise it leaves both alone. Returns the exit status. */
int cluster_join(const arguments *args, gw_cluster *cluster, int *threads);
void cluster_leave(const gw_cluster *cluster);

/* Loads the scenario with the settings, and runs or compares. Returns the exit status. */
int study_scenario(const arguments *args, bool compares, void (*print)(const gw_result *result));

/* With `whole`, it keeps all the columns. Returns the exit status. */
int load_tracks(const arguments *args, const char *path, bool whole, gw_tracks **tracks);

int run_command(const arguments *args);
int compare_command(const arguments *args);
int sweep_command(const arguments *args);
int merge_command(const arguments *args);
int reproduce_command(const arguments *args);
int solve_command(const arguments *args);
int converge_command(const arguments *args);
int metrics_command(const arguments *args);
int convert_command(const arguments *args);
int plot_command(const arguments *args);
int score_command(const arguments *args);
int calibrate_command(const arguments *args);
int models_command(const arguments *args);
int cases_command(const arguments *args);

#endif
