/* The passes of the alternating-direction step in adi.h, on bundles of eight lines.
 *
 * Through the face between the cells k and k + 1 of a line, the flux times dt / 2h is
 *
 *     up_k f_k - down_k f_(k+1),      up, down = aperture (dt / 2h) (c +- b / 2),
 *
 * where b is the velocity. The conductance c is D / h for the central flux, and
 * (b / 2) coth(b h / 2D) for the fitted flux.
 *
 * Most tiles are whole: their apertures and capacities are 1, and their fluxes central. So each
 * loop over a tile takes the constant `whole`, and is compiled once for each of its values. */
#include "solvers/coupled/adi.h"

#define SPECIALISED static inline __attribute__((always_inline))

/* The part of a bundle that lies in the window. The last three numbers hold the factor dt / 2h. */
typedef struct bundle_view {
    const gw_adi_tile *tile;
    size_t tiles;
    double half;        /* 1 / 2 */
    double advection;   /* half of the velocity that is added to the drift */
    double conductance; /* of the central flux */
} bundle_view;

typedef struct face_weights {
    gw_vec up, down;
} face_weights;

SPECIALISED bool is_last_cell(size_t k)
{
    return k >= GW_TILE_VECTORS - GW_HALVES;
}

SPECIALISED gw_vec aperture_at(gw_adi_tile tile, bool whole, size_t k)
{
    const gw_vec aperture = whole ? GW_SPLAT(1) : tile.geometry->aperture[k];
    return is_last_cell(k) ? aperture * tile.last_opening : aperture;
}

SPECIALISED gw_vec capacity_at(gw_adi_tile tile, bool whole, size_t k)
{
    return whole ? GW_SPLAT(1) : tile.geometry->capacity[k];
}

SPECIALISED face_weights weights_at(bundle_view view, gw_adi_tile tile, bool whole, size_t k)
{
    const gw_vec aperture = aperture_at(tile, whole, k);
    if (whole) {
        const gw_vec up = tile.drift[k] * view.half + (view.conductance + view.advection);
        return (face_weights){aperture * up, aperture * (2 * view.conductance - up)};
    }
    const gw_vec advection = tile.drift[k] * view.half + view.advection;
    return (face_weights){aperture * (tile.conductance[k] + advection),
                          aperture * (tile.conductance[k] - advection)};
}

/* The fitted conductance is y = x coth(x) times the central one, with x = b h / 2D. This returns y,
 * and writes half of its derivative (y - y^2 + x^2) / x unless `half_slope` is NULL.
 *
 * Lambert's continued fraction y = 1 + x^2 / (3 + x^2 / (5 + x^2 / (7 + x^2 / 9))) gives y at x /
 * 16 to rounding, and y(2x) = y + x^2 / y leads from there to x. The numerator and the denominator
 * are kept apart, so this takes one division and no exponential. */
SPECIALISED gw_vec x_coth_x(gw_vec x, gw_vec *half_slope)
{
    enum { DOUBLINGS = 4 };
    const double saturated = 20; /* from here on, coth(x) is 1 to rounding */
    const double small = 1e-4;   /* below this the derivative cancels, and is 2x / 3 to 1e-13 */
    const gw_vec limited = gw_vec_max(gw_vec_min(x, GW_SPLAT(saturated)), GW_SPLAT(-saturated));
    gw_vec square = limited * limited * (1.0 / (1 << 2 * DOUBLINGS));
    gw_vec numerator = 945 + square * (420 + 15 * square);
    gw_vec denominator = 945 + square * (105 + square);
#pragma GCC unroll 4
    for (int k = 0; k < DOUBLINGS; k++) {
        const gw_vec product = numerator * denominator;
        numerator = numerator * numerator + square * (denominator * denominator);
        denominator = product;
        square *= 4;
    }
    const gw_vec y = numerator / denominator;
    if (half_slope) {
        const gw_mask is_small = (gw_mask)(square < small * small);
        *half_slope = gw_select(is_small, x, y - y * y + square) /
                      gw_select(is_small, GW_SPLAT(3), limited + limited);
    }
    return y + gw_vec_abs(x - limited);
}

