/* One map of an animation, which shows one run or recording. */
#ifndef GW_PLOT_ANIMATION_PANEL_H
#define GW_PLOT_ANIMATION_PANEL_H

#include "plot/animation/densities.h"
#include "plot/run_view.h"

typedef struct gw_panel_content {
    const gw_run_view *view; /* gives the scene, the colours, the range and the duration */
    gw_playback_source source;
    gw_densities densities;
} gw_panel_content;

typedef struct gw_panel {
    const gw_panel_content *content;
    gw_axes axes; /* in pixels */
    gw_playback playback;
    gw_presence *now;
    /* The trails' points are taken at the multiples of `trail_step`. That with the number n is in
     * the row n % trail_points of `past`, which has an entry per walker. */
    gw_presence *past;
    long trail_points, next_point, first_point;
    double trail_step; /* s */
} gw_panel;

/* `trail` is in seconds, or GW_AUTO. `interval` is the time between two pictures. */
gw_status gw_panel_init(gw_panel *panel, const gw_panel_content *content, gw_axes axes,
                        double trail, double interval, gw_arena *arena, gw_error *err);

/* Paints the densities, trails and bodies over the backdrop. Times must not decrease. */
gw_status gw_panel_paint(gw_panel *panel, gw_density_canvas canvas, double time, gw_error *err);

#endif
