/* What the passes of the step in adi.h and of its adjoint share: the weights of the fluxes on a
 * bundle of eight lines, and Thomas' algorithm on it, one tile at a time.
 *
 * Through the face between the cells k and k + 1 of a line, the flux times dt / 2h is
 *
 *     up_k f_k - down_k f_(k+1),      up, down = aperture (dt / 2h) (c +- b / 2),
 *
 * where b is the velocity. The conductance c is D / h for the central flux, and
 * (b / 2) coth(b h / 2D) for the fitted flux.
 *
 * Most tiles are whole: their apertures and capacities are 1, and their fluxes central. So each
 * loop over a tile takes the constant `whole`, and is compiled once for each of its values.
 *
 * The recurrences of a solve leave most of the processor idle. So a pass does its other work on a
 * tile in the same loop, where it costs little. */
#ifndef GW_SOLVERS_COUPLED_ADI_LINES_H
#define GW_SOLVERS_COUPLED_ADI_LINES_H

#include "solvers/coupled/adi.h"
#include "solvers/coupled/tile_pack.h"

/* The part of a bundle that lies in the window. The pointers have one entry per tile. */
typedef struct gw_adi_lines {
    size_t tiles;
    gw_adi_weights weights;
    const gw_tile_geometry *const *geometry;
    const gw_tile *drift;
    gw_tile *conductance;       /* times dt / 2h; void in a whole tile */
    gw_tile *conductance_slope; /* twice its derivative by b, without dt / 2h; for an adjoint */
    gw_tile *known, *upper;     /* what the elimination leaves */
} gw_adi_lines;

typedef struct gw_face_weights {
    gw_pack up, down;
} gw_face_weights;

GW_INLINE bool gw_is_last_row(size_t k)
{
    return k >= GW_TILE_PACKS - GW_ROW_PACKS;
}

/* The last face of the last tile is a side of the window. */
GW_INLINE gw_pack gw_aperture_at(const gw_adi_lines *lines, size_t t, bool whole, size_t k)
{
    const gw_pack aperture =
        whole ? GW_PACK_OF(1) : ((const gw_pack *)lines->geometry[t]->aperture)[k];
    return gw_is_last_row(k) ? aperture * (double)(t + 1 < lines->tiles) : aperture;
}

GW_INLINE gw_pack gw_capacity_at(const gw_adi_lines *lines, size_t t, bool whole, size_t k)
{
    return whole ? GW_PACK_OF(1) : ((const gw_pack *)lines->geometry[t]->capacity)[k];
}

GW_INLINE gw_face_weights gw_weights_at(const gw_adi_lines *lines, size_t t, bool whole, size_t k)
{
    const gw_adi_weights weights = lines->weights;
    const gw_pack aperture = gw_aperture_at(lines, t, whole, k);
    const gw_pack drift = lines->drift[t].at[k];
    if (whole) {
        const gw_pack up = drift * weights.half + (weights.conductance + weights.advection);
        return (gw_face_weights){aperture * up, aperture * (2 * weights.conductance - up)};
    }
    const gw_pack advection = drift * weights.half + weights.advection;
    const gw_pack conductance = lines->conductance[t].at[k];
    return (gw_face_weights){aperture * (conductance + advection),
                             aperture * (conductance - advection)};
}

/* The fitted conductance is y = x coth(x) times the central one, with x = b h / 2D. This returns y,
 * and writes its derivative (y - y^2 + x^2) / x unless `slope` is NULL.
 *
 * Lambert's continued fraction y = 1 + x^2 / (3 + x^2 / (5 + x^2 / (7 + x^2 / 9))) gives y at x /
 * 16 to rounding, and y(2x) = y + x^2 / y leads from there to x. The numerator and the denominator
 * are kept apart, so this takes one division and no exponential. */
