/* What a run of the model mean-field reports, beside its sampled walkers. */
#ifndef GW_GAMES_MEAN_FIELD_OUTPUTS_H
#define GW_GAMES_MEAN_FIELD_OUTPUTS_H

#include "games/mean_field/levels.h"

gw_status gw_mean_field_report(const gw_mean_field_crowd *crowd, const gw_mean_field_levels *found,
                               gw_error *err);

/* If so many are on their way at the horizon that the travel time is too short. */
void gw_mean_field_warn_of_late_walkers(const gw_mean_field_crowd *crowd,
                                        const gw_mfg_solution *solution);

#endif
