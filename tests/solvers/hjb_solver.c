/* The public HJB solver against closed forms, and its handling of bad arguments. */
#include "support.h"

#include <giveway/fp.h>
#include <giveway/hjb_solver.h>

#include <malloc.h>

/* With c = 1, V = |x|^2 and g = |x|^2 / 4, the value is p(t) |x|^2 + q(t), and the control is -p x.
 * Here p = tanh(1 - t + atanh(1/4)) solves the Riccati equation -p' = 1 - p^2, and the diffusion D
 * adds q = 2 D log(cosh(1 - t) + sinh(1 - t) / 4) for each axis. */
#define RICCATI "tanh(1 - t + atanh(0.25))"

static double riccati(double t)
{
    return tanh(1 - t + atanh(0.25));
}

static void destroy(void *hjb)
{
    gw_hjb_destroy(hjb);
}

/* Over [-1, 1] along each axis. */
static gw_grid grid_of(int dimensions, size_t cells)
{
    const double h = 2 / (double)cells;
    return (gw_grid){dimensions, {cells, cells}, {-1, -1}, {h, h}};
}

static double centre(size_t cells, size_t i)
{
    return -1 + ((double)i + 0.5) * 2 / (double)cells;
}

static gw_hjb_options options_with(gw_hjb_side side)
{
    gw_hjb_options options;
    gw_hjb_options_init(&options, sizeof options);
    for (int k = 0; k < 4; k++)
        options.side[k / 2][k % 2] = side;
    return options;
}

static gw_hjb *create(gw_grid grid, gw_hjb_options options)
{
    gw_error err;
    gw_hjb *hjb = NULL;
    ASSERT_OK(gw_hjb_create(&grid, &options, &hjb, &err));
    return keep(hjb, destroy);
}

static const double *value_of(gw_hjb *hjb)
{
    gw_error err;
    gw_view view;
    ASSERT_OK(gw_hjb_value(hjb, &view, &err));
    return view.data;
}

static const double *control_of(gw_hjb *hjb, int axis)
{
    gw_error err;
    gw_view view;
    ASSERT_OK(gw_hjb_control(hjb, axis, &view, &err));
    return view.data;
}

static void step(gw_hjb *hjb, double dt)
{
    gw_error err;
    ASSERT_OK(gw_hjb_step(hjb, dt, &err));
}

static void set_exact(gw_hjb *hjb, int dimensions, const char *formula)
{
    gw_error err;
    for (int k = 0; k < 2 * dimensions; k++)
        ASSERT_OK(gw_hjb_set_boundary_value(hjb, k / 2, k % 2, GW_FORMULA(formula), &err));
    ASSERT_OK(gw_hjb_set_terminal(hjb, GW_FORMULA(formula), &err));
}

static gw_hjb *riccati_solver(size_t cells, gw_hjb_options options)
{
    gw_error err;
    gw_hjb *hjb = create(grid_of(2, cells), options);
    set_exact(hjb, 2, RICCATI "*(x^2 + y^2)");
    ASSERT_OK(gw_hjb_set_running_cost(hjb, GW_FORMULA("x^2 + y^2"), &err));
    return hjb;
}

/* The mean error of a solver that has reached t = 0. */
static double riccati_error(gw_hjb *hjb, size_t cells, double offset)
{
    const double *u = value_of(hjb);
    double sum = 0;
    for (size_t k = 0; k < cells * cells; k++) {
        const double x = centre(cells, k % cells);
        const double y = centre(cells, k / cells);
        sum += fabs(u[k] - riccati(0) * (x * x + y * y) - offset);
    }
    return sum / (double)(cells * cells);
}

/* WENO is exact for a parabola, so its order here is that of its Runge-Kutta method. */
static const struct {
    const char *scheme;
    double order;
} orders[] = {{"weno5", 3}, {"godunov", 1}, {"semi-lagrangian", 1}};

START_TEST(the_riccati_value_has_each_scheme_s_order)
{
    double error[3];
    for (size_t level = 0; level < GW_COUNT(error); level++) {
        const size_t cells = (size_t)16 << level;
        gw_hjb_options options = options_with(GW_HJB_VALUE);
        options.scheme = orders[_i].scheme;
        options.max_time_step = 0.5 / (double)cells;
        gw_hjb *hjb = riccati_solver(cells, options);
        step(hjb, 1);
        ck_assert_uint_eq(gw_hjb_substeps(hjb), 2 * cells);
        error[level] = riccati_error(hjb, cells, 0);
    }
    ASSERT_NEAR(log2(error[0] / error[1]), orders[_i].order, 0.2);
    ASSERT_NEAR(log2(error[1] / error[2]), orders[_i].order, 0.2);
}
END_TEST

