/* Descent to a local minimum within bounds, in the H1 metric: L-BFGS on the free nodes, the
 * projected gradient method, or an optimiser of the user's. All share one test of convergence. */
#include "solvers/optimise/minimise.h"

#include "core/vector.h"

#include <math.h>
#include <string.h>

const char *const gw_descent_method_names[] = {"l-bfgs", "projected-gradient", NULL};

/* The usual constants of the Wolfe conditions for quasi-Newton methods. */
static const double sufficient_decrease = 1e-4;
static const double sufficient_curvature = 0.9;

/* The rest were chosen by trial on the games. A step is lengthened or shortened by these factors.
 */
static const double extrapolation_factor = 4;
static const double min_backtrack = 0.02;
static const double max_backtrack = 0.5;
enum { MAX_BACKTRACKS = 25 };

/* By which the allowed displacement grows when a step has used it up. */
static const double displacement_growth = 1.25;

/* If no step lowers the value within this multiple of the tolerance, the cause is rounding. */
static const double rounding_allowance = 1e3;

typedef struct point {
    double *u, *derivative;
    double value;
} point;

typedef struct descent {
    gw_objective objective;
    gw_h1 *metric;
    gw_minimise_options options;
    gw_descent_method method;
    gw_optimiser optimiser; /* without `improve` unless the user gave one */
    point current, trial, further;
    double *step, *scratch[2];
    gw_bound_state *active_set, *trial_active_set;
    gw_lbfgs *memory;
    double gradient_scale; /* the projected gradient method's step length */
    double max_displacement;
} descent;

double gw_predicted_decrease(const gw_h1 *metric, const double *u, const double *derivative,
                             gw_bound_state *active_set, double *step, double *scratch)
{
    gw_h1_step(metric, u, derivative, active_set, step);
    gw_h1_apply(metric, step, scratch);
    return -gw_inner(metric->size, step, derivative) - gw_inner(metric->size, step, scratch) / 2;
}

double gw_enough_decrease(const gw_minimise_options *options, double value)
{
    return options->tolerance * fmax(fabs(value), options->least_scale);
}

/* Cuts the point off at the bounds, and returns whether that moved it. */
static bool evaluate(const descent *work, point *at)
{
    const bool clipped = gw_h1_clip(work->metric, at->u);
    at->value = work->objective.evaluate(at->u, at->derivative, work->objective.user);
    return clipped;
}

static bool evaluate_along_step(const descent *work, double length, point *at)
{
    gw_combine(work->metric->size, work->current.u, length, work->step, at->u);
    return evaluate(work, at);
}

static void swap_points(point *a, point *b)
{
    const point kept = *a;
    *a = *b;
    *b = kept;
}

/* Lengthens an accepted step until it meets Wolfe's curvature condition. Near a saddle it does not
 * at first. */
static double extrapolate(descent *work, double slope, double length, double longest)
{
    while (length < longest && gw_inner(work->metric->size, work->trial.derivative, work->step) <
                                   sufficient_curvature * slope) {
        const double longer = fmin(extrapolation_factor * length, longest);
        const bool clipped = evaluate_along_step(work, longer, &work->further);
        if (!isfinite(work->further.value) || work->further.value >= work->trial.value)
            break;
        swap_points(&work->trial, &work->further);
        length = longer;
        if (clipped)
            break;
    }
    return length;
}

/* Armijo's rule: f(u + a d) - f(u) <= sufficient_decrease * a * slope. A refused length is replaced
 * by the minimum of the parabola through what is known. On success the new point is the trial. */
static bool line_search(descent *work)
{
    const double slope = gw_inner(work->metric->size, work->current.derivative, work->step);
    if (!(slope < 0))
        return false;
    const double longest = work->max_displacement / gw_h1_displacement(work->metric, work->step);
    double length = fmin(1, longest);
    for (int attempt = 0; attempt < MAX_BACKTRACKS; attempt++) {
        (void)evaluate_along_step(work, length, &work->trial);
        const double rise = work->trial.value - work->current.value;
        if (isfinite(rise) && rise <= sufficient_decrease * length * slope) {
            if (attempt == 0 && work->method == GW_LBFGS)
                length = extrapolate(work, slope, length, longest);
            if (length >= longest)
                work->max_displacement *= displacement_growth;
            return true;
        }
        const double vertex = -slope * length / (2 * (rise - slope * length));
        length *= fmin(fmax(vertex, min_backtrack), max_backtrack);
    }
    return false;
}

/* Sets the step that leads to the projection of u - inverse(B) rhs. */
static void set_projected_step(descent *work, const double *rhs)
{
    memcpy(work->trial_active_set, work->active_set, work->metric->size);
    gw_h1_step(work->metric, work->current.u, rhs, work->trial_active_set, work->step);
}

