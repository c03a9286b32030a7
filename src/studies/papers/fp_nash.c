/* Reruns the four test cases of Roy, Borzi and Habbal (2017), each with a low and a high cost of
 * overlap, rho. */
#include "studies/papers/claims.h"

#include <math.h>

/* Two players meet if their means are nearer than this, in m, so that bodies of the default radius
 * would touch. */
static const double touching = 0.4;

/* A control of at least this, in m/s, lies on the bound of 5 m/s. */
static const double on_bound = 4.999;

/* They meet on time if they do so within this fraction of the horizon. The value is our choice. */
static const double time_tolerance = 0.05;

typedef struct test_case {
    const char *where, *title, *scenario, *rho;
    double horizon, meeting_time; /* s */
    const char *why_no_meeting, *why_no_avoidance;
} test_case;

static const char wall_pressing_reason[] =
    "The terminal cost charges for variance, so both players press against the walls of the "
    "corridor, which keeps them apart and off their goals. With 'terminal: mean' they behave as "
    "described.";

static const test_case cases[] = {
    {"5.1", "Huber-135", "huber-135", "200", 3, 1, NULL, NULL},
    {"5.2", "Turnwald 1C-A3", "turnwald-1c-a3", "200", 5, 2.5, NULL, NULL},
    {"5.3", "Turnwald 1C-B2", "turnwald-1c-b2", "150", 5, 2.5, wall_pressing_reason,
     wall_pressing_reason},
    {"5.4", "Gait and Posture", "gait-posture", "200", 1, 0.5, NULL,
     "As printed the players cross at 21 m/s, and avoiding costs more than it saves. They do avoid "
     "each other at a far higher ρ, and at walking pace."},
};

static double least_distance(const gw_result *result)
{
    return gw_number_of(result, "metrics.min_distance");
}

static const gw_result *solve_game(gw_reproduction *repro, const test_case *test, const char *rho)
{
    return gw_run_experiment(
        repro,
        (gw_experiment){gw_sprintf("%s-rho-%s", test->scenario, rho).text,
                        gw_sprintf("%s at ρ = %s, with sampled paths", test->title, rho).text,
                        test->scenario,
                        .set = GW_PAIRS("fp-nash.rho", rho, "fp-nash.samples", "2000",
                                        "fp-nash.sample_paths", "10")});
}

/* Returns the game in which they should avoid each other. */
static const gw_result *rerun_case(gw_reproduction *repro, const test_case *test)
{
    const gw_result *low_rho = solve_game(repro, test, "0.01");
    const gw_result *high_rho = solve_game(repro, test, test->rho);
    const double when = gw_number_of(low_rho, "metrics.min_distance_time");
    gw_add_claim(repro,
                 (gw_claim){test->where,
                            gw_sprintf("%s: at ρ = 0.01 the players meet at %g s", test->title,
                                       test->meeting_time)
                                .text,
                            "The means come within 0.4 m, within 5 % of the horizon from that time",
                            least_distance(low_rho) < touching &&
                                fabs(when - test->meeting_time) < time_tolerance * test->horizon,
                            .why = test->why_no_meeting,
                            .figures = gw_sprintf("%s-rho-0.01", test->scenario).text},
                 "Least distance %.2f m, at %.2f s", least_distance(low_rho), when);
    gw_add_claim(
        repro,
        (gw_claim){test->where,
                   gw_sprintf("%s: at ρ = %s they avoid each other", test->title, test->rho).text,
                   "The means stay 0.4 m apart, which they do not at ρ = 0.01",
                   least_distance(low_rho) < touching && least_distance(high_rho) >= touching,
                   .why = test->why_no_avoidance,
                   .figures = gw_sprintf("%s-rho-*", test->scenario).text},
        "Least distance %.2f m, against %.2f m at ρ = 0.01", least_distance(high_rho),
        least_distance(low_rho));
    gw_add_claim(
        repro,
        (gw_claim){test->where,
                   gw_sprintf("%s: Monte Carlo paths follow the densities", test->title).text,
                   "At both ρ, 2,000 samples agree with the densities at the 1 % level",
                   .holds = gw_number_of(low_rho, "monte_carlo.agrees") == 1 &&
                            gw_number_of(high_rho, "monte_carlo.agrees") == 1,
                   .figures = gw_sprintf("%s-rho-*", test->scenario).text},
        "The sampled means are %.3f m off at most. The two walkers come within 0.5 m in %.0f "
        "%% of the samples at the lower ρ, and in %.0f %% at the higher",
        fmax(gw_number_of(low_rho, "monte_carlo.mean_error"),
             gw_number_of(high_rho, "monte_carlo.mean_error")),
        100 * gw_number_of(low_rho, "monte_carlo.close_probability"),
        100 * gw_number_of(high_rho, "monte_carlo.close_probability"));
    gw_add_claim_about_people(
        repro, test->where, gw_sprintf("%s: the paths resemble those of people", test->title).text,
        test->scenario, "fp-nash");
    return high_rho;
}

