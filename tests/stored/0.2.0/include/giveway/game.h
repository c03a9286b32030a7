/* A Nash game between the walkers of a scenario: its potential, gradient and best responses, its
 * equilibria, and its order of convergence, with parts of your own if you like (docs/games.md). */
#ifndef GIVEWAY_GAME_H
#define GIVEWAY_GAME_H

#include <giveway/fp.h>
#include <giveway/grid.h>
#include <giveway/hjb.h>
#include <giveway/optimise.h>
#include <giveway/scenario.h>
#include <giveway/study.h>

/* What it costs a player per second to be at (x, y) at time t. Players count from 0. It may be
 * called from several threads at once, and should be smooth. A game keeps some of its values, so it
 * must not change while the game lives. */
typedef double (*gw_running_cost_fn)(size_t player, double x, double y, double t, void *user);

/* Begin with gw_game_options_init. The structs are copied. A game refuses a part that it cannot
 * use. The built-in schemes, steppings and optimisers are chosen by the scenario's keys. */
typedef struct gw_game_options {
    size_t size;
    const gw_fp_scheme *fp_scheme;   /* for the densities; it needs flux_adjoint */
    const gw_hjb_scheme *hjb_scheme; /* for the value functions */
    const gw_optimiser *optimiser;
    int threads; /* for the calls that take no gw_options; 0, the default, uses every core */
    gw_running_cost_fn running_cost; /* is added to each player's cost */
    void *user;                      /* passed to running_cost */
    gw_batch_fn running_cost_batch;  /* in its place: from x, y, t and the player to the cost */
} gw_game_options;

/* Sets the defaults: gw_game_options_init(&options, sizeof options). */
GW_API void gw_game_options_init(gw_game_options *options, size_t size);

/* One thread may use a game at a time. */
typedef struct gw_game gw_game;

/* The scenario's model must be a game. The scenario is copied, and the options may be NULL. On
 * failure *out is NULL. */
GW_API gw_status gw_game_create(const gw_scenario *scenario, const gw_game_options *options,
                                gw_game **out, gw_error *err);

/* Searches for the equilibria, with the same result and files as gw_run. */
GW_API gw_status gw_game_solve(const gw_game *game, const gw_options *options, gw_result **out,
                               gw_error *err);

/* Solves for one equilibrium on finer and finer grids. The settings are "levels", "refine" ("both",
 * "space" or "time") and "schemes" (as in "central,upwind"). The result has the table
 * "convergence", with the errors and orders of the paths and of the potential. Under
 * mean-field they are those of the densities and of the travel time. */
GW_API gw_status gw_game_converge(const gw_game *game, const char *const *settings,
                                  const gw_options *options, gw_result **out, gw_error *err);

/* The calls below work on the game at one fixed resolution, which the first of them chooses. A
 * strategy is a packed array [player][axis][node] of `count` numbers, with the nodes evenly spaced
 * from 0 to the horizon. docs/games.md says what it means in each game. A view that you receive
 * stays valid until the same call is made again, or the game is destroyed. */

/* A strategy to start from, in which the players swerve to pass each other. It shows the shape. */
GW_API gw_status gw_game_first_guess(gw_game *game, gw_view *strategy, gw_error *err);

/* The potential changes by what a player's cost changes when that player alone deviates, so its
 * local minima are Nash equilibria. It is not finite where a path crosses a wall, or a control is
 * too strong for the grid; that is no failure of the call. Numbers that are fixed are ignored, and
 * other bounds are not applied. */
GW_API gw_status gw_game_potential(gw_game *game, size_t count, const double *strategy,
                                   double *potential, gw_error *err);

/* The potential's derivative by each number of the strategy; 0 for those that are fixed.
 * `potential` may be NULL. */
GW_API gw_status gw_game_gradient(gw_game *game, size_t count, const double *strategy,
                                  double *potential, double *gradient, gw_error *err);

/* Each player's cost. */
GW_API gw_status gw_game_costs(gw_game *game, size_t count, const double *strategy, gw_view *costs,
                               gw_error *err);

/* The players' positions, or the means of their densities, in the shape of a strategy. */
GW_API gw_status gw_game_paths(gw_game *game, size_t count, const double *strategy, gw_view *paths,
                               gw_error *err);

/* Replaces one player's part of the strategy by its best response to the others' parts. If it finds
 * none, it fails with GW_ERR_NUMERIC, and the strategy stays as it was. */
GW_API gw_status gw_game_best_response(gw_game *game, size_t player, size_t count, double *strategy,
                                       gw_error *err);

/* In a game whose strategies are controls: a new H1 metric with their bounds, for gw_minimise. The
 * caller destroys it. */
GW_API gw_status gw_game_metric(gw_game *game, gw_h1 **out, gw_error *err);

/* Accepts NULL. */
GW_API void gw_game_destroy(gw_game *game);

#endif