/* The Hopf-Lax formula is u(x, 0) = min over y of g(y) + c (y - x)^2 / T. For g = sin(pi y) / 10,
 * c = 1/2 and T = 1/2, the minimiser solves y = x - T g'(y), which is a contraction. */
static double hopf_lax(double x)
{
    double y = x;
    for (int k = 0; k < 80; k++)
        y = x - 0.05 * M_PI * cos(M_PI * y);
    return sin(M_PI * y) / 10 + (y - x) * (y - x);
}

static double hopf_lax_error(const char *scheme, size_t cells)
{
    gw_error err;
    gw_hjb_options options = options_with(GW_HJB_PERIODIC);
    options.scheme = scheme;
    options.horizon = 0.5;
    options.control_cost = 0.5;
    options.max_time_step = 0.2 * pow(2 / (double)cells, 5.0 / 3);
    gw_hjb *hjb = create(grid_of(1, cells), options);
    ASSERT_OK(gw_hjb_set_terminal(hjb, GW_FORMULA("sin(pi*x)/10"), &err));
    step(hjb, 0.5);
    const double *u = value_of(hjb);
    double sum = 0;
    for (size_t i = 0; i < cells; i++)
        sum += fabs(u[i] - hopf_lax(centre(cells, i)));
    return sum / (double)cells;
}

START_TEST(the_hopf_lax_value_has_the_order_in_space)
{
    const char *scheme = _i == 0 ? "weno5" : "godunov";
    const double error[] = {hopf_lax_error(scheme, 128), hopf_lax_error(scheme, 256),
                            hopf_lax_error(scheme, 512)};
    ASSERT_NEAR(log2(error[0] / error[1]), _i == 0 ? 5 : 1, _i == 0 ? 0.3 : 0.1);
    ASSERT_NEAR(log2(error[1] / error[2]), _i == 0 ? 5 : 1, _i == 0 ? 0.3 : 0.1);
}
END_TEST

START_TEST(diffusion_adds_its_closed_form)
{
    gw_error err;
    gw_hjb *hjb = riccati_solver(24, options_with(GW_HJB_VALUE));
    set_exact(hjb, 2, RICCATI "*(x^2 + y^2) + 0.16*log(cosh(1 - t) + sinh(1 - t)/4)");
    ASSERT_OK(gw_hjb_set_diffusion(hjb, 0, GW_CONSTANT(0.05), &err));
    ASSERT_OK(gw_hjb_set_diffusion(hjb, 1, GW_CONSTANT(0.03), &err));
    step(hjb, 1);
    ASSERT_NEAR(riccati_error(hjb, 24, 0.16 * log(cosh(1) + sinh(1) / 4)), 0, 1e-5);
    ck_assert(gw_hjb_courant(hjb) > 0.5 && gw_hjb_courant(hjb) < 1);
}
END_TEST

/* Of second order, and so exact for a parabola. */
static void upwind2(const gw_node_line *line, const double *u, double *low, double *high)
{
    for (size_t k = 0; k < line->nodes; k++, u++) {
        low[k] = (3 * u[0] - 4 * u[-1] + u[-2]) / (2 * line->h);
        high[k] = (4 * u[1] - 3 * u[0] - u[2]) / (2 * line->h);
    }
}

/* -|p|^2 / 4. With a user's pointer, it is NaN before that time. */
static double quadratic(double x, double y, double t, const double slope[2], double velocity[2],
                        void *user)
{
    (void)x, (void)y;
    velocity[0] = -slope[0] / 2;
    velocity[1] = -slope[1] / 2;
    if (user && t < *(const double *)user)
        return NAN;
    return -(slope[0] * slope[0] + slope[1] * slope[1]) / 4;
}

static const gw_hjb_scheme user_scheme = {
    .size = sizeof(gw_hjb_scheme), .name = "upwind2", .order = 2, .slopes = upwind2};
static const gw_hamiltonian user_hamiltonian = {.size = sizeof(gw_hamiltonian), .value = quadratic};

