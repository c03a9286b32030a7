/* Samples a kernel at the offsets between cells, and applies it by FFT. */
#include "solvers/coupled/mean_field/convolution.h"

#include <string.h>

/* Of the transform's largest size. Less than this comes from cutting off a kernel's tail. The first
 * negative lobe of a top hat has 0.22 in one dimension, and 0.13 in two. */
static const double notable_weight = 0.01;

static gw_status sample_kernel(const gw_convolution *convolution, const gw_field *kernel,
                               gw_error *err)
{
    const gw_grid *grid = &convolution->mesh->grid;
    const size_t *length = convolution->length;
    const size_t size = length[0] * length[1];
    const double width[3] = {grid->spacing[0], grid->spacing[1], 0};
    gw_evaluator evaluator;
    gw_status status = gw_evaluator_open(kernel, &evaluator, err);
    for (size_t k = 0; status == GW_OK && k < size; k++) {
        const size_t index[2] = {k % length[0], k / length[0]};
        double offset[3] = {0, 0, 0};
        for (int axis = 0; axis < 2; axis++)
            offset[axis] = remainder((double)index[axis], (double)length[axis]) * width[axis];
        status = gw_evaluate_cell(&evaluator, offset, width, &convolution->padded[k], err);
        convolution->padded[k] *= gw_grid_cell_area(grid) / (double)size; /* FFTW does not scale */
    }
    gw_evaluator_close(&evaluator);
    return status;
}

gw_status gw_convolution_open(gw_convolution *convolution, gw_arena *arena, const gw_mfg_mesh *mesh,
                              const gw_field *kernel, gw_error *err)
{
    size_t *length = convolution->length;
    for (int axis = 0; axis < 2; axis++) {
        const size_t cells = mesh->grid.cells[axis];
        length[axis] = mesh->periodic[axis] || cells == 1 ? cells : gw_fourier_length(2 * cells);
    }
    convolution->mesh = mesh;
    convolution->modes = (length[0] / 2 + 1) * length[1];
    convolution->padded = GW_NEW(arena, double, length[0] * length[1]);
    convolution->spectrum = GW_NEW(arena, fftw_complex, convolution->modes);
    convolution->kernel = GW_NEW(arena, fftw_complex, convolution->modes);
    if (arena->failed)
        return GW_NO_MEMORY(err);
    convolution->forward = fftw_plan_dft_r2c_2d((int)length[1], (int)length[0], convolution->padded,
                                                convolution->spectrum, GW_FFTW_FLAGS);
    convolution->backward = fftw_plan_dft_c2r_2d(
        (int)length[1], (int)length[0], convolution->spectrum, convolution->padded, GW_FFTW_FLAGS);
    if (!convolution->forward || !convolution->backward)
        return GW_NO_MEMORY(err);
    GW_TRY(sample_kernel(convolution, kernel, err));
    fftw_execute(convolution->forward);
    memcpy(convolution->kernel, convolution->spectrum, convolution->modes * sizeof(fftw_complex));
    return GW_OK;
}

void gw_convolution_close(gw_convolution *convolution)
{
    gw_fourier_destroy(convolution->forward);
    gw_fourier_destroy(convolution->backward);
    *convolution = (gw_convolution){0};
}

void gw_convolve(const gw_convolution *convolution, double *values)
{
    const gw_mfg_mesh *mesh = convolution->mesh;
    const size_t columns = mesh->grid.cells[0];
    const size_t *length = convolution->length;
    double *padded = convolution->padded;
    memset(padded, 0, length[0] * length[1] * sizeof *padded);
    for (size_t j = 0; j < mesh->grid.cells[1]; j++)
        for (size_t i = 0; i < columns; i++)
            padded[j * length[0] + i] = mesh->volume[j * columns + i] * values[j * columns + i];
    fftw_execute(convolution->forward);
    for (size_t k = 0; k < convolution->modes; k++) {
        double *a = convolution->spectrum[k];
        const double *b = convolution->kernel[k];
        const double real = a[0] * b[0] - a[1] * b[1];
        a[1] = a[0] * b[1] + a[1] * b[0];
        a[0] = real;
    }
    fftw_execute(convolution->backward);
    for (size_t j = 0; j < mesh->grid.cells[1]; j++)
        memcpy(values + j * columns, padded + j * length[0], columns * sizeof *values);
}

bool gw_strongest_wave(const gw_convolution *convolution, int sign, gw_point *wave)
{
    const size_t *length = convolution->length;
    const size_t columns = length[0] / 2 + 1;
    double largest = 0;
    double strongest = 0;
    for (size_t k = 0; k < convolution->modes; k++) {
        const double weight = sign * convolution->kernel[k][0];
        largest = fmax(largest, fabs(weight));
        if (k == 0 || weight <= strongest)
            continue;
        const size_t row = k / columns;
        strongest = weight;
        *wave = (gw_point){2 * M_PI * (double)(k % columns) / (double)length[0],
                           2 * M_PI * (double)row / (double)length[1]};
    }
    return strongest > notable_weight * largest;
}
