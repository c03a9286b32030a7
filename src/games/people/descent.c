/* Newton's method with a line search. Where the Hessian H is not positive definite, a multiple of
 * the metric G is added (Levenberg and Marquardt). At a saddle point the descent goes on along the
 * eigenvector of least curvature (Nocedal and Wright, 2006, section 3.4). */
#include "games/people/descent.h"

#include "core/random.h"
#include "core/vector.h"

#include <string.h>

/* These are gains of a step, in units of 1 + the value. A kink, such as that where someone comes to
 * a halt, can stop the line search; the descent has converged if the gain is then below the first.
 * Below the second, a descent that still needs a shift looks for a saddle point. */
static const double gain_at_kink = 1e-5;
static const double gain_near_saddle = 1e-3;

/* The multiples of G that are tried: 0, and from the least upwards by the factor. The curvature of
 * the effort alone is about 1. */
static const double least_shift = 0.02;
static const double shift_factor = 3;
static const double most_shift = 1e12;

/* The most that one step may move a control point, in radii, and change a duration, as a fraction.
 * They keep a descent in the basin of its start. Chosen by trial. */
static const double longest_move = 2.5;
static const double longest_stretch = 0.25;

/* Armijo's fraction of the predicted decrease, and the number of halvings. */
static const double sufficient_decrease = 1e-4;
enum { MAX_HALVINGS = 14 };

/* A curvature above minus this is no saddle point. The bisection finds it to about 1 %. It goes on
 * while the bounds of a positive one differ by more than the fraction, as under a stiff price. */
static const double flat_curvature = 1e-4;
static const double widest_bracket = 0.02;
enum { BISECTIONS = 8, INVERSE_ITERATIONS = 4 };

typedef struct descent {
    const gw_people_game *game;
    gw_potential potential;
    gw_unknowns unknowns;
    gw_spline *plan, *trial;
    double *step, *scratch;
    double value, shift;
} descent;

static bool factor_shifted(const gw_unknowns *unknowns, double shift)
{
    gw_combine(unknowns->entries, unknowns->hessian, shift, unknowns->metric, unknowns->factor);
    return gw_envelope_factor(&unknowns->shape, unknowns->factor);
}

/* Sets the step -(H + shift G)^-1 g, and returns the decrease that it predicts. That is NaN if no
 * shift makes the matrix positive definite. */
static double find_step(descent *run)
{
    const gw_unknowns *unknowns = &run->unknowns;
    while (!factor_shifted(unknowns, run->shift)) {
        run->shift = gw_max(shift_factor * run->shift, least_shift);
        if (run->shift > most_shift)
            return NAN;
    }
    gw_scale(unknowns->count, -1, unknowns->gradient, run->step);
    gw_envelope_solve(&unknowns->shape, unknowns->factor, run->step);
    return -gw_inner(unknowns->count, run->step, unknowns->gradient) / 2;
}

/* The multiple of the step that moves as far as is allowed. */
static double longest_fraction(const descent *run)
{
    double fraction = INFINITY;
    for (size_t p = 0; p < run->game->count; p++) {
        const size_t duration = run->unknowns.of_duration[p];
        if (duration == GW_FIXED)
            continue;
        fraction =
            gw_min(fraction, longest_stretch * run->plan[p].duration / fabs(run->step[duration]));
        const double limit = longest_move * run->game->person[p].walker->radius;
        for (int i = 0; i < gw_spline_points(&run->plan[p]); i++) {
            const size_t x = run->unknowns.of_point[p][i];
            if (x != GW_FIXED)
                fraction =
                    gw_min(fraction, limit / gw_length((gw_point){run->step[x], run->step[x + 1]}));
        }
    }
    return fraction;
}

static void accept_trial(const descent *run)
{
    for (size_t p = 0; p < run->game->count; p++) {
        if (run->unknowns.of_duration[p] == GW_FIXED)
            continue;
        run->plan[p].duration = run->trial[p].duration;
        memcpy(run->plan[p].point, run->trial[p].point,
               (size_t)gw_spline_points(&run->plan[p]) * sizeof(gw_point));
    }
}

