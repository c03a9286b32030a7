/* Draws a recording's metrics in rows of two panels: one row for the maps of the means, one for
 * those of the peak density, and one for each measurement area and line. */
#include "plot/metrics_plot.h"

#include "plot/heat_map.h"
#include "plot/image.h"
#include "plot/labels.h"
#include "plot/walls.h"
#include "tracks/metrics/sites.h"

enum {
    WIDTH = 600,
    LEFT = 46,
    PANEL_WIDTH = 246,
    PITCH = 298,
    TOP = 46,
    PANEL = 150,
    BELOW = 50,
    HEADING = 13,   /* the height of a site's name above its row */
    MAX_SITES = 12, /* of each kind that get a row */
    MAX_DOTS = 3000
};

typedef struct metrics_figure {
    const char *title;
    const gw_analysis *analysis;
    const json_t *peak; /* the summary's block; NULL if there is none */
    gw_grid grid;       /* of the maps */
    double map_height;
} metrics_figure;

/* The rows of one line or area in the tables. */
typedef struct site_view {
    gw_table frames;
    gw_table windows; /* those that the user chose, or else those of delta_frame */
    bool has_chosen_windows;
    const json_t *block;
} site_view;

/* The top of the colour scale is at most a multiple of the mean of the positive values.
 * Otherwise a few cells, such as those where somebody stands, would leave the rest pale. */
static double top_of_scale(const gw_heat_map *heat_map)
{
    const double multiple = 5;
    double sum = 0;
    double count = 0;
    for (size_t k = 0; k < gw_grid_size(&heat_map->grid); k++) {
        if (heat_map->value[k] > 0) {
            sum += heat_map->value[k];
            count += 1;
        }
    }
    return fmin(heat_map->high, multiple * sum / count);
}

/* Writes an area's name in the upper left corner of its box. A line's name stands at its middle, on
 * the side towards the middle of the map. */
static void draw_name(const gw_axes *axes, gw_labels *labels, gw_box box, gw_site_kind kind,
                      const char *name)
{
    const double gap = 2;
    gw_text_style style = {GW_FONT_SMALL, {0, 0}, gw_series_colour(1), .halo = true};
    gw_point at =
        gw_add(gw_axes_place(axes, (gw_point){box.low.x, box.high.y}), (gw_point){gap, gap});
    if (kind == GW_LINES) {
        const gw_point centre = gw_lerp(box.low, box.high, 0.5);
        const bool is_left = 2 * centre.x < axes->range.low.x + axes->range.high.x;
        at = gw_add(gw_axes_place(axes, centre), (gw_point){is_left ? gap : -gap, -gap});
        style.anchor = (gw_point){is_left ? 0 : 1, 1};
    }
    gw_draw_label(axes, labels, at, style, name);
}

static void draw_sites(const gw_axes *axes, const gw_metrics_options *options)
{
    const gw_pen mark = {gw_series_colour(1), 1.1, 0};
    for (size_t k = 0; k < options->area_count; k++)
        gw_axes_segments(axes, options->area[k].region.edge, options->area[k].region.edge_count,
                         mark);
    gw_axes_segments(axes, options->line, options->line_count,
                     (gw_pen){mark.colour, mark.width, 2.5});
    gw_labels labels = {0};
    for (size_t k = 0; options->area_name && k < options->area_count; k++)
        draw_name(axes, &labels, options->area[k].region.box, GW_AREAS, options->area_name[k]);
    for (size_t k = 0; options->line_name && k < options->line_count; k++)
        draw_name(axes, &labels, gw_box_of(options->line[k]), GW_LINES, options->line_name[k]);
}

static double number_in(const json_t *block, const char *key)
{
    return json_number_value(json_object_get(block, key));
}

/* `peak` is the summary's block for the maps of the peak density, and NULL for those of the
 * means. */
