/* The convolution of a kernel with values over a mesh, by FFT. Along a periodic axis the offset is
 * the shortest one; along another, nothing lies beyond the sides. */
#ifndef GW_SOLVERS_COUPLED_MEAN_FIELD_CONVOLUTION_H
#define GW_SOLVERS_COUPLED_MEAN_FIELD_CONVOLUTION_H

#include "core/fourier.h"
#include "solvers/coupled/mean_field/mesh.h"

typedef struct gw_convolution {
    const gw_mfg_mesh *mesh;
    size_t length[2], modes;
    double *padded;
    fftw_complex *spectrum, *kernel;
    fftw_plan forward, backward;
} gw_convolution;

/* Start from {0}, and close it after a failure too. */
gw_status gw_convolution_open(gw_convolution *convolution, gw_arena *arena, const gw_mfg_mesh *mesh,
                              const gw_field *kernel, gw_error *err);
void gw_convolution_close(gw_convolution *convolution);

/* Replaces the values by their convolution. */
void gw_convolve(const gw_convolution *convolution, double *values);

/* The wave number, in radians per cell, at which `sign` times the kernel's Fourier transform is
 * largest. Returns false if the transform has that sign nowhere, or hardly, but for a constant. */
bool gw_strongest_wave(const gw_convolution *convolution, int sign, gw_point *wave);

#endif