/* Moves by the first of fraction, fraction / 2, ... of the step that lowers the value by
 * `decrease` times that fraction. Returns whether there was one. */
static bool search_line(descent *run, double fraction, double decrease)
{
    for (int k = 0; k < MAX_HALVINGS; k++) {
        gw_unknowns_move(&run->unknowns, run->plan, run->step, fraction, run->trial);
        const double value = gw_potential_evaluate(&run->potential, run->trial, NULL);
        if (value < run->value - decrease * fabs(fraction)) {
            accept_trial(run);
            return true;
        }
        fraction /= 2;
    }
    return false;
}

static bool is_wide(double below, double above)
{
    return above > flat_curvature && above - below > widest_bracket * above;
}

/* H - c G is positive definite just if c is below the least eigenvalue, so bisection finds that
 * between the two bounds. Each ratio of diagonal entries is an upper bound too. The factor that is
 * left is nearly singular. */
static double least_curvature(const descent *run, double below, double above)
{
    const gw_unknowns *unknowns = &run->unknowns;
    for (size_t i = 0; i < unknowns->count; i++)
        above = gw_min(above, unknowns->hessian[unknowns->shape.diagonal[i]] /
                                  unknowns->metric[unknowns->shape.diagonal[i]]);
    for (int k = 0; k < BISECTIONS || is_wide(below, above); k++) {
        const double middle = (below + above) / 2;
        if (factor_shifted(unknowns, -middle))
            below = middle;
        else
            above = middle;
    }
    (void)factor_shifted(unknowns, -below);
    return (below + above) / 2;
}

/* After least_curvature: finds its eigenvector by inverse iteration, and moves along it. */
static bool leave_saddle(descent *run)
{
    const gw_unknowns *unknowns = &run->unknowns;
    gw_random random = gw_random_stream((uint64_t)run->game->scene->seed, GW_RANDOM_EIGENVECTOR, 0);
    for (size_t i = 0; i < unknowns->count; i++)
        run->step[i] = gw_random_normal(&random);
    for (int k = 0; k < INVERSE_ITERATIONS; k++) {
        gw_envelope_multiply(&unknowns->shape, unknowns->metric, run->step, run->scratch);
        gw_envelope_solve(&unknowns->shape, unknowns->factor, run->scratch);
        gw_scale(unknowns->count, 1 / sqrt(gw_inner(unknowns->count, run->scratch, run->scratch)),
                 run->scratch, run->step);
    }
    const double uphill = gw_inner(unknowns->count, run->step, unknowns->gradient);
    const double fraction = -copysign(longest_fraction(run) / 2, uphill);
    return search_line(run, fraction, 0) || search_line(run, -fraction, 0);
}

static bool take_step(descent *run, double gain)
{
    const bool moved =
        search_line(run, gw_min(1, longest_fraction(run)), 2 * sufficient_decrease * gain);
    if (moved)
        run->shift = run->shift > least_shift ? run->shift / shift_factor : 0;
    return moved;
}

/* One step, from a point whose derivatives are known. Returns whether the descent goes on. */
static bool advance(descent *run, const gw_descent_options *options, gw_descent_result *result)
{
    const double scale = 1 + fabs(run->value);
    result->curvature = NAN;
    result->gain = find_step(run);
    if (isnan(result->gain))
        return false;
    bool is_saddle = false;
    if (run->shift > 0 && result->gain < gain_near_saddle * scale) {
        is_saddle = !factor_shifted(&run->unknowns, flat_curvature);
        if (is_saddle) {
            result->curvature = least_curvature(run, -run->shift, -flat_curvature);
            if (leave_saddle(run))
                return true;
        } else {
            run->shift = 0;
        }
        result->gain = find_step(run);
    }
    if (result->gain > options->tolerance * scale) {
        if (take_step(run, result->gain))
            return true;
        if (result->gain > gain_at_kink * scale) {
            run->shift = gw_max(shift_factor * shift_factor * run->shift, 1);
            return true;
        }
    } else if (run->shift == 0) {
        /* The last step is too small for the value to judge, and it squares the error. */
        gw_unknowns_move(&run->unknowns, run->plan, run->step, 1, run->trial);
        accept_trial(run);
    }
    result->converged = !is_saddle;
    if (options->wants_curvature && !is_saddle)
        result->curvature = least_curvature(run, -flat_curvature, INFINITY);
    return false;
}

