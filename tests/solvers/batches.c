/* Functions that take many points, or all walkers, give what those for a single one give. */
#include "support.h"

typedef struct counted {
    gw_field_fn function;
    size_t calls, points;
} counted;

static void evaluate_all(size_t count, const double *arguments, double *results, void *user)
{
    counted *field = user;
    field->calls++;
    field->points += count;
    for (size_t k = 0; k < count; k++)
        results[k] =
            field->function(arguments[k], arguments[count + k], arguments[2 * count + k], NULL);
}

static double wave(double x, double y, double t, void *user)
{
    (void)user;
    return 1 + 0.5 * sin(x + 2 * y + t);
}

/* A survey must find the strip, and the means over cells then search for its edges. */
static double strip(double x, double y, double t, void *user)
{
    (void)y, (void)t, (void)user;
    return fabs(x - 0.31) < 0.01 ? 0.2 : 1;
}

static void assert_same_array(const gw_result *first, const gw_result *second, const char *name)
{
    size_t shape[2][4] = {{0}};
    const double *values[2] = {gw_result_array(first, name, shape[0]),
                               gw_result_array(second, name, shape[1])};
    ck_assert(values[0] && values[1] && shape[0][0] > 0);
    ck_assert_mem_eq(shape[0], shape[1], sizeof shape[0]);
    ck_assert_mem_eq(values[0], values[1],
                     shape[0][0] * (shape[0][1] ? shape[0][1] : 1) * sizeof(double));
}

static const gw_result *solve_alone(const gw_problem *problem)
{
    gw_error err;
    gw_result *result = NULL;
    ASSERT_OK(
        gw_solve(problem, &(gw_options){.size = sizeof(gw_options), .threads = 1}, &result, &err));
    return keep_result(result);
}

static const struct {
    const char *problem, *key, *variables;
    gw_field_fn function;
    const char *array;
} cases[] = {
    {"{box: [0, 0, 1, 1], horizon: 0.1, initial: x, diffusion: 0.1, cells: 16, steps: 4}",
     "drift.1", "xyt", wave, "final"},
    {"{box: [0, 1], horizon: 0.1, initial: x, tolerance: 0.01}", "diffusion.1", "x", strip,
     "final"},
    {"{equation: hjb, box: [0, 0, 1, 1], horizon: 0.05, terminal: x, cells: 24}", "running_cost",
     "x", strip, "final"},
    {"{equation: hjb, box: [0, 0, 1, 1], horizon: 0.05, terminal: x, cells: 24, diffusion: 1}",
     "boundary.left", "yt", wave, "final"},
    {"{equation: hjb, stationary: true, discount: 1, box: [0, 0, 1, 1], cells: 16}", "running_cost",
     "xy", wave, "final"},
    {"{equation: eikonal, box: [0, 0, 1, 1], goal: [0, 0], cells: 24}", "speed", "x", strip,
     "final"},
    {"{equation: mean-field-game, box: [0, 1], horizon: 0.1, initial: 1, diffusion: 0.1, cells: "
     "16, steps: 4}",
     "running_cost", "xt", wave, "final"},
};

START_TEST(a_coefficient_in_batches_gives_the_same_bytes_in_few_calls)
{
    gw_error err;
    gw_problem *problem = load_problem(cases[_i].problem, "");
    ASSERT_OK(gw_problem_set_function(problem, cases[_i].key, cases[_i].function,
                                      cases[_i].variables, NULL, &err));
    const gw_result *by_points = solve_alone(problem);
    counted field = {.function = cases[_i].function};
    ASSERT_OK(gw_problem_set_coefficient(
        problem, cases[_i].key,
        GW_COEFFICIENT(.batch = evaluate_all, .variables = cases[_i].variables, .user = &field),
        &err));
    assert_same_array(by_points, solve_alone(problem), cases[_i].array);
    ck_assert_uint_gt(field.points, 100 * field.calls);
}
END_TEST

static double sine(double x, double y, double t, const double slope[2], double velocity[2],
                   void *user)
{
    (void)x, (void)y, (void)t, (void)user;
    velocity[0] = -cos(slope[0]);
    velocity[1] = 0;
    return -sin(slope[0]);
}

static void sines(size_t count, const double *arguments, double *results, void *user)
{
    for (size_t k = 0; k < count; k++) {
        double velocity[2];
        results[k] = sine(0, 0, 0, (const double[]){arguments[3 * count + k], 0}, velocity, user);
        results[count + k] = velocity[0];
        results[2 * count + k] = velocity[1];
    }
}

