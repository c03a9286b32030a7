/* The HJB game between walls: saddle points, long walks, the frames at corners, and missed goals.
 */
#include "support.h"

/* Pairs walk abreast along the two walls of a corridor 1 m wide, and 40 m from the next pair. */
static const gw_result *abreast(int pairs, double horizon, const char *settings)
{
    char text[4096];
    gw_format(text, sizeof text,
              "model: hjb-game\nhorizon: %g\nhjb-game: {lateral: 0, value_frames: 0}\n"
              "domain: {box: [-5, 0, %d, 1]}\nwalkers:\n",
              horizon, 40 * pairs);
    for (int k = 0; k < 2 * pairs; k++)
        gw_append(text, sizeof text, "- {start: [%d, %d], goal: [%d, %d], speed: 1}\n", k / 2 * 40,
                  k % 2, k / 2 * 40 + 2, k % 2);
    return run(text, settings);
}

static const struct {
    int pairs;
    const char *settings;
} corridors[] = {{1, ""}, {9, "hjb-game.max_starts=1"}, {1, "hjb-game.scheme=weno5"}};

/* The walls hold the pair 1 m apart. If one goes ahead by s(t) and the other falls back as much,
 * the repulsion has the second derivative -2 k per player, with k = 1.1 / e. The lowest mode is
 * sin(pi t / 2T), so the curvature is 2 - 2 k (2T / pi)^2. */
START_TEST(the_curvature_along_walls_is_that_of_the_closed_form)
{
    const gw_result *result = abreast(corridors[_i].pairs, 2, corridors[_i].settings);
    ASSERT_NEAR(gw_result_number(result, "game.min_curvature"),
                2 - 2 * 1.1 / M_E * pow(4 / M_PI, 2), 3e-3);
}
END_TEST

/* At T = 3 that curvature is -0.95, although neither player gains by leaving alone. The minimum
 * solves s'' = -1.1 exp(-d) s / d with d = sqrt(1 + 4 s^2), s(0) = 0 and s'(T) = 0. Shooting with
 * the Runge-Kutta method gives s(T) = 0.39069. */
START_TEST(a_saddle_point_is_left)
{
    const gw_result *result = abreast(corridors[_i].pairs, 3, corridors[_i].settings);
    ck_assert_str_eq(gw_result_text(result, "status"), "converged");
    ck_assert_double_gt(gw_result_number(result, "game.min_curvature"), 0);
    for (int pair = 0; pair < corridors[_i].pairs; pair++) {
        char key[2][32];
        for (int k = 0; k < 2; k++)
            gw_format(key[k], sizeof key[k], "walkers.%d.end.1", 2 * pair + k + 1);
        const double lead = gw_result_number(result, key[0]) - gw_result_number(result, key[1]);
        /* A named scheme keeps its paths up to a cell from the walls. */
        ASSERT_NEAR(fabs(lead), 2 * 0.39069, _i == 2 ? 0.25 : 2e-3);
    }
}
END_TEST

/* The thin wall's end lies 3 m aside, and 30 m ahead. Alone, the walker keeps its speed on a taut
 * string, which is longer than the straight way by sqrt(909) - 30. */
START_TEST(a_long_walk_is_solved_in_stages)
{
    const double angle = 0.6 * _i;
    const double place[][2] = {{0, 0},      {40, 0},      {-1, -6}, {30, -6}, {30, 3},
                               {30.001, 3}, {30.001, -6}, {45, -6}, {45, 5},  {-1, 5}};
    char point[GW_COUNT(place)][64];
    for (size_t k = 0; k < GW_COUNT(place); k++)
        gw_format(point[k], sizeof point[k], "%.17g%s %.17g",
                  place[k][0] * cos(angle) - place[k][1] * sin(angle), k < 2 ? "," : "",
                  place[k][0] * sin(angle) + place[k][1] * cos(angle));
    char text[2048];
    gw_format(text, sizeof text,
              "{model: hjb-game, horizon: 40, hjb-game: {lateral: 0, value_frames: 0, cell_size: "
              "0.3, tolerance: 0.01}, walkers: [{start: [%s], goal: [%s], speed: 1}], "
              "domain: {wkt: 'POLYGON ((%s",
              point[0], point[1], point[2]);
    for (size_t k = 3; k < GW_COUNT(place); k++)
        gw_append(text, sizeof text, ", %s", point[k]);
    gw_append(text, sizeof text, ", %s))'}}", point[2]);
    const gw_result *result = run(text, "");
    ck_assert_str_eq(gw_result_text(result, "status"), "converged");
    ASSERT_NEAR(gw_result_number(result, "game.potential"), 2 * (sqrt(909) - 30) - 40, 1e-3);
}
END_TEST

/* Two who stand close together late in a long corridor are best passed on the far side of the first
 * guess. Only the value functions of the stages can find that side. The reference has one window.
 */
START_TEST(stages_find_the_way_that_one_window_finds)
{
    static const char scene[] =
        "{model: hjb-game, hjb-game: {value_frames: 0, max_starts: 1, strength: 4, cell_size: 0.2, "
        "frame: fixed}, domain: {box: [-1, -1.5, 27, 6]}, walkers: [{start: [0, 0], goal: [26, "
        "0]}, "
        "{start: [20, 0.1]}, {start: [20, -0.7]}]}";
    const gw_result *staged = run(scene, "");
    const gw_result *whole = run(scene, "hjb-game.scheme=weno5");
    ck_assert_double_le(gw_result_number(staged, "game.costs.1"),
                        gw_result_number(whole, "game.costs.1"));
    /* The walker passes them in frame 77. The reference is good to about a cell. */
    const size_t row = (size_t)3 * 77;
    ck_assert_double_gt(cell(whole, "trajectories", "y", row), 1);
    ASSERT_NEAR(cell(staged, "trajectories", "y", row), cell(whole, "trajectories", "y", row), 0.2);
}
END_TEST

