/* Reruns the calibration and the simulations of Rahmati and Talebpour (2018), on a recording of two
 * opposing streams in a corridor from the HERMES project. */
#include "studies/papers/claims.h"

#include <gsl/gsl_statistics_double.h>
#include <math.h>

static const char recording[] = "bot-360-090-090.txt";

/* The walkable area, the lines where people leave the corridor, and its middle, in m. */
static const char corridor[] = "POLYGON ((-2 -7.5, 5.5 -7.5, 5.5 -4, 3.6 -4, 3.6 4, 5.5 4, 5.5 "
                               "7.5, -2 7.5, -2 4, 0 4, 0 -4, -2 -4, -2 -7.5))";
static const char exits[] =
    "MULTILINESTRING ((0.2 4, 1.8 4), (1.8 4, 3.4 4), (0.2 -4, 1.8 -4), (1.8 -4, 3.4 -4))";
static const char middle[] = "0,-0.75,3.6,0.75";

static const double published_accuracy = 86.89;      /* %, Table V */
static const double published_density_error = 0.150; /* 1/m^2, Fig. 11 */

typedef gw_status study_fn(const gw_tracks *, const char *const *, const gw_options *, gw_result **,
                           gw_error *);

/* Runs a study of tracks as an experiment. It does nothing if `tracks` is NULL. */
static const gw_result *study(gw_reproduction *repro, study_fn *work, const gw_tracks *tracks,
                              const char *const *settings, const char *name, const char *caption)
{
    char folder[PATH_MAX];
    const gw_options options = gw_experiment_options(repro, name, folder);
    gw_result *result = NULL;
    if (tracks && gw_reproduction_continues(repro))
        repro->status = work(tracks, settings, &options, &result, &repro->error);
    gw_short_text command =
        gw_sprintf("giveway %s %s --fps 16 --unit cm --domain '%s'",
                   work == gw_score ? "score" : "calibrate", recording, corridor);
    for (; *settings; settings += 2)
        gw_append(command.text, sizeof command.text, " --%s '%s'", settings[0], settings[1]);
    return gw_keep_result(repro, result, (gw_experiment){.name = name, .caption = caption},
                          command.text);
}

static void check_choices(gw_reproduction *repro, const gw_tracks *tracks, const char *missing_data)
{
    const gw_result *fit =
        study(repro, gw_calibrate, tracks,
              GW_PAIRS("model", "learning", "area", "-1,-3.05,5,3.05", "exits", exits), "fit",
              "The weights of greatest likelihood, replayed");
    const double accuracy = 100 * gw_number_of(fit, "held_out.model.accuracy");
    const double baseline = 100 * gw_number_of(fit, "held_out.discrete_choice.accuracy");
    gw_add_claim(
        repro,
        (gw_claim){"Table V", "The fitted game foretells 86.89 % of the moves",
                   "It does so at least, on people held out, and beats rules that know nothing of "
                   "the others",
                   accuracy >= published_accuracy &&
                       accuracy > 100 * gw_number_of(fit, "held_out.repeat_last.accuracy"),
                   "The figure is reached, but it shows no skill: nine steps in ten go forward.",
                   missing_data, .figures = "fit"},
        "%.2f %%, but 'always forward' gets %.2f %% and 'repeat the last move' %.2f %%", accuracy,
        100 * gw_number_of(fit, "held_out.always_forward.accuracy"),
        100 * gw_number_of(fit, "held_out.repeat_last.accuracy"));
    gw_add_claim(
        repro,
        (gw_claim){"Table V", "The game beats discrete choice, by 7.85 points",
                   "Its gain in log-likelihood is above 0, with its whole interval",
                   gw_number_of(fit, "held_out.discrete_choice.gain_low") > 0,
                   "Nine steps in ten go forward, and both fitted models nearly always say so.",
                   missing_data, .figures = "fit"},
        "%.2f %% against %.2f %%; a gain of %.3f (%.3f to %.3f) per step", accuracy, baseline,
        gw_number_of(fit, "held_out.discrete_choice.gain"),
        gw_number_of(fit, "held_out.discrete_choice.gain_low"),
        gw_number_of(fit, "held_out.discrete_choice.gain_high"));
}

