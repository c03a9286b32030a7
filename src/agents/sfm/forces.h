/* The social force model's parameters and state, and the step of one agent under its forces. */
#ifndef GW_AGENTS_SFM_FORCES_H
#define GW_AGENTS_SFM_FORCES_H

#include "agents/sfm/repulsion.h"

enum { GW_SFM_HELBING, GW_SFM_SIMPLE };

/* The table in model.c gives each field's meaning, unit and range. */
typedef struct gw_sfm_params {
    gw_engine_params engine;
    double tau, mass, repulsion, wall_repulsion, decay, stiffness, friction;
    double strength, range, column_spacing;
    int form, wall_friction;
} gw_sfm_params;

/* s: that of Helbing, Farkas and Vicsek (2000), or of Echeverria-Huarte et al. (2023), eq. 9. */
static inline double gw_sfm_default_tau(const gw_sfm_params *params)
{
    return params->form == GW_SFM_SIMPLE ? 0.4 : 0.5;
}

/* In decay lengths beyond touching, where the repulsion is left out: with the defaults it is then
 * below 1e-4 m/s^2, or 1e-7 in the simple form. */
#define GW_HELBING_CUTOFF 12.5
#define GW_SIMPLE_CUTOFF 18.5

typedef struct gw_sfm {
    const gw_repulsion_kernel *kernel;
    gw_cell_list columns; /* the points that stand for obstacles in the simple form */

    size_t column_count;
} gw_sfm;

typedef struct gw_sfm_state {
    gw_point acceleration; /* m/s^2, in this step */
} gw_sfm_state;

/* The first finds the accelerations, and the second takes a symplectic Euler step with one. The
 * crowd's context is a gw_sfm. */
void gw_sfm_steer(const gw_crowd *crowd, gw_worker *worker, const gw_group *group);
void gw_sfm_move(const gw_crowd *crowd, gw_agent *agent);

#endif