/* Turns the projected gradient step of length 1 into the method's step. */
static void choose_step(descent *work)
{
    const size_t size = work->metric->size;
    double *rhs = work->scratch[0];
    if (work->method == GW_PROJECTED_GRADIENT) {
        gw_scale(size, work->gradient_scale, work->current.derivative, rhs);
        set_projected_step(work, rhs);
        return;
    }
    gw_lbfgs_step(work->memory, work->active_set, work->current.derivative, work->step);
    double *target = work->scratch[1];
    gw_combine(size, work->current.u, 1, work->step, target);
    if (gw_h1_clip(work->metric, target)) {
        gw_h1_apply(work->metric, work->step, rhs);
        gw_scale(size, -1, rhs, rhs);
        set_projected_step(work, rhs);
    }
}

static void accept_trial(descent *work)
{
    const size_t size = work->metric->size;
    double *change = work->scratch[0];
    gw_combine(size, work->trial.u, -1, work->current.u, work->step);
    gw_combine(size, work->trial.derivative, -1, work->current.derivative, change);
    swap_points(&work->current, &work->trial);
    if (work->method == GW_LBFGS) {
        gw_lbfgs_remember(work->memory, work->step, change);
        return;
    }
    /* The shorter step length of Barzilai and Borwein (1988): s' y / (y' inverse(B) y). */
    gw_h1_solve(work->metric, work->active_set, change, work->scratch[1]);
    const double length =
        gw_inner(size, work->step, change) / gw_inner(size, change, work->scratch[1]);
    work->gradient_scale =
        length > 0 && isfinite(length) ? length : extrapolation_factor * work->gradient_scale;
}

/* These return the iterations that they took, or 0 if they could not lower the value. */
static int iterate_built_in(descent *work)
{
    choose_step(work);
    if (!line_search(work)) {
        work->memory->count = 0;
        work->gradient_scale = 1;
        set_projected_step(work, work->current.derivative);
        if (!line_search(work))
            return 0;
    }
    accept_trial(work);
    return 1;
}

static void zero_ends(const gw_h1 *metric, double *u)
{
    for (size_t first = 0; first < metric->size; first += metric->nodes)
        u[first] = u[first + metric->nodes - 1] = 0;
}

static int iterate_users(descent *work, int iterations_left, double enough)
{
    const gw_minimisation problem = {work->metric->size,    work->objective.evaluate,
                                     work->objective.user,  work->metric,
                                     iterations_left,       enough,
                                     work->max_displacement};
    memcpy(work->trial.u, work->current.u, problem.count * sizeof(double));
    const int iterations = work->optimiser.improve(&problem, work->trial.u, work->optimiser.user);
    if (gw_h1_check_vector(work->metric, problem.count, work->trial.u, "u", NULL) != GW_OK)
        return 0;
    zero_ends(work->metric, work->trial.u);
    (void)evaluate(work, &work->trial);
    if (!isfinite(work->trial.value) || work->trial.value >= work->current.value)
        return 0;
    swap_points(&work->current, &work->trial);
    work->max_displacement *= displacement_growth;
    return (int)fmin(fmax(iterations, 1), iterations_left);
}

static gw_iterate descend(descent *work)
{
    const gw_minimise_options *options = &work->options;
    zero_ends(work->metric, work->current.u);
    /* A derivative that the objective forgets to write must not pass for zero. */
    for (size_t k = 0; k < work->metric->size; k++)
        work->current.derivative[k] = NAN;
    zero_ends(work->metric, work->current.derivative);
    (void)evaluate(work, &work->current);
    for (int iteration = 0;;) {
        gw_iterate now = {iteration, work->current.value, INFINITY, false};
        if (!isfinite(now.value))
            return now;
        const double enough = gw_enough_decrease(options, now.value);
        now.predicted_decrease =
            gw_predicted_decrease(work->metric, work->current.u, work->current.derivative,
                                  work->active_set, work->step, work->scratch[0]);
        now.converged = now.predicted_decrease <= enough;
        const bool stopped = options->observe && !options->observe(&now, options->user);
        if (now.converged || stopped || iteration >= options->max_iterations)
            return now;
        const int taken = work->optimiser.improve
                              ? iterate_users(work, options->max_iterations - iteration, enough)
                              : iterate_built_in(work);
        if (taken == 0) {
            /* A user's optimiser may also have stalled where a gradient step still gains. */
            now.converged = now.predicted_decrease <= rounding_allowance * enough &&
                            !(work->optimiser.improve && line_search(work));
            return now;
        }
        iteration += taken;
    }
}

void gw_minimise_options_init(gw_minimise_options *options, size_t size)
{
    const gw_minimise_options defaults = {.size = size,
                                          .method = gw_descent_method_names[GW_LBFGS],
                                          .max_iterations = 1000,
                                          .tolerance = 1e-10,
                                          .least_scale = 1,
                                          .first_displacement = INFINITY};
    if (options)
        gw_give_struct(options, size, &defaults, sizeof defaults);
}