START_TEST(the_control_is_that_of_riccati_at_every_step)
{
    const size_t cells = 20;
    gw_hjb_options options = options_with(GW_HJB_VALUE);
    options.max_time_step = 0.01;
    options.user_scheme = _i % 2 ? &user_scheme : NULL;
    options.hamiltonian = _i / 2 ? &user_hamiltonian : NULL;
    gw_hjb *hjb = riccati_solver(cells, options);
    for (int n = 10; n >= 0; n--) {
        ASSERT_NEAR(gw_hjb_time(hjb), n / 10.0, 1e-14);
        const double *control[] = {control_of(hjb, 0), control_of(hjb, 1)};
        for (size_t k = 0; k < cells * cells; k++) {
            ASSERT_NEAR(control[0][k], -riccati(n / 10.0) * centre(cells, k % cells), 2e-5);
            ASSERT_NEAR(control[1][k], -riccati(n / 10.0) * centre(cells, k / cells), 2e-5);
        }
        if (n > 0)
            step(hjb, 0.1);
    }
    ck_assert_double_eq(gw_hjb_time(hjb), 0);
}
END_TEST

/* For g = p . x with p = (3, 4), the control is -p / 2, or has the limit's length. Then
 * u = g + (1 - t) (|a|^2 + (b + a) . p). */
START_TEST(a_plane_gives_the_limited_control_under_a_changing_drift)
{
    gw_error err;
    const size_t cells = 8;
    gw_hjb_options options = options_with(GW_HJB_OPEN);
    options.speed_limit = 1;
    gw_hjb *hjb = create(grid_of(2, cells), options);
    ASSERT_OK(gw_hjb_set_terminal(hjb, GW_FORMULA("3*x + 4*y"), &err));
    ASSERT_OK(gw_hjb_set_drift(hjb, 0, GW_CONSTANT(1), &err));
    step(hjb, 0.25);
    ASSERT_OK(gw_hjb_set_drift(hjb, 0, GW_CONSTANT(0), &err));
    ASSERT_OK(gw_hjb_set_drift(hjb, 1, GW_FORMULA("-t"), &err));
    step(hjb, 0.75);
    const double gained = (1 - 5) + 0.25 * 3 - 4 * 0.75 * 0.75 / 2;
    for (size_t k = 0; k < cells * cells; k++) {
        ASSERT_NEAR(value_of(hjb)[k],
                    3 * centre(cells, k % cells) + 4 * centre(cells, k / cells) + gained, 1e-10);
        ASSERT_NEAR(control_of(hjb, 0)[k], -0.6, 1e-10);
        ASSERT_NEAR(control_of(hjb, 1)[k], -0.8, 1e-10);
    }
}
END_TEST

/* The cost is not symmetric, and the grid is not square, so that a transposed array would show. */
enum { COLUMNS = 12, ROWS = 9 };

static double cost_function(double x, double y, double t, void *user)
{
    (void)t, (void)user;
    return x * x + sin(3 * y);
}

START_TEST(arrays_functions_and_formulas_agree)
{
    gw_error err;
    const gw_grid grid = {2, {COLUMNS, ROWS}, {-1, -1}, {2.0 / COLUMNS, 2.0 / ROWS}};
    double cost[ROWS][COLUMNS];
    for (size_t j = 0; j < ROWS; j++)
        for (size_t i = 0; i < COLUMNS; i++)
            cost[j][i] = cost_function(centre(COLUMNS, i), centre(ROWS, j), 0, NULL);
    const gw_coefficient *form[] = {
        GW_FORMULA("x^2 + sin(3*y)"), GW_COEFFICIENT(.function = cost_function),
        GW_COEFFICIENT(.array = {.data = cost[0], .rank = 2, .shape = {ROWS, COLUMNS}})};
    gw_view value[GW_COUNT(form)];
    for (size_t k = 0; k < GW_COUNT(form); k++) {
        gw_hjb *hjb = create(grid, options_with(GW_HJB_WALL));
        ASSERT_OK(gw_hjb_set_running_cost(hjb, form[k], &err));
        ASSERT_OK(gw_hjb_set_terminal(hjb, form[k], &err));
        ASSERT_OK(gw_hjb_set_drift(hjb, 1, form[k], &err));
        step(hjb, 0.5);
        ASSERT_OK(gw_hjb_value(hjb, &value[k], &err));
    }
    ck_assert(value[0].rank == 2 && value[0].shape[0] == ROWS && value[0].shape[1] == COLUMNS);
    ck_assert_double_gt(fabs(value[0].data[0] - cost[0][0]), 0.1);
    for (size_t k = 0; k < (size_t)ROWS * COLUMNS; k++) {
        ASSERT_NEAR(value[1].data[k], value[0].data[k], 1e-11);
        ASSERT_NEAR(value[2].data[k], value[0].data[k], 1e-11);
    }
}
END_TEST

