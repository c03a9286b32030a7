/* The forward half of a best response. It moves a player's density with the velocity
 * drift + control, using the Fokker-Planck solver on a moving window, and adds up the costs
 *
 *     effort = (nu / 2) int E|u(X, t)|^2 dt,      running = int E L(X, t) dt,
 *     terminal = alpha E|X(T) - goal|^2. */
#include "core/batch.h"
#include "games/fp_feedback/passes.h"
#include "solvers/coupled/cells.h"
#include "solvers/fp/moving_solver.h"

#include <math.h>

/* The first window reaches so many standard deviations from the start. A Gaussian has a mass of
 * 1e-7 beyond that, on each side. */
static const double initial_deviations = 5.2;

/* A swerve adds the velocity swerve_rate * swerve / horizon during the first half of the horizon.
 * Without a control, 2 would give exactly that offset. Chosen by trial. */
static const double swerve_rate = 2.5;

/* An effort above this shows that the solution has diverged. */
static const double diverged_effort = 1e200;

typedef struct forward_pass {
    gw_arena arena;
    const gw_feedback_state *game_state;
    size_t player;
    gw_point swerve;
    gw_evaluator drift[2], running_cost;
    bool drift_is_steady;
    gw_moving_solver solver;
    int step;
    gw_point *control_values, *drift_values; /* over the game's grid, in the middle of the step */
    double mean_square_control[2];           /* before and after the step's advection */
} forward_pass;

/* The cells that the density needs at a time. Its expected standard deviation spans two cells, plus
 * half as many as the game's width spans on the game's grid. So the window refines together with
 * that grid. Both numbers were chosen by trial. */
static double wanted_spacing(const forward_pass *pass, double time)
{
    const gw_density_game *game = pass->game_state->game;
    const gw_grid *grid = &pass->game_state->mesh.grid;
    const double cells_per_deviation =
        2 + 0.5 * gw_feedback_width(game) / fmax(grid->spacing[0], grid->spacing[1]);
    return gw_feedback_spread(game, pass->player, time) / cells_per_deviation;
}

/* The cell averages of a Gaussian are close to the point values of one whose variance is larger by
 * h^2 / 12. */
static void set_initial(void *user, const gw_stepper *stepper, double *density)
{
    const forward_pass *pass = user;
    gw_member averaged = pass->game_state->game->member[pass->player];
    averaged.spread =
        sqrt(averaged.spread * averaged.spread + gw_grid_cell_area(&stepper->mesh->grid) / 12);
    gw_set_gaussian(stepper, &averaged, density);
}

static gw_status sample_drift(forward_pass *pass, gw_cell_block block, double time, gw_error *err)
{
    const gw_region *region = pass->game_state->game->region;
    const gw_grid *grid = &pass->game_state->mesh.grid;
    for (size_t j = block.first[1]; j <= block.last[1]; j++) {
        for (size_t i = block.first[0]; i <= block.last[0]; i++) {
            const gw_point at = gw_grid_centre(grid, i, j);
            gw_point *drift = &pass->drift_values[i + j * grid->cells[0]];
            gw_status status = gw_evaluate(&pass->drift[0], at.x, at.y, time, &drift->x, err);
            if (status == GW_OK)
                status = gw_evaluate(&pass->drift[1], at.x, at.y, time, &drift->y, err);
            if (status == GW_OK)
                continue;
            if (!region || gw_region_signed_distance(region, at) > 0)
                return status;
            *drift = (gw_point){0, 0}; /* a formula need not have a value inside an obstacle */
        }
    }
    return GW_OK;
}

/* v = control + drift + swerve, where the control is the mean of those at the step's two ends. */
static gw_status set_velocity(void *user, gw_cell_block block, gw_point *velocity, gw_error *err)
{
    forward_pass *pass = user;
    const gw_feedback_mesh *mesh = &pass->game_state->mesh;
    const double horizon = pass->game_state->game->horizon;
    const double middle = (mesh->fraction[pass->step] + mesh->fraction[pass->step + 1]) / 2;
    if (!pass->drift_is_steady)
        GW_TRY(sample_drift(pass, block, middle * horizon, err));
    const gw_point sideways = gw_times(middle < 0.5 ? swerve_rate / horizon : 0, pass->swerve);
    const gw_stored_vector *early =
        pass->game_state->player[pass->player].control + (size_t)pass->step * mesh->size;
    const gw_stored_vector *late = early + mesh->size;
    for (size_t j = block.first[1]; j <= block.last[1]; j++) {
        for (size_t i = block.first[0]; i <= block.last[0]; i++) {
            const size_t k = i + j * mesh->grid.cells[0];
            const gw_point u = {0.5 * (early[k].x + late[k].x), 0.5 * (early[k].y + late[k].y)};
            pass->control_values[k] = u;
            velocity[k] = gw_add(u, gw_add(pass->drift_values[k], sideways));
        }
    }
    return GW_OK;
}

static double step_length(const forward_pass *pass)
{
    const double *fraction = pass->game_state->mesh.fraction + pass->step;
    return pass->game_state->game->horizon * (fraction[1] - fraction[0]);
}

/* Takes E|u|^2. A sum over cells adds h^2 / 12 to each variance. Under the feedback u = -gain x
 * that adds gain^2 h^2 / 12 per axis, which is taken off again, up to half of the sum. */
static void observe_control(void *user, bool after_advection)
{
    forward_pass *pass = user;
    const gw_density_game *game = pass->game_state->game;
    const double start = game->horizon * pass->game_state->mesh.fraction[pass->step];
    const double gain = gw_feedback_gain(game, pass->player, start + step_length(pass) / 2);
    const double *h = pass->solver.window->mesh.grid.spacing;
    const double sum = gw_moving_mean_square(&pass->solver, pass->control_values);
    pass->mean_square_control[after_advection ? 1 : 0] =
        fmax(sum / 2, sum - gain * gain * (h[0] * h[0] + h[1] * h[1]) / 12);
}