/* A central flux into a cut cell would be unstable once the drift outweighs the diffusion. `slope`
 * may be NULL; it is written for the cut faces alone. */
SPECIALISED void fit_conductances(bundle_view view, gw_adi_tile tile, gw_vec *conductance,
                                  gw_vec *slope)
{
    const double per_conductance = 1 / view.conductance;
    for (size_t k = 0; k < GW_TILE_VECTORS; k++)
        conductance[k] = GW_SPLAT(view.conductance);
    for (size_t face = 0; face < tile.geometry->cut_faces; face++) {
#pragma GCC unroll 2
        for (size_t half = 0; half < GW_HALVES; half++) {
            const size_t k = GW_HALVES * (size_t)tile.geometry->cut_face[face] + half;
            const gw_vec x = (tile.drift[k] * view.half + view.advection) * per_conductance;
            conductance[k] = view.conductance * x_coth_x(x, slope ? &slope[k] : NULL);
        }
    }
}

static bundle_view open_bundle(const gw_adi_step *step, int axis, size_t bundle, bool with_slopes,
                               const gw_adi_scratch *scratch)
{
    const gw_tiled_grid *grid = step->grid;
    const double h = grid->grid.spacing[axis];
    const double scale = 0.5 * step->dt / h;
    const bundle_view view = {.tile = scratch->tile,
                              .tiles = gw_index_span(step->after.tiles, axis),
                              .half = 0.5 * scale,
                              .advection = 0.5 * scale * gw_along(step->velocity, axis),
                              .conductance = scale * step->diffusion / h};
    const size_t first = bundle * grid->tiles[axis] + step->after.tiles.low[axis];
    for (size_t t = 0; t < view.tiles; t++) {
        gw_vec *conductance = scratch->conductance + t * GW_TILE_VECTORS;
        gw_vec *slope = scratch->conductance_slope + t * GW_TILE_VECTORS;
        const gw_adi_tile tile = {.geometry = grid->geometry[axis][first + t],
                                  .drift =
                                      step->member->drift[axis] + (first + t) * GW_TILE_VECTORS,
                                  .conductance = conductance,
                                  .conductance_slope = slope,
                                  .last_opening = t + 1 < view.tiles ? 1 : 0};
        scratch->tile[t] = tile;
        if (tile.geometry->is_whole)
            continue;
        if (with_slopes)
            fit_conductances(view, tile, conductance, slope);
        else
            fit_conductances(view, tile, conductance, NULL);
    }
    return view;
}

/* A line of tiles, counted from the side of the step's window. It has values from the tile `low` up
 * to `high`, and is zero in all others. */
typedef struct line_view {
    const gw_vec *value;
    size_t low, high;
} line_view;

static const gw_vec zero_tile[GW_TILE_VECTORS];

SPECIALISED const gw_vec *tile_of(line_view line, size_t t)
{
    return t >= line.low && t < line.high ? line.value + (t - line.low) * GW_TILE_VECTORS
                                          : zero_tile;
}

/* A tile of a line with the one after it, for the loops that look across faces. */
typedef struct tile_pair {
    const gw_vec *here, *next;
} tile_pair;

SPECIALISED tile_pair pair_of(line_view line, size_t t)
{
    return (tile_pair){tile_of(line, t), tile_of(line, t + 1)};
}

/* The value beyond the face k. */
SPECIALISED gw_vec beyond(tile_pair pair, size_t k)
{
    const size_t next = k + GW_HALVES;
    return next < GW_TILE_VECTORS ? pair.here[next] : pair.next[next - GW_TILE_VECTORS];
}

/* A bundle along y of an array on any window. */
static line_view column_in(const gw_adi_step *step, size_t bundle, const gw_window_array *array)
{
    gw_index_box column = step->after.tiles;
    column.low[0] = bundle;
    column.high[0] = bundle + 1;
    const gw_index_box common = gw_index_intersection(column, array->tiles);
    if (gw_window_vectors(common) == 0)
        return (line_view){NULL, 0, 0};
    return (line_view){gw_window_tile(array, bundle, common.low[1]), common.low[1] - column.low[1],
                       common.high[1] - column.low[1]};
}