/* The walker passes under a block, whose lower corners are (2, 0.2) and (2.3, 0.2). */
static const char jamb[] =
    "{model: hjb-game, horizon: 4, hjb-game: {value_frames: 0, lateral: 10}, domain: {box: [-1, "
    "-1, "
    "7, 3], obstacles: [[[2, 0.2], [2.3, 0.2], [2.3, 3], [2, 3]]]}, walkers: [{start: [0, 1.1], "
    "goal: [4.6, 1.1]}]}";

static bool a_chord_cuts_the_block(const gw_result *result)
{
    for (size_t row = 1; row < gw_table_rows(gw_result_table(result, "trajectories")); row++) {
        const double x[] = {cell(result, "trajectories", "x", row - 1),
                            cell(result, "trajectories", "x", row)};
        const double y[] = {cell(result, "trajectories", "y", row - 1),
                            cell(result, "trajectories", "y", row)};
        for (int side = 0; side < 2; side++) {
            const double fraction = (2 + 0.3 * side - x[0]) / (x[1] - x[0]);
            if (fraction >= 0 && fraction <= 1 && y[0] + fraction * (y[1] - y[0]) > 0.2)
                return true;
        }
    }
    return false;
}

static const char *const intervals[] = {"frame_interval=0.01", "frame_interval=0.04",
                                        "frame_interval=0.25", "frame_interval=0.8",
                                        "frame_interval=2"};

START_TEST(no_chord_cuts_a_corner)
{
    const gw_result *result = run(jamb, intervals[_i]);
    ck_assert(!a_chord_cuts_the_block(result));
    ASSERT_NEAR(gw_result_number(result, "metrics.wall_crossings"), 0, 0);
}
END_TEST

/* A chord of 5 cm that is bent by 25 degrees misses its corner by no more than 6 mm. */
START_TEST(frames_are_moved_little)
{
    const gw_result *usual = run(jamb, "frame_interval=0.04");
    const gw_result *dense = run(jamb, "frame_interval=0.001");
    for (size_t row = 0; row <= 100; row++) {
        const double dx =
            cell(usual, "trajectories", "x", row) - cell(dense, "trajectories", "x", 40 * row);
        const double dy =
            cell(usual, "trajectories", "y", row) - cell(dense, "trajectories", "y", 40 * row);
        ck_assert_double_le(hypot(dx, dy), 0.01);
    }
}
END_TEST

START_TEST(a_chord_that_must_cross_is_counted)
{
    const gw_result *result = run(jamb, "frame_interval=4");
    ck_assert(a_chord_cuts_the_block(result));
    ASSERT_NEAR(gw_result_number(result, "metrics.wall_crossings"), 1, 0);
    ck_assert(warns(result, "lower frame_interval"));
}
END_TEST

#define GAME "{model: hjb-game, "

static const struct {
    const char *scene, *cause, *remedy;
} misses[] = {
    {GAME "domain: {wkt: 'POLYGON ((0 0, 2 0, 2 6, 8 6, 8 8, 0 8, 0 0))'}, "
          "walkers: [{start: [1, 1], goal: [7, 7.5], speed: 3}]}",
     "a wall is in its way", "hjb-game.preset=people"},
    {GAME "domain: {box: [0, 0, 15, 1.8]}, walkers: [{start: [1, 0.6], goal: [13, 0.6]}, "
          "{start: [1.1, 1.2], goal: [13.1, 1.2]}]}",
     "the others hold it back", "hjb-game.preset=people"},
    {GAME "horizon: 3, walkers: [{start: [0, 0], goal: [6, 0], speed: 1}]}", "raise the horizon",
     "horizon=6"},
    {GAME "hjb-game: {lateral: 0.1}, walkers: [{start: [0, 0], goal: [6, 3], heading: [1, 0]}]}",
     "leave out the heading", "walkers.1.heading=null"},
};

START_TEST(a_miss_is_explained_and_its_remedy_works)
{
    const gw_result *missed = run(misses[_i].scene, "");
    ck_assert(warns(missed, misses[_i].cause));
    ASSERT_NEAR(gw_result_number(missed, "metrics.arrived"),
                gw_result_number(missed, "metrics.walkers") - 1, 0);
    const gw_result *mended = run(misses[_i].scene, misses[_i].remedy);
    ck_assert(!warns(mended, "comes no nearer"));
    ASSERT_NEAR(gw_result_number(mended, "metrics.arrived"),
                gw_result_number(mended, "metrics.walkers"), 0);
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_LOOP(tests, the_curvature_along_walls_is_that_of_the_closed_form, corridors);
    ADD_LOOP(tests, a_saddle_point_is_left, corridors);
    add_partly_slow(tests, a_long_walk_is_solved_in_stages, 1, 2);
    tcase_add_test(slow_tests(), stages_find_the_way_that_one_window_finds);
    add_partly_slow(tests, no_chord_cuts_a_corner, 2, GW_COUNT(intervals));
    tcase_add_test(tests, frames_are_moved_little);
    tcase_add_test(tests, a_chord_that_must_cross_is_counted);
    ADD_LOOP(tests, a_miss_is_explained_and_its_remedy_works, misses);
}
