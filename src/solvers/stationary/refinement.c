/* Each scheme has a controller, which compares the latest solution with the two before it. The next
 * solve goes to the scheme that promises to meet the tolerance with the least work. The constants
 * were chosen by trial. */
#include "solvers/stationary/refinement.h"

#include "solvers/refine/controller.h"
#include "solvers/refine/survey.h"

/* With the golden ratio, successive levels share few faces, and cannot alias a wave alike. */
static const double growth = 1.618;
static const double first_cells[2] = {128, 64}; /* in one and in two dimensions */
static const double max_stretch = 4;            /* of an axis' count of cells over the mean count */
static const double cells_per_gap = 3;    /* across the narrowest gap, and the smallest goal */
static const double max_half_count = 1e9; /* keeps the conversion to a count defined */
enum { MIN_CELLS = 4, MAX_SKIPPED_LEVELS = 2 };

/* The cells times the cost of a scheme that take a few seconds, in one and in two dimensions. */
static const double max_work[2] = {4e5, 6e5};

/* The observed order counts as at most this fraction of the scheme's, and that as at most 4. */
static const double fraction_of_order = 0.85;
static const double safety = 1.5;

/* Differences below this fraction of the tolerance need not shrink. */
static const double negligible_difference = 1e-7;

/* A scheme is given up after so many levels in a row without a solution. */
enum { MAX_FAILURES = 4 };

/* A doubt that comes from the quadrature alone ends within so many further levels. */
enum { MAX_DOUBTS = 2 };

/* In choosing a scheme, an unknown error counts as so many tolerances. */
static const double unknown_error = 1e4;

typedef struct refinement {
    const gw_steady_problem *problem;
    const gw_steady_request *request;
    gw_controller controller;
    gw_steady_answer latest;
    gw_steady_solution coarser[2];
    gw_comparison comparison; /* that gives the latest L1 estimate */
    bool is_safest;
    int failures;     /* in a row */
    int doubts;       /* levels that met the tolerance, but had a doubt */
    gw_error failure; /* the last one */
} refinement;

static size_t even_count(double count)
{
    return 2 * (size_t)fmax(MIN_CELLS / 2.0, fmin(round(count / 2), max_half_count));
}

void gw_steady_square_cells(const gw_steady_problem *problem, double count, size_t cells[2])
{
    const gw_point side = gw_sub(problem->box.high, problem->box.low);
    const bool is_line = problem->dimensions == 1;
    const double stretch =
        is_line ? 1 : fmin(fmax(sqrt(side.x / side.y), 1 / max_stretch), max_stretch);
    cells[0] = even_count(count * stretch);
    cells[1] = is_line ? 1 : even_count(count / stretch);
}

double gw_steady_work(const gw_steady_problem *problem, const gw_steady_scheme *scheme,
                      const size_t cells[2])
{
    return fmax(scheme->cost * (double)cells[0] * (double)cells[1] /
                    max_work[problem->dimensions - 1],
                gw_steady_bytes(problem, cells) / gw_usable_bytes());
}

static gw_resolution scaled(const gw_steady_problem *problem, gw_resolution from, double factor)
{
    for (int axis = 0; axis < problem->dimensions; axis++)
        from.cells[axis] = even_count(factor * (double)from.cells[axis]);
    return from;
}

/* The least counts of cells that resolve the fields and the goals, and keep the narrowest gap open.
 */
static gw_resolution resolving_cells(const gw_steady_problem *problem, gw_resolution least)
{
    const gw_point side = gw_sub(problem->box.high, problem->box.low);
    const gw_region plane = gw_region_plane();
    const gw_segment gap = gw_region_narrowest(problem->region ? problem->region : &plane);
    for (int axis = 0; axis < problem->dimensions; axis++) {
        const double spacing =
            fmin(gw_resolving_spacing(problem->field, problem->fields, axis),
                 fmin(gw_distance(gap.from, gap.to), problem->smallest_goal) / cells_per_gap);
        const double count = gw_along(side, axis) / spacing;
        if (count > (double)least.cells[axis])
            least.cells[axis] = even_count(count);
    }
    return least;
}

void gw_steady_first_cells(const gw_steady_problem *problem, size_t cells[2])
{
    gw_steady_square_cells(problem, first_cells[problem->dimensions - 1], cells);
}

