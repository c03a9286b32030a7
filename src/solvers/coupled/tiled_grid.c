/* Builds a tiled grid from the mesh of the general solver. */
#include "solvers/coupled/tiled_grid.h"

#include "solvers/coupled/cells.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Arrays over the grid while it is built: the mesh with its cut cells, the cells' areas and the
 * samples of one drift. */
enum { MESH_ARRAYS = 8 };

double gw_tiled_array_bytes(const gw_ensemble_spec *spec)
{
    const gw_grid grid = gw_grid_nearly_square(spec->box, spec->cells);
    return sizeof(gw_vec) * GW_TILE_VECTORS * ceil((double)grid.cells[0] / GW_BUNDLE) *
           ceil((double)grid.cells[1] / GW_BUNDLE);
}

double gw_tiled_grid_bytes(const gw_ensemble_spec *spec)
{
    return gw_tiled_array_bytes(spec) *
           (GW_TILED_MEMBER_ARRAYS * (double)spec->count + MESH_ARRAYS);
}

static double capacity_of(const gw_mesh *mesh, int axis, size_t line, size_t cell)
{
    const size_t cells = mesh->grid.cells[axis];
    if (!mesh->volume || cell >= cells)
        return 1;
    return mesh->capacity[axis][gw_bundle_index(cells, line, cell)];
}

/* The sides of the box are closed, and so is the padding beyond them. But every window closes its
 * own last face, so the last tile of a line may count as whole. */
static double aperture_of(const gw_mesh *mesh, int axis, size_t line, size_t cell)
{
    const size_t cells = mesh->grid.cells[axis];
    if (cell + 1 == mesh->padded[axis])
        return 1;
    if (cell + 1 >= cells || line >= mesh->grid.cells[1 - axis])
        return 0;
    return mesh->volume ? mesh->aperture[axis][gw_bundle_index(cells + 1, line, cell + 1)] : 1;
}

/* Returns whether all the tile's cells and faces are whole. */
static bool measure_tile(const gw_mesh *mesh, int axis, size_t bundle, size_t tile,
                         gw_tile_geometry *geometry)
{
    double *apertures = (double *)geometry->aperture;
    double *capacities = (double *)geometry->capacity;
    double *inverse_capacities = (double *)geometry->inverse_capacity;
    bool is_whole = true;
    geometry->cut_faces = 0;
    for (size_t k = 0; k < GW_BUNDLE; k++) {
        const size_t cell = tile * GW_BUNDLE + k;
        bool is_cut = false;
        for (size_t lane = 0; lane < GW_BUNDLE; lane++) {
            const size_t line = bundle * GW_BUNDLE + lane;
            const double aperture = aperture_of(mesh, axis, line, cell);
            const double capacity = capacity_of(mesh, axis, line, cell);
            apertures[k * GW_BUNDLE + lane] = aperture;
            capacities[k * GW_BUNDLE + lane] = capacity;
            inverse_capacities[k * GW_BUNDLE + lane] = 1 / capacity;
            is_cut = is_cut || capacity < 1 || capacity_of(mesh, axis, line, cell + 1) < 1;
            is_whole = is_whole && !is_cut && aperture > GW_NEARLY_WHOLE;
        }
        if (is_cut)
            geometry->cut_face[geometry->cut_faces++] = (unsigned char)k;
    }
    return is_whole;
}

static gw_status tile_geometry(gw_tiled_grid *grid, const gw_mesh *mesh, int axis, gw_error *err)
{
    const size_t count = grid->tiles[0] * grid->tiles[1];
    const gw_tile_geometry *whole = NULL;
    grid->geometry[axis] = GW_NEW(&grid->arena, const gw_tile_geometry *, count);
    if (grid->arena.failed)
        return GW_NO_MEMORY(err);
    for (size_t k = 0; k < count; k++) {
        gw_tile_geometry measured = {0};
        const bool is_whole =
            measure_tile(mesh, axis, k / grid->tiles[axis], k % grid->tiles[axis], &measured);
        if (is_whole && whole) {
            grid->geometry[axis][k] = whole;
            continue;
        }
        gw_tile_geometry *kept = GW_NEW(&grid->arena, gw_tile_geometry, 1);
        if (!kept)
            return GW_NO_MEMORY(err);
        *kept = measured;
        kept->is_whole = is_whole;
        grid->geometry[axis][k] = kept;
        if (is_whole)
            whole = kept;
    }
    return GW_OK;
}

