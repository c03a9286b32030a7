#include "central_scheme.h"
#include "support.h"

#include "solvers/coupled/ensemble.h"

enum { MEMBERS = 3, MAX_STEPS = 4000 };

static const gw_ensemble_type *const types[] = {&gw_ensemble_legendre, &gw_ensemble_central,
                                                &gw_ensemble_chang_cooper, &gw_ensemble_gaussian};

static const gw_member three[MEMBERS] = {
    {{-1, 0.2}, 0.4, 0.03, {{.constant = 1}, {.constant = 0.1}}, {0}},
    {{1, 0.6}, 0.5, 0.02, {{.constant = -0.8}, {.constant = -0.5}}, {0}},
    {{0, -0.7}, 0.3, 0.05, {{.constant = 0}, {.constant = 0.9}}, {0}},
};

static const gw_box room = {{-2, -1}, {2, 1.5}};

#define SPEC(kind, members, how_many, duration, step_count, cell_count, ...) \
    ((gw_ensemble_spec){.type = (kind),                                      \
                        .member = (members),                                 \
                        .count = (how_many),                                 \
                        .horizon = (duration),                               \
                        .steps = (step_count),                               \
                        .cells = (cell_count),                               \
                        .box = __VA_ARGS__})

static void free_arena(void *arena)
{
    gw_arena_free(arena);
    free(arena);
}

static void destroy_ensemble(void *ensemble)
{
    const gw_ensemble_type *type = ((gw_ensemble *)ensemble)->spec.type;
    if (type->destroy)
        type->destroy(ensemble);
}

static gw_ensemble *make(gw_ensemble_spec spec)
{
    gw_error err;
    gw_ensemble *ensemble = NULL;
    ASSERT_OK(
        spec.type->create(keep(calloc(1, sizeof(gw_arena)), free_arena), &spec, &ensemble, &err));
    return keep(ensemble, destroy_ensemble);
}

static double *wavy_control(int steps, double size)
{
    double *control = keep(calloc((size_t)steps * 2 * MEMBERS, sizeof(double)), free);
    for (int line = 0; line < 2 * MEMBERS; line++)
        for (int n = 0; n < steps; n++)
            control[line * steps + n] = size * sin(line + 5 * (n + 0.5) / steps);
    return control;
}

static gw_ensemble *solved(gw_ensemble_spec spec, double control_size, double *overlap)
{
    gw_ensemble *ensemble = make(spec);
    spec.type->advance(ensemble, wavy_control(spec.steps, control_size), ensemble, overlap);
    return ensemble;
}

static const gw_moments slopes[MEMBERS] = {
    {{1, -2}, {3, 1}}, {{0.5, 1}, {0, 2}}, {{-1, 1}, {1, 1}}};

static double cost_of(gw_ensemble *ensemble, const double *control, const gw_ensemble *others,
                      size_t p)
{
    double overlap[MEMBERS];
    ensemble->spec.type->advance(ensemble, control, others, overlap);
    const gw_moments end = ensemble->spec.type->moments(ensemble, p, ensemble->spec.steps);
    double cost = 7 * overlap[p];
    if (ensemble->spec.type->running_cost)
        cost += ensemble->spec.type->running_cost(ensemble, p);
    for (int axis = 0; axis < 2; axis++)
        cost +=
            slopes[p].mean[axis] * end.mean[axis] + slopes[p].variance[axis] * end.variance[axis];
    return cost;
}

static double pull_x(double x, double y, double t, void *user)
{
    (void)y;
    return -*(double *)user * (1 + t) * x;
}

/* Each type against itself and against frozen others; the last two with a drift of x and t. */
START_TEST(adjoint_matches_finite_differences)
{
    enum { STEPS = 11 };
    double strength = 0.6;
    gw_member member[MEMBERS] = {three[0], three[1], three[2]};
    if (_i >= 8)
        member[1].drift[0] =
            (gw_field){.uses = GW_USES_X | GW_USES_T, .callback = pull_x, .user = &strength};
    const gw_ensemble_spec spec =
        SPEC(types[_i < 8 ? _i / 2 : _i - 7], member, MEMBERS, 1.5, STEPS, 31 + (_i == 1), room);
    double overlap[MEMBERS];
    gw_ensemble *ensemble = make(spec);
    const gw_ensemble *others = _i % 2 ? solved(spec, -0.3, overlap) : ensemble;
    double *control = wavy_control(STEPS, 0.6);
    double derivative[2 * MEMBERS * STEPS];
    spec.type->advance(ensemble, control, others, overlap);
    spec.type->adjoint(ensemble, others, 7, slopes, derivative);
    for (size_t k = 0; k < GW_COUNT(derivative); k++) {
        const double nudge = 1e-5;
        control[k] += nudge;
        const double above = cost_of(ensemble, control, others, k / STEPS / 2);
        control[k] -= 2 * nudge;
        const double below = cost_of(ensemble, control, others, k / STEPS / 2);
        control[k] += nudge;
        ASSERT_NEAR(derivative[k], (above - below) / (2 * nudge), 2e-9);
    }
}
END_TEST

