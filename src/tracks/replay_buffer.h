/* The replay buffer: the positions, densities and plans that the replay page shows of a run.
 * Walkers and frames are thinned, so that its size is bounded. */
#ifndef GW_TRACKS_REPLAY_BUFFER_H
#define GW_TRACKS_REPLAY_BUFFER_H

#include "core/grid.h"
#include "core/memory.h"
#include "geometry/nearest_search.h"
#include "tracks/plan_buffer.h"

#include <stdint.h>

/* The most walkers and positions that are kept, which bound the size of the page. A density has
 * 64 shades, so that a cell takes one base-64 digit. */
enum { GW_REPLAY_WALKERS = 10000, GW_REPLAY_POSITIONS = 1600000, GW_SHADES = 64 };

typedef struct gw_replay_position {
    uint32_t walker; /* its id minus 1 */
    uint32_t frame;  /* counted among the frames that are kept */
    float x, y;      /* m, from the buffer's origin */
    float speed;     /* m/s; NaN if there is none */
    /* m, to the nearest other walker of the frame, kept or not; infinite if there is none. It is
     * set only if walkers are thinned, since otherwise the kept positions give it. */
    float nearest;
} gw_replay_position;

/* One walker's density at one time, cropped to the cells in which it is visible. */
typedef struct gw_density_image {
    size_t walker;
    double time;
    gw_grid grid;
    const uint8_t *shade; /* below GW_SHADES, in rows of constant y */
    double darkest;       /* 1/m^2, the density for which the darkest shade stands */
} gw_density_image;

/* Initialise it with zeros. It keeps nothing until gw_replay_buffer_start is called. */
typedef struct gw_replay_buffer {
    size_t walker_stride, frame_stride; /* every n-th walker and frame is kept */
    size_t added;                       /* the number of frames added, kept or not */
    /* The number of positions that stay. Any further ones belong to the latest frame, which is kept
     * only until the next one comes, so that a replay always has the run's last frame. */
    size_t permanent;
    bool continues; /* the last frame is not yet whole */
    gw_point origin;
    double *time;
    gw_replay_position *position; /* by frame */
    gw_density_image *image;
    size_t populations; /* if above 0, the `walker` of an image is one of so many populations */
    size_t frames, positions, images;
    size_t frame_capacity, position_capacity, image_capacity;
    /* If walkers are thinned, everyone in the latest frame, until `nearest` is measured. */
    gw_nearest_search everyone;
    gw_plan_buffer plans;
    gw_arena arena;
} gw_replay_buffer;

void gw_replay_buffer_start(gw_replay_buffer *replay, size_t walkers);
void gw_replay_buffer_free(gw_replay_buffer *replay);

static inline bool gw_replay_buffer_is_started(const gw_replay_buffer *replay)
{
    return replay->frame_stride > 0;
}

/* Uses only the frame's time, ids, positions and velocities. */
gw_status gw_replay_buffer_add_frame(gw_replay_buffer *replay, const gw_frame *frame,
                                     gw_error *err);

/* Completes the last frame. Call it before the buffer is read. */
void gw_replay_buffer_end(gw_replay_buffer *replay);

/* `whole` gives the walker, the time and the grid of `density`. That holds the mass of each
 * cell. The darkest shade stands for masses of `darkest` or more. */
gw_status gw_replay_buffer_add_density(gw_replay_buffer *replay, gw_density_image whole,
                                       const double *density, double darkest, gw_error *err);

/* The fraction of the darkest density for which a shade stands. */
double gw_fraction_of_shade(uint8_t shade);

#endif
