#include "tracks/tally.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

void gw_tally_init(gw_tally *tally, const gw_region *walkable)
{
    *tally = (gw_tally){.walkable = walkable, .closest = {.distance = INFINITY}};
}

void gw_tally_free(gw_tally *tally)
{
    free(tally->walker);
    free(tally->move);
    *tally = (gw_tally){0};
}

static int by_left(const void *first, const void *second)
{
    const gw_move *a = first;
    const gw_move *b = second;
    if (a->left != b->left)
        return a->left < b->left ? -1 : 1;
    return (a->id > b->id) - (a->id < b->id);
}

static bool is_closer(const gw_approach *a, const gw_approach *b)
{
    if (a->distance != b->distance)
        return a->distance < b->distance;
    if (a->time != b->time)
        return a->time < b->time;
    return a->id[0] != b->id[0] ? a->id[0] < b->id[0] : a->id[1] < b->id[1];
}

void gw_tally_merge(gw_tally *tally, const gw_tally *part)
{
    tally->contacts += part->contacts;
    tally->wall_crossings += part->wall_crossings;
    tally->wall_corrections += part->wall_corrections;
    if (is_closer(&part->closest, &tally->closest))
        tally->closest = part->closest;
}

void gw_tally_add_pair(gw_tally *tally, const gw_move *one, const gw_move *other, double now)
{
    const gw_move *a = one->id < other->id ? one : other;
    const gw_move *b = one->id < other->id ? other : one;
    const bool is_new = a->is_new || b->is_new;
    const gw_segment gap = {gw_sub(a->path.from, b->path.from), gw_sub(a->path.to, b->path.to)};
    const gw_point change = gw_sub(gap.to, gap.from);
    const double touch = a->radius + b->radius - 1e-9;
    const double matters = gw_most(touch, tally->closest.distance);
    /* No point of a segment is nearer than its nearer end by more than this. */
    if (gw_least(gw_dot(gap.from, gap.from), gw_dot(gap.to, gap.to)) - gw_dot(change, change) / 4 >
        matters * matters * (1 + 1e-12))
        return;
    const double nearest = -gw_dot(gap.from, change) / (gw_dot(change, change) + 1e-300);
    const double share = is_new ? 1 : gw_least(gw_most(nearest, 0), 1);
    const double distance = gw_length(gw_between(gap.from, gap.to, share));
    tally->contacts +=
        (distance < touch) & (is_new | (gw_dot(gap.from, gap.from) >= touch * touch));
    if (distance > tally->closest.distance)
        return;
    const gw_approach approach = {
        .distance = distance,
        .time = tally->time + share * (now - tally->time),
        .id = {a->id, b->id},
        .position = {gw_between(a->path.from, a->path.to, share),
                     gw_between(b->path.from, b->path.to, share)},
    };
    if (is_closer(&approach, &tally->closest))
        tally->closest = approach;
}

/* Sweeps along x, and looks only at pairs that may touch or beat the closest approach so far. */
static void add_pairs(gw_tally *tally, size_t count, double widest, double now)
{
    gw_move *move = tally->move;
    qsort(move, count, sizeof *move, by_left);
    for (size_t i = 0; i < count; i++) {
        for (size_t j = i + 1; j < count; j++) {
            if (move[j].left - move[i].right > fmax(tally->closest.distance, 2 * widest))
                break;
            gw_tally_add_pair(tally, &move[i], &move[j], now);
        }
    }
}

gw_status gw_tally_reserve(gw_tally *tally, size_t walkers, gw_error *err)
{
    if (walkers <= tally->walker_count)
        return GW_OK;
    gw_walker_tally *walker =
        gw_grow(tally->walker, &tally->walker_capacity, walkers, sizeof *walker);
    if (!walker)
        return GW_NO_MEMORY(err);
    memset(walker + tally->walker_count, 0, (walkers - tally->walker_count) * sizeof *walker);
    tally->walker = walker;
    tally->walker_count = walkers;
    return GW_OK;
}

gw_status gw_tally_add(gw_tally *tally, const gw_frame *frame, gw_error *err)
{
    GW_TRY(gw_tally_reserve(tally, frame->count ? frame->id[frame->count - 1] : 0, err));
    gw_move *move = gw_grow(tally->move, &tally->move_capacity, frame->count, sizeof *move);
    if (!move)
        return GW_NO_MEMORY(err);
    tally->move = move;
    double widest = 0;
    for (size_t i = 0; i < frame->count; i++) {
        gw_walker_tally *walker = &tally->walker[frame->id[i] - 1];
        const bool is_new = walker->last_frame == 0 || walker->last_frame != tally->frames;
        const gw_segment path = {is_new ? frame->position[i] : walker->last, frame->position[i]};
        tally->move[i] = (gw_move){.path = path,
                                   .left = fmin(path.from.x, path.to.x),
                                   .right = fmax(path.from.x, path.to.x),
                                   .radius = frame->radius[i],
                                   .id = frame->id[i],
                                   .is_new = is_new};
        widest = fmax(widest, frame->radius[i]);
        tally->wall_crossings +=
            tally->walkable && !gw_region_in_sight(tally->walkable, path.from, path.to);
        walker->path_length += gw_distance(path.from, path.to);
        walker->last = path.to;
        walker->last_frame = tally->frames + 1;
    }
    add_pairs(tally, frame->count, widest, frame->time);
    tally->frames++;
    tally->time = frame->time;
    return GW_OK;
}