/* The matrices are eliminated from both ends, so odd, even and few modes each go their own way. One
 * step must satisfy Galerkin's equations for the moments of the middle f of the step. With
 * [g] = g(high) - g(low), they are d E(x) / dt = b - D [f] and d E(x^2) / dt = 2 (b E(x) + D - D [x
 * f]). The density at the walls comes from thin strips. */
START_TEST(a_step_on_few_modes_obeys_the_equations_of_its_moments)
{
    const double dt = 0.3;
    const double strip = 1e-7;
    double overlap[MEMBERS];
    const gw_ensemble *ensemble =
        solved(SPEC(&gw_ensemble_legendre, three, MEMBERS, 2 * dt, 2, _i, room), 0, overlap);
    double moment[2][2];
    double wall[2] = {0, 0};
    for (int node = 0; node < 2; node++) {
        const gw_moments at = gw_ensemble_legendre.moments(ensemble, 0, node);
        moment[node][0] = at.mean[0];
        moment[node][1] = at.variance[0] + at.mean[0] * at.mean[0];
        for (int side = 0; side < 2; side++) {
            gw_grid cell = gw_grid_over(room, 1, 1);
            cell.low[0] = side ? room.high.x - strip : room.low.x;
            cell.spacing[0] = strip;
            double mass = 0;
            gw_ensemble_legendre.masses(ensemble, 0, node, &cell, &mass);
            wall[side] += mass / strip / 2;
        }
    }
    const double d = three[0].diffusion;
    const double middle = (moment[0][0] + moment[1][0]) / 2;
    ASSERT_NEAR((moment[1][0] - moment[0][0]) / dt, 1 - d * (wall[1] - wall[0]), 1e-6);
    ASSERT_NEAR((moment[1][1] - moment[0][1]) / dt,
                2 * (middle + d - d * (room.high.x * wall[1] - room.low.x * wall[0])), 1e-6);
}
END_TEST

START_TEST(mass_is_kept_while_pressing_on_walls)
{
    double overlap[MEMBERS];
    const gw_ensemble *ensemble =
        solved(SPEC(types[_i], three, MEMBERS, 5, 500, 200, room), 1, overlap);
    for (size_t p = 0; p < MEMBERS; p++) {
        for (int node = 0; node <= 500; node += 100) {
            double mass = 0;
            const gw_grid whole = gw_grid_over(room, 1, 1);
            types[_i]->masses(ensemble, p, node, &whole, &mass);
            ASSERT_NEAR(mass, 1, 1e-12);
        }
    }
}
END_TEST

/* Two Gaussians that stand d apart overlap by the integral of exp(-d^2 / (2 v)) / (2 pi v), with
 * v = v0 + 4 D t. For d = 0 that is log(1 + 4 D T / v0) / (8 pi D). */
START_TEST(far_from_walls_densities_stay_gaussian)
{
    const gw_member twins[] = {{{-1, 0.5}, 0.5, 0.02, {{.constant = 1}, {.constant = -0.3}}, {0}},
                               {{-1, 0.5}, 0.5, 0.02, {{.constant = 1}, {.constant = -0.3}}, {0}}};
    const bool spectral = types[_i]->order == 0;
    const gw_ensemble_spec spec =
        SPEC(types[_i], twins, 2, 2, 1000, spectral ? 70 : 5000, {{-5, -5}, {5, 5}});
    const double tolerance = spectral ? 1e-6 : 1e-4;
    double overlap[2];
    const gw_moments end = spec.type->moments(solved(spec, 0, overlap), 1, spec.steps);
    ASSERT_NEAR(end.mean[0], 1, tolerance);
    ASSERT_NEAR(end.mean[1], -0.1, tolerance);
    ASSERT_NEAR(end.variance[0], 0.25 + 0.04 * 2, tolerance);
    ASSERT_NEAR(overlap[0], log(1 + 0.08 * 2 / 0.5) / (8 * M_PI * 0.02), tolerance);
}
END_TEST

