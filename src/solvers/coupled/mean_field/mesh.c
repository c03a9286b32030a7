/* Takes the cut cells from the Fokker-Planck mesh, samples fields, and interpolates between
 * meshes. */
#include "solvers/coupled/mean_field/mesh.h"

#include "core/batch.h"
#include "core/vector.h"
#include "solvers/fp/mesh.h"
#include "solvers/grid/interpolation.h"

#include <string.h>

/* A smaller cell would be so stiff that alternating directions ring in it. */
static const double least_volume = 0.5;

/* The fraction of the way from `from` to `from + way` that is open, by sphere tracing. */
static double open_fraction(const gw_region *region, gw_point from, gw_point way)
{
    enum { MAX_STEPS = 100 };
    const double touching = 1e-4;
    const double length = hypot(way.x, way.y);
    double fraction = 0;
    for (int step = 0; step < MAX_STEPS && fraction < 1; step++) {
        const gw_point at = gw_lerp(from, gw_add(from, way), fraction);
        const double clearance = gw_region_signed_distance(region, at) / length;
        if (clearance < touching)
            return fmax(fraction, touching);
        fraction += clearance;
    }
    return 1;
}

static void place_barriers(gw_mfg_mesh *mesh, const gw_region *region)
{
    const double *h = mesh->grid.spacing;
    const gw_point way[4] = {{-h[0], 0}, {h[0], 0}, {0, -h[1]}, {0, h[1]}};
    /* The clearance in cells matters only up to 1, and it falls by at most 1 from cell to cell. */
    const size_t columns = mesh->grid.cells[0];
    for (size_t k = 0; k < mesh->size; k++) {
        const double at_least = gw_max(k % columns > 0 ? mesh->open[k - 1] : 0,
                                       k >= columns ? mesh->open[k - columns] : 0) -
                                1;
        mesh->open[k] = at_least > 1 ? at_least
                                     : gw_region_signed_distance(region, gw_mfg_centre(mesh, k)) /
                                           fmax(h[0], h[1]);
    }
    for (size_t k = 0; k < mesh->size; k++) {
        for (int face = 0; face < 4; face++) {
            const size_t beyond = gw_mfg_neighbour(mesh, k, face / 2, face % 2);
            const double fraction = mesh->open[k] > 0 && mesh->open[k] <= 1
                                        ? open_fraction(region, gw_mfg_centre(mesh, k), way[face])
                                        : 1;
            if (mesh->open[k] > 0 && (fraction < 1 || mesh->open[beyond] <= 0))
                mesh->barrier[face / 2][face % 2][k] = 1 / fraction;
        }
    }
    for (size_t k = 0; k < mesh->size; k++) {
        mesh->open[k] = mesh->volume[k] = mesh->open[k] > 0;
        for (int face = 0; face < 4; face++) {
            const size_t beyond = gw_mfg_neighbour(mesh, k, face / 2, face % 2);
            const bool is_barred =
                mesh->barrier[face / 2][face % 2][k] > 0 ||
                (beyond != k && mesh->barrier[face / 2][1 - face % 2][beyond] > 0);
            mesh->aperture[face / 2][face % 2][k] = is_barred ? 0 : mesh->open[k];
        }
    }
}

gw_status gw_mfg_mesh_init(gw_mfg_mesh *mesh, gw_arena *arena, const gw_mfg_equation *equation,
                           const size_t cells[2], gw_error *err)
{
    const bool has_barriers = equation->region && equation->obstacles_are_barriers;
    gw_fp_equation shape = {.dimensions = equation->dimensions,
                            .box = equation->box,
                            .region = has_barriers ? NULL : equation->region};
    for (int axis = 0; axis < 2; axis++)
        if (equation->population->side[axis][0] == GW_MFG_PERIODIC)
            shape.side[axis][0] = shape.side[axis][1] = GW_SIDE_PERIODIC;
    gw_mesh cut;
    GW_TRY(gw_mesh_init(&cut, arena, &shape, cells, err));
    const size_t size = cells[0] * cells[1];
    *mesh = (gw_mfg_mesh){.grid = cut.grid,
                          .size = size,
                          .periodic = {cut.periodic[0], cut.periodic[1]},
                          .open = GW_NEW(arena, double, size),
                          .volume = GW_NEW(arena, double, size)};
    for (int face = 0; face < 4; face++) {
        mesh->aperture[face / 2][face % 2] = GW_NEW(arena, double, size);
        mesh->barrier[face / 2][face % 2] = GW_NEW(arena, double, size);
    }
    if (arena->failed)
        return GW_NO_MEMORY(err);
    if (has_barriers) {
        place_barriers(mesh, equation->region);
        return GW_OK;
    }
    for (size_t k = 0; k < size; k++) {
        const size_t at[2] = {k % cells[0], k / cells[0]};
        mesh->open[k] = gw_mesh_volume(&cut, at[0], at[1]);
        if (mesh->open[k] == 0)
            continue;
        mesh->volume[k] = fmax(mesh->open[k], least_volume);
        for (int face = 0; face < 2 * equation->dimensions; face++) {
            const int axis = face / 2;
            const size_t index =
                gw_bundle_index(cells[axis] + 1, at[1 - axis], at[axis] + (size_t)face % 2);
            mesh->aperture[axis][face % 2][k] = cut.volume ? cut.aperture[axis][index] : 1;
        }
    }
    return GW_OK;
}

double gw_mfg_integral(const gw_mfg_mesh *mesh, const double *values)
{
    const size_t columns = mesh->grid.cells[0];
    double sum = 0;
    for (size_t first = 0; first < mesh->size; first += columns)
        sum += gw_inner(columns, mesh->volume + first, values + first);
    return sum * gw_grid_cell_area(&mesh->grid);
}

