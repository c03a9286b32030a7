/* Random problems of each equation keep what the equation itself keeps: mass, signs and bounds.
 * GIVEWAY_THOROUGH asks for many more. */
#include "support.h"

#include "core/random.h"

enum { CASES = 8 };

static const double rounding = 1e-9;

typedef struct random_problem {
    gw_random random;
    char text[2048];
    int dimensions;
    double area; /* of the box */
} random_problem;

#define ADD(problem, ...) gw_append((problem)->text, sizeof(problem)->text, __VA_ARGS__)
#define REQUIRE(problem, claim) ck_assert_msg(claim, "not %s in\n%s", #claim, (problem)->text)

/* With three decimals, so that the text has the same number. */
static double between(random_problem *problem, double low, double high)
{
    return round(1000 * (low + (high - low) * gw_random_uniform(&problem->random))) / 1000;
}

/* A formula with values from low to high. A third of them jump, along x alone, which is quick. */
static void add_wave(random_problem *problem, const char *before, double low, double high,
                     const char *after)
{
    const double along_x = between(problem, -5, 5);
    const double phase = between(problem, 0, 6);
    const bool jumps = between(problem, 0, 3) < 1;
    const double along_y = jumps ? 0 : between(problem, -5, 5);
    ADD(problem, "%s(%g) + (%g)*(sin((%g)*x + (%g)*%s + %g)%s)%s", before, low, high - low, along_x,
        along_y, problem->dimensions == 2 ? "y" : "0", phase, jumps ? " > 0" : "^2", after);
}

static void add_drift(random_problem *problem)
{
    add_wave(problem, "drift: ['", -1, 1, "'");
    if (problem->dimensions == 2)
        add_wave(problem, ", '", -1, 1, "'");
    ADD(problem, "]\n");
}

static void add_box(random_problem *problem, int dimensions)
{
    const double width = between(problem, 0.5, 3);
    const double height = dimensions == 2 ? between(problem, 0.5, 3) : 1;
    problem->dimensions = dimensions;
    problem->area = width * height;
    if (dimensions == 2)
        ADD(problem, "box: [0, 0, %g, %g]\ncells: [16, 20]\n", width, height);
    else
        ADD(problem, "box: [0, %g]\ncells: 48\n", width);
}

static const gw_result *solve(const random_problem *problem)
{
    const gw_options options = {.size = sizeof options, .threads = 1};
    gw_error err;
    gw_result *result = NULL;
    if (try_study(gw_solve, problem->text, "", &options, &result, &err) != GW_OK)
        ck_abort_msg("%s\n%s", err.message, problem->text);
    REQUIRE(problem, !gw_result_text(result, "failure"));
    return keep_result(result);
}

typedef struct range {
    double least, mean, most;
} range;

static range range_of(const random_problem *problem, const gw_result *result, const char *name)
{
    size_t shape[4];
    const double *value = gw_result_array(result, name, shape);
    REQUIRE(problem, value != NULL);
    size_t count = 1;
    for (int axis = 0; axis < 4 && shape[axis] > 0; axis++)
        count *= shape[axis];
    range found = {INFINITY, 0, -INFINITY};
    for (size_t k = 0; k < count; k++)
        found = (range){fmin(found.least, value[k]), found.mean + value[k] / (double)count,
                        fmax(found.most, value[k])};
    REQUIRE(problem, isfinite(found.mean));
    return found;
}

static void require_mass_of_one(const random_problem *problem, const gw_result *result,
                                const char *name)
{
    const range density = range_of(problem, result, name);
    REQUIRE(problem, fabs(density.mean * problem->area - 1) < rounding);
    REQUIRE(problem, density.least >= 0);
}

static void tensor_diffusion_keeps_the_mass(random_problem *problem, int number)
{
    (void)number;
    add_box(problem, 2);
    add_drift(problem);
    add_wave(problem, "diffusion: '", 0.2, 1, "'\n");
    add_wave(problem, "diffusion_xy: '", -0.1, 0.1, "'\n");
    add_wave(problem, "initial: '", 1, 2, "'\nnormalise: true\nhorizon: 0.05\nsteps: 4\n");
    require_mass_of_one(problem, solve(problem), "final");
}

static void nonlinear_terms_keep_the_mass(random_problem *problem, int number)
{
    add_box(problem, 1 + number % 2);
    add_wave(problem, "drift: ['mean_x - x + ", -1, 1, number % 2 ? "', 0]\n" : "']\n");
    add_wave(problem, "diffusion: '0.2*f + ", 0.05, 0.5, "'\n");
    add_wave(problem, "initial: '", 1, 2, "'\nnormalise: true\nhorizon: 0.02\nsteps: 8\n");
    require_mass_of_one(problem, solve(problem), "final");
}

static void a_stationary_density_has_mass_one(random_problem *problem, int number)
{
    add_box(problem, 1 + number % 2);
    add_drift(problem);
    add_wave(problem, "diffusion: '", 0.05, 1, "'\nstationary: true\nscheme: chang-cooper\n");
    require_mass_of_one(problem, solve(problem), "final");
}

