/* What holds for every model on the engine. */
#include "support.h"

#include "agents/engine/cell_list.h"
#include "core/random.h"

static const char *const models[] = {"sfm", "orca", "anda",      "learning",
                                     "dcm", "cfsm", "nash-crowd"};

/* An @ in the settings stands for the model's name. */
static const gw_result *run_model(int model, const char *scenario, const char *settings)
{
    char text[1024];
    gw_format(text, sizeof text, "model=%s;", models[model]);
    for (; *settings; settings++)
        gw_append(text, sizeof text, "%.*s", *settings == '@' ? 64 : 1,
                  *settings == '@' ? models[model] : settings);
    return run(scenario, text);
}

static void assert_status(const gw_result *result, const char *status)
{
    ck_assert_str_eq(gw_result_text(result, "status"), status);
    ASSERT_NEAR(gw_result_number(result, "metrics.wall_crossings"), 0, 0);
}

/* Of a walker at a time; NaN if it is not there. */
static double value_at(const gw_result *result, double id, double time, const char *column)
{
    const gw_table *tracks = gw_result_table(result, "trajectories");
    for (size_t row = 0; row < gw_table_rows(tracks); row++)
        if (gw_table_column(tracks, "id")[row] == id &&
            fabs(gw_table_column(tracks, "t")[row] - time) < 1e-9)
            return gw_table_column(tracks, column)[row];
    return NAN;
}

START_TEST(the_grid_finds_what_a_full_search_does)
{
    enum { COUNT = 300 };
    const gw_search_kernel *kernels[] = {&gw_search_plain, GW_PICK_KERNEL(gw_search),
                                         GW_PICK_PACK_KERNEL(gw_search, 8)};
    const gw_search_kernel *search = kernels[_i % 3];
    gw_random random = gw_random_stream(1, GW_RANDOM_PLACEMENT, 0);
    gw_point point[COUNT];
    gw_box box = gw_box_empty();
    for (int k = 0; k < COUNT; k++) {
        point[k].x = 12 * gw_random_uniform(&random) + (_i >= 3) * (k % 3) * 1003.0;
        point[k].y = 12 * gw_random_uniform(&random) - (_i >= 6) * (k % 2) * 517.0;
        gw_box_add(&box, point[k]);
    }
    gw_arena arena = {0};
    gw_cell_list grid;
    gw_error err;
    ASSERT_OK(gw_cell_list_init(&grid, &arena, COUNT, &err));
    gw_cell_list_fill(&grid, point, sizeof *point, COUNT, box, 1);
    for (int k = 0; k < COUNT; k++) {
        uint32_t slot[COUNT + GW_CELL_LIST_PADDING];
        double square[COUNT + GW_CELL_LIST_PADDING];
        const double reach = 0.3 * pow(1.03, k);
        size_t expected = 0;
        for (int other = 0; other < COUNT; other++)
            expected += gw_distance(point[k], point[other]) < reach;
        ck_assert_uint_eq(search->near(&grid, point[k], reach, GW_NO_SLOT, slot, square), expected);
        ASSERT_NEAR(sqrt(square[expected - 1]),
                    gw_distance(point[k], point[grid.item[slot[expected - 1]]]), 1e-9);
    }
    gw_arena_free(&arena);
}
END_TEST

