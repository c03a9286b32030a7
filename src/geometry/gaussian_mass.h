/* How much of a Gaussian lies in a region. */
#ifndef GW_GEOMETRY_GAUSSIAN_MASS_H
#define GW_GEOMETRY_GAUSSIAN_MASS_H

#include "core/grid.h"
#include "core/monitor.h"
#include "geometry/region.h"

/* For each cell, sets the mass in the region of a Gaussian round the cell's centre, with the
 * standard deviation sigma along each axis. A cell whose centre is not inside gets 0. If the
 * monitor, which may be NULL, stops the work, the masses mean nothing. */
void gw_gaussian_mass(const gw_region *region, const gw_grid *grid, double sigma,
                      gw_monitor *monitor, double *mass);

#endif