#define WALL "POLYGON((-0.1 -2, 0.1 -2, 0.1 0.5, -0.1 0.5, -0.1 -2))"

static gw_hjb *solve_round_a_wall(size_t cells, const char *scheme, int threads)
{
    gw_error err;
    gw_hjb_options options = options_with(GW_HJB_WALL);
    options.horizon = 0.125;
    options.obstacles = WALL;
    options.scheme = scheme;
    options.threads = threads;
    gw_hjb *hjb = create(grid_of(2, cells), options);
    ASSERT_OK(gw_hjb_set_terminal(hjb, GW_FORMULA("(x - 0.6)^2 + y^2"), &err));
    ASSERT_OK(gw_hjb_set_running_cost(hjb, GW_FORMULA("(5 + t)*cos(x*y)"), &err));
    step(hjb, options.horizon);
    return hjb;
}

START_TEST(a_problem_file_gives_the_same_values)
{
    const size_t cells = 40;
    gw_hjb *hjb = solve_round_a_wall(cells, NULL, 0);
    size_t shape[4];
    const double *expected = gw_result_array(
        study(gw_solve,
              "{equation: hjb, box: [-1, -1, 1, 1], horizon: 0.125, cells: 40, obstacles: ['" WALL
              "'], terminal: '(x - 0.6)^2 + y^2', running_cost: '(5 + t)*cos(x*y)'}",
              ""),
        "final", shape);
    const double *u = value_of(hjb);
    const double *control = control_of(hjb, 0);
    for (size_t k = 0; k < cells * cells; k++) {
        const double x = centre(cells, k % cells);
        const double y = centre(cells, k / cells);
        if (fabs(x) < 0.1 && y < 0.5)
            ck_assert(isinf(u[k]) && control[k] == 0);
        else
            ASSERT_NEAR(u[k], expected[k], 1e-12);
        if (fabs(x + 0.125) < 0.01 && y < 0.5) /* the goal draws it against the wall */
            ck_assert_double_le(control[k], 0);
    }
}
END_TEST

START_TEST(threads_change_no_bit)
{
    const size_t cells = 112;
    const size_t bytes = cells * cells * sizeof(double);
    gw_hjb *one = solve_round_a_wall(cells, orders[_i].scheme, 1);
    gw_hjb *three = solve_round_a_wall(cells, orders[_i].scheme, 3);
    ck_assert_mem_eq(value_of(one), value_of(three), bytes);
    ck_assert_mem_eq(control_of(one, 1), control_of(three, 1), bytes);
}
END_TEST

static double scaled_cost(double x, double y, double t, void *factor)
{
    (void)t;
    return *(const double *)factor * (x * x + y * y);
}

START_TEST(a_restart_reads_a_function_anew_and_repeats_every_bit)
{
    gw_error err;
    enum { CELLS = 16 };
    double factor = 1;
    double first[CELLS * CELLS];
    gw_hjb *hjb = riccati_solver(CELLS, options_with(GW_HJB_VALUE));
    ASSERT_OK(gw_hjb_set_running_cost(
        hjb, GW_COEFFICIENT(.function = scaled_cost, .variables = "xy", .user = &factor), &err));
    step(hjb, 1);
    memcpy(first, value_of(hjb), sizeof first);
    factor = 4;
    ASSERT_OK(gw_hjb_restart(hjb, &err));
    ck_assert(gw_hjb_time(hjb) == 1 && gw_hjb_substeps(hjb) == 0);
    step(hjb, 1);
    ck_assert_double_gt(riccati_error(hjb, CELLS, 0), 0.1);
    factor = 1;
    ASSERT_OK(gw_hjb_restart(hjb, &err));
    step(hjb, 1);
    ck_assert_mem_eq(first, value_of(hjb), sizeof first);
}
END_TEST