static double largest_control(const gw_result *result)
{
    const gw_table *controls = result ? gw_result_table(result, "controls") : NULL;
    double largest = NAN;
    for (size_t row = 0; row < gw_table_rows(controls); row++)
        largest = fmax(largest, fmax(fabs(gw_table_column(controls, "ux")[row]),
                                     fabs(gw_table_column(controls, "uy")[row])));
    return largest;
}

static void rerun_bounds(gw_reproduction *repro)
{
    const gw_result *unhurried =
        gw_run_experiment(repro, (gw_experiment){.scenario = "turnwald-1c-a3",
                                                 .set = GW_PAIRS("fp-nash.bound", "5")});
    const gw_result *hurried = gw_run_experiment(
        repro, (gw_experiment){"hurried", "Turnwald 1C-A3 in one second, with a bound of 5 m/s",
                               .scenario = "turnwald-1c-a3-hurried"});
    const gw_result *bounded = gw_run_experiment(
        repro, (gw_experiment){"bounded", "Turnwald 1C-A3 in five seconds, with a bound of 0.4 m/s",
                               .scenario = "turnwald-1c-a3-bounded"});
    gw_add_claim(
        repro,
        (gw_claim){
            "5.2", "Turnwald 1C-A3: the controls reach their bounds at T = 1 s, and not at 5 s",
            "With a bound of 5 m/s, the largest control equals it only at T = 1 s",
            .holds = largest_control(unhurried) < on_bound && largest_control(hurried) >= on_bound,
            .figures = "hurried bounded"},
        "%.2f m/s at 1 s, and %.2f m/s at 5 s; the bound of 5 m/s is our choice",
        largest_control(hurried), largest_control(unhurried));
    gw_add_claim(
        repro,
        (gw_claim){"5.2", "Turnwald 1C-A3: at T = 1 s they still avoid each other",
                   "The means stay 0.4 m apart", least_distance(hurried) >= touching,
                   .why = "They cross so fast that the overlap is too brief to be worth a swerve. "
                          "With more time they do pass each other under an active bound.",
                   .figures = "hurried"},
        "Least distance %.2f m; at 5 s under a bound of 0.4 m/s, %.2f m", least_distance(hurried),
        least_distance(bounded));
}

/* Shows that the third case behaves as the paper describes once variance costs nothing. */
static void rerun_with_terminal_mean(gw_reproduction *repro, const char *name, const char *rho)
{
    const gw_short_text caption =
        gw_sprintf("Turnwald 1C-B2 with 'terminal: mean', at ρ = %s", rho);
    (void)gw_run_experiment(repro, (gw_experiment){name, caption.text, "turnwald-1c-b2-mean",
                                                   .set = GW_PAIRS("fp-nash.rho", rho)});
}

static void rerun(gw_reproduction *repro)
{
    const gw_result *huber = rerun_case(repro, &cases[0]);
    const double efforts[] = {gw_number_of(huber, "game.efforts.1"),
                              gw_number_of(huber, "game.efforts.2")};
    gw_add_claim(
        repro,
        (gw_claim){"5.1", "Huber-135: in the equilibrium, player B does not react",
                   "B's effort is under a quarter of A's", efforts[1] < efforts[0] / 4,
                   .why = "The game treats both alike, so they share the swerve. In the "
                          "experiment B was told not to react, which is 'reactive: false'.",
                   .figures = gw_sprintf("%s-rho-%s", cases[0].scenario, cases[0].rho).text},
        "Efforts %.2f and %.2f", efforts[0], efforts[1]);
    (void)rerun_case(repro, &cases[1]);
    rerun_bounds(repro);
    (void)rerun_case(repro, &cases[2]);
    rerun_with_terminal_mean(repro, "mean-careless", "0.01");
    rerun_with_terminal_mean(repro, "mean-careful", "150");
    (void)rerun_case(repro, &cases[3]);
    (void)gw_run_experiment(
        repro, (gw_experiment){"onset", "Gait and Posture: where avoidance sets in", "gait-posture",
                               .sweep = GW_PAIRS("vary", "fp-nash.rho=1000:5000:250")});
    (void)gw_run_experiment(repro, (gw_experiment){"walking",
                                                   "Gait and Posture at walking pace, at ρ = 200",
                                                   .scenario = "gait-posture-walking"});
}

const gw_paper gw_paper_fp_nash = {
    .name = "fp-nash",
    .authors = "Roy, Borzì and Habbal",
    .title = "Pedestrian motion modelled by Fokker–Planck Nash games",
    .source = "Royal Society Open Science 4, 170648 (2017), doi:10.1098/rsos.170648",
    .caveat =
        "The paper gives no σ and no value for the bound; we take 0.2 and, where one is needed, 5 "
        "m/s. The games are solved to 0.1 % of their potential, not on the paper's 50 cells. These "
        "are the equilibria near the "
        "straight walks, as in the paper; a player could do better by pressing against a wall.",
    .rerun = rerun,
};