static double nominal_order(const gw_steady_scheme *scheme)
{
    return scheme->order > 0 && scheme->order < 4 ? scheme->order : 4;
}

static gw_comparison extrapolate(const refinement *state, double first, double second,
                                 const double ratio[2])
{
    gw_comparison comparison = gw_compare_three_levels(
        (const double[]){first, second}, ratio, state->latest.solution.lowest_order,
        fraction_of_order * nominal_order(state->latest.scheme));
    comparison.safety = safety;
    return comparison;
}

/* The least by which the cells along an axis are wider. */
static double ratio_of(const gw_grid *coarse, const gw_grid *fine)
{
    const double along_x = coarse->spacing[0] / fine->spacing[0];
    return fine->dimensions == 1 ? along_x : fmin(along_x, coarse->spacing[1] / fine->spacing[1]);
}

/* Under any positive order, the differences of successive levels shrink. If they grow instead, as
 * while numerical diffusion still outweighs the true one, they say nothing of the error. */
static void estimate(refinement *state)
{
    gw_steady_answer *answer = &state->latest;
    const gw_steady_solution *fine = &answer->solution;
    answer->l1_estimate = answer->linf_estimate = answer->average_cost_estimate = INFINITY;
    answer->is_converging = false;
    state->comparison = (gw_comparison){.added = INFINITY};
    if (!state->coarser[1].value)
        return;
    gw_norms difference[2];
    double of_cost[2];
    double ratio[2];
    for (int k = 0; k < 2; k++) {
        ratio[k] = ratio_of(&state->coarser[k].grid, &fine->grid);
        difference[k] = gw_steady_difference(state->problem, &state->coarser[k], fine);
        /* The largest error may lie at a kink between the coarse centres. */
        const gw_norms at_fine = gw_steady_difference(state->problem, fine, &state->coarser[k]);
        difference[k].linf = fmax(difference[k].linf, at_fine.linf);
        of_cost[k] = fabs(state->coarser[k].average_cost - fine->average_cost);
    }
    if (ratio[0] <= 1 || ratio[1] <= ratio[0])
        return;
    gw_comparison linf = extrapolate(state, difference[0].linf, difference[1].linf, ratio);
    gw_comparison cost = extrapolate(state, of_cost[0], of_cost[1], ratio);
    linf.added = cost.added = fine->algebraic_error.linf;
    answer->linf_estimate = gw_richardson_error(linf);
    answer->average_cost_estimate = gw_richardson_error(cost);
    state->comparison = extrapolate(state, difference[0].l1, difference[1].l1, ratio);
    state->comparison.at_least = fine->interface_error;
    state->comparison.added = fine->algebraic_error.l1;
    answer->l1_estimate = gw_richardson_error(state->comparison);
    state->comparison.at_least = fmax(fine->interface_error, answer->average_cost_estimate);
    const double earlier =
        gw_steady_difference(state->problem, &state->coarser[1], &state->coarser[0]).l1;
    answer->is_converging = difference[0].l1 / log(ratio[0]) < earlier / log(ratio[1] / ratio[0]) ||
                            difference[0].l1 <= negligible_difference * state->request->tolerance +
                                                    fine->algebraic_error.l1;
}

/* An ill-posed level condemns the problem only if its cells resolve everything. */
static gw_status add_level(refinement *state, gw_resolution resolution, gw_error *err)
{
    gw_steady_solution solution;
    gw_error cause;
    const gw_status status =
        gw_steady_solve(state->problem, state->latest.scheme, resolution.cells, &solution, &cause);
    const bool is_resolved =
        gw_same_resolution(resolving_cells(state->problem, resolution), resolution);
    if (status == GW_ERR_NUMERIC || (status == GW_ERR_INPUT && !is_resolved)) {
        state->failure = cause;
        state->failures++;
        return GW_OK;
    }
    if (status != GW_OK)
        return gw_error_pass(err, &cause);
    state->failures = 0;
    if (state->problem->monitor->stopped && state->latest.solution.value) {
        gw_arena_free(&solution.arena); /* its iteration may be unfinished */
        return GW_OK;
    }
    gw_arena_free(&state->coarser[1].arena);
    state->coarser[1] = state->coarser[0];
    state->coarser[0] = state->latest.solution;
    state->latest.solution = solution;
    estimate(state);
    return GW_OK;
}

static bool is_fixed(const refinement *state)
{
    return state->request->cells[0] > 0;
}

