#include "studies/models.h"

#include "games/fp_nash/model.h"

const gw_model *const gw_models[] = {
    &gw_model_fp_nash,
    NULL,
};
