/* Allocations fail while each kind of equation is solved. */
#include "failing/allocator.h"

#define LINE "box: [-1, 1]\nhorizon: 0.1\ncells: 16\nsteps: 4\n"
#define PLANE "box: [-1, -1, 1, 1]\ncells: 8\n"
#define SQUARE PLANE "obstacles: [[[0.5, 0.5], [1, 0.5], [1, 1]]]\n"

static void add_x(size_t count, const double *arguments, double *results, void *user)
{
    (void)user;
    for (size_t k = 0; k < count; k++)
        results[k] = 3 + arguments[k];
}

static gw_status solve_copy_with_batch(const gw_problem *problem, const gw_options *options,
                                       gw_result **out, gw_error *err)
{
    gw_problem *copy = NULL;
    GW_TRY(gw_problem_copy(problem, &copy, err));
    gw_status status = gw_problem_set_coefficient(
        copy, "diffusion.1", GW_COEFFICIENT(.batch = add_x, .variables = "x"), err);
    if (status == GW_OK)
        status = gw_solve(copy, options, out, err);
    gw_problem_destroy(copy);
    return status;
}

static const struct {
    study_fn *work;
    const char *problem;
} jobs[] = {
    {gw_solve,
     LINE "initial: '1 + x'\ndiffusion: 0.1\nscheme: spectral\nboundary: periodic\ntaylor: true"},
    {gw_solve, SQUARE "horizon: 0.1\nsteps: 2\ninitial: 1\ndrift: [y, 't']\ndiffusion: "
                      "0.1\nsnapshots: 2\nmatrix: true"},
    {gw_solve, SQUARE "equation: hjb\nhorizon: 0.1\nterminal: 'x*x'\nstarts: [[0, 0]]"},
    {gw_solve, SQUARE "equation: eikonal\ngoal: [0, 0]"},
    {gw_solve,
     "stationary: true\nbox: [0, 1]\ncells: 12\ndiffusion: 1\ndrift: x\nscheme: fourth-order"},
    {gw_solve,
     "stationary: true\nbox: [0, 1]\ncells: 16\nequation: hjb\ngoal: 0.5\nrunning_cost: 1"},
    {gw_converge,
     "stationary: true\nbox: [0, 1]\ncells: 4\ndiffusion: 1\nlevels: 2\nscheme: upwind"},
    {gw_converge, LINE "initial: '1 + x'\ndiffusion: 0.1\nlevels: 2\nschemes: [central]"},
    {gw_converge, LINE "equation: hjb\nterminal: 'x*x'\nlevels: 2\nschemes: [godunov]"},
    {gw_solve, "equation: fp-control\nbox: [0, 1]\nhorizon: 1\ncells: 16\nsteps: 8\ninitial: 1\n"
               "diffusion: 1\npath: t\ncontrol: time-and-place\ntolerance: 1\ntaylor: true"},
    {gw_converge, "equation: fp-control\nbox: [0, 1]\nhorizon: 1\ncells: 8\nsteps: 8\n"
                  "initial: 1\ndiffusion: 1\ntarget: x\nlevels: 2"},
    {gw_solve, SQUARE "equation: mean-field-game\ninitial: 1\ndiffusion: 1\nkernel: 1 + x*x\n"
                      "horizon: 1\nsteps: 4\nrunning_cost: f_kernel\n"
                      "second_population: {terminal: x}\nsnapshots: 2"},
    {gw_solve, "equation: mean-field-game\nbox: [0, 1]\nhorizon: 1\ninitial: 1\ndiffusion: 1\n"
               "running_cost: f + x\ntolerance: 1"},
    {gw_converge, "equation: mean-field-game\nbox: [0, 1]\nstationary: true\ncells: 8\n"
                  "diffusion: 1\nrunning_cost: f + x\nlevels: 2"},
    {gw_solve, PLANE "horizon: 0.1\nsteps: 2\ninitial: a.npy\ndiffusion: [1 + f, 1]\n"
                     "diffusion_xy: 0.1*x\nsource: -f*mass\nboundary: {robin: 1 + y, value: t}"},
    {gw_solve, "box: [0, 1]\nhorizon: 0.1\ninitial: x < 0.3\ndiffusion: 'x < 0.6 ? 1 : 0.5'\n"
               "tolerance: 0.1"},
    {gw_solve, PLANE "equation: hjb\nhorizon: 0.1\nhamiltonian: x - cos(px)\ndiffusion: 0.1\n"
                     "stepping: implicit\nsteps: 2\nboundary: t"},
    {gw_solve, SQUARE "equation: eikonal\ngoals: [[0, 0], {box: [-1, -1, -0.5, 0]}]\nspeed: a.npy"},
    {gw_solve, PLANE "stationary: true\ndiffusion: 1\ndiffusion_xy: 0.1\nscheme: central\n"
                     "boundary: {robin: 1, value: a.npy}\nmatrix: true\nexact: 1"},
    {gw_solve, "stationary: true\nbox: [0, 1]\ncells: 8\ndiffusion: 1\nsource: 1 - f\n"
               "scheme: chang-cooper"},
    {gw_solve, "stationary: true\nbox: [0, 1]\ncells: 12\nequation: hjb\ndiffusion: 1\n"
               "hamiltonian: x - px^2"},
    {gw_solve, PLANE "equation: mean-field-game\nstationary: true\ndiffusion: 1\n"
                     "kernel: 1 + x*x\nrunning_cost: f_kernel + x*mean_x"},
    {gw_solve, PLANE "equation: hjb\nstationary: true\ndiffusion: 1\nboundary: periodic\n"
                     "running_cost: cos(pi*x)\nscheme: godunov"},
    {gw_converge,
     "equation: fp-control\nbox: [0, 0, 1, 1]\nhorizon: 1\ncells: 4\nsteps: 8\nlevels: 2\n"
     "initial: 1\ndiffusion: 1\nrunning_target: x\nbounds: 1\nmax_iterations: 0\nscheme: central"},
    {solve_copy_with_batch, LINE "initial: 1 + x"},
};

static gw_status study_job(int job, gw_result **out, gw_error *err)
{
    const gw_options options = {.size = sizeof options, .folder = "out", .threads = 1};
    gw_problem *problem = NULL;
    GW_TRY(gw_problem_parse(jobs[job].problem, "a", &problem, err));
    const gw_status status = jobs[job].work(problem, &options, out, err);
    gw_problem_destroy(problem);
    return status;
}

static void write_array(void)
{
    static const char bytes[] = "\x93NUMPY\1\0\x39\0"
                                "{'descr': '|u1', 'fortran_order': False, 'shape': (2, 2)}"
                                "\1\2\2\3";
    write_bytes("a.npy", bytes, sizeof bytes - 1);
}

START_TEST(a_failed_allocation_is_an_error_or_changes_nothing)
{
    write_array();
    check_each_failure(
        &(failing_study){.work = study_job,
                         .job = _i,
                         .file = jobs[_i].work == gw_converge ? NULL : "out/final.npy"});
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_LOOP(tests, a_failed_allocation_is_an_error_or_changes_nothing, jobs);
}