/* At the kink the flux searches the slopes, for several rounds. */
START_TEST(a_hamiltonian_in_batches_gives_the_same_bytes)
{
    gw_error err;
    gw_problem *problem = load_problem(
        "{equation: hjb, box: [-1, 1], horizon: 0.2, terminal: '3*abs(x)', cells: 40}", "");
    gw_hamiltonian hamiltonian = {.size = sizeof hamiltonian, .value = sine};
    ASSERT_OK(gw_problem_set_hamiltonian(problem, &hamiltonian, &err));
    const gw_result *by_points = solve_alone(problem);
    hamiltonian.batch = sines;
    ASSERT_REFUSED(gw_problem_set_hamiltonian(problem, &hamiltonian, &err), "one of the two");
    hamiltonian.value = NULL;
    ASSERT_OK(gw_problem_set_hamiltonian(problem, &hamiltonian, &err));
    assert_same_array(by_points, solve_alone(problem), "final");
}
END_TEST

START_TEST(a_line_has_no_top)
{
    gw_error err;
    gw_result *result = NULL;
    const char *key = _i ? "robin.top" : "boundary.bottom";
    gw_problem *problem = load_problem("{box: [0, 1], horizon: 1, initial: 1, diffusion: 1}", "");
    ASSERT_OK(gw_problem_set_function(problem, key, wave, "t", NULL, &err));
    ASSERT_REFUSED(gw_solve(problem, NULL, &result, &err), key);
}
END_TEST

/* Each shies from its nearest neighbour and wall, the more the longer it has walked. */
static void shy(double *velocity, double *steps, const gw_neighbour *other, const gw_wall *wall)
{
    ++*steps;
    for (int axis = 0; axis < 2; axis++)
        velocity[axis] -=
            0.01 * *steps * (other->offset[axis] + wall->offset[axis] + other->velocity[axis]);
}

static void steer_one(const gw_crowd_walker *walker, double *velocity)
{
    gw_neighbour other = {0};
    gw_wall wall = {0};
    (void)gw_crowd_neighbours(walker, 3, &other, 1);
    (void)gw_crowd_walls(walker, 1, &wall, 1);
    shy(velocity, walker->state, &other, &wall);
}

static void steer_three(const gw_crowd_walkers *walkers, double *velocity)
{
    gw_neighbour other[3] = {{0}};
    gw_wall wall[3] = {0};
    size_t counts[3];
    ck_assert_uint_eq(walkers->count, 3);
    gw_crowd_neighbours_of_all(walkers, 3, other, 1, counts);
    gw_crowd_walls_of_all(walkers, 1, wall, 1, counts);
    for (size_t k = 0; k < 3; k++)
        shy(velocity + 2 * k, (double *)walkers->state + k, &other[k], &wall[k]);
}

START_TEST(steering_all_at_once_gives_the_same_walk)
{
    gw_error err;
    double position[2][6];
    for (int all = 0; all < 2; all++) {
        gw_scenario *scenario = NULL;
        gw_sim *sim = NULL;
        gw_view view;
        const gw_crowd_model model = {.size = sizeof model,
                                      .name = "shy",
                                      .state_size = sizeof(double),
                                      .steer = all ? NULL : steer_one,
                                      .steer_all = all ? steer_three : NULL};
        ASSERT_OK(gw_scenario_parse(
            "{model: shy, domain: {box: [0, 0, 9, 3]}, walkers: [{start: [5, 0.6], goal: [1, 1]}, "
            "{start: [2, 2.4], goal: [8, 2]}, {start: [3, 1.5], goal: [8, 1], reactive: false}]}",
            "hall", &scenario, &err));
        ASSERT_OK(gw_register_model(scenario, &model, &err));
        ASSERT_OK(gw_sim_create(scenario, NULL, &sim, &err));
        ASSERT_OK(gw_sim_run_until(sim, 1, &err));
        ASSERT_OK(gw_sim_view(sim, "position", &view, &err));
        memcpy(position[all], view.data, sizeof position[all]);
        gw_sim_destroy(sim);
        gw_scenario_destroy(scenario);
    }
    ck_assert_mem_eq(position[0], position[1], sizeof position[0]);
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_LOOP(tests, a_coefficient_in_batches_gives_the_same_bytes_in_few_calls, cases);
    tcase_add_test(tests, a_hamiltonian_in_batches_gives_the_same_bytes);
    tcase_add_loop_test(tests, a_line_has_no_top, 0, 2);
    tcase_add_test(tests, steering_all_at_once_gives_the_same_walk);
}
