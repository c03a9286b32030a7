/* Holds `fp-nash` with the preset `people` against two findings on people who both give way: when
 * they adapt (Olivier et al., 2012), and how far apart they pass (Rapos et al., 2021). The
 * published game is measured beside it. */
#include "studies/papers/claims.h"

#include <math.h>

enum { PRESET, PUBLISHED, GAMES };
static const char *const presets[GAMES] = {"people", "paper"};

/* The minimum predicted distances are 0, 0.1, ..., 2 m. These are the indices of 0.5 and 1 m. */
enum { DISTANCES = 21, HALF_METRE = 5, ONE_METRE = 10 };
static const double distance_step = 0.1; /* m */

/* m. Two walkers adapt if they pass so much further apart than was predicted. It is the distance at
 * which a walker counts as swerving. */
static const double min_gain = 0.05;

/* m, the mean and the standard deviation of the passing distance in Rapos et al. */
static const double passing_mean = 0.93;
static const double passing_sd = 0.17;

enum { ANGLES = 4 };

/* At a right angle and equal speeds, a head start of h gives the predicted distance h / sqrt(2). */
static void run_crossings(gw_reproduction *repro, const char *preset, double least[DISTANCES])
{
    const gw_result *sweep = gw_run_experiment(
        repro, (gw_experiment){
                   gw_sprintf("crossings-%s", preset).text,
                   gw_sprintf("Crossings at 90°, with 'preset: %s'", preset).text, "huber",
                   .set = GW_PAIRS("fp-nash.preset", preset, "reacts", "1", "variables.predicted",
                                   "0", "head_start", "predicted*sqrt(2)"),
                   .sweep = GW_PAIRS("vary", "predicted=0:2:0.1", "measures",
                                     "min_distance,max_deviation,speed_adjustment")});
    for (size_t k = 0; k < DISTANCES; k++)
        least[k] = gw_sweep_mean(sweep, k + 1, "metrics.min_distance").value;
}

static bool adapts_only_below_one_metre(const double least[DISTANCES])
{
    bool holds = true;
    for (int k = 0; k < DISTANCES; k++) {
        const double gain = least[k] - k * distance_step;
        if (k <= HALF_METRE)
            holds &= gain >= min_gain;
        if (k >= ONE_METRE)
            holds &= fabs(gain) < min_gain;
    }
    return holds;
}

/* The largest of the predicted distances at which the two adapt; NaN if they never do. */
static double adapts_up_to(const double least[DISTANCES])
{
    double largest = NAN;
    for (int k = 0; k < DISTANCES; k++)
        if (fabs(least[k] - k * distance_step) >= min_gain)
            largest = k * distance_step;
    return largest;
}

static void chart_crossings(gw_reproduction *repro, double least[GAMES][DISTANCES])
{
    enum { NO_ADAPTATION = GAMES, CURVES };
    static const char *const curves[CURVES] = {"preset people", "published game", "no adaptation"};
    double predicted[DISTANCES];
    gw_mark marks[CURVES * DISTANCES];
    const gw_chart chart = {.title = "Two walkers who cross at 90°",
                            .points = {"minimum predicted distance (m)", NULL, DISTANCES},
                            .curves = {NULL, curves, CURVES},
                            .panels = {NULL, (const char *const[]){"least distance (m)"}, 1},
                            .x = predicted,
                            .mark = marks};
    for (size_t k = 0; k < DISTANCES; k++) {
        predicted[k] = (double)k * distance_step;
        *gw_chart_mark(&chart, 0, NO_ADAPTATION, k) = (gw_mark){predicted[k], NAN, NAN};
        for (size_t game = 0; game < GAMES; game++)
            *gw_chart_mark(&chart, 0, game, k) = (gw_mark){least[game][k], NAN, NAN};
    }
    gw_add_chart(repro, "adaptation", "The least distance against the predicted one", &chart);
}

static void rerun_threshold(gw_reproduction *repro)
{
    double least[GAMES][DISTANCES];
    for (int game = 0; game < GAMES; game++)
        run_crossings(repro, presets[game], least[game]);
    gw_add_claim(
        repro,
        (gw_claim){
            "Abstract", "People adapt only if their minimum predicted distance is below 1 m",
            "At 90° and 1.42 m/s, the least distance is within 5 cm of a predicted one from 1 "
            "to 2 m, and exceeds one from 0 to 0.5 m by 5 cm or more",
            adapts_only_below_one_metre(least[PRESET]),
            .why = "The cost of being close fades smoothly with the distance, so the players "
                   "have no sharp threshold.",
            .figures = "adaptation"},
        "They adapt up to %.1f m, and pass at %.2f m if 1 m is predicted. The published game %s: "
        "%.1f and %.2f m",
        adapts_up_to(least[PRESET]), least[PRESET][ONE_METRE],
        adapts_only_below_one_metre(least[PUBLISHED]) ? "meets this test" : "fails this test",
        adapts_up_to(least[PUBLISHED]), least[PUBLISHED][ONE_METRE]);
    chart_crossings(repro, least);
}

static void rerun_passing_distance(gw_reproduction *repro)
{
    bool holds[GAMES] = {true, true};
    double low[GAMES] = {NAN, NAN};
    double high[GAMES] = {NAN, NAN};
    for (int game = 0; game < GAMES; game++) {
        const gw_result *sweep = gw_run_experiment(
            repro, (gw_experiment){
                       gw_sprintf("passing-%s", presets[game]).text,
                       gw_sprintf("On a collision course, with 'preset: %s'", presets[game]).text,
                       "huber", .set = GW_PAIRS("fp-nash.preset", presets[game], "reacts", "1"),
                       .sweep = GW_PAIRS("vary", "angle=45,90,135,180", "measures",
                                         "min_distance,max_deviation")});
        for (size_t k = 0; k < ANGLES; k++) {
            const double least = gw_sweep_mean(sweep, k + 1, "metrics.min_distance").value;
            holds[game] &= fabs(least - passing_mean) <= passing_sd;
            low[game] = fmin(low[game], least);
            high[game] = fmax(high[game], least);
        }
    }
    gw_add_claim(
        repro,
        (gw_claim){"Rapos et al.", "Two young adults pass at 0.93 ± 0.17 m",
                   "Two who would collide at 1.42 m/s pass within that range, at 45°, 90°, "
                   "135° and 180°",
                   holds[PRESET],
                   .why = "The passing distance follows from the cost of being close, "
                          "which was also fitted to people in other settings.",
                   .figures = "passing-*"},
        "%.2f to %.2f m. The published game %s: %.2f to %.2f m", low[PRESET], high[PRESET],
        holds[PUBLISHED] ? "meets this test" : "fails this test", low[PUBLISHED], high[PUBLISHED]);
}

static void rerun(gw_reproduction *repro)
{
    rerun_threshold(repro);
    rerun_passing_distance(repro);
}

const gw_paper gw_paper_olivier = {
    .name = "olivier",
    .authors = "Olivier, Marin, Crétual and Pettré",
    .title = "Minimal predicted distance: a common metric for collision avoidance during pairwise "
             "interactions between walkers",
    .source = "Gait & Posture 36, 399 (2012)",
    .caveat =
        "This is an experiment on people, which we know from its abstract. We add the passing "
        "distance of Rapos et al. (2021), which we have at second hand. The designs of both "
        "tests are ours. The verdicts are for fp-nash with 'preset: people', whose price "
        "of meeting was set from that distance, so agreement there is no independent test.",
    .rerun = rerun,
};