static void draw_map(cairo_t *cairo, gw_box frame, const metrics_figure *figure, const char *name,
                     const char *label, const json_t *peak)
{
    const gw_analysis *analysis = figure->analysis;
    const gw_array *values = gw_report_array(analysis->report, name);
    gw_heat_map heat_map = {figure->grid, values->value, 0, 0};
    gw_heat_map_fit(&heat_map);
    if (!peak)
        heat_map.high = top_of_scale(&heat_map);
    const gw_box box = gw_grid_box(&figure->grid);
    gw_axes axes = {
        cairo, frame, gw_box_widened(box, 0.03 * gw_distance(box.low, box.high)), {0}, false};
    gw_axes_make_equal(&axes);
    gw_axes_clip(&axes);
    gw_heat_map_draw(&axes, &heat_map);
    gw_draw_walls(&axes, &analysis->tracks->domain);
    if (!peak)
        draw_sites(&axes, &analysis->options);
    else if (number_in(peak, "density") > 0)
        gw_draw_dot(cairo,
                    gw_axes_place(&axes, (gw_point){number_in(peak, "x"), number_in(peak, "y")}),
                    2.2, gw_series_colour(1), (gw_pen){gw_grey(1), 0.6, 0});
    cairo_restore(cairo);
    gw_axes_draw(&axes, "x (m)", "y (m)");
    gw_draw_text(cairo, (gw_point){frame.low.x, frame.low.y - 9},
                 gw_plain_text(GW_FONT_CAPTION, 0, 0.5), "%s", label);
    gw_heat_map_colour_bar(cairo, (gw_point){frame.high.x, frame.low.y - 9}, &heat_map, NULL);
}

static double axis_top(const gw_table *table, const char *column)
{
    const double *value = gw_table_column(table, column);
    double most = GW_MIN_SPAN;
    for (size_t row = 0; row < table->rows; row++)
        most = fmax(most, value[row]);
    return GW_HEADROOM * most;
}

static gw_axes time_axes(cairo_t *cairo, gw_box frame, const site_view *site, double top)
{
    const double *t = gw_table_column(&site->frames, "t");
    return (gw_axes){cairo,
                     frame,
                     {{t[0], 0}, {fmax(t[site->frames.rows - 1], t[0] + GW_MIN_SPAN), top}},
                     {0},
                     false};
}

static void draw_series(const gw_axes *axes, const site_view *site, const char *column, gw_pen pen)
{
    gw_axes_curve(axes, gw_table_column(&site->frames, "t"), gw_table_column(&site->frames, column),
                  NULL, site->frames.rows, pen);
}

static void draw_windows(const gw_axes *axes, const gw_table *table, const char *column, gw_pen pen)
{
    for (size_t row = 0; row < table->rows; row++) {
        const double value = gw_table_column(table, column)[row];
        const gw_segment level = {{gw_table_column(table, "begin")[row], value},
                                  {gw_table_column(table, "end")[row], value}};
        gw_axes_segments(axes, &level, 1, pen);
    }
}

static void draw_dots(const gw_axes *axes, const gw_table *table, const char *x, const char *y,
                      double radius, gw_colour colour)
{
    for (size_t row = 0; row < table->rows; row += 1 + table->rows / MAX_DOTS) {
        const gw_point at = {gw_table_column(table, x)[row], gw_table_column(table, y)[row]};
        if (at.x > 0 && isfinite(at.y))
            gw_draw_dot(axes->cairo, gw_axes_place(axes, at), radius, colour,
                        (gw_pen){gw_grey(1), radius > 2 ? 0.5 : 0, 0});
    }
}

static void draw_legend(cairo_t *cairo, gw_box frame, const char *const name[3],
                        const gw_pen pen[3])
{
    gw_point at = {frame.low.x, frame.low.y - 8};
    for (int k = 0; k < 3; k++)
        at.x += gw_draw_legend_entry(cairo, at, (gw_pen){pen[k].colour, 1.4, pen[k].dash}, name[k]);
}

/* The fundamental diagram of Weidmann (1993): v = v_0 (1 - exp(-gamma (1 / rho - 1 / rho_max))). */
static const double weidmann_free_speed = 1.34; /* v_0, m/s */
static const double weidmann_gamma = 1.913;     /* 1/m^2 */
static const double weidmann_jam_density = 5.4; /* rho_max, 1/m^2 */