START_TEST(contacts_and_the_least_distance_are_those_of_the_tracks)
{
    enum { COUNT = 40 };
    const gw_result *result =
        run_model(_i,
                  "{time_limit: 5, frame_interval: 0.01, walkers: [{count: 20, area: [-5, -1.5, "
                  "-1, 1.5], goal: [99, 0], speed: 2},"
                  " {count: 20, area: [1, -1.5, 5, 1.5], goal: [-99, 0], speed: 2, radius: 0.25}]}",
                  "");
    const gw_table *tracks = gw_result_table(result, "trajectories");
    const double *x = gw_table_column(tracks, "x");
    const double *y = gw_table_column(tracks, "y");
    double least = INFINITY;
    double contacts = 0;
    for (size_t a = COUNT; a < gw_table_rows(tracks); a++) {
        for (size_t b = a - a % COUNT; b < a; b++) {
            const gw_segment gap = {{x[a - COUNT] - x[b - COUNT], y[a - COUNT] - y[b - COUNT]},
                                    {x[a] - x[b], y[a] - y[b]}};
            const double touch = 0.4 + 0.05 * ((a % COUNT >= 20) + (b % COUNT >= 20)) - 1e-9;
            least = fmin(least, gw_segment_distance(gap, (gw_point){0, 0}));
            contacts +=
                gw_length(gap.from) >= touch && gw_segment_distance(gap, (gw_point){0, 0}) < touch;
        }
    }
    if (strcmp(models[_i], "nash-crowd") != 0) /* cfsm is collision-free; this one may be */
        ck_assert_int_eq(contacts == 0, strcmp(models[_i], "cfsm") == 0);
    ASSERT_NEAR(gw_result_number(result, "metrics.min_distance"), least, 1e-9);
    ASSERT_NEAR(gw_result_number(result, "metrics.contacts"), contacts, 0);
}
END_TEST

START_TEST(files_do_not_depend_on_the_threads_and_the_record_repeats_them)
{
    char command[512];
    write_file("s.yaml", "{seed: 7, time_limit: 2, domain: {box: [0, 0, 30, 12], obstacles: [[[14, "
                         "5], [16, 5], [15, 7]]]}, walkers: ["
                         "{count: 260, area: [0, 0, 14, 12], goal: [29, 6], speed: {mean: 1.3, sd: "
                         "0.2}, radius: {min: 0.18, max: 0.24}},"
                         "{count: 260, area: [16, 0, 30, 12], goal: {box: [0, 0, 1, 12]}}, {rate: "
                         "3, start: [15, 1], goal: [15, 11]}]}");
    gw_format(
        command, sizeof command,
        "for n in 1 2 5; do giveway run s.yaml --model %s --no-plot --threads $n -o $n || exit; "
        "done; "
        "giveway run 1/scenario.yaml --no-plot -o 6 && for n in 2 5 6; do cmp 1/trajectories.csv "
        "$n/trajectories.csv && cmp 1/walkers.csv $n/walkers.csv || exit; done",
        models[_i]);
    ck_assert_int_eq(shell(command), 0);
}
END_TEST

START_TEST(frames_fall_on_their_own_times)
{
    const gw_result *result = run_model(_i,
                                        "{time_limit: 3, frame_interval: 0.1, walkers: [{start: "
                                        "[0, 0], goal: [9, 0], velocity: [1.3, 0]}]}",
                                        "@.dt=0.003");
    assert_status(result, "time-limit");
    ck_assert_uint_eq(gw_table_rows(gw_result_table(result, "trajectories")), 31);
    /* The plans of nash-crowd have single precision. */
    const double rounding = strcmp(models[_i], "nash-crowd") == 0 ? 1e-6 : 1e-9;
    for (size_t k = 0; k <= 30; k++) {
        ck_assert(cell(result, "trajectories", "t", k) == (double)k * 0.1);
        ASSERT_NEAR(cell(result, "trajectories", "x", k), 0.13 * (double)k, rounding);
    }
}
END_TEST

#define SPLIT                                                                                   \
    "{domain: {box: [0, -5, 10, 5], obstacles: [[[5, -5], [5.001, -5], [5.001, 5], [5, 5]]]}, " \
    "walkers: [{start: [4.7, 0], goal: [9, 0]}]}"

START_TEST(no_step_crosses_a_thin_wall)
{
    const gw_result *result = run_model(
        _i, SPLIT,
        _i < 2 ? "time_limit=2;@={dt: 0.2, routing: straight};walkers.1.velocity=[5, "
                 "0];walkers.1.speed=5"
               : "time_limit=2;@.routing=straight;walkers.1.speed=5;walkers.1.reactive=false");
    assert_status(result, "time-limit");
    ck_assert_double_lt(gw_result_number(result, "walkers.1.end.1"), 5);
    ck_assert(_i == 1 || gw_result_number(result, "metrics.wall_corrections") > 0);
}
END_TEST

