/* Draws the densities at up to five evenly spaced times. Each walker's density has its colour,
 * and an opacity that grows as the square root of the density, so that the tails are visible. */
#include "plot/density_strip.h"

#include "plot/colour_bar.h"
#include "plot/image.h"
#include "plot/walls.h"

#include <float.h>
#include <math.h>

enum { MAX_MAPS = 5, GAP = 5, CAPTION = 12, KEY = 20 };

typedef struct density_layer {
    const double *density;
    double darkest; /* twice the highest initial peak */
    gw_colour colour;
} density_layer;

static double opacity_of(double fraction)
{
    return 0.9 * sqrt(fmin(fmax(fraction, 0), 1));
}

static gw_colour grey_at(double fraction)
{
    return gw_faded(gw_grey(0.3), opacity_of(fraction));
}

static gw_colour shade(const void *context, size_t cell)
{
    const density_layer *layer = context;
    return gw_faded(layer->colour, opacity_of(layer->density[cell] / layer->darkest));
}

/* The peak in the first frame in which the walker is there. */
static double initial_peak(const double *density, size_t frames, size_t cells)
{
    double peak = DBL_MIN;
    for (size_t frame = 0; frame < frames && peak == DBL_MIN; frame++)
        for (size_t cell = 0; cell < cells; cell++)
            peak = fmax(peak, density[frame * cells + cell]);
    return peak;
}

static gw_point map_size(const gw_run_view *view, double width)
{
    const double across = (width + GAP) / MAX_MAPS - GAP;
    return (gw_point){across, across * gw_aspect_ratio(view->range, 0.3, 1.3)};
}

double gw_density_strip_height(const gw_run_view *view, double width)
{
    return gw_report_array(view->report, "densities") ? map_size(view, width).y + CAPTION + KEY : 0;
}

void gw_draw_density_strip(cairo_t *cairo, gw_point corner, double width, const gw_run_view *view)
{
    const gw_array *densities = gw_report_array(view->report, "densities");
    if (!densities)
        return;
    const size_t frames = densities->shape[1];
    const gw_grid grid = gw_grid_from_centres(gw_report_array(view->report, "density_x"),
                                              gw_report_array(view->report, "density_y"));
    const size_t cells = gw_grid_size(&grid);
    const size_t maps = frames < MAX_MAPS ? frames : MAX_MAPS;
    const gw_point size = map_size(view, width);
    gw_colour_bar bar = {.unit = "/m\u00B2", .colour_at = grey_at};
    for (size_t p = 0; p < densities->shape[0]; p++)
        bar.high =
            fmax(bar.high, 2 * initial_peak(densities->value + p * frames * cells, frames, cells));
    const double key_y = corner.y + CAPTION + size.y + KEY / 2.0 - 2;
    (void)gw_draw_colour_bar(cairo, (gw_point){corner.x + width, key_y}, &bar);
    for (size_t k = 0; k < maps; k++) {
        const size_t frame = (2 * k + 1) * frames / (2 * maps);
        const gw_point low = {corner.x + (double)k * (size.x + GAP), corner.y + CAPTION};
        gw_axes axes = {
            cairo, {low, gw_add(low, size)}, view->range, {0}, view->scene->domain.tiles.cell};
        gw_axes_make_equal(&axes);
        gw_axes_clip(&axes);
        for (size_t p = 0; p < densities->shape[0]; p++) {
            const double *first = densities->value + p * frames * cells;
            density_layer layer = {first + frame * cells, bar.high, gw_series_colour(p)};
            gw_draw_cells(&axes, &grid, shade, &layer);
        }
        gw_draw_walls(&axes, &view->scene->domain.walkable);
        cairo_restore(cairo);
        if (k == 0)
            (void)gw_draw_scale_bar(&axes, (gw_point){low.x, key_y}, size.x / 2, GW_FONT_SMALL);
        gw_draw_text(cairo, (gw_point){low.x, low.y - 4}, gw_plain_text(GW_FONT_NORMAL, 0, 1),
                     "%st = %.3g s", k == 0 ? "densities at " : "",
                     gw_report_array(view->report, "density_t")->value[frame]);
    }
}
