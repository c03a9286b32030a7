/* The four test cases of Roy, Borzi and Habbal. Two means meet if bodies round them would touch. */
#include "studies/papers/inquiry.h"

#include <math.h>

static const double touching = 0.4; /* m */

typedef struct test_case {
    const char *where, *title, *scenario, *rho;
    double horizon, meeting; /* s */
    const char *why_no_meeting, *why_no_avoidance;
} test_case;

static const char presses[] =
    "The terminal cost charges for variance, so both players press against the walls of the "
    "corridor, "
    "which keeps them apart and off their goals. With 'terminal: mean' they behave as described.";

static const test_case cases[] = {
    {"5.1", "Huber-135", "huber-135", "200", 3, 1, NULL, NULL},
    {"5.2", "Turnwald 1C-A3", "turnwald-1c-a3", "200", 5, 2.5, NULL, NULL},
    {"5.3", "Turnwald 1C-B2", "turnwald-1c-b2", "150", 5, 2.5, presses, presses},
    {"5.4", "Gait and Posture", "gait-posture", "200", 1, 0.5, NULL,
     "As printed the players cross at 21 m/s, and avoiding costs more than it saves. They do avoid "
     "each other at a far "
     "higher ρ, and at walking pace."},
};

static double least_distance(const gw_result *result)
{
    return gw_figure_of(result, "metrics.min_distance");
}

static const gw_result *play(gw_inquiry *own, const test_case *which, const char *rho)
{
    return gw_perform(
        own, (gw_experiment){gw_say("%s-rho-%s", which->scenario, rho).text,
                             gw_say("%s at ρ = %s, with sampled paths", which->title, rho).text,
                             which->scenario,
                             .set = GW_PAIRS("fp-nash.rho", rho, "fp-nash.samples", "2000",
                                             "fp-nash.sample_paths", "10")});
}

/* Returns the game in which they should avoid each other. */
static const gw_result *rerun_case(gw_inquiry *own, const test_case *which)
{
    const gw_result *careless = play(own, which, "0.01");
    const gw_result *careful = play(own, which, which->rho);
    const double when = gw_figure_of(careless, "metrics.min_distance_time");
    gw_judge(
        own,
        (gw_claim){
            which->where,
            gw_say("%s: at ρ = 0.01 the players meet at %g s", which->title, which->meeting).text,
            "The means come within 0.4 m, within 5 % of the horizon from that time",
            least_distance(careless) < touching &&
                fabs(when - which->meeting) < 0.05 * which->horizon,
            .why = which->why_no_meeting},
        "Least distance %.2f m, at %.2f s", least_distance(careless), when);
    gw_judge(
        own,
        (gw_claim){which->where,
                   gw_say("%s: at ρ = %s they avoid each other", which->title, which->rho).text,
                   "The means stay 0.4 m apart, which they do not at ρ = 0.01",
                   least_distance(careless) < touching && least_distance(careful) >= touching,
                   .why = which->why_no_avoidance},
        "Least distance %.2f m, against %.2f m at ρ = 0.01", least_distance(careful),
        least_distance(careless));
    gw_judge(own,
             (gw_claim){which->where,
                        gw_say("%s: Monte Carlo paths follow the densities", which->title).text,
                        "At both ρ, 2,000 samples agree with the densities at the 1 % level",
                        .holds = gw_figure_of(careless, "monte_carlo.agrees") == 1 &&
                                 gw_figure_of(careful, "monte_carlo.agrees") == 1},
             "The sampled means are %.3f m off at most. The two walkers come within 0.5 m in %.0f "
             "%% of the samples at the lower ρ, and in %.0f %% at the higher",
             fmax(gw_figure_of(careless, "monte_carlo.mean_error"),
                  gw_figure_of(careful, "monte_carlo.mean_error")),
             100 * gw_figure_of(careless, "monte_carlo.close_probability"),
             100 * gw_figure_of(careful, "monte_carlo.close_probability"));
    gw_judge_against_people(own, which->where,
                            gw_say("%s: the paths resemble those of people", which->title).text,
                            which->scenario, "fp-nash");
    return careful;
}

