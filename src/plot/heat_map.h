/* A heat map of values over a grid, with contour lines and a colour bar. Values that are not
 * finite are left blank. */
#ifndef GW_PLOT_HEAT_MAP_H
#define GW_PLOT_HEAT_MAP_H

#include "core/grid.h"
#include "plot/axes.h"

typedef struct gw_heat_map {
    gw_grid grid;
    const double *value; /* in rows of constant y */
    double low, high;    /* the ends of the colour scale */
} gw_heat_map;

/* Sets the scale to span the finite values. */
void gw_heat_map_fit(gw_heat_map *heat_map);

void gw_heat_map_draw(const gw_axes *axes, const gw_heat_map *heat_map);

/* Draws contour lines at up to about `count` round levels of the scale. Returns their spacing. */
double gw_heat_map_contours(const gw_axes *axes, const gw_heat_map *heat_map, double count);

/* `end` is the right end of the bar. `unit` is NULL if the caption has it, or if there is none. */
void gw_heat_map_colour_bar(cairo_t *cairo, gw_point end, const gw_heat_map *heat_map,
                            const char *unit);

#endif
