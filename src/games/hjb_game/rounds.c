#include "games/hjb_game/rounds.h"

#include "games/hjb_game/polish.h"

#include <math.h>
#include <string.h>

enum { REMEMBERED = 64, SKETCH_STEPS = 32, MOST_DOUBLINGS = 6 };

typedef struct table {
    gw_arena arena;
    const gw_avoid_game *game;
    const gw_profile *alone; /* NULL where only polishing is done */
    gw_play *play;
    int threads;
    gw_profile before;
    gw_polisher polisher;
    gw_point *offer;
    gw_profile sketch[REMEMBERED]; /* of the last rounds, by round modulo their number */
    bool guessing;                 /* the paths are still the first guess, which may cross walls */
    bool settled;                  /* every polish of this round was */
} table;

gw_status gw_play_init(gw_play *play, const gw_profile *alone, size_t start, gw_error *err)
{
    *play = (gw_play){
        .start = start, .nash_gap = NAN, .error = NAN, .path_error = NAN, .curvature = NAN};
    gw_table_add_columns(&play->history, (const char *const[]){"round", "potential", "moved",
                                                               "swept", "steps", NULL});
    play->part = GW_NEW(&play->arena, gw_cost_parts, alone->players);
    GW_TRY(gw_profile_init(&play->profile, &play->arena, alone->players, alone->steps, err));
    for (size_t p = 0; p < alone->players; p++)
        gw_path_copy(gw_path_of(&play->profile, p), gw_path_of(alone, p), alone->steps);
    return play->part ? GW_OK : GW_NO_MEMORY(err);
}

void gw_play_free(gw_play *play)
{
    gw_table_free(&play->history);
    gw_arena_free(&play->arena);
}

static void resample(const gw_profile *from, const gw_profile *to)
{
    for (size_t p = 0; p < to->players; p++)
        for (int n = 0; n <= to->steps; n++)
            gw_path_of(to, p)[n] =
                gw_path_at(gw_path_of(from, p), from->steps, (double)n / to->steps);
}

static void price(const gw_avoid_game *game, gw_play *play)
{
    for (size_t p = 0; p < game->count; p++)
        play->part[p] = gw_avoid_cost(game, &play->profile, p, gw_path_of(&play->profile, p));
    play->potential = gw_potential_of(play->part, game->count);
}

/* With polishing, the player takes the sweep's offer only if that beats its own path, polished. So
 * the potential cannot rise, whatever the grid. */
static void consider(const table *own, size_t p, gw_polished *kept)
{
    const gw_polished offered = own->game->polishes ? gw_polish(&own->polisher, p, own->offer, true)
                                                    : (gw_polished){0, true};
    if (offered.cost < kept->cost - 1e-7 || isinf(kept->cost)) {
        gw_path_copy(gw_path_of(&own->play->profile, p), own->offer, own->play->profile.steps);
        *kept = offered;
    }
}

static gw_status respond(table *own, size_t p, bool sweeps, gw_error *err)
{
    const gw_avoid_game *game = own->game;
    const gw_profile *others = own->polisher.profile;
    gw_play *play = own->play;
    gw_point *path = gw_path_of(&play->profile, p);
    const double cost_before = sweeps ? gw_cost_total(gw_avoid_cost(game, others, p, path)) : 0;
    gw_polished kept = {INFINITY, true};
    const bool walkable = !own->guessing || gw_avoid_is_walkable(game, path, others->steps);
    if (game->polishes && walkable)
        kept = gw_polish(&own->polisher, p, path, own->guessing);
    if (!own->alone)
        kept = gw_retime_corners(&own->polisher, p, path, kept);
    if (sweeps) {
        const gw_point *known = gw_path_of(own->alone, p);
        if (walkable && gw_cost_total(gw_avoid_cost(game, others, p, path)) <
                            gw_cost_total(gw_avoid_cost(game, others, p, known)))
            known = path;
        gw_response response = {others, p, known, own->threads, own->offer, 0, &play->notes};
        GW_TRY(gw_avoid_respond(game, &response, err));
        if (game->monitor->stopped)
            return GW_OK;
        consider(own, p, &kept);
        const double cost = gw_cost_total(gw_avoid_cost(game, others, p, path));
        play->nash_gap = fmax(play->nash_gap, cost_before - cost);
        play->error += fabs(cost - response.value);
    }
    own->settled = own->settled && kept.settled;
    return GW_OK;
}

static gw_status play_round(table *own, bool sweeps, double *moved, gw_error *err)
{
    const gw_avoid_game *game = own->game;
    gw_play *play = own->play;
    for (size_t p = 0; p < game->count; p++)
        gw_path_copy(gw_path_of(&own->before, p), gw_path_of(&play->profile, p), own->before.steps);
    own->settled = true;
    if (sweeps)
        play->nash_gap = play->error = 0;
    for (size_t turn = 0; turn < game->count; turn++) {
        const size_t p = play->start % 2 ? game->count - 1 - turn : turn;
        if (game->player[p].walker->reactive)
            GW_TRY(respond(own, p, sweeps, err));
    }
    own->guessing = false;
    price(game, play);
    *moved = gw_profile_distance(&play->profile, &own->before);
    const double row[] = {(double)play->history.rows + 1, play->potential, *moved, sweeps,
                          play->profile.steps};
    return gw_table_append(&play->history, row, err);
}

