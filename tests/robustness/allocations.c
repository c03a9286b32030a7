/* The library's allocations fail in turn. The sanitizers' build shows that nothing leaks then.
 *
 * Of those with the same callers only the first two fail, unless GIVEWAY_THOROUGH is set. */
#include "support.h"

#include "core/grid.h"

#include <giveway/giveway.h>

#include <execinfo.h>
#include <stdint.h>
#include <stdio.h>

enum { MAX_ALLOCATIONS = 1 << 20, STACKS = 1 << 14, CALLERS = 5 };

static size_t calls, doomed;
static bool is_surveying;
static bool is_chosen[MAX_ALLOCATIONS];

static bool fails(void)
{
    static unsigned char seen[STACKS];
    calls++;
    if (is_surveying && calls < MAX_ALLOCATIONS) {
        void *caller[CALLERS + 2] = {0};
        uintptr_t hash = 0;
        (void)backtrace(caller, CALLERS + 2);
        for (int k = 1; k < CALLERS + 2; k++)
            hash = hash * 31 +
                   ((uintptr_t)caller[k] & 0xFFF); /* these bits are the same in every run */
        is_chosen[calls] = seen[hash % STACKS] < 2;
        seen[hash % STACKS] += is_chosen[calls];
    }
    return calls == doomed;
}

/* The linker puts these between the library and the allocator. */
// NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)
void *__real_malloc(size_t size);
void *__real_calloc(size_t count, size_t size);
void *__real_realloc(void *old, size_t size);
char *__real_strdup(const char *text);

void *__wrap_malloc(size_t size)
{
    return fails() ? NULL : __real_malloc(size);
}

void *__wrap_calloc(size_t count, size_t size)
{
    return fails() ? NULL : __real_calloc(count, size);
}

void *__wrap_realloc(void *old, size_t size)
{
    return fails() ? NULL : __real_realloc(old, size);
}

char *__wrap_strdup(const char *text)
{
    return fails() ? NULL : __real_strdup(text);
}
// NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)

#define ROOM                                                                                       \
    "domain: {wkt: 'POLYGON ((0 0, 3 0, 3 2, 0 2, 0 0))', obstacles: [[[1.4, 0], [1.6, 0], [1.6, " \
    "0.5]]]}\n"
#define PAIR "walkers: [{start: [0.5, 1], goal: [2.5, 1]}, {start: [2.5, 1.1], goal: [0.5, 1.1]}]\n"
#define CROWD                                                                                 \
    ROOM "time_limit: 0.3\nwalkers: [{count: 2, area: [0, 0, 1, 2], goal: {box: [2.5, 0, 3, " \
         "2]}}, {start: [2, 1], goal: [1, 1], rate: 5, count: 2}]\n"
#define EXIT "exits: {a: [[0, 0.5], [0, 1.5]]}\n"
#define MAP "domain: {drawing: \"a.#B\\n....\\nb#.A\"}\n"
#define LINE "box: [-1, 1]\nhorizon: 0.1\ncells: 16\nsteps: 4\n"
#define PLANE "box: [-1, -1, 1, 1]\ncells: 8\n"
#define SQUARE PLANE "obstacles: [[[0.5, 0.5], [1, 0.5], [1, 1]]]\n"

typedef enum kind {
    RUN,
    DRAW,
    ANIMATE,
    COMPARE,
    SWEEP,
    VERIFY,
    SOLVE,
    CONVERGE,
    METRICS,
    CONVERT,
    SCORE,
    CALIBRATE,
    TRIALS,
    JOINT_SCORE,
    JOINT_FIT
} kind;