/* A drift b against a wall leaves an exponential layer, whose mean lies D / b from the wall. */
START_TEST(layer_at_a_wall_has_its_exact_thickness)
{
    const gw_member pressed = {{0, 0}, 0.3, 0.02, {{.constant = 1}, {.constant = -0.5}}, {0}};
    const gw_ensemble_spec spec = SPEC(&gw_ensemble_legendre, &pressed, 1, 12, 2000, 60, room);
    double overlap = 0;
    const gw_moments end = spec.type->moments(solved(spec, 0, &overlap), 0, spec.steps);
    ASSERT_NEAR(end.mean[0], 2 - 0.02, 1e-6);
    ASSERT_NEAR(end.mean[1], -1 + 0.04, 1e-6);
    ASSERT_NEAR(end.variance[1], 0.04 * 0.04, 1e-6);
}
END_TEST

/* Diffusion alone between walls at 0 and 1 has cosines for its modes. The start is so close to a
 * Gaussian that their coefficients are its Fourier transform. */
static double mean_between_walls(double time)
{
    double mean = 0.5;
    for (int k = 1; k < 99; k += 2) {
        const double wave = k * M_PI;
        mean -= 4 / (wave * wave) * cos(0.35 * wave) *
                exp(-wave * wave * (0.05 * 0.05 / 2 + 0.05 * time));
    }
    return mean;
}

static double diffusion_error(const gw_ensemble_type *type, int cells, int steps)
{
    static const gw_member narrow = {{0.35, 0.5}, 0.05, 0.05, {{0}, {0}}, {0}};
    const gw_ensemble_spec spec = SPEC(type, &narrow, 1, 1, steps, cells, {{0, 0}, {1, 1}});
    double overlap = 0;
    return fabs(type->moments(solved(spec, 0, &overlap), 0, steps).mean[0] - mean_between_walls(1));
}

START_TEST(time_steps_are_of_second_order)
{
    for (int steps = 40; steps <= 160; steps *= 2)
        ASSERT_NEAR(log2(diffusion_error(&gw_ensemble_legendre, 80, steps) /
                         diffusion_error(&gw_ensemble_legendre, 80, 2 * steps)),
                    2, 0.05);
}
END_TEST

START_TEST(cells_are_of_second_order)
{
    for (int cells = 32; cells <= 128; cells *= 2)
        ASSERT_NEAR(log2(diffusion_error(types[_i], cells, MAX_STEPS) /
                         diffusion_error(types[_i], 2 * cells, MAX_STEPS)),
                    2, 0.05);
}
END_TEST

START_TEST(legendre_modes_converge_faster_than_any_order)
{
    const double error[] = {diffusion_error(&gw_ensemble_legendre, 4, MAX_STEPS),
                            diffusion_error(&gw_ensemble_legendre, 8, MAX_STEPS),
                            diffusion_error(&gw_ensemble_legendre, 16, MAX_STEPS)};
    ck_assert_double_gt(error[0] / error[1], 100);
    ck_assert_double_lt(error[2], 1e-9);
}
END_TEST

START_TEST(plain_kernels_agree_with_the_fast_ones)
{
    enum { STEPS = 30 };
    double overlap[2][MEMBERS];
    double derivative[2][2 * MEMBERS * STEPS];
    for (int plain = 0; plain < 2; plain++) {
        ck_assert_int_eq(
            plain ? setenv("GIVEWAY_KERNELS", "plain", 1) : unsetenv("GIVEWAY_KERNELS"), 0);
        gw_ensemble_spec spec = SPEC(types[_i], three, MEMBERS, 2, STEPS, 45, room);
        spec.memory = plain ? 0 : 1e6; /* with which the adjoint reads the pivots that were kept */
        gw_ensemble *ensemble = solved(spec, 0.5, overlap[plain]);
        types[_i]->adjoint(ensemble, ensemble, 7, slopes, derivative[plain]);
    }
    ck_assert_str_eq(gw_kernels(), "plain");
    ASSERT_NEAR(overlap[0][2], overlap[1][2], 1e-12);
    for (size_t k = 0; k < GW_COUNT(derivative[0]); k++)
        ASSERT_NEAR(derivative[0][k], derivative[1][k], 1e-12);
}
END_TEST

