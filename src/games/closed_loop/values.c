/* Solves the players' HJB equations backwards in time, by the strong-stability-preserving
 * Runge-Kutta method of order 3. Both equations advance in every stage, since each needs the
 * other's gradient. Two objects of gw_hjb take twice as long or more; see examples/closed_loop.c.
 */
#include "games/closed_loop/values.h"

#include "games/closed_loop/stage.h"

#include <math.h>

/* The method is stable if dt is below 2.51 / lambda for the diffusion, whose largest eigenvalue is
 * 2 * 6.05 D / h^2, and below 1.43 h / speed for the transport. Steps aim at a fraction of that. */
static const double diffusion_limit = 2.51 / (2 * 6.05);
static const double courant_limit = 1.43;
static const double step_safety = 0.9;

/* A solve counts as unstable once its speeds exceed this multiple of those to be expected. */
static const double unstable_speeds = 30;

typedef struct stepper {
    const gw_loop_game *game;
    const gw_loop_stage_kernel *kernel;
    gw_loop_stage stage;
    double *kernel_x;
    double *value, *scratch[2];
    double speed; /* m/s, the latest that the kernel gave */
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
    return sqrt(strength) * gw_loop_kernel(game, 0);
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
    const double working_arrays = 40; /* of the stepper, or of the Fokker-Planck solver after it */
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
    const double steps = span * game->diffusion / (diffusion_limit * h * h) +
                         (span * speed + pulled) / (courant_limit * h);
    return pow(2 * half_cells + 1, 2) * fields * (steps + game->parting);
}

/* The sides reflect. Hardly any pair gets there. */
static void mirror_sides(const gw_loop_stage *stage, double *value)
{
    const ptrdiff_t nodes = (ptrdiff_t)stage->nodes;
    for (int f = 0; f < stage->equations->fields; f++) {
        double *field = value + f * stage->field_stride;
        for (ptrdiff_t g = 0; g < GW_LOOP_GHOSTS; g++) {
            for (ptrdiff_t k = 0; k < nodes; k++) {
                double *row = field + k * stage->stride;
                row[-1 - g] = row[g];
                row[nodes + g] = row[nodes - 1 - g];
            }
            memcpy(field - (1 + g) * stage->stride, field + g * stage->stride,
                   stage->nodes * sizeof *field);
            memcpy(field + (nodes + g) * stage->stride, field + (nodes - 1 - g) * stage->stride,
                   stage->nodes * sizeof *field);
        }
    }
}

static void take_stage(stepper *solver, double time, double weight, const double *from, double *to)
{
    gw_loop_stage *stage = &solver->stage;
    const double offset = gw_loop_offset(solver->game, time).x;
    for (size_t i = 0; i < stage->nodes; i++)
        solver->kernel_x[i] = gw_loop_kernel(solver->game, offset + stage->coordinate[i]);
    stage->pull = 1 / gw_loop_tau(solver->game, time);
    stage->weight = weight;
    stage->base = solver->value;
    stage->from = from;
    stage->to = to;
    solver->speed = solver->kernel->apply(stage);
    mirror_sides(stage, to);
}

static void take_step(stepper *solver, double time, double dt)
{
    double *result = solver->scratch[0];
    solver->stage.dt = dt;
    take_stage(solver, time, 1, solver->value, result);
    take_stage(solver, time - dt, 1.0 / 4, result, solver->scratch[1]);
    take_stage(solver, time - dt / 2, 2.0 / 3, solver->scratch[1], result);
    solver->scratch[0] = solver->value;
    solver->value = result;
}

/* Near the grid, the kernel may neither cross more than a cell in a step, nor build up speeds that
 * do: its force is about evasion^2 / width. */
static double longest_step(const stepper *solver, double time, double evasion)
{
    const gw_loop_game *game = solver->game;
    const double h = solver->stage.spacing;
    const double speed = fmax(solver->speed, 2 * game->reach / gw_loop_tau(game, time));
    const double stable =
        step_safety / (game->diffusion / (diffusion_limit * h * h) + speed / (courant_limit * h));
    if (gw_length(gw_loop_offset(game, time)) > 2 * game->reach)
        return stable;
    return fmin(stable, 1 / fmax(game->closing_speed / h, evasion / sqrt(h * game->params->width)));
}

