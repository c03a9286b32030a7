/* Finds the cut cells of a mesh, and measures the open fraction of each cell and each face. */
#include "solvers/fp/mesh.h"

#include "geometry/clip.h"

#include <math.h>

/* A cell with a smaller open fraction is closed. It would hold next to nothing, and rounding would
 * decide its shape. */
static const double min_volume = 1e-6;

/* In cells. An edge that passes this close counts as touching a cell, whatever the rounding. */
static const double touching_margin = 1e-7;

typedef struct cut_cell_work {
    gw_mesh *mesh;
    const gw_region *region;
    gw_arena arena;
    size_t *cut; /* per cell, in rows: 0 if no edge touches it, else its place in `piece`, from 1 */
    gw_cut_cell_part *piece;
    size_t count;
} cut_cell_work;

static size_t cell_at(const gw_mesh *mesh, int axis, double coordinate)
{
    const double position = gw_grid_position(&mesh->grid, axis, coordinate);
    return (size_t)fmin(fmax(position, 0), (double)mesh->grid.cells[axis] - 1);
}

static void mark_cut_cells(cut_cell_work *work, gw_segment edge)
{
    const gw_mesh *mesh = work->mesh;
    const double margin = touching_margin * fmin(mesh->grid.spacing[0], mesh->grid.spacing[1]);
    const gw_point span = gw_sub(edge.to, edge.from);
    const size_t last_row = cell_at(mesh, 1, fmax(edge.from.y, edge.to.y) + margin);
    for (size_t j = cell_at(mesh, 1, fmin(edge.from.y, edge.to.y) - margin); j <= last_row; j++) {
        double x[2] = {edge.from.x, edge.to.x};
        const int crossings = span.y != 0 ? 2 : 0; /* of the row's lower and upper side */
        for (int end = 0; end < crossings; end++) {
            const double y =
                gw_grid_coordinate(&mesh->grid, 1, (double)j + end) + (end ? margin : -margin);
            x[end] = edge.from.x + span.x * fmin(fmax((y - edge.from.y) / span.y, 0), 1);
        }
        const size_t last = cell_at(mesh, 0, fmax(x[0], x[1]) + margin);
        for (size_t i = cell_at(mesh, 0, fmin(x[0], x[1]) - margin); i <= last; i++)
            if (!work->cut[j * mesh->grid.cells[0] + i])
                work->cut[j * mesh->grid.cells[0] + i] = ++work->count;
    }
}

/* An edge along a side of the box cuts no cell. In most rooms such edges touch the most cells. */
static bool runs_along_side(gw_segment edge, gw_box box)
{
    const gw_box span = gw_box_of(edge);
    return span.high.x <= box.low.x || span.low.x >= box.high.x || span.high.y <= box.low.y ||
           span.low.y >= box.high.y;
}

static gw_box box_of_cell(const gw_mesh *mesh, size_t i, size_t j)
{
    return (gw_box){{gw_grid_coordinate(&mesh->grid, 0, (double)i),
                     gw_grid_coordinate(&mesh->grid, 1, (double)j)},
                    {gw_grid_coordinate(&mesh->grid, 0, (double)i + 1),
                     gw_grid_coordinate(&mesh->grid, 1, (double)j + 1)}};
}

static double rounded_volume(double volume)
{
    if (volume < min_volume)
        return 0;
    return volume > GW_NEARLY_WHOLE ? 1 : volume;
}

static gw_status measure_cells(cut_cell_work *work, gw_error *err)
{
    const gw_mesh *mesh = work->mesh;
    const size_t columns = mesh->grid.cells[0];
    gw_box *box = GW_NEW(&work->arena, gw_box, work->count);
    work->piece = GW_NEW(&work->arena, gw_cut_cell_part, work->count);
    if (work->arena.failed)
        return GW_NO_MEMORY(err);
    for (size_t k = 0; k < columns * mesh->grid.cells[1]; k++)
        if (work->cut[k])
            box[work->cut[k] - 1] = box_of_cell(mesh, k % columns, k / columns);
    GW_TRY(
        gw_region_clip(work->region, gw_grid_box(&mesh->grid), box, work->count, work->piece, err));

    for (size_t j = 0; j < mesh->grid.cells[1]; j++) {
        double volume = 0;
        for (size_t i = 0; i < columns; i++) {
            const size_t *cut = &work->cut[j * columns + i];
            const gw_box cell = box_of_cell(mesh, i, j);
            if (*cut)
                volume = work->piece[*cut - 1].area;
            else if (i == 0 || cut[-1]) /* a run of whole cells is all open or all closed */
                volume =
                    gw_region_signed_distance(work->region, gw_lerp(cell.low, cell.high, 0.5)) > 0;
            mesh->volume[gw_mesh_index(mesh, i, j)] = rounded_volume(volume);
        }
    }
    return GW_OK;
}

