/* Crout's method. The rows of U stay in the matrix, and the columns of L are stored as rows beside
 * it. So U, L and the Schur complement all come from one product, C -= A^T B, along rows. It begins
 * at a whole pack, and so spoils some entries left of the diagonal, which are not read again. */
#include "solvers/sparse/front_pack_kernel.h"

#include "core/pack.h"

/* A tile of C stays in 12 registers. So many rows of A and B stay in the caches. */
enum { TILE_ROWS = 4, TILE_PACKS = 3, DEPTH = 96 };

typedef struct product {
    size_t stride, depth;
    const double *a, *b;
    double *c;
} product;

GW_INLINE void subtract_tile(const product *of, size_t row, size_t column, size_t rows,
                             size_t packs)
{
    const double *a = of->a + row;
    const double *b = of->b + column;
    double *c = of->c + row * of->stride + column;
    gw_pack sum[TILE_ROWS][TILE_PACKS];
    for (size_t i = 0; i < rows; i++)
        for (size_t j = 0; j < packs; j++)
            sum[i][j] = gw_load(c + i * of->stride + j * GW_PACK);
    for (size_t k = 0; k < of->depth; k++, a += of->stride, b += of->stride)
        for (size_t i = 0; i < rows; i++)
            for (size_t j = 0; j < packs; j++)
                sum[i][j] -= a[i] * gw_load(b + j * GW_PACK);
    for (size_t i = 0; i < rows; i++)
        for (size_t j = 0; j < packs; j++)
            gw_store(c + i * of->stride + j * GW_PACK, sum[i][j]);
}

GW_INLINE void subtract_strip(const product *of, size_t row, size_t end, size_t column,
                              size_t packs)
{
    for (; row + TILE_ROWS <= end; row += TILE_ROWS)
        subtract_tile(of, row, column, TILE_ROWS, packs);
    for (; row < end; row++)
        subtract_tile(of, row, column, 1, packs);
}

/* For the rows of C from `row` up to `end`, and its columns from `row` up to `size`. */
static void subtract_product(product of, size_t row, size_t end, size_t size)
{
    size_t column = row / GW_PACK * GW_PACK;
    for (; column + (size_t)(TILE_PACKS - 1) * GW_PACK < size;
         column += (size_t)TILE_PACKS * GW_PACK)
        subtract_strip(&of, row, end, column, TILE_PACKS);
    if (column + GW_PACK < size)
        subtract_strip(&of, row, end, column, 2);
    else if (column < size)
        subtract_strip(&of, row, end, column, 1);
}

/* Finishes the rows of U and the columns of L from `first` up to `end`, which lack only their own
 * terms. */
static void finish_block(gw_front_shape shape, size_t first, size_t end, double *upper,
                         double *lower)
{
    const size_t stride = gw_front_stride(shape);
    for (size_t k = first; k < end; k++) {
        double *u = upper + k * stride;
        double *l = lower + k * stride;
        double pivot = u[k];
        for (size_t j = first; j < k; j++)
            pivot -= lower[j * stride + k] * upper[j * stride + k];
        const double inverse = 1 / pivot;
        for (size_t column = k / GW_PACK * GW_PACK; column < shape.size; column += GW_PACK) {
            gw_pack in_row = gw_load(u + column);
            gw_pack in_column = gw_load(l + column);
            for (size_t j = first * stride; j < k * stride; j += stride) {
                in_row -= lower[j + k] * gw_load(upper + j + column);
                in_column -= upper[j + k] * gw_load(lower + j + column);
            }
            gw_store(u + column, in_row);
            gw_store(l + column, inverse * in_column);
        }
    }
}

static void eliminate(gw_front_shape shape, double *matrix, double *columns, double *factors)
{
    const size_t stride = gw_front_stride(shape);
    for (size_t k = 0; k < shape.pivots; k++)
        memset(columns + (k + 1) * stride - 8, 0, 8 * sizeof *columns);
    for (size_t first = 0; first < shape.size; first += 8)
        for (size_t k = 0; k < shape.pivots; k++)
            for (size_t i = first; i < first + 8 && i < shape.size; i++)
                columns[k * stride + i] = matrix[i * stride + k];
    for (size_t first = 0; first < shape.pivots; first += TILE_ROWS) {
        const size_t end = first + TILE_ROWS < shape.pivots ? first + TILE_ROWS : shape.pivots;
        if (first > 0) {
            subtract_product((product){stride, first, columns, matrix, matrix}, first, end,
                             shape.size);
            subtract_product((product){stride, first, matrix, columns, columns}, first, end,
                             shape.size);
        }
        finish_block(shape, first, end, matrix, columns);
    }
    for (size_t k = 0; k < shape.pivots; k += DEPTH) {
        const size_t depth = k + DEPTH < shape.pivots ? DEPTH : shape.pivots - k;
        subtract_product(
            (product){stride, depth, columns + k * stride, matrix + k * stride, matrix},
            shape.pivots, shape.size, shape.size);
    }
    const size_t triangle = gw_front_triangle(shape);
    for (size_t k = 0; k < shape.pivots; k++) {
        const size_t length = shape.size - k;
        memcpy(factors, columns + k * stride + k, length * sizeof *factors);
        memcpy(factors + triangle, matrix + k * stride + k, length * sizeof *factors);
        factors += length;
    }
}

static void forward(gw_front_shape shape, const double *factors, double *x)
{
    for (size_t k = 0; k < shape.pivots; k++) {
        const double *l = factors - k;
        const double known = x[k];
#pragma omp simd
        for (size_t i = k + 1; i < shape.size; i++)
            x[i] -= l[i] * known;
        factors += shape.size - k;
    }
}

static void backward(gw_front_shape shape, const double *factors, double *x)
{
    factors += 2 * gw_front_triangle(shape);
    for (size_t k = shape.pivots; k-- > 0;) {
        factors -= shape.size - k;
        const double *u = factors - k;
        gw_pack packed = GW_PACK_OF(0);
        size_t i = shape.size;
        for (; i > k + GW_PACK + 1; i -= GW_PACK)
            packed += gw_load(u + i - GW_PACK) * gw_load(x + i - GW_PACK);
        double rest = x[k] - gw_pack_sum(packed);
        while (--i > k)
            rest -= u[i] * x[i];
        x[k] = rest / u[k];
    }
}

const gw_front_kernel GW_KERNEL(gw_front_kernel) = {eliminate, forward, backward};
