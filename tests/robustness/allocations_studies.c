/* Allocations fail in the studies of a scenario, and while their pictures are drawn. */
#include "failing/allocator.h"
#include "failing/scenes.h"

#define SETTINGS(...) ((const char *const[]){__VA_ARGS__, NULL})
#define STRAIGHT "model: straight-to-goal\nwalkers: [{start: [0.5, 1], goal: [1, 1]}]\n"

typedef gw_status scenario_fn(const gw_scenario *, gw_options *, gw_result **, gw_error *);

static gw_status run_with_plots(const gw_scenario *scenario, gw_options *options, gw_result **out,
                                gw_error *err)
{
    options->plots = true;
    options->equilibrium_panels = 2;
    options->formats = "txt,sqlite";
    return gw_run(scenario, options, out, err);
}

static gw_status animate(const gw_scenario *scenario, gw_options *options, gw_result **out,
                         gw_error *err)
{
    static const char *const animation[] = {"file", "a.gif", "size", "100", "to", "0.1", NULL};
    options->animation = animation;
    return gw_run(scenario, options, out, err);
}

static gw_status draw_pdf(const gw_scenario *scenario, gw_options *options, gw_result **out,
                          gw_error *err)
{
    (void)options;
    return gw_draw(scenario, SETTINGS("window", "0,0,2,2"), "plan.pdf", out, err);
}

static gw_status compare(const gw_scenario *scenario, gw_options *options, gw_result **out,
                         gw_error *err)
{
    return gw_compare(scenario, NULL, SETTINGS("models", "cnm,cbs"), options, out, err);
}

static gw_status sweep(const gw_scenario *scenario, gw_options *options, gw_result **out,
                       gw_error *err)
{
    return gw_sweep(scenario, SETTINGS("vary", "cnm.escape=true,false", "fresh", "true"), options,
                    out, err);
}

/* The folder has the second of the two runs. */
static gw_status extend_sweep(const gw_scenario *scenario, gw_options *options, gw_result **out,
                              gw_error *err)
{
    return gw_sweep(scenario, SETTINGS("vary", "walkers.1.speed=1,2", "keep", "true"), options, out,
                    err);
}

static void begin_sweep(void)
{
    const gw_options options = {.size = sizeof options, .folder = "out", .threads = 1};
    gw_error err;
    gw_scenario *scenario = NULL;
    gw_result *result = NULL;
    ck_assert_int_eq(shell("rm -rf out"), 0);
    ASSERT_OK(gw_scenario_parse(STRAIGHT, "a", &scenario, &err));
    ASSERT_OK(gw_sweep(scenario, SETTINGS("vary", "walkers.1.speed=2", "keep", "true"), &options,
                       &result, &err));
    gw_result_destroy(result);
    gw_scenario_destroy(scenario);
}

static gw_status verify(const gw_scenario *scenario, gw_options *options, gw_result **out,
                        gw_error *err)
{
    return gw_verify(scenario, SETTINGS("only", "standing", "seeds", "1"), options, out, err);
}

static gw_status converge(const gw_scenario *scenario, gw_options *options, gw_result **out,
                          gw_error *err)
{
    gw_game *game = NULL;
    GW_TRY(gw_game_create(scenario, NULL, &game, err));
    const gw_status status = gw_game_converge(game, SETTINGS("levels", "2"), options, out, err);
    gw_game_destroy(game);
    return status;
}

static gw_status run_changed_copy(const gw_scenario *scenario, gw_options *options, gw_result **out,
                                  gw_error *err)
{
    gw_scenario *copy = NULL;
    GW_TRY(gw_scenario_copy(scenario, &copy, err));
    gw_status status = gw_scenario_set(copy, "walkers.1.goal", "[1, 2]", err);
    if (status == GW_OK)
        status = gw_run(copy, options, out, err);
    gw_scenario_destroy(copy);
    return status;
}

#define OWN_TEXT "a line of the user"

/* An earlier result with a file that the user has changed. Whatever failed in the last attempt,
 * that file must have been kept. */
static void change_earlier_result(void)
{
    const gw_options options = {.size = sizeof options, .folder = "out", .threads = 1};
    gw_error err;
    gw_result *result = NULL;
    ck_assert_int_eq(shell("[ ! -d out ] || grep -rq '" OWN_TEXT "' out && rm -rf out"), 0);
    ASSERT_OK(try_run(STRAIGHT, "", &options, &result, &err));
    gw_result_destroy(result);
    write_file("out/walkers.csv", OWN_TEXT);
}

static const struct {
    scenario_fn *work;
    const char *scenario, *file;
    bool goes_on;
    void (*prepare)(void);
} jobs[] = {
    {.work = run_with_plots, .scenario = MAP, .file = "out/plot.svg"},
    {.work = run_with_plots,
     .scenario =
         "domain: {box: [0, 0, 3, 2], obstacles: [[[1.3, 0.8], [1.7, 0.8], [1.5, 1.3]]]}\n" PAIR
         "fp-nash: {cells: 8, steps: 4, tolerance: 0.1, sigma: 1, max_starts: 1}"},
    {.work = animate, .scenario = PAIR "fp-nash: {tolerance: 0.1, max_starts: 1}", .file = "a.gif"},
    {.work = animate, .scenario = ROOM EXIT STRAIGHT, .file = "a.gif"},
    {.work = draw_pdf, .scenario = ROOM EXIT "walkers: [{start: [1, 1], goal: a}]"},
    {.work = compare, .scenario = ROOM EXIT "walkers: [{start: [1, 1], goal: a}]", .goes_on = true},
    {.work = compare, .scenario = MAP, .goes_on = true},
    {.work = sweep, .scenario = MAP, .goes_on = true},
    {.work = extend_sweep, .scenario = STRAIGHT, .goes_on = true, .prepare = begin_sweep},
    {.work = verify, .scenario = "model: straight-to-goal"},
    {.work = converge,
     .scenario = PAIR "fp-nash: {cells: 8, steps: 8, tolerance: 0.1, max_starts: 1}"},
    {.work = converge,
     .scenario =
         PAIR "model: mean-field\ntime_limit: 0.2\nmean-field: {cell_size: 2, max_iterations: 1}"},
    {.work = run_changed_copy,
     .scenario = STRAIGHT,
     .file = "out/trajectories.csv",
     .prepare = change_earlier_result},
};

static gw_status study_scenario(int job, gw_result **out, gw_error *err)
{
    gw_options options = {.size = sizeof options, .folder = "out", .threads = 1};
    gw_scenario *scenario = NULL;
    GW_TRY(gw_scenario_parse(jobs[job].scenario, "a", &scenario, err));
    const gw_status status = jobs[job].work(scenario, &options, out, err);
    gw_scenario_destroy(scenario);
    return status;
}

START_TEST(a_failed_allocation_is_an_error_or_changes_nothing)
{
    check_each_failure(&(failing_study){.work = study_scenario,
                                        .job = _i,
                                        .prepare = jobs[_i].prepare,
                                        .file = jobs[_i].file,
                                        .goes_on = jobs[_i].goes_on});
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_LOOP(tests, a_failed_allocation_is_an_error_or_changes_nothing, jobs);
}
