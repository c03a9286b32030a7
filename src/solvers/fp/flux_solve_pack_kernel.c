/* Solves m - gamma A m = r for the fluxes, so that the change m - r is their difference and keeps
 * the mass. Let F_k be gamma / h times the flux through face k. With m_k = r_k + F_k - F_(k+1),
 *
 *     F_k = L_k m_(k-1) - R_k m_k,      L = gamma left,   R = -gamma right,
 *
 * is tridiagonal in F. Thomas' algorithm turns it into F_k = a_k + c_k F_(k+1), where
 *
 *     pivot_k = 1 + R_k + L_k (1 - c_(k-1)),      c_k = R_k / pivot_k,
 *     a_k = (L_k (r_(k-1) + a_(k-1)) - R_k r_k) / pivot_k.
 *
 * As written, each face would wait for the division of the one before it. So 1 - c = n / d and
 * a = q / d are carried as fractions, whose recurrences have only products and sums:
 *
 *     n_k = d_(k-1) + L_k n_(k-1),      d_k = (1 + R_k) d_(k-1) + L_k n_(k-1),
 *     q_k = L_k q_(k-1) + (L_k r_(k-1) - R_k r_k) d_(k-1).
 *
 * They are reduced after every eight faces, so d overflows only for weights above 1e38. */
#include "solvers/fp/flux_solve.h"

#include "core/pack.h"

/* A row holds one position of a bundle's eight lines, and a tile eight rows. */
enum { PACKS = GW_BUNDLE / GW_PACK, TILE = GW_BUNDLE * GW_BUNDLE };

/* The tiles of a bundle along x lie too far apart for the processor to foresee them. It is told so
 * many tiles ahead. Chosen by trial. */
enum { PREFETCH_TILES = 3 };

#define FOR_EACH_PACK(p) _Pragma("GCC unroll 8") for (size_t(p) = 0; (p) < PACKS; (p)++)

typedef struct line_system {
    size_t cells;
    double gamma;
    const double *left, *right, *side[2];
    /* If there is a drift here, the inner faces have L = of_diffusion D + of_drift b + of_control,
     * and R is the same with the last two terms subtracted. */
    const double *drift, *diffusion;
    double of_diffusion, of_drift, of_control;
    double *a, *c;
    gw_pack n[PACKS], d[PACKS], q[PACKS];
    gw_pack last_r[PACKS];
    gw_pack flux[PACKS]; /* F at the face above the next cell of the back substitution */
} line_system;

GW_INLINE size_t place(size_t row, size_t pack)
{
    return GW_BUNDLE * row + GW_PACK * pack;
}

/* The prescribed value below the first cell does not change, which is c_(-1) = 1. */
GW_INLINE line_system system_of(const gw_bundle *bundle, double gamma)
{
    const gw_axis *axis = bundle->axis;
    const size_t faces = gw_face_vectors(axis);
    line_system line = {.cells = axis->cells,
                        .gamma = gamma,
                        .left = (const double *)bundle->weights,
                        .right = (const double *)(bundle->weights + faces),
                        .side = {(const double *)gw_bundle_samples(bundle, &axis->value[0]),
                                 (const double *)gw_bundle_samples(bundle, &axis->value[1])},
                        .a = (double *)bundle->scratch,
                        .c = (double *)(bundle->scratch + faces)};
    if (axis->scheme->flux == GW_FLUX_CENTRAL) {
        line.drift = (const double *)gw_bundle_part(bundle, axis->net_drift);
        line.diffusion = (const double *)gw_bundle_part(bundle, axis->net_diffusion);
        line.of_diffusion = gamma / (axis->h * axis->h);
        line.of_drift = gamma / (2 * axis->h);
        line.of_control = line.of_drift * axis->control;
    }
    FOR_EACH_PACK (p) {
        line.d[p] = GW_PACK_OF(1);
        line.last_r[p] = gw_load(line.side[0] + place(0, p));
    }
    return line;
}

typedef struct face_weights {
    gw_pack up, down; /* L and R */
} face_weights;

/* Central weights are quicker to compute than to fetch: they fill two arrays over the mesh, and
 * the drift and a uniform diffusion at most one. The faces at the ends have rules of their own. */
