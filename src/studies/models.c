#include "studies/models.h"

#include "games/fp_feedback/model.h"
#include "games/fp_nash/model.h"
#include "games/hjb_game/model.h"

const gw_model *const gw_models[] = {
    &gw_model_fp_nash,
    &gw_model_hjb_game,
    &gw_model_fp_feedback,
    NULL,
};
