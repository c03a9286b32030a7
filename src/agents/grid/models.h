/* The models on a grid: the Conflict Negotiation Model of Sok and Simonin, and its two baselines.
 */
#ifndef GW_AGENTS_GRID_MODELS_H
#define GW_AGENTS_GRID_MODELS_H

#include "core/model.h"

extern const gw_model gw_model_cnm, gw_model_grid_sfm, gw_model_cbs;

#endif
