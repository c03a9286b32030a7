/* Draws the value functions of up to four players as heat maps with contours, at a time shortly
 * before the closest approach. */
#include "plot/value_maps.h"

#include "plot/heat_map.h"
#include "plot/image.h"
#include "plot/walls.h"

#include <math.h>

enum { MAX_MAPS = 4, GAP = 10, CAPTION = 14, HEADING = 11 };

/* The maps show the last stored time before this fraction of the time of the closest approach. */
static const double shown_fraction = 0.9;

/* The colour scale covers about this fraction of the values, or of their excess if there are
 * walls. */
static const double covered_values = 0.6;
static const double covered_excess = 0.55;

/* The most contour lines, where the colours show the excess and where they show the value. */
enum { CONTOURS_OVER_EXCESS = 40, CONTOURS_OVER_VALUE = 12 };

static gw_grid values_grid(const gw_run_view *view)
{
    return gw_grid_from_centres(gw_report_array(view->report, "value_x"),
                                gw_report_array(view->report, "value_y"));
}

static gw_point map_size(const gw_run_view *view, double width)
{
    const gw_grid grid = values_grid(view);

    const double across = (width - GAP) / 2;
    return (gw_point){across, across * gw_aspect_ratio(gw_grid_box(&grid), 0.2, 1)};
}

double gw_value_maps_height(const gw_run_view *view, double width)
{
    if (!gw_report_array(view->report, "values"))
        return 0;
    size_t maps = 0;
    for (size_t p = 0; p < view->scene->walker_count && maps < MAX_MAPS; p++)
        maps += view->scene->walker[p].reactive;
    return maps == 0 ? 0
                     : HEADING + ceil((double)maps / 2) * (map_size(view, width).y + CAPTION + GAP);
}

static void draw_walkers(const gw_axes *axes, const gw_run_view *view, size_t owner, double time)
{
    const gw_walker_rows *tracks = &view->tracks;
    for (size_t i = 0; i < tracks->count; i++) {
        const gw_pen pen = {gw_series_colour(i), i == owner ? 1.5 : 0.8, i == owner ? 0 : 2.5};
        gw_axes_curve(axes, gw_table_column(tracks->table, "x"),
                      gw_table_column(tracks->table, "y"), tracks->row + tracks->first[i],
                      tracks->first[i + 1] - tracks->first[i], pen);
        gw_point at;
        if (gw_walker_rows_interpolate(tracks, i, "x", "y", time, &at))
            gw_draw_dot(axes->cairo, gw_axes_place(axes, at), 2.6, pen.colour,
                        (gw_pen){gw_grey(1), 0.6, 0});
    }
}

/* Lowers the top of the scale as long as the fraction `kept` of the values stays below it.
 * Otherwise a few peaks or far corners would take up all the colours. */
static void trim_scale(gw_heat_map *heat_map, double kept)
{
    enum { MAX_TRIMS = 40 };
    const double shrink = 0.8;
    for (int k = 0; k < MAX_TRIMS; k++) {
        const double lower = heat_map->low + shrink * (heat_map->high - heat_map->low);
        double below = 0;
        double all = 0;
        for (size_t cell = 0; cell < gw_grid_size(&heat_map->grid); cell++) {
            below += heat_map->value[cell] <= lower;
            all += isfinite(heat_map->value[cell]);
        }
        if (!(below > kept * all))
            break;
        heat_map->high = lower;
    }
}

static void draw_map(cairo_t *cairo, gw_box frame, const gw_run_view *view, size_t player,
                     size_t moment)
{
    const gw_array *values = gw_report_array(view->report, "values");
    const gw_array *excess = gw_report_array(view->report, "value_excess");
    const double time = gw_report_array(view->report, "value_t")->value[moment];
    const size_t first = (player * values->shape[1] + moment) * values->shape[2] * values->shape[3];
    gw_heat_map lines = {values_grid(view), values->value + first, 0, 0};
    gw_heat_map shades = lines;
    shades.value = excess ? excess->value + first : lines.value;
    gw_heat_map_fit(&lines);
    gw_heat_map_fit(&shades);
    const bool walled = view->scene->domain.walkable.edge_count > 0;
    if (!excess)
        trim_scale(&shades, covered_values);
    else if (walled)
        trim_scale(&shades, covered_excess);
    gw_axes axes = {cairo, frame, gw_grid_box(&lines.grid), {0}, view->scene->domain.tiles.cell};
    gw_axes_make_equal(&axes);
    gw_axes_clip(&axes);
    gw_heat_map_draw(&axes, &shades);
    (void)gw_heat_map_contours(&axes, excess ? &lines : &shades,
                               excess ? CONTOURS_OVER_EXCESS : CONTOURS_OVER_VALUE);
    gw_draw_walls(&axes, &view->scene->domain.walkable);
    draw_walkers(&axes, view, player, time);
    cairo_restore(cairo);
    gw_draw_text(cairo, (gw_point){frame.low.x, frame.low.y - 7},
                 gw_plain_text(GW_FONT_NORMAL, 0, 0.5), "walker %zu", player + 1);
    gw_heat_map_colour_bar(cairo, (gw_point){frame.high.x, frame.low.y - 7}, &shades, "(cost)");
    (void)gw_draw_scale_bar(&axes, (gw_point){frame.low.x + 5, frame.high.y - 7}, 50,
                            GW_FONT_SMALL);
}

void gw_draw_value_maps(cairo_t *cairo, gw_point corner, double width, const gw_run_view *view)
{
    const gw_array *times = gw_report_array(view->report, "value_t");
    if (!times)
        return;
    size_t moment = 0;
    while (moment + 1 < times->shape[0] && isfinite(view->closest.distance) &&
           times->value[moment + 1] < shown_fraction * view->closest.time)
        moment++;
    if (gw_value_maps_height(view, width) > 0)
        gw_draw_text(
            cairo, corner, gw_plain_text(GW_FONT_NORMAL, 0, 0),
            "The value function%s at t = %.3g s%s",
            view->scene->walker_count > MAX_MAPS ? " of up to four" : "", times->value[moment],
            gw_report_array(view->report, "value_excess")
                ? " as contours; the shades are its excess over walking alone on open ground"
                : "");
    corner.y += HEADING;
    const gw_point size = map_size(view, width);
    for (size_t p = 0, drawn = 0; p < view->scene->walker_count && drawn < MAX_MAPS; p++) {
        if (!view->scene->walker[p].reactive)
            continue;
        const size_t row = drawn / 2;
        const gw_point low = {corner.x + (double)(drawn++ % 2) * (size.x + GAP),
                              corner.y + CAPTION + (double)row * (size.y + CAPTION + GAP)};
        draw_map(cairo, (gw_box){low, gw_add(low, size)}, view, p, moment);
    }
}
