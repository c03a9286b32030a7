/* The windowed ensemble, against the general solver on the same cells. */
#include "support.h"

#include "core/random.h"
#include "geometry/region.h"
#include "solvers/coupled/grid_cache.h"

enum { MEMBERS = 3, STEPS = 13, CONTROLS = 2 * MEMBERS * STEPS };

static double swirl_x(double x, double y, double t, void *user)
{
    (void)t, (void)user;
    return 0.9 - 0.2 * y + 0.1 * sin(x);
}

static double swirl_y(double x, double y, double t, void *user)
{
    (void)t, (void)user;
    return 0.15 * x - 0.1 * y;
}

static double pulse(double x, double y, double t, void *user)
{
    (void)x, (void)y, (void)user;
    return cos(3 * t);
}

static const gw_member members[MEMBERS] = {
    {.start = {-1.2, 0.2},
     .spread = 0.3,
     .diffusion = 0.05,
     .drift = {{.uses = GW_USES_X | GW_USES_Y, .callback = swirl_x},
               {.uses = GW_USES_X | GW_USES_Y, .callback = swirl_y}}},
    {.start = {1.3, 0.6},
     .spread = 0.35,
     .diffusion = 0.03,
     .drift = {{.constant = -0.8}, {.uses = GW_USES_T, .callback = pulse}}},
    {.start = {0, -1.1}, .spread = 0.25, .diffusion = 0.06, .drift = {{0}, {.constant = 0.9}}},
};

/* A room with a triangular pillar. The inside lies to the left of each edge. */
static const gw_segment edges[] = {{{-5, -3}, {5, -3}},        {{5, -3}, {5, 3.3}},
                                   {{5, 3.3}, {-5, 3.3}},      {{-5, 3.3}, {-5, -3}},
                                   {{-0.4, -0.3}, {0.1, 0.6}}, {{0.1, 0.6}, {0.5, -0.1}},
                                   {{0.5, -0.1}, {-0.4, -0.3}}};
static const gw_region room = {
    .edge = edges, .edge_count = GW_COUNT(edges), .box = {{-5, -3}, {5, 3.3}}};

static gw_ensemble_spec spec_of(const gw_ensemble_type *type, int cells)
{
    return (gw_ensemble_spec){.type = type,
                              .member = members,
                              .count = MEMBERS,
                              .box = room.box,
                              .horizon = 1.2,
                              .steps = STEPS,
                              .cells = cells,
                              .scheme = &gw_flux_schemes[GW_FLUX_CENTRAL],
                              .stepping = GW_CRANK_NICOLSON,
                              .region = &room,
                              .memory = 1e8,
                              .threads = 1};
}

static void free_arena(void *arena)
{
    gw_arena_free(arena);
    free(arena);
}

static void destroy_ensemble(void *ensemble)
{
    ((gw_ensemble *)ensemble)->spec.type->destroy(ensemble);
}

static gw_ensemble *make(gw_ensemble_spec spec)
{
    gw_error err;
    gw_ensemble *ensemble = NULL;
    ASSERT_OK(
        spec.type->create(keep(calloc(1, sizeof(gw_arena)), free_arena), &spec, &ensemble, &err));
    return keep(ensemble, destroy_ensemble);
}

static void fill_control(double size, double control[CONTROLS])
{
    for (int k = 0; k < CONTROLS; k++)
        control[k] = size * sin(1 + 0.4 * k);
}

typedef struct results {
    double overlap[MEMBERS], gradient[CONTROLS];
    gw_moments end[MEMBERS];
} results;

static results solve(gw_ensemble_spec spec, bool with_rivals)
{
    static const gw_moments slopes[MEMBERS] = {
        {{1, -2}, {3, 1}}, {{0.5, 1}, {0, 2}}, {{-1, 1}, {1, 1}}};
    results found;
    double control[CONTROLS];
    gw_ensemble *ensemble = make(spec);
    gw_ensemble *others = with_rivals ? make(spec) : ensemble;
    fill_control(-0.3, control);
    spec.type->advance(others, control, others, found.overlap);
    fill_control(0.6, control);
    spec.type->advance(ensemble, control, others, found.overlap);
    spec.type->adjoint(ensemble, others, 7, slopes, found.gradient);
    for (size_t p = 0; p < MEMBERS; p++)
        found.end[p] = spec.type->moments(ensemble, p, STEPS);
    return found;
}