/* An old state has left the caches. Fetching it early hides the wait behind other work. */
static void prefetch_line(line_view line)
{
    for (size_t k = 0; k < (line.high - line.low) * GW_TILE_VECTORS; k += GW_HALVES)
        __builtin_prefetch(line.value + k);
}

/* These move a bundle along x between an array on the step's window and a line. */
static void gather_row(gw_window_array array, size_t bundle, gw_vec *line)
{
    for (size_t t = 0; t < gw_index_span(array.tiles, 0); t++)
        gw_transpose_tile(gw_window_tile(&array, array.tiles.low[0] + t, bundle),
                          line + t * GW_TILE_VECTORS);
}

static void scatter_row(const gw_vec *line, size_t bundle, gw_window_array array)
{
    for (size_t t = 0; t < gw_index_span(array.tiles, 0); t++)
        gw_transpose_tile(line + t * GW_TILE_VECTORS,
                          gw_window_tile(&array, array.tiles.low[0] + t, bundle));
}

/* What the elimination carries from one cell to the next. */
typedef struct elimination {
    gw_vec coupling[GW_HALVES]; /* the second term of the next minor */
    gw_vec down[GW_HALVES];
    gw_vec right_side[GW_HALVES];
} elimination;

/* The elimination of Thomas' algorithm for (V - K) m = rhs, or for its transpose. It leaves
 * m_k = known_k + upper_k m_(k+1). A pivot is the quotient of two leading minors, which obey
 *
 *     minor_k = diagonal_k minor_(k-1) - up_(k-1) down_(k-1) minor_(k-2).
 *
 * So no division has to wait for the one before. The minors are scaled back to 1 after each tile.
 */
SPECIALISED void eliminate_tile(bundle_view view, gw_adi_tile tile, bool whole, bool transposed,
                                const gw_vec *rhs, elimination *below, gw_vec *known, gw_vec *upper)
{
    gw_vec minor[GW_HALVES] = {GW_SPLAT(1), GW_SPLAT(1)};
#pragma GCC unroll 16
    for (size_t k = 0; k < GW_TILE_VECTORS; k++) {
        const size_t half = k % GW_HALVES;
        const face_weights face = weights_at(view, tile, whole, k);
        const gw_vec diagonal = (capacity_at(tile, whole, k) + below->down[half]) + face.up;
        const gw_vec next_minor = diagonal * minor[half] - below->coupling[half];
        const gw_vec inverse_pivot = minor[half] / next_minor;
        const gw_vec value = (rhs[k] + below->right_side[half]) * inverse_pivot;
        below->coupling[half] =
            face.up * face.down * (is_last_cell(k) ? inverse_pivot : minor[half]);
        below->down[half] = face.down;
        below->right_side[half] = (transposed ? face.down : face.up) * value;
        minor[half] = next_minor;
        known[k] = value;
        upper[k] = (transposed ? face.up : face.down) * inverse_pivot;
    }
}

/* Solves (V - K) m = rhs, or its transpose. It writes m, or with `reflected` 2 V m - rhs. `out` may
 * be `rhs`. */
SPECIALISED void solve(bundle_view view, const gw_adi_scratch *scratch, bool transposed,
                       bool reflected, const gw_vec *rhs, gw_vec *out)
{
    gw_vec *known = scratch->known;
    gw_vec *upper = scratch->upper;
    elimination below = {0};
    for (size_t t = 0, at = 0; t < view.tiles; t++, at += GW_TILE_VECTORS) {
        const gw_adi_tile tile = view.tile[t];
        if (tile.geometry->is_whole)
            eliminate_tile(view, tile, true, transposed, rhs + at, &below, known + at, upper + at);
        else
            eliminate_tile(view, tile, false, transposed, rhs + at, &below, known + at, upper + at);
    }
    gw_vec m[GW_HALVES] = {{0}, {0}};
    for (size_t t = view.tiles; t-- > 0;) {
        const gw_vec *capacity = view.tile[t].geometry->capacity;
#pragma GCC unroll 16
        for (size_t from_end = 0; from_end < GW_TILE_VECTORS; from_end++) {
            const size_t k = GW_TILE_VECTORS - 1 - from_end;
            const size_t at = t * GW_TILE_VECTORS + k;
            const gw_vec value = known[at] + upper[at] * m[k % GW_HALVES];
            m[k % GW_HALVES] = value;
            out[at] = reflected ? capacity[k] * (value + value) - rhs[at] : value;
        }
    }
}

