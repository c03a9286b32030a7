/* What the error controller needs of a control problem. The cells, the knots and the steps halve
 * together, so one estimate covers them all. What is left of the descent is added to it. */
#include "problems/control/refinement.h"

#include "solvers/fp/norms.h"

#include <string.h>

/* The bounds on the observed order, and the factor on the estimate. Chosen by trial. */
static const double lowest_order = 0.5;
static const double highest_order = 2;
static const double safety = 1.25;

/* The descent aims at this fraction of the tolerance, so that it hardly disturbs the comparison. */
static const double descent_fraction = 0.05;

/* The most that is done unasked on one grid. The first counts cells times steps times evaluations,
 * and takes some seconds. Each level is taken to need at least so many evaluations. */
static const double max_work = 1.5e8;
static const double max_bytes = 1e9;
static const double least_evaluations = 5;
enum { VECTORS = 60 }; /* of the descent, roughly */

typedef struct refinement {
    const gw_control_problem *problem;
    gw_control_result *result;
    gw_table *history;
} refinement;

gw_status gw_control_plan(const gw_control_problem *problem, gw_resolution *first, gw_error *err)
{
    const gw_problem *input = problem->space.problem;
    const double most_steps = 1e5;
    *first = gw_control_first_resolution(problem);
    double growth = 1; /* of the cells, which open steps follow */
    for (int axis = 0; problem->cells[0] && axis < problem->space.dimensions; axis++) {
        const size_t cells = problem->cells[axis];
        if (cells % 4 != 0 || cells < 16)
            return GW_BAD_INPUT(
                err, gw_problem_place_of(input, "cells"),
                "%zu cells cannot be halved twice for the estimate; give a multiple "
                "of 4 that is 16 or more",
                cells);
        growth = fmax(growth, (double)cells / 4 / (double)first->cells[axis]);
        first->cells[axis] = cells / 4;
    }
    const int steps = problem->given.steps;
    if (steps != GW_AUTO && steps % 4 != 0)
        return GW_BAD_INPUT(
            err, gw_problem_place_of(input, "steps"),
            "%d steps cannot be halved twice for the estimate; give a multiple of 4", steps);
    first->steps = steps != GW_AUTO ? steps / 4 : (int)fmin(growth * first->steps, most_steps);
    const int halvings = gw_control_has_fixed_grid(problem) ? 2 : 0;
    return gw_control_check_memory(
        problem, gw_finer_resolution(problem->space.dimensions, *first, GW_REFINE_BOTH, halvings),
        "cells", err);
}

static bool resolves(const gw_control_problem *problem, const gw_control_level *level)
{
    const double spacing[3] = {level->objective.grid.spacing[0], level->objective.grid.spacing[1],
                               problem->given.horizon / level->resolution.steps};
    for (size_t k = 0; k < problem->surveyed.count; k++)
        for (int v = 0; v < 3; v++)
            if (gw_field_is_narrow(problem->surveyed.field[k], v, spacing[v]))
                return false;
    return true;
}

/* A level that is interrupted is dropped, unless it is the first. */
static gw_status solve(void *self, gw_resolution resolution, gw_level_status *status, gw_error *err)
{
    const refinement *state = self;
    const gw_control_problem *problem = state->problem;
    gw_control_level *level = state->result->level;
    gw_control_close(&level[2].objective);
    GW_TRY(gw_control_solve_level(problem, resolution, &level[0],
                                  descent_fraction * problem->given.tolerance, state->history,
                                  &level[2], err));
    const bool stopped = problem->study->monitor.stopped;
    if (!stopped || !level[0].u) {
        const gw_control_level finest = level[2];
        memmove(level + 1, level, 2 * sizeof *level);
        level[0] = finest;
    }
    if (stopped || (level[2].u && gw_control_has_stalled(level)))
        *status = GW_LEVEL_FAILED;
    else if (!resolves(problem, level))
        *status = GW_LEVEL_UNRESOLVED;
    for (int k = 0; !stopped && k < GW_CONTROL_ESTIMATES; k++)
        state->result->estimate[k] = NAN;
    return GW_OK;
}

