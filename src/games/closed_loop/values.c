/* Solves the players' HJB equations backwards in time, by the strong-stability-preserving
 * Runge-Kutta method of order 3. Both equations advance in every stage, since each needs the
 * other's gradient. Two objects of gw_hjb take twice as long or more; see examples/closed_loop.c.
 */
#include "games/closed_loop/values.h"

#include <math.h>

/* A solve counts as unstable once its speeds exceed this multiple of those to be expected. */
static const double unstable_speeds = 30;

typedef struct stepper {
    const gw_loop_game *game;
    const gw_loop_stage_kernel *kernel;
    gw_loop_stage stage;
    double *kernel_x;
    /* At the end of the latest step, at its start, and after its first and its second stage. */
    double *value, *before, *euler, *scratch;
    double time;    /* s, that of `value` */
    double speed;   /* m/s, the latest that the kernel gave */
    double evasion; /* m/s, the fastest to be expected */
} stepper;

/* The fields are E_p / nu_p. If those are the same for both, the two quadratic terms add up to
 * 3/2 |grad e|^2. A team has one field, the sum of the two excess values. */
static gw_loop_equations equations_of(const gw_loop_game *game, gw_loop_play play,
                                      double value_scale[2], double gain[2])
{
    const gw_loop_player *player = game->player;
    const bool both_react = player[0].reacts && player[1].reacts;
    gw_loop_equations equations = {.fields = 2};
    for (int p = 0; p < 2; p++) {
        value_scale[p] = player[p].nu;
        gain[p] = player[p].reacts;
        equations.self[p] = 0.5 * player[p].reacts;
        equations.cross[p] = player[1 - p].reacts;
        equations.price[p] = player[p].rho / player[p].nu;
        equations.speed[p] = both_react ? 1.5 : gain[p];
    }
    if (play == GW_PLAY_COOPERATIVE) {
        for (int p = 0; p < 2; p++) {
            value_scale[p] = 0.5;
            gain[p] /= player[p].nu;
        }
        equations = (gw_loop_equations){.fields = 1,
                                        .self = {(gain[0] + gain[1]) / 2},
                                        .price = {player[0].rho + player[1].rho},
                                        .speed = {gain[0] + gain[1]}};
    } else if (both_react && equations.price[0] == equations.price[1]) {
        equations = (gw_loop_equations){
            .fields = 1, .self = {1.5}, .price = {equations.price[0]}, .speed = {3}};
    }
    gain[0] = -gain[0]; /* zeta grows with z_1, and falls with z_2 */
    return equations;
}

/* m/s: the kinetic energy of an evasion is at most the kernel's peak. */
static double evasion_speed(const gw_loop_game *game, const gw_loop_equations *equations)
{
    const double strength =
        equations->speed[0] * equations->price[0] + equations->speed[1] * equations->price[1];
    return sqrt(strength * gw_loop_kernel(game, (gw_point){0, 0}));
}

static int fields_of(const gw_loop_game *game, gw_loop_play play, double *speed)
{
    double unused[2][2];
    const gw_loop_equations equations = equations_of(game, play, unused[0], unused[1]);
    *speed = evasion_speed(game, &equations);
    return equations.fields;
}

double gw_loop_bytes(const gw_loop_game *game, gw_loop_play play, double half_cells)
{
    double speed = 0;
    const double working_arrays = 16; /* of the stepper, or of the density after it */
    return pow(2 * half_cells + 1, 2) *
           (sizeof(float) * (double)fields_of(game, play, &speed) * game->parting +
            sizeof(double) * working_arrays);
}

double gw_loop_work(const gw_loop_game *game, gw_loop_play play, double half_cells)
{
    double speed = 0;
    const int fields = fields_of(game, play, &speed);
    const double h = game->reach / half_cells;
    const double span = game->time[game->parting];
    const double pulled = 2 * game->reach * log(gw_loop_tau(game, 0) / gw_loop_tau(game, span));
    const double steps = gw_loop_stable_steps(span * game->diffusion, span * speed + pulled, h);
    return pow(2 * half_cells + 1, 2) * fields * (steps + game->parting);
}

static void take_stage(stepper *solver, double time, double weight, const double *from, double *to)
{
    gw_loop_stage *stage = &solver->stage;
    solver->kernel->gaussian(stage->layout, gw_loop_offset(solver->game, time).x,
                             solver->game->params->width, solver->kernel_x);
    stage->pull = 1 / gw_loop_tau(solver->game, time);
    stage->weight = weight;
    stage->base = solver->before;
    stage->from = from;
    stage->to = to;
    solver->speed = solver->kernel->apply(stage);
}

