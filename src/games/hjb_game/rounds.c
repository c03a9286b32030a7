/* Iterated best responses in the HJB game. The players respond to each other in turn. A global
 * response comes from the player's value function, and a local one from Newton's method on its
 * path, which is far cheaper. A thorough round offers each player a global response, and other
 * times at which to pass its corners. Such rounds come only first, and whenever the local ones have
 * converged. */
#include "games/hjb_game/rounds.h"

#include "games/hjb_game/polish.h"

#include <math.h>

/* The defaults of max_rounds, with Newton's method and without. */
enum { MAX_POLISHED_ROUNDS = 1000, MAX_UNPOLISHED_ROUNDS = 40 };

/* The rest were chosen by trial. The rounds end when the paths have this fraction of the tolerance
 * still to move. */
static const double polished_precision = 1.0 / 50;
static const double unpolished_precision = 1.0 / 10;

/* In ranges: the same for the coarse search, which only has to tell the equilibria apart. */
static const double coarse_precision = 2e-3;

/* The largest ratio of one round's move to the last's that the forecast of the rest believes. */
static const double slowest_contraction = 0.9;

/* A global response must be cheaper by this much than the local one, or rounding could pick it. */
static const double min_gain = 1e-7;

/* In ranges. A global response that stays this near to the local one, and on the same side of
 * everything, leads to the same minimum. */
static const double same_way_distance = 0.25;

/* To find a cycle, the paths of so many rounds are kept, in so many steps. They have come back if
 * they are within this fraction of one round's move. */
enum { REMEMBERED_ROUNDS = 64, REMEMBERED_STEPS = 32 };
static const double cycle_tolerance = 1e-3;

typedef struct iteration {
    gw_arena arena;
    const gw_hjb_game *game;
    gw_hjb_game_solution *solution;
    gw_play_mode mode;
    bool local_only;
    bool guessing;         /* the paths are still the first guess, which may cross walls */
    bool far_from_optimal; /* see gw_polish */
    bool newton_converged; /* for every player in this round */
    gw_profile before;     /* the paths when this round began */
    gw_polisher polisher;
    gw_point *global_response;
    gw_profile past[REMEMBERED_ROUNDS]; /* by round, modulo their number */
} iteration;

void gw_hjb_game_update_costs(const gw_hjb_game *game, gw_solution *solution)
{
    for (size_t p = 0; p < game->count; p++)
        solution->part[p] =
            gw_hjb_game_cost(game, &solution->paths, p, gw_path_of(&solution->paths, p));
    solution->potential = gw_potential_of(solution->part, game->count);
    solution->rounding = min_gain;
}

static double cost_of(const iteration *work, size_t p, const gw_point *path)
{
    return gw_cost_total(gw_hjb_game_cost(work->game, work->polisher.profile, p, path));
}

/* Whether one path can be moved straight onto the other, by a short distance, without meeting a
 * wall or an opponent. */
static bool take_same_way(const iteration *work, size_t p, const gw_point *first,
                          const gw_point *second)
{
    const gw_hjb_game *game = work->game;
    const gw_profile *profile = work->polisher.profile;
    for (int n = 1; n <= profile->steps; n++) {
        const double shift = gw_distance(first[n], second[n]);
        if (shift > same_way_distance * game->params->range ||
            (game->walls && !gw_region_in_sight(game->walls, first[n], second[n])))
            return false;
        for (size_t q = 0; q < game->count; q++)
            if (q != p && 2 * shift > gw_distance(first[n], gw_path_of(profile, q)[n]))
                return false;
    }
    return true;
}

/* With Newton's method, the player takes the global response only if that beats its local one. So
 * the potential cannot rise, whatever the grid. */
static gw_status respond_globally(iteration *work, size_t p, bool walkable, gw_polished *kept,
                                  double *value, gw_error *err)
{
    const gw_hjb_game *game = work->game;
    gw_solution *base = &work->solution->base;
    gw_point *path = gw_path_of(&base->paths, p);
    const gw_point *alone = gw_path_of(&game->instance.free_paths, p);
    const gw_point *known = alone;
    if (walkable && cost_of(work, p, path) < cost_of(work, p, known))
        known = path;
    gw_response response = {.profile = work->polisher.profile,
                            .player = p,
                            .known = known,
                            .alone = alone,
                            .threads = base->threads,
                            .path = work->global_response,
                            .statistics = &work->solution->statistics};
    GW_TRY(gw_hjb_game_respond(game, &response, err));
    if (game->monitor->stopped)
        return GW_OK;
    *value = response.value;
    if (isfinite(kept->cost) && kept->converged && take_same_way(work, p, path, response.path))
        return GW_OK;
    gw_polished found = {0, true};
    if (game->polishes)
        found = gw_polish(&work->polisher, p, response.path, true);
    if (found.cost < kept->cost - min_gain || isinf(kept->cost)) {
        gw_path_copy(path, response.path, base->paths.steps);
        *kept = found;
    }
    return GW_OK;
}

