/* Solves the game between people from a first guess, refines the solution, and continues it. */
#include "games/people/solve.h"

#include "games/people/bodies.h"
#include "games/people/descent.h"
#include "games/people/response.h"
#include "games/people/starts.h"
#include "solvers/refine/controller.h"

#include <stdlib.h>
#include <string.h>

/* A guess in which bodies overlap is first solved with bodies so much softer. Stiff ones would
 * throw each other apart in any direction. Chosen by trial. */
static const double soft_bodies = 4e-4;

/* In radii. Soft bodies that still overlap by more have no room to pass, so one of them plans anew.
 */
static const double blocking_overlap = 0.5;

/* As a fraction. Mirror images that a descent has found differ by less in their potentials. */
static const double rounding_error = 1e-6;

/* In radii: paths that are nowhere further apart belong to one equilibrium. */
static const double same_path_radii = 0.75;

/* The potential converges with order 4 where it is smooth. Contacts lower that, so the estimate
 * relies on 2. */
static const double reliable_order = 2;

/* The most subdivisions that are made unasked. */
enum { MAX_LEVEL = 4 };

static gw_people_solution *people_solution(gw_solution *base)
{
    return (gw_people_solution *)base;
}

/* Tolerances are fractions of the potential, but of no less than the mean price of walking for one
 * second. */
static double scale_of(const gw_people_game *game, double potential)
{
    double second = 0;
    for (size_t p = 0; p < game->count; p++)
        second += game->person[p].params->nu * pow(game->person[p].speed, 2);
    return fmax(fabs(potential), second / (double)game->count);
}

/* The tolerance of a game of points is in metres. Moving an end by that much costs nu * speed. */
static double potential_tolerance(const gw_people_game *game, double potential)
{
    if (game->has_densities)
        return game->params->tolerance * scale_of(game, potential);
    double price = 0;
    for (size_t p = 0; p < game->count; p++)
        price += game->person[p].params->nu * game->person[p].speed;
    return game->params->tolerance * price;
}

static gw_status descend(gw_people_solution *solution, double stiffness, double tolerance,
                         gw_descent_result *result, gw_error *err)
{
    const gw_descent_options options = {
        .objective = {.player = GW_EVERYONE, .level = solution->level, .stiffness = stiffness},
        .tolerance = tolerance,
        .wants_curvature = tolerance == GW_FINE_DESCENT,
        .history = &solution->base.history};
    return gw_people_descend(gw_people_game_of(solution->base.game), solution->plan, options,
                             result, err);
}

/* Descends, and fills in all that the search reads. Those who do not react first improve their
 * walks alone. */
static gw_status solve_on_level(gw_people_solution *solution, double tolerance, gw_error *err)
{
    gw_solution *base = &solution->base;
    const gw_people_game *game = gw_people_game_of(base->game);
    gw_descent_result result;
    for (size_t p = 0; p < game->count; p++) {
        const gw_descent_options alone = {.objective = {.player = p, .is_alone = true},
                                          .tolerance = GW_FINE_DESCENT};
        if (game->person[p].walks && !game->person[p].reacts)
            GW_TRY(gw_people_descend(game, solution->plan, alone, &result, err));
    }
    GW_TRY(descend(solution, 1, tolerance, &result, err));
    const gw_people_objective all = {
        .player = GW_EVERYONE, .level = solution->level, .stiffness = 1};
    GW_TRY(gw_people_evaluate(game, solution->plan, all, &base->potential, base->part, err));
    gw_people_sample(game, solution->plan, &base->paths);
    base->curvature = result.curvature;
    base->local_gain = result.gain;
    base->tolerance = potential_tolerance(game, base->potential);
    base->rounding = rounding_error * scale_of(game, base->potential);
    base->infeasible = !isfinite(base->potential) ||
                       gw_worst_overlap(game, solution->plan).amount > GW_TOLERATED_OVERLAP;
    base->converged = result.converged && !base->infeasible;
    return GW_OK;
}

