/* Lays out the HJB solver's arrays, and marks where walls and obstacles cut the lines of nodes. */
#include "solvers/hjb/mesh.h"

#include <math.h>

enum { ROW_OFFSET = GW_HJB_ALIGNMENT }; /* before a row's first node: its ghosts, rounded up */

/* In cells. A node this near to an edge counts as on it, whatever the rounding. */
static const double rounding_allowance = 1e-9;

/* In cells. An edge this near to a side of the grid is that side, and leaves it its own kind. */
static const double side_allowance = 1e-6;

static size_t stride_of(size_t columns)
{
    return (ROW_OFFSET + columns + GW_GHOSTS + GW_HJB_ALIGNMENT - 1) / GW_HJB_ALIGNMENT *
           GW_HJB_ALIGNMENT;
}

static size_t ghost_rows_of(const gw_grid *grid)
{
    return grid->dimensions == 2 ? GW_GHOSTS : 0;
}

double gw_hjb_array_bytes(const gw_grid *grid)
{
    return sizeof(double) * (double)stride_of(grid->cells[0]) *
           (double)(grid->cells[1] + 2 * ghost_rows_of(grid));
}

/* A line is a row for axis 0, and a column for axis 1. */
static uint8_t *flags_at(const gw_hjb_mesh *mesh, int axis, size_t line, size_t along)
{
    const size_t index =
        axis == 0 ? gw_hjb_index(mesh, along, line) : gw_hjb_index(mesh, line, along);
    return &mesh->blocked[index];
}

static void block(uint8_t *flags, int axis, int end, int count)
{
    const int shift = 4 * axis + 2 * end;
    if ((*flags >> shift & 3) < count)
        *flags = (uint8_t)((*flags & ~(3 << shift)) | count << shift);
}

/* Puts a wall on a face. Face k lies between the nodes k - 1 and k of a line. */
static void close_face(const gw_hjb_mesh *mesh, bool periodic, int axis, size_t line, long face)
{
    const long count = (long)mesh->grid.cells[axis];
    for (int away = 0; away < GW_GHOSTS; away++) {
        for (int end = 0; end < 2; end++) {
            long node = end ? face - 1 - away : face + away;
            if (periodic)
                node = (node + count) % count;
            if (node >= 0 && node < count)
                block(flags_at(mesh, axis, line, (size_t)node), axis, end, GW_GHOSTS - away);
        }
    }
}

/* In nodes from the first. */
static double position_of(const gw_hjb_mesh *mesh, gw_point point, int axis)
{
    return gw_grid_position(&mesh->grid, axis, gw_along(point, axis)) - 0.5;
}

/* Closes the face between any two nodes that the edge separates or touches. So no wall is missed,
 * however thin it is. */
static void cut_lines(const gw_hjb_mesh *mesh, bool periodic, int axis, gw_segment edge)
{
    const double from = position_of(mesh, edge.from, 1 - axis);
    const double to = position_of(mesh, edge.to, 1 - axis);
    const double first = fmax(0, ceil(fmin(from, to) - rounding_allowance));
    const double last =
        fmin((double)mesh->grid.cells[1 - axis] - 1, floor(fmax(from, to) + rounding_allowance));
    if (fabs(to - from) < rounding_allowance || first > last)
        return;
    const double high_side = (double)mesh->grid.cells[axis] - 0.5;
    for (size_t line = (size_t)first; line <= (size_t)last; line++) {
        const double fraction = fmin(fmax(((double)line - from) / (to - from), 0), 1);
        const double at = position_of(mesh, gw_lerp(edge.from, edge.to, fraction), axis);
        if (at <= -0.5 + side_allowance || at >= high_side - side_allowance)
            continue;
        close_face(mesh, periodic, axis, line, (long)ceil(at - rounding_allowance));
        close_face(mesh, periodic, axis, line, (long)ceil(at + rounding_allowance));
    }
}

static bool touches_wall(uint8_t blocked)
{
    return !gw_hjb_open_nodes(blocked, 0, 0) || !gw_hjb_open_nodes(blocked, 0, 1) ||
           !gw_hjb_open_nodes(blocked, 1, 0) || !gw_hjb_open_nodes(blocked, 1, 1);
}