/* The samples of a line begin at the low side of the box, and the tiles at the face after it. */
static void copy_drift(const gw_samples *samples, gw_tiled_member *member)
{
    const gw_mesh *mesh = samples->sampling.mesh;
    const int axis = samples->sampling.axis;
    const size_t count = GW_BUNDLE * (mesh->grid.cells[axis] - 1);
    gw_interval range = {0, 0};
    for (size_t bundle = 0; bundle < gw_mesh_bundles(mesh, axis); bundle++) {
        const double *from =
            samples->value + gw_bundle_index(samples->length, bundle * GW_BUNDLE, 1);
        memcpy(member->drift[axis] + bundle * GW_HALVES * mesh->padded[axis], from,
               count * sizeof *from);
        for (size_t k = 0; k < count; k++)
            range = (gw_interval){gw_min(range.lower, from[k]), gw_max(range.upper, from[k])};
    }
    member->drift_range[axis] = range;
}

static gw_status sample_drift(const gw_field *drift, gw_sampling sampling, gw_tiled_member *member,
                              gw_error *err)
{
    gw_samples samples;
    gw_status status = gw_samples_open(&samples, drift, sampling, err);
    if (status == GW_OK)
        status = gw_samples_update(&samples, 0, NULL, err);
    if (status == GW_OK)
        copy_drift(&samples, member);
    gw_samples_close(&samples);
    return status;
}

static gw_status tile_member(gw_tiled_grid *grid, const gw_ensemble_spec *spec, const gw_mesh *mesh,
                             const double *area, size_t p, gw_error *err)
{
    gw_tiled_member *member = &grid->member[p];
    const size_t vectors = mesh->size / GW_LANES;
    member->initial = (gw_window_array){{{0, 0}, {grid->tiles[0], grid->tiles[1]}},
                                        GW_NEW(&grid->arena, gw_vec, vectors)};
    for (int axis = 0; axis < 2; axis++)
        member->drift[axis] = GW_NEW(&grid->arena, gw_vec, vectors);
    if (grid->arena.failed)
        return GW_NO_MEMORY(err);
    gw_sample_gaussian(mesh, spec->region, area, &spec->member[p], (double *)member->initial.value);
    for (int axis = 0; axis < 2; axis++) {
        const gw_sampling sampling = {.mesh = mesh,
                                      .axis = axis,
                                      .places = GW_AT_FACES,
                                      .threads = spec->threads > 0 ? spec->threads : 1,
                                      .averages_cells = true};
        if (gw_varies_in_space(&spec->member[p].drift[axis]))
            GW_TRY(sample_drift(&spec->member[p].drift[axis], sampling, member, err));
    }
    return GW_OK;
}

static gw_status fill_grid(gw_tiled_grid *grid, const gw_ensemble_spec *spec, gw_arena *scratch,
                           gw_error *err)
{
    const gw_fp_equation room = {.dimensions = 2, .box = spec->box, .region = spec->region};
    gw_mesh mesh;
    GW_TRY(gw_mesh_init(&mesh, scratch, &room, gw_grid_nearly_square(spec->box, spec->cells).cells,
                        err));
    grid->grid = mesh.grid;
    grid->cells = spec->cells;
    grid->member = GW_NEW(&grid->arena, gw_tiled_member, spec->count);
    double *area = GW_NEW(scratch, double, mesh.size);
    if (!grid->member || !area)
        return GW_NO_MEMORY(err);
    const double cell_area = gw_grid_cell_area(&mesh.grid);
    for (size_t i = 0; i < mesh.grid.cells[0]; i++)
        for (size_t j = 0; j < mesh.grid.cells[1]; j++)
            area[gw_mesh_index(&mesh, i, j)] = cell_area * gw_mesh_volume(&mesh, i, j);
    for (int axis = 0; axis < 2; axis++)
        grid->tiles[axis] = mesh.padded[axis] / GW_BUNDLE;
    for (int axis = 0; axis < 2; axis++)
        GW_TRY(tile_geometry(grid, &mesh, axis, err));
    for (size_t p = 0; p < spec->count; p++)
        GW_TRY(tile_member(grid, spec, &mesh, area, p, err));
    return GW_OK;
}

void gw_tiled_grid_destroy(gw_tiled_grid *grid)
{
    gw_arena_free(&grid->arena);
    free(grid);
}

gw_status gw_tiled_grid_create(const gw_ensemble_spec *spec, gw_tiled_grid **out, gw_error *err)
{
    gw_tiled_grid *grid = calloc(1, sizeof *grid);
    if (!grid)
        return GW_NO_MEMORY(err);
    gw_arena scratch = {0};
    const gw_status status = fill_grid(grid, spec, &scratch, err);
    gw_arena_free(&scratch);
    if (status == GW_OK)
        *out = grid;
    else
        gw_tiled_grid_destroy(grid);
    return status;
}