static gw_status respond(iteration *work, size_t p, bool thorough, gw_error *err)
{
    const gw_hjb_game *game = work->game;
    const bool global = thorough && !work->local_only;
    gw_solution *base = &work->solution->base;
    gw_point *path = gw_path_of(&base->paths, p);
    const double cost_before = global ? cost_of(work, p, path) : 0;
    const bool walkable = !work->guessing || gw_hjb_game_is_walkable(game, path, base->paths.steps);
    gw_polished kept = {INFINITY, true};
    if (game->polishes && walkable)
        kept = gw_polish(&work->polisher, p, path, work->far_from_optimal);
    if (thorough && isfinite(kept.cost))
        kept = gw_retime_corners(&work->polisher, p, path, kept);
    if (global) {
        double value = NAN;
        GW_TRY(respond_globally(work, p, walkable, &kept, &value, err));
        if (game->monitor->stopped)
            return GW_OK;
        const double cost = cost_of(work, p, path);
        base->local_gain = fmax(base->local_gain, cost_before - cost);
        base->error += fabs(cost - value);
    }
    work->newton_converged = work->newton_converged && kept.converged;
    return GW_OK;
}

static gw_status play_round(iteration *work, bool thorough, double *moved, gw_error *err)
{
    const gw_hjb_game *game = work->game;
    const bool global = thorough && !work->local_only;
    gw_solution *base = &work->solution->base;
    for (size_t p = 0; p < game->count; p++)
        gw_path_copy(gw_path_of(&work->before, p), gw_path_of(&base->paths, p), base->paths.steps);
    work->newton_converged = true;
    if (global)
        base->local_gain = base->error = 0;
    for (size_t turn = 0; turn < game->count; turn++) {
        const size_t p = work->solution->start % 2 ? game->count - 1 - turn : turn;
        if (game->player[p].walker->reactive)
            GW_TRY(respond(work, p, thorough, err));
    }
    work->guessing = work->far_from_optimal = false;
    gw_hjb_game_update_costs(game, base);
    *moved = gw_profile_distance(&base->paths, &work->before);
    const double row[] = {(double)base->history.rows + 1, base->potential, *moved, global,
                          base->paths.steps};
    return gw_table_append(&base->history, row, err);
}

/* The number of rounds after which the paths are back where they were; 0 if they are not. */
static int find_period(iteration *work, int round, double moved)
{
    const gw_profile *now = &work->past[round % REMEMBERED_ROUNDS];
    gw_profile_resample(&work->solution->base.paths, now);
    for (int period = 2; period < REMEMBERED_ROUNDS && period <= round; period++)
        if (gw_profile_distance(now, &work->past[(round - period) % REMEMBERED_ROUNDS]) <
            cycle_tolerance * moved)
            return period;
    return 0;
}

static gw_status iterate(iteration *work, gw_error *err)
{
    const gw_hjb_game *game = work->game;
    gw_hjb_game_solution *solution = work->solution;
    int max_rounds = game->params->max_rounds;
    if (max_rounds == GW_AUTO)
        max_rounds = game->polishes ? MAX_POLISHED_ROUNDS : MAX_UNPOLISHED_ROUNDS;
    double enough =
        game->params->tolerance * (game->polishes ? polished_precision : unpolished_precision);
    if (game->coarse)
        enough = fmax(enough, coarse_precision * game->params->range);
    const bool confirms = work->mode == GW_PLAY_TO_CONFIRM;
    bool thorough = confirms || work->guessing || work->local_only || !game->polishes;
    double last_moved = confirms ? solution->last_moved : INFINITY;
    if (confirms)
        max_rounds -= (int)solution->base.history.rows;
    solution->base.converged = solution->unconfirmed = false;
    for (int round = 0; round < max_rounds && !gw_game_stopped(&game->instance); round++) {
        double moved = 0;
        GW_TRY(play_round(work, thorough, &moved, err));
        /* Moves that shrink by q a round have q / (1 - q) times the last one still to go. */
        const double q = game->polishes ? fmin(moved / last_moved, slowest_contraction) : 0;
        const bool still = work->newton_converged && moved * fmax(1, q / (1 - q)) <= enough;
        solution->unconfirmed = still && !thorough && work->mode == GW_PLAY_UNCONFIRMED;
        solution->last_moved = moved;
        solution->base.converged =
            solution->unconfirmed || (still && thorough && !game->monitor->stopped);
        if (solution->base.converged)
            break;
        const int period = find_period(work, round, moved);
        if (period > 0 && moved > enough) {
            solution->period = period;
            solution->base.cycles = true;
            break;
        }
        thorough = still || !game->polishes || (work->local_only && !game->walls);
        last_moved = moved;
    }
    return GW_OK;
}

