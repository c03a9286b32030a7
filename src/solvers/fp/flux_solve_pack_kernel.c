/* Solves m - gamma A m = r for the fluxes, so that the change m - r is their difference and keeps
 * the mass. Let F_k be gamma / h times the flux through face k. With m_k = r_k + F_k - F_(k+1),
 *
 *     F_k = L_k m_(k-1) - R_k m_k,      L = gamma left,   R = -gamma right,
 *
 * is tridiagonal in F. Elimination turns it into m_k = (q_k - n_k F_(k+1)) / d_k, where
 *
 *     n_k = d_(k-1) + L_k n_(k-1),      d_k = n_k + R_k d_(k-1),      q_k = L_k q_(k-1) + n_k r_k.
 *
 * That is Thomas' algorithm in fractions, so that no face waits for the division of the one before
 * it. They are reduced after every eight faces, so d overflows only for weights above 1e38. The
 * substitution is F_k = a_k + c_k F_(k+1), with
 *
 *     a_k = (L_k q_(k-1) - R_k d_(k-1) r_k) / d_k,      c_k = R_k d_(k-1) / d_k.
 *
 * Each face still waits for the products of the one before it. So the factorisation is twisted: the
 * two halves of a line are eliminated side by side, from the ends to the middle. The upper half is
 * the mirror image of the lower one, with L and R exchanged and F counted downwards. */
#include "solvers/fp/flux_solve.h"

#include "core/pack.h"

/* A row holds one position of a bundle's eight lines, and a tile eight rows. */
enum { PACKS = GW_BUNDLE / GW_PACK, TILE = GW_BUNDLE * GW_BUNDLE };

#define FOR_EACH_PACK(p) _Pragma("GCC unroll 8") for (size_t(p) = 0; (p) < PACKS; (p)++)

#define FOR_EACH_HALF(h) _Pragma("GCC unroll 2") for (size_t(h) = LOWER; (h) <= UPPER; (h)++)

enum { LOWER, UPPER };

typedef struct half_line {
    gw_pack n[PACKS], d[PACKS], q[PACKS];
    gw_pack flux[PACKS]; /* F towards the middle, at the face that the substitution has reached */
} half_line;

typedef struct line_system {
    size_t cells;
    double gamma;
    const double *left, *right, *side[2];
    /* If there is a drift here, the inner faces have L = of_diffusion D + of_drift b + of_control,
     * and R is the same with the last two terms subtracted. */
    const double *drift, *diffusion;
    double of_diffusion, of_drift, of_control;
    double *a, *c;
    half_line half[2];
} line_system;

GW_INLINE size_t place(size_t row, size_t pack)
{
    return GW_BUNDLE * row + GW_PACK * pack;
}

