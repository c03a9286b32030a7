/* What the error controller needs of a mean-field game. Cells and steps halve together, so one
 * estimate covers both, and the answer can be extrapolated. A pilot study chooses their ratio. */
#include "problems/mean_field/refinement.h"

#include "core/vector.h"
#include "solvers/refine/survey.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>

/* The bounds on the observed order, and the factor on the estimate. Chosen by trial. */
static const double lowest_order = 0.5;
static const double highest_order = 2;
static const double safety = 1.25;
static const double order_to_extrapolate = 1.7; /* from here up, `safety` covers what is left */

/* The iteration aims at this fraction of the tolerance, so that it hardly disturbs the comparison.
 */
static const double iteration_fraction = 0.05;

/* The most that is done unasked on one grid: cells times steps times iterations, or about a minute.
 */
static const double max_work = 1e9;

enum { LEAST_COUNT = 4, MOST_PILOT_DOUBLINGS = 5 };

typedef struct refinement {
    const gw_mfg_problem *problem;
    gw_mfg_result *result;
    gw_table *history;
    gw_resolution last; /* the user's grid, if there is one */
    int halvings;       /* from that to the present grid */
} refinement;

static bool is_fixed(const gw_mfg_problem *problem)
{
    return problem->cells[0] || (problem->given.steps != GW_AUTO && !problem->given.stationary);
}

static gw_resolution halved(gw_resolution resolution, int times)
{
    for (int axis = 0; axis < 2; axis++)
        resolution.cells[axis] = ((resolution.cells[axis] - 1) >> times) + 1;
    if (resolution.steps)
        resolution.steps = ((resolution.steps - 1) >> times) + 1;
    return resolution;
}

static gw_resolution fixed_grid(const gw_mfg_problem *problem)
{
    gw_resolution last = gw_finer_resolution(problem->space.dimensions,
                                             gw_mfg_first_resolution(problem), GW_REFINE_BOTH, 2);
    for (int axis = 0; problem->cells[0] && axis < 2; axis++)
        last.cells[axis] = problem->cells[axis];
    if (last.steps && problem->given.steps != GW_AUTO)
        last.steps = problem->given.steps;
    return last;
}

gw_status gw_mfg_check_grid(const gw_mfg_problem *problem, gw_error *err)
{
    const gw_resolution least =
        is_fixed(problem) ? fixed_grid(problem) : gw_mfg_first_resolution(problem);
    GW_TRY(gw_mfg_check_memory(problem, least, "cells", err));
    const double values = (double)least.cells[0] * (double)least.cells[1] *
                          problem->given.snapshots * problem->equation.populations;
    /* They are held twice: as they are taken, and in the result. */
    return gw_memory_check(2 * sizeof(double) * values, "the array of snapshots",
                           "take fewer snapshots",
                           gw_problem_place_of(problem->space.problem, "snapshots"), err);
}

/* Twice for the estimate, and further for good starts while the grid is finer than the first. */
static int count_halvings(const gw_mfg_problem *problem, gw_resolution last)
{
    const gw_resolution first = gw_mfg_first_resolution(problem);
    const bool has_steps = last.steps && problem->given.steps != GW_AUTO;
    for (int halvings = 0;; halvings++) {
        const gw_resolution next = halved(last, halvings + 1);
        const size_t shortest =
            next.cells[problem->space.dimensions == 2 && next.cells[1] < next.cells[0]];
        if (shortest < LEAST_COUNT || (has_steps && next.steps < LEAST_COUNT) ||
            (halvings >= 2 && next.cells[0] < first.cells[0]))
            return halvings;
    }
}

/* Solves on `other`, and gives the larger distance from the solution `base`. */
static gw_status try_grid(const gw_mfg_problem *problem, const gw_mfg_solution *base,
                          gw_refinement refine, gw_mfg_solution *other, double *size, gw_error *err)
{
    GW_TRY(gw_mfg_solve_level(
        problem, gw_finer_resolution(problem->space.dimensions, base->resolution, refine, 1), base,
        problem->given.tolerance, NULL, other, err));
    const gw_mfg_answer answers[2] = {gw_mfg_answer_of(base), gw_mfg_answer_of(other)};
    gw_mfg_distance distance;
    GW_TRY(gw_mfg_compare(problem, &answers[0], &answers[1], NULL, &distance, err));
    *size = other->converged ? fmax(distance.density.l1, distance.value) : NAN;
    return GW_OK;
}

