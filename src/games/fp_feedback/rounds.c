#include "games/fp_feedback/rounds.h"

#include "games/fp_feedback/passes.h"

#include <math.h>
#include <string.h>

static const gw_point straight = {0, 0};

/* Prices the stand, and returns how far the means have moved since the last time. */
static double take_stock(gw_feedback_play *play)
{
    const gw_stand *stand = play->stand;
    double moved = 0;
    gw_stand_price_overlaps(stand);
    play->potential = gw_potential_of(stand->part, stand->game->count);
    for (size_t k = 0; k < stand->game->count * (GW_MEAN_STEPS + 1); k++) {
        const double share = (double)(k % (GW_MEAN_STEPS + 1)) / GW_MEAN_STEPS;
        const gw_point mean = gw_stand_pose(stand, k / (GW_MEAN_STEPS + 1), share).position;
        moved = fmax(moved, gw_distance(mean, play->mean[k]));
        play->mean[k] = mean;
    }
    return moved;
}

gw_status gw_feedback_guess(gw_feedback_play *play, double widths, gw_error *err)
{
    const gw_stand *stand = play->stand;
    const gw_nash_game *game = stand->game;
    for (size_t p = 0; p < game->count; p++)
        if (game->player[p].walker->reactive)
            GW_TRY(gw_feedback_backward(stand, p, err));
    for (size_t p = 0; p < game->count; p++) {
        const gw_walker *walker = game->player[p].walker;
        const gw_point way = gw_sub(walker->goal, walker->start);
        const double length = sqrt(gw_dot(way, way));
        const double size = walker->reactive && length > 0
                                ? widths * gw_feedback_spread(game, p, game->horizon / 2) / length
                                : 0;
        GW_TRY(gw_feedback_forward(stand, p, gw_times(size, gw_left_of(way)), err));
    }
    (void)take_stock(play);
    return GW_OK;
}

gw_status gw_feedback_inherit(gw_feedback_play *play, gw_error *err)
{
    const gw_stand *stand = play->stand;
    const gw_lattice *lattice = &stand->lattice;
    for (size_t p = 0; p < stand->game->count; p++) {
        gw_stored_vector *control = stand->player[p].control;
        for (int node = 0; node <= lattice->steps && stand->game->player[p].walker->reactive;
             node++) {
            for (size_t k = 0; k < lattice->size; k++) {
                const size_t row = k / lattice->raster.cells[0];
                const gw_point at = {((double)(k % lattice->raster.cells[0]) + 0.5) * lattice->h[0],
                                     ((double)row + 0.5) * lattice->h[1]};
                const gw_point u = gw_stand_control(
                    play->coarser, p, gw_add(lattice->raster.box.low, at), lattice->share[node]);
                *control++ = (gw_stored_vector){(float)u.x, (float)u.y};
            }
        }
        stand->player[p].limit = play->coarser->player[p].limit;
        GW_TRY(gw_feedback_forward(stand, p, straight, err));
    }
    (void)take_stock(play);
    return GW_OK;
}

static void swap_with_spare(gw_stand *stand, size_t p)
{
    const gw_strategy own = stand->player[p];
    stand->player[p] = stand->spare;
    stand->spare = own;
}

/* The two solvers' errors differ, so close to an equilibrium a response may cost more than what it
 * replaces. The player then keeps its control, and the potential never rises. A guess is no
 * strategy, and is never kept. */
static gw_status respond(gw_feedback_play *play, size_t p, gw_error *err)
{
    gw_stand *stand = play->stand;
    const gw_lattice *lattice = &stand->lattice;
    const gw_cost_parts before = stand->part[p];
    stand->spare.limit = stand->player[p].limit;
    memcpy(stand->spare.mass, stand->player[p].mass,
           ((size_t)lattice->steps + 1) * lattice->size * sizeof(float));
    swap_with_spare(stand, p);
    GW_TRY(gw_feedback_backward(stand, p, err));
    const bool stopped = stand->game->monitor->stopped;
    if (!stopped) {
        GW_TRY(gw_feedback_forward(stand, p, straight, err));
        gw_stand_price_overlaps(stand);
    }
    const gw_strategy offer = stand->player[p];
    const double gain = gw_cost_total(before) - gw_cost_total(stand->part[p]);
    if (stopped || (gain < 0 && play->history.rows > 0)) {
        double *value = stand->spare.value;
        swap_with_spare(stand, p);
        stand->spare.value = value;
        stand->player[p].value = offer.value;
        stand->player[p].promised = offer.promised;
        stand->player[p].withheld = offer.withheld;
        stand->part[p] = before;
        gw_stand_price_overlaps(stand);
    }
    play->nash_gap = fmax(play->nash_gap, gain);
    if (play->history.rows > 0)
        play->refused_rise = fmax(play->refused_rise, -gain);
    return GW_OK;
}

/* What a limit withholds is known only once the densities have settled. */
static bool raise_limits(const gw_stand *stand)
{
    bool raised = false;
    for (size_t p = 0; p < stand->game->count; p++) {
        if (stand->player[p].withheld >
            0.2 * stand->game->tolerance * gw_cost_total(stand->part[p])) {
            stand->player[p].limit *= 2;
            raised = true;
        }
    }
    return raised;
}

gw_status gw_feedback_rounds(gw_feedback_play *play, gw_error *err)
{
    const gw_stand *stand = play->stand;
    const gw_nash_game *game = stand->game;
    double last_change = INFINITY;
    play->converged = false;
    play->refused_rise = 0;
    for (int round = 1; round <= gw_feedback_params_of(game)->max_rounds && !play->converged;
         round++) {
        const double before = play->potential;
        play->nash_gap = 0;
        for (size_t p = 0; p < game->count; p++)
            if (game->player[p].walker->reactive)
                GW_TRY(respond(play, p, err));
        const double moved = take_stock(play);
        if (!gw_monitor_advance(game->monitor, 1))
            break;
        const double row[] = {(double)play->history.rows + 1, play->potential, moved,
                              stand->lattice.longer, stand->lattice.steps};
        GW_TRY(gw_table_append(&play->history, row, err));
        /* Gains that shrink by q a round have q / (1 - q) times the last one still to come. */
        const double change = fabs(before - play->potential);
        const double q = fmin(change / last_change, 0.8);
        const double enough = 0.2 * gw_feedback_target(play);
        play->converged = change * fmax(1, q / (1 - q)) <= enough &&
                          moved <= 0.2 * sqrt(game->tolerance) * gw_feedback_width(game) &&
                          !raise_limits(stand);
        last_change = change;
    }
    return GW_OK;
}
