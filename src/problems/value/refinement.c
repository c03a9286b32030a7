/* What the error controller needs of an HJB or an eikonal problem. Only the cells are refined, by
 * halving. The CFL condition shortens the steps with them, so one estimate covers space and time.
 */
#include "problems/value/refinement.h"

#include "problems/value/error.h"
#include "problems/value/hjb_estimate.h"
#include "problems/value/travel_times.h"

#include <math.h>

/* The order is observed from three grids. A kink or a wall may lower it on the next grid, so no
 * more than 3 is believed, and the estimate has a safety factor. From one grid to the next, the
 * error is taken to fall by at least 1.4. All three were chosen by trial. */
static const double highest_order = 3;
static const double min_reduction = 1.4;
static const double safety = 1.5;

/* An observed order below the first suggests that kinks are forming, which will bring it down to
 * the second. */
static const double order_of_smooth_solution = 4;
static const double order_at_kinks = 2;

/* The narrowest gap must be this many cells wide to count as open. */
static const double cells_per_gap = 2;

/* The most work that is done unasked, which takes some seconds, and rough relative costs. The unit
 * is one Euler stage at one node of a grid in two dimensions. */
static const double max_work = 3e9;
static const double work_of_fast_marching = 300;
static const double extra_work_of_implicit_step = 5;
static const double work_of_formula = 20; /* per step, if it depends on both x and t */
static const double factor_of_callback = 8;
static const double factor_of_hamiltonian = 32;
static const double factor_of_one_dimension = 4;

typedef struct refinement {
    const gw_value_problem *problem;
    gw_value_plan plan;
    gw_value_result *result;
    gw_value_solution coarser;
    gw_norms last_difference; /* between the two grids before the latest */
} refinement;

static gw_value_plan plan_at(const refinement *state, gw_resolution resolution)
{
    gw_value_plan plan = state->plan;
    plan.cells[0] = resolution.cells[0];
    plan.cells[1] = resolution.cells[1];
    return plan;
}

static gw_status solve(void *self, gw_resolution resolution, gw_level_status *status, gw_error *err)
{
    refinement *state = self;
    gw_value_result *result = state->result;
    gw_value_solution *solution = &result->solution;
    const gw_value_plan plan = plan_at(state, resolution);
    gw_arena_free(&state->coarser.arena);
    state->coarser = *solution;
    GW_TRY(gw_value_solve_plan(state->problem, &plan, solution, err));
    double h = solution->grid.spacing[0];
    if (solution->grid.dimensions == 2)
        h = fmax(h, solution->grid.spacing[1]);
    if (!solution->complete)
        *status = GW_LEVEL_FAILED;
    else if (cells_per_gap * h > gw_distance(result->gap.from, result->gap.to))
        *status = GW_LEVEL_UNRESOLVED;
    if (solution->complete && !gw_hjb_resolves(state->problem, solution))
        *status = GW_LEVEL_UNRESOLVED;
    return GW_OK;
}

/* With rough data two grids may agree by chance. So a difference counts as no less than what the
 * highest possible order leaves of the one before it. */
static gw_comparison comparison_of(double earlier, double difference, double possible_order,
                                   double at_least)
{
    difference =
        isnan(earlier + difference) ? NAN : fmax(difference, earlier / exp2(possible_order));
    double order = gw_observed_order(earlier, difference, 2, log2(min_reduction),
                                     fmin(possible_order, highest_order));
    if (difference > earlier / exp2(fmin(possible_order, order_of_smooth_solution)))
        order = fmin(order, order_at_kinks);
    return (gw_comparison){.difference = difference,
                           .ratio = 2,
                           .order = order,
                           .safety = safety,
                           .at_least = at_least};
}

static gw_status compare(void *self, gw_direction direction, gw_comparison *comparison,
                         gw_error *err)
{
    refinement *state = self;
    const gw_value_problem *problem = state->problem;
    gw_value_result *result = state->result;
    if (direction == GW_IN_TIME)
        return GW_OK;
    const gw_norms earlier = state->last_difference;
    gw_norms difference = GW_UNKNOWN_NORMS;
    if (state->coarser.complete)
        GW_TRY(gw_value_error(problem, &state->coarser, &result->solution, &difference, err));
    state->last_difference = difference;
    double order = gw_hjb_possible_order(problem, &result->solution);
    gw_norms from_jumps = {0, 0, 0};
    if (!problem->eikonal && isfinite(earlier.l1 + difference.l1))
        GW_TRY(gw_hjb_jump_error(problem, &state->coarser, &from_jumps, err));
    if (isnan(from_jumps.l1))
        difference = GW_UNKNOWN_NORMS;
    *comparison = comparison_of(earlier.l1, difference.l1, order, from_jumps.l1);
    if (!problem->study->monitor.stopped) {
        result->error_estimate = gw_richardson_error(*comparison);
        result->largest_estimate = gw_richardson_error(
            comparison_of(earlier.linf, difference.linf, order, from_jumps.linf));
    }
    return GW_OK;
}

static double tolerance(const void *self)
{
    const refinement *state = self;
    return state->problem->given.tolerance;
}

static gw_status halve_cells(void *self, const double factor[GW_DIRECTIONS],
                             gw_resolution *resolution, gw_error *err)
{
    (void)err;
    const refinement *state = self;
    if (factor[GW_IN_SPACE] > 1)
        for (int axis = 0; axis < state->problem->space.dimensions; axis++)
            resolution->cells[axis] *= 2;
    return GW_OK;
}