START_TEST(setting_coefficients_again_takes_no_more_memory)
{
    enum { CELLS = 32, ROUNDS = 200 };
    static double cost[CELLS][CELLS];
    const gw_coefficient *array =
        GW_COEFFICIENT(.array = {.data = cost[0], .rank = 2, .shape = {CELLS, CELLS}});
    gw_hjb *hjb = create(grid_of(2, CELLS), options_with(GW_HJB_WALL));
    size_t before = 0;
    int failures = 0; /* counted, since each assertion would allocate */
    for (int round = 0; round < 2 * ROUNDS; round++) {
        if (round == ROUNDS)
            before = mallinfo2().uordblks;
        gw_view control;
        failures += gw_hjb_set_running_cost(hjb, array, NULL) != GW_OK;
        failures += gw_hjb_set_drift(hjb, 0, GW_FORMULA("t*y"), NULL) != GW_OK;
        failures += gw_hjb_set_terminal(hjb, array, NULL) != GW_OK;
        failures += gw_hjb_step(hjb, 0.01, NULL) != GW_OK;
        failures += gw_hjb_control(hjb, 0, &control, NULL) != GW_OK;
    }
    ck_assert_int_eq(failures, 0);
    ck_assert_uint_le(mallinfo2().uordblks, before + sizeof cost);
}
END_TEST

static void assert_refused(gw_status status, const gw_error *err, const char *part)
{
    ck_assert_int_eq(status, GW_ERR_INPUT);
    ck_assert_int_eq(err->code, GW_ERR_INPUT);
    ASSERT_CONTAINS(err->message, part);
}

static void assert_not_created(gw_grid grid, gw_hjb_options options, const char *part)
{
    gw_error err;
    gw_hjb *hjb = (gw_hjb *)&err;
    assert_refused(gw_hjb_create(&grid, &options, &hjb, &err), &err, part);
    ck_assert_ptr_null(hjb);
    ck_assert_int_eq(gw_hjb_create(&grid, &options, &hjb, NULL), GW_ERR_INPUT);
}

#define REFUSES(field, value, part)                         \
    do {                                                    \
        gw_hjb_options changed = options;                   \
        changed.field = (value);                            \
        assert_not_created(grid_of(2, 8), changed, (part)); \
    } while (0)

START_TEST(bad_options_are_refused)
{
    gw_hjb_options options = options_with(GW_HJB_WALL);
    assert_not_created(grid_of(2, 3), options, "3 cells");
    assert_not_created(grid_of(3, 8), options, "3 dimensions");
    REFUSES(size, 0, "size");
    REFUSES(horizon, 0, "horizon = 0");
    REFUSES(control_cost, NAN, "control_cost");
    REFUSES(speed_limit, -1, "speed_limit = -1");
    REFUSES(max_time_step, -1, "max_time_step = -1");
    REFUSES(courant, 2, "courant = 2");
    REFUSES(blur, -1, "blur = -1");
    REFUSES(threads, -1, "threads = -1");
    REFUSES(scheme, "weno", "weno5");
    REFUSES(side[1][0], GW_HJB_PERIODIC, "only one side along y");
    REFUSES(obstacles, "POLYGON((0 0", "obstacles");
    REFUSES(obstacles, "POLYGON((-2 -2, 2 -2, 2 2, -2 2, -2 -2))", "cover the whole grid");
    REFUSES(user_scheme, &(gw_hjb_scheme){.size = sizeof(gw_hjb_scheme)}, "needs a name, slopes");
    REFUSES(hamiltonian, &(gw_hamiltonian){.size = sizeof(gw_hamiltonian)}, "NULL");
    options.hamiltonian = &user_hamiltonian;
    REFUSES(speed_limit, 1, "takes the place");
    REFUSES(scheme, "semi-lagrangian", "quadratic");
    options.user_scheme = &user_scheme;
    REFUSES(scheme, "godunov", "both");
    options.obstacles = WALL;
    assert_not_created(grid_of(1, 8), options, "two dimensions");

    gw_error err;
    gw_hjb *hjb = NULL;
    const gw_grid huge = grid_of(2, 100000000);
    ck_assert_int_eq(gw_hjb_create(&huge, NULL, &hjb, &err), GW_ERR_MEMORY);
    assert_refused(gw_hjb_create(NULL, NULL, &hjb, &err), &err, "NULL");
    assert_refused(gw_hjb_create(&huge, NULL, NULL, &err), &err, "NULL");
}
END_TEST