static const struct {
    kind kind;
    const char *text;
} jobs[] = {
    {RUN, PAIR "fp-nash: {tolerance: 0.1, samples: 10, densities: true, density_cells: 4}"},
    {RUN, "domain: {box: [0, 0, 3, 2]}\n" PAIR
          "fp-nash: {cells: 12, steps: 8, tolerance: 0.1, sigma: 0.6, max_starts: 1}"},
    {RUN, ROOM PAIR "fp-nash: {cells: 8, steps: 4, tolerance: 0.1, sigma: 1, max_starts: 1, "
                    "max_iterations: 2, collision_radius: 0.3}"},
    {RUN, PAIR
     "model: hjb-game\nhjb-game: {cell_size: 0.5, tolerance: 0.1, max_starts: 1, value_frames: 2}"},
    {RUN, "domain: {box: [0, 0, 3, 2]}\nhorizon: 0.3\n" PAIR
          "model: fp-feedback\nfp-feedback: {cells: 8, sigma: 1, alpha: 1, rho: 1, "
          "max_rounds: 1}"},
    {RUN, "domain: {box: [0, 0, 3, 2], obstacles: [[[1.4, 0.6], [1.6, 0.6], [1.5, 0.7]]]}\n" PAIR
          "fp-nash: {preset: people, max_starts: 2, tolerance: 0.1}"},
    {RUN, PAIR "model: closed-loop\nhorizon: 2\nclosed-loop: {cells: 13, samples: 2, "
               "sample_paths: 1, value_frames: 1}"},
    {RUN, PAIR "model: mean-field\ntime_limit: 0.2\n"
               "mean-field: {cell_size: 2, max_iterations: 2, density_frames: 2}"},
    {RUN, PAIR "model: hjb-game:people\nhjb-game: {max_starts: 1, tolerance: 0.1}"},
    {RUN, CROWD "model: sfm\nsfm: {cell_size: 0.25}"},
    {RUN, CROWD "model: orca\norca: {cell_size: 0.25, show: 1}"},
    {RUN, CROWD "model: anda\nanda: {cell_size: 0.25}"},
    {RUN, CROWD "model: nash-crowd\nnash-crowd: {cell_size: 0.25}"},
    {RUN, CROWD "model: learning\nlearning: {cell_size: 0.25}"},
    {RUN, ROOM "exits: {a: [[0, 0.5], [0, 1.5]], b: {box: [2.5, 0, 3, 2]}}\ntime_limit: 0.5\n"
               "walkers: [{start: [0.25, 1], goal: [a, b]}, {start: [2, 1], goal: [a, [[2, 2], [3, "
               "2]]]}]\nmodel: orca\norca: {cell_size: 0.25, routing: quickest, "
               "reroute_interval: 0.2}"},
    {RUN, MAP "cnm: {runs: 2, log: true}"},
    {RUN, MAP "model: grid-sfm"},
    {RUN, MAP "model: cbs"},
    {RUN, "variables: {a: 2*b, b: 1}\nmodel: straight-to-goal\nwalkers: [{start: [0, b], goal: "
          "[max(a, b), b], drift: [b*t, 0]}, {start: [b, 0]}]"},
    {DRAW, MAP},
    {ANIMATE, PAIR "fp-nash: {tolerance: 0.1, max_starts: 1}"},
    {COMPARE, ROOM EXIT "walkers: [{start: [1, 1], goal: a}]"},
    {DRAW, "domain: {box: [0, 0, 3, 2], obstacles: [[[1.3, 0.8], [1.7, 0.8], [1.5, 1.3]]]}\n" PAIR
           "fp-nash: {cells: 8, steps: 4, tolerance: 0.1, sigma: 1, max_starts: 1}"},
    {RUN, "domain: {wkt: 'POLYGON ((0 0, 4 1, 3.5 3, -0.5 2, 0 0))'}\n" PAIR
          "fp-nash: {cells: 12, steps: 8, tolerance: 0.1, sigma: 0.6, max_starts: 1, densities: "
          "true, density_cells: 4}"},
    {COMPARE, MAP},
    {SWEEP, MAP},
    {VERIFY, "model: straight-to-goal"},
    {SOLVE,
     LINE "initial: '1 + x'\ndiffusion: 0.1\nscheme: spectral\nboundary: periodic\ntaylor: true"},
    {SOLVE, SQUARE "horizon: 0.1\nsteps: 2\ninitial: 1\ndrift: [y, 't']\ndiffusion: "
                   "0.1\nsnapshots: 2\nmatrix: true"},
    {SOLVE, SQUARE "equation: hjb\nhorizon: 0.1\nterminal: 'x*x'\nstarts: [[0, 0]]"},
    {SOLVE, SQUARE "equation: eikonal\ngoal: [0, 0]"},
    {SOLVE,
     "stationary: true\nbox: [0, 1]\ncells: 12\ndiffusion: 1\ndrift: x\nscheme: fourth-order"},
    {SOLVE, "stationary: true\nbox: [0, 1]\ncells: 16\nequation: hjb\ngoal: 0.5\nrunning_cost: 1"},
    {CONVERGE, "stationary: true\nbox: [0, 1]\ncells: 4\ndiffusion: 1\nlevels: 2\nscheme: upwind"},
    {CONVERGE, LINE "initial: '1 + x'\ndiffusion: 0.1\nlevels: 2\nschemes: [central]"},
    {CONVERGE, LINE "equation: hjb\nterminal: 'x*x'\nlevels: 2\nschemes: [godunov]"},
    {SOLVE, "equation: fp-control\nbox: [0, 1]\nhorizon: 1\ncells: 16\nsteps: 8\ninitial: 1\n"
            "diffusion: 1\npath: t\ncontrol: time-and-place\ntolerance: 1\ntaylor: true"},
    {CONVERGE, "equation: fp-control\nbox: [0, 1]\nhorizon: 1\ncells: 8\nsteps: 8\n"
               "initial: 1\ndiffusion: 1\ntarget: x\nlevels: 2"},
    {SOLVE, SQUARE "equation: mean-field-game\ninitial: 1\ndiffusion: 1\nkernel: 1 + x*x\n"
                   "horizon: 1\nsteps: 4\nrunning_cost: f_kernel\n"
                   "second_population: {terminal: x}\nsnapshots: 2"},
    {SOLVE, "equation: mean-field-game\nbox: [0, 1]\nhorizon: 1\ninitial: 1\ndiffusion: 1\n"
            "running_cost: f + x\ntolerance: 1"},
    {CONVERGE, "equation: mean-field-game\nbox: [0, 1]\nstationary: true\ncells: 8\n"
               "diffusion: 1\nrunning_cost: f + x\nlevels: 2"},
    {SOLVE, PLANE "horizon: 0.1\nsteps: 2\ninitial: a.npy\ndiffusion: [1 + f, 1]\n"
                  "diffusion_xy: 0.1*x\nsource: -f*mass\nboundary: {robin: 1 + y, value: t}"},
    {SOLVE, "box: [0, 1]\nhorizon: 0.1\ninitial: x < 0.3\ndiffusion: 'x < 0.6 ? 1 : 0.5'\n"
            "tolerance: 0.1"},
    {SOLVE, PLANE "equation: hjb\nhorizon: 0.1\nhamiltonian: x - cos(px)\ndiffusion: 0.1\n"
                  "stepping: implicit\nsteps: 2\nboundary: t"},
    {SOLVE, SQUARE "equation: eikonal\ngoals: [[0, 0], {box: [-1, -1, -0.5, 0]}]\nspeed: a.npy"},
    {SOLVE, PLANE "stationary: true\ndiffusion: 1\ndiffusion_xy: 0.1\nscheme: central\n"
                  "boundary: {robin: 1, value: a.npy}\nmatrix: true\nexact: 1"},
    {SOLVE, "stationary: true\nbox: [0, 1]\ncells: 8\ndiffusion: 1\nsource: 1 - f\n"
            "scheme: chang-cooper"},
    {SOLVE, "stationary: true\nbox: [0, 1]\ncells: 12\nequation: hjb\ndiffusion: 1\n"
            "hamiltonian: x - px^2"},
    {METRICS, NULL},
    {CONVERT, NULL},
    {SCORE, NULL},
    {CALIBRATE, NULL},
    {TRIALS, NULL},
    {JOINT_SCORE, NULL},
    {JOINT_FIT, NULL},
};