static double work_per_node(const gw_value_problem *problem, const gw_value_solution *solution)
{
    const gw_hjb_scheme *scheme = solution->plan.scheme;
    const double steps = solution->statistics.steps;
    double work = work_of_fast_marching * gw_travel_time_marches(problem);
    if (!problem->eikonal) {
        work = gw_hjb_uses_rk3(scheme) ? 3 * steps : steps;
        work += extra_work_of_implicit_step * solution->statistics.implicit_steps;
        for (int k = 0; k < GW_HJB_TERMS; k++) {
            const unsigned uses = problem->hjb.coefficient[k].uses;
            if (uses & GW_USES_T && uses & GW_USES_X)
                work += work_of_formula * steps;
        }
    }
    if (problem->hjb.hamiltonian)
        return work * factor_of_hamiltonian;
    if (scheme->slopes)
        work *= factor_of_callback;
    if (problem->space.dimensions == 1)
        work *= factor_of_one_dimension;
    return work;
}

/* Halving the cells halves the CFL limit, or quarters it under diffusion. A grid is out of reach if
 * forced steps would break that limit, or if it does not fit in memory. */
static double work(const void *self, gw_resolution resolution)
{
    const refinement *state = self;
    const gw_value_problem *problem = state->problem;
    const gw_value_solution *solution = &state->result->solution;
    const gw_value_plan next = plan_at(state, resolution);
    const double step_growth =
        gw_hjb_has_diffusion(&problem->hjb) && next.stepping == GW_HJB_EXPLICIT ? 4 : 2;
    if (next.steps > 0 && step_growth * solution->statistics.max_courant > 1)
        return INFINITY;
    if (gw_value_check_memory(problem, &next, "cells", NULL) != GW_OK)
        return INFINITY;
    const double nodes = (double)next.cells[0] * (double)next.cells[1];
    return work_per_node(problem, solution) * step_growth * nodes / max_work;
}

static const gw_discretisation discretisation = {.solve = solve,
                                                 .compare = compare,
                                                 .tolerance = tolerance,
                                                 .growth = gw_doubling,
                                                 .refine = halve_cells,
                                                 .work = work};

static gw_status refine_to_tolerance(refinement *state, gw_error *err)
{
    gw_value_result *result = state->result;
    gw_monitor *monitor = &state->problem->study->monitor;
    const size_t *cells = state->plan.cells;
    gw_controller controller =
        gw_controller_start(&discretisation, state, (gw_resolution){.cells = {cells[0], cells[1]}});
    /* The first solve is begun even after an interruption, so that there is a state to write. */
    GW_TRY(gw_controller_step(&controller, err));
    GW_TRY(gw_controller_run(&controller, monitor, err));
    result->met = controller.state == GW_CONTROLLER_MET;
    if (!monitor->stopped) {
        if (!result->solution.complete)
            result->error_estimate = result->largest_estimate = NAN;
    } else if (state->coarser.complete && isnan(gw_controller_error(&controller))) {
        const gw_value_solution unfinished = result->solution;
        result->solution = state->coarser;
        state->coarser = unfinished;
    }
    return GW_OK;
}

/* Cells that the user has fixed are compared with a half and a quarter as many. There is no
 * estimate if those are too few, or if a solve fails on them. */
static gw_status solve_on_given_cells(refinement *state, gw_error *err)
{
    const gw_value_problem *problem = state->problem;
    gw_value_result *result = state->result;
    GW_TRY(gw_value_solve_plan(problem, &state->plan, &result->solution, err));
    if (problem->eikonal || !result->solution.complete || result->solution.unstable ||
        gw_hjb_kind_of(state->plan.scheme) == GW_HJB_BLUR)
        return GW_OK;
    gw_value_solution level[2] = {0};
    gw_value_plan plan = state->plan;
    plan.snapshots = 0;
    gw_status status = GW_OK;
    for (int k = 0; k < 2 && status == GW_OK; k++) {
        bool has_room = true;
        for (int axis = 0; axis < problem->space.dimensions; axis++) {
            plan.cells[axis] /= 2;
            has_room &= plan.cells[axis] >= GW_HJB_MIN_CELLS;
        }
        plan.steps = ceil(plan.steps / 2);
        if (has_room && gw_value_solve_plan(problem, &plan, &level[k], NULL) == GW_ERR_MEMORY)
            status = GW_NO_MEMORY(err);
    }
    state->coarser = level[0];
    if (status == GW_OK && level[0].complete && level[1].complete)
        status = gw_value_error(problem, &level[1], &level[0], &state->last_difference, err);
    gw_arena_free(&level[1].arena);
    GW_TRY(status);
    return compare(state, GW_IN_SPACE, &(gw_comparison){0}, err);
}

gw_status gw_value_refine(const gw_value_problem *problem, const gw_value_plan *first,
                          gw_value_result *result, gw_error *err)
{
    const gw_region plane = gw_region_plane();
    *result = (gw_value_result){
        .error_estimate = NAN,
        .largest_estimate = NAN,
        .met = true,
        .gap = gw_region_narrowest(problem->space.region ? problem->space.region : &plane)};
    refinement state = {
        .problem = problem, .plan = *first, .result = result, .last_difference = GW_UNKNOWN_NORMS};
    const gw_status status =
        problem->cells[0] ? solve_on_given_cells(&state, err) : refine_to_tolerance(&state, err);
    gw_arena_free(&state.coarser.arena);
    return status;
}
