/* Solves a Fokker-Planck problem at the resolutions that the error controller asks for. It begins
 * on cells and steps that resolve the problem's functions. */
#include "solvers/fp/refinement.h"

#include "core/fourier.h"
#include "solvers/fp/estimates.h"
#include "solvers/fp/resolution.h"
#include "solvers/fp/roughness.h"
#include "solvers/fp/stiffness.h"

#include <math.h>

/* The most that is spent on one scheme unasked: in cell-steps, which is about a minute, and bytes.
 */
static const double max_work = 1e10;
static const double max_bytes = 2e9;

/* The constants below were chosen by trial. They trade wasted work against an error that is
 * underrated, or a refinement that falls short. */

enum { FIRST_CELLS_1D = 64, FIRST_CELLS_2D = 40 };

/* A first level that resolves every feature may take this fraction of the most work. One that
 * averages some of them instead may be as good, so beyond the second fraction that is preferred. */
static const double max_first_work = 0.1;
static const double cheap_first_work = 1e-3;

/* No scheme does better at a jump. */
static const double order_when_rough = 2;

/* A nonlinear solve that fails is tried again with this many times the steps, up to so many times.
 * The equation is at fault once two tries in a row fail within this fraction of the time before. */
static const double retry_factor = 4;
enum { MAX_RETRIES = 6 };
static const double same_failure_time = 0.02;

static const gw_growth_rule growth_in_space = {
    .least = 1.2, .most = 3, .target = 0.8, .fraction = 0.5};
static const gw_growth_rule growth_in_time = {
    .least = 1.2, .most = 8, .target = 0.8, .fraction = 0.5};

/* The error of the spectral scheme falls so fast that a small growth suffices. */
static const double spectral_order = 16;
static const double max_spectral_growth = 1.6;

/* From cells as few as the first in two dimensions it grows by at least this. That costs little,
 * and a solution on fewer would serve badly for whoever interpolates it linearly. */
static const double least_growth_of_few_cells = 1.5;

static bool chooses_cells(const gw_fp_refinement *self)
{
    return self->request->method.cells[0] == 0;
}

static bool chooses_steps(const gw_fp_refinement *self)
{
    return self->request->method.steps == 0;
}

/* Explicit steps grow with the cells, so a comparison in space covers the time as well. */
static bool steps_follow_cells(const gw_fp_refinement *self)
{
    return gw_stepping_is_explicit(self->method.stepping) && chooses_steps(self);
}

static gw_fp_method method_at(const gw_fp_refinement *self, gw_resolution resolution)
{
    gw_fp_method method = self->method;
    method.cells[0] = resolution.cells[0];
    method.cells[1] = resolution.cells[1];
    method.steps = (int)fmin(resolution.steps * self->extra_steps, GW_FP_MAX_STEPS);
    method.stepping = gw_stepping_for(method.scheme, self->request->method.stepping);
    method.grading = 0;
    if (chooses_steps(self) && method.steps > 0)
        gw_fp_suit_stiffness(self->problem, self->request->method.stepping == GW_STEPPING_AUTO,
                             &method);
    return method;
}

/* The coarser solves for the comparisons count as one more solve. An explicit stepping is compared
 * with its previous solution instead. */
static double spent_after(const gw_fp_refinement *self, gw_resolution resolution)
{
    const gw_fp_method method = method_at(self, resolution);
    const bool has_previous = self->solution || self->solving;
    const double solves = has_previous && gw_stepping_is_explicit(method.stepping) ? 1 : 2;
    return self->spent + solves * gw_fp_work(&self->problem->equation, &method);
}

static double work(const void *context, gw_resolution resolution)
{
    const gw_fp_refinement *self = context;
    const gw_fp_method method = method_at(self, resolution);
    return fmax(spent_after(self, resolution) / max_work,
                gw_stepper_bytes(&self->problem->equation, &method) / max_bytes);
}

/* An explicit stepping that nobody asked for leaves that to the implicit ones, which cost less. */
static bool is_worth_retrying(const gw_fp_refinement *self)
{
    const gw_fp_method *asked = &self->request->method;
    return gw_fp_solution_uses(&self->problem->equation) && chooses_steps(self) &&
           (!steps_follow_cells(self) || asked->scheme || asked->stepping != GW_STEPPING_AUTO);
}