static double largest_control(const gw_result *result)
{
    const gw_table *controls = result ? gw_result_table(result, "controls") : NULL;
    double largest = NAN;
    for (size_t row = 0; controls && row < controls->rows; row++)
        largest = fmax(largest, fmax(fabs(gw_table_column(controls, "ux")[row]),
                                     fabs(gw_table_column(controls, "uy")[row])));
    return largest;
}

static void rerun_bounds(gw_inquiry *own)
{
    const gw_result *calm = gw_perform(
        own, (gw_experiment){.scenario = "turnwald-1c-a3", .set = GW_PAIRS("fp-nash.bound", "5")});
    const gw_result *hurried = gw_perform(
        own, (gw_experiment){"hurried", "Turnwald 1C-A3 in one second, with a bound of 5 m/s",
                             .scenario = "turnwald-1c-a3-hurried"});
    const gw_result *bounded = gw_perform(
        own, (gw_experiment){"bounded", "Turnwald 1C-A3 in five seconds, with a bound of 0.4 m/s",
                             .scenario = "turnwald-1c-a3-bounded"});
    gw_judge(
        own,
        (gw_claim){"5.2",
                   "Turnwald 1C-A3: the controls reach their bounds at T = 1 s, and not at 5 s",
                   "With a bound of 5 m/s, the largest control equals it only at T = 1 s",
                   .holds = largest_control(calm) < 4.999 && largest_control(hurried) >= 4.999},
        "%.2f m/s at 1 s, and %.2f m/s at 5 s; the bound of 5 m/s is our choice",
        largest_control(hurried), largest_control(calm));
    gw_judge(
        own,
        (gw_claim){"5.2", "Turnwald 1C-A3: at T = 1 s they still avoid each other",
                   "The means stay 0.4 m apart", least_distance(hurried) >= touching,
                   .why = "They cross so fast that the overlap is too brief to be worth a swerve. "
                          "With more time they do pass each other under an active bound."},
        "Least distance %.2f m; at 5 s under a bound of 0.4 m/s, %.2f m", least_distance(hurried),
        least_distance(bounded));
}

static void rerun(gw_inquiry *own)
{
    const gw_result *huber = rerun_case(own, &cases[0]);
    const double efforts[] = {gw_figure_of(huber, "game.efforts.1"),
                              gw_figure_of(huber, "game.efforts.2")};
    gw_judge(own,
             (gw_claim){"5.1", "Huber-135: in the equilibrium, player B does not react",
                        "B's effort is under a quarter of A's", efforts[1] < efforts[0] / 4,
                        .why = "The game treats both alike, so they share the swerve. In the "
                               "experiment B was told not to react, which is 'reactive: false'."},
             "Efforts %.2f and %.2f", efforts[0], efforts[1]);
    (void)rerun_case(own, &cases[1]);
    rerun_bounds(own);
    (void)rerun_case(own, &cases[2]);
    for (int k = 0; k < 2; k++)
        (void)gw_perform(
            own,
            (gw_experiment){
                k ? "mean-careful" : "mean-careless",
                gw_say("Turnwald 1C-B2 with 'terminal: mean', at ρ = %s", k ? "150" : "0.01").text,
                "turnwald-1c-b2-mean", .set = GW_PAIRS("fp-nash.rho", k ? "150" : "0.01")});
    (void)rerun_case(own, &cases[3]);
    (void)gw_perform(own, (gw_experiment){"onset", "Gait and Posture: where avoidance sets in",
                                          "gait-posture",
                                          .sweep = GW_PAIRS("vary", "fp-nash.rho=1000:5000:250")});
    (void)gw_perform(own, (gw_experiment){"walking", "Gait and Posture at walking pace, at ρ = 200",
                                          .scenario = "gait-posture-walking"});
}

const gw_paper gw_paper_fp_nash = {
    .name = "fp-nash",
    .authors = "Roy, Borzì and Habbal",
    .title = "Pedestrian motion modelled by Fokker–Planck Nash games",
    .source = "Royal Society Open Science 4, 170648 (2017), doi:10.1098/rsos.170648",
    .caveat =
        "The paper gives no σ and no value for the bound; we take 0.2 and, where one is "
        "needed, 5 m/s. The games are solved to "
        "0.1 % of their potential, not on the paper's 50 cells. These are the equilibria near the "
        "straight walks, as in the paper; a player could do better by pressing against a wall.",
    .rerun = rerun,
};