/* With `simultaneous`, the players respond to the paths as they were when the round began. */
static gw_status allocate(iteration *work, bool simultaneous, gw_error *err)
{
    const gw_hjb_game *game = work->game;
    const gw_profile *paths = &work->solution->base.paths;
    work->global_response = GW_NEW(&work->arena, gw_point, (size_t)paths->steps + 1);
    GW_TRY(gw_profile_init(&work->before, &work->arena, game->count, paths->steps, err));
    for (int k = 0; k < REMEMBERED_ROUNDS; k++)
        GW_TRY(gw_profile_init(&work->past[k], &work->arena, game->count, REMEMBERED_STEPS, err));
    return gw_polisher_init(&work->polisher, &work->arena, game,
                            simultaneous ? &work->before : paths, err);
}

static gw_status play(iteration *work, gw_error *err)
{
    gw_status status = allocate(work, work->game->params->updates == GW_UPDATES_SIMULTANEOUS, err);
    if (status == GW_OK)
        status = iterate(work, err);
    gw_arena_free(&work->arena);
    return status;
}

gw_status gw_hjb_game_play(const gw_hjb_game *game, gw_hjb_game_solution *solution,
                           gw_play_mode mode, gw_error *err)
{
    gw_solution *base = &solution->base;
    iteration work = {.game = game,
                      .solution = solution,
                      .mode = mode,
                      .guessing = mode == GW_PLAY_FROM_GUESS || mode == GW_PLAY_UNCONFIRMED,
                      .far_from_optimal = mode != GW_PLAY_TO_CONFIRM};
    gw_error cause;
    const gw_status status = play(&work, &cause);
    /* An unfinished first round must not leave a guess that crosses walls. */
    for (size_t p = 0; p < game->count; p++) {
        gw_point *path = gw_path_of(&base->paths, p);
        if (!base->converged &&
            (work.guessing || !gw_hjb_game_is_walkable(game, path, base->paths.steps)))
            gw_path_copy(path, gw_path_of(&game->instance.free_paths, p), base->paths.steps);
    }
    gw_hjb_game_update_costs(game, base);
    if (status == GW_ERR_NUMERIC) {
        solution->failure = cause;
        base->local_gain = base->error = NAN;
        return GW_OK;
    }
    return status == GW_OK ? GW_OK : gw_error_pass(err, &cause);
}

gw_status gw_hjb_game_polish_on(const gw_hjb_game *game, gw_hjb_game_solution *solution, int steps,
                                gw_error *err)
{
    const gw_profile coarse = solution->base.paths;
    GW_TRY(gw_profile_init(&solution->base.paths, &solution->base.arena, game->count, steps, err));
    gw_profile_resample(&coarse, &solution->base.paths);
    return play(&(iteration){.game = game, .solution = solution, .local_only = true}, err);
}

gw_status gw_hjb_game_best_response(gw_solution *solution, size_t player, gw_error *err)
{
    const gw_hjb_game *game = gw_hjb_game_of(solution->game);
    if (!game->player[player].walker->reactive)
        return GW_OK;
    iteration work = {.game = game,
                      .solution = gw_hjb_game_solution_of(solution),
                      .guessing = true,
                      .far_from_optimal = true};
    gw_status status = allocate(&work, false, err);
    /* Newton's method may need several rounds, as it does in `iterate`. */
    for (int round = 0; status == GW_OK && !work.newton_converged && round < MAX_POLISHED_ROUNDS;
         round++) {
        work.newton_converged = true;
        status = respond(&work, player, round == 0, err);
        work.guessing = work.far_from_optimal = false;
    }
    if (status == GW_OK && !work.newton_converged)
        status =
            GW_FAIL(err, GW_ERR_NUMERIC, GW_NOWHERE,
                    "the best response did not converge; give the other players smoother paths");
    gw_arena_free(&work.arena);
    return status;
}
