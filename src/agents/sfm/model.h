/* Social forces: those of Helbing, Farkas and Vicsek (2000), and the simple form of
 * Echeverria-Huarte, Roge, Simonin and Nicolas (2023); see docs/sfm.md. */
#ifndef GW_AGENTS_SFM_MODEL_H
#define GW_AGENTS_SFM_MODEL_H

#include "core/model.h"

extern const gw_model gw_model_sfm;

#endif