/* Goes from the time n + 1 to the time n. Returns the substeps, or 0 if it cannot go on. */
static int step_back(stepper *solver, int n)
{
    const gw_loop_game *game = solver->game;
    const double evasion = evasion_speed(game, solver->stage.equations);
    int substeps = 0;
    for (double left = game->time[n + 1] - game->time[n]; left > 0; substeps++) {
        const double time = game->time[n] + left;
        const double dt = left / ceil(left / longest_step(solver, time, evasion));
        take_step(solver, time, dt);
        left -= dt;
        const double expected = evasion + 2 * game->reach / gw_loop_tau(game, time);
        if (!(solver->speed < unstable_speeds * expected) || gw_game_stopped(&game->instance))
            return 0;
    }
    return substeps;
}

static void store(gw_loop_values *values, const stepper *solver, int n)
{
    const gw_loop_stage *stage = &solver->stage;
    float *to = values->stored + (size_t)n * (size_t)values->fields * gw_grid_size(&values->grid);
    for (int f = 0; f < values->fields; f++) {
        for (size_t j = 0; j < stage->nodes; j++, to += stage->nodes) {
            const double *row =
                solver->value + f * stage->field_stride + (ptrdiff_t)j * stage->stride;
            for (size_t i = 0; i < stage->nodes; i++)
                to[i] = (float)row[i];
        }
    }
}

static gw_status prepare(stepper *solver, gw_loop_values *values, gw_error *err)
{
    const gw_loop_game *game = values->game;
    gw_arena *arena = &values->arena;
    gw_loop_stage *stage = &solver->stage;
    const size_t side = stage->nodes + 2 * (size_t)GW_LOOP_GHOSTS;
    const size_t size = (size_t)values->fields * side * side;
    double *axes = GW_NEW(arena, double, 3 * stage->nodes);
    double *arrays = GW_NEW(arena, double, 3 * size);
    values->substeps = GW_NEW(arena, int, (size_t)game->parting);
    values->stored = GW_NEW(
        arena, float, (size_t)game->parting *(size_t)values->fields *gw_grid_size(&values->grid));
    if (!axes || !arrays || arena->failed)
        return GW_NO_MEMORY(err);
    stage->stride = (ptrdiff_t)side;
    stage->field_stride = (ptrdiff_t)(side * side);
    solver->value = arrays + GW_LOOP_GHOSTS * (side + 1);
    solver->scratch[0] = solver->value + size;
    solver->scratch[1] = solver->value + 2 * size;
    stage->coordinate = axes;
    stage->kernel[0] = solver->kernel_x = axes + stage->nodes;
    stage->kernel[1] = axes + 2 * stage->nodes;
    for (size_t i = 0; i < stage->nodes; i++) {
        axes[i] = gw_grid_centre(&values->grid, i, 0).x;
        axes[2 * stage->nodes + i] = gw_loop_kernel(game, game->first_offset.y + axes[i]);
    }
    return GW_OK;
}

gw_status gw_loop_values_solve(gw_loop_values *values, const gw_loop_game *game, gw_loop_play play,
                               int half_cells, gw_error *err)
{
    const size_t nodes = 2 * (size_t)half_cells + 1;
    const double h = game->reach / half_cells;
    *values = (gw_loop_values){
        .game = game,
        .grid = gw_grid_of_centres((gw_point){-game->reach, -game->reach}, h, nodes, nodes)};
    const gw_loop_equations equations = equations_of(game, play, values->value_scale, values->gain);
    values->fields = equations.fields;
    stepper solver = {
        .game = game,
        .kernel = GW_PICK_PACK_KERNEL(gw_loop_stage_kernel, nodes),
        .stage = {
            .equations = &equations, .nodes = nodes, .spacing = h, .diffusion = game->diffusion}};
    GW_TRY(prepare(&solver, values, err));
    for (int n = game->parting; n-- > 0;) {
        values->substeps[n] = step_back(&solver, n);
        if (values->substeps[n] == 0)
            return GW_OK;
        values->steps += values->substeps[n];
        store(values, &solver, n);
    }
    values->is_complete = true;
    return GW_OK;
}