GW_INLINE face_weights weights_at(const line_system *line, size_t face, size_t p)
{
    const size_t at = place(face, p);
    if (!line->drift || face == 0 || face == line->cells)
        return (face_weights){line->gamma * gw_load(line->left + at),
                              -line->gamma * gw_load(line->right + at)};
    const gw_pack diffusion = gw_load(line->diffusion + at);
    const gw_pack advection = line->of_drift * gw_load(line->drift + at) + line->of_control;
    return (face_weights){line->of_diffusion * diffusion + advection,
                          line->of_diffusion * diffusion - advection};
}

/* For the face below a cell whose right-hand side is r. */
GW_INLINE void eliminate_face(line_system *line, size_t face, size_t p, gw_pack r)
{
    const size_t at = place(face, p);
    const face_weights w = weights_at(line, face, p);
    const gw_pack d = line->d[p];
    const gw_pack carried = w.up * line->n[p];
    line->n[p] = d + carried;
    line->d[p] = gw_pack_fma(1 + w.down, d, carried);
    const gw_pack of_cells = w.up * line->last_r[p] + (GW_SUBNORMAL_GUARD - w.down * r);
    line->q[p] = gw_pack_fma(w.up, line->q[p], d * of_cells);
    line->last_r[p] = r;
    const gw_pack inverse = 1 / line->d[p];
    gw_store(line->a + at, line->q[p] * inverse);
    gw_store(line->c + at, w.down * d * inverse);
}

GW_INLINE void reduce_fractions(line_system *line)
{
    FOR_EACH_PACK (p) {
        const gw_pack inverse = 1 / line->d[p];
        line->n[p] *= inverse;
        line->q[p] *= inverse;
        line->d[p] = GW_PACK_OF(1);
    }
}

/* The prescribed value above the last cell does not change either, so the last face has R only on
 * its right-hand side. */
GW_INLINE void solve_last_face(line_system *line)
{
    FOR_EACH_PACK (p) {
        const face_weights w = weights_at(line, line->cells, p);
        line->flux[p] = (w.up * (line->last_r[p] + line->q[p] / line->d[p]) -
                         w.down * gw_load(line->side[1] + place(0, p))) /
                        (1 + w.up * line->n[p] / line->d[p]);
    }
}

/* Returns m - r in a cell. The cells take their turns from the last to the first. */
GW_INLINE gw_pack substitute_cell(line_system *line, size_t cell, size_t p)
{
    const gw_pack leaving = line->flux[p];
    line->flux[p] = gw_load(line->a + place(cell, p)) + gw_load(line->c + place(cell, p)) * leaving;
    return line->flux[p] - leaving;
}

/* The mass per time that passes upwards through the face which the substitution has reached. */
GW_INLINE double flow(const line_system *line, const gw_axis_sweep *sweep)
{
    if (!sweep->has_open_side)
        return 0;
    const double *area = sweep->bundle.axis->line_area + GW_BUNDLE * sweep->bundle.index;
    gw_pack sum = GW_PACK_OF(0);
    FOR_EACH_PACK (p)
        sum += gw_load(area + place(0, p)) * line->flux[p];
    return gw_pack_sum(sum) / line->gamma;
}

GW_INLINE size_t rows_of_tile(size_t cells, size_t tile)
{
    return cells - GW_BUNDLE * tile < GW_BUNDLE ? cells - GW_BUNDLE * tile : GW_BUNDLE;
}

GW_INLINE void transpose(const double *from, double *to)
{
#ifdef GW_BUILDING_AVX512
    /* Three rounds, of which each interleaves row k with row k + 4. */
    gw_pack row[4][GW_BUNDLE];
    for (size_t k = 0; k < GW_BUNDLE; k++)
        row[0][k] = gw_load(from + place(k, 0));
#pragma GCC unroll 3
    for (size_t round = 0; round < 3; round++) {
#pragma GCC unroll 4
        for (size_t k = 0; k < 4; k++) {
            const gw_pack a = row[round][k];
            const gw_pack b = row[round][k + 4];
            row[round + 1][2 * k] = __builtin_shufflevector(a, b, 0, 8, 1, 9, 2, 10, 3, 11);
            row[round + 1][2 * k + 1] = __builtin_shufflevector(a, b, 4, 12, 5, 13, 6, 14, 7, 15);
        }
    }
    for (size_t k = 0; k < GW_BUNDLE; k++)
        gw_store(to + place(k, 0), row[3][k]);
#else
    gw_transpose_tile((const gw_vec *)from, (gw_vec *)to);
#endif
}

