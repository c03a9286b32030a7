/* Reruns the studies of Echeverria-Huarte, Roge, Simonin and Nicolas (2023): a walker before an
 * obstacle, two who meet head-on, and the effect of ANDA's two time scales. */
#include "studies/papers/claims.h"

#include <math.h>

static const char measures[] =
    "min_distance,swerve_distance,max_deviation,mean_acceleration_effort";

static void rerun_obstacle(gw_reproduction *repro, const char *shape, const char *strength)
{
    const gw_short_text scenario = gw_sprintf("%s-obstacle", shape);
    const gw_result *both = gw_run_experiment(
        repro,
        (gw_experiment){scenario.text, gw_sprintf("A %s obstacle", shape).text, scenario.text,
                        GW_PAIRS("sfm.strength", strength), .models = "sfm,anda"});
    const gw_table *rows = both ? gw_result_table(both, "results") : NULL;
    gw_add_claim(
        repro,
        (gw_claim){"4.1",
                   gw_sprintf("A %s obstacle blocks the social force at V₀ = %s, and not ANDA",
                              shape, strength)
                       .text,
                   "Only ANDA's walker arrives",
                   .holds = gw_number_of(both, "runs.1.metrics.arrived") == 0 &&
                            gw_number_of(both, "runs.2.metrics.arrived") == 1,
                   .figures = scenario.text},
        "sfm: %s; anda: %s", rows ? gw_table_text(rows, "status", 0) : "",
        rows ? gw_table_text(rows, "status", 1) : "");
}

/* The head-on sweep has each of three models at each of four speeds. Its combinations count from 1,
 * and a combination is a model's first one plus the index of the speed. */
enum { STROLLING, WALKING, JOGGING, RUNNING, SPEEDS }; /* 1, 1.5, 2 and 3 m/s */
enum { GAME = 1, ANDA = GAME + SPEEDS, SFM = ANDA + SPEEDS };

static void check_avoidance(gw_reproduction *repro, const gw_result *sweep, size_t model,
                            const char *name, const char *why)
{
    double contacts = 0;
    double least[SPEEDS];
    for (size_t k = 0; k < SPEEDS; k++) {
        contacts += gw_sweep_mean(sweep, model + k, "metrics.contacts").value;
        least[k] = gw_sweep_mean(sweep, model + k, "metrics.min_distance").value;
    }
    gw_add_claim(repro,
                 (gw_claim){"4.2",
                            gw_sprintf("Head-on, %s avoids a collision at every speed", name).text,
                            "Bodies of 0.45 m across never touch", contacts == 0, .why = why,
                            .figures = "speeds"},
                 "Least distance %.2f, %.2f, %.2f and %.2f m at 1, 1.5, 2 and 3 m/s", least[0],
                 least[1], least[2], least[3]);
}

static void compare_head_on(gw_reproduction *repro, const char *name, const char *speed)
{
    (void)gw_run_experiment(
        repro, (gw_experiment){name, gw_sprintf("Head-on at %s m/s", speed).text, "corridor",
                               GW_PAIRS("walkers.*.speed", speed), .models = "hjb-game,anda,sfm"});
}

static void rerun_head_on(gw_reproduction *repro)
{
    compare_head_on(repro, "walking", "1.5");
    compare_head_on(repro, "running", "3");
    const gw_result *sweep = gw_run_experiment(
        repro, (gw_experiment){"speeds", "Head-on at all speeds", "corridor",
                               .sweep = GW_PAIRS("vary", "model=hjb-game,anda,sfm", "vary",
                                                 "walkers.*.speed=1,1.5,2,3", "seeds", "10",
                                                 "measures", measures)});
    gw_add_claim(
        repro,
        (gw_claim){"4.2",
                   "Head-on, the social force avoids a collision at 1.5 m/s, and fails at 3 m/s",
                   "The bodies touch in no run at 1.5 m/s, and in all at 3 m/s",
                   .holds = gw_sweep_mean(sweep, SFM + WALKING, "metrics.contacts").value == 0 &&
                            gw_sweep_mean(sweep, SFM + RUNNING, "metrics.contacts").value >= 1,
                   .figures = "walking running speeds"},
        "Least distance %.2f and %.2f m",
        gw_sweep_mean(sweep, SFM + WALKING, "metrics.min_distance").value,
        gw_sweep_mean(sweep, SFM + RUNNING, "metrics.min_distance").value);
    check_avoidance(repro, sweep, ANDA, "ANDA", NULL);
    check_avoidance(repro, sweep, GAME, "the game",
                    "The faster two players meet, the briefer their overlap, and the less a swerve "
                    "is worth. The paper gives no range for its repulsion; we take 1 m.");
    const gw_mark onset[] = {gw_sweep_mean(sweep, ANDA + STROLLING, "metrics.swerve_distance"),
                             gw_sweep_mean(sweep, ANDA + RUNNING, "metrics.swerve_distance")};
    const double swerve[] = {gw_sweep_mean(sweep, ANDA + STROLLING, "metrics.max_deviation").value,
                             gw_sweep_mean(sweep, ANDA + RUNNING, "metrics.max_deviation").value};
    gw_add_claim(
        repro,
        (gw_claim){"4.2", "Faster ANDA walkers react from further off, on much the same paths",
                   "From 1 to 3 m/s the distance at the swerve rises beyond both intervals, and "
                   "the deviation changes by under 20 %",
                   .holds = onset[1].low > onset[0].high && fabs(swerve[1] / swerve[0] - 1) < 0.2,
                   .figures = "speeds"},
        "They swerve at %.1f and %.1f m, by %.2f and %.2f m", onset[0].value, onset[1].value,
        swerve[0], swerve[1]);
    gw_add_claim_about_people(repro, "4.2", "ANDA's paths match those of people at walking pace",
                              "corridor", "anda");
}

