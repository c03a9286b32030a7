/* Cartesian grids, views of arrays, and the coefficients of equations (docs/library.md). */
#ifndef GIVEWAY_GRID_H
#define GIVEWAY_GRID_H

#include <giveway/base.h>

/* Equal cells along the axes x, y and z. Cell i of an axis has its centre at
 * low + (i + 0.5) * spacing. The entries of axes beyond `dimensions` are ignored. The solvers take
 * one or two dimensions. The layout of this struct will not change. */
typedef struct gw_grid {
    int dimensions;
    size_t cells[3];
    double low[3]; /* the low side of the first cell */
    double spacing[3];
} gw_grid;

/* An array that the view does not own. As in NumPy, the slowest index comes first, so values over a
 * grid have the shape [cells along y][cells along x], and the element (j, i) is
 * data[j * strides[0] + i * strides[1]]. Strides count elements, not bytes. In a view that you pass
 * in, strides that are all 0 stand for a packed array, so a single number cannot be broadcast to
 * every index. The layout of this struct will not change.
 */
typedef struct gw_view {
    const double *data;
    int rank; /* the number of indices, up to 4 */
    size_t shape[4];
    ptrdiff_t strides[4];
} gw_view;

/* May be called from several threads at once. In one dimension y is 0. */
typedef double (*gw_field_fn)(double x, double y, double t, void *user);

/* A function of x, y and t. Set `size`, and at most one of `formula`, `function`, `array` and
 * `batch`; with none of them the coefficient is `constant`. The formula and the array are copied.
 */
typedef struct gw_coefficient {
    size_t size; /* sizeof(gw_coefficient) */
    double constant;
    const char *formula; /* such as "-x + sin(t)" */
    gw_field_fn function;
    const char *variables; /* those that the function depends on, such as "xt"; NULL for all */
    void *user;            /* passed to the function */
    /* Per axis: the values of `array` lie on the faces between the cells instead, the first and the
     * last on the sides of the domain. */
    bool on_faces[3];
    /* Values at the centres of equal cells that cover the domain. They need not be the solver's
     * cells: between the centres the values are interpolated linearly. Beyond the outermost
     * centres they are held constant, but gw_fp wraps them round on a periodic axis. An array is
     * constant in time. */
    gw_view array;
    gw_batch_fn batch; /* `function` for many points: from x, y and t to the value */
} gw_coefficient;

/* In C, these give a pointer to a coefficient that lives until the end of the enclosing block. */
#define GW_COEFFICIENT(...) (&(const gw_coefficient){.size = sizeof(gw_coefficient), __VA_ARGS__})
#define GW_CONSTANT(value) GW_COEFFICIENT(.constant = (value))
/* Its `variables` serve only to tell a NULL text, which is refused, from the constant 0. */
#define GW_FORMULA(text) GW_COEFFICIENT(.formula = (text), .variables = "xyt")

#endif
