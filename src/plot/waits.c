/* Draws the array "waits": blocked cells, which are NaN, in grey, and waits from yellow to
 * orange. */
#include "plot/waits.h"

#include "plot/colour_bar.h"
#include "plot/image.h"

/* Points. Grid lines are drawn only if a cell is at least this wide. */
static const double min_ruled_cell = 3;

double gw_longest_wait(const gw_array *waits)
{
    double most = 0;
    for (size_t k = 0; k < gw_array_size(waits); k++)
        most = fmax(most, waits->value[k]);
    return most;
}

static gw_colour shade_of(double fraction)
{
    return isnan(fraction) ? gw_grey(0.72)
                           : (gw_colour){1, 0.93 - 0.5 * fraction, 0.7 - 0.55 * fraction, 1};
}

static gw_point place_corner(const gw_axes *axes, const gw_grid *grid, size_t i, size_t j)
{
    return gw_axes_place(axes, (gw_point){gw_grid_coordinate(grid, 0, (double)i),
                                          gw_grid_coordinate(grid, 1, (double)j)});
}

/* Blocked cells next to each other in a row become one rectangle, which keeps the SVG small. */
static void fill_cells(const gw_axes *axes, const gw_grid *grid, const gw_array *waits)
{
    const size_t columns = grid->cells[0];
    const double most = gw_longest_wait(waits);
    cairo_set_antialias(axes->cairo, CAIRO_ANTIALIAS_NONE);
    for (size_t j = 0; j < grid->cells[1]; j++) {
        const double *row = waits->value + j * columns;
        for (size_t i = 0, end = 0; i < columns; i = end) {
            end = i + 1;
            while (end < columns && isnan(row[i]) && isnan(row[end]))
                end++;
            if (row[i] == 0)
                continue;
            const gw_point from = place_corner(axes, grid, i, j);
            const gw_point to = place_corner(axes, grid, end, j + 1);
            cairo_rectangle(axes->cairo, from.x, from.y, to.x - from.x, to.y - from.y);
            gw_use_colour(axes->cairo, shade_of(row[i] / most));
            cairo_fill(axes->cairo);
        }
    }
    cairo_set_antialias(axes->cairo, CAIRO_ANTIALIAS_DEFAULT);
}

static void draw_grid_lines(const gw_axes *axes, const gw_grid *grid)
{
    const gw_pen pen = {gw_grey(0.8), 0.3, 0};
    const size_t columns = grid->cells[0];
    const size_t rows = grid->cells[1];
    for (size_t i = 0; i <= columns; i++)
        gw_draw_line(axes->cairo, place_corner(axes, grid, i, 0), place_corner(axes, grid, i, rows),
                     pen);
    for (size_t j = 0; j <= rows; j++)
        gw_draw_line(axes->cairo, place_corner(axes, grid, 0, j),
                     place_corner(axes, grid, columns, j), pen);
}

void gw_draw_waits(const gw_axes *axes, const gw_report *report)
{
    const gw_array *waits = gw_report_array(report, "waits");
    if (!waits)
        return;
    const gw_grid grid = gw_grid_from_centres(gw_report_array(report, "waits_x"),
                                              gw_report_array(report, "waits_y"));
    fill_cells(axes, &grid, waits);
    if (grid.spacing[0] * (axes->frame.high.x - axes->frame.low.x) >=
        min_ruled_cell * (axes->range.high.x - axes->range.low.x))
        draw_grid_lines(axes, &grid);
}

void gw_draw_waits_legend(cairo_t *cairo, gw_point at, const gw_report *report)
{
    const double most = gw_longest_wait(gw_report_array(report, "waits"));
    const gw_colour_bar bar = {.high = most,
                               .unit =
                                   most > 1 ? "steps waited in a cell" : "step waited in a cell",
                               .colour_at = shade_of};
    if (most > 0)
        (void)gw_draw_colour_bar(cairo, at, &bar);
}