static gw_status study_tracks(kind chosen, const gw_options *options, gw_result **out,
                              gw_error *err)
{
    gw_tracks *tracks = NULL;
    gw_status status =
        gw_tracks_load(chosen == CONVERT ? "walk.sqlite" : "walk.txt", NULL, &tracks, err);
    if (status == GW_OK && chosen == METRICS)
        status = gw_metrics(tracks,
                            (const char *const[]){
                                "area", "a=0,0,2,2", "line", "b=LINESTRING (1 0, 1 2)", "cell-size",
                                "1", "from", "0.1", "window", ":", "peak-sigma", "1", NULL},
                            options, out, err);
    else if (status == GW_OK && chosen == SCORE)
        status = gw_score(tracks, (const char *const[]){"models", "orca", NULL}, options, out, err);
    else if (status == GW_OK && chosen == CALIBRATE)
        status = gw_calibrate(tracks,
                              (const char *const[]){"model", "orca", "fit", "horizon", "budget",
                                                    "3", "folds", "2", NULL},
                              options, out, err);
    else if (status == GW_OK)
        status = gw_tracks_save(tracks, "copy.sqlite", err);
    gw_tracks_destroy(tracks);
    return status;
}

static gw_status fit_encounters(const gw_options *options, gw_result **out, gw_error *err)
{
    static const char *const settings[] = {
        "model", "hjb-game:people", "fit", "tau_along", "budget", "2", "encounters",
        "true",  "trials",          "1",   NULL};
    gw_trials *trials = NULL;
    gw_status status = gw_trials_create(&trials, err);
    if (status == GW_OK)
        status = gw_trials_load(trials, "pairs.csv", NULL, err);
    if (status == GW_OK)
        status = gw_calibrate_trials(trials, settings, options, out, err);
    gw_trials_destroy(trials);
    return status;
}