/* The derivative of p . K f by the velocity is dt / 4h times the sum over the faces of
 *
 *     aperture (p_(k+1) - p_k) (f_k + f_(k+1) + 2 dc/db (f_k - f_(k+1))).
 *
 * These two give the first part of that for one face, and the second for one tile. */
SPECIALISED gw_vec central_gradient(gw_adi_tile tile, bool whole, size_t k, tile_pair p,
                                    tile_pair f)
{
    return aperture_at(tile, whole, k) * (beyond(p, k) - p.here[k]) * (f.here[k] + beyond(f, k));
}

SPECIALISED gw_vec fitted_gradient(gw_adi_tile tile, tile_pair p, tile_pair f)
{
    gw_vec sum = {0};
    for (size_t face = 0; face < tile.geometry->cut_faces; face++) {
        for (size_t half = 0; half < GW_HALVES; half++) {
            const size_t k = GW_HALVES * (size_t)tile.geometry->cut_face[face] + half;
            sum += aperture_at(tile, false, k) * tile.conductance_slope[k] *
                   (beyond(p, k) - p.here[k]) * (f.here[k] - beyond(f, k));
        }
    }
    return sum + sum;
}

SPECIALISED gw_vec gradient_of_tile(gw_adi_tile tile, bool whole, tile_pair p, tile_pair f)
{
    gw_vec sum[GW_HALVES] = {{0}, {0}};
#pragma GCC unroll 16
    for (size_t k = 0; k < GW_TILE_VECTORS; k++)
        sum[k % GW_HALVES] += central_gradient(tile, whole, k, p, f);
    return whole ? sum[0] + sum[1] : (sum[0] + sum[1]) + fitted_gradient(tile, p, f);
}

static double velocity_gradient(bundle_view view, line_view p, line_view f)
{
    gw_vec sum = {0};
    for (size_t t = 0; t < view.tiles; t++) {
        const gw_adi_tile tile = view.tile[t];
        if (tile.geometry->is_whole)
            sum += gradient_of_tile(tile, true, pair_of(p, t), pair_of(f, t));
        else
            sum += gradient_of_tile(tile, false, pair_of(p, t), pair_of(f, t));
    }
    return view.half * gw_lane_sum(sum);
}

/* out = (V + K) f. `entering` carries the flux through the face before the tile. */
SPECIALISED void multiply_tile(bundle_view view, gw_adi_tile tile, bool whole, tile_pair f,
                               gw_vec entering[GW_HALVES], gw_vec *restrict out)
{
#pragma GCC unroll 16
    for (size_t k = 0; k < GW_TILE_VECTORS; k++) {
        const face_weights face = weights_at(view, tile, whole, k);
        const gw_vec leaving = face.up * f.here[k] - face.down * beyond(f, k);
        out[k] = (capacity_at(tile, whole, k) * f.here[k] + entering[k % GW_HALVES]) - leaving;
        entering[k % GW_HALVES] = leaving;
    }
}

/* Leaves r = (V + Ky) f in the first work array. */
static void multiply_along_y(const gw_adi_step *step, size_t bundle, const gw_adi_scratch *scratch,
                             gw_adi_sums *sums)
{
    (void)sums;
    const bundle_view view = open_bundle(step, 1, bundle, false, scratch);
    const line_view before = column_in(step, bundle, &step->before);
    gw_vec *r = gw_window_column(&step->work[0], bundle);
    gw_vec entering[GW_HALVES] = {{0}, {0}};
    for (size_t t = 0; t < view.tiles; t++, r += GW_TILE_VECTORS) {
        const gw_adi_tile tile = view.tile[t];
        if (tile.geometry->is_whole)
            multiply_tile(view, tile, true, pair_of(before, t), entering, r);
        else
            multiply_tile(view, tile, false, pair_of(before, t), entering, r);
    }
}