/* Nobody pays less than the least running cost, nor more than the most, which needs no control. */
static void a_discounted_value_lies_between_the_costs(random_problem *problem, int number)
{
    const double discount = between(problem, 0.1, 3);
    add_box(problem, 1 + number % 2);
    add_drift(problem);
    add_wave(problem, "running_cost: '", 1, 3, "'\n");
    ADD(problem, "equation: hjb\nstationary: true\nscheme: godunov\nboundary: periodic\n");
    ADD(problem, "discount: %g\ndiffusion: %g\n", discount, between(problem, 0, 0.3));
    const range value = range_of(problem, solve(problem), "final");
    REQUIRE(problem, discount * value.least > 1 - rounding && discount * value.most < 3 + rounding);
}

/* The comparison principle: with H(0) = 0, constants are solutions. Godunov's flux keeps it, in one
 * dimension. The local Lax-Friedrichs flux of two dimensions is not strictly monotone. */
static void a_hamiltonian_keeps_the_bounds_of_the_data(random_problem *problem, int number)
{
    (void)number;
    add_box(problem, 1);
    add_wave(problem, "terminal: '", 1, 2, "'\n");
    add_wave(problem, "hamiltonian: 'sin(px)*(", -1, 1, ")'\n");
    ADD(problem, "equation: hjb\nscheme: godunov\nboundary: periodic\nhorizon: 0.1\n");
    const range value = range_of(problem, solve(problem), "final");
    REQUIRE(problem, value.least > 1 - rounding && value.most < 2 + rounding);
}

/* Doing nothing is allowed, so the best control costs no more than that. */
static void a_control_keeps_its_bounds_and_gains(random_problem *problem, int number)
{
    const double bound = between(problem, 0.05, 1);
    add_box(problem, 1);
    add_drift(problem);
    add_wave(problem, "terminal: '", 1, 2, "'\n");
    add_wave(problem, "initial: '", 1, 2, "'\nnormalise: true\nhorizon: 0.2\nsteps: 16\n");
    ADD(problem, "equation: fp-control\ndiffusion: 0.1\ncontrol_cost: 0.05\ntolerance: 0.01\n");
    ADD(problem, "scheme: chang-cooper\ncontrol: %s\n",
        number % 2 ? "time" : "time-and-place\nknots: 4");
    random_problem idle = *problem;
    ADD(problem, "bounds: %g\n", bound);
    ADD(&idle, "bounds: 0\n");
    const gw_result *result = solve(problem);
    const range control = range_of(problem, result, "control");
    REQUIRE(problem, control.least >= -bound && control.most <= bound);
    REQUIRE(problem, gw_result_number(result, "cost.total") <
                         gw_result_number(solve(&idle), "cost.total") + rounding);
    require_mass_of_one(problem, result, "final");
}

/* All costs are positive, so the value is at least the least terminal cost. */
static void a_mean_field_game_keeps_both_masses(random_problem *problem, int number)
{
    add_box(problem, 1 + number % 2);
    add_drift(problem);
    add_wave(problem, "running_cost: 'f + 0.5*f_other + ", 0, 1, "'\n");
    add_wave(problem, "terminal: '", 1, 2, "'\n");
    add_wave(problem, "initial: '", 1, 2, "'\nnormalise: true\n");
    add_wave(problem, "second_population: {initial: '", 1, 3, "'}\n");
    ADD(problem, "equation: mean-field-game\ndiffusion: %g\nhorizon: 0.1\nsteps: 16\n",
        between(problem, 0.05, 0.3));
    const gw_result *result = solve(problem);
    require_mass_of_one(problem, result, "final");
    require_mass_of_one(problem, result, "second_final");
    REQUIRE(problem, range_of(problem, result, "value").least > 1);
}

static void a_stationary_game_keeps_its_mass(random_problem *problem, int number)
{
    add_box(problem, 1 + number % 2);
    add_wave(problem, "running_cost: 'f + ", 0, 2, "'\n");
    ADD(problem, "equation: mean-field-game\nstationary: true\ninitial: 1\nnormalise: true\n");
    ADD(problem, "diffusion: %g\n", between(problem, 0.1, 1));
    require_mass_of_one(problem, solve(problem), "final");
}

static void (*const properties[])(random_problem *,
                                  int) = {tensor_diffusion_keeps_the_mass,
                                          nonlinear_terms_keep_the_mass,
                                          a_stationary_density_has_mass_one,
                                          a_discounted_value_lies_between_the_costs,
                                          a_hamiltonian_keeps_the_bounds_of_the_data,
                                          a_control_keeps_its_bounds_and_gains,
                                          a_mean_field_game_keeps_both_masses,
                                          a_stationary_game_keeps_its_mass};

START_TEST(a_random_problem_has_the_property)
{
    const int number = _i / (int)GW_COUNT(properties);
    random_problem problem = {.random = gw_random_stream((uint64_t)_i, GW_RANDOM_PLACEMENT, 0)};
    properties[(size_t)_i % GW_COUNT(properties)](&problem, number);
}
END_TEST

void add_tests(TCase *tests)
{
    const int cases = CASES * (getenv("GIVEWAY_THOROUGH") ? 25 : 1);
    tcase_add_loop_test(tests, a_random_problem_has_the_property, 0,
                        cases * (int)GW_COUNT(properties));
}
