/* What a run of the model mean-field reports, beside its sampled walkers. */
#ifndef GW_GAMES_MEAN_FIELD_OUTPUTS_H
#define GW_GAMES_MEAN_FIELD_OUTPUTS_H

#include "games/mean_field/levels.h"

gw_status gw_mean_field_report(const gw_mean_field_crowd *crowd, const gw_mean_field_levels *found,
                               gw_error *err);

#endif
