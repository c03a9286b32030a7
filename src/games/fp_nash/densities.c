/* The densities as cell averages on a raster, with the raster's coordinates beside them. */
#include "games/fp_nash/walks.h"

#include <math.h>

/* The room, or on open ground all that the densities reach. */
static gw_box covered_box(const gw_nash_game *game, const gw_ensemble *solved)
{
    if (game->walled || game->planar)
        return game->box;
    gw_box box = gw_box_empty();
    for (size_t p = 0; p < game->count; p++) {
        for (int n = 0; n <= solved->spec.steps; n++) {
            const gw_moments at = solved->spec.type->moments(solved, p, n);
            const gw_point mean = {at.mean[0], at.mean[1]};
            const gw_point reach = {6 * sqrt(at.variance[0]), 6 * sqrt(at.variance[1])};
            gw_box_add(&box, gw_sub(mean, reach));
            gw_box_add(&box, gw_add(mean, reach));
        }
    }
    return box;
}

gw_status gw_nash_write_densities(const gw_nash_game *game, const gw_nash_walks *walks,
                                  gw_report *report, gw_error *err)
{
    static const char *const axis_names[] = {"density_x", "density_y"};
    const gw_ensemble *solved = walks->solved;
    const int steps = solved->spec.steps;
    const size_t frames = (size_t)fmin(game->params->density_frames, steps + 1);
    gw_raster raster = {.box = covered_box(game, solved)};
    const gw_point side = gw_sub(raster.box.high, raster.box.low);
    gw_plane_cells(raster.box, game->planar ? solved->spec.cells : game->params->density_cells,
                   raster.cells);
    for (int axis = 0; axis < 2; axis++)
        GW_TRY(gw_report_add_centres(report, axis_names[axis], gw_along(raster.box.low, axis),
                                     gw_along(raster.box.high, axis), raster.cells[axis], err));
    double *time = NULL;
    double *density = NULL;
    const gw_array shape = {{game->count, frames, raster.cells[1], raster.cells[0]}, NULL};
    GW_TRY(gw_report_add_array(report, "density_t", (gw_array){{frames}, NULL}, &time, err));
    GW_TRY(gw_report_add_array(report, "densities", shape, &density, err));

    const size_t image = raster.cells[0] * raster.cells[1];
    for (size_t p = 0; p < game->count; p++) {
        for (size_t k = 0; k < frames; k++, density += image) {
            const int node = gw_walks_node_near(walks, (double)k / (double)(frames - 1));
            time[k] = game->horizon * gw_walks_share_at(walks, node);
            solved->spec.type->masses(solved, p, node, &raster, density);
            for (size_t i = 0; i < image; i++)
                density[i] *= (double)image / (side.x * side.y);
        }
    }
    return GW_OK;
}
