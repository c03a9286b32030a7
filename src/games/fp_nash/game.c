/* Poses the game, and chooses the solver for its densities. */
#include "games/fp_nash/game.h"

#include "solvers/coupled/grid_cache.h"

#include <math.h>

/* The default tolerances. Each halving of the cells costs eight times the work on a plane. */
static const double tolerance_on_lines = 1e-3;
static const double tolerance_on_plane = 0.02;

/* The scale of a potential near 0, as a fraction of the variance cost, and at the very least. */
static const double min_relative_scale = 1e-5;
static const double min_scale = 1e-9;

/* Setting up so many Legendre modes takes the square of that. */
enum { MAX_MODES = 20000 };

const gw_nash_params *gw_nash_params_of(const gw_nash_game *game, size_t player)
{
    return game->base.player[player].walker->params;
}

gw_interval gw_nash_bound(const gw_nash_game *game, size_t player)
{
    return game->base.player[player].walker->reactive ? gw_nash_params_of(game, player)->bound
                                                      : (gw_interval){0, 0};
}

bool gw_nash_reacts(const gw_nash_game *game, size_t player)
{
    const gw_interval bound = gw_nash_bound(game, player);
    return bound.lower < bound.upper;
}

double gw_nash_scale(const gw_nash_game *game, double potential)
{
    return fmax(fabs(potential), fmax(min_relative_scale * game->variance_cost, min_scale));
}

static bool some_drift_varies_in_space(const gw_density_game *game)
{
    for (size_t p = 0; p < game->count; p++)
        if (gw_varies_in_space(&game->member[p].drift[0]) ||
            gw_varies_in_space(&game->member[p].drift[1]))
            return true;
    return false;
}

/* The solvers that were written for this game: Legendre modes or two-point fluxes on lines, with
 * Crank-Nicolson steps. They are much faster than the general one. */
static gw_status choose_special_solver(gw_nash_game *game, gw_error *err)
{
    const gw_nash_scheme scheme = game->params->scheme;
    const int cells = game->base.params->cells;
    const bool varies = some_drift_varies_in_space(&game->base);
    game->closed_form_allowed = scheme == GW_NASH_AUTO && cells == GW_AUTO && !varies;
    if (scheme == GW_NASH_CHANG_COOPER)
        game->ensemble = &gw_ensemble_chang_cooper;
    else if (scheme == GW_NASH_CENTRAL || varies)
        game->ensemble = &gw_ensemble_central;
    else
        game->ensemble = &gw_ensemble_legendre;
    game->scheme_name = game->ensemble->name;
    game->space_order = game->ensemble->order;
    game->stepping = GW_CRANK_NICOLSON;
    if (game->ensemble == &gw_ensemble_legendre && cells > MAX_MODES)
        return GW_BAD_INPUT(err, gw_scene_place_of(game->base.scene, "cells"),
                            "cells = %d is more than the %d modes that legendre takes; give "
                            "fewer, or set scheme to central",
                            cells, MAX_MODES);
    return GW_OK;
}

static gw_status choose_general_solver(gw_nash_game *game, const gw_fp_scheme *plugin,
                                       gw_error *err)
{
    static const gw_flux flux_of[] = {[GW_NASH_CENTRAL] = GW_FLUX_CENTRAL,
                                      [GW_NASH_CHANG_COOPER] = GW_FLUX_CHANG_COOPER,
                                      [GW_NASH_UPWIND] = GW_FLUX_UPWIND,
                                      [GW_NASH_FOURTH_ORDER] = GW_FLUX_FOURTH_ORDER,
                                      [GW_NASH_SPECTRAL] = GW_FLUX_SPECTRAL};
    const gw_density_game *base = &game->base;
    const gw_nash_scheme asked = game->params->scheme;
    if (plugin && asked != GW_NASH_AUTO)
        return GW_BAD_INPUT(err, gw_scene_place_of(base->scene, "scheme"),
                            "the game has your scheme %s as well as this one; leave scheme at auto",
                            plugin->name);
    if (plugin && !plugin->flux_adjoint)
        return GW_BAD_INPUT(err, GW_NOWHERE,
                            "the scheme %s has no flux_adjoint, which the game's gradient needs",
                            plugin->name);
    if (plugin)
        game->scheme = (gw_flux_scheme){plugin->name, GW_FLUX_PLUGIN, plugin->order, 0, plugin};
    else if (asked == GW_NASH_AUTO)
        game->scheme = gw_flux_schemes[base->planar ? GW_FLUX_CENTRAL : GW_FLUX_FOURTH_ORDER];
    else
        game->scheme = gw_flux_schemes[flux_of[asked]];
    game->ensemble = base->planar ? &gw_ensemble_plane : &gw_ensemble_factored;
    game->scheme_name = game->scheme.name;
    /* At the large cell Peclet numbers of a walk, Chang and Cooper's flux is nearly upwind. */
    game->space_order = game->scheme.flux == GW_FLUX_CHANG_COOPER ? 1 : game->scheme.order;
    game->stepping = gw_stepping_for(&game->scheme, game->params->stepping);
    const gw_fp_equation room = {.dimensions = 2, .region = base->region};
    const char *objection = gw_fp_objection(&room, &game->scheme, game->stepping);
    if (objection)
        return GW_BAD_INPUT(err, gw_scene_place_of(base->scene, "scheme"), "the scheme %s %s",
                            game->scheme.name, objection);
    const gw_ensemble_spec spec = {.member = base->member,
                                   .count = base->count,
                                   .scheme = &game->scheme,
                                   .stepping = game->stepping,
                                   .collision_radius = game->params->collision_radius};
    if (!base->planar || !gw_windowed_serves(&spec))
        return GW_OK;
    game->ensemble = &gw_ensemble_windowed;
    return gw_grid_cache_create(&game->grid_cache, err);
}

