/* What all ensemble types use: the means of a drift over the time steps, the weights of the
 * trapezoidal rule, and the masses of a product density on a grid. */
#include "solvers/coupled/ensemble.h"

#include "core/vector.h"

#include <math.h>

/* A drift of t alone is averaged on at least this many intervals of the horizon. Chosen by trial:
 * it trades the time to set up against the shortest pulse that counts. */
enum { MIN_INTERVALS = 2048 };

/* The slack of gw_penalised_overlap, as a fraction of the overlap 1 / (4 pi spread^2) of the widest
 * member with itself. Chosen by trial: a smaller one makes the cost stiffer. */
static const double slack_fraction = 1e-4;

/* The mean over step n, by the two-point Gauss rule on each of its parts. */
static gw_status mean_over_step(const gw_evaluator *drift, double coordinate, double dt, int n,
                                int parts, double *mean, gw_error *err)
{
    double sum = 0;
    for (int part = 0; part < parts; part++) {
        for (int point = 0; point < 2; point++) {
            const double within = (part + 0.5 + (point - 0.5) / sqrt(3)) / parts;
            double value = 0;
            GW_TRY(gw_evaluate(drift, coordinate, coordinate, (n + within) * dt, &value, err));
            sum += value;
        }
    }
    *mean = sum / (2 * parts);
    return GW_OK;
}

gw_status gw_tabulate_drift(const gw_evaluator *drift, double coordinate, double dt, int steps,
                            size_t stride, double *out, gw_error *err)
{
    const unsigned uses = drift->field->uses;
    const int parts = uses == GW_USES_T ? MIN_INTERVALS / steps + 1 : 1;
    double mean = 0;
    for (int n = 0; n < steps; n++) {
        if (n == 0 || uses & GW_USES_T)
            GW_TRY(mean_over_step(drift, coordinate, dt, n, parts, &mean, err));
        out[(size_t)n * stride] = mean;
    }
    return GW_OK;
}

gw_status gw_tabulate_uniform_drift(const gw_ensemble_spec *spec, const gw_field *drift,
                                    size_t stride, double *out, gw_error *err)
{
    gw_evaluator evaluator;
    GW_TRY(gw_evaluator_open(drift, &evaluator, err));
    const gw_status status = gw_tabulate_drift(&evaluator, 0, spec->horizon / spec->steps,
                                               spec->steps, stride, out, err);
    gw_evaluator_close(&evaluator);
    return status;
}

double gw_overlap_slack(const gw_ensemble_spec *spec)
{
    double widest = 0;
    for (size_t p = 0; p < spec->count; p++)
        widest = fmax(widest, spec->member[p].spread);
    return slack_fraction / (4 * M_PI * widest * widest);
}

double gw_node_weight(const gw_ensemble_spec *spec, int node)
{
    return spec->horizon / spec->steps * (node == 0 || node == spec->steps ? 0.5 : 1);
}

/* Writes the mass of the raster's cell i along the axis to mass[i * stride]. */
static void rasterise_line(gw_masses_below_fn *below, const void *density, const gw_grid *raster,
                           int axis, size_t stride, double *mass)
{
    enum { EDGES = 80 }; /* at once; a multiple of 8 */
    const size_t cells = raster->cells[axis];
    for (size_t first = 0; first < cells; first += EDGES - 1) {
        const size_t count = cells - first < EDGES ? cells - first + 1 : EDGES;
        double edge[EDGES] = {0};
        for (size_t k = 0; k < count; k++)
            edge[k] = gw_grid_coordinate(raster, axis, (double)(first + k));
        below(density, axis, count, edge);
        for (size_t k = 0; k + 1 < count; k++)
            mass[(first + k) * stride] = edge[k + 1] - edge[k];
    }
}

void gw_rasterise_product(gw_masses_below_fn *below, const void *density, const gw_grid *raster,
                          double *mass)
{
    const size_t columns = raster->cells[0];
    /* The first column holds the distribution along y, and the first row that along x. */
    rasterise_line(below, density, raster, 1, columns, mass);
    const double first_row = mass[0];
    rasterise_line(below, density, raster, 0, 1, mass);
    for (size_t j = 1; j < raster->cells[1]; j++)
        gw_scale(columns, mass[j * columns], mass, mass + j * columns);
    gw_scale(columns, first_row, mass, mass);
}
