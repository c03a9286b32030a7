/* The three passes of the adjoint of the alternating-direction step in adi.h. */
#include "solvers/coupled/adi_lines.h"

/* The derivative of p . K f by the velocity is dt / 4h times the sum over the faces of
 *
 *     aperture (p_(k+1) - p_k) (f_k + f_(k+1) + 2 dc/db (f_k - f_(k+1))).
 *
 * This gives the part of that sum in one tile. */
GW_INLINE gw_pack gradient_of_tile(const gw_adi_lines *lines, size_t t, bool whole, gw_tile_pair p,
                                   gw_tile_pair f)
{
    gw_pack sum[2] = {0}; /* so that an addition need not wait for the one before */
    GW_UNROLLED
    for (size_t k = 0; k < GW_TILE_PACKS; k++) {
        gw_pack carried = f.here[k] + gw_beyond(f, k);
        if (!whole)
            carried += lines->conductance_slope[t].at[k] * (f.here[k] - gw_beyond(f, k));
        sum[k % 2] += gw_aperture_at(lines, t, whole, k) * (gw_beyond(p, k) - p.here[k]) * carried;
    }
    return sum[0] + sum[1];
}

GW_INLINE gw_pack velocity_gradient(const gw_adi_lines *lines, size_t t, gw_tile_pair p,
                                    gw_tile_pair f)
{
    return lines->geometry[t]->is_whole ? gradient_of_tile(lines, t, true, p, f)
                                        : gradient_of_tile(lines, t, false, p, f);
}

/* Adds the sources to one tile of the derivative of the cost by f'. */
GW_INLINE void add_sources(const gw_adi_step *step, size_t bundle, const gw_adi_lines *lines,
                           size_t t, gw_tile *sum)
{
    const size_t row = step->after.tiles.low[1] + t;
    for (size_t s = 0; s < step->sources; s++) {
        const gw_adjoint_source *source = &step->source[s];
        if (!gw_index_contains(source->density.tiles, bundle, row))
            continue;
        const gw_tile *f = gw_tile_at(&source->density, bundle, row);
        GW_UNROLLED
        for (size_t k = 0; k < GW_TILE_PACKS; k++)
            sum->at[k] += source->factor * gw_capacity_at(lines, t, false, k) * f->at[k];
    }
}

/* Recovers 2 v = f + g + Ky (f - g) / V from the states f and g before and after the forward step.
 * `entering` carries the flux through the face before the tile. */
GW_INLINE void recover_tile(const gw_adi_lines *lines, size_t t, bool whole, gw_tile_pair f,
                            gw_tile_pair g, gw_pack *entering, gw_tile *restrict twice_v)
{
    const gw_pack *inverse_capacity = (const gw_pack *)lines->geometry[t]->inverse_capacity;
    GW_UNROLLED
    for (size_t k = 0; k < GW_TILE_PACKS; k++) {
        const gw_face_weights face = gw_weights_at(lines, t, whole, k);
        const gw_pack leaving =
            face.up * (f.here[k] - g.here[k]) - face.down * (gw_beyond(f, k) - gw_beyond(g, k));
        const gw_pack gain = entering[k % GW_ROW_PACKS] - leaving;
        twice_v->at[k] = (f.here[k] + g.here[k]) + (whole ? gain : gain * inverse_capacity[k]);
        entering[k % GW_ROW_PACKS] = leaving;
    }
}

/* Leaves z, the solution of (V - Ky)' z = dJ/df', in the first work array, and 2 v in the second.
 */
static void adjoint_solve_along_y(const gw_adi_step *step, size_t bundle,
                                  const gw_adi_scratch *scratch, gw_adi_sums *sums)
{
    const gw_adi_lines lines = gw_open_lines(step, 1, bundle, true, scratch);
    const gw_tile_column adjoint = gw_column_in(step, bundle, &step->adjoint);
    const gw_tile_column before = gw_column_in(step, bundle, &step->before);
    const gw_tile_column after = {gw_column_at(&step->after, bundle), 0, lines.tiles};
    gw_tile *z = gw_column_at(&step->work[0], bundle);
    gw_tile *twice_v = gw_column_at(&step->work[1], bundle);
    gw_elimination below = {0};
    gw_pack entering[GW_ROW_PACKS] = {0};
    for (size_t t = 0; t < lines.tiles; t++) {
        gw_tile rhs;
        GW_UNROLLED
        for (size_t k = 0; k < GW_TILE_PACKS; k++)
            rhs.at[k] = gw_tile_of(adjoint, t)->at[k];
        add_sources(step, bundle, &lines, t, &rhs);
        const gw_tile_pair f = gw_pair_of(before, t);
        const gw_tile_pair g = gw_pair_of(after, t);
        if (lines.geometry[t]->is_whole) {
            gw_eliminate_tile(&lines, t, true, true, &rhs, &below);
            recover_tile(&lines, t, true, f, g, entering, &twice_v[t]);
        } else {
            gw_eliminate_tile(&lines, t, false, true, &rhs, &below);
            recover_tile(&lines, t, false, f, g, entering, &twice_v[t]);
        }
    }
    gw_pack above[GW_ROW_PACKS] = {0};
    gw_pack sum = GW_PACK_OF(0);
    for (size_t t = lines.tiles; t-- > 0;) {
        gw_substitute(&lines, t, above, &z[t]);
        sum += velocity_gradient(&lines, t, (gw_tile_pair){z[t].at, above}, gw_pair_of(after, t));
        gw_keep_first_row(&z[t], above);
    }
    sums->gradient = lines.weights.half * gw_pack_tree_sum(sum);
}