/* Doubles the first steps while that changes more than doubling the cells, or while they are so
 * long that the density oscillates below 0. It leaves its last solution in level[0], as a start. */
static gw_status choose_steps(const gw_mfg_problem *problem, gw_mfg_solution level[3],
                              gw_resolution *first, gw_error *err)
{
    const double tolerance = problem->given.tolerance;
    GW_TRY(gw_mfg_solve_level(problem, *first, NULL, tolerance, NULL, &level[0], err));
    double in_space = NAN;
    if (level[0].converged)
        GW_TRY(try_grid(problem, &level[0], GW_REFINE_SPACE, &level[1], &in_space, err));
    const gw_box box = problem->space.box;
    const double allowed_dip = tolerance / (box.high.x - box.low.x) / (box.high.y - box.low.y);
    for (int k = 0; k < MOST_PILOT_DOUBLINGS && level[0].converged; k++) {
        double in_time = NAN;
        gw_mfg_solution_free(&level[1]);
        GW_TRY(try_grid(problem, &level[0], GW_REFINE_TIME, &level[1], &in_time, err));
        if (!(in_time > fmax(in_space, 2 * tolerance)) && level[0].min_value > -allowed_dip)
            break;
        gw_mfg_solution_free(&level[0]);
        level[0] = level[1];
        level[1] = (gw_mfg_solution){0};
        first->steps *= 2;
    }
    gw_mfg_solution_free(&level[1]);
    level[0].resolution.cells[0] = 0; /* it is no level to compare with */
    return GW_OK;
}

static bool is_comparable(const gw_mfg_solution *solution)
{
    return solution->converged && solution->resolution.cells[0] > 0;
}

static bool is_unresolved(const gw_mfg_problem *problem, const gw_mfg_solution *solution)
{
    for (size_t k = 0; k < problem->surveyed_count; k++)
        for (int axis = 0; axis < problem->space.dimensions; axis++)
            if (gw_field_is_narrow(problem->surveyed[k], axis, solution->mesh.grid.spacing[axis]))
                return true;
    return false;
}

/* A coarse grid may have no equilibrium that a finer one has, so one failure is passed over. */
static gw_status solve(void *self, gw_resolution resolution, gw_level_status *status, gw_error *err)
{
    const refinement *state = self;
    const gw_mfg_problem *problem = state->problem;
    gw_mfg_result *result = state->result;
    gw_mfg_solution *level = result->level;
    gw_mfg_solution next = {0};
    const gw_status solved = gw_mfg_solve_level(problem, resolution, &level[0],
                                                iteration_fraction * problem->given.tolerance,
                                                state->history, &next, err);
    if (solved != GW_OK || (problem->study->monitor.stopped && result->answer.solution)) {
        gw_mfg_solution_free(&next);
        *status = GW_LEVEL_FAILED;
        return solved;
    }
    const bool failed_before = result->answer.solution && !level[0].converged;
    free(level[0].densities);
    level[0].densities = NULL;
    gw_mfg_solution_free(&level[2]);
    memmove(level + 1, level, 2 * sizeof *level);
    level[0] = next;
    result->answer = gw_mfg_answer_of(level);
    result->is_extrapolated = false;
    for (int k = 0; k < GW_MFG_ESTIMATES; k++)
        result->estimate[k] = NAN;
    if (!next.converged && failed_before)
        *status = GW_LEVEL_FAILED;
    else if (is_unresolved(problem, level))
        *status = GW_LEVEL_UNRESOLVED;
    return GW_OK;
}

static double size_of(const gw_mfg_distance *distance, int estimate)
{
    if (estimate == GW_MFG_OF_VALUE)
        return distance->value;
    return estimate == GW_MFG_OF_DENSITY ? distance->density.l1 : distance->density.linf;
}