static void draw_area_panels(cairo_t *cairo, const gw_box frame[2], const site_view *site)
{
    enum { POINTS = 100 };
    const gw_table *edie = &site->windows;
    const char *edie_density = site->has_chosen_windows ? "edie_density" : "density";
    const char *edie_speed = site->has_chosen_windows ? "edie_speed" : "speed";
    const gw_pen pen[] = {
        {gw_series_colour(0), 0.9, 0}, {gw_series_colour(1), 1.6, 0}, {gw_grey(0.7), 0.5, 0}};
    const gw_pen weidmann = {gw_grey(0.1), 0.8, 3};
    const double densest =
        fmax(axis_top(&site->frames, "voronoi_density"), axis_top(edie, edie_density));
    const double fastest =
        fmax(axis_top(&site->frames, "voronoi_speed"), axis_top(edie, edie_speed));
    gw_axes axes = {cairo, frame[0], {{0, 0}, {fmax(densest, 1), fmax(fastest, 1.5)}}, {0}, false};
    double density[POINTS];
    double speed[POINTS];
    for (int k = 0; k < POINTS; k++) {
        density[k] = weidmann_jam_density * (k + 1) / POINTS;
        speed[k] = weidmann_free_speed *
                   (1 - exp(-weidmann_gamma * (1 / density[k] - 1 / weidmann_jam_density)));
    }
    gw_axes_clip(&axes);
    draw_dots(&axes, &site->frames, "voronoi_density", "voronoi_speed", 1,
              gw_faded(pen[0].colour, 0.35));
    gw_axes_curve(&axes, density, speed, NULL, POINTS, weidmann);
    draw_dots(&axes, edie, edie_density, edie_speed, 2.4, pen[1].colour);
    cairo_restore(cairo);
    gw_axes_draw(&axes, "density (1/m\u00B2)", "speed (m/s)");
    draw_legend(cairo, frame[0], (const char *const[]){"Voronoi", "Edie", "Weidmann"},
                (const gw_pen[]){pen[0], pen[1], weidmann});

    axes =
        time_axes(cairo, frame[1], site, fmax(densest, axis_top(&site->frames, "classic_density")));
    draw_series(&axes, site, "classic_density", pen[2]);
    draw_series(&axes, site, "voronoi_density", pen[0]);
    draw_windows(&axes, edie, edie_density, pen[1]);
    gw_axes_draw(&axes, "t (s)", "density (1/m\u00B2)");
    draw_legend(cairo, frame[1], (const char *const[]){"Voronoi", "Edie", "classic"}, pen);
}

static void draw_line_panels(cairo_t *cairo, const gw_box frame[2], const site_view *site)
{
    const gw_table *flow = &site->windows;
    const gw_pen pen = {gw_series_colour(0), 1.3, 0};
    gw_axes axes = time_axes(cairo, frame[0], site, axis_top(&site->frames, "crossed"));
    draw_series(&axes, site, "crossed", pen);
    gw_axes_draw(&axes, "t (s)", "N(t): people who have crossed");
    const double overall = number_in(site->block, "overall_flow");
    const gw_pen dashed = {gw_grey(0.3), 0.8, 3};
    axes = time_axes(cairo, frame[1], site,
                     fmax(fmax(axis_top(flow, "flow"), GW_HEADROOM * overall), 0.1));
    if (overall > 0)
        gw_draw_line(cairo, gw_axes_place(&axes, (gw_point){axes.range.low.x, overall}),
                     gw_axes_place(&axes, (gw_point){axes.range.high.x, overall}), dashed);
    (void)gw_draw_legend_entry(cairo, (gw_point){frame[1].low.x, frame[1].low.y - 8}, dashed,
                               "overall");
    draw_windows(&axes, flow, "flow", pen);
    gw_axes_draw(&axes, "t (s)", "flow (1/s)");
}

static double next_row(gw_box frame[2], double top, double height)
{
    for (int k = 0; k < 2; k++)
        frame[k] =
            (gw_box){{LEFT + k * PITCH, top}, {LEFT + k * PITCH + PANEL_WIDTH, top + height}};
    return top + height + BELOW;
}

static size_t drawn_sites(const gw_analysis *analysis, gw_site_kind kind)
{
    const size_t count = gw_site_count(analysis, kind);
    return count < MAX_SITES ? count : MAX_SITES;
}

