/* The pieces of Newton's method in the game between people: splines, the envelope's Cholesky
 * factor, and the gradient and the Hessian against differences. Then the fast kernels and the
 * short cuts, against plain ways to the same numbers. */
#include "support.h"

#include "core/random.h"
#include "core/vector.h"
#include "games/equilibria/instance.h"
#include "games/people/bellman.h"
#include "games/people/bodies.h"
#include "games/people/potential.h"
#include "games/people/prices.h"
#include "studies/game/game.h"

static const char *const kernels[] = {"plain", "avx2", "best"};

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
        ck_assert_double_le(gw_length(gw_spline_derivative(&coarse, &before, 1)),
                            gw_spline_speed_bound(&fine) * (1 + 1e-12));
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
    gw_envelope shape = {N, first, diagonal, NULL};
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

/* A = L L' for a known L, whose rows begin anywhere. With one pivot's square taken away twice, A is
 * indefinite. */
START_TEST(every_kernel_recovers_a_known_factor)
{
    enum { N = 45 };
    setenv("GIVEWAY_KERNELS", kernels[_i], 1);
    gw_random random = {11};
    for (size_t rows = 1; rows <= N; rows += 2) {
        gw_arena arena = {0};
        size_t first[N];
        size_t diagonal[N];
        double known[N][N] = {{0}};
        gw_envelope shape = {rows, first, diagonal,
                             GW_NEW(&arena, double, GW_ENVELOPE_PANEL *rows)};
        for (size_t i = 0; i < rows; i++) {
            first[i] = gw_random_bits(&random) % (i + 1);
            for (size_t j = first[i]; j <= i; j++)
                known[i][j] = gw_random_uniform(&random) + (j == i ? 2 : -0.5);
        }
        const size_t entries = gw_envelope_lay_out(&shape);
        double *matrix = GW_NEW(&arena, double, entries);
        double *indefinite = GW_NEW(&arena, double, entries);
        for (size_t i = 0; i < rows; i++)
            for (size_t j = first[i]; j <= i; j++)
                matrix[gw_envelope_index(&shape, i, j)] = gw_inner(N, known[i], known[j]);
        memcpy(indefinite, matrix, entries * sizeof *matrix);
        const size_t bad = gw_random_bits(&random) % rows;
        indefinite[diagonal[bad]] -= 2 * known[bad][bad] * known[bad][bad];
        ck_assert(!gw_envelope_factor(&shape, indefinite));
        ck_assert(gw_envelope_factor(&shape, matrix));
        for (size_t i = 0; i < rows; i++)
            for (size_t j = first[i]; j <= i; j++)
                ASSERT_NEAR(matrix[gw_envelope_index(&shape, i, j)],
                            j == i ? 1 / known[i][i] : known[i][j], 1e-12);
        gw_arena_free(&arena);
    }
    unsetenv("GIVEWAY_KERNELS");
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

static void tear_down(fixture *f)
{
    gw_unknowns_free(&f->unknowns);
    gw_arena_free(&f->arena);
    gw_game_destroy(f->object);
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
    tear_down(&f);
}
END_TEST

/* The plain kernels use the C library's exp and erf. */
START_TEST(the_vector_kernels_give_the_plain_costs_and_derivatives)
{
    fixture f = {0};
    set_up(&f, games[_i].scenario);
    const gw_unknowns *unknowns = &f.unknowns;
    const size_t size = unknowns->count + unknowns->entries;
    double *plain = GW_NEW(&f.arena, double, size);
    double plain_value = NAN;
    for (size_t k = 0; k < GW_COUNT(kernels); k++) {
        gw_error err;
        gw_potential potential;
        setenv("GIVEWAY_KERNELS", kernels[k], 1);
        ASSERT_OK(gw_potential_init(&potential, &f.arena, f.unknowns.game,
                                    f.potential.quadrature.objective, &err));
        ASSERT_OK(gw_unknowns_arrange(&f.unknowns, f.plan, &err));
        const double value = gw_potential_evaluate(&potential, f.plan, unknowns);
        plain_value = k == 0 ? value : plain_value;
        ASSERT_NEAR(value, plain_value, 1e-11 * value);
        ASSERT_NEAR(gw_potential_evaluate(&potential, f.plan, NULL), value, 1e-13 * value);
        for (size_t i = 0; i < size; i++) {
            const double entry = i < unknowns->count ? unknowns->gradient[i]
                                                     : unknowns->hessian[i - unknowns->count];
            plain[i] = k == 0 ? entry : plain[i];
            ASSERT_NEAR(entry, plain[i], 1e-8 * (1 + fabs(entry)));
        }
        /* Walker 2 is sent through the pillar. */
        memcpy(f.moved[1].point, f.plan[1].point,
               (size_t)gw_spline_points(&f.plan[1]) * sizeof(gw_point));
        for (int i = 2; i + 2 < gw_spline_points(&f.moved[1]); i++)
            f.moved[1].point[i].y = 0.5;
        ck_assert(isinf(gw_potential_evaluate(&potential, f.moved, NULL)));
    }
    unsetenv("GIVEWAY_KERNELS");
    tear_down(&f);
}
END_TEST

/* The checks skip what is far apart. These samples skip nothing, and are far denser. */
START_TEST(overlaps_match_dense_samples)
{
    fixture f = {0};
    set_up(&f, games[0].scenario);
    const gw_people_game *game = f.unknowns.game;
    const gw_person *person = game->person;
    for (int i = 2; i + 2 < gw_spline_points(&f.plan[1]); i++)
        f.plan[1].point[i].y = 0.15;
    double bodies = 0;
    double walls = 0;
    for (int n = 0; n < 1000 * gw_last_arrival(game, f.plan); n++) {
        const double time = n / 1000.0;
        for (size_t p = 0; p < 3; p++) {
            if (!gw_is_there(&person[p], &f.plan[p], time))
                continue;
            const gw_point at = gw_motion_at(&person[p], &f.plan[p], time).position;
            walls = fmax(walls, fmin(0.2, gw_wall_allowance(&person[p], at)) -
                                    gw_edges_distance(game->walls, at, 1));
            for (size_t q = p + 1; q < 4; q++)
                if (gw_is_there(&person[q], &f.plan[q], time))
                    bodies = fmax(
                        bodies,
                        0.4 - gw_distance(at, gw_motion_at(&person[q], &f.plan[q], time).position));
        }
    }
    ck_assert_double_gt(fmin(bodies, walls), 0.05);
    ASSERT_NEAR(gw_worst_overlap(game, f.plan).amount, bodies, 0.003);
    ASSERT_NEAR(gw_worst_wall_overlap(game, f.plan).amount, walls, 0.003);
    tear_down(&f);
}
END_TEST

START_TEST(a_lattice_knows_the_distance_to_the_walls)
{
    fixture f = {0};
    set_up(&f, games[0].scenario);
    const gw_lattice *lattice = &f.unknowns.game->person[0].lattice;
    for (size_t row = GW_LATTICE_BORDER; row + GW_LATTICE_BORDER < lattice->rows; row++) {
        for (size_t i = GW_LATTICE_BORDER; i + GW_LATTICE_BORDER < lattice->columns; i++) {
            const size_t node = row * lattice->columns + i;
            const double distance =
                gw_edges_distance(f.unknowns.game->walls, gw_lattice_point(lattice, node), 1.2);
            const bool is_open = distance > lattice->h * sqrt(GW_LONGEST_MOVE_SQUARED) / 2;
            ASSERT_NEAR(lattice->clearance[node], is_open ? distance : 0, 1e-12);
        }
    }
    tear_down(&f);
}
END_TEST

enum { ROW = 37, FAR = GW_LATTICE_BORDER, COLUMNS = ROW + 2 * FAR };

START_TEST(bellmans_minimum_is_that_over_every_move)
{
    setenv("GIVEWAY_KERNELS", kernels[_i], 1);
    gw_random random = {13};
    float later[(2 * FAR + 1) * COLUMNS + GW_BELLMAN_CHUNK];
    float scratch[(FAR + 1) * (COLUMNS + GW_BELLMAN_CHUNK)] = {0};
    float wall[ROW + GW_BELLMAN_CHUNK] = {[5] = INFINITY, [6] = 2};
    float value[ROW + GW_BELLMAN_CHUNK] = {[7] = 3};
    gw_bellman_moves moves = {.columns = COLUMNS, .scratch = scratch};
    for (size_t k = 0; k < GW_COUNT(later); k++)
        later[k] = k % 7 == 0 ? INFINITY : (float)(10 * gw_random_uniform(&random));
    for (int i = 0; i <= FAR; i++)
        for (int j = 0; j <= FAR; j++)
            moves.cost[i][j] = i * i + j * j > GW_LONGEST_MOVE_SQUARED
                                   ? INFINITY
                                   : (float)gw_random_uniform(&random);
    const float *row = &later[FAR * COLUMNS + FAR];
    GW_PICK_PACK_KERNEL(gw_bellman, ROW)->minimise(&moves, row, wall, ROW, value);
    for (int x = 0; x < ROW; x++) {
        float least = INFINITY;
        for (int j = -FAR; j <= FAR; j++)
            for (int i = -FAR; i <= FAR; i++)
                least = fminf(least, moves.cost[abs(i)][abs(j)] + row[j * COLUMNS + x + i]);
        ck_assert(value[x] == wall[x] + least + (x == 7 ? 3.0F : 0.0F));
    }
    ck_assert(value[ROW] == 0);
    unsetenv("GIVEWAY_KERNELS");
}
END_TEST

START_TEST(a_track_is_priced_by_its_distance)
{
    setenv("GIVEWAY_KERNELS", kernels[_i], 1);
    float price[GW_TRACK_PRICES];
    for (int k = 0; k < GW_TRACK_PRICES; k++)
        price[k] = (float)(GW_TRACK_PRICES - k);
    const gw_track track = {{3, 1}, 9.1F, 1, 1000, 0.37F, 2, price};
    const gw_segment segment = {{0, 0}, {3, 1}};
    for (int y = -14; y <= 14; y++) {
        float value[ROW + GW_BELLMAN_CHUNK] = {0};
        GW_PICK_PACK_KERNEL(gw_bellman, ROW)->add_track(&track, -24.25F, (float)y, ROW, value);
        for (int x = 0; x <= ROW; x++) {
            const gw_point at = {x - 24.25, y};
            const double square = pow(gw_segment_distance(segment, at), 2);
            const int entry = (int)(0.37 * square);
            const bool is_barred = square < 9.1 || gw_side_of(segment, at) > 0;
            ASSERT_NEAR(value[x],
                        entry < GW_TRACK_PRICES && x < ROW
                            ? 2 * (GW_TRACK_PRICES - entry) + 1000 * is_barred
                            : 0,
                        1e-3);
        }
    }
    unsetenv("GIVEWAY_KERNELS");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_spline_is_smooth_and_subdivides_exactly, 0, 4);
    tcase_add_loop_test(tests, the_envelope_factor_solves_and_tells_definiteness, 0, 3);
    ADD_LOOP(tests, the_derivatives_match_differences, games);
    ADD_LOOP(tests, every_kernel_recovers_a_known_factor, kernels);
    ADD_LOOP(tests, the_vector_kernels_give_the_plain_costs_and_derivatives, games);
    tcase_add_test(tests, overlaps_match_dense_samples);
    tcase_add_test(tests, a_lattice_knows_the_distance_to_the_walls);
    ADD_LOOP(tests, bellmans_minimum_is_that_over_every_move, kernels);
    ADD_LOOP(tests, a_track_is_priced_by_its_distance, kernels);
}