static gw_status work(kind chosen, const char *text, gw_result **out, gw_error *err)
{
    static const char *const animation[] = {"file", "a.gif", "size", "100", "to", "0.1", NULL};
    const gw_options options = {.size = sizeof options,
                                .folder = "out",
                                .threads = 1,
                                .plots = chosen == DRAW,
                                .equilibrium_panels = chosen == DRAW ? 2 : 0,
                                .formats = chosen == DRAW ? "txt,sqlite" : NULL,
                                .animation = chosen == ANIMATE ? animation : NULL};
    if (chosen == JOINT_SCORE)
        return gw_score_study("study.yaml", (const char *const[]){"models", "orca", NULL}, &options,
                              out, err);
    if (chosen == JOINT_FIT)
        return gw_calibrate_study("study.yaml",
                                  (const char *const[]){"model", "orca", "budget", "11", NULL},
                                  &options, out, err);
    if (chosen == TRIALS)
        return fit_encounters(&options, out, err);
    if (chosen >= METRICS)
        return study_tracks(chosen, &options, out, err);
    gw_scenario *scenario = NULL;
    gw_problem *problem = NULL;
    gw_status status = chosen >= SOLVE ? gw_problem_parse(text, "a", &problem, err)
                                       : gw_scenario_parse(text, "a", &scenario, err);
    if (problem)
        status = (chosen == SOLVE ? gw_solve : gw_converge)(problem, &options, out, err);
    else if (scenario && chosen == SWEEP)
        status = gw_sweep(
            scenario, (const char *const[]){"vary", "cnm.escape=true,false", "fresh", "true", NULL},
            &options, out, err);
    else if (scenario && chosen == VERIFY)
        status = gw_verify(scenario, (const char *const[]){"only", "standing", "seeds", "1", NULL},
                           &options, out, err);
    else if (scenario)
        status = chosen == COMPARE
                     ? gw_compare(scenario, NULL, (const char *const[]){"models", "cnm,cbs", NULL},
                                  &options, out, err)
                     : gw_run(scenario, &options, out, err);
    gw_problem_destroy(problem);
    gw_scenario_destroy(scenario);
    return status;
}