/* Stores the density at a time node, and adds that node's term to the trapezoidal rule for the
 * running cost. */
static gw_status record_node(const forward_pass *pass, int node, gw_error *err)
{
    const gw_density_game *game = pass->game_state->game;
    const gw_feedback_mesh *mesh = &pass->game_state->mesh;
    const gw_moving_solver *solver = &pass->solver;
    const gw_strategy *strategy = &pass->game_state->player[pass->player];
    float *mass = strategy->mass + (size_t)node * mesh->size;
    gw_moving_masses(solver, mass);
    for (size_t k = 0; k < mesh->merged_count; k++)
        mass[mesh->merged[k].host] += mass[mesh->merged[k].cell];
    strategy->moments[node] = (gw_moments){{solver->mean[0], solver->mean[1]},
                                           {solver->variance[0], solver->variance[1]}};
    if (gw_field_is_zero(&game->member[pass->player].running_cost))
        return GW_OK;
    double rate = 0;
    gw_status status = GW_OK;
    GW_BATCHED(status = gw_moving_expectation(solver, &pass->running_cost,
                                              game->horizon * mesh->fraction[node], &rate, err));
    GW_TRY(status);
    pass->game_state->part[pass->player].running +=
        rate * game->horizon * gw_feedback_node_weight(mesh, node);
    return GW_OK;
}

/* The effort of a step is that at its middle. The geometric mean of the two samples gives that
 * exactly while the density contracts at a constant rate. */
static gw_status take_step(forward_pass *pass, gw_error *err)
{
    const gw_density_game *game = pass->game_state->game;
    const gw_feedback_mesh *mesh = &pass->game_state->mesh;
    const double time = game->horizon * mesh->fraction[pass->step];
    const gw_moving_step step = {.dt = step_length(pass),
                                 .spacing = wanted_spacing(pass, time),
                                 .set_velocity = set_velocity,
                                 .observe = observe_control,
                                 .user = pass};
    GW_TRY(gw_moving_advance(&pass->solver, &step, err));
    gw_cost_parts *part = &pass->game_state->part[pass->player];
    part->effort += game->player[pass->player].params->nu / 2 * step.dt *
                    sqrt(pass->mean_square_control[0] * pass->mean_square_control[1]);
    if (!(fabs(part->effort) < diverged_effort))
        return GW_FAIL(err, GW_ERR_NUMERIC, gw_scene_place_of(game->scene, "cells"),
                       "%d cells cannot resolve the density of walker %zu at t = %g; use more "
                       "cells, a larger sigma, or a lower rho",
                       mesh->longer_cells, pass->player + 1, time);
    return record_node(pass, pass->step + 1, err);
}

static gw_status open_pass(forward_pass *pass, gw_error *err)
{
    const gw_density_game *game = pass->game_state->game;
    const gw_grid *grid = &pass->game_state->mesh.grid;
    const gw_member *member = &game->member[pass->player];
    pass->control_values = GW_NEW(&pass->arena, gw_point, gw_grid_size(grid));
    pass->drift_values = GW_NEW(&pass->arena, gw_point, gw_grid_size(grid));
    if (pass->arena.failed)
        return GW_NO_MEMORY(err);
    for (int axis = 0; axis < 2; axis++)
        GW_TRY(gw_evaluator_open(&member->drift[axis], &pass->drift[axis], err));
    GW_TRY(gw_evaluator_open(&member->running_cost, &pass->running_cost, err));
    pass->drift_is_steady = !((member->drift[0].uses | member->drift[1].uses) & GW_USES_T);
    const gw_cell_block whole_grid = {.last = {grid->cells[0] - 1, grid->cells[1] - 1}};
    if (pass->drift_is_steady)
        GW_TRY(sample_drift(pass, whole_grid, 0, err));
    const gw_moving_problem problem = {.background = *grid,
                                       .region = game->region,
                                       .diffusion = member->diffusion,
                                       .initial_support =
                                           gw_box_widened((gw_box){member->start, member->start},
                                                          initial_deviations * member->spread),
                                       .initial_spacing = wanted_spacing(pass, 0),
                                       .set_initial = set_initial,
                                       .user = pass};
    return gw_moving_open(&pass->solver, &problem, err);
}

static gw_status solve(forward_pass *pass, gw_error *err)
{
    const gw_density_player *player = &pass->game_state->game->player[pass->player];
    gw_cost_parts *part = &pass->game_state->part[pass->player];
    GW_TRY(open_pass(pass, err));
    part->effort = 0;
    part->running = 0;
    GW_TRY(record_node(pass, 0, err));
    for (pass->step = 0; pass->step < pass->game_state->mesh.steps; pass->step++)
        GW_TRY(take_step(pass, err));
    const gw_moving_solver *end = &pass->solver;
    const gw_point miss = gw_sub((gw_point){end->mean[0], end->mean[1]}, player->walker->goal);
    part->terminal = player->alpha * (gw_dot(miss, miss) + end->variance[0] + end->variance[1]);
    return GW_OK;
}

gw_status gw_feedback_forward(const gw_feedback_state *game_state, size_t player, gw_point swerve,
                              gw_error *err)
{
    forward_pass pass = {.game_state = game_state, .player = player, .swerve = swerve};
    const gw_status status = solve(&pass, err);
    gw_moving_close(&pass.solver);
    gw_evaluator_close(&pass.drift[0]);
    gw_evaluator_close(&pass.drift[1]);
    gw_evaluator_close(&pass.running_cost);
    gw_arena_free(&pass.arena);
    return status;
}
