/* Derives what the figures need from a run's thinned tracks: speeds, distances, arrivals over
 * time, the range of the map and the frame of its snapshot. */
#include "plot/run_view.h"

#include <gsl/gsl_sort.h>

/* More walkers than this are drawn as a crowd. The limit is lower if the scenario has a group. */
enum { MAX_MARKED = 30, MAX_MARKED_IN_GROUPS = 12 };

/* The map shows the whole room, unless its diagonal is this many times that of the paths. */
static const double largest_room_ratio = 3;

/* The margins of the map, as fractions of the diagonal of the room or of the paths. */
static const double room_margin = 0.02;
static const double path_margin = 0.06;

/* The snapshot is the last frame in the first half of the run that has at least this fraction of
 * the most walkers so far. */
static const double snapshot_fraction = 0.75;

/* s. The time axis of a run that ends at once must not be empty. */
static const double min_duration = 1e-3;

/* Tracks from a file may be those of another simulator, so they are not called recorded. */
gw_heading gw_run_view_heading(const gw_run_view *view)
{
    gw_heading heading;
    gw_format(heading.text, sizeof heading.text, "%s", view->title);
    if (!view->label || view->model_name)
        gw_append(heading.text, sizeof heading.text, ": %s", gw_run_view_name(view));
    if (view->report->outcome > GW_ARRIVED)
        gw_append(heading.text, sizeof heading.text, ", %s",
                  gw_outcome_name(view->report->outcome));
    return heading;
}

bool gw_is_drawn_as_crowd(const gw_scene *scene)
{
    const size_t count = scene->walker_count;
    return count > (scene->entry_count < count ? MAX_MARKED_IN_GROUPS : MAX_MARKED);
}

bool gw_run_view_has_spread(const gw_run_view *view)
{
    return gw_table_column(view->tracks.table, "sd_x") != NULL;
}

gw_colour gw_walker_colour(const gw_run_view *view, size_t walker)
{
    const gw_scene *scene = view->scene;
    return gw_series_colour(view->crowd ? (size_t)(scene->walker[walker].entry - scene->entry)
                                        : walker);
}

/* The whole room, or else the paths, the goals and the small obstacles among them. */
gw_box gw_run_view_range(const gw_run_view *view)
{
    const gw_table *tracks = view->tracks.table;
    gw_box paths = gw_box_empty();
    for (size_t r = 0; r < tracks->rows; r++) {
        const gw_point spread = gw_run_view_has_spread(view)
                                    ? gw_table_point(tracks, "sd_x", "sd_y", r)
                                    : (gw_point){0, 0};
        gw_box_add(&paths, gw_sub(gw_table_point(tracks, "x", "y", r), spread));
        gw_box_add(&paths, gw_add(gw_table_point(tracks, "x", "y", r), spread));
    }
    for (size_t i = 0; i < view->scene->walker_count; i++)
        gw_box_add(&paths, view->scene->walker[i].goal);
    for (size_t i = 0; i < view->scene->domain.obstacle_count; i++) {
        const gw_box box = view->scene->domain.obstacle[i].box;
        if (gw_boxes_intersect(box, paths) &&
            gw_distance(box.low, box.high) < gw_distance(paths.low, paths.high) / 2)
            paths = gw_box_union(paths, box);
    }
    const gw_region *room = &view->scene->domain.room;
    const double size = fmax(1, gw_distance(paths.low, paths.high));
    const double room_size = gw_distance(room->box.low, room->box.high);
    if (!room->unbounded &&
        (room_size < largest_room_ratio * size || view->scene->domain.tiles.cell))
        return gw_box_widened(room->box, room_margin * room_size);
    return gw_box_widened(paths, path_margin * size);
}

static void measure_rows(const gw_table *tracks, gw_run_view *view)
{
    const double *frame = gw_table_column(tracks, "frame");
    const double *x = gw_table_column(tracks, "x");
    const double *y = gw_table_column(tracks, "y");
    const double *vx = gw_table_column(tracks, "vx");
    const double *vy = gw_table_column(tracks, "vy");
    for (size_t r = 0, first = 0; r < tracks->rows; r++) {
        view->speed[r] = hypot(vx[r], vy[r]);
        if (!view->nearest)
            continue;
        first = frame[first] == frame[r] ? first : r;
        view->nearest[r] = INFINITY;
        for (size_t other = first; other < r; other++) {
            const double distance =
                gw_distance((gw_point){x[r], y[r]}, (gw_point){x[other], y[other]});
            view->nearest[r] = fmin(view->nearest[r], distance);
            view->nearest[other] = fmin(view->nearest[other], distance);
        }
    }
}

