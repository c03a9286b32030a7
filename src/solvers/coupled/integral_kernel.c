/* Integrals over a window: the mass and the moments of a density, which are found together with its
 * support, and the inner product of two densities. */
#include "solvers/coupled/adi.h"

static bool row_exceeds(const gw_vec *row, double negligible)
{
    const gw_mask above =
        (gw_mask)(gw_vec_max(gw_vec_abs(row[0]), gw_vec_abs(row[1])) > negligible);
    return (above[0] | above[1] | above[2] | above[3]) != 0;
}

/* `largest` holds the greatest magnitude in each of the bundle's columns. */
static gw_index_box support_of(const gw_adi_step *step, size_t bundle, const gw_vec *largest)
{
    const gw_vec *f = gw_window_column(&step->after, bundle);
    const double *in_column = (const double *)largest;
    gw_index_box box = {{0, 0}, {GW_BUNDLE, GW_BUNDLE * gw_index_span(step->after.tiles, 1)}};
    if (!row_exceeds(largest, step->negligible))
        return (gw_index_box){{0, 0}, {0, 0}};
    while (in_column[box.low[0]] <= step->negligible)
        box.low[0]++;
    while (in_column[box.high[0] - 1] <= step->negligible)
        box.high[0]--;
    while (!row_exceeds(f + GW_HALVES * box.low[1], step->negligible))
        box.low[1]++;
    while (!row_exceeds(f + GW_HALVES * (box.high[1] - 1), step->negligible))
        box.high[1]--;
    const size_t column = GW_BUNDLE * bundle;
    const size_t row = GW_BUNDLE * step->after.tiles.low[1];
    return (gw_index_box){{column + box.low[0], row + box.low[1]},
                          {column + box.high[0], row + box.high[1]}};
}

static void measure(const gw_adi_step *step, size_t bundle, const gw_adi_scratch *scratch,
                    gw_adi_sums *sums)
{
    (void)scratch;
    const gw_index_box *tiles = &step->after.tiles;
    const gw_vec *f = gw_window_column(&step->after, bundle);
    gw_vec mass[GW_HALVES] = {{0}, {0}};
    gw_vec largest[GW_HALVES] = {{0}, {0}};
    gw_vec first = {0};
    gw_vec second = {0};
    gw_vec y = GW_SPLAT(1) * (double)(GW_BUNDLE * tiles->low[1]);
    for (size_t t = tiles->low[1]; t < tiles->high[1]; t++, f += GW_TILE_VECTORS) {
        const gw_vec *capacity =
            step->grid->geometry[1][bundle * step->grid->tiles[1] + t]->capacity;
#pragma GCC unroll 8
        for (size_t k = 0; k < GW_TILE_VECTORS; k += GW_HALVES) {
            const gw_vec left = capacity[k] * f[k];
            const gw_vec right = capacity[k + 1] * f[k + 1];
            const gw_vec moment = y * (left + right);
            mass[0] += left;
            mass[1] += right;
            first += moment;
            second += y * moment;
            y += 1;
            /* The magnitudes are kept negative, since the minimum is the cheaper operation. */
            largest[0] = gw_vec_min(largest[0], -gw_vec_abs(f[k]));
            largest[1] = gw_vec_min(largest[1], -gw_vec_abs(f[k + 1]));
        }
    }
    const gw_vec left_x = (gw_vec){0, 1, 2, 3} + (double)(GW_BUNDLE * bundle);
    const gw_vec right_x = left_x + GW_LANES;
    *sums = (gw_adi_sums){
        .mass = gw_lane_sum(mass[0] + mass[1]),
        .first = {gw_lane_sum(left_x * mass[0] + right_x * mass[1]), gw_lane_sum(first)},
        .second = {gw_lane_sum(left_x * left_x * mass[0] + right_x * right_x * mass[1]),
                   gw_lane_sum(second)}};
    if (isfinite(sums->mass))
        sums->support = support_of(step, bundle, (const gw_vec[]){-largest[0], -largest[1]});
}

static double inner_product(const gw_tiled_grid *grid, const gw_window_array *a,
                            const gw_window_array *b)
{
    enum { SUMS = 4 }; /* so that an addition need not wait for the one before */
    const gw_index_box common = gw_index_intersection(a->tiles, b->tiles);
    gw_vec sum[SUMS] = {{0}, {0}, {0}, {0}};
    for (size_t column = common.low[0]; column < common.high[0]; column++) {
        for (size_t row = common.low[1]; row < common.high[1]; row++) {
            const gw_vec *capacity = grid->geometry[1][column * grid->tiles[1] + row]->capacity;
            const gw_vec *first = gw_window_tile(a, column, row);
            const gw_vec *second = gw_window_tile(b, column, row);
#pragma GCC unroll 16
            for (size_t k = 0; k < GW_TILE_VECTORS; k++)
                sum[k % SUMS] += capacity[k] * (first[k] * second[k]);
        }
    }
    return gw_lane_sum((sum[0] + sum[1]) + (sum[2] + sum[3]));
}

const gw_integral_kernel GW_KERNEL(gw_integral_kernel) = {{1, measure}, inner_product};