static gw_status retry_with_more_steps(gw_fp_refinement *self, gw_resolution resolution)
{
    gw_status status = GW_ERR_NUMERIC;
    int repeats = 0;
    for (int k = 0; k < MAX_RETRIES && repeats < 2 && status == GW_ERR_NUMERIC; k++) {
        const double failed_at = gw_fp_time(self->solving);
        self->extra_steps *= retry_factor;
        if (work(self, resolution) > 1)
            break;
        self->method = method_at(self, resolution);
        gw_fp_destroy(self->solving);
        self->failure = (gw_error){0};
        status = gw_fp_solve_problem(self->problem, &self->method, &self->solving, &self->failure);
        self->spent += gw_fp_work(&self->problem->equation, &self->method) *
                       gw_fp_steps(self->solving) / self->method.steps;
        const double shift = fabs(gw_fp_time(self->solving) - failed_at);
        repeats = shift < same_failure_time * failed_at ? repeats + 1 : 0;
    }
    return status;
}

static gw_status solve(void *context, gw_resolution resolution, gw_level_status *level,
                       gw_error *err)
{
    gw_fp_refinement *self = context;
    self->spent = spent_after(self, resolution);
    self->method = method_at(self, resolution);
    gw_status status =
        gw_fp_solve_problem(self->problem, &self->method, &self->solving, &self->failure);
    if (status == GW_ERR_NUMERIC && self->solving && is_worth_retrying(self))
        status = retry_with_more_steps(self, resolution);
    if (status != GW_OK || !gw_fp_at_horizon(self->solving))
        *level = GW_LEVEL_FAILED;
    return status == GW_OK || status == GW_ERR_NUMERIC ? GW_OK : gw_error_pass(err, &self->failure);
}

/* The check against numerical diffusion costs a whole solve, so it waits until it may matter. BDF2
 * is chosen unasked only where diffusion damps the waves anyway. */
static gw_status compare_solution(const gw_fp_refinement *self, const gw_fp *fp,
                                  gw_direction direction, gw_fp_comparison *comparison,
                                  gw_error *err)
{
    const bool covers_time = steps_follow_cells(self) && chooses_cells(self);
    if (direction == GW_IN_SPACE)
        GW_TRY(gw_fp_compare_in_space(self->problem, fp, steps_follow_cells(self),
                                      covers_time ? self->solution : NULL, comparison, err));
    else
        GW_TRY(gw_fp_compare_in_time(self->problem, fp, comparison, err));
    if (gw_richardson_error(comparison->l1) > self->request->tolerance ||
        (direction == GW_IN_TIME && self->request->method.stepping == GW_STEPPING_AUTO))
        return GW_OK;
    return gw_fp_compare_undamped(self->problem, fp, direction, comparison, err);
}

static gw_status compare(void *context, gw_direction direction, gw_comparison *comparison,
                         gw_error *err)
{
    gw_fp_refinement *self = context;
    const bool covered_by_space = steps_follow_cells(self) && chooses_cells(self);
    gw_fp_comparison both = {0};
    if (direction == GW_IN_SPACE ? chooses_cells(self) : chooses_steps(self) && !covered_by_space)
        GW_TRY(compare_solution(self, self->solving, direction, &both, err));
    *comparison = both.l1;
    self->largest_error[direction] = gw_richardson_error(both.linf);
    return GW_OK;
}

static double tolerance(const void *context)
{
    return ((const gw_fp_refinement *)context)->request->tolerance;
}

static gw_growth_rule growth(const void *context, gw_direction direction)
{
    const gw_fp_refinement *self = context;
    const gw_fp_method *method = &self->method;
    gw_growth_rule rule = direction == GW_IN_SPACE ? growth_in_space : growth_in_time;
    if (direction == GW_IN_TIME) {
        rule.order = gw_stepping_order(method->stepping);
    } else if (method->scheme->order != 1 &&
               gw_fp_is_rough(self->problem, method, GW_USES_X | GW_USES_Y)) {
        rule.order = order_when_rough;
    } else if (method->scheme->order > 0) {
        rule.order = method->scheme->order;
    } else {
        rule.order = spectral_order;
        rule.most = max_spectral_growth;
        if (method->cells[0] * method->cells[1] <= (size_t)FIRST_CELLS_2D * FIRST_CELLS_2D &&
            self->problem->equation.dimensions == 2)
            rule.least = least_growth_of_few_cells;
    }
    return rule;
}