/* Replaces r by 2 V v - r. */
static void solve_along_x(const gw_adi_step *step, size_t bundle, const gw_adi_scratch *scratch,
                          gw_adi_sums *sums)
{
    (void)sums;
    const bundle_view view = open_bundle(step, 0, bundle, false, scratch);
    gather_row(step->work[0], bundle, scratch->line[0]);
    solve(view, scratch, false, true, scratch->line[0], scratch->line[0]);
    scatter_row(scratch->line[0], bundle, step->work[0]);
}

static void solve_along_y(const gw_adi_step *step, size_t bundle, const gw_adi_scratch *scratch,
                          gw_adi_sums *sums)
{
    solve(open_bundle(step, 1, bundle, false, scratch), scratch, false, false,
          gw_window_column(&step->work[0], bundle), gw_window_column(&step->after, bundle));
    GW_KERNEL(gw_integral_kernel).measure.run(step, bundle, scratch, sums);
}

/* Writes the derivative of the cost by f'. */
static void collect_adjoint(const gw_adi_step *step, size_t bundle, bundle_view view,
                            gw_vec *restrict out)
{
    const line_view adjoint = column_in(step, bundle, &step->adjoint);
    for (size_t t = 0; t < view.tiles; t++) {
        const gw_vec *from = tile_of(adjoint, t);
#pragma GCC unroll 16
        for (size_t k = 0; k < GW_TILE_VECTORS; k++)
            out[t * GW_TILE_VECTORS + k] = from[k];
    }
    for (size_t s = 0; s < step->sources; s++) {
        const line_view density = column_in(step, bundle, &step->source[s].density);
        const double factor = step->source[s].factor;
        for (size_t t = density.low; t < density.high; t++) {
            const gw_vec *capacity = view.tile[t].geometry->capacity;
            const gw_vec *f = tile_of(density, t);
#pragma GCC unroll 16
            for (size_t k = 0; k < GW_TILE_VECTORS; k++)
                out[t * GW_TILE_VECTORS + k] += factor * capacity[k] * f[k];
        }
    }
}

/* Recovers 2 v = f + g + Ky (f - g) / V from the states f and g before and after the forward step.
 * `entering` carries the flux through the face before the tile. */
SPECIALISED void recover_tile(bundle_view view, gw_adi_tile tile, bool whole, tile_pair f,
                              tile_pair g, gw_vec entering[GW_HALVES], gw_vec *restrict twice_v)
{
#pragma GCC unroll 16
    for (size_t k = 0; k < GW_TILE_VECTORS; k++) {
        const face_weights face = weights_at(view, tile, whole, k);
        const gw_vec leaving =
            face.up * (f.here[k] - g.here[k]) - face.down * (beyond(f, k) - beyond(g, k));
        twice_v[k] = (f.here[k] + g.here[k]) +
                     (entering[k % GW_HALVES] - leaving) / capacity_at(tile, whole, k);
        entering[k % GW_HALVES] = leaving;
    }
}

/* Leaves z, the solution of (V - Ky)' z = dJ/df', in the first work array, and 2 v in the second.
 */
static void adjoint_solve_along_y(const gw_adi_step *step, size_t bundle,
                                  const gw_adi_scratch *scratch, gw_adi_sums *sums)
{
    const bundle_view view = open_bundle(step, 1, bundle, true, scratch);
    const line_view before = column_in(step, bundle, &step->before);
    const line_view after = column_in(step, bundle, &step->after);
    gw_vec *z = gw_window_column(&step->work[0], bundle);
    collect_adjoint(step, bundle, view, scratch->line[0]);
    prefetch_line(before);
    solve(view, scratch, true, false, scratch->line[0], z);
    sums->gradient = velocity_gradient(view, (line_view){z, 0, view.tiles}, after);

    gw_vec *twice_v = gw_window_column(&step->work[1], bundle);
    gw_vec entering[GW_HALVES] = {{0}, {0}};
    for (size_t t = 0; t < view.tiles; t++, twice_v += GW_TILE_VECTORS) {
        const gw_adi_tile tile = view.tile[t];
        if (tile.geometry->is_whole)
            recover_tile(view, tile, true, pair_of(before, t), pair_of(after, t), entering,
                         twice_v);
        else
            recover_tile(view, tile, false, pair_of(before, t), pair_of(after, t), entering,
                         twice_v);
    }
}

