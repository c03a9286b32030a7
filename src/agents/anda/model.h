/* An anticipating walker in the manner of ANDA (Echeverria-Huarte and Nicolas); see docs/anda.md.
 */
#ifndef GW_AGENTS_ANDA_MODEL_H
#define GW_AGENTS_ANDA_MODEL_H

#include "agents/engine/params.h"

/* The table in model.c gives each field's meaning, unit and range. */
typedef struct gw_anda_params {
    gw_engine_params engine;
    double tau_psi, tau_mech, look_ahead, inertia, private_strength, private_extent, field_of_view;
    double anticipation, anticipation_time, wall_anticipation, wall_range, sight, precision;
    double contact_stiffness, contact_dt;
    int max_neighbours;
} gw_anda_params;

#endif
