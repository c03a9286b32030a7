/* The convergence study of the model mean-field. */
#ifndef GW_GAMES_MEAN_FIELD_CONVERGE_H
#define GW_GAMES_MEAN_FIELD_CONVERGE_H

#include "games/equilibria/convergence.h"

extern const gw_own_study gw_mean_field_study;

#endif
