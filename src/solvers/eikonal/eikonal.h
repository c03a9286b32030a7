/* Travel times to a goal, from the eikonal equation |grad T| = slowness, by fast marching.
 *
 * T is factored as the straight distance times a smooth tau (Treister and Haber, 2016), which
 * removes the error that would spread from a point goal. The order is two, and a uniform speed
 * gives exact times wherever the goal is in sight. Behind an obstacle's corner the order is one. */
#ifndef GW_SOLVERS_EIKONAL_EIKONAL_H
#define GW_SOLVERS_EIKONAL_EIKONAL_H

#include "core/grid.h"
#include "geometry/region.h"

typedef struct gw_eikonal {
    /* The nodes are the centres of its cells, which are square, and 2 or more along each axis. */
    gw_grid grid;
    const double *slowness;  /* 1 / speed at each node, > 0 or infinite; NULL for 1 everywhere */
    const gw_region *region; /* no path leaves it, however thin the wall; NULL for the whole grid */
    gw_point goal;           /* within a cell of the nodes, unless there are seeds */
    /* Optional: the front starts from the nodes whose time here is finite. The goal then only
     * serves the factoring, and must lie on no node. A goal far away turns the factoring off. */
    const double *seed;
} gw_eikonal;

/* Node (i, j), counted from the first. Unlike gw_grid_centre, it adds no half cell and its
 * rounding. */
static inline gw_point gw_eikonal_node(gw_point first, double h, size_t i, size_t j)
{
    return gw_add(first, gw_times(h, (gw_point){(double)i, (double)j}));
}

/* The memory that a solve needs. */
double gw_eikonal_bytes(const gw_grid *grid);

/* Writes the time at each node, which is infinite where the goal cannot be reached. */
gw_status gw_eikonal_solve(const gw_eikonal *problem, double *time, gw_error *err);

#endif