static void write_walk(void)
{
    char text[4096] = "# framerate: 10\n# walkable area: POLYGON ((-1 -1, 5 -1, 5 3, -1 3, -1 "
                      "-1))\n# id frame x/m y/m\n";
    for (int person = 0; person < 4; person++)
        for (int frame = 0; frame < 30; frame++)
            gw_append(text, sizeof text, "%d %d %g %g\n", person, frame,
                      person % 2 ? 3 - 0.1 * frame : 0.1 * frame, 0.6 * person);
    write_file("walk.txt", text);
    gw_format(text, sizeof text, "trial,id,t,x/m,y/m\n");
    for (int trial = 0; trial < 2; trial++)
        for (int second = 0; second < 4; second++)
            gw_append(text, sizeof text, "%d,1,%d,%d,0\n%d,2,%d,%d,1.5\n", trial, second, second,
                      trial, second, 4 - second);
    write_file("pairs.csv", text);
    write_file("study.yaml",
               "fit: {orca: [horizon]}\nrecordings: [{file: walk.txt, area: [0, 0, 3, 1], "
               "objectives: [prediction, replay]}]\ntargets: [{measure: passing}]");
    gw_error err;
    ASSERT_OK(gw_tracks_save(load_tracks("walk.txt", ""), "walk.sqlite", &err));
}

static void write_array(void)
{
    static const char bytes[] = "\x93NUMPY\1\0\x39\0"
                                "{'descr': '|u1', 'fortran_order': False, 'shape': (2, 2)}"
                                "\1\2\2\3";
    write_bytes("a.npy", bytes, sizeof bytes - 1);
}

/* The summary up to its timings, for the caller to free; or the rows of a conversion's file. */
static char *untimed(const gw_result *result, kind chosen)
{
    gw_tracks *copy = NULL;
    if (chosen == CONVERT && gw_tracks_load("copy.sqlite", NULL, &copy, NULL) == GW_OK) {
        gw_error err;
        ASSERT_OK(gw_tracks_save(copy, "copy.csv", &err));
        gw_tracks_destroy(copy);
        ck_assert_int_eq(remove("copy.sqlite"), 0);
        return strdup(read_file("copy.csv"));
    }
    char *json = result ? gw_result_json(result) : strdup("");
    char *timing = strstr(json, "\"timing");
    if (timing)
        *timing = '\0';
    return json;
}

START_TEST(a_failed_allocation_is_an_error_or_changes_nothing)
{
    gw_error err;
    gw_result *result = NULL;
    write_walk();
    write_array();
    is_surveying = true;
    calls = 0;
    const gw_status usual = work(jobs[_i].kind, jobs[_i].text, &result, &err);
    const size_t count = calls;
    is_surveying = false;
    ASSERT_OK(usual);
    ck_assert_uint_gt(count, 20);
    ck_assert_uint_lt(count, MAX_ALLOCATIONS);
    const char *expected = keep(untimed(result, jobs[_i].kind), free);
    ck_assert_uint_gt(strlen(expected), 100);
    gw_result_destroy(result);
    for (size_t k = 1; k <= count; k++) {
        if (!is_chosen[k] && !getenv("GIVEWAY_THOROUGH"))
            continue;
        result = NULL;
        err = (gw_error){0};
        calls = 0;
        doomed = k;
        const gw_status status = work(jobs[_i].kind, jobs[_i].text, &result, &err);
        doomed = 0;
        char *found = untimed(result, jobs[_i].kind);
        /* A study of many runs goes on past one that fails, and says why it did. */
        const bool goes_on =
            jobs[_i].kind == COMPARE || jobs[_i].kind == SWEEP || jobs[_i].kind >= SCORE;
        if (status == GW_OK
                ? strcmp(found, expected) != 0 && !(goes_on && strstr(found, "out of memory"))
                : status != GW_ERR_MEMORY || result || !err.message[0])
            ck_abort_msg("allocation %zu of %zu: status %d, '%s'; %.600s", k, count, status,
                         err.message,
                         strstr(found, "\"warnings") ? strstr(found, "\"warnings") : "");
        free(found);
        gw_result_destroy(result);
    }
}
END_TEST

