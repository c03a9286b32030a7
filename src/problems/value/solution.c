/* Turns a problem and a plan into a call of the HJB solver or of fast marching, and keeps the
 * values, the snapshots and the statistics. */
#include "problems/value/solution.h"

#include "core/cpu.h"
#include "io/params.h"
#include "problems/value/travel_times.h"
#include "solvers/eikonal/eikonal.h"

#include <math.h>

enum { PROGRESS_TASKS = 100 }; /* in one solve */
enum { EULER, TVD_RK3, NO_STEPPING, IMPLICIT_EULER, ROS34PW2 };

/* The first automatic grid is coarse enough to cost next to nothing. */
enum { FIRST_HJB_CELLS = 32, FIRST_EIKONAL_CELLS = 40 };

/* Keeps a quotient that should be whole from being rounded to the next count. */
static const double rounding_allowance = 1e-9;

/* The count is capped so that it converts to an integer. */
static const double max_steps = 1e9;

/* The arrays that a study keeps beside the solver's: the terminal and the final values on two
 * grids, the reference values, and the result. */
static const double arrays_of_study = 6;

const char *const gw_value_steppings[] = {"euler",          "tvd-rk3",  "none",
                                          "implicit-euler", "ros34pw2", NULL};

int gw_value_stepping(const gw_value_problem *problem, const gw_value_solution *solution)
{
    const gw_hjb_scheme *scheme = solution->plan.scheme;
    if (problem->eikonal)
        return NO_STEPPING;
    if (solution->statistics.implicit_steps > 0)
        return gw_hjb_uses_rk3(scheme) ? ROS34PW2 : IMPLICIT_EULER;
    return gw_hjb_uses_rk3(scheme) ? TVD_RK3 : EULER;
}

size_t gw_value_first_cells(const gw_value_problem *problem)
{
    return problem->eikonal ? FIRST_EIKONAL_CELLS : FIRST_HJB_CELLS;
}

gw_value_plan gw_value_plan_of(const gw_value_problem *problem, const gw_hjb_scheme *scheme,
                               size_t longer)
{
    gw_value_plan plan = {.scheme = scheme, .cells = {longer, 1}, .step_reduction = 1};
    const gw_grid square = gw_grid_nearly_square(problem->space.box, (int)longer);
    for (int axis = 0; axis < 2; axis++) {
        if (problem->cells[0])
            plan.cells[axis] = problem->cells[axis];
        else if (problem->space.dimensions == 2)
            plan.cells[axis] = square.cells[axis];
    }
    if (gw_hjb_has_diffusion(&problem->hjb) && scheme != &gw_hjb_schemes[GW_HJB_BLUR])
        plan.stepping = (gw_hjb_stepping)problem->given.stepping;
    if (problem->given.steps != GW_AUTO)
        plan.steps = problem->given.steps;
    else if (scheme == &gw_hjb_schemes[GW_HJB_BLUR])
        plan.steps =
            fmin(max_steps, ceil(problem->hjb.horizon / GW_BLUR_STEP - rounding_allowance));
    return plan;
}

static gw_hjb_equation hjb_equation_of(const gw_value_problem *problem, const gw_value_plan *plan)
{
    gw_hjb_equation equation = problem->hjb;
    equation.grid = gw_grid_over(problem->space.box, plan->cells[0], plan->cells[1]);
    equation.grid.dimensions = problem->space.dimensions;
    return equation;
}

static gw_hjb_method hjb_method_of(const gw_value_problem *problem, const gw_value_plan *plan,
                                   const gw_grid *grid)
{
    const bool forced = plan->steps > 0;
    const double steps =
        forced ? plan->steps
               : ceil(plan->step_reduction * problem->least_steps * gw_hjb_step_factor(grid));
    return (gw_hjb_method){.scheme = plan->scheme,
                           .stepping = plan->stepping,
                           .max_time_step = problem->hjb.horizon / steps,
                           .courant = forced ? 0 : GW_HJB_COURANT / plan->step_reduction,
                           .blur = problem->given.blur,
                           .breaks = forced ? NULL : &problem->survey.breaks,
                           .jumps = plan->jumps,
                           .threads = problem->study->options.threads,
                           .monitor = &problem->study->monitor};
}

gw_status gw_value_create_solver(const gw_value_problem *problem, const gw_value_plan *plan,
                                 int progress_tasks, gw_hjb **out, gw_error *err)
{
    const gw_hjb_equation equation = hjb_equation_of(problem, plan);
    gw_hjb_method method = hjb_method_of(problem, plan, &equation.grid);
    method.progress_tasks = progress_tasks;
    return gw_hjb_create_for(&equation, &method, out, err);
}

static double bytes_of(const gw_value_problem *problem, const gw_value_plan *plan)
{
    if (problem->eikonal) {
        const gw_grid grid = gw_travel_time_grid(problem, plan->cells);
        const double nodes = (double)grid.cells[0] * (double)grid.cells[1];
        return gw_eikonal_bytes(&grid) + arrays_of_study * sizeof(double) * nodes;
    }
    const gw_hjb_equation equation = hjb_equation_of(problem, plan);
    const gw_hjb_method method = hjb_method_of(problem, plan, &equation.grid);
    return gw_hjb_bytes(&equation, &method) + arrays_of_study * gw_hjb_array_bytes(&equation.grid);
}

gw_status gw_value_check_memory(const gw_value_problem *problem, const gw_value_plan *plan,
                                const char *key, gw_error *err)
{
    char work[96];
    gw_format(work, sizeof work, "a grid of %zu x %zu cells", plan->cells[0], plan->cells[1]);
    return gw_memory_check(bytes_of(problem, plan), work, "use fewer cells",
                           gw_problem_place_of(problem->space.problem, key), err);
}

