/* Allocations fail in a run of each model, and while each kind of scenario is read. */
#include "failing/allocator.h"
#include "failing/scenes.h"

#define PLAN(name)                                                                            \
    "model: straight-to-goal\ndomain: {file: '" SOURCE_FOLDER "/tests/fuzz/inputs/plan/" name \
    "'}\nwalkers: [{start: [1, 1], goal: [1, 1.5]}]"

static const char *const scenarios[] = {
    PAIR "fp-nash: {tolerance: 0.1, samples: 10, densities: true, density_cells: 4}",
    "domain: {box: [0, 0, 3, 2]}\n" PAIR
    "fp-nash: {cells: 12, steps: 8, tolerance: 0.1, sigma: 0.6, max_starts: 1}",
    ROOM PAIR "fp-nash: {cells: 8, steps: 4, tolerance: 0.1, sigma: 1, max_starts: 1, "
              "max_iterations: 2, collision_radius: 0.3}",
    PAIR
    "model: hjb-game\nhjb-game: {cell_size: 0.5, tolerance: 0.1, max_starts: 1, value_frames: 2}",
    "domain: {box: [0, 0, 3, 2]}\nhorizon: 0.3\n" PAIR
    "model: fp-feedback\nfp-feedback: {cells: 8, sigma: 1, alpha: 1, rho: 1, "
    "max_rounds: 1}",
    "domain: {box: [0, 0, 3, 2], obstacles: [[[1.4, 0.6], [1.6, 0.6], [1.5, 0.7]]]}\n" PAIR
    "fp-nash: {preset: people, max_starts: 2, tolerance: 0.1}",
    PAIR "model: closed-loop\nhorizon: 2\nclosed-loop: {cells: 13, samples: 2, "
         "sample_paths: 1, value_frames: 1}",
    PAIR "model: mean-field\ntime_limit: 0.2\n"
         "mean-field: {cell_size: 2, max_iterations: 2, density_frames: 2}",
    PAIR "model: hjb-game:people\nhjb-game: {max_starts: 1, tolerance: 0.1}",
    CROWD "model: sfm\nsfm: {cell_size: 0.25}",
    CROWD "model: orca\norca: {cell_size: 0.25, show: 1}",
    CROWD "model: anda\nanda: {cell_size: 0.25}",
    CROWD "model: nash-crowd\nnash-crowd: {cell_size: 0.25}",
    CROWD "model: learning\nlearning: {cell_size: 0.25}",
    ROOM "exits: {a: [[0, 0.5], [0, 1.5]], b: {box: [2.5, 0, 3, 2]}}\ntime_limit: 0.5\n"
         "walkers: [{start: [0.25, 1], goal: [a, b]}, {start: [2, 1], goal: [a, [[2, 2], [3, "
         "2]]]}]\nmodel: orca\norca: {cell_size: 0.25, routing: quickest, "
         "reroute_interval: 0.2}",
    MAP "cnm: {runs: 2, log: true}",
    MAP "model: grid-sfm",
    MAP "model: cbs",
    "variables: {a: 2*b, b: 1}\nmodel: straight-to-goal\nwalkers: [{start: [0, b], goal: "
    "[max(a, b), b], drift: [b*t, 0]}, {start: [b, 0]}]",
    "domain: {wkt: 'POLYGON ((0 0, 4 1, 3.5 3, -0.5 2, 0 0))'}\n" PAIR
    "fp-nash: {cells: 12, steps: 8, tolerance: 0.1, sigma: 0.6, max_starts: 1, densities: "
    "true, density_cells: 4}",
    "walkers: [{start: [0, 0], goal: [1, 0]}]\nfp-nash: {preset: people, tolerance: 0.1, samples: "
    "2, "
    "densities: true, density_cells: 4}",
    "domain: {box: [0, 0, 3, 2]}\n" EXIT "model: mean-field\ntime_limit: 0.2\n"
    "walkers: [{count: 2, area: [1, 0, 2, 2], rate: 20, goal: a}]\n"
    "mean-field: {cell_size: 1, max_iterations: 1, density_frames: 0}",
    CROWD "model: cfsm:people\ncfsm: {cell_size: 0.25}",
    "model: straight-to-goal\nwalkers: [&w {start: [0, 0], goal: [1, 0]}, {<<: [*w, {speed: 1}], "
    "start: [0, 1]}]",
    "model: straight-to-goal\nwalkers: [{start: [1, 1], goal: [1, 1.5]}]\n"
    "domain: {wkt: 'MULTIPOLYGON (((0 0, 3 0, 3 2, 0 2, 0 0), (2 0, 2.5 0, 2.5 1, 2 0)), "
    "((3 0, 4 0, 4 2, 3 2, 3 0)))'}",
    PLAN("collection"),
    PLAN("table"),
    PLAN("vadere"),
    PLAN("jupedsim"),
};

static gw_status run_scenario(int job, gw_result **out, gw_error *err)
{
    const gw_options options = {.size = sizeof options, .folder = "out", .threads = 1};
    gw_scenario *scenario = NULL;
    GW_TRY(gw_scenario_parse(scenarios[job], "a", &scenario, err));
    const gw_status status = gw_run(scenario, &options, out, err);
    gw_scenario_destroy(scenario);
    return status;
}

START_TEST(a_failed_allocation_is_an_error_or_changes_nothing)
{
    check_each_failure(
        &(failing_study){.work = run_scenario, .job = _i, .file = "out/trajectories.csv"});
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_LOOP(tests, a_failed_allocation_is_an_error_or_changes_nothing, scenarios);
}