static void assert_alike(results a, results b, double tolerance)
{
    for (size_t p = 0; p < MEMBERS; p++) {
        ck_assert_double_gt(a.overlap[p], 1e-3);
        ASSERT_NEAR(a.overlap[p], b.overlap[p], tolerance);
        for (int axis = 0; axis < 2; axis++) {
            ASSERT_NEAR(a.end[p].mean[axis], b.end[p].mean[axis], tolerance);
            ASSERT_NEAR(a.end[p].variance[axis], b.end[p].variance[axis], tolerance);
        }
    }
    for (size_t k = 0; k < CONTROLS; k++)
        ASSERT_NEAR(a.gradient[k], b.gradient[k], tolerance);
}

/* With and without rivals, and with and without the pillar. No side is a whole number of tiles. */
START_TEST(without_tails_to_drop_it_is_the_general_solver)
{
    gw_ensemble_spec spec = spec_of(&gw_ensemble_windowed, 109);
    spec.region = _i / 2 ? NULL : &room;
    ck_assert(gw_windowed_serves(&spec));
    const results windowed = solve(spec, _i % 2);
    spec.type = &gw_ensemble_plane;
    assert_alike(windowed, solve(spec, _i % 2), 1e-11);
}
END_TEST

START_TEST(dropped_tails_change_the_results_by_about_their_size)
{
    gw_ensemble_spec spec = spec_of(&gw_ensemble_windowed, 160);
    const results whole = solve(spec, false);
    spec.negligible_tail = _i ? 1e-5 : 1e-8;
    assert_alike(solve(spec, false), whole, 10 * spec.negligible_tail);
}
END_TEST

/* A step of 2 m is far beyond the first margin of a window, since the implicit step has long tails.
 */
START_TEST(a_window_keeps_up_with_a_sudden_control)
{
    gw_moments end[2];
    for (int windowed = 0; windowed < 2; windowed++) {
        gw_ensemble_spec spec = spec_of(windowed ? &gw_ensemble_windowed : &gw_ensemble_plane, 160);
        spec.negligible_tail = 1e-7;
        double control[CONTROLS] = {0};
        double overlap[MEMBERS];
        control[4 * STEPS + 1] = 20;
        gw_ensemble *ensemble = make(spec);
        spec.type->advance(ensemble, control, ensemble, overlap);
        end[windowed] = spec.type->moments(ensemble, 2, STEPS);
    }
    ck_assert_double_gt(end[0].mean[0], 1.5);
    ASSERT_NEAR(end[1].mean[0], end[0].mean[0], 1e-6);
    ASSERT_NEAR(end[1].variance[0], end[0].variance[0], 1e-6);
}
END_TEST

/* The third member ends near x = 0, with a deviation of 0.45 m. It falls to 1e-6 of its peak within
 * 2.4 m, so the raster's three outer columns on each side, from 3.5 m on, must be empty. */
START_TEST(the_window_leaves_the_far_cells_out)
{
    gw_ensemble_spec spec = spec_of(&gw_ensemble_windowed, 320);
    spec.negligible_tail = 1e-6;
    gw_ensemble *ensemble = make(spec);
    double overlap[MEMBERS];
    double mass[20 * 10];
    const gw_grid raster = gw_grid_over(room.box, 20, 10);
    spec.type->advance(ensemble, (const double[CONTROLS]){0}, ensemble, overlap);
    spec.type->masses(ensemble, 2, STEPS, &raster, mass);
    double total = 0;
    for (size_t k = 0; k < GW_COUNT(mass); k++) {
        total += mass[k];
        if (k % 20 < 3 || k % 20 >= 17)
            ASSERT_NEAR(mass[k], 0, 0);
    }
    ASSERT_NEAR(total, 1, 1e-13);
}
END_TEST

static void destroy_cache(void *cache)
{
    gw_grid_cache_destroy(cache);
}

/* With memory the threads take whole members. Without it they share the passes of each step. */
START_TEST(threads_checkpoints_and_the_cache_change_no_digit)
{
    gw_error err;
    gw_ensemble_spec spec = spec_of(&gw_ensemble_windowed, _i ? 560 : 360);
    spec.negligible_tail = _i ? 0 : 1e-7;
    const results plain = solve(spec, true);
    spec.threads = 2;
    if (_i)
        spec.memory = 0;
    ASSERT_OK(gw_grid_cache_create(&spec.grid_cache, &err));
    keep(spec.grid_cache, destroy_cache);
    assert_alike(solve(spec, true), plain, 0);
}
END_TEST

/* The mass on a raster of one member at a node, in a pattern that tells the cells apart. */
static double weighted_mass(const gw_ensemble *ensemble, int node)
{
    double mass[6 * 4];
    const gw_grid raster = gw_grid_over(room.box, 6, 4);
    ensemble->spec.type->masses(ensemble, 0, node, &raster, mass);
    double sum = 0;
    for (size_t k = 0; k < GW_COUNT(mass); k++)
        sum += (double)k * mass[k];
    return sum;
}