/* The region is asked only beside a wall, since nowhere else can the answer change along a row. */
static void mark_obstacles(const gw_hjb_mesh *mesh)
{
    const gw_grid *grid = &mesh->grid;
    const double least_depth = rounding_allowance * fmin(grid->spacing[0], grid->spacing[1]);
    for (size_t j = 0; j < grid->cells[1]; j++) {
        uint8_t *row = flags_at(mesh, 0, j, 0);
        bool open = true;
        bool may_change = true;
        for (size_t i = 0; i < grid->cells[0]; i++) {
            const bool touches = touches_wall(row[i]);
            if (may_change || touches)
                open = gw_region_signed_distance(mesh->region, gw_grid_centre(grid, i, j)) >
                       least_depth;
            may_change = touches;
            if (!open)
                row[i] = GW_HJB_IN_OBSTACLE;
        }
    }
}

static void enclose_obstacle_nodes(const gw_hjb_mesh *mesh, bool periodic, int axis)
{
    for (size_t line = 0; line < mesh->grid.cells[1 - axis]; line++) {
        for (size_t k = 0; k < mesh->grid.cells[axis]; k++) {
            if (*flags_at(mesh, axis, line, k) != GW_HJB_IN_OBSTACLE)
                continue;
            close_face(mesh, periodic, axis, line, (long)k);
            close_face(mesh, periodic, axis, line, (long)k + 1);
        }
    }
}

static void close_side(const gw_hjb_mesh *mesh, int axis, int end)
{
    for (size_t line = 0; line < mesh->grid.cells[1 - axis]; line++)
        close_face(mesh, false, axis, line, end ? (long)mesh->grid.cells[axis] : 0);
}

gw_status gw_hjb_mesh_init(gw_hjb_mesh *mesh, gw_arena *arena, const gw_hjb_equation *equation,
                           gw_error *err)
{
    const gw_grid *grid = &equation->grid;
    const gw_region *region = equation->region;
    const size_t stride = stride_of(grid->cells[0]);
    *mesh = (gw_hjb_mesh){.grid = *grid,
                          .region = region,
                          .stride = stride,
                          .first = ghost_rows_of(grid) * stride + ROW_OFFSET,
                          .size = (grid->cells[1] + 2 * ghost_rows_of(grid)) * stride};
    mesh->blocked = GW_NEW(arena, uint8_t, mesh->size);
    mesh->row_blocked = GW_NEW(arena, uint8_t, grid->cells[1]);
    if (!mesh->blocked || !mesh->row_blocked)
        return GW_NO_MEMORY(err);
    for (int axis = 0; axis < grid->dimensions; axis++)
        for (int end = 0; end < 2; end++)
            if (equation->side[axis][end] == GW_HJB_WALL)
                close_side(mesh, axis, end);
    if (region) {
        const bool periodic[2] = {equation->side[0][0] == GW_HJB_PERIODIC,
                                  equation->side[1][0] == GW_HJB_PERIODIC};
        for (int axis = 0; axis < 2; axis++)
            for (size_t e = 0; e < region->edge_count; e++)
                cut_lines(mesh, periodic[axis], axis, region->edge[e]);
        mark_obstacles(mesh);
        for (int axis = 0; axis < 2; axis++)
            enclose_obstacle_nodes(mesh, periodic[axis], axis);
    }
    for (size_t j = 0; j < grid->cells[1]; j++)
        for (size_t i = 0; i < grid->cells[0]; i++)
            mesh->row_blocked[j] |= *flags_at(mesh, 0, j, i);
    return GW_OK;
}

void gw_hjb_unpack(const gw_hjb_mesh *mesh, const double *array, double in_obstacles, double *rows)
{
    for (size_t j = 0; j < mesh->grid.cells[1]; j++) {
        const size_t first = gw_hjb_index(mesh, 0, j);
        for (size_t k = first; k < first + mesh->grid.cells[0]; k++)
            *rows++ = mesh->blocked[k] == GW_HJB_IN_OBSTACLE ? in_obstacles : array[k];
    }
}
