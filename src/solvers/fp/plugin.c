/* The operations of an axis for a user's scheme. It sees one line at a time, so the lines of a
 * bundle are copied out and back. */
#include "solvers/fp/bundle.h"

#include <math.h>
#include <string.h>

/* The arrays in the scratch, each with an entry per face. The user's scratch comes last. */
enum { DRIFT, DIFFUSION, DENSITY, FLUX, RESULT, USER_SCRATCH };

typedef struct single_line {
    gw_cell_line view;
    const gw_fp_scheme *scheme;
    double *f, *flux, *result;
} single_line;

/* The lines of the bundle that are not padding. */
static size_t lines_in(const gw_bundle *bundle)
{
    const gw_axis *axis = bundle->axis;
    const size_t left = axis->mesh->grid.cells[1 - axis->index] - bundle->index * GW_BUNDLE;
    return left < GW_BUNDLE ? left : GW_BUNDLE;
}

static void gather(const gw_vec *bundled, size_t lane, size_t count, double shift, double *out)
{
    for (size_t k = 0; k < count; k++)
        out[k] = ((const double *)bundled)[k * GW_BUNDLE + lane] + shift;
}

static void scatter(const double *values, size_t lane, size_t count, gw_vec *bundled)
{
    for (size_t k = 0; k < count; k++)
        ((double *)bundled)[k * GW_BUNDLE + lane] = values[k];
}

static single_line take_line(const gw_bundle *bundle, size_t lane, const gw_vec *f)
{
    const gw_axis *axis = bundle->axis;
    const gw_grid *grid = &axis->mesh->grid;
    const size_t faces = axis->cells + 1;
    double *scratch = (double *)bundle->scratch;
    double *drift = scratch + DRIFT * faces;
    double *diffusion = scratch + DIFFUSION * faces;
    single_line line = {
        .view = {.cells = axis->cells,
                 .h = axis->h,
                 .dt = axis->dt,
                 .drift = drift,
                 .diffusion = diffusion,
                 .side = {axis->side[0], axis->side[1]},
                 .scratch = scratch + USER_SCRATCH * faces,
                 .user = axis->scheme->plugin->user,
                 .axis = axis->index,
                 .t = axis->time,
                 .start = gw_grid_coordinate(grid, axis->index, 0),
                 .across = gw_grid_coordinate(grid, 1 - axis->index,
                                              (double)(bundle->index * GW_BUNDLE + lane) + 0.5)},
        .scheme = axis->scheme->plugin,
        .f = scratch + DENSITY * faces,
        .flux = scratch + FLUX * faces,
        .result = scratch + RESULT * faces};
    gather(gw_bundle_part(bundle, axis->net_drift), lane, faces, axis->control, drift);
    gather(gw_bundle_part(bundle, axis->net_diffusion), lane, faces, 0, diffusion);
    if (axis->side[0] == GW_SIDE_PERIODIC) {
        drift[axis->cells] = drift[0];
        diffusion[axis->cells] = diffusion[0];
    }
    gather(f, lane, axis->cells, 0, line.f);
    for (int end = 0; end < 2; end++)
        gather(gw_bundle_samples(bundle, &axis->value[end]), lane, 1, 0, &line.view.value[end]);
    return line;
}

static void close_walls(const single_line *line)
{
    for (size_t end = 0; end < 2; end++)
        if (line->view.side[end] == GW_SIDE_REFLECTING)
            line->flux[end * line->view.cells] = 0;
}

static single_line line_with_fluxes(const gw_bundle *bundle, size_t lane, const gw_vec *f)
{
    const single_line line = take_line(bundle, lane, f);
    line.flux[0] = line.flux[line.view.cells] = NAN; /* so that forgetting an end shows */
    line.scheme->flux(&line.view, line.f, line.flux);
    close_walls(&line);
    return line;
}

/* (A f)_k = (flux_k - flux_(k+1)) / h. */
static void apply(const gw_bundle *bundle, const gw_vec *f, gw_vec *out)
{
    const size_t cells = bundle->axis->cells;
    memset(out, 0, GW_HALVES * cells * sizeof *out);
    for (size_t lane = 0; lane < lines_in(bundle); lane++) {
        const single_line line = line_with_fluxes(bundle, lane, f);
        for (size_t k = 0; k < cells; k++)
            line.f[k] = (line.flux[k] - line.flux[k + 1]) / line.view.h;
        scatter(line.f, lane, cells, out);
    }
}

/* `line->flux` holds the adjoint of the fluxes. */
static void add_drift_gradient(const single_line *line, size_t lane, gw_vec *gradient)
{
    const size_t faces = line->view.cells + 1;
    memset(line->result, 0, faces * sizeof *line->result);
    line->scheme->drift_adjoint(&line->view, line->f, line->flux, line->result);
    for (size_t k = 0; k < faces; k++)
        ((double *)gradient)[k * GW_BUNDLE + lane] += line->result[k];
}

/* The adjoint of flux k is (adjoint_k - adjoint_(k-1)) / h, with zeros beyond the ends. */
static double apply_transpose(const gw_bundle *bundle, const gw_vec *f, const gw_vec *adjoint,
                              gw_vec *out)
{
    const size_t cells = bundle->axis->cells;
    gw_vec *drift_gradient = gw_bundle_drift_gradient(bundle);
    double sum = 0;
    if (out)
        memset(out, 0, GW_HALVES * cells * sizeof *out);
    for (size_t lane = 0; lane < lines_in(bundle); lane++) {
        const single_line line = take_line(bundle, lane, f);
        gather(adjoint, lane, cells, 0, line.result);
        for (size_t k = 0; k <= cells; k++)
            line.flux[k] =
                ((k < cells ? line.result[k] : 0) - (k > 0 ? line.result[k - 1] : 0)) / line.view.h;
        close_walls(&line);
        sum += line.scheme->flux_adjoint(&line.view, line.f, line.flux, line.result);
        if (out)
            scatter(line.result, lane, cells, out);
        if (drift_gradient && line.scheme->drift_adjoint)
            add_drift_gradient(&line, lane, drift_gradient);
    }
    return sum;
}

static void solve(const gw_bundle *bundle, double gamma, bool transposed, gw_vec *f)
{
    for (size_t lane = 0; lane < lines_in(bundle); lane++) {
        const single_line line = take_line(bundle, lane, f);
        line.scheme->solve(&line.view, gamma, transposed, line.f);
        scatter(line.f, lane, line.view.cells, f);
    }
}

static double outflow(const gw_bundle *bundle, const gw_vec *f)
{
    double sum = 0;
    for (size_t lane = 0; lane < lines_in(bundle); lane++) {
        const single_line line = line_with_fluxes(bundle, lane, f);
        sum += bundle->axis->line_area[bundle->index * GW_BUNDLE + lane] *
               (line.flux[line.view.cells] - line.flux[0]) / line.view.h;
    }
    return sum;
}

const gw_axis_ops gw_plugin_ops = {NULL, apply, apply_transpose, solve, outflow, outflow};
