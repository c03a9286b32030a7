/* The obstacle, head-on and time-scale studies of Echeverria-Huarte, Roge, Simonin and Nicolas. */
#include "studies/papers/inquiry.h"

#include <math.h>

static const char measures[] =
    "min_distance,swerve_distance,max_deviation,mean_acceleration_effort";

static void rerun_obstacle(gw_inquiry *own, const char *shape, const char *strength)
{
    const gw_phrase scenario = gw_say("%s-obstacle", shape);
    const gw_result *both = gw_perform(
        own, (gw_experiment){scenario.text, gw_say("A %s obstacle", shape).text, scenario.text,
                             GW_PAIRS("sfm.strength", strength), .models = "sfm,anda"});
    const gw_table *rows = both ? gw_result_table(both, "results") : NULL;
    gw_judge(own,
             (gw_claim){"4.1",
                        gw_say("A %s obstacle blocks the social force at V₀ = %s, and not ANDA",
                               shape, strength)
                            .text,
                        "Only ANDA's walker arrives",
                        .holds = gw_figure_of(both, "runs.1.metrics.arrived") == 0 &&
                                 gw_figure_of(both, "runs.2.metrics.arrived") == 1},
             "sfm: %s; anda: %s", rows ? gw_table_text(rows, "status", 0) : "",
             rows ? gw_table_text(rows, "status", 1) : "");
}

/* The combinations of the sweep below. */
enum { SPEEDS = 4, GAME = 1, ANDA = GAME + SPEEDS, SFM = ANDA + SPEEDS, WALKING = 1, RUNNING = 3 };

static void judge_avoidance(gw_inquiry *own, const gw_result *sweep, size_t model, const char *name,
                            const char *why)
{
    double contacts = 0;
    double least[SPEEDS];
    for (size_t k = 0; k < SPEEDS; k++) {
        contacts += gw_mean_of(sweep, model + k, "metrics.contacts").value;
        least[k] = gw_mean_of(sweep, model + k, "metrics.min_distance").value;
    }
    gw_judge(own,
             (gw_claim){"4.2", gw_say("Head-on, %s avoids a collision at every speed", name).text,
                        "Bodies of 0.45 m across never touch", contacts == 0, .why = why},
             "Least distance %.2f, %.2f, %.2f and %.2f m at 1, 1.5, 2 and 3 m/s", least[0],
             least[1], least[2], least[3]);
}

static void rerun_head_on(gw_inquiry *own)
{
    for (int k = 0; k < 2; k++)
        (void)gw_perform(own,
                         (gw_experiment){k ? "running" : "walking",
                                         k ? "Head-on at 3 m/s" : "Head-on at 1.5 m/s", "corridor",
                                         GW_PAIRS("walkers.*.speed", k ? "3" : "1.5"),
                                         .models = "hjb-game,anda,sfm"});
    const gw_result *sweep =
        gw_perform(own, (gw_experiment){"speeds", "Head-on at all speeds", "corridor",
                                        .sweep = GW_PAIRS("vary", "model=hjb-game,anda,sfm", "vary",
                                                          "walkers.*.speed=1,1.5,2,3", "seeds",
                                                          "10", "measures", measures)});
    gw_judge(
        own,
        (gw_claim){"4.2",
                   "Head-on, the social force avoids a collision at 1.5 m/s, and fails at 3 m/s",
                   "The bodies touch in no run at 1.5 m/s, and in all at 3 m/s",
                   .holds = gw_mean_of(sweep, SFM + WALKING, "metrics.contacts").value == 0 &&
                            gw_mean_of(sweep, SFM + RUNNING, "metrics.contacts").value >= 1},
        "Least distance %.2f and %.2f m",
        gw_mean_of(sweep, SFM + WALKING, "metrics.min_distance").value,
        gw_mean_of(sweep, SFM + RUNNING, "metrics.min_distance").value);
    judge_avoidance(own, sweep, ANDA, "ANDA", NULL);
    judge_avoidance(own, sweep, GAME, "the game",
                    "The faster two players meet, the briefer their overlap, and the less a swerve "
                    "is worth. The paper gives no range for its repulsion; we take 1 m.");
    const gw_mark onset[] = {gw_mean_of(sweep, ANDA, "metrics.swerve_distance"),
                             gw_mean_of(sweep, ANDA + RUNNING, "metrics.swerve_distance")};
    const double swerve[] = {gw_mean_of(sweep, ANDA, "metrics.max_deviation").value,
                             gw_mean_of(sweep, ANDA + RUNNING, "metrics.max_deviation").value};
    gw_judge(
        own,
        (gw_claim){"4.2", "Faster ANDA walkers react from further off, on much the same paths",
                   "From 1 to 3 m/s the distance at the swerve rises beyond both intervals, and "
                   "the deviation changes by under 20 %",
                   .holds = onset[1].low > onset[0].high && fabs(swerve[1] / swerve[0] - 1) < 0.2},
        "They swerve at %.1f and %.1f m, by %.2f and %.2f m", onset[0].value, onset[1].value,
        swerve[0], swerve[1]);
    gw_judge_against_people(own, "4.2", "ANDA's paths match those of people at walking pace",
                            "corridor", "anda");
}

