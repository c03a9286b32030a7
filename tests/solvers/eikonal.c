/* Fast marching and routes against exact travel times. */
#include "support.h"

#include "core/random.h"
#include "geometry/region_overlay.h"
#include "solvers/eikonal/route.h"

/* The square [-1, 5]^2. */
static gw_grid grid_of(double h)
{
    const size_t nodes = (size_t)lround(6 / h) + 1;
    return gw_grid_of_centres((gw_point){-1, -1}, h, nodes, nodes);
}

static gw_point node_at(gw_grid grid, size_t k)
{
    return gw_grid_centre(&grid, k % grid.cells[0], k / grid.cells[0]);
}

static double *per_node(gw_grid grid)
{
    return keep(calloc(gw_grid_size(&grid), sizeof(double)), free);
}

static const double *solve(gw_eikonal problem)
{
    gw_error err;
    double *time = per_node(problem.grid);
    ASSERT_OK(gw_eikonal_solve(&problem, time, &err));
    return time;
}

static const gw_point goals[] = {{0, 0}, {0.013, 0.471}, {-1, 5}};

START_TEST(a_uniform_speed_gives_the_exact_distance)
{
    const gw_grid grid = grid_of(0.1);
    const double *time = solve((gw_eikonal){grid, NULL, NULL, goals[_i], NULL});
    for (size_t k = 0; k < gw_grid_size(&grid); k++)
        ASSERT_NEAR(time[k], gw_distance(node_at(grid, k), goals[_i]), 1e-11);
}
END_TEST

/* Where the speed is 1 + g y, rays are arcs, and T = acosh(1 + g^2 r^2 / (2 v v_goal)) / g. The
 * error is the mean over the nodes whose rays stay on the grid. */
static double error_in_a_gradient(double h, gw_point goal)
{
    const double g = 0.4;
    const gw_grid grid = grid_of(h);
    double *slowness = per_node(grid);
    for (size_t k = 0; k < gw_grid_size(&grid); k++)
        slowness[k] = 1 / (1 + g * node_at(grid, k).y);
    const double *time = solve((gw_eikonal){grid, slowness, NULL, goal, NULL});
    double sum = 0;
    for (size_t k = 0; node_at(grid, k).y < 4 - h / 2; k++) {
        const double r = gw_distance(node_at(grid, k), goal);
        sum += fabs(time[k] - acosh(1 + g * g * r * r * slowness[k] / (2 * (1 + g * goal.y))) / g);
    }
    return sum * h * h / 30;
}

START_TEST(a_varying_speed_gives_the_second_order)
{
    const double error[] = {error_in_a_gradient(0.05, goals[_i]),
                            error_in_a_gradient(0.0125, goals[_i])};
    ASSERT_NEAR(log2(error[0] / error[1]) / 2, 2, 0.3);
    ck_assert_double_lt(error[1], 5e-5);
}
END_TEST

START_TEST(a_very_slow_cell_stays_finite)
{
    const gw_grid grid = grid_of(0.1);
    const size_t count = gw_grid_size(&grid);
    double *slowness = per_node(grid);
    for (size_t k = 0; k < count; k++)
        slowness[k] =
            gw_distance(node_at(grid, k), (gw_point){_i ? 0.2 : 1.5, _i ? 0 : 2}) < 0.01 ? 100 : 1;
    const double *time = solve((gw_eikonal){grid, slowness, NULL, {0, 0}, NULL});
    for (size_t k = 0; k < count; k++) {
        const double distance = gw_distance(node_at(grid, k), (gw_point){0, 0});
        ck_assert_double_ge(time[k], distance - 0.01);
        ck_assert_double_le(time[k], distance + (slowness[k] > 1 ? 10 : 0.2));
    }
}
END_TEST

/* The fastest node sets the width of the front's buckets. This one is in the last corner, and the
 * way round the slow strip must win with it as without. */
START_TEST(a_very_fast_corner_changes_nothing_elsewhere)
{
    const gw_grid grid = grid_of(0.1);
    const size_t count = gw_grid_size(&grid);
    double *slowness = per_node(grid);
    for (size_t k = 0; k < count; k++)
        slowness[k] = fabs(node_at(grid, k).x - 2) < 0.15 && node_at(grid, k).y < 3 ? 100 : 1;
    const double *plain = solve((gw_eikonal){grid, slowness, NULL, {0, 0}, NULL});
    slowness[count - 1] = _i ? 1e-24 : 1e-4;
    const double *time = solve((gw_eikonal){grid, slowness, NULL, {0, 0}, NULL});
    for (size_t k = 0; k < count; k++)
        if (node_at(grid, k).y < 4 && slowness[k] == 1)
            ASSERT_NEAR(time[k], plain[k], 0.01);
}
END_TEST

