/* The three passes of the alternating-direction step in adi.h. */
#include "solvers/coupled/adi_lines.h"
#include "solvers/coupled/measures.h"

/* out = (V + K) f. `entering` carries the flux through the face before the tile. */
GW_INLINE void multiply_tile(const gw_adi_lines *lines, size_t t, bool whole, gw_tile_pair f,
                             gw_pack *entering, gw_tile *restrict out)
{
    GW_UNROLLED
    for (size_t k = 0; k < GW_TILE_PACKS; k++) {
        const gw_face_weights face = gw_weights_at(lines, t, whole, k);
        const gw_pack leaving = face.up * f.here[k] - face.down * gw_beyond(f, k);
        out->at[k] =
            (gw_capacity_at(lines, t, whole, k) * f.here[k] + entering[k % GW_ROW_PACKS]) - leaving;
        entering[k % GW_ROW_PACKS] = leaving;
    }
}

/* Leaves r = (V + Ky) f in the first work array. */
static void multiply_along_y(const gw_adi_step *step, size_t bundle, const gw_adi_scratch *scratch,
                             gw_adi_sums *sums)
{
    (void)sums;
    const gw_adi_lines lines = gw_open_lines(step, 1, bundle, false, scratch);
    const gw_tile_column before = gw_column_in(step, bundle, &step->before);
    gw_tile *r = gw_column_at(&step->work[0], bundle);
    gw_pack entering[GW_ROW_PACKS] = {0};
    for (size_t t = 0; t < lines.tiles; t++) {
        if (lines.geometry[t]->is_whole)
            multiply_tile(&lines, t, true, gw_pair_of(before, t), entering, &r[t]);
        else
            multiply_tile(&lines, t, false, gw_pair_of(before, t), entering, &r[t]);
    }
}

/* Replaces r by 2 V v - r. */
static void solve_along_x(const gw_adi_step *step, size_t bundle, const gw_adi_scratch *scratch,
                          gw_adi_sums *sums)
{
    (void)sums;
    const gw_adi_lines lines = gw_open_lines(step, 0, bundle, false, scratch);
    const size_t stride = gw_index_span(step->after.tiles, 1);
    gw_tile *r = gw_tile_at(&step->work[0], step->after.tiles.low[0], bundle);
    gw_elimination below = {0};
    for (size_t t = 0; t < lines.tiles; t++) {
        gw_tile rhs;
        gw_tile_transpose(&r[t * stride], &rhs);
        gw_eliminate(&lines, t, false, &rhs, &below);
    }
    gw_pack above[GW_ROW_PACKS] = {0};
    for (size_t t = lines.tiles; t-- > 0;) {
        gw_tile v;
        gw_tile mass;
        gw_substitute(&lines, t, above, &v);
        gw_keep_first_row(&v, above);
        GW_UNROLLED
        for (size_t k = 0; k < GW_TILE_PACKS; k++)
            v.at[k] *= gw_capacity_at(&lines, t, false, k);
        gw_tile_transpose(&v, &mass);
        GW_UNROLLED
        for (size_t k = 0; k < GW_TILE_PACKS; k++)
            r[t * stride].at[k] = 2 * mass.at[k] - r[t * stride].at[k];
    }
}

static void solve_along_y(const gw_adi_step *step, size_t bundle, const gw_adi_scratch *scratch,
                          gw_adi_sums *sums)
{
    const gw_adi_lines lines = gw_open_lines(step, 1, bundle, false, scratch);
    const gw_tile *rhs = gw_column_at(&step->work[0], bundle);
    gw_tile *after = gw_column_at(&step->after, bundle);
    gw_elimination below = {0};
    for (size_t t = 0; t < lines.tiles; t++)
        gw_eliminate(&lines, t, false, &rhs[t], &below);
    gw_pack above[GW_ROW_PACKS] = {0};
    gw_column_sums columns = {0};
    for (size_t t = lines.tiles; t-- > 0;) {
        gw_substitute(&lines, t, above, &after[t]);
        gw_keep_first_row(&after[t], above);
        gw_measure_tile(lines.geometry[t], step->after.tiles.low[1] + t, &after[t], &columns);
    }
    gw_finish_measures(step, bundle, &columns, sums);
}

const gw_adi_kernel GW_KERNEL(gw_adi_forward) = {
    {{1, multiply_along_y}, {0, solve_along_x}, {1, solve_along_y}}};