/* The combinations are four values of the key, each at 1 and 2 m/s. */
enum { QUICK = 2, SLOW = 8 };

static const gw_result *sweep_time_scale(gw_inquiry *own, const char *key, const char *values,
                                         const char *caption)
{
    return gw_perform(
        own, (gw_experiment){key, caption, "corridor-centred",
                             .sweep = GW_PAIRS("vary", gw_say("anda.%s=%s", key, values).text,
                                               "vary", "walkers.*.speed=1,2", "seeds", "30",
                                               "measures", measures)});
}

static bool rises(const gw_result *sweep, size_t from, size_t to, const char *measure)
{
    return gw_mean_of(sweep, to, measure).low > gw_mean_of(sweep, from, measure).high;
}

static gw_phrase change(const gw_result *sweep, const char *measure)
{
    return gw_say("%.2f → %.2f", gw_mean_of(sweep, QUICK, measure).value,
                  gw_mean_of(sweep, SLOW, measure).value);
}

static void rerun_time_scales(gw_inquiry *own)
{
    static const char onset[] = "metrics.swerve_distance";
    static const char deviation[] = "metrics.max_deviation";
    static const char effort[] = "metrics.mean_acceleration_effort";
    static const char least[] = "metrics.min_distance";
    const gw_result *mind =
        sweep_time_scale(own, "tau_psi", "0.1,0.5,1,2", "The time between decisions");
    gw_judge(own,
             (gw_claim){
                 "4.3", "A longer reaction time gives later, larger and more sudden swerves",
                 "At 2 m/s, from τψ = 0.1 to 2 s, all three change that way beyond their intervals",
                 .holds = rises(mind, SLOW, QUICK, onset) && rises(mind, QUICK, SLOW, deviation) &&
                          rises(mind, QUICK, SLOW, effort)},
             "Distance at the swerve %s m, deviation %s m, ∫|a|² dt %s m²/s³",
             change(mind, onset).text, change(mind, deviation).text, change(mind, effort).text);
    gw_judge(own,
             (gw_claim){"4.3", "A longer reaction time gives a wider passing",
                        "At 2 m/s, from τψ = 0.1 to 2 s, the least distance rises",
                        rises(mind, QUICK, SLOW, least),
                        .why = "Our ANDA is a reconstruction. Its walkers aim to graze each "
                               "other's private space, however late they decide."},
             "%s m", change(mind, least).text);
    const gw_result *body =
        sweep_time_scale(own, "tau_mech", "0.2,0.5,1,2", "The body's relaxation time");
    gw_judge(
        own,
        (gw_claim){"4.3", "A more inert body has trouble holding its course",
                   "At 2 m/s, from τmech = 0.2 to 2 s, the deviation rises beyond its intervals",
                   .holds = rises(body, QUICK, SLOW, deviation)},
        "Deviation %s m, least distance %s m", change(body, deviation).text,
        change(body, least).text);
}

static void rerun(gw_inquiry *own)
{
    rerun_obstacle(own, "square", "10");
    rerun_obstacle(own, "concave", "2");
    rerun_head_on(own);
    rerun_time_scales(own);
}

const gw_paper gw_paper_foundations = {
    .name = "foundations",
    .authors = "Echeverría-Huarte, Roge, Simonin and Nicolas",
    .title = "Foundations of continuous agent-based modelling frameworks for pedestrian dynamics "
             "and their implications",
    .source = "Preprint hal-04213884 (2023)",
    .caveat = "The paper gives no formulas for ANDA and no sizes for its scenes, so both are "
              "reconstructions, and only trends compare.",
    .rerun = rerun,
};
