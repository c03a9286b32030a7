/* The densities that an animation shows: that of each player of a game, or of each population of a
 * mean-field game. They are known at a few times, and are blended in between. */
#ifndef GW_PLOT_ANIMATION_DENSITIES_H
#define GW_PLOT_ANIMATION_DENSITIES_H

#include "io/array.h"
#include "plot/animation/playback.h"
#include "plot/animation/raster.h"
#include "plot/axes.h"
#include "tracks/replay_buffer.h"

/* Start from {0}. Everything lies in the arena that is given. */
typedef struct gw_densities {
    struct gw_density_series *series;
    size_t count;
    bool of_walkers; /* series i belongs to walker i, and moves with it */
    bool is_normal;  /* they are the normal densities with the right means and deviations */
} gw_densities;

/* The values in 1/m^2 as [series][time][y][x], and the coordinates along the last three. */
typedef struct gw_density_arrays {
    gw_array values, t, y, x;
} gw_density_arrays;

/* The arrays must outlive the densities, and their shapes must agree. */
gw_status gw_densities_of_arrays(gw_densities *densities, const gw_density_arrays *arrays,
                                 bool of_walkers, gw_arena *arena, gw_error *err);

gw_status gw_densities_of_replay(gw_densities *densities, const gw_replay_buffer *replay,
                                 size_t walkers, gw_arena *arena, gw_error *err);

/* From a run's columns sd_x and sd_y. There are none if it lacks those. Its ids count from 1 to
 * `walkers`. */
gw_status gw_densities_of_deviations(gw_densities *densities, const gw_recording *tracks,
                                     size_t walkers, gw_arena *arena, gw_error *err);

/* A value for the top of the colour scale, in 1/m^2; 0 if there are no densities. */
double gw_densities_top(const gw_densities *densities);

/* Whether most of the walker's density lies within that radius, so that a body would hide it. */
bool gw_density_is_within(const gw_densities *densities, size_t walker, double radius);

/* The opacity for a value that is this fraction of the top. */
double gw_density_opacity(double fraction);

typedef struct gw_density_canvas {
    const gw_raster *raster;
    const gw_axes *axes;     /* in pixels */
    const uint8_t *is_floor; /* per pixel */
    double top;
} gw_density_canvas;

/* Paints the p-th series. */
void gw_paint_density(const gw_density_canvas *canvas, const gw_densities *densities, size_t p,
                      double time, const gw_presence *walker);

#endif
