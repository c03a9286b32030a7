/* The list of models. */
#ifndef GW_STUDIES_MODELS_H
#define GW_STUDIES_MODELS_H

#include "core/model.h"

/* Ends with NULL. The first is the default. */
extern const gw_model *const gw_models[];

#endif