/* A node that waits for a neighbour is not queued, but must not be lost: an open node beside a
 * reached one is reached too. The plain kernel checks the others. */
START_TEST(every_kernel_reaches_all_of_a_rough_maze)
{
    const gw_grid grid = grid_of(0.1);
    const size_t count = gw_grid_size(&grid);
    const size_t row = grid.cells[0];
    const gw_point goal = {2.013, 1.971};
    gw_random random = gw_random_stream(1, GW_RANDOM_PLACEMENT, 0);
    double *slowness = per_node(grid);
    for (size_t k = 0; k < count; k++) {
        const bool is_wall =
            gw_random_uniform(&random) < 0.3 && gw_distance(node_at(grid, k), goal) > 0.3;
        slowness[k] = is_wall ? INFINITY : pow(1000, gw_random_uniform(&random));
    }
    if (_i == 1)
        setenv("GIVEWAY_KERNELS", "avx2", 1);
    const double *time = solve((gw_eikonal){grid, slowness, NULL, goal, NULL});
    setenv("GIVEWAY_KERNELS", "plain", 1);
    const double *plain = solve((gw_eikonal){grid, slowness, NULL, goal, NULL});
    unsetenv("GIVEWAY_KERNELS");
    size_t reached = 0;
    for (size_t k = row; k + row < count; k++) {
        const double beside = fmin(fmin(k % row > 0 ? time[k - 1] : INFINITY, time[k - row]),
                                   fmin(k % row < row - 1 ? time[k + 1] : INFINITY, time[k + row]));
        ck_assert_int_eq(time[k] < INFINITY, beside + slowness[k] < INFINITY);
        ck_assert(time[k] == plain[k] || fabs(time[k] - plain[k]) < 1e-10 * time[k]);
        reached += time[k] < INFINITY;
    }
    ck_assert_uint_gt(reached, count / 2);
}
END_TEST

static gw_region without(gw_arena *arena, gw_box obstacle)
{
    gw_error err;
    gw_region room;
    gw_region hole;
    gw_region open;
    ASSERT_OK(gw_region_of_box(arena, (gw_box){{-1, -1}, {5, 5}}, &room, &err));
    ASSERT_OK(gw_region_of_box(arena, obstacle, &hole, &err));
    ASSERT_OK(gw_region_subtract(arena, &room, &hole, 1, &open, &err));
    return open;
}

START_TEST(a_route_goes_round_a_wall_thinner_than_a_cell)
{
    gw_arena arena = {0};
    gw_error err;
    gw_route route;
    const gw_region open = without(&arena, (gw_box){{2, -1}, {2.001, 3}});
    ASSERT_OK(gw_route_init(&route, &arena, &open, open.box, 0.02, (gw_point){0, 0}, &err));
    const gw_way way = gw_route_at(&route, (gw_point){4, 0});
    ASSERT_NEAR(way.length, 2 * sqrt(13), 0.06);
    ASSERT_NEAR(way.heading.x, -2 / sqrt(13), 0.02);
    ASSERT_NEAR(way.heading.y, 3 / sqrt(13), 0.02);
    gw_arena_free(&arena);
}
END_TEST

START_TEST(a_closed_wall_leaves_the_far_side_unreachable)
{
    gw_arena arena = {0};
    const gw_region open = without(&arena, (gw_box){{2, -1}, {2.001, 5}});
    const gw_grid grid = grid_of(0.1);
    const double *time = solve((gw_eikonal){grid, NULL, &open, {0, 0}, NULL});
    for (size_t k = 0; k < gw_grid_size(&grid); k++) {
        const gw_point at = node_at(grid, k);
        if (fabs(gw_region_signed_distance(&open, at)) > 0.05)
            ck_assert_int_eq(isinf(time[k]) != 0, at.x > 2);
    }
    gw_arena_free(&arena);
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_LOOP(tests, a_uniform_speed_gives_the_exact_distance, goals);
    tcase_add_loop_test(tests, a_varying_speed_gives_the_second_order, 0, 2);
    tcase_add_loop_test(tests, a_very_slow_cell_stays_finite, 0, 2);
    tcase_add_loop_test(tests, a_very_fast_corner_changes_nothing_elsewhere, 0, 2);
    tcase_add_loop_test(tests, every_kernel_reaches_all_of_a_rough_maze, 0, 2);
    tcase_add_test(tests, a_route_goes_round_a_wall_thinner_than_a_cell);
    tcase_add_test(tests, a_closed_wall_leaves_the_far_side_unreachable);
}
