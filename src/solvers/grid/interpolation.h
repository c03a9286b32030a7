/* Polynomial and Fourier interpolation between evenly spaced values. Bilinear interpolation, which
 * the layers above the solvers need too, is in core/grid.h. */
#ifndef GW_SOLVERS_GRID_INTERPOLATION_H
#define GW_SOLVERS_GRID_INTERPOLATION_H

#include <stdbool.h>
#include <stddef.h>

enum { GW_MAX_STENCIL_POINTS = 8 };

/* The interpolated value is the sum over k < points of weight[k] times value number index[k]. */
typedef struct gw_lagrange_stencil {
    int points;
    size_t index[GW_MAX_STENCIL_POINTS];
    double weight[GW_MAX_STENCIL_POINTS];
} gw_lagrange_stencil;

/* For a position on a line of `count` values, of which value k lies at position k. The stencil has
 * `points` values, or all if there are fewer. It is centred on the position; at an end of the line
 * it is shifted inwards, or wraps round if the line is periodic. */
gw_lagrange_stencil gw_lagrange_at(double position, size_t count, int points, bool periodic);

/* Writes the weights of all `count` values in the Fourier series through them. Unless the line is
 * periodic, it is continued evenly at walls that lie half a spacing beyond its ends. */
void gw_fourier_weights(double position, size_t count, bool periodic, double *weight);

#endif