/* Richardson's extrapolation for the order 2, scaled to the mass of the finer level. */
static gw_status extrapolate(const gw_mfg_problem *problem, gw_mfg_solution *level,
                             gw_mfg_answer *out, gw_error *err)
{
    const gw_mfg_mesh *mesh = &level->mesh;
    const gw_mfg_answer plain[2] = {gw_mfg_answer_of(level), gw_mfg_answer_of(level + 1)};
    *out = (gw_mfg_answer){.solution = level};
    for (int p = 0; p < problem->equation.populations; p++) {
        out->final[p] = GW_NEW(&level->arena, double, mesh->size);
        out->value[p] = GW_NEW(&level->arena, double, mesh->size);
    }
    if (level->arena.failed)
        return GW_NO_MEMORY(err);
    gw_mfg_distance unused;
    GW_TRY(gw_mfg_compare(problem, &plain[1], &plain[0], out, &unused, err));
    for (int p = 0; p < problem->equation.populations; p++) {
        gw_combine(mesh->size, plain->final[p], 1.0 / 3, out->final[p], out->final[p]);
        gw_combine(mesh->size, plain->value[p], 1.0 / 3, out->value[p], out->value[p]);
        const double mass = gw_mfg_integral(mesh, out->final[p]);
        if (mass > 0)
            gw_scale(mesh->size, gw_mfg_integral(mesh, plain->final[p]) / mass, out->final[p],
                     out->final[p]);
    }
    return GW_OK;
}

/* Takes the extrapolated answer if the last two such differ by much less than the plain ones. Its
 * error is taken to fall with the order 2 only. */
static gw_status try_extrapolation(const refinement *state, double plain_difference, gw_error *err)
{
    gw_mfg_result *result = state->result;
    gw_mfg_answer answer[2];
    gw_mfg_distance distance;
    for (int k = 0; k < 2; k++)
        GW_TRY(extrapolate(state->problem, &result->level[k], &answer[k], err));
    GW_TRY(gw_mfg_compare(state->problem, &answer[1], &answer[0], NULL, &distance, err));
    /* At the order p, they differ by |4 - 2^p| / 3 times as much as the plain ones. */
    const double fraction = (4 - pow(2, order_to_extrapolate)) / 3;
    if (fmax(distance.density.l1, distance.value) > fraction * plain_difference)
        return GW_OK;
    result->answer = answer[0];
    result->is_extrapolated = true;
    for (int k = 0; k < GW_MFG_ESTIMATES; k++)
        result->estimate[k] = gw_richardson_error((gw_comparison){
            .difference = size_of(&distance, k), .ratio = 2, .order = 2, .safety = safety});
    return GW_OK;
}

static bool may_extrapolate(const gw_mfg_problem *problem, const gw_mfg_solution level[3])
{
    return !problem->space.region && (!is_fixed(problem) || problem->given.extrapolate) &&
           gw_same_resolution(gw_finer_resolution(problem->space.dimensions, level[2].resolution,
                                                  GW_REFINE_BOTH, 2),
                              level[0].resolution);
}

/* The value may err by the same fraction of its largest size as the density by of its mass. This
 * factor turns an error of the value into the error of the density that counts as much. */
static double mass_per_value(const gw_mfg_problem *problem, const gw_mfg_solution *solution)
{
    double mass = 0;
    double largest = DBL_MIN;
    for (int p = 0; p < problem->equation.populations; p++) {
        const gw_population_state *state = &solution->population[p];
        mass += fmax(gw_mfg_integral(&solution->mesh, state->initial),
                     gw_mfg_integral(&solution->mesh, state->final));
        for (size_t k = 0; k < solution->mesh.size; k++)
            if (solution->mesh.volume[k] > 0)
                largest = fmax(largest, fabs(state->value[k]));
    }
    /* A value that is 0 everywhere need not be known better than the iteration finds it. */
    return fmin(mass / largest, 1 / iteration_fraction);
}

