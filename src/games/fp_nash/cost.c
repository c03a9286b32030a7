/* The players' costs and the potential, as functions of the controls. One forward solve gives the
 * costs, and one adjoint solve their derivative by the controls. */
#include "games/fp_nash/cost.h"

#include "solvers/optimise/lbfgs.h"
#include "solvers/optimise/minimise.h"

#include <math.h>
#include <string.h>

/* Vectors of the controls' size that a descent holds beside the memory of L-BFGS, rounded up. */
enum { WORKING_VECTORS = 20 };

/* Where a descent ends, as a fraction of the tolerance. A control is off by about the square root
 * of what the potential is off, hence the wide margin. Rounding allows no less than the third. */
static const double precision_on_lines = 1e-5;
static const double precision_on_plane = 1e-3;
static const double finest_precision = 1e-12;

/* The tails that a window drops, in units of the precision. The cost jumps by a small part of them
 * when a window changes, and a line search must not notice that. Chosen by trial. */
static const double tail_per_precision = 1;

double gw_nash_precision(const gw_nash_game *game)
{
    const double fraction = game->base.planar ? precision_on_plane : precision_on_lines;
    return fmax(fraction * game->base.tolerance, finest_precision);
}

gw_ensemble_spec gw_nash_ensemble_spec(const gw_nash_game *game, gw_resolution resolution)
{
    const gw_density_game *base = &game->base;
    return (gw_ensemble_spec){.type = resolution.cells[0] ? game->ensemble : &gw_ensemble_gaussian,
                              .member = base->member,
                              .count = base->count,
                              .box = base->box,
                              .horizon = base->horizon,
                              .steps = resolution.steps,
                              .cells = (int)resolution.cells[0],
                              .scheme = &game->scheme,
                              .stepping = game->stepping,
                              .region = base->region,
                              .collision_radius = game->params->collision_radius,
                              .memory = 1e6 * game->params->memory,
                              .threads = base->instance.job->threads,
                              .grid_cache = game->grid_cache};
}

double gw_nash_cost_bytes(const gw_nash_game *game, gw_resolution resolution)
{
    const gw_ensemble_spec spec = gw_nash_ensemble_spec(game, resolution);
    const double vector =
        2.0 * sizeof(double) * (double)game->base.count * (resolution.steps + 1.0);
    const double maxima = game->params->overlap == GW_OVERLAP_WORST
                              ? gw_worst_moments_bytes(spec.count, spec.steps)
                              : 0;
    return spec.type->bytes(&spec) + maxima + (GW_LBFGS_VECTORS + WORKING_VECTORS) * vector;
}

gw_status gw_nash_check_memory(const gw_nash_game *game, gw_resolution resolution, double copies,
                               gw_error *err)
{
    char work[96];
    gw_format(work, sizeof work, "a game on %zu cells and %d steps", resolution.cells[0],
              resolution.steps);
    return gw_memory_check(copies * gw_nash_cost_bytes(game, resolution), work,
                           "use fewer cells, steps or players, or a larger spread",
                           gw_scene_place_of(game->base.scene, "cells"), err);
}

gw_status gw_nash_metric(const gw_nash_game *game, int steps, gw_h1 **out, gw_error *err)
{
    GW_TRY(gw_h1_create(2 * game->base.count, steps, game->base.horizon, out, err));
    for (size_t c = 0; c < 2 * game->base.count; c++) {
        const gw_density_player *player = &game->base.player[c / 2];
        const gw_interval bound = gw_nash_bound(game, c / 2);
        (*out)->component[c] = (gw_h1_component){.weight = player->params->nu,
                                                 .integral_weight = 2 * player->alpha,
                                                 .lower = bound.lower,
                                                 .upper = bound.upper};
    }
    return GW_OK;
}

static gw_status create_densities(gw_nash_cost *cost, const gw_ensemble_spec *spec, gw_error *err)
{
    GW_TRY(spec->type->create(&cost->arena, spec, &cost->densities, err));
    if (cost->game->params->overlap == GW_OVERLAP_INTEGRAL)
        return GW_OK;
    return gw_worst_moments_create(&cost->arena, spec->count, spec->steps,
                                   cost->game->resolving_steps, gw_overlap_slack(spec),
                                   &cost->densities->worst, err);
}

