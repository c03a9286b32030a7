/* Whether the players of a stationary game can get everywhere. A part that obstacles seal off would
 * have a mass and a cost rate of its own, but the equations hold one of each per population. */
#ifndef GW_SOLVERS_COUPLED_MEAN_FIELD_CONNECTED_H
#define GW_SOLVERS_COUPLED_MEAN_FIELD_CONNECTED_H

#include "solvers/coupled/mean_field/mesh.h"

/* Refuses a place from which no way leads to an exit, or without exits to all other places. */
gw_status gw_mfg_check_connected(const gw_mfg_equation *equation, const gw_mfg_mesh *mesh,
                                 gw_error *err);

#endif
