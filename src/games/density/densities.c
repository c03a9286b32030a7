/* The densities as cell averages on a raster: for densities.npy, and for the replay. */
#include "games/density/outputs.h"

#include "core/cpu.h"
#include "geometry/rectangle.h"
#include "tracks/recorder.h"

#include <float.h>
#include <math.h>

/* The replay's images of densities: the cells along a side, the frames per player, and the images
 * of all players together. They limit the size of the page. */
enum { REPLAY_CELLS = 72, MIN_REPLAY_FRAMES = 6, MAX_REPLAY_FRAMES = 41, MAX_REPLAY_IMAGES = 400 };

/* The cells along a side of an image that covers just one narrow density. */
enum { NARROW_REPLAY_CELLS = 36 };

/* The darkest shade stands for this multiple of the initial peak, since a density may narrow. */
static const double shade_headroom = 1.5;

/* A normal density has 2e-9 of its mass beyond so many standard deviations. */
static const double covered_deviations = 6;

/* Remapping from a turned room blurs a density by a cell along the walls. For the arrays those
 * cells are so many times as fine as the raster's, which makes that small beside its own averaging.
 */
static const double array_refinement = 2;

static gw_box box_of_density(const gw_ensemble *solved, size_t p, int node)
{
    const gw_moments at = solved->spec.type->moments(solved, p, node);
    const gw_point mean = {at.mean[0], at.mean[1]};
    const gw_point reach = {covered_deviations * sqrt(at.variance[0]),
                            covered_deviations * sqrt(at.variance[1])};
    return (gw_box){gw_sub(mean, reach), gw_add(mean, reach)};
}

/* The room, or on open ground all that the densities reach. */
static gw_box covered_box(const gw_density_game *game, const gw_ensemble *solved)
{
    if (game->walled || game->planar)
        return game->box;
    gw_box box = gw_box_empty();
    for (size_t p = 0; p < game->count; p++)
        for (int n = 0; n <= solved->spec.steps; n++)
            box = gw_box_union(box, box_of_density(solved, p, n));
    return box;
}

/* Gives masses on a raster along the scenario's axes. In a turned room they are first taken on
 * cells along the walls, which are `refinement` times as fine. */
typedef struct rasteriser {
    const gw_ensemble *solved;
    gw_grid raster, along_walls;
    gw_turned_remap remap;
    double *mass_along_walls; /* NULL unless the room is turned */
} rasteriser;

static gw_status rasteriser_init(rasteriser *cells, const gw_density_game *game,
                                 const gw_ensemble *solved, int longer_side, double refinement,
                                 gw_arena *arena, gw_error *err)
{
    const double angle = game->instance.room_angle;
    const gw_box box = covered_box(game, solved);
    *cells = (rasteriser){
        .solved = solved,
        .raster = gw_grid_nearly_square(angle == 0 ? box : gw_turned_box(box, angle), longer_side)};
    if (angle == 0)
        return GW_OK;
    const gw_point side = gw_sub(box.high, box.low);
    const double h = fmin(cells->raster.spacing[0], cells->raster.spacing[1]) / refinement;
    cells->along_walls = gw_grid_over(box, (size_t)ceil(side.x / h), (size_t)ceil(side.y / h));
    cells->mass_along_walls = GW_NEW(arena, double, gw_grid_size(&cells->along_walls));
    if (!cells->mass_along_walls)
        return GW_NO_MEMORY(err);
    return gw_turned_remap_init(&cells->remap, arena, &cells->along_walls, angle, &cells->raster,
                                err);
}

static void rasterise(const rasteriser *cells, size_t player, int node, double *mass)
{
    const gw_ensemble *solved = cells->solved;
    if (!cells->mass_along_walls) {
        solved->spec.type->masses(solved, player, node, &cells->raster, mass);
        return;
    }
    solved->spec.type->masses(solved, player, node, &cells->along_walls, cells->mass_along_walls);
    gw_turned_remap_apply(&cells->remap, cells->mass_along_walls, mass);
}

