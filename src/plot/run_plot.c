/* Lays out the figure of one run, and draws its panels of control, speed and distance over time. */
#include "plot/run_plot.h"

#include "plot/axes.h"
#include "plot/density_strip.h"
#include "plot/path_map.h"
#include "plot/value_maps.h"

#include <math.h>

static const double width = 600;
static const double inner_width = 546;

/* A map whose width is at least this many times its height gets the panels below it. */
static const double wide_map = 1.7;

/* A panel with more curves than this has thin lines. */
enum { MAX_THICK_CURVES = 7 };

/* The panels stand in a column beside the map, or in a row below a wide map. */
typedef struct layout {
    gw_box map, panels;
    bool in_row;
    double height;
} layout;

static layout layout_of(const gw_run_view *view)
{
    const gw_point span = gw_sub(view->range.high, view->range.low);
    if (span.x < wide_map * span.y)
        return (layout){{{44, 44}, {348, 348}}, {{402, 44}, {590, 348}}, false, 380};
    const double bottom = 44 + fmax(60, inner_width * span.y / span.x);
    return (layout){
        {{44, 44}, {590, bottom}}, {{44, bottom + 38}, {590, bottom + 138}}, true, bottom + 170};
}

/* One or two columns against time, with a curve for each walker. The second column is dashed. */
typedef struct panel {
    const char *label;
    const gw_walker_rows *rows;
    const double *column[2];
    const char *key; /* tells the two columns apart */
} panel;

static gw_box panel_range(const gw_run_view *view, const panel *shown)
{
    gw_box range = {{0, 0}, {view->duration, 0}};
    for (int c = 0; c < 2 && shown->column[c]; c++)
        for (size_t r = 0; r < shown->rows->table->rows; r++)
            if (isfinite(shown->column[c][r]))
                gw_box_add(&range, (gw_point){0, shown->column[c][r]});
    const double margin = fmax(0.08 * (range.high.y - range.low.y), 0.005);
    range.low.y -= range.low.y < 0 || shown->key ? margin : 0;
    range.high.y += shown->key ? 2.5 * margin : margin;
    return range;
}

static void draw_panel(cairo_t *cairo, gw_box frame, const gw_run_view *view, const panel *shown,
                       bool lowest)
{
    const gw_walker_rows *rows = shown->rows;
    const gw_axes axes = {cairo, frame, panel_range(view, shown), {0}, false};
    const gw_pen guide = {gw_grey(0.75), 0.5, 0};
    const bool one_pair = shown->column[0] == view->nearest && rows->count == 2;
    gw_axes_clip(&axes);
    gw_draw_line(cairo, gw_axes_place(&axes, (gw_point){0, 0}),
                 gw_axes_place(&axes, (gw_point){view->duration, 0}), guide);
    if (isfinite(view->closest.distance) && !view->crowd) {
        const double x = gw_axes_place(&axes, (gw_point){view->closest.time, 0}).x;
        gw_draw_line(cairo, (gw_point){x, frame.low.y}, (gw_point){x, frame.high.y}, guide);
    }
    for (size_t i = 0; i < (one_pair ? 1 : rows->count); i++)
        for (int c = 0; c < 2 && shown->column[c]; c++)
            gw_draw_walker_curve(&axes, rows, i, gw_table_column(rows->table, "t"),
                                 shown->column[c],
                                 (gw_pen){one_pair ? gw_grey(0.1) : gw_series_colour(i),
                                          rows->count > MAX_THICK_CURVES ? 0.6 : 1.2, 3.5 * c});
    cairo_restore(cairo);
    gw_axes_draw(&axes, lowest ? "t (s)" : NULL, shown->label);
    if (shown->key)
        gw_draw_text(
            cairo, (gw_point){frame.high.x - 4, frame.low.y + 4},
            (gw_text_style){
                .size = GW_FONT_SMALL, .anchor = {1, 0}, .colour = gw_grey(0.3), .halo = true},
            "%s", shown->key);
}

static void draw(cairo_t *cairo, const void *content)
{
    const gw_run_view *view = content;
    const gw_table *controls = view->controls.table;
    const layout places = layout_of(view);
    gw_draw_text(cairo, (gw_point){places.map.low.x, GW_TITLE_TOP},
                 gw_plain_text(GW_FONT_TITLE, 0, 0), "%s", gw_run_view_heading(view).text);
    gw_draw_path_map(cairo, places.map, view);
    gw_draw_density_strip(cairo, (gw_point){places.map.low.x, places.height}, inner_width, view);
    gw_draw_value_maps(
        cairo,
        (gw_point){places.map.low.x, places.height + gw_density_strip_height(view, inner_width)},
        inner_width, view);

    panel panels[3];
    int count = 0;
    if (controls)
        panels[count++] =
            (panel){"control (m/s)",
                    &view->controls,
                    {gw_table_column(controls, "ux"), gw_table_column(controls, "uy")},
                    "solid: x, dashed: y"};
    size_t whole[] = {0, view->overall.rows};
    const gw_walker_rows overall = {&view->overall, 1, whole, NULL};
    if (!view->crowd) {
        panels[count++] = (panel){"speed (m/s)", &view->tracks, {view->speed, NULL}, NULL};
    } else {
        panels[count++] = (panel){
            "mean speed (m/s)", &overall, {gw_table_column(&view->overall, "speed"), NULL}, NULL};
        panels[count++] = (panel){view->label ? "tracks ended" : "arrived",
                                  &overall,
                                  {gw_table_column(&view->overall, "arrived"), NULL},
                                  NULL};
    }
    if (view->nearest)
        panels[count++] = (panel){view->tracks.count == 2 ? "distance (m)" : "to nearest (m)",
                                  &view->tracks,
                                  {view->nearest, NULL},
                                  NULL};
    const gw_point size = gw_sub(places.panels.high, places.panels.low);
    const gw_point pitch =
        places.in_row ? (gw_point){(size.x + 48) / count, 0} : (gw_point){0, (size.y + 11) / count};
    gw_box frame = places.panels;
    frame.high = gw_sub(frame.high, (gw_point){(count - 1) * pitch.x, (count - 1) * pitch.y});
    for (int i = 0; i < count; i++) {
        draw_panel(cairo, frame, view, &panels[i], places.in_row || i + 1 == count);
        frame = (gw_box){gw_add(frame.low, pitch), gw_add(frame.high, pitch)};
    }
}

gw_figure gw_run_figure(const gw_run_view *view)
{
    return (gw_figure){width,
                       layout_of(view).height + gw_density_strip_height(view, inner_width) +
                           gw_value_maps_height(view, inner_width),
                       draw, view};
}
