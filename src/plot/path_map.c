/* Draws the map of a run. With few walkers, each has its own colour, and marks along its path at
 * round times. A crowd has faint paths, and its bodies at one moment. */
#include "plot/path_map.h"

#include "plot/evacuation_plot.h"
#include "plot/waits.h"
#include "plot/walls.h"

#include <math.h>

enum {
    MAX_TIMED = 3,     /* walkers whose paths are labelled with times; more get their ids instead */
    MAX_LABELLED = 7,  /* walkers that the legend names */
    MAX_OUTLINED = 30, /* entries of the scenario whose targets are drawn */
    MAX_INTERVALS = 6, /* between the time marks of a path */
    LABEL_DISTANCE = 14, /* points, the least between two labels */
    ID_SIZE = 14         /* bytes of a recorded person's id, with the terminator */
};

static void draw_samples(const gw_axes *axes, const gw_walker_rows *samples, size_t walker)
{
    enum { MAX_SAMPLES = 30 };
    const double *sample = gw_table_column(samples->table, "sample");
    const size_t *row = samples->row + samples->first[walker];
    const size_t *end = samples->row + samples->first[walker + 1];
    for (int drawn = 0; row < end && drawn < MAX_SAMPLES; drawn++) {
        size_t count = 1;
        while (row + count < end && sample[row[count]] == sample[row[0]])
            count++;
        gw_axes_curve(axes, gw_table_column(samples->table, "x"),
                      gw_table_column(samples->table, "y"), row, count,
                      (gw_pen){gw_faded(gw_series_colour(walker), 0.25), 0.4, 0});
        row += count;
    }
}

static double mark_interval(const gw_run_view *view)
{
    return gw_round_step(view->duration, MAX_INTERVALS);
}

/* Draws an ellipse of one standard deviation at each time mark. */
static void draw_spread(const gw_axes *axes, const gw_run_view *view, size_t walker)
{
    for (int k = 0;; k++) {
        const double time = k * mark_interval(view);
        gw_point mean;
        gw_point spread;
        if (!gw_walker_rows_interpolate(&view->tracks, walker, "x", "y", time, &mean) ||
            !gw_walker_rows_interpolate(&view->tracks, walker, "sd_x", "sd_y", time, &spread))
            break;
        const gw_point centre = gw_axes_place(axes, mean);
        const gw_point radius = gw_sub(gw_axes_place(axes, gw_add(mean, spread)), centre);
        cairo_save(axes->cairo);
        cairo_translate(axes->cairo, centre.x, centre.y);
        cairo_scale(axes->cairo, fmax(radius.x, 0.01), fmax(fabs(radius.y), 0.01));
        cairo_arc(axes->cairo, 0, 0, 1, 0, 2 * M_PI);
        cairo_restore(axes->cairo);
        gw_use_colour(axes->cairo, gw_faded(gw_series_colour(walker), 0.07));
        cairo_fill_preserve(axes->cairo);
        gw_stroke(axes->cairo, (gw_pen){gw_faded(gw_series_colour(walker), 0.3), 0.4, 0});
    }
}

typedef struct label_places {
    gw_point at[8 * MAX_TIMED];
    size_t count;
} label_places;

static bool reserve_label_place(label_places *labels, gw_point at)
{
    for (size_t i = 0; i < labels->count; i++)
        if (gw_distance(at, labels->at[i]) < LABEL_DISTANCE)
            return false;
    if (labels->count < GW_COUNT(labels->at))
        labels->at[labels->count++] = at;
    return true;
}

static gw_quote id_of(const gw_run_view *view, size_t walker)
{
    gw_quote id;
    if (view->label)
        gw_format(id.text, ID_SIZE, "%s", view->label[walker]);
    else
        gw_format(id.text, sizeof id.text, "%zu", walker + 1);
    return id;
}