/* Solves the densities under the rivals' controls, keeps them, and makes new ones to vary. */
static gw_status fix_rivals(gw_nash_cost *cost, gw_resolution resolution,
                            const gw_nash_controls *rivals, gw_error *err)
{
    gw_nash_controls controls = {0};
    GW_TRY(gw_nash_controls_copy(rivals, resolution, &controls, err));
    (void)gw_nash_cost_evaluate(controls.value, NULL, cost);
    gw_nash_controls_free(&controls);
    memcpy(cost->rival_part, cost->part, cost->game->base.count * sizeof *cost->part);
    cost->rivals = cost->densities;
    cost->densities = NULL;
    cost->has_value = false;
    return create_densities(cost, &cost->rivals->spec, err);
}

gw_status gw_nash_cost_open_for(const gw_nash_game *game, gw_resolution resolution,
                                gw_nash_cost_use use, gw_nash_cost *cost, gw_error *err)
{
    const gw_nash_controls *rivals = use.rivals;
    *cost = (gw_nash_cost){.game = game};
    const size_t players = game->base.count;
    const double ensembles = rivals ? 2 : 1;
    GW_TRY(gw_nash_check_memory(game, resolution, ensembles, err));
    GW_TRY(gw_nash_metric(game, resolution.steps, &cost->metric, err));
    gw_arena *arena = &cost->arena;
    cost->part = GW_NEW(arena, gw_cost_parts, players);
    cost->rival_part = GW_NEW(arena, gw_cost_parts, players);
    cost->step_control = GW_NEW(arena, double, cost->metric->size);
    cost->step_gradient = GW_NEW(arena, double, cost->metric->size);
    cost->effort_gradient = GW_NEW(arena, double, cost->metric->size);
    cost->last_control = GW_NEW(arena, double, cost->metric->size);
    cost->last_gradient = GW_NEW(arena, double, cost->metric->size);
    cost->overlap = GW_NEW(arena, double, players);
    cost->moment_gradient = GW_NEW(arena, gw_moments, players);
    if (arena->failed)
        return GW_NO_MEMORY(err);
    gw_ensemble_spec spec = gw_nash_ensemble_spec(game, resolution);
    spec.memory *= use.memory_fraction / ensembles;
    spec.negligible_tail = tail_per_precision * use.precision;
    GW_TRY(create_densities(cost, &spec, err));
    return rivals ? fix_rivals(cost, resolution, rivals, err) : GW_OK;
}

gw_status gw_nash_cost_open(const gw_nash_game *game, gw_resolution resolution,
                            const gw_nash_controls *rivals, gw_nash_cost *cost, gw_error *err)
{
    return gw_nash_cost_open_for(game, resolution,
                                 (gw_nash_cost_use){rivals, gw_nash_precision(game), 1}, cost, err);
}

void gw_nash_cost_close(gw_nash_cost *cost)
{
    gw_ensemble *const ensembles[] = {cost->densities, cost->rivals};
    for (size_t i = 0; i < 2; i++)
        if (ensembles[i] && ensembles[i]->spec.type->destroy)
            ensembles[i]->spec.type->destroy(ensembles[i]);
    if (cost->gradients > 0) {
#pragma omp atomic
        *cost->game->gradients += cost->gradients;
    }
    gw_h1_destroy(cost->metric);
    gw_arena_free(&cost->arena);
    *cost = (gw_nash_cost){0};
}

/* alpha E|X - goal|^2 = alpha (|mean - goal|^2 + variance). `terminal: mean` drops the variance. */
static double terminal_cost(const gw_nash_game *game, size_t p, gw_moments end,
                            gw_moments *gradient)
{
    const gw_density_player *player = &game->base.player[p];
    const double variance_price =
        gw_nash_params_of(game, p)->terminal == GW_TERMINAL_MEAN ? 0 : player->alpha;
    double sum = 0;
    for (int axis = 0; axis < 2; axis++) {
        const double miss = end.mean[axis] - gw_along(player->walker->goal, axis);
        sum += player->alpha * miss * miss + variance_price * end.variance[axis];
        gradient->mean[axis] = 2 * player->alpha * miss;
        gradient->variance[axis] = variance_price;
        /* Only a grid that is far too coarse gives this, and a descent must not profit from it. */
        if (end.variance[axis] < 0)
            sum = NAN;
    }
    return sum;
}