/* Given cells that are far finer than the features need are compared with levels further below. */
static int skipped_levels(const refinement *state, gw_resolution resolution)
{
    gw_resolution least = {.steps = 0};
    gw_steady_first_cells(state->problem, least.cells);
    least = scaled(state->problem, resolving_cells(state->problem, least), 1 / growth);
    for (int skipped = MAX_SKIPPED_LEVELS; is_fixed(state) && skipped > 0; skipped--) {
        const gw_resolution coarsest =
            scaled(state->problem, resolution, pow(growth, -2 - skipped));
        if (coarsest.cells[0] >= least.cells[0] && coarsest.cells[1] >= least.cells[1])
            return skipped;
    }
    return 0;
}

/* Numerical diffusion can wipe out the same detail on every level. So before an estimate is allowed
 * to meet the tolerance, it is raised to the distance from a scheme that has none. */
static gw_status compare_undamped(refinement *state, gw_error *err)
{
    gw_steady_answer *answer = &state->latest;
    if (!answer->solution.is_damped || !(answer->l1_estimate <= state->request->tolerance))
        return GW_OK;
    gw_steady_solution other;
    gw_error cause;
    const gw_status status = gw_steady_solve(state->problem, &state->problem->undamped,
                                             answer->solution.grid.cells, &other, &cause);
    if (status == GW_OK) {
        const gw_norms difference = gw_steady_difference(state->problem, &answer->solution, &other);
        state->comparison.at_least = fmax(state->comparison.at_least, difference.l1);
        answer->l1_estimate = fmax(answer->l1_estimate, difference.l1);
        answer->linf_estimate = fmax(answer->linf_estimate, difference.linf);
    }
    answer->is_converging &= status == GW_OK;
    gw_arena_free(&other.arena);
    return status == GW_ERR_MEMORY ? gw_error_pass(err, &cause) : GW_OK;
}

static gw_status solve(void *self, gw_resolution resolution, gw_level_status *status, gw_error *err)
{
    refinement *state = self;
    gw_monitor *monitor = state->problem->monitor;
    const int levels = state->controller.solves == 1 ? 3 : 1;
    gw_monitor_begin(monitor, state->latest.scheme->name, (size_t)levels);
    for (int k = levels - 1; k >= 0; k--) {
        const double factor = pow(growth, -k - skipped_levels(state, resolution));
        GW_TRY(
            add_level(state, k > 0 ? scaled(state->problem, resolution, factor) : resolution, err));
        if (!gw_monitor_advance(monitor, 1) && state->latest.solution.value)
            break;
    }
    GW_TRY(compare_undamped(state, err));
    const bool is_doubtful = state->latest.solution.doubt.code != GW_OK &&
                             state->latest.l1_estimate <= state->request->tolerance &&
                             state->doubts++ < MAX_DOUBTS;
    if (state->failures >= (is_fixed(state) ? 1 : MAX_FAILURES))
        *status = GW_LEVEL_FAILED;
    else if (!state->latest.is_converging || is_doubtful)
        *status = GW_LEVEL_UNRESOLVED;
    return GW_OK;
}

static gw_status compare(void *self, gw_direction direction, gw_comparison *comparison,
                         gw_error *err)
{
    (void)err;
    if (direction == GW_IN_SPACE)
        *comparison = ((const refinement *)self)->comparison;
    return GW_OK;
}

static double tolerance(const void *self)
{
    return ((const refinement *)self)->request->tolerance;
}

static gw_growth_rule growth_rule(const void *self, gw_direction direction)
{
    (void)self;
    (void)direction;
    return gw_fixed_growth(growth);
}

/* Finer cells only raise the error from rounding. */
static gw_status refine(void *self, const double factor[GW_DIRECTIONS], gw_resolution *resolution,
                        gw_error *err)
{
    (void)err;
    const refinement *state = self;
    const double rounding = state->latest.solution.algebraic_error.l1;
    const bool is_futile = rounding > tolerance(self) && 2 * rounding > state->latest.l1_estimate;
    if (!is_fixed(state) && !is_futile)
        *resolution = scaled(state->problem, *resolution, factor[GW_IN_SPACE]);
    return GW_OK;
}

static double work(const void *self, gw_resolution resolution)
{
    const refinement *state = self;
    return gw_steady_work(state->problem, state->latest.scheme, resolution.cells);
}

