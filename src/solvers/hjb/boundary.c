/* Fills the ghost nodes beyond one side: with prescribed values, by extrapolation at an open side
 * or through a value on the side, or with the values of the opposite side at a periodic one. */
#include "solvers/hjb/boundary.h"

#include "core/batch.h"

size_t gw_hjb_edge_index(const gw_hjb_boundary *side, size_t line)
{
    const size_t last = side->end ? side->mesh->grid.cells[side->axis] - 1 : 0;
    return side->axis == 0 ? gw_hjb_index(side->mesh, last, line)
                           : gw_hjb_index(side->mesh, line, last);
}

/* The coordinate that lies so many cells beyond the last node. */
static double coordinate_beyond(const gw_hjb_boundary *side, double cells)
{
    const double last = (double)side->mesh->grid.cells[side->axis] - 1;
    return gw_hjb_coordinate(side->mesh, side->axis, side->end ? last + cells : -cells);
}

double gw_hjb_prescribed_coordinate(const gw_hjb_boundary *side)
{
    return coordinate_beyond(side, side->kind == GW_HJB_DIRICHLET ? 0.5 : 1);
}

static gw_status value_beyond(const gw_hjb_boundary *side, size_t line, double cells, double time,
                              double *value, gw_error *err)
{
    double at[2];
    at[side->axis] = coordinate_beyond(side, cells);
    at[1 - side->axis] = gw_hjb_coordinate(side->mesh, 1 - side->axis, (double)line);
    GW_TRY(gw_evaluate(side->value, at[0], at[1], time, value, err));
    if (side->jump_side != GW_AT_CENTRE) {
        double width[2] = {0, 0};
        width[1 - side->axis] = side->mesh->grid.spacing[1 - side->axis];
        gw_take_side_of_jump(side->value, (const double[]){at[0], at[1], time}, width,
                             side->jump_side, value);
    }
    if (side->offset)
        *value += side->offset[line];
    return GW_OK;
}

/* Let s count cells inwards from the side, so that the nodes lie at 1/2, 3/2, ... Newton's form of
 * the polynomial through the side's value g and the first two nodes is
 *
 *     g + slope s + curvature s (s - 1/2).
 *
 * u may jump at the side, where leaving costs more than staying. So the curvature is kept within
 * twice that of the first three nodes, which it is anyway where u is smooth. */
static void extrapolate_through(double on_side, int degree, double *edge, ptrdiff_t outwards)
{
    const double slope = degree > 0 ? 2 * (*edge - on_side) : 0;
    double curvature = 0;
    if (degree > 1) {
        const double bound = edge[0] - 2 * edge[-outwards] + edge[-2 * outwards];
        curvature = (edge[-outwards] - *edge - slope) / 1.5;
        curvature = gw_min(gw_max(curvature, gw_min(bound, 0)), gw_max(bound, 0));
    }
    for (int k = 1; k <= GW_GHOSTS; k++)
        edge[k * outwards] = on_side + (0.5 - k) * (slope - k * curvature);
}

static gw_status fill_ghosts(const gw_hjb_boundary *side, double time, double *u, gw_error *err)
{
    const gw_hjb_mesh *mesh = side->mesh;
    const ptrdiff_t cells = (ptrdiff_t)mesh->grid.cells[side->axis];
    const ptrdiff_t outwards = (side->end ? 1 : -1) * gw_hjb_pitch(mesh, side->axis);
    for (size_t line = 0; line < mesh->grid.cells[1 - side->axis]; line++) {
        const size_t index = gw_hjb_edge_index(side, line);
        if (mesh->blocked[index] == GW_HJB_IN_OBSTACLE)
            continue;
        double *edge = u + index;
        const int inner = gw_hjb_open_nodes(mesh->blocked[index], side->axis, 1 - side->end);
        if (side->kind == GW_HJB_DIRICHLET) {
            double on_side = 0;
            GW_TRY(value_beyond(side, line, 0.5, time, &on_side, err));
            extrapolate_through(on_side, inner < 2 && side->degree > 1 ? 1 : side->degree, edge,
                                outwards);
            continue;
        }
        const double rise = inner > 0 ? *edge - edge[-outwards] : 0;
        for (int k = 1; k <= GW_GHOSTS; k++) {
            double *ghost = &edge[k * outwards];
            if (side->kind == GW_HJB_OPEN)
                *ghost = *edge + k * rise;
            else if (side->kind == GW_HJB_PERIODIC)
                *ghost = edge[(k - cells) * outwards];
            else
                GW_TRY(value_beyond(side, line, k, time, ghost, err));
        }
    }
    return GW_OK;
}

gw_status gw_hjb_fill_side(const gw_hjb_boundary *side, double time, double *u, gw_error *err)
{
    gw_status status = GW_OK;
    if (side->kind != GW_HJB_WALL)
        GW_BATCHED(status = fill_ghosts(side, time, u, err));
    return status;
}