/* Fills in `overall`, and chooses the snapshot. In a game, walkers arrive at the end of the run. */
static gw_status measure_frames(gw_run_view *view, const gw_run_stats *stats, double *arrival,
                                gw_error *err)
{
    const gw_table *tracks = view->tracks.table;
    const double *t = gw_table_column(tracks, "t");
    const double *id = gw_table_column(tracks, "id");
    const double *until = gw_table_column(tracks, GW_UNTIL_COLUMN);
    double covered = INFINITY; /* s, up to which somebody is known to be recorded */
    size_t arrivals = 0;
    for (size_t i = 0; i < stats->walker_count; i++)
        if (stats->walker[i].arrived)
            arrival[arrivals++] = gw_ends_at_horizon(view->scene->model)
                                      ? stats->time
                                      : stats->walker[i].arrival_time;
    gsl_sort(arrival, 1, arrivals);
    gw_table_add_columns(&view->overall, (const char *const[]){"t", "speed", "arrived", NULL});
    for (size_t first = 0, end = 0, arrived = 0, most_present = 0; first < tracks->rows;
         first = end) {
        double sum = 0;
        double walking = 0;
        if (t[first] > covered)
            GW_TRY(gw_table_append(&view->overall, (const double[]){t[first], NAN, (double)arrived},
                                   err));
        for (; end < tracks->rows && t[end] == t[first]; end++) {
            if (until)
                covered = end == 0 ? until[end] : fmax(covered, until[end]);
            if (isnan(view->speed[end]))
                continue;
            sum += view->speed[end];
            walking += view->scene->walker[(size_t)id[end] - 1].has_goal;
        }
        while (arrived < arrivals && arrival[arrived] <= t[first])
            arrived++;
        if (t[first] <= view->duration / 2 &&
            (double)(end - first) >= snapshot_fraction * (double)most_present)
            view->snapshot_row = first;
        most_present = end - first > most_present ? end - first : most_present;
        GW_TRY(gw_table_append(&view->overall,
                               (const double[]){t[first], sum / walking, (double)arrived}, err));
    }
    return gw_table_append(&view->overall, (const double[]){view->duration, NAN, (double)arrivals},
                           err);
}

gw_status gw_run_view_init(gw_run_view *view, const char *title, const gw_scene *scene,
                           const gw_recorder *recorder, const gw_report *report, gw_error *err)
{
    const gw_table *tracks = &recorder->thinned;
    const size_t count = scene->walker_count;
    *view = (gw_run_view){.title = title,
                          .scene = scene,
                          .report = report,
                          .replay = &recorder->replay,
                          .stats = &recorder->stats,
                          .closest = recorder->stats.closest,
                          .walker_stride = recorder->walker_stride,
                          .spool = recorder->spool,
                          .crowd = gw_is_drawn_as_crowd(scene),
                          .duration = fmax(recorder->stats.time, min_duration)};
    gw_arena *arena = &view->arena;
    GW_TRY(gw_walker_rows_make(arena, tracks, count, &view->tracks, err));
    GW_TRY(gw_walker_rows_make(arena, gw_report_table(report, "controls"), count, &view->controls,
                               err));
    GW_TRY(
        gw_walker_rows_make(arena, gw_report_table(report, "samples"), count, &view->samples, err));
    GW_TRY(gw_walker_rows_make(arena, gw_report_table(report, "representative"), count,
                               &view->representative, err));
    view->speed = GW_NEW(arena, double, tracks->rows);
    view->nearest = count > 1 && !view->crowd ? GW_NEW(arena, double, tracks->rows) : NULL;
    double *arrival = GW_NEW(arena, double, count);
    if (arena->failed)
        return GW_NO_MEMORY(err);
    measure_rows(tracks, view);
    view->range = gw_run_view_range(view);
    return measure_frames(view, &recorder->stats, arrival, err);
}

void gw_run_view_free(gw_run_view *view)
{
    gw_table_free(&view->overall);
    gw_arena_free(&view->arena);
}