static double height_of_sites(const gw_analysis *analysis, gw_site_kind kind)
{
    return (double)drawn_sites(analysis, kind) *
           (PANEL + BELOW + (gw_site_names(analysis, kind) ? HEADING : 0));
}

static void view_site(const gw_analysis *analysis, gw_site_kind kind, size_t k, site_view *site)
{
    static const struct {
        const char *frames, *chosen_windows, *windows;
    } tables[] = {[GW_LINES] = {"line_frames", "line_windows", "flow"},
                  [GW_AREAS] = {"area_frames", "area_windows", "edie"}};
    site->has_chosen_windows = analysis->options.window_count > 0;
    site->block = gw_site_block(analysis, kind, k);
    const char *frames = gw_site_names(analysis, kind) ? tables[kind].frames : "frames";
    const char *windows =
        site->has_chosen_windows ? tables[kind].chosen_windows : tables[kind].windows;
    gw_site_rows(gw_report_table(analysis->report, frames), kind, k, &site->frames);
    gw_site_rows(gw_report_table(analysis->report, windows), kind, k, &site->windows);
}

static void draw_site_rows(cairo_t *cairo, const gw_analysis *analysis, gw_site_kind kind,
                           double top)
{
    const char *const *name = gw_site_names(analysis, kind);
    const size_t count = drawn_sites(analysis, kind);
    const size_t left_out = gw_site_count(analysis, kind) - count;
    for (size_t k = 0; k < count; k++) {
        if (name) {
            char note[64] = "";
            if (k + 1 == count && left_out > 0)
                gw_format(note, sizeof note, " (the tables have %zu more)", left_out);
            gw_draw_text(cairo, (gw_point){LEFT, top - 9}, gw_plain_text(GW_FONT_AXIS, 0, 0.5),
                         "%s: %s%s", gw_site_noun(kind), name[k], note);
            top += HEADING;
        }
        gw_box frame[2];
        site_view site;
        top = next_row(frame, top, PANEL);
        view_site(analysis, kind, k, &site);
        if (kind == GW_AREAS)
            draw_area_panels(cairo, frame, &site);
        else
            draw_line_panels(cairo, frame, &site);
    }
}

static void draw(cairo_t *cairo, const void *context)
{
    const metrics_figure *figure = context;
    gw_box frame[2];
    gw_draw_text(cairo, (gw_point){LEFT, GW_TITLE_TOP}, gw_plain_text(GW_FONT_TITLE, 0, 0), "%s",
                 figure->title);
    double top = next_row(frame, TOP, figure->map_height);
    draw_map(cairo, frame[0], figure, "density", "mean density (1/m\u00B2)", NULL);
    draw_map(cairo, frame[1], figure, "speed", "mean speed (m/s)", NULL);
    if (figure->peak) {
        char label[80];
        gw_format(label, sizeof label, "peak density (1/m\u00B2); \u03C3 = %.3g m, %.3g s",
                  number_in(figure->peak, "sigma"), number_in(figure->peak, "duration"));
        top = next_row(frame, top, figure->map_height);
        draw_map(cairo, frame[0], figure, "peak_density", label, figure->peak);
        draw_map(cairo, frame[1], figure, "peak_time", "time of the peak (s)", figure->peak);
    }
    draw_site_rows(cairo, figure->analysis, GW_AREAS, top);
    draw_site_rows(cairo, figure->analysis, GW_LINES,
                   top + height_of_sites(figure->analysis, GW_AREAS));
}

gw_status gw_plot_metrics(const char *title, const gw_analysis *analysis, gw_folder *folder,
                          gw_error *err)
{
    const gw_report *report = analysis->report;
    metrics_figure figure = {
        title, analysis, json_object_get(report->blocks, "peak"),
        gw_grid_from_centres(gw_report_array(report, "x"), gw_report_array(report, "y")), 0};
    figure.map_height = PANEL_WIDTH * gw_aspect_ratio(gw_grid_box(&figure.grid), 0.3, 1.1);
    const double height = TOP + figure.map_height + 32 +
                          (figure.peak ? figure.map_height + BELOW : 0) +
                          height_of_sites(analysis, GW_AREAS) + height_of_sites(analysis, GW_LINES);
    return gw_figure_write(&(gw_figure){WIDTH, height, draw, &figure}, folder, "plot", err);
}
