/* The map of a run: the walls, the targets, and the walkers' paths and bodies. */
#ifndef GW_PLOT_PATH_MAP_H
#define GW_PLOT_PATH_MAP_H

#include "plot/axes.h"
#include "plot/run_view.h"

/* Draws the map into the frame, and its legend above the frame. */
void gw_draw_path_map(cairo_t *cairo, gw_box frame, const gw_run_view *view);

/* Regions are outlined, and waypoints are small rings. */
void gw_draw_targets(const gw_axes *axes, const gw_run_view *view);

/* Marks the goals that are points, unless the walkers are a crowd. */
void gw_draw_goals(const gw_axes *axes, const gw_run_view *view);

/* The mark of a goal, at a point of the page. */
void gw_draw_cross(cairo_t *cairo, gw_point at, gw_colour colour);

/* A disc whose position and radius are in metres. */
void gw_draw_body(const gw_axes *axes, gw_point at, double radius, gw_colour colour);

#endif