static gw_status solve_eikonal(const gw_value_problem *problem, gw_value_solution *solution,
                               gw_error *err)
{
    const gw_grid grid = gw_travel_time_grid(problem, solution->plan.cells);
    solution->grid = grid;
    if (problem->space.dimensions == 1)
        solution->grid =
            (gw_grid){1, {grid.cells[0], 1, 1}, {grid.low[0], -0.5, 0}, {grid.spacing[0], 1, 1}};
    solution->value = GW_NEW(&solution->arena, double, gw_grid_size(&grid));
    if (!solution->value)
        return GW_NO_MEMORY(err);
    return gw_solve_travel_times(problem, &grid, solution->value, &solution->complete, err);
}

/* Stops at the snapshots' times, or at the steps nearest to them if those are forced. */
static gw_status step_to_zero(gw_hjb *hjb, gw_value_solution *solution, gw_error *err)
{
    const double steps = solution->plan.steps;
    const int asked = solution->plan.snapshots;
    const int count = steps > 0 ? (int)fmin(asked, steps + 1) : asked;
    gw_snapshots *snapshots = &solution->snapshots;
    GW_TRY(gw_snapshots_init(snapshots, &solution->arena, solution->grid.cells, count, err));
    for (int k = count - 1; k >= 0; k--) {
        const double fraction = count == 1 ? 0 : (double)k / (count - 1);
        const double time =
            hjb->equation.horizon * (steps > 0 ? round(fraction * steps) / steps : fraction);
        GW_TRY(gw_hjb_step_to(hjb, time, err));
        if (gw_hjb_time(hjb) > time) /* interrupted */
            return GW_OK;
        gw_hjb_unpack(&hjb->op.mesh, hjb->u, INFINITY,
                      snapshots->value + snapshots->count * gw_grid_size(&solution->grid));
        snapshots->time[snapshots->count++] = time;
    }
    return gw_hjb_step_to(hjb, 0, err);
}

static gw_status run_solver(gw_hjb *hjb, gw_value_solution *solution, gw_error *err)
{
    solution->grid = hjb->equation.grid;
    solution->terminal = GW_NEW(&solution->arena, double, gw_grid_size(&solution->grid));
    solution->value = GW_NEW(&solution->arena, double, gw_grid_size(&solution->grid));
    if (solution->arena.failed)
        return GW_NO_MEMORY(err);
    gw_hjb_unpack(&hjb->op.mesh, hjb->u, INFINITY, solution->terminal);
    const gw_status status = step_to_zero(hjb, solution, &solution->failure);
    gw_hjb_unpack(&hjb->op.mesh, hjb->u, INFINITY, solution->value);
    solution->time = gw_hjb_time(hjb);
    solution->statistics = hjb->statistics;
    solution->unstable = !gw_hjb_was_stable(hjb);
    solution->complete = status == GW_OK && solution->time == 0;
    if (status == GW_OK || status == GW_ERR_NUMERIC)
        return GW_OK;
    return gw_error_pass(err, &solution->failure);
}

static gw_status solve_hjb(const gw_value_problem *problem, gw_value_solution *solution,
                           gw_error *err)
{
    gw_hjb *hjb = NULL;
    GW_TRY(gw_value_create_solver(problem, &solution->plan, PROGRESS_TASKS, &hjb, err));
    const gw_status status = run_solver(hjb, solution, err);
    gw_hjb_destroy(hjb);
    return status;
}

gw_status gw_value_solve_plan(const gw_value_problem *problem, const gw_value_plan *plan,
                              gw_value_solution *solution, gw_error *err)
{
    *solution = (gw_value_solution){.plan = *plan};
    gw_monitor_begin(&problem->study->monitor, plan->scheme->name, PROGRESS_TASKS);
    const double began = gw_clock();
    const gw_status status = problem->eikonal ? solve_eikonal(problem, solution, err)
                                              : solve_hjb(problem, solution, err);
    solution->seconds = gw_clock() - began;
    return status;
}

bool gw_value_check_solution(const gw_value_problem *problem, const gw_value_solution *solution,
                             const char *prefix)
{
    gw_report *report = problem->study->report;
    const gw_value_plan *plan = &solution->plan;
    const gw_error *failure = &solution->failure;
    if (plan->steps > 0 && solution->statistics.max_courant > 1 + rounding_allowance)
        gw_report_warn(report, gw_problem_place_of(problem->space.problem, "steps"),
                       "%s%.0f steps are up to %.3g times as long as the CFL condition allows, so "
                       "the values may be wrong; use more, or %s",
                       prefix, plan->steps, solution->statistics.max_courant,
                       plan->scheme == &gw_hjb_schemes[GW_HJB_BLUR] ? "another scheme"
                                                                    : "leave steps at auto");
    if (failure->code != GW_OK)
        gw_report_warn(report, gw_error_place(failure), "%s%s. The state at t = %g is kept", prefix,
                       failure->message, solution->time);
    return solution->complete && !solution->unstable;
}

size_t gw_value_cells(const gw_value_problem *problem, const gw_value_solution *solution, int axis)
{
    const size_t nodes = solution->grid.cells[axis];
    return problem->eikonal && axis < solution->grid.dimensions ? nodes - 1 : nodes;
}

double gw_value_minimum(const gw_value_solution *solution)
{
    double least = INFINITY;
    for (size_t k = 0; k < gw_grid_size(&solution->grid); k++)
        least = fmin(least, solution->value[k]);
    return least;
}