/* Simulates the recording's people, from the scenario that the experiment "replay" has written. */
static gw_status replay(gw_reproduction *repro, gw_tracks **out)
{
    char path[PATH_MAX];
    (void)gw_experiment_options(repro, "replay/scenario.yaml", path);
    gw_scenario *scenario = NULL;
    gw_result *run = NULL;
    gw_status status = gw_scenario_load(path, &scenario, &repro->error);
    const gw_options options = gw_experiment_options(repro, NULL, path);
    if (status == GW_OK)
        status = gw_scenario_set(scenario, "model", "learning", &repro->error);
    if (status == GW_OK)
        status = gw_run(scenario, &options, &run, &repro->error);
    if (run)
        status = gw_tracks_create(
            run->tracks.rows, gw_table_column(&run->tracks, "id"),
            gw_table_column(&run->tracks, "frame"), gw_table_column(&run->tracks, "x"),
            gw_table_column(&run->tracks, "y"), GW_PAIRS("fps", "10"), out, &repro->error);
    gw_result_destroy(run);
    gw_scenario_destroy(scenario);
    return status;
}

enum { SECONDS = 60, WINDOW = 5 }; /* the part that is compared, and a longer average, in s */
enum { DENSITY, FLOW, QUANTITIES };
enum { RECORDED, SIMULATED, SOURCES };

/* Edie's measure in one second; 0 once everyone has left. */
static gw_mark edie_measure(const gw_result *metrics, const char *column, size_t second)
{
    const gw_table *edie = gw_result_table(metrics, "edie");
    return (gw_mark){second < edie->rows ? gw_table_column(edie, column)[second] : 0, NAN, NAN};
}

/* Compares Edie's density in the corridor's middle, second by second. Returns the root mean square
 * of the difference. *smoothed receives the same for its means over each window. */
static double compare_densities(gw_reproduction *repro, const gw_tracks *tracks, double *smoothed)
{
    gw_tracks *simulated = NULL;
    if (tracks && gw_reproduction_continues(repro))
        repro->status = replay(repro, &simulated);
    /* One second is 16 frames of the recording, and 10 of the simulation. */
    const gw_result *metrics[SOURCES];
    metrics[RECORDED] =
        study(repro, gw_metrics, tracks, GW_PAIRS("area", middle, "delta-frame", "16"), NULL, NULL);
    metrics[SIMULATED] = study(repro, gw_metrics, simulated,
                               GW_PAIRS("area", middle, "delta-frame", "10"), NULL, NULL);
    gw_tracks_destroy(simulated);
    if (!metrics[RECORDED] || !metrics[SIMULATED])
        return NAN;
    gw_mark marks[QUANTITIES][SOURCES][SECONDS];
    double time[SECONDS];
    double squares = 0;
    double window[SECONDS / WINDOW] = {0};
    for (size_t k = 0; k < SECONDS; k++) {
        time[k] = (double)k + 0.5;
        for (int source = 0; source < SOURCES; source++) {
            marks[DENSITY][source][k] = edie_measure(metrics[source], "density", k);
            marks[FLOW][source][k] = edie_measure(metrics[source], "flow", k);
        }
        const double difference =
            marks[DENSITY][RECORDED][k].value - marks[DENSITY][SIMULATED][k].value;
        squares += difference * difference;
        window[k / WINDOW] += difference / WINDOW;
    }
    *smoothed = sqrt(gsl_stats_tss_m(window, 1, GW_COUNT(window), 0) * WINDOW / SECONDS);
    const gw_chart chart = {
        .title = "Second by second",
        .points = {"t (s)", NULL, SECONDS},
        .curves = {NULL, (const char *const[]){"recorded", "learning"}, SOURCES},
        .panels = {NULL, (const char *const[]){"density (1/m²)", "flow (1/(m s))"}, QUANTITIES},
        .x = time,
        .mark = &marks[0][0][0]};
    gw_add_chart(repro, "density", "Edie's measures in the middle 1.5 m, over the first minute",
                 &chart);
    return sqrt(squares / SECONDS);
}

/* The percentage of the simulated steps in which a walker has another within 0.3 m. */
static double close_percentage(const gw_result *scores)
{
    const gw_table *table = scores ? gw_result_table(scores, "results") : NULL;
    return table ? 100 * gw_table_column(table, "close_share")[table->rows - 1] : NAN;
}

