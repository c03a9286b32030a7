/* The two pavements of Echeverri, Auberlet and Hubert. */
#include "studies/papers/inquiry.h"

#include <math.h>

static void rerun_scene(gw_inquiry *own, const char *scenario, const char *trap,
                        const char *shown_at)
{
    const gw_result *plain = gw_perform(
        own, (gw_experiment){gw_say("%s-plain", scenario).text, gw_say("Plain ORCA %s", trap).text,
                             scenario, .set = GW_PAIRS("orca.zero_speed", "false")});
    const gw_result *modified = gw_perform(
        own,
        (gw_experiment){scenario, gw_say("Modified ORCA %s, and its half-planes", trap).text,
                        scenario, .set = GW_PAIRS("orca.show", "1", "orca.show_at", shown_at)});
    gw_judge(own,
             (gw_claim){"IV", gw_say("Plain ORCA sticks %s", trap).text, "The run stalls",
                        .holds = gw_ended_as(plain, "stalled")},
             "The walker ends at (%.2f, %.2f)", gw_figure_of(plain, "walkers.1.end.1"),
             gw_figure_of(plain, "walkers.1.end.2"));
    gw_judge(own,
             (gw_claim){"V-B", gw_say("The modified ORCA does not stick %s", trap).text,
                        "The walker arrives, and touches nobody",
                        .holds = gw_ended_as(modified, "arrived") &&
                                 gw_figure_of(modified, "metrics.contacts") == 0},
             "Travel time %.1f s, least distance %.2f m",
             gw_figure_of(modified, "walkers.1.travel_time"),
             gw_figure_of(modified, "metrics.min_distance"));
}

/* NaN unless both have the same rows. */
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

static void rerun(gw_inquiry *own)
{
    rerun_scene(own, "pavement-pair", "before two who stand", "2.6");
    rerun_scene(own, "pavement-edge", "between one who stands and the kerb", "2.6");
    const gw_result *plain =
        gw_perform(own, (gw_experiment){.scenario = "circle-swap",
                                        .set = GW_PAIRS("orca.zero_speed", "false")});
    const double gap =
        largest_gap(plain, gw_perform(own, (gw_experiment){.scenario = "circle-swap"}));
    gw_judge(
        own,
        (gw_claim){"V-A",
                   "Where nobody stands and there are no walls, the modification changes nothing",
                   "Twelve who swap places on a circle take the same paths with it and without",
                   .holds = gap == 0},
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