static void start(refinement *state, const gw_steady_problem *problem,
                  const gw_steady_request *request, size_t candidate)
{
    static const gw_discretisation operations = {solve,       compare, tolerance,
                                                 growth_rule, refine,  work};
    *state = (refinement){.problem = problem,
                          .request = request,
                          .latest.scheme = request->candidate[candidate],
                          .is_safest = candidate == request->safest};
    estimate(state);
    gw_resolution first = {.cells = {request->cells[0], request->cells[1]}};
    if (!is_fixed(state))
        gw_steady_first_cells(problem, first.cells);
    const gw_resolution resolving = resolving_cells(problem, first);
    const bool can_resolve = is_fixed(state) || work(state, resolving) <= 1;
    if (!is_fixed(state) && can_resolve)
        first = resolving;
    state->controller = gw_controller_start(&operations, state, first);
    if (!can_resolve && !state->is_safest)
        state->controller.state = GW_CONTROLLER_FAILED;
}

static double trusted_error(const refinement *state)
{
    return state->latest.is_converging ? gw_richardson_error(state->comparison) : INFINITY;
}

/* The work of the solve that would meet the tolerance, if the scheme has its order. */
static double predicted_work(const refinement *state)
{
    const gw_controller *controller = &state->controller;
    if (controller->solves == 0)
        return 0;
    if (state->failures > 0 && state->is_safest)
        return work(state, controller->next);
    const double error = trusted_error(state);
    const double excess = isfinite(error) ? error / tolerance(state) : unknown_error;
    return fmax(work(state, controller->next),
                work(state, controller->current) *
                    pow(excess, state->problem->dimensions / nominal_order(state->latest.scheme)));
}

/* NULL if a scheme has met the tolerance, if the safest has failed, or if none is left. Once one
 * has come to the limit of the work, the others go on only while they promise to stay within it. */
static refinement *next_to_refine(refinement *all, size_t count)
{
    refinement *best = NULL;
    double allowed = INFINITY;
    for (refinement *state = all; state < all + count; state++) {
        const gw_controller_state reached = state->controller.state;
        if (reached == GW_CONTROLLER_MET || (reached == GW_CONTROLLER_FAILED && state->is_safest))
            return NULL;
        if (reached == GW_CONTROLLER_TOO_FINE && state->latest.is_converging)
            allowed = 1;
        if (reached == GW_CONTROLLER_REFINING &&
            (!best || predicted_work(state) < predicted_work(best)))
            best = state;
    }
    return best && predicted_work(best) <= allowed ? best : NULL;
}

static refinement *most_accurate(refinement *all, size_t count)
{
    refinement *best = NULL;
    for (refinement *state = all; state < all + count; state++) {
        if (state->controller.state == GW_CONTROLLER_MET)
            return state;
        const bool is_usable =
            state->latest.solution.value && !(is_fixed(state) && state->failures);
        if (is_usable && (!best || trusted_error(state) <= trusted_error(best)))
            best = state;
    }
    return best;
}

gw_status gw_steady_solve_to_tolerance(const gw_steady_problem *problem,
                                       const gw_steady_request *request, gw_steady_answer *answer,
                                       gw_error *err)
{
    refinement all[GW_MAX_STEADY_CANDIDATES];
    const size_t count = request->candidates;
    for (size_t k = 0; k < count; k++)
        start(&all[k], problem, request, k);
    gw_status status = GW_OK;
    refinement *next = next_to_refine(all, count);
    while (status == GW_OK && next && !(problem->monitor->stopped && most_accurate(all, count))) {
        status = gw_controller_step(&next->controller, err);
        next = next_to_refine(all, count);
    }
    refinement *best = most_accurate(all, count);
    const refinement *safest = &all[request->safest];
    if (best && best->controller.state != GW_CONTROLLER_MET &&
        (best != safest || !best->latest.is_converging) &&
        safest->controller.state == GW_CONTROLLER_FAILED)
        best = NULL;
    if (status == GW_OK && best) {
        *answer = best->latest;
        best->latest.solution.arena = (gw_arena){0};
    } else if (status == GW_OK) {
        status = gw_error_pass(err, &safest->failure);
    }
    for (size_t k = 0; k < count; k++) {
        gw_arena_free(&all[k].latest.solution.arena);
        gw_arena_free(&all[k].coarser[0].arena);
        gw_arena_free(&all[k].coarser[1].arena);
    }
    return status;
}
