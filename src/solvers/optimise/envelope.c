/* The layout of an envelope, and products and solves with it. */
#include "solvers/optimise/envelope.h"

#include "core/vector.h"
#include "solvers/optimise/cholesky.h"

size_t gw_envelope_lay_out(gw_envelope *shape)
{
    size_t entries = 0;
    for (size_t i = 0; i < shape->rows; i++) {
        entries += i - shape->first[i] + 1;
        shape->diagonal[i] = entries - 1;
    }
    return entries;
}

bool gw_envelope_factor(const gw_envelope *shape, double *matrix)
{
    const gw_cholesky_kernel *kernel =
        shape->scratch ? GW_PICK_PACK_KERNEL(gw_cholesky, shape->rows) : &gw_cholesky_plain;
    return kernel->factor(shape->rows, shape->first, shape->diagonal, shape->scratch, matrix);
}

void gw_envelope_solve(const gw_envelope *shape, const double *factor, double *b)
{
    for (size_t i = 0; i < shape->rows; i++) {
        const size_t width = i - shape->first[i];
        const double *pivot = factor + shape->diagonal[i];
        b[i] = (b[i] - gw_inner(width, pivot - width, b + shape->first[i])) * *pivot;
    }
    for (size_t i = shape->rows; i-- > 0;) {
        const size_t width = i - shape->first[i];
        const double *row = factor + shape->diagonal[i] - width;
        const double solved = b[i] *= row[width];
        for (size_t k = 0; k < width; k++)
            b[shape->first[i] + k] -= row[k] * solved;
    }
}

bool gw_solve_positive_definite(size_t rows, double *matrix, size_t *indices, size_t count,
                                double *b)
{
    const gw_envelope shape = {rows, indices, indices + rows, NULL};
    for (size_t i = 0; i < rows; i++) {
        indices[i] = 0;
        indices[rows + i] = i * rows + i;
    }
    if (!gw_envelope_factor(&shape, matrix))
        return false;
    for (size_t k = 0; k < count; k++)
        gw_envelope_solve(&shape, matrix, b + k * rows);
    return true;
}

void gw_envelope_multiply(const gw_envelope *shape, const double *matrix, const double *x,
                          double *y)
{
    for (size_t i = 0; i < shape->rows; i++) {
        const size_t width = i - shape->first[i];
        const double *row = matrix + shape->diagonal[i] - width;
        y[i] = gw_inner(width + 1, row, x + shape->first[i]);
        for (size_t k = 0; k < width; k++)
            y[shape->first[i] + k] += row[k] * x[i];
    }
}
