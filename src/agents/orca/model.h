/* Optimal reciprocal collision avoidance (van den Berg et al., 2011), with the modification for
 * standing people of Echeverri, Auberlet and Hubert (2024); see docs/orca.md. */
#ifndef GW_AGENTS_ORCA_MODEL_H
#define GW_AGENTS_ORCA_MODEL_H

#include "core/model.h"

extern const gw_model gw_model_orca;

#endif
