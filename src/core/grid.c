/* Checking and copying the grids and the arrays that callers pass in. */
#include "core/grid.h"

#include <string.h>

enum { MAX_RANK = 4 };

/* Along one axis. It keeps products of the counts within a size_t; memory is checked later. */
static const size_t max_cells = 1000000000;

gw_status gw_grid_take(const gw_grid *theirs, size_t least_cells, gw_grid *grid, gw_error *err)
{
    GW_REQUIRE(theirs, "the grid", err);
    if (theirs->dimensions < 1 || theirs->dimensions > 2)
        return GW_BAD_INPUT(err, GW_NOWHERE, "the grid has %d dimensions; give 1 or 2",
                            theirs->dimensions);
    *grid = (gw_grid){theirs->dimensions, {1, 1, 1}, {0, -0.5, 0}, {1, 1, 1}};
    for (int axis = 0; axis < theirs->dimensions; axis++) {
        grid->cells[axis] = theirs->cells[axis];
        grid->low[axis] = theirs->low[axis];
        grid->spacing[axis] = theirs->spacing[axis];
        if (grid->cells[axis] < least_cells || grid->cells[axis] > max_cells)
            return GW_BAD_INPUT(err, GW_NOWHERE, "the grid has %zu cells along %c; give %zu to %zu",
                                grid->cells[axis], "xy"[axis], least_cells, max_cells);
        const double high = gw_grid_coordinate(grid, axis, (double)grid->cells[axis]);
        if (!isfinite(high) || !(gw_grid_coordinate(grid, axis, 0.5) > grid->low[axis]))
            return GW_BAD_INPUT(err, GW_NOWHERE,
                                "the grid has low = %g and spacing = %g along %c; give finite "
                                "numbers, and a spacing above 0 that is not lost in rounding",
                                grid->low[axis], grid->spacing[axis], "xy"[axis]);
    }
    return GW_OK;
}

static void set_packed_strides(gw_view *view)
{
    ptrdiff_t stride = 1;
    for (int k = view->rank; k-- > 0;) {
        view->strides[k] = stride;
        stride *= (ptrdiff_t)view->shape[k];
    }
}

gw_view gw_view_packed(const double *data, const size_t shape[4])
{
    gw_view view = {.data = data};
    for (; view.rank < MAX_RANK && shape[view.rank] > 0; view.rank++)
        view.shape[view.rank] = shape[view.rank];
    set_packed_strides(&view);
    return view;
}

gw_view gw_view_over(const gw_grid *grid, const double *data)
{
    size_t shape[MAX_RANK] = {0};
    for (int axis = 0; axis < grid->dimensions; axis++)
        shape[grid->dimensions - 1 - axis] = grid->cells[axis];
    return gw_view_packed(data, shape);
}

size_t gw_view_size(const gw_view *view)
{
    size_t size = 1;
    for (int k = 0; k < view->rank; k++)
        size *= view->shape[k];
    return size;
}

static gw_status reject_shape(const gw_view *theirs, const gw_view *expected, const char *name,
                              gw_error *err)
{
    const gw_view *const views[] = {theirs, expected};
    char shape[2][128] = {"", ""};
    for (size_t v = 0; v < GW_COUNT(views); v++)
        for (int k = 0; k < views[v]->rank && k < MAX_RANK; k++)
            gw_append(shape[v], sizeof shape[v], "[%zu]", views[v]->shape[k]);
    return GW_BAD_INPUT(err, GW_NOWHERE,
                        "%s has rank %d and the shape %s; give rank %d and %s, with the slowest "
                        "index first",
                        name, theirs->rank, shape[0][0] ? shape[0] : "[]", expected->rank,
                        shape[1]);
}

bool gw_view_has_shape(const gw_view *view, const gw_view *expected)
{
    return view->rank == expected->rank &&
           memcmp(view->shape, expected->shape, (size_t)expected->rank * sizeof(size_t)) == 0;
}

void gw_view_pack(const gw_view *theirs, double *packed)
{
    gw_view view = *theirs;
    bool has_strides = false;
    for (int k = 0; k < view.rank; k++)
        has_strides |= view.strides[k] != 0;
    if (!has_strides)
        set_packed_strides(&view);
    const size_t size = gw_view_size(&view);
    const size_t length = view.rank > 0 ? view.shape[view.rank - 1] : 1;
    const ptrdiff_t step = view.rank > 0 ? view.strides[view.rank - 1] : 0;
    for (size_t element = 0; element < size; element += length) {
        ptrdiff_t offset = 0;
        size_t rest = element;
        for (int k = view.rank; k-- > 0; rest /= view.shape[k])
            offset += (ptrdiff_t)(rest % view.shape[k]) * view.strides[k];
        for (size_t i = 0; i < length; i++)
            packed[element + i] = view.data[offset + (ptrdiff_t)i * step];
    }
}

gw_status gw_view_take(const gw_view *theirs, const gw_view *expected, const char *name,
                       double *packed, gw_error *err)
{
    GW_REQUIRE(theirs, name, err);
    if (!theirs->data)
        return GW_BAD_INPUT(err, GW_NOWHERE,
                            "the array of %s has data = NULL; point it to the values", name);
    if (!gw_view_has_shape(theirs, expected))
        return reject_shape(theirs, expected, name, err);
    gw_view_pack(theirs, packed);
    const size_t size = gw_view_size(theirs);
    for (size_t element = 0; element < size; element++)
        if (!isfinite(packed[element]))
            return GW_BAD_INPUT(err, GW_NOWHERE,
                                "element %zu of %s, counted from 0, is %g; make it finite", element,
                                name, packed[element]);
    return GW_OK;
}