/* Solves (V - Kx)' w = V z, and replaces z by p = 2 w - z, which is the derivative by r. */
static void adjoint_solve_along_x(const gw_adi_step *step, size_t bundle,
                                  const gw_adi_scratch *scratch, gw_adi_sums *sums)
{
    const gw_adi_lines lines = gw_open_lines(step, 0, bundle, true, scratch);
    const size_t stride = gw_index_span(step->after.tiles, 1);
    gw_tile *z = gw_tile_at(&step->work[0], step->after.tiles.low[0], bundle);
    const gw_tile *twice_v = gw_tile_at(&step->work[1], step->after.tiles.low[0], bundle);
    gw_elimination below = {0};
    for (size_t t = 0; t < lines.tiles; t++) {
        gw_tile rhs;
        gw_tile_transpose(&z[t * stride], &rhs);
        GW_UNROLLED
        for (size_t k = 0; k < GW_TILE_PACKS; k++)
            rhs.at[k] *= gw_capacity_at(&lines, t, false, k);
        gw_eliminate(&lines, t, true, &rhs, &below);
    }
    gw_pack w_above[GW_ROW_PACKS] = {0};
    gw_pack v_above[GW_ROW_PACKS] = {0};
    gw_pack sum = GW_PACK_OF(0);
    for (size_t t = lines.tiles; t-- > 0;) {
        gw_tile w;
        gw_tile turned;
        gw_substitute(&lines, t, w_above, &w);
        gw_tile_transpose(&twice_v[t * stride], &turned);
        sum += velocity_gradient(&lines, t, (gw_tile_pair){w.at, w_above},
                                 (gw_tile_pair){turned.at, v_above});
        gw_keep_first_row(&w, w_above);
        gw_keep_first_row(&turned, v_above);
        gw_tile_transpose(&w, &turned);
        GW_UNROLLED
        for (size_t k = 0; k < GW_TILE_PACKS; k++)
            z[t * stride].at[k] = 2 * turned.at[k] - z[t * stride].at[k];
    }
    sums->gradient = lines.weights.half * gw_pack_tree_sum(sum);
}

/* out = (V + K)' p. Returns the tile's part of the derivative of p . K f. */
GW_INLINE gw_pack multiply_transposed_tile(const gw_adi_lines *lines, size_t t, bool whole,
                                           gw_tile_pair p, gw_tile_pair f, gw_pack *from_below,
                                           gw_tile *restrict out)
{
    const gw_pack gradient = gradient_of_tile(lines, t, whole, p, f);
    GW_UNROLLED
    for (size_t k = 0; k < GW_TILE_PACKS; k++) {
        const size_t part = k % GW_ROW_PACKS;
        const gw_face_weights face = gw_weights_at(lines, t, whole, k);
        const gw_pack rise = gw_beyond(p, k) - p.here[k];
        out->at[k] =
            (gw_capacity_at(lines, t, whole, k) * p.here[k] - from_below[part]) + face.up * rise;
        from_below[part] = face.down * rise;
    }
    return gradient;
}

/* The derivative by f is (V + Ky)' p. */
static void adjoint_multiply_along_y(const gw_adi_step *step, size_t bundle,
                                     const gw_adi_scratch *scratch, gw_adi_sums *sums)
{
    const gw_adi_lines lines = gw_open_lines(step, 1, bundle, true, scratch);
    const gw_tile_column by_r = {gw_column_at(&step->work[0], bundle), 0, lines.tiles};
    const gw_tile_column before = gw_column_in(step, bundle, &step->before);
    gw_tile *out = gw_column_at(&(gw_window_array){step->after.tiles, step->adjoint.value}, bundle);
    gw_pack from_below[GW_ROW_PACKS] = {0};
    gw_pack sum = GW_PACK_OF(0);
    for (size_t t = 0; t < lines.tiles; t++) {
        const gw_tile_pair p = gw_pair_of(by_r, t);
        const gw_tile_pair f = gw_pair_of(before, t);
        if (lines.geometry[t]->is_whole)
            sum += multiply_transposed_tile(&lines, t, true, p, f, from_below, &out[t]);
        else
            sum += multiply_transposed_tile(&lines, t, false, p, f, from_below, &out[t]);
    }
    sums->gradient = lines.weights.half * gw_pack_tree_sum(sum);
}

const gw_adi_kernel GW_KERNEL(gw_adi_adjoint) = {
    {{1, adjoint_solve_along_y}, {0, adjoint_solve_along_x}, {1, adjoint_multiply_along_y}}};