/* What a use of the public objects has created, and the numbers that it has found. */
typedef struct objects {
    gw_fp *fp;
    gw_hjb *hjb;
    gw_scenario *scenario;
    gw_sim *sim;
    gw_game *game;
    gw_h1 *h1;
    gw_result *result;
    char found[512];
} objects;

static void note(objects *use, double number)
{
    gw_append(use->found, sizeof use->found, "%.17g ", number);
}

static void note_view(objects *use, const gw_view *view)
{
    double sum = 0;
    for (size_t k = 0; k < gw_view_size(view); k++)
        if (!isinf(view->data[k]))
            sum += (double)(k + 1) * view->data[k];
    note(use, sum);
}

/* For a call that leaves its object as it was if it fails. Only one allocation fails, so the second
 * attempt must succeed, and lead to the usual numbers. Check's assertions allocate too, so a
 * second failure is returned instead, as a status that the test does not accept. */
#define RETRY(call)                             \
    do {                                        \
        const gw_status first_attempt = (call); \
        if (first_attempt != GW_ERR_MEMORY)     \
            GW_TRY(first_attempt);              \
        else if ((call) != GW_OK)               \
            return GW_ERR_INPUT;                \
    } while (0)

#define TRIANGLE "POLYGON((0.3 0.3, 0.9 0.3, 0.9 0.9, 0.3 0.3))"

static const gw_grid square = {2, {6, 6}, {-1, -1}, {1.0 / 3, 1.0 / 3}};
static const gw_view corners = {(const double[]){0.1, 0.2, 0.3, -0.4}, 2, {2, 2}, {0}};

static gw_status reverse_fp(objects *use, gw_error *err)
{
    gw_view view;
    RETRY(gw_fp_set_adjoint(use->fp, GW_FORMULA("x * y"), err));
    while (gw_fp_steps(use->fp) > 0) {
        RETRY(gw_fp_add_to_adjoint(use->fp, 0.1, GW_FORMULA("x"), err));
        GW_TRY(gw_fp_adjoint_step(use->fp, err));
        RETRY(gw_fp_drift_gradient(use->fp, 0, &view, err));
        note_view(use, &view);
    }
    RETRY(gw_fp_adjoint(use->fp, &view, err));
    note_view(use, &view);
    return GW_OK;
}

static gw_status use_fp(objects *use, gw_error *err)
{
    gw_fp_options options;
    gw_fp_options_init(&options, sizeof options);
    options.time_step = 0.05;
    options.adjoint_steps = 4;
    options.memory = 1;
    options.obstacles = TRIANGLE;
    options.threads = 1;
    RETRY(gw_fp_create(&square, &options, &use->fp, err));
    RETRY(gw_fp_set_diffusion(use->fp, 1, GW_FORMULA("0.2 + t"), err));
    RETRY(gw_fp_set_source(use->fp, GW_FORMULA("x^2"), err));
    RETRY(gw_fp_set_density(use->fp, GW_FORMULA("2 + x"), err));
    for (int n = 0; n < options.adjoint_steps; n++) {
        RETRY(gw_fp_set_drift(use->fp, 0, GW_COEFFICIENT(.array = corners), err));
        RETRY(gw_fp_step(use->fp, err));
    }
    gw_view density;
    const gw_fp_matrix *matrix = NULL;
    RETRY(gw_fp_density(use->fp, &density, err));
    note_view(use, &density);
    RETRY(gw_fp_operator(use->fp, &matrix, err));
    note(use, matrix->value[0]);
    return reverse_fp(use, err);
}

static gw_status use_hjb(objects *use, gw_error *err)
{
    gw_hjb_options options;
    gw_hjb_options_init(&options, sizeof options);
    options.obstacles = TRIANGLE;
    options.threads = 1;
    gw_view view;
    RETRY(gw_hjb_create(&square, &options, &use->hjb, err));
    RETRY(gw_hjb_set_terminal(use->hjb, GW_FORMULA("x^2 + y"), err));
    RETRY(gw_hjb_set_running_cost(use->hjb, GW_FORMULA("x * t"), err));
    RETRY(gw_hjb_set_drift(use->hjb, 0, GW_COEFFICIENT(.array = corners), err));
    RETRY(gw_hjb_set_diffusion(use->hjb, 1, GW_CONSTANT(0.1), err));
    RETRY(gw_hjb_step(use->hjb, 0.1, err));
    RETRY(gw_hjb_value(use->hjb, &view, err));
    note_view(use, &view);
    RETRY(gw_hjb_set_terminal(use->hjb, GW_COEFFICIENT(.array = view), err));
    RETRY(gw_hjb_step(use->hjb, 0.1, err));
    RETRY(gw_hjb_control(use->hjb, 1, &view, err));
    note_view(use, &view);
    return GW_OK;
}