static void sum_costs(gw_nash_cost *cost, const double *control)
{
    const gw_density_game *base = &cost->game->base;
    const gw_ensemble_type *type = cost->densities->spec.type;
    const size_t nodes = cost->metric->nodes;
    cost->sum = (gw_cost_parts){0};
    for (size_t p = 0; p < base->count; p++) {
        gw_cost_parts *part = &cost->part[p];
        const size_t x = 2 * p * nodes;
        const size_t y = x + nodes;
        part->terminal =
            terminal_cost(cost->game, p, type->moments(cost->densities, p, (int)nodes - 1),
                          &cost->moment_gradient[p]);
        part->effort = base->player[p].params->nu / 2 *
                       (gw_h1_energy(cost->metric, control + x, cost->effort_gradient + x) +
                        gw_h1_energy(cost->metric, control + y, cost->effort_gradient + y));
        part->overlap = base->params->rho * cost->overlap[p];
        part->running = type->running_cost ? type->running_cost(cost->densities, p) : 0;
        cost->sum.terminal += part->terminal;
        cost->sum.effort += part->effort;
        cost->sum.overlap += cost->rivals ? part->overlap : part->overlap / 2;
        cost->sum.running += part->running;
    }
}

static const gw_ensemble *others_of(const gw_nash_cost *cost)
{
    return cost->rivals ? cost->rivals : cost->densities;
}

/* The densities see the mean of the control over each step. */
static void solve_forward(gw_nash_cost *cost, const double *control)
{
    const size_t nodes = cost->metric->nodes;
    const size_t steps = nodes - 1;
    for (size_t c = 0; c < cost->metric->components; c++)
        for (size_t n = 0; n < steps; n++)
            cost->step_control[c * steps + n] =
                (control[c * nodes + n] + control[c * nodes + n + 1]) / 2;
    cost->densities->spec.type->advance(cost->densities, cost->step_control, others_of(cost),
                                        cost->overlap);
    sum_costs(cost, control);
}

/* A node has half of the derivative by each of its two steps. */
static void solve_adjoint(gw_nash_cost *cost, double *gradient)
{
    const gw_density_game *base = &cost->game->base;
    const size_t nodes = cost->metric->nodes;
    const size_t steps = nodes - 1;
    cost->gradients++;
    cost->densities->spec.type->adjoint(cost->densities, others_of(cost), base->params->rho,
                                        cost->moment_gradient, cost->step_gradient);
    for (size_t c = 0; c < cost->metric->components; c++) {
        const double nu = base->player[c / 2].params->nu;
        const double *by_step = cost->step_gradient + c * steps;
        gradient[c * nodes] = gradient[c * nodes + steps] = 0;
        for (size_t n = 1; n < steps; n++)
            gradient[c * nodes + n] =
                nu * cost->effort_gradient[c * nodes + n] + (by_step[n - 1] + by_step[n]) / 2;
    }
}

double gw_nash_cost_evaluate(const double *control, double *gradient, void *user)
{
    gw_nash_cost *cost = user;
    const size_t bytes = cost->metric->size * sizeof *control;
    if (!cost->has_value || memcmp(control, cost->last_control, bytes) != 0) {
        memcpy(cost->last_control, control, bytes);
        solve_forward(cost, control);
        cost->has_gradient = false;
    }
    if (gradient && !cost->has_gradient) {
        solve_adjoint(cost, cost->last_gradient);
        cost->has_gradient = true;
    }
    if (gradient)
        memcpy(gradient, cost->last_gradient, bytes);
    cost->has_value = cost->densities->failure.code == GW_OK;
    return cost->has_value ? gw_cost_total(cost->sum) : NAN;
}

gw_status gw_nash_cost_predicted_decrease(gw_nash_cost *cost, const double *control,
                                          double *decrease, gw_error *err)
{
    const size_t size = cost->metric->size;
    double *gradient = GW_NEW(&cost->arena, double, 3 * size);
    gw_bound_state *active_set = GW_NEW(&cost->arena, gw_bound_state, size);
    if (cost->arena.failed)
        return GW_NO_MEMORY(err);
    (void)gw_nash_cost_evaluate(control, gradient, cost);
    *decrease = gw_predicted_decrease(cost->metric, control, gradient, active_set, gradient + size,
                                      gradient + 2 * size);
    return GW_OK;
}
