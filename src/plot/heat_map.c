/* Draws heat maps, their contour lines by marching squares, and their colour bars. */
#include "plot/heat_map.h"

#include "plot/colour_bar.h"
#include "plot/image.h"

#include <math.h>

enum {
    MAX_CONTOURED = 200,      /* cells per axis; the contours of a finer grid skip cells */
    MAX_LEVELS_PER_SQUARE = 3 /* more lines in one square could not be told apart */
};

/* Larger values count as infinite, so that the difference of two values cannot overflow. */
static const double largest_value = 1e300;

/* Values whose range is a smaller fraction of their size are constant, up to rounding. */
static const double min_relative_range = 1e-12;

/* A lower end below this fraction of the scale's range is printed as 0. */
static const double negligible_fraction = 5e-4;

void gw_heat_map_fit(gw_heat_map *heat_map)
{
    heat_map->low = INFINITY;
    heat_map->high = -INFINITY;
    for (size_t k = 0; k < gw_grid_size(&heat_map->grid); k++) {
        if (fabs(heat_map->value[k]) < largest_value) {
            heat_map->low = fmin(heat_map->low, heat_map->value[k]);
            heat_map->high = fmax(heat_map->high, heat_map->value[k]);
        }
    }
    if (heat_map->low > heat_map->high)
        heat_map->low = heat_map->high = 0;
}

/* The colours run from cream through green to slate. They get steadily darker, but stay light
 * enough for paths to stand out. */
static gw_colour colour_at(double fraction)
{
    static const gw_colour stop[] = {
        {1, 0.99, 0.93, 1}, {0.85, 0.91, 0.74, 1}, {0.61, 0.76, 0.66, 1}, {0.45, 0.53, 0.56, 1}};
    const double place = 3 * fmin(fmax(fraction, 0), 1 - 1e-9);
    const gw_colour *from = &stop[(size_t)place];
    const double part = place - floor(place);
    return (gw_colour){from->red + part * (from[1].red - from->red),
                       from->green + part * (from[1].green - from->green),
                       from->blue + part * (from[1].blue - from->blue), 1};
}

static gw_colour shade(const void *context, size_t cell)
{
    const gw_heat_map *heat_map = context;
    const double value = heat_map->value[cell];
    return isfinite(value) ? colour_at((value - heat_map->low) / (heat_map->high - heat_map->low))
                           : gw_grey(0.95);
}

void gw_heat_map_draw(const gw_axes *axes, const gw_heat_map *heat_map)
{
    gw_draw_cells(axes, &heat_map->grid, shade, heat_map);
}

/* Marching squares: finds where the level crosses the square's sides, and joins those points in
 * pairs. */
static void trace_square(const gw_axes *axes, const gw_point corner[4], const double value[4],
                         double level)
{
    for (int side = 0, found = 0; side < 4; side++) {
        const int next = (side + 1) % 4;
        if ((value[side] < level) == (value[next] < level))
            continue;
        const double fraction = (level - value[side]) / (value[next] - value[side]);
        const gw_point at = gw_axes_place(axes, gw_lerp(corner[side], corner[next], fraction));
        if (found % 2 == 0)
            cairo_move_to(axes->cairo, at.x, at.y);
        else
            cairo_line_to(axes->cairo, at.x, at.y);
        found++;
    }
}

static void trace_levels(const gw_axes *axes, const gw_heat_map *heat_map, const size_t low[2],
                         const size_t high[2], double spacing)
{
    gw_point corner[4];
    double value[4];
    double least = INFINITY;
    double most = -INFINITY;
    for (int k = 0; k < 4; k++) {
        const size_t i = k == 1 || k == 2 ? high[0] : low[0];
        const size_t j = k >= 2 ? high[1] : low[1];
        corner[k] = gw_grid_centre(&heat_map->grid, i, j);
        value[k] = heat_map->value[i + j * heat_map->grid.cells[0]];
        if (!(fabs(value[k]) < largest_value))
            return;
        least = fmin(least, value[k]);
        most = fmax(most, value[k]);
    }
    /* A line that near the lower end would only trace the ripples in a density's tails. */
    const double lowest = heat_map->low + negligible_fraction * (heat_map->high - heat_map->low);
    const double first = ceil(fmax(least, lowest) / spacing);
    for (int k = 0;
         k < MAX_LEVELS_PER_SQUARE && (first + k) * spacing <= fmin(most, heat_map->high); k++)
        trace_square(axes, corner, value, (first + k) * spacing);
}

double gw_heat_map_contours(const gw_axes *axes, const gw_heat_map *heat_map, double count)
{
    if (heat_map->high - heat_map->low <= min_relative_range * fabs(heat_map->high))
        return 0;
    const double spacing = gw_round_step(heat_map->high - heat_map->low, count);
    const size_t skip[2] = {heat_map->grid.cells[0] / MAX_CONTOURED + 1,
                            heat_map->grid.cells[1] / MAX_CONTOURED + 1};
    for (size_t j = 0; j + skip[1] < heat_map->grid.cells[1]; j += skip[1])
        for (size_t i = 0; i + skip[0] < heat_map->grid.cells[0]; i += skip[0])
            trace_levels(axes, heat_map, (const size_t[]){i, j},
                         (const size_t[]){i + skip[0], j + skip[1]}, spacing);
    gw_stroke(axes->cairo, (gw_pen){gw_faded(gw_grey(0.15), 0.55), 0.35, 0});
    return spacing;
}

void gw_heat_map_colour_bar(cairo_t *cairo, gw_point end, const gw_heat_map *heat_map,
                            const char *unit)
{
    gw_heat_map whole = *heat_map;
    gw_heat_map_fit(&whole);
    const bool negligible =
        fabs(heat_map->low) < negligible_fraction * (heat_map->high - heat_map->low);
    const gw_colour_bar bar = {.low = negligible ? 0 : heat_map->low,
                               .high = heat_map->high,
                               .unit = unit,
                               .is_open = whole.high > heat_map->high,
                               .colour_at = colour_at};
    (void)gw_draw_colour_bar(cairo, end, &bar);
}