static gw_status step_and_edit(objects *use, gw_error *err)
{
    const gw_options options = {.size = sizeof options, .threads = 1};
    gw_walker_options walker;
    gw_walker_options_init(&walker, sizeof walker);
    walker.goal_region = "POLYGON((2.5 0, 3 0, 3 0.4, 2.5 0.4, 2.5 0))";
    RETRY(gw_sim_create(use->scenario, &options, &use->sim, err));
    GW_TRY(gw_sim_step(use->sim, err));
    for (int k = 0; k < 3; k++) {
        walker.position = (const double[]){1, 0.3 + 0.6 * k};
        RETRY(gw_sim_add_walker(use->sim, &walker, NULL, err));
    }
    RETRY(gw_sim_remove_walker(use->sim, 1, err));
    RETRY(gw_sim_set_goal(use->sim, 2, (const double[]){1.1, 0.2}, err));
    RETRY(gw_sim_set_exits(use->sim, 4, (const char *const[]){"a", NULL}, err));
    RETRY(gw_sim_set_velocity(use->sim, 3, (const double[]){0, 1}, err));
    GW_TRY(gw_sim_run_until(use->sim, 0.2, err));
    gw_view position;
    RETRY(gw_sim_view(use->sim, "position", &position, err));
    note_view(use, &position);
    GW_TRY(gw_sim_finish(use->sim, &use->result, err));
    note(use, gw_result_number(use->result, "metrics.mean_path_length"));
    return GW_OK;
}

static gw_status use_sim(objects *use, gw_error *err)
{
    RETRY(gw_scenario_parse(ROOM PAIR EXIT "model: orca\norca: {cell_size: 0.25}", "a",
                            &use->scenario, err));
    return step_and_edit(use, err);
}

static void steer_with_state(const gw_crowd_walker *walker, double *velocity)
{
    double *sum = walker->state;
    gw_neighbour nearest;
    if (gw_crowd_neighbours(walker, 5, &nearest, 1) == 1)
        *sum += nearest.distance;
    velocity[1] += walker->params[0] * *sum;
}

static gw_status use_registered_model(objects *use, gw_error *err)
{
    const gw_crowd_param gain = {"gain", "1/s", "a gain", 0.1, 0, 1, true};
    const gw_crowd_model model = {.size = sizeof model,
                                  .name = "mine",
                                  .params = &gain,
                                  .param_count = 1,
                                  .state_size = sizeof(double),
                                  .steer = steer_with_state};
    RETRY(gw_scenario_parse(ROOM PAIR EXIT "model: mine\nmine: {cell_size: 0.25}", "a",
                            &use->scenario, err));
    RETRY(gw_register_model(use->scenario, &model, err));
    return step_and_edit(use, err);
}

static gw_status use_strategies(objects *use, const char *text, gw_error *err)
{
    enum { MAX_COUNT = 4096 };
    static double strategy[MAX_COUNT];
    static double gradient[MAX_COUNT];
    gw_game_options options;
    gw_game_options_init(&options, sizeof options);
    options.threads = 1;
    gw_view view;
    double potential = 0;
    RETRY(gw_scenario_parse(text, "a", &use->scenario, err));
    RETRY(gw_game_create(use->scenario, &options, &use->game, err));
    RETRY(gw_game_first_guess(use->game, &view, err));
    const size_t count = gw_view_size(&view);
    if (count > MAX_COUNT)
        return GW_BAD_INPUT(err, GW_NOWHERE, "a strategy has %zu numbers", count);
    memcpy(strategy, view.data, count * sizeof *strategy);
    RETRY(gw_game_gradient(use->game, count, strategy, &potential, gradient, err));
    note(use, gradient[1]);
    RETRY(gw_game_best_response(use->game, 0, count, strategy, err));
    RETRY(gw_game_potential(use->game, count, strategy, &potential, err));
    note(use, potential);
    RETRY(gw_game_costs(use->game, count, strategy, &view, err));
    note_view(use, &view);
    RETRY(gw_game_paths(use->game, count, strategy, &view, err));
    note_view(use, &view);
    return GW_OK;
}