/* Draws dots along a path at round times. Labels are added where there is room. */
static void draw_time_marks(const gw_axes *axes, const gw_run_view *view, size_t walker,
                            label_places *labels)
{
    const gw_colour colour = gw_series_colour(walker);
    const gw_walker_rows *tracks = &view->tracks;
    if (tracks->first[walker] == tracks->first[walker + 1])
        return;
    const size_t first = tracks->row[tracks->first[walker]];
    const double begin = gw_table_column(tracks->table, "t")[first];
    gw_point mean = gw_table_point(tracks->table, "x", "y", first);
    gw_point velocity = gw_table_point(tracks->table, "vx", "vy", first);
    for (int k = 0; k <= MAX_INTERVALS; k++) {
        const double time =
            k == 0 ? begin : (floor(begin / mark_interval(view)) + k) * mark_interval(view);
        if (k > 0 && !(gw_walker_rows_interpolate(tracks, walker, "x", "y", time, &mean) &&
                       gw_walker_rows_interpolate(tracks, walker, "vx", "vy", time, &velocity)))
            continue;
        const gw_point at = gw_axes_place(axes, mean);
        if (k == 0)
            gw_draw_dot(axes->cairo, at, 3.2, gw_grey(1), (gw_pen){colour, 1.3, 0});
        else
            gw_draw_dot(axes->cairo, at, 1.9, colour, (gw_pen){gw_grey(1), 0.5, 0});
        const bool gets_id = k == 0 && view->tracks.count > MAX_TIMED;
        if (!gets_id && (view->tracks.count > MAX_TIMED || !reserve_label_place(labels, at)))
            continue;
        const double heading = isnan(velocity.x) ? 0 : atan2(velocity.y, velocity.x);
        const gw_point side = {sin(heading), cos(heading)};
        const gw_text_style style = {.size = GW_FONT_SMALL,
                                     .anchor = {0.5 - side.x / 2, 0.5 - side.y / 2},
                                     .colour = colour,
                                     .halo = true};
        gw_quote text = id_of(view, walker);
        if (!gets_id)
            gw_format(text.text, sizeof text.text, "%.4g s", time);
        gw_draw_text(axes->cairo, gw_add(at, gw_times(6, side)), style, "%s", text.text);
    }
}

void gw_draw_cross(cairo_t *cairo, gw_point at, gw_colour colour)
{
    for (int slope = -1; slope <= 1; slope += 2)
        gw_draw_line(cairo, gw_add(at, (gw_point){-3, -3 * slope}),
                     gw_add(at, (gw_point){3, 3 * slope}), (gw_pen){colour, 1.2, 0});
}

void gw_draw_body(const gw_axes *axes, gw_point at, double radius, gw_colour colour)
{
    const gw_point centre = gw_axes_place(axes, at);
    const double points = gw_axes_place(axes, gw_add(at, (gw_point){radius, 0})).x - centre.x;
    gw_draw_dot(axes->cairo, centre, fmax(points, 0.7), colour,
                (gw_pen){gw_grey(1), points > 1.5 ? 0.3 : 0, 0});
}

static void draw_body(const gw_axes *axes, const gw_run_view *view, size_t walker, gw_point at,
                      double opacity)
{
    gw_draw_body(axes, at, view->scene->walker[walker].radius,
                 gw_faded(gw_walker_colour(view, walker), opacity));
}

/* Draws everyone in a crowd at one moment. */
static void draw_snapshot(const gw_axes *axes, const gw_run_view *view)
{
    const gw_table *tracks = view->tracks.table;
    const double *t = gw_table_column(tracks, "t");
    for (size_t row = view->snapshot_row; row < tracks->rows && t[row] == t[view->snapshot_row];
         row++)
        draw_body(axes, view, (size_t)gw_table_column(tracks, "id")[row] - 1,
                  gw_table_point(tracks, "x", "y", row), 1);
}

/* Draws the two walkers who come closest, and those who stand. */
static void draw_notable_bodies(const gw_axes *axes, const gw_run_view *view)
{
    const double opacity = 0.25;
    const gw_approach *closest = &view->closest;
    const bool has_pair = isfinite(closest->distance);
    for (size_t i = 0; i < view->tracks.count; i++) {
        if (has_pair && closest->id[1] == i + 1)
            draw_body(axes, view, i, closest->position[1], opacity);
        else if (has_pair && closest->id[0] == i + 1)
            draw_body(axes, view, i, closest->position[0], opacity);
        else if (!view->scene->walker[i].has_goal)
            draw_body(axes, view, i, view->scene->walker[i].start, opacity);
    }
}

