/* Chooses the horizon and the steps of a crowd's game, solves it, and measures the solution. */
#include "games/mean_field/levels.h"

#include "solvers/coupled/mean_field/equilibrium.h"

/* All chosen by trial. The fractions are of the number of walkers. */
static const double residual_fraction = 0.02;
static const double late_fraction = 0.02; /* that may still be on their way at the horizon */
static const double horizon_growth = 1.5;
static const double most_growth = 4;    /* of the horizon, at one time */
static const double horizon_margin = 2; /* s */
static const double cells_per_step = 1; /* that a free walker crosses, on average */
static const double least_steps = 12;
static const double most_steps = 1e6;
static const double most_bytes = 9e8;
static const double usable_fraction = 0.7; /* of the memory; the rest is for the results */
enum { MOST_HORIZONS = 8, LEAST_COUNT = 4 };

static size_t halved(size_t count, int times)
{
    return (size_t)fmax(LEAST_COUNT, ceil(ldexp((double)count, -times)));
}

gw_resolution gw_mean_field_resolution(const gw_mean_field_crowd *crowd, int halvings)
{
    double speed = 0;
    for (int p = 0; p < crowd->equation.populations; p++)
        speed = fmax(speed, crowd->group[p].speed);
    const double steps = crowd->equation.horizon * speed / (2 * crowd->cell_size * cells_per_step);
    const size_t even_steps = 2 * (size_t)fmin(fmax(least_steps, steps), most_steps);
    return (gw_resolution){{halved(crowd->cells[0], halvings), halved(crowd->cells[1], halvings)},
                           (int)halved(even_steps, halvings)};
}

gw_status gw_mean_field_check_memory(const gw_mean_field_crowd *crowd, gw_resolution resolution,
                                     const char *remedy, gw_error *err)
{
    return gw_memory_check(gw_mfg_least_bytes(&crowd->equation, resolution) / usable_fraction,
                           "the mean-field game", remedy,
                           gw_scene_place_of(crowd->job->scene, "cell_size"), err);
}

gw_mfg_request gw_mean_field_request(const gw_mean_field_crowd *crowd, gw_resolution resolution,
                                     const gw_mfg_solution *start)
{
    return (gw_mfg_request){.resolution = resolution,
                            .start = start && start->converged ? start : NULL,
                            .residual = residual_fraction * crowd->walkers,
                            .max_iterations = crowd->params->max_iterations,
                            .bytes = fmin(most_bytes, usable_fraction * gw_usable_bytes()),
                            .monitor = crowd->job->monitor};
}

double gw_mean_field_remaining(const gw_mean_field_crowd *crowd, const gw_mfg_solution *solution)
{
    double mass = 0;
    for (int p = 0; p < crowd->equation.populations; p++)
        mass += gw_mfg_integral(&solution->mesh, solution->population[p].final);
    return mass;
}

/* The horizon grows on the coarse grid until nearly all have arrived. The next one allows for those
 * who remain, at the mean rate of arrivals so far. */
gw_status gw_mean_field_find_horizon(gw_mean_field_crowd *crowd, gw_mean_field_levels *found,
                                     gw_error *err)
{
    const double limit = crowd->job->scene->time_limit;
    const double walkers = crowd->walkers;
    double horizon = horizon_growth * crowd->free_time + horizon_margin;
    for (int k = 0; k < MOST_HORIZONS; k++) {
        crowd->equation.horizon = fmin(horizon, limit);
        GW_TRY(gw_mean_field_check_memory(crowd, gw_mean_field_resolution(crowd, 0),
                                          "raise cell_size, or lower time_limit", err));
        gw_mfg_request request =
            gw_mean_field_request(crowd, gw_mean_field_resolution(crowd, 1), &found->coarse);
        request.history = found->history;
        gw_mfg_solution next = {0};
        const gw_status status = gw_mfg_solve(&crowd->equation, &request, &next, err);
        gw_mfg_solution_free(&found->coarse);
        found->coarse = next;
        GW_TRY(status);
        const double late = gw_mean_field_remaining(crowd, &next) / walkers;
        if (horizon >= limit || !next.converged || late <= late_fraction)
            break;
        horizon *= fmax(horizon_growth, 1 / fmax(1 - late, 1 / most_growth));
    }
    return GW_OK;
}

gw_status gw_mean_field_solve_fine(const gw_mean_field_crowd *crowd, gw_mean_field_levels *found,
                                   gw_error *err)
{
    gw_mfg_request request =
        gw_mean_field_request(crowd, gw_mean_field_resolution(crowd, 0), &found->coarse);
    request.keeps_velocities = true;
    request.history = found->history;
    return gw_mfg_solve(&crowd->equation, &request, &found->fine, err);
}

double gw_mean_field_travel_time(const gw_mean_field_crowd *crowd, const gw_mfg_solution *solution)
{
    const int populations = crowd->equation.populations;
    const int steps = solution->resolution.steps;
    const double *t = solution->time;
    double sum = 0;
    for (int n = 0; n <= steps; n++)
        for (int p = 0; p < populations; p++)
            sum += (t[n + (n < steps)] - t[n - (n > 0)]) / 2 * crowd->group[p].time_factor *
                   gw_mfg_integral(&solution->mesh,
                                   solution->densities +
                                       (size_t)(n * populations + p) * solution->mesh.size);
    return sum / crowd->walkers;
}
