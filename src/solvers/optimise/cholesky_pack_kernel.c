/* Cholesky's method by rows, in envelope storage:
 *
 *     L_ij = (A_ij - sum over k < j of L_ik L_jk) / L_jj,
 *
 * and L_ii is the root of that numerator. Each entry of a row waits for the one before it, so a
 * panel of rows is worked on together, with one row in each lane. */
#include "core/pack.h"
#include "solvers/optimise/cholesky.h"

/* So many columns share the loads of the panel, and their sums do not wait for each other. */
enum { COLUMNS = 4 };

typedef struct panel {
    const size_t *first, *diagonal;
    double *matrix;
    size_t top, rows;
    size_t begin;  /* the first column that any of its rows has */
    gw_pack *pack; /* a pack for each column, from that one on */
} panel;

/* Its index is the column. */
GW_INLINE double *row_of(const panel *part, size_t i)
{
    return part->matrix + (part->diagonal[i] - i);
}

GW_INLINE size_t larger(size_t a, size_t b)
{
    return a > b ? a : b;
}

/* Copies the entries of the columns from `from` to before `end` into the panel, or back. */
GW_INLINE void transpose(const panel *part, size_t from, size_t end, bool is_back)
{
    for (size_t lane = 0; lane < part->rows && GW_PACK > 1; lane++) {
        const size_t i = part->top + lane;
        double *row = row_of(part, i);
        double *packed = (double *)part->pack + lane;
        const size_t stop = end < i + 1 ? end : i + 1;
        for (size_t j = larger(from, part->first[i]); j < stop; j++) {
            if (is_back)
                row[j] = packed[(j - part->begin) * GW_PACK];
            else
                packed[(j - part->begin) * GW_PACK] = row[j];
        }
    }
}

/* The numerators of `count` columns from j on, with the sums taken over k < end. */
GW_INLINE void numerators(const panel *part, size_t j, size_t count, size_t end, gw_pack *sum)
{
    const size_t *first = part->first + j;
    const size_t begin = part->begin;
    const double *row[COLUMNS];
    size_t shared = begin;
    for (size_t c = 0; c < count; c++)
        shared = larger(shared, first[c]);
    for (size_t c = 0; c < count; c++) {
        row[c] = row_of(part, j + c);
        sum[c] = part->pack[j + c - begin];
        for (size_t k = larger(first[c], begin); k < shared && k < end; k++)
            sum[c] -= row[c][k] * part->pack[k - begin];
    }
    for (size_t k = shared; k < end; k++)
        for (size_t c = 0; c < count; c++)
            sum[c] -= row[c][k] * part->pack[k - begin];
}

/* For columns to the left of the panel's own triangle. */
GW_INLINE void finish_columns(const panel *part, size_t j, size_t count)
{
    gw_pack sum[COLUMNS];
    numerators(part, j, count, j, sum);
    for (size_t c = 0; c < count; c++) {
        const double *row = row_of(part, j + c);
        for (size_t k = 0; k < c; k++)
            if (j + k >= part->first[j + c])
                sum[c] -= row[j + k] * sum[k];
        sum[c] *= row[j + c];
        part->pack[j + c - part->begin] = sum[c];
    }
}

/* The lanes above the diagonal hold numbers that nothing reads. */
GW_INLINE bool finish_triangle(const panel *part)
{
    gw_pack *column = part->pack + (part->top - part->begin);
    gw_pack sum[COLUMNS];
    size_t done = 0;
    for (; done + COLUMNS <= part->rows; done += COLUMNS) {
        numerators(part, part->top + done, COLUMNS, part->top, sum);
        memcpy(column + done, sum, sizeof sum);
    }
    for (; done < part->rows; done++) {
        numerators(part, part->top + done, 1, part->top, sum);
        column[done] = sum[0];
    }
    for (size_t c = 0; c < part->rows; c++) {
        double *entry = (double *)&column[c];
        if (!(entry[c] > 0))
            return false;
        const double reciprocal = 1 / sqrt(entry[c]);
        column[c] *= reciprocal;
        for (size_t later = c + 1; later < part->rows; later++)
            column[later] -= entry[later] * column[c];
        entry[c] = reciprocal;
    }
    return true;
}

static bool factor(size_t rows, const size_t *first, const size_t *diagonal, double *scratch,
                   double *matrix)
{
    for (size_t top = 0; top < rows; top += GW_PACK) {
        const size_t end = top + GW_PACK < rows ? top + GW_PACK : rows;
        panel part = {first, diagonal, matrix, top, end - top, top, (gw_pack *)scratch};
        for (size_t i = top; i < end; i++)
            part.begin = first[i] < part.begin ? first[i] : part.begin;
        if (GW_PACK == 1) /* the row itself is the panel */
            part.pack = (gw_pack *)(row_of(&part, top) + part.begin);
        else
            memset(part.pack, 0, (end - part.begin) * sizeof(gw_pack));
        transpose(&part, 0, end, false);
        size_t j = part.begin;
        for (; j < part.begin + (top - part.begin) % COLUMNS; j++)
            finish_columns(&part, j, 1);
        for (; j < top; j += COLUMNS)
            finish_columns(&part, j, COLUMNS);
        transpose(&part, 0, top, true);
        if (!finish_triangle(&part))
            return false;
        transpose(&part, top, end, true);
    }
    return true;
}

const gw_cholesky_kernel GW_KERNEL(gw_cholesky) = {factor};