START_TEST(an_unreachable_goal_is_named_and_the_others_walk)
{
    const gw_result *result = run_model(
        _i, SPLIT, "walkers=[{start: [1, 0], goal: [9, 0]}, {start: [1, 3], goal: [4, 3]}]");
    assert_status(result, "stalled");
    ck_assert(warns(result, "goal of walker 1 is unreachable"));
    ck_assert(isnan(gw_result_number(result, "walkers.1.travel_time")) &&
              gw_result_number(result, "walkers.1.unreachable") == 1);
    ASSERT_NEAR(gw_result_number(result, "metrics.walkers"), 2, 0);
    ASSERT_NEAR(gw_result_number(result, "metrics.arrived"), 1, 0);
}
END_TEST

START_TEST(nobody_is_felt_through_a_wall)
{
    static const char *const scenes[] = {
        "walkers=[{start: [4.75, -4], goal: [4.75, 4]}]",
        "walkers=[{start: [4.75, -4], goal: [4.75, 4]}, {start: [5.21, 4], goal: [5.21, -4], "
        "reactive: false}, {start: [5.22, 0]}]"};
    char settings[256];
    double x[2];
    for (int k = 0; k < 2; k++) {
        gw_format(settings, sizeof settings, "@={routing: straight, noise: 0};%s", scenes[k]);
        x[k] = value_at(run_model(_i, SPLIT, settings), 1, 4, "x");
    }
    ASSERT_NEAR(x[1], x[0], 0);
}
END_TEST

START_TEST(orca_heeds_one_behind_a_wall_only_if_asked)
{
    static const char meeting[] =
        "time_limit=2;@={routing: straight, noise: 0, obstacle_horizon: 0.2, horizon: 5};walkers=["
        "{start: [1, 0], goal: [9, 0], velocity: [1.3, 0]}, {start: [5.5, 0]}]";
    char settings[256];
    gw_format(settings, sizeof settings, "%s;@.through_walls=true", meeting);
    ASSERT_NEAR(value_at(run_model(1, SPLIT, meeting), 1, 2, "y"), 0, 0);
    ck_assert_double_gt(fabs(value_at(run_model(1, SPLIT, settings), 1, 2, "y")), 0.05);
}
END_TEST

#define SWAP                                                                                   \
    "{walkers: [{start: [-4, 0], goal: [4, 0], radius: 0.25}, {start: [4, 0], goal: [-4, 0], " \
    "radius: 0.25}]}"

START_TEST(the_tie_break_parts_an_exact_meeting)
{
    assert_status(run_model(_i, SWAP, ""), "arrived");
    const gw_result *result = run_model(_i, SWAP, "@.noise=0");
    const bool stalls = _i < 2 || strcmp(models[_i], "cfsm") == 0;
    assert_status(result, stalls ? "stalled" : "arrived");
    ASSERT_NEAR(gw_result_number(result, "simulation.stuck_count"), stalls ? 2 : 0, 0);
}
END_TEST

START_TEST(one_who_does_not_react_is_given_way)
{
    const gw_result *result = run_model(_i, SWAP,
                                        "walkers.1.reactive=false;walkers.1.speed=1;walkers.2={"
                                        "start: [4, 0.1], goal: [-4, 0.1], speed: 1.5}");
    assert_status(result, "arrived");
    ASSERT_NEAR(gw_result_number(result, "walkers.1.deviation"), 0, 0);
    ASSERT_NEAR(gw_result_number(result, "metrics.contacts"), 0, 0);
}
END_TEST

/* The second stands still until the first, who does not react, stops exactly on it. */
START_TEST(two_on_one_spot_part)
{
    const gw_result *result = run_model(_i,
                                        "{time_limit: 5, walkers: [{start: [0, 0], goal: [1, 0], "
                                        "speed: 1, reactive: false, at_goal: stay, arrival: 1e-6},"
                                        " {start: [1, 0], goal: [1, 9], delay: 3}]}",
                                        "");
    ASSERT_NEAR(gw_result_number(result, "metrics.min_distance"), 0, 1e-12);
    ASSERT_NEAR(gw_result_number(result, "metrics.contacts"), 1, 0);
    ck_assert_double_gt(gw_result_number(result, "walkers.2.path_length"), 1);
}
END_TEST

