#include "tracks/tally.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* What a walker did since the frame before. One who has just come has not moved. */
typedef struct gw_move {
    gw_segment path;
    double left, right; /* the least and greatest x on the path */
    double radius;
    size_t id;
    bool is_new;
} gw_move;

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

static void add_pair(gw_tally *tally, const gw_move *a, const gw_move *b, double now)
{
    const gw_point origin = {0, 0};
    const bool is_new = a->is_new || b->is_new;
    const gw_segment gap = {gw_sub(a->path.from, b->path.from), gw_sub(a->path.to, b->path.to)};
    const double share = is_new ? 1 : gw_segment_nearest(gap, origin);
    const double distance = gw_distance(gw_between(gap.from, gap.to, share), origin);
    const double touch = a->radius + b->radius - 1e-9;
    if (distance < touch && (is_new || gw_distance(gap.from, origin) >= touch))
        tally->contacts++;
    if (distance < tally->closest.distance)
        tally->closest = (gw_approach){
            .distance = distance,
            .time = tally->time + share * (now - tally->time),
            .id = {a->id, b->id},
            .position = {gw_between(a->path.from, a->path.to, share),
                         gw_between(b->path.from, b->path.to, share)},
        };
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
            const bool in_order = move[i].id < move[j].id;
            add_pair(tally, &move[in_order ? i : j], &move[in_order ? j : i], now);
        }
    }
}

static gw_status make_room(gw_tally *tally, const gw_frame *frame, gw_error *err)
{
    const size_t highest = frame->count ? frame->id[frame->count - 1] : 0;
    gw_move *move = gw_grow(tally->move, &tally->move_capacity, frame->count, sizeof *move);
    if (!move)
        return GW_NO_MEMORY(err);
    tally->move = move;
    if (highest <= tally->walker_count)
        return GW_OK;
    gw_walker_tally *walker =
        gw_grow(tally->walker, &tally->walker_capacity, highest, sizeof *walker);
    if (!walker)
        return GW_NO_MEMORY(err);
    memset(walker + tally->walker_count, 0, (highest - tally->walker_count) * sizeof *walker);
    tally->walker = walker;
    tally->walker_count = highest;
    return GW_OK;
}

gw_status gw_tally_add(gw_tally *tally, const gw_frame *frame, gw_error *err)
{
    GW_TRY(make_room(tally, frame, err));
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