/* What is open of the low or high side of a cell, which is given by its line and its place on it.
 */
static gw_face_opening opening_of(const cut_cell_work *work, int axis, size_t line, size_t along,
                                  int end)
{
    const size_t i = axis == 0 ? along : line;
    const size_t j = axis == 0 ? line : along;
    const size_t cut = work->cut[j * work->mesh->grid.cells[0] + i];
    if (gw_mesh_volume(work->mesh, i, j) == 0)
        return (gw_face_opening){0, 0, 0};
    return cut ? work->piece[cut - 1].side[axis][end] : (gw_face_opening){0, 1, 1};
}

/* A face is open where the pieces on both sides are, so that nothing passes a thin wall. */
static void measure_faces(const cut_cell_work *work, int axis)
{
    const gw_mesh *mesh = work->mesh;
    const bool periodic = mesh->periodic[axis];
    const size_t cells = mesh->grid.cells[axis];
    for (size_t k = 0; k < mesh->padded[1 - axis] * cells; k++)
        mesh->capacity[axis][k] = 1;
    for (size_t line = 0; line < mesh->grid.cells[1 - axis]; line++) {
        for (size_t face = 0; face <= cells; face++) {
            const gw_face_opening low =
                face > 0 || periodic ? opening_of(work, axis, line, (face + cells - 1) % cells, 1)
                                     : opening_of(work, axis, line, 0, 0);
            const gw_face_opening high =
                face < cells || periodic ? opening_of(work, axis, line, face % cells, 0) : low;
            const double common = fmin(low.to, high.to) - fmax(low.from, high.from);
            mesh->aperture[axis][gw_bundle_index(cells + 1, line, face)] =
                fmax(0, fmin(common, fmin(low.length, high.length)));
        }
        for (size_t k = 0; k < cells; k++) {
            const double volume =
                axis == 0 ? gw_mesh_volume(mesh, k, line) : gw_mesh_volume(mesh, line, k);
            mesh->capacity[axis][gw_bundle_index(cells, line, k)] = volume > 0 ? volume : 1;
        }
    }
}

static gw_status cut_cells(gw_mesh *mesh, const gw_fp_equation *equation, gw_error *err)
{
    cut_cell_work work = {.mesh = mesh, .region = equation->region};
    work.cut = GW_NEW(&work.arena, size_t, mesh->grid.cells[0] * mesh->grid.cells[1]);
    if (!work.cut)
        return GW_NO_MEMORY(err);
    for (size_t e = 0; e < work.region->edge_count; e++)
        if (!runs_along_side(work.region->edge[e], equation->box))
            mark_cut_cells(&work, work.region->edge[e]);
    const gw_status status = measure_cells(&work, err);
    if (status == GW_OK) {
        measure_faces(&work, 0);
        measure_faces(&work, 1);
    }
    gw_arena_free(&work.arena);
    return status;
}

gw_status gw_mesh_init(gw_mesh *mesh, gw_arena *arena, const gw_fp_equation *equation,
                       const size_t cells[2], gw_error *err)
{
    *mesh = (gw_mesh){.grid = gw_grid_over(equation->box, cells[0], cells[1])};
    mesh->grid.dimensions = equation->dimensions;
    mesh->padded[1] = 1;
    for (int axis = 0; axis < equation->dimensions; axis++) {
        mesh->periodic[axis] = equation->side[axis][0] == GW_SIDE_PERIODIC;
        mesh->padded[axis] = (cells[axis] + GW_BUNDLE - 1) / GW_BUNDLE * GW_BUNDLE;
    }
    mesh->size = mesh->padded[0] * mesh->padded[1];
    if (!equation->region)
        return GW_OK;
    mesh->volume = GW_NEW(arena, double, mesh->size);
    for (int axis = 0; axis < 2; axis++) {
        mesh->aperture[axis] = GW_NEW(arena, double, mesh->padded[1 - axis] * (cells[axis] + 1));
        mesh->capacity[axis] = GW_NEW(arena, double, mesh->padded[1 - axis] * cells[axis]);
    }
    return arena->failed ? GW_NO_MEMORY(err) : cut_cells(mesh, equation, err);
}
