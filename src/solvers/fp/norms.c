/* Brings a reference solution onto a solver's mesh, and measures the distance from it. */
#include "solvers/fp/norms.h"

#include "solvers/grid/interpolation.h"

#include <string.h>

/* Interpolating by a Fourier series takes work in the square of a line's cells, and cannot be
 * interrupted. At this length that is about a second. */
enum { MAX_FOURIER_CELLS = 4096 };

static gw_norms distance_from(const gw_fp *fp, const double *reference)
{
    const gw_mesh *mesh = &fp->mesh;
    const double area = gw_grid_cell_area(&mesh->grid);
    gw_norm_sums sums = {0};
    for (size_t k = 0; k < mesh->size; k++)
        if (fp->stepper.quadrature[k] != 0)
            gw_norm_sums_add(&sums, fp->state[k] - reference[k],
                             mesh->volume ? area * mesh->volume[k] : area);
    return gw_norms_of(sums);
}

gw_status gw_fp_error(const gw_fp *fp, const gw_field *exact, gw_norms *norms, gw_error *err)
{
    gw_arena arena = {0};
    double *reference = GW_NEW(&arena, double, fp->mesh.size);
    if (!reference)
        return GW_NO_MEMORY(err);
    const gw_status status = gw_sample_cells(exact, &fp->mesh, gw_fp_time(fp), false,
                                             fp->stepper.method.threads, reference, err);
    if (status == GW_OK)
        *norms = distance_from(fp, reference);
    gw_arena_free(&arena);
    return status;
}

/* The interpolated value is the sum over k < points of weight[k] times fine cell index[k]. Both
 * arrays have room for a whole line. */
typedef struct stencil {
    size_t points;
    size_t *index;
    double *weight;
} stencil;

/* For the centre of coarse cell k along an axis. A spectral solution is interpolated by its own
 * series, since on its few cells a polynomial would err far more than the solution does. */
static void find_stencil(const gw_mesh *coarse, const gw_fp *fine, int axis, size_t k, stencil *out)
{
    const size_t cells = fine->mesh.grid.cells[axis];
    const size_t coarse_cells = coarse->grid.cells[axis];
    const bool periodic = fine->mesh.periodic[axis];
    const double position = ((double)k + 0.5) * (double)cells / (double)coarse_cells - 0.5;
    if (fine->stepper.method.scheme->flux == GW_FLUX_SPECTRAL && cells != coarse_cells &&
        cells <= MAX_FOURIER_CELLS) {
        out->points = cells;
        for (size_t i = 0; i < cells; i++)
            out->index[i] = i;
        gw_fourier_weights(position, cells, periodic, out->weight);
        return;
    }
    const gw_lagrange_stencil near = gw_lagrange_at(
        position, cells, cells == coarse_cells ? 1 : GW_MAX_STENCIL_POINTS, periodic);
    out->points = (size_t)near.points;
    memcpy(out->index, near.index, out->points * sizeof *out->index);
    memcpy(out->weight, near.weight, out->points * sizeof *out->weight);
}

/* First along x into `halfway`, which has the coarse columns of the fine rows, and then along y. */
static void interpolate(const gw_mesh *coarse, const gw_fp *fine, stencil *along, double *halfway,
                        double *out)
{
    const size_t columns = coarse->grid.cells[0];
    for (size_t i = 0; i < columns; i++) {
        find_stencil(coarse, fine, 0, i, along);
        for (size_t j = 0; j < fine->mesh.grid.cells[1]; j++)
            for (size_t k = 0; k < along->points; k++)
                halfway[j * columns + i] +=
                    along->weight[k] * fine->state[gw_mesh_index(&fine->mesh, along->index[k], j)];
    }
    for (size_t j = 0; j < coarse->grid.cells[1]; j++) {
        find_stencil(coarse, fine, 1, j, along);
        for (size_t k = 0; k < along->points; k++)
            for (size_t i = 0; i < columns; i++)
                out[gw_mesh_index(coarse, i, j)] +=
                    along->weight[k] * halfway[along->index[k] * columns + i];
    }
}

/* The mean of the fine cells in each coarse one, weighted by their open areas. `volume` starts as
 * zeros over the coarse mesh. */
static void average(const gw_fp *coarse, const gw_fp *fine, double *volume, double *out)
{
    const size_t ratio = fine->mesh.grid.cells[0] / coarse->mesh.grid.cells[0];
    for (size_t j = 0; j < fine->mesh.grid.cells[1]; j++) {
        for (size_t i = 0; i < fine->mesh.grid.cells[0]; i++) {
            const size_t k = gw_mesh_index(&coarse->mesh, i / ratio, j / ratio);
            volume[k] += gw_mesh_volume(&fine->mesh, i, j);
            out[k] +=
                gw_mesh_volume(&fine->mesh, i, j) * fine->state[gw_mesh_index(&fine->mesh, i, j)];
        }
    }
    for (size_t k = 0; k < coarse->mesh.size; k++)
        out[k] = volume[k] > 0 ? out[k] / volume[k] : coarse->state[k];
}

gw_status gw_fp_difference(const gw_fp *coarse, const gw_fp *fine, gw_norms *norms, gw_error *err)
{
    gw_arena arena = {0};
    double *reference = GW_NEW(&arena, double, coarse->mesh.size);
    double *scratch = GW_NEW(&arena, double, coarse->mesh.padded[0] * fine->mesh.padded[1]);
    const size_t longest = fine->mesh.padded[fine->mesh.padded[1] > fine->mesh.padded[0]];
    stencil along = {0, GW_NEW(&arena, size_t, longest), GW_NEW(&arena, double, longest)};
    if (arena.failed) {
        gw_arena_free(&arena);
        return GW_NO_MEMORY(err);
    }
    if (coarse->mesh.volume)
        average(coarse, fine, scratch, reference);
    else
        interpolate(&coarse->mesh, fine, &along, scratch, reference);
    *norms = distance_from(coarse, reference);
    gw_arena_free(&arena);
    return GW_OK;
}
