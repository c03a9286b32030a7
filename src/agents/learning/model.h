/* The learning game of Rahmati and Talebpour (2018), and their discrete-choice baseline. */
#ifndef GW_AGENTS_LEARNING_MODEL_H
#define GW_AGENTS_LEARNING_MODEL_H

#include "core/model.h"

extern const gw_model gw_model_learning, gw_model_dcm;

#endif