static gw_status sample_cells(const gw_mfg_mesh *mesh, const gw_evaluator *evaluator, double t,
                              double *values, gw_error *err)
{
    const double width[3] = {mesh->grid.spacing[0], mesh->grid.spacing[1], 0};
    for (size_t k = 0; k < mesh->size; k++) {
        const gw_point at = gw_mfg_centre(mesh, k);
        values[k] = 0;
        if (mesh->volume[k] > 0)
            GW_TRY(gw_evaluate_cell(evaluator, (const double[]){at.x, at.y, t}, width, &values[k],
                                    err));
    }
    return GW_OK;
}

gw_status gw_mfg_sample(const gw_mfg_mesh *mesh, const gw_field *field, double t, double *values,
                        gw_error *err)
{
    gw_evaluator evaluator;
    gw_status status = gw_evaluator_open(field, &evaluator, err);
    if (status == GW_OK)
        GW_BATCHED(status = sample_cells(mesh, &evaluator, t, values, err));
    gw_evaluator_close(&evaluator);
    return status;
}

static gw_status sample_side(const gw_mfg_mesh *mesh, const gw_evaluator *evaluator, int axis,
                             int end, double t, double *values, gw_error *err)
{
    const gw_grid *grid = &mesh->grid;
    double at[3] = {0, 0, t};
    double width[3] = {0, 0, 0};
    at[axis] = gw_grid_coordinate(grid, axis, end ? (double)grid->cells[axis] : 0);
    width[1 - axis] = grid->spacing[1 - axis];
    for (size_t line = 0; line < grid->cells[1 - axis]; line++) {
        at[1 - axis] = gw_grid_coordinate(grid, 1 - axis, (double)line + 0.5);
        GW_TRY(gw_evaluate_cell(evaluator, at, width, &values[line], err));
    }
    return GW_OK;
}

gw_status gw_mfg_sample_side(const gw_mfg_mesh *mesh, const gw_field *field, int axis, int end,
                             double t, double *values, gw_error *err)
{
    gw_evaluator evaluator;
    gw_status status = gw_evaluator_open(field, &evaluator, err);
    if (status == GW_OK)
        GW_BATCHED(status = sample_side(mesh, &evaluator, axis, end, t, values, err));
    gw_evaluator_close(&evaluator);
    return status;
}

gw_status gw_mfg_sample_density(const gw_mfg_mesh *mesh, const gw_field *field, double t,
                                double *values, gw_error *err)
{
    GW_TRY(gw_mfg_sample(mesh, field, t, values, err));
    for (size_t k = 0; k < mesh->size; k++) {
        if (values[k] < 0)
            return GW_BAD_INPUT(
                err, field->place,
                "%s is %g at x = %g, y = %g; it counts players, so make it 0 or more", field->name,
                values[k], gw_mfg_centre(mesh, k).x, gw_mfg_centre(mesh, k).y);
        if (mesh->volume[k] > 0)
            values[k] *= mesh->open[k] / mesh->volume[k];
    }
    return GW_OK;
}

/* A line with its mirror image is periodic, and interpolation on that keeps the sum. */
static gw_lagrange_stencil stencil_at(const gw_mfg_mesh *from, const gw_mfg_mesh *to, int axis,
                                      size_t index, int points)
{
    const size_t count = from->grid.cells[axis];
    const double position = ((double)index + 0.5) * (double)count / (double)to->grid.cells[axis];
    gw_lagrange_stencil stencil =
        gw_lagrange_at(position - 0.5, from->periodic[axis] ? count : 2 * count, points, true);
    for (int k = 0; k < stencil.points; k++)
        if (stencil.index[k] >= count)
            stencil.index[k] = 2 * count - 1 - stencil.index[k];
    return stencil;
}

static void interpolate_open_cells(const gw_mfg_mesh *from, const double *values,
                                   const gw_mfg_mesh *to, double *out)
{
    for (size_t k = 0; k < to->size; k++) {
        const gw_bilinear stencil = gw_bilinear_at(&from->grid, gw_mfg_centre(to, k));
        double sum = 0;
        double total = 0;
        for (int corner = 0; corner < 4; corner++) {
            const double weight = stencil.weight[corner] * from->open[stencil.cell[corner]];
            sum += weight * values[stencil.cell[corner]];
            total += weight;
        }
        out[k] = total > 0 && to->volume[k] > 0 ? sum / total : 0;
    }
}

void gw_mfg_interpolate(const gw_mfg_mesh *from, const double *values, const gw_mfg_mesh *to,
                        int points, double *scratch, double *out)
{
    for (size_t k = 0; k < from->size; k++) {
        if (from->open[k] < 1) {
            interpolate_open_cells(from, values, to, out);
            return;
        }
    }
    const size_t columns = to->grid.cells[0];
    for (size_t i = 0; i < columns; i++) {
        const gw_lagrange_stencil stencil = stencil_at(from, to, 0, i, points);
        for (size_t j = 0; j < from->grid.cells[1]; j++) {
            double sum = 0;
            for (int k = 0; k < stencil.points; k++)
                sum += stencil.weight[k] * values[j * from->grid.cells[0] + stencil.index[k]];
            scratch[j * columns + i] = sum;
        }
    }
    memset(out, 0, to->size * sizeof *out);
    for (size_t j = 0; j < to->grid.cells[1]; j++) {
        const gw_lagrange_stencil stencil = stencil_at(from, to, 1, j, points);
        double *row = out + j * columns;
        for (int k = 0; k < stencil.points; k++)
            gw_combine(columns, row, stencil.weight[k], scratch + stencil.index[k] * columns, row);
    }
}