void gw_draw_targets(const gw_axes *axes, const gw_run_view *view)
{
    const gw_scene *scene = view->scene;
    for (size_t i = 0; i < scene->entry_count && i < MAX_OUTLINED; i++) {
        const gw_entry *entry = &scene->entry[i];
        const gw_colour colour = entry->count == 1 || (entry->count > 1 && view->crowd)
                                     ? gw_walker_colour(view, entry->first)
                                     : gw_grey(0.35);
        for (size_t k = 0; k < entry->targets; k++) {
            const gw_region *region = entry->target[k].region;
            if (entry->target[k].exits)
                continue;
            if (region) {
                gw_axes_segments(axes, region->edge, region->edge_count, (gw_pen){colour, 0.8, 2});
                continue;
            }
            const gw_point at = gw_axes_place(axes, entry->target[k].point);
            if (k + 1 < entry->targets)
                gw_draw_dot(axes->cairo, at, 3.5, gw_faded(colour, 0), (gw_pen){colour, 0.8, 1.5});
            else if (view->crowd)
                gw_draw_cross(axes->cairo, at, colour);
        }
    }
}

void gw_draw_goals(const gw_axes *axes, const gw_run_view *view)
{
    for (size_t i = 0; i < view->scene->walker_count && !view->crowd; i++) {
        const gw_walker *walker = &view->scene->walker[i];
        if (walker->has_goal &&
            (view->label || !walker->entry->target[walker->entry->targets - 1].region))
            gw_draw_cross(axes->cairo, gw_axes_place(axes, walker->goal), gw_series_colour(i));
    }
}

static const gw_pen closest_pen = {{0.1, 0.1, 0.1, 1}, 0.8, 2.5};
static const gw_pen representative_pen = {{0.35, 0.35, 0.35, 1}, 1.3, 4};

static void draw_closest(const gw_axes *axes, gw_approach closest)
{
    const gw_point end[] = {gw_axes_place(axes, closest.position[0]),
                            gw_axes_place(axes, closest.position[1])};
    gw_draw_line(axes->cairo, end[0], end[1], closest_pen);
    for (int i = 0; i < 2; i++)
        gw_draw_dot(axes->cairo, end[i], 1.4, closest_pen.colour, (gw_pen){gw_grey(1), 0.3, 0});
}

static void draw_legend(cairo_t *cairo, gw_point at, const gw_run_view *view)
{
    const gw_text_style style = gw_plain_text(GW_FONT_NORMAL, 0, 0.5);
    const gw_colour grey = gw_grey(0.35);
    if (view->crowd) {
        char thinned[64] = "";
        if (view->walker_stride > 1)
            gw_format(thinned, sizeof thinned, "; one walker in %zu is shown", view->walker_stride);
        if (view->tracks.table->rows > 0)
            gw_draw_text(cairo, at, style, "paths%s, and bodies at t = %.4g s%s",
                         view->label ? " in colours by direction" : "",
                         gw_table_column(view->tracks.table, "t")[view->snapshot_row], thinned);
        return;
    }
    const gw_point beginning = at;
    const size_t named = view->tracks.count <= MAX_LABELLED ? view->tracks.count : 0;
    for (size_t i = 0; i < named; i++) {
        char name[32];
        gw_format(name, sizeof name, "%s%s", view->tracks.count <= 3 ? "walker " : "",
                  id_of(view, i).text);
        at.x += gw_draw_legend_entry(cairo, at, (gw_pen){gw_series_colour(i), 1.6, 0}, name);
    }
    gw_draw_dot(cairo, (gw_point){at.x + 3, at.y}, 2.8, gw_grey(1), (gw_pen){grey, 1.2, 0});
    at.x += 19 + gw_draw_text(cairo, (gw_point){at.x + 10, at.y}, style, "start");
    gw_draw_cross(cairo, (gw_point){at.x + 3, at.y}, grey);
    at.x +=
        19 + gw_draw_text(cairo, (gw_point){at.x + 10, at.y}, style, view->label ? "end" : "goal");
    if (gw_run_view_has_spread(view)) {
        gw_draw_dot(cairo, (gw_point){at.x + 4, at.y}, 4.5, gw_grey(0.93), (gw_pen){grey, 0.4, 0});
        at.x +=
            21 + gw_draw_text(cairo, (gw_point){at.x + 12, at.y}, style, "one standard deviation");
    }
    if (isfinite(view->closest.distance)) {
        char name[64];
        gw_format(name, sizeof name, "closest: %.2f m at %.2f s", view->closest.distance,
                  view->closest.time);
        (void)gw_draw_legend_entry(cairo, at, closest_pen, name);
    }
    if (view->representative.table)
        (void)gw_draw_legend_entry(cairo, (gw_point){beginning.x + 330, beginning.y - 13},
                                   representative_pen,
                                   "a path near the mean that stays in the room");
}

