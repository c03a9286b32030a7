/* Integrals over a window: the mass and the moments of a density, which are found together with its
 * support, and the inner product of two densities. */
#include "solvers/coupled/measures.h"

static void measure(const gw_adi_step *step, size_t bundle, const gw_adi_scratch *scratch,
                    gw_adi_sums *sums)
{
    (void)scratch;
    const gw_tiled_grid *grid = step->grid;
    gw_column_sums columns = {0};
    for (size_t row = step->after.tiles.low[1]; row < step->after.tiles.high[1]; row++)
        gw_measure_tile(grid->geometry[1][bundle * grid->tiles[1] + row], row,
                        gw_tile_at(&step->after, bundle, row), &columns);
    gw_finish_measures(step, bundle, &columns, sums);
}

static double inner_product(const gw_tiled_grid *grid, const gw_window_array *a,
                            const gw_window_array *b)
{
    enum { SUMS = 4 }; /* so that an addition need not wait for the one before */
    const gw_index_box common = gw_index_intersection(a->tiles, b->tiles);
    gw_pack sum[SUMS] = {0};
    for (size_t column = common.low[0]; column < common.high[0]; column++) {
        for (size_t row = common.low[1]; row < common.high[1]; row++) {
            const gw_pack *capacity =
                (const gw_pack *)grid->geometry[1][column * grid->tiles[1] + row]->capacity;
            const gw_tile *first = gw_tile_at(a, column, row);
            const gw_tile *second = gw_tile_at(b, column, row);
            GW_UNROLLED
            for (size_t k = 0; k < GW_TILE_PACKS; k++)
                sum[k % SUMS] += capacity[k] * (first->at[k] * second->at[k]);
        }
    }
    return gw_pack_tree_sum((sum[0] + sum[1]) + (sum[2] + sum[3]));
}

const gw_integral_kernel GW_KERNEL(gw_integral_kernel) = {{1, measure}, inner_product};