START_TEST(an_obstacle_may_be_written_either_way_round)
{
    static const char scene[] = "{domain: {obstacles: [[[2, 2], [2, 3], [3, 3], [3, 2]]]}, "
                                "walkers: [{start: [0, 2.4], goal: [5, 2.4]}]}";
    const gw_result *result = run_model(_i, scene, "");
    assert_status(result, "arrived");
    ASSERT_NEAR(
        value_at(run_model(_i, scene, "domain.obstacles=[[[3, 2], [3, 3], [2, 3], [2, 2]]]"), 1, 3,
                 "y"),
        value_at(result, 1, 3, "y"), 0);
}
END_TEST

START_TEST(a_tiny_change_of_the_goal_changes_little)
{
    static const char scene[] = "{domain: {wkt: 'POLYGON ((0 0, 10 0, 10 10, 8 10, 8 2, 0 2, 0 "
                                "0))'}, walkers: [{start: [1, 1], goal: [9, 9]}]}";
    const double time = gw_result_number(run_model(_i, scene, ""), "walkers.1.travel_time");
    ASSERT_NEAR(gw_result_number(run_model(_i, scene, "walkers.1.goal=[9, 9.0001]"),
                                 "walkers.1.travel_time"),
                time, 0.11);
    if (_i < 3) /* the others step in eight directions, and shy away from walls */
        ASSERT_NEAR(time, 2 * hypot(7, 1) / 1.3 + 0.6, 0.6);
}
END_TEST

START_TEST(a_gap_narrower_than_the_body_is_not_taken)
{
    const gw_result *result = run_model(_i,
                                        "{domain: {obstacles: [[[0, -9], [0.2, -9], [0.2, -0.1], "
                                        "[0, -0.1]], [[0, 0.15], [0.2, 0.15], [0.2, 8], [0, 8]]]},"
                                        " walkers: [{start: [-2, 0], goal: [2, 0], radius: 0.25}]}",
                                        "");
    assert_status(result, "arrived");
    ASSERT_NEAR(gw_result_number(result, "walkers.1.deviation"), 8.5, 0.3);
}
END_TEST

START_TEST(a_gap_is_measured_to_less_than_a_cell)
{
    char scene[320];
    const double width = _i % 2 ? 0.52 : 0.48;
    const double low = 0.023 * _i;
    gw_format(
        scene, sizeof scene,
        "{domain: {obstacles: [[[0, -4], [0.2, -4], [0.2, %g], [0, %g]], [[0, %g], [0.2, %g], "
        "[0.2, 4], [0, 4]]]}, walkers: [{start: [-2, 0], goal: [2, 0], radius: 0.25}]}",
        low, low, low + width, low + width);
    const gw_result *result = run_model(1, scene, "");
    assert_status(result, "arrived");
    ck_assert((gw_result_number(result, "walkers.1.deviation") > 4) == (width < 0.5));
}
END_TEST

START_TEST(a_queue_arrives_inside_its_region)
{
    const gw_result *result = run_model(
        _i,
        "{domain: {wkt: 'POLYGON ((0 0, 5 0, 5 2, 7 2, 7 3, 5 3, 5 5, 0 5, 0 0))'}, walkers: "
        "[{count: 40, area: [0, 0, 5, 5], goal: {box: [5, 1, 7, 4]}}]}",
        "");
    assert_status(result, "arrived");
    for (size_t row = 0; row < 40; row++)
        ck_assert_double_ge(cell(result, "walkers", "end_x", row), 5 - 1e-6);
}
END_TEST

START_TEST(a_strip_along_a_wall_is_reached_and_the_slow_walk_all_the_way)
{
    static const char scene[] =
        "{domain: {box: [0, 0, 5, 5]}, walkers: [{start: [3, 2], goal: {box: [4.9, 0, 5, 5]}}]}";
    assert_status(run_model(_i, scene, ""), "arrived");
    const gw_result *result = run_model(_i, scene, "walkers.1.goal=[2, 2];walkers.1.speed=0.04");
    ASSERT_NEAR(
        hypot(cell(result, "walkers", "end_x", 0) - 2, cell(result, "walkers", "end_y", 0) - 2),
        0.2, 0.01);
}
END_TEST

