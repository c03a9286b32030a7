/* Integrates a Gaussian over a region, along the region's edges. In polar coordinates round a point
 * inside, and with lengths in units of sigma, the mass is
 *     1 - (1 / 2 pi) sum over the edges of the integral of exp(-r^2 / 2) d theta,
 * so only the edges nearby matter. */
#include "geometry/gaussian_mass.h"

/* In sigma. Beyond this distance exp(-r^2 / 2) is below 4e-6. */
static const double reach = 5;

/* Of Simpson's rule. They are at most half a sigma long, which gives errors below 1e-5. */
enum { INTERVALS = 20 };

/* The integral along one edge, which is given relative to the point. With d the distance of its
 * line and s the coordinate along it, d theta = d ds / r^2. That is singular as d tends to 0. So
 * the angle is taken exactly, and only d (exp(-r^2 / 2) - 1) / r^2 is integrated numerically. */
static double edge_integral(gw_segment edge)
{
    const gw_point along = gw_unit(gw_sub(edge.to, edge.from));
    const double d = gw_cross(edge.from, along);
    const double first = gw_max(gw_dot(edge.from, along), -reach);
    const double last = gw_min(gw_dot(edge.to, along), reach);
    if (d * d == 0 || fabs(d) > reach || first >= last)
        return 0;
    const double step = (last - first) / INTERVALS;
    double sum = 0;
    for (int k = 0; k <= INTERVALS; k++) {
        const double s = first + k * step;
        const double square = d * d + s * s;
        const double weight = k == 0 || k == INTERVALS ? 1 : 2 + 2 * (k % 2);
        sum += weight * expm1(-square / 2) / square;
    }
    return atan(last / d) - atan(first / d) + d * sum * step / 3;
}

/* The index of the first cell whose centre is not below the coordinate. */
static size_t first_cell_from(const gw_grid *grid, int axis, double coordinate)
{
    const double index = ceil(gw_grid_position(grid, axis, coordinate) - 0.5);
    return (size_t)gw_min(gw_max(index, 0), (double)grid->cells[axis]);
}

static void subtract_edge(gw_segment edge, const gw_grid *grid, double sigma, gw_monitor *monitor,
                          double *mass)
{
    const gw_box box = gw_box_widened(gw_box_of(edge), reach * sigma);
    const size_t first[] = {first_cell_from(grid, 0, box.low.x),
                            first_cell_from(grid, 1, box.low.y)};
    const size_t end[] = {first_cell_from(grid, 0, box.high.x),
                          first_cell_from(grid, 1, box.high.y)};
    for (size_t j = first[1]; j < end[1] && gw_monitor_advance(monitor, 0); j++) {
        for (size_t i = first[0]; i < end[0]; i++) {
            const gw_point centre = gw_grid_centre(grid, i, j);
            const gw_segment scaled = {gw_times(1 / sigma, gw_sub(edge.from, centre)),
                                       gw_times(1 / sigma, gw_sub(edge.to, centre))};
            mass[j * grid->cells[0] + i] -= edge_integral(scaled) / (2 * M_PI);
        }
    }
}

void gw_gaussian_mass(const gw_region *region, const gw_grid *grid, double sigma,
                      gw_monitor *monitor, double *mass)
{
    /* m. On an edge, up to rounding, the angles may be those of the wrong side. */
    const double least_distance = 1e-6;
    for (size_t cell = 0; cell < gw_grid_size(grid); cell++)
        mass[cell] = 1;
    for (size_t k = 0; k < region->edge_count; k++)
        subtract_edge(region->edge[k], grid, sigma, monitor, mass);
    for (size_t cell = 0; cell < gw_grid_size(grid); cell++) {
        if (cell % grid->cells[0] == 0 && !gw_monitor_advance(monitor, 0))
            return;
        const gw_point centre = gw_grid_centre(grid, cell % grid->cells[0], cell / grid->cells[0]);
        /* No edge is near a cell whose mass is untouched. */
        const bool inside = mass[cell] == 1
                                ? gw_region_contains(region, centre)
                                : gw_region_signed_distance(region, centre) > least_distance;
        mass[cell] = inside ? mass[cell] : 0;
    }
}