/* A sweep of a time scale has four values, each at 1 and at 2 m/s. These are the combinations of
 * its shortest and its longest value at 2 m/s. */
enum { SHORTEST = 2, LONGEST = 8 };

static const gw_result *sweep_time_scale(gw_reproduction *repro, const char *key,
                                         const char *values, const char *caption)
{
    return gw_run_experiment(
        repro, (gw_experiment){key, caption, "corridor-centred",
                               .sweep = GW_PAIRS("vary", gw_sprintf("anda.%s=%s", key, values).text,
                                                 "vary", "walkers.*.speed=1,2", "seeds", "30",
                                                 "measures", measures)});
}

/* Whether the measure rises from one combination to the other, beyond both intervals. */
static bool rises(const gw_result *sweep, size_t from, size_t to, const char *measure)
{
    return gw_sweep_mean(sweep, to, measure).low > gw_sweep_mean(sweep, from, measure).high;
}

static gw_short_text change(const gw_result *sweep, const char *measure)
{
    return gw_sprintf("%.2f → %.2f", gw_sweep_mean(sweep, SHORTEST, measure).value,
                      gw_sweep_mean(sweep, LONGEST, measure).value);
}

static void rerun_time_scales(gw_reproduction *repro)
{
    static const char onset[] = "metrics.swerve_distance";
    static const char deviation[] = "metrics.max_deviation";
    static const char effort[] = "metrics.mean_acceleration_effort";
    static const char least[] = "metrics.min_distance";
    const gw_result *decisions =
        sweep_time_scale(repro, "tau_psi", "0.1,0.5,1,2", "The time between decisions");
    gw_add_claim(
        repro,
        (gw_claim){
            "4.3", "A longer reaction time gives later, larger and more sudden swerves",
            "At 2 m/s, from τψ = 0.1 to 2 s, all three change that way beyond their intervals",
            .holds = rises(decisions, LONGEST, SHORTEST, onset) &&
                     rises(decisions, SHORTEST, LONGEST, deviation) &&
                     rises(decisions, SHORTEST, LONGEST, effort),
            .figures = "tau_psi"},
        "Distance at the swerve %s m, deviation %s m, ∫|a|² dt %s m²/s³",
        change(decisions, onset).text, change(decisions, deviation).text,
        change(decisions, effort).text);
    gw_add_claim(repro,
                 (gw_claim){"4.3", "A longer reaction time gives a wider passing",
                            "At 2 m/s, from τψ = 0.1 to 2 s, the least distance rises",
                            rises(decisions, SHORTEST, LONGEST, least),
                            .why = "Our ANDA is a reconstruction. Its walkers aim to graze each "
                                   "other's private space, however late they decide.",
                            .figures = "tau_psi"},
                 "%s m", change(decisions, least).text);
    const gw_result *inertia =
        sweep_time_scale(repro, "tau_mech", "0.2,0.5,1,2", "The body's relaxation time");
    gw_add_claim(
        repro,
        (gw_claim){"4.3", "A more inert body has trouble holding its course",
                   "At 2 m/s, from τmech = 0.2 to 2 s, the deviation rises beyond its intervals",
                   .holds = rises(inertia, SHORTEST, LONGEST, deviation), .figures = "tau_mech"},
        "Deviation %s m, least distance %s m", change(inertia, deviation).text,
        change(inertia, least).text);
}

static void rerun(gw_reproduction *repro)
{
    rerun_obstacle(repro, "square", "10");
    rerun_obstacle(repro, "concave", "2");
    rerun_head_on(repro);
    rerun_time_scales(repro);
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
