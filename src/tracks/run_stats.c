/* Accumulates path lengths, wall crossings, contacts and the closest approach from frames. */
#include "tracks/run_stats.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Keeps rounding errors from excluding a pair that ties with the closest one. */
static const double rounding_margin = 1 + 1e-12;

/* Added to a denominator, so that 0 / 0 gives 0. */
static const double tiny = 1e-300;

void gw_run_stats_init(gw_run_stats *stats, const gw_region *walkable)
{
    *stats = (gw_run_stats){.walkable = walkable, .closest = {.distance = INFINITY}};
}

void gw_run_stats_free(gw_run_stats *stats)
{
    free(stats->walker);
    free(stats->move);
    *stats = (gw_run_stats){0};
}

static int compare_left_ends(const void *first, const void *second)
{
    const gw_move *a = first;
    const gw_move *b = second;
    if (a->left != b->left)
        return a->left < b->left ? -1 : 1;
    return (a->id > b->id) - (a->id < b->id);
}

/* Ties are broken by the time and the ids, so the result does not depend on the order of the
 * pairs. */
static bool is_closer(const gw_approach *a, const gw_approach *b)
{
    if (a->distance != b->distance)
        return a->distance < b->distance;
    if (a->time != b->time)
        return a->time < b->time;
    return a->id[0] != b->id[0] ? a->id[0] < b->id[0] : a->id[1] < b->id[1];
}

void gw_run_stats_merge(gw_run_stats *stats, const gw_run_stats *part)
{
    stats->contacts += part->contacts;
    stats->wall_crossings += part->wall_crossings;
    stats->wall_corrections += part->wall_corrections;
    if (is_closer(&part->closest, &stats->closest))
        stats->closest = part->closest;
}

/* During the step the relative position is r(s) = r0 + s (r1 - r0), for s in [0, 1]. Its length
 * is least at s = -r0 . (r1 - r0) / |r1 - r0|^2, clamped to that interval. */
void gw_run_stats_add_pair(gw_run_stats *stats, const gw_move *one, const gw_move *other,
                           double now)
{
    const gw_move *a = one->id < other->id ? one : other;
    const gw_move *b = one->id < other->id ? other : one;
    const bool is_new = a->is_new || b->is_new;
    const gw_segment gap = {gw_sub(a->path.from, b->path.from), gw_sub(a->path.to, b->path.to)};
    const gw_point change = gw_sub(gap.to, gap.from);
    const double touch = a->radius + b->radius - GW_OVERLAP_TOLERANCE;
    const double relevant_distance = gw_max(touch, stats->closest.distance);
    /* Most pairs end here, by the bound |r(s)|^2 >= min(|r0|^2, |r1|^2) - |r1 - r0|^2 / 4. */
    if (gw_min(gw_dot(gap.from, gap.from), gw_dot(gap.to, gap.to)) - gw_dot(change, change) / 4 >
        relevant_distance * relevant_distance * rounding_margin)
        return;
    const double nearest = -gw_dot(gap.from, change) / (gw_dot(change, change) + tiny);
    const double fraction = is_new ? 1 : gw_min(gw_max(nearest, 0), 1);
    const double distance = gw_length(gw_lerp(gap.from, gap.to, fraction));
    stats->contacts +=
        (distance < touch) & (is_new | (gw_dot(gap.from, gap.from) >= touch * touch));
    if (distance > stats->closest.distance)
        return;
    const gw_approach approach = {
        .distance = distance,
        .time = stats->time + fraction * (now - stats->time),
        .id = {a->id, b->id},
        .position = {gw_lerp(a->path.from, a->path.to, fraction),
                     gw_lerp(b->path.from, b->path.to, fraction)},
    };
    if (is_closer(&approach, &stats->closest))
        stats->closest = approach;
}

/* Sweep and prune along x. Only pairs that may touch, or be closer than the closest approach so
 * far, are examined. */
static void add_pairs(gw_run_stats *stats, size_t count, double largest_radius, double now)
{
    gw_move *move = stats->move;
    qsort(move, count, sizeof *move, compare_left_ends);
    for (size_t i = 0; i < count; i++) {
        for (size_t j = i + 1; j < count; j++) {
            if (move[j].left - move[i].right > gw_max(stats->closest.distance, 2 * largest_radius))
                break;
            gw_run_stats_add_pair(stats, &move[i], &move[j], now);
        }
    }
}

gw_status gw_run_stats_reserve(gw_run_stats *stats, size_t walkers, gw_error *err)
{
    if (walkers <= stats->walker_count)
        return GW_OK;
    gw_walker_stats *walker =
        gw_grow(stats->walker, &stats->walker_capacity, walkers, sizeof *walker);
    if (!walker)
        return GW_NO_MEMORY(err);
    memset(walker + stats->walker_count, 0, (walkers - stats->walker_count) * sizeof *walker);
    stats->walker = walker;
    stats->walker_count = walkers;
    return GW_OK;
}

gw_status gw_run_stats_add(gw_run_stats *stats, const gw_frame *frame, gw_error *err)
{
    GW_TRY(gw_run_stats_reserve(stats, frame->count ? frame->id[frame->count - 1] : 0, err));
    gw_move *move = gw_grow(stats->move, &stats->move_capacity, frame->count, sizeof *move);
    if (!move)
        return GW_NO_MEMORY(err);
    stats->move = move;
    double largest_radius = 0;
    for (size_t i = 0; i < frame->count; i++) {
        gw_walker_stats *walker = &stats->walker[frame->id[i] - 1];
        const bool is_new = walker->last_frame == 0 || walker->last_frame != stats->frames;
        const gw_segment path = {is_new ? frame->position[i] : walker->last, frame->position[i]};
        stats->move[i] = (gw_move){.path = path,
                                   .left = gw_min(path.from.x, path.to.x),
                                   .right = gw_max(path.from.x, path.to.x),
                                   .radius = frame->radius[i],
                                   .id = frame->id[i],
                                   .is_new = is_new};
        largest_radius = gw_max(largest_radius, frame->radius[i]);
        stats->wall_crossings +=
            stats->walkable && !gw_region_in_sight(stats->walkable, path.from, path.to);
        walker->path_length += gw_distance(path.from, path.to);
        walker->last = path.to;
        walker->last_frame = stats->frames + 1;
    }
    add_pairs(stats, frame->count, largest_radius, frame->time);
    stats->frames++;
    stats->time = frame->time;
    return GW_OK;
}