/* The prescribed value beyond an end does not change, which is n = 0. */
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
    FOR_EACH_HALF (h) {
        FOR_EACH_PACK (p) {
            line.half[h].d[p] = GW_PACK_OF(1);
            line.half[h].q[p] = gw_load(line.side[h] + place(0, p));
        }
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

/* For a cell whose right-hand side is r, and its face towards the end of the line. */
GW_INLINE void eliminate_cell(line_system *line, size_t h, size_t cell, size_t p, gw_pack r)
{
    half_line *half = &line->half[h];
    const face_weights w = weights_at(line, cell + h, p);
    const gw_pack inwards = h == LOWER ? w.up : w.down;
    const gw_pack outwards = h == LOWER ? w.down : w.up;
    const gw_pack carried = gw_pack_fma(inwards, half->q[p], GW_PACK_OF(GW_SUBNORMAL_GUARD));
    const gw_pack returned = outwards * half->d[p];
    half->n[p] = gw_pack_fma(inwards, half->n[p], half->d[p]);
    half->d[p] = gw_pack_fma(outwards, half->d[p], half->n[p]);
    half->q[p] = gw_pack_fma(half->n[p], r, carried);
    const gw_pack inverse = 1 / half->d[p];
    gw_store(line->a + place(cell, p), (carried - returned * r) * inverse);
    gw_store(line->c + place(cell, p), returned * inverse);
}

GW_INLINE void reduce_fractions(line_system *line)
{
    FOR_EACH_HALF (h) {
        half_line *half = &line->half[h];
        FOR_EACH_PACK (p) {
            const gw_pack inverse = 1 / half->d[p];
            half->n[p] *= inverse;
            half->q[p] *= inverse;
            half->d[p] = GW_PACK_OF(1);
        }
    }
}

/* The fractions must be reduced. */
GW_INLINE void solve_middle_face(line_system *line, size_t face)
{
    half_line *lower = &line->half[LOWER];
    half_line *upper = &line->half[UPPER];
    FOR_EACH_PACK (p) {
        const face_weights w = weights_at(line, face, p);
        lower->flux[p] = (w.up * lower->q[p] - w.down * upper->q[p]) /
                         (1 + w.up * lower->n[p] + w.down * upper->n[p]);
        upper->flux[p] = -lower->flux[p];
    }
}

/* Returns m - r in a cell. The cells take their turns from the middle to the ends. */
GW_INLINE gw_pack substitute_cell(line_system *line, size_t h, size_t cell, size_t p)
{
    gw_pack *flux = &line->half[h].flux[p];
    const gw_pack leaving = *flux;
    *flux = gw_load(line->a + place(cell, p)) + gw_load(line->c + place(cell, p)) * leaving;
    return *flux - leaving;
}

/* The mass per time that leaves through the two ends, once the substitution has reached them. */
GW_INLINE double outflow(const line_system *line, const gw_axis_sweep *sweep)
{
    if (!sweep->has_open_side)
        return 0;
    const double *area = sweep->bundle.axis->line_area + GW_BUNDLE * sweep->bundle.index;
    gw_pack sum = GW_PACK_OF(0);
    FOR_EACH_PACK (p)
        sum -=
            gw_load(area + place(0, p)) * (line->half[LOWER].flux[p] + line->half[UPPER].flux[p]);
    return gw_pack_sum(sum) / line->gamma;
}

/* A tile of each half, at the same distance from its end. The line's last tile may lack rows. If
 * the count of tiles is odd, the middle one is of the upper half. */
typedef struct tile_pair {
    size_t tile[2], rows[2];
} tile_pair;

GW_INLINE size_t tiles_of(const line_system *line)
{
    return (line->cells + GW_BUNDLE - 1) / GW_BUNDLE;
}

GW_INLINE tile_pair pair_at(const line_system *line, size_t distance)
{
    const size_t upper = tiles_of(line) - 1 - distance;
    return (tile_pair){{distance, upper},
                       {distance < upper ? GW_BUNDLE : 0,
                        distance > 0 ? GW_BUNDLE : line->cells - GW_BUNDLE * upper}};
}

/* The k-th row of a tile, counted from the end of the line. */
GW_INLINE size_t row_of(size_t h, size_t k)
{
    return h == LOWER ? k : GW_BUNDLE - 1 - k;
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
    const size_t pairs = (tiles_of(&line) + 1) / 2;
    const size_t stride = GW_BUNDLE * sweep->bundle.axis->mesh->padded[1];
    double *first = array + TILE * sweep->bundle.index;
    _Alignas(sizeof(double) * GW_BUNDLE) double rows[2][TILE];
    for (size_t distance = 0; distance < pairs; distance++) {
        const tile_pair pair = pair_at(&line, distance);
        FOR_EACH_HALF (h) {
            transpose(first + pair.tile[h] * stride, rows[h]);
        }
#pragma GCC unroll 8
        for (size_t k = 0; k < GW_BUNDLE; k++) {
            FOR_EACH_HALF (h) {
                const size_t row = row_of(h, k);
                if (row < pair.rows[h])
                    FOR_EACH_PACK (p)
                        eliminate_cell(&line, h, GW_BUNDLE * pair.tile[h] + row, p,
                                       gw_load(rows[h] + place(row, p)));
            }
        }
        reduce_fractions(&line);
    }
    solve_middle_face(&line, tiles_of(&line) / 2 * GW_BUNDLE);
    for (size_t distance = pairs; distance-- > 0;) {
        const tile_pair pair = pair_at(&line, distance);
#pragma GCC unroll 8
        for (size_t k = GW_BUNDLE; k-- > 0;) {
            FOR_EACH_HALF (h) {
                const size_t row = row_of(h, k);
                FOR_EACH_PACK (p)
                    gw_store(rows[h] + place(row, p),
                             row < pair.rows[h]
                                 ? substitute_cell(&line, h, GW_BUNDLE * pair.tile[h] + row, p)
                                 : GW_PACK_OF(0));
            }
        }
        FOR_EACH_HALF (h)
            if (pair.rows[h] > 0)
                transpose(rows[h], first + pair.tile[h] * stride);
    }
    sweep->sums.outflow = outflow(&line, sweep);
}

static void solve_along_y(gw_axis_sweep *sweep, double gamma, const double *f, double weight,
                          double *change)
{
    line_system line = system_of(&sweep->bundle, gamma);
    const size_t pairs = (tiles_of(&line) + 1) / 2;
    for (size_t distance = 0; distance < pairs; distance++) {
        const tile_pair pair = pair_at(&line, distance);
#pragma GCC unroll 8
        for (size_t k = 0; k < GW_BUNDLE; k++) {
            FOR_EACH_HALF (h) {
                const size_t cell = GW_BUNDLE * pair.tile[h] + row_of(h, k);
                if (row_of(h, k) < pair.rows[h])
                    FOR_EACH_PACK (p)
                        eliminate_cell(&line, h, cell, p,
                                       gw_load(f + place(cell, p)) +
                                           gw_load(change + place(cell, p)));
            }
        }
        reduce_fractions(&line);
    }
    solve_middle_face(&line, tiles_of(&line) / 2 * GW_BUNDLE);
    gw_pack least[2] = {GW_PACK_OF(INFINITY), GW_PACK_OF(INFINITY)};
    gw_pack sum[2] = {GW_PACK_OF(0), GW_PACK_OF(0)};
    for (size_t distance = pairs; distance-- > 0;) {
        const tile_pair pair = pair_at(&line, distance);
#pragma GCC unroll 8
        for (size_t k = GW_BUNDLE; k-- > 0;) {
            FOR_EACH_HALF (h) {
                const size_t cell = GW_BUNDLE * pair.tile[h] + row_of(h, k);
                if (row_of(h, k) >= pair.rows[h])
                    continue;
                FOR_EACH_PACK (p) {
                    const size_t at = place(cell, p);
                    const gw_pack value =
                        gw_load(f + at) +
                        weight * (gw_load(change + at) + substitute_cell(&line, h, cell, p));
                    gw_store(change + at, value);
                    least[h] = gw_pack_min(least[h], value);
                    sum[h] += value;
                }
            }
        }
    }
    sweep->sums.outflow = outflow(&line, sweep);
    sweep->sums.least = -gw_pack_max_lane(-gw_pack_min(least[LOWER], least[UPPER]));
    sweep->sums.checksum = gw_pack_sum(sum[LOWER] + sum[UPPER]);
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
        entering[p] = face_flux(&line, 0, p, line.half[LOWER].q[p], gw_load(f + place(0, p)));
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
