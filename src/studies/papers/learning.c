/* The learning game of Rahmati and Talebpour, in a corridor of the HERMES experiments. */
#include "studies/papers/inquiry.h"

#include <gsl/gsl_statistics_double.h>
#include <math.h>

static const char recording[] = "bot-360-090-090.txt";
static const char corridor[] = "POLYGON ((-2 -7.5, 5.5 -7.5, 5.5 -4, 3.6 -4, 3.6 4, 5.5 4, 5.5 "
                               "7.5, -2 7.5, -2 4, 0 4, 0 -4, -2 -4, -2 -7.5))";
static const char exits[] =
    "MULTILINESTRING ((0.2 4, 1.8 4), (1.8 4, 3.4 4), (0.2 -4, 1.8 -4), (1.8 -4, 3.4 -4))";
static const char middle[] = "0,-0.75,3.6,0.75";

typedef gw_status study_fn(const gw_tracks *, const char *const *, const gw_options *, gw_result **,
                           gw_error *);

static const gw_result *study(gw_inquiry *own, study_fn *work, const gw_tracks *tracks,
                              const char *const *settings, const char *name, const char *caption)
{
    char folder[PATH_MAX];
    const gw_options options = gw_inquiry_options(own, name, folder);
    gw_result *result = NULL;
    if (tracks && gw_inquiry_goes_on(own))
        own->status = work(tracks, settings, &options, &result, &own->error);
    gw_phrase command = gw_say("giveway %s %s --fps 16 --unit cm --domain '%s'",
                               work == gw_score ? "score" : "calibrate", recording, corridor);
    for (; *settings; settings += 2)
        gw_append(command.text, sizeof command.text, " --%s '%s'", settings[0], settings[1]);
    return gw_inquiry_keep(own, result, (gw_experiment){.name = name, .caption = caption},
                           command.text);
}

static void judge_choices(gw_inquiry *own, const gw_tracks *tracks, const char *needs)
{
    const gw_result *fit =
        study(own, gw_calibrate, tracks,
              GW_PAIRS("model", "learning", "area", "-1,-3.05,5,3.05", "exits", exits), "fit",
              "The weights of greatest likelihood, replayed");
    const double accuracy = 100 * gw_figure_of(fit, "held_out.model.accuracy");
    const double simple = 100 * gw_figure_of(fit, "held_out.discrete_choice.accuracy");
    gw_judge(
        own,
        (gw_claim){"Table V", "The fitted game foretells 86.89 % of the moves",
                   "It does so at least, on people held out, and beats rules that know nothing of "
                   "the others",
                   accuracy >= 86.89 &&
                       accuracy > 100 * gw_figure_of(fit, "held_out.repeat_last.accuracy"),
                   "The figure is reached, but it shows no skill: nine steps in ten go forward.",
                   needs},
        "%.2f %%, but 'always forward' gets %.2f %% and 'repeat the last move' %.2f %%", accuracy,
        100 * gw_figure_of(fit, "held_out.always_forward.accuracy"),
        100 * gw_figure_of(fit, "held_out.repeat_last.accuracy"));
    gw_judge(
        own,
        (gw_claim){"Table V", "The game beats discrete choice, by 7.85 points",
                   "Its gain in log-likelihood is above 0, with its whole interval",
                   gw_figure_of(fit, "held_out.discrete_choice.gain_low") > 0,
                   "Nine steps in ten go forward, and both fitted models nearly always say so.",
                   needs},
        "%.2f %% against %.2f %%; a gain of %.3f (%.3f to %.3f) per step", accuracy, simple,
        gw_figure_of(fit, "held_out.discrete_choice.gain"),
        gw_figure_of(fit, "held_out.discrete_choice.gain_low"),
        gw_figure_of(fit, "held_out.discrete_choice.gain_high"));
}

/* Runs the scenario that the score wrote. */
static gw_status replay(gw_inquiry *own, gw_tracks **out)
{
    char path[PATH_MAX];
    (void)gw_inquiry_options(own, "replay/scenario.yaml", path);
    gw_scenario *scenario = NULL;
    gw_result *run = NULL;
    gw_status status = gw_scenario_load(path, &scenario, &own->error);
    const gw_options options = gw_inquiry_options(own, NULL, path);
    if (status == GW_OK)
        status = gw_scenario_set(scenario, "model", "learning", &own->error);
    if (status == GW_OK)
        status = gw_run(scenario, &options, &run, &own->error);
    if (run)
        status = gw_tracks_create(
            run->tracks.rows, gw_table_column(&run->tracks, "id"),
            gw_table_column(&run->tracks, "frame"), gw_table_column(&run->tracks, "x"),
            gw_table_column(&run->tracks, "y"), GW_PAIRS("fps", "10"), out, &own->error);
    gw_result_destroy(run);
    gw_scenario_destroy(scenario);
    return status;
}

/* Edie's density in the corridor's middle, second by second. Returns the r.m.s. of the difference,
 * and in `smoothed` that of its means over five seconds.
 */