GW_INLINE gw_pack gw_x_coth_x(gw_pack x, gw_pack *slope)
{
    enum { DOUBLINGS = 4 };
    const double saturated = 20; /* from here on, coth(x) is 1 to rounding */
    const double small = 1e-4;   /* below this the derivative cancels, and is 2x / 3 to 1e-13 */
    const gw_pack limited =
        gw_pack_max(gw_pack_min(x, GW_PACK_OF(saturated)), GW_PACK_OF(-saturated));
    gw_pack square = limited * limited * (1.0 / (1 << 2 * DOUBLINGS));
    gw_pack numerator = 945 + square * (420 + 15 * square);
    gw_pack denominator = 945 + square * (105 + square);
    GW_UNROLLED
    for (int k = 0; k < DOUBLINGS; k++) {
        const gw_pack product = numerator * denominator;
        numerator = numerator * numerator + square * (denominator * denominator);
        denominator = product;
        square *= 4;
    }
    const gw_pack y = numerator / denominator;
    if (slope) {
        const gw_pack_mask is_small = square < small * small;
        *slope = gw_pack_select(is_small, x, y - y * y + square) /
                 gw_pack_select(is_small, GW_PACK_OF(1.5), limited);
    }
    return y + gw_pack_abs(x - limited);
}

/* A central flux into a cut cell would be unstable once the drift outweighs the diffusion. */
GW_INLINE void gw_fit_conductances(const gw_adi_lines *lines, size_t t, bool with_slopes)
{
    const gw_adi_weights weights = lines->weights;
    const gw_tile_geometry *geometry = lines->geometry[t];
    gw_pack *conductance = lines->conductance[t].at;
    gw_pack *slope = lines->conductance_slope[t].at;
    GW_UNROLLED
    for (size_t k = 0; k < GW_TILE_PACKS; k++) {
        conductance[k] = GW_PACK_OF(weights.conductance);
        if (with_slopes)
            slope[k] = GW_PACK_OF(0);
    }
    for (size_t face = 0; face < geometry->cut_faces; face++) {
        for (size_t part = 0; part < GW_ROW_PACKS; part++) {
            const size_t k = GW_ROW_PACKS * (size_t)geometry->cut_face[face] + part;
            const gw_pack x = (lines->drift[t].at[k] * weights.half + weights.advection) *
                              weights.inverse_conductance;
            conductance[k] = weights.conductance * gw_x_coth_x(x, with_slopes ? &slope[k] : NULL);
        }
    }
}

GW_INLINE gw_adi_lines gw_open_lines(const gw_adi_step *step, int axis, size_t bundle,
                                     bool with_slopes, const gw_adi_scratch *scratch)
{
    const size_t first = bundle * step->grid->tiles[axis] + step->after.tiles.low[axis];
    const gw_adi_lines lines = {.tiles = gw_index_span(step->after.tiles, axis),
                                .weights = step->weights[axis],
                                .geometry = step->grid->geometry[axis] + first,
                                .drift = (const gw_tile *)step->member->drift[axis] + first,
                                .conductance = (gw_tile *)scratch->conductance,
                                .conductance_slope = (gw_tile *)scratch->conductance_slope,
                                .known = (gw_tile *)scratch->known,
                                .upper = (gw_tile *)scratch->upper};
    for (size_t t = 0; t < lines.tiles; t++)
        if (!lines.geometry[t]->is_whole)
            gw_fit_conductances(&lines, t, with_slopes);
    return lines;
}

/* A column of tiles, counted from the side of the step's window. It has values from the tile `low`
 * up to `high`, and is zero in all others. */
typedef struct gw_tile_column {
    const gw_tile *value;
    size_t low, high;
} gw_tile_column;

/* A bundle along y of an array on any window. */
GW_INLINE gw_tile_column gw_column_in(const gw_adi_step *step, size_t bundle,
                                      const gw_window_array *array)
{
    const gw_index_box common = gw_index_intersection(step->after.tiles, array->tiles);
    if (bundle < common.low[0] || bundle >= common.high[0] || gw_index_span(common, 1) == 0)
        return (gw_tile_column){NULL, 0, 0};
    const size_t first = step->after.tiles.low[1];
    return (gw_tile_column){gw_tile_at(array, bundle, common.low[1]), common.low[1] - first,
                            common.high[1] - first};
}

GW_INLINE const gw_tile *gw_tile_of(gw_tile_column column, size_t t)
{
    static const gw_tile zero;
    return t >= column.low && t < column.high ? column.value + (t - column.low) : &zero;
}

