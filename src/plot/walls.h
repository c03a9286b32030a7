/* Draws the walls and obstacles of a walkable area in a panel. */
#ifndef GW_PLOT_WALLS_H
#define GW_PLOT_WALLS_H

#include "geometry/region.h"
#include "plot/axes.h"

/* Outlines the region, and fills what lies outside it with grey. The axes must be clipped. */
void gw_draw_walls(const gw_axes *axes, const gw_region *region);

/* The region must be bounded. */
void gw_fill_region(const gw_axes *axes, const gw_region *region, gw_colour colour);

#endif