static gw_status choose_steps(const gw_fp_refinement *self, gw_resolution *resolution,
                              gw_error *err)
{
    gw_fp_method method = method_at(self, *resolution);
    GW_TRY(gw_fp_first_steps(&self->problem->equation, &method, err));
    resolution->steps = (int)fmin(method.steps * self->step_factor, GW_FP_MAX_STEPS);
    return GW_OK;
}

static int even_steps(double steps)
{
    return 2 * (int)ceil(fmin(steps, GW_FP_MAX_STEPS) / 2);
}

/* Adds the steps that stiffness asks for, and with `for_features` those that features in time do.
 */
static void add_needed_steps(const gw_fp_refinement *self, bool for_features,
                             gw_resolution *resolution)
{
    if (!chooses_steps(self))
        return;
    const gw_fp_fields list = gw_fp_fields_of(self->problem);
    const gw_fp_method method = method_at(self, *resolution);
    double steps = gw_fp_least_stiff_steps(self->problem, &method);
    if (for_features) /* the longest graded steps are twice the mean */
        steps = fmax(steps, (method.grading > 0 ? 2 : 1) * self->problem->equation.horizon /
                                gw_resolving_spacing(list.field, list.count, 2));
    if (steps > resolution->steps)
        resolution->steps = even_steps(steps);
}

static gw_status refine(void *context, const double factor[GW_DIRECTIONS],
                        gw_resolution *resolution, gw_error *err)
{
    gw_fp_refinement *self = context;
    if (factor[GW_IN_SPACE] == 1 && factor[GW_IN_TIME] == 1)
        return GW_OK;
    if (factor[GW_IN_SPACE] > 1)
        for (int axis = 0; axis < self->problem->equation.dimensions; axis++)
            resolution->cells[axis] =
                gw_fourier_length((size_t)((double)resolution->cells[axis] * factor[GW_IN_SPACE]));
    if (steps_follow_cells(self)) {
        self->step_factor *= factor[GW_IN_TIME];
        GW_TRY(choose_steps(self, resolution, err));
    } else if (chooses_steps(self)) {
        resolution->steps = even_steps(resolution->steps * factor[GW_IN_TIME]);
    }
    add_needed_steps(self, self->resolves_time, resolution);
    return GW_OK;
}

static const gw_discretisation fokker_planck = {.solve = solve,
                                                .compare = compare,
                                                .tolerance = tolerance,
                                                .growth = growth,
                                                .refine = refine,
                                                .work = work};

/* Raises the cells to those that resolve the features in space, unless they cost more than
 * `allowed`. Implicit steps stay as they are, since a thin barrier's large drift carries nothing
 * far. */
static gw_status raise_cells(gw_fp_refinement *self, bool uses_means, double allowed,
                             gw_resolution *first, gw_error *err)
{
    gw_fp_method method = method_at(self, *first);
    gw_fp_resolving_cells(self->problem, self->request->tolerance, uses_means, &method);
    gw_resolution finer = {{method.cells[0], method.cells[1], 0}, first->steps};
    if (gw_same_resolution(finer, *first))
        return GW_OK;
    if (steps_follow_cells(self))
        GW_TRY(choose_steps(self, &finer, err));
    if (work(self, finer) <= allowed)
        *first = finer;
    return GW_OK;
}

/* Where it is cheap, every feature is resolved, since the problem is then smooth. */
static gw_status resolve_space(gw_fp_refinement *self, gw_resolution *first, gw_error *err)
{
    GW_TRY(raise_cells(self, false, cheap_first_work, first, err));
    const gw_fp_method method = method_at(self, *first);
    const bool has_averaged_layers =
        gw_fp_resolves(self->problem, &method, self->request->tolerance) &&
        gw_fp_has_rough_fluxes(&self->problem->equation, &method);
    return raise_cells(self, true, has_averaged_layers ? cheap_first_work : max_first_work, first,
                       err);
}

