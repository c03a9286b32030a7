/* Half-planes of permitted velocities, and the linear program that picks a velocity from them
 * (van den Berg et al., 2011). */
#ifndef GW_AGENTS_ENGINE_HALF_PLANES_H
#define GW_AGENTS_ENGINE_HALF_PLANES_H

#include "core/point.h"

#include <stddef.h>
#include <stdint.h>

#define GW_PARALLEL 1e-9           /* the sine below which two lines count as parallel */
#define GW_ROUNDED_VIOLATION 1e-12 /* m/s: a smaller violation is no violation */

typedef enum gw_plane_cause { GW_BY_WALKER, GW_BY_STANDING, GW_BY_WALL } gw_plane_cause;

/* The velocities v with normal . v >= bound. The normal has length 1. */
typedef struct gw_half_plane {
    gw_point normal;
    double bound;
    gw_plane_cause cause;
    uint32_t slot; /* of the other body, unless the cause is a wall */
} gw_half_plane;

/* Minimise |v - preferred| over the half-planes and the disc |v| <= max_speed. */
typedef struct gw_velocity_program {
    gw_half_plane *plane; /* those of the walls come first; there is room for `count` more */
    size_t walls, count;
    gw_point preferred;
    double max_speed;
} gw_velocity_program;

typedef struct gw_velocity_solution {
    gw_point velocity;
    /* The last half-plane on whose line it lies. NULL if there is none, or if it violates one. */
    const gw_half_plane *active;
} gw_velocity_solution;

/* If the program is infeasible, this gives the velocity that keeps to the walls' half-planes and
 * has the smallest largest violation of the others. */
gw_velocity_solution gw_solve_velocity_program(const gw_velocity_program *program);

/* The edge of the feasible region that lies on the line of one of the half-planes. */
gw_segment gw_feasible_edge(const gw_velocity_program *program, const gw_half_plane *line);

#endif