/* The number of rounds after which the paths are back where they were, though they still move. */
static int find_period(table *own, int round, double moved)
{
    const gw_profile *now = &own->sketch[round % REMEMBERED];
    resample(&own->play->profile, now);
    for (int period = 2; period < REMEMBERED && period <= round; period++)
        if (gw_profile_distance(now, &own->sketch[(round - period) % REMEMBERED]) < 1e-3 * moved)
            return period;
    return 0;
}

/* Once polishing has found where the paths settle, one round of sweeps tells if anyone has a better
 * way. */
static gw_status iterate(table *own, gw_error *err)
{
    const gw_avoid_game *game = own->game;
    const gw_avoid_params *params = game->params;
    gw_play *play = own->play;
    const int most = params->max_rounds != GW_AUTO ? params->max_rounds
                     : game->polishes              ? 1000
                                                   : 40;
    const double enough = params->tolerance / (game->polishes ? 50 : 10);
    bool sweeps = own->alone != NULL;
    double last_moved = INFINITY;
    play->converged = false;
    for (int round = 0; round < most && !play->period && gw_monitor_advance(game->monitor, 0);
         round++) {
        double moved = 0;
        GW_TRY(play_round(own, sweeps, &moved, err));
        /* Moves that shrink by q a round have q / (1 - q) times the last one still to go. */
        const double q = game->polishes ? fmin(moved / last_moved, 0.9) : 0;
        const bool still = own->settled && moved * fmax(1, q / (1 - q)) <= enough;
        play->converged = still && (sweeps || !own->alone) && !game->monitor->stopped;
        if (play->converged)
            break;
        const int period = find_period(own, round, moved);
        play->period = moved > enough ? period : 0;
        sweeps = own->alone && (still || !game->polishes);
        last_moved = moved;
    }
    return GW_OK;
}

static gw_status sit_down(table *own, gw_error *err)
{
    const gw_avoid_game *game = own->game;
    const gw_profile *profile = &own->play->profile;
    own->offer = GW_NEW(&own->arena, gw_point, (size_t)profile->steps + 1);
    GW_TRY(gw_profile_init(&own->before, &own->arena, game->count, profile->steps, err));
    for (int k = 0; k < REMEMBERED; k++)
        GW_TRY(gw_profile_init(&own->sketch[k], &own->arena, game->count, SKETCH_STEPS, err));
    GW_TRY(gw_polisher_init(
        &own->polisher, &own->arena, game,
        game->params->updates == GW_UPDATES_SIMULTANEOUS ? &own->before : profile, err));
    return iterate(own, err);
}

gw_status gw_play_rounds(const gw_avoid_game *game, const gw_profile *alone, gw_play *play,
                         int threads, gw_error *err)
{
    table own = {.game = game, .alone = alone, .play = play, .threads = threads, .guessing = true};
    gw_error cause;
    const gw_status status = sit_down(&own, &cause);
    gw_arena_free(&own.arena);
    /* An unfinished first round must not leave a guess that crosses walls. */
    for (size_t p = 0; p < game->count && !play->converged; p++)
        if (own.guessing ||
            !gw_avoid_is_walkable(game, gw_path_of(&play->profile, p), alone->steps))
            gw_path_copy(gw_path_of(&play->profile, p), gw_path_of(alone, p), alone->steps);
    price(game, play);
    if (status == GW_ERR_NUMERIC) {
        play->failure = cause;
        play->nash_gap = play->error = NAN;
    } else if (status != GW_OK && err) {
        *err = cause;
    }
    return status == GW_ERR_NUMERIC ? GW_OK : status;
}

/* A corner is passed at a whole step, so up to half a step too soon or too late. */
static double corner_error(const gw_avoid_game *game, const gw_profile *profile)
{
    double most = 0;
    for (size_t p = 0; game->walls && p < game->count; p++) {
        const gw_point *path = gw_path_of(profile, p);
        for (int n = 1; game->player[p].walker->reactive && n < profile->steps; n++)
            if (gw_is_at_corner(game->walls, path[n]))
                most = fmax(most, gw_distance(path[n], path[n + 1]) / 2);
    }
    return most;
}

gw_status gw_play_refine(const gw_avoid_game *game, gw_play *play, gw_error *err)
{
    for (int k = 0;
         k < MOST_DOUBLINGS && play->converged && !(play->path_error <= game->params->tolerance);
         k++) {
        const gw_profile coarse = play->profile;
        const double potential = play->potential;
        GW_TRY(gw_profile_init(&play->profile, &play->arena, game->count, 2 * coarse.steps, err));
        resample(&coarse, &play->profile);
        table own = {.game = game, .play = play};
        const gw_status status = sit_down(&own, err);
        gw_arena_free(&own.arena);
        GW_TRY(status);
        play->path_error =
            fmax(gw_profile_distance(&coarse, &play->profile), corner_error(game, &play->profile));
        play->error = fabs(play->potential - potential);
        for (size_t p = 0; p < game->count; p++)
            if (game->player[p].walker->has_goal)
                play->error += gw_expand_walls(game, gw_path_of(&play->profile, p),
                                               play->profile.steps, GW_WALL_REACH, NULL)
                                   .excess;
    }
    return GW_OK;
}
