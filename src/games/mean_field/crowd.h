/* A scenario seen as a mean-field game, with a population for each goal. A walker of the speed s
 * pays, per second until it leaves at its goal,
 *
 *     (1 + (rho / congestion_density)^2) |velocity|^2 / 2  +  s^2 / 2  +  crowding rho,
 *
 * where rho is the density of its own population plus `counterflow` times that of the others. */
#ifndef GW_GAMES_MEAN_FIELD_CROWD_H
#define GW_GAMES_MEAN_FIELD_CROWD_H

#include "scene/scene.h"
#include "solvers/coupled/mean_field/solution.h"
#include "solvers/eikonal/floor_field.h"

typedef struct gw_mean_field_params {
    double sigma, spread, congestion_density, crowding, counterflow, cell_size;
    int max_iterations, density_frames;
} gw_mean_field_params;

typedef struct gw_goal_group {
    const struct gw_mean_field_crowd *crowd;
    const gw_target *goal;
    size_t walkers;
    double speed; /* m/s, their mean */
    /* The time that they need alone at their own speeds, over that at the mean speed. */
    double time_factor;
    gw_floor_field route;
    gw_node formula[2]; /* of the running and the control cost */
    char text[2][160];
} gw_goal_group;

enum { GW_STANDS = -1 };

typedef struct gw_mean_field_crowd {
    gw_arena arena;
    const gw_job *job;
    const gw_mean_field_params *params;
    gw_region room;   /* what is walkable of the grid */
    size_t cells[2];  /* both even */
    double cell_size; /* m, the longer side of a cell */
    double walkers;   /* how many have a goal */
    int *group_of;    /* per walker, or GW_STANDS */
    gw_goal_group group[GW_MAX_POPULATIONS];
    double free_time;         /* s, at which the last walker would arrive if it were alone */
    gw_mfg_equation equation; /* all but the horizon */
} gw_mean_field_crowd;

/* The crowd must not be moved. Free it after a failure too. */
gw_status gw_mean_field_pose(const gw_job *job, gw_mean_field_crowd *crowd, gw_error *err);
void gw_mean_field_free(gw_mean_field_crowd *crowd);

#endif
