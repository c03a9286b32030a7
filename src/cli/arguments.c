#include "cli/cli.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef enum action {
    FOLDER,
    SET,
    PARAMS,
    SHORT_FOR_SET,
    SHORT_FOR_LIST,
    MODELS,
    TRACKS,
    FORMATS,
    READING,
    MEASURING,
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

static const option options[] = {
    {"--output", "-o", "DIR", "the folder to write; out/NAME by default", FOR_WORK, FOLDER},
    {"--output", "-o", "DIR", "a folder for the tables and the picture; none by default",
     FOR_METRICS, FOLDER},
    {"--output", "-o", "PATH", "a folder, out/NAME by default; or one .png, .svg or .html file",
     FOR_PLOT, FOLDER},
    {"--output", "-o", "DIR", "the folder to write; out/NAME-score or out/NAME-MODEL by default",
     FOR_SCORING, FOLDER},
    {"--output", "-o", "DIR", "the folder to write; the first one by default", FOR_MERGE, FOLDER},
    {"--output", "-o", "DIR", "the folder to write; out/NAME or out/papers by default",
     FOR_REPRODUCE, FOLDER},
    {"--data", NULL, "DIR", "a folder with the recordings that some claims need", FOR_REPRODUCE,
     MEASURING},
    {"--vary", NULL, "KEY=VALUES", "a,b,c or FROM:TO:STEP or log:FROM:TO:COUNT; may be repeated",
     FOR_SWEEP, MEASURING},
    {"--seeds", NULL, "N", "runs of each combination, with seeds from --seed on; 1", FOR_SWEEP,
     MEASURING},
    {"--measures", NULL, "A,B", "the columns to print and plot, as min_distance,potential",
     FOR_SWEEP | FOR_MERGE, MEASURING},
    {"--shard", NULL, "I/N", "do only the I-th of N parts, for 'giveway merge'", FOR_SWEEP,
     MEASURING},
    {"--keep", NULL, NULL, "also write each run's own folder, as runs/NUMBER", FOR_SWEEP,
     MEASURING},
    {"--fresh", NULL, NULL, "discard the runs that the folder has, and start again", FOR_SWEEP,
     MEASURING},
    {"--params", NULL, "FILE", "fitted parameters, from calibrate; may be repeated", FOR_SCENARIO,
     PARAMS},
    {"--params", NULL, "FILE", "fitted parameters, from calibrate; may be repeated", FOR_SCORING,
     MEASURING},
    {"--set", NULL, "KEY=VALUE", "change a dotted key of the file; may be repeated", FOR_WORK, SET},
    {"--model", NULL, "NAME", "the model to run, in place of the scenario's", FOR_RUN | FOR_SWEEP,
     SHORT_FOR_SET},
    {"--models", NULL, "A,B", "by default the simulations that suit the scenario, and any it names",
     FOR_COMPARE, MODELS},
    {"--seed", NULL, "N", "the seed, in place of the scenario's", FOR_SCENARIO, SHORT_FOR_SET},
    {"--format", NULL, "A,B", "write the trajectories also as txt (Juelich) or sqlite (JuPedSim)",
     FOR_SCENARIO, FORMATS},
    {"--tracks", NULL, "FILE", "a recording to set beside the models", FOR_COMPARE, TRACKS},
    {"--set", NULL, "KEY=VALUE", "a model's parameter, as sfm.tau=0.4; may be repeated",
     FOR_SCORING, MEASURING},
    {"--models", NULL, "A,B", "by default the simulations, and the games that have parameters set",
     FOR_SCORE, MEASURING},
    {"--model", NULL, "NAME", "the model to fit", FOR_CALIBRATE, MEASURING},
    {"--fit", NULL, "A,B=LOW:HIGH",
     "the parameters to fit, with ranges if wanted; a few by default", FOR_CALIBRATE, MEASURING},
    {"--objective", NULL, "NAME",
     "likelihood (learning and dcm), prediction (the others) or replay", FOR_CALIBRATE, MEASURING},
    {"--budget", NULL, "N", "the most trials of the search; 80 per parameter", FOR_CALIBRATE,
     MEASURING},
    {"--folds", NULL, "N", "one person in so many is held out; 5", FOR_CALIBRATE, MEASURING},
    {"--exits", NULL, "WKT", "lines, of which people head for the one nearest to their end",
     FOR_CALIBRATE, MEASURING},
    {"--area", NULL, "WKT", "where people are scored; or xmin,ymin,xmax,ymax", FOR_SCORING,
     MEASURING},
    {"--speed", NULL, "M/S", "everyone's wished speed, in place of each one's own", FOR_SCORING,
     MEASURING},
    {"--every", NULL, "S", "between two predictions; 1, or more in a long recording", FOR_SCORING,
     MEASURING},
    {"--seed", NULL, "N", "of the models and of the resampling; 1", FOR_SCORING, MEASURING},
    {"--fps", NULL, "N", "the recording's frame numbers per second", FOR_READING, READING},
    {"--unit", NULL, "UNIT", "of its lengths: m, cm or mm", FOR_READING, READING},
    {"--columns", NULL, "A,B", "its columns in order, as frame,id,-,x,y", FOR_READING, READING},
    {"--resample", NULL, "N", "interpolate it to so many frames per second", FOR_READING, READING},
    {"--domain", NULL, "WKT", "its walkable area in metres; or a box, or a file with WKT",
     FOR_READING, READING},
    {"--area", NULL, "WKT", "where to measure density; or xmin,ymin,xmax,ymax", FOR_METRICS,
     MEASURING},
    {"--line", NULL, "WKT", "where to count crossings; or x1,y1,x2,y2", FOR_METRICS, MEASURING},
    {"--frame-step", NULL, "N", "the rows on each side that a speed spans; usually 5", FOR_METRICS,
     MEASURING},
    {"--border", NULL, "MODE", "speeds at a track's ends: single-sided, exclude or adaptive",
     FOR_METRICS, MEASURING},
    {"--delta-frame", NULL, "N", "the frames in a window of the flow and of Edie's measures; 10 s",
     FOR_METRICS, MEASURING},
    {"--cutoff", NULL, "M", "the largest radius of a Voronoi cell; none by default", FOR_METRICS,
     MEASURING},
    {"--pair", NULL, "A,B", "the ids of the pair to measure; by default the closest", FOR_METRICS,
     MEASURING},
    {"--radius", NULL, "M", "of the bodies, for contacts and collisions; 0.2",
     FOR_METRICS | FOR_SCORING, MEASURING},
    {"--lane-width", NULL, "M", "of the strips of the lane order; 0.6", FOR_METRICS, MEASURING},
    {"--cell-size", NULL, "M", "of the maps; usually 0.25", FOR_METRICS, MEASURING},
    {"--scheme", NULL, "NAME", "the scheme, such as central or weno5; a wrong name lists them all",
     FOR_PROBLEM, SHORT_FOR_SET},
    {"--schemes", NULL, "A,B", "the schemes to compare; auto for all that can serve", FOR_CONVERGE,
     SHORT_FOR_LIST},
    {"--refine", NULL, "WHAT", "space, time or both", FOR_CONVERGE, SHORT_FOR_SET},
    {"--levels", NULL, "N", "the rows per scheme; 4 by default", FOR_CONVERGE, SHORT_FOR_SET},
    {"--snapshots", NULL, "N", "write so many states, as .npy and as VTK", FOR_SOLVE,
     SHORT_FOR_SET},
    {"--taylor", NULL, NULL, "test the adjoint's gradient", FOR_SOLVE, SHORT_FOR_SET},
    {"--matrix", NULL, NULL, "write the operator as a Matrix Market file", FOR_SOLVE,
     SHORT_FOR_SET},
    {"--threads", NULL, "N", "all cores by default; the results do not depend on it",
     FOR_WORK | FOR_METRICS | FOR_SCORING | FOR_REPRODUCE, THREADS},
    {"--no-plot", NULL, NULL, "write no pictures and no page",
     FOR_WORK | FOR_METRICS | FOR_SCORING | FOR_MERGE | FOR_REPRODUCE, NO_PLOT},
    {"--quiet", "-q", NULL, "print errors and warnings only",
     FOR_WORK | FOR_READING | FOR_MERGE | FOR_REPRODUCE, QUIET},
    {"--help", "-h", NULL, "print this", 0, HELP},
    {0},
};