static void take_step(stepper *solver, double dt)
{
    double *unused = solver->before;
    solver->before = solver->value;
    solver->value = unused;
    solver->stage.dt = dt;
    take_stage(solver, solver->time, 1, solver->before, solver->euler);
    take_stage(solver, solver->time - dt, 1.0 / 4, solver->euler, solver->scratch);
    take_stage(solver, solver->time - dt / 2, 2.0 / 3, solver->scratch, solver->value);
    solver->time -= dt;
}

/* Until the kernel has left the grid, it may neither cross more than a cell in a step, nor build up
 * speeds that do: its force is about evasion^2 / width. */
static double longest_step(const stepper *solver)
{
    const gw_loop_game *game = solver->game;
    const double h = solver->stage.layout->spacing;
    const double speed = fmax(solver->speed, 2 * game->reach / gw_loop_tau(game, solver->time));
    const double stable = gw_loop_step_safety / gw_loop_stable_steps(game->diffusion, speed, h);
    const gw_point offset = gw_loop_offset(game, solver->time);
    if (offset.x < 0 && gw_length(offset) > game->range)
        return stable;
    return fmin(stable,
                1 / fmax(game->closing_speed / h, solver->evasion / sqrt(h * game->params->width)));
}

/* Steps back to this time or beyond. Returns false if it cannot go on. */
static bool step_back(stepper *solver, double time, double *steps)
{
    const gw_loop_game *game = solver->game;
    while (solver->time > time) {
        take_step(solver, solver->time / ceil(solver->time / longest_step(solver)));
        ++*steps;
        const double expected = solver->evasion + 2 * game->reach / gw_loop_tau(game, solver->time);
        if (!(solver->speed < unstable_speeds * expected) || gw_game_stopped(&game->instance))
            return false;
    }
    return true;
}

/* The n-th time lies in the latest step. */
static void store(gw_loop_values *values, const stepper *solver, int n)
{
    const gw_loop_layout *layout = &values->layout;
    const double fraction = 1 - (values->game->time[n] - solver->time) / solver->stage.dt;
    for (int f = 0; f < values->fields; f++) {
        const size_t at = (size_t)f * layout->size;
        solver->kernel->interpolate(layout, fraction, solver->before + at, solver->euler + at,
                                    solver->value + at, gw_loop_stored(values, n, f));
    }
}

static gw_status prepare(stepper *solver, gw_loop_values *values, gw_error *err)
{
    const gw_loop_game *game = values->game;
    const gw_loop_layout *layout = &values->layout;
    gw_arena *arena = &values->arena;
    double **array[] = {&solver->value, &solver->before, &solver->euler, &solver->scratch};
    for (size_t k = 0; k < GW_COUNT(array); k++)
        *array[k] = gw_loop_new_fields(layout, values->fields, arena);
    double *kernel_y = GW_NEW(arena, double, layout->stride);
    solver->kernel_x = GW_NEW(arena, double, layout->stride);
    values->stored = GW_NEW(
        arena, float, (size_t)game->parting *(size_t)values->fields *gw_grid_size(&values->grid));
    if (arena->failed)
        return GW_NO_MEMORY(err);
    solver->kernel->gaussian(layout, game->first_offset.y, game->params->width, kernel_y);
    solver->stage.kernel[0] = solver->kernel_x;
    solver->stage.kernel[1] = kernel_y;
    return GW_OK;
}

gw_status gw_loop_values_solve(gw_loop_values *values, const gw_loop_game *game, gw_loop_play play,
                               int half_cells, gw_error *err)
{
    const size_t nodes = 2 * (size_t)half_cells + 1;
    const double h = game->reach / half_cells;
    *values = (gw_loop_values){
        .game = game,
        .grid = gw_grid_of_centres((gw_point){-game->reach, -game->reach}, h, nodes, nodes),
        .interpolation = GW_PICK_KERNEL(gw_loop_interpolation)};
    GW_TRY(gw_loop_layout_init(&values->layout, nodes, h, &values->arena, err));
    const gw_loop_equations equations = equations_of(game, play, values->value_scale, values->gain);
    values->fields = equations.fields;
    stepper solver = {
        .game = game,
        .kernel = GW_PICK_PACK_KERNEL(gw_loop_stage_kernel, nodes),
        .stage = {.equations = &equations, .layout = &values->layout, .diffusion = game->diffusion},
        .time = game->time[game->parting],
        .evasion = evasion_speed(game, &equations)};
    values->peclet = solver.evasion * h / game->diffusion;
    GW_TRY(prepare(&solver, values, err));
    for (int n = game->parting; n-- > 0;) {
        if (!step_back(&solver, game->time[n], &values->steps))
            return GW_OK;
        store(values, &solver, n);
    }
    values->is_complete = true;
    return GW_OK;
}