static void solve_along_x(gw_axis_sweep *sweep, double gamma, double *array)
{
    line_system line = system_of(&sweep->bundle, gamma);
    const size_t tiles = (line.cells + GW_BUNDLE - 1) / GW_BUNDLE;
    const size_t stride = GW_BUNDLE * sweep->bundle.axis->mesh->padded[1];
    double *first = array + TILE * sweep->bundle.index;
    _Alignas(sizeof(double) * GW_BUNDLE) double rows[TILE];
    for (size_t tile = 0; tile < tiles; tile++) {
        for (size_t k = 0; k < GW_BUNDLE && tile + PREFETCH_TILES < tiles; k++)
            __builtin_prefetch(first + (tile + PREFETCH_TILES) * stride + place(k, 0));
        transpose(first + tile * stride, rows);
        for (size_t k = 0; k < rows_of_tile(line.cells, tile); k++)
            FOR_EACH_PACK (p)
                eliminate_face(&line, GW_BUNDLE * tile + k, p, gw_load(rows + place(k, p)));
        reduce_fractions(&line);
    }
    solve_last_face(&line);
    const double leaving = flow(&line, sweep);
    memset(rows, 0, sizeof rows); /* for the padding of the last tile */
    for (size_t tile = tiles; tile-- > 0;) {
        for (size_t k = rows_of_tile(line.cells, tile); k-- > 0;) {
            FOR_EACH_PACK (p)
                gw_store(rows + place(k, p), substitute_cell(&line, GW_BUNDLE * tile + k, p));
        }
        transpose(rows, first + tile * stride);
    }
    sweep->sums.outflow = leaving - flow(&line, sweep);
}

static void solve_along_y(gw_axis_sweep *sweep, double gamma, const double *f, double weight,
                          double *change)
{
    line_system line = system_of(&sweep->bundle, gamma);
    for (size_t cell = 0; cell < line.cells; cell++) {
        FOR_EACH_PACK (p)
            eliminate_face(&line, cell, p,
                           gw_load(f + place(cell, p)) + gw_load(change + place(cell, p)));
        if ((cell + 1) % GW_BUNDLE == 0)
            reduce_fractions(&line);
    }
    solve_last_face(&line);
    const double leaving = flow(&line, sweep);
    gw_pack least = GW_PACK_OF(INFINITY);
    gw_pack sum = GW_PACK_OF(0);
    for (size_t cell = line.cells; cell-- > 0;) {
        FOR_EACH_PACK (p) {
            const size_t at = place(cell, p);
            const gw_pack value =
                gw_load(f + at) + weight * (gw_load(change + at) + substitute_cell(&line, cell, p));
            gw_store(change + at, value);
            least = gw_pack_min(least, value);
            sum += value;
        }
    }
    sweep->sums.outflow = leaving - flow(&line, sweep);
    sweep->sums.least = -gw_pack_max_lane(-least);
    sweep->sums.checksum = gw_pack_sum(sum);
}

GW_INLINE gw_pack face_flux(const line_system *line, size_t face, size_t p, gw_pack below,
                            gw_pack above)
{
    const face_weights w = weights_at(line, face, p);
    return w.up * below - w.down * above;
}

static void explicit_step(const gw_axis_sweep *sweep, double gamma, const double *f, double *out)
{
    const line_system line = system_of(&sweep->bundle, gamma);
    gw_pack entering[PACKS];
    FOR_EACH_PACK (p)
        entering[p] = face_flux(&line, 0, p, line.last_r[p], gw_load(f + place(0, p)));
    for (size_t cell = 0; cell < line.cells; cell++) {
        const double *above = cell + 1 < line.cells ? f + place(cell + 1, 0) : line.side[1];
        FOR_EACH_PACK (p) {
            const gw_pack value = gw_load(f + place(cell, p));
            const gw_pack leaving =
                face_flux(&line, cell + 1, p, value, gw_load(above + place(0, p)));
            gw_store(out + place(cell, p), value + (entering[p] - leaving));
            entering[p] = leaving;
        }
    }
}

const gw_flux_solver GW_KERNEL(gw_flux_solver) = {explicit_step, solve_along_x, solve_along_y};