static const gw_flux_scheme plugin = {"mine", GW_FLUX_PLUGIN, 2, 0, &users_central};

static const struct {
    const gw_flux_scheme *scheme;
    gw_stepping stepping;
} methods[] = {
    {&gw_flux_schemes[GW_FLUX_CHANG_COOPER], GW_IMPLICIT_EULER},
    {&gw_flux_schemes[GW_FLUX_CENTRAL], GW_BDF2},
    {&gw_flux_schemes[GW_FLUX_UPWIND], GW_EXPLICIT_EULER},
    {&gw_flux_schemes[GW_FLUX_FOURTH_ORDER], GW_CRANK_NICOLSON},
    {&gw_flux_schemes[GW_FLUX_SPECTRAL], GW_STEPPING_AUTO},
    {&plugin, GW_STEPPING_AUTO},
};

static const gw_ensemble_type *const general_types[] = {&gw_ensemble_factored, &gw_ensemble_plane};

static double bilinear_cost(double x, double y, double t, void *user)
{
    (void)user;
    return (1 + t) * x * y + x * x;
}

static const gw_field cost_field = {.uses = GW_USES_X | GW_USES_Y | GW_USES_T,
                                    .callback = bilinear_cost};

static double pull_y(double x, double y, double t, void *user)
{
    (void)x, (void)user;
    return -0.3 * (1 + t) * y;
}

/* The plane type may keep only a few states, so it computes the others again. */
START_TEST(general_types_pass_the_taylor_test)
{
    enum { STEPS = 60, SIZE = 2 * STEPS };
    gw_member member[MEMBERS] = {three[0], three[1], three[2]};
    member[1].drift[1] = (gw_field){.uses = GW_USES_Y | GW_USES_T, .callback = pull_y};
    member[1].running_cost = cost_field;
    gw_ensemble_spec spec =
        SPEC(general_types[_i % 2], member, MEMBERS, 0.2, STEPS, _i % 2 ? 21 : 75, room);
    spec.scheme = methods[_i / 2].scheme;
    spec.stepping = methods[_i / 2].stepping;
    spec.memory = 2e5;
    double overlap[MEMBERS];
    gw_ensemble *ensemble = make(spec);
    const gw_ensemble *others = _i % 4 < 2 ? ensemble : solved(spec, -0.1, overlap);
    double *control = wavy_control(STEPS, 0.05);
    double derivative[MEMBERS * SIZE];
    const double base = cost_of(ensemble, control, others, 1);
    spec.type->adjoint(ensemble, others, 7, slopes, derivative);
    double remainder[3];
    for (int row = 0; row < 3; row++) {
        double *moved = wavy_control(STEPS, 0.05);
        double predicted = base;
        for (int k = SIZE; k < 2 * SIZE; k++) {
            const double change = ldexp(1e-4, -row) * (1 + cos(0.1 * k));
            moved[k] += change;
            predicted += change * derivative[k];
        }
        remainder[row] = fabs(cost_of(ensemble, moved, others, 1) - predicted);
    }
    ASSERT_NEAR(log2(remainder[0] / remainder[1]), 2, 0.05);
    ASSERT_NEAR(log2(remainder[1] / remainder[2]), 2, 0.05);
}
END_TEST

/* Far from the walls the closed form holds. The mean of (1 + t) x y + x^2 is then
 * (1 + t) m_x m_y + m_x^2 + variance. */