/* The windows grow from step to step, so a state that is computed again may cover several others.
 * There is room for 8 slots on two levels, or for 9 on three once the steps are 26. */
START_TEST(checkpoints_give_the_same_states_in_any_order)
{
    gw_ensemble_spec spec = spec_of(&gw_ensemble_windowed, 120);
    spec.count = 1;
    spec.steps = _i ? 2 * STEPS : STEPS;
    spec.negligible_tail = 1e-4;
    gw_ensemble *all = make(spec);
    spec.memory = 9 * gw_tiled_array_bytes(&spec);
    gw_ensemble *few = make(spec);
    double control[CONTROLS];
    double overlap = 0;
    fill_control(2, control);
    spec.type->advance(all, control, all, &overlap);
    spec.type->advance(few, control, few, &overlap);
    gw_random random = gw_random_stream(1, GW_RANDOM_SEARCH_START, 0);
    for (int k = 0; k < 300; k++) {
        const int node = (int)((spec.steps + 1) * gw_random_uniform(&random));
        ASSERT_NEAR(weighted_mass(few, node), weighted_mass(all, node), 0);
    }
}
END_TEST

START_TEST(the_cache_hands_out_its_smallest_pool_that_fits)
{
    gw_error err;
    struct gw_grid_cache *cache = NULL;
    ASSERT_OK(gw_grid_cache_create(&cache, &err));
    keep(cache, destroy_cache);
    gw_state_pool *pool[3];
    for (size_t k = 0; k < 3; k++)
        pool[k] = gw_state_pool_acquire(cache, 100 * (k + 1));
    for (size_t k = 0; k < 3; k++)
        gw_state_pool_release(cache, pool[k]);
    ck_assert_ptr_eq(gw_state_pool_acquire(cache, 150), pool[1]);
    ck_assert_ptr_eq(gw_state_pool_acquire(cache, 150), pool[2]);
    gw_state_pool_release(cache, pool[1]);
    gw_state_pool_release(cache, pool[2]);
    /* None fits, so they are all freed, and even a small one must be made again. */
    gw_state_pool *large = gw_state_pool_acquire(cache, 400);
    gw_state_pool *small = gw_state_pool_acquire(cache, 10);
    ck_assert(large->vectors == 400 && small->vectors == 10);
    gw_state_pool_release(cache, large);
    gw_state_pool_release(NULL, small);
}
END_TEST

START_TEST(the_plain_kernel_agrees_with_the_fast_one)
{
    gw_ensemble_spec spec = spec_of(&gw_ensemble_windowed, 70);
    spec.negligible_tail = 1e-6;
    const results fast = solve(spec, false);
    setenv("GIVEWAY_KERNELS", _i ? "avx2" : "plain", 1);
    const results plain = solve(spec, false);
    unsetenv("GIVEWAY_KERNELS");
    assert_alike(plain, fast, 1e-11);
}
END_TEST

START_TEST(a_wild_control_leaves_no_lasting_failure)
{
    const gw_ensemble_spec spec = spec_of(&gw_ensemble_windowed, 40);
    gw_ensemble *ensemble = make(spec);
    double control[CONTROLS] = {0};
    double before[MEMBERS];
    double overlap[MEMBERS];
    spec.type->advance(ensemble, control, ensemble, before);
    control[3] = _i ? NAN : 1e200;
    spec.type->advance(ensemble, control, ensemble, overlap);
    ck_assert(isnan(overlap[1]) && isnan(spec.type->moments(ensemble, 0, STEPS).mean[0]));
    control[3] = 0;
    spec.type->advance(ensemble, control, ensemble, overlap);
    ASSERT_NEAR(overlap[1], before[1], 0);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, without_tails_to_drop_it_is_the_general_solver, 0, 4);
    tcase_add_loop_test(tests, dropped_tails_change_the_results_by_about_their_size, 0, 2);
    tcase_add_test(tests, a_window_keeps_up_with_a_sudden_control);
    tcase_add_test(tests, the_window_leaves_the_far_cells_out);
    tcase_add_loop_test(tests, threads_checkpoints_and_the_cache_change_no_digit, 0, 2);
    tcase_add_loop_test(tests, checkpoints_give_the_same_states_in_any_order, 0, 2);
    tcase_add_test(tests, the_cache_hands_out_its_smallest_pool_that_fits);
    tcase_add_loop_test(tests, the_plain_kernel_agrees_with_the_fast_one, 0, 2);
    tcase_add_loop_test(tests, a_wild_control_leaves_no_lasting_failure, 0, 2);
}