gw_status gw_people_solve(gw_solution *base, gw_error *err)
{
    gw_people_solution *solution = people_solution(base);
    const gw_people_game *game = gw_people_game_of(base->game);
    if (solution->order)
        GW_TRY(gw_people_plan_in_order(solution, err));
    gw_descent_result result;
    if (gw_worst_overlap(game, solution->plan).amount > GW_TOLERATED_OVERLAP)
        GW_TRY(descend(solution, soft_bodies, GW_ROUGH_DESCENT, &result, err));
    for (size_t repair = 0; repair < game->count; repair++) {
        const gw_extreme worst = gw_worst_overlap(game, solution->plan);
        if (worst.amount < blocking_overlap * game->person[worst.player[0]].walker->radius ||
            gw_game_stopped(base->game))
            break;
        size_t p = worst.player[(repair + 1) % 2];
        if (!game->person[p].reacts)
            p = worst.player[repair % 2];
        GW_TRY(gw_global_response(game, solution->plan,
                                  (gw_response_request){p, NULL, solution->level, &base->arena, 0},
                                  err));
    }
    GW_TRY(solve_on_level(solution, GW_COARSE_DESCENT, err));
    base->error = 0;
    return GW_OK;
}

static gw_status subdivide(gw_people_solution *solution, gw_error *err)
{
    for (size_t p = 0; p < solution->base.game->players; p++)
        if (solution->plan[p].intervals > 0)
            GW_TRY(gw_spline_subdivide(&solution->plan[p], &solution->base.arena, err));
    solution->level++;
    return GW_OK;
}

/* The resolution's `steps` is the level of subdivision. */
typedef struct refinement {
    gw_people_solution *solution;
    gw_profile coarser;
    double change; /* of the potential, from the level before */
} refinement;

static gw_status solve_finer(void *self, gw_resolution resolution, gw_level_status *status,
                             gw_error *err)
{
    refinement *run = self;
    gw_solution *base = &run->solution->base;
    const double before = base->potential;
    gw_profile_resample(&base->paths, &run->coarser);
    while (run->solution->level < resolution.steps)
        GW_TRY(subdivide(run->solution, err));
    GW_TRY(solve_on_level(run->solution, GW_FINE_DESCENT, err));
    run->change = fabs(base->potential - before);
    const gw_people_game *game = gw_people_game_of(base->game);
    if (!base->converged)
        *status = GW_LEVEL_FAILED;
    else if (gw_worst_wall_overlap(game, run->solution->plan).amount > GW_TOLERATED_OVERLAP)
        run->change = NAN; /* a corner lies between two points of the quadrature */
    return GW_OK;
}

static gw_comparison comparison_of(double difference)
{
    return (gw_comparison){.difference = difference, .ratio = 2, .order = reliable_order};
}

static gw_status compare(void *self, gw_direction direction, gw_comparison *comparison,
                         gw_error *err)
{
    (void)err;
    const refinement *run = self;
    const gw_solution *base = &run->solution->base;
    if (direction == GW_IN_TIME)
        *comparison =
            comparison_of(gw_people_game_of(base->game)->has_densities || isnan(run->change)
                              ? run->change
                              : gw_profile_distance(&base->paths, &run->coarser));
    return GW_OK;
}

static double allowed_error(const void *self)
{
    const gw_solution *base = &((const refinement *)self)->solution->base;
    const gw_people_game *game = gw_people_game_of(base->game);
    return game->has_densities ? base->tolerance : game->params->tolerance;
}

static gw_growth_rule growth(const void *self, gw_direction direction)
{
    (void)self, (void)direction;
    return gw_fixed_growth(2);
}

static gw_status next_level(void *self, const double factor[GW_DIRECTIONS],
                            gw_resolution *resolution, gw_error *err)
{
    (void)self, (void)err;
    resolution->steps += factor[GW_IN_TIME] > 1;
    return GW_OK;
}

static double work(const void *self, gw_resolution resolution)
{
    (void)self;
    return (double)resolution.steps / MAX_LEVEL;
}