gw_status gw_optimiser_take(const gw_optimiser *theirs, gw_optimiser *optimiser, gw_error *err)
{
    *optimiser = (gw_optimiser){0};
    GW_TRY(gw_take_struct(optimiser, sizeof *optimiser, theirs, theirs->size, "gw_optimiser", err));
    GW_REQUIRE(optimiser->improve, "the optimiser's function 'improve'", err);
    return GW_OK;
}

static gw_status take_options(descent *work, const gw_minimise_options *theirs, gw_error *err)
{
    gw_minimise_options *options = &work->options;
    gw_minimise_options_init(options, sizeof *options);
    if (theirs)
        GW_TRY(gw_take_struct(options, sizeof *options, theirs, theirs->size, "gw_minimise_options",
                              err));
    if (options->method && strcmp(options->method, "projected-gradient") == 0)
        work->method = GW_PROJECTED_GRADIENT;
    else if (options->method && strcmp(options->method, "l-bfgs") != 0)
        return GW_BAD_INPUT(err, GW_NOWHERE,
                            "method = %.40s is not known; give l-bfgs or projected-gradient",
                            options->method);
    const struct {
        const char *name;
        double value;
    } numbers[] = {{"max_iterations", options->max_iterations},
                   {"tolerance", options->tolerance},
                   {"least_scale", options->least_scale}};
    for (size_t k = 0; k < GW_COUNT(numbers); k++)
        if (!isfinite(numbers[k].value) || numbers[k].value < 0)
            return GW_BAD_INPUT(err, GW_NOWHERE, "%s = %g is not allowed; give 0 or more",
                                numbers[k].name, numbers[k].value);
    if (!(options->first_displacement >= 0))
        return GW_BAD_INPUT(err, GW_NOWHERE,
                            "first_displacement = %g is not allowed; give 0 or more",
                            options->first_displacement);
    work->max_displacement =
        options->first_displacement > 0 ? options->first_displacement : INFINITY;
    return options->optimiser ? gw_optimiser_take(options->optimiser, &work->optimiser, err)
                              : GW_OK;
}

static gw_status allocate(descent *work, gw_arena *arena, gw_error *err)
{
    const size_t size = work->metric->size;
    double **const vectors[] = {
        &work->current.u, &work->current.derivative, &work->trial.u, &work->trial.derivative,
        &work->further.u, &work->further.derivative, &work->step,    &work->scratch[0],
        &work->scratch[1]};
    const size_t total = GW_COUNT(vectors) + GW_LBFGS_VECTORS;
    GW_TRY(gw_memory_check((double)(sizeof(double) * total) * (double)size, "the optimiser",
                           "use fewer steps or components", GW_NOWHERE, err));
    for (size_t i = 0; i < GW_COUNT(vectors); i++)
        *vectors[i] = GW_NEW(arena, double, size);
    work->active_set = GW_NEW(arena, gw_bound_state, size);
    work->trial_active_set = GW_NEW(arena, gw_bound_state, size);
    return arena->failed ? GW_NO_MEMORY(err) : GW_OK;
}

/* If the descent has no memory for L-BFGS yet, it gets an empty one. */
static gw_status run(descent *work, const gw_minimise_options *options, double *u, gw_iterate *last,
                     gw_error *err)
{
    GW_TRY(take_options(work, options, err));
    gw_arena arena = {0};
    gw_status status = allocate(work, &arena, err);
    if (status == GW_OK && !work->memory) {
        work->memory = GW_NEW(&arena, gw_lbfgs, 1);
        status = work->memory ? gw_lbfgs_init(work->memory, &arena, work->metric, err)
                              : GW_NO_MEMORY(err);
    }
    if (status == GW_OK) {
        memcpy(work->current.u, u, work->metric->size * sizeof *u);
        *last = descend(work);
        memcpy(u, work->current.u, work->metric->size * sizeof *u);
    }
    gw_arena_free(&arena);
    return status;
}

gw_status gw_minimise_with_memory(gw_objective objective, gw_h1 *metric,
                                  const gw_minimise_options *options, gw_lbfgs *memory, double *u,
                                  gw_iterate *last, gw_error *err)
{
    GW_TRY(gw_h1_check_vector(metric, metric->size, u, "u", err));
    descent work = {
        .objective = objective, .metric = metric, .memory = memory, .gradient_scale = 1};
    return run(&work, options, u, last, err);
}

gw_status gw_minimise(gw_objective_fn objective, void *user, gw_h1 *metric,
                      const gw_minimise_options *options, size_t count, double *u, gw_iterate *last,
                      size_t last_size, gw_error *err)
{
    GW_REQUIRE(objective, "the objective", err);
    GW_TRY(gw_h1_check_vector(metric, count, u, "u", err));
    descent work = {.objective = {objective, user}, .metric = metric, .gradient_scale = 1};
    gw_iterate final;
    GW_TRY(run(&work, options, u, &final, err));
    if (last)
        gw_give_struct(last, last_size, &final, sizeof final);
    return GW_OK;
}
