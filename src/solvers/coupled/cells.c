/* Samples a member's initial Gaussian on a mesh with obstacles, and remaps masses between grids. */
#include "solvers/coupled/cells.h"

#include "core/vector.h"

#include <math.h>

/* Exponents of the Gaussian. Beyond the first it is below rounding, so it does not matter whether a
 * wall hides the cell. The second stands for nothing at all, without subnormal products. */
static const double negligible_exponent = 40;
static const double largest_exponent = 200;

/* A wall that is thinner than a cell closes a face between two open cells. The cell's piece then
 * belongs with the neighbour on its other side, wherever its own centre lies. */
static bool is_behind_thin_wall(const gw_mesh *mesh, const gw_region *region, gw_point start,
                                size_t i, size_t j)
{
    for (int axis = 0; axis < 2; axis++) {
        const size_t along = axis == 0 ? i : j;
        const size_t line = axis == 0 ? j : i;
        const size_t cells = mesh->grid.cells[axis];
        if (along == 0 || along + 1 == cells)
            continue;
        const bool is_open[] = {mesh->aperture[axis][gw_bundle_index(cells + 1, line, along)] > 0,
                                mesh->aperture[axis][gw_bundle_index(cells + 1, line, along + 1)] >
                                    0};
        if (is_open[0] == is_open[1])
            continue;
        size_t joined[] = {i, j};
        size_t parted[] = {i, j};
        joined[axis] = is_open[1] ? along + 1 : along - 1;
        parted[axis] = is_open[1] ? along - 1 : along + 1;
        const gw_point centre = gw_grid_centre(&mesh->grid, joined[0], joined[1]);
        if (gw_mesh_volume(mesh, parted[0], parted[1]) > 0 && gw_region_contains(region, centre) &&
            !gw_region_in_sight(region, start, centre))
            return true;
    }
    return false;
}

/* The centre of a cut cell may lie just inside a wall, which then must not hide it. So the line
 * of sight to such a cell ends one diagonal of a cell before its centre. */
static bool is_hidden(const gw_mesh *mesh, const gw_region *region, gw_point start, size_t i,
                      size_t j)
{
    if (!region)
        return false;
    const gw_point centre = gw_grid_centre(&mesh->grid, i, j);
    const bool is_whole = gw_mesh_volume(mesh, i, j) == 1;
    if (!is_whole && is_behind_thin_wall(mesh, region, start, i, j))
        return true;
    if (gw_region_in_sight(region, start, centre))
        return false;
    if (is_whole || gw_region_signed_distance(region, centre) > 0)
        return true;
    const double shortening =
        hypot(mesh->grid.spacing[0], mesh->grid.spacing[1]) / gw_distance(start, centre);
    return shortening < 1 && !gw_region_in_sight(region, start, gw_lerp(centre, start, shortening));
}

/* exp(-|x - start|^2 / (2 spread^2)) where the start is in sight, scaled to mass 1. The exponent is
 * taken relative to the nearest open cell, so that a narrow Gaussian cannot underflow everywhere.
 */
void gw_sample_gaussian(const gw_mesh *mesh, const gw_region *region, const double *area,
                        const gw_member *member, double *state)
{
    double least = INFINITY;
    for (size_t i = 0; i < mesh->grid.cells[0]; i++) {
        for (size_t j = 0; j < mesh->grid.cells[1]; j++) {
            const size_t k = gw_mesh_index(mesh, i, j);
            const gw_point centre = gw_grid_centre(&mesh->grid, i, j);
            const gw_point gap = gw_sub(centre, member->start);
            state[k] = gw_dot(gap, gap) / (2 * member->spread * member->spread);
            if (state[k] < negligible_exponent && area[k] > 0 &&
                is_hidden(mesh, region, member->start, i, j))
                state[k] += largest_exponent;
            least = area[k] > 0 && state[k] < least ? state[k] : least;
        }
    }
    for (size_t k = 0; k < mesh->size; k++)
        state[k] = area[k] > 0 ? exp(-fmin(state[k] - least, largest_exponent)) : 0;
    gw_scale(mesh->size, 1 / gw_inner(mesh->size, area, state), state, state);
}

void gw_set_gaussian(const gw_stepper *stepper, const gw_member *member, double *state)
{
    gw_sample_gaussian(stepper->mesh, stepper->equation->region, stepper->quadrature, member,
                       state);
}

/* Where a cell of one grid lies along an axis, in cells of the other. */
static gw_interval span_in(const gw_grid *to, const gw_grid *from, int axis, size_t cell)
{
    if (to->low[axis] == from->low[axis] && to->spacing[axis] == from->spacing[axis])
        return (gw_interval){(double)cell, (double)cell + 1};
    return (gw_interval){
        gw_grid_position(to, axis, gw_grid_coordinate(from, axis, (double)cell)),
        gw_grid_position(to, axis, gw_grid_coordinate(from, axis, (double)cell + 1))};
}

static double fraction_in(gw_interval span, size_t cell)
{
    return (fmin(span.upper, (double)cell + 1) - fmax(span.lower, (double)cell)) /
           (span.upper - span.lower);
}

void gw_remap_cell(const gw_grid *from, size_t i, size_t j, double mass, const gw_grid *to,
                   double *masses)
{
    const gw_interval x = span_in(to, from, 0, i);
    const gw_interval y = span_in(to, from, 1, j);
    for (size_t row = (size_t)fmax(y.lower, 0); (double)row < y.upper && row < to->cells[1]; row++)
        for (size_t column = (size_t)fmax(x.lower, 0);
             (double)column < x.upper && column < to->cells[0]; column++)
            masses[row * to->cells[0] + column] +=
                mass * fraction_in(x, column) * fraction_in(y, row);
}