static gw_status use_fp_nash(objects *use, gw_error *err)
{
    GW_TRY(use_strategies(use,
                          "domain: {box: [0, 0, 3, 2]}\n" PAIR
                          "fp-nash: {cells: 12, steps: 8, tolerance: 0.1, sigma: 0.6}",
                          err));
    RETRY(gw_game_metric(use->game, &use->h1, err));
    return GW_OK;
}

static gw_status use_hjb_game(objects *use, gw_error *err)
{
    return use_strategies(use, PAIR "model: hjb-game\nhjb-game: {cell_size: 0.5, tolerance: 0.1}",
                          err);
}

enum { CONTROL_NODES = 7 };

static double distance_from_one(const double *u, double *derivative, void *user)
{
    (void)user;
    double sum = 0;
    for (int k = 0; k < CONTROL_NODES; k++) {
        derivative[k] = u[k] - 1;
        sum += derivative[k] * derivative[k] / 2;
    }
    return sum;
}

static gw_status use_minimise(objects *use, gw_error *err)
{
    double u[CONTROL_NODES] = {0};
    gw_iterate last;
    RETRY(gw_h1_create(1, CONTROL_NODES - 1, 1, &use->h1, err));
    RETRY(gw_h1_set_bounds(use->h1, 0, -1, 0.5, err));
    RETRY(gw_minimise(distance_from_one, NULL, use->h1, NULL, CONTROL_NODES, u, &last, sizeof last,
                      err));
    note(use, last.value);
    return GW_OK;
}

static gw_status (*const uses[])(objects *, gw_error *) = {
    use_fp, use_hjb, use_sim, use_registered_model, use_fp_nash, use_hjb_game, use_minimise};

static gw_status use_and_destroy(int index, objects *use, gw_error *err)
{
    *use = (objects){0};
    calls = 0;
    const gw_status status = uses[index](use, err);
    gw_result_destroy(use->result);
    gw_h1_destroy(use->h1);
    gw_game_destroy(use->game);
    gw_sim_destroy(use->sim);
    gw_scenario_destroy(use->scenario);
    gw_hjb_destroy(use->hjb);
    gw_fp_destroy(use->fp);
    return status;
}

START_TEST(an_object_survives_a_failed_allocation)
{
    gw_error err;
    objects usual;
    is_surveying = true;
    const gw_status usual_status = use_and_destroy(_i, &usual, &err);
    const size_t count = calls;
    is_surveying = false;
    ASSERT_OK(usual_status);
    ck_assert(count > 1 && count < MAX_ALLOCATIONS);
    ck_assert(usual.found[0] && !strstr(usual.found, "nan"));
    for (size_t k = 1; k <= count; k++) {
        if (!is_chosen[k] && !getenv("GIVEWAY_THOROUGH"))
            continue;
        objects use;
        err = (gw_error){0};
        doomed = k;
        const gw_status status = use_and_destroy(_i, &use, &err);
        doomed = 0;
        const bool is_right = status == GW_OK ? strcmp(use.found, usual.found) == 0
                                              : status == GW_ERR_MEMORY && err.message[0];
        ck_assert_msg(is_right, "allocation %zu of %zu: status %d, '%s'; found %s for %s", k, count,
                      status, err.message, use.found, usual.found);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_LOOP(tests, an_object_survives_a_failed_allocation, uses);
    ADD_LOOP(tests, a_failed_allocation_is_an_error_or_changes_nothing, jobs);
}
