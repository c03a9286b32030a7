#include "solvers/ensemble/ensemble.h"

#include <math.h>

gw_status gw_tabulate_drift(const gw_probe *drift, double coordinate, double dt, int steps,
                            size_t stride, double *out, gw_error *err)
{
    const double offset = dt / sqrt(12);
    double early = 0;
    double late = 0;
    for (int n = 0; n < steps; n++) {
        const double middle = (n + 0.5) * dt;
        if (n == 0 || drift->field->uses & GW_USES_T) {
            GW_TRY(gw_probe_value(drift, coordinate, coordinate, middle - offset, &early, err));
            GW_TRY(gw_probe_value(drift, coordinate, coordinate, middle + offset, &late, err));
        }
        out[(size_t)n * stride] = (early + late) / 2;
    }
    return GW_OK;
}

double gw_node_weight(const gw_ensemble_spec *spec, int node)
{
    return spec->horizon / spec->steps * (node == 0 || node == spec->steps ? 0.5 : 1);
}

void gw_rasterise_product(double (*below)(const void *density, int axis, double coordinate),
                          const void *density, const gw_raster *raster, double *mass)
{
    const size_t columns = raster->cells[0];
    const size_t rows = raster->cells[1];
    const gw_box box = raster->box;
    /* The first row holds the distribution along x until the others are done. */
    double edge = below(density, 0, box.low.x);
    for (size_t i = 0; i < columns; i++) {
        const double before = edge;
        edge =
            below(density, 0, gw_between(box.low, box.high, (double)(i + 1) / (double)columns).x);
        mass[i] = edge - before;
    }
    edge = below(density, 1, box.high.y);
    for (size_t j = rows; j-- > 0;) {
        const double above = edge;
        edge = below(density, 1, gw_between(box.low, box.high, (double)j / (double)rows).y);
        for (size_t i = 0; i < columns; i++)
            mass[j * columns + i] = mass[i] * (above - edge);
    }
}
