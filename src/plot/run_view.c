/* What the pictures of a run are drawn from. */
#include "plot/run_plot.h"

#include <gsl/gsl_sort.h>

enum { MOST_MARKED = 30, MOST_MARKED_IN_GROUPS = 12 };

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

/* In a game, those who arrive count from its end. */
static gw_status measure_frames(gw_run_view *view, const gw_tally *tally, double *arrival,
                                gw_error *err)
{
    const gw_table *tracks = view->tracks.table;
    const double *t = gw_table_column(tracks, "t");
    const double *id = gw_table_column(tracks, "id");
    size_t arrivals = 0;
    for (size_t i = 0; i < tally->walker_count; i++)
        if (tally->walker[i].arrived)
            arrival[arrivals++] =
                gw_is_game(view->scene->model) ? tally->time : tally->walker[i].arrival_time;
    gsl_sort(arrival, 1, arrivals);
    gw_table_add_columns(&view->overall, (const char *const[]){"t", "speed", "arrived", NULL});
    for (size_t first = 0, end = 0, arrived = 0, fullest = 0; first < tracks->rows; first = end) {
        double sum = 0;
        double walking = 0;
        for (; end < tracks->rows && t[end] == t[first]; end++) {
            if (isnan(view->speed[end]))
                continue;
            sum += view->speed[end];
            walking += view->scene->walker[(size_t)id[end] - 1].has_goal;
        }
        while (arrived < arrivals && arrival[arrived] <= t[first])
            arrived++;
        if (t[first] <= view->duration / 2 && 4 * (end - first) >= 3 * fullest)
            view->snapshot_row = first;
        fullest = end - first > fullest ? end - first : fullest;
        GW_TRY(gw_table_append(&view->overall,
                               (const double[]){t[first], sum / walking, (double)arrived}, err));
    }
    return gw_table_append(&view->overall, (const double[]){view->duration, NAN, (double)arrivals},
                           err);
}

gw_status gw_run_view_init(gw_run_view *view, const char *title, const gw_scene *scene,
                           const gw_recorder *recorder, const gw_report *report, gw_error *err)
{
    const gw_table *tracks = &recorder->sketch;
    const size_t count = scene->walker_count;
    *view = (gw_run_view){
        .title = title,
        .scene = scene,
        .report = report,
        .reel = &recorder->reel,
        .closest = recorder->tally.closest,
        .walker_stride = recorder->walker_stride,
        .crowd = count > (scene->entry_count < count ? MOST_MARKED_IN_GROUPS : MOST_MARKED),
        .duration = fmax(recorder->tally.time, 1e-3)};
    gw_arena *arena = &view->arena;
    GW_TRY(gw_groups_make(arena, tracks, count, &view->tracks, err));
    GW_TRY(gw_groups_make(arena, gw_report_table(report, "controls"), count, &view->controls, err));
    GW_TRY(gw_groups_make(arena, gw_report_table(report, "samples"), count, &view->samples, err));
    view->speed = GW_NEW(arena, double, tracks->rows);
    view->nearest = count > 1 && !view->crowd ? GW_NEW(arena, double, tracks->rows) : NULL;
    double *arrival = GW_NEW(arena, double, count);
    if (arena->failed)
        return GW_NO_MEMORY(err);
    measure_rows(tracks, view);
    view->range = gw_map_range(view);
    return measure_frames(view, &recorder->tally, arrival, err);
}

void gw_run_view_free(gw_run_view *view)
{
    gw_table_free(&view->overall);
    gw_arena_free(&view->arena);
}
