/* Steps the Fokker-Planck equation of zeta, on the grid of the value functions:
 *
 *     df/dt = D lap f - div((-zeta / tau + evasion_1 - evasion_2) f).
 *
 * The drift is new at every stored time, and often serves a single step. gw_fp would sample it and
 * factor its matrices each time, which takes several times as long as these explicit steps. */
#include "games/closed_loop/density.h"

#include "games/closed_loop/transport.h"

#include <math.h>

typedef struct workspace {
    const gw_loop_values *values;
    const gw_loop_stage_kernel *stage_kernel;
    const gw_loop_transport *transport;
    gw_arena arena;
    double *density, *scratch[2], *drift[2];
    gw_loop_law law[2]; /* at the even and the odd times; they share their squares */
    double *kernel[2];  /* the factors of k along the axes */
} workspace;

static gw_status allocate(workspace *work, gw_error *err)
{
    const gw_loop_layout *layout = &work->values->layout;
    for (int k = 0; k < 2; k++) {
        double **array[] = {&work->scratch[k], &work->drift[k], &work->law[0].evasion[k],
                            &work->law[1].evasion[k]};
        for (size_t a = 0; a < GW_COUNT(array); a++)
            *array[a] = gw_loop_new_fields(layout, 1, &work->arena);
        work->kernel[k] = GW_NEW(&work->arena, double, layout->stride);
    }
    work->density = gw_loop_new_fields(layout, 1, &work->arena);
    work->law[0].square = work->law[1].square =
        gw_loop_new_fields(layout, work->values->fields, &work->arena);
    return work->arena.failed ? GW_NO_MEMORY(err) : GW_OK;
}

/* In cells squared. The values of a narrower Gaussian at the nodes would not have its variance. */
static const double least_sampled_variance = 0.5;

/* A narrower one becomes three nodes with its variance. */
static void set_start(workspace *work)
{
    const gw_grid *grid = &work->values->grid;
    const size_t nodes = grid->cells[0];
    const double variance = work->values->game->start_variance / gw_grid_cell_area(grid);
    double *factor = work->kernel[0];
    double sum = 0;
    for (size_t i = 0; i < nodes; i++) {
        const double away = fabs((double)i - (double)(nodes - 1) / 2);
        if (variance > least_sampled_variance)
            factor[i] = exp(-away * away / (2 * variance));
        else if (away <= 1)
            factor[i] = away == 0 ? 1 - variance : variance / 2;
        sum += factor[i] * grid->spacing[0];
    }
    for (size_t j = 0; j < nodes; j++)
        for (size_t i = 0; i < nodes; i++)
            work->density[j * work->values->layout.stride + i] =
                factor[i] * factor[j] / (sum * sum);
}

static void load_law(workspace *work, int n)
{
    const gw_loop_values *values = work->values;
    const double gain[2] = {
        values->fields > 1 ? values->gain[0] : values->gain[0] - values->gain[1], -values->gain[1]};
    const float *stored = n < values->game->parting ? gw_loop_stored(values, n, 0) : NULL;
    work->transport->differentiate(&values->layout, stored, values->fields, gain,
                                   &work->law[n % 2]);
}

/* Adds the n-th time's term of the trapezoidal rule. */
static void observe(workspace *work, int n, gw_loop_density *density)
{
    const gw_loop_values *values = work->values;
    const gw_loop_game *game = values->game;
    const gw_loop_layout *layout = &values->layout;
    const double area = gw_grid_cell_area(&values->grid);
    work->stage_kernel->gaussian(layout, gw_loop_offset(game, game->time[n]).x, game->params->width,
                                 work->kernel[0]);
    const gw_loop_sums sums =
        work->transport->sum(layout, work->density, work->law[0].square, values->fields,
                             work->kernel[0], work->kernel[1]);
    const double weight =
        area / 2 * (game->time[n < game->steps ? n + 1 : n] - game->time[n > 0 ? n - 1 : 0]);
    for (int p = 0; p < 2; p++) {
        density->part[p].effort +=
            weight * game->player[p].nu / 2 * values->gain[p] * values->gain[p] * sums.square[p];
        density->part[p].overlap += weight * game->player[p].rho * sums.kernel;
    }
    if (n != game->meeting)
        return;
    for (size_t j = 0; j < layout->nodes; j++) {
        double mass = 0;
        for (size_t i = 0; i < layout->nodes; i++)
            mass += work->density[j * layout->stride + i];
        density->across[j] = fmax(mass, 0) * area;
    }
}

