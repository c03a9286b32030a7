/* Sums up the mass and the moments of a density on a bundle along y, one tile at a time, and finds
 * its support. */
#ifndef GW_SOLVERS_COUPLED_MEASURES_H
#define GW_SOLVERS_COUPLED_MEASURES_H

#include "solvers/coupled/adi.h"
#include "solvers/coupled/tile_pack.h"

#include <limits.h>

/* Per column: the sums of V f, of V f y and of V f y^2, and the greatest |f|. Start from {0}. */
typedef struct gw_column_sums {
    gw_pack mass[GW_ROW_PACKS], first[GW_ROW_PACKS], second[GW_ROW_PACKS], largest[GW_ROW_PACKS];
} gw_column_sums;

/* `row` counts tiles from the side of the grid. The tile's moments are first taken about its own
 * lowest row, so that they do not wait for those of the tile before. */
GW_INLINE void gw_measure_tile(const gw_tile_geometry *geometry, size_t row, const gw_tile *f,
                               gw_column_sums *sums)
{
    const gw_pack *capacity = (const gw_pack *)geometry->capacity;
    const double y = (double)(int)(GW_BUNDLE * row);
    GW_UNROLLED
    for (size_t part = 0; part < GW_ROW_PACKS; part++) {
        gw_pack mass = capacity[part] * f->at[part];
        gw_pack first = GW_PACK_OF(0);
        gw_pack second = GW_PACK_OF(0);
        gw_pack largest = gw_pack_abs(f->at[part]);
        GW_UNROLLED
        for (size_t j = 1; j < GW_BUNDLE; j++) {
            const size_t k = GW_ROW_PACKS * j + part;
            const gw_pack in_cell = capacity[k] * f->at[k];
            mass += in_cell;
            first += (double)j * in_cell;
            second += (double)(j * j) * in_cell;
            largest = gw_pack_max(largest, gw_pack_abs(f->at[k]));
        }
        const gw_pack shifted = first + y * mass;
        sums->mass[part] += mass;
        sums->first[part] += shifted;
        sums->second[part] += second + y * (first + shifted);
        sums->largest[part] = gw_pack_max(sums->largest[part], largest);
    }
}

/* Bit i is set if the magnitude in the row's cell i is not negligible. */
GW_INLINE unsigned gw_cells_above(const gw_pack *row, double negligible)
{
    unsigned bits = 0;
    for (size_t part = 0; part < GW_ROW_PACKS; part++)
        bits |= gw_mask_bits(gw_pack_abs(row[part]) > negligible) << GW_PACK * part;
    return bits;
}

/* The same for the rows of a tile. */
GW_INLINE unsigned gw_rows_above(const gw_tile *tile, double negligible)
{
    unsigned bits = 0;
    GW_UNROLLED
    for (size_t j = 0; j < GW_BUNDLE; j++)
        bits |= (unsigned)(gw_cells_above(tile->at + GW_ROW_PACKS * j, negligible) != 0) << j;
    return bits;
}

/* The lowest bit that is set, and one more than the highest. */
GW_INLINE size_t gw_first_bit(unsigned bits)
{
    return (size_t)__builtin_ctz(bits);
}

GW_INLINE size_t gw_end_of_bits(unsigned bits)
{
    return CHAR_BIT * sizeof bits - (size_t)__builtin_clz(bits);
}

GW_INLINE gw_index_box gw_support_of(const gw_adi_step *step, size_t bundle, const gw_pack *largest)
{
    const unsigned columns = gw_cells_above(largest, step->negligible);
    if (columns == 0)
        return (gw_index_box){{0, 0}, {0, 0}};
    size_t low = step->after.tiles.low[1];
    size_t high = step->after.tiles.high[1] - 1;
    unsigned lowest = gw_rows_above(gw_tile_at(&step->after, bundle, low), step->negligible);
    unsigned highest = gw_rows_above(gw_tile_at(&step->after, bundle, high), step->negligible);
    while (lowest == 0)
        lowest = gw_rows_above(gw_tile_at(&step->after, bundle, ++low), step->negligible);
    while (highest == 0)
        highest = gw_rows_above(gw_tile_at(&step->after, bundle, --high), step->negligible);
    return (gw_index_box){
        {GW_BUNDLE * bundle + gw_first_bit(columns), GW_BUNDLE * low + gw_first_bit(lowest)},
        {GW_BUNDLE * bundle + gw_end_of_bits(columns), GW_BUNDLE * high + gw_end_of_bits(highest)}};
}

/* After all tiles of a bundle of step->after. */
GW_INLINE void gw_finish_measures(const gw_adi_step *step, size_t bundle,
                                  const gw_column_sums *columns, gw_adi_sums *sums)
{
    gw_pack mass = GW_PACK_OF(0);
    gw_pack first[2] = {GW_PACK_OF(0), GW_PACK_OF(0)};
    gw_pack second[2] = {GW_PACK_OF(0), GW_PACK_OF(0)};
    for (size_t part = 0; part < GW_ROW_PACKS; part++) {
        const gw_pack x = GW_LANE_INDICES + (double)(int)(GW_BUNDLE * bundle + GW_PACK * part);
        mass += columns->mass[part];
        first[0] += x * columns->mass[part];
        second[0] += x * x * columns->mass[part];
        first[1] += columns->first[part];
        second[1] += columns->second[part];
    }
    sums->mass = gw_pack_tree_sum(mass);
    for (int axis = 0; axis < 2; axis++) {
        sums->first[axis] = gw_pack_tree_sum(first[axis]);
        sums->second[axis] = gw_pack_tree_sum(second[axis]);
    }
    sums->support = isfinite(sums->mass) ? gw_support_of(step, bundle, columns->largest)
                                         : (gw_index_box){{0, 0}, {0, 0}};
}

#endif
