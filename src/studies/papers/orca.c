/* Reruns the two pavement scenes of Echeverri, Auberlet and Hubert (2024), in which plain ORCA gets
 * stuck before people who stand, and their modified ORCA does not. */
#include "studies/papers/claims.h"

#include <math.h>

/* The time in s at which the figures show the half-planes of the walker. */
static const char shown_at[] = "2.6";

static void rerun_scene(gw_reproduction *repro, const char *scenario, const char *situation)
{
    const gw_result *plain = gw_run_experiment(
        repro, (gw_experiment){gw_sprintf("%s-plain", scenario).text,
                               gw_sprintf("Plain ORCA %s", situation).text, scenario,
                               .set = GW_PAIRS("orca.zero_speed", "false")});
    const gw_result *modified = gw_run_experiment(
        repro, (gw_experiment){
                   scenario, gw_sprintf("Modified ORCA %s, and its half-planes", situation).text,
                   scenario, .set = GW_PAIRS("orca.show", "1", "orca.show_at", shown_at)});
    gw_add_claim(repro,
                 (gw_claim){"IV", gw_sprintf("Plain ORCA sticks %s", situation).text,
                            "The run stalls", .holds = gw_has_status(plain, "stalled"),
                            .figures = gw_sprintf("%s-plain", scenario).text},
                 "The walker ends at (%.2f, %.2f)", gw_number_of(plain, "walkers.1.end.1"),
                 gw_number_of(plain, "walkers.1.end.2"));
    gw_add_claim(repro,
                 (gw_claim){"V-B",
                            gw_sprintf("The modified ORCA does not stick %s", situation).text,
                            "The walker arrives, and touches nobody",
                            .holds = gw_has_status(modified, "arrived") &&
                                     gw_number_of(modified, "metrics.contacts") == 0,
                            .figures = scenario},
                 "Travel time %.1f s, least distance %.2f m",
                 gw_number_of(modified, "walkers.1.travel_time"),
                 gw_number_of(modified, "metrics.min_distance"));
}

/* The largest distance between the positions of two runs; NaN unless they have as many rows. */
static double largest_gap(const gw_result *one, const gw_result *other)
{
    if (!one || !other || one->tracks.rows != other->tracks.rows)
        return NAN;
    double gap = 0;
    for (size_t row = 0; row < one->tracks.rows; row++)
        gap = fmax(gap, hypot(gw_table_column(&one->tracks, "x")[row] -
                                  gw_table_column(&other->tracks, "x")[row],
                              gw_table_column(&one->tracks, "y")[row] -
                                  gw_table_column(&other->tracks, "y")[row]));
    return gap;
}

static void rerun(gw_reproduction *repro)
{
    rerun_scene(repro, "pavement-pair", "before two who stand");
    rerun_scene(repro, "pavement-edge", "between one who stands and the kerb");
    const gw_result *plain =
        gw_run_experiment(repro, (gw_experiment){.scenario = "circle-swap",
                                                 .set = GW_PAIRS("orca.zero_speed", "false")});
    const double gap = largest_gap(
        plain,
        gw_run_experiment(repro, (gw_experiment){"circle-swap", "Modified ORCA where nobody stands",
                                                 .scenario = "circle-swap"}));
    gw_add_claim(
        repro,
        (gw_claim){"V-A",
                   "Where nobody stands and there are no walls, the modification changes nothing",
                   "Twelve who swap places on a circle take the same paths with it and without",
                   .holds = gap == 0, .figures = "circle-swap"},
        "The paths are %g m apart at most", gap);
}

const gw_paper gw_paper_orca = {
    .name = "orca",
    .authors = "Echeverri, Auberlet and Hubert",
    .title = "Modeling collision avoidance behavior with zero-speed pedestrians",
    .source = "IEEE Transactions on Intelligent Transportation Systems 25, 9608–9617 (2024), "
              "doi:10.1109/TITS.2024.3376077",
    .caveat =
        "Our walker keeps to its side for 2 s after a velocity is banned, which the paper does not "
        "describe. Deciding afresh at each step, it swings to and fro before the pair.",
    .rerun = rerun,
};