static void check_replay(gw_reproduction *repro, const gw_tracks *tracks, const char *missing_data)
{
    const gw_result *ours =
        study(repro, gw_score, tracks, GW_PAIRS("models", "learning", "area", "0,-2.5,3.6,2.5"),
              "replay", "The recording, replayed with our weights and clearance");
    const gw_result *bare = study(
        repro, gw_score, tracks,
        GW_PAIRS("models", "learning", "area", "0,-2.5,3.6,2.5", "set", "learning.clearance=0"),
        NULL, NULL);
    gw_add_claim(
        repro,
        (gw_claim){"Table III", "In a simulation nobody comes within 0.3 m of another",
                   "Under 1 % of the steps do, without our clearance rule",
                   close_percentage(bare) < 1,
                   "Nothing in the paper's game forbids bodies to overlap. It looks at three "
                   "moments, and we at all.",
                   missing_data, .figures = "replay"},
        "%.1f %% of the steps, and %.1f %% with our rule", close_percentage(bare),
        close_percentage(ours));
    double smoothed = NAN;
    const double error = compare_densities(repro, tracks, &smoothed);
    gw_add_claim(
        repro,
        (gw_claim){"Fig. 11",
                   "The simulated density follows the recorded one, within 0.150 per m² (r.m.s.)",
                   "It does so second by second, with our weights and clearance",
                   error <= published_density_error,
                   "The paper does not say over how long it averages, and longer windows give "
                   "smaller errors.",
                   missing_data, .figures = "density"},
        "%.3f per m², and %.3f over windows of 5 s", error, smoothed);
}

/* The published weights are tried with the equations as printed and without our clearance rule,
 * which is nearest to the paper, and with our corrections. */
static void check_published_weights(gw_reproduction *repro)
{
    const gw_result *printed = gw_run_experiment(
        repro,
        (gw_experiment){
            "printed-equations",
            "Two streams, with the paper's weights and equations, and no clearance", "counterflow",
            .set = GW_PAIRS("model", "learning", "learning.weights", "paper", "learning.equations",
                            "printed", "learning.clearance", "0")});
    const gw_result *corrected = gw_run_experiment(
        repro, (gw_experiment){"published-weights",
                               "Two streams, with the paper's weights in our corrected equations",
                               "counterflow",
                               .set = GW_PAIRS("model", "learning", "learning.weights", "paper")});
    const gw_result *fitted = gw_run_experiment(
        repro, (gw_experiment){"our-weights", "Two streams, with our weights", "counterflow",
                               .set = GW_PAIRS("model", "learning")});
    gw_add_claim(
        repro,
        (gw_claim){"Table II", "With the published weights, people walk to their goals",
                   "All arrive in two opposing streams, with the equations as printed or as we "
                   "correct them",
                   gw_has_status(printed, "arrived") || gw_has_status(corrected, "arrived"),
                   .why = "With the equations as printed most walkers arrive, but slowly, and a "
                          "few never do. In our corrected equations, these weights make a step "
                          "backwards the best move. The paper leaves much open.",
                   .figures = "printed-equations published-weights our-weights"},
        "As printed and without our clearance, %.0f of %.0f arrive, after %.0f s on average. With "
        "our corrected equations %.0f arrive. With our weights %.0f arrive, after %.0f s",
        gw_number_of(printed, "metrics.arrived"), gw_number_of(printed, "metrics.walkers"),
        gw_number_of(printed, "metrics.mean_travel_time"),
        gw_number_of(corrected, "metrics.arrived"), gw_number_of(fitted, "metrics.arrived"),
        gw_number_of(fitted, "metrics.mean_travel_time"));
}

static void rerun(gw_reproduction *repro)
{
    check_published_weights(repro);
    char path[PATH_MAX];
    gw_tracks *tracks = NULL;
    if (gw_reproduction_continues(repro) && gw_find_data(repro, recording, path))
        repro->status = gw_tracks_load(
            path, GW_PAIRS("fps", "16", "unit", "cm", "domain", corridor), &tracks, &repro->error);
    check_choices(repro, tracks, tracks ? NULL : recording);
    check_replay(repro, tracks, tracks ? NULL : recording);
    gw_tracks_destroy(tracks);
}

const gw_paper gw_paper_learning = {
    .name = "learning",
    .authors = "Rahmati and Talebpour",
    .title = "Learning-based game theoretical framework for modeling pedestrian motion",
    .source = "Physical Review E 98, 032312 (2018), doi:10.1103/PhysRevE.98.032312",
    .caveat = "The recording is run bot-360-090-090 of the HERMES project, by Forschungszentrum "
              "Jülich and its partners. The paper's counts suggest that run, which it does not "
              "name. Our default weights were fitted to replays of it.",
    .rerun = rerun,
};