START_TEST(the_excess_is_counted_by_legs_and_ends_on_arrival)
{
    const gw_result *result = run_model(
        _i,
        "{walkers: [{start: [0, 0], via: [[4, 0]], goal: [4, 4], reactive: false, speed: 2, "
        "max_speed: 1, at_goal: stay, stops: [{at: 1, for: 1}]}, {start: [0, 9], goal: [20, 9]}]}",
        "");
    const double time = gw_result_number(result, "walkers.1.travel_time");
    ASSERT_NEAR(time, 1 + 3.5 + hypot(0.5, 4) - 0.2, 0.2);
    ASSERT_NEAR(gw_result_number(result, "walkers.1.path_excess"), 0, 1e-9);
    ASSERT_NEAR(gw_result_number(result, "walkers.1.time_excess"), (time - 1) / 2, 1e-9);
    ck_assert(isnan(gw_result_number(result, "walkers.1.deviation")));
}
END_TEST

START_TEST(a_source_is_blocked_by_a_body_but_not_through_a_wall)
{
    static const char source[] = "walkers=[{rate: 1, count: 2, start: [4.79, 0], goal: [1, 0]}, "
                                 "{start: [5.21, 0]}]";
    char settings[256];
    assert_status(run_model(1, SPLIT, source), "arrived");
    gw_format(settings, sizeof settings, "%s;walkers.2.start=[4.79, 0.45]", source);
    ck_assert(warns(run_model(1, SPLIT, settings), "some walkers never came"));
}
END_TEST

START_TEST(waypoints_delays_and_stops_are_kept)
{
    const gw_result *result =
        run_model(_i,
                  "{walkers: [{start: [0, 0], via: [[4, 0], {box: [3, 4, 5, 5]}], goal: [0, 4], "
                  "delay: 2, stops: [{at: 4, for: 20}]}]}",
                  "");
    assert_status(result, "arrived");
    ASSERT_NEAR(value_at(result, 1, 2, "x"), 0, 0);
    ASSERT_NEAR(value_at(result, 1, 4, "x"), 2.3, 0.35);
    ASSERT_NEAR(value_at(result, 1, 24, "x"), value_at(result, 1, 4, "x"), 0);
    ASSERT_NEAR(gw_result_number(result, "walkers.1.path_length"), 11.5, 0.9);
}
END_TEST

START_TEST(a_source_emits_at_its_rate_and_waits_for_room)
{
    static const char scene[] =
        "{walkers: [{rate: 0.5, count: 4, delay: 1, start: [0, 0], goal: [5, 0]}]}";
    const gw_result *result = run_model(_i, scene, "");
    assert_status(result, "arrived");
    for (int k = 0; k < 4; k++)
        ck_assert(isnan(value_at(result, k + 1, 2 * k + 0.9, "x")) &&
                  value_at(result, k + 1, 2 * k + 1, "x") == 0);
    result = run_model(_i, scene, "walkers.1.rate=100");
    assert_status(result, "arrived");
    ASSERT_NEAR(gw_result_number(result, "metrics.contacts"), 0, 0);
}
END_TEST

START_TEST(many_may_share_a_goal_or_have_their_own)
{
    assert_status(run_model(_i,
                            "{domain: {box: [-5, -5, 5, 5]}, walkers: [{count: 25, area: [-5, -5, "
                            "5, 5], goal: [0, 0]}, {start: [4, 4], goal: [5, 5]}]}",
                            ""),
                  "arrived");
    char scene[2048] = "{domain: {obstacles: [[[-1, -1], [1, -1], [1, 1], [-1, 1]]]}, walkers: [";
    for (int k = 0; k < 20; k++)
        gw_append(scene, sizeof scene, "{start: [-5, %d], goal: [5, %g]}, ", k - 10, k - 9.9);
    gw_append(scene, sizeof scene, "]}");
    const gw_result *result = run_model(_i, scene, "");
    assert_status(result, "arrived");
    ck_assert_double_lt(gw_result_number(result, "simulation.floor_fields"), 8);
}
END_TEST