static gw_status compare(void *self, gw_direction direction, gw_comparison *comparison,
                         gw_error *err)
{
    const refinement *state = self;
    gw_mfg_result *result = state->result;
    const gw_mfg_solution *level = result->level;
    if (direction == GW_IN_TIME)
        return GW_OK;
    comparison->difference = NAN;
    if (!is_comparable(&level[0]) || !is_comparable(&level[1]) || !is_comparable(&level[2]))
        return GW_OK;
    gw_mfg_distance distance[2];
    double ratio[2];
    for (int k = 0; k < 2; k++) {
        const gw_mfg_answer coarser = gw_mfg_answer_of(&level[k + 1]);
        GW_TRY(gw_mfg_compare(state->problem, &coarser, &result->answer, NULL, &distance[k], err));
        ratio[k] = level[k + 1].mesh.grid.spacing[0] / level->mesh.grid.spacing[0];
    }
    for (int k = 0; k < GW_MFG_ESTIMATES; k++) {
        const double difference[2] = {size_of(&distance[0], k), size_of(&distance[1], k)};
        gw_comparison of_one =
            gw_compare_three_levels(difference, ratio, lowest_order, highest_order);
        of_one.safety = safety;
        result->estimate[k] = gw_richardson_error(of_one);
    }
    if (may_extrapolate(state->problem, level))
        GW_TRY(try_extrapolation(state, fmax(distance->density.l1, distance->value), err));
    comparison->difference = 0;
    comparison->at_least =
        fmax(result->estimate[GW_MFG_OF_DENSITY],
             result->estimate[GW_MFG_OF_VALUE] * mass_per_value(state->problem, level));
    comparison->added = level->residual;
    result->estimate[GW_MFG_OF_DENSITY] += level->residual;
    return GW_OK;
}

static double tolerance(const void *self)
{
    return ((const refinement *)self)->problem->given.tolerance;
}

static gw_status refine(void *self, const double factor[GW_DIRECTIONS], gw_resolution *resolution,
                        gw_error *err)
{
    (void)err;
    refinement *state = self;
    if (is_fixed(state->problem) && state->halvings > 0)
        *resolution = halved(state->last, --state->halvings);
    else if (!is_fixed(state->problem) && factor[GW_IN_SPACE] > 1)
        *resolution =
            gw_finer_resolution(state->problem->space.dimensions, *resolution, GW_REFINE_BOTH, 1);
    return GW_OK;
}

static double work(const void *self, gw_resolution resolution)
{
    const refinement *state = self;
    const gw_mfg_problem *problem = state->problem;
    if (is_fixed(problem))
        return 0;
    const double cells = (double)resolution.cells[0] * (double)resolution.cells[1];
    return fmax(cells * resolution.steps * problem->equation.populations *
                    state->result->level->iterations / max_work,
                gw_mfg_bytes(problem, resolution) /
                    fmin(1e6 * problem->given.memory, gw_usable_bytes()));
}

gw_status gw_mfg_refine(const gw_mfg_problem *problem, gw_mfg_result *result, gw_error *err)
{
    static const gw_discretisation discretisation = {solve,       compare, tolerance,
                                                     gw_doubling, refine,  work};
    refinement state = {.problem = problem, .result = result};
    GW_TRY(gw_report_add_table(problem->study->report, "history", gw_mfg_history_columns,
                               &state.history, err));
    state.history->exact = true;
    gw_resolution first = gw_mfg_first_resolution(problem);
    const int first_steps = first.steps;
    if (is_fixed(problem)) {
        state.last = fixed_grid(problem);
        state.halvings = count_halvings(problem, state.last);
        first = halved(state.last, state.halvings);
    }
    if (first.steps && problem->given.steps == GW_AUTO) {
        first.steps = first_steps;
        GW_TRY(choose_steps(problem, result->level, &first, err));
        state.last.steps = first.steps << state.halvings;
        if (is_fixed(problem))
            GW_TRY(gw_mfg_check_memory(problem, state.last, "cells", err));
    }
    gw_controller controller = gw_controller_start(&discretisation, &state, first);
    /* The first solve is begun even after an interruption, so that there is a state to write. */
    GW_TRY(gw_controller_step(&controller, err));
    GW_TRY(gw_controller_run(&controller, &problem->study->monitor, err));
    result->state = controller.state;
    return GW_OK;
}
