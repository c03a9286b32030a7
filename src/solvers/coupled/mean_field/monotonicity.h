/* Whether the costs of a mean-field game allow only one equilibrium. */
#ifndef GW_SOLVERS_COUPLED_MEAN_FIELD_MONOTONICITY_H
#define GW_SOLVERS_COUPLED_MEAN_FIELD_MONOTONICITY_H

#include "solvers/coupled/mean_field/costs.h"

/* Tests the condition of Lasry and Lions for a unique equilibrium at the present densities: that
 * the sum over the populations of integral((cost(f + df) - cost(f)) df) is not negative. It tries
 * some long waves df, and those that the kernel weights most and least. */
gw_status gw_mfg_rewards_crowding(gw_mfg_costs *costs, gw_mfg_cost_kind kind, double t,
                                  bool *rewards, gw_error *err);

#endif