START_TEST(an_interrupted_run_keeps_its_frames)
{
    write_file("s.yaml", "{time_limit: 1e7, frame_interval: 1000, walkers: [{count: 50, area: [0, "
                         "0, 9, 9], goal: [1e8, 0]}]}");
    ck_assert_int_eq(shell("timeout --preserve-status -s INT 1 sh -c 'exec \"$0\" run s.yaml "
                           "--model sfm --no-plot -o o' " BUILD_FOLDER "/giveway"),
                     3);
    ASSERT_CONTAINS(read_file("o/summary.json"), "\"partial\": true");
    ASSERT_CONTAINS(read_file("o/trajectories.csv"), "\n50,0,0,");
}
END_TEST

static const struct {
    const char *settings, *message;
} mistakes[] = {
    {"model=orca;orca={dt: 0.5, horizon: 0.2}", "horizon = 0.2 s is shorter than dt = 0.5 s"},
    {"model=orca;orca.show=3", "ids run from 1 to 2"},
    {"model=anda;anda.contact_dt=0.01", "give at most 0.0005"},
    {"model=sfm;sfm.cell_size=0.01;domain={box: [-500, -500, 500, 500], obstacles: [[[0, 0], [1, "
     "0], [1, 1]]]};"
     "walkers.1={start: [-499, -499], goal: [499, 499]}",
     "GB of memory"},
    {"model=sfm;walkers.1={count: 100, area: [0, 0, 2, 2], goal: [9, 0]}", "not for 100"},
    {"walkers.1={count: 1e9, area: [0, 0, 1e6, 1e6]}", "GB of memory"},
    {"walkers.1={count: 50, area: [0, 0, 9, 9], goal: [9, 0]}", "no model is named"},
    {"walkers.1={rate: 1, count: 3, start: [0, 0], goal: [9, 0]}", "has no sources"},
    {"walkers.1={rate: 1, count: 3, start: [0, 0]}", "source has no goal"},
    {"walkers.1.goal=[1, 2, 3, 4]", "{box: [xmin"},
    {"model=anda;noise=1", "under 'anda:'"},
    {"walkers.1.count=3", "cannot start on one spot"},
    {"walkers.1.rate=3", "has no count"},
    {"walkers.1.area=[0, 0, 1, 1]", "both a start and an area"},
    {"walkers.1.speed={min: 2, max: 1}", "is no distribution"},
    {"walkers.1.speed={mean: 1, std: 1}", "unknown key 'std'"},
    {"walkers.1.radius=[0.2, 0.3]", "{min: A, max: B}"},
    {"walkers.1.via=[1, 2]", "[[1, 2], [3, 2]]"},
    {"walkers.1.stops=[[1, 2]]", "{at: 3, for: 2}"},
    {"walkers.1.stops=[{at: 1, for: 3}, {at: 2, for: 1}]", "join them"},
    {"domain.box=[-5, -5, 5, 5];walkers.1.goal={box: [6, 6, 7, 7]}", "wholly outside"},
};

START_TEST(mistakes_are_named)
{
    gw_error err;
    gw_result *result = NULL;
    ck_assert(try_run(SWAP, mistakes[_i].settings, NULL, &result, &err) != GW_OK);
    ASSERT_CONTAINS(err.message, mistakes[_i].message);
}
END_TEST