static bool offered(const option *candidate, unsigned groups)
{
    return candidate->groups == 0 || candidate->groups & groups;
}

void print_options(unsigned groups)
{
    for (const option *each = options; each->name; each++) {
        char form[64];
        (void)snprintf(form, sizeof form, "%s%s%s %s", each->letter ? each->letter : "  ",
                       each->letter ? ", " : "  ", each->name, each->value ? each->value : "");
        if (offered(each, groups))
            printf("  %-22s %s\n", form, each->help);
    }
}

static const option *find_option(const char *word, unsigned groups)
{
    const size_t length = strcspn(word, "=");
    for (const option *each = options; each->name; each++)
        if (offered(each, groups) &&
            ((strlen(each->name) == length && strncmp(each->name, word, length) == 0) ||
             (each->letter && strcmp(each->letter, word) == 0)))
            return each;
    return NULL;
}

static int read_count(const option *given, const char *value, int most, int *count)
{
    char *end = NULL;
    const long number = strtol(value, &end, 10);
    if (end == value || *end || number < 1 || number > most)
        return usage_error("%s %s is not allowed; give a whole number from 1 to %d", given->name,
                           value, most);
    *count = (int)number;
    return 0;
}

static int add_pair(const char **pairs, const char *name, const char *value)
{
    size_t used = 0;
    while (pairs[used])
        used += 2;
    if (used == (size_t)2 * MOST_PAIRS)
        return usage_error("there are over %d options; put parameters in a file for --params",
                           MOST_PAIRS);
    pairs[used] = name;
    pairs[used + 1] = value;
    return 0;
}

