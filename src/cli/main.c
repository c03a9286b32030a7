/* The entry point of giveway: the table of commands, and the choice of one by its name. */
#include "cli/compare.h"
#include "cli/draw.h"
#include "cli/help.h"
#include "cli/listings.h"
#include "cli/messages.h"
#include "cli/options.h"
#include "cli/reproduce.h"
#include "cli/run.h"
#include "cli/score.h"
#include "cli/solve.h"
#include "cli/sweep.h"
#include "cli/tracks.h"
#include "cli/verify.h"

#include <errno.h>
#include <malloc.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const command commands[] = {
    {"run", "SCENARIO", "Run one model on a YAML file, or on a scenario that ships",
     "giveway run huber-135 --set fp-nash.rho=150", FOR_YAML_FILE | FOR_SCENARIO | FOR_RUN,
     run_command},
    {"compare", "SCENARIO", "Run several models on one scenario, with a table and one figure",
     "giveway compare corridor --models hjb-game,anda,sfm",
     FOR_YAML_FILE | FOR_SCENARIO | FOR_COMPARE | FOR_READING, compare_command},
    {"sweep", "SCENARIO", "Run every combination of some keys' values, with a table and a plot",
     "giveway sweep gait-posture --vary fp-nash.rho=1000:5000:250",
     FOR_YAML_FILE | FOR_SCENARIO | FOR_SWEEP, sweep_command},
    {"merge", "DIR...", "Make a sweep's table and plot from the runs of its shards",
     "giveway merge out/gait-posture", FOR_MERGE, merge_command},
    {"reproduce", "[NAME]",
     "Rerun papers: fp-nash, foundations, orca, cnm, learning, huber, olivier",
     "giveway reproduce fp-nash", FOR_REPRODUCE, reproduce_command},
    {"verify", "[SCENARIO]",
     "Test a crowd model, or a scenario's, by RiMEA, ISO and measured crowds",
     "giveway verify --models sfm,orca --only I6,door", FOR_VERIFY, verify_command},
    {"solve", "PROBLEM", "Solve one equation, from a YAML file or one that ships",
     "giveway solve rotating --set tolerance=1e-6", FOR_YAML_FILE | FOR_PROBLEM | FOR_SOLVE,
     solve_command},
    {"converge", "PROBLEM", "Measure errors and orders under refinement; also of a game's scenario",
     "giveway converge ornstein-uhlenbeck --schemes central,fourth-order",
     FOR_YAML_FILE | FOR_PROBLEM | FOR_CONVERGE, converge_command},
    {"metrics", "TRACKS", "Measure trajectories, from a file or a run's folder, and print JSON",
     "giveway metrics run.txt --fps 16 --unit cm --area 0,-1,3.6,1 --line 0,0,3.6,0 -o out/run",
     FOR_READING | FOR_METRICS, metrics_command},
    {"score", "TRACKS...", "Measure how well models predict recordings, or a study file",
     "giveway score run.txt --domain room.wkt --models sfm,orca --params fit/params.yaml",
     FOR_READING | FOR_SCORE, score_command},
    {"calibrate", "TRACKS...", "Fit a model's parameters to recordings, or to a study file",
     "giveway calibrate run.txt --domain room.wkt --model sfm --fit tau,decay=0.05:0.5",
     FOR_READING | FOR_CALIBRATE, calibrate_command},
    {"convert", "IN OUT", "Write trajectories as .csv, Juelich .txt or JuPedSim .sqlite",
     "giveway convert run.h5 run.csv", FOR_READING, convert_command},
    {"plot", "TRACKS", "Draw or animate trajectories of any format, or a run's folder",
     "giveway plot run.sqlite -o paths.png", FOR_READING | FOR_PLOT, plot_command},
    {"draw", "SCENARIO", "Draw a scenario or a floor plan with coordinates, without running it",
     "giveway draw hall.wkt -o hall.png", FOR_DRAW, draw_command},
    {"models", "[NAME]", "List the models, or one model's parameters", "giveway models fp-nash", 0,
     models_command},
    {"cases", "[NAME]", "List the files that ship, or print one to start from",
     "giveway cases huber-135 > mine.yaml", 0, cases_command},
    {0},
};

static int dispatch(int count, char **words)
{
    if (count < 2)
        return usage_error("give a command, as in 'giveway run huber-135'; see 'giveway --help'");
    if (strcmp(words[1], "--version") == 0) {
        printf("giveway %s\n", gw_version());
        return 0;
    }
    if (strcmp(words[1], "--help") == 0 || strcmp(words[1], "-h") == 0 ||
        strcmp(words[1], "help") == 0) {
        print_help(commands);
        return 0;
    }
    if (strcmp(words[1], "--manual") == 0) {
        print_manual(commands);
        return 0;
    }
    const command *chosen = commands;
    while (chosen->name && strcmp(chosen->name, words[1]) != 0)
        chosen++;
    if (!chosen->name)
        return usage_error("there is no command '%s'; 'giveway --help' lists them", words[1]);
    arguments args;
    int status = parse_arguments(chosen, count, words, &args);
    if (status == 0 && args.help)
        print_command_help(chosen);
    else if (status == 0)
        status = chosen->run(&args);
    free_arguments(&args);
    return status;
}

int main(int argc, char **argv)
{
    /* A closed pipe or a limit on file sizes then makes a write fail, and does not kill the
     * process. */
    (void)signal(SIGPIPE, SIG_IGN);
    (void)signal(SIGXFSZ, SIG_IGN);
#ifdef M_TOP_PAD
    /* Memory that malloc returns to the system costs page faults when it is needed again, which
     * slows short solves. So it keeps a few megabytes, and takes smaller blocks from its heap. */
    const int kept_bytes = 4 << 20;
    (void)mallopt(M_TOP_PAD, kept_bytes);
    (void)mallopt(M_MMAP_THRESHOLD, kept_bytes);
#endif
    const int status = dispatch(argc, argv);
    if (fflush(stdout) == 0 && !ferror(stdout))
        return status;
    if (errno != EPIPE)
        (void)usage_error("cannot write to the standard output: %s", strerror(errno));
    return status ? status : EXIT_IO;
}