static gw_pen path_pen(const gw_run_view *view, size_t walker)
{
    const gw_colour colour = gw_walker_colour(view, walker);
    if (view->crowd)
        return (gw_pen){gw_faded(colour, 0.22), 0.4, 0};
    return (gw_pen){colour, view->tracks.count > MAX_LABELLED ? 1 : 1.6, 0};
}

/* Draws the paths that stand in for means which leave the room. */
static void draw_representatives(const gw_axes *axes, const gw_run_view *view)
{
    const gw_walker_rows *rows = &view->representative;
    const json_t *ids =
        json_object_get(json_object_get(view->report->blocks, "game"), "representative_paths");
    for (size_t k = 0; k < json_array_size(ids); k++) {
        const size_t i = (size_t)json_integer_value(json_array_get(ids, k)) - 1;
        gw_axes_curve(
            axes, gw_table_column(rows->table, "x"), gw_table_column(rows->table, "y"),
            rows->row + rows->first[i], rows->first[i + 1] - rows->first[i],
            (gw_pen){gw_walker_colour(view, i), representative_pen.width, representative_pen.dash});
    }
}

void gw_draw_path_map(cairo_t *cairo, gw_box frame, const gw_run_view *view)
{
    const gw_walker_rows *tracks = &view->tracks;
    const size_t marked = view->crowd ? 0 : tracks->count;
    gw_axes axes = {cairo, frame, view->range, {0}, view->scene->domain.tiles.cell};
    gw_axes_make_equal(&axes);
    gw_axes_clip(&axes);
    if (gw_run_view_has_spread(view))
        for (size_t i = 0; i < marked; i++)
            draw_spread(&axes, view, i);
    gw_draw_waits(&axes, view->report);
    gw_draw_walls(&axes, &view->scene->domain.walkable);
    if (view->samples.table)
        for (size_t i = 0; i < marked; i++)
            draw_samples(&axes, &view->samples, i);
    for (size_t i = 0; i < tracks->count; i += view->walker_stride)
        gw_draw_walker_curve(&axes, tracks, i, gw_table_column(tracks->table, "x"),
                             gw_table_column(tracks->table, "y"), path_pen(view, i));
    if (view->representative.table)
        draw_representatives(&axes, view);
    gw_draw_targets(&axes, view);
    if (view->crowd)
        draw_snapshot(&axes, view);
    else if (!gw_is_game(view->scene->model))
        draw_notable_bodies(&axes, view);
    gw_draw_exits(&axes, view->scene);
    label_places labels = {0};
    for (size_t i = 0; i < marked; i++)
        if (view->scene->walker[i].has_goal || gw_is_game(view->scene->model))
            draw_time_marks(&axes, view, i, &labels);
    gw_draw_goals(&axes, view);
    if (marked && isfinite(view->closest.distance))
        draw_closest(&axes, view->closest);
    cairo_restore(cairo);
    gw_axes_draw(&axes, "x (m)", "y (m)");
    if (!view->hides_legend && gw_report_array(view->report, "waits"))
        gw_draw_waits_legend(cairo, (gw_point){frame.high.x, frame.low.y - 23}, view->report);
    if (!view->hides_legend)
        draw_legend(cairo, (gw_point){frame.low.x, frame.low.y - 11}, view);
}
