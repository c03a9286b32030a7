/* What stands still in an animation: the layout, the title, the walls, the targets, the scale and
 * the key. Its text is large enough for a talk. Also the clock, which is drawn over it. */
#ifndef GW_PLOT_ANIMATION_BACKDROP_H
#define GW_PLOT_ANIMATION_BACKDROP_H

#include "plot/animation/panel.h"

typedef struct gw_backdrop {
    const gw_panel_content *content;
    size_t panels, columns;
    int width, height; /* pixels */
    double scale;      /* pixels per point */
    gw_box range;      /* m, of every map */
    gw_point map;      /* pixels, the size of every map */
    double top;        /* 1/m^2, of the densities' colour scale; 0 without densities */
} gw_backdrop;

/* A height of 0 is chosen to suit the maps, and is even. */
gw_backdrop gw_backdrop_lay_out(const gw_panel_content *content, size_t panels, int width,
                                int height);

/* The axes of a map, in pixels. */
gw_axes gw_backdrop_axes(const gw_backdrop *backdrop, size_t panel);

/* These draw in points, on a canvas with the backdrop's scale. The first leaves the floor white. */
void gw_backdrop_draw_walls(const gw_backdrop *backdrop, cairo_t *cairo);
void gw_backdrop_draw_labels(const gw_backdrop *backdrop, cairo_t *cairo, double speed);

/* `progress` runs from 0 to 1. The time is shown to about one `interval`. */
void gw_backdrop_draw_clock(const gw_backdrop *backdrop, cairo_t *cairo, double time,
                            double interval, double progress);

#endif