static double compare_densities(gw_inquiry *own, const gw_tracks *tracks, double *smoothed)
{
    enum { SECONDS = 60, WINDOW = 5 };
    gw_tracks *simulated = NULL;
    if (tracks && gw_inquiry_goes_on(own))
        own->status = replay(own, &simulated);
    const gw_result *both[] = {
        study(own, gw_metrics, tracks, GW_PAIRS("area", middle, "delta-frame", "16"), NULL, NULL),
        study(own, gw_metrics, simulated, GW_PAIRS("area", middle, "delta-frame", "10"), NULL,
              NULL)};
    gw_tracks_destroy(simulated);
    if (!both[0] || !both[1])
        return NAN;
    gw_mark marks[2][2][SECONDS];
    double second[SECONDS];
    double sum = 0;
    double window[SECONDS / WINDOW] = {0};
    for (size_t k = 0; k < SECONDS; k++) {
        second[k] = (double)k + 0.5;
        for (int side = 0; side < 2; side++) {
            const gw_table *edie = gw_result_table(both[side], "edie");
            for (int flow = 0; flow < 2; flow++)
                marks[flow][side][k] = (gw_mark){
                    k < edie->rows ? gw_table_column(edie, flow ? "flow" : "density")[k] : 0, NAN,
                    NAN};
        }
        sum += pow(marks[0][0][k].value - marks[0][1][k].value, 2);
        window[k / WINDOW] += (marks[0][0][k].value - marks[0][1][k].value) / WINDOW;
    }
    *smoothed = sqrt(gsl_stats_tss_m(window, 1, GW_COUNT(window), 0) * WINDOW / SECONDS);
    gw_exhibit_chart(
        own, "density", "Edie's measures in the middle 1.5 m, over the first minute",
        &(gw_chart){"Second by second",
                    {"t (s)", NULL, SECONDS},
                    {NULL, (const char *const[]){"recorded", "learning"}, 2},
                    {NULL, (const char *const[]){"density (1/m²)", "flow (1/(m s))"}, 2},
                    second,
                    false,
                    marks[0][0]});
    return sqrt(sum / SECONDS);
}

static double close_share(const gw_result *scores)
{
    const gw_table *table = scores ? gw_result_table(scores, "results") : NULL;
    return table ? 100 * gw_table_column(table, "close_share")[table->rows - 1] : NAN;
}

static void judge_replay(gw_inquiry *own, const gw_tracks *tracks, const char *needs)
{
    const gw_result *ours =
        study(own, gw_score, tracks, GW_PAIRS("models", "learning", "area", "0,-2.5,3.6,2.5"),
              "replay", "The recording, replayed with our weights and clearance");
    const gw_result *bare = study(
        own, gw_score, tracks,
        GW_PAIRS("models", "learning", "area", "0,-2.5,3.6,2.5", "set", "learning.clearance=0"),
        NULL, NULL);
    gw_judge(
        own,
        (gw_claim){"Table III", "In a simulation nobody comes within 0.3 m of another",
                   "Under 1 % of the steps do, without our clearance rule", close_share(bare) < 1,
                   "Nothing in the paper's game forbids bodies to overlap. It looks at three "
                   "moments, and we at all.",
                   needs},
        "%.1f %% of the steps, and %.1f %% with our rule", close_share(bare), close_share(ours));
    double smoothed = NAN;
    const double error = compare_densities(own, tracks, &smoothed);
    gw_judge(
        own,
        (gw_claim){"Fig. 11",
                   "The simulated density follows the recorded one, within 0.150 per m² (r.m.s.)",
                   "It does so second by second, with our weights and clearance", error <= 0.150,
                   "The paper does not say over how long it averages, and longer windows give "
                   "smaller errors.",
                   needs},
        "%.3f per m², and %.3f over windows of 5 s", error, smoothed);
}

static void rerun(gw_inquiry *own)
{
    const gw_result *published = gw_perform(
        own,
        (gw_experiment){"published-weights", "Two streams, with the paper's weights", "counterflow",
                        .set = GW_PAIRS("model", "learning", "learning.weights", "paper")});
    const gw_result *fitted =
        gw_perform(own, (gw_experiment){"our-weights", "Two streams, with our weights",
                                        "counterflow", .set = GW_PAIRS("model", "learning")});
    gw_judge(own,
             (gw_claim){"Table II", "With the published weights, people walk to their goals",
                        "All arrive, in two opposing streams", gw_ended_as(published, "arrived"),
                        .why = "Under our reading of its pay-offs, these weights make a step "
                               "backwards the best move. The paper leaves much open."},
             "%.0f of %.0f arrive, and %.0f with our weights",
             gw_figure_of(published, "metrics.arrived"), gw_figure_of(published, "metrics.walkers"),
             gw_figure_of(fitted, "metrics.arrived"));
    char path[PATH_MAX];
    gw_tracks *tracks = NULL;
    if (gw_inquiry_goes_on(own) && gw_find_data(own, recording, path))
        own->status = gw_tracks_load(path, GW_PAIRS("fps", "16", "unit", "cm", "domain", corridor),
                                     &tracks, &own->error);
    judge_choices(own, tracks, tracks ? NULL : recording);
    judge_replay(own, tracks, tracks ? NULL : recording);
    gw_tracks_destroy(tracks);
}

const gw_paper gw_paper_learning = {
    .name = "learning",
    .authors = "Rahmati and Talebpour",
    .title = "Learning-based game theoretical framework for modeling pedestrian motion",
    .source = "Physical Review E 98, 032312 (2018), doi:10.1103/PhysRevE.98.032312",
    .caveat = "The recording is run bot-360-090-090 of the HERMES project, by Forschungszentrum "
              "Jülich and its partners. The paper's counts suggest "
              "that run, which it does not name. Our default weights were fitted to replays of it.",
    .rerun = rerun,
};