gw_status gw_fp_refinement_start(gw_fp_refinement *refinement, const gw_fp_problem *problem,
                                 const gw_fp_request *request, const gw_flux_scheme *scheme,
                                 gw_error *err)
{
    const gw_fp_method *asked = &request->method;
    *refinement = (gw_fp_refinement){.problem = problem,
                                     .request = request,
                                     .method = *asked,
                                     .step_factor = 1,
                                     .extra_steps = 1,
                                     .estimate = INFINITY,
                                     .largest_estimate = INFINITY};
    refinement->method.scheme = scheme;
    refinement->method.stepping = gw_stepping_for(scheme, asked->stepping);
    gw_resolution first = {{asked->cells[0], asked->cells[1], 0}, asked->steps};
    if (chooses_cells(refinement))
        gw_fp_square_cells(&problem->equation,
                           problem->equation.dimensions == 1 ? FIRST_CELLS_1D : FIRST_CELLS_2D,
                           first.cells);
    else if (steps_follow_cells(refinement))
        refinement->step_factor = 2; /* so that half the steps, for the comparison, are stable */
    if (chooses_steps(refinement))
        GW_TRY(choose_steps(refinement, &first, err));
    if (chooses_cells(refinement))
        GW_TRY(resolve_space(refinement, &first, err));
    gw_resolution in_time = first;
    add_needed_steps(refinement, true, &in_time);
    refinement->resolves_time = work(refinement, in_time) <= max_first_work;
    add_needed_steps(refinement, refinement->resolves_time, &first);
    refinement->method = method_at(refinement, first);
    refinement->controller = gw_controller_start(&fokker_planck, refinement, first);
    return GW_OK;
}

/* The previous solution stands if it has an estimate and the new one of a linear equation blew up,
 * or if it is complete and an interruption left the new one without an estimate. */
gw_status gw_fp_refinement_step(gw_fp_refinement *refinement, gw_error *err)
{
    const gw_status status = gw_controller_step(&refinement->controller, err);
    const double estimate = gw_controller_error(&refinement->controller);
    const gw_monitor *monitor = refinement->problem->monitor;
    const bool was_cut_short = monitor && monitor->stopped && !isfinite(estimate) &&
                               refinement->solution && gw_fp_at_horizon(refinement->solution);
    if (was_cut_short ||
        (refinement->failure.code == GW_ERR_NUMERIC && isfinite(refinement->estimate) &&
         !gw_fp_solution_uses(&refinement->problem->equation))) {
        gw_fp_destroy(refinement->solving);
    } else {
        gw_fp_destroy(refinement->solution);
        refinement->solution = refinement->solving;
        refinement->estimate = isnan(estimate) ? INFINITY : estimate;
        refinement->largest_estimate = INFINITY;
        if (isfinite(estimate))
            refinement->largest_estimate =
                refinement->largest_error[GW_IN_SPACE] + refinement->largest_error[GW_IN_TIME];
    }
    refinement->solving = NULL;
    return status;
}

gw_status gw_fp_refinement_fixed_error(const gw_fp_refinement *refinement, double *error,
                                       gw_error *err)
{
    gw_fp_comparison comparison = {0};
    if (!chooses_cells(refinement) || !chooses_steps(refinement))
        GW_TRY(compare_solution(refinement, refinement->solution,
                                chooses_cells(refinement) ? GW_IN_TIME : GW_IN_SPACE, &comparison,
                                err));
    *error = gw_richardson_error(comparison.l1);
    return GW_OK;
}

double gw_fp_refinement_next_work(const gw_fp_refinement *refinement)
{
    return spent_after(refinement, refinement->controller.next);
}

bool gw_fp_refinement_can_continue(const gw_fp_refinement *refinement)
{
    return refinement->controller.state == GW_CONTROLLER_REFINING &&
           work(refinement, refinement->controller.next) <= 1;
}