START_TEST(bad_calls_leave_the_solver_as_it_was)
{
    enum { CELLS = 8 };
    gw_error err;
    gw_view view;
    gw_hjb *hjb = riccati_solver(CELLS, options_with(GW_HJB_VALUE));
    gw_hjb *untouched = riccati_solver(CELLS, options_with(GW_HJB_VALUE));
    step(hjb, 0.5);
    step(untouched, 0.5);
    const gw_coefficient *not_finite = GW_FORMULA("sqrt(x*y)");
    assert_refused(gw_hjb_step(hjb, -0.1, &err), &err, "dt = -0.1");
    assert_refused(gw_hjb_step(hjb, NAN, &err), &err, "positive");
    assert_refused(gw_hjb_step(hjb, 0.6, &err), &err, "before 0");
    assert_refused(gw_hjb_set_running_cost(hjb, NULL, &err), &err, "NULL");
    assert_refused(gw_hjb_set_running_cost(hjb, GW_FORMULA("x +"), &err), &err, "running cost");
    assert_refused(gw_hjb_set_running_cost(hjb, not_finite, &err), &err, "not a number");
    assert_refused(gw_hjb_set_terminal(hjb, not_finite, &err), &err, "terminal value");
    assert_refused(gw_hjb_set_boundary_value(hjb, 1, 1, not_finite, &err), &err, "high y");
    assert_refused(gw_hjb_set_boundary_value(hjb, 0, 2, GW_CONSTANT(1), &err), &err, "end = 2");
    assert_refused(gw_hjb_set_diffusion(hjb, 0, GW_FORMULA("x"), &err), &err, "0 or more");
    assert_refused(gw_hjb_set_drift(hjb, 2, GW_CONSTANT(1), &err), &err, "axis = 2");
    assert_refused(gw_hjb_control(hjb, -1, &view, &err), &err, "axis = -1");
    assert_refused(gw_hjb_value(hjb, NULL, &err), &err, "NULL");
    step(hjb, 0.5);
    step(untouched, 0.5);
    ck_assert_mem_eq(value_of(hjb), value_of(untouched), sizeof(double[CELLS][CELLS]));

    gw_hjb_options options = options_with(GW_HJB_WALL);
    options.hamiltonian = &user_hamiltonian;
    hjb = create(grid_of(1, CELLS), options);
    assert_refused(gw_hjb_set_boundary_value(hjb, 0, 0, GW_CONSTANT(1), &err), &err,
                   "GW_HJB_VALUE");
    assert_refused(gw_hjb_set_drift(hjb, 0, GW_CONSTANT(1), &err), &err, "Hamiltonian");
    assert_refused(gw_hjb_step(NULL, 1, &err), &err, "NULL");
    assert_refused(gw_hjb_restart(NULL, &err), &err, "NULL");
    assert_refused(gw_hjb_value(NULL, &view, &err), &err, "NULL");
    ck_assert(isnan(gw_hjb_time(NULL)) && isnan(gw_hjb_courant(NULL)) && !gw_hjb_substeps(NULL));
    gw_hjb_destroy(NULL);
}
END_TEST

START_TEST(after_a_failure_it_goes_on_from_the_last_good_state)
{
    gw_error err;
    double fails_before = 0.5;
    const gw_hamiltonian failing = {
        .size = sizeof failing, .value = quadratic, .user = &fails_before};
    gw_hjb_options options = options_with(GW_HJB_VALUE);
    options.hamiltonian = &failing;
    options.max_time_step = 0.02;
    gw_hjb *hjb = riccati_solver(12, options);
    ck_assert_int_eq(gw_hjb_step(hjb, 1, &err), GW_ERR_NUMERIC);
    ASSERT_CONTAINS(err.message, "not finite at x = ");
    ASSERT_NEAR(gw_hjb_time(hjb), 0.51, 0.011);
    fails_before = 0;
    step(hjb, gw_hjb_time(hjb));
    ASSERT_NEAR(riccati_error(hjb, 12, 0), 0, 1e-5);
}
END_TEST

