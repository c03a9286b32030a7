/* Carries the pairs of L-BFGS from one number of steps to another. */
#include "games/fp_nash/warm_start.h"

#include <stdlib.h>
#include <string.h>

static gw_status keep_pair(gw_nash_warm_start *kept, const gw_lbfgs *memory,
                           const gw_nash_controls *controls, const gw_bound_state *all_free,
                           gw_error *err)
{
    const gw_lbfgs_pair *pair = &memory->pair[kept->count];
    gw_nash_controls *step = &kept->step[kept->count];
    gw_nash_controls *change = &kept->change[kept->count++];
    GW_TRY(gw_nash_controls_init(step, controls->players, controls->resolution, err));
    GW_TRY(gw_nash_controls_init(change, controls->players, controls->resolution, err));
    memcpy(step->value, pair->step, memory->metric->size * sizeof *pair->step);
    gw_h1_solve(memory->metric, all_free, pair->change, change->value);
    return GW_OK;
}

gw_status gw_nash_warm_start_keep(gw_nash_warm_start *kept, const gw_lbfgs *memory,
                                  const gw_nash_controls *controls, gw_error *err)
{
    gw_nash_warm_start_free(kept);
    gw_bound_state *all_free = calloc(memory->metric->size, sizeof *all_free);
    gw_status status = all_free ? GW_OK : GW_NO_MEMORY(err);
    while (status == GW_OK && kept->count < memory->count)
        status = keep_pair(kept, memory, controls, all_free, err);
    free(all_free);
    return status;
}

gw_status gw_nash_warm_start_use(gw_nash_warm_start *kept, gw_lbfgs *memory,
                                 const gw_nash_controls *controls, gw_error *err)
{
    for (size_t k = 0; k < kept->count; k++) {
        gw_nash_controls *step = &kept->step[k];
        gw_nash_controls *change = &kept->change[k];
        GW_TRY(gw_nash_controls_copy(step, controls->resolution, step, err));
        GW_TRY(gw_nash_controls_copy(change, controls->resolution, change, err));
        gw_h1_apply(memory->metric, change->value, memory->scratch[0]);
        gw_lbfgs_remember(memory, step->value, memory->scratch[0]);
        gw_nash_controls_free(step);
        gw_nash_controls_free(change);
    }
    kept->count = 0;
    return GW_OK;
}

void gw_nash_warm_start_free(gw_nash_warm_start *kept)
{
    for (; kept->count > 0; kept->count--) {
        gw_nash_controls_free(&kept->step[kept->count - 1]);
        gw_nash_controls_free(&kept->change[kept->count - 1]);
    }
}
