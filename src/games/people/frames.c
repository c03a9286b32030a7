/* Turns plans into frames. As in a crowd, a frame lists only those who are there, and the last row
 * of someone who leaves is the last frame up to its arrival. */
#include "games/people/frames.h"

#include "games/people/prices.h"
#include "tracks/recorder.h"

/* The metrics observe so many frames in each step of the pairs' quadrature. */
enum { OBSERVATIONS_PER_STEP = 4 };

/* In frames: a time that exceeds another by less is the same but for rounding. */
static const double rounding_allowance = 1e-9;

typedef struct frame_buffer {
    const gw_people_game *game;
    const gw_spline *plan;
    size_t *id;
    gw_point *position, *velocity;
    double *radius, *deviation[2];
} frame_buffer;

static gw_frame frame_at(const frame_buffer *buffer, double time)
{
    size_t count = 0;
    for (size_t p = 0; p < buffer->game->count; p++) {
        const gw_person *person = &buffer->game->person[p];
        if (!gw_is_there(person, &buffer->plan[p], time))
            continue;
        const gw_motion motion = gw_motion_at(person, &buffer->plan[p], time);
        buffer->id[count] = p + 1;
        buffer->position[count] = motion.position;
        buffer->velocity[count] = motion.velocity;
        buffer->radius[count] = person->walker->radius;
        buffer->deviation[0][count++] = sqrt(gw_person_variance(person, time));
    }
    return (gw_frame){.time = time,
                      .count = count,
                      .id = buffer->id,
                      .position = buffer->position,
                      .velocity = buffer->velocity,
                      .radius = buffer->radius,
                      .extra = (const double *const *)buffer->deviation};
}

/* The walk is completed from the last frame to the goal. */
static void mark_arrival(const gw_person *person, double time, gw_walker_stats *stats)
{
    stats->path_length += gw_distance(stats->last, person->goal);
    stats->last = person->start;
    gw_walker_stats_end_leg(stats, person->goal, stats->path_length);
    stats->arrival_time = time;
    stats->arrived = true;
}

static gw_status record(const frame_buffer *buffer, gw_error *err)
{
    const gw_people_game *game = buffer->game;
    const gw_scene *scene = game->scene;
    gw_recorder *recorder = game->instance.job->recorder;
    const double last = gw_last_arrival(game, buffer->plan);
    const double end = fmin(last, scene->time_limit);
    const size_t observations = (size_t)ceil(OBSERVATIONS_PER_STEP * end / game->pair_step);
    for (size_t k = 0; k <= observations; k++) {
        const gw_frame frame =
            frame_at(buffer, k < observations ? end * (double)k / (double)observations : end);
        GW_TRY(gw_recorder_observe(recorder, &frame, err));
    }
    /* Those who stay get a frame at their goals, if the time limit allows. */
    const double frames =
        fmin(ceil(last / scene->frame_interval),
             floor(scene->time_limit / scene->frame_interval + rounding_allowance));
    for (size_t k = 0; k <= (size_t)frames; k++) {
        const gw_frame frame = frame_at(buffer, (double)k * scene->frame_interval);
        if (frame.count > 0 || k < (size_t)frames)
            GW_TRY(gw_recorder_write(recorder, &frame, err));
    }
    for (size_t p = 0; p < recorder->stats.walker_count; p++) {
        const double arrival = gw_arrival_time(&game->person[p], &buffer->plan[p]);
        if (arrival <= end && recorder->stats.walker[p].last_frame > 0)
            mark_arrival(&game->person[p], arrival, &recorder->stats.walker[p]);
    }
    return GW_OK;
}

gw_status gw_people_record(const gw_people_game *game, const gw_spline *plan, gw_error *err)
{
    gw_arena arena = {0};
    double *deviation = GW_NEW(&arena, double, game->count);
    const frame_buffer buffer = {.game = game,
                                 .plan = plan,
                                 .id = GW_NEW(&arena, size_t, game->count),
                                 .position = GW_NEW(&arena, gw_point, game->count),
                                 .velocity = GW_NEW(&arena, gw_point, game->count),
                                 .radius = GW_NEW(&arena, double, game->count),
                                 .deviation = {deviation, deviation}};
    const gw_status status = arena.failed ? GW_NO_MEMORY(err) : record(&buffer, err);
    gw_arena_free(&arena);
    return status;
}