START_TEST(general_types_agree_with_the_closed_form)
{
    enum { STEPS = 100 };
    gw_member member[MEMBERS] = {three[0], three[1], three[2]};
    member[0].running_cost = cost_field;
    const bool plane = _i >= 4;
    const int method = plane ? 4 : (const int[]){1, 3, 4, 5}[_i];
    const int cells = method == 4 ? 64 : 400;
    gw_ensemble_spec spec =
        SPEC(&gw_ensemble_gaussian, member, MEMBERS, 0.4, STEPS, cells, {{-4.5, -4}, {4.5, 4.2}});
    double expected[MEMBERS];
    double overlap[MEMBERS];
    const gw_ensemble *exact = solved(spec, 0.3, expected);
    spec.type = general_types[plane];
    spec.scheme = methods[method].scheme;
    spec.stepping = methods[method].stepping;
    const gw_ensemble *ensemble = solved(spec, 0.3, overlap);
    const double tolerance = method == 4 ? 1e-7 : 2e-4;
    double cost = 0;
    for (int node = 0; node <= STEPS; node++) {
        const gw_moments at = exact->spec.type->moments(exact, 0, node);
        cost += gw_node_weight(&spec, node) *
                (bilinear_cost(at.mean[0], at.mean[1], 0.4 * node / STEPS, NULL) + at.variance[0]);
    }
    ASSERT_NEAR(spec.type->running_cost(ensemble, 0), cost, tolerance);
    ASSERT_NEAR(spec.type->running_cost(ensemble, 1), 0, 0);
    for (size_t p = 0; p < MEMBERS; p++) {
        const gw_moments end = spec.type->moments(ensemble, p, STEPS);
        const gw_moments exact_end = exact->spec.type->moments(exact, p, STEPS);
        ASSERT_NEAR(overlap[p], expected[p], tolerance);
        ASSERT_NEAR(end.mean[1], exact_end.mean[1], tolerance);
        ASSERT_NEAR(end.variance[0], exact_end.variance[0], tolerance);
    }
}
END_TEST

START_TEST(an_unstable_step_gives_nan_and_no_lasting_failure)
{
    gw_ensemble_spec spec = SPEC(general_types[_i], three, MEMBERS, 1, 0, 80, room);
    spec.scheme = &gw_flux_schemes[GW_FLUX_CENTRAL];
    spec.stepping = GW_RK4;
    spec.steps = (int)gw_ensemble_stable_steps(&spec, 1.5);
    double overlap[MEMBERS];
    gw_ensemble *ensemble = solved(spec, 30, overlap);
    ck_assert(isnan(overlap[0]) && isnan(spec.type->moments(ensemble, 0, spec.steps).mean[0]));
    ck_assert_int_eq(ensemble->failure.code, GW_OK);
    ck_assert(isfinite(cost_of(ensemble, wavy_control(spec.steps, 0.5), ensemble, 0)));
    spec.steps /= 3;
    ck_assert(isnan(spec.type->moments(solved(spec, 0.5, overlap), 0, spec.steps).mean[0]));
}
END_TEST

/* The raster is wider and higher than the edges that are found at once. */
START_TEST(a_raster_holds_the_masses_of_a_product)
{
    enum { COLUMNS = 170, ROWS = 80 };
    const gw_grid raster = gw_grid_over((gw_box){{0, 0}, {COLUMNS, ROWS}}, COLUMNS, ROWS);
    static double mass[ROWS][COLUMNS];
    gw_rasterise_gaussian((gw_moments){{90, 30}, {1250, 800}}, &raster, mass[0]);
    double largest = 0;
    for (int j = 0; j < ROWS; j++) {
        for (int i = 0; i < COLUMNS; i++) {
            const double exact = (erf((i - 89) / 50.0) - erf((i - 90) / 50.0)) *
                                 (erf((j - 29) / 40.0) - erf((j - 30) / 40.0)) / 4;
            largest = fmax(largest, fabs(mass[j][i] - exact));
        }
    }
    ck_assert_double_lt(largest, 1e-15);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_raster_holds_the_masses_of_a_product);
    tcase_add_loop_test(tests, adjoint_matches_finite_differences, 0, 10);
    tcase_add_loop_test(tests, a_step_on_few_modes_obeys_the_equations_of_its_moments, 4, 10);
    tcase_add_loop_test(tests, mass_is_kept_while_pressing_on_walls, 0, 3);
    ADD_LOOP(tests, far_from_walls_densities_stay_gaussian, types);
    tcase_add_test(tests, layer_at_a_wall_has_its_exact_thickness);
    tcase_add_test(tests, time_steps_are_of_second_order);
    tcase_add_loop_test(tests, cells_are_of_second_order, 1, 3);
    tcase_add_test(tests, legendre_modes_converge_faster_than_any_order);
    tcase_add_loop_test(tests, plain_kernels_agree_with_the_fast_ones, 0, 3);
    tcase_add_loop_test(tests, general_types_pass_the_taylor_test, 0, 2 * (int)GW_COUNT(methods));
    tcase_add_loop_test(tests, general_types_agree_with_the_closed_form, 0, 5);
    ADD_LOOP(tests, an_unstable_step_gives_nan_and_no_lasting_failure, general_types);
}