/* Replaces 2 v by w, the solution of (V - Kx)' w = V z. */
static void adjoint_solve_along_x(const gw_adi_step *step, size_t bundle,
                                  const gw_adi_scratch *scratch, gw_adi_sums *sums)
{
    const bundle_view view = open_bundle(step, 0, bundle, true, scratch);
    gw_vec *w = scratch->line[0];
    gw_vec *twice_v = scratch->line[1];
    gather_row(step->work[0], bundle, w);
    gather_row(step->work[1], bundle, twice_v);
    for (size_t t = 0; t < view.tiles; t++) {
        const gw_tile_geometry *geometry = view.tile[t].geometry;
        if (geometry->is_whole)
            continue;
        for (size_t k = 0; k < GW_TILE_VECTORS; k++)
            w[t * GW_TILE_VECTORS + k] *= geometry->capacity[k];
    }
    solve(view, scratch, true, false, w, w);
    sums->gradient =
        velocity_gradient(view, (line_view){w, 0, view.tiles}, (line_view){twice_v, 0, view.tiles});
    scatter_row(w, bundle, step->work[1]);
}

/* out = (V + K)' p. Returns the tile's part of the derivative of p . K f. */
SPECIALISED gw_vec multiply_transposed_tile(bundle_view view, gw_adi_tile tile, bool whole,
                                            tile_pair p, tile_pair f, gw_vec from_below[GW_HALVES],
                                            gw_vec *restrict out)
{
    gw_vec sum[GW_HALVES] = {{0}, {0}};
#pragma GCC unroll 16
    for (size_t k = 0; k < GW_TILE_VECTORS; k++) {
        const size_t half = k % GW_HALVES;
        const face_weights face = weights_at(view, tile, whole, k);
        const gw_vec rise = beyond(p, k) - p.here[k];
        sum[half] += central_gradient(tile, whole, k, p, f);
        out[k] = (capacity_at(tile, whole, k) * p.here[k] - from_below[half]) + face.up * rise;
        from_below[half] = face.down * rise;
    }
    return whole ? sum[0] + sum[1] : (sum[0] + sum[1]) + fitted_gradient(tile, p, f);
}

/* The derivative by r is p = 2 w - z, and so that by f is (V + Ky)' p. */
static void adjoint_multiply_along_y(const gw_adi_step *step, size_t bundle,
                                     const gw_adi_scratch *scratch, gw_adi_sums *sums)
{
    const bundle_view view = open_bundle(step, 1, bundle, true, scratch);
    const gw_vec *z = gw_window_column(&step->work[0], bundle);
    const gw_vec *w = gw_window_column(&step->work[1], bundle);
    gw_vec *by_r = scratch->line[0];
    for (size_t k = 0; k < view.tiles * GW_TILE_VECTORS; k++)
        by_r[k] = 2 * w[k] - z[k];
    const line_view before = column_in(step, bundle, &step->before);
    gw_vec *out =
        gw_window_column(&(gw_window_array){step->after.tiles, step->adjoint.value}, bundle);
    gw_vec from_below[GW_HALVES] = {{0}, {0}};
    gw_vec sum = {0};
    for (size_t t = 0; t < view.tiles; t++, out += GW_TILE_VECTORS) {
        const gw_adi_tile tile = view.tile[t];
        const tile_pair p = pair_of((line_view){by_r, 0, view.tiles}, t);
        const tile_pair f = pair_of(before, t);
        if (tile.geometry->is_whole)
            sum += multiply_transposed_tile(view, tile, true, p, f, from_below, out);
        else
            sum += multiply_transposed_tile(view, tile, false, p, f, from_below, out);
    }
    sums->gradient = view.half * gw_lane_sum(sum);
}

const gw_adi_kernel GW_KERNEL(gw_adi_kernel) = {
    .forward = {{1, multiply_along_y}, {0, solve_along_x}, {1, solve_along_y}},
    .adjoint = {
        {1, adjoint_solve_along_y}, {0, adjoint_solve_along_x}, {1, adjoint_multiply_along_y}}};
