/* Steps the Fokker-Planck equation of zeta with gw_fp, on the grid of the value functions:
 *
 *     df/dt = D lap f - div((-zeta / tau + evasion_1 - evasion_2) f). */
#include "games/closed_loop/density.h"

#include <giveway/fp_solver.h>

#include <math.h>

typedef struct workspace {
    const gw_loop_values *values;
    gw_arena arena;
    double *density, *drift, *slope, *kernel;
    double *evasion[2][2]; /* of zeta: [parity of the time][axis] */
    double *square[2];     /* per field, of its gradient at the latest time */
} workspace;

static gw_status allocate(workspace *work, gw_error *err)
{
    const size_t size = gw_grid_size(&work->values->grid);
    double **array[] = {&work->density,       &work->drift,         &work->slope,
                        &work->kernel,        &work->evasion[0][0], &work->evasion[0][1],
                        &work->evasion[1][0], &work->evasion[1][1], &work->square[0],
                        &work->square[1]};
    for (size_t k = 0; k < GW_COUNT(array); k++)
        *array[k] = GW_NEW(&work->arena, double, size);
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
    double *factor = work->kernel;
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
            work->density[j * nodes + i] = factor[i] * factor[j] / (sum * sum);
}

static void load_feedback(workspace *work, int n)
{
    const gw_loop_values *values = work->values;
    const size_t size = gw_grid_size(&values->grid);
    const double gain[2] = {
        values->fields > 1 ? values->gain[0] : values->gain[0] - values->gain[1], -values->gain[1]};
    for (int f = 0; f < values->fields; f++) {
        for (int axis = 0; axis < 2; axis++) {
            double *evasion = work->evasion[n % 2][axis];
            gw_loop_slopes(values, n, f, axis, work->slope);
            for (size_t k = 0; k < size; k++) {
                const double slope = work->slope[k];
                evasion[k] = (f > 0 ? evasion[k] : 0) + gain[f] * slope;
                work->square[f][k] = (axis > 0 ? work->square[f][k] : 0) + slope * slope;
            }
        }
    }
}

/* Adds the n-th time's term of the trapezoidal rule. */
static void observe(workspace *work, int n, gw_loop_density *density)
{
    const gw_loop_values *values = work->values;
    const gw_loop_game *game = values->game;
    const gw_grid *grid = &values->grid;
    const size_t nodes = grid->cells[0];
    const gw_point offset = gw_loop_offset(game, game->time[n]);
    for (size_t i = 0; i < nodes; i++)
        work->kernel[i] = gw_loop_kernel(game, offset.x + gw_grid_centre(grid, i, 0).x);
    double square[2] = {0, 0};
    double overlap = 0;
    for (size_t j = 0; j < nodes; j++) {
        double mass = 0;
        double near = 0;
        for (size_t i = 0, k = j * nodes; i < nodes; i++, k++) {
            mass += work->density[k];
            near += work->density[k] * work->kernel[i];
            square[0] += work->density[k] * work->square[0][k];
            square[1] += work->density[k] * work->square[values->fields - 1][k];
        }
        overlap += near * gw_loop_kernel(game, offset.y + gw_grid_centre(grid, 0, j).y);
        if (n == game->meeting)
            density->across[j] = fmax(mass, 0) * gw_grid_cell_area(grid);
    }
    const double weight = gw_grid_cell_area(grid) / 2 *
                          (game->time[n < game->steps ? n + 1 : n] - game->time[n > 0 ? n - 1 : 0]);
    for (int p = 0; p < 2; p++) {
        density->part[p].effort +=
            weight * game->player[p].nu / 2 * values->gain[p] * values->gain[p] * square[p];
        density->part[p].overlap += weight * game->player[p].rho * overlap;
    }
}

/* From the time n to the next, with the drift of the interval's middle. */
static gw_status step(workspace *work, gw_fp *fp, int n, int substeps, gw_error *err)
{
    const gw_loop_game *game = work->values->game;
    const gw_grid *grid = &work->values->grid;
    const size_t nodes = grid->cells[0];
    const double pull = 1 / gw_loop_tau(game, (game->time[n] + game->time[n + 1]) / 2);
    const double dt = (game->time[n + 1] - game->time[n]) / substeps;
    for (int axis = 0; axis < 2; axis++) {
        for (size_t j = 0; j < nodes; j++)
            for (size_t i = 0, k = j * nodes; i < nodes; i++, k++)
                work->drift[k] = dt * ((work->evasion[0][axis][k] + work->evasion[1][axis][k]) / 2 -
                                       pull * gw_along(gw_grid_centre(grid, i, j), axis));
        GW_TRY(gw_fp_set_drift(fp, axis, GW_COEFFICIENT(.array = gw_view_over(grid, work->drift)),
                               err));
        GW_TRY(gw_fp_set_diffusion(fp, axis, GW_CONSTANT(dt * game->diffusion), err));
    }
    for (int k = 0; k < substeps; k++)
        GW_TRY(gw_fp_step(fp, err));
    gw_view view;
    GW_TRY(gw_fp_density(fp, &view, err));
    gw_view_pack(&view, work->density);
    return GW_OK;
}

static gw_status run(workspace *work, gw_fp *fp, gw_loop_density *density, gw_error *err)
{
    const gw_loop_values *values = work->values;
    const gw_loop_game *game = values->game;
    GW_TRY(allocate(work, err));
    set_start(work);
    GW_TRY(gw_fp_set_density(
        fp, GW_COEFFICIENT(.array = gw_view_over(&values->grid, work->density)), err));
    load_feedback(work, 0);
    observe(work, 0, density);
    const int last = game->parting > game->meeting ? game->parting : game->meeting;
    for (int n = 0; n < last && !gw_game_stopped(&game->instance); n++) {
        load_feedback(work, n + 1);
        GW_TRY(step(work, fp, n, n < game->parting ? values->substeps[n] : 1, err));
        observe(work, n + 1, density);
    }
    return GW_OK;
}

gw_status gw_loop_density_solve(gw_loop_density *density, const gw_loop_values *values,
                                gw_arena *arena, gw_error *err)
{
    *density = (gw_loop_density){.grid = values->grid,
                                 .across = GW_NEW(arena, double, values->grid.cells[1])};
    if (!density->across)
        return GW_NO_MEMORY(err);
    /* The steps differ in length, so time is counted in steps, and the coefficients are scaled. */
    gw_fp_options options;
    gw_fp_options_init(&options, sizeof options);
    options.time_step = 1;
    options.threads = 1;
    options.scheme =
        "fourth-order"; /* those of order 2 miss the costs by up to 10 % on this grid */
    gw_fp *fp = NULL;
    GW_TRY(gw_fp_create(&values->grid, &options, &fp, err));
    workspace work = {.values = values};
    const gw_status status = run(&work, fp, density, err);
    gw_arena_free(&work.arena);
    gw_fp_destroy(fp);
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
