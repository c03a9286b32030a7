/* The pieces of Newton's method in the game between people: splines, the envelope's Cholesky
 * factor, and the gradient and the Hessian against differences. */
#include "support.h"

#include "core/random.h"
#include "games/equilibria/instance.h"
#include "games/people/potential.h"
#include "studies/game/game.h"

static gw_spline random_spline(gw_arena *arena, int intervals)
{
    gw_error err;
    gw_spline spline;
    gw_random random = {7};
    ASSERT_OK(gw_spline_init(&spline, arena, intervals, 2.5, &err));
    for (int i = 0; i < gw_spline_points(&spline); i++)
        spline.point[i] = (gw_point){gw_spline_abscissa(&spline, i), gw_random_normal(&random)};
    return spline;
}

/* Control points at the Greville abscissae reproduce a straight line. */
START_TEST(a_spline_is_smooth_and_subdivides_exactly)
{
    gw_error err;
    gw_arena arena = {0};
    const gw_spline coarse = random_spline(&arena, GW_MIN_INTERVALS + _i);
    gw_spline fine = coarse;
    ASSERT_OK(gw_spline_subdivide(&fine, &arena, &err));
    for (int n = 0; n <= 120; n++) {
        const double time = 3.0 * n / 120;
        const gw_basis before = gw_basis_at(&coarse, time);
        const gw_basis after = gw_basis_at(&fine, time);
        ASSERT_NEAR(gw_spline_derivative(&coarse, &before, 0).x, time / 2.5, 1e-13);
        for (int order = 0; order < 3; order++)
            ASSERT_NEAR(gw_spline_derivative(&fine, &after, order).y,
                        gw_spline_derivative(&coarse, &before, order).y, 1e-10);
    }
    gw_arena_free(&arena);
}
END_TEST

/* The matrix with 2 on its diagonal and -1 beside it has the least eigenvalue 2 - 2 cos(pi / (n +
 * 1)). The last row is stored in full. */
START_TEST(the_envelope_factor_solves_and_tells_definiteness)
{
    enum { N = 9 };
    size_t first[N] = {0, 0, 1, 2, 3, 4, 5, 6, 0};
    size_t diagonal[N];
    gw_envelope shape = {N, first, diagonal};
    ck_assert_uint_eq(gw_envelope_lay_out(&shape), 24);
    const double least = 2 - 2 * cos(M_PI / (N + 1));
    const double shifts[] = {0, 0.999 * least, 1.001 * least};
    double matrix[24] = {0};
    double x[N];
    double b[N];
    for (size_t i = 0; i < N; i++) {
        x[i] = sin(M_PI * ((double)i + 1) / (N + 1));
        matrix[diagonal[i]] = 2 - shifts[_i];
        if (i > 0)
            matrix[gw_envelope_index(&shape, i - 1, i)] = -1;
    }
    gw_envelope_multiply(&shape, matrix, x, b);
    for (size_t i = 0; i < N; i++)
        ASSERT_NEAR(b[i], (least - shifts[_i]) * x[i], 1e-14);
    ck_assert(gw_envelope_factor(&shape, matrix) == (shifts[_i] < least));
    if (shifts[_i] > least)
        return;
    gw_envelope_solve(&shape, matrix, b);
    for (size_t i = 0; i < N; i++)
        ASSERT_NEAR(b[i], x[i], 1e-10);
}
END_TEST

/* The free paths run into each other and into the pillar's margin. Walker 1 starts fast at a wall
 * and leaves just where the others pass, 2 stays, 3 sets off late, and 4 stands. */
#define CROWDED                                                                         \
    "domain: {box: [-3, -2, 3, 2], obstacles: [[[0.5, 0.25], [1, 0.3], [0.8, 0.9]]]}\n" \
    "walkers:\n"                                                                        \
    "  - {start: [-2, -1.9], goal: [0, 0.1], velocity: [1.6, 0]}\n"                     \
    "  - {start: [2.2, 0], goal: [-1, -0.2], at_goal: stay, speed: 1.4}\n"              \
    "  - {start: [0, -1.7], goal: [-0.2, 1.7], delay: 0.3, speed: 1.1}\n"               \
    "  - {start: [-1, 0.6]}\n"