static int apply(const option *given, char *value, arguments *args)
{
    char *equals = strchr(value, '=');
    switch (given->action) {
    case FOLDER:
        args->folder = value;
        break;
    case SET:
        if (!equals)
            return usage_error("--set %s has no value; write it as in --set fp-nash.rho=150",
                               value);
        *equals = '\0';
        args->setting[args->settings++] = (setting){value, equals + 1};
        break;
    case SHORT_FOR_SET:
        args->setting[args->settings++] = (setting){given->name + 2, given->value ? value : "true"};
        break;
    case SHORT_FOR_LIST:
        (void)snprintf(args->list, sizeof args->list, value[0] == '[' ? "%s" : "[%s]", value);
        args->setting[args->settings++] = (setting){given->name + 2, args->list};
        break;
    case MODELS:
        args->models = value;
        break;
    case TRACKS:
        args->tracks = value;
        break;
    case FORMATS:
        args->formats = value;
        break;
    case PARAMS:
        args->setting[args->settings++] = (setting){NULL, value};
        break;
    case READING:
    case MEASURING:
        return add_pair(given->action == READING ? args->reading : args->measuring, given->name + 2,
                        given->value ? value : "true");
    case THREADS:
        return read_count(given, value, 1024, &args->threads);
    case NO_PLOT:
        args->no_plot = true;
        break;
    case QUIET:
        args->quiet = true;
        break;
    case HELP:
        args->help = true;
        break;
    }
    return 0;
}

/* Reads the option at words[*at], and leaves *at on its last word. */
static int read_option(const command *chosen, int count, char **words, int *at, arguments *args)
{
    char *word = words[*at];
    char *equals = strchr(word, '=');
    const option *given = find_option(word, chosen->options);
    char plural[64];
    (void)snprintf(plural, sizeof plural, "%.*ss", (int)strcspn(word, "="), word);
    if (!given && find_option(plural, chosen->options))
        return usage_error("%s has no option %s; did you mean %s?", chosen->name, word, plural);
    if (!given)
        return usage_error("%s has no option %s; see 'giveway %s --help'", chosen->name, word,
                           chosen->name);
    if (!given->value)
        return equals ? usage_error("%s takes no value", given->name) : apply(given, word, args);
    if (!equals && *at + 1 == count)
        return usage_error("%s needs a value, as in %s %s", word, word, given->value);
    return apply(given, equals ? equals + 1 : words[++*at], args);
}

int parse_arguments(const command *chosen, int count, char **words, arguments *args)
{
    *args = (arguments){.words = words,
                        .operands = calloc((size_t)count, sizeof(char *)),
                        .setting = calloc((size_t)count, sizeof(setting))};
    if (!args->setting || !args->operands)
        return usage_error("out of memory");
    bool options_ended = false;
    const int most = strstr(chosen->operand, "...") ? count : strchr(chosen->operand, ' ') ? 2 : 1;
    for (int at = 2, operands = 0; at < count; at++) {
        int status = 0;
        if (!options_ended && strcmp(words[at], "--") == 0)
            options_ended = true;
        else if (!options_ended && words[at][0] == '-')
            status = read_option(chosen, count, words, &at, args);
        else if (operands == most)
            status = usage_error(
                "'%s' is one argument too many%s; see 'giveway %s --help'", words[at],
                strchr(words[at], '=') ? " (each setting needs its own --set)" : "", chosen->name);
        else
            args->operands[operands++] = words[at];
        if (status != 0)
            return status;
    }
    args->operand = args->operands[0];
    if (!args->operand && !args->help && chosen->operand[0] != '[')
        return usage_error("%s needs %s, as in '%s'", chosen->name, chosen->operand,
                           chosen->example);
    return 0;
}

void free_arguments(arguments *args)
{
    free((void *)args->operands);
    free(args->setting);
}

const char *option_value(const arguments *args, const char *name)
{
    const char *value = NULL;
    for (const char *const *pair = args->measuring; *pair; pair += 2)
        value = strcmp(*pair, name) == 0 ? pair[1] : value;
    return value;
}