static gw_status compare(void *self, gw_direction direction, gw_comparison *comparison,
                         gw_error *err)
{
    const refinement *state = self;
    const gw_control_level *level = state->result->level;
    double *estimate = state->result->estimate;
    if (direction == GW_IN_TIME)
        return GW_OK;
    comparison->difference = NAN;
    if (!level[2].u)
        return GW_OK;
    double difference[GW_CONTROL_ESTIMATES][2];
    for (int k = 0; k < 2; k++) {
        gw_norms density;
        GW_TRY(gw_fp_difference(level[k + 1].objective.fp, level->objective.fp, &density, err));
        difference[GW_OF_DENSITY][k] = density.l1;
        difference[GW_OF_DENSITY_LINF][k] = density.linf;
        difference[GW_OF_CONTROL][k] = gw_control_difference(&level[k + 1], level).l1;
        difference[GW_OF_COST][k] =
            fabs(gw_control_total(&level[k + 1].objective) - gw_control_total(&level->objective));
    }
    const double residual[GW_CONTROL_ESTIMATES] = {[GW_OF_DENSITY] = level->density_residual,
                                                   [GW_OF_CONTROL] = level->control_residual,
                                                   [GW_OF_COST] = level->last.predicted_decrease};
    for (int k = 0; k < GW_CONTROL_ESTIMATES; k++) {
        gw_comparison of_one = gw_compare_three_levels(difference[k], (const double[]){2, 4},
                                                       lowest_order, highest_order);
        of_one.safety = safety;
        of_one.added = residual[k];
        estimate[k] = gw_richardson_error(of_one);
        if (k == GW_OF_DENSITY || (k == GW_OF_CONTROL && estimate[k] > estimate[GW_OF_DENSITY]))
            *comparison = of_one;
    }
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
    const refinement *state = self;
    const bool is_final = gw_control_has_fixed_grid(state->problem) && state->result->level[2].u;
    if (factor[GW_IN_SPACE] > 1 && !is_final)
        *resolution =
            gw_finer_resolution(state->problem->space.dimensions, *resolution, GW_REFINE_BOTH, 1);
    return GW_OK;
}

/* The evaluations on the first grid include those for the Hessian, so they predict nothing. */
static double work(const void *self, gw_resolution resolution)
{
    const refinement *state = self;
    const gw_control_problem *problem = state->problem;
    const gw_control_level *level = state->result->level;
    if (gw_control_has_fixed_grid(problem))
        return 0;
    if (gw_control_check_memory(problem, resolution, "cells", NULL) != GW_OK)
        return INFINITY;
    const double evaluations =
        level[1].u ? fmax(level->objective.evaluations, least_evaluations) : least_evaluations;
    const double cells = (double)resolution.cells[0] * (double)resolution.cells[1];
    return fmax(cells * resolution.steps * evaluations / max_work,
                gw_control_bytes(problem, resolution, VECTORS) / max_bytes);
}

gw_status gw_control_refine(const gw_control_problem *problem, gw_resolution first,
                            gw_control_result *result, gw_error *err)
{
    static const gw_discretisation discretisation = {solve,       compare, tolerance,
                                                     gw_doubling, refine,  work};
    *result = (gw_control_result){.estimate = {NAN, NAN, NAN, NAN}};
    refinement state = {.problem = problem, .result = result};
    GW_TRY(gw_control_add_history(problem->study->report, &state.history, err));
    gw_controller controller = gw_controller_start(&discretisation, &state, first);
    /* The first solve is begun even after an interruption, so that there is a state to write. */
    GW_TRY(gw_controller_step(&controller, err));
    GW_TRY(gw_controller_run(&controller, &problem->study->monitor, err));
    result->state = controller.state;
    return GW_OK;
}