/* The equation does not depend on t, so two solves of 0.25 s are one of 0.5 s. */
START_TEST(its_value_with_obstacles_serves_as_a_terminal_value)
{
    enum { CELLS = 16, SIZE = CELLS * CELLS };
    gw_error err;
    gw_view view;
    gw_hjb_options options = options_with(GW_HJB_WALL);
    options.obstacles = WALL;
    options.courant = 0;
    options.max_time_step = 1.0 / 64;
    gw_hjb *whole = create(grid_of(2, CELLS), options);
    gw_hjb *halves = create(grid_of(2, CELLS), options);
    ASSERT_OK(gw_hjb_set_terminal(whole, GW_FORMULA("2 + x + y^2"), &err));
    step(whole, 0.25);
    ASSERT_OK(gw_hjb_value(whole, &view, &err));
    ASSERT_OK(gw_hjb_set_terminal(halves, GW_COEFFICIENT(.array = view), &err));
    step(whole, 0.25);
    step(halves, 0.25);
    const double *expected = value_of(whole);
    double found[SIZE];
    memcpy(found, value_of(halves), sizeof found);
    size_t inside = 0;
    for (size_t k = 0; k < SIZE; k++) {
        inside += isinf(expected[k]) && isinf(found[k]);
        if (!isinf(expected[k]))
            ASSERT_NEAR(found[k], expected[k], 1e-12);
    }
    ck_assert_uint_eq(inside, 24); /* 2 columns of 12 centres */
    found[0] = INFINITY;           /* an open cell */
    view.data = found;
    assert_refused(gw_hjb_set_terminal(halves, GW_COEFFICIENT(.array = view), &err), &err,
                   "element 0 of the terminal value");
}
END_TEST

START_TEST(the_kinds_of_side_agree_with_those_of_the_density)
{
    ck_assert_int_eq(GW_HJB_WALL, GW_SIDE_REFLECTING);
    ck_assert_int_eq(GW_HJB_PERIODIC, GW_SIDE_PERIODIC);
    ck_assert_int_eq(GW_HJB_VALUE, GW_SIDE_VALUE);
}
END_TEST

START_TEST(the_mean_field_example_has_order_two)
{
    ck_assert_int_eq(shell("'" BUILD_FOLDER "/examples/mean_field'"), 0);
    const char *text = read_file("out.txt");
    double error[3];
    for (size_t level = 0; level < GW_COUNT(error); level++) {
        text = strstr(text, "error ");
        ck_assert_ptr_nonnull(text);
        text += strlen("error ");
        error[level] = strtod(text, NULL);
    }
    ASSERT_NEAR(log2(error[0] / error[1]), 2, 0.1);
    ASSERT_NEAR(log2(error[1] / error[2]), 2, 0.1);
}
END_TEST

START_TEST(the_example_runs)
{
    ck_assert_int_eq(shell(BUILD_FOLDER "/examples/step_hjb"), 0);
    ASSERT_CONTAINS(read_file("out.txt"), "t = 0.00: u = 0.2178 (exact 0.2178)");
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_LOOP(tests, the_riccati_value_has_each_scheme_s_order, orders);
    tcase_add_loop_test(tests, the_hopf_lax_value_has_the_order_in_space, 0, 2);
    tcase_add_test(tests, diffusion_adds_its_closed_form);
    tcase_add_loop_test(tests, the_control_is_that_of_riccati_at_every_step, 0, 4);
    tcase_add_test(tests, a_plane_gives_the_limited_control_under_a_changing_drift);
    tcase_add_test(tests, arrays_functions_and_formulas_agree);
    tcase_add_test(tests, a_problem_file_gives_the_same_values);
    ADD_LOOP(tests, threads_change_no_bit, orders);
    tcase_add_test(tests, a_restart_reads_a_function_anew_and_repeats_every_bit);
    tcase_add_test(tests, setting_coefficients_again_takes_no_more_memory);
    tcase_add_test(tests, bad_options_are_refused);
    tcase_add_test(tests, bad_calls_leave_the_solver_as_it_was);
    tcase_add_test(tests, after_a_failure_it_goes_on_from_the_last_good_state);
    tcase_add_test(tests, its_value_with_obstacles_serves_as_a_terminal_value);
    tcase_add_test(tests, the_kinds_of_side_agree_with_those_of_the_density);
    tcase_add_test(tests, the_mean_field_example_has_order_two);
    tcase_add_test(tests, the_example_runs);
}
