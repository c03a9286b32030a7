/* Stores the frames and densities of a replay. A full buffer drops every second frame. */
#include "tracks/replay_buffer.h"

#include <stdlib.h>

void gw_replay_buffer_start(gw_replay_buffer *replay, size_t walkers)
{
    replay->walker_stride = 1 + (walkers - 1) / GW_REPLAY_WALKERS;
    replay->frame_stride = 1;
    gw_plan_buffer_start(&replay->plans, walkers, replay->walker_stride);
}

void gw_replay_buffer_free(gw_replay_buffer *replay)
{
    free(replay->time);
    free(replay->position);
    free(replay->image);
    gw_nearest_search_free(&replay->everyone);
    gw_plan_buffer_free(&replay->plans);
    gw_arena_free(&replay->arena);
}

static void drop_every_second_frame(gw_replay_buffer *replay)
{
    size_t kept = 0;
    for (size_t k = 0; k < replay->positions; k++) {
        if (replay->position[k].frame % 2 != 0)
            continue;
        replay->position[kept] = replay->position[k];
        replay->position[kept++].frame /= 2;
    }
    replay->positions = replay->permanent = kept;
    replay->frames = (replay->frames + 1) / 2;
    for (size_t k = 0; k < replay->frames; k++)
        replay->time[k] = replay->time[2 * k];
    replay->frame_stride *= 2;
}

/* Call it before the frame's positions are stored. The item of a point is the index that its
 * position will have. */
static gw_status collect_everyone(gw_replay_buffer *replay, const gw_frame *frame, gw_error *err)
{
    gw_nearest_search *search = &replay->everyone;
    GW_TRY(gw_nearest_search_reserve(search, search->count + frame->count, err));
    uint32_t next = (uint32_t)replay->positions;
    for (size_t i = 0; i < frame->count; i++) {
        const bool is_stored = (frame->id[i] - 1) % replay->walker_stride == 0;
        search->point[search->count++] =
            (gw_tree_point){frame->position[i], is_stored ? next++ : GW_NOT_WANTED};
    }
    return GW_OK;
}

static void set_nearest(void *positions, uint32_t index, double distance)
{
    ((gw_replay_position *)positions)[index].nearest = (float)distance;
}

static void measure_nearest(gw_replay_buffer *replay)
{
    gw_nearest_search_run(&replay->everyone, set_nearest, replay->position);
    replay->everyone.count = 0;
}

static gw_status store_frame(gw_replay_buffer *replay, const gw_frame *frame, gw_error *err)
{
    const size_t number = (replay->added + replay->frame_stride - 1) / replay->frame_stride;
    double *time = gw_grow(replay->time, &replay->frame_capacity, number + 1, sizeof *time);
    replay->time = time ? time : replay->time;
    gw_replay_position *position =
        gw_grow(replay->position, &replay->position_capacity,
                replay->positions + (size_t)fmin((double)frame->count, GW_REPLAY_WALKERS),
                sizeof *position);
    replay->position = position ? position : replay->position;
    if (!time || !position)
        return GW_NO_MEMORY(err);
    time[number] = frame->time;
    replay->frames = number + 1;
    if (replay->positions == 0 && frame->count > 0)
        replay->origin = frame->position[0];
    for (size_t i = 0; i < frame->count; i++) {
        const gw_point at = gw_sub(frame->position[i], replay->origin);
        if ((frame->id[i] - 1) % replay->walker_stride == 0)
            position[replay->positions++] =
                (gw_replay_position){(uint32_t)frame->id[i] - 1, (uint32_t)number, (float)at.x,
                                     (float)at.y, .speed = (float)gw_length(frame->velocity[i])};
    }
    return GW_OK;
}

gw_status gw_replay_buffer_add_frame(gw_replay_buffer *replay, const gw_frame *frame, gw_error *err)
{
    if (!gw_replay_buffer_is_started(replay))
        return GW_OK;
    if (!replay->continues) {
        replay->positions = replay->permanent;
        replay->everyone.count = 0;
        if ((replay->added - 1) % replay->frame_stride == 0 &&
            replay->positions + replay->frames > GW_REPLAY_POSITIONS)
            drop_every_second_frame(replay);
    }
    if (replay->walker_stride > 1)
        GW_TRY(collect_everyone(replay, frame, err));
    GW_TRY(store_frame(replay, frame, err));
    replay->continues = frame->continues;
    if (frame->continues)
        return GW_OK;
    if (replay->added % replay->frame_stride == 0) {
        replay->permanent = replay->positions;
        measure_nearest(replay);
    }
    replay->added++;
    return GW_OK;
}

void gw_replay_buffer_end(gw_replay_buffer *replay)
{
    measure_nearest(replay);
}

/* The number of faintest shades that are left out, so that a density can be cropped to a small
 * box. */
enum { FAINT_SHADES = 2 };

/* The shade grows as the square root of the density, which makes the tails visible. */
static uint8_t shade_of(double fraction)
{
    return (uint8_t)gw_min(
        gw_max((GW_SHADES + FAINT_SHADES) * sqrt(gw_max(fraction, 0)) - FAINT_SHADES, 0),
        GW_SHADES - 1);
}

double gw_fraction_of_shade(uint8_t shade)
{
    return shade == 0 ? 0 : pow((shade + 0.5 + FAINT_SHADES) / (GW_SHADES + FAINT_SHADES), 2);
}

gw_status gw_replay_buffer_add_density(gw_replay_buffer *replay, gw_density_image whole,
                                       const double *density, double darkest, gw_error *err)
{
    const double least = darkest * pow((FAINT_SHADES + 1.0) / (GW_SHADES + FAINT_SHADES), 2);
    gw_box visible = gw_box_empty(); /* in cells */
    for (size_t row = 0; row < whole.grid.cells[1]; row++) {
        const double *line = density + row * whole.grid.cells[0];
        size_t first = 0;
        size_t end = whole.grid.cells[0];
        while (first < end && line[first] < least)
            first++;
        while (first < end && line[end - 1] < least)
            end--;
        if (first < end)
            visible = gw_box_union(
                visible, (gw_box){{(double)first, (double)row}, {(double)end - 1, (double)row}});
    }
    if (visible.low.x > visible.high.x)
        visible = (gw_box){{0, 0}, {0, 0}};
    gw_density_image cropped = whole;
    cropped.grid.cells[0] = (size_t)(visible.high.x - visible.low.x) + 1;
    cropped.grid.cells[1] = (size_t)(visible.high.y - visible.low.y) + 1;
    cropped.grid.low[0] = gw_grid_coordinate(&whole.grid, 0, visible.low.x);
    cropped.grid.low[1] = gw_grid_coordinate(&whole.grid, 1, visible.low.y);
    uint8_t *shade = GW_NEW(&replay->arena, uint8_t, gw_grid_size(&cropped.grid));
    gw_density_image *image =
        gw_grow(replay->image, &replay->image_capacity, replay->images + 1, sizeof *image);
    replay->image = image ? image : replay->image;
    if (!shade || !image)
        return GW_NO_MEMORY(err);
    cropped.shade = shade;
    cropped.darkest = darkest / gw_grid_cell_area(&whole.grid);
    image[replay->images++] = cropped;
    density += (size_t)visible.low.y * whole.grid.cells[0] + (size_t)visible.low.x;
    for (size_t row = 0; row < cropped.grid.cells[1]; row++)
        for (size_t column = 0; column < cropped.grid.cells[0]; column++)
            *shade++ = shade_of(density[row * whole.grid.cells[0] + column] * (1 / darkest));
    return GW_OK;
}