gw_status gw_people_refine(gw_solution *base, gw_error *err)
{
    static const gw_discretisation discretisation = {solve_finer, compare,    allowed_error,
                                                     growth,      next_level, work};
    const gw_people_game *game = gw_people_game_of(base->game);
    refinement run = {.solution = people_solution(base), .change = NAN};
    base->error = NAN;
    if (!base->converged)
        return GW_OK;
    GW_TRY(gw_profile_init(&run.coarser, &base->arena, game->count, base->paths.steps, err));
    gw_controller controller = gw_controller_start(
        &discretisation, &run, (gw_resolution){.steps = run.solution->level + 1});
    GW_TRY(gw_controller_run(&controller, base->game->job->monitor, err));
    base->too_fine = controller.state == GW_CONTROLLER_TOO_FINE;
    base->error = gw_richardson_error(comparison_of(run.change));
    if (base->converged && isnan(run.change) && base->too_fine) {
        base->infeasible = true;
        base->converged = false;
    }
    return GW_OK;
}

bool gw_people_are_same(const gw_solution *first, const gw_solution *second)
{
    const gw_people_game *game = gw_people_game_of(first->game);
    for (size_t p = 0; p < game->count; p++)
        if (gw_path_distance(&first->paths, &second->paths, p) >
            same_path_radii * game->person[p].walker->radius)
            return false;
    return true;
}

gw_status gw_people_solve_level(const gw_solution *coarse, gw_refinement kind, int halvings,
                                gw_solution *base, gw_study_level *level, gw_error *err)
{
    const gw_people_game *game = gw_people_game_of(base->game);
    gw_people_solution *solution = people_solution(base);
    if (kind == GW_REFINE_SPACE)
        return GW_BAD_INPUT(err, GW_NOWHERE,
                            "the plans of the preset people have no cells; refine time or both");
    GW_TRY(gw_people_begin(solution, ((const gw_people_solution *)coarse)->plan, err));
    while (solution->level < halvings)
        GW_TRY(subdivide(solution, err));
    level->steps = 0;
    for (size_t p = 0; p < game->count; p++) {
        const gw_spline *plan = &solution->plan[p];
        if (plan->intervals > level->steps) {
            level->steps = plan->intervals;
            level->dt = plan->duration / plan->intervals;
        }
    }
    return solve_on_level(solution, GW_FINE_DESCENT, err);
}

/* The state is the horizon, the level, and for each player its intervals, its duration and its
 * control points. */
gw_status gw_people_save(const gw_solution *base, gw_continuation *continuation, gw_error *err)
{
    const gw_people_solution *solution = (const gw_people_solution *)base;
    size_t count = 2;
    for (size_t p = 0; p < base->game->players; p++)
        count += 2 + 2 * (size_t)gw_spline_points(&solution->plan[p]);
    double *next = malloc(count * sizeof *next);
    if (!next)
        return GW_NO_MEMORY(err);
    *continuation = (gw_continuation){next, count};
    *next++ = base->game->horizon;
    *next++ = solution->level;
    for (const gw_spline *plan = solution->plan; plan < solution->plan + base->game->players;
         plan++) {
        *next++ = plan->intervals;
        *next++ = plan->duration;
        for (int i = 0; i < gw_spline_points(plan); i++) {
            *next++ = plan->point[i].x;
            *next++ = plan->point[i].y;
        }
    }
    return GW_OK;
}

gw_status gw_people_warm_start(gw_solution *base, const gw_continuation *from, gw_error *err)
{
    gw_people_solution *solution = people_solution(base);
    const gw_people_game *game = gw_people_game_of(base->game);
    GW_TRY(gw_people_begin(solution, NULL, err));
    solution->level = (int)from->state[1];
    const double *next = from->state + 2;
    for (size_t p = 0; p < game->count; p++) {
        gw_spline *plan = &solution->plan[p];
        GW_TRY(gw_spline_init(plan, &base->arena, (int)next[0], next[1], err));
        next += 2;
        for (int i = 0; i < gw_spline_points(plan); i++, next += 2)
            plan->point[i] = (gw_point){next[0], next[1]};
        gw_person *person = &game->person[p];
        const gw_point velocity = gw_motion_at(person, plan, person->walker->delay).velocity;
        if (person->walks && !gw_adopt_velocity(person, velocity))
            gw_fix_ends(person, plan);
    }
    return solve_on_level(solution, GW_FINE_DESCENT, err);
}
