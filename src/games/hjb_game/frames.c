#include "games/hjb_game/outputs.h"
#include "tracks/recorder.h"

#include <math.h>

/* m: the game rewards progress and no arrival, so this near counts as there. */
static const double near_goal = 0.5;

typedef struct frames {
    const gw_avoid_game *game;
    const gw_profile *profile;
    size_t *id;
    gw_point *position, *velocity;
    double *radius;
} frames;

/* A step's velocity is that at its middle. */
static gw_frame frame_at(const frames *all, double share)
{
    const int steps = all->profile->steps;
    const double horizon = all->game->horizon;
    const int n = (int)fmin(fmax(round(share * steps), 1), steps - 1);
    for (size_t p = 0; p < all->game->count; p++) {
        const gw_point *path = gw_path_of(all->profile, p);
        const gw_point move = gw_between(gw_sub(path[n], path[n - 1]), gw_sub(path[n + 1], path[n]),
                                         share * steps - n + 0.5);
        all->position[p] =
            share > 0 ? gw_path_at(path, steps, share) : all->game->player[p].walker->start;
        all->velocity[p] = gw_times(steps / horizon, move);
    }
    return (gw_frame){share * horizon, all->game->count, all->id, all->position,
                      all->velocity,   all->radius,      NULL};
}

static void judge_arrival(const frames *all, size_t p, const gw_job *job)
{
    const gw_walker *walker = all->game->player[p].walker;
    const gw_point *path = gw_path_of(all->profile, p);
    double nearest = INFINITY;
    for (int n = 0; n <= all->profile->steps; n++)
        nearest = fmin(nearest, gw_distance(path[n], walker->goal));
    if (nearest <= fmax(near_goal, walker->radius))
        gw_recorder_mark_arrived(job->recorder, p + 1);
    else if (all->game->walls && !gw_region_in_sight(all->game->walls, walker->start, walker->goal))
        gw_report_warn(job->report, walker->node->place,
                       "walker %zu comes no nearer to its goal than %.2g m: this game pays for "
                       "progress along the heading, so a detour needs a higher speed or a longer "
                       "horizon, and may not pay at all",
                       p + 1, nearest);
}

static gw_status record(const frames *all, const gw_job *job, gw_error *err)
{
    const gw_avoid_game *game = all->game;
    for (size_t p = 0; p < game->count; p++) {
        all->id[p] = p + 1;
        all->radius[p] = game->player[p].walker->radius;
    }
    for (int n = 0; n <= all->profile->steps; n++) {
        const gw_frame frame = frame_at(all, (double)n / all->profile->steps);
        GW_TRY(gw_recorder_observe(job->recorder, &frame, err));
    }
    for (size_t p = 0; p < game->count; p++)
        if (game->player[p].walker->has_goal)
            judge_arrival(all, p, job);
    const size_t count = (size_t)llround(game->horizon / game->scene->frame_interval);
    for (size_t k = 0; k <= count; k++) {
        const gw_frame frame = frame_at(all, (double)k / (double)count);
        GW_TRY(gw_recorder_write(job->recorder, &frame, err));
    }
    return GW_OK;
}

gw_status gw_avoid_record(const gw_avoid_game *game, const gw_profile *profile, const gw_job *job,
                          gw_error *err)
{
    gw_arena arena = {0};
    const frames all = {game,
                        profile,
                        GW_NEW(&arena, size_t, game->count),
                        GW_NEW(&arena, gw_point, game->count),
                        GW_NEW(&arena, gw_point, game->count),
                        GW_NEW(&arena, double, game->count)};
    const gw_status status = arena.failed ? GW_NO_MEMORY(err) : record(&all, job, err);
    gw_arena_free(&arena);
    return status;
}
