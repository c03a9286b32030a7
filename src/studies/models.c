#include "studies/models.h"

#include "agents/anda/model.h"
#include "agents/orca/model.h"
#include "agents/sfm/model.h"
#include "games/fp_feedback/model.h"
#include "games/fp_nash/model.h"
#include "games/hjb_game/model.h"

const gw_model *const gw_models[] = {
    &gw_model_fp_nash,
    &gw_model_hjb_game,
    &gw_model_fp_feedback,
    &gw_model_sfm,
    &gw_model_orca,
    &gw_model_anda,
    NULL,
};