/* From the time n to the next, with the drift of the interval's middle. The equation df/dt = A f
 * then has constant coefficients, and a Runge-Kutta step of order 3 is
 *
 *     f + dt A (f + dt/2 A (f + dt/3 A f)). */
static void step(workspace *work, int n)
{
    const gw_loop_game *game = work->values->game;
    const gw_loop_layout *layout = &work->values->layout;
    const double span = game->time[n + 1] - game->time[n];
    const double pull = 1 / gw_loop_tau(game, game->time[n] + span / 2);
    const double speed = work->transport->mean_drift(layout, work->law, pull, work->drift);
    const double steps = ceil(span * gw_loop_stable_steps(game->diffusion, speed, layout->spacing) /
                              gw_loop_step_safety);
    const double dt = span / steps;
    const gw_loop_flow flow = {layout, game->diffusion, {work->drift[0], work->drift[1]}};
    for (int64_t k = 0; (double)k < steps && !gw_game_stopped(&game->instance); k++) {
        double *f = work->density;
        work->transport->stage(&flow, dt / 3, f, f, work->scratch[0]);
        work->transport->stage(&flow, dt / 2, f, work->scratch[0], work->scratch[1]);
        work->transport->stage(&flow, dt, f, work->scratch[1], work->scratch[0]);
        work->density = work->scratch[0];
        work->scratch[0] = f;
    }
}

static gw_status run(workspace *work, gw_loop_density *density, gw_error *err)
{
    const gw_loop_game *game = work->values->game;
    GW_TRY(allocate(work, err));
    set_start(work);
    work->stage_kernel->gaussian(&work->values->layout, game->first_offset.y, game->params->width,
                                 work->kernel[1]);
    load_law(work, 0);
    observe(work, 0, density);
    const int last = game->parting > game->meeting ? game->parting : game->meeting;
    for (int n = 0; n < last && !gw_game_stopped(&game->instance); n++) {
        load_law(work, n + 1);
        step(work, n);
        observe(work, n + 1, density);
    }
    return GW_OK;
}

gw_status gw_loop_density_solve(gw_loop_density *density, const gw_loop_values *values,
                                gw_arena *arena, gw_error *err)
{
    const size_t nodes = values->layout.nodes;
    *density = (gw_loop_density){.grid = values->grid, .across = GW_NEW(arena, double, nodes)};
    if (!density->across)
        return GW_NO_MEMORY(err);
    workspace work = {.values = values,
                      .stage_kernel = GW_PICK_PACK_KERNEL(gw_loop_stage_kernel, nodes),
                      .transport =
                          GW_PICK_PACK_KERNEL(gw_loop_transport, nodes - 2 * (size_t)GW_LOOP_RIM)};
    const gw_status status = run(&work, density, err);
    gw_arena_free(&work.arena);
    return status;
}

double gw_loop_density_below(const gw_loop_density *density, double y)
{
    const double rows = (y - density->grid.low[1]) / density->grid.spacing[1];
    double below = 0;
    double total = 0;
    for (size_t j = 0; j < density->grid.cells[1]; j++) {
        below += density->across[j] * gw_min(gw_max(rows - (double)j, 0), 1);
        total += density->across[j];
    }
    return below / total;
}

double gw_loop_density_quantile(const gw_loop_density *density, double probability)
{
    const int bisections = 40;
    double low = density->grid.low[1];
    double high = -low;
    for (int k = 0; k < bisections; k++) {
        const double middle = (low + high) / 2;
        if (gw_loop_density_below(density, middle) < probability)
            low = middle;
        else
            high = middle;
    }
    return (low + high) / 2;
}