static gw_status add_arrays(const gw_density_game *game, const gw_solved_densities *densities,
                            gw_arena *arena, gw_report *report, gw_error *err)
{
    static const char *const axis_names[] = {"density_x", "density_y"};
    const gw_ensemble *solved = densities->solved;
    const int steps = solved->spec.steps;
    const size_t frames = (size_t)fmin(game->params->density_frames, steps + 1);
    rasteriser cells;
    GW_TRY(rasteriser_init(&cells, game, solved,
                           game->planar ? solved->spec.cells : game->params->density_cells,
                           array_refinement, arena, err));
    const gw_grid raster = cells.raster;
    for (int axis = 0; axis < 2; axis++)
        GW_TRY(gw_report_add_centres(report, axis_names[axis], &raster, axis, err));
    double *time = NULL;
    double *density = NULL;
    const gw_array shape = {{game->count, frames, raster.cells[1], raster.cells[0]}, NULL};
    GW_TRY(gw_report_add_array(report, "density_t", (gw_array){{frames}, NULL}, &time, err));
    GW_TRY(gw_report_add_array(report, "densities", shape, &density, err));

    const size_t image = raster.cells[0] * raster.cells[1];
    for (size_t p = 0; p < game->count; p++) {
        for (size_t k = 0; k < frames; k++, density += image) {
            const int node = gw_time_node_near(densities, (double)k / (double)(frames - 1));
            time[k] = game->horizon * gw_time_fraction_at(densities, node);
            if (!gw_has_density(densities, p, time[k]))
                continue;
            rasterise(&cells, p, node, density);
            for (size_t i = 0; i < image; i++)
                density[i] /= gw_grid_cell_area(&raster);
        }
    }
    return GW_OK;
}

static gw_status add_replay_images(const gw_density_game *game,
                                   const gw_solved_densities *densities, gw_arena *arena,
                                   gw_replay_buffer *replay, gw_error *err)
{
    const gw_ensemble *solved = densities->solved;
    const int frames = (int)fmax(fmin(MAX_REPLAY_FRAMES, MAX_REPLAY_IMAGES / (double)game->count),
                                 MIN_REPLAY_FRAMES);
    const int longer_side =
        game->planar ? (int)fmin(solved->spec.cells, 2 * REPLAY_CELLS) : REPLAY_CELLS;
    rasteriser cells;
    GW_TRY(rasteriser_init(&cells, game, solved, longer_side, 1, arena, err));
    gw_grid *raster = &cells.raster;
    if (densities->narrow)
        raster->cells[0] = raster->cells[1] = NARROW_REPLAY_CELLS;
    double *mass = GW_NEW(arena, double, gw_grid_size(raster));
    if (!mass)
        return GW_NO_MEMORY(err);
    for (size_t p = 0; p < game->count; p++) {
        double darkest = DBL_MIN; /* in mass per cell of the first image */
        double first_area = 0;
        for (int k = 0; k < frames; k++) {
            const int node = gw_time_node_near(densities, (double)k / (frames - 1));
            const double time = game->horizon * gw_time_fraction_at(densities, node);
            if (!gw_has_density(densities, p, time))
                continue;
            if (densities->narrow)
                *raster = gw_grid_over(box_of_density(solved, p, node), raster->cells[0],
                                       raster->cells[1]);
            rasterise(&cells, p, node, mass);
            if (first_area == 0) {
                first_area = gw_grid_cell_area(raster);
                for (size_t i = 0; i < gw_grid_size(raster); i++)
                    darkest = fmax(darkest, shade_headroom * mass[i]);
            }
            GW_TRY(gw_replay_buffer_add_density(
                replay, (gw_density_image){p, time, .grid = *raster}, mass,
                darkest * (gw_grid_cell_area(raster) / first_area), err));
        }
    }
    return GW_OK;
}

gw_status gw_write_densities(const gw_density_game *game, const gw_solved_densities *densities,
                             const gw_job *job, gw_error *err)
{
    const double began = gw_clock();
    gw_arena arena = {0};
    gw_status status = GW_OK;
    if (gw_replay_buffer_is_started(&job->recorder->replay))
        status = add_replay_images(game, densities, &arena, &job->recorder->replay, err);
    job->recorder->seconds += gw_clock() - began;
    if (status == GW_OK && game->params->densities)
        status = add_arrays(game, densities, &arena, job->report, err);
    gw_arena_free(&arena);
    return status;
}