static gw_status choose_solver(gw_nash_game *game, gw_error *err)
{
    const gw_nash_params *params = game->params;
    const gw_game_options *parts = gw_user_parts(game->base.instance.job);
    const gw_place place = gw_scene_place_of(game->base.scene, "scheme");
    const bool needs_general_steps = parts->running_cost || (params->stepping != GW_STEPPING_AUTO &&
                                                             params->stepping != GW_CRANK_NICOLSON);
    if (params->scheme == GW_NASH_LEGENDRE &&
        (game->base.planar || some_drift_varies_in_space(&game->base)))
        return GW_BAD_INPUT(err, place,
                            "scheme = legendre needs a density that factors and a drift of t "
                            "alone; use auto or central");
    if (params->scheme == GW_NASH_LEGENDRE && needs_general_steps)
        return GW_BAD_INPUT(err, place,
                            "scheme = legendre takes crank-nicolson steps alone, and no running "
                            "cost of your own; use auto or fourth-order");
    const bool general = game->base.planar || needs_general_steps || parts->fp_scheme ||
                         params->scheme > GW_NASH_CHANG_COOPER;
    return general ? choose_general_solver(game, parts->fp_scheme, err)
                   : choose_special_solver(game, err);
}

/* Two who meet at a right angle then close in by two spreads per step at most. */
static double resolving_steps(const gw_density_game *base)
{
    double fastest = 0;
    for (size_t p = 0; p < base->count; p++)
        fastest = fmax(fastest, hypot(base->player[p].fastest[0], base->player[p].fastest[1]));
    const double spreads_walked = fastest * base->horizon / base->least_spread;
    return fmax(base->least_steps, M_SQRT2 * spreads_walked);
}

/* A bound limits the control along the scenario's axes, so it cannot be turned. */
static gw_factoring allowed_factoring(const gw_job *job)
{
    const gw_nash_params *params = job->params;
    if (!params->factored || params->collision_radius > 0)
        return GW_NEVER_FACTOR;
    for (size_t p = 0; p < job->scene->walker_count; p++) {
        const gw_walker *walker = &job->scene->walker[p];
        const gw_interval bound = ((const gw_nash_params *)walker->params)->bound;
        if (walker->reactive && (isfinite(bound.lower) || isfinite(bound.upper)))
            return GW_FACTOR_ALONG_AXES;
    }
    return GW_FACTOR_ALONG_WALLS;
}

gw_status gw_nash_game_pose(gw_nash_game *game, gw_error *err)
{
    gw_density_game *base = &game->base;
    game->params = base->instance.job->params;
    GW_TRY(gw_density_game_pose(base, allowed_factoring(base->instance.job), err));
    base->tolerance = base->params->tolerance;
    if (base->tolerance == GW_AUTO)
        base->tolerance = base->planar ? tolerance_on_plane : tolerance_on_lines;
    for (size_t p = 0; p < base->count; p++)
        game->variance_cost +=
            2 * base->player[p].alpha * base->member[p].spread * base->member[p].spread;
    game->resolving_steps = resolving_steps(base);
    game->gradients = GW_NEW(&base->arena, int, 1);
    return game->gradients ? choose_solver(game, err) : GW_NO_MEMORY(err);
}

void gw_nash_game_release(gw_game_instance *game)
{
    gw_grid_cache_destroy(((gw_nash_game *)game)->grid_cache);
    gw_density_game_release(game);
}