/* In the second the variance is steady, and only then is the Hessian exact. */
static const struct {
    const char *scenario;
    bool has_exact_hessian;
} games[] = {
    {CROWDED "fp-nash: {preset: people, sigma: 0.3, spread: 0.02, correction: 0.3}", false},
    {CROWDED "fp-nash: {preset: people, sigma: 0.2, spread: 0.1, correction: 2}", true},
    {CROWDED "model: hjb-game\nhjb-game: {preset: people}", true}};

typedef struct fixture {
    gw_game *object;
    gw_arena arena;
    gw_spline plan[4], moved[4];
    gw_potential potential;
    gw_unknowns unknowns;
} fixture;

static void set_up(fixture *f, const char *text)
{
    gw_error err;
    gw_scenario *scenario = NULL;
    ASSERT_OK(gw_scenario_parse(text, "test.yaml", &scenario, &err));
    ASSERT_OK(gw_game_create(scenario, NULL, &f->object, &err));
    gw_scenario_destroy(scenario);
    const gw_people_game *game = gw_people_game_of(f->object->instance);
    gw_random random = {3};
    for (size_t p = 0; p < 4; p++) {
        ASSERT_OK(gw_spline_copy(&game->person[p].way[0], &f->arena, &f->plan[p], &err));
        f->plan[p].duration *= 0.9;
        for (int i = 0; i < gw_spline_points(&f->plan[p]); i++)
            f->plan[p].point[i].y += 0.03 * gw_random_normal(&random) + (p == 1 ? 0.12 : 0);
        if (p < 3)
            gw_fix_ends(&game->person[p], &f->plan[p]);
        ASSERT_OK(gw_spline_copy(&f->plan[p], &f->arena, &f->moved[p], &err));
    }
    const gw_people_objective all = {.player = GW_EVERYONE, .stiffness = 1e-3};
    ASSERT_OK(gw_potential_init(&f->potential, &f->arena, game, all, &err));
    ASSERT_OK(gw_unknowns_init(&f->unknowns, &f->arena, game, f->plan,
                               (const bool[]){true, true, true, false}, &err));
    ASSERT_OK(gw_unknowns_arrange(&f->unknowns, f->plan, &err));
}

static double value_along(fixture *f, const double *direction, double distance)
{
    gw_unknowns_move(&f->unknowns, f->plan, direction, distance, f->moved);
    return gw_potential_evaluate(&f->potential, f->moved, NULL);
}

/* The directions are each unknown alone, each together with a duration, and random ones. */
START_TEST(the_derivatives_match_differences)
{
    fixture f = {0};
    set_up(&f, games[_i].scenario);
    const gw_unknowns *unknowns = &f.unknowns;
    const size_t count = unknowns->count;
    const double value = gw_potential_evaluate(&f.potential, f.plan, unknowns);
    ck_assert(isfinite(value));
    double *direction = GW_NEW(&f.arena, double, count);
    double *product = GW_NEW(&f.arena, double, count);
    gw_random random = {5};
    for (size_t trial = 0; trial < 2 * count + 10; trial++) {
        for (size_t i = 0; i < count; i++)
            direction[i] = trial < 2 * count ? i == trial % count : 0.2 * gw_random_normal(&random);
        if (trial >= count)
            direction[count - 1 - trial % 3] += 1;
        gw_envelope_multiply(&unknowns->shape, unknowns->hessian, direction, product);
        double slope = 0;
        double curvature = 0;
        for (size_t i = 0; i < count; i++) {
            slope += direction[i] * unknowns->gradient[i];
            curvature += direction[i] * product[i];
        }
        const double h = 1e-5;
        const double ahead = value_along(&f, direction, h);
        const double behind = value_along(&f, direction, -h);
        ASSERT_NEAR(slope, (ahead - behind) / (2 * h), 1e-4 * (1 + fabs(slope)));
        if (games[_i].has_exact_hessian)
            ASSERT_NEAR(curvature, (ahead - 2 * value + behind) / (h * h),
                        1e-3 * (10 + fabs(curvature)));
    }
    gw_unknowns_free(&f.unknowns);
    gw_arena_free(&f.arena);
    gw_game_destroy(f.object);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_spline_is_smooth_and_subdivides_exactly, 0, 4);
    tcase_add_loop_test(tests, the_envelope_factor_solves_and_tells_definiteness, 0, 3);
    ADD_LOOP(tests, the_derivatives_match_differences, games);
}