/* Each of these changes how far a small crowd walks in four seconds. */
static const char *const effects[] = {"sfm.form=simple",
                                      "sfm.dt=0.005",
                                      "sfm.tau=0.3",
                                      "sfm.mass=60",
                                      "sfm.repulsion=1000",
                                      "sfm.wall_repulsion=500",
                                      "sfm.decay=0.1",
                                      "sfm.stiffness=5e4",
                                      "sfm.friction=1e4",
                                      "sfm.noise=0",
                                      "sfm.routing=straight",
                                      "sfm.cell_size=0.07",
                                      "orca.dt=0.05",
                                      "orca.horizon=1",
                                      "orca.obstacle_horizon=3",
                                      "orca.neighbour_distance=1",
                                      "orca.max_neighbours=2",
                                      "orca.through_walls=true",
                                      "anda.tau_psi=0.2",
                                      "anda.tau_mech=0.3",
                                      "anda.look_ahead=0.2",
                                      "anda.inertia=0.1",
                                      "anda.private_strength=0.1",
                                      "anda.private_extent=0.4",
                                      "anda.field_of_view=120",
                                      "anda.anticipation=1",
                                      "anda.anticipation_time=1",
                                      "anda.wall_anticipation=1",
                                      "anda.wall_range=0.4",
                                      "anda.sight=1",
                                      "anda.max_neighbours=1",
                                      "anda.precision=0.02",
                                      "anda.contact_stiffness=1e5",
                                      "anda.noise=0.1"};

START_TEST(each_parameter_has_an_effect)
{
    static const char scene[] =
        "{time_limit: 4, domain: {box: [-5, -1.5, 5, 1.5], obstacles: [[[-0.3, -0.3], [0.3, -0.3], "
        "[0, 0.3]]]}, walkers: ["
        "{count: 12, area: [-4, -1.5, -1, 1.5], goal: [4.5, 0], speed: 2.5}, {count: 12, area: [1, "
        "-1.5, 4, 1.5], goal: [-4.5, 0], speed: 2.5}]}";
    const int model = effects[_i][0] == 's' ? 0 : effects[_i][0] == 'o' ? 1 : 2;
    ck_assert_msg(
        gw_result_number(run_model(model, scene, effects[_i]), "metrics.mean_path_length") !=
            gw_result_number(run_model(model, scene, ""), "metrics.mean_path_length"),
        "%s", effects[_i]);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_grid_finds_what_a_full_search_does, 0, 9);
    ADD_LOOP(tests, contacts_and_the_least_distance_are_those_of_the_tracks, models);
    ADD_LOOP(tests, files_do_not_depend_on_the_threads_and_the_record_repeats_them, models);
    ADD_LOOP(tests, frames_fall_on_their_own_times, models);
    ADD_LOOP(tests, no_step_crosses_a_thin_wall, models);
    ADD_LOOP(tests, an_unreachable_goal_is_named_and_the_others_walk, models);
    ADD_LOOP(tests, nobody_is_felt_through_a_wall, models);
    tcase_add_test(tests, orca_heeds_one_behind_a_wall_only_if_asked);
    ADD_LOOP(tests, the_tie_break_parts_an_exact_meeting, models);
    /* dcm foresees no collision. */
    tcase_add_loop_test(tests, one_who_does_not_react_is_given_way, 0, 4);
    ADD_LOOP(tests, two_on_one_spot_part, models);
    ADD_LOOP(tests, an_obstacle_may_be_written_either_way_round, models);
    ADD_LOOP(tests, a_tiny_change_of_the_goal_changes_little, models);
    ADD_LOOP(tests, a_gap_narrower_than_the_body_is_not_taken, models);
    tcase_add_loop_test(tests, a_gap_is_measured_to_less_than_a_cell, 0, 8);
    ADD_LOOP(tests, a_queue_arrives_inside_its_region, models);
    ADD_LOOP(tests, a_strip_along_a_wall_is_reached_and_the_slow_walk_all_the_way, models);
    ADD_LOOP(tests, the_excess_is_counted_by_legs_and_ends_on_arrival, models);
    tcase_add_test(tests, a_source_is_blocked_by_a_body_but_not_through_a_wall);
    ADD_LOOP(tests, waypoints_delays_and_stops_are_kept, models);
    ADD_LOOP(tests, a_source_emits_at_its_rate_and_waits_for_room, models);
    ADD_LOOP(tests, many_may_share_a_goal_or_have_their_own, models);
    tcase_add_test(tests, an_interrupted_run_keeps_its_frames);
    ADD_LOOP(tests, mistakes_are_named, mistakes);
    ADD_LOOP(tests, each_parameter_has_an_effect, effects);
}
