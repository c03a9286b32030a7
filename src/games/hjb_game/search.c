#include "games/hjb_game/search.h"

#include "core/parallel.h"
#include "games/hjb_game/curvature.h"

#include <math.h>

gw_meeting gw_play_meeting(const gw_play *play, size_t first, size_t second)
{
    return gw_meeting_of(gw_path_of(&play->profile, first), gw_path_of(&play->profile, second),
                         play->profile.steps);
}

static gw_status play_guess(void *context, size_t number, gw_error *err)
{
    gw_avoid_search *search = context;
    const gw_guesses *guesses = &search->guesses;
    gw_play *play = &search->play[number];
    GW_TRY(gw_play_init(play, &guesses->alone, number, err));
    gw_guess_bend(guesses, search->game, number, &play->profile);
    GW_TRY(gw_play_rounds(search->game, &guesses->alone, play,
                          guesses->count > 1 ? 1 : search->game->threads, err));
    (void)gw_monitor_advance(search->game->monitor, 1);
    return GW_OK;
}

static gw_status refine(void *context, size_t rank, gw_error *err)
{
    const gw_avoid_search *search = context;
    gw_play *play = search->ranked[rank];
    GW_TRY(gw_avoid_curvature(search->game, &play->profile, &play->curvature, err));
    GW_TRY(gw_play_refine(search->game, play, err));
    (void)gw_monitor_advance(search->game->monitor, 1);
    return GW_OK;
}

static bool are_alike(const gw_avoid_search *search, const gw_play *a, const gw_play *b)
{
    if (gw_profile_distance(&a->profile, &b->profile) > 0.05 * search->game->params->range)
        return false;
    for (size_t k = 0; k < search->guesses.conflicts; k++) {
        const size_t *pair = search->guesses.conflict[k].player;
        if (gw_meeting_sense(gw_play_meeting(a, pair[0], pair[1])) !=
            gw_meeting_sense(gw_play_meeting(b, pair[0], pair[1])))
            return false;
    }
    return true;
}

/* Mirror images keep the order of their guesses. */
static bool precedes(const gw_play *a, const gw_play *b)
{
    if (a->converged != b->converged)
        return a->converged;
    return fabs(a->potential - b->potential) > 1e-7 ? a->potential < b->potential
                                                    : a->start < b->start;
}

/* Sorts the first `count`, and drops the equilibria that repeat. */
static void rank(gw_avoid_search *search, size_t count)
{
    gw_play **ranked = search->ranked;
    for (size_t i = 1; i < count; i++) {
        for (size_t k = i; k > 0 && precedes(ranked[k], ranked[k - 1]); k--) {
            gw_play *earlier = ranked[k - 1];
            ranked[k - 1] = ranked[k];
            ranked[k] = earlier;
        }
    }
    search->equilibria = search->unfinished = 0;
    for (size_t i = 0; i < count; i++) {
        bool repeats = false;
        for (size_t k = 0; ranked[i]->converged && k < search->equilibria && !repeats; k++)
            repeats = are_alike(search, ranked[k], ranked[i]);
        if (repeats)
            continue;
        ranked[search->equilibria + search->unfinished] = ranked[i];
        ++*(ranked[i]->converged ? &search->equilibria : &search->unfinished);
    }
}

gw_status gw_avoid_search_run(gw_avoid_search *search, gw_error *err)
{
    const gw_avoid_game *game = search->game;
    const double path_bytes = sizeof(gw_point) * (double)game->first_steps * (double)game->count;
    GW_TRY(gw_memory_check(8.0 * game->params->max_starts * path_bytes +
                               32.0 * (double)game->count * (double)game->count,
                           "the search", "lower max_starts",
                           gw_scene_place_of(game->scene, "max_starts"), err));
    gw_monitor_begin(game->monitor, "walking alone", 0);
    GW_TRY(gw_guesses_init(&search->guesses, &search->arena, game, err));
    const size_t count = search->guesses.count;
    search->play = GW_NEW(&search->arena, gw_play, count);
    search->ranked = GW_NEW(&search->arena, gw_play *, count); // NOLINT(bugprone-sizeof-expression)
    if (!search->play || !search->ranked)
        return GW_NO_MEMORY(err);
    gw_monitor_begin(game->monitor, "best responses", count);
    GW_TRY(gw_parallel_for(count, game->threads, play_guess, search, err));
    for (size_t i = 0; i < count; i++)
        search->ranked[i] = &search->play[i];
    rank(search, count);
    if (game->polishes && !game->monitor->stopped) {
        gw_monitor_begin(game->monitor, "refining", search->equilibria);
        GW_TRY(gw_parallel_for(search->equilibria, game->threads, refine, search, err));
        rank(search, search->equilibria + search->unfinished);
    }
    const size_t wanted = (size_t)game->params->equilibrium;
    if (wanted > 1 && wanted > search->equilibria && !game->monitor->stopped)
        return gw_no_such_equilibrium(game->scene, wanted, search->equilibria, err);
    search->chosen = search->ranked[wanted <= search->equilibria ? wanted - 1 : 0];
    return GW_OK;
}

void gw_avoid_search_free(gw_avoid_search *search)
{
    for (size_t i = 0; search->play && i < search->guesses.count; i++)
        gw_play_free(&search->play[i]);
    gw_arena_free(&search->arena);
}