/* A tile with the first row of the one after it, for the loops that look across faces. */
typedef struct gw_tile_pair {
    const gw_pack *here, *next;
} gw_tile_pair;

GW_INLINE gw_tile_pair gw_pair_of(gw_tile_column column, size_t t)
{
    return (gw_tile_pair){gw_tile_of(column, t)->at, gw_tile_of(column, t + 1)->at};
}

/* The value beyond the face k. */
GW_INLINE gw_pack gw_beyond(gw_tile_pair pair, size_t k)
{
    const size_t next = k + GW_ROW_PACKS;
    return next < GW_TILE_PACKS ? pair.here[next] : pair.next[next - GW_TILE_PACKS];
}

/* What the elimination carries from one cell to the next. Start from {0}. */
typedef struct gw_elimination {
    gw_pack coupling[GW_ROW_PACKS]; /* the second term of the next minor */
    gw_pack down[GW_ROW_PACKS];
    gw_pack multiplier[GW_ROW_PACKS], right_side[GW_ROW_PACKS];
} gw_elimination;

/* The elimination of Thomas' algorithm for (V - K) m = rhs, or for its transpose. It leaves
 * m_k = known_k + upper_k m_(k+1). A pivot is the quotient of two leading minors, which obey
 *
 *     minor_k = diagonal_k minor_(k-1) - up_(k-1) down_(k-1) minor_(k-2).
 *
 * So each recurrence waits for one multiply-add per cell, and not for a division. The minors are
 * scaled back to 1 after each tile. */
GW_INLINE void gw_eliminate_tile(const gw_adi_lines *lines, size_t t, bool whole, bool transposed,
                                 const gw_tile *rhs, gw_elimination *below)
{
    gw_pack minor[GW_ROW_PACKS];
    for (size_t part = 0; part < GW_ROW_PACKS; part++)
        minor[part] = GW_PACK_OF(1);
    GW_UNROLLED
    for (size_t k = 0; k < GW_TILE_PACKS; k++) {
        const size_t part = k % GW_ROW_PACKS;
        const gw_face_weights face = gw_weights_at(lines, t, whole, k);
        const gw_pack diagonal = (gw_capacity_at(lines, t, whole, k) + below->down[part]) + face.up;
        const gw_pack next_minor = gw_pack_fma(diagonal, minor[part], -below->coupling[part]);
        const gw_pack inverse_pivot = minor[part] / next_minor;
        const gw_pack right_side =
            gw_pack_fma(below->multiplier[part], below->right_side[part], rhs->at[k]);
        below->coupling[part] =
            face.up * face.down * (gw_is_last_row(k) ? inverse_pivot : minor[part]);
        below->down[part] = face.down;
        below->multiplier[part] = (transposed ? face.down : face.up) * inverse_pivot;
        below->right_side[part] = right_side;
        minor[part] = next_minor;
        lines->known[t].at[k] = right_side * inverse_pivot;
        lines->upper[t].at[k] = (transposed ? face.up : face.down) * inverse_pivot;
    }
}

GW_INLINE void gw_eliminate(const gw_adi_lines *lines, size_t t, bool transposed,
                            const gw_tile *rhs, gw_elimination *below)
{
    if (lines->geometry[t]->is_whole)
        gw_eliminate_tile(lines, t, true, transposed, rhs, below);
    else
        gw_eliminate_tile(lines, t, false, transposed, rhs, below);
}

/* The back substitution in one tile. `above` is the first row of the solution in the next. */
GW_INLINE void gw_substitute(const gw_adi_lines *lines, size_t t, const gw_pack *above, gw_tile *m)
{
    GW_UNROLLED
    for (size_t from_end = 0; from_end < GW_TILE_PACKS; from_end++) {
        const size_t k = GW_TILE_PACKS - 1 - from_end;
        m->at[k] = lines->known[t].at[k] +
                   lines->upper[t].at[k] * gw_beyond((gw_tile_pair){m->at, above}, k);
    }
}

GW_INLINE void gw_keep_first_row(const gw_tile *tile, gw_pack *row)
{
    for (size_t part = 0; part < GW_ROW_PACKS; part++)
        row[part] = tile->at[part];
}

#endif