static gw_status iterate(descent *run, const gw_descent_options *options, gw_descent_result *result,
                         gw_error *err)
{
    const gw_people_game *game = run->game;
    bool goes_on = true;
    for (int iteration = 0; goes_on; iteration++) {
        GW_TRY(gw_unknowns_arrange(&run->unknowns, run->plan, err));
        result->value = run->value =
            gw_potential_evaluate(&run->potential, run->plan, &run->unknowns);
        if (!isfinite(run->value))
            return GW_OK;
        if (options->history) {
            const double *gradient = run->unknowns.gradient;
            const double row[] = {(double)options->history->rows, run->value,
                                  sqrt(gw_inner(run->unknowns.count, gradient, gradient)),
                                  options->objective.level};
            GW_TRY(gw_table_append(options->history, row, err));
        }
        if (run->unknowns.count == 0) {
            *result = (gw_descent_result){run->value, 0, NAN, true};
            return GW_OK;
        }
        goes_on = iteration < game->params->max_iterations && !gw_game_stopped(&game->instance) &&
                  advance(run, options, result);
    }
    return GW_OK;
}

static gw_status prepare(descent *run, gw_arena *arena, gw_people_objective objective,
                         gw_error *err)
{
    const gw_people_game *game = run->game;
    bool *changes = GW_NEW(arena, bool, game->count);
    run->trial = GW_NEW(arena, gw_spline, game->count);
    if (arena->failed)
        return GW_NO_MEMORY(err);
    for (size_t p = 0; p < game->count; p++) {
        changes[p] =
            objective.player == GW_EVERYONE ? game->person[p].reacts : p == objective.player;
        run->trial[p] = run->plan[p];
        if (changes[p])
            GW_TRY(gw_spline_copy(&run->plan[p], arena, &run->trial[p], err));
    }
    GW_TRY(gw_potential_init(&run->potential, arena, game, objective, err));
    GW_TRY(gw_unknowns_init(&run->unknowns, arena, game, run->plan, changes, err));
    run->step = GW_NEW(arena, double, run->unknowns.count + 1);
    run->scratch = GW_NEW(arena, double, run->unknowns.count + 1);
    return arena->failed ? GW_NO_MEMORY(err) : GW_OK;
}

gw_status gw_people_descend(const gw_people_game *game, gw_spline *plan, gw_descent_options options,
                            gw_descent_result *result, gw_error *err)
{
    gw_arena arena = {0};
    descent run = {.game = game, .plan = plan};
    *result = (gw_descent_result){.value = NAN, .gain = NAN, .curvature = NAN};
    gw_status status = prepare(&run, &arena, options.objective, err);
    if (status == GW_OK)
        status = iterate(&run, &options, result, err);
    gw_unknowns_free(&run.unknowns);
    gw_arena_free(&arena);
    return status;
}

gw_status gw_people_evaluate(const gw_people_game *game, const gw_spline *plan,
                             gw_people_objective objective, double *value, gw_cost_parts *part,
                             gw_error *err)
{
    gw_arena arena = {0};
    gw_potential potential;
    const gw_status status = gw_potential_init(&potential, &arena, game, objective, err);
    if (status == GW_OK)
        *value = gw_potential_evaluate(&potential, plan, NULL);
    if (status == GW_OK && part)
        memcpy(part, potential.quadrature.part, game->count * sizeof *part);
    gw_arena_free(&arena);
    return status;
}
